"""The calls on data requests, which `reports` offers under its own name."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from recon.core.arithmetic import exact
from recon.core.paths import AnyFile, AnyFiles, Out
from recon.core.progress import Progress
from recon.system.folders import folder_of

if TYPE_CHECKING:
    from recon.book import Book
    from recon.discovery.request_files import AnyRequests
    from recon.discovery.requests import Request
    from recon.monthly.approval import SignOff
    from reports.packages.responses.approving import SetStandings
    from reports.packages.responses.producing import Production
    from reports.packages.responses.supplements import Responses, Staleness
    from reports.responses.editing.taking import Edited


@exact
def respond(
    book: "Book",
    requests: AnyFile | Sequence["Request"],
    out: Out,
    *,
    files: AnyFiles = (),
    draft: bool = False,
    progress: Progress | None = None,
    expect: str | None = None,
) -> "Production":
    """Answer a file of data requests and, unless it is a `draft`, record that in the ledger."""
    from reports.packages.responses import producing as responding

    return responding.respond(
        book, requests, out, files=files, draft=draft, progress=progress, expect=expect
    )


@exact
def edited_responses(
    book: "Book", requests: "AnyRequests", word: AnyFile, out: Out | None = None
) -> "Edited":
    """The requests with the edits in a draft's Word file. A copy of their file goes to `out`."""
    from recon.book.drafting import require_cleared
    from recon.book.roles import RESPONDERS
    from recon.discovery.request_files import sorted_out
    from reports.responses.editing.taking import take_edits

    book.require(RESPONDERS, "work on data requests")
    with book.ledger.reading() as ledger:
        require_cleared(book, ledger, (request for _, request in sorted_out(requests)[0]), "edit")
    return take_edits(book, requests, word, out)


@exact
def prepare_responses(
    book: "Book",
    requests: "AnyRequests",
    out: Out,
    *,
    files: AnyFiles = (),
    comment: str = "",
    progress: Progress | None = None,
    expect: str | None = None,
) -> "Production":
    """Write a draft set, and record it for approval. The result's `preparation` is its number."""
    from reports.packages.responses import approving

    return approving.prepare_responses(book, requests, out, files, comment, progress, expect)


@exact
def approve_responses(
    book: "Book",
    number: int,
    requests: "AnyRequests | None" = None,
    *,
    files: AnyFiles = (),
    comment: str = "",
    message: str = "",
    expect: str | None = None,
) -> "SignOff":
    """Approve a prepared set. Given `requests`, it is refused unless they are what was prepared."""
    from reports.packages.responses import approving

    return approving.approve_responses(book, number, requests, files, comment, expect, message)


@exact
def prepared_responses(book: "Book") -> "SetStandings":
    from reports.packages.responses import approving

    return approving.prepared_responses(book)


@exact
def prepared_draft(book: "Book", number: int, out: Out) -> list[Path]:
    """The responses of a prepared set, in both versions, as the ledger keeps them."""
    from reports.packages.responses import approving

    return approving.prepared_draft(book, number, out)


@exact
def respond_again(
    book: "Book", out: Out, *, docket: str | None = None, numbers: Sequence[str] = ()
) -> "Production":
    """Recorded responses, from the ledger alone, with their revisions and supplements."""
    from reports.packages.responses import producing

    return producing.respond_again(book, out, docket=docket, numbers=numbers)


@exact
def recorded_responses(book: "Book") -> "Responses":
    from reports.packages.responses import supplements

    return supplements.responses(book)


@exact
def stale_responses(book: "Book", out: Out | None = None) -> "Staleness":
    """Responses whose figures have changed since. With `out`, their supplements are drafted."""
    from reports.packages.responses import supplements

    return supplements.stale(book, out)


@exact
def blank_requests(out: Out, name: str = "requests.xlsx") -> list[Path]:
    """A file of data requests to fill in, as a workbook or as TOML."""
    from recon.discovery.request_files import write_blank

    return [write_blank(folder_of(out), name)]


def requests_worksheet(
    book: "Book",
    out: Out,
    name: str = "answers.xlsx",
    *,
    docket: str | None = None,
    numbers: Sequence[str] = (),
) -> list[Path]:
    """A workbook of logged requests to answer: those named, or all that are owed."""
    from recon.discovery.request_files import write_blank
    from recon.discovery.request_log import chosen_requests, worksheet_rows

    rows = worksheet_rows(chosen_requests(book.requests(), numbers, docket))
    return [write_blank(folder_of(out), name, rows)]
