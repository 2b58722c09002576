"""Requests from a TOML file or a workbook, and a blank one of either kind."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import AnyFile, File, NamedBytes, file_of
from recon.discovery.attachments import CATALOGUE, MARKABLE, Attachment
from recon.discovery.requests import SHARED_KEYS, Part, Request, RequestsFile
from recon.intake.records import read_records, survey
from recon.intake.templates import FORMS
from recon.system.folders import Folder, OnDisk
from recon.system.toml_files import nearest, read_toml, validated
from recon.tables.columns import Column, Form, folded

Given = tuple[Place, dict[str, Any]]
Placed = tuple[Place, Request]
AnyRequests = AnyFile | Sequence[Request]
Rows = Mapping[str, Sequence[Mapping[str, Any]]]
"""By a sheet's name, its rows, each with its cells by column."""

NOT_TEXT: dict[str, Form] = {
    "due": "date", "year": "year", "month": "month", "through": "month", "against": "month",
    "depth": "count", "supplement": "count", "at_least": "dollars",
}  # fmt: skip
FIRST = ("number", "text", "answer")
SHEETS = {
    "requests": (*FIRST, "docket", "bates_prefix", "prepared_by", "due", "requested_by",
                 "bates_start", "confidential", "confidential_terms", "supplement", "draft",
                 "objection", "witness", "general_objections"),
    "parts": ("number", *Part.model_fields),
    "attachments": ("number", *Attachment.model_fields),
}  # fmt: skip
REQUIRED = {
    "requests": ("number", "text"), "parts": ("number", "label"), "attachments": ("number", "type"),
}  # fmt: skip
WITHIN: dict[str, tuple[str, type[Part | Attachment]]] = {
    "parts": ("part", Part),
    "attachments": ("attachment", Attachment),
}
"""The sheets whose rows belong to a request: its key for them, and what each must be."""
WIDE = ("text", "answer", "objection", "general_objections")
FROM_ABOVE = tuple(key for key in SHARED_KEYS if key != "witness")
"""A blank cell takes the first row's. But no one is named for an answer by default."""
HINTS = {
    **dict.fromkeys(FROM_ABOVE, "Left blank, it is as in the first row."),
    "witness": "Who will testify to this answer. Left blank, no one is named.",
    "answer": "A figure: {2007 Total closing_balance}. A confidential passage: [[like this]]. "
    "An earlier answer: {response 1.01}. A table: a line for each row, with | between its cells.",
    "objection": "In your own words. It may stand with an answer, or without one.",
    "label": "The sub-part's letter or number, such as a.",
    "confidential": f"Some of {'; '.join(MARKABLE)}, or none. By default, all of them.",
    "confidential_terms": "Other names to remove from the public version, between semicolons.",
    "withhold": "Yes leaves all of this attachment out of the public version.",
}
BLANK_TOML = """\
docket = ""
bates_prefix = ""  # Such as "ACME", for ACME-000001.
prepared_by = ""
confidential = ["supplier", "reference", "description", "account", "contract"]

[[request]]
number = "1.01"
due = ""  # Such as 2009-04-30.
text = ""
# A figure: {2007 Total closing_balance}. A confidential passage: [[like this]].
# An earlier answer: {response 1.01}. A table: a line for each row, with | between its cells.
answer = ""
# objection = ""

# Any number of sub-parts, each with an answer or an objection:
# [[request.part]]
# label = "a"
# text = ""
# answer = ""

# Any number of attachments. Each type, with its keys (optional ones in brackets):
"""


def is_workbook(path: File) -> bool:
    return Path(path.name).suffix.lower() in (".xlsx", ".xlsm", ".xls")


def source_of(given: AnyRequests) -> File | None:
    """None for requests that were given as objects."""
    return file_of(given) if isinstance(given, str | PathLike | NamedBytes) else None


def placed_requests(given: AnyRequests, asker: str = "") -> list[Placed]:
    """`asker` is who asked, for a request that does not say."""
    placed, problems, _ = sorted_out(given, asker)
    if problems:
        raise InputError(problems)
    if not placed:
        raise ReconError(
            f"{source_of(given) or 'The set'} lists no request. Fill in a row for each."
        )
    return placed


