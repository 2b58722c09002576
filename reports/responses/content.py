"""All that a response says, in both versions, before it is laid out on pages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from recon.core.errors import ReconError
from recon.core.money import accounting
from recon.discovery.attachments import DOCUMENT, Attachment
from recon.discovery.confidential import CONFIDENTIAL, Version, public_version
from recon.discovery.placeholders import PLACEHOLDER, Quoted, quoted_in
from recon.discovery.recorded import Change, Recorded, changes, recorded_responses, supplemented_by
from recon.discovery.references import references_in
from recon.discovery.requests import Request
from recon.discovery.state import LedgerState
from reports.render.document import Block, Column, Prose, Row, Schedule
from reports.responses.catalogue import BUILDERS
from reports.responses.exhibit import Exhibit

CHANGES = "changes"
WITHHELD = Prose("This attachment is confidential. All of it is withheld from the public version.")

Stated = tuple[tuple[str, str, bool], ...]


@dataclass(frozen=True)
class Edition:
    version: Version
    exhibits: Mapping[str, Exhibit]
    """By letter."""


@dataclass(frozen=True)
class Content:
    request: Request
    state: LedgerState
    quoted: Mapping[str, Quoted]
    stated: Stated
    editions: tuple[Edition, Edition]
    """The confidential one, then the public one."""
    cited: Mapping[str, str]
    """By placeholder, the words that refer to an earlier response."""


def is_withheld(attachment: Attachment) -> bool:
    return attachment.withhold or attachment.type == "source_files"


def bates_of(response: Recorded) -> str:
    return response.bates


def figures_of(request: Request, state: LedgerState) -> Stated:
    """The user's own files state none, and the ledger may not have them yet."""
    return _drawn(request, state, skipped=(CHANGES, DOCUMENT))[2]


def quoted_by(request: Request, state: LedgerState) -> dict[str, Quoted]:
    """Only the attachments that it quotes are drawn."""
    names = (name.upper().split() for t in request.replies for name in PLACEHOLDER.findall(t))
    letters = {words[0] for words in names if words}
    offered = {
        letter: BUILDERS[wanted.type](wanted, state, CONFIDENTIAL, f"attachment {letter}").offered
        if letter in letters and wanted.type not in (CHANGES, DOCUMENT)
        else {}
        for letter, wanted in request.lettered.items()
    }
    return quoted_in(request.replies, state, offered, references_in(request))


def content_of(request: Request, state: LedgerState, cited: Mapping[str, str]) -> Content:
    exhibits, quoted, stated = _drawn(request, state)
    earlier = supplemented_by(request, recorded_responses(state.ledger))
    if earlier is None and (request.supplement or len(exhibits) < len(request.attachment)):
        raise ReconError(
            "Only a supplement to a recorded response can show changes, and supplements are "
            "numbered 1, 2 and so on. «Stale responses» drafts the next one."
        )
    editions = []
    for version in (CONFIDENTIAL, public_version(state, request)):
        found = {}
        for letter, wanted in request.lettered.items():
            if wanted.type == DOCUMENT:
                found[letter] = BUILDERS[DOCUMENT](wanted, state, version, "")
                continue
            if earlier and wanted.type == CHANGES:
                exhibit = _changes(earlier, changes(earlier.figures, stated), version)
            elif version.public and not is_withheld(wanted):
                exhibit = BUILDERS[wanted.type](wanted, state, version, f"attachment {letter}")
            else:
                exhibit = exhibits[letter]
            title = version.written(wanted.title) if wanted.title else exhibit.title
            if version.secrets:
                title = version.secrets.removed_from(title, finished=True)
            if version.public and is_withheld(wanted):
                exhibit = Exhibit(title, [WITHHELD], has_workbook=False)
            months = None if wanted.whole_history else exhibit.months
            found[letter] = replace(exhibit, title=title, months=months)
        editions.append(Edition(version, found))
    return Content(request, state, quoted, stated, (editions[0], editions[1]), cited)


def _drawn(
    request: Request, state: LedgerState, skipped: Sequence[str] = (CHANGES,)
) -> tuple[dict[str, Exhibit], dict[str, Quoted], Stated]:
    exhibits, faults = {}, []
    for letter, wanted in request.lettered.items():
        try:
            if wanted.type not in skipped:
                exhibits[letter] = BUILDERS[wanted.type](
                    wanted, state, CONFIDENTIAL, f"attachment {letter}"
                )
        except ReconError as error:
            faults.append(f"Attachment {letter} ({wanted.type}): {error}")
    if faults:
        raise ReconError("\n".join(faults))
    offered = {letter: exhibit.offered for letter, exhibit in exhibits.items()}
    quoted = quoted_in(request.replies, state, offered, references_in(request))
    return exhibits, quoted, tuple(_stated(request, exhibits, quoted))


def _stated(
    request: Request, exhibits: Mapping[str, Exhibit], quoted: Mapping[str, Quoted]
) -> Iterator[tuple[str, str, bool]]:
    for each in quoted.values():
        yield f"Answer, {each.label}", accounting(each.figure.value), each.public
    for letter, exhibit in exhibits.items():
        public = not is_withheld(request.lettered[letter])
        for label, value in exhibit.stated().items():
            yield f"Attachment {letter}: {label}", value, public


def _changes(earlier: Recorded, found: Sequence[Change], version: Version) -> Exhibit:
    shown = [change for change in found if change.public or not version.public]
    rows = tuple(Row((version.shown(c.figure), c.was, c.now)) for c in shown)
    blocks: list[Block] = [Prose(f"The earlier response is {bates_of(earlier)}.")]
    if rows:
        blocks.append(Schedule("", tuple(map(Column, ("Figure", "As given", "Now"))), rows))
    if len(shown) < len(found):
        blocks.append(Prose("Changes to confidential figures are withheld."))
    if not found:
        blocks.append(Prose("None of its figures has changed."))
    return Exhibit("Figures that have changed", blocks, has_workbook=False)
