"""Bates numbers and a legend on someone else's PDF.

Each page grows by a strip at its foot, so the stamp covers nothing. The page's own coordinates do
not change, which keeps its form fields, notes and links in their places.
"""

import io
from typing import Any, NamedTuple

from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    NameObject,
    RectangleObject,
)
from reportlab.pdfgen.canvas import Canvas

from reports.render.document import Stamp
from reports.render.pdf.fonts import BOLD, load_fonts, printable, runs_of, width_of, wrapped

SIZE, LINE, EDGE = 10, 12, 14
NARROWEST, WIDEST = 300, 792
"""On a page outside these widths, the stamp is scaled with the page."""


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def of(cls, corners: Any) -> "Box":
        x, y, other_x, other_y = map(float, corners)
        return cls(min(x, other_x), min(y, other_y), max(x, other_x), max(y, other_y))


def page_count(content: bytes) -> int:
    return len(PdfReader(io.BytesIO(content)).pages)


def stamped(content: bytes, stamp: Stamp) -> bytes:
    """Earlier revisions within the file are left behind. The same file gives the same bytes."""
    reader = PdfReader(io.BytesIO(content))
    writer = PdfWriter(clone_from=reader)
    writer.pdf_header = max(reader.pdf_header, "%PDF-1.4")
    root: Any = writer.root_object
    # A viewer would draw a form from its XFA instead of from the stamped pages.
    if "/AcroForm" in root:
        root["/AcroForm"].pop("/XFA", None)
    root.pop("/Perms", None)
    strips = PdfReader(io.BytesIO(_strips([_width(page) for page in writer.pages], stamp)))
    for page, strip in zip(writer.pages, strips.pages, strict=True):
        _add(writer, page, strip)
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def _shown(page: Any) -> Box:
    media, crop = Box.of(page.mediabox), Box.of(page.cropbox)
    box = Box(*map(max, media[:2], crop[:2]), *map(min, media[2:], crop[2:]))
    return box if box.left < box.right and box.bottom < box.top else media


def _width(page: Any) -> float:
    box = _shown(page)
    return box.top - box.bottom if page.rotation % 180 else box.right - box.left


def _strips(widths: list[float], stamp: Stamp) -> bytes:
    load_fonts()
    out = io.BytesIO()
    canvas = Canvas(out, invariant=True, initialFontName=BOLD)
    for offset, of_page in enumerate(widths):
        width, number = min(max(of_page, NARROWEST), WIDEST), stamp.number(offset)
        room = width - 3 * EDGE - width_of(number, BOLD, SIZE)
        lines = wrapped(printable(stamp.legend), BOLD, SIZE, room)
        canvas.setPageSize((width, EDGE + LINE * len(lines) + 2))
        for row, line in enumerate(reversed(lines)):
            text = canvas.beginText(EDGE, EDGE + row * LINE)
            for font, run in runs_of(line, BOLD):
                text.setFont(font, SIZE)
                text.textOut(run)
            canvas.drawText(text)
        canvas.setFont(BOLD, SIZE)
        canvas.drawRightString(width - EDGE, EDGE, number)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _add(writer: Any, page: Any, strip: Any) -> None:
    box = _shown(page)
    scale = _width(page) / float(strip.mediabox.width)
    depth = float(strip.mediabox.height) * scale
    left, bottom, right, top = box
    # By the page's rotation: where its foot is, as a reader sees it.
    matrix, grown = {
        0: ((scale, 0, 0, scale, left, bottom - depth), box._replace(bottom=bottom - depth)),
        90: ((0, scale, -scale, 0, right + depth, bottom), box._replace(right=right + depth)),
        180: ((-scale, 0, 0, -scale, right, top + depth), box._replace(top=top + depth)),
        270: ((0, -scale, scale, 0, left - depth, top), box._replace(left=left - depth)),
    }[page.rotation % 360]
    # Pages may share their resources, so each gets a copy.
    resources = _copy(page, "/Resources")
    drawn = _copy(resources, "/XObject")
    name = NameObject("/Bates" + "X" * max(map(len, drawn), default=0))
    drawn[name] = writer._add_object(_form(writer, strip))
    resources[NameObject("/XObject")] = drawn
    page[NameObject("/Resources")] = resources
    # The stamp goes first, where nothing that the page leaves unbalanced can move it. The clip
    # keeps what the page had cropped away out of the strip.
    place, clip = _numbers(*matrix), _numbers(left, bottom, right - left, top - bottom)
    first = DecodedStreamObject()
    first.set_data(f"q {place} cm {name} Do Q {clip} re W n\n".encode())
    own = page["/Contents"] if page.get("/Contents") else []
    parts = own if isinstance(own, list) else [page.raw_get("/Contents")]
    page[NameObject("/Contents")] = ArrayObject([writer._add_object(first), *parts])
    for key in ("/TrimBox", "/BleedBox", "/ArtBox"):
        page.pop(key, None)
    page.mediabox, page.cropbox = RectangleObject(grown), RectangleObject(grown)


def _copy(owner: Any, key: str) -> DictionaryObject:
    found = owner[key].get_object() if key in owner else None
    return DictionaryObject(found if isinstance(found, dict) else {})


def _form(writer: Any, strip: Any) -> DecodedStreamObject:
    form = DecodedStreamObject()
    form.set_data(strip.get_contents().get_data())
    form[NameObject("/Subtype")] = NameObject("/Form")
    form[NameObject("/BBox")] = RectangleObject(strip.mediabox)
    form[NameObject("/Resources")] = strip["/Resources"].clone(writer)
    return form


def _numbers(*values: float) -> str:
    return " ".join(f"{value:.4f}" for value in values)
