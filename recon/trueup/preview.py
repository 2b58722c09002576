"""The next open month's factor under choices that are not recorded: the engine, on a copy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import product, starmap
from typing import Any

from recon.core.derivation import Expr, Formula, Worksheet, total
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.money import places_of, round_half_away
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import FORECAST, Amortization, Fact, Usage
from recon.core.wording import counted
from recon.riders.definition import Rider
from recon.riders.terms import Terms
from recon.trueup.charges_in_force import ChargeInForce, charges_set_by
from recon.trueup.determination import CATEGORY, Determination, SideFigures, first_open_month
from recon.trueup.factor_revenue import factor_in_force
from recon.trueup.in_force import prices_in_words
from recon.trueup.monthly import determine
from recon.trueup.rate_periods import PERIOD_FORECAST
from recon.trueup.readiness import lacks
from recon.trueup.statement import lines_for
from recon.trueup.step import Step
from recon.trueup.timing import effective_month
from recon.trueup.zones import is_adder

AS_RECORDED = "As recorded"
TYPICAL_USAGE = 1000


@dataclass(frozen=True)
class OtherForecast:
    """A quantity in place of the recorded forecast, or a change to it in percent."""

    number: Decimal
    is_percent: bool

    def instead_of(self, recorded: Decimal) -> Decimal:
        if not self.is_percent:
            return self.number
        changed = Fraction(recorded) * (1 + Fraction(self.number) / 100)
        return round_half_away(changed, places_of(recorded))

    def __str__(self) -> str:
        return f"{self.number:+f}%" if self.is_percent else f"{self.number:,f}"


@dataclass(frozen=True)
class Choice:
    """None leaves that input as it is recorded."""

    months: int | None
    forecast: OtherForecast | None

    def __str__(self) -> str:
        parts = []
        if self.months:
            parts.append(f"over {counted(self.months, 'month')}")
        if self.forecast:
            parts.append(f"forecast {self.forecast}")
        return ", ".join(parts).capitalize() or AS_RECORDED


@dataclass(frozen=True)
class PreviewLine:
    category: str
    choice: str
    effective: Month
    months: int
    """Over how many months this month's amount is spread."""
    forecast_kwh: Decimal
    to_recover: Decimal
    deferred: Decimal
    """All that is left for later factors, earlier amortizations and orders included."""
    cents_per_kwh: Decimal
    billed_cents_per_kwh: Decimal
    """The line on the bill: for a rate zone, its own factor plus the common one."""
    in_force: Decimal
    """The line that this one replaces: that of the month before `effective`."""
    change: Decimal
    on_bill: Decimal
    bill_change: Decimal
    charges: str = ""
    """Those billed beside the factor, each with its unit and its price: filed, else computed."""
    formulas: Mapping[str, Formula] = field(default_factory=dict, repr=False, compare=False)
    """By field, how it follows from the figures."""
    charges_in_force: tuple[ChargeInForce, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class Preview(Result):
    columns = ("period", *field_names(PreviewLine)[:-1], "unit", "typical_kwh", "charges")

    period: Month
    unit: str
    typical_kwh: Decimal
    factor_revenue_imputed: bool
    lines: tuple[PreviewLine, ...]
    """By category, then by choice. Each category's first is the book as recorded."""
    workings: Mapping[str, SideFigures] = field(default_factory=dict, repr=False, compare=False)
    """By choice."""

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(self) | field_values(line) for line in self.lines]


def preview_of(
    terms: Terms,
    inputs: Inputs,
    closed: Sequence[Determination],
    months: Sequence[int] = (),
    forecasts: Sequence[OtherForecast] = (),
    typical_kwh: Decimal = Decimal(TYPICAL_USAGE),
    only: str | None = None,
) -> Preview:
    """The book as recorded, each period, each forecast, and each pair of the two."""
    period = first_open_month(closed, terms)
    categories = [category for category in terms.categories if only in (None, category)]
    _require_allowed(months, terms.rider)
    _require_a_new_factor(period, categories, terms, inputs)
    _require_complete(period, terms, inputs)
    recorded = determine(period, terms, inputs, closed)
    if not all(forecast.is_percent for forecast in forecasts):
        _require_one_forecast(categories, recorded, inputs)

    outcomes = []
    for choice in dict.fromkeys(starmap(Choice, product([None, *months], [None, *forecasts]))):
        changed = replace(inputs, facts=tuple(_facts_under(choice, categories, recorded, inputs)))
        outcomes.append((choice, changed, determine(period, terms, changed, closed)))
    # No choice moves the factor that is already in force.
    scratch = Worksheet()
    in_force = {c: _in_force(c, recorded, inputs, closed, scratch) for c in terms.categories}
    workings = {
        str(choice): SideFigures.of({**scratch.figures, **month.figures}, closed)
        for choice, _, month in outcomes
    }
    lines = (
        _line(category, choice, month, changed, in_force, typical_kwh)
        for category in categories
        for choice, changed, month in outcomes
    )
    imputed = any(recorded.value(category, CATEGORY, "imputed") for category in categories)
    return Preview(period, terms.rider.factor.unit, typical_kwh, imputed, tuple(lines), workings)


def _require_allowed(months: Sequence[int], rider: Rider) -> None:
    for number in months:
        if rider.amortization is None:
            raise ReconError(
                f"{rider.title} does not let a month's amount be amortized. Leave out «Months».",
                code="not_in_rider",
            )
        most = rider.amortization.most_months
        if not 1 <= number <= most:
            raise ReconError(
                f"{rider.title} does not let an amount be spread over {number} months. "
                f"Give «Months» a number from 1 to {most}.",
                code="not_in_rider",
            )


