"""The attachment of any file: a PDF is stamped, and any other goes as it is."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import PureWindowsPath
from typing import NamedTuple

from recon.core.errors import ReconError
from recon.core.wording import counted
from recon.discovery.attachments import Attachment
from recon.discovery.confidential import Version
from recon.discovery.state import LedgerState
from recon.ledger.confidentiality import Audience, Secrecy
from recon.system.whole_files import is_pdf, suffix_of
from reports.render.document import Block, Prose, Stamp
from reports.render.pdf.stamping import page_count, stamped
from reports.responses.exhibit import Enclosure, Exhibit

PRIVILEGED = "Withheld as privileged"
LEGENDS = {
    Secrecy.PUBLIC: "PUBLIC",
    Secrecy.CONFIDENTIAL: "CONFIDENTIAL",
    Secrecy.RESTRICTED: "CONFIDENTIAL AND RESTRICTED",
}
REDACTED = "PUBLIC VERSION, REDACTED"


class Piece(NamedTuple):
    """A line of the index, and the making of its file."""

    offset: int
    numbers: int
    title: str
    file: str
    make: Callable[[], bytes] = bytes
    source: str = ""
    """The letter of the attachment, where this version has its file."""
    slip: tuple[Block, ...] = ()
    """What the attachment's page says for a file that cannot be stamped."""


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
        blocks.append(Prose(form or "In native form. This page stands for the file.", "Produced:"))
    if is_twin:
        blocks.append(Prose("This version has a copy that the company has redacted."))
    if not version.public:
        blocks.append(Prose(PureWindowsPath(wanted.file or "").name, "File:"))
        blocks.append(Prose(wanted.sha256 or "", "SHA-256 of the original:"))
    legend = REDACTED if is_twin else wanted.legend or LEGENDS[wanted.secrecy]
    enclosure = Enclosure(file, max(pages, default=1), legend)
    title = version.written(wanted.title or "")
    return Exhibit(title, blocks, enclosure=enclosure, has_workbook=False)


def pieces(exhibits: Mapping[str, Exhibit], stamp: Stamp, offset: int) -> Iterator[Piece]:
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
            slip = (
                Prose(own.number(), "Bates number:"),
                Prose(f"{name}, {len(file.content):,} bytes", "Produced as:"),
                Prose(own.legend, "Legend of the file:", "notice"),
            )
            yield piece(title + "native file", name, file.read_bytes, letter, slip)
        offset += enclosure.count
