"""Producing responses, recording them, and producing recorded ones again byte for byte."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from recon import __version__
from recon.book import Book
from recon.book.expected_state import require_head
from recon.core.errors import BookChangedError, InputError, LedgerError, Problem, ReconError
from recon.core.paths import AnyFile, Out, file_of
from recon.core.progress import WHOLE, Progress, counted, reached
from recon.core.results import Result, field_names, field_values
from recon.discovery.placeholders import TYPED_DOLLARS
from recon.discovery.recorded import Recorded, chosen, next_number, recorded_responses, wordings_of
from recon.discovery.references import cited_by, cites_any
from recon.discovery.request_files import Placed, read_requests, require_review
from recon.discovery.requests import DRAFT_PREFIX, Request
from recon.discovery.state import LedgerState
from recon.ledger.reader import Reader
from recon.riders.forms import Letterhead
from recon.system.folders import Folder, folder_of
from reports.packages.manifest import sha256
from reports.packages.responses.folders import (
    INDEX,
    Produced,
    folder_files,
    require_room,
    write_folders,
)
from reports.packages.responses.leaks import leaks_in_set
from reports.public.search import refuse_leaks
from reports.render.document import Stamp
from reports.responses.content import bates_of, content_of
from reports.responses.documents import LEGENDS, Bundle, aligned

States = Callable[[int], LedgerState]
MOST_ATTEMPTS = 20
"""Responses are rendered outside the write lock, and so again if the book moves meanwhile."""


@dataclass(frozen=True)
class Response:
    docket: str
    request: str
    due: date
    bates: str
    status: str
    """recorded, revised, produced again, or draft."""
    ledger_record: int


@dataclass(frozen=True)
class Production(Result):
    columns = field_names(Response)

    responses: tuple[Response, ...]
    confidential: Path
    public: Path
    warnings: tuple[str, ...] = ()

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(response) for response in self.responses]


def respond(
    book: Book,
    requests_path: AnyFile,
    out: Out,
    *,
    draft: bool = False,
    progress: Progress | None = None,
    expect: str | None = None,
) -> Production:
    """Answer a file of requests: all of them, or none. One that is unchanged is produced again.

    A draft goes in the folder `draft` within `out`, takes no Bates numbers and is not recorded.
    """
    placed = read_requests(file_of(requests_path))
    if not draft:
        require_review(placed)
    folder = folder_of(out).within("draft") if draft else folder_of(out)
    for attempt in range(1, MOST_ATTEMPTS + 1):
        letterhead = book.letterhead
        with book.ledger.reading() as ledger:
            require_head(ledger, expect)
            head = ledger.head().hash
            each = counted(placed, progress if attempt == 1 else None, 0, 90)
            answered = list(_answer(ledger, each, draft, letterhead))
            files = folder_files([produced for produced, _ in answered], draft)
            refuse_leaks(leaks_in_set(ledger, [produced for produced, _ in answered], files))
        require_room(folder, files)
        reached(progress, WHOLE)
        new = [
            produced.record for produced, status in answered if status in ("recorded", "revised")
        ]
        try:
            if new:
                book.record_responses(new, expect=head)
            break
        except BookChangedError:
            # Any change counts: it may have taken these Bates numbers, or made a word secret.
            if attempt == MOST_ATTEMPTS:
                raise
    # The files are written only after recording, so that none bears a Bates number that could be
    # given out again.
    write_folders(folder, files)
    return _production(answered, folder)


def respond_again(
    book: Book, out: Out, *, docket: str | None = None, numbers: Sequence[str] = ()
) -> Production:
    """Recorded responses, from the ledger alone, with their revisions and supplements."""
    with book.ledger.reading() as ledger:
        known = recorded_responses(ledger)
        wanted = chosen(known, docket, numbers)
        states = states_of(ledger)
        answered = [(_again(record, known, states), "produced again") for record in wanted]
        files = folder_files([produced for produced, _ in answered], False)
        refuse_leaks(leaks_in_set(ledger, [produced for produced, _ in answered], files))
    require_room(folder_of(out), files)
    write_folders(folder_of(out), files)
    return _production(answered, folder_of(out))


def states_of(ledger: Reader) -> States:
    return lru_cache(maxsize=2)(partial(LedgerState, ledger))


def line_of(record: Recorded, status: str) -> Response:
    request = record.request
    return Response(
        request.docket, request.name, request.due, bates_of(record), status, record.ledger_record
    )


def _answer(
    ledger: Reader, placed: Iterable[Placed], draft: bool, letterhead: Letterhead
) -> Iterator[tuple[Produced, str]]:
    known, states, problems = recorded_responses(ledger), states_of(ledger), list[Problem]()
    now, before = states(ledger.head().record), len(known)
    for place, request in placed:
        earlier = wordings_of(request, known)
        try:
            if draft:
                unnumbered = {"draft": True, "bates_prefix": DRAFT_PREFIX, "bates_start": 1}
                request = request.model_copy(update=unnumbered)
            elif (
                earlier
                and earlier[-1].request == request
                and not cites_any(request, known[before:])
            ):
                # The recorded response is given again if it can be. It is revised instead if this
                # release words it differently, or if it says something that has since become a
                # secret.
                make = _again if earlier[-1].release == __version__ else _as_recorded
                again = make(earlier[-1], known, states)
                if again and not any(leaks_in_set(ledger, [again], again.files)):
                    yield again, "produced again"
                    continue
            first, cited = next_number(request, known), cited_by(request, known)
            produced = _produce(request, now, first, earlier, letterhead, cited)
        except LedgerError:
            raise
        except ReconError as error:
            lines = str(error).splitlines()
            problems += [Problem(place, f"request {request.name}: {line}") for line in lines]
            continue
        known.append(produced.record)
        yield produced, "draft" if draft else "revised" if earlier else "recorded"
    if problems:
        raise InputError(problems)


def _again(record: Recorded, known: Sequence[Recorded], states: States) -> Produced:
    if again := _as_recorded(record, known, states):
        return again
    raise ReconError(
        f"{bates_of(record)} no longer comes out as it was recorded, so nothing was written. "
        f"Run «Verify». If the book verifies, use rider-recon {record.release} with the "
        "libraries that it had then, or send the copy that you kept.",
        code="inconsistent",
    )


def _as_recorded(record: Recorded, known: Sequence[Recorded], states: States) -> Produced | None:
    earlier = wordings_of(record.request, known)[: record.revision]
    again = _produce(
        record.request, states(record.ledger_record), record.first, earlier, record, record.cited
    )
    if again.record.files != record.files:
        return None
    return replace(again, record=record.model_copy(update={"index": again.record.index}))


def _produce(
    request: Request,
    state: LedgerState,
    first: int,
    earlier: Sequence[Recorded],
    sender: Letterhead | Recorded,
    cited: Mapping[str, str],
) -> Produced:
    company = sender.company or state.closed_terms.company
    content, replaces = content_of(request, state, cited), bates_of(earlier[-1]) if earlier else ""
    bundles = [
        Bundle(
            content,
            e,
            Stamp(request.bates_prefix, first, LEGENDS[e.version.name]),
            replaces,
            company,
            sender.address,
        )
        for e in content.editions
    ]
    pages, spare = aligned(bundles)
    files = {
        f"{bundle.edition.version.name}/{name}": file
        for bundle, blank in zip(bundles, spare, strict=True)
        for name, file in bundle.files(pages, blank).items()
    }
    record = Recorded(
        request=request,
        revision=len(earlier),
        ledger_record=state.head.record,
        ledger_head=state.head.hash,
        release=__version__,
        first=first,
        last=first + sum(item.count for item in bundles[0].items(pages)) - 1,
        figures=content.stated,
        files={path: sha256(file) for path, file in files.items()},
        index={bundle.edition.version.name: list(_index(bundle, pages)) for bundle in bundles},
        company=company,
        address=sender.address,
        cited=dict(cited),
    )
    return Produced(record, company, files)


def _index(bundle: Bundle, pages: Sequence[int]) -> Iterator[dict[str, str]]:
    request = bundle.content.request
    name = request.name + " (revised)" * bool(bundle.replaces)
    for item in bundle.items(pages):
        ends = map(bundle.stamp.number, (item.offset, item.offset + item.count - 1))
        cells = (request.docket, name, str(request.due), *ends, item.title, item.file or "Withheld")
        yield dict(zip(INDEX, cells, strict=True))


def _production(answered: Sequence[tuple[Produced, str]], folder: Folder) -> Production:
    warnings = tuple(
        f"The answer to {produced.record.request.name} has {amount} typed in it, which is not "
        "checked against the ledger. A placeholder would be."
        for produced, _ in answered
        for amount in TYPED_DOLLARS.findall("\n".join(produced.record.request.replies))
    )
    lines = tuple(line_of(produced.record, status) for produced, status in answered)
    return Production(lines, folder.path / "confidential", folder.path / "public", warnings)
