"""Drafting a mapping from an export. A draft cannot be used until a person has reviewed it."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from recon.core.errors import ReconError
from recon.core.paths import File
from recon.intake.mapping.account_guesses import account_names, likely_kind
from recon.intake.mapping.chart import fits
from recon.intake.mapping.definition import Mapping
from recon.intake.records import Survey, survey
from recon.tables.columns import folded

USUAL_HEADERS = {
    "fiscal_year": ("fiscal year", "fy", "year", "gjahr"),
    "period": (
        "period name", "accounting period", "period", "month", "posting period", "fiscal period",
        "monat", "accounting date", "posting date", "gl date", "date",
    ),
    "debit": ("accounted dr", "debit", "debits", "debit amount", "dr", "entered dr"),
    "credit": ("accounted cr", "credit", "credits", "credit amount", "cr", "entered cr"),
    "amount": ("amount", "amount in local currency", "monetary amount", "net amount", "net"),
    "side": ("d/c", "dr/cr", "debit/credit", "debit/credit ind.", "d/c indicator", "shkzg"),
    "account": (
        "account", "g/l account", "gl account", "account number", "account no", "natural account",
        "ferc account", "acct",
    ),
    "reference": (
        "reference", "invoice", "invoice number", "document number", "document", "journal",
        "journal id", "journal number", "voucher",
    ),
    "description": ("description", "line description", "text", "memo"),
    "supplier": ("supplier", "vendor", "vendor name", "counterparty"),
    "contract": ("contract", "contract id", "agreement"),
    "type": ("type", "cost type", "charge type"),
    "category": ("category", "cost center", "profit center", "product", "class", "department"),
}  # fmt: skip

MOST_CATEGORY_VALUES = 30


def suggest_mapping(
    path: File, categories: Sequence[str], kinds: Sequence[str], factor: str = ""
) -> str:
    """The text of a mapping file. What cannot be told from the export is left as "?"."""
    sheet = _longest_sheet(path)
    roles = _roles(sheet.header)
    lines = [
        *draft_heading(path),
        *([f"sheet = {toml_text(sheet.sheet)}"] if sheet.sheet else []),
        *_conventions(roles),
        "",
        "[columns]",
        f"# The export has: {', '.join(map(toml_text, filter(None, sheet.header)))}",
        *(f"{role} = {toml_text(header)}" for role, header in roles.items()),
        *_categories(_values(sheet, roles.get("category")), categories),
        "",
        f"# Kinds: {', '.join(kinds)}.",
        "# For an account that is no part of the rider, put ignore = true in place of its kind.",
        *_accounts(sheet, roles, categories, factor),
    ]
    return "\n".join(lines) + "\n"


def draft_heading(path: File) -> list[str]:
    advice = (
        f'# Drafted from {toml_text(path.name)}. Check every line, replace each "?", then remove:'
    )
    return [advice, "draft = true", ""]


def looks_like_an_export(path: File) -> bool:
    """It has accounts, or debits and credits. A table that names its kinds needs no accounts."""
    header = _longest_sheet(path).header
    roles = {role for role, name in _roles(header).items() if name != "?"}
    return bool(roles & {"account", "debit", "side"}) and "kind" not in map(folded, header)


def rules_for_new_accounts(
    path: File, mapping: Mapping, categories: Sequence[str], factor: str = ""
) -> Iterator[str]:
    """For the accounts that no rule of the mapping names."""
    sheet, roles = _longest_sheet(path), mapping.columns.model_dump(exclude_none=True)
    headers = {folded(name): name for name in sheet.header}
    roles = {role: headers.get(folded(name), name) for role, name in roles.items()}
    known = [pattern for rule in mapping.accounts for pattern in rule.account]
    return _accounts(sheet, roles, categories, factor, known)


def _longest_sheet(path: File) -> Survey:
    sheet = max(survey(path), key=lambda found: len(found.rows), default=None)
    if sheet is None or not sheet.rows:
        raise ReconError(f"{path} has no rows to draft a mapping from. Export some lines first.")
    return sheet


def _roles(header: Sequence[str]) -> dict[str, str]:
    present = {folded(name): name for name in header}
    roles = {}
    for role, usual in USUAL_HEADERS.items():
        if found := [present[folded(name)] for name in usual if folded(name) in present]:
            roles[role] = found[0]
    if "fiscal_year" in roles and "date" not in roles.get("period", "").casefold():
        roles = {"fiscal_year": "", "fiscal_period": roles.pop("period", "?")} | roles
    else:
        roles = {"period": "?"} | {r: name for r, name in roles.items() if r != "fiscal_year"}
    split = "debit" in roles and "credit" in roles
    for unused in ("amount", "side") if split else ("debit", "credit"):
        roles.pop(unused, None)
    for needed in ("account",) if split else ("amount", "account"):
        roles.setdefault(needed, "?")
    return roles


def _conventions(roles: dict[str, str]) -> Iterator[str]:
    if "side" in roles:
        yield '# "debit" if every credit has a minus; "as_marked" if the side column decides.'
        yield 'positive = "?"'
    elif "amount" in roles:
        yield '# "debit" if revenue is negative, "credit" if cost is, "increase" if neither is.'
        yield 'positive = "?"'
    if "fiscal_year" in roles:
        yield "# The calendar month of period 1, without quotes: 1 for January."
        yield 'fiscal_year_starts = "?"'


def _values(sheet: Survey, header: str | None) -> list[str]:
    if header not in sheet.header:
        return []
    index = sheet.header.index(str(header))
    return [row[index] if index < len(row) else "" for row in sheet.rows]


def _categories(values: Sequence[str], categories: Sequence[str]) -> Iterator[str]:
    if values:
        yield from ("", "[categories]", f"# Categories: {', '.join(categories)}.")
    for value in sorted(set(filter(None, values)))[:MOST_CATEGORY_VALUES]:
        yield f"{toml_text(value)} = {toml_text(likely_category(value, categories))}"


def likely_category(code: str, categories: Sequence[str]) -> str:
    alike = (c for c in categories if folded(code) in (folded(c), folded(c.split("-")[-1])))
    return next(alike, "?")


def _accounts(
    sheet: Survey,
    roles: dict[str, str],
    categories: Sequence[str],
    factor: str,
    known: Sequence[str] | None = None,
) -> Iterator[str]:
    accounts = _values(sheet, roles["account"]) or ["?"] * (known is None)
    names = account_names(sheet, accounts)
    descriptions = _values(sheet, roles.get("description")) or [""] * len(accounts)
    described: dict[str, Counter[str]] = defaultdict(Counter)
    for account, description in zip(accounts, descriptions, strict=False):
        if account:
            described[account][description] += 1
    for account, counts in sorted(described.items()):
        if known and fits(account, known):
            continue
        usual, name = counts.most_common(1)[0][0], names.get(account, "")
        example = f"; named {toml_text(name)}" if name else ""
        example += f"; for example {toml_text(usual)}" if usual else ""
        yield from ("", f"# Lines: {counts.total():,}{example}", "[[accounts]]")
        yield f"account = {toml_text(account)}"
        if "category" not in roles:
            yield f"category = {toml_text(categories[0] if len(categories) == 1 else '?')}"
        yield f"kind = {toml_text(likely_kind(account, name, usual, factor, described) or '?')}"


def toml_text(text: str) -> str:
    # JSON's strings are TOML's too, once what cannot be seen is taken out.
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)
