"""The accounts' own tables, in a SQLite file or a PostgreSQL database."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    ForeignKey,
    Integer,
    MetaData,
    NullPool,
    Table,
    Text,
    create_engine,
    inspect,
)
from sqlalchemy.exc import DBAPIError

from recon.core.errors import LedgerError, ReconError
from recon.ledger.stores import store_at
from recon.ledger.tables import EVENT

TABLES = MetaData()
ACCOUNT = Table(
    "account", TABLES,
    Column("number", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("login", Text, unique=True),
    Column("password", Text),
    Column("subject", Text, unique=True),
    Column("groups", Text, nullable=False, default="[]"),
    Column("is_administrator", Boolean, nullable=False, default=False),
    Column("is_disabled", Boolean, nullable=False, default=False),
    Column("generation", Integer, nullable=False, default=0),
)  # fmt: skip
ROLE = Table(
    "account_role", TABLES,
    Column("account", ForeignKey(ACCOUNT.c.number), primary_key=True),
    Column("book", Text, primary_key=True),
    Column("role", Text, primary_key=True),
)  # fmt: skip
LINK = Table(
    "account_link", TABLES,
    Column("account", ForeignKey(ACCOUNT.c.number), primary_key=True),
    Column("sha256", Text, nullable=False, unique=True),
    Column("expires", BigInteger, nullable=False),
)  # fmt: skip
LOG = Table(
    "access_log", TABLES,
    Column("number", Integer, primary_key=True),
    *(Column(name, Text, nullable=False) for name in ("at", "who", "address", "book", "what")),
)  # fmt: skip


class Database:
    def __init__(self, location: Path | str) -> None:
        if isinstance(location, Path):
            location.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            location.touch(mode=0o600)
        self._store = store = store_at(location)
        try:
            self._engine = create_engine(
                store.dialect, creator=store.connect, poolclass=NullPool, hide_parameters=True
            )
        except ImportError:
            raise ReconError(
                'PostgreSQL needs an extra part. Install it with: pip install ".[postgres]"',
                code="not_installed",
            ) from None
        with self.transaction(write=True) as connection:
            if inspect(connection).has_table(EVENT.name):
                raise ReconError(
                    f"{store} holds a ledger. Give the accounts a database of their own."
                )
            TABLES.create_all(connection)

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[Connection]:
        """Writers take turns."""
        try:
            with self._engine.connect() as connection:
                self._store.begin(connection, write)
                yield connection
                connection.commit()
        except (DBAPIError, sqlite3.Error) as error:
            # A stranger may read this, so it names neither the database nor its fault.
            raise LedgerError(
                "The accounts cannot be reached. Try again, or tell whoever runs the server."
            ) from error
