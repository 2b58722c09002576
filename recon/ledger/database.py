"""Opening the database, keeping its schema current, and its transactions."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine, inspect, select, text
from sqlalchemy.exc import DBAPIError

from recon.core.errors import LedgerError, ReconError
from recon.ledger.fact_types import FACT_TYPES
from recon.ledger.formats import HOW_TO_UPGRADE
from recon.ledger.reader import Reader
from recon.ledger.stores import SqliteFile, Store, store_at
from recon.ledger.tables import FACT
from recon.ledger.triggers import stored_format
from recon.ledger.writer import Writer
from recon.system import clock

FORMATS = ("1", "2")
"""The Alembic revisions, oldest first. Listed here so that opening a book need not load Alembic."""

_one_upgrade_at_a_time = threading.Lock()
"""Alembic keeps the connection that it is working on in a global."""

BUSY = ("is locked", "lock timeout")
"""How SQLite and PostgreSQL say that another program holds the ledger."""


_connecting: ContextVar[Store] = ContextVar("connecting")


def _new_engine(store: Store) -> Engine:
    return create_engine(store.dialect, creator=store.connect, poolclass=NullPool)


@cache
def _sqlite_engine() -> Engine:
    """An engine keeps the statements that it has compiled, and a server opens a book for each page.

    It holds no connection. PostgreSQL's engine learns of its server, and so is not shared.
    """
    return create_engine(
        SqliteFile.dialect, creator=lambda: _connecting.get().connect(), poolclass=NullPool
    )


class Ledger:
    def __init__(self, location: Path | str) -> None:
        self._store = store = store_at(location)
        try:
            self._engine = _sqlite_engine() if isinstance(location, Path) else _new_engine(store)
        except ImportError:
            raise LedgerError(
                "PostgreSQL needs an extra part. Install it from rider-recon's folder with: "
                'pip install ".[postgres]"',
                code="not_installed",
            ) from None

    def __str__(self) -> str:
        return str(self._store)

    @classmethod
    def create(cls, location: Path | str, user: str) -> "Ledger":
        ledger = cls(location)
        ledger.found(lambda connection: Writer(connection, user, clock.now()).finish("init", {}))
        return ledger

    @classmethod
    def open(cls, location: Path | str) -> "Ledger":
        ledger = cls(location)
        found = ledger._format()
        require_known_format(found, str(ledger))
        if found != FORMATS[-1]:
            ledger._upgrade_if_allowed()
        ledger._require_known_facts()
        return ledger

    def _upgrade_if_allowed(self) -> None:
        """A book that the user cannot change stays in format 1, which can still be read."""
        with self._transaction(write=False) as connection:
            allowed = self._store.may_upgrade(connection)
        if allowed:
            with suppress(LedgerError), self._transaction(write=True) as connection:
                _upgrade(connection)
                self._commit(connection)

    def is_empty(self) -> bool:
        """As it also is after a founding that was cut short."""
        if self._store.is_absent():
            return True
        with self._transaction(write=False) as connection:
            return not inspect(connection).get_table_names()

    def found(
        self,
        fill: Callable[[Connection], object],
        in_format: str = FORMATS[-1],
        check: Callable[[Connection], None] = lambda connection: None,
    ) -> None:
        """Build the tables, `fill` them, upgrade them and `check` them, in one transaction."""
        with self._transaction(write=True) as connection:
            if inspect(connection).get_table_names():
                raise LedgerError(
                    f"{self} is not empty. Choose another place for the ledger.",
                    code="already_exists",
                )
            _require_unicode(connection)
            _upgrade(connection, in_format)
            fill(connection)
            _upgrade(connection)
            check(connection)
            self._commit(connection)

    @contextmanager
    def reading(self) -> Iterator[Reader]:
        """One consistent view, whatever another process writes meanwhile."""
        with self._transaction(write=False) as connection:
            self._store.let_writers_pass(connection)
            yield Reader(connection)

    @contextmanager
    def writing(self, user: str, authenticated: bool = False) -> Iterator[Writer]:
        """All of what is appended, or none. Writers take turns."""
        with self._transaction(write=True) as connection:
            writer = Writer(connection, user, clock.now(), authenticated)
            yield writer
            if writer.finished:
                self._commit(connection)

    def _format(self) -> str:
        remedy = "Restore it from a backup, or start a book with «New book»."
        if self._store.is_absent():
            raise LedgerError(f"{self} is missing. {remedy}", code="not_found")
        with self._transaction(write=False) as connection:
            if not inspect(connection).has_table("alembic_version"):
                raise LedgerError(f"{self} is not a ledger. {remedy}")
            return stored_format(connection)

    def _require_known_facts(self) -> None:
        """A release may add a table of facts without changing the format."""
        with self.reading() as ledger:
            query = select(FACT.c.table_name).where(FACT.c.table_name.not_in(FACT_TYPES))
            unknown = ledger.connection.scalar(query.limit(1))
            # With a broken chain, an unknown table means damage and not a newer release. The book
            # must then open, so that verify can say where the damage is.
            if unknown and not ledger.chain_faults():
                raise _newer(f"{self} holds the table {unknown}")

    def _commit(self, connection: Connection) -> None:
        try:
            connection.commit()
        except DBAPIError as error:
            if not error.connection_invalidated:
                raise
            raise LedgerError(
                f"The connection to {self} was lost as the change was being saved, so it holds "
                "all of the change or none. Run «Status» to see which."
            ) from error

    def _connect(self) -> Connection:
        before = _connecting.set(self._store)
        try:
            return self._engine.connect()
        finally:
            _connecting.reset(before)

    @contextmanager
    def _transaction(self, write: bool) -> Iterator[Connection]:
        try:
            with self._connect() as connection:
                self._store.begin(connection, write)
                yield connection
        except (DBAPIError, sqlite3.Error) as error:
            reason = str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")
            remedy = next(text for clue, text in self._store.remedies.items() if clue in reason)
            verb = "written" if write else "read"
            raise LedgerError(
                f"The ledger {self} could not be {verb}: {reason}. Nothing was changed. {remedy}",
                code="busy" if any(clue in reason for clue in BUSY) else "ledger_unavailable",
            ) from error


def format_warning(ledger: Reader) -> str:
    """Blank unless the book could not be upgraded when it was opened."""
    if (found := stored_format(ledger.connection)) == FORMATS[-1]:
        return ""
    return (
        f"The ledger is still in format {found}, in which the database does not itself refuse a "
        "second record with the same number. " + HOW_TO_UPGRADE
    )


def require_known_format(found: str, holder: str) -> None:
    if found not in FORMATS:
        raise _newer(f"{holder} is in format {found}")


def _newer(sign: str) -> LedgerError:
    return LedgerError(
        f"{sign}, from a newer release of rider-recon than this one. "
        "Upgrade rider-recon to open it.",
        code="newer_release",
    )


def _require_unicode(connection: Connection) -> None:
    if connection.dialect.name != "postgresql":
        return
    if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
        raise LedgerError(
            f"The database's encoding is {encoding}, which cannot hold all text. "
            "Create one with ENCODING 'UTF8'."
        )


def _upgrade(connection: Connection, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "recon.ledger:migrations")
    with _one_upgrade_at_a_time:
        command.upgrade(config, revision)


def vacant_ledger(location: Path | str) -> Ledger:
    ledger = Ledger(location)
    if ledger.is_empty():
        return ledger
    if isinstance(location, Path):
        raise ReconError(
            f"{location.parent} already holds a book. Choose another folder.", code="already_exists"
        )
    raise ReconError(
        f"{ledger} already holds tables. To join its book, copy that book's folder. "
        "For a new book, use an empty database.",
        code="already_exists",
    )
