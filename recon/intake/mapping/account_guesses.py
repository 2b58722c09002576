"""What an export's account probably holds. A wrong kind is a wrong factor, so doubt is blank."""

import re
from collections.abc import Iterable, Sequence

from recon.intake.records import Survey

NAME_HEADING = re.compile(
    r"(g/?l |ferc |natural )?(account|acct)\.? ?(name|title|desc(r|ription)?|(long |short )?text)"
)
FERC_ACCOUNTS = {"555": "cost", "440": "revenue", "442": "revenue", "444": "revenue"}
"""Of the Uniform System of Accounts."""
KIND_WORDS = {"unbilled": "unbilled_change", "damages": "default_damages"}
DOUBTFUL = re.compile(
    r"adjustment billed|adder|replace|procurement|factor|true.?up|deferr|deliver|distribution|\btax"
)
_EITHER = "and of electric electricity energy power gas supply"
PLAIN_WORDS = {
    "cost": f"{_EITHER} purchased purchase purchases cost costs expense capacity",
    "revenue": f"{_EITHER} revenue revenues sales billed billings residential commercial "
    "industrial small large public street highway lighting",
}
"""A name with any other word may be of something that the rider treats apart."""


def account_names(sheet: Survey, accounts: Sequence[str]) -> dict[str, str]:
    """By account, if the export has a column of names. `accounts` has each row's."""
    headings = (" ".join(name.casefold().replace("_", " ").split()) for name in sheet.header)
    at = next((n for n, heading in enumerate(headings) if NAME_HEADING.fullmatch(heading)), None)
    if at is None:
        return {}
    pairs = zip(accounts, sheet.rows, strict=False)
    return {account: row[at] for account, row in pairs if at < len(row) and row[at]}


def likely_kind(
    account: str, name: str, description: str, factor: str, accounts: Iterable[str]
) -> str:
    """`factor` is the name of the rider's, and `accounts` are all that the export has."""
    usual = FERC_ACCOUNTS.get(account[:3], "")
    described = _by_description(usual, description.casefold(), factor)
    if name:
        named = _by_name(usual, name, factor)
        return named if described in (usual, named) or named == "factor_revenue" else ""
    # Revenue's subaccounts are often there to keep the factor and the unbilled apart.
    has_siblings = any(other != account and other[:3] == account[:3] for other in accounts)
    return "" if usual == "revenue" and has_siblings and not description else described


def _by_description(usual: str, text: str, factor: str) -> str:
    if kind := next((kind for word, kind in KIND_WORDS.items() if word in text), ""):
        return kind
    names_the_factor = factor and _words(factor) <= _words(text)
    return "" if names_the_factor or DOUBTFUL.search(text) else usual


def _by_name(usual: str, name: str, factor: str) -> str:
    telling = _words(name) - set(PLAIN_WORDS.get(usual, "").split())
    if not telling:
        return usual
    if usual == "revenue" and telling - {"in"} == {"unbilled", "change"}:
        return "unbilled_change"
    if usual == "revenue" and factor and telling - {"factor"} == _words(factor):
        return "factor_revenue"
    return ""


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.casefold()))
