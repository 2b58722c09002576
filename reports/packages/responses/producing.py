"""Producing a set of responses, recording it, and giving a recorded set again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from recon.book import Book
from recon.book.drafting import require_cleared
from recon.book.expected_state import require_head
from recon.book.roles import ANYONE, CLEARED, RESPONDERS
from recon.core.errors import BookChangedError, InputError, Problem
from recon.core.paths import AnyFiles, NamedBytes, Out, files_of
from recon.core.progress import WHOLE, Progress, counted, reached
from recon.core.results import Result, field_names, field_values
from recon.discovery.enclosed import Enclosed, require_one_class, still_fit
from recon.discovery.placeholders import TYPED_DOLLARS
from recon.discovery.recorded import Recorded, chosen, recorded_responses
from recon.discovery.request_files import (
    AnyRequests,
    Placed,
    placed_requests,
    require_review,
    sorted_out,
    source_of,
)
from recon.discovery.waiting_files import WaitingFiles
from recon.ledger.reader import Reader
from recon.riders.forms import Letterhead
from recon.system.folders import Folder, folder_of
from reports.packages.responses.answering import answers, produced_again, states_of
from reports.packages.responses.beside import COUNSEL, PAPERS, Beside, beside
from reports.packages.responses.folders import (
    Produced,
    folder_files,
    require_room,
    write_folders,
)
from reports.packages.responses.leaks import (
    leaks_in_set,
    require_searched,
)
from reports.packages.writing import letterhead_with_files
from reports.public.search import refuse_leaks, veiled
from reports.responses.content import bates_of
from reports.responses.editing.sections import word_draft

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
    to_sign: Path | None = None
    """The cover letter and the certificate of service."""
    counsel_only: Path | None = None
    to_edit: Path | None = None
    """A draft's answers in Word."""
    preparation: int | None = None
    """The number under which a draft waits for approval."""

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(response) for response in self.responses]


class Made(NamedTuple):
    production: Production
    placed: Sequence[Placed]
    responses: Sequence[Produced]
    head: str
    """Of the ledger from which they were made."""
    files: Mapping[str, NamedBytes]


def respond(
    book: Book,
    requests_path: AnyRequests,
    out: Out,
    *,
    files: AnyFiles = (),
    draft: bool = False,
    progress: Progress | None = None,
    expect: str | None = None,
) -> Production:
    """Answer a file of requests: all of them, or none. One that is unchanged is produced again.

    A draft goes in the folder `draft` within `out`, takes no Bates numbers and is not recorded.
    `files` are attached documents that do not lie beside the file of requests.
    """
    return made(book, requests_path, out, files, draft, progress, expect).production


def with_documents(
    book: Book, requests: AnyRequests, files: AnyFiles, doing: str, unseen: bool = False
) -> tuple[list[Placed], Enclosed]:
    """Refused if they hold what this person may not read. `doing` is a verb for the refusal."""
    book.require(RESPONDERS, "work on data requests")
    placed = placed_requests(requests, book.closed_terms.rider.words.staff)
    enclosed = _enclosed(book, requests, files)
    with book.ledger.reading() as ledger:
        placed = enclosed.read(placed, ledger)
        read = [request for _, request in placed]
        require_cleared(book, ledger, read, doing, in_hand=enclosed.in_hand, unseen=unseen)
        return placed, enclosed


def _enclosed(book: Book, requests: AnyRequests, files: AnyFiles) -> Enclosed:
    return Enclosed(source_of(requests), files_of(files), WaitingFiles(book.folder))


