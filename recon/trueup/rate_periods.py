"""A factor that holds for several months. Amounts wait for the next one, or for none at all."""

from recon.core.derivation import NOTHING, Expr, total
from recon.core.periods import Month
from recon.core.rows import FORECAST
from recon.riders.definition import Component
from recon.trueup.amortization import Spread, from_before_the_book, spread_bracket
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.filed import filed_for
from recon.trueup.step import Step

WAITING, FOR_THE_PERIOD, LATER_SHARES = "waiting", "for_the_period", "later_shares"
PERIOD_FORECAST = "period_forecast"
"""In the scope of the category, in a month that sets a factor."""


def share_of(effective: Month) -> str:
    return f"share for {effective}"


def spread_over_periods(step: Step, component: Component, bracket: Expr) -> Spread:
    """What is due is the share of the effective month. All else waits, or is a later share."""
    scope, is_new = component.name, step.rider.factor.changes_in(step.effective)

    def named(name: str, label: str, expr: Expr) -> Expr:
        return step.dollars(scope, name, label, expr, component.citation)

    opening, setter = from_before_the_book(step, scope), _month_that_set_it(step)
    # In a rate period that began before the book, the opening rows are its shares.
    is_inherited = not (is_new or setter)
    joining = Spread(NOTHING, opening.left) if is_inherited else opening
    spread = spread_bracket(step, component, bracket, joining)
    waiting = _waited_so_far(step, scope) + spread.due
    if is_new:
        whole = named(FOR_THE_PERIOD, "To recover over the rate period", waiting)
        due, *later = _shares(step, component, whole)
        waiting, left = NOTHING, total(later)
    elif setter:
        due = step.then(setter, scope, share_of(step.effective))
        left = step.last_month(scope, LATER_SHARES) - due
    else:
        due, left = opening.due, NOTHING
    if not step.rider.has_factor:
        return Spread(due, named(WAITING, "Deferred", waiting) + spread.left)
    waiting = named(WAITING, "Waiting for the next rate period", waiting)
    left = named(LATER_SHARES, "Shares of the rate period's later months", left)
    return Spread(due, spread.left + waiting + left)


def period_factor(step: Step, component: Component) -> Expr:
    """The one in force in the effective month. With no forecast it is zero, as a month's is."""
    factor, scope = step.rider.factor, component.name
    if factor.changes_in(step.effective):
        whole, forecast = step.now(scope, FOR_THE_PERIOD), step.now(CATEGORY, PERIOD_FORECAST)
        return (
            (whole * factor.per_dollar / forecast).rounded(factor.places) if forecast else NOTHING
        )
    if setter := _month_that_set_it(step):
        return step.then(setter, scope, "cents_per_kwh")
    if filed := filed_for(step.inputs, step.rider, step.effective, step.category, scope):
        name, label = (
            f"filed {scope} for {step.effective}",
            f"{scope} as filed for {filed.effective}",
        )
        return step.read(filed, "cents_per_kwh", name, label, factor.unit)
    return NOTHING


def _month_that_set_it(step: Step) -> Determination | None:
    start = step.rider.factor.period_of(step.effective)[0]
    found = (month for month in step.earlier if step.effective_of(month) == start)
    return next(found, None) if step.rider.has_factor else None


def _waited_so_far(step: Step, scope: str) -> Expr:
    if step.earlier:
        return step.last_month(scope, WAITING)
    return total(step.opening(row) for row in step.opening_rows(scope) if not row.effective)


def _shares(step: Step, component: Component, whole: Expr) -> list[Expr]:
    """In proportion to the months' forecasts. The last takes what rounding leaves."""
    months, label = step.rider.factor.period_of(step.effective), step.rider.supply.label("forecast")
    forecasts = [step.usage(month, FORECAST, label) for month in months]
    if step.key(CATEGORY, PERIOD_FORECAST) not in step.sheet.figures:
        span = f"{label}, {months[0]} through {months[-1]}"
        step.quantity(CATEGORY, PERIOD_FORECAST, span, total(forecasts))
    summed, shares = step.now(CATEGORY, PERIOD_FORECAST), list[Expr]()
    for month, forecast in zip(months, forecasts, strict=True):
        share = step.rounded(whole * forecast / summed) if summed else NOTHING
        share = whole - total(shares) if month == months[-1] else share
        name, words = share_of(month), f"Share of {month}"
        shares.append(step.dollars(component.name, name, words, share, component.citation))
    return shares
