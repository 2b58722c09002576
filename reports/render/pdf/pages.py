"""Laying a document's blocks out on pages, under a running header and over a footer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO

from reportlab import platypus
from reportlab.lib.pagesizes import LETTER
from reportlab.pdfgen.canvas import Canvas

from reports.render.document import (
    Block,
    Chart,
    Contents,
    Document,
    Heading,
    PageBreak,
    Prose,
    Schedule,
    SignatureBlock,
)
from reports.render.pdf import front_matter
from reports.render.pdf.breaks import keep_with_what_it_signs, room_for, with_tables_introduced
from reports.render.pdf.charts import Drawing
from reports.render.pdf.fonts import (
    BOLD,
    REGULAR,
    load_fonts,
    paragraph,
    printable,
    width_of,
    wrapped,
)
from reports.render.pdf.tables import Placed, tables
from reports.render.pdf.unprinted import unprinted_note

PAGE_WIDTH, PAGE_HEIGHT = LETTER
MARGIN = 54
WIDTH = int(PAGE_WIDTH) - 2 * MARGIN
EDGE = 36
SMALL = 8
LINE = 10
STAMP_LINE = 22


@dataclass(frozen=True)
class Pagination:
    count: int = 0
    headings: Mapping[int, int] = field(default_factory=dict)
    """By a heading's position among the blocks, its page."""
    amounts: Sequence[Placed] = ()


def render(document: Document, pages: Pagination | None = None) -> bytes:
    """`pages` saves the first pass, for a document that has been paginated already."""
    return _build(document, pages or paginate(document))[0]


def paginate(document: Document) -> Pagination:
    """A first pass that only finds the page numbers, which take no part in the layout."""
    load_fonts()
    return _build(document, Pagination())[1]


class Margins:
    """The running header and the footer, which take as many lines as their text needs."""

    def __init__(self, document: Document, pages: int) -> None:
        self.draft, self.stamp, self.pages = document.draft, document.stamp, pages
        self.has_cover = document.cover is not None
        side = WIDTH / 2 - 30
        self.left = wrapped(document.company, REGULAR, SMALL, side)
        self.stationery = stationery = document.stationery
        self.labels = [n for text in stationery.labels for n in wrapped(text, REGULAR, SMALL, side)]
        title = document.subtitle if stationery.is_letter else document.title
        self.right = [*self.labels, *wrapped(title, REGULAR, SMALL, side)]
        parts = document.footer.split("\n")
        self.footer = [line for part in parts for line in wrapped(part, REGULAR, SMALL, WIDTH - 80)]
        # A long page label takes a line of its own, above the rest.
        label = width_of(printable(stationery.page(999, 999)), REGULAR, SMALL)
        if label + width_of(self.footer[0], REGULAR, SMALL) > WIDTH - 8:
            self.footer.insert(0, "")
        self.top = PAGE_HEIGHT - EDGE - LINE * max(len(self.left), len(self.right)) - 4
        # A second line goes into the margin, so that it moves no table to another page.
        self.bottom = EDGE + LINE * max(1, len(self.footer) - 1)

    def draw(self, canvas: Canvas, _template: object) -> None:
        right, first = MARGIN + WIDTH, PAGE_HEIGHT - EDGE - LINE
        canvas.saveState()
        canvas.setFont(REGULAR, SMALL)
        canvas.setLineWidth(0.4)
        is_cover = self.has_cover and canvas.getPageNumber() == 1
        if not is_cover:
            for number, line in enumerate(self.left):
                canvas.drawString(MARGIN, first - number * LINE, line)
            canvas.line(MARGIN, self.top, right, self.top)
        for number, line in enumerate(self.labels if is_cover else self.right):
            canvas.drawRightString(right, first - number * LINE, line)
        for number, line in enumerate(self.footer, 1):
            canvas.drawString(MARGIN, self.bottom - number * LINE, line)
        page = printable(self.stationery.page(canvas.getPageNumber(), self.pages))
        canvas.drawRightString(right, self.bottom - LINE, page)
        canvas.line(MARGIN, self.bottom, right, self.bottom)
        if self.stamp:
            canvas.setFont(BOLD, 10)
            canvas.drawString(MARGIN, STAMP_LINE, printable(self.stamp.legend))
            bates = self.stamp.number(canvas.getPageNumber() - 1)
            canvas.drawRightString(right, STAMP_LINE, printable(bates))
        if self.draft:
            canvas.setFont(BOLD, 12)
            canvas.setLineWidth(1)
            canvas.rect(PAGE_WIDTH / 2 - 25, first - 1, 50, 16)
            canvas.drawCentredString(PAGE_WIDTH / 2, first + 3, "DRAFT")
        canvas.restoreState()


