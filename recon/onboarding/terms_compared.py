"""The terms on which a department's workbook is compared, and the book's figure for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from recon.core.derivation import DOLLARS, INPUTS, Expr, total
from recon.core.errors import Place
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, UNBILLED
from recon.riders.definition import Rider
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.statement import lines_for

FACTOR, IN_FORCE = "cents_per_kwh", "in_force"
LABELS = {
    "opening_balance": "Opening balance",
    "cost": "Cost",
    UNBILLED: "Unbilled at month end",
    "billed_revenue": "Billed revenue",
    "revenue": "Revenue",
    BILLED: "Billed usage",
    IN_FORCE: "Factor billed",
    "factor_revenue": "Factor revenue",
    "interest": "Interest",
    "remaining_balance": "Remaining balance",
    "ordered": "Ordered",
    "to_recover": "To recover",
    FORECAST: "Forecast usage",
    FACTOR: "Factor",
    "closing_balance": "Closing balance",
}
"""In the order in which a month works them out, so the first to differ is nearest the cause."""
ON_THE_STATEMENT = (
    "opening_balance", "cost", "revenue", "factor_revenue", "interest", "closing_balance",
)  # fmt: skip


@dataclass(frozen=True)
class Stated:
    """One figure of the department's. It names its own month, or the one that bills its factor."""

    period: Month | None
    effective: Month | None
    category: str
    component: str
    """Blank for the category as a whole."""
    term: str
    value: Decimal
    place: Place


class Address(NamedTuple):
    period: Month
    category: str
    component: str
    term: str


def unit_of(term: str, rider: Rider) -> str:
    if term in (FACTOR, IN_FORCE):
        return rider.factor.unit
    return rider.factor.quantity if term in (BILLED, FORECAST) else DOLLARS


def arises_in(month: Determination, category: str, term: str) -> bool:
    """A forecast is read only when a factor is set, and a plain account sets none."""
    factor = month.terms.rider.factor
    if term == FORECAST:
        return factor.changes_in(month.effective[category])
    return factor.is_billed or term not in (FACTOR, IN_FORCE, BILLED, "to_recover")


def figures_of(month: Determination, category: str, component: str) -> dict[str, Decimal]:
    """By term. A category's are those of the annual statement, and the sums of its components'."""
    names = [component] if component else [each.name for each in month.terms.rider.components]
    found = {term: _summed(month, category, names, term) for term in LABELS}
    if not component:
        lines = lines_for(category, [month])
        found |= {term: lines[term].dollars for term in ON_THE_STATEMENT}
    unbilled, before = (month.value(category, CATEGORY, n) for n in (UNBILLED, "unbilled_reversed"))
    found |= {term: month.value(category, INPUTS, term) for term in (BILLED, FORECAST)}
    return found | {UNBILLED: unbilled, "billed_revenue": found["revenue"] - unbilled + before}


def working_of(month: Determination, category: str, component: str, term: str) -> Expr:
    """One of `figures_of`, with the way back to the book's figures."""
    if term in (BILLED, FORECAST, UNBILLED):
        return month.expr(category, CATEGORY if term == UNBILLED else INPUTS, term)
    if term == "billed_revenue":
        revenue, unbilled = (
            working_of(month, category, component, t) for t in ("revenue", UNBILLED)
        )
        return revenue - unbilled + month.expr(category, CATEGORY, "unbilled_reversed")
    if term in ON_THE_STATEMENT and not component:
        return lines_for(category, [month])[term]
    names = [component] if component else [each.name for each in month.terms.rider.components]
    return total(month.expr(category, name, term) for name in names)


def _summed(month: Determination, category: str, scopes: Sequence[str], term: str) -> Decimal:
    return sum((month.value(category, scope, term) for scope in scopes), ZERO)
