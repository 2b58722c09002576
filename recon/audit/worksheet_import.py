"""Recording what a returned worksheet changed: all of it, or none.

A row is compared with the audit as the worksheet showed it. Only rows that a person changed are
recorded, and one that someone has also changed in the book since is refused.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from recon.audit import typed_values as typed
from recon.audit.engagement import Engagement, engagement_of
from recon.audit.recording import Recorder, numbered
from recon.audit.typed_values import FieldError
from recon.audit.workpapers import (
    PREFIXES,
    AuditFinding,
    Conclusion,
    Disposition,
    Evidence,
    FollowUp,
    ManagementResponse,
    NotApplicable,
    OwnException,
    OwnProcedure,
    Paper,
    Scope,
    in_words,
)
from recon.audit.worksheet import SHEETS, Cells, Sheet, rows_of
from recon.audit.worksheet_reading import AFRESH, Returned, Worksheet
from recon.core.errors import InputError, Problem, ReconError, refuse_any
from recon.core.names import letters
from recon.core.paths import NamedBytes
from recon.core.results import ResultList, field_names

ORDER = (
    Scope, NotApplicable, OwnProcedure, OwnException, AuditFinding, Disposition,
    ManagementResponse, FollowUp, Evidence, Conclusion,
)  # fmt: skip
"""Each after those that it may name."""
NAMES = ("finding", "procedure", "category", "supports")
"""Fields in which case and punctuation make no difference."""
MANAGEMENTS_OWN = (
    "Only management can give or withdraw its response. Put this row back as it was, and send "
    "the finding to management."
)

FindFile = Callable[[str], NamedBytes | None]


@dataclass(frozen=True)
class Change:
    sheet: str
    key: str
    what: str


class Changes(ResultList[Change]):
    columns = field_names(Change)


def import_worksheet(recorder: Recorder, worksheet: Worksheet, find_file: FindFile) -> Changes:
    now = recorder.engagement()
    at, then = _as_written(recorder, worksheet, now)
    problems, edits = list[Problem](), list[tuple[str, Returned]]()
    up_to_date = set[str]()
    for sheet in SHEETS:
        was, stands = (
            {letters(row["key"]): row for row in rows_of(sheet, audit)} for audit in (then, now)
        )
        seen = set[str]()
        for row in (row for row in worksheet.rows if row.sheet is sheet):
            try:
                name = letters(row.cells["key"])
                if sheet.kind in PREFIXES and _values(sheet, row.cells) == _values(
                    sheet, stands.get(name, {})
                ):
                    up_to_date.add(name)
                if key := _edited(row, was, stands, seen, recorder, at):
                    if name not in up_to_date:
                        _require_same_wording(key, row, recorder, at)
                    edits.append((key, row))
            except FieldError as error:
                problems.append(_problem(row, error))
    changes, failed = Changes(), set[str]()
    for key, row in sorted(edits, key=lambda edit: _turn(edit[1])):
        kind, is_blank = row.sheet.kind, _is_blank(row.sheet, row.cells)
        if failed & {key, *re.split(r"[,;\s]+", " ".join(row.cells.get(n, "") for n in NAMES))}:
            continue  # What it names has an error of its own.
        try:
            if kind is ManagementResponse and recorder.ledger.authenticated:
                raise FieldError("response", MANAGEMENTS_OWN, "not_allowed")
            if is_blank:
                recorder.withdraw(kind, key)
            else:
                _record(recorder, key, row, find_file)
        except FieldError as error:
            problems.append(_problem(row, error))
            failed |= {key} if kind in PREFIXES else set()
        words = in_words(kind.act, "" if kind is Scope else key, recorder.year, is_blank)
        changes.append(Change(row.sheet.name, key, words))
    names = [sheet.name.casefold() for sheet in SHEETS]
    refuse_any(
        sorted(problems, key=lambda p: (_index(names, p.place.sheet.casefold()), p.place.line or 0))
    )
    return changes


def _index(names: list[str], name: str) -> int:
    return names.index(name) if name in names else len(names)


def _as_written(
    recorder: Recorder, worksheet: Worksheet, now: Engagement
) -> tuple[int, Engagement]:
    ledger, year = recorder.ledger, recorder.year
    if worksheet.year != str(year):
        message = f"is the worksheet for {worksheet.year}, not {year}."
        raise InputError([Problem(worksheet.place, message, "Give that year.")])
    if (at := ledger.record_with_hash(worksheet.head)) is None:
        message = "was written from another book, or from a later copy of this one."
        raise InputError([Problem(worksheet.place, message, AFRESH, "conflict")])
    return at, now if now.head == worksheet.head else engagement_of(ledger.as_of(at), year)


def _edited(
    row: Returned,
    was: Mapping[str, Cells],
    stands: Mapping[str, Cells],
    seen: set[str],
    recorder: Recorder,
    at: int,
) -> str | None:
    """The row's key, if it has something to record."""
    sheet, key = row.sheet, row.cells["key"]
    if not key:
        if _is_blank(sheet, row.cells):
            return None
        raise FieldError("key", f"{sheet.fields[0].title} is blank. Use a row that has one.")
    if sheet.kind in PREFIXES:
        key = numbered(sheet.kind, key)
    name = letters(key)
    if name in seen:
        raise FieldError("key", f"{key} is on this sheet twice. Keep one row.")
    seen.add(name)
    before, current, given = was.get(name, {}), stands.get(name, {}), _values(sheet, row.cells)
    if given in (_values(sheet, before), _values(sheet, current)):
        return None
    key = (before or current).get("key", key)
    stored = "" if sheet.kind is Scope else key
    if recorder.papers.last_record(sheet.kind, stored) > at:
        paper = recorder.papers.get(sheet.kind, stored)
        how = f"recorded by {paper.done_by} on {paper.done_at[:10]}" if paper else "withdrawn"
        message = f"{key} was {how}, after this worksheet was written, and this row differs."
        raise FieldError(sheet.given[0].name, f"{message} {AFRESH}", "conflict")
    if sheet.kind is Disposition and before.get("procedure"):
        _require_same_amount(key, row, before, current)
    return key


