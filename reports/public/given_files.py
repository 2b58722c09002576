"""Searching a file that the user gives for the public version, such as a redacted twin."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import pairwise

from defusedxml.ElementTree import fromstring

from recon.core.paths import NamedBytes
from recon.system.toml_files import read_text
from recon.system.whole_files import is_pdf, suffix_of
from reports.public.file_text import picture_notes, texts_of
from reports.public.given_pdfs import Held, read_given_pdf

PLAIN = (".txt", ".csv", ".tsv", ".md", ".toml", ".json", ".xml", ".log")
PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".emf", ".wmf")
HIDING = {
    rb'<w:highlight w:val="black"': "text that is highlighted in black",
    rb"<w:delText": "text that was deleted with changes tracked",
    rb"<w:vanish/>(?:(?!</w:rPr>).)*</w:rPr><w:t[ >]": "hidden text",
    rb'<sheet [^>]*state="(?:veryH|h)idden"': "a hidden sheet",
    rb'<(?:row|col) [^>]*hidden="(?:1|true)"': "hidden rows or columns",
}
DEEPEST = 4


def held_in(file: NamedBytes, *, is_stamped: bool = False, depth: int = 0) -> Held:
    """Whatever cannot be read is said to be so. Nothing passes for being unreadable."""
    held, suffix = Held(), suffix_of(file.name)
    try:
        if is_pdf(file):
            read_given_pdf(file.content, held, int(is_stamped))
            for content in held.files:
                _add(held, NamedBytes("a file within it", content), depth)
        elif file.content.startswith(b"PK"):
            _read_archive(file, held, depth)
        elif suffix in PLAIN or (not suffix and not re.search(rb"[\0-\x08]", file.content)):
            lines = read_text(file).splitlines()
            held.texts += [(f"line {number}", line) for number, line in enumerate(lines, 1)]
            held.texts += [("its text", " ".join(pair)) for pair in pairwise(lines)]
        else:
            held.texts += picture_notes("its data", file.content)
            held.unsearched.append("it is a picture" if suffix in PICTURES else "it is not text")
    # The libraries raise many kinds on a file that they do not follow.
    except Exception:
        held.unsearched.append("part of it could not be read")
    return held


def _add(held: Held, member: NamedBytes, depth: int) -> None:
    if depth == DEEPEST:
        held.unsearched.append(f"{member} lies too deep")
        return
    inner = held_in(member, depth=depth + 1)
    held.texts += [(f"{member}, {where}", text) for where, text in inner.texts]
    held.hidden += [(f"{member}, {where}", what) for where, what in inner.hidden]
    held.unsearched += [f"{member}: {why}" for why in inner.unsearched]
    held.pictures += [f"{member}, {where}" for where in inner.pictures]


def _read_archive(file: NamedBytes, held: Held, depth: int) -> None:
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
        held.texts.append(("its comment", archive.comment.decode(errors="replace")))
    is_office = "[Content_Types].xml" in parts or "META-INF/manifest.xml" in parts
    kind = "docx" if "word/document.xml" in parts else "xlsx" * ("xl/workbook.xml" in parts)
    if kind:
        held.texts += list(texts_of(f"file.{kind}", file.content))[1:]
    for name, content in parts.items():
        if not is_office:
            held.texts.append(("a file's name", name))
            _add(held, NamedBytes(name, content), depth)
        elif name.endswith((".xml", ".rels", ".vml", ".rdf")):
            is_machinery = re.search("theme|styles|numbering|Layout|Master", name)
            found = (what for pattern, what in HIDING.items() if re.search(pattern, content))
            held.hidden += [(name, what) for what in found if not is_machinery]
            if content and not is_machinery:
                held.texts += [(name, text) for text in _xml_texts(content, bool(kind))]
        elif suffix_of(name) in PICTURES:
            held.texts += picture_notes("a picture's notes", content)
            held.pictures.append(name)
        elif content and "printerSettings" not in name:
            _add(held, NamedBytes(name, content), depth)


def _xml_texts(content: bytes, is_read: bool) -> Iterator[str]:
    """`is_read` is whether its kind has had a reading that knows the format."""
    for element in fromstring(content).iter():
        tag = element.tag.rpartition("}")[2]
        # A word may be split among the runs of a paragraph, a comment or a cell.
        if tag in ("p", "si", "text"):
            yield "".join(element.itertext())
        if not is_read:
            yield element.text or ""
            yield from (value for value in element.attrib.values() if not value.isdigit())
        elif tag == "v":
            yield element.text or ""
        elif tag in ("s", "n") and element.get("v"):
            yield element.get("v")
