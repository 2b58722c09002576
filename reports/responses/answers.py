"""The words of a response: the request, its objections and answers, and their tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.core.money import accounting
from recon.discovery.answer_tables import Grid, laid_out
from recon.discovery.confidential import REMOVED, Version
from recon.discovery.placeholders import PLACEHOLDER, filled
from recon.discovery.requests import Part, Request
from reports.render.document import Amount, Block, Cell, Column, Heading, Prose, Row, Schedule
from reports.responses.content import Content

NUMBER = re.compile(r"\(?[0-9][0-9,]{0,24}(\.[0-9]{1,9})?\)?")
MID_SENTENCE = re.compile(
    r"(,|\b(?:a|an|at|by|for|from|in|of|on|the|to|under|with)|\w(?= *\r?\n *[a-z]))"
    r" *\r?\n *(?!\(?\w{1,3}[.)]\s|[•*|-]|\s)"
)
"""A letter's line that was broken within a sentence, and not before an item of a list."""


@dataclass(frozen=True)
class Answers:
    content: Content
    version: Version

    def blocks(self) -> Iterator[Block]:
        request = self.content.request
        yield Heading("Request", 2)
        yield from _paragraphs(self._asked(request.text))
        for part in request.part:
            yield from _paragraphs(self._asked(part.text), f"({part.label})")
        if request.objection or request.answer:
            yield Heading("Response", 2)
            yield from self._reply(request)
        for part in request.part:
            yield Heading(f"Response to ({part.label})", 2)
            yield from self._reply(part)
        if request.general_objections:
            yield Heading("General objections", 2)
            yield from self._text(request.general_objections)

    def _asked(self, text: str) -> str:
        return self.version.written(MID_SENTENCE.sub(r"\1 ", text))

    def _reply(self, to: Request | Part) -> Iterator[Block]:
        yield from self._text(to.objection, "Objection:")
        yield from self._text(to.answer, "Answer:" * bool(to.objection))

    def _text(self, text: str, lead: str = "") -> Iterator[Block]:
        for piece in laid_out(text):
            if isinstance(piece, str):
                yield from _paragraphs(self._filled(piece), lead)
            else:
                yield from [Prose("", lead)] * bool(lead)
                yield self._table(piece)
            lead = ""

    def _filled(self, text: str) -> str:
        return filled(text, self.content.quoted, self.version, self.content.cited)

    def _table(self, grid: Grid) -> Schedule:
        columns, bodies = [], []
        for title, *texts in zip(*grid, strict=True):
            cells, unit = self._column(texts)
            columns.append(Column(self._filled(title), unit, "unsummed"))
            bodies.append(cells)
        return Schedule("", tuple(columns), tuple(map(Row, zip(*bodies, strict=True))))

    def _column(self, texts: Sequence[str]) -> tuple[list[Cell], str]:
        """One that has only numbers of one unit is set as any schedule's is."""
        cells = [self._number(text) or self._filled(text) for text in texts]
        units = {cell.unit for cell in cells if isinstance(cell, Amount)}
        words = (cell for cell in cells if isinstance(cell, str))
        if len(units) == 1 and all(w in ("", REMOVED) or w.startswith("[[") for w in words):
            return cells, units.pop()
        return [self._filled(text) for text in texts], ""

    def _number(self, text: str) -> Amount | None:
        if (name := PLACEHOLDER.fullmatch(text)) and name[1] in self.content.quoted:
            figure = self.content.quoted[name[1]].figure
            return Amount(figure.value, figure.unit)
        if NUMBER.fullmatch(text) and self._filled(text) == text:
            value = Decimal(text.strip(")").replace("(", "-").replace(",", ""))
            return Amount(value, "") if accounting(value) == text else None
        return None


def _paragraphs(text: str, lead: str = "") -> list[Block]:
    lines = filter(None, map(str.strip, text.splitlines()))
    return [Prose(line, "" if index else lead) for index, line in enumerate(lines)]
