"""One figure of the book with what stands directly behind it, read without the rest."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from recon.core.derivation import Figure, Formula, Key, evaluate, operands_of
from recon.core.errors import Place
from recon.core.money import places_of, round_half_away
from recon.core.periods import Month
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.monthly.checks.open_months import Evidence, open_months
from recon.monthly.snapshot import Reach, snapshot_of
from recon.riders.terms import Terms
from recon.trueup.determination import ENTRIES, SUPPORTING, Determination
from recon.trueup.statement import TOTAL, statement_of

Figures = Mapping[Key, Figure]
MONTH_OR_YEAR = re.compile(r"[12][0-9]{3}(-[0-9]{2})?")


@dataclass(frozen=True)
class Trace:
    figures: Figures
    """The figure and its operands or, for a formula, the figures in it."""
    provisional: frozenset[str]
    """The periods, as keys name them, that rest on an open month."""
    entries: tuple[PostedEntry, ...] = ()
    places: Mapping[int, Place] = field(default_factory=dict)
    """By a fact's record, the file and line that it came from."""
    files: Mapping[int, int] = field(default_factory=dict)
    """By a fact's record, that of its file."""


def is_traceable(formula: Formula) -> bool:
    """A variance's figures, for example, belong to no one month or year of a book."""
    return all(MONTH_OR_YEAR.fullmatch(key.period) for key in operands_of(formula))


def comes_to(formula: Formula, value: Decimal, figures: Figures) -> bool:
    """A report adds up figures either as they are carried or as they are shown."""
    keys = set(operands_of(formula))
    if not all(key in figures for key in keys):
        return False
    if isinstance(formula, Key):
        return figures[formula].value == value
    shown = {key: replace(figures[key], exact=None) for key in keys}
    try:
        results = (evaluate(formula, each) for each in (figures, shown))
        return any(round_half_away(result, places_of(value)) == value for result in results)
    except ZeroDivisionError:
        return False


class Tracer:
    """Usable for as long as the reader's transaction is open."""

    def __init__(self, ledger: Reader, open_terms: Callable[[], Terms]) -> None:
        self._ledger, self._open_terms = ledger, open_terms
        self._closed = ledger.months(on_demand=True)
        self._rider = (self._closed[-1].terms if self._closed else open_terms()).rider
        self._supporting: dict[int, Figures] = {}

    def trace(self, formula: Formula, value: Decimal) -> Trace | None:
        """None unless the book, as it stands, gives that value."""
        if not is_traceable(formula):
            return None
        keys = set(operands_of(formula))
        for yearly, open_years in self._statements({key for key in keys if key.period.isdigit()}):
            figures = self._found(keys, yearly)
            if not comes_to(formula, value, figures):
                continue
            own = figures[formula] if isinstance(formula, Key) else None
            figures |= self._found(set(operands_of(own.formula if own else None)), yearly)
            closed = {str(month.period) for month in self._closed}
            months = {key.period for key in figures if not key.period.isdigit()}
            trace = Trace(figures, frozenset(months - closed) | open_years)
            return self._with_source(trace, own) if own else trace
        return None

    def _statements(self, keys: set[Key]) -> Iterator[tuple[Figures, set[str]]]:
        """A year's figures, each way that a page shows them: closed or not, whole or narrowed."""
        years = sorted({int(key.period) for key in keys})
        if not years:
            yield {}, set()
            return
        for with_open in (False, True):
            extra = self._open if with_open else ()
            months, found = [*self._closed, *extra], []
            for year in years:
                if own := [m for m in months if self._rider.year_of(m.period) == year]:
                    found.append((year, own))
            has_total = found and any(key.category == TOTAL for key in keys)
            for only in (None, *(found[0][1][-1].terms.categories if has_total else ())):
                figures: dict[Key, Figure] = {}
                for year, own in found:
                    if only is None or only in own[-1].terms.categories:
                        figures |= statement_of(year, own, only).figures
                yield figures, {str(self._rider.year_of(month.period)) for month in extra}

    def _found(self, keys: set[Key], yearly: Figures) -> dict[Key, Figure]:
        held = ((key, yearly if key.period.isdigit() else self._of_month(key)) for key in keys)
        return {key: figures[key] for key, figures in held if key in figures}

    def _of_month(self, key: Key) -> Figures:
        period = Month.parse(key.period)
        if key.scope == SUPPORTING:
            return self._supporting_in(self._rider.year_of(period))
        is_closed = self._closed and period <= self._closed[-1].period
        months = self._closed if is_closed else self._open
        return next((month.figures for month in months if month.period == period), {})

    def _supporting_in(self, year: int) -> Figures:
        if year not in self._supporting:
            terms = self._closed[-1].terms if self._closed else self._open_terms()
            reach = Reach.of_year(terms, year)
            is_closed = self._closed and reach.last <= self._closed[-1].period
            snapshot = snapshot_of(self._ledger, reach, None if is_closed else self._open_terms())
            self._supporting[year] = snapshot.figures
        return self._supporting[year]

    @cached_property
    def _open(self) -> tuple[Determination, ...]:
        terms, inputs = self._open_terms(), self._ledger.inputs()
        evidence = Evidence(terms, inputs, self._closed, (), {})
        return open_months(evidence, inputs.last_month or terms.first_period).computed

    def _with_source(self, trace: Trace, figure: Figure) -> Trace:
        key, source = figure.key, figure.source
        if source is None:
            return trace
        if source.table == ENTRIES:
            booked = [Month.parse(key.period)]
            entries = self._ledger.entries(booked=booked, category=key.category, kind=source.kind)
            return replace(trace, entries=tuple(entries))
        # A closed month may have read a row that has since been replaced or undone.
        rows = self._ledger.with_undone().posted_facts([source.table])
        own = {row.fact.record: row for row in rows if row.fact.record == source.record}
        return replace(
            trace,
            places={record: row.place for record, row in own.items()},
            files={record: row.source_file for record, row in own.items()},
        )
