"""The attachment of any file: a PDF is stamped, and any other goes behind a slip sheet."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath
from typing import NamedTuple

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.wording import counted
from recon.discovery.attachments import Attachment
from recon.discovery.confidential import Version
from recon.discovery.state import LedgerState
from recon.ledger.confidentiality import Audience, Secrecy
from recon.system.whole_files import is_pdf, suffix_of
from reports.render import pdf
from reports.render.document import Block, Document, Heading, Prose, Stamp
from reports.render.pdf.stamping import page_count, stamped
from reports.responses.exhibit import Enclosure, Exhibit

PRIVILEGED = "Withheld as privileged"
LEGENDS = {
    Secrecy.PUBLIC: "PUBLIC",
    Secrecy.CONFIDENTIAL: "CONFIDENTIAL",
    Secrecy.RESTRICTED: "CONFIDENTIAL AND RESTRICTED",
}
REDACTED = "PUBLIC VERSION, REDACTED"
Captioned = Callable[[tuple[Block, ...]], Document]


class Piece(NamedTuple):
    """A line of the index, and the making of its file."""

    offset: int
    numbers: int
    title: str
    file: str
    make: Callable[[], bytes] = bytes
    source: str = ""
    """The letter of the attachment, where the file is the user's and not a slip sheet."""


def document(wanted: Attachment, state: LedgerState, version: Version, _name: str = "") -> Exhibit:
    """Its page in the response says what the file is. The file itself follows the response."""
    if wanted.is_privileged:
        text = "This document is withheld from every version. The privilege log lists it."
        return Exhibit(PRIVILEGED, [Prose(text)], has_workbook=False)
    copies = (wanted.copy_for(audience) for audience in (Audience.CONFIDENTIAL, Audience.PUBLIC))
    whole, public = (state.document(*copy) if copy else None for copy in copies)
    pages = [page_count(file.content) for file in (whole, public) if file and is_pdf(file)]
    if len(set(pages)) > 1:
        raise ReconError(
            f"{wanted.redacted} has {counted(pages[1], 'page')} and {wanted.file} has {pages[0]}. "
            "Both bear the same Bates numbers, so keep a page for each one that is redacted whole.",
            code="conflict",
        )
    file, is_twin = public if version.public else whole, version.public and bool(wanted.redacted)
    blocks: list[Block] = [Prose(wanted.secrecy.name.capitalize(), "Designation:")]
    if file is None:
        blocks.append(Prose("All of this document is withheld from the public version."))
    else:
        form = f"A PDF of {counted(pages[0], 'page')}, each stamped" if is_pdf(file) else ""
        blocks.append(Prose(form or "In native form, behind a slip sheet", "Produced:"))
    if is_twin:
        blocks.append(Prose("This version has a copy that the company has redacted."))
    if not version.public:
        blocks.append(Prose(PureWindowsPath(wanted.file or "").name, "File:"))
        blocks.append(Prose(wanted.sha256 or "", "SHA-256 of the original:"))
    legend = REDACTED if is_twin else wanted.legend or LEGENDS[wanted.secrecy]
    enclosure = Enclosure(file, max(pages, default=1), legend)
    title = version.written(wanted.title or "")
    return Exhibit(title, blocks, enclosure=enclosure, has_workbook=False)


def pieces(
    exhibits: Mapping[str, Exhibit], stamp: Stamp, offset: int, captioned: Captioned
) -> Iterator[Piece]:
    """From `offset` on. A file is named by its number, since its own name may be a secret."""
    for letter, exhibit in exhibits.items():
        if (enclosure := exhibit.enclosure) is None:
            continue
        own, file = Stamp(stamp.prefix, stamp.first + offset, enclosure.legend), enclosure.file
        stem, title = f"{own.number()}-attachment-{letter}", f"Attachment {letter}: "
        piece = partial(Piece, offset, enclosure.count)
        if file is None:
            yield piece(title + "document", "")
        elif is_pdf(file):
            make = partial(stamped, file.content, own)
            yield piece(title + "document", f"{stem}.pdf", make, letter)
        else:
            name = stem + re.sub("[^a-z0-9.]", "", suffix_of(file.name))[:12].rstrip(".")
            make = partial(_slip_sheet, title + exhibit.title, name, file, own, captioned)
            yield Piece(offset, 1, title + "slip sheet", f"{stem}-slip-sheet.pdf", make)
            yield piece(title + "native file", name, file.read_bytes, letter)
        offset += enclosure.count


def _slip_sheet(title: str, name: str, file: NamedBytes, own: Stamp, captioned: Captioned) -> bytes:
    blocks = (
        Heading(title),
        Prose("This sheet stands for a file that cannot be stamped.", "Produced in native form."),
        Prose(name, "File:"),
        Prose(f"{len(file.content):,} bytes", "Size:"),
        Prose(own.legend, "Legend:"),
    )
    # A protective order's legend may be too long for the foot of this page.
    short = replace(own, legend=own.legend if len(own.legend) < 55 else "CONFIDENTIAL")
    return pdf.render(replace(captioned(blocks), stamp=short))
