"""The general ledger's names for the accounts that the journal posts to, and its columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from recon.core.errors import InputError, Place, Problem
from recon.core.paths import File
from recon.filing.journal_layout import (
    SEGMENT_BREAK,
    Layout,
    Template,
    layout_faults,
    segments_taken,
)
from recon.riders.parameters import Name, Parameters
from recon.system.toml_files import nearest, read_toml, validated
from recon.trueup.deferrals import BALANCES, Role

ACCOUNTS_NAME = "journal-accounts.toml"
DEFAULTS: Mapping[Role, str] = {
    "deferral": "Assets:Deferred supply cost",
    "damages_held": "Liabilities:Default damages held",
    "cost": "Expenses:Supply cost deferred",
    "recovery": "Expenses:Deferred supply cost recovered",
    "interest_income": "Income:Rider interest",
    "interest_expense": "Expenses:Rider interest",
    "orders": "Income:Ordered adjustments",
    "procurement": "Expenses:Procurement cost deferred",
    "damages_received": "Income:Default damages",
    "opening": "Equity:Opening balances",
}


class Accounts(Parameters):
    accounts: dict[Role, Name] = {}  # noqa: RUF012 (pydantic copies defaults)
    categories: dict[Name, dict[Role, Name]] = {}  # noqa: RUF012
    layout: Layout = Layout()
    columns: dict[Name, Template] = {}  # noqa: RUF012
    """In order, each heading with what its cells hold."""

    def name(self, role: Role, category: str) -> str:
        own = self.categories.get(category, {})
        return own.get(role) or self.accounts.get(role) or DEFAULTS[role]


def read_accounts(path: File | None, categories: Sequence[str]) -> Accounts:
    if path is None:
        return Accounts()
    accounts = validated(Accounts, read_toml(path), str(path))
    problems = [Problem(Place(str(path)), *fault) for fault in _faults(accounts, categories)]
    if problems:
        raise InputError(problems)
    return accounts


def require_postable(accounts: Accounts, used: Iterable[str], file: str) -> None:
    """A file in the ledger's own columns is uploaded unread, so its accounts must be whole."""
    if not accounts.columns:
        return
    (taken, is_whole), problems = segments_taken(accounts.columns), []
    given = {
        name for own in (accounts.accounts, *accounts.categories.values()) for name in own.values()
    }
    unnamed = {name: role for role, name in DEFAULTS.items() if given and name not in given}
    for name in dict.fromkeys(used):
        segments = set(range(1, len(SEGMENT_BREAK.split(name)) + 1))
        if name in unnamed:
            message = f'these entries post to "{unnamed[name]}", which has no account of yours.'
            problems.append(Problem(Place(file), message, "Add it under [accounts]."))
        elif taken and not (taken <= segments if is_whole else taken == segments):
            message = f'the account "{name}" does not have the segments that the columns take.'
            remedy = "Give each segment a column, and each account the same segments."
            problems.append(Problem(Place(file), message, remedy))
    if problems:
        raise InputError(problems)


def _faults(accounts: Accounts, categories: Sequence[str]) -> Iterator[tuple[str, str]]:
    yield from layout_faults(accounts.layout, accounts.columns)
    for category in accounts.categories:
        if category not in categories:
            yield f'this book has no category "{category}".', nearest(category, categories)
    names = {role: {accounts.name(role, c) for c in categories} for role in DEFAULTS}
    # Any other use of a balance's account would keep it from agreeing with the statement.
    for position, balance in enumerate(BALANCES):
        for role in (role for role in DEFAULTS if role not in BALANCES[: position + 1]):
            for name in sorted(names[balance] & names[role]):
                remedy = f'Give "{balance}" an account of its own.'
                yield f'"{name}" is the account for both "{balance}" and "{role}".', remedy