def _require_same_wording(key: str, row: Returned, recorder: Recorder, at: int) -> None:
    """A disposition or a response is of what the person saw."""
    subject = {Disposition: OwnException, ManagementResponse: AuditFinding}.get(row.sheet.kind)
    if subject and recorder.papers.last_record(subject, key) > at:
        message = f"{key} has been changed in the book since this worksheet was written."
        raise FieldError("key", f"{message} {AFRESH}", "conflict")


def _require_same_amount(key: str, row: Returned, before: Cells, current: Cells) -> None:
    if not current.get("procedure"):
        raise FieldError("key", f"The procedures no longer find {key}. Clear this row.", "conflict")
    # The cell counts too: another release may have written it with another amount.
    if {before["amount"], _amount(row.cells["amount"])} != {current["amount"]}:
        message = f"The amount of {key} is now {current['amount'] or 'none'}, not as shown here."
        raise FieldError("amount", f"{message} {AFRESH}", "conflict")


def _amount(cell: str) -> str:
    with suppress(ReconError):
        return "" if (found := typed.amount(cell, "amount")) is None else f"{found:.2f}"
    return cell


def _values(sheet: Sheet, cells: Cells) -> list[str]:
    """In a form in which two ways to type one value are equal."""
    return list(_plain(sheet, cells))


def _plain(sheet: Sheet, cells: Cells) -> Iterator[str]:
    defaults = {"determination": "other", "result": "not performed"}
    is_blank = _is_blank(sheet, cells)
    for field in sheet.given:
        cell = cells.get(field.name, "") or ("" if is_blank else defaults.get(field.name, ""))
        with suppress(ReconError):
            if cell and field.name == "due":
                cell = str(typed.day(cell, field.name))
            elif cell and field.name == "period":
                cell = str(typed.month(cell, field.name))
        is_name = field.choices or field.name in NAMES
        yield _amount(cell) if field.is_amount else letters(cell) if is_name else cell


def _is_blank(sheet: Sheet, cells: Cells) -> bool:
    return not any(cells.get(field.name) for field in sheet.given)


def _turn(row: Returned) -> tuple[bool, int]:
    """Withdrawals come last and backwards, once nothing names what they take away."""
    place, is_blank = ORDER.index(row.sheet.kind), _is_blank(row.sheet, row.cells)
    return is_blank, -place if is_blank else place


def _problem(row: Returned, error: FieldError) -> Problem:
    code = "invalid_input" if error.code == "invalid_value" else error.code
    return Problem(row.place_of(error.field), str(error), code=code)


def _record(recorder: Recorder, key: str, row: Returned, find_file: FindFile) -> Paper:
    kind, given = row.sheet.kind, {f.name: row.cells[f.name] for f in row.sheet.given}
    if kind is Scope:
        return recorder.scope(**given)
    if kind is not Evidence:
        act: Callable[..., Paper] = getattr(recorder, kind.act)
        return act(key, **given)
    name, standing = typed.text(given["file"], "file"), recorder.papers.get(Evidence, key)
    file = None
    if not (standing and standing.name == name) and (file := find_file(name)) is None:
        remedy = (
            "Put it in the worksheet's folder and give only its name, or give it with «Attach»."
        )
        raise FieldError("file", f'There is no file "{name}". {remedy}', "not_found")
    supports = filter(None, re.split(r"[,;\s]+", given["supports"]))
    return recorder.evidence(key, file, given["description"], supports)
