"""New words for some answers, put into the requests or into a copy of their file."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from recon.core.paths import File
from recon.discovery.request_files import FROM_ABOVE, is_workbook, rows_of, workbook_of
from recon.discovery.requests import Request
from recon.system.toml_files import read_text, validated


class Rewording(NamedTuple):
    request: int
    part: int | None
    """Their positions, from 0."""
    key: str
    text: str


def reworded(request: Request, rewordings: Sequence[Rewording]) -> Request:
    values = request.model_dump()
    for _, part, key, text in rewordings:
        (values if part is None else values["part"][part])[key] = text
    return validated(Request, values, f"request {request.name}")


def reworded_file(file: File, rewordings: Sequence[Rewording]) -> bytes:
    return (_workbook if is_workbook(file) else _toml)(file, rewordings)


def _toml(file: File, rewordings: Sequence[Rewording]) -> bytes:
    """Its comments and layout stay."""
    import tomlkit

    document: Any = tomlkit.parse(read_text(file))
    requests = document["request"]
    for request, part, key, text in rewordings:
        table = requests[request] if part is None else requests[request]["part"][part]
        same = sum((each.key, each.text) == (key, text) for each in rewordings)
        if key in document and key not in table and same == len(requests):
            table = document
        table[key] = tomlkit.string(text, multiline="\n" in text)
    return tomlkit.dumps(document).encode()


def _workbook(file: File, rewordings: Sequence[Rewording]) -> bytes:
    """Only the cells that are read are copied."""
    sheets = rows_of(file)
    requests = sheets["requests"]
    shared = [key for key in FROM_ABOVE if any(each.key == key for each in rewordings)]
    for key, row in ((key, row) for key in shared for row in requests[1:]):
        row.setdefault(key, requests[0].get(key, ""))
    for request, part, key, text in rewordings:
        row = requests[request]
        if part is not None:
            row = [each for each in sheets["parts"] if each["number"] == row["number"]][part]
        row[key] = text
    # A blank cell would take the first row's words.
    for key, row in ((key, row) for key in shared for row in requests[1:]):
        row[key] = "" if row[key] == requests[0].get(key, "") else row[key] or "none"
    return workbook_of(sheets)
