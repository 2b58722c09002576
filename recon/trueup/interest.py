"""Interest at the rate that is set for each calendar year, or for each month."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from recon.core.derivation import NOTHING, Expr, total
from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.riders.definition import Component
from recon.riders.terms import Settings
from recon.trueup.step import Step

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Span:
    """Days that share one rate and one principal: `start` counts and `end` does not."""

    start: date
    end: date
    days_in_year: int

    @classmethod
    def of(cls, start: date, end: date, settings: Settings) -> "Span":
        leap = settings.day_count == "actual/actual" and calendar.isleap(start.year)
        return cls(start, end, 366 if leap else 365)

    @property
    def days(self) -> int:
        return (self.end - self.start).days


def spans(start: date, end: date, settings: Settings, inputs: Inputs) -> Iterator[Span]:
    """Cut at each January 1, at each other rate and, under monthly compounding, at each month."""
    while start < end:
        last, rate = Month.of(start), inputs.rate_in(Month.of(start))
        while settings.compounding != "monthly" and last.number < 12 and last.last_day + DAY < end:
            if inputs.rate_in(last + 1) is not rate:
                break
            last += 1
        cut = min(end, (last + 1).first_day)
        yield Span.of(start, cut, settings)
        start = cut


def one_month_of_interest(step: Step, principal: Expr) -> Expr:
    """A twelfth of the yearly rate. No rate is needed where there is no principal."""
    if not principal and step.inputs.rate_in(step.period) is None:
        return NOTHING
    return step.rounded(principal * step.rate(step.period) / 1200)


def interest_on_balance(step: Step, component: Component, activity: Expr) -> Expr:
    """The interest in AB, Rider PER, Purchased Electricity Adjustment Mechanism.

    `activity` is the month's deferral less its factor revenue.
    """
    scope, citation = component.name, step.rider.interest.citation
    if not step.rider.interest.on_balance:
        return step.dollars(scope, "interest", "Interest on the balance", NOTHING)
    method = step.terms.settings.interest_base
    if method == "remaining_balance":
        base = step.last_month(scope, "remaining_balance")
    else:
        base = step.now(scope, "opening_balance") - _carrying_its_own_interest(step, scope)
    if method == "average":
        base += activity / 2
    key, places = step.key(scope, "interest_base"), 3 if method == "average" else 2
    base = step.sheet.derive(key, "Balance that bears interest", base, citation, places=places)
    interest = one_month_of_interest(step, base)
    return step.dollars(scope, "interest", "Interest on the balance", interest, citation)


def _carrying_its_own_interest(step: Step, scope: str) -> Expr:
    """Orders not yet amortized, and their instalments in factors not yet in force."""
    waiting = [month for month in step.earlier if step.effective_of(month) > step.period]
    instalments = [step.then(month, scope, "ordered") for month in waiting]
    return total([step.last_month(scope, "orders_deferred"), *instalments])
