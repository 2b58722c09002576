"""Undoing one import, in one event."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import BillingMonth
from recon.ledger.fact_types import FACT_TYPES
from recon.ledger.formats import require_format_2
from recon.ledger.reader import Reader
from recon.ledger.undone import UNDO
from recon.ledger.writer import Writer
from recon.monthly.importing.entries import standing
from recon.monthly.importing.imports import IMPORT, Import, Imports, imports_in, is_mapping
from recon.monthly.importing.plan import Cutoff
from recon.monthly.importing.remembered import BY_AUDITOR
from recon.monthly.sources.rereading import Posted, record_of
from recon.monthly.undoing.closed_months import months_changed, months_using, refusal
from recon.monthly.undoing.entries import EntryReplay
from recon.monthly.undoing.facts import FactReplay
from recon.monthly.undoing.steps import Timeline
from recon.riders.terms import Terms

ENTRIES = "entries"


@dataclass(frozen=True)
class TableUndone:
    table: str
    removed: int
    """Rows of the file that were counting."""
    restored: int
    """Rows that it had replaced or superseded, which stand again."""
    from_later_files: int
    """Rows that a later file had skipped as known, and that now count from there."""


@dataclass(frozen=True)
class Change:
    booked: Month
    category: str
    kind: str
    amount: Decimal


@dataclass(frozen=True)
class Undoing(Result):
    columns = ("number", "file", *field_names(TableUndone))

    number: int
    file: str
    reason: str
    tables: tuple[TableUndone, ...]
    changes: tuple[Change, ...]
    """By how much the open months' entries have moved."""
    notes: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        return [{"number": self.number, "file": self.file} | field_values(t) for t in self.tables]


def undo_import(ledger: Writer, terms: Terms, number: int | str, reason: str) -> Undoing:
    imports = imports_in(ledger)
    one = _numbered(ledger, imports, str(number).strip())
    require_format_2(ledger.connection, "an undone import")
    calendar = Inputs(facts=tuple(row for row, _ in ledger.fact_versions(BillingMonth.table)))
    cutoff, source = Cutoff(terms, ledger.months(on_demand=True), calendar), one.source.record
    ever = list(ledger.with_undone().entries())
    entries = EntryReplay(ledger, source, ever, cutoff.first_open)
    facts = FactReplay(ledger, source)

    def refuse_if_closed(changed: set[Month]) -> None:
        gone = [*entries.own, *entries.dropped]
        rows = [row.fact for row in (*facts.own, *facts.dropped)]
        if months := changed | months_using(ledger, gone, rows):
            raise refusal(one, months, gone, rows, cutoff)

    refuse_if_closed(set())
    added = []
    if entries.own or facts.own:
        timeline = Timeline(ledger, terms, imports)
        posted: list[Posted] = [*ever, *ledger.with_undone().posted_facts(FACT_TYPES)]
        steps = timeline.steps_after(one.source, [r for r in posted if record_of(r) > source])
        entries.rewind(timeline, steps)
        facts.rewind(timeline, steps)
        for step in steps:
            if step.is_filing:
                facts.refile(step)
                continue
            first, read = ledger.head().record + 1, step.read()
            entries.replay(step, *read)
            facts.replay(step, *read)
            if first <= (last := ledger.head().record):
                added.append((step.event.record, first, last))
    dropped: list[Posted] = [*entries.dropped, *facts.dropped]
    detail = {
        "number": one.number,
        "reason": reason,
        "source_files": [source, *_mappings_of_it_alone(ledger, imports, one)],
        "records": sorted(map(record_of, dropped)),
        "replaces": sorted(facts.replaces.items()),
        "added": added,
    }
    ledger.finish(UNDO, detail)
    # An error here still abandons the transaction.
    refuse_if_closed(months_changed(ledger, source) if facts.own else set())
    return Undoing(
        one.number, one.source.name, reason, tuple(_tables(entries, facts)),
        tuple(_changes(entries)), (*_later_files(entries, facts), *entries.cautions()),
    )  # fmt: skip


def tables_of_import(ledger: Reader, number: int | str) -> tuple[set[str], bool]:
    """The tables that undoing it would touch, and whether an auditor who signed in made it."""
    source = _numbered(ledger, imports_in(ledger), str(number).strip()).source.record
    ever = ledger.with_undone()
    tables = ever.tables_by_file().get(source, set())
    tables |= {ENTRIES} if ever.periods_of((), [source]) else set()
    return tables, BY_AUDITOR in next(e for e in ledger.events(IMPORT) if e.record > source).detail


def _numbered(ledger: Reader, imports: Imports, given: str) -> Import:
    one = next((each for each in imports if str(each.number) == given), None)
    if one is None:
        raise ReconError(
            f"The book has no import number {given}. Give a number that «Imports» shows.",
            code="not_found",
        )
    if event := ledger.undone.source_files.get(one.source.record):
        raise ReconError(
            f"Import {one.number}, {one.source.name}, was already undone on {event.done_at[:10]} "
            f"by {event.done_by}. To have it count again, import the file again.",
            code="already_exists",
        )
    return one


def _mappings_of_it_alone(ledger: Reader, imports: Imports, one: Import) -> Iterator[int]:
    """A mapping that was stored with the file goes with it, unless another file may need it."""
    events = ledger.events(IMPORT)
    others = {each.source.name for each in imports.standing if each is not one}
    for file in ledger.source_files():
        if is_mapping(file) and not file.undone:
            since = (e.detail["files"] for e in events if e.record > file.record)
            used_with = {name for names in since if file.name in names for name in names}
            if one.source.name in used_with and others.isdisjoint(used_with):
                yield file.record


def _tables(entries: EntryReplay, facts: FactReplay) -> Iterator[TableUndone]:
    if entries.own:
        cancelled = {entry.reverses for entry in entries.dropped}
        stands = {entry.record for entry in standing(entries.book.values())}
        yield TableUndone(
            ENTRIES,
            sum(entry.record not in cancelled for entry in standing(entries.own)),
            len(entries.restored()),
            sum(entry.record in stands for entry in entries.added),
        )
    restored = facts.restored()
    for table in dict.fromkeys(row.fact.table for row in facts.own):
        yield TableUndone(
            table,
            sum(row.fact.table == table and row.replaced_by is None for row in facts.own),
            sum(fact.table == table for fact in restored),
            sum(fact.table == table and fact.record in facts.standing for _, fact in facts.added),
        )


def _changes(entries: EntryReplay) -> Iterator[Change]:
    sums: dict[tuple[Month, str, str], Decimal] = defaultdict(lambda: ZERO)
    for sign, some in ((-1, entries.own), (-1, entries.dropped), (1, entries.added)):
        for entry in some:
            sums[entry.booked, entry.category, entry.kind] += sign * entry.amount
    return (Change(*key, amount) for key, amount in sorted(sums.items()) if amount)


def _later_files(entries: EntryReplay, facts: FactReplay) -> Iterator[str]:
    names = [entry.file for entry in entries.added if not entry.reverses]
    for name in dict.fromkeys([*names, *(name for name, _ in facts.added)]):
        yield f"{name} also holds some of its lines, which now count from there."
