"""The inputs of a projection: a copy of the book's, with forecasts laid over the open months.

Whatever is set aside, stood in for or assumed leaves a note. What is still missing stays missing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from recon.core.errors import ReconError
from recon.core.grouping import grouped
from recon.core.inputs import Inputs
from recon.core.money import ZERO, accounting
from recon.core.periods import Month
from recon.core.rows import (
    BILLED,
    CONTINGENCY_KINDS,
    FORECAST,
    HSS_COST,
    HSS_USAGE,
    RTP_USAGE,
    UNBILLED,
    UNBILLED_CHANGE,
    EntryTotal,
    Fact,
    InterestRate,
    Order,
    Usage,
)
from recon.core.wording import first_few_phrases, month_runs
from recon.riders.terms import Terms
from recon.trueup.preview import OtherForecast
from recon.trueup.readiness import needs, unbilled_at
from recon.trueup.timing import effective_month

LAST_YEAR, UNBILLED_UNCHANGED, FILES_FIRST = ASSUMPTIONS = (
    "last-year", "unbilled-unchanged", "files-first",
)  # fmt: skip
CHANGES = {
    "cost": ("cost", HSS_COST),
    "revenue": ("revenue",),
    "usage": ("cost", HSS_COST, "revenue", "factor_revenue", BILLED),
    "forecast": (FORECAST,),
}
"""What each change moves: kinds of entry, and measures of usage."""
BESIDE_COST = (*CONTINGENCY_KINDS, HSS_COST, "procurement_cost", "procurement_revenue")
"""Kinds that enter a factor, though no month must have them."""
MOST_LISTED = 4


class Total(NamedTuple):
    booked: Month
    period: Month
    category: str
    kind: str

    @property
    def forms(self) -> list["Total"]:
        """Unbilled revenue is one figure, whether it is given whole or as a change."""
        kinds = (UNBILLED, UNBILLED_CHANGE)
        return [self._replace(kind=kind) for kind in kinds] if self.kind in kinds else [self]


@dataclass(frozen=True)
class Forecast:
    """What some files give for the open months."""

    totals: Mapping[Total, Decimal]
    facts: tuple[Fact, ...]


@dataclass(frozen=True)
class Change:
    subject: str
    percent: Decimal
    category: str = ""

    def __str__(self) -> str:
        return f"{self.category} {self.subject} {self.percent:+f}%".strip()


@dataclass(frozen=True)
class Assumptions:
    chosen: frozenset[str] = frozenset()
    rate: Decimal | None = None
    """For the years that have no interest rate."""


class Outlook:
    """One scenario's inputs, as they are put together."""

    def __init__(
        self, terms: Terms, book: Inputs, periods: Sequence[Month], assumed: Assumptions
    ) -> None:
        self.terms, self.periods, self.assumed = terms, periods, assumed
        self.totals = {Total(t.booked, t.period, t.category, t.kind): t.amount for t in book.totals}
        self.facts = grouped(book.added_up, lambda fact: fact.key)
        self._actual: set[object] = {*self.totals, *self.facts}
        self._actual -= {f.key for f in book.rows(Usage) if f.measure == FORECAST}
        """What happened. A forecast does not displace it, and no change moves it."""
        # The engine tells orders apart by their records.
        self._records = count(1 + max((fact.record for fact in book.facts), default=0))
        self._noted: dict[str, set[Month]] = defaultdict(set)
        self._set_aside: list[str] = []
        self._idle: list[Change] = []

    def inputs(self) -> Inputs:
        totals = tuple(EntryTotal(*key, amount) for key, amount in self.totals.items())
        return Inputs(totals, tuple(fact for facts in self.facts.values() for fact in facts))

    def lay_over(self, forecast: Forecast) -> None:
        files_first = FILES_FIRST in self.assumed.chosen
        for key, amount in forecast.totals.items():
            held = [form for form in key.forms if form in self._actual]
            if held and not files_first:
                if key.booked in self.periods and self.totals.get(key) != amount:
                    what = f"{key.category} {key.kind} for {key.period}"
                    self._keep(what, self.totals[held[0]], amount)
                continue
            if held:
                self._note("As you chose, the files displace the book's entries of {}.", key.booked)
            for form in key.forms:
                self.totals.pop(form, None)
                self._actual.discard(form)
            self.totals[key] = amount
        for identity, rows in grouped(forecast.facts, lambda fact: fact.key).items():
            old, new = self.facts.get(identity, []), rows[0]
            if old == rows:
                continue
            if identity in self._actual and not (files_first and isinstance(new, Usage)):
                if isinstance(new, Usage) and isinstance(old[0], Usage):
                    what = f"{new.category} usage for {new.period}"
                    self._keep(what, old[0].quantity, new.quantity)
                else:
                    self._set_aside.append(f"{new.table} {' '.join(map(str, identity[1:]))}")
                continue
            if old and isinstance(new, Usage):
                self._note("The files give usage for {} in place of an earlier figure.", new.period)
            self._actual.discard(identity)
            self.facts[identity] = [replace(row, record=next(self._records)) for row in rows]

    def fill(self) -> None:
        """Month by month, since a second year's last year is the first."""
        terms = self.terms
        for period in self.periods:
            for need in needs(period, terms, self.inputs()):
                if need.present:
                    continue
                if need.item in (BILLED, FORECAST):
                    self._fill_usage(need.for_month, need.category, need.item)
                elif need.item != UNBILLED and LAST_YEAR in self.assumed.chosen:
                    self._repeat(period, need.category, need.item)
            for category in () if terms.rider.has_factor else terms.categories:
                self._fill_plain(period, category)
            inputs = self.inputs()
            for need in needs(period, terms, inputs):
                if need.item == UNBILLED and not need.present:
                    self._fill_unbilled(period, need.category, inputs)
            if self.assumed.rate is not None and not inputs.rate_in(period):
                self._assume_rate(period, self.assumed.rate, inputs)

    def _assume_rate(self, period: Month, rate: Decimal, inputs: Inputs) -> None:
        """For the month alone in a book of monthly rates, so that it fills no earlier gap."""
        month = period if inputs.rate_wanted_for(period) == str(period) else None
        self._add(InterestRate(year=period.year, period=month, annual_percent=rate))
        when = "{}" if month else period.year
        self._note(f"As you chose, interest is {rate:f}% a year in {when}.", period)

    def _fill_plain(self, period: Month, category: str) -> None:
        """A plain account needs no entry in a month, so one that has none is only pointed out."""

        def is_empty() -> bool:
            return all((key.booked, key.category) != (period, category) for key in self.totals)

        if is_empty() and LAST_YEAR in self.assumed.chosen:
            for kind in ("cost", "revenue", "factor_revenue"):
                self._repeat(period, category, kind)
        if is_empty():
            name = category.replace("{", "{{").replace("}", "}}")
            self._note(
                f"{name} has no entry for {{}}, so nothing is deferred or recovered.", period
            )

    def change(self, change: Change) -> None:
        moved, scale = CHANGES[change.subject], OtherForecast(change.percent, True).instead_of
        inputs, before = self.inputs(), (dict(self.totals), dict(self.facts))
        zones = self.terms.zones_of(change.category)
        categories = (change.category, *zones) if change.category else self.terms.categories
        for key, amount in self.totals.items():
            is_open = key.booked in self.periods and key not in self._actual
            if is_open and key.kind in moved and key.category in categories:
                self.totals[key] = scale(amount)
        for row in inputs.rows(Usage):
            if row.measure in moved and row.category in categories and row.key not in self._actual:
                months = self.periods
                if row.measure == FORECAST:
                    factor = self.terms.rider.factor
                    billed = (effective_month(p, row.category, self.terms, inputs) for p in months)
                    months = [
                        m for e in billed if factor.changes_in(e) for m in factor.period_of(e)
                    ]
                if row.period in months:
                    self.facts[row.key] = [replace(row, quantity=scale(row.quantity))]
        self._idle += [change] * (before == (self.totals, self.facts))

    def notes(self) -> Iterator[str]:
        held = [key for key in self.totals if key in self._actual and key.booked in self.periods]
        if held:
            kinds = ", ".join(dict.fromkeys(key.kind for key in held))
            yield (
                f"The book's own entries for {month_runs(key.booked for key in held)} are used as "
                f"they stand ({kinds}), and no change moves them."
            )
        if self._set_aside:
            yield (
                "Where the book and a file differ, the book is used: "
                f"{first_few_phrases(self._set_aside, MOST_LISTED)}. If a month is only partly "
                f'entered, assume "{FILES_FIRST}".'
            )
        yield from (text.format(month_runs(months)) for text, months in self._noted.items())
        yield from (f'The change "{change}" found no forecast to move.' for change in self._idle)
        last = self.periods[0] - 1
        stopped = {key.kind for key, amount in self.totals.items() if key.booked == last and amount}
        stopped -= {key.kind for key in self.totals if key.booked in self.periods}
        if kinds := ", ".join(kind for kind in BESIDE_COST if kind in stopped and self._uses(kind)):
            yield f"{last} had {kinds}. The forecast has none, so none is projected."

    def _uses(self, kind: str) -> bool:
        return self.terms.rider.procurement is not None or not kind.startswith("procurement")

    def _fill_usage(self, month: Month, category: str, measure: str) -> None:
        if measure == BILLED and (row := self._usage(month, category, FORECAST)):
            self._note("Usage billed in {} is taken to be the usage forecast for it.", month)
        elif measure == FORECAST and (row := self._usage(month, category, BILLED)):
            self._note("The factors for {} are set on the usage given as billed in it.", month)
        elif LAST_YEAR in self.assumed.chosen:
            earlier = (self._usage(month - back, category, BILLED) for back in (12, 24, 36))
            if row := next(filter(None, earlier), None):
                self._note("As you chose, missing usage for {} is that of a year before.", month)
        if row:
            self._add(replace(row, period=month, measure=measure))

    def _repeat(self, period: Month, category: str, kind: str) -> None:
        then = period - 12
        if Total(then, then, category, kind) not in self.totals:
            return
        self._note("As you chose, missing dollars for {} are those of a year before.", period)
        for each in (kind, *BESIDE_COST) if kind == "cost" else (kind,):
            if (amount := self.totals.get(Total(then, then, category, each))) is not None:
                self.totals.setdefault(Total(period, period, category, each), amount)
        for measure in (HSS_USAGE, RTP_USAGE):
            if (row := self._usage(then, category, measure)) and not self._usage(
                period, category, measure
            ):
                self._add(replace(row, period=period))
        if kind == "revenue":
            self._fill_unbilled(period, category, self.inputs())

    def _fill_unbilled(self, period: Month, category: str, inputs: Inputs) -> None:
        key, then = Total(period, period, category, UNBILLED_CHANGE), period - 12
        if any(form in self.totals for form in key.forms):
            return
        if UNBILLED_UNCHANGED in self.assumed.chosen:
            self.totals[key] = ZERO
            self._note("As you chose, unbilled revenue does not change in {}.", period)
        elif LAST_YEAR in self.assumed.chosen and then >= self.terms.first_period:
            # Last year's level would bring back a year's growth in one month.
            end, start = (unbilled_at(m, category, self.terms, inputs) for m in (then, then - 1))
            self.totals[key] = end - start
            self._note("As you chose, unbilled revenue moves in {} as a year before.", period)

    def _usage(self, month: Month, category: str, measure: str) -> Usage | None:
        rows = self.facts.get((Usage.table, month, category, measure), [])
        return next((row for row in rows if isinstance(row, Usage)), None)

    def _add(self, fact: Fact) -> None:
        self.facts[fact.key] = [replace(fact, record=next(self._records))]

    def _note(self, text: str, month: Month) -> None:
        self._noted[text].add(month)

    def _keep(self, what: str, held: Decimal, given: Decimal) -> None:
        self._set_aside.append(f"{what} is {accounting(held)}, not {accounting(given)}")


def require_orders_ahead(
    facts: Iterable[Fact], book: Inputs, set_through: Mapping[str, Month]
) -> None:
    """The engine books an order in its first month. It would drop one that starts in a close."""
    known = {order.key for order in book.rows(Order)}
    for order in (fact for fact in facts if isinstance(fact, Order) and fact.key not in known):
        if (last := set_through.get(order.category)) and order.first_effective <= last:
            raise ReconError(
                f"The order in {order.docket} starts in {order.first_effective}, whose factor is "
                f"already set. Give it a first_effective of {last + 1} or later.",
                code="already_closed",
            )
