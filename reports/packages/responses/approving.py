"""Putting a set of responses before a second person, and where each such set stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from recon.book import Book
from recon.book.drafting import require_cleared
from recon.book.expected_state import require_head
from recon.book.roles import CLEARED, COUNSEL, RESPONDERS
from recon.core.errors import BookChangedError, LedgerError, ReconError
from recon.core.paths import AnyFiles, NamedBytes, Out
from recon.core.progress import Progress
from recon.core.results import ResultList, field_names
from recon.core.wording import listed
from recon.discovery.clearance import Clearance
from recon.discovery.recorded import recorded_responses
from recon.discovery.request_files import AnyRequests, placed_requests, require_review
from recon.discovery.set_approval import (
    Offered,
    PreparedSet,
    is_produced,
    prepared_set,
    prepared_sets,
    rewritten,
)
from recon.discovery.state import LedgerState
from recon.ledger.reader import Reader
from recon.monthly.approval import SignOff
from recon.monthly.approval.controls import refuse_unless_required
from recon.riders.forms import Letterhead
from recon.system.folders import folder_of
from reports.packages.responses.producing import (
    MOST_ATTEMPTS,
    Made,
    Production,
    made,
    with_documents,
)
from reports.responses.content import figures_of

State = Literal["prepared", "lapsed", "rejected", "approved", "replaced", "produced"]


@dataclass(frozen=True)
class SetStanding:
    number: int
    docket: str
    requests: str
    state: State
    prepared_by: str
    prepared_at: str
    comment: str
    decided_by: str
    decided_at: str
    reason: str
    """Or the approver's comment. It is privileged, and blank for whoever may not read it."""
    changes: tuple[str, ...]
    """Why it has lapsed, as far as the book shows. The files are compared when it is produced."""
    message: str = ""
    """Counsel's words for the preparer."""
    preparer_authenticated: bool = False
    decider_authenticated: bool = False
    locked: bool = False
    """It holds restricted or privileged material, which this person may not read."""
    is_overtaken: bool = False
    """A later set has some of the same requests."""


class SetStandings(ResultList[SetStanding]):
    columns = field_names(SetStanding)


def prepare_responses(
    book: Book,
    requests: AnyRequests,
    out: Out,
    files: AnyFiles,
    comment: str,
    progress: Progress | None,
    expect: str | None,
    unseen: bool = False,
) -> Production:
    """With `unseen`, the caller shows this person nothing of it."""
    is_needed = book.needs_approval
    with book.ledger.reading() as ledger:
        refuse_unless_required(ledger, is_needed, "produce the set with «Respond»")
    require_review(placed_requests(requests))
    attempt = 0
    while True:
        attempt += 1
        draft = made(book, requests, out, files, True, progress, expect, unseen)
        try:
            return replace(draft.production, preparation=_record(book, draft, comment))
        except BookChangedError:
            if expect or attempt == MOST_ATTEMPTS:
                raise


def _record(book: Book, draft: Made, comment: str) -> int:
    offered, pages = [], []
    for (_, request), produced in zip(draft.placed, draft.responses, strict=True):
        record = produced.record
        offered.append(
            Offered(request=request, figures=record.figures, drawn=record.drawn, cited=record.cited)
        )
        # The user's own files stay out of the ledger: counsel may find one of them privileged.
        for version, lines in record.index.items():
            name = lines[0]["file"]
            pages.append(NamedBytes(f"{version}-{name}", produced.files[f"{version}/{name}"]))
    return book.record_preparation(
        offered, comment=comment, attach=pages, files=draft.files, expect=draft.head
    )


def approve_responses(
    book: Book,
    number: int,
    requests: AnyRequests | None,
    files: AnyFiles,
    comment: str,
    expect: str | None,
    message: str = "",
) -> SignOff:
    book.require(COUNSEL, "approve or reject a set of responses")
    letterhead = book.letterhead
    given = None if requests is None else with_documents(book, requests, files, "approve")[0]
    with book.ledger.reading() as ledger:
        require_head(ledger, expect)
        head, prepared = ledger.head().hash, prepared_set(ledger, number)
        changed = [*standing_of(prepared, ledger, letterhead, book).changes]
    changed += prepared.changed_words([request for _, request in given]) if given else ()
    prepared.refuse_if(changed)
    return book.record_approval(number, comment=comment, message=message, expect=head)


def prepared_responses(book: Book, figures: bool = True) -> SetStandings:
    """Without `figures` it is quick, and does not see a lapse that only the figures show."""
    letterhead = book.letterhead
    with book.ledger.reading() as ledger:
        return SetStandings(
            standing_of(each, ledger, letterhead, book, figures) for each in prepared_sets(ledger)
        )


def prepared_draft(book: Book, number: int, out: Out) -> list[Path]:
    book.require(RESPONDERS | CLEARED, "read a prepared set")
    with book.ledger.reading() as ledger:
        prepared = prepared_set(ledger, number)
        require_cleared(book, ledger, (each.request for each in prepared.responses), "read")
        files = {
            f"set-{number}-{a.name}": ledger.source_content(a.record) for a in prepared.attached
        }
    return folder_of(out).write(files)


def standing_of(
    prepared: PreparedSet, ledger: Reader, letterhead: Letterhead, book: Book, figures: bool = True
) -> SetStanding:
    made_by, decision, changed = prepared.event, prepared.decision, list[str]()
    requests, is_cleared = [each.request for each in prepared.responses], book.may(CLEARED)
    locked = not is_cleared and any(map(Clearance(ledger).is_secret, requests))
    state: State
    if is_produced(prepared, recorded_responses(ledger)):
        state = "produced"
    elif decision and not prepared.approval:
        state = "rejected"
    elif prepared.replaced_by:
        state = "replaced"
    else:
        moved = list(_moved(prepared.responses, ledger)) if figures else []
        changed = [*prepared.changed_settings(letterhead), *rewritten(prepared, ledger)]
        changed += ["Its figures have changed."] if moved and locked else moved
        state = "lapsed" if changed else "approved" if decision else "prepared"
    said = decision.detail if decision else {}
    return SetStanding(
        prepared.number, listed(dict.fromkeys(request.docket for request in requests)),
        ", ".join(request.name for request in requests), state,
        made_by.done_by, made_by.done_at, made_by.detail["comment"],
        decision.done_by if decision else "", decision.done_at if decision else "",
        (said.get("reason") or said.get("comment", "")) * is_cleared, tuple(changed),
        said.get("message", ""), made_by.authenticated, bool(decision and decision.authenticated),
        locked, bool(prepared.replaced_by),
    )  # fmt: skip


def _moved(responses: Sequence[Offered], ledger: Reader) -> Iterator[str]:
    try:
        state = LedgerState(ledger, ledger.head().record)
        for each in responses:
            yield from each.changed_figures(figures_of(each.request, state))
    except LedgerError:
        raise
    except ReconError as error:
        yield " ".join(str(error).splitlines())
