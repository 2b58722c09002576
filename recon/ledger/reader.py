"""Reading the ledger, as it is now or as it stood at an earlier record."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cached_property, lru_cache, partial
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, and_, func, or_, select, true

from recon.core.derivation import Figure, Key
from recon.core.errors import LedgerError, Place, ReconError
from recon.core.inputs import Inputs
from recon.core.money import from_cents
from recon.core.periods import Month
from recon.core.rows import EntryTotal, Fact
from recon.ledger.chain import Fault, Head, chain_faults
from recon.ledger.encoding import decode_fact, decode_figure
from recon.ledger.formats import readable_columns
from recon.ledger.records import Close, Event, PostedEntry, PostedFact, Reopening, SourceFile
from recon.ledger.tables import CLOSE, ENTRY, EVENT, FACT, FIGURE, SOURCE_FILE, TABLES
from recon.ledger.triggers import missing_guards
from recon.ledger.undone import UNDO, Undone
from recon.riders.terms import Terms
from recon.trueup.determination import Determination

FILE, REOPEN = "file", "reopen"
MOST_BOUND = 5000
"""How many values one query is given."""

stored_month = lru_cache(maxsize=4096)(Month.parse)
_stored_terms = lru_cache(maxsize=16)(Terms.model_validate_json)
ATTACHED = "attached/"
"""Before the name of a stored file that is no source. No file's own name has a slash."""
AUTHENTICATED = "authenticated"
"""In the detail of an event whose user had signed in, where the hash covers it."""


class UnreadableRecordError(LedgerError):
    """A stored value is not of the form that was written."""

    code = "damaged"


class FiguresOnDemand(Mapping[Key, Figure]):
    """A close's figures, read from the ledger when the first of them is asked for."""

    def __init__(self, read: Callable[[], dict[Key, Figure]]) -> None:
        self._read = read

    @cached_property
    def _figures(self) -> dict[Key, Figure]:
        return self._read()

    def __getitem__(self, key: Key) -> Figure:
        return self._figures[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)


