"""Which sheets of a file hold a table, which hold none, and which were meant to."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from recon.core.errors import Problem
from recon.intake.amounts import USE_A_MAPPING
from recon.intake.grid import Grid, quoted
from recon.intake.headers import Header, Shape, find_header
from recon.intake.signs import sign_columns
from recon.tables.columns import folded

_DEBITS = ("debit", "debits", "dr", "debitamount", "entereddr", "accounteddr", "debit($)")
_CREDITS = ("credit", "credits", "cr", "creditamount", "enteredcr", "accountedcr", "credit($)")
_INDICATORS = ("dc", "cd", "drcr", "crdr", "debitcredit", "creditdebit", "debitorcredit")


@dataclass
class Recognized:
    headers: list[Header] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """The sheets that were passed over."""


def recognize(
    grids: Sequence[Grid], shapes: Sequence[Shape], *, refuse_sides: bool = False
) -> Recognized:
    """With `refuse_sides`, a sheet of debits and credits is a problem, as it has no mapping."""
    found, misses = Recognized(), []
    for grid in grids:
        header = find_header(grid, shapes) if grid.top else None
        if header and refuse_sides and (problem := _sides_problem(header)):
            found.problems.append(problem)
        elif header and not header.lacking:
            found.headers.append(header)
        elif header and header.is_near and header.has_data:
            found.problems += [_lacking_problem(header), *header.faults]
        else:
            misses += [header] if header else []
            found.notes.append(
                f"Sheet {quoted(grid.place.sheet)} holds no table, and was not read."
            )
    if misses and not found.headers and not found.problems:
        found.problems.append(_lacking_problem(max(misses, key=lambda header: header.fit)))
    return found


def _lacking_problem(header: Header) -> Problem:
    name, lacking = header.shape.name, ", ".join(header.lacking)
    if not name:
        message = f"the header lacks these columns: {lacking}."
        return Problem(header.place, message, "Add or rename the column.")
    remedy = "Add or rename the column."
    if header.place.sheet:
        remedy = "Add or rename the column, or take the sheet out."
    if not header.found:
        message = "has no header of a known table."
        remedy = f'Head the columns as in a template, such as {name}: "{lacking}".'
    else:
        message = f"the nearest table, {name}, also needs: {lacking}."
        if len(header.lacking) >= len(header.telling) and len(header.unread) > 1:
            message = f"has no header of a known table: {message}"
    if len(header.lacking) > 1:
        remedy += f" Is it a ledger export? {USE_A_MAPPING}"
    return Problem(header.place, message, remedy)


def _sides_problem(header: Header) -> Problem | None:
    """Amounts beside a D/C column have no sign of their own: reading them would be a misread."""
    rows = header.grid.top if header.lacking else [(header.line, header.cells)]
    # A row with figures is no heading, whatever it holds: DC is also a state.
    headings = [cells for _, cells in rows if not any(c.strip()[:1].isdigit() for c in cells)]
    names = [{folded(cell[:100]).replace("/", "") for cell in cells} for cells in headings]
    named = any(_names_sides(row, alone=not header.lacking) for row in names if len(row) > 2)
    if not (header.lacking or any(column.form == "dollars" for column, _ in header.found)):
        return None
    message = "has debits and credits, which raise some kinds of amount and lower others."
    if named:
        return Problem(header.grid.place, message, USE_A_MAPPING)
    otherwise = "If the column means something else, take it out."
    for column in () if header.lacking else sign_columns(header):
        if column.holds_sides:
            return Problem(
                header.grid.place, f"column {column.name} {message}", f"{USE_A_MAPPING} {otherwise}"
            )
        if any(column.is_minus.values()):
            remedy = f"Give each amount its own sign, and then take the column out. {otherwise}"
            return Problem(
                header.grid.place,
                f"column {column.name} holds signs, apart from the amounts.",
                remedy,
            )
    return None


def _names_sides(names: set[str], alone: bool) -> bool:
    sides = [bool(names.intersection(side)) for side in (_DEBITS, _CREDITS)]
    stems = {name.removesuffix("indicator").removesuffix("ind") for name in names}
    return (any(sides) if alone else all(sides)) or bool(stems.intersection(_INDICATORS))