def made(
    book: Book,
    requests: AnyRequests,
    out: Out,
    files: AnyFiles,
    draft: bool,
    progress: Progress | None,
    expect: str | None,
    unseen: bool = False,
) -> Made:
    try:
        doing = "make a draft of" if draft else "produce"
        placed, enclosed = with_documents(book, requests, files, doing, unseen)
    except InputError as error:
        found = dict.fromkeys([*error.problems, *_other_faults(book, requests, files)])
        raise InputError(found) from None
    if not draft:
        require_review(placed)
    folder = folder_of(out).within("draft") if draft else folder_of(out)
    for attempt in range(1, MOST_ATTEMPTS + 1):
        letterhead = letterhead_with_files(book)
        with book.ledger.reading() as ledger:
            require_head(ledger, expect)
            head = ledger.head().hash
            require_one_class(placed, recorded_responses(ledger))
            each = counted(placed, progress if attempt == 1 else None, 0, 90)
            answered = list(answers(ledger, each, draft, letterhead, enclosed.files))
            sent, kept = _set_of(book, ledger, answered, letterhead, draft)
            word = word_draft([r for _, r in placed], ledger, letterhead.company) if draft else b""
        require_room(folder, sent)
        reached(progress, WHOLE)
        new = [
            produced.record for produced, status in answered if status in ("recorded", "revised")
        ]
        try:
            if new:
                book.record_responses(new, expect=head, files=enclosed.files)
            break
        except BookChangedError:
            # Any change counts: it may have taken these Bates numbers, or made a word secret.
            if attempt == MOST_ATTEMPTS:
                raise
    # The files are written only after recording, so that none bears a Bates number that could be
    # given out again.
    write_folders(folder, sent)
    production = _production(answered, folder, kept.write(folder))
    if draft:
        production = replace(production, to_edit=folder.write_numbered("answers", ".docx", word))
    return Made(production, placed, [produced for produced, _ in answered], head, enclosed.files)


def _other_faults(book: Book, requests: AnyRequests, files: AnyFiles) -> list[Problem]:
    """Those of the requests that can be read, so that one fault does not hide the rest."""
    placed, _, faulty = sorted_out(requests)
    enclosed, sound = _enclosed(book, requests, files), list[Placed]()
    letterhead, problems = letterhead_with_files(book), list[Problem]()
    with book.ledger.reading() as ledger:
        for place, request in placed:
            try:
                read = enclosed.read([(place, request)], ledger)
                require_cleared(book, ledger, [read[0][1]], "check", in_hand=enclosed.in_hand)
                require_one_class(read, recorded_responses(ledger))
                sound += read
            except InputError as error:
                problems += error.problems
                faulty.append(request.number)
        try:
            if ledger.months(on_demand=True):
                list(answers(ledger, sound, True, letterhead, enclosed.files, faulty))
        except InputError as error:
            problems += error.problems
    return problems


def respond_again(
    book: Book, out: Out, *, docket: str | None = None, numbers: Sequence[str] = ()
) -> Production:
    """Recorded responses, from the ledger alone, with their revisions and supplements."""
    book.require(ANYONE, "read responses")
    letterhead, folder = letterhead_with_files(book), folder_of(out)
    with book.ledger.reading() as ledger:
        known = recorded_responses(ledger)
        wanted, left_out = still_fit(chosen(known, docket, numbers), known)
        require_cleared(book, ledger, (record.request for record in wanted), "download")
        states = states_of(ledger)
        answered = [(produced_again(record, known, states), "produced again") for record in wanted]
        sent, kept = _set_of(book, ledger, answered, letterhead, False)
    require_room(folder, sent)
    write_folders(folder, sent)
    return _production(answered, folder, (*left_out, *kept.write(folder)))


def _set_of(
    book: Book,
    ledger: Reader,
    answered: Sequence[tuple[Produced, str]],
    letterhead: Letterhead,
    draft: bool,
) -> tuple[dict[str, bytes], Beside]:
    """The folders that are sent, once the public one has been searched, and what lies beside."""
    responses = [produced for produced, _ in answered]
    sent = folder_files(responses, draft)
    refuse_leaks(veiled(leaks_in_set(ledger, responses, sent), book.may(CLEARED)))
    require_searched(responses)
    return sent, beside(ledger, responses, letterhead, draft)


def line_of(record: Recorded, status: str) -> Response:
    request = record.request
    return Response(
        request.docket, request.name, request.due, bates_of(record), status, record.ledger_record
    )


def _production(
    answered: Sequence[tuple[Produced, str]], folder: Folder, notes: Sequence[str]
) -> Production:
    warnings = typed_amounts(produced for produced, _ in answered)
    lines = tuple(line_of(produced.record, status) for produced, status in answered)
    return Production(
        lines,
        folder.path / "confidential",
        folder.path / "public",
        (*warnings, *notes),
        folder.path / PAPERS,
        folder.path / COUNSEL,
    )


def typed_amounts(responses: Iterable[Produced]) -> Iterator[str]:
    for request in (produced.record.request for produced in responses):
        for amount in dict.fromkeys(TYPED_DOLLARS.findall("\n".join(request.replies))):
            yield (
                f"The answer to {request.name} has {amount} typed in it, which is not "
                "checked against the ledger. A placeholder would be."
            )
