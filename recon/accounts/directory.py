"""Every change to an account. Each is logged in the transaction that makes it."""

import hashlib
import json
import secrets
import time
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from recon.accounts import passwords
from recon.accounts.access_log import Actor, Line, add_line, latest_lines
from recon.accounts.database import ACCOUNT, LINK, ROLE, Database
from recon.accounts.records import Account, accounts_where
from recon.book.roles import AUDITORS, MANAGEMENT, Role, Roles
from recon.core.errors import BookChangedError, ReconError
from recon.core.wording import listed
from recon.monthly.approval.trail import is_same_person

INVITATION_HOURS, RESET_HOURS = 72, 2
LONGEST_NAME = 100
LABEL_MARKS = set("«»")
STRANGER = "Not signed in"
LINK_GONE = "This link has been used or has run out. Ask your administrator for another."


class Directory:
    """Whoever calls decides who may administer. `by` is that person, for the log."""

    def __init__(self, location: Path | str) -> None:
        self._transaction = Database(location).transaction

    def accounts(self) -> list[Account]:
        with self._transaction() as connection:
            return accounts_where(connection)

    def account(self, number: int) -> Account | None:
        with self._transaction() as connection:
            return _numbered(connection, number)

    def has_administrator(self) -> bool:
        return any(
            a.is_administrator and a.has_password and not a.is_disabled for a in self.accounts()
        )

    def note(self, by: Actor, what: str, book: str = "") -> None:
        with self._transaction(write=True) as connection:
            add_line(connection, by, what, book)

    def log(self, words: str = "", most: int = 2000) -> list[Line]:
        with self._transaction() as connection:
            return latest_lines(connection, words, most)

    def add_administrator(self, name: str, login: str, password: str, address: str) -> Account:
        passwords.require_strong(password, (name, login))
        stored = passwords.hashed(password)
        with self._transaction(write=True) as connection:
            made = _add(connection, name, login, password=stored, is_administrator=True)
            add_line(
                connection,
                Actor(made.name, address),
                "Became an administrator, by the server's link.",
            )
            return made

    def invite(self, name: str, login: str, by: Actor) -> tuple[Account, str]:
        """With the key of the link by which they choose a password."""
        with self._transaction(write=True) as connection:
            made = _add(connection, name, login)
            add_line(connection, by, f"Invited {made.name}.")
            return made, _new_link(connection, made, INVITATION_HOURS)

    def reset(self, account: Account, by: Actor) -> str:
        """The password, any earlier link and each visit end at once."""
        if not account.login:
            raise ReconError(f"{account.name} comes by the company's sign-on, and has no password.")
        with self._transaction(write=True) as connection:
            _end_visits(connection, account, password=None)
            add_line(connection, by, f"Made a link to reset the password of {account.name}.")
            return _new_link(
                connection, account, RESET_HOURS if account.has_password else INVITATION_HOURS
            )

    def holder_of(self, key: str) -> Account | None:
        with self._transaction() as connection:
            return _holder_of(connection, key)

    def use_link(self, key: str, password: str, address: str) -> Account:
        if not (account := self.holder_of(key)):
            raise ReconError(LINK_GONE, code="not_found")
        passwords.require_strong(password, (account.name, account.login))
        stored = passwords.hashed(password)
        with self._transaction(write=True) as connection:
            if not _holder_of(connection, key):
                raise ReconError(LINK_GONE, code="not_found")
            add_line(
                connection,
                Actor(account.name, address),
                "Chose a password by a link, and signed in.",
            )
            return _end_visits(connection, account, password=stored)

    def change_password(self, account: Account, password: str, address: str) -> Account:
        passwords.require_strong(password, (account.name, account.login))
        stored = passwords.hashed(password)
        with self._transaction(write=True) as connection:
            now = _numbered(connection, account.number)
            if not now or now.generation != account.generation:
                raise ReconError("An administrator has just ended your visit. Sign in again.")
            add_line(connection, Actor(account.name, address), "Changed their password.")
            return _end_visits(connection, account, password=stored)

    def with_password(self, login: str, password: str, address: str) -> Account | None:
        """A failure is logged, but not an unknown login: it may be a password in the wrong box."""
        with self._transaction() as connection:
            named = ACCOUNT.c.login == login_key(login)
            account = next(iter(accounts_where(connection, named)), None)
            stored = connection.scalar(select(ACCOUNT.c.password).where(named))
        if passwords.matches(stored, password) and account and not account.is_disabled:
            return account
        whose = account.name if account else "an unknown login"
        self.note(Actor(STRANGER, address), f"Gave a password that was refused, for {whose}.")
        return None

    def signed_on(self, subject: str, name: str, groups: Sequence[str], address: str) -> Account:
        """The account of someone whom the company's sign-on vouches for, made if it is new.

        It is found by `subject` alone: a name or an address can pass to someone else.
        """
        with self._transaction(write=True) as connection:
            account = next(iter(accounts_where(connection, ACCOUNT.c.subject == subject)), None)
            if account is None:
                taken = list(connection.scalars(select(ACCOUNT.c.name)))
                free = (
                    n for n in _numbered_names(name) if not any(is_same_person(n, t) for t in taken)
                )
                account = _add(connection, next(free), None, subject=subject)
            if (now := tuple(sorted(groups))) != account.groups:
                words = f"Came with the groups {listed(now)}." if now else "Came with no group."
                add_line(connection, Actor(account.name, address), words)
                account = _change(connection, account, groups=json.dumps(now))
            return account

    def knows(self, subject: str) -> bool:
        with self._transaction() as connection:
            return bool(accounts_where(connection, ACCOUNT.c.subject == subject))

    def set_roles(
        self,
        account: Account,
        roles: Mapping[str, Iterable[str]],
        is_administrator: bool,
        by: Actor,
    ) -> None:
        """In the books that are named. It is refused if `account` is no longer as it was read."""
        wanted = {book: frozenset(map(Role, given)) for book, given in roles.items()}
        if any(given & AUDITORS and given & MANAGEMENT for given in wanted.values()):
            raise ReconError("An auditor cannot also be a preparer or approver of the same book.")
        with self._transaction(write=True) as connection:
            if _numbered(connection, account.number) != account:
                raise BookChangedError(f"{account.name} has just been changed. Look again.")
            for book, given in wanted.items():
                if given != (held := account.roles.get(book, frozenset())):
                    connection.execute(
                        delete(ROLE).where(ROLE.c.account == account.number, ROLE.c.book == book)
                    )
                    for role in given:
                        connection.execute(
                            insert(ROLE).values(account=account.number, book=book, role=role.value)
                        )
                    change = f"from {in_words(held)} to {in_words(given)}"
                    add_line(connection, by, f"Changed the roles of {account.name} {change}.", book)
            if is_administrator != account.is_administrator:
                _change(connection, account, is_administrator=is_administrator)
                what = "an administrator" if is_administrator else "no longer an administrator"
                add_line(connection, by, f"Made {account.name} {what}.")

    def start_book(self, book: str, by: Actor) -> None:
        """Roles in an earlier book of that name do not pass to the new one."""
        with self._transaction(write=True) as connection:
            connection.execute(delete(ROLE).where(ROLE.c.book == book))
            add_line(connection, by, "Started a book, with no roles given in it.", book)

    def set_disabled(self, account: Account, is_disabled: bool, by: Actor) -> None:
        with self._transaction(write=True) as connection:
            _end_visits(connection, account, is_disabled=is_disabled)
            add_line(connection, by, f"{'Disabled' if is_disabled else 'Enabled'} {account.name}.")

    def end_visits(self, account: Account, by: Actor) -> Account:
        with self._transaction(write=True) as connection:
            add_line(connection, by, f"Signed {account.name} out everywhere.")
            return _change(connection, account, generation=ACCOUNT.c.generation + 1)


