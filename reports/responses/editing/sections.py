"""A set's words as Word shows them: under fixed headings, with each figure between braces."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from recon.discovery.answer_tables import Grid, laid_out
from recon.discovery.placeholders import PLACEHOLDER, Quoted, in_words
from recon.discovery.requests import Part, Request
from recon.discovery.state import LedgerState
from recon.ledger.reader import Reader
from recon.monthly.approval.differences import digest_of
from reports.render import docx
from reports.render.document import Block, Column, Document, Heading, Prose, Row, Schedule
from reports.render.docx.reading import tidy
from reports.render.layout import without_controls
from reports.responses.content import quoted_by

Shown = tuple[str | Grid, ...]
"""Paragraphs and tables, as they are read from a Word file."""

GENERAL, NOTHING = "general_objections", "None"
TITLE, SUBTITLE = "Draft answers to data requests", "Confidential. For editing, not for service."
MARK = re.compile(r"Draft mark ([0-9a-f]{10})\. Leave this line\.")
GUIDE = (
    "Edit the words and tables under each heading, and leave the headings as they are. Where it "
    f"says [{NOTHING}], you may write an objection or an answer in its place.",
    "A figure from the ledger stands between braces with its number, like {1: $100.00}. You may "
    "move, copy or delete it whole, within its request. If you alter it, the file is refused.",
    "A confidential passage stands [[between double brackets]]. Keep them, and add your own. "
    "A reference such as {response 1.01} is printed with that response's Bates numbers.",
    "Accept or reject all tracked changes before you send it back. Comments are shown to the "
    "person who takes it in, and go into no response.",
)


@dataclass(frozen=True)
class Field:
    heading: str
    key: str
    part: int | None
    source: str
    """As the requests file has it."""

    @property
    def has_placeholders(self) -> bool:
        return self.key not in ("text", "witness")


@dataclass(frozen=True)
class Section:
    """One request, or the general objections that all of them share."""

    heading: str
    requests: tuple[int, ...]
    """Their positions in the set."""
    fields: tuple[Field, ...]
    quoted: Mapping[str, Quoted]

    @cached_property
    def figures(self) -> dict[str, str]:
        """By the number that Word shows, its placeholder."""
        texts = (field.source for field in self.fields if field.has_placeholders)
        names = dict.fromkeys(n for t in texts for n in PLACEHOLDER.findall(t) if n in self.quoted)
        return {str(number): name for number, name in enumerate(names, 1)}

    def value(self, name: str) -> str:
        return in_words(self.quoted[name].figure)

    def printed(self, field: Field) -> str:
        values = {name: self.value(name) for name in self.figures.values()}
        return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), field.source)

    def shown(self, field: Field) -> Shown:
        tagged = {name: f"{{{n}: {self.value(name)}}}" for n, name in self.figures.items()}

        def plain(text: str) -> str:
            if field.has_placeholders:
                text = PLACEHOLDER.sub(lambda found: tagged.get(found[1], found[0]), text)
            return tidy(without_controls(text))

        found: list[str | Grid] = []
        for piece in laid_out(field.source) if field.has_placeholders else [field.source]:
            if isinstance(piece, str):
                found += filter(None, map(plain, piece.splitlines()))
            else:
                found.append(tuple(tuple(map(plain, row)) for row in piece))
        return tuple(found)

    @cached_property
    def mark(self) -> str:
        return mark_of([self.shown(field) for field in self.fields])


def mark_of(fields: Sequence[Shown]) -> str:
    """It tells later whether it was the Word file that changed, or the requests file."""
    return digest_of(fields)[:10]


def sections_of(requests: Sequence[Request], state: LedgerState) -> list[Section]:
    quoted = [quoted_by(request, state) for request in requests]
    general = {request.general_objections for request in requests}
    in_one_docket = len({request.subject[0] for request in requests}) == 1
    sections = []
    if len(general) == 1:
        field = Field("General objections", GENERAL, None, requests[0].general_objections)
        sections.append(Section("All requests", tuple(range(len(requests))), (field,), quoted[0]))
    for index, request in enumerate(requests):
        name = tidy(request.number + f" in {request.docket}" * (not in_one_docket))
        fields = list(_fields(request, name, None))
        for position, part in enumerate(request.part):
            fields += _fields(part, f"{name}({part.label})", position)
        fields.append(Field(f"Witness for {name}", "witness", None, request.witness))
        if len(general) > 1:
            heading = f"General objections to {name}"
            fields.append(Field(heading, GENERAL, None, request.general_objections))
        sections.append(Section(f"Request {name}", (index,), tuple(fields), quoted[index]))
    return sections


def _fields(whole: Request | Part, name: str, part: int | None) -> Iterator[Field]:
    yield Field(f"Asked in {name}", "text", part, whole.text)
    yield Field(f"Objection to {name}", "objection", part, whole.objection)
    yield Field(f"Answer to {name}", "answer", part, whole.answer)


def word_draft(requests: Sequence[Request], ledger: Reader, company: str) -> bytes:
    blocks: list[Block] = [Prose(line, style="note") for line in GUIDE]
    for section in sections_of(requests, LedgerState(ledger, ledger.head().record)):
        blocks.append(Heading(section.heading))
        blocks.append(Prose(f"Draft mark {section.mark}. Leave this line.", style="note"))
        for field in section.fields:
            blocks.append(Heading(field.heading, 2))
            blocks += [*map(_block, section.shown(field))] or [Prose(NOTHING, style="blank")]
    return docx.render(Document(TITLE, SUBTITLE, company, tuple(blocks), draft=True))


def _block(piece: str | Grid) -> Block:
    if isinstance(piece, str):
        return Prose(piece)
    return Schedule("", tuple(map(Column, piece[0])), tuple(map(Row, piece[1:])))
