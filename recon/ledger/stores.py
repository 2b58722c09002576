"""The two places where a ledger can be kept, and all that differs in reaching them."""

import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Protocol, cast

from sqlalchemy import Connection, text

from recon.ledger.addresses import address_of
from recon.ledger.numbering import SCHEMA_OF_THE_TABLES, writers_lock
from recon.ledger.sqlite_reading import SnapshotConnection
from recon.ledger.tables import TABLES

SECONDS_TO_WAIT_FOR_A_WRITER = 120
SECONDS_TO_CONNECT = 15
NO_NUL = "PostgreSQL cannot hold the character U+0000. Take it out of the text."
NUMBER_TAKEN = "Another program wrote to it out of turn. Run «Verify», and try again."
_patience: ContextVar[int | None] = ContextVar("patience", default=None)


@contextmanager
def waiting_at_most(seconds: int) -> Iterator[None]:
    """For this thread, when a person would sooner hear that the ledger is in use."""
    before = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(before)


def _seconds_to_wait() -> int:
    return _patience.get() or SECONDS_TO_WAIT_FOR_A_WRITER


class Store(Protocol):
    dialect: str
    remedies: Mapping[str, str]
    """By a clue in the database's own message. The empty clue fits any."""

    def is_absent(self) -> bool: ...

    def connect(self) -> Any: ...

    def begin(self, connection: Connection, write: bool) -> None: ...

    def let_writers_pass(self, connection: Connection) -> None:
        """For a read that may be long. It must go on seeing the ledger as it stands now."""

    def may_upgrade(self, connection: Connection) -> bool: ...


class SqliteFile:
    dialect = "sqlite://"
    remedies: Mapping[str, str] = {
        "locked": "Another program is writing to it, or holds it open. "
        "Try again when that has finished.",
        "same number": NUMBER_TAKEN,
        "readonly": "You need permission to write to it and to its folder.",
        "full": "Free some disk space and try again.",
        "disk I/O": "Check that its disk is connected and has room, and try again.",
        "unable to open": "Check that it exists and that you may use its folder.",
        "": "If it is damaged, restore it from a backup.",
    }

    def __init__(self, path: Path) -> None:
        self.path = path

    def __str__(self) -> str:
        return str(self.path)

    def is_absent(self) -> bool:
        return not self.path.is_file()

    def connect(self) -> sqlite3.Connection:
        # sqlite3 would not begin a transaction before a read or DDL, so we send BEGIN ourselves.
        connection = sqlite3.connect(
            self.path,
            timeout=_seconds_to_wait(),
            isolation_level=None,
            factory=SnapshotConnection,
        )
        connection.execute("PRAGMA foreign_keys = ON")
        # Spilling a large change into the file early would lock readers out until its commit.
        connection.execute("PRAGMA cache_spill = OFF")
        return connection

    def begin(self, connection: Connection, write: bool) -> None:
        if write:
            # Another program may have turned write-ahead logging on, and the file remembers it.
            connection.exec_driver_sql("PRAGMA journal_mode = DELETE").close()
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    def let_writers_pass(self, connection: Connection) -> None:
        cast(SnapshotConnection, connection.connection.driver_connection).pin(TABLES)

    def may_upgrade(self, connection: Connection) -> bool:
        return all(os.access(path, os.W_OK) for path in (self.path, self.path.parent))


class PostgresDatabase:
    dialect = "postgresql+psycopg://"
    remedies: Mapping[str, str] = {
        "lock timeout": "Another program is writing to it. Try again when that has finished.",
        "same number": NUMBER_TAKEN,
        "denied for schema": "Only the database's owner can start or restore a ledger in it.",
        "permission denied": "Ask the database's administrator for a preparer's grants.",
        "read-only": "You need a preparer's account, on a server that takes writes.",
        "password": "Check the user, and give the password in PGPASSWORD or a password file.",
        "does not exist": "Check the database's name and the user, or ask its administrator.",
        "NUL": NO_NUL,
        "0x00": NO_NUL,
        "No space": "Ask the database's administrator to free some disk space.",
        "": "Check that the server is running and can be reached, and try again.",
    }

    def __init__(self, url: str) -> None:
        self._address = address_of(url)

    def __str__(self) -> str:
        return self._address.url

    def is_absent(self) -> bool:
        return False

    def connect(self) -> Any:
        import psycopg

        options: dict[str, Any] = {"client_encoding": "utf8", **self._address.secrets}
        if "connect_timeout=" not in self._address.url:
            options["connect_timeout"] = SECONDS_TO_CONNECT
        # A pooler such as PgBouncer may not keep a prepared statement.
        return psycopg.connect(self._address.url, prepare_threshold=None, **options)

    def begin(self, connection: Connection, write: bool) -> None:
        run = connection.exec_driver_sql
        if not write:
            run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            return
        # A snapshot taken before the lock would miss the last writer's records.
        run("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
        run(f"SET LOCAL lock_timeout = '{_seconds_to_wait()}s'")
        # The first lock covers creating the ledger, when there is no table yet. Release 0.1.0 takes
        # it too.
        schema = f"coalesce({SCHEMA_OF_THE_TABLES}, current_schema())"
        run(f"SELECT pg_advisory_xact_lock(hashtext('rider-recon ' || {schema}))")
        run("SELECT " + writers_lock("'event'"))

    def let_writers_pass(self, connection: Connection) -> None:
        """PostgreSQL's readers never stand in a writer's way."""

    def may_upgrade(self, connection: Connection) -> bool:
        """Asked first, so that a reader does not wait for the writers' lock only to be refused."""
        query = (
            "SELECT pg_has_role(relowner, 'USAGE') AND NOT pg_is_in_recovery() "
            "FROM pg_class WHERE oid = to_regclass('event')"
        )
        return bool(connection.scalar(text(query)))


def store_at(location: Path | str) -> Store:
    """A path is a SQLite file, and a text is a PostgreSQL URL."""
    return SqliteFile(location) if isinstance(location, Path) else PostgresDatabase(location)
