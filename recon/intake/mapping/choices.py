"""A mapping while a person is still making it, by answering questions about one file.

Its values have the keys of a mapping file. What is still undecided is "?", as in a draft.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import tomlkit

from recon.core.errors import ReconError
from recon.core.paths import File, NamedBytes
from recon.core.wording import first_few
from recon.intake.layout.guide import Guide
from recon.intake.mapping.account_guesses import account_names, likely_kind
from recon.intake.mapping.chart import as_written, fits
from recon.intake.mapping.definition import is_for_an_export
from recon.intake.mapping.label_suggestion import likely_meanings
from recon.intake.mapping.own_tables import meant
from recon.intake.mapping.suggestion import likely_category
from recon.intake.records import Survey, survey
from recon.riders.terms import Terms
from recon.tables.columns import folded
from recon.tables.table import Table

UNDECIDED = "?"
MOST_ACCOUNTS, MOST_CODES = 1000, 200
Values = dict[str, Any]


@dataclass
class Choices:
    name: str
    """Of the mapping file. The book remembers the newest of each name."""
    values: Values

    @classmethod
    def of(cls, name: str, text: str) -> "Choices":
        values = tomlkit.parse(text).unwrap()
        return cls(name, {key: v for key, v in values.items() if key not in ("draft", "files")})

    @property
    def is_export(self) -> bool:
        return is_for_an_export(self.values)

    def as_file(self, files: Sequence[str]) -> NamedBytes:
        """The mapping for these files. What is undecided is left out, so reading refuses it."""
        values = {"files": list(files), **_decided(self.values)}
        if self.is_export:
            rules = self.values.get("accounts", ())
            values["accounts"] = [rule for rule in rules if _is_whole(rule, values["columns"])]
            if lacking := list(_lacking(values)):
                raise ReconError(" ".join(lacking))
        return NamedBytes(self.name, tomlkit.dumps(values).encode())


def _decided(values: Values) -> Values:
    return {
        key: _decided(value) if isinstance(value, dict) else value
        for key, value in values.items()
        if value != UNDECIDED
    }


def is_decided(rule: Values) -> bool:
    return bool(rule.get("ignore")) or UNDECIDED not in (rule.get("kind"), rule.get("category"))


def _is_whole(rule: Values, columns: Values) -> bool:
    has_home = "category" in columns or rule.keys() & {"category", "split", "split_by_usage"}
    return is_decided(rule) and rule.get("split") != {} and bool(rule.get("ignore") or has_home)


def _lacking(values: Values) -> Iterator[str]:
    roles, fiscal = values["columns"].keys(), {"fiscal_year", "fiscal_period"}
    if "account" not in roles:
        yield "Choose the column that holds the account."
    if roles & {"period", *fiscal} not in ({"period"}, fiscal):
        yield "Choose one column for the month or date, or two for the fiscal year and period."
    elif "fiscal_year" in roles and "fiscal_year_starts" not in values:
        yield "Choose the month in which the fiscal year starts."
    amounts = roles & {"amount", "side", "debit", "credit"}
    if amounts not in ({"amount"}, {"amount", "side"}, {"debit", "credit"}):
        yield "Choose one column for the amount, or two for debits and credits."
    elif amounts == {"amount"} and "positive" not in values:
        yield "Choose what a positive amount is."
    if "account" in roles and not values["accounts"]:
        yield "Choose the kind and the category of each account."


class AccountRule(NamedTuple):
    rule: Values
    lines: int
    example: str
    name: str = ""


def listed(value: Any) -> list[str]:
    """A key may give one value or several."""
    return [str(each) for each in (value if isinstance(value, list) else [value])]


def export_sheet(file: File, values: Values) -> Survey:
    sheets = survey(file)
    named = (each for each in sheets if folded(each.sheet) == folded(values.get("sheet", "?")))
    return next(named, None) or max(sheets, key=lambda each: len(each.rows))


def column_of(sheet: Survey, values: Values, role: str) -> list[str]:
    """Each row's cell in the column that has this role. Blank where no column has it."""
    heading = folded(values["columns"].get(role, UNDECIDED))
    index = next((at for at, name in enumerate(sheet.header) if folded(name) == heading), None)
    return ["" if index is None else row[index] for row in sheet.rows]


def account_rules(sheet: Survey, values: Values, terms: Terms) -> list[AccountRule]:
    """The rules so far, and then a guess at one for each account that none of them covers."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    rules = [rule for rule in values.get("accounts", ()) if rule["account"] != UNDECIDED]
    for account, words in zip(
        column_of(sheet, values, "account"), column_of(sheet, values, "description"), strict=True
    ):
        seen[account][words] += 1
    seen.pop("", None)
    if len(seen) > MOST_ACCOUNTS:
        raise ReconError(
            f"The column chosen for the account has {len(seen):,} different values. Choose "
            f"another, or export only the rider's accounts: up to {MOST_ACCOUNTS:,}."
        )
    written = {name for rule in rules for name in listed(rule["account"])}
    spelled = {account: as_written(account, written) for account in seen}
    found, new = [], set(seen)
    names = account_names(sheet, column_of(sheet, values, "account"))
    for rule in rules:
        own = [account for account in seen if fits(spelled[account], listed(rule["account"]))]
        lines = sum((seen[account] for account in own), Counter[str]())
        found.append(_with_lines(rule, lines, [names.get(account, "") for account in own]))
        if rule["account"] != "*" or "where" not in rule:
            new -= set(own)
    for account in sorted(new):
        name, usual = names.get(account, ""), seen[account].most_common(1)[0][0]
        kind = likely_kind(account, name, usual, terms.rider.factor.name, seen)
        rule = {"account": account, "kind": kind if kind in terms.rider.kinds else UNDECIDED}
        if "category" not in values["columns"]:
            rule["category"] = terms.categories[0] if len(terms.categories) == 1 else UNDECIDED
        found.append(_with_lines(rule, seen[account], [name]))
    return found


def _with_lines(rule: Values, descriptions: Counter[str], names: Sequence[str]) -> AccountRule:
    usual = descriptions.most_common(1)
    name = first_few([each for each in dict.fromkeys(names) if each], 3)
    return AccountRule(rule, descriptions.total(), usual[0][0] if usual else "", name)


def category_codes(sheet: Survey, values: Values, terms: Terms) -> dict[str, str]:
    """Each code in the export's column of categories, with the category that it stands for."""
    stated = {folded(code): name for code, name in values.get("categories", {}).items()}
    codes = sorted(set(filter(None, column_of(sheet, values, "category"))))[:MOST_CODES]
    return {c: stated.get(folded(c)) or likely_category(c, terms.categories) for c in codes}


def own_labels(file: File, values: Values, terms: Terms, tables: Sequence[Table]) -> Values:
    """The labels so far, and then a guess at each that is still not understood."""
    labels = values.get("labels", {})
    known = {theirs: meant(ours) for theirs, ours in _decided(labels).items()}
    known |= {theirs: ours for ours, theirs in values.get("columns", {}).items()}
    guide = Guide(known, sheet=values.get("sheet", ""), cells=values.get("range", ""))
    try:
        new = likely_meanings(file, tables, terms, guide)
    except ReconError:  # A wrong sheet or range is told of when the file is read.
        new = {}
    have = set(map(folded, labels))
    return {**labels, **{label: ours for label, ours in new.items() if folded(label) not in have}}
