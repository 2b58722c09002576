"""Schedules for sharing bands, and for a factor that holds for a rate period."""

from collections.abc import Iterator, Sequence

from recon.core.derivation import DOLLARS, INPUTS
from recon.core.rows import FORECAST, YEAR_TO_DATE
from recon.riders.clauses import bands_in_words
from recon.riders.definition import Component
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.rate_periods import FOR_THE_PERIOD, PERIOD_FORECAST, WAITING, share_of
from recon.trueup.sharing import ABSORBED, DEFERRAL, SHARED
from reports.render.document import Amount, Block, Column, Row, Schedule, cell_of
from reports.schedules.wording import long_span

Months = Sequence[Determination]


def sharing_blocks(months: Months, category: str) -> list[Block]:
    rider = months[-1].terms.rider
    scope, rows = rider.supply.name, []
    for month in months if rider.sharing else ():
        cost, revenue, *others = (
            Amount.of(figure)
            for name in ("cost", "revenue", ABSORBED, DEFERRAL, YEAR_TO_DATE, SHARED)
            if (figure := month.figure(category, scope, name))
        )
        rows.append(Row((str(month.period), Amount.net([cost], [revenue]), *others)))
    columns = (
        Column("Month"),
        Column("Cost less revenue", DOLLARS, "add"),
        Column("Less absorbed by the company", DOLLARS, "less"),
        Column("Deferred for customers", DOLLARS, "total"),
        Column("Cost less revenue, year to date", DOLLARS),
        Column("Customers' part, year to date", DOLLARS),
    )
    note = "A month defers the change in customers' part of the year so far. " + bands_in_words(
        rider.sharing
    )
    return [Schedule(f"{category}: sharing", columns, tuple(rows), (note,))] if rows else []


def waiting_blocks(months: Months, category: str) -> list[Block]:
    """What each month added to the amount that waits, and each factor that took that amount."""
    rider = months[-1].terms.rider
    if rider.factor.period_months == 1:
        return []
    return [
        block
        for component in rider.components
        if category not in component.excluded_categories
        for block in (_waiting(months, category, component), *_periods(months, category, component))
    ]


def _waiting(months: Months, category: str, component: Component) -> Schedule:
    scope, rows = component.name, []
    for month in months:
        added, taken, left = (
            month.figure(category, scope, n) for n in ("bracket", FOR_THE_PERIOD, WAITING)
        )
        if not (added and left):
            continue
        out = [Amount.of(taken)] if taken else []
        before = Amount.net([Amount.of(left), *out], [Amount.of(added)])
        rows.append(
            Row((str(month.period), before, Amount.of(added), cell_of(taken), Amount.of(left)))
        )
    columns = (
        Column("Month"),
        Column("Waiting from other months", DOLLARS, "add"),
        Column("Amount for the month", DOLLARS, "add"),
        Column("Less set in a new factor", DOLLARS, "less"),
        Column("Waiting at month end", DOLLARS, "total"),
    )
    return Schedule(f"{category}: waiting for the next {scope}", columns, tuple(rows))


def _periods(months: Months, category: str, component: Component) -> Iterator[Block]:
    for month in months:
        if whole := month.figure(category, component.name, FOR_THE_PERIOD):
            factor, effective = month.terms.rider.factor, month.effective[category]
            period, rows = factor.period_of(effective), []
            for each in period:
                name = FORECAST if each == effective else f"{FORECAST} for {each}"
                forecast, share = (
                    month.figure(category, INPUTS, name),
                    month.figure(category, component.name, share_of(each)),
                )
                rows.append(Row((str(each), cell_of(forecast), cell_of(share))))
            summed = cell_of(month.figure(category, CATEGORY, PERIOD_FORECAST))
            rate = cell_of(month.figure(category, component.name, "cents_per_kwh"))
            yield Schedule(
                f"{category}: the {component.name} for {long_span(period[0], period[-1])}",
                (
                    Column("Billed in"), Column(component.label("forecast"), factor.quantity),
                    Column("Share to recover", DOLLARS),
                    Column(component.name, factor.unit, "unsummed"),
                ),
                (*rows, Row(("Rate period", summed, Amount.of(whole), rate), "total")),
                (f"Set from {month.period.label}. The last month takes what rounding leaves.",),
            )  # fmt: skip
