"""Reading any Word file: each paragraph and table, with its place in words that find it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from recon.system.word_files import W, WordFile

FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
MATH_TEXT = "{http://schemas.openxmlformats.org/officeDocument/2006/math}t"
SHAPE_TEXT = "{http://schemas.openxmlformats.org/drawingml/2006/main}t"
WORD_ART = "{urn:schemas-microsoft-com:vml}textpath"
TEXTS = (f"{W}t", f"{W}delText", MATH_TEXT, SHAPE_TEXT)
CHARACTERS = {
    f"{W}tab": " ",
    f"{W}ptab": " ",
    f"{W}br": " ",
    f"{W}cr": " ",
    f"{W}noBreakHyphen": "-",
}
ADDED, REMOVED = (f"{W}ins", f"{W}moveTo"), (f"{W}del", f"{W}moveFrom")
STORIES = {
    "header": "a header", "footer": "a footer", "footnotes": "footnote", "endnotes": "endnote",
    "comments": "comment",
}  # fmt: skip
UNREAD = {
    "oleObject": "an embedded object", "package": "an embedded file", "chart": "a Word chart",
    "aFChunk": "an inserted file", "diagramData": "a diagram",
}  # fmt: skip
INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
HIDDEN = f"{W}rPr/{W}vanish"
MOST_COLUMNS = 64


@dataclass(frozen=True)
class Paragraph:
    place: str
    text: str
    heading: str = ""
    """The last heading, and the last table's title, above it."""
    is_notice: bool = False
    is_item: bool = False
    """Of a list. Word adds its number or bullet, which is not in its text."""


@dataclass(frozen=True)
class Table:
    place: str
    title: str
    """The paragraph just above it."""
    heading: str
    rows: tuple[tuple[str, ...], ...]
    """A merged cell's text is in its first column. A row merged right across has one cell."""


@dataclass
class Text:
    paragraphs: list[Paragraph] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    body: list[Paragraph | Table] = field(default_factory=list)
    """Those of the main text, in order."""
    unread: list[str] = field(default_factory=list)
    """What it holds that is not text."""
    has_tracked_changes: bool = False
    """Or hidden text, which is read as deleted text is."""


def read_word(word: WordFile, *, accepting: bool = True) -> Text:
    """With every tracked change accepted, or with every one rejected."""
    reader = _Reader(word, accepting)
    reader.story(word.xml(word.main).find(f"{W}body"), "")
    for kind, name in word.related(word.main):
        if kind in STORIES and name in word.parts:
            root = word.xml(name)
            notes = (each for each in root if not each.get(f"{W}type"))
            for number, story in enumerate(notes, 1) if kind.endswith("s") else [(0, root)]:
                reader.story(story, f"{STORIES[kind]} {number or ''}".strip())
    kinds = {kind for name in word.parts if name.endswith(".xml") for kind, _ in word.related(name)}
    reader.text.unread += [what for kind, what in UNREAD.items() if kind in kinds]
    return reader.text


