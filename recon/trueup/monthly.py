"""The monthly step, in the order of the tariff's formula: ((C - B) + RB + O) / U."""

from collections.abc import Mapping, Sequence

from recon.core.derivation import NOTHING, Expr, Worksheet, total
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import FORECAST
from recon.riders.definition import Component
from recon.riders.terms import Terms
from recon.trueup.amortization import from_before_the_book, spread_bracket
from recon.trueup.charges import determine_charges
from recon.trueup.contingency import contingency_terms
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.factor_revenue import factor_revenue
from recon.trueup.in_flight import intended, waiting
from recon.trueup.interest import interest_on_balance
from recon.trueup.orders import ordered
from recon.trueup.rate_periods import period_factor, spread_over_periods
from recon.trueup.sharing import absorbed
from recon.trueup.statement import labels_under
from recon.trueup.step import Obstacle, Step
from recon.trueup.supply import supply_cost, supply_revenue
from recon.trueup.timing import effective_month, read_calendar
from recon.trueup.zones import Flows, flows_across_zones, is_adder, spread_adder


class CannotDetermineError(ReconError):
    """A month lacks something that its figures depend on."""

    code = "blocked"

    def __init__(self, obstacles: Sequence[Obstacle]) -> None:
        self.obstacles = tuple(obstacles)
        reasons = "; ".join(f"{o.category} {o.what}: {o.detail}" for o in obstacles)
        super().__init__(f"{obstacles[0].period} cannot be computed ({reasons}). Run «Check».")


def determine(
    period: Month, terms: Terms, inputs: Inputs, earlier: Sequence[Determination]
) -> Determination:
    """Every figure of one month. `earlier` holds all the months before it, oldest first."""
    sheet = Worksheet()
    effective = {c: effective_month(period, c, terms, inputs) for c in terms.categories}
    obstacles: list[Obstacle] = []
    steps = {}
    for category, billed_in in effective.items():
        history = [month for month in earlier if category in month.effective]
        steps[category] = Step(
            period, billed_in, category, terms, inputs, history, sheet, obstacles
        )
    zones = terms.rider.zones
    zoned = flows_across_zones(steps[zones.category], zones) if zones and terms.zones else {}
    for step in steps.values():
        read_calendar(step)
        _determine_category(step, zoned)
        determine_charges(step)
    if obstacles:
        raise CannotDetermineError(obstacles)
    return Determination(period, terms, effective, sheet.figures)


def _determine_category(step: Step, zoned: Mapping[str, Flows]) -> None:
    """MVA = MVAF + CSF, Rider MV 8.A: the sum of the rounded factors."""
    flows = zoned.get(step.category) or Flows(
        supply_cost(step), supply_revenue(step), factor_revenue(step)
    )
    factors = []
    for component in step.rider.components:
        scope = component.name
        label = f"{scope} revenue" if step.rider.has_factor else "Amount recovered"
        if component.basis == "supply":
            cost = step.term(component, "cost", flows.cost)
            revenue = step.term(component, "revenue", flows.revenue)
        else:
            cost, revenue = contingency_terms(step, component)
        billed = step.dollars(
            scope, "factor_revenue", label, flows.billed[scope], component.citation
        )
        to_recover = _true_up(step, component, cost, revenue, billed)
        if step.rider.has_factor:
            factors.append(_factor(step, component, to_recover))
    if factors:
        factor = step.rider.factor
        label = f"{factor.title} ({factor.name}) for {step.effective}"
        step.factor(CATEGORY, "cents_per_kwh", label, total(factors), factor.citation)


def _true_up(step: Step, component: Component, cost: Expr, revenue: Expr, billed: Expr) -> Expr:
    """The dollars that this month's factor is set to recover, and the balance that proves them."""
    scope = component.name

    def named(name: str, label: str, expr: Expr) -> Expr:
        return step.dollars(scope, name, label, expr, component.citation)

    opening = named(
        "opening_balance", "Opening balance", step.carried(scope, "closing_balance", scope)
    )
    not_shared = absorbed(step, component, cost - revenue)
    deferral = cost - revenue - not_shared
    interest = interest_on_balance(step, component, activity=deferral - billed)
    remaining = _remaining_balance(step, component, billed, interest)
    orders = ordered(step, component)
    bracket = named("bracket", "Amount for the month", deferral + remaining + orders.instalment)
    if is_adder(step):
        spread = spread_adder(step, bracket, orders.instalment)
    elif step.rider.factor.is_monthly:
        spread = spread_bracket(step, component, bracket, from_before_the_book(step, scope))
    else:
        spread = spread_over_periods(step, component, bracket)
    to_recover = named("to_recover", "To recover", spread.due)

    closing = opening + cost + orders.booked + interest - revenue - not_shared - billed
    named("closing_balance", "Closing balance", closing)
    labels = labels_under(step.rider)
    named("in_flight", labels["in_flight"], waiting(step, scope) + to_recover)
    named("deferred", labels["deferred"], orders.left + spread.left)
    return to_recover


def _remaining_balance(step: Step, component: Component, billed: Expr, interest: Expr) -> Expr:
    """Factor RB, Rider MV 8.B: what this month's factor was to recover, less what it did."""
    scope, label = component.name, f"Set to be recovered in {step.period}"
    asked = step.dollars(scope, "intended", label, intended(step, scope), component.citation)
    return step.term(component, "remaining_balance", asked - billed + interest)


def _factor(step: Step, component: Component, to_recover: Expr) -> Expr:
    """Dollars over U. With no forecast usage the factor is zero, and RB returns the dollars.

    A billing calendar can give two months the same effective month. The second then adds what
    makes their sum the factor for both months' dollars.
    """
    unit, scope = step.rider.factor, component.name
    label = f"{component.title} ({component.name}) for {step.effective}"
    if not unit.is_monthly:
        factor = period_factor(step, component)
        return step.factor(scope, "cents_per_kwh", label, factor, component.citation)
    forecast = step.usage(step.effective, FORECAST, step.rider.supply.label("forecast"))
    sharing = [month for month in step.earlier if step.effective_of(month) == step.effective]
    dollars = total([to_recover, *(step.then(month, scope, "to_recover") for month in sharing)])
    factor = (dollars * unit.per_dollar / forecast).rounded(unit.places) if forecast else NOTHING
    factor -= total(step.then(month, scope, "cents_per_kwh") for month in sharing)
    return step.factor(scope, "cents_per_kwh", label, factor, component.citation)
