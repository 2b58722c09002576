"""Draft answers and prepared sets: both versions for a page, and the steps to production."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from recon.book import Book
from recon.book.drafting import require_cleared
from recon.book.roles import CLEARED, RESPONDERS
from recon.core.arithmetic import exact
from recon.core.errors import InputError, LedgerError, ReconError
from recon.core.names import letters
from recon.core.paths import NamedBytes, Out
from recon.core.progress import Progress
from recon.discovery.drafted_requests import request_of
from recon.discovery.drafts import drafts_in
from recon.discovery.recorded import recorded_responses
from recon.discovery.request_log import chosen_requests, key_of, request_log
from recon.discovery.requests import Request
from recon.discovery.set_approval import approval_of, prepared_set
from recon.discovery.state import LedgerState
from recon.discovery.waiting_files import WaitingFiles
from reports.packages.responses import answering, approving, producing
from reports.packages.responses.folders import folder_files
from reports.packages.responses.leaks import leaks_in_set, not_searched, require_searched
from reports.packages.writing import letterhead_with_files
from reports.public.redaction import Redactor
from reports.public.search import PASSAGE, Leak, veiled
from reports.render.document import Block, Prose
from reports.responses.answers import Answers
from reports.responses.content import Content, Edition, content_of
from reports.responses.digests import digests_of

DRAFT_FILE = re.compile(r"public/DRAFT-[0-9]+-response-(.+)\.pdf")
WORKING = "work on data requests"


@dataclass(frozen=True)
class Pair:
    """The same part of a response in both versions."""

    title: str
    confidential: Sequence[Block]
    public: Sequence[Block]


@dataclass(frozen=True)
class Shown:
    request: Request
    pairs: Sequence[Pair]
    """The answer, and then each attachment. Empty if they cannot be shown as they were."""


@dataclass(frozen=True)
class Doubt:
    """A word that stops the public version until a person settles it."""

    word: str
    why: str
    where: str
    can_redact: bool
    can_allow: bool


@dataclass(frozen=True)
class Look:
    responses: Sequence[Shown] = ()
    doubts: Sequence[Doubt] = ()
    faults: Sequence[str] = ()
    warnings: Sequence[str] = ()


def drafted(
    book: Book, docket: str, numbers: Sequence[str], to_look: bool = False
) -> list[Request]:
    """In the log's order. They are not cleared for this person: whatever shows them does that."""
    book.require(RESPONDERS, WORKING)
    with book.ledger.reading() as ledger:
        drafts, known = drafts_in(ledger), recorded_responses(ledger)
        chosen = chosen_requests(request_log(ledger), numbers, docket)
    found, faults = [], []
    for logged in chosen:
        try:
            found.append(request_of(logged, drafts, known, to_look))
        except ReconError as error:
            faults.append(str(error))
    if faults:
        raise ReconError("\n".join(dict.fromkeys(faults)), code="blocked")
    return found


@exact
def look_at(book: Book, docket: str, numbers: Sequence[str]) -> Look:
    """Drafts as they would be produced now, after the same search. Nothing is written."""
    try:
        return _look(book, drafted(book, docket, numbers, to_look=True))
    except ReconError as error:
        if isinstance(error, LedgerError) or error.code == "not_allowed":
            raise
        return Look(faults=_lines(error))


def _lines(error: ReconError) -> list[str]:
    said = [f"{p.place}: " * (p.place.file != "The set") + f"{p.message} {p.remedy}".strip()
            for p in error.problems]  # fmt: skip
    return [line[:1].upper() + line[1:] for line in said or str(error).splitlines()]


def _look(book: Book, requests: Sequence[Request]) -> Look:
    placed, enclosed = producing.with_documents(book, requests, (), "preview")
    letterhead, faults = letterhead_with_files(book), []
    with book.ledger.reading() as ledger:
        # An answer may refer to one that is itself still a draft.
        own = {key_of(request.docket, request.number) for request in requests}
        others = [d.number for key, d in drafts_in(ledger).items() if d.written and key not in own]
        answered = list(answering.answers(ledger, placed, True, letterhead, enclosed.files, others))
        made = [produced for produced, _ in answered]
        leaks = list(
            veiled(leaks_in_set(ledger, made, folder_files(made, True)), book.may(CLEARED))
        )
        state = LedgerState(ledger, ledger.head().record, enclosed.files)
        shown = [
            Shown(request, _pairs(content_of(request, state, produced.record.cited)))
            for (_, request), produced in zip(placed, made, strict=True)
        ]
    try:
        require_searched(made)
    except InputError as error:
        faults = _lines(error)
    warnings = [*producing.typed_amounts(made)]
    warnings += [] if faults else [warning for each in made for warning in not_searched(each)]
    first = {letters(leak.word): leak for leak in reversed(leaks)}
    return Look(shown, [_doubt(leak) for leak in reversed(first.values())], faults, warnings)


