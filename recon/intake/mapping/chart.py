"""A mapping's chart of accounts: which category and kind a line of the export belongs to."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from recon.core.errors import InputError, Place, Problem
from recon.core.rows import raised_by_credit
from recon.intake.mapping.definition import Account, Mapping
from recon.riders.terms import Terms
from recon.system.toml_files import nearest
from recon.tables.columns import Side, folded


class Meaning(NamedTuple):
    categories: tuple[str, ...]
    """More than one if the line is split."""
    kind: str
    raised_by: Side
    percents: tuple[Decimal, ...] = ()
    """Of each category. Empty if the month's usage decides."""
    type: str = ""
    service_class: str = ""


IGNORED = Meaning((), "", "debit")


class Chart:
    def __init__(self, mapping: Mapping, terms: Terms, file: str) -> None:
        self._mapping = mapping
        self._kinds = {folded(kind): kind for kind in terms.rider.kinds}
        self._categories = {folded(category): category for category in terms.categories}
        if problems := list(self._unknown_names(Place(file))):
            raise InputError(problems)
        self._categories |= {
            folded(code): self._categories[folded(name)]
            for code, name in mapping.categories.items()
        }
        headers = [header for account in mapping.accounts for header in account.where]
        self.conditions = list({folded(header): header for header in headers}.values())
        """The export's columns that some account's `where` reads."""
        self._written = {name for account in mapping.accounts for name in account.account}
        self.meaning = cache(self._meaning)

    def _meaning(self, account: str, category: str, others: Sequence[str]) -> Meaning | None:
        """By the first rule that fits. `others` are the line's values under `conditions`."""
        account = as_written(account, self._written)
        values = dict(zip(map(folded, self.conditions), others, strict=True))
        for rule in self._mapping.accounts:
            conditions = (fits(values[folded(h)], wanted) for h, wanted in rule.where.items())
            if fits(account, rule.account) and all(conditions):
                return self._of_rule(rule, category)
        return None

    def _of_rule(self, rule: Account, category: str) -> Meaning | None:
        if rule.kind is None:
            return IGNORED
        kind = self._kinds[folded(rule.kind)]
        usual: Side = "credit" if raised_by_credit(kind) else "debit"
        names = [folded(name) for name in rule.among or [rule.category or category]]
        if not all(name in self._categories for name in names):
            return None
        return Meaning(
            tuple(self._categories[name] for name in names), kind, rule.raised_by or usual,
            (*(rule.split or {}).values(),), rule.type or "", rule.service_class or "",
        )  # fmt: skip

    def _unknown_names(self, place: Place) -> Iterator[Problem]:
        named = [
            (f"categories.{c}", n, self._categories) for c, n in self._mapping.categories.items()
        ]
        for number, rule in enumerate(self._mapping.accounts, 1):
            named.append((f"accounts[{number}].kind", rule.kind or "", self._kinds))
            named.append((f"accounts[{number}].category", rule.category or "", self._categories))
            split = f"accounts[{number}].{'split' if rule.split else 'split_by_usage'}"
            named += [(split, name, self._categories) for name in rule.among]
            if len(set(map(folded, rule.among))) < len(rule.among):
                yield Problem(place, f'the key "{split}" names a category twice.', "Remove one.")
        for key, name, known in named:
            if name and folded(name) not in known:
                message = f'the key "{key}" is "{name}", which this book does not have.'
                yield Problem(place, message, nearest(name, known.values()))


def as_written(account: str, written: Collection[str]) -> str:
    """A spreadsheet saves account 555.10 as 555.1, and 0440 as 440."""
    if account in written or (number := _number(account)) is None:
        return account
    same = [each for each in written if _number(each) == number]
    return same[0] if len(same) == 1 and len(account) < len(same[0]) else account


def fits(text: str, patterns: Sequence[str]) -> bool:
    """`*` stands for any run of characters, and `?` for one. Case does not matter."""
    return any(fnmatchcase(text.casefold(), p.casefold().replace("[", "[[]")) for p in patterns)


def _number(text: str) -> Decimal | None:
    return Decimal(text) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) else None