def in_words(roles: Roles) -> str:
    return listed(role.value for role in Role if role in roles) if roles else "none"


def login_key(login: str) -> str:
    plain = "".join(letter for letter in login[: 2 * LONGEST_NAME] if letter.isprintable())
    return unicodedata.normalize("NFKC", plain).strip().casefold()


def _plain(text: str, label: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if not (text.isprintable() and 0 < len(text) <= LONGEST_NAME) or LABEL_MARKS & {*text}:
        raise ReconError(f"«{label}» must be plain text, of up to {LONGEST_NAME} characters.")
    return text


def _numbered_names(name: str) -> Iterator[str]:
    plain = "".join(c for c in name if c.isprintable() and c not in LABEL_MARKS)[
        : LONGEST_NAME - 8
    ].strip()
    plain = plain or "Unnamed"
    return (f"{plain} ({number})" if number > 1 else plain for number in count(1))


def _add(connection: Connection, name: str, login: str | None, **more: Any) -> Account:
    name = _plain(name, "Name")
    login = None if login is None else login_key(_plain(login, "Login"))
    for other in accounts_where(connection):
        # Approval and review tell two people apart by their names.
        if is_same_person(other.name, name):
            raise ReconError(
                f"«Name» is too like that of {other.name}. Add a middle name or an initial.",
                code="already_exists",
            )
        if other.login == login:
            raise ReconError(f"«Login» is taken, by {other.name}.", code="already_exists")
    connection.execute(insert(ACCOUNT).values(name=name, login=login, **more))
    return accounts_where(connection, ACCOUNT.c.name == name)[0]


def _numbered(connection: Connection, number: int) -> Account | None:
    found = accounts_where(connection, ACCOUNT.c.number == number) if number < 2**31 else []
    return next(iter(found), None)


def _change(connection: Connection, account: Account, **values: Any) -> Account:
    which = ACCOUNT.c.number == account.number
    connection.execute(update(ACCOUNT).where(which).values(**values))
    return accounts_where(connection, which)[0]


def _end_visits(connection: Connection, account: Account, **values: Any) -> Account:
    """A link that is out ends with them."""
    connection.execute(delete(LINK).where(LINK.c.account == account.number))
    return _change(connection, account, generation=ACCOUNT.c.generation + 1, **values)


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode("utf-8", "replace")).hexdigest()


def _new_link(connection: Connection, account: Account, hours: int) -> str:
    key, expires = secrets.token_urlsafe(32), int(time.time()) + hours * 3600
    connection.execute(
        insert(LINK).values(account=account.number, sha256=_digest(key), expires=expires)
    )
    return key


def _holder_of(connection: Connection, key: str) -> Account | None:
    is_good = LINK.c.sha256 == _digest(key), LINK.c.expires > int(time.time())
    number = connection.scalar(select(LINK.c.account).where(*is_good))
    account = _numbered(connection, number) if number else None
    return account if account and not account.is_disabled else None
