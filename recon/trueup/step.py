"""What each tariff term needs at hand: one category's month, its inputs and the months before."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count

from recon.core.derivation import DOLLARS, INPUTS, NOTHING, Expr, Key, Source, Worksheet, total
from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.rows import FORECAST, Fact, Opening, Usage
from recon.riders.definition import Component, Rider, TermName
from recon.riders.terms import Terms
from recon.trueup.determination import ENTRIES, Determination

Among = Callable[[Month], bool]
"""Which periods' entries to take."""


def any_period(_: Month) -> bool:
    return True


@dataclass(frozen=True)
class Obstacle:
    """Why a month cannot be computed: `what` is "rate", "usage", "input" or "damages"."""

    period: Month
    category: str
    what: str
    detail: str
    records: tuple[int, ...] = ()


@dataclass
class Step:
    period: Month
    effective: Month
    category: str
    terms: Terms
    inputs: Inputs
    earlier: Sequence[Determination]
    """The months already determined for this category, oldest first."""
    sheet: Worksheet
    obstacles: list[Obstacle] = field(default_factory=list)

    @property
    def rider(self) -> Rider:
        return self.terms.rider

    @property
    def zones(self) -> list["Step"]:
        """The same month for each rate zone that divides this category."""
        return [replace(self, category=zone) for zone in self.terms.zones_of(self.category)]

    def key(self, scope: str, name: str) -> Key:
        return Key(str(self.period), self.category, scope, name)

    def dollars(self, scope: str, name: str, label: str, expr: Expr, citation: str = "") -> Expr:
        return self.sheet.derive(self.key(scope, name), label, expr, citation)

    def factor(self, scope: str, name: str, label: str, expr: Expr, citation: str) -> Expr:
        factor = self.rider.factor
        key = self.key(scope, name)
        return self.sheet.derive(key, label, expr, citation, factor.unit, factor.places)

    def quantity(self, scope: str, name: str, label: str, expr: Expr) -> Expr:
        """A sum of usage, with as many decimals as it takes."""
        places = next(n for n in count() if (expr.exact * 10**n).denominator == 1)
        key, unit = self.key(scope, name), self.rider.factor.quantity
        return self.sheet.derive(key, label, expr, unit=unit, places=places)

    def term(self, component: Component, name: TermName, expr: Expr) -> Expr:
        """A term of the tariff's formula, under the tariff's own name for it."""
        return self.dollars(component.name, name, component.label(name), expr, component.citation)

    def now(self, scope: str, name: str) -> Expr:
        """A figure worked out earlier in this month."""
        return Expr.of(self.sheet.figures[self.key(scope, name)])

    def then(self, month: Determination, scope: str, name: str) -> Expr:
        """An earlier month's figure, or nothing if it did not arise."""
        figure = month.figure(self.category, scope, name)
        return NOTHING if figure is None else Expr.of(figure)

    def last_month(self, scope: str, name: str) -> Expr:
        return self.then(self.earlier[-1], scope, name) if self.earlier else NOTHING

    def carried(self, scope: str, name: str, opening_item: str) -> Expr:
        """Last month's figure or, in the book's first month, its opening balance."""
        if self.earlier:
            return self.last_month(scope, name)
        return total(self.opening(row) for row in self.opening_rows(opening_item))

    def effective_of(self, month: Determination) -> Month:
        return month.effective[self.category]

    def has_entries(self, kind: str) -> bool:
        return bool(self.inputs.booked(self.period, self.category, kind))

    def periods_of(self, kind: str) -> list[Month]:
        """The periods that this month's entries of one kind are for."""
        return list(self.inputs.booked(self.period, self.category, kind))

    def entries_for(self, kind: str, period: Month) -> Expr:
        """The entries of one kind, for one period, that count in this month."""
        found = self.inputs.booked(self.period, self.category, kind).get(period)
        name = kind if period == self.period else f"{kind} for {period}"
        label = f"Entries of kind {kind}"
        if period != self.period:
            label += f" for {period}, booked in {self.period}"
        source = Source("entries", kind=kind, period=str(period))
        amount = found.amount if found else ZERO
        return self.sheet.read(self.key(ENTRIES, name), label, amount, DOLLARS, source)

    def entries(self, kind: str, among: Among = any_period) -> Expr:
        """All the entries of one kind that count in this month, adjustments included."""
        periods = dict.fromkeys([self.period, *self.periods_of(kind)])
        return total(self.entries_for(kind, period) for period in periods if among(period))

    def read(self, row: Fact, column: str, name: str, label: str, unit: str = DOLLARS) -> Expr:
        value = Decimal(getattr(row, column))
        source = Source(row.table, row.record, column)
        return self.sheet.read(self.key(INPUTS, name), label, value, unit, source)

    def usage(self, period: Month, measure: str, label: str) -> Expr:
        """Forecast or billed usage. That of a category with zones is the sum of theirs."""
        if not (zones := self.zones):
            is_checked = period == (self.effective if measure == FORECAST else self.period)
            return self._usage(period, measure, label, "usage" if is_checked else "input")
        name = self._usage_name(period, measure)
        if self.key(INPUTS, name) in self.sheet.figures:
            return self.now(INPUTS, name)
        summed = total(zone.usage(period, measure, label) for zone in zones)
        return self.quantity(INPUTS, name, f"{label}, {period}", summed)

    def further_usage(self, period: Month, measure: str, label: str) -> Expr:
        """Usage that only some months need, so that no check asks for it beforehand."""
        return self._usage(period, measure, label, "input")

    def _usage(self, period: Month, measure: str, label: str, obstacle: str) -> Expr:
        row = self.inputs.find(Usage, period, self.category, measure)
        if row is None:
            return self.cannot(obstacle, f"{measure} for {period} in the table {Usage.table}")
        name, unit = self._usage_name(period, measure), self.rider.factor.quantity
        if not (classes := self.inputs.classes(row)):
            return self.read(row, "quantity", name, f"{label}, {period}", unit)
        if self.key(INPUTS, name) in self.sheet.figures:
            return self.now(INPUTS, name)
        parts = (
            self.read(each, "quantity", f"{name}{of}", f"{label}{of}, {period}", unit)
            for each in classes
            for of in [f" of {each.service_class}"]
        )
        return self.quantity(INPUTS, name, f"{label}, {period}", total(parts))

    def _usage_name(self, period: Month, measure: str) -> str:
        is_own = period in (self.period, self.effective)
        if self.terms.entries_keep_their_period and measure != FORECAST:
            is_own = period == self.period  # An entry can be booked early, in any month.
        return measure if is_own else f"{measure} for {period}"

    def rate(self, month: Month) -> Expr:
        """The yearly interest rate in a month, in percent. None is assumed or carried forward."""
        row = self.inputs.rate_in(month)
        if row is None:
            return self.cannot("rate", self.inputs.rate_wanted_for(month))
        when = row.when
        return self.read(row, "annual_percent", f"rate {when}", f"Interest rate, {when}", "%")

    def rounded(self, dollars: Expr) -> Expr:
        return dollars.rounded(self.rider.dollar_places)

    def equal_part(self, owed: Expr, parts: Expr | int) -> Expr:
        """The last part keeps any cents that whole dollars would leave behind."""
        is_last = Expr.of(parts).exact == 1
        return (owed / parts).rounded() if is_last else self.rounded(owed / parts)

    def opening_rows(self, item: str) -> list[Opening]:
        rows = self.inputs.rows(Opening)
        return [row for row in rows if (row.category, row.item) == (self.category, item)]

    def opening(self, row: Opening) -> Expr:
        label = f"Opening {row.item}" + (f" for {row.effective}" if row.effective else "")
        return self.read(row, "amount", f"opening {row.record}", label)

    def cannot(self, what: str, detail: str, *records: int) -> Expr:
        """Note an obstacle and go on, to find the others. The figures are then discarded."""
        obstacle = Obstacle(self.period, self.category, what, detail, records)
        if obstacle not in self.obstacles:
            self.obstacles.append(obstacle)
        return NOTHING
