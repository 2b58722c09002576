"""Which of a workbook's differences from the book are new, and which follow from earlier ones.

Each month's differences are carried through the tariff's formula. What that predicts for a term is
carried forward. Whatever is left over is new, and is where the workbook went its own way.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from recon.core.derivation import DOLLARS, INPUTS, Key
from recon.core.money import ZERO, places_of, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, UNBILLED, YEAR_TO_DATE
from recon.onboarding.terms_compared import FACTOR, IN_FORCE, LABELS, figures_of, unit_of
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.rate_periods import FOR_THE_PERIOD, PERIOD_FORECAST, WAITING
from recon.trueup.sharing import SHARED, borne_of

CENTS_OF_ROUNDING = Decimal("0.02")
"""How far a carried difference can stray, since both sides round their interest and instalments."""

Theirs = Mapping[Month, Mapping[str, Decimal]]
"""By month, then by term."""


@dataclass(frozen=True)
class Compared:
    period: Month
    term: str
    theirs: Decimal
    ours: Decimal
    carried: Decimal
    new: Decimal
    expected: Fraction
    """The book's figure, had it shared all the earlier differences. A factor's is unrounded."""


def compared(
    months: Sequence[Determination], category: str, component: str, theirs: Theirs, step: Decimal
) -> list[Compared]:
    """`step` is what their dollars are rounded to: a cent, or a whole dollar."""
    run = _Run(category, component, step)
    own = (month for month in months if category in month.effective)
    return [line for month in own for line in run.through(month, theirs.get(month.period, {}))]


@dataclass
class _Run:
    """The differences that one month hands to the next. Each is theirs less ours."""

    category: str
    component: str
    step: Decimal
    last: Mapping[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    to_recover: dict[Month, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    factors: dict[Month, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    """These two are by the month in which they are billed."""
    instalments: dict[Month, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    setter: Determination | None = None
    """The month that set the factor of the rate period under way."""
    is_estimated: bool = False
    """Whether some dollars were worked back from a factor, and so are good only to its rounding."""

    def through(self, month: Determination, theirs: Mapping[str, Decimal]) -> Iterator[Compared]:
        ours = figures_of(month, self.category, self.component)
        lines, gaps = self._pass(month, ours, theirs, ZERO)
        # With no cost or revenue to compare, a misstated one shows first in the balance.
        if "closing_balance" in theirs and not {"cost", "revenue"} <= theirs.keys():
            unseen = next(line.new for line in lines if line.term == "closing_balance")
            again, with_it = self._pass(month, ours, theirs, unseen)
            if unseen and sum(bool(x.new) for x in again) < sum(bool(x.new) for x in lines):
                lines, gaps = again, with_it
        self._hand_on(month, ours, theirs, lines, gaps)
        yield from lines

    def _pass(
        self,
        month: Determination,
        ours: Mapping[str, Decimal],
        theirs: Mapping[str, Decimal],
        unseen: Decimal,
    ) -> tuple[list[Compared], dict[str, Decimal]]:
        """`unseen` is a difference in cost or revenue that none of their terms shows."""
        gaps: dict[str, Decimal] = defaultdict(Decimal, unseen=unseen)
        lines = []
        for term in LABELS:
            expected = Fraction(ours[term]) + self._carried(term, month, ours, gaps)
            is_factor = term in (FACTOR, IN_FORCE)
            places = month.terms.rider.factor.places if is_factor else 2
            if term in (BILLED, FORECAST):
                places = max(places_of(side.get(term, ZERO)) for side in (ours, theirs))
            carried = round_half_away(expected, places) - ours[term]
            gaps[term] = carried
            if term in theirs:
                gap = theirs[term] - ours[term]
                if abs(gap - carried) <= self._slack(term, month, bool(carried)):
                    gap = gap if carried else ZERO
                    carried = gap
                gaps[term] = gap
                line = (month.period, term, theirs[term], ours[term], carried, gap - carried)
                lines.append(Compared(*line, expected))
        return lines, gaps

    def _carried(
        self, term: str, month: Determination, ours: Mapping[str, Decimal], gaps: dict[str, Decimal]
    ) -> Fraction:
        category, period, last = self.category, month.period, self.last
        per_dollar = month.terms.rider.factor.per_dollar
        activity, is_monthly = self._deferral(month, gaps), month.terms.rider.factor.is_monthly
        match term:
            case "opening_balance":
                return Fraction(last["closing_balance"])
            case "revenue":
                return Fraction(gaps["billed_revenue"] + gaps[UNBILLED] - last[UNBILLED])
            case "factor_revenue" if month.figure(category, CATEGORY, "imputed"):
                factor = Fraction(ours[IN_FORCE] + gaps[IN_FORCE])
                usage = Fraction(ours[BILLED] + gaps[BILLED])
                change = factor * usage - Fraction(ours[IN_FORCE] * ours[BILLED])
                return change / per_dollar
            case "in_force" if not any(key.name.startswith("filed") for key in self._inputs(month)):
                return Fraction(self.factors[period])
            case "interest" if month.terms.rider.interest.on_balance:
                return self._base(month, gaps) * self._rate(month) / 1200
            case "remaining_balance":
                return Fraction(self.to_recover[period] - gaps["factor_revenue"] + gaps["interest"])
            case "to_recover":
                gaps["bracket"] = activity + gaps["unseen"] + gaps["remaining_balance"]
                gaps["bracket"] += gaps["ordered"]
                due = Fraction(gaps["bracket"]) / self._spread(month)
                due += Fraction(self.instalments[period])
                return due if is_monthly else self._share(month, due, gaps)
            case "cents_per_kwh" if not is_monthly:
                return self._period_factor(month, gaps)
            case "cents_per_kwh" if usage := Fraction(ours[FORECAST] + gaps[FORECAST]):
                exact = Fraction(ours["to_recover"] + gaps["to_recover"]) * per_dollar / usage
                return exact - self._before_rounding(month, ours)
            case "closing_balance":
                moved = activity + gaps["ordered"] + gaps["interest"] - gaps["factor_revenue"]
                return Fraction(gaps["opening_balance"] + moved)
        return Fraction()

    def _deferral(self, month: Determination, gaps: dict[str, Decimal]) -> Decimal:
        """Customers' part of the difference in cost less revenue."""
        change, rider = gaps["cost"] - gaps["revenue"], month.terms.rider
        if not rider.sharing:
            return change
        before = defaultdict(Decimal) if rider.starts_a_year(month.period) else self.last
        gaps[YEAR_TO_DATE] = before[YEAR_TO_DATE] + change
        gaps[SHARED] = borne_of(gaps[YEAR_TO_DATE], month, self.category)
        return gaps[SHARED] - before[SHARED]

    def _share(self, month: Determination, due: Fraction, gaps: dict[str, Decimal]) -> Fraction:
        """A difference waits for the next rate period, and is then spread as its forecast is."""
        effective = month.effective[self.category]
        gaps[WAITING] = self.last[WAITING] + round_half_away(due)
        gaps[FOR_THE_PERIOD] = self.last[FOR_THE_PERIOD]
        if month.terms.rider.factor.changes_in(effective):
            gaps[FOR_THE_PERIOD], gaps[WAITING], self.setter = gaps[WAITING], ZERO, month
        if not (
            self.setter and (whole := self.setter.value(self.category, CATEGORY, PERIOD_FORECAST))
        ):
            return Fraction()
        name = FORECAST if self.setter is month else f"{FORECAST} for {effective}"
        forecast = self.setter.value(self.category, INPUTS, name)
        return Fraction(gaps[FOR_THE_PERIOD]) * Fraction(forecast) / Fraction(whole)

    def _period_factor(self, month: Determination, gaps: Mapping[str, Decimal]) -> Fraction:
        if self.setter is not month:
            return Fraction(self.last[FACTOR])
        rider = month.terms.rider
        usage = month.value(self.category, CATEGORY, PERIOD_FORECAST) + gaps[FORECAST]
        scope = self.component or rider.supply.name
        dollars = month.value(self.category, scope, FOR_THE_PERIOD) + gaps[FOR_THE_PERIOD]
        exact = Fraction(dollars) * rider.factor.per_dollar / Fraction(usage) if usage else 0
        return exact - Fraction(month.value(self.category, scope, FACTOR))

    def _before_rounding(self, month: Determination, ours: Mapping[str, Decimal]) -> Fraction:
        """The book's factor, less what other components' rounding or a shared month adds to it."""
        factor = month.terms.rider.factor
        exact = Fraction(ours["to_recover"]) * factor.per_dollar / Fraction(ours[FORECAST] or 1)
        return Fraction(round_half_away(exact, factor.places) if ours[FORECAST] else 0)

    def _base(self, month: Determination, gaps: dict[str, Decimal]) -> Fraction:
        method = month.terms.settings.interest_base
        if method == "remaining_balance":
            return Fraction(self.last["remaining_balance"])
        activity = self._deferral(month, gaps) + gaps["unseen"] - gaps["factor_revenue"]
        return Fraction(gaps["opening_balance"]) + Fraction(activity) / 2 * (method == "average")

    def _rate(self, month: Determination) -> Fraction:
        return rate.unrounded if (rate := month.rate(self.category)) else Fraction()

    def _spread(self, month: Determination) -> int:
        return int(month.value(self.category, INPUTS, f"amortization {month.period}")) or 1

    def _inputs(self, month: Determination) -> list[Key]:
        return [
            key for key in month.figures if (key.category, key.scope) == (self.category, INPUTS)
        ]

    def _slack(self, term: str, month: Determination, is_carried: bool) -> Decimal:
        rider = month.terms.rider
        if term in (FACTOR, IN_FORCE):
            return Decimal(1).scaleb(-rider.factor.places) * self.is_estimated
        if unit_of(term, rider) != DOLLARS:
            return ZERO
        if is_carried:
            return max(CENTS_OF_ROUNDING, 2 * self.step, Decimal(2 * (not rider.dollar_places)))
        return self.step / 2 if self.step >= 1 else ZERO

    def _hand_on(
        self,
        month: Determination,
        ours: Mapping[str, Decimal],
        theirs: Mapping[str, Decimal],
        lines: Sequence[Compared],
        gaps: dict[str, Decimal],
    ) -> None:
        effective, spread = month.effective[self.category], self._spread(month)
        only_the_factor = theirs.keys().isdisjoint({"to_recover", "closing_balance"})
        is_monthly = month.terms.rider.factor.is_monthly
        if (
            only_the_factor
            and is_monthly
            and any(line.new for line in lines if line.term == FACTOR)
        ):
            dollars = (
                Fraction(theirs[FACTOR] * ours[FORECAST]) / month.terms.rider.factor.per_dollar
            )
            gaps["to_recover"] = round_half_away(dollars) - ours["to_recover"]
            self.is_estimated = True
        for later in range(1, spread):
            self.instalments[month.period + later] += round_half_away(
                Fraction(gaps["bracket"]) / spread
            )
        self.to_recover[effective] += gaps["to_recover"]
        self.factors[effective] += gaps[FACTOR]
        self.last = gaps
