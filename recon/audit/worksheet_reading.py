"""The cells of an audit worksheet as it came back, each with its place."""

from collections.abc import Iterator
from dataclasses import dataclass

from recon.audit.typed_values import tidy
from recon.audit.worksheet import HEAD, SHEETS, START, YEAR, Cells, Sheet
from recon.core.errors import InputError, Place, Problem, refuse_any
from recon.core.names import letters
from recon.core.paths import File, NamedBytes
from recon.intake.files import file_content
from recon.intake.grid import BrokenCell, Grid, cell_name, filled, quoted
from recon.intake.workbooks import XLS_MARK, ZIP_MARK, workbook_grids

AFRESH = "Write a new worksheet with «Audit worksheet», and copy your work into it."


@dataclass(frozen=True)
class Returned:
    sheet: Sheet
    cells: Cells
    places: dict[str, Place]

    def place_of(self, field: str) -> Place:
        return self.places.get(field, self.places["key"])


@dataclass(frozen=True)
class Worksheet:
    place: Place
    year: str
    head: str
    rows: list[Returned]


def is_worksheet(file: File) -> bool:
    try:
        return bool(read_worksheet(NamedBytes(file.name, file_content(file))))
    except InputError:
        return False


def read_worksheet(file: NamedBytes) -> Worksheet:
    """Rows may be sorted, and sheets, rows or columns of notes added or taken out."""
    is_workbook = file.content.startswith((ZIP_MARK, XLS_MARK))
    found = workbook_grids(file.content, file.name) if is_workbook else []
    grids = {letters(grid.place.sheet): grid for grid in found}
    start = grids.get(letters(START))
    lines = (filled(cells) for _, cells in (start.rows() if start else ()))
    stated = {cells[0]: cells[1] for cells in lines if len(cells) > 1}
    if YEAR not in stated or HEAD not in stated:
        message = f"is not an audit worksheet, or has lost the year or head on its sheet {START}."
        raise InputError([Problem(Place(file.name), message, AFRESH)])
    rows, problems = list[Returned](), list[Problem]()
    known = {letters(sheet.name): sheet for sheet in SHEETS}
    for name, grid in grids.items():
        if sheet := known.get(name):
            rows += _rows(sheet, grid, problems)
        elif renamed := next((s for s in SHEETS if _header(s, grid)), None):
            # Passing over it would lose its work in silence.
            remedy = f'Name it "{renamed.name}", or take it out.'
            problems.append(Problem(grid.place, f"has the columns of {renamed.name}.", remedy))
    refuse_any(problems)
    return Worksheet(Place(file.name, START), stated[YEAR], stated[HEAD], rows)


def _header(sheet: Sheet, grid: Grid) -> tuple[int, dict[str, int]] | None:
    """Its line, and each field's column."""
    for line, cells in grid.top:
        titles = [letters(cell) for cell in cells]
        if all(titles.count(letters(each.title)) == 1 for each in sheet.fields):
            return line, {each.name: titles.index(letters(each.title)) for each in sheet.fields}
    return None


def _rows(sheet: Sheet, grid: Grid, problems: list[Problem]) -> Iterator[Returned]:
    if not (header := _header(sheet, grid)):
        titles = ", ".join(each.title for each in sheet.fields)
        problems.append(
            Problem(grid.place, "has lost a heading.", f"It needs, once each: {titles}.")
        )
        return
    top, columns = header
    for line, cells in ((line, cells) for line, cells in grid.rows() if line > top):
        raw = {name: cells[at] if at < len(cells) else "" for name, at in columns.items()}
        places = {
            name: Place(grid.place.file, grid.place.sheet, line, cell=cell_name((line, at)))
            for name, at in columns.items()
        }
        problems += (
            Problem(places[each.name], f"holds {quoted(cell)}, which is no value.", "Type it in.")
            for each in sheet.given
            if isinstance(cell := raw[each.name], BrokenCell)
        )
        yield Returned(sheet, {name: tidy(cell) for name, cell in raw.items()}, places)
