"""A user's own file as a grid, a page of rows at a time. The page's address says which."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from flask import request

from recon.core.paths import NamedBytes
from recon.core.periods import Month
from recon.intake.files import open_file
from recon.intake.grid import Grid, column_letters, filled
from recon.intake.layout.labels import is_figure
from recon.web.addresses import changed

LINES_ON_A_PAGE = 100
MOST_COLUMNS, MOST_LETTERS = 400, 300
WHOLE_ROW = -1


class Mark(NamedTuple):
    tone: str
    """A class in sheet.css."""
    words: str = ""


Marks = Mapping[tuple[int, int], Mark]
"""By line, and column from 0 or `WHOLE_ROW`."""


class Sheet(NamedTuple):
    grid: Grid
    last_line: int

    @property
    def name(self) -> str:
        return self.grid.place.sheet


class Shown(NamedTuple):
    text: str
    is_figure: bool
    mark: Mark | None


def sheets_of(file: NamedBytes) -> list[Sheet]:
    """Those that hold anything. It reads the whole file, so keep what it gives."""
    grids = (grid for grid in open_file(file)[1] if grid.top)
    return [Sheet(grid, max(n for n, cells in grid.rows() if filled(cells))) for grid in grids]


def position_of(cell: str) -> tuple[int, int] | None:
    """Line 14 and column 3, for D14."""
    if not (found := re.fullmatch("([A-Z]{1,3})([0-9]{1,9})", cell.upper())):
        return None
    powers = enumerate(reversed(found[1]))
    return int(found[2]), sum((ord(letter) - 64) * 26**at for at, letter in powers) - 1


def _as_months(cells: list[str]) -> dict[str, str]:
    """Three first days in a row, of months in turn, are headings. Fewer may be meant as days."""
    firsts = {
        c: Month.parse(c[:7]) for c in cells if re.fullmatch("20[0-9]{2}-(0[1-9]|1[0-2])-01", c)
    }
    months = set(firsts.values())
    if not any({month + 1, month + 2} <= months for month in months):
        return {}
    return {text: f"{month.label[:3]}-{text[2:4]}" for text, month in firsts.items()}


def asked_number(name: str) -> int | None:
    found = re.fullmatch("[0-9]{1,9}", request.args.get(name, ""))
    return int(found[0]) if found else None


@dataclass
class SheetView:
    """The address may give `sheet`, `page`, and a `line` or a `cell` to turn to and highlight."""

    sheets: list[Sheet]
    marking: Callable[[Sheet, range], Marks] = lambda sheet, lines: {}
    first_shown: str = ""
    """The sheet to open at, if the address names none."""

    @cached_property
    def sheet(self) -> Sheet:
        name = request.args.get("sheet") or self.first_shown
        return next((each for each in self.sheets if each.name == name), self.sheets[0])

    @cached_property
    def sought(self) -> tuple[int, int] | None:
        if request.args.get("sheet", "") not in ("", self.sheet.name):
            return None
        if cell := position_of(request.args.get("cell", "")):
            return cell
        return (line, WHOLE_ROW) if (line := asked_number("line")) else None

    @property
    def lacks_sought(self) -> bool:
        asked = request.args.get("line") or request.args.get("cell")
        return bool(asked) and not (self.sought and 0 < self.sought[0] <= self.sheet.last_line)

    @property
    def pages(self) -> int:
        return -(-self.sheet.last_line // LINES_ON_A_PAGE)

    @property
    def page(self) -> int:
        holding = -(-self.sought[0] // LINES_ON_A_PAGE) if self.sought else 1
        return min(max(asked_number("page") or holding, 1), self.pages)

    @cached_property
    def lines(self) -> range:
        last = self.page * LINES_ON_A_PAGE
        return range(last - LINES_ON_A_PAGE + 1, min(last, self.sheet.last_line) + 1)

    @cached_property
    def marks(self) -> Marks:
        return self.marking(self.sheet, self.lines)

    @cached_property
    def has_row_words(self) -> bool:
        return any(at == WHOLE_ROW and mark.words for (_, at), mark in self.marks.items())

    @cached_property
    def _cells(self) -> dict[int, list[str]]:
        rows = takewhile(lambda row: row[0] < self.lines.stop, self.sheet.grid.rows())
        return {line: cells for line, cells in rows if line in self.lines}

    @cached_property
    def width(self) -> int:
        used = (at for row in self._cells.values() for at, text in enumerate(row) if text.strip())
        return max([0, *used, *(at for _, at in self.marks)]) + 1

    @cached_property
    def columns(self) -> dict[int, str]:
        """Each one's letters. A very wide sheet shows those around the cell that is sought."""
        start = max((self.sought[1] if self.sought else 0) - MOST_COLUMNS // 2, 0)
        start = min(start, max(self.width - MOST_COLUMNS, 0))
        shown = range(start, min(start + MOST_COLUMNS, self.width))
        return {at: column_letters(at) for at in shown}

    @cached_property
    def _month_headings(self) -> dict[int, dict[str, str]]:
        """Only a workbook has dates that it may show as months."""
        return {n: _as_months(cells) for n, cells in self._cells.items() if self.sheet.name}

    def row_mark(self, line: int) -> Mark | None:
        return self.marks.get((line, WHOLE_ROW))

    def cell(self, line: int, at: int) -> Shown:
        cells = self._cells.get(line, [])
        text = cells[at].strip() if at < len(cells) else ""
        text = self._month_headings.get(line, {}).get(text, text)
        short = text[:MOST_LETTERS] + "…" * (len(text) > MOST_LETTERS)
        return Shown(short, bool(text) and bool(is_figure(short)), self.marks.get((line, at)))

    def page_url(self, page: int) -> str:
        return changed({"page": page, "sheet": self.sheet.name or None}) + "#sheet"

    def sheet_url(self, sheet: Sheet) -> str:
        return changed({"sheet": sheet.name, "page": None, "line": None, "cell": None}) + "#sheet"
