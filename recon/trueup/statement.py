"""The annual reconciliation statement, Rider MV 8.A: sums of the months' frozen figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

from recon.core.derivation import NOTHING, Expr, Figure, Key, Worksheet, operands_of, total
from recon.core.errors import ReconError
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import DAMAGES, UNBILLED
from recon.riders.definition import Rider
from recon.trueup.determination import CATEGORY, ENTRIES, PROCUREMENT, Determination

STATEMENT = "statement"
TOTAL = "Total"

LABELS = {
    "opening_balance": "Opening balance",
    "cost": "Recoverable cost",
    "ordered": "Ordered, with interest",
    "interest": "Interest on the balance",
    "revenue": "Supply revenue",
    "absorbed": "Absorbed by the company",
    "factor_revenue": "Factor revenue",
    "closing_balance": "Closing balance",
    "in_flight": "Set in factors not yet billed",
    "deferred": "Deferred to later factors",
    "damages_held": "Default damages held",
    "contingency_base_left_out": "Contingency base left out of cost",
    "billed_revenue": "Supply revenue billed",
    "opening_unbilled": "Opening unbilled revenue",
    "closing_unbilled": "Closing unbilled revenue",
}
LABELS_WITH_NO_FACTOR = {
    "factor_revenue": "Amount recovered",
    "in_flight": "Not yet billed",
    "deferred": "Deferred",
}
# The later months of a rate period are deferred too, though their factor is already set.
LABELS_WITH_RATE_PERIODS = {
    "in_flight": "Set for the next bills",
    "deferred": "Deferred to later bills",
}
REVENUE_PARTS = ("billed_revenue", "opening_unbilled", "closing_unbilled")


@dataclass(frozen=True)
class StatementLines:
    """A positive balance is an under-recovery: customers owe it."""

    opening_balance: Decimal
    cost: Decimal
    ordered: Decimal
    interest: Decimal
    revenue: Decimal
    factor_revenue: Decimal
    closing_balance: Decimal
    in_flight: Decimal
    deferred: Decimal
    damages_held: Decimal
    billed_revenue: Decimal = ZERO
    """With `closing_unbilled`, and less `opening_unbilled`, it is `revenue`."""
    opening_unbilled: Decimal = ZERO
    closing_unbilled: Decimal = ZERO
    absorbed: Decimal = ZERO
    """Under sharing bands, the part of cost less revenue that does not enter the balance."""


@dataclass(frozen=True)
class ProcurementLines:
    """Beside the balance: only `true_up` enters it, as part of what is ordered."""

    cost: Decimal
    revenue: Decimal
    true_up: Decimal


@dataclass(frozen=True)
class Statement(Result):
    columns = (
        "year",
        "first_period",
        "last_period",
        "partial",
        "category",
        *field_names(StatementLines),
    )

    year: int
    first_period: Month
    last_period: Month
    partial: bool
    """Whether some of the year's months are not in it."""
    categories: Mapping[str, StatementLines]
    total: StatementLines
    charges: Mapping[str, StatementLines]
    """Those in use, such as Appendix B's. Each is already part of its category's lines."""
    procurement: ProcurementLines | None
    contingency_base_left_out: Decimal
    imputed_periods: tuple[Month, ...]
    """Months whose factor revenue was imputed at their close."""
    months: tuple[Determination, ...] = field(repr=False)
    figures: Mapping[Key, Figure] = field(repr=False)
    """The derivation of each line, down to the figures of `months`."""

    def figure(self, category: str, name: str) -> Figure:
        return self.figures[Key(str(self.year), category, STATEMENT, name)]

    def rows(self) -> list[dict[str, Any]]:
        return [
            field_values(self) | {"category": category} | field_values(lines)
            for category, lines in [*self.categories.items(), (TOTAL, self.total)]
        ]


def labels_under(rider: Rider) -> dict[str, str]:
    if not rider.has_factor:
        return LABELS | LABELS_WITH_NO_FACTOR
    return LABELS if rider.factor.is_monthly else LABELS | LABELS_WITH_RATE_PERIODS


def years_of(months: Sequence[Determination]) -> list[int]:
    return sorted({month.terms.rider.year_of(month.period) for month in months})


