"""The questions that map a file, and their answers as a mapping's values."""

import hashlib
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from flask import current_app, request
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.intake.layout.guide import Guide
from recon.intake.mapping import choices
from recon.intake.mapping.choices import UNDECIDED, AccountRule, Values, listed
from recon.monthly.importing.input_tables import tables_for
from recon.riders.terms import Terms
from recon.tables.columns import folded
from recon.web import forms
from recon.web.file_words import title_of

IGNORE, AS_BEFORE, NO_SIGN = "ignore", "(as before)", "(no sign)"
BY_USAGE, BY_PERCENT = "(by usage)", "(by percent)"
ROLES = {
    "": "Not read", "account": "Account", "period": "Month or date", "amount": "Amount",
    "debit": "Debit", "credit": "Credit", "side": "Debit or credit mark", "category": "Category",
    "reference": "Reference", "description": "Description", "fiscal_year": "Fiscal year",
    "fiscal_period": "Fiscal period", "supplier": "Supplier", "contract": "Contract",
    "booked": "Booked in", "type": "Type of cost", "class": "Class of service",
    NO_SIGN: "Not a sign",
}  # fmt: skip
MARKS = {"debit_marks": "D, DR, Debit, S", "credit_marks": "C, CR, Credit, H"}
SAMPLE_ROWS = 3


def key_of(*subject: object) -> str:
    """A field is named for what it asks about, so its answer cannot land on another row."""
    return hashlib.sha256(repr(subject).encode()).hexdigest()[:12]


def rule_key(rule: Values) -> str:
    return key_of(rule["account"], rule.get("where"))


