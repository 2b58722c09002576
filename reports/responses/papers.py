"""The cover letter and the certificate of service. What only a person can say is left blank."""

from collections.abc import Sequence
from dataclasses import replace

from recon.core.wording import counted, listed
from recon.discovery.recorded import Recorded
from recon.riders.forms import Letterhead
from reports.render.document import Block, Column, Document, Prose, Row, Schedule, SignatureBlock
from reports.render.stationery import Stationery
from reports.responses.content import bates_of
from reports.schedules.stationery import in_the_docket, on_letterhead, service_list

VERSIONS = (
    "There is a confidential version and a public version, which bear the same Bates numbers. "
    "Each has an index."
)


def papers(
    records: Sequence[Recorded], askers: Sequence[str], letterhead: Letterhead, draft: bool
) -> dict[str, Document]:
    """By file name. Both say only what the public version does."""
    dockets = list(dict.fromkeys(record.request.docket for record in records))
    asker, docket = listed(dict.fromkeys(askers)), f"Docket {listed(dockets)}"
    one = len(records) == 1
    what = "response to the data request" if one else "responses to the data requests"
    what += " listed below"
    blank = Document("", docket, letterhead.company, (), "", draft, address=letterhead.address)
    letter = (
        _blank("Date of the letter"),
        _blank("Name and address of the addressee"),
        Prose(f"{docket}: responses to data requests from {asker}", "Re:"),
        Prose("To whom it may concern:" if asker.startswith("the ") else f"Dear {asker}:"),
        Prose(f"{letterhead.company} encloses its {what}. {VERSIONS}"),
        *_enclosed(records),
        _blank("The protective order or agreement that covers the confidential version"),
        _blank("Whom to ask about these responses, and how to reach them"),
        Prose("Respectfully submitted,"),
        SignatureBlock(("Signature",)),
        _blank("Name and title of the signer"),
    )
    served = (
        f"I certify that I served {letterhead.company}'s {what} on each party on the service "
        "list, on the date and in the manner stated below."
    )
    certificate = (
        Prose(served),
        _enclosed(records)[0],
        _blank("Date of service"),
        _blank("Manner of service, such as electronic mail"),
        _blank("Which parties were served the confidential version"),
        SignatureBlock(("Signature",)),
        _blank("Name, title and address of the signer"),
        *(service_list(letterhead) or [_blank("Each party served, with its address")]),
    )
    found = {
        "cover-letter": replace(
            blank, title="Cover letter", blocks=letter, stationery=Stationery(is_letter=True)
        ),
        "certificate-of-service": replace(
            blank,
            title="Certificate of service",
            blocks=certificate,
            stationery=_caption(letterhead, dockets),
        ),
    }
    return {name: on_letterhead(paper, letterhead) for name, paper in found.items()}


def with_lines(paper: Document) -> Document:
    """For print, where a blank is filled in by hand."""
    blocks = tuple(
        Prose("_" * 34, f"{b.text}:") if isinstance(b, Prose) and b.style == "blank" else b
        for b in paper.blocks
    )
    return replace(paper, blocks=blocks)


def _blank(what: str) -> Prose:
    return Prose(what, "", "blank")


def _enclosed(records: Sequence[Recorded]) -> list[Block]:
    rows = tuple(
        Row((r.request.name + " (revised)" * bool(r.revision), bates_of(r))) for r in records
    )
    blocks: list[Block] = [Schedule("", (Column("Request"), Column("Bates numbers")), rows)]
    if withheld := sum(a.is_privileged for r in records for a in r.request.attachment):
        documents = counted(withheld, "document")
        blocks.append(Prose(f"The privilege log lists {documents} withheld from both versions."))
    return blocks


def _caption(letterhead: Letterhead, dockets: Sequence[str]) -> Stationery:
    """The book's caption is for a year's reconciliation, so it serves only that docket."""
    for year, docket in letterhead.documents.docket.items():
        if year.isdigit() and [docket] == list(dockets):
            return Stationery(in_the_docket(letterhead, int(year)).caption)
    return Stationery()