def statement_of(
    year: int, all_months: Sequence[Determination], only: str | None = None
) -> Statement:
    """`only` narrows the statement, its total included, to one category."""
    months = tuple(m for m in all_months if m.terms.rider.year_of(m.period) == year)
    if not months:
        others = ", ".join(map(str, years_of(all_months)))
        remedy = f"Years with closed months: {others}." if others else "Run «Close» first."
        raise ReconError(f"No month of {year} is closed. {remedy}", code="not_closed")
    terms = months[-1].terms
    categories = [category for category in terms.categories if only in (None, category)]
    if not categories:
        raise ReconError(
            f"No month of {year} was closed for {only}. Choose a later year.", code="not_closed"
        )
    sheet, labels = Worksheet(), labels_under(terms.rider)

    def write(category: str, lines: Mapping[str, Expr], scope: str = STATEMENT) -> dict[str, Expr]:
        citation = terms.rider.annual_report.citation
        return {
            name: sheet.derive(Key(str(year), category, scope, name), labels[name], expr, citation)
            for name, expr in lines.items()
        }

    def values(category: str, scope: str = STATEMENT) -> StatementLines:
        keys = (Key(str(year), category, scope, name) for name in field_names(StatementLines))
        return StatementLines(
            *(sheet.figures[k].value if k in sheet.figures else ZERO for k in keys)
        )

    written = [write(c, lines_for(c, months) | revenue_parts(c, months)) for c in categories]
    write(
        TOTAL,
        {name: total(lines[name] for lines in written) for name in LABELS if name in written[0]},
    )
    charges = {}
    for charge in terms.rider.charges:
        category, name = charge.category, charge.name
        if category in categories and any(m.figure(category, name, "charge") for m in months):
            lines = lines_for(category, months, name) | dict.fromkeys(REVENUE_PARTS, NOTHING)
            write(category, lines, f"{STATEMENT} {name}")
            charges[name] = values(category, f"{STATEMENT} {name}")
    left_out = sheet.figures[Key(str(year), TOTAL, STATEMENT, "contingency_base_left_out")]
    return Statement(
        year=year,
        first_period=months[0].period,
        last_period=months[-1].period,
        partial=len(months) < 12,
        categories={category: values(category) for category in categories},
        total=values(TOTAL),
        charges=charges,
        procurement=_procurement(months, categories),
        contingency_base_left_out=left_out.value,
        imputed_periods=tuple(m.period for m in months if _was_imputed(m, categories)),
        months=months,
        figures=sheet.figures,
    )


def lines_for(category: str, months: Sequence[Determination], charge: str = "") -> dict[str, Expr]:
    """A category's statement lines over any run of months, by their names in `LABELS`.

    They include its charges, whose revenue counts as factor revenue. `charge` gives one alone.
    """
    months = [month for month in months if category in month.effective]
    rider = months[-1].terms.rider
    balances = [charge] if charge else rider.balances
    supply = [] if charge else [rider.supply.name]
    contingency = [rider.contingency.name] if rider.contingency and not charge else []

    def added(over: Sequence[Determination], name: str, scopes: Sequence[str]) -> Expr:
        found = (month.figure(category, scope, name) for month in over for scope in scopes)
        return total(Expr.of(figure) for figure in found if figure)

    # SC is the contingency component's revenue but reaches no customer's bill as such.
    base = added(months, "revenue", contingency)
    literal = [month for month in months if not month.terms.settings.contingency_base_in_cost]
    return {
        "opening_balance": added(months[:1], "opening_balance", balances),
        "cost": added(months, "cost", balances) - base,
        "ordered": added(months, "orders_booked", balances),
        "interest": added(months, "interest", balances),
        "revenue": added(months, "revenue", supply),
        **({"absorbed": added(months, "absorbed", supply)} if rider.sharing else {}),
        "factor_revenue": added(months, "factor_revenue", balances),
        "closing_balance": added(months[-1:], "closing_balance", balances),
        "in_flight": added(months[-1:], "in_flight", balances),
        "deferred": added(months[-1:], "deferred", balances),
        "damages_held": added(months[-1:], "held", [] if charge else [DAMAGES]),
        "contingency_base_left_out": added(literal, "revenue", contingency),
    }


def revenue_parts(category: str, months: Sequence[Determination]) -> dict[str, Expr]:
    """Supply revenue as it was billed, and the unbilled estimates at each end of the months.

    When rate zones merge, each one's last estimate reverses in the common category. That moves it
    from the zone's opening estimate to the common one, and leaves their total as it is.
    """
    each = [_revenue_read(category, month) for month in months if category in month.effective]
    opening = total(each[0]["unbilled_reversed"].values())
    for before, after in pairwise(each):
        estimated, reversed_ = before[UNBILLED], after["unbilled_reversed"]
        if {key.category for key in estimated} != {key.category for key in reversed_}:
            opening += total(reversed_.values()) - total(estimated.values())
    return {
        "billed_revenue": total(expr for month in each for expr in month["billed"].values()),
        "opening_unbilled": opening,
        "closing_unbilled": total(each[-1][UNBILLED].values()),
    }


def _revenue_read(category: str, month: Determination) -> dict[str, dict[Key, Expr]]:
    """Its formula says whose revenue a category bears, which rate zones change over time."""
    revenue = month.figure(category, month.terms.rider.supply.name, "revenue")
    read: dict[str, dict[Key, Expr]] = {"billed": {}, UNBILLED: {}, "unbilled_reversed": {}}
    for key in operands_of(revenue.formula if revenue else None):
        read["billed" if key.scope == ENTRIES else key.name][key] = Expr.of(month.figures[key])
    return read


def _procurement(
    months: Sequence[Determination], categories: Sequence[str]
) -> ProcurementLines | None:
    found = [
        figure
        for month in months
        for key, figure in month.figures.items()
        if key.category in categories
        and (
            key.scope == PROCUREMENT
            or (key.scope.startswith(PROCUREMENT) and key.name == "true_up")
        )
    ]
    names = field_names(ProcurementLines)
    sums = (sum((f.value for f in found if f.key.name == name), ZERO) for name in names)
    return ProcurementLines(*sums) if found else None


def _was_imputed(month: Determination, categories: Sequence[str]) -> bool:
    return any(month.value(category, CATEGORY, "imputed") for category in categories)
