"""One response as files: its PDF, workbooks and source files, under Bates numbers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from recon.core.derivation import DOLLARS, Figure, Key
from recon.core.errors import ReconError
from recon.core.periods import long_date
from reports.public.redaction import Redactor
from reports.render import pdf, xlsx
from reports.render.document import (
    Amount,
    Block,
    Column,
    Document,
    Heading,
    PageBreak,
    Prose,
    Row,
    Schedule,
    Stamp,
)
from reports.render.read_back import misprints, pdf_words
from reports.responses.answers import Answers
from reports.responses.content import Content, Edition
from reports.responses.enclosures import Piece, pieces

LEGENDS = {"confidential": "CONFIDENTIAL", "public": "PUBLIC VERSION"}
NOTICES = {
    "confidential": "The company designates this version confidential. A public version bears the "
    "same Bates numbers.",
    "public": "Confidential material has been removed, and is shown as [confidential] or as "
    "withheld. The confidential version bears the same Bates numbers.",
}
OPEN = "PUBLIC"
ALIKE = "Nothing in this response is confidential. Both versions have the same words and numbers."
SPACER = Prose("This page is left blank, so that both versions have the same Bates numbers.")
MOST_LAYOUTS = 4


@dataclass(frozen=True)
class Item:
    """A line of the index."""

    offset: int
    count: int
    title: str
    file: str
    """Empty if it is withheld."""


@dataclass(frozen=True)
class Bundle:
    """One version of one response."""

    content: Content
    edition: Edition
    stamp: Stamp
    replaces: str
    """The Bates numbers of the wording that this one revises, if any."""
    company: str
    address: str

    @property
    def title(self) -> str:
        request = self.content.request
        kind = f"Supplement {request.supplement} to the response" if request.supplement else ""
        title = f"{kind or 'Response'} to Data Request {request.number}"
        return f"{title} (revised)" if self.replaces else title

    @cached_property
    def _redactor(self) -> Redactor | None:
        """For the ledger's text within schedules and labels, such as an order's docket."""
        secrets = self.edition.version.secrets
        return Redactor(secrets) if secrets else None

    def items(self, pages: Sequence[int]) -> list[Item]:
        """`pages` are of the answer and of each attachment. Native files follow the last page."""
        name = f"{self.stamp.number()}-response-{_file_name(self.content.request.number)}.pdf"
        exhibits = self.edition.exhibits
        titles = ["Response", *(f"Attachment {k}: {e.title}" for k, e in exhibits.items())]
        starts = accumulate(pages, initial=0)
        found = [Item(*item, name) for item in zip(starts, pages, titles, strict=False)]
        for offset, (letter, source) in enumerate(self._natives(), sum(pages)):
            number, exhibit = self.stamp.number(offset), exhibits[letter]
            if source is None:
                file = f"{number}-attachment-{letter}.xlsx" if exhibit.has_workbook else ""
            else:
                file = (
                    f"{number}-{_file_name(exhibit.sources[source][0])}" if exhibit.sources else ""
                )
            what = "workbook" if source is None else f"source file {source + 1}"
            found.append(Item(offset, 1, f"Attachment {letter}: {what}", file))
        return found + [Item(*piece[:4]) for piece in self.enclosed(pages)]

    def enclosed(self, pages: Sequence[int]) -> list[Piece]:
        """The user's own files, which come last."""
        offset = sum(pages) + len(list(self._natives()))
        return list(pieces(self.edition.exhibits, self.stamp, offset))

    def _natives(self) -> Iterator[tuple[str, int | None]]:
        """Those of the confidential version, so that a withheld file keeps its number."""
        for letter, exhibit in self.content.editions[0].exhibits.items():
            yield from [(letter, None)] * exhibit.has_workbook
            yield from ((letter, index) for index in range(len(exhibit.sources)))

    def document(self, pages: Sequence[int], spare: Sequence[int]) -> Document:
        """`spare` is how many of each part's pages are blank."""
        parts, enclosed = [self._answer(self.items(pages))], self.enclosed(pages)
        for letter, exhibit in self.edition.exhibits.items():
            heading = Heading(f"Attachment {letter}: {exhibit.title}")
            slip = (b for piece in enclosed if piece.source == letter for b in piece.slip)
            parts.append([PageBreak(), heading, *exhibit.blocks, *slip, *exhibit.detail])
        blocks: list[Block] = []
        for part, blank in zip(parts, spare, strict=True):
            blocks += part
            for _ in range(blank):
                blocks += [PageBreak(), SPACER]
        return self._captioned(tuple(blocks))

    def _captioned(self, blocks: tuple[Block, ...]) -> Document:
        request, state = self.content.request, self.content.state
        return Document(
            self.title,
            f"Docket {request.docket}",
            self.company,
            self._redactor.document(blocks) if self._redactor else blocks,
            f"Ledger head {state.head.hash}",
            request.draft,
            stamp=self.stamp,
            address=self.address,
        )

    def _answer(self, items: Sequence[Item]) -> list[Block]:
        request, version = self.content.request, self.edition.version
        last = self.content.state.closed.months[-1].period
        notice = NOTICES[version.name] if has_secrets(self.content) else ALIKE
        blocks: list[Block] = [
            Prose(version.written(request.requested_by), "Requested by:"),
            Prose(long_date(request.due), "Due:"),
            Prose(version.written(request.prepared_by), "Prepared by:"),
            *([Prose(version.written(request.witness), "Witness:")] if request.witness else []),
            Prose(f"The ledger as closed through {last.label}", "Figures from:"),
            *([Prose(self.replaces, "Replaces:")] if self.replaces else []),
            Prose(notice, f"{self.stamp.legend}.", "notice"),
            *Answers(self.content, version).blocks(),
        ]
        quoted = [q for q in self.content.quoted.values() if q.public or not version.public]
        if quoted:
            # This version lacks the figures of a withheld attachment, so those are given as plain
            # values.
            known = self.content.state.figures
            rows = tuple(Row((q.label, _unit(q.figure), _amount(q.figure, known))) for q in quoted)
            note = (
                "An amount in parentheses is negative: a credit, a decrease, or owed to customers."
            )
            columns = tuple(map(Column, ("Figure", "Unit", "Value")))
            blocks.append(Schedule("Figures in this response", columns, rows, (note,)))
        if items[1:]:
            rows = tuple(
                Row((i.title + " (withheld)" * (not i.file), self.stamp.span(i.offset, i.count)))
                for i in items[1:]
            )
            blocks.append(Schedule("Attachments", (Column("Item"), Column("Bates numbers")), rows))
        return blocks

    def files(self, pages: Sequence[int], spare: Sequence[int]) -> dict[str, bytes]:
        items, document = self.items(pages), self.document(pages, spare)
        found = {items[0].file: pdf.render(document)}
        self._read_back(document, found[items[0].file], sum(pages))
        for item, (letter, source) in zip(items[len(pages) :], self._natives(), strict=False):
            if item.file and source is None:
                found[item.file] = self._workbook(letter, self.stamp.number(item.offset))
            elif item.file and source is not None:
                found[item.file] = self.edition.exhibits[letter].sources[source][1]
        return found | {piece.file: piece.make() for piece in self.enclosed(pages) if piece.file}

    def _read_back(self, document: Document, printed: bytes, count: int) -> None:
        figures = dict(self.content.state.figures)
        for exhibit in self.edition.exhibits.values():
            figures |= exhibit.own_figures
        words = pdf_words(printed)
        faults = list(misprints(document, words, figures))
        numbers = map(self.stamp.number, range(count))
        faults += [f"{number} is on no page" for number in numbers if number not in words]
        if faults:
            raise ReconError(
                f"Its PDF did not read back as it should: {faults[0]}. Run «Verify»; if the "
                "book verifies, this is a fault in rider-recon.",
                code="inconsistent",
            )

    def _workbook(self, letter: str, number: str) -> bytes:
        exhibit, state = self.edition.exhibits[letter], self.content.state
        blocks = (Heading(f"Attachment {letter}"), Heading(exhibit.title, 2), *exhibit.blocks)
        document = self._captioned(blocks)
        footer = f"{number}. {self.stamp.legend}. {document.footer}"
        snapshot = state.closed.for_the_public() if self.edition.version.public else state.closed
        figures = state.figures_for(exhibit.months) | dict(exhibit.own_figures)
        return xlsx.render(
            replace(document, footer=footer),
            self._redactor.figures(figures) if self._redactor else figures,
            snapshot.entries if exhibit.entries is None else exhibit.entries,
            snapshot.places,
            confidential=not self.edition.version.public,
        )


