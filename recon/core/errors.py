"""The errors that users see. Each says where the trouble is and what to do about it."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple, TypeVar

Item = TypeVar("Item")
Read = TypeVar("Read")

Code = Literal[
    "invalid_value",
    "invalid_input",
    "unreadable_file",
    "file_access",
    "not_found",
    "already_exists",
    "conflict",
    "not_in_rider",
    "not_closed",
    "already_closed",
    "blocked",
    "permission_needed",
    "approval_needed",
    "not_allowed",
    "lapsed",
    "confidential",
    "state_moved",
    "busy",
    "ledger_unavailable",
    "damaged",
    "newer_release",
    "not_installed",
    "inconsistent",
]
"""The kinds of trouble that a front end can act on. They are stable; docs/errors.md has each."""


class Cell(NamedTuple):
    """Where a row was read, in a layout that has many figures on one line."""

    line: int
    name: str


Spot = int | Cell
"""A row's line, or its cell. Plain lines stay numbers, since a file may hold millions."""


def line_and_cell(spot: Spot) -> tuple[int, str]:
    return (spot, "") if isinstance(spot, int) else spot


@dataclass(frozen=True, slots=True)
class Place:
    """A spot in a user's file, as precise as is known."""

    file: str
    sheet: str = ""
    line: int | None = None
    column: str = ""
    cell: str = ""
    """Such as D14."""

    @classmethod
    def of(cls, file: str, sheet: str, spot: Spot, column: str = "") -> "Place":
        line, cell = line_and_cell(spot)
        return cls(file, sheet, line, column, cell)

    @property
    def spot(self) -> Spot:
        return Cell(self.line or 0, self.cell) if self.cell else self.line or 0

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet:
            parts.append(f"sheet {self.sheet}")
        if self.line:
            parts.append(f"line {self.line}")
        if self.cell:
            parts.append(f"cell {self.cell}")
        elif self.column:
            parts.append(f"column {self.column}")
        return ", ".join(parts)

    def at(self, column: str) -> "Place":
        return Place(self.file, self.sheet, self.line, column, self.cell)


@dataclass(frozen=True, slots=True)
class Problem:
    place: Place
    message: str
    remedy: str = ""
    code: Code = "invalid_input"

    def __str__(self) -> str:
        return f"{self.place}: {self.message} {self.remedy}".rstrip()

    def to_json(self) -> dict[str, Any]:
        words = {"message": self.message, "remedy": self.remedy}
        return {"code": self.code, **words, "place": asdict(self.place)}


class ReconError(Exception):
    """Something that the user can put right. The command line prints it and exits with 2."""

    code: Code = "invalid_value"
    problems: tuple[Problem, ...] = ()

    def __init__(self, *args: object, code: Code | None = None) -> None:
        super().__init__(*args)
        if code:
            self.code = code

    def to_json(self) -> dict[str, Any]:
        problems = [problem.to_json() for problem in self.problems]
        return {"code": self.code, "message": str(self), "problems": problems}


class InputError(ReconError):
    """Every problem found in the files given, so that one pass can mend them all.

    Its code is the one that its problems share, and otherwise "invalid_input".
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        codes = {problem.code for problem in self.problems}
        super().__init__(self.problems, code=codes.pop() if len(codes) == 1 else "invalid_input")

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class LedgerError(ReconError):
    """The ledger could not be opened, read or written."""

    code: Code = "ledger_unavailable"


class BookChangedError(ReconError):
    """The book is not in the state that a writing call expected, so nothing was recorded."""

    code: Code = "state_moved"


def refuse_any(problems: Iterable[Problem]) -> None:
    if found := list(problems):
        raise InputError(found)


def read_all(items: Iterable[Item], read: Callable[[Item], Read]) -> list[Read]:
    """Reads on past a bad item, so that one error has the problems of them all."""
    found, problems = [], list[Problem]()
    for item in items:
        try:
            found.append(read(item))
        except InputError as error:
            problems += error.problems
    refuse_any(problems)
    return found
