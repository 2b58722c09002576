"""Finding a table's header in a sheet, and which of its cells is which column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from recon.core.errors import Place, Problem
from recon.intake.grid import Grid, Row, filled, quoted
from recon.tables.columns import SUMMED_FORMS, Column, folded

_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|\sin\s(.+)|[\s_,](usd|dollars)|([$%].*))", re.I)
_DOLLARS = ("$", "usd", "us$", "$us", "dollars", "usdollars")
_HARMLESS_UNITS = {
    "dollars": _DOLLARS,
    "posting": (*_DOLLARS, "dr/cr"),
    "percent": ("%", "percent", "pct"),
    "quantity": (),
    "price": (),
}
SCALED = re.compile(
    r"\bin (thousands|millions)\b|\b(thousands|millions) of (dollars|kwh)"
    r"|\$ ?0{3}\b|\(\$? ?0{3}'?s?\)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Shape:
    """What a table's header must have."""

    name: str
    columns: tuple[Column, ...]
    one_of: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    """The row of a sheet that fits a shape best, which may not be well."""

    grid: Grid
    shape: Shape
    line: int
    cells: list[str]
    found: tuple[tuple[Column, int], ...]
    """Each column that is there, with its position."""
    faults: tuple[Problem, ...]

    @property
    def place(self) -> Place:
        return Place(self.grid.place.file, self.grid.place.sheet, self.line)

    @property
    def lacking(self) -> list[str]:
        present = {column.name for column, _ in self.found}
        names = [c.name for c in self.shape.columns if c.required and c.name not in present]
        if self.shape.one_of and not present & set(self.shape.one_of):
            names.append(" or ".join(self.shape.one_of))
        return names

    @property
    def fit(self) -> tuple[bool, int, bool, int]:
        return not self.lacking, len(self.telling), self.is_named, -len(self.lacking)

    @property
    def telling(self) -> list[Column]:
        """Almost any sheet has a month, so one that may stand for a year tells nothing alone."""
        columns = [column for column, _ in self.found if not column.is_label]
        if "year" in self.shape.one_of and self.lacking:
            return [column for column in columns if column.form != "month"]
        return columns

    @property
    def is_named(self) -> bool:
        return bool(self.shape.name) and folded(self.shape.name) == folded(self.grid.place.sheet)

    @property
    def is_near(self) -> bool:
        """Whether the sheet was meant as this table. A sheet of drop-down lists has only codes."""
        if self.is_named:
            return True
        enough = len(self.telling) >= len(self.lacking) + (len(filled(self.cells)) > 4)
        return enough and any(column.form != "code" for column in self.telling)

    @property
    def has_data(self) -> bool:
        return self.grid.top[-1][0] > self.line

    @property
    def unread(self) -> list[tuple[int, str]]:
        """With the columns of labels, which may hold anything, such as a sign."""
        taken = {index for column, index in self.found if not column.is_label}
        return [(i, cell.strip()) for i, cell in enumerate(self.cells) if i not in taken]


def find_header(grid: Grid, shapes: Sequence[Shape]) -> Header:
    """The first row with every column of a shape, or else the nearest. The grid is not empty."""
    if layout := grid.layout:
        shapes = [shape for shape in shapes if shape.name == layout.table] or shapes
    fits = []
    for row in grid.top:
        fits.append(max((header_of_row(grid, shape, row) for shape in shapes), key=lambda h: h.fit))
        if not fits[-1].lacking:
            return fits[-1]
    return max(fits, key=lambda header: header.fit)


def likeliest_header(grid: Grid) -> Row:
    """With no table in mind: the first row of words that is about as wide as the data."""
    widths = Counter(len(filled(cells)) for _, cells in grid.top)
    usual = max(widths, key=lambda width: (widths[width] * width, width))

    def words(row: Row) -> int:
        texts = filled(row[1])
        count = sum(bool(re.match(r"[^\W\d]", t)) and not t.endswith(":") for t in texts)
        return count if count * 4 >= len(texts) * 3 else 0

    return next((row for row in grid.top if words(row) >= usual), max(grid.top, key=words))