def _require_a_new_factor(
    period: Month, categories: Sequence[str], terms: Terms, inputs: Inputs
) -> None:
    rider = terms.rider
    if not rider.has_factor:
        raise ReconError(f"{rider.title} has no factor to preview.", code="not_in_rider")
    for category in categories:
        if not rider.factor.changes_in(effective_month(period, category, terms, inputs)):
            raise ReconError(
                f"{period}, the next open month, sets no new {rider.factor.name} for {category}. "
                "A projection shows where the next one is heading.",
                code="not_in_rider",
            )


def _require_complete(period: Month, terms: Terms, inputs: Inputs) -> None:
    if lacking := lacks(period, terms, inputs):
        raise ReconError(
            f"{period}, the next open month, cannot be previewed. It lacks {'; '.join(lacking)}. "
            "Import what is missing, with 0 where there is none.",
            code="blocked",
        )


def _require_one_forecast(categories: Sequence[str], month: Determination, inputs: Inputs) -> None:
    if len(categories) > 1:
        raise ReconError(
            f"A forecast given as a quantity is for one category. Choose among "
            f"{', '.join(categories)} with «Category», or give a change such as -5%."
        )
    (category,) = categories
    if not month.terms.rider.factor.is_monthly:
        raise ReconError("A rate period has a forecast for each month. Give a change such as -5%.")
    if inputs.find(Usage, month.effective[category], category, FORECAST) is None:
        raise ReconError(f"{category} has no forecast of its own. Give a change such as -5%.")


def _facts_under(
    choice: Choice, categories: Sequence[str], month: Determination, inputs: Inputs
) -> Iterator[Fact]:
    spread = [
        Amortization(period=month.period, category=category, months=choice.months)
        for category in month.terms.categories
        if choice.months
        and not is_adder(_step(category, month.period, month, inputs, (), Worksheet()))
    ]
    displaced = {row.key for row in spread}
    for fact in inputs.added_up:
        if (
            choice.forecast
            and isinstance(fact, Usage)
            and fact.measure == FORECAST
            and month.terms.rider.factor.period_of(fact.period)[0]
            == month.effective.get(fact.category)
            and (choice.forecast.is_percent or fact.category in categories)
        ):
            yield replace(fact, quantity=choice.forecast.instead_of(fact.quantity))
        elif fact.key not in displaced:
            yield fact
    yield from spread


def on_the_bill(category: str, terms: Terms) -> list[str]:
    """Whose factors a customer pays: a rate zone's own, and the common one."""
    return [c for c in terms.categories if category in (c, *terms.zones_of(c))]


def charge_on_a_bill(factor: Expr, usage: Decimal, rider: Rider) -> Expr:
    return (factor * usage / rider.factor.per_dollar).rounded()


def _line(
    category: str,
    choice: Choice,
    month: Determination,
    inputs: Inputs,
    factors_in_force: Mapping[str, Expr],
    typical_kwh: Decimal,
) -> PreviewLine:
    rider = month.terms.rider
    billed = on_the_bill(category, month.terms)
    factor = total(month.expr(c, CATEGORY, "cents_per_kwh") for c in billed)
    in_force = total(factors_in_force[c] for c in billed)
    spread = inputs.find(Amortization, month.period, category)
    forecast = next(
        figure
        for key, figure in month.figures.items()
        if (key.category, key.name)
        == (category, FORECAST if rider.factor.is_monthly else PERIOD_FORECAST)
    )
    # A bill is rounded to the cent, so its change is the difference of two rounded charges.
    after, before = (charge_on_a_bill(rate, typical_kwh, rider) for rate in (factor, in_force))
    dollars = {
        "to_recover": total(month.expr(category, c.name, "to_recover") for c in rider.components),
        "deferred": lines_for(category, [month])["deferred"],
        "on_bill": after,
        "bill_change": after - before,
    }
    rates = {
        "cents_per_kwh": month.expr(category, CATEGORY, "cents_per_kwh"),
        "billed_cents_per_kwh": factor,
        "in_force": in_force,
        "change": factor - in_force,
    }
    formulas = {name: expr.formula for name, expr in (dollars | rates).items()}
    charges = tuple(c for c in charges_set_by([month], inputs) if c.charge.category == category)
    return PreviewLine(
        category=category,
        choice=str(choice),
        effective=month.effective[category],
        months=spread.months if spread else 1,
        forecast_kwh=forecast.value,
        **{name: round_half_away(expr.exact) for name, expr in dollars.items()},
        **{name: round_half_away(expr.exact, rider.factor.places) for name, expr in rates.items()},
        charges=prices_in_words(charges),
        charges_in_force=charges,
        formulas=formulas | {"forecast_kwh": forecast.key},
    )


def _in_force(
    category: str,
    month: Determination,
    inputs: Inputs,
    closed: Sequence[Determination],
    sheet: Worksheet,
) -> Expr:
    rider = month.terms.rider
    step = _step(category, month.effective[category] - 1, month, inputs, closed, sheet)
    factor = total(factor_in_force(step, component) for component in rider.components)
    rounded = factor.rounded(rider.factor.places)
    return factor if factor.exact == rounded.exact else rounded


def _step(
    category: str,
    period: Month,
    month: Determination,
    inputs: Inputs,
    closed: Sequence[Determination],
    sheet: Worksheet,
) -> Step:
    """A scratch step, through which to ask the engine about `period`."""
    history = [earlier for earlier in closed if category in earlier.effective]
    effective = month.effective[category]
    return Step(period, effective, category, month.terms, inputs, history, sheet)
