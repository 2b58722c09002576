"""The audit as rows of text: the sheets of the worksheet that goes out and comes back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import get_args

from recon.audit.engagement import Engagement
from recon.audit.procedure import Purpose
from recon.audit.workpapers import (
    MISSTATED_KINDS,
    PREFIXES,
    ActionStatus,
    AuditFinding,
    Conclusion,
    Disposition,
    Evidence,
    FollowUp,
    ManagementResponse,
    NotApplicable,
    Outcome,
    OwnException,
    OwnProcedure,
    Paper,
    Scope,
    StatedResult,
)

START = "Start"
YEAR, HEAD = "Year", "Ledger head"
"""Captions on the first sheet. The head says which state of the audit the worksheet shows."""
SPARE_ROWS = 10
THE_SCOPE = "Scope"

Cells = dict[str, str]
"""By field. Every row has a "key"."""


@dataclass(frozen=True)
class Field:
    name: str
    title: str
    width: int
    given: bool = True
    """Whether a person fills it in. Otherwise it is there to be read."""
    choices: tuple[str, ...] = ()
    is_amount: bool = False


@dataclass(frozen=True)
class Sheet:
    name: str
    kind: type[Paper]
    help: str
    fields: tuple[Field, ...] = field(repr=False)

    @property
    def given(self) -> list[Field]:
        return [each for each in self.fields if each.given]


def spaced(word: str) -> str:
    return word.replace("_", " ")


def _key(title: str, width: int = 11) -> Field:
    return Field("key", title, width, given=False)


def _shown(name: str, width: int, is_amount: bool = False) -> Field:
    return Field(name, spaced(name).capitalize(), width, given=False, is_amount=is_amount)


def _words(name: str, width: int = 40) -> Field:
    return Field(name, spaced(name).capitalize(), width)


def _chosen(name: str, choices: object) -> Field:
    return Field(name, name.capitalize(), 18, choices=tuple(map(spaced, get_args(choices))))


FINDING_PARTS = ("title", "condition", "criterion", "cause", "effect", "recommendation")
SHEETS = (
    Sheet(
        "Scope", Scope,
        "Say what the audit covers. Materiality is the amount below which an exception may pass.",
        (_key("Item"), _words("statement", 90),
         Field("materiality", "Materiality", 16, is_amount=True)),
    ),
    Sheet(
        "Procedures", NotApplicable,
        "Give a reason only for a procedure that does not apply. For the others, import what is "
        "to be supplied.",
        (_key("Procedure", 20), _shown("title", 36), _shown("result", 15), _shown("to_supply", 50),
         Field("reason", "Why it does not apply", 44)),
    ),
    Sheet(
        "Manual procedures", OwnProcedure,
        "Your own procedures, one to a row. Their exceptions go on the next sheet.",
        (_key("Number"), _words("title", 30), _chosen("determination", Purpose),
         _words("objective", 32), _words("population", 26), _words("work_done", 44),
         _chosen("result", StatedResult)),
    ),
    Sheet(
        "Manual exceptions", OwnException,
        "A positive amount overcharged customers. Fill in Misstates if a cost or revenue is wrong "
        "by that amount. Give the disposition on the sheet Exceptions, under the same number.",
        (_key("Number"), _words("procedure", 12), Field("message", "Exception", 56),
         Field("amount", "Amount", 15, is_amount=True), Field("period", "Month", 10),
         _words("category", 13), Field("kind", "Misstates", 12, choices=MISSTATED_KINDS)),
    ),
    Sheet(
        "Exceptions", Disposition,
        "Give each exception a disposition and a reason, and each confirmed one its finding's "
        "number, such as F1.",
        (_key("Id", 15), _shown("procedure", 16), _shown("month", 9), _shown("category", 11),
         _shown("exception", 56), _shown("amount", 15, True), _chosen("disposition", Outcome),
         _words("reason", 44), _words("finding", 10), _shown("note", 30)),
    ),
    Sheet(
        "Findings", AuditFinding,
        "Condition is what you found, and criterion what should have been. Fill in every part.",
        (_key("Finding"), *(_words(name, 30) for name in FINDING_PARTS)),
    ),
    Sheet(
        "Responses", ManagementResponse,
        "Management's own words, who is to act, and by what date.",
        (_key("Finding"), _shown("title", 26), _shown("recommendation", 40), _words("response", 50),
         _words("owner", 26), _words("due", 12)),
    ),
    Sheet(
        "Evidence", Evidence,
        "Name a file that is in this worksheet's folder. Under Supports, list the exceptions, "
        "findings, procedures or actions that it bears on, with commas between.",
        (_key("Workpaper", 13), _words("file", 32), _words("description", 50),
         _words("supports", 28), Field("sha256", "SHA-256", 36, given=False)),
    ),
    Sheet(
        "Follow-up", FollowUp,
        "The findings of earlier years that are still open. One that you leave open comes back "
        "next year.",
        (_key("Action"), _shown("title", 26), _shown("recommendation", 34), _shown("response", 34),
         _shown("owner", 20), _shown("due", 12), _chosen("status", ActionStatus), _words("note")),
    ),
    Sheet(
        "Conclusions", Conclusion,
        "In your own words. The report prints them as they stand. Overall may be left blank.",
        (_key("Subject", 18), _shown("determination", 44), _words("conclusion", 90)),
    ),
)  # fmt: skip


def rows_of(sheet: Sheet, audit: Engagement) -> list[Cells]:
    """What is recorded, and then blank rows that are numbered in advance."""
    blank = dict.fromkeys((each.name for each in sheet.fields), "")
    rows = [*_recorded(sheet.kind, audit), *({"key": key} for key in _spare(sheet.kind, audit))]
    return [blank | {name: _cell(name, row[name]) for name in blank if name in row} for row in rows]


def _cell(name: str, value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:.2f}"
    if isinstance(value, tuple):
        return ", ".join(value)
    text = "" if value is None else str(value)
    return spaced(text) if name in ("result", "determination", "disposition") else text


def _spare(kind: type[Paper], audit: Engagement) -> list[str]:
    """A new exception or finding has its row on both of its sheets."""
    numbered = {Disposition: OwnException, ManagementResponse: AuditFinding}.get(kind, kind)
    if numbered not in PREFIXES:
        return []
    first = audit.papers.highest_number(numbered) + 1
    return [f"{PREFIXES[numbered]}{number}" for number in range(first, first + SPARE_ROWS)]


def _of(paper: Paper | None) -> dict[str, object]:
    return dict(vars(paper)) if paper else {}


def _recorded(kind: type[Paper], audit: Engagement) -> Iterator[Mapping[str, object]]:
    if kind is Scope:
        yield _of(audit.scope) | {"key": THE_SCOPE}
    elif kind is NotApplicable:
        for p in (p for p in audit.procedures if not p.manual):
            yield vars(p) | {"key": p.id, "result": p.result, "reason": p.not_applicable}
    elif kind is Disposition:
        for item in audit.items:
            e = item.exception
            yield _of(item.disposition) | {
                "key": e.id, "procedure": item.procedure.id, "month": e.period,
                "category": e.category, "exception": e.described, "amount": e.amount,
                "note": item.lapsed,
            }  # fmt: skip
    elif kind is ManagementResponse:
        yield from (_of(f) | _of(audit.response_to(f.key)) for f in audit.findings)
    elif kind is Evidence:
        yield from (_of(each) | {"file": each.name} for each in audit.evidence)
    elif kind is FollowUp:
        for a in audit.actions:
            yield _of(a.finding) | _of(a.response) | _of(a.follow_up) | {"key": a.key}
    elif kind is Conclusion:
        for key, title in audit.subjects.items():
            yield _of(audit.conclusion_on(key)) | {"key": key, "determination": title}
    else:
        yield from map(_of, audit.papers.all(kind))