def _build(document: Document, pages: Pagination) -> tuple[bytes, Pagination]:
    margins, content = Margins(document, pages.count), BytesIO()
    height = margins.top - margins.bottom
    frame = platypus.Frame(
        MARGIN, margins.bottom, WIDTH, height,
        leftPadding=0, rightPadding=0, topPadding=14, bottomPadding=8,
    )  # fmt: skip
    template = front_matter.Template(
        content,
        pagesize=LETTER,
        pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=margins.draw)],
        invariant=True,
        initialFontName=REGULAR,
        title=printable(document.title),
        subject=printable(document.subtitle),
        author=printable(document.company),
        creator="rider-recon",
        lang="en-US",
        keywords=unprinted_note(document),
    )
    headings = {n: block for n, block in enumerate(document.blocks) if isinstance(block, Heading)}
    found = template.build_with_bookmarks(_story(document, headings, pages), headings)
    return content.getvalue(), Pagination(template.page, found, template.amounts)


def _story(
    document: Document, headings: Mapping[int, Heading], pages: Pagination
) -> list[platypus.Flowable]:
    blocks, cover = document.blocks, document.cover
    if cover:
        story = front_matter.cover_page(document, cover, WIDTH)
    else:
        story = front_matter.title(document)
    for position, (block, following) in enumerate(zip(blocks, (*blocks[1:], None), strict=False)):
        if isinstance(block, Heading) and block.kept_whole:
            story += room_for(_section(blocks, position), WIDTH)
        if isinstance(block, Contents):
            story += front_matter.contents(block, headings, pages.headings, WIDTH)
        elif isinstance(block, SignatureBlock):
            keep_with_what_it_signs(story, lines := _signature(block), WIDTH)
            story.append(lines)
        elif not (isinstance(block, PageBreak) and isinstance(story[-1], platypus.PageBreak)):
            story += _flowables(block, position)
        if isinstance(block, Prose) and _is_introduced(following):
            story[-1].keepWithNext = True
    return with_tables_introduced(story, WIDTH)


def _is_introduced(block: Block | None) -> bool:
    """Words that introduce such a block stay with it, and so does the heading above them."""
    if isinstance(block, Heading):
        return block.level > 1
    return isinstance(block, Schedule | Chart | SignatureBlock)


def _section(blocks: Sequence[Block], start: int) -> list[platypus.Flowable]:
    found = _flowables(blocks[start], start)
    for position, block in enumerate(blocks[start + 1 :], start + 1):
        if isinstance(block, PageBreak) or (isinstance(block, Heading) and block.level == 1):
            break
        found += _flowables(block, position)
    return found


def _flowables(block: Block, position: int) -> list[platypus.Flowable]:
    match block:
        case Heading():
            size = 13 if block.level == 1 else 11
            style = {"spaceBefore": 16 if block.level == 1 else 12, "spaceAfter": 4}
            return [
                paragraph(block.text, size, BOLD, "", keepWithNext=1, position=position, **style)
            ]
        case Prose(style="notice"):
            return [front_matter.notice(block)]
        case Prose():
            size = SMALL if block.style == "note" else 10
            return [paragraph(block.text, size, REGULAR, block.lead, spaceAfter=6, allowWidows=0)]
        case Schedule():
            return list(tables(block, WIDTH))
        case Chart():
            return [Drawing(block, WIDTH)]
        case SignatureBlock():
            return [_signature(block)]
        case _:
            return [platypus.PageBreak()]


def _signature(block: SignatureBlock) -> platypus.Flowable:
    rows = [[paragraph(caption, 9), ""] for caption in block.captions]
    style = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("LINEBELOW", (1, 0), (1, -1), 0.6, "black"),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
        ("TOPPADDING", (0, 0), (-1, -1), 22),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 0),
    ]
    return platypus.Table(rows, [160, 260], style=style, hAlign="LEFT", splitByRow=0, spaceAfter=22)