@dataclass
class ExportForm:
    values: Values
    header: list[str]
    sample: list[list[str]]
    rules: list[AccountRule] = field(default_factory=list)
    codes: dict[str, str] = field(default_factory=dict)
    trouble: str = ""

    @classmethod
    def of(cls, file: NamedBytes, values: Values, terms: Terms) -> "ExportForm":
        sheet = choices.export_sheet(file, values)
        form = cls(values, sheet.header, sheet.rows[:SAMPLE_ROWS])
        form.codes = choices.category_codes(sheet, values, terms)
        try:
            rules = choices.account_rules(sheet, values, terms)
        except ReconError as error:
            rules, form.trouble = [], str(error)
        for each in rules:
            if (code := form._code_left_out(each.rule)) is None:
                form.rules.append(each)
            else:
                form.codes[code] = IGNORE
        return form

    def _code_left_out(self, rule: Values) -> str | None:
        """A category that is no part of the rider is a rule for every account."""
        where, heading = rule.get("where", {}), self.values["columns"].get("category")
        is_such = rule["account"] == "*" and rule.get("ignore") and list(where) == [heading]
        return where[heading] if is_such and isinstance(where[heading], str) else None

    def role_of(self, heading: str) -> str:
        named = [*self.values["columns"].items()]
        named += [(NO_SIGN, name) for name in self.values.get("ignore_columns", ())]
        return next((role for role, name in named if folded(name) == folded(heading)), "")

    def has(self, role: str) -> bool:
        return bool(self.values["columns"].get(role, UNDECIDED) != UNDECIDED)

    def home_of(self, rule: Values) -> str:
        if "split" in rule or "split_by_usage" in rule:
            return BY_PERCENT if "split" in rule else BY_USAGE
        return str(rule.get("category", "" if self.has("category") else UNDECIDED))

    def answered(self, terms: Terms) -> Values:
        values, before = _with_common_answers(self.values), self.values["columns"]
        columns, no_signs = self._columns()
        rules = [self._rule(each.rule, columns, terms) for each in self.rules]
        codes = {c: request.form.get(f"code-{key_of(c)}", old) for c, old in self.codes.items()}
        named = values.get("categories", {})
        if columns.get("category") != before.get("category"):
            codes, named = {}, {}
        named = {c: name for c, name in named.items() if folded(c) not in map(folded, codes)}
        named |= {c: name or UNDECIDED for c, name in codes.items() if name != IGNORE}
        left_out = [
            {"account": "*", "where": {columns["category"]: code}, "ignore": True}
            for code, name in codes.items()
            if name == IGNORE
        ]
        is_same = columns.get("account") == before.get("account")
        values |= {"columns": columns, "accounts": left_out + rules * is_same}
        signs = ("debit", "credit", "as_marked" if "side" in columns else "increase")
        positive, starts = forms.typed("positive"), forms.whole_number("fiscal_year_starts", 0)
        _set(values, "positive", positive if "amount" in columns and positive in signs else "")
        _set(values, "fiscal_year_starts", starts)
        _set(values, "categories", named)
        _set(values, "ignore_columns", no_signs)
        for key in MARKS:
            _set(
                values, key, [mark.strip() for mark in forms.typed(key).split(",") if mark.strip()]
            )
        return values

    def _columns(self) -> tuple[dict[str, str], list[str]]:
        """A role that is given to another column leaves the one that had it."""
        columns, no_signs, changed = dict[str, str](), [], set[str]()
        for at, heading in enumerate(self.header):
            name, was = f"role-{key_of(at, heading)}", self.role_of(heading)
            role = request.form.get(name, was)
            if not heading or role not in ROLES or not role:
                continue
            if role == NO_SIGN:
                no_signs.append(heading)
            elif role != was:
                if role in changed:
                    message = f"Only one column can be the {ROLES[role].lower()}."
                    raise forms.FieldError(name, message)
                columns[role] = heading
                changed.add(role)
            else:
                own = (
                    r
                    for r, name in self.values["columns"].items()
                    if folded(name) == folded(heading)
                )
                columns |= {each: heading for each in own if each not in changed}
        return columns, no_signs

    def _rule(self, old: Values, columns: Values, terms: Terms) -> Values:
        if f"kind-{(at := rule_key(old))}" not in request.form:
            return old
        kind, home = forms.typed(f"kind-{at}") or UNDECIDED, forms.typed(f"home-{at}")
        rule: Values = {key: old[key] for key in ("account", "where") if key in old}
        if kind == IGNORE or (kind == UNDECIDED and forms.typed("rest")):
            return rule | {"ignore": True}
        rule |= {key: old[key] for key in ("type", "class") if key in old} | {"kind": kind}
        _set(rule, "raised_by", forms.typed(f"raised-{at}"))
        if home == BY_USAGE:
            rule["split_by_usage"] = old.get("split_by_usage", list(terms.categories))
        elif home == BY_PERCENT:
            rule["split"] = _percents(at, terms.categories)
        elif home not in ("", UNDECIDED) or "category" not in columns:
            rule["category"] = home or UNDECIDED
        return rule


def _percents(at: str, categories: Sequence[str]) -> dict[str, str]:
    typed = {c: forms.typed(f"share-{at}-{n}").rstrip("% ") for n, c in enumerate(categories)}
    if not all(re.fullmatch(r"([0-9]{1,3}(\.[0-9]{1,6})?)?", text) for text in typed.values()):
        raise ReconError("Give each share as a percent, such as 70 or 33.5.")
    shares = {category: text for category, text in typed.items() if text and Decimal(text)}
    if shares and (total := sum(map(Decimal, shares.values()))) != 100:
        raise ReconError(f"An account's shares add to {total} percent. Make them add to 100.")
    return shares