class Reader:
    def __init__(
        self, connection: Connection, through: int | None = None, *, with_undone: bool = False
    ) -> None:
        self.connection = connection
        self._through, self._with_undone = through, with_undone

    def as_of(self, record: int) -> "Reader":
        return Reader(self.connection, record)

    def with_undone(self) -> "Reader":
        """One that also shows the entries and facts that an undo has set aside."""
        return Reader(self.connection, self._through, with_undone=True)

    @cached_property
    def undone(self) -> Undone:
        with decoding("event"):
            return Undone.by(self.events(UNDO))

    def head(self) -> Head:
        links = (
            self.connection.execute(
                select(table.c.record, table.c.hash)
                .where(self._reached(table))
                .order_by(table.c.record.desc())
                .limit(1)
            ).first()
            for table in TABLES.values()
        )
        return Head(*max((tuple(link) for link in links if link), default=()))

    def record_with_hash(self, digest: str) -> int | None:
        """Heads are events, so those are searched first."""
        for table in sorted(TABLES.values(), key=lambda table: table is not EVENT):
            query = select(table.c.record).where(self._reached(table), table.c.hash == digest)
            if (record := self.connection.scalar(query)) is not None:
                return int(record)
        return None

    def chain_faults(self) -> list[Fault]:
        return list(chain_faults(self.connection))

    def missing_guards(self) -> list[str]:
        return missing_guards(self.connection, TABLES)

    def inputs(self) -> Inputs:
        return Inputs(self.entry_totals(), self.facts())

    def entry_totals(
        self, first: Month | None = None, last: Month | None = None
    ) -> tuple[EntryTotal, ...]:
        """Of the entries booked from `first` through `last`."""
        group = (ENTRY.c.booked, ENTRY.c.category, ENTRY.c.kind, ENTRY.c.period)
        query = select(*group, func.sum(ENTRY.c.amount_cents)).where(self.seen(ENTRY))
        query = query.where(ENTRY.c.booked >= str(first)) if first else query
        query = query.where(ENTRY.c.booked <= str(last)) if last else query
        rows = self.connection.execute(query.group_by(*group).order_by(*group))
        with decoding("entry"):
            return tuple(
                EntryTotal(
                    stored_month(booked),
                    stored_month(period),
                    category,
                    kind,
                    from_cents(int(cents)),
                )
                for booked, category, kind, period, cents in rows
            )

    def entries(
        self,
        *,
        periods: Collection[Month] | None = None,
        booked: Collection[Month] | None = None,
        category: str | None = None,
        kind: str | None = None,
        type: str | None = None,
        service_class: str | None = None,
        after: int = 0,
        before: int | None = None,
    ) -> Iterator[PostedEntry]:
        """In the order posted, reversals included. `after` and `before` are records."""
        c = readable_columns(self.connection, ENTRY)
        query = select(*c.values()).where(self.seen(ENTRY)).order_by(ENTRY.c.record)
        if after:
            query = query.where(ENTRY.c.record > after)
        if before:
            query = query.where(ENTRY.c.record < before)
        for column, months in ((ENTRY.c.period, periods), (ENTRY.c.booked, booked)):
            if months is not None:
                query = query.where(column.in_([str(month) for month in months]))
        for column, value in ((ENTRY.c.category, category), (ENTRY.c.kind, kind)):
            if value is not None:
                query = query.where(column == value)
        for name, value in (("type", type), ("service_class", service_class)):
            if value is not None:
                query = query.where(func.lower(func.coalesce(c[name], "")) == func.lower(value))
        names = self.file_names()
        with decoding("entry"):
            for row in self.connection.execute(query.execution_options(yield_per=5000)):
                yield posted_entry(row, names[row.source_file])

    def periods_of(self, records: Collection[int], source_files: Collection[int]) -> set[Month]:
        """Of the entries that have one of these records, or came from one of these files."""
        periods: set[str] = set()
        for column, values in ((ENTRY.c.record, records), (ENTRY.c.source_file, source_files)):
            listed = sorted(values)
            for at in range(0, len(listed), MOST_BOUND):
                query = select(ENTRY.c.period).where(column.in_(listed[at : at + MOST_BOUND]))
                periods.update(self.connection.scalars(query.where(self.seen(ENTRY)).distinct()))
        with decoding("entry"):
            return set(map(stored_month, periods))

    def unequal_reversals(self) -> list[tuple[int, int]]:
        """The record of each reversal that is not a counted entry's opposite, with that entry's."""
        ours, old = ENTRY.c, ENTRY.alias("old")
        differs = [ours[name] != old.c[name] for name in ("period", "category", "kind")]
        query = select(ours.record, ours.reverses).join(old, ours.reverses == old.c.record)
        differs += [ours.amount_cents != -old.c.amount_cents, ~self.undone.spares(old)]
        query = query.where(self.seen(ENTRY), or_(*differs))
        return [(record, reverses) for record, reverses in self.connection.execute(query)]

    def facts(self) -> tuple[Fact, ...]:
        """The rows that stand: those that no later row has replaced."""
        rows = self._all(FACT)
        replaced = set(map(self._replaces, rows))
        with decoding("fact"):
            return tuple(
                decode_fact(row.table_name, row.record, json.loads(row.fields))
                for row in rows
                if row.record not in replaced
            )

    def posted_facts(self, tables: Collection[str]) -> list[PostedFact]:
        """Every row that these tables have ever held, with its file and when it was replaced."""
        rows, names = self._all(FACT, FACT.c.table_name.in_(tables)), self.file_names()
        replaced_at = _replaced_at(rows, self._replaces)
        with decoding("fact"):
            return [
                PostedFact(
                    decode_fact(row.table_name, row.record, json.loads(row.fields)),
                    stored_place(row, names),
                    row.source_file,
                    replaced_at.get(row.record),
                )
                for row in rows
            ]

    def fact_versions(self, table: str) -> list[tuple[Fact, int | None]]:
        """Every row that a table has ever held, each with the record that it replaced."""
        with decoding("fact"):
            return [
                (decode_fact(table, row.record, json.loads(row.fields)), self._replaces(row))
                for row in self._all(FACT, FACT.c.table_name == table)
            ]

    def _replaces(self, row: Any) -> int | None:
        """The record that a fact takes the place of."""
        return self.undone.replaces.get(row.record, row.replaces)

    def fact_places(self) -> dict[int, Place]:
        names = self.file_names()
        with decoding("fact"):
            return {row.record: stored_place(row, names) for row in self._all(FACT)}

    def source_files(self) -> list[SourceFile]:
        """Those that were undone are among them, and say so."""
        c, undone = SOURCE_FILE.c, self.undone.source_files
        size = func.length(c.content)
        query = select(c.record, c.name, c.sha256, size, c.imported_by, c.imported_at)
        query = query.where(
            self.seen(SOURCE_FILE), func.substr(c.name, 1, len(ATTACHED)) != ATTACHED
        )
        rows = self.connection.execute(query.order_by(c.record))
        return [replace(SourceFile(*row), undone=row.record in undone) for row in rows]

    def stored_contents(self) -> dict[str, int]:
        """By its SHA-256, a record that has each stored file. Attachments are among them."""
        c = SOURCE_FILE.c
        query = select(c.sha256, c.record).where(self.seen(SOURCE_FILE)).order_by(c.record)
        return {row.sha256: row.record for row in self.connection.execute(query)}

    def tables_by_file(self) -> dict[int, set[str]]:
        """By a source file's record, the small tables that have rows from it."""
        query = select(FACT.c.source_file, FACT.c.table_name).where(self.seen(FACT)).distinct()
        found: dict[int, set[str]] = {}
        for file, table in self.connection.execute(query):
            found.setdefault(file, set()).add(table)
        return found

    def source_content(self, record: int) -> bytes:
        query = select(SOURCE_FILE.c.content).where(SOURCE_FILE.c.record == record)
        return bytes(self.connection.execute(query).scalar_one())

    def attached(self, sha256: str) -> bytes | None:
        """Whenever it was stored: a response's files follow the record that it was made from."""
        c = SOURCE_FILE.c
        is_attached = func.substr(c.name, 1, len(ATTACHED)) == ATTACHED
        query = select(c.content).where(c.sha256 == sha256, is_attached).limit(1)
        content = self.connection.execute(query).scalar()
        return None if content is None else bytes(content)

    def events(self, action: str | None = None) -> list[Event]:
        """Of one action, or else all of them."""
        with decoding("event"):
            rows = self._all(EVENT, EVENT.c.action == action if action else true())
            return list(map(_event, rows))

    def closes(self, *, on_demand: bool = False) -> list[Close]:
        """The closes that stand, oldest first, exactly as they were frozen.

        With `on_demand`, a month's figures are read only if they are used, which they must be
        while the transaction is open. A job on one year then does not pay for all the others.
        """
        return self._closes(self._standing_closes(), on_demand)

    def end_of_close(self, close: Close) -> Head:
        """The close's last figure, whose hash therefore covers them all."""
        query = select(FIGURE.c.record, FIGURE.c.hash).where(*self._figures_of(close.record))
        return Head(*self.connection.execute(query.order_by(FIGURE.c.record.desc())).first() or ())

    def superseded_closes(self) -> list[Close]:
        """Those that a reopening has set aside, in the order made."""
        return self._closes(self._all(CLOSE, CLOSE.c.record.in_(self._superseded())))

    def reopenings(self) -> list[Reopening]:
        with decoding("event"):
            return [_reopening(event) for event in self.events(REOPEN)]

    def _superseded(self) -> list[int]:
        return [record for reopening in self.reopenings() for record in reopening.closes]

    def _standing_closes(self) -> list[Any]:
        return self._all(CLOSE, CLOSE.c.record.not_in(self._superseded()))

    def _closes(self, rows: list[Any], on_demand: bool = False) -> list[Close]:
        readers = (partial(self._figures, row.record) for row in rows)
        figures = [FiguresOnDemand(read) if on_demand else read() for read in readers]
        with decoding("close"):
            return list(map(_close, rows, figures))

    def _figures(self, close: int) -> dict[Key, Figure]:
        with decoding("figure"):
            rows = self._all(FIGURE, *self._figures_of(close))
            return {figure.key: figure for figure in (decode_figure(row._mapping) for row in rows)}

    def _figures_of(self, close: int) -> list[ColumnElement[bool]]:
        """They lie between their close and the next, so the primary key finds them."""
        query = select(func.min(CLOSE.c.record)).where(CLOSE.c.record > close)
        following = self.connection.scalar(query)
        before_the_next = FIGURE.c.record < following if following else true()
        return [FIGURE.c.record > close, before_the_next, FIGURE.c.close == close]

    def months(self, *, on_demand: bool = False) -> list[Determination]:
        return [close.month for close in self.closes(on_demand=on_demand)]

    def last_terms(self) -> Terms | None:
        """The terms of the latest close, read without its figures."""
        rows = self._standing_closes()
        with decoding("close"):
            return _stored_terms(rows[-1].terms) if rows else None

    def seen(self, table: Table) -> ColumnElement[bool]:
        """Every query of entries or facts has this condition, so none counts an undone row."""
        if table in (ENTRY, FACT) and not self._with_undone:
            return and_(self._reached(table), self.undone.spares(table))
        return self._reached(table)

    def _reached(self, table: Table) -> ColumnElement[bool]:
        return true() if self._through is None else table.c.record <= self._through

    def _all(self, table: Table, *conditions: ColumnElement[bool]) -> list[Any]:
        columns = readable_columns(self.connection, table).values()
        query = select(*columns).where(self.seen(table), *conditions).order_by(table.c.record)
        return list(self.connection.execute(query))

    def file_names(self) -> dict[int, str]:
        rows = self.connection.execute(select(SOURCE_FILE.c.record, SOURCE_FILE.c.name))
        return {record: name for record, name in rows}  # noqa: C416 (a result has keys())


