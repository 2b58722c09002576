"""Factors and balances ahead: the engine, run on forecasts, for each scenario."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from recon.core.derivation import Expr, Formula, total
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.money import ZERO, round_half_away
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values, jsonable
from recon.core.rows import BILLED, FORECAST, UNBILLED
from recon.core.wording import first_few_phrases, month_runs
from recon.riders.terms import Terms
from recon.trueup.determination import (
    CATEGORY,
    Determination,
    SideFigures,
    all_figures,
    first_open_month,
)
from recon.trueup.forecasts import (
    Assumptions,
    Change,
    Forecast,
    Outlook,
    require_orders_ahead,
)
from recon.trueup.in_force import InForce, in_force_from, prices_in_words
from recon.trueup.monthly import CannotDetermineError, determine
from recon.trueup.preview import charge_on_a_bill, on_the_bill
from recon.trueup.readiness import needs
from recon.trueup.statement import lines_for

MOST_MONTHS = 24
MOST_LACKS = 12
BASE = "Base"
MARK = "projection"


@dataclass(frozen=True)
class Scenario:
    name: str
    description: str
    forecasts: tuple[Forecast, ...] = field(default=(), repr=False)
    """Each is laid over those before it."""
    changes: tuple[Change, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class ProjectedLine:
    """The dollars are the statement's lines for that month."""

    scenario: str
    period: Month
    effective: Month
    category: str
    opening_balance: Decimal
    cost: Decimal
    ordered: Decimal
    interest: Decimal
    revenue: Decimal
    factor_revenue: Decimal
    closing_balance: Decimal
    cents_per_kwh: Decimal
    billed_cents_per_kwh: Decimal
    """The line on the bills of `effective`: for a rate zone, with the common factor."""
    on_bill: Decimal
    charges: str
    """Those billed beside the factor, each with its unit and its price: filed, else computed."""
    absorbed: Decimal = ZERO
    formulas: Mapping[str, Formula] = field(default_factory=dict, repr=False, compare=False)
    """By field, how it follows from the figures."""


DOLLAR_LINES = (*field_names(ProjectedLine)[4:11], "absorbed")
OF_A_FACTOR = ("effective", "cents_per_kwh", "billed_cents_per_kwh", "on_bill")


@dataclass(frozen=True)
class Projection(Result):
    columns = ("basis", *field_names(ProjectedLine)[:-1], "unit", "typical_kwh", "absorbed")

    basis: str
    """Always "projection", so that no reader takes these for closed months."""
    first_period: Month
    last_period: Month
    unit: str
    typical_kwh: Decimal
    scenarios: tuple[Scenario, ...]
    lines: tuple[ProjectedLine, ...]
    """By scenario, then month, then category."""
    notes: tuple[str, ...]
    """Where the figures came from, and all that was assumed."""
    terms: Terms = field(repr=False)
    head: str = field(default="", repr=False)
    workings: Mapping[str, SideFigures] = field(default_factory=dict, repr=False, compare=False)
    """By scenario."""

    def rows(self) -> list[dict[str, Any]]:
        return [self._head() | line for line in self._lines()]

    def to_json(self) -> Any:
        return jsonable(self._head() | {"lines": self._lines()})

    def _head(self) -> dict[str, Any]:
        return field_values(self) | self._blank(("unit", "typical_kwh"))

    def _lines(self) -> list[dict[str, Any]]:
        return [field_values(line) | self._blank(OF_A_FACTOR) for line in self.lines]

    def _blank(self, names: Sequence[str]) -> dict[str, None]:
        return {} if self.terms.rider.has_factor else dict.fromkeys(names)


def horizon(terms: Terms, closed: Sequence[Determination], months: int) -> list[Month]:
    if isinstance(months, bool) or not isinstance(months, int) or not 1 <= months <= MOST_MONTHS:
        raise ReconError(
            f"A projection cannot run for {months} months. Give «Months» a number from 1 to "
            f"{MOST_MONTHS}."
        )
    first = first_open_month(closed, terms)
    return list(first.through(first + (months - 1)))


def projection_of(
    terms: Terms,
    book: Inputs,
    closed: Sequence[Determination],
    periods: Sequence[Month],
    scenarios: Sequence[Scenario],
    assumed: Assumptions,
    typical_kwh: Decimal,
    only: str | None = None,
) -> Projection:
    lines: list[ProjectedLine] = []
    noted: dict[str, list[str]] = defaultdict(list)
    workings = {}
    for scenario in scenarios:
        outlook = Outlook(terms, book, periods, assumed)
        for forecast in scenario.forecasts:
            require_orders_ahead(forecast.facts, book, closed[-1].effective if closed else {})
            outlook.lay_over(forecast)
        outlook.fill()
        for change in scenario.changes:
            outlook.change(change)
        inputs = outlook.inputs()
        subject = f'The scenario "{scenario.name}"' if len(scenarios) > 1 else "The projection"
        months = _computed(subject, terms, inputs, closed, periods)
        workings[scenario.name] = SideFigures.of(all_figures(months), closed)
        lines += _lines(scenario.name, months, closed, inputs, typical_kwh, only)
        for note in (*outlook.notes(), *_notes(months)):
            noted[note].append(scenario.name)
    notes = tuple(
        note if len(names) == len(scenarios) else f"{'; '.join(names)}: {note}"
        for note, names in noted.items()
    )
    return Projection(
        MARK, periods[0], periods[-1], terms.rider.factor.unit, typical_kwh, tuple(scenarios),
        tuple(lines), notes, terms, workings=workings,
    )  # fmt: skip


