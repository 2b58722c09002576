"""All that someone else's PDF holds, whether or not a viewer shows it."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pdfminer.converter import PDFPageAggregator
from pdfminer.layout import LTChar, LTCurve, LTFigure, LTImage
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.utils import apply_matrix_pt
from pypdf import PageObject, PdfReader
from pypdf.generic import IndirectObject, StreamObject

from reports.public.file_text import Placed, picture_notes

MACHINERY = (
    "/DA", "/DS", "/ID", "/NM", "/M", "/Lang", "/ModDate", "/CreationDate", "/CheckSum", "/Font",
    "/DR", "/ColorSpace", "/OutputIntents", "/Producer", "/Creator",
)  # fmt: skip
PLACES = {
    "/Annots": "a note, link or form field", "/AcroForm": "a form field", "/Outlines": "a bookmark",
    "/Info": "its properties", "/Metadata": "its properties", "/StructTreeRoot": "its tags",
    "/EmbeddedFiles": "a file within it",
}  # fmt: skip
COVERING_NOTES = ("/Square", "/Circle", "/Polygon", "/Highlight", "/Ink", "/FreeText", "/Line")
DARK, WHITE = 0.25, 0.97
LEAST_BOX = 4
"""In points. Anything thinner is a rule or an underline."""
MOST_CURVES = 300
"""A page with more than this may have its letters drawn as shapes."""
Corners = tuple[float, float, float, float]


@dataclass
class Held:
    """What a file was found to hold."""

    texts: list[Placed] = field(default_factory=list)
    hidden: list[Placed] = field(default_factory=list)
    """What looks removed and is not."""
    unsearched: list[str] = field(default_factory=list)
    """The parts that only a person can read."""
    pictures: list[str] = field(default_factory=list)
    """Where pictures stand among text that was searched."""
    files: list[bytes] = field(default_factory=list)


def read_given_pdf(content: bytes, held: Held, stamp: int = 0) -> None:
    """`stamp` is how many of the things drawn first on each page are not the page's own."""
    reader, manager = PdfReader(io.BytesIO(content)), PDFResourceManager()
    device = _Drawing(manager)
    pages = zip(PDFPage.get_pages(io.BytesIO(content)), reader.pages, strict=True)
    for number, (page, same) in enumerate(pages, 1):
        PDFPageInterpreter(manager, device).process_page(page)
        where, drawn = f"page {number}", list(_flat(list(device.get_result())[stamp:]))
        letters = [each for each in drawn if isinstance(each, LTChar)]
        # One reading keeps words apart. The other joins those that are set letter by letter.
        text = "".join(letter.get_text() for letter in letters)
        held.texts += [(where, same.extract_text()), (where, text)]
        notes = [note.get_object() for note in same.annotations or ()]
        if any(note.get("/Subtype") == "/Redact" for note in notes):
            held.hidden.append((where, "text that is marked for redaction"))
        covers = [_placed(note["/Rect"], device.page_matrix) for note in notes if _is_opaque(note)]
        if covered := " ".join("".join(_covered(drawn, covers)).split()):
            held.hidden.append((where, f'"{covered[:60]}"'))
        _note_what_is_unread(where, drawn, text, held)
    _read_objects(reader, held)


class _Drawing(PDFPageAggregator):
    """Everything on a page, in the order in which it is drawn."""

    def begin_page(self, page: Any, ctm: Any) -> None:
        self.page_matrix = ctm
        super().begin_page(page, ctm)


def _flat(items: Any) -> Iterator[Any]:
    for item in items:
        yield from _flat(item) if isinstance(item, LTFigure) else [item]


