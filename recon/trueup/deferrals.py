"""What moved a category's balances in a month, as pairs of accounts for double entry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from recon.core.derivation import NOTHING, Expr, total
from recon.core.errors import LedgerError
from recon.core.money import ZERO, accounting, round_half_away
from recon.core.rows import DAMAGES, Order
from recon.trueup.determination import PROCUREMENT, Determination
from recon.trueup.orders import scope_of
from recon.trueup.statement import lines_for

Role = Literal[
    "deferral", "damages_held", "cost", "recovery", "interest_income", "interest_expense",
    "orders", "procurement", "damages_received", "opening",
]  # fmt: skip
BALANCES: tuple[Role, ...] = ("deferral", "damages_held")


@dataclass(frozen=True)
class Movement:
    """A negative amount moves the other way."""

    kind: str
    description: str
    debit: Role
    credit: Role
    expr: Expr

    @property
    def amount(self) -> Decimal:
        return round_half_away(self.expr.exact)

    @property
    def unsigned(self) -> Expr:
        return self.expr if self.amount > 0 else NOTHING - self.expr


def brought_forward(month: Determination, category: str) -> list[Movement]:
    balance = _statement_lines(month, category)["opening_balance"]
    held = month.expr(category, DAMAGES, "opening")
    found = [
        Movement("opening", "Balance brought forward", "deferral", "opening", balance),
        Movement("opening", "Damages brought forward", "opening", "damages_held", held),
    ]
    return [movement for movement in found if movement.amount]


def movements(month: Determination, category: str, orders: Sequence[Order]) -> list[Movement]:
    """They take the statement's opening balance to its closing one, and likewise damages held."""
    lines = _statement_lines(month, category)
    # The statement's cost is net of damages, which here come out of their own account.
    deferred = lines["cost"] + month.expr(category, DAMAGES, "deducted") - lines["revenue"]
    deferred -= lines.get("absorbed", NOTHING)  # The company's part stays in its expenses.
    rider = month.terms.rider
    shared = (
        "Customers' part of cost less revenue"
        if rider.sharing
        else "Supply cost less supply revenue"
    )
    words = (
        (shared, "Factor revenue") if rider.has_factor else ("Cost deferred", "Amount recovered")
    )
    true_up = total(
        month.expr(category, key.scope, key.name)
        for key in month.figures
        if (key.category, key.name) == (category, "true_up") and key.scope.startswith(PROCUREMENT)
    )
    found = [
        Movement("deferral", words[0], "deferral", "cost", deferred),
        Movement("recovery", words[1], "recovery", "deferral", lines["factor_revenue"]),
        _interest("interest", "Interest on the balance", lines["interest"]),
        *_ordered(month, category, orders),
        Movement("procurement", "Procurement true-up", "deferral", "procurement", true_up),
        *_damages(month, category),
    ]
    change = lines["closing_balance"] - lines["opening_balance"]
    _require_change(month, category, found, "deferral", change.dollars)
    released = month.value(category, DAMAGES, "opening") - lines["damages_held"].dollars
    _require_change(month, category, found, "damages_held", released)
    return [movement for movement in found if movement.amount]


def _statement_lines(month: Determination, category: str) -> dict[str, Expr]:
    lines = lines_for(category, [month]).items()
    return {name: e if e.exact == e.rounded().exact else e.rounded() for name, e in lines}


def _interest(kind: str, description: str, amount: Expr) -> Movement:
    role: Role = "interest_income" if amount.exact > 0 else "interest_expense"
    return Movement(kind, description, "deferral", role, amount)


def _ordered(month: Determination, category: str, orders: Sequence[Order]) -> Iterator[Movement]:
    for order in orders:
        principal, accrued, interest = (
            month.expr(category, scope_of(order), name)
            for name in ("principal", "accrued_interest", "interest")
        )
        source: Role = "damages_held" if order.component == DAMAGES else "orders"
        yield Movement("order", f"Ordered in {order.docket}", "deferral", source, principal)
        yield _interest("order_interest", f"Interest on {order.docket}", accrued + interest)


def _damages(month: Determination, category: str) -> Iterator[Movement]:
    sides: dict[str, tuple[str, Role, Role]] = {
        "received": ("Damages received", "damages_received", "damages_held"),
        "carrying_charge": ("Carrying charge on damages", "interest_expense", "damages_held"),
        "deducted": ("Damages deducted from cost", "damages_held", "deferral"),
    }
    for name, (description, debit, credit) in sides.items():
        amount = month.expr(category, DAMAGES, name)
        yield Movement(f"damages_{name}", description, debit, credit, amount)


def _require_change(
    month: Determination, category: str, found: Sequence[Movement], role: Role, change: Decimal
) -> None:
    moved = sum((m.amount * ((m.debit == role) - (m.credit == role)) for m in found), ZERO)
    if moved != change:
        raise LedgerError(
            f"The entries for {month.period} {category} would move the {role} account by "
            f"{accounting(moved)}, but the close moved it by {accounting(change)}. "
            "Run «Verify».",
            code="inconsistent",
        )
