"""The end of a rider: what is left at the last close, if no factor is billed after it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from recon.core.derivation import Expr, Figure, Key, Worksheet, total
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.money import round_half_away
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import BILLED, DAMAGES, UNBILLED, Filed, Order, Usage
from recon.trueup import statement
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.in_force import InForce, in_force_from
from recon.trueup.statement import TOTAL, lines_for

FINAL = "final"
BALANCES = ("in_flight", "deferred", "closing_balance", "damages_held")
LABELS = {name: statement.LABELS[name] for name in BALANCES} | {
    "awaiting_order": "Left, awaiting an order",
    "orders_waiting": "Orders not yet in a factor, before interest",
    UNBILLED: "Unbilled revenue already counted",
}


@dataclass(frozen=True)
class FinalLines:
    """A positive amount is owed by customers, except `damages_held`, which is owed to them."""

    in_flight: Decimal
    deferred: Decimal
    closing_balance: Decimal
    damages_held: Decimal
    awaiting_order: Decimal
    """The closing balance less the damages held."""
    orders_waiting: Decimal
    """Beside the balance, not in it. A refund of damages is already in `damages_held`."""
    unbilled: Decimal


@dataclass(frozen=True)
class UnbilledFactor:
    category: str
    period: Month
    effective: Month
    cents_per_kwh: Decimal


@dataclass(frozen=True)
class LaterActivity:
    """Something recorded for a month after the cut-off, which the statement does not count."""

    category: str
    month: Month
    what: str
    changes_balance: bool


@dataclass(frozen=True)
class DraftOrder:
    """A row of the successor's orders table, and the category that it comes from."""

    from_category: str
    docket: str
    category: str
    component: str
    amount: Decimal
    flowed_on: date
    decided_on: date
    first_effective: Month
    months: int


@dataclass(frozen=True)
class FinalStatement(Result):
    columns = ("cut_off", "category", *field_names(FinalLines), "carries_into")

    cut_off: Month
    """The last closed month."""
    categories: Mapping[str, FinalLines]
    total: FinalLines
    unbilled_factors: tuple[UnbilledFactor, ...]
    waiting_orders: tuple[Order, ...]
    after_cut_off: tuple[LaterActivity, ...]
    months: tuple[Determination, ...] = field(repr=False)
    figures: Mapping[Key, Figure] = field(repr=False)
    successor: str = ""
    """The title of the rider that follows, if one does."""
    carries_into: Mapping[str, str] = field(default_factory=dict)
    drafts: tuple[DraftOrder, ...] = ()
    never_billed: tuple[InForce, ...] = field(default=(), repr=False, compare=False)
    """The factors and charges set for bills after the cut-off, as filed or else as computed."""

    def figure(self, category: str, name: str) -> Figure:
        return self.figures[Key(str(self.cut_off), category, FINAL, name)]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"cut_off": self.cut_off, "category": category}
            | field_values(lines)
            | {"carries_into": self.carries_into.get(category, "")}
            for category, lines in [*self.categories.items(), (TOTAL, self.total)]
        ]


def final_statement_of(months: Sequence[Determination], inputs: Inputs) -> FinalStatement:
    if not months:
        raise ReconError(
            "No month is closed, so there is no balance to state. Run «Close».", code="not_closed"
        )
    last, sheet = months[-1], Worksheet()
    labels = LABELS | statement.labels_under(last.terms.rider)
    if not last.terms.rider.has_factor:
        labels["orders_waiting"] = "Orders not yet in the balance, before interest"
    waiting = tuple(
        order
        for order in inputs.rows(Order)
        if order.amount and order.first_effective > last.effective.get(order.category, last.period)
    )

    def write(category: str, name: str, expr: Expr) -> Expr:
        return sheet.derive(Key(str(last.period), category, FINAL, name), labels[name], expr)

    def write_category(category: str) -> dict[str, Expr]:
        balances = lines_for(category, months)
        lines = {name: write(category, name, balances[name]) for name in BALANCES}
        orders = (o for o in waiting if o.category == category and o.component != DAMAGES)
        unbilled = last.figure(category, CATEGORY, UNBILLED)
        rest = {
            "awaiting_order": lines["closing_balance"] - lines["damages_held"],
            "orders_waiting": total(order.amount for order in orders),
            UNBILLED: Expr.of(unbilled or 0),
        }
        return lines | {name: write(category, name, expr) for name, expr in rest.items()}

    written = {category: write_category(category) for category in last.terms.categories}
    whole = {n: write(TOTAL, n, total(lines[n] for lines in written.values())) for n in LABELS}
    factors = tuple(_unbilled_factors(months))
    ahead = tuple(in_force_from(last.period + 1, months, inputs).values())
    filed = (
        LaterActivity(each.category, each.effective, "a filed charge", False)
        for each in ahead
        if any(charge.filed and charge.price for charge in each.charges)
    )
    return FinalStatement(
        cut_off=last.period,
        categories={category: _values(lines) for category, lines in written.items()},
        total=_values(whole),
        unbilled_factors=factors,
        waiting_orders=waiting,
        after_cut_off=tuple(
            dict.fromkeys([*_later_activity(last.period, factors, inputs), *filed])
        ),
        never_billed=ahead,
        months=tuple(months),
        figures=sheet.figures,
    )


def _values(lines: Mapping[str, Expr]) -> FinalLines:
    return FinalLines(**{name: round_half_away(expr.exact) for name, expr in lines.items()})


def _unbilled_factors(months: Sequence[Determination]) -> Iterator[UnbilledFactor]:
    last = months[-1]
    for category in last.terms.categories:
        for month in months:
            effective = month.effective.get(category)
            factor = month.value(category, CATEGORY, "cents_per_kwh")
            if effective and effective > last.period and factor:
                yield UnbilledFactor(category, month.period, effective, factor)


def _later_activity(
    cut_off: Month, factors: Sequence[UnbilledFactor], inputs: Inputs
) -> Iterator[LaterActivity]:
    """Entries prove that the balance has moved. A filing or billed usage only suggests it."""
    for entries in sorted(inputs.totals, key=lambda entries: entries.booked):
        if entries.booked > cut_off and entries.amount:
            yield LaterActivity(entries.category, entries.booked, "entries", True)
    for filed in inputs.rows(Filed):
        if filed.effective > cut_off and filed.cents_per_kwh:
            yield LaterActivity(filed.category, filed.effective, "a filed factor", False)
    for factor in factors:
        billed = inputs.find(Usage, factor.effective, factor.category, BILLED)
        if billed and billed.quantity:
            yield LaterActivity(factor.category, factor.effective, "billed usage", False)