def read_requests(path: File) -> list[Placed]:
    return placed_requests(path)


def sorted_out(
    requests: AnyRequests, asker: str = ""
) -> tuple[list[Placed], list[Problem], list[str]]:
    """The requests that are sound, the faults of the others, and the others' numbers."""
    found: dict[object, Placed] = {}
    problems: list[Problem] = []
    faulty: list[str] = []
    if isinstance(requests, str | PathLike | NamedBytes):
        path = file_of(requests)
        given = _from_workbook(path, problems, faulty) if is_workbook(path) else _from_toml(path)
    else:
        given = [(Place("The set"), each.model_dump()) for each in requests]
    for place, values in given:
        if asker:
            values.setdefault("requested_by", asker)
        if values.get("draft") is True and not values.get("prepared_by"):
            values["prepared_by"] = "Not yet reviewed"
        try:
            request = validated(Request, values, place.file)
        except InputError as error:
            which = f"request {values.get('number', 'without a number')}"
            problems += [Problem(place, f"{which}: {p.message}", p.remedy) for p in error.problems]
            faulty.append(str(values.get("number", "")))
            continue
        if request.subject in found:
            message = f"request {request.number} is listed twice."
            problems.append(Problem(place, message, "Give each its own number."))
        found[request.subject] = place, request
    return list(found.values()), problems, faulty


def require_review(placed: Iterable[Placed]) -> None:
    remedy = "Once a person has reviewed it, remove draft. To see it first, add «Draft»."
    if problems := [
        Problem(place, f"request {request.name} is marked as a draft.", remedy)
        for place, request in placed
        if request.draft
    ]:
        raise InputError(problems)


def _from_toml(path: File) -> list[Given]:
    file = validated(RequestsFile, read_toml(path), str(path))
    shared = file.model_dump(exclude_unset=True, exclude={"request"})
    return [(Place(str(path)), _with_shared(shared, values)) for values in file.request]