def _placed(corners: Any, matrix: Any) -> Corners:
    x, y, other_x, other_y = map(float, corners)
    xs, ys = zip(*(apply_matrix_pt(matrix, p) for p in ((x, y), (other_x, other_y))), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _lightness(colour: Any) -> float:
    """From 0 for black to 1 for white. A pattern counts as neither."""
    parts = list(colour) if isinstance(colour, list | tuple) else [colour or 0]
    if not parts or not all(isinstance(part, int | float) for part in parts):
        return 0.5
    if len(parts) == 4:
        return float((1 - sum(parts[:3]) / 3) * (1 - parts[3]))
    return float(sum(parts) / len(parts))


def _is_opaque(note: Any) -> bool:
    if note.get("/Subtype") not in COVERING_NOTES or "/Rect" not in note:
        return False
    if note["/Subtype"] in ("/Square", "/Circle", "/Polygon"):
        return "/IC" in note and bool(note["/IC"]) and note.get("/CA", 1) > 0.8
    return "/C" in note and _lightness(note["/C"]) < DARK


def _is_box(item: Any) -> bool:
    return isinstance(item, LTCurve) and item.fill and min(item.width, item.height) >= LEAST_BOX


def _covered(drawn: list[Any], notes: list[Corners]) -> Iterator[str]:
    """Letters under a black or white box, or dark on a dark one."""
    boxes = [
        (order, item.bbox, _lightness(item.non_stroking_color))
        for order, item in enumerate(drawn)
        if _is_box(item) and len(item.pts) <= 10
    ]
    boxes += [(len(drawn), corners, 0.0) for corners in notes]
    for order, letter in enumerate(drawn) if boxes else ():
        if isinstance(letter, LTChar):
            x, y = (letter.x0 + letter.x1) / 2, (letter.y0 + letter.y1) / 2
            over = [(n, tone) for n, b, tone in boxes if b[0] < x < b[2] and b[1] < y < b[3]]
            last, tone = over[-1] if over else (0, 0.5)
            ink = _lightness(letter.graphicstate.ncolor)
            is_hidden = not DARK <= tone <= WHITE if last > order else max(tone, ink) < DARK
            yield letter.get_text() if is_hidden else " "


def _note_what_is_unread(where: str, drawn: list[Any], text: str, held: Held) -> None:
    pictures = [(n, item) for n, item in enumerate(drawn) if isinstance(item, LTImage)]
    curves = sum(type(item) is LTCurve for item in drawn)
    dark = [
        (n, i)
        for n, i in enumerate(drawn)
        if _is_box(i) and _lightness(i.non_stroking_color) < DARK
    ]
    unknown = len(re.findall(r"\(cid:|[\x00-\x08\ue000-\uf8ff\ufffd]", text))
    # A third of a letter page is more than a logo or a signature.
    is_scan = sum(p.width * p.height for _, p in pictures) > 612 * 792 / 3
    if any(n > m and b.is_hoverlap(p) and b.is_voverlap(p) for n, b in dark for m, p in pictures):
        held.unsearched.append(f"{where} has a box on a picture, which may be whole beneath it")
    elif is_scan or curves > MOST_CURVES or ((pictures or curves) and not text.strip()):
        held.unsearched.append(f"{where} is a picture")
    elif unknown * 20 > len(text):
        held.unsearched.append(f"{where} has letters that cannot be read as text")
    elif pictures:
        held.pictures.append(where)


def _read_objects(reader: PdfReader, held: Held) -> None:
    """Every string that the file can reach, so that no kind of note or property is missed."""
    seen: set[int] = set()
    waiting: list[tuple[Any, str, str]] = [(reader.trailer, "its hidden data", "")]
    while waiting:
        item, where, key = waiting.pop()
        if isinstance(item, IndirectObject):
            waiting += [(item.get_object(), where, key)] * (item.idnum not in seen)
            seen.add(item.idnum)
        elif isinstance(item, dict):
            if isinstance(item, StreamObject):
                _read_stream(item, where, key, held)
            for name, value in dict.items(item):
                if name not in MACHINERY:
                    waiting.append((value, PLACES.get(name, where), key if key == "/EF" else name))
        elif isinstance(item, list):
            waiting += [(value, where, key) for value in list.__iter__(item)]
        elif isinstance(item, bytes):
            held.texts.append((where, item.decode("latin-1")))
        elif isinstance(item, str) and (type(item).__name__ != "NameObject" or key == "/V"):
            held.texts.append((where, str(item)))


def _read_stream(stream: Any, where: str, key: str, held: Held) -> None:
    if key == "/EF":
        held.files.append(stream.get_data())
    elif key in ("/Metadata", "/JS", "/RC", "/RV", "/V", "/XFA"):
        text = stream.get_data().decode(errors="replace")
        held.texts.append((where, re.sub(r'xmlns:\w+="[^"]*"|</?[\w:]+', " ", text)))
    elif key == "/Thumb":
        held.unsearched.append("it has small pictures of its pages, which may be of the original")
    elif stream.get("/Filter") == "/DCTDecode":
        held.texts += picture_notes("a picture's notes", stream.get_data())
    elif stream.get("/Subtype") != "/Image" and (key == "/Contents" or "/BBox" in stream):
        # A note's appearance and a page's substitute text are drawn by no page.
        literals = re.findall(rb"/(?:ActualText|Alt)\s*\(([^)]*)\)", stream.get_data())
        held.texts += [(where, each.decode("latin-1")) for each in literals]
        if "/BBox" in stream and "/Resources" in stream:
            form = PageObject()
            held.texts.append((where, form.extract_xform_text(stream)))
