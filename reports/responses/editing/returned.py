"""Reading an edited draft: the words under each heading. What would be lost is refused."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from recon.core.errors import InputError, Place, Problem
from recon.core.paths import File
from recon.core.wording import first_few
from recon.discovery.answer_tables import Grid
from recon.system.word_files import W, WordFile, open_word, refusal
from reports.render.docx.reading import Paragraph, Table, Text, read_word
from reports.render.docx.tables import CONTINUED
from reports.responses.editing.sections import GUIDE, MARK, NOTHING, SUBTITLE, TITLE, Section

SEND_AGAIN = "For a fresh Word file, add «Draft»."
NOT_WORDS = {
    "drawing": "a picture or a text box", "pict": "a picture or a text box",
    "footnoteReference": "a footnote", "endnoteReference": "an endnote", "sym": "a special symbol",
}  # fmt: skip


@dataclass
class Returned:
    under: dict[str, list[str | Grid]] = field(default_factory=dict)
    """By a field's heading."""
    marks: dict[str, str] = field(default_factory=dict)
    """By a section's heading."""
    notes: list[str] = field(default_factory=list)


def read_returned(file: File, sections: Sequence[Section]) -> Returned:
    word = open_word(file)
    text = read_word(word)
    if problems := [Problem(Place(str(file)), *fault) for fault in _lost(word, text)]:
        raise InputError(problems)
    headings = [h for s in sections for h in (s.heading, *(each.heading for each in s.fields))]
    parted = _parted(file, text.body, headings)
    found = Returned()
    for section in sections:
        lines = [b.text if isinstance(b, Paragraph) else "" for b in parted[section.heading]]
        if len(lines) != 1 or not (mark := MARK.fullmatch(lines[0])):
            why = f'must have its draft mark, and nothing else, just under "{section.heading}".'
            raise refusal(file, why, "Put the line back, and move other words under a heading.")
        found.marks[section.heading] = mark[1]
        for each in section.fields:
            found.under[each.heading] = _pieces(parted[each.heading])
            if any(isinstance(b, Paragraph) and b.is_item for b in parted[each.heading]):
                found.notes.append(
                    f'The list under "{each.heading}" is printed with bullets. To number its '
                    "items, type the numbers."
                )
    found.notes += [
        f'The Word file has a comment, which goes into no response: "{paragraph.text}"'
        for paragraph in text.paragraphs
        if paragraph.place.startswith("comment")
    ]
    return found


def _lost(word: WordFile, text: Text) -> Iterator[tuple[str, str]]:
    body = word.xml(word.main).find(f"{W}body")
    if text.has_tracked_changes:
        yield (
            "has tracked changes or hidden text, so it is not known which words are meant.",
            "In Word, accept or reject every change, unhide or delete hidden text, and save it.",
        )
    for struck in body.xpath(".//*[local-name() = 'strike' or local-name() = 'dstrike']"):
        words = "".join(each.text or "" for each in struck.getparent().getparent().iter(f"{W}t"))
        if words.strip() and struck.get(f"{W}val") not in ("0", "false"):
            yield f'has "{words}" struck through, which would be printed.', "Delete those words."
    held = [what for tag, what in NOT_WORDS.items() if body.find(f".//{W}{tag}") is not None]
    held += ["a table within a table"] * (body.find(f".//{W}tc//{W}tbl") is not None)
    for what in dict.fromkeys([*held, *text.unread]):
        yield f"has {what}, which would be lost.", "Put it in words, or in an attachment."


def _parted(
    file: File, body: Sequence[Paragraph | Table], headings: Sequence[str]
) -> dict[str, list[Paragraph | Table]]:
    """A heading is known by its words, since its style is easily lost."""
    front: list[Paragraph | Table] = []
    parted: dict[str, list[Paragraph | Table]] = {}
    current, wanted = front, set(headings)
    for block in body:
        if isinstance(block, Table) or block.text not in wanted:
            current.append(block)
        elif block.text in parted:
            raise refusal(file, f'has the heading "{block.text}" twice.', "Remove one.")
        else:
            current = parted[block.text] = []
    if missing := [f'"{heading}"' for heading in headings if heading not in parted]:
        remedy = f"Put it back, or check that this is the draft of these requests. {SEND_AGAIN}"
        raise refusal(file, f"lacks the heading {first_few(missing, 3)}.", remedy)
    for block in (block for blocks in parted.values() for block in blocks):
        if isinstance(block, Paragraph) and block.text.startswith("Asked in ") and _is_head(block):
            why = f'has "{block.text}", which the requests file does not.'
            raise refusal(file, why, f"Add it to the requests file first. {SEND_AGAIN}")
    texts = [block.text if isinstance(block, Paragraph) else "a table" for block in front]
    # The first line is the company's name.
    if added := [text for text in texts[1:] if text not in (TITLE, SUBTITLE, *GUIDE)]:
        why = f'has "{added[0][:60]}" above its first heading, where it would be lost.'
        raise refusal(file, why, "Move it under a heading, or delete it.")
    return parted


def _is_head(paragraph: Paragraph) -> bool:
    return paragraph.place == "a heading"


def _pieces(blocks: Sequence[Paragraph | Table]) -> list[str | Grid]:
    found: list[str | Grid] = []
    for block in blocks:
        if isinstance(block, Paragraph):
            words = block.text.removeprefix(f"[{NOTHING}]").removesuffix(f"[{NOTHING}]").strip()
            found += ["• " * block.is_item + words] * bool(words)
            continue
        width = max(map(len, block.rows))
        grid = tuple((*row, *[""] * (width - len(row))) for row in block.rows)
        # A table too wide for the page went out in groups of columns, each with the first.
        left = found[-2] if found[-1:] == [CONTINUED.strip()] and found[1:] else ""
        if not isinstance(left, str) and [r[0] for r in left] == [r[0] for r in grid]:
            found[-2:] = [tuple((*a, *b[1:]) for a, b in zip(left, grid, strict=True))]
        else:
            found.append(grid)
    return found
