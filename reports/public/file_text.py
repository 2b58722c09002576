"""All the text in a finished file, each piece with its place."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from defusedxml.ElementTree import fromstring
from PIL import Image
from pypdf import PdfReader

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.system.word_files import W, open_word
from reports.render.docx.reading import read_word
from reports.render.docx.styles import CHARACTERS, PARAGRAPHS, TABLES

Placed = tuple[str, str]
"""Where in the file, and the text."""

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
SHARED_STRINGS = "xl/sharedStrings.xml"
# The other attributes of a workbook's XML are its machinery, such as the address "P1".
TEXT_ATTRIBUTES = ("name", "display", "tooltip", "prompt", "promptTitle", "descr", "title")
FORMULAS = ("f", "formula", "formula1", "formula2", "definedName")
WITHOUT_TEXT = ("xl/theme/", "xl/styles.xml", "[Content_Types].xml", SHARED_STRINGS)
ADDRESS = re.compile("[A-Z]{1,3}[0-9]+")
NAMED_IN_WORD = tuple(W + tag for tag in ("lvlText", "aliases", "tblCaption", "tblDescription"))
MEASURES = ("}instrText", "}posOffset", "}revision")
OUR_OWN = re.compile("|".join([*PARAGRAPHS, *CHARACTERS, *TABLES, "(Picture |_Ref)[0-9]+", "Logo"]))


def texts_of(name: str, content: bytes) -> Iterator[Placed]:
    """A kind of file that cannot be read is refused: it could hold anything."""
    yield "its name", name
    kind = name.rpartition(".")[2].lower()
    if kind == "pdf":
        yield from _pdf(content)
    elif kind == "xlsx":
        yield from _workbook(content)
    elif kind == "docx":
        yield from _word(name, content)
    elif name.endswith("-inputs/logo.png"):
        yield from picture_notes("its notes", content)
    elif kind == "json":
        yield from _json(json.loads(content), "")
    elif kind == "csv":
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        yield from ((f"line {rows.line_num}", cell) for row in rows for cell in row)
    elif kind in ("txt", "toml", "md"):
        lines = content.decode("utf-8-sig").splitlines()
        yield from ((f"line {number}", line) for number, line in enumerate(lines, 1))
    else:
        raise ReconError(
            f"{name} cannot be searched for confidential names, so it is not public.",
            code="confidential",
        )


def _pdf(content: bytes) -> Iterator[Placed]:
    reader = PdfReader(io.BytesIO(content))
    for number, page in enumerate(reader.pages, 1):
        yield f"page {number}", page.extract_text()
        for note in page.annotations or ():
            yield f"a note on page {number}", str(note.get_object().get("/Contents", ""))
    properties: Any = reader.metadata or {}
    for key in properties:
        if not key.endswith("Date"):
            yield f"the property {key.lstrip('/')}", str(properties[key])
    yield from (("a bookmark", title) for title in _bookmarks(reader.outline))


def _bookmarks(outline: Any) -> Iterator[str]:
    for item in outline:
        yield from _bookmarks(item) if isinstance(item, list) else [str(item.title)]


def _workbook(content: bytes) -> Iterator[Placed]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.namelist()
        listed = fromstring(archive.read(SHARED_STRINGS)) if SHARED_STRINGS in parts else ()
        shared = [_string(item) for item in listed]
        relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {r.get("Id"): r.get("Target").rpartition("/")[2] for r in relations}
        sheets = {
            f"xl/worksheets/{targets[sheet.get(RELATION)]}": f"sheet {sheet.get('name')}"
            for sheet in fromstring(archive.read("xl/workbook.xml")).iter(f"{MAIN}sheet")
        }
        for part in parts:
            if part.endswith((".xml", ".rels")) and not part.startswith(WITHOUT_TEXT):
                other = "its properties" if part.startswith("docProps/") else part
                where = "its sheet names or defined names" if part == "xl/workbook.xml" else other
                yield from _xml(fromstring(archive.read(part)), sheets.get(part, where), shared)


def _word(name: str, content: bytes) -> Iterator[Placed]:
    word = open_word(NamedBytes(name, content))
    text = read_word(word)
    texts = [text, read_word(word, accepting=False)] if text.has_tracked_changes else [text]
    for text in texts:
        yield from ((paragraph.place, paragraph.text) for paragraph in text.paragraphs)
        yield from ((t.place, cell) for t in text.tables for row in t.rows for cell in row)
    for part, held in word.parts.items():
        if part.startswith("word/media/"):
            yield from picture_notes("a picture's notes", held)
        elif part.endswith((".xml", ".rels")):
            where = "its properties" if part.startswith("docProps/") else part
            yield from ((where, unseen) for unseen in _unseen(word.xml(part)))


def _unseen(root: Any) -> Iterator[str]:
    """What a Word file holds and does not print, such as a picture's description."""
    for element in root.iter():
        names = ("name", "descr", "title", "alt", f"{W}tooltip", f"{W}author", f"{W}anchor")
        found = [element.get(name) for name in names]
        if element.get("TargetMode") == "External":
            found.append(unquote(element.get("Target")))
        if element.tag in NAMED_IN_WORD or (
            element.tag == f"{W}name" and element.getparent().get(f"{W}customStyle")
        ):
            found.append(element.get(f"{W}val"))
        if element.tag != f"{W}t" and not element.tag.endswith(MEASURES):
            found.append(element.text)
        yield from (text for text in found if text and not OUR_OWN.fullmatch(text))


def picture_notes(where: str, content: bytes) -> Iterator[Placed]:
    """Its pixels cannot be searched. A drawing, unlike a photograph, holds its words as text."""
    try:
        picture = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF"))
        picture.load()
        notes = [*picture.info.values(), *picture.getexif().values()]
    except OSError:
        notes = [content]
    for note in notes:
        if isinstance(note, bytes):
            runs = re.findall(rb"[ -~]{6,}|(?:[ -~]\0){4,}", note)
            note = "\n".join(run.replace(b"\0", b"").decode() for run in runs)
        if isinstance(note, str):
            yield where, note


def _string(element: Any) -> str:
    """A workbook writes a control character as _x000D_."""
    return re.sub("_x00[01][0-9A-F]_", " ", "".join(element.itertext()))


def _xml(element: Any, where: str, shared: list[str]) -> Iterator[Placed]:
    tag = element.tag.rpartition("}")[2]
    if tag == "c":
        where, kind = f"{where}, cell {element.get('r')}", element.get("t")
        for child in element:
            if child.tag == f"{MAIN}f":
                yield from _xml(child, where, shared)
            elif kind in ("s", "str", "inlineStr"):
                yield where, shared[int(child.text)] if kind == "s" else _string(child)
        return
    yield from ((where, element.get(key)) for key in TEXT_ATTRIBUTES if element.get(key))
    if element.get("TargetMode") == "External":
        yield where, element.get("Target")
    if element.text and tag in FORMULAS:
        yield from ((where, quoted) for quoted in re.findall('"([^"]*)"', element.text))
    elif element.text and tag.endswith(("Header", "Footer")):
        yield f"{where}, its header or footer", re.sub("&[A-Z]|&[0-9]+", " ", element.text)
    elif element.text:
        yield where, element.text
    for child in element:
        yield from _xml(child, where, shared)


def _json(value: Any, path: str) -> Iterator[Placed]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield path, key
            # A package lists its workbook's cells, and cell C5 is not the invoice "C-5".
            if not (key == "cell" and ADDRESS.fullmatch(str(item))):
                yield from _json(item, f"{path}, {key}".removeprefix(", "))
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from _json(item, f"{path}, item {number}".removeprefix(", "))
