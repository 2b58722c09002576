"""One consistent reading of the ledger. Every document is a function of one of these.

It holds the document's own months, and of those before them only the figures brought forward.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from recon.core.derivation import Figure, Key
from recon.core.errors import Place, ReconError
from recon.core.inputs import Inputs
from recon.core.periods import FIRST_YEAR, LAST_YEAR, Month
from recon.core.rows import DeferralBalance, EntryTotal
from recon.ledger.chain import Head
from recon.ledger.confidentiality import Audience, tables_for
from recon.ledger.fact_periods import PRICES, bearing_on
from recon.ledger.reader import Reader
from recon.ledger.records import Close, PostedEntry, PostedFact
from recon.monthly.checks.open_months import Evidence, open_months
from recon.monthly.year_detail import (
    YearDetail,
    a_year_before,
    booked_later,
    compared_figures,
    is_listed,
    parts_of,
    supporting_figures,
)
from recon.riders.forms import Letterhead
from recon.riders.terms import Terms
from recon.trueup.brought_forward import brought_forward, taken_by
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import Determination, all_figures
from recon.trueup.statement import Statement, statement_of


@dataclass(frozen=True)
class Reach:
    """The months that a document is about."""

    last: Month
    first: Month | None = None
    """None starts at the book's first month."""
    billed_in: Month | None = None
    """Narrows the months to those that set this one's factors."""
    detailed: bool = False
    """Whether to read what only the annual report shows, such as last year's figures."""

    @classmethod
    def of_year(cls, terms: Terms, year: int) -> "Reach":
        months = terms.rider.months_of(min(max(year, FIRST_YEAR), LAST_YEAR))
        return cls(months[-1], months[0], detailed=True)

    @classmethod
    def of_sheet(cls, effective: Month) -> "Reach":
        return cls(effective - 1, effective - 1, effective)

    def with_history(self, whole: bool) -> "Reach":
        return replace(self, first=None) if whole else self


@dataclass(frozen=True)
class Snapshot:
    head: Head
    closes: tuple[Close, ...]
    months: tuple[Determination, ...]
    """Those of `closes`, then any open ones, computed provisionally."""
    totals: tuple[EntryTotal, ...]
    facts: tuple[PostedFact, ...]
    """The rows that bear on `months`, with those that a month used and a later row replaced."""
    entries: tuple[PostedEntry, ...]
    """Those that count in `months`, reversals included."""
    earlier: tuple[Determination, ...] = ()
    """Each month before `months`, with only the figures that are brought forward from it."""
    close_ends: Mapping[Month, Head] = field(default_factory=dict)
    """The last record of each of `closes`, and of the close before them. Its hash covers that
    close's figures, and so ties what one document brings forward to what another ended with."""
    public: bool = False
    """A public snapshot has monthly totals, and no `entries` or `places`."""
    current_letterhead: Letterhead | None = None
    """From book.toml. Without it, a document is headed as its last month was closed."""
    detail: YearDetail | None = None
    """With it, `earlier` has last year's figures, and `facts` the general ledger's balances."""

    @property
    def letterhead(self) -> Letterhead:
        company, rider = self.terms.company, self.terms.rider
        closed = Letterhead(company=company, sheet=rider.sheet, audit_report=rider.audit_report)
        return self.current_letterhead or closed

    @property
    def terms(self) -> Terms:
        return self.months[-1].terms

    @property
    def history(self) -> tuple[Determination, ...]:
        return (*self.earlier, *self.months)

    @property
    def open_periods(self) -> tuple[Month, ...]:
        return tuple(month.period for month in self.months[len(self.closes) :])

    @cached_property
    def inputs(self) -> Inputs:
        """As they stand at the head."""
        return self.inputs_at(self.head.record)

    def inputs_at(self, record: int) -> Inputs:
        """As they stood at that record, such as a month's close."""
        return Inputs(self.totals, tuple(row.fact for row in self.facts if row.stood_at(record)))

    @cached_property
    def places(self) -> Mapping[int, Place]:
        """By a fact's record, the file and line that it came from."""
        return {} if self.public else {row.fact.record: row.place for row in self.facts}

    @cached_property
    def figures(self) -> dict[Key, Figure]:
        given = {key: brought_forward(f) for key, f in all_figures(self.earlier).items()}
        read = (
            supporting_figures(self.detail, self.inputs.facts, self.months) if self.detail else ()
        )
        return given | all_figures(self.months) | {figure.key: figure for figure in read}

    def statement(self, year: int) -> Statement:
        return statement_of(year, self.months)

    def for_the_public(self) -> "Snapshot":
        closes = tuple(replace(close, findings=()) for close in self.closes)
        tables = tables_for(Audience.PUBLIC)
        facts = tuple(row for row in self.facts if row.fact.table in tables)
        detail = self.detail and replace(self.detail, booked_later=())
        return replace(self, closes=closes, facts=facts, entries=(), public=True, detail=detail)