def scale_problems(header: Header) -> list[Problem]:
    """A title such as "Dollars in thousands" changes the meaning of every figure under it."""
    if not any(column.form in SUMMED_FORMS for column, _ in header.found):
        return []
    in_kwh = any("kwh" in column.name.casefold() for column, _ in header.found)
    return [
        Problem(
            Place(header.place.file, header.place.sheet, line),
            f"{quoted(cell)} says that the figures are in another unit.",
            "Give them in full, in dollars and kWh, and take this title out.",
        )
        for line, cells in header.grid.top
        for cell in cells
        if line < header.line
        and (SCALED.search(cell) or (in_kwh and re.search(r"(\bin |\()[mg]wh\b", cell, re.I)))
    ]


@lru_cache(maxsize=4096)
def _keys(cell: str) -> tuple[str, str, str]:
    """The whole header folded, and then its name and its unit apart."""
    text = " ".join(cell[:200].split())
    match = _UNIT.fullmatch(text)
    name, unit = (match[1], "".join(filter(None, match.groups()[1:]))) if match else (text, "")
    return _key(text), _key(name), folded(unit).removeprefix("in")


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return re.sub(r"[()\[\].:*#]", "", folded(text)) or folded(text)


def header_of_row(grid: Grid, shape: Shape, row: Row) -> Header:
    line, cells = row
    free = {index: cell for index, cell in enumerate(cells) if cell.strip()}
    found: dict[Column, int] = {}
    faults = []
    place = Place(grid.place.file, grid.place.sheet, line)
    # A column's own name comes before any looser match, of it or of another column.
    for fits in (_is_name, _is_name_with_unit, _is_alias, _is_in_another_unit):
        for column in (column for column in shape.columns if column not in found):
            matches = [index for index, cell in free.items() if fits(column, cell)]
            if not matches:
                continue
            found[column] = matches[0]
            if fits is _is_in_another_unit:
                message = f"{quoted(cells[matches[0]])} is not in the unit of {column.name}."
                remedy = f'Convert the figures, and head the column "{column.name}".'
                faults.append(Problem(place.at(column.name), message, remedy))
            elif column.is_label:
                continue
            elif len(matches) > 1 and (column.required or fits is not _is_alias):
                names = " and ".join(quoted(cells[index]) for index in matches[:5])
                message = f"more than one column could be {column.name}: {names}."
                faults.append(Problem(place.at(column.name), message, "Rename all but one."))
        free = {index: cell for index, cell in free.items() if index not in found.values()}
    by_name = {column.name: index for column, index in found.items()}
    stood_for = {c: by_name[c.stand_in] for c in shape.columns if c.stand_in in by_name}
    # A class alone makes no sheet look like a table: it stands in only where that completes one.
    if all(c in found or c in stood_for for c in shape.columns if c.required) and (
        not shape.one_of or by_name.keys() & set(shape.one_of)
    ):
        found = stood_for | found
    ordered = tuple((column, found[column]) for column in shape.columns if column in found)
    return Header(grid, shape, line, cells, ordered, tuple(faults))


@lru_cache(maxsize=4096)
def _folded(cell: str) -> str:
    return folded(cell[:200])


def is_heading_of(column: Column, cell: str) -> bool:
    return any(fits(column, cell) for fits in (_is_name, _is_name_with_unit, _is_alias))


def _is_name(column: Column, cell: str) -> bool:
    return _folded(cell) == _folded(column.name)


def _is_name_with_unit(column: Column, cell: str) -> bool:
    return _is_called(column, column.name, cell)


def _is_alias(column: Column, cell: str) -> bool:
    return any(_is_called(column, alias, cell) for alias in column.aliases)


def _is_called(column: Column, name: str, cell: str) -> bool:
    whole, stem, unit = _keys(cell)
    if _key(name) in (whole, stem + unit):
        return True
    if stem != _key(name):
        return False
    if column.form not in _HARMLESS_UNITS:
        return True
    own = ("cents", "¢", "¢/kwh", "cents/kwh") if "cents" in stem else (stem[-3:],)
    return unit in (*_HARMLESS_UNITS[column.form], *own, "optional", "required")


def _is_in_another_unit(column: Column, cell: str) -> bool:
    if column.form not in _HARMLESS_UNITS:
        return False
    whole, stem, _ = _keys(cell)
    names = {_key(name) for name in (column.name, *column.aliases)}
    return bool(names & {stem, re.sub("[mg]wh", "kwh", whole), re.sub("[mg]wh", "kwh", stem)})
