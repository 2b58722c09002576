"""Appending to the ledger, inside one transaction."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection, Table

from recon import __version__
from recon.core.errors import Spot, line_and_cell
from recon.core.money import to_cents
from recon.core.periods import Month
from recon.core.rows import Entry, Fact, Usage
from recon.ledger.chain import Columns, Head, link_hashes
from recon.ledger.encoding import encode_fact, encode_figure, to_json
from recon.ledger.formats import ADDED_COLUMNS, require_format_2
from recon.ledger.inserting import insert_columns, one_ahead
from recon.ledger.reader import ATTACHED, AUTHENTICATED, Reader
from recon.ledger.tables import CLOSE, ENTRY, EVENT, FACT, FIGURE, SOURCE_FILE
from recon.ledger.triggers import appending_many
from recon.trueup.determination import Determination

ROWS_PER_INSERT = 1000
MANY = 20_000

Row = TypeVar("Row")


class NewEntry(NamedTuple):
    entry: Entry
    booked: Month
    line: Spot
    reverses: int | None = None


class NewFact(NamedTuple):
    fact: Fact
    line: Spot
    replaces: int | None = None


class Writer(Reader):
    """Reads see what has been appended. Nothing lasts unless `finish` is called."""

    def __init__(
        self, connection: Connection, user: str, now: str, authenticated: bool = False
    ) -> None:
        super().__init__(connection)
        self.user, self.now, self.authenticated = user, now, authenticated
        self._first = self._last = self.head()
        self.finished = False

    @property
    def has_appended(self) -> bool:
        return self._last != self._first

    def add_source_file(self, name: str, content: bytes) -> int:
        row = {
            "name": name,
            "sha256": hashlib.sha256(content).hexdigest(),
            "imported_by": self.user,
            "imported_at": self.now,
            "content": content,
        }
        return self._append(SOURCE_FILE, [row])

    def add_attachment(self, name: str, content: bytes) -> int:
        """A file that is kept for people to read. No row is taken from it."""
        return self.add_source_file(ATTACHED + name, content)

    def add_entries(self, source_file: int, sheet: str, entries: Iterable[NewEntry]) -> None:
        # `entries` may read from the connection as it goes. It is read here, so that the thread
        # that prepares the batches never uses the connection.
        listed = list(entries)
        batches = (_entry_columns(source_file, sheet, some) for some in _batched(listed))
        with appending_many(self.connection, ENTRY.name) if len(listed) > MANY else nullcontext():
            self._store(ENTRY, one_ahead(_linked(self._last, ENTRY, batches)))

    def add_facts(self, source_file: int, sheet: str, facts: Iterable[NewFact]) -> None:
        listed = list(facts)
        if any(isinstance(new.fact, Usage) and new.fact.service_class for new in listed):
            require_format_2(self.connection, "usage by class")
        rows = (
            {
                "source_file": source_file,
                "sheet": sheet,
                "line": line_and_cell(line)[0],
                "cell": line_and_cell(line)[1] or None,
                "table_name": fact.table,
                "fields": to_json(encode_fact(fact)),
                "replaces": replaces,
            }
            for fact, line, replaces in listed
        )
        self._append(FACT, rows)

    def add_close(self, month: Determination, findings: Iterable[object]) -> None:
        row = {
            "period": str(month.period),
            "terms": month.terms.model_dump_json(),
            "effective": to_json(month.effective),
            "findings": to_json(findings),
            "closed_by": self.user,
            "closed_at": self.now,
        }
        close = {"close": self._append(CLOSE, [row])}
        self._append(FIGURE, (encode_figure(figure) | close for figure in month.figures.values()))

    def add_event(self, action: str, detail: Mapping[str, object]) -> int:
        row = {
            "action": action,
            "detail": to_json({**detail, AUTHENTICATED: True} if self.authenticated else detail),
            "done_by": self.user,
            "done_at": self.now,
            "release": __version__,
        }
        vars(self).pop("undone", None)  # It is cached, and this event may add to it.
        return self._append(EVENT, [row])

    def add_preamble(self, action: str, detail: Mapping[str, object]) -> None:
        """An event that lasts only if the transaction goes on to record something of its own."""
        self.add_event(action, detail)
        self._first = self._last

    def keep_preamble(self) -> None:
        self.finished = True

    def finish(self, action: str, detail: Mapping[str, object]) -> int:
        """End the transaction with an event, so that a chain cut short in mid-operation shows."""
        self.finished = True
        return self.add_event(action, detail)

    def _append(self, table: Table, rows: Iterable[dict[str, Any]]) -> int:
        """Link and insert the rows. Returns the last one's record number."""
        batches = (
            {name: [row[name] for row in some] for name in some[0]} for some in _batched(rows)
        )
        self._store(table, _linked(self._last, table, batches))
        return self._last.record

    def _store(self, table: Table, batches: Iterable[Columns]) -> None:
        for columns in batches:
            if not columns.keys().isdisjoint(ADDED_COLUMNS.get(table.name, ())):
                require_format_2(self.connection, "a row's cell, type or class")
            insert_columns(self.connection, table, columns)
            self._last = Head(columns["record"][-1], columns["hash"][-1])


def _batched(rows: Iterable[Row]) -> Iterator[list[Row]]:
    pending = iter(rows)
    while batch := list(islice(pending, ROWS_PER_INSERT)):
        yield batch


def _linked(last: Head, table: Table, batches: Iterable[Columns]) -> Iterator[Columns]:
    """With their records and hashes, carrying on from `last`."""
    for batch in batches:
        count = max(map(len, batch.values()))
        # A column that is null throughout is in no hash, and null is slow to bind.
        columns = {name: values for name, values in batch.items() if values != [None] * count}
        columns["record"] = range(last.record + 1, last.record + 1 + count)
        columns["hash"] = list(link_hashes(last.hash, table.name, columns))
        last = Head(columns["record"][-1], columns["hash"][-1])
        yield columns


def _entry_columns(source_file: int, sheet: str, batch: Sequence[NewEntry]) -> Columns:
    entries, booked, lines, reverses = zip(*batch, strict=True)
    columns: dict[str, Any] = dict(zip(Entry._fields, zip(*entries, strict=True), strict=True))
    amounts = columns.pop("amount")
    if set(map(type, lines)) != {int}:
        lines, columns["cell"] = zip(*map(line_and_cell, lines), strict=True)
    for name in ADDED_COLUMNS[ENTRY.name]:
        if any(texts := columns.pop(name, ())):
            columns[name] = [text or None for text in texts]
    return columns | {
        "source_file": [source_file] * len(batch),
        "sheet": [sheet] * len(batch),
        "line": lines,
        "period": _month_texts(columns["period"]),
        "booked": _month_texts(booked),
        "booked_as_stated": _month_texts(columns["booked"]),
        "amount_cents": list(map(to_cents, amounts)),
        "reverses": list(reverses),
    }


def _month_texts(months: Sequence[Month | None]) -> list[str | None]:
    """A file's rows share a few Month objects, and hashing one costs as much as writing it."""
    ids = list(map(id, months))
    distinct = dict(zip(ids, months, strict=True))
    texts = {key: None if month is None else str(month) for key, month in distinct.items()}
    return [texts[key] for key in ids]
