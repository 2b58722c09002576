"""A letter's text, line by line, from a Word document or a PDF."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from recon.core.paths import File, NamedBytes
from recon.core.wording import listed
from recon.discovery.letters.word_numbering import Numbering
from recon.intake.files import file_content
from recon.system.word_files import OLD_OR_LOCKED, W, WordFile, open_word, refusal

ASK_FOR_TEXT = "Ask for the Word file or a PDF with text, or type each with «Add a request»."
FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
NOT_SHOWN = {f"{W}del", f"{W}moveFrom", f"{W}pPr", f"{W}txbxContent", FALLBACK}
CHARACTERS = {f"{W}tab": " ", f"{W}br": "\n", f"{W}cr": "\n", f"{W}noBreakHyphen": "-"}
FEWEST_WORDS = 25
"""A page with a picture and fewer words than this is a scan, perhaps with a stamp on it."""
MARGIN_LINES = 3
COLUMNS = re.compile(r"\S {8,}\S.*? {8,}\S")
PAGE_NUMBER = re.compile(r"[-– ]*(page )?\d+( of \d+)?[-– ]*", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    text: str
    where: str
    """Such as "page 2" or "paragraph 14"."""
    is_wrapped: bool = False
    """Whether it may only be the line above, running on."""
    is_aside: bool = False
    """A header or a footer, which belongs to no request."""
    in_table: bool = False


@dataclass(frozen=True)
class LetterText:
    lines: list[Line]
    cautions: list[str]


def text_of(file: File) -> LetterText:
    content = file_content(file)
    if b"%PDF" in content[:1024]:
        return _from_pdf(file, content)
    if content.startswith((b"PK", OLD_OR_LOCKED)):
        return _from_word(file, open_word(NamedBytes(str(file), content)))
    raise refusal(file, "is neither a Word document (.docx) nor a PDF.", ASK_FOR_TEXT)


def _tidy(text: str) -> str:
    return " ".join("".join(c for c in text if c.isprintable() or c.isspace()).split())


def _from_word(file: File, word: WordFile) -> LetterText:
    body, numbering = word.xml(word.main), Numbering(word)
    notes = {
        (f"{W}{kind[:-1]}Reference", note.get(f"{W}id")): note
        for kind, name in word.related(word.main)
        if kind in ("footnotes", "endnotes")
        for note in word.xml(name)
    }
    lines: list[Line] = []
    for count, paragraph in enumerate(_paragraphs(body), 1):
        text = f"{numbering.label(paragraph)} {''.join(_shown(paragraph, notes))}"
        in_table = next(paragraph.iterancestors(f"{W}tbl"), None) is not None
        place = f"paragraph {count}"
        lines += [Line(_tidy(each), place, in_table=in_table) for each in text.split("\n")]
    for kind, name in word.related(word.main):
        if kind in ("header", "footer"):
            texts = ("".join(_shown(each, {})) for each in _paragraphs(word.xml(name)))
            lines += [Line(_tidy(text), kind, is_aside=True) for text in texts]
    has_pictures = any(kind == "image" for kind, _ in word.related(word.main))
    if has_pictures and sum(len(line.text.split()) for line in lines) < FEWEST_WORDS:
        raise refusal(file, "is a scanned letter: it has pictures and no text.", ASK_FOR_TEXT)
    cautions = ["The letter has a picture. Any words in it were not read."] * has_pictures
    if any(next(body.iter(f"{W}{tag}"), None) is not None for tag in ("ins", "del")):
        cautions.append("The letter has tracked changes. It was read as if they were accepted.")
    return LetterText([line for line in lines if line.text], cautions)


def _paragraphs(root: Any) -> Iterator[Any]:
    """Those in tables and text boxes too. Word keeps a second copy of each text box."""
    return (p for p in root.iter(f"{W}p") if next(p.iterancestors(FALLBACK), None) is None)


def _shown(element: Any, notes: dict[tuple[str, str], Any]) -> Iterator[str]:
    for child in element:
        if child.tag == f"{W}t":
            yield child.text or ""
        elif (note := notes.get((child.tag, child.get(f"{W}id")))) is not None:
            yield f" [Note: {_tidy(' '.join(''.join(_shown(p, {})) for p in note))}]"
        elif child.tag in CHARACTERS:
            yield CHARACTERS[child.tag]
        elif child.tag not in NOT_SHOWN:
            yield from _shown(child, notes)


def _from_pdf(file: File, content: bytes) -> LetterText:
    from pypdf import PdfReader

    try:
        reader = PdfReader(io.BytesIO(content))
        is_locked = reader.is_encrypted and not reader.decrypt("")
        pages = [] if is_locked else [(_page_text(p), len(p.images) > 0) for p in reader.pages]
    except Exception:  # pypdf fails on a damaged file in many ways.
        raise refusal(file, "is a damaged PDF.", "Ask for the letter again.") from None
    if is_locked:
        raise refusal(file, "has a password.", "Ask for a copy that opens without one.")
    scans = [
        str(number)
        for number, (text, has_picture) in enumerate(pages, 1)
        if has_picture and len(text.split()) < FEWEST_WORDS
    ]
    if len(scans) == len(pages) or not any(text.strip() for text, _ in pages):
        raise refusal(file, "is a scanned letter: it has no text to read.", ASK_FOR_TEXT)
    rows = [[_tidy(row) for row in text.strip().splitlines()] for text, _ in pages]
    in_columns = {_tidy(r) for text, _ in pages for r in text.splitlines() if COLUMNS.search(r)}
    lines = [replace(line, in_table=line.text in in_columns) for line in _page_lines(rows)]
    unread = f"A picture on page {listed(scans)} may be a scan. Any request in it was not read."
    return LetterText(lines, [unread] if scans else [])


def _page_text(page: Any) -> str:
    """Laid out as it looks, so that a number stays beside its request and gaps part paragraphs."""
    if "/Contents" not in page:
        return ""
    laid_out: str = page.extract_text(extraction_mode="layout", layout_mode_strip_rotated=False)
    plain: str = page.extract_text()
    # The layout leaves out text that is drawn through a form, as a stamped page's may be.
    return laid_out if len("".join(laid_out.split())) >= len("".join(plain.split())) else plain


def _page_lines(pages: Sequence[Sequence[str]]) -> Iterator[Line]:
    def margins(rows: Sequence[str]) -> set[str]:
        filled = [row for row in rows if row]
        return {*filled[:MARGIN_LINES], *filled[-MARGIN_LINES:]}

    def form(row: str) -> str:
        return re.sub(r"(?i)page \d+", "", row)

    seen = Counter(form(row) for rows in pages for row in margins(rows))
    inside = {row for rows in pages for row in set(rows) - margins(rows)}
    above = ""
    for number, rows in enumerate(pages, 1):
        running = {
            row
            for row in margins(rows) - inside
            if seen[form(row)] >= max(2, len(pages) - 1)
            or (PAGE_NUMBER.fullmatch(row) and row in (rows[0], rows[-1]))
        }
        follows_gap, is_first = False, True
        for row in rows:
            if row in running:
                yield Line(row, f"page {number}", is_aside=True)
            elif row:
                has_ended = above.endswith((".", "?", ":", ";")) if is_first else follows_gap
                yield Line(row, f"page {number}", is_wrapped=not has_ended)
                above, is_first = row, False
            follows_gap = not row