def _replaced_at(rows: list[Any], replaced: Callable[[Any], int | None]) -> dict[int, int]:
    """By a fact's record, the record from which it no longer stands."""
    since = {old: row.record for row in rows if (old := replaced(row))}
    # An undo can slip a new record in between two versions. The older one had gone before that.
    for old, new in since.items():
        seen = {old}
        while new in since and new not in seen and since[new] < new:
            seen.add(new)
            new = since[new]
        since[old] = new
    return since


def stored_place(row: Any, file_names: Mapping[int, str]) -> Place:
    return Place(file_names[row.source_file], row.sheet, row.line, cell=row.cell or "")


def posted_entry(row: Any, file: str) -> PostedEntry:
    return PostedEntry(
        row.record, stored_month(row.period), stored_month(row.booked), row.category, row.kind,
        from_cents(row.amount_cents), row.reference, row.description, row.supplier, row.account,
        row.contract, row.period < row.booked, row.reverses, file, row.sheet, row.line,
        row.booked_as_stated and stored_month(row.booked_as_stated), row.source_file,
        row.type or "", row.service_class or "", row.cell or "",
    )  # fmt: skip


def _close(row: Any, figures: Mapping[Key, Figure]) -> Close:
    effective = {
        category: stored_month(month) for category, month in json.loads(row.effective).items()
    }
    terms = _stored_terms(row.terms)
    month = Determination(stored_month(row.period), terms, effective, figures)
    return Close(row.record, month, tuple(json.loads(row.findings)), row.closed_by, row.closed_at)


def _event(row: Any) -> Event:
    detail = json.loads(row.detail)
    signed_in = detail.pop(AUTHENTICATED, False) is True
    return Event(row.record, row.action, detail, row.done_by, row.done_at, row.release, signed_in)


def _reopening(event: Event) -> Reopening:
    detail = event.detail
    return Reopening(
        event.record, stored_month(detail["period"]), detail["reason"],
        date.fromisoformat(detail["on"]), tuple(map(int, detail["closes"])),
        event.done_by, event.done_at,
    )  # fmt: skip


@contextmanager
def decoding(table: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError, ReconError) as error:
        raise UnreadableRecordError(
            f"A record in the ledger's {table} table cannot be read. "
            "Run «Verify» to find it, and restore the book from a backup."
        ) from error
