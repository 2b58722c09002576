"""Amounts ordered by the Commission: Factor O in Rider MV 8.B and 8.C, and Rider PER's A."""

from dataclasses import dataclass
from datetime import date, timedelta

from recon.core.derivation import INPUTS, NOTHING, Expr, total
from recon.core.periods import Month
from recon.core.rows import DAMAGES, BillingMonth, Order
from recon.riders.definition import Component, Orders, Rider
from recon.trueup.determination import Determination
from recon.trueup.interest import Span, one_month_of_interest, spans
from recon.trueup.procurement import procurement_true_up
from recon.trueup.step import Step
from recon.trueup.timing import days_until


@dataclass(frozen=True)
class Ordered:
    booked: Expr
    """What enters the balance this month: principal and interest."""
    instalment: Expr
    """What enters this month's factor."""
    left: Expr
    """What remains for later factors."""


def scope_of(order: Order) -> str:
    return f"order {order.record}"


def interest_ends(order: Order, rider: Rider) -> date:
    """The first day on which an order bears no interest."""
    if order.component == DAMAGES:
        return order.flowed_on  # The carrying charge has already been paid on these.
    if rider.orders and rider.orders.interest_until == "first_effective":
        return order.first_effective.first_day
    return order.decided_on


def interest_ended(order: Order, month: Determination) -> date:
    """As `interest_ends`, for the month that booked the order: a billing calendar may move it."""
    days = month.figure(order.category, INPUTS, f"{scope_of(order)} days")
    if days is None:
        return interest_ends(order, month.terms.rider)
    return order.flowed_on + timedelta(days=int(days.value))


def spans_booked(order: Order, month: Determination) -> list[Span]:
    """The pieces in which the month that booked the order worked out its interest."""
    name = "interest from "
    own = (
        key
        for key in month.figures
        if (key.category, key.scope) == (order.category, scope_of(order))
    )
    starts = sorted(
        date.fromisoformat(k.name.removeprefix(name)) for k in own if k.name.startswith(name)
    )
    ends = [*starts[1:], interest_ended(order, month)]
    return [Span.of(*days, month.terms.settings) for days in zip(starts, ends, strict=False)]


def _interest_ends_by_calendar(step: Step, order: Order) -> date:
    """Rider PER's A bears interest up to the start of the billing month in which it is applied."""
    row, rule = step.inputs.find(BillingMonth, order.first_effective), step.rider.orders
    if (
        not (row and rule and rule.interest_until == "first_effective")
        or order.component == DAMAGES
    ):
        return interest_ends(order, step.rider)
    days_until(step, row, order.flowed_on, f"{scope_of(order)} days", "Days of interest")
    return row.starts_on


def orders_in_month(step: Step, component: str) -> list[tuple[Order, int]]:
    """Each order with an instalment in this month, and the instalment's number, from 1."""
    due = []
    for order in step.inputs.rows(Order):
        if (order.category, order.component) != (step.category, component) or not order.amount:
            continue
        number = 1 + sum(step.effective_of(m) >= order.first_effective for m in step.earlier)
        if step.effective >= order.first_effective and number <= order.months:
            due.append((order, number))
    return due


def principal(step: Step, order: Order) -> Expr:
    amount = step.read(order, "amount", scope_of(order), f"Amount ordered in {order.docket}")
    # Damages can only go back to customers, whichever sign the order was written with.
    return amount * -1 if order.component == DAMAGES and order.amount > 0 else amount


def ordered(step: Step, component: Component) -> Ordered:
    due = orders_in_month(step, component.name)
    if component.basis == "contingency":
        due += orders_in_month(step, DAMAGES)
    parts = [_instalment(step, order, number) for order, number in due]
    if component.basis == "supply":
        true_up = procurement_true_up(step)
        parts.append(Ordered(true_up, true_up, NOTHING))
    scope, citation = component.name, _citation(step)
    booked, left = total(p.booked for p in parts), total(p.left for p in parts)
    return Ordered(
        booked=step.dollars(scope, "orders_booked", "Orders and their interest", booked, citation),
        instalment=step.term(component, "ordered", total(p.instalment for p in parts)),
        left=step.dollars(scope, "orders_deferred", "Orders left to amortize", left, citation),
    )


def _instalment(step: Step, order: Order, number: int) -> Ordered:
    """An equal share of what is left, plus, from the second, a month's interest on all of it."""
    scope, citation = scope_of(order), _citation(step)

    def named(name: str, label: str, expr: Expr) -> Expr:
        return step.dollars(scope, name, f"{label}, {order.docket}", expr, citation)

    if number == 1:
        amount = named("principal", "Principal", principal(step, order))
        accrued = named("accrued_interest", "Interest to date", _accrue(step, order, amount))
        owed = named("owed", "Owed with interest", amount + accrued)
        interest = named("interest", "Interest while amortizing", NOTHING)
    else:
        owed = named("owed", "Brought forward", step.last_month(scope, "left"))
        interest = named("interest", "Interest while amortizing", one_month_of_interest(step, owed))
    share = named("share", "Share amortized", step.equal_part(owed, order.months - number + 1))
    return Ordered(
        booked=owed if number == 1 else interest,
        instalment=named("instalment", f"Instalment {number} of {order.months}", share + interest),
        left=named("left", "Left to amortize", owed - share),
    )


def interest_to_date(step: Step, order: Order) -> Expr:
    """What an order's first month adds to it."""
    return _accrue(step, order, principal(step, order))


def _accrue(step: Step, order: Order, amount: Expr) -> Expr:
    """Interest from the day on which the error flowed through, a rounded piece per span."""
    settings, scope = step.terms.settings, scope_of(order)
    citation = step.rider.interest.citation
    pieces: list[Expr] = []
    base, added = amount, 0
    end = _interest_ends_by_calendar(step, order)
    for span in spans(order.flowed_on, end, settings, step.inputs):
        dates = f"{span.start} through {span.end - timedelta(days=1)}"
        starts_a_year = (span.start.month, span.start.day) == (1, 1)
        if settings.compounding == "monthly" or (
            settings.compounding == "annual" and starts_a_year
        ):
            base, added = base + total(pieces[added:]), len(pieces)
        base = step.dollars(scope, f"base from {span.start}", f"Bearing interest, {dates}", base)
        piece = base * step.rate(Month.of(span.start)) / 100 * span.days / span.days_in_year
        name, label = f"interest from {span.start}", f"Interest for {span.days} days, {dates}"
        pieces.append(step.dollars(scope, name, label, step.rounded(piece), citation))
    return total(pieces)


def _citation(step: Step) -> str:
    return (step.rider.orders or Orders()).citation
