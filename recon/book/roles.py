"""Someone who has signed in, and the roles that they hold in one book."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from recon.core.errors import ReconError


class Role(StrEnum):
    READER = "reader"
    PREPARER = "preparer"
    APPROVER = "approver"
    AUDITOR = "auditor"
    COUNSEL = "counsel"

    @property
    def holder(self) -> str:
        return "counsel" if self is Role.COUNSEL else f"a{'n' * (self[0] == 'a')} {self}"


Roles = frozenset[Role]
"""In a rule, any one of them is enough."""

ANYONE = frozenset(Role)
PREPARERS = frozenset({Role.PREPARER})
APPROVERS = frozenset({Role.APPROVER})
AUDITORS = frozenset({Role.AUDITOR})
COUNSEL = frozenset({Role.COUNSEL})
MANAGEMENT = PREPARERS | APPROVERS
CLEARED = AUDITORS | COUNSEL
"""Those whom restricted and privileged material may reach."""
RESPONDERS = PREPARERS | COUNSEL
IMPORTERS = PREPARERS | AUDITORS


class NotAllowedError(ReconError):
    code = "not_allowed"


@dataclass(frozen=True, init=False)
class Person:
    """Whoever makes one vouches that this person signed in. Events then say so."""

    name: str
    roles: Roles

    def __init__(self, name: str, roles: Iterable[str] = ()) -> None:
        """An auditor does not also keep the books, whatever other roles are given."""
        held = frozenset(map(Role, roles))
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "roles", held - MANAGEMENT if held & AUDITORS else held)


def holders(roles: Roles) -> str:
    """Such as "an auditor or counsel"."""
    if roles == ANYONE:
        return "someone with a role in this book"
    return " or ".join(role.holder for role in Role if role in roles)


def refusal(roles: Roles, doing: str) -> NotAllowedError:
    return NotAllowedError(
        f"Only {holders(roles)} can {doing}. Ask one, or ask your administrator for the role."
    )