def snapshot_of(ledger: Reader, reach: Reach, open_terms: Terms | None = None) -> Snapshot:
    """With `open_terms`, open months are included for as long as they can be computed."""
    closes = [c for c in ledger.closes(on_demand=True) if c.month.period <= reach.last]
    months = [close.month for close in closes]
    if open_terms:
        evidence = Evidence(open_terms, ledger.inputs(), months, (), {})
        last = reach.last
        if reach.detailed and not open_terms.rider.has_factor:  # Its months need no entry.
            last = min(last, evidence.inputs.last_month or open_terms.first_period)
        months = [*months, *open_months(evidence, last).computed]
    start, end = _own(months, reach)
    # Balances can be brought forward only from a closed month.
    start = min(start, len(closes))
    own = tuple(month.in_memory() for month in months[start:end])
    if not own:
        return Snapshot(ledger.head(), (), (), (), (), ())
    kept = tuple(replace(c, month=m) for c, m in zip(closes[start:end], own, strict=False))
    first, last = own[0].period, own[-1].period
    tables = [*tables_for(Audience.PUBLIC), *[DeferralBalance.table] * reach.detailed]
    whole = Snapshot(
        ledger.head(),
        kept,
        own,
        ledger.entry_totals(first, last),
        tuple(ledger.posted_facts(tables)),
        tuple(ledger.entries(booked=list(first.through(last)))),
        close_ends={
            c.month.period: ledger.end_of_close(c) for c in closes[max(start - 1, 0) : end]
        },
    )
    records = [close.record for close in kept] + [whole.head.record] * (len(own) - len(kept))
    compared = compared_figures(a_year_before(own, months[:start])) if reach.detailed else ()
    inputs = list(zip(own, map(whole.inputs_at, records), strict=True))
    taken = taken_by(inputs, months[:start], compared)
    facts, detail = _rested_on(whole, taken.records, reach), None
    if reach.detailed:
        later = booked_later(ledger, last, (row.fact for row in facts))
        detail = YearDetail(parts_of(whole.entries), later)
    return replace(whole, earlier=taken.earlier, facts=facts, detail=detail)


def _own(months: Sequence[Determination], reach: Reach) -> tuple[int, int]:
    """Where the document's months start and end. With none, all: a refusal then names them."""
    end = len(months)
    wanted = [n for n, month in enumerate(months) if reach.first and month.period >= reach.first]
    if effective := reach.billed_in:
        wanted = [n for n, month in enumerate(months) if effective in month.effective.values()]
        if not wanted:
            raise ReconError(
                f"No factor is determined for {effective.label}. Give the month in which a factor "
                "is billed; «Status» says what the next one lacks.",
                code="not_found",
            )
        # A rate period's factor rests on every month since the last one was set.
        wanted[0] = max(wanted[0] - months[wanted[0]].terms.rider.factor.period_months + 1, 0)
        end = 1 + max(n for n, m in enumerate(months) if min(m.effective.values()) <= effective)
    return (wanted[0] if wanted and reach.first else 0), end


def _rested_on(snapshot: Snapshot, read: frozenset[int], reach: Reach) -> tuple[PostedFact, ...]:
    months = snapshot.months
    last_billed = max(effective for month in months for effective in month.effective.values())
    facts, effective = snapshot.inputs.facts, reach.billed_in
    standing = list(bearing_on(facts, months[0].period, last_billed))
    # A factor's month lies ahead, but no later balance of the general ledger is any of its concern.
    standing = [
        fact
        for fact in standing
        if not (isinstance(fact, DeferralBalance) and fact.period > months[-1].period)
    ]
    if reach.first:  # Only a sheet prints the retail prices, and only its own month's.
        standing = [fact for fact in standing if fact.table not in PRICES]
        standing += bearing_on(facts, effective, effective) if effective else ()
    # A settlement adjustment is dated by its usage, which may be before these months.
    charges = charges_set_by(snapshot.history, snapshot.inputs)
    standing += [c.filed for c in charges if c.filed and c.effective >= months[0].period]
    standing += [fact for fact in facts if reach.detailed and is_listed(fact, months)]
    records = read | {fact.record for fact in standing}
    return tuple(row for row in snapshot.facts if row.fact.record in records)
