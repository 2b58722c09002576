"""Supply bought outside the supplier contracts, against what it would have cost under them."""

from collections.abc import Sequence

from recon.core.derivation import DOLLARS, Figure
from recon.trueup.determination import ENTRIES, Determination
from recon.trueup.settlement_energy import counted_from_parts
from reports.render.document import Amount, Block, Column, Row, Schedule
from reports.schedules.statement import less

PURCHASED, BASE = "contingency_cost", "contingency_base"


def booked(month: Determination, category: str, kind: str) -> list[Figure]:
    """The totals of one kind that count in the month: its own, and any for other months."""
    return [
        figure
        for key, figure in month.figures.items()
        if (key.category, key.scope) == (category, ENTRIES)
        and figure.source
        and figure.source.kind == kind
    ]


def has_purchases(month: Determination) -> bool:
    charges = month.terms.rider.charges
    kinds = [PURCHASED, *(kind for charge in charges for kind in charge.cost_kinds)]
    figures = [f for c in month.effective for kind in kinds for f in booked(month, c, kind)]
    figures += [f for charge in charges for f in counted_from_parts(month, charge)]
    return any(figure.value for figure in figures)


def purchase_schedules(months: Sequence[Determination]) -> list[Block]:
    return [schedule for schedule in (_replacements(months), _under_charges(months)) if schedule]


def _replacements(months: Sequence[Determination]) -> Schedule | None:
    """By month and category. None if nothing was bought or replaced."""
    component = months[-1].terms.rider.contingency
    found = []
    for month in months:
        for category in month.effective:
            kinds = [booked(month, category, kind) for kind in (PURCHASED, BASE)]
            if any(figure.value for figures in kinds for figure in figures):
                cost, base = (Amount.net(map(Amount.of, figures)) for figures in kinds)
                found.append(
                    (str(month.period), category, (cost, base, Amount.net([cost], [base])))
                )
    if not found or component is None:
        return None
    rows = [Row((period, category, *amounts)) for period, category, amounts in found]
    sums = map(Amount.net, zip(*(amounts for *_, amounts in found), strict=True))
    columns = (
        Column("Cost of purchases", DOLLARS, "add"),
        Column(less(component.label("revenue")), DOLLARS, "less"),
        Column("Excess", DOLLARS, "total"),
    )
    return Schedule(
        "Purchases outside supplier contracts",
        (Column("Month"), Column("Category"), *columns),
        (*rows, Row(("Total", "", *sums), "total")),
        ("By the month in which they were booked, and before any default damages.",),
        key_columns=2,
    )


def _under_charges(months: Sequence[Determination]) -> Schedule | None:
    """What was bought for a category whose contingency supply has charges of its own."""
    found = []
    for month in months:
        for charge in month.terms.rider.charges:
            costs = [f for kind in charge.cost_kinds for f in booked(month, charge.category, kind)]
            costs += counted_from_parts(month, charge)
            if any(figure.value for figure in costs):
                cost = Amount.net(map(Amount.of, costs))
                found.append((str(month.period), charge.category, charge.title, cost))
    if not found:
        return None
    return Schedule(
        "Purchases recovered through separate charges",
        (*map(Column, ("Month", "Category", "Charge")), Column("Cost", DOLLARS)),
        (*map(Row, found), Row(("Total", "", "", Amount.net(row[3] for row in found)), "total")),
        ("Any energy that was booked as ordinary supply cost is not in this schedule.",),
        key_columns=2,
    )