def _doubt(leak: Leak) -> Doubt:
    secret = leak.secret
    why = f'part of {secret.what}, "{secret.name}"' if secret.is_part else secret.what
    file = DRAFT_FILE.sub(r"The response to \1", leak.file).removeprefix("public/")
    where = ", ".join(filter(None, [file, leak.where]))
    can_redact = not (leak.is_given or secret.removed)
    return Doubt(leak.word, why, where, can_redact, secret.what != PASSAGE)


def _pairs(content: Content) -> list[Pair]:
    whole, public = (list(_sections(content, edition)) for edition in content.editions)
    titles = ["", *(f"Attachment {letter}" for letter in content.request.lettered)]
    return [Pair(*each) for each in zip(titles, whole, public, strict=True)]


def _sections(content: Content, edition: Edition) -> Iterator[Sequence[Block]]:
    request, version = content.request, edition.version
    people = {
        "Requested by:": request.requested_by, "Prepared by:": request.prepared_by,
        "Witness:": request.witness,
    }  # fmt: skip
    caption = [Prose(version.written(name), lead) for lead, name in people.items() if name]
    sections: list[tuple[Block, ...]] = [(*caption, *Answers(content, version).blocks())]
    for letter, exhibit in edition.exhibits.items():
        wanted = request.lettered[letter]
        logged = {"Document:": wanted.title, "Date:": wanted.dated, "Author:": wanted.author,
                  "Recipients:": wanted.recipients, "Privilege:": wanted.privilege}  # fmt: skip
        entry = [Prose(version.written(t or ""), k) for k, t in logged.items() if wanted.privilege]
        sections.append((Prose("", exhibit.title), *exhibit.blocks, *entry, *exhibit.detail))
    for blocks in sections:
        yield Redactor(version.secrets).document(blocks) if version.secrets else blocks


@exact
def look_at_set(book: Book, number: int) -> Look:
    """From the ledger as it stood then, and only if it agrees with what was recorded."""
    book.require(RESPONDERS, WORKING)
    waiting, shown, faults = WaitingFiles(book.folder), [], []
    with book.ledger.reading() as ledger:
        offered = prepared_set(ledger, number).responses
        require_cleared(book, ledger, (each.request for each in offered), "read")
        files = {
            sha256: NamedBytes(name, held)
            for each in offered
            for sha256, name in _documents(each.request).items()
            if (held := waiting.get(sha256))
        }
        state = LedgerState(ledger, number, files)
        for each in offered:
            documents, pairs = _documents(each.request).items(), []
            if lost := [n for h, n in documents if h not in files and not ledger.attached(h)]:
                faults += [f"{name} is no longer here. Attach it again." for name in lost]
            elif digests_of(content := content_of(each.request, state, each.cited)) == each.drawn:
                pairs = _pairs(content)
            else:
                faults.append(f"Only its PDFs show the response to {each.request.name} as it was.")
            shown.append(Shown(each.request, pairs))
    return Look(shown, faults=faults)


def _documents(request: Request) -> Mapping[str, str]:
    """By hash, the names of the user's files that it produces."""
    named = (
        pair
        for each in request.attachment
        for pair in ((each.file, each.sha256), (each.redacted, each.redacted_sha256))
        if not each.is_privileged
    )
    return {sha256: name for name, sha256 in named if name and sha256}


@exact
def prepare_drafts(
    book: Book, requests: Sequence[Request], comment: str = "", progress: Progress | None = None
) -> int:
    """Put them before counsel. Someone who may not read one of them can still pass it on."""
    try:
        made = approving.prepare_responses(book, requests, {}, (), comment, progress, None, True)
    except InputError:
        if not book.may(CLEARED):
            with book.ledger.reading() as ledger:
                require_cleared(book, ledger, requests, "see what is wrong in", in_hand=())
        raise
    return made.preparation or 0


def requests_of_set(book: Book, number: int) -> list[Request]:
    book.require(RESPONDERS, WORKING)
    with book.ledger.reading() as ledger:
        requests = [each.request for each in prepared_set(ledger, number).responses]
        require_cleared(book, ledger, requests, "read")
    return requests


@exact
def produce_set(
    book: Book, number: int, out: Out, progress: Progress | None = None
) -> producing.Production:
    """Exactly what counsel approved."""
    requests, letterhead = requests_of_set(book, number), book.letterhead
    with book.ledger.reading() as ledger:
        prepared = approval_of(ledger, number)
        prepared.refuse_if(approving.standing_of(prepared, ledger, letterhead, book).changes)
    return producing.respond(book, requests, out, progress=progress)