def _computed(
    subject: str,
    terms: Terms,
    inputs: Inputs,
    closed: Sequence[Determination],
    periods: Sequence[Month],
) -> list[Determination]:
    # The engine would take a missing entry for zero.
    _require_complete(subject, terms, inputs, periods)
    months: list[Determination] = []
    for period in periods:
        try:
            months.append(determine(period, terms, inputs, [*closed, *months]))
        except CannotDetermineError as error:
            rates = {o.detail for o in error.obstacles if o.what == "rate"}
            lacks = [f"an interest rate for {year}" for year in sorted(rates)]
            lacks += [f"{o.category}: {o.detail}" for o in error.obstacles if o.what != "rate"]
            assume = ", or use «Assumed interest rate»" * bool(rates)
            raise ReconError(
                f"{subject} stops at {period}, which needs {'; '.join(lacks)}. Add that to the "
                f"forecast files{assume}.",
                code="blocked",
            ) from None
    return months


def _require_complete(subject: str, terms: Terms, inputs: Inputs, periods: Sequence[Month]) -> None:
    lacking = [n for period in periods for n in needs(period, terms, inputs) if not n.present]
    if not lacking:
        return
    months: dict[tuple[str, str], set[Month]] = defaultdict(set)
    for need in lacking:
        item = "usage" if need.item in (BILLED, FORECAST) else need.item
        months[need.category, item].add(need.for_month)
    named = [f"{c} {item} for {month_runs(found)}" for (c, item), found in months.items()]
    remedies = ["Give them in forecast files, with 0 where there is none."]
    if any(need.item == FORECAST for need in lacking):
        remedies.append("Usage must reach the month in which the last factor is billed.")
    if (complete := lacking[0].period.months_since(periods[0])) > 0:
        remedies.append(f"What you gave is enough for «Months» {complete}.")
    if any(need.item == UNBILLED for need in lacking):
        remedies.append("To hold unbilled revenue level, use «Unbilled revenue stays where it is».")
    if any(need.for_month - 12 >= terms.first_period for need in lacking):
        remedies.append(
            "To repeat the figures of a year before, use «Missing months repeat last year»."
        )
    raise ReconError(
        f"{subject} lacks {first_few_phrases(named, MOST_LACKS)}. {' '.join(remedies)}",
        code="blocked",
    )


def _lines(
    scenario: str,
    months: Sequence[Determination],
    closed: Sequence[Determination],
    inputs: Inputs,
    typical_kwh: Decimal,
    only: str | None,
) -> Iterator[ProjectedLine]:
    in_force = in_force_from(min(months[0].effective.values()), [*closed, *months], inputs)
    for month in months:
        for category in (c for c in month.terms.categories if only in (None, c)):
            effective, sums = month.effective[category], lines_for(category, [month])
            billed_with = on_the_bill(category, month.terms) if month.terms.rider.has_factor else ()
            factors = [in_force[effective, c] for c in billed_with]
            billed = sum((factor.cents_per_kwh for factor in factors), Decimal())
            on_bill = charge_on_a_bill(
                total(map(_as_billed, factors)), typical_kwh, month.terms.rider
            )
            exprs = sums | {
                "cents_per_kwh": month.expr(category, CATEGORY, "cents_per_kwh"),
                "on_bill": on_bill,
            }
            yield ProjectedLine(
                scenario=scenario,
                period=month.period,
                effective=effective,
                category=category,
                **{
                    name: round_half_away(sums[name].exact) for name in DOLLAR_LINES if name in sums
                },
                cents_per_kwh=month.value(category, CATEGORY, "cents_per_kwh"),
                billed_cents_per_kwh=billed,
                on_bill=on_bill.dollars,
                charges=prices_in_words(in_force[effective, category].charges if factors else ()),
                formulas={name: expr.formula for name, expr in exprs.items()},
            )


def _as_billed(factor: InForce) -> Expr:
    """A factor that was filed in place of the computed one is a given number."""
    computed = total(map(Expr.of, factor.computed[CATEGORY]))
    given = Expr.of(factor.cents_per_kwh)
    return computed if computed.exact == given.exact else given


def _notes(months: Sequence[Determination]) -> Iterator[str]:
    def having(name: str, is_zero: bool = False) -> list[Month]:
        return [
            month.period
            for month in months
            if any(k.name == name and bool(f.value) != is_zero for k, f in month.figures.items())
        ]

    if imputed := having("imputed"):
        yield f"Factor revenue in {month_runs(imputed)} is the factor in force times usage billed."
    if zero := having(FORECAST, is_zero=True):
        yield f"A forecast of zero usage gives a factor of zero from {month_runs(zero)}."