@dataclass
class LabelForm:
    values: Values
    labels: Values
    terms: Terms
    to_compare: bool = False

    @classmethod
    def of(
        cls, file: NamedBytes, values: Values, terms: Terms, to_compare: bool = False
    ) -> "LabelForm":
        from recon.onboarding.workbook_figures import comparison_table

        tables = [comparison_table(terms)] if to_compare else tables_for(terms)
        return cls(values, choices.own_labels(file, values, terms, tables), terms, to_compare)

    @cached_property
    def meanings(self) -> dict[str, dict[str, str]]:
        """In groups, each meaning with its words."""
        from recon.onboarding.terms_compared import LABELS

        if self.to_compare:
            columns_of = {"period": "Month", "effective": "Month billed", "category": "Category"}
            return {"A figure": dict(LABELS), "A column of": columns_of}
        terms, tables = self.terms, tables_for(self.terms)
        shown = [table for table in tables if table.name == self.values.get("table")] or tables[:2]
        columns = [column for table in shown for column in table.columns]
        codes = [
            code for c in columns if c.codes and c.name != "category" for code in c.codes(terms)
        ]
        groups = {
            "Dollars of": [code for code in codes if code in terms.rider.kinds],
            "Usage": [column.name for column in columns if column.form == "quantity"],
            "A column of": [column.name for column in columns if column.form != "quantity"],
        }
        titled = {g: {name: title_of(name, terms) for name in names} for g, names in groups.items()}
        others = {code: code for code in codes if code not in terms.rider.kinds}
        titled |= {"A code": others, "A class of service": {c: c for c in terms.rider.classes}}
        return {group: names for group, names in titled.items() if names}

    def parts_of(self, ours: Any) -> tuple[str, str]:
        """What it means, and its category."""
        if not isinstance(ours, str):
            return AS_BEFORE, ""
        homes = (c for c in self.terms.categories if f"{ours} ".startswith(f"{c} "))
        home = max(homes, key=len, default="")
        rest = ours.removeprefix(home).strip()
        offered = (name for names in self.meanings.values() for name in names)
        return (rest, home) if rest in ("", UNDECIDED, IGNORE, *offered) else (AS_BEFORE, "")

    def answered(self, terms: Terms) -> Values:
        values, labels = _with_common_answers(self.values), {}
        for label, old in self.labels.items():
            at = key_of(label)
            means, home = forms.typed(f"means-{at}"), forms.typed(f"home-{at}")
            ours = IGNORE if means == IGNORE else f"{home} {means.strip(UNDECIDED)}".strip()
            ours = ours or (IGNORE if forms.typed("rest") else UNDECIDED)
            labels[label] = ours if means != AS_BEFORE and f"means-{at}" in request.form else old
        if another := forms.typed("another"):
            labels.setdefault(another, UNDECIDED)
        _set(values, "table", forms.typed("table"))
        _set(values, "units", forms.ticked("units"))
        _set(values, "every_row", forms.ticked("every_row"))
        return values | {"labels": labels}

    def stated(self, key: str, among: Sequence[str]) -> str:
        return next((each for each in listed(self.values.get(key, [])) if each in among), "")

    def unoffered(self, key: str, offered: Sequence[str]) -> list[str]:
        """What a mapping that was written by hand says, and the form must keep."""
        return [each for each in listed(self.values.get(key, [])) if each not in offered]


@contextmanager
def in_turn() -> Iterator[None]:
    """Otherwise two answers could both be found fresh, and the older one be saved last."""
    with current_app.extensions.setdefault("answering", threading.Lock()):
        yield


def if_stale(state: str) -> Response | None:
    """An old form would undo newer choices. A live page sends its own again, on the new form."""
    if forms.typed("_state") == state:
        return None
    stale = "These choices were changed in another tab. This page shows them as they now stand."
    sent = forms.Sent("", forms.sent().back, MultiDict())
    return forms.refused(forms.Refusal(sent, ReconError(stale)))


def _with_common_answers(before: Values) -> Values:
    values = dict(before)
    with forms.about("range"):
        _ = Guide(cells=forms.typed("range")).area
    for key in ("sheet", "range", "decimal_mark"):
        _set(values, key, forms.typed(key))
    _set(values, "round_to_cent", bool(forms.typed("round_to_cent")))
    values.pop("day_first", None)
    if order := forms.typed("day_first"):
        values["day_first"] = order == "True"
    return values


def _set(values: Values, key: str, value: object) -> None:
    if value:
        values[key] = value
    else:
        values.pop(key, None)
