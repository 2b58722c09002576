"""The title, the cover, and the headings that the contents and the bookmarks lead to."""

from collections.abc import Mapping, Sequence
from io import BytesIO

from reportlab import platypus

from reports.render.document import Contents, Cover, Document, Heading, Prose
from reports.render.pdf.fonts import (
    BOLD,
    REGULAR,
    AnyScriptCanvas,
    paragraph,
    printable,
    width_of,
    wrapped,
)
from reports.render.pdf.tables import Placed
from reports.render.stationery import Caption, Stationery

COVER_SIZE = 24
ENTRY_SIZE = 10
ENTRY_LINE = 14.5
CAPTION_WIDTH = 100


def title(document: Document) -> list[platypus.Flowable]:
    titles = [paragraph(document.title, 21, BOLD, spaceAfter=2), paragraph(document.subtitle, 12)]
    return [
        *_logo(document.stationery),
        paragraph(document.company, 13, BOLD, spaceAfter=2),
        *_address(document, 9),
        *([] if document.stationery.is_letter else titles),
        _rule(8, 10),
    ]


def cover_page(document: Document, cover: Cover, width: float) -> list[platypus.Flowable]:
    # A title just too long for a line is broken earlier, so that no word stands alone.
    too_long = width_of(printable(document.title), BOLD, COVER_SIZE) > width
    indent, stationery = width / 6 if too_long else 0, document.stationery
    story = [
        *_caption(stationery.caption, width),
        platypus.Spacer(0, 24 if stationery.caption else 70 if stationery.logo else 120),
        *_logo(stationery),
        paragraph(document.company, 16, BOLD),
        *_address(document, 11),
        _rule(10, 18),
        paragraph(document.title, COVER_SIZE, BOLD, spaceAfter=8, rightIndent=indent),
        paragraph(document.subtitle, 14),
        _rule(20, 30),
    ]
    for caption, text in cover.particulars:
        style = [
            ("FONTNAME", (0, 0), (-1, -1), REGULAR),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            ("TOPPADDING", (0, 0), (-1, -1), 9 if caption else 0),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 1),
        ]
        row = [paragraph(caption, 11, BOLD), paragraph(text, 11)]
        story.append(platypus.Table([row], [CAPTION_WIDTH, width - CAPTION_WIDTH], style=style))
    return [*story, platypus.Spacer(0, 30), *map(notice, cover.notices), platypus.PageBreak()]


def _logo(stationery: Stationery) -> list[platypus.Flowable]:
    if not stationery.logo:
        return []
    picture = platypus.Image(BytesIO(stationery.logo), *stationery.logo_size, hAlign="LEFT")
    return [picture, platypus.Spacer(0, 8)]


def _caption(caption: Caption | None, width: float) -> list[platypus.Flowable]:
    if caption is None:
        return []
    style = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("LINEAFTER", (0, 0), (0, 0), 0.8, "black"),
        ("LEFTPADDING", (0, 0), (0, 0), 0),
        ("LEFTPADDING", (1, 0), (1, 0), 14),
    ]
    matter = [paragraph(line, 11, spaceBefore=4) for line in caption.matter]
    row = [matter or "", paragraph(caption.docket, 11, BOLD)]
    return [
        *(paragraph(line, 12, BOLD, alignment=1) for line in caption.before),
        platypus.Table([row], [width * 0.62, width * 0.38], style=style, spaceBefore=14),
    ]


def _address(document: Document, size: int) -> list[platypus.Flowable]:
    return [paragraph(document.address, size, spaceAfter=2)] if document.address else []


def notice(block: Prose) -> platypus.Flowable:
    box = {"borderWidth": 0.6, "borderColor": "black", "borderPadding": 5}
    room = {"leftIndent": 5, "rightIndent": 5, "spaceBefore": 11, "spaceAfter": 14}
    return paragraph(block.text, 9.5, REGULAR, block.lead, **box, **room)


def _rule(before: int, after: int) -> platypus.Flowable:
    return platypus.HRFlowable(
        "100%", thickness=1.2, color="black", spaceBefore=before, spaceAfter=after
    )


def anchor(position: int) -> str:
    """The name of the place where the block at that position in the document is printed."""
    return f"block-{position}"


def contents(
    block: Contents, headings: Mapping[int, Heading], pages: Mapping[int, int], width: float
) -> list[platypus.Flowable]:
    """`headings` and their `pages` are by position in the document."""
    entries = (
        Entry(heading, anchor(position), pages.get(position, 0), width)
        for position, heading in headings.items()
        if heading.level <= block.depth
    )
    return [paragraph(block.title, 13, BOLD, spaceBefore=12, spaceAfter=6), *entries]


class Entry(platypus.Flowable):  # type: ignore[misc]
    """A line of the contents. Its height does not depend on its page number."""

    def __init__(self, heading: Heading, target: str, page: int, width: float) -> None:
        super().__init__()
        self.target, self.page, self.width = target, str(page), width
        self.indent = 16 * (heading.level - 1)
        self.lines = wrapped(heading.text, REGULAR, ENTRY_SIZE, width - self.indent - 50)
        self.height = ENTRY_LINE * len(self.lines)

    def wrap(self, _width: float, _room: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        canvas, baseline = self.canv, 4
        canvas.setFont(REGULAR, ENTRY_SIZE)
        for number, line in enumerate(self.lines, 1):
            canvas.drawString(self.indent, baseline + self.height - number * ENTRY_LINE, line)
        canvas.drawRightString(self.width, baseline, self.page)
        canvas.setLineWidth(0.6)
        canvas.setDash([0.6, 3])
        end = self.indent + width_of(self.lines[-1], REGULAR, ENTRY_SIZE)
        canvas.line(self.width - 18, baseline, end + 5, baseline)
        canvas.linkRect("", self.target, (0, 0, self.width, self.height), relative=1)


class Template(platypus.BaseDocTemplate):  # type: ignore[misc]
    """Bookmarks each heading as it is placed, and notes its page. Tables note amounts here."""

    def build_with_bookmarks(
        self, story: Sequence[platypus.Flowable], headings: Mapping[int, Heading]
    ) -> dict[int, int]:
        self.headings, self.heading_pages = headings, dict[int, int]()
        self.amounts: list[Placed] = []
        self.build(list(story), canvasmaker=AnyScriptCanvas)
        return self.heading_pages

    def afterFlowable(self, flowable: platypus.Flowable) -> None:  # noqa: N802
        # A heading's position is kept on its style, because the pieces of a paragraph that is split
        # between pages share that style.
        position = getattr(getattr(flowable, "style", None), "position", None)
        if position is None or position in self.heading_pages:
            return
        heading = self.headings[position]
        nested = heading.level > 1 and any(self.headings[p].level == 1 for p in self.heading_pages)
        self.heading_pages[position] = self.page
        self.canv.bookmarkHorizontalAbsolute(anchor(position), self.frame._y + flowable.height + 12)
        self.canv.addOutlineEntry(printable(heading.text), anchor(position), int(nested))
        self.canv.showOutline()
