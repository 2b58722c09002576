"""Marking on a user's sheet what an import made of it, and where its problems stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from recon.core.errors import Place, Problem, line_and_cell
from recon.intake.headers import Header
from recon.monthly.importing.previewing import ImportPreview, TablePreview
from recon.riders.terms import Terms
from recon.tables.columns import folded
from recon.web.file_words import reworded, title_of, told, understood, ways_out
from recon.web.sheets import WHOLE_ROW, Mark, Marks, Sheet, position_of

Marked = Iterator[tuple[tuple[int, int], Mark]]
FATES = {"added": "", "replacing": "Replaces what the book has. ", "known": "Already in the book. "}
KEY = {
    "added": "Will be added", "replacing": "Will replace", "known": "Already in the book",
    "naming": "Read as a heading or a label", "unread": "Not imported", "problem": "Problem",
}  # fmt: skip


@dataclass(frozen=True)
class Marking:
    """For one file of a preview."""

    file: str
    preview: ImportPreview
    headers: Sequence[Header]
    terms: Terms
    mappings: Sequence[str]
    """Their names, which mean nothing to the user."""

    def __call__(self, sheet: Sheet, lines: range) -> Marks:
        tables = [
            t for t in self.preview.tables if (t.file, t.read.sheet) == (self.file, sheet.name)
        ]
        marks: dict[tuple[int, int], Mark] = {}
        for table in tables:
            marks |= self._around(table, sheet, lines)
        for table in tables:
            _lay_over(marks, self._rows(table, lines))
        _lay_over(marks, self._problems(sheet, lines))
        return {position: mark for position, mark in marks.items() if position[0] in lines}

    def _around(self, table: TablePreview, sheet: Sheet, lines: range) -> Marked:
        """The titles, headings and labels, and what was passed over."""
        read = table.read
        if not read.layout:
            for header in (h for h in self.headers if h.place.sheet == sheet.name):
                found = {at: column for column, at in header.found}
                for at in (at for at, text in enumerate(header.cells) if text.strip()):
                    name = title_of(found[at].name, self.terms) if at in found else ""
                    is_plain = not header.shape.name or folded(name) == folded(header.cells[at])
                    mark = Mark("naming", "" if is_plain else name)
                    yield (header.line, at), mark if at in found else Mark("unread", "Not read")
        for skipped in read.skipped:
            mark = Mark("unread", reworded(skipped.reason, self.mappings))
            yield from (((line, WHOLE_ROW), mark) for line in skipped.lines if line in lines)
        yield from ((at, Mark("naming")) for at in (read.layout.frame if read.layout else ()))
        for origin in read.origins.values():
            yield from ((at, Mark("naming")) for at in origin.labels.values() if at[0] in lines)

    def _rows(self, table: TablePreview, lines: range) -> Marked:
        for spot, row in table.read.located:
            line, cell = line_and_cell(spot)
            if line in lines:
                fate = table.fate(spot) if self.preview.summary else "naming"
                words = f"{FATES.get(fate, '')}{understood(row, self.terms)}."
                if spot in table.late:
                    words += f" It counts in {table.late[spot].label}."
                at = position_of(cell) if table.read.is_crossed else None
                yield at or (line, WHOLE_ROW), Mark(fate, words)

    def _problems(self, sheet: Sheet, lines: range) -> Marked:
        for problem in self.own_problems:
            if problem.place.sheet == sheet.name and problem.place.line in lines:
                # Several ways out are too much for a cell. They are listed above the sheet.
                words = ways_out(told(problem, self.mappings))[0]
                yield self.position(problem.place, sheet), Mark("problem", words)

    @property
    def own_problems(self) -> list[Problem]:
        return [problem for problem in self.preview.problems if problem.place.file == self.file]

    def position(self, place: Place, sheet: Sheet) -> tuple[int, int]:
        """A problem names its column by the file's heading, or by the table's."""
        if at := position_of(place.cell):
            return at
        line, wanted = place.line or 0, folded(place.column)
        own = (h for h in self.headers if h.place.sheet == sheet.name)
        found = [at for h in own for column, at in h.found if folded(column.name) == wanted]
        above = (cells for number, cells in sheet.grid.top if number <= line)
        headed = (at for cells in above for at, text in enumerate(cells) if folded(text) == wanted)
        return line, (found[0] if found else next(headed, WHOLE_ROW)) if wanted else WHOLE_ROW


def _lay_over(marks: dict[tuple[int, int], Mark], new: Marked) -> None:
    """One line may give several rows, or have several problems."""
    own: dict[tuple[int, int], Mark] = {}
    for position, mark in new:
        first = own.get(position)
        own[position] = Mark(first.tone, f"{first.words} {mark.words}") if first else mark
    marks |= own