def _with_shared(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """A request's own confidential terms add to the file's: they never replace them."""
    values = {**shared, **own}
    if isinstance(terms := own.get("confidential_terms"), list):
        common = list(shared.get("confidential_terms", ()))
        values["confidential_terms"] = common + [term for term in terms if term not in common]
    return values


def _from_workbook(path: File, problems: list[Problem], faulty: list[str]) -> list[Given]:
    """A request with a faulty sub-part or attachment is left out, and added to the two lists."""
    headers = {folded(sheet.sheet): sheet.header for sheet in survey(path)}
    for name in headers.keys() - SHEETS.keys():
        if "type" in map(folded, headers[name]):
            raise ReconError(f'{path}: name the sheet of attachments "attachments".')
        if {"number", "label"} <= set(map(folded, headers[name])):
            raise ReconError(f'{path}: name the sheet of sub-parts "parts".')
    rows = list(_rows(path, "requests", headers))
    for _, values in rows:
        for key, separators in (("confidential", "[,;\n]"), ("confidential_terms", "[;\n]")):
            if key in values:
                words = filter(None, map(str.strip, re.split(separators, values[key])))
                values[key] = [word for word in words if word.casefold() != "none"]
    shared = {key: value for _, row in rows[:1] for key, value in row.items() if key in FROM_ABOVE}
    rows = [(place, _with_shared(shared, values)) for place, values in rows]
    for key, (_, values) in product(("witness", "general_objections"), rows):
        if values.get(key, "").casefold() == "none":
            del values[key]
    for sheet in (name for name in WITHIN if name in headers):
        for place, values in _rows(path, sheet, headers):
            number = values["number"]
            try:
                _add_to_its_request(rows, sheet, place, values)
            except InputError as error:
                problems += error.problems
                faulty.append(number)
    return [(place, values) for place, values in rows if values["number"] not in faulty]


def _add_to_its_request(
    requests: Sequence[Given], sheet: str, place: Place, values: dict[str, Any]
) -> None:
    (key, model), number = WITHIN[sheet], values.pop("number")
    owners = [request for _, request in requests if request["number"] == number]
    if len(owners) != 1:
        message = f"{'several requests have' if owners else 'no request has'} number {number}."
        raise InputError([Problem(place, message, "Check it against the requests sheet.")])
    try:
        validated(model, values, place.file)
    except InputError as error:
        raise InputError(
            replace(p, place=place, message=f"request {number}: {p.message}")
            for p in error.problems
        ) from None
    owners[0].setdefault(key, []).append(values)


def rows_of(path: File) -> dict[str, list[dict[str, Any]]]:
    """A workbook's cells as they were typed, by sheet."""
    headers = {folded(sheet.sheet): sheet.header for sheet in survey(path)}
    return {s: [row for _, row in _rows(path, s, headers)] for s in SHEETS if s in headers}


def _rows(path: File, sheet: str, headers: Mapping[str, Iterable[str]]) -> Iterator[Given]:
    """An unknown column is refused: it could be a misspelt filter, or `withhold`."""
    names = SHEETS[sheet]
    for header in headers.get(sheet, ()):
        if header and folded(header) not in map(folded, names):
            message = f'the column "{header}" is not known.'
            raise InputError([Problem(Place(str(path), sheet), message, nearest(header, names))])
    columns = [Column(name, NOT_TEXT.get(name, "text"), name in REQUIRED[sheet]) for name in names]
    for read in read_records(path, columns, sheet=sheet).sheets:
        for line, values in read.records:
            yield Place(str(path), read.sheet, line), values


def write_template(path: Path) -> Path:
    return write_blank(OnDisk(path.parent), path.name)


def write_blank(out: Folder, name: str, rows: Rows | None = None) -> Path:
    """A workbook may start with `rows` filled in."""
    path = out.path / name
    if path.suffix.lower() not in (".toml", ".xlsx"):
        raise ReconError(f"{path} must end in .xlsx or .toml.")
    if rows and path.suffix.lower() != ".xlsx":
        raise ReconError(f"{path} must end in .xlsx.")
    if out.has(name):
        raise ReconError(
            f"{path} is already there, and may be filled in. Give another name.",
            code="already_exists",
        )
    return out.write(
        {name: _blank_toml() if path.suffix.lower() == ".toml" else workbook_of(rows or {})}
    )[0]


def _catalogue() -> Iterator[str]:
    for name, (needed, optional) in CATALOGUE.items():
        yield f"{name}: {' '.join([*needed, *(f'[{key}]' for key in optional)])}".rstrip(": ")


def _blank_toml() -> bytes:
    example = '# [[request.attachment]]\n# type = "roll_forward"\n# year = 2007\n'
    return (BLANK_TOML + "".join(f"#   {line}\n" for line in _catalogue()) + example).encode()


def workbook_of(rows: Rows) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for title, names in SHEETS.items():
            sheet = workbook.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            for index, name in enumerate(names):
                form, hint = FORMS.get(NOT_TEXT.get(name, "text"), ("General", ""))
                cells = workbook.add_format({"num_format": form, "text_wrap": 1, "valign": "top"})
                sheet.set_column(index, index, 60 if name in WIDE else 18, cells)
                look = {"bold": name in REQUIRED[title], "bg_color": "#D9E1F2", "bottom": 1}
                sheet.write_string(0, index, name, workbook.add_format(look))
                choice = {"validate": "list", "source": list(CATALOGUE)}
                advice = {"validate": "any", "input_message": HINTS.get(name, hint)}
                sheet.data_validation(1, index, 9999, index, choice if name == "type" else advice)
                for line, row in enumerate(rows.get(title, ()), 1):
                    _write_cell(sheet, line, index, row.get(name), cells)
    return content.getvalue()


def _write_cell(sheet: Any, line: int, index: int, value: object, look: Any) -> None:
    """Text stays text, even if it starts as a formula does."""
    if isinstance(value, date):
        sheet.write_datetime(line, index, value, look)
    elif value not in (None, "") and sheet.write_string(line, index, str(value), look):
        raise ReconError(
            f'The text that starts "{str(value)[:40]}" is longer than a cell of Excel can hold. '
            "Use a TOML file for these requests."
        )
