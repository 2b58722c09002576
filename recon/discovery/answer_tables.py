"""Tables within an answer: lines with | between their cells, or with tabs, as Excel pastes them."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

Grid = tuple[tuple[str, ...], ...]
"""A table's rows, all of one width. The first has the headings."""

RULE = re.compile(r"[\s|:]*---[\s|:-]*")
LIST_ITEM = re.compile(r"\s*(\(?\w{1,3}[.)]|[•*-])\t[^\t]*")
"""Word puts a tab after the number of a list's item, too."""
MARK = re.compile(r"\[\[|\]\]")


def laid_out(text: str) -> list[str | Grid]:
    """Its runs of paragraphs and its tables. Each run and cell has its own whole [[passages]]."""
    found: list[str | Grid] = []
    for separator, lines in _runs(text.splitlines()):
        if separator:
            found.append(_grid(lines, separator, is_first=not found))
        elif found and isinstance(found[-1], str):
            found[-1] = "\n".join([found[-1], *lines])
        else:
            found.append("\n".join(lines))
    marks = _Marks()
    return [
        marks.closed(piece)
        if isinstance(piece, str)
        else tuple(tuple(map(marks.closed, row)) for row in piece)
        for piece in found
    ]


def typed(grid: Grid) -> str:
    """As a person would type it."""
    if any("|" in cell for row in grid for cell in row):
        return "\n".join("\t".join(row) for row in grid)
    return "\n".join(f"| {' | '.join(row)} |" for row in grid)


def _runs(lines: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    def separator_of(line: str) -> str:
        return "\t" if "\t" in line else "|" if "|" in line else ""

    for separator, group in groupby(lines, separator_of):
        run = list(group)
        is_table = len(run) > 1 or run[0].lstrip().startswith("|")
        if separator == "\t":
            is_indented = all("\t" not in line.strip() for line in run)
            is_table &= not is_indented and not LIST_ITEM.fullmatch(run[0])
        yield separator * (is_table and not all(map(RULE.fullmatch, run))), run


def _grid(lines: Sequence[str], separator: str, is_first: bool) -> Grid:
    rows = []
    for line in (line for line in lines if not RULE.fullmatch(line)):
        if separator == "|":
            line = re.sub(r"^\s*(\[\[)?\s*\|\s*|\s*\|\s*(\]\])?\s*$", r"\1\2", line)
        rows.append([cell.strip() for cell in line.split(separator)])
    width = max(map(len, rows))
    if is_first and separator == "\t":
        # An empty corner was trimmed from the start of the answer, with its tab.
        rows[0][:0] = [""] * (width - len(rows[0]))
    return tuple((*row, *[""] * (width - len(row))) for row in rows)


class _Marks:
    """A passage may run over several cells. Each of them is then a passage."""

    def __init__(self) -> None:
        self.is_open = False

    def closed(self, text: str) -> str:
        text = "[[" * self.is_open + text
        self.is_open = MARK.findall(text)[-1:] == ["[["]
        return re.sub(r"\[\[\s*\]\]", "", text + "]]" * self.is_open)