def legend_of(content: Content, edition: Edition) -> str:
    is_marked = edition.version.public or has_secrets(content)
    return LEGENDS[edition.version.name] if is_marked else OPEN


def has_secrets(content: Content) -> bool:
    """Whether the public version leaves anything out. Its workbooks always lack some detail."""
    request = content.request
    if any(each.has_workbook or each.sources for each in content.editions[0].exhibits.values()):
        return True
    said = []
    for edition in content.editions:
        version = edition.version
        names = (request.requested_by, request.prepared_by, request.witness)
        words: list[object] = [*map(version.written, names), *Answers(content, version).blocks()]
        words += [q.label for q in content.quoted.values()]
        words += [[e.title, *e.blocks, *e.detail] for e in edition.exhibits.values()]
        said.append(Redactor(version.secrets).document(words) if version.secrets else words)
    return said[0] != said[1]


def aligned(bundles: Sequence[Bundle]) -> tuple[list[int], list[list[int]]]:
    """Each part's pages, the same in every version, and how many of them each leaves blank."""
    none = [0] * (1 + len(bundles[0].edition.exhibits))
    pages = [1] * len(none)
    # The answer lists the attachments' numbers, which could move a line to another page.
    for _ in range(MOST_LAYOUTS):
        own = [_pages_of(bundle.document(pages, none)) for bundle in bundles]
        needed = [max(counts) for counts in zip(pages, *own, strict=True)]
        if needed == pages:
            return pages, [[n - m for n, m in zip(pages, each, strict=True)] for each in own]
        pages = needed
    raise ReconError(
        "Its pages could not be numbered. This is a fault in rider-recon.", code="inconsistent"
    )


def _pages_of(document: Document) -> list[int]:
    found = pdf.paginate(document)
    breaks = (n for n, block in enumerate(document.blocks) if isinstance(block, PageBreak))
    starts = [1, *(found.headings[position + 1] for position in breaks), found.count + 1]
    return [end - start for start, end in pairwise(starts)]


def _unit(figure: Figure) -> str:
    return "Dollars" if figure.unit == DOLLARS else figure.unit


def _amount(figure: Figure, ledger: Mapping[Key, Figure]) -> Amount:
    is_frozen = ledger.get(figure.key) == figure
    return Amount.of(figure) if is_frozen else Amount(figure.value, figure.unit)


def _file_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9._-]+", "_", text)[-60:].rstrip(".")
