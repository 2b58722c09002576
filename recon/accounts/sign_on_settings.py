"""The company's OpenID Connect provider, and the roles that its groups give."""

from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, field_validator

from recon.book.roles import Role, Roles
from recon.system.toml_files import read_toml, validated

EVERY_BOOK = "*"
LOOPBACK_NAMES = ("127.0.0.1", "localhost")


def is_safe_address(url: str) -> bool:
    """TLS, or else this computer."""
    parts = urlsplit(url)
    is_local = parts.scheme == "http" and parts.hostname in LOOPBACK_NAMES
    return bool(parts.hostname) and (parts.scheme == "https" or is_local)


class SignOnSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    issuer: str
    client_id: str
    scopes: tuple[str, ...] = ("openid", "profile")
    groups_claim: str = "groups"
    administrators: tuple[str, ...] = ()
    books: dict[str, dict[Role, tuple[str, ...]]] = {}
    """By a book's folder or `EVERY_BOOK`, the groups that have each role."""

    @field_validator("issuer")
    @classmethod
    def _with_tls(cls, issuer: str) -> str:
        if not is_safe_address(issuer):
            raise ValueError("must start with https://")
        return issuer

    @property
    def groups(self) -> set[str]:
        """Those that give something. No other group of a person's is kept."""
        named = (
            group for roles in self.books.values() for some in roles.values() for group in some
        )
        return {*self.administrators, *named}

    def roles_of(self, groups: Iterable[str], book: str) -> Roles:
        own, tables = set(groups), (self.books.get(name, {}) for name in (book, EVERY_BOOK))
        return frozenset(role for table in tables for role, some in table.items() if own & {*some})


def read_sign_on(path: Path) -> SignOnSettings:
    return validated(SignOnSettings, read_toml(path), str(path))