class _Reader:
    def __init__(self, word: WordFile, accepting: bool) -> None:
        self.text, self.left_out = Text(), REMOVED if accepting else ADDED
        styles = dict(word.related(word.main)).get("styles")
        self.style_names = {
            style.get(f"{W}styleId"): name.get(f"{W}val", "").lower()
            for style in (word.xml(styles) if styles else ())
            for name in style.iterfind(f"{W}name")
        }

    def story(self, root: Any, where: str) -> None:
        self.text.has_tracked_changes |= next(root.iter(*ADDED, *REMOVED), None) is not None
        self.text.has_tracked_changes |= any(map(_is_hidden, root.iter(f"{W}r")))
        heading = title = above = carried = ""
        number = 0
        for block in self._within(root, f"{W}p", f"{W}tbl"):
            under = where or (f'under "{heading}"' if heading else "at the start")
            if block.tag == f"{W}tbl":
                title = above
                count = len(self.text.tables)
                self._table(block, under, title, heading)
                self.text.body += [] if where else self.text.tables[count:]
                above = ""
                continue
            text, carried = carried + self._words(block), ""
            if self._is_left_out(block.find(f"{W}pPr/{W}rPr")):
                carried = text  # Its mark is gone, so it runs on into the next.
            elif text := tidy(text):
                style = block.find(f"{W}pPr/{W}pStyle")
                number, above = number + 1, text
                place = where or f"paragraph {number} {under}"
                kind = "" if style is None else self.style_names.get(style.get(f"{W}val"), "")
                if kind.startswith("heading"):
                    heading, title, number, place = text, "", 0, where or "a heading"
                is_notice = kind.startswith("notice")
                listing = block.find(f"{W}pPr/{W}numPr/{W}numId")
                is_item = kind.startswith(("list bullet", "list num")) or _count(listing, 0) > 0
                found = Paragraph(place, text, f"{heading} {title}", is_notice, is_item)
                self.text.paragraphs.append(found)
                self.text.body += [] if where else [found]
            self._text_boxes(block, under)
        if tidy(carried):
            self.text.paragraphs.append(Paragraph(where or "at the end", tidy(carried)))

    def _table(self, table: Any, under: str, title: str, heading: str) -> None:
        rows = []
        for row in self._within(table, f"{W}tr"):
            if self._is_left_out(row.find(f"{W}trPr")):
                continue
            cells = [""] * _count(row.find(f"{W}trPr/{W}gridBefore"), 0)
            for cell in self._within(row, f"{W}tc"):
                texts = []
                for block in self._within(cell, f"{W}p", f"{W}tbl"):
                    if block.tag == f"{W}tbl":
                        self._table(block, under, title, heading)
                    else:
                        texts.append(self._words(block))
                        self._text_boxes(block, under)
                span = _count(cell.find(f"{W}tcPr/{W}gridSpan"), 1)
                cells += [tidy(" ".join(texts)), *[""] * (span - 1)]
            is_one_cell = len(list(self._within(row, f"{W}tc"))) == 1 and bool(cells[0])
            rows.append(tuple(cells[:1] if is_one_cell else cells))
        if rows:
            is_title = title and title != heading and len(title) < 120
            place = f'the table "{title}"' if is_title else "a table"
            self.text.tables.append(Table(f"{place} {_in(under)}", title, heading, tuple(rows)))

    def _text_boxes(self, paragraph: Any, under: str) -> None:
        for box in self._within(paragraph, f"{W}txbxContent"):
            self.story(box, f"a text box {_in(under)}")
        for art in paragraph.iter(WORD_ART):
            words = tidy(art.get("string", ""))
            self.text.paragraphs.append(Paragraph(f"a watermark {_in(under)}", words))

    def _words(self, paragraph: Any) -> str:
        found = self._within(paragraph, *TEXTS, *CHARACTERS, f"{W}txbxContent", f"{W}pPr")
        return "".join(
            (each.text or "") if each.tag in TEXTS else CHARACTERS.get(each.tag, "")
            for each in found
        )

    def _within(self, element: Any, *tags: str) -> Iterator[Any]:
        """The outermost with those tags, through any wrapper. A fallback is only a repeat."""
        for child in element:
            if self.left_out is REMOVED and _is_hidden(child):
                continue
            if child.tag in tags:
                yield child
            elif child.tag != FALLBACK and child.tag not in self.left_out:
                yield from self._within(child, *tags)

    def _is_left_out(self, properties: Any) -> bool:
        return properties is not None and any(mark.tag in self.left_out for mark in properties)


def _is_hidden(element: Any) -> bool:
    mark = element.find(HIDDEN) if element.tag == f"{W}r" else None
    return mark is not None and mark.get(f"{W}val") not in ("0", "false")


def _in(under: str) -> str:
    return under if under.startswith(("under", "at the")) else f"in {under}"


def _count(element: Any, usual: int) -> int:
    given = "" if element is None else element.get(f"{W}val", "")
    return min(int(given), MOST_COLUMNS) if given.isdecimal() else usual


def tidy(text: str) -> str:
    return " ".join(INVISIBLE.sub("", text).split())
