"""Taking the edited answers from Word into a new copy of the requests."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from recon.book import Book
from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import AnyFile, File, NamedBytes, Out, file_of
from recon.core.results import Result, field_names, field_values
from recon.discovery.answer_tables import Grid, typed
from recon.discovery.placeholders import TYPED_DOLLARS
from recon.discovery.request_edits import Rewording, reworded, reworded_file
from recon.discovery.request_files import AnyRequests, is_workbook, placed_requests, source_of
from recon.discovery.requests import Request
from recon.discovery.state import LedgerState
from recon.system.folders import Folder, folder_of
from reports.responses.content import quoted_by
from reports.responses.editing.checks import Findings, Passages, with_placeholders
from reports.responses.editing.returned import SEND_AGAIN, Returned, read_returned
from reports.responses.editing.sections import Field, Section, mark_of, sections_of


@dataclass(frozen=True)
class Edit:
    heading: str
    was: str
    now: str


@dataclass(frozen=True)
class Edited(Result):
    columns = field_names(Edit)

    edits: tuple[Edit, ...]
    file: Path | None
    """The new requests file, if one was written."""
    warnings: tuple[str, ...]
    requests: tuple[Request, ...] = field(repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(edit) for edit in self.edits]


def take_edits(book: Book, requests: AnyRequests, edited: AnyFile, out: Out | None) -> Edited:
    word, source, found = file_of(edited), source_of(requests), Findings()
    asker = book.closed_terms.rider.words.staff
    originals = [request for _, request in placed_requests(requests, asker)]
    with book.ledger.reading() as ledger:
        state = LedgerState(ledger, ledger.head().record)
        sections = sections_of(originals, state)
        returned = read_returned(word, sections)
        changed = list(_changed(sections, returned, found))
        rewordings = [
            Rewording(index, old.part, old.key, text)
            for section, old, text in changed
            for index in section.requests
        ]
        result = [] if found.faults else list(_reworded(originals, rewordings, state, found))
    if found.faults:
        raise InputError(Problem(Place(str(word)), *fault) for fault in found.faults)
    path = None
    if changed and source and out is not None:
        path = _write_copy(folder_of(out), source, rewordings, result, asker)
    edits = tuple(Edit(old.heading, old.source, text) for _, old, text in changed)
    return Edited(edits, path, (*returned.notes, *found.notes, *_typed_in(edits)), tuple(result))


def _write_copy(
    out: Folder,
    source: File,
    rewordings: Sequence[Rewording],
    wanted: Sequence[Request],
    asker: str,
) -> Path:
    stem = Path(source.name).stem.partition("-edited")[0] + "-edited"
    suffix, content = ".xlsx" if is_workbook(source) else ".toml", reworded_file(source, rewordings)
    for (_, read), request in zip(
        placed_requests(NamedBytes(stem + suffix, content), asker), wanted, strict=True
    ):
        if read != request:
            raise ReconError(
                f"The edits to request {request.name} do not read back from a copy of {source}, so "
                "none was written. Make them in that file by hand.",
                code="inconsistent",
            )
    return out.write_numbered(stem, suffix, content)


def _changed(
    sections: Sequence[Section], returned: Returned, found: Findings
) -> Iterator[tuple[Section, Field, str]]:
    # A confidential figure could come out as its placeholder, or as typed digits.
    marked = Passages(t for s in sections for f in s.fields for t in (f.source, s.printed(f)))
    for section in sections:
        now = [tuple(returned.under[each.heading]) for each in section.fields]
        sent = returned.marks[section.heading]
        if mark_of(now) in (sent, section.mark):
            continue
        if section.mark != sent:
            why = (
                f'"{section.heading}" was edited here, but its words in the requests file or its '
                "figures in the ledger have changed since this draft was made."
            )
            remedy = f"Give the requests file that it was made from, or edit again. {SEND_AGAIN}"
            found.faults.append((why, remedy))
            continue
        for old, pieces in zip(section.fields, now, strict=True):
            if pieces != section.shown(old):
                text = with_placeholders(_source(pieces), section, old, found)
                try:
                    marked.check(old, text, found)
                except ReconError as error:
                    found.faults.append((f'under "{old.heading}": {error}', ""))
                yield section, old, text


def _source(pieces: Sequence[str | Grid]) -> str:
    """A blank line keeps a table from running into the next."""
    texts = (piece if isinstance(piece, str) else f"\n{typed(piece)}\n" for piece in pieces)
    return "\n".join(texts).strip()


def _reworded(
    originals: Sequence[Request], rewordings: Sequence[Rewording], state: LedgerState,
    found: Findings,
) -> Iterator[Request]:  # fmt: skip
    for index, request in enumerate(originals):
        try:
            request = reworded(request, [each for each in rewordings if each.request == index])
            quoted_by(request, state)
        except ReconError as error:
            faults = getattr(error, "problems", None)
            lines = [p.message for p in faults] if faults else str(error).splitlines()
            found.faults += [(f"request {request.name}: {line}", "") for line in lines]
        yield request


def _typed_in(edits: Sequence[Edit]) -> Iterator[str]:
    for edit in edits:
        for amount in TYPED_DOLLARS.findall(edit.now):
            if amount not in TYPED_DOLLARS.findall(edit.was):
                yield f'{amount} was typed under "{edit.heading}", and is not from the ledger.'
