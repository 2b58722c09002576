"""Closed months computed again on the side, and the orders that would put customers right.

What customers were billed is history, so the factors in force stay as they were. The balance then
differs only by what the remaining balance has not already made good.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from recon.core.derivation import Expr, Formula, Worksheet
from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.rows import DAMAGES, UNBILLED, YEAR_TO_DATE, Filed, FiledCharge, Order
from recon.riders.terms import Settings, Terms
from recon.trueup.charge_revenue import IN_FORCE
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.filed import filed_for
from recon.trueup.in_force import charges_in_words, prices_in_words
from recon.trueup.monthly import determine
from recon.trueup.orders import interest_to_date
from recon.trueup.sharing import customers_part
from recon.trueup.statement import lines_for
from recon.trueup.step import Step

Months = Sequence[Determination]


class Misstatement(NamedTuple):
    """What customers still owe, or are owed if negative, for an error in one month."""

    category: str
    component: str
    effective: Month
    amount: Decimal


@dataclass(frozen=True)
class RestatedMonth:
    period: Month
    effective: Month
    category: str
    factor_as_filed: Decimal
    factor_as_corrected: Decimal
    balance_as_filed: Decimal
    balance_as_corrected: Decimal
    difference: Decimal
    charges_as_filed: str = ""
    charges_as_corrected: str = ""
    """Those billed beside the factor, each with its price and unit."""
    formulas: Mapping[str, Formula] = field(default_factory=dict, repr=False, compare=False)
    """By field, how it follows from the figures."""


def compute_again(closed: Months, inputs: Inputs, settings: Sequence[Settings]) -> Months:
    """Each month under its own terms, but with its `settings`."""
    in_force = [
        Filed(effective=m.period, category=key.category, component=key.scope, cents_per_kwh=f.value)
        for m in closed
        for key, f in m.figures.items()
        if key.name == "in_force"
    ]
    charges = [
        FiledCharge(
            period=Month.parse(key.name.removeprefix(IN_FORCE)),
            charge=key.scope,
            filed_price=f.value,
        )
        for m in closed
        for key, f in m.figures.items()
        if key.name.startswith(IN_FORCE)
    ]
    billed = replace(inputs, facts=(*inputs.facts, *in_force, *charges))
    months: list[Determination] = []
    for month, chosen in zip(closed, settings, strict=True):
        terms = month.terms.model_copy(update={"settings": chosen})
        months.append(determine(month.period, terms, billed, months))
    return months


def compare(closed: Months, corrected: Months, inputs: Inputs) -> Iterator[RestatedMonth]:
    for was, now in zip(closed, corrected, strict=True):
        for category, effective in was.effective.items():
            before, after = (_balance(month, category) for month in (was, now))
            filed = _as_filed(was, category, closed, inputs)
            charges = (c for c in charges_set_by([was], inputs) if c.charge.category == category)
            exprs = {
                "factor_as_corrected": now.expr(category, CATEGORY, "cents_per_kwh"),
                "balance_as_filed": before,
                "balance_as_corrected": after,
                # Both sides have the same keys, so one formula can name only one side's.
                "difference": after - before.dollars,
            }
            if filed == was.value(category, CATEGORY, "cents_per_kwh"):
                exprs["factor_as_filed"] = was.expr(category, CATEGORY, "cents_per_kwh")
            yield RestatedMonth(
                was.period, effective, category, filed,
                now.value(category, CATEGORY, "cents_per_kwh"), before.dollars, after.dollars,
                after.dollars - before.dollars,
                prices_in_words(charges), charges_in_words(now, category),
                {name: expr.formula for name, expr in exprs.items()},
            )  # fmt: skip


def _balance(month: Determination, category: str) -> Expr:
    return lines_for(category, [month])["closing_balance"]


def _as_filed(month: Determination, category: str, closed: Months, inputs: Inputs) -> Decimal:
    """As computed where no filing is recorded, or where one filing covers two months."""
    effective = month.effective[category]
    is_shared = sum(m.effective.get(category) == effective for m in closed) > 1
    factor = Decimal()
    for component in month.terms.rider.components:
        filed = (
            None
            if is_shared
            else filed_for(inputs, month.terms.rider, effective, category, component.name)
        )
        computed = month.value(category, component.name, "cents_per_kwh")
        factor += filed.cents_per_kwh if filed else computed
    return factor


def misstatements(closed: Months, rerated: Months, corrected: Months) -> Iterator[Misstatement]:
    """`rerated` has the other settings and rates; `corrected` has the other entries too.

    Interest that a wrong balance earned was charged to customers, so it is part of the error.
    The carrying charge on damages held reached no bill. A change in it is itself the error in the
    first. In the second it is left out, because the order's own interest takes its place.
    """
    terms = closed[-1].terms
    for category in terms.categories:
        for component in terms.rider.components:
            was, middle, now = (
                list(_owed_by_month(months, category, component.name))
                for months in (closed, rerated, corrected)
            )
            to_date = [
                (m.whole - w.whole) + (n.before_carrying_charge - m.before_carrying_charge)
                for w, m, n in zip(was, middle, now, strict=True)
            ]
            standing = [(was[i].effective, amount) for i, amount in _still_standing(to_date)]
            for effective, amount in _as_they_reached_bills(standing, closed[-1]):
                yield Misstatement(category, component.name, effective, amount)


def _as_they_reached_bills(
    errors: list[tuple[Month, Decimal]], last: Determination
) -> list[tuple[Month, Decimal]]:
    """An error waits for the next factor. With no factor it is all still in the balance."""
    factor = last.terms.rider.factor
    if factor.is_monthly:
        return errors
    sums: dict[Month, Decimal] = defaultdict(Decimal)
    for effective, amount in errors:
        sums[factor.next_change(effective) if factor.is_billed else last.period + 1] += amount
    return list(sums.items())


class Owed(NamedTuple):
    effective: Month
    whole: Decimal
    before_carrying_charge: Decimal


def _owed_by_month(months: Months, category: str, scope: str) -> Iterator[Owed]:
    """The balance, net of damages held, and without the unbilled estimate, which reverses."""
    interest = ZERO
    for month in (month for month in months if category in month.effective):
        owed = month.value(category, scope, "closing_balance")
        if month.terms.rider.sharing:
            so_far, ahead = _to_date(month, category), shared_onward(month, category)
            owed += customers_part(month, category, ahead) - customers_part(month, category, so_far)
        elif scope == month.terms.rider.supply.name:
            owed += sum(month.value(c, CATEGORY, UNBILLED) for c in _revenue_of(category, month))
        else:
            owed -= month.value(category, DAMAGES, "held")
            interest -= month.value(category, DAMAGES, "carrying_charge")
        yield Owed(month.effective[category], owed, owed - interest)


def _to_date(month: Determination, category: str) -> Decimal:
    rider = month.terms.rider
    is_last = rider.starts_a_year(month.period + 1)
    return ZERO if is_last else month.value(category, rider.supply.name, YEAR_TO_DATE)


def shared_onward(month: Determination, category: str) -> Decimal:
    """The year to date that the next month starts from, once the unbilled estimate reverses."""
    return _to_date(month, category) + month.value(category, CATEGORY, UNBILLED)


def _revenue_of(category: str, month: Determination) -> tuple[str, ...]:
    """The categories whose revenue counts in this one's balance."""
    terms = month.terms
    if not terms.rider.zones or month.period <= terms.rider.zones.last_separate:
        return (category,)
    return () if category in terms.zones else (category, *terms.zones_of(category))


def _still_standing(to_date: Sequence[Decimal]) -> list[tuple[int, Decimal]]:
    """Each month's change, after a later opposite change has cancelled the oldest ones."""
    standing: list[tuple[int, Decimal]] = []
    for index, (before, after) in enumerate(zip([ZERO, *to_date], to_date, strict=False)):
        change = after - before
        while change and standing and (standing[0][1] > 0) != (change > 0):
            first, left = standing[0][0], standing.pop(0)[1] + change
            outlasts = left and (left > 0) != (change > 0)
            standing[:0], change = ([(first, left)], ZERO) if outlasts else ([], left)
        if change:
            standing.append((index, change))
    return standing


def interest_of(order: Order, period: Month, terms: Terms, inputs: Inputs) -> Decimal | list[str]:
    """What the close of `period` would add to an order, or else the years that lack a rate."""
    step = Step(period, order.first_effective, order.category, terms, inputs, (), Worksheet())
    interest = interest_to_date(step, order)
    return [obstacle.detail for obstacle in step.obstacles] or interest.dollars
