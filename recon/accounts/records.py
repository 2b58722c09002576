"""An account, as it is read from the accounts' database."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy import ColumnElement, Connection, select, true

from recon.accounts.database import ACCOUNT, ROLE
from recon.book.roles import Role, Roles


@dataclass(frozen=True)
class Account:
    number: int
    name: str
    """As ledgers record it. It never changes, and no other account has one like it."""
    login: str
    """Blank for someone who comes by the company's sign-on."""
    has_password: bool
    groups: tuple[str, ...]
    """As the company's sign-on last gave them."""
    is_administrator: bool
    is_disabled: bool
    generation: int
    """Raising it ends each of this person's visits."""
    roles: Mapping[str, Roles] = field(default_factory=dict)
    """By the name of a book's folder."""


def accounts_where(
    connection: Connection, which: ColumnElement[bool] | None = None
) -> list[Account]:
    which = true() if which is None else which
    roles: dict[int, dict[str, Roles]] = defaultdict(lambda: defaultdict(frozenset))
    for number, book, role in connection.execute(select(ROLE).join(ACCOUNT).where(which)):
        roles[number][book] |= {Role(role)}
    return [
        Account(
            row.number, row.name, row.login or "", bool(row.password),
            tuple(json.loads(row.groups)), row.is_administrator, row.is_disabled, row.generation,
            dict(roles[row.number]),
        )
        for row in connection.execute(select(ACCOUNT).where(which).order_by(ACCOUNT.c.name))
    ]  # fmt: skip
