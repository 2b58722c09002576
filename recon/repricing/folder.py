"""A pricing folder: `pricing.toml`, and tables that are recognized by their columns."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from recon.core.errors import InputError, Place, Problem, ReconError, refuse_any
from recon.core.paths import AnyFolder, File
from recon.intake.files import open_file
from recon.intake.headers import Shape
from recon.intake.reader import SUFFIXES
from recon.intake.recognition import recognize
from recon.intake.sheets import SheetReading, file_habits
from recon.pricing.results import Item
from recon.pricing.workings import Given
from recon.system.folders import folder_of
from recon.system.toml_files import Model, read_toml, validated
from recon.tables.columns import Column, Conventions, folded

SETTINGS = "pricing.toml"
FILED = Shape(
    "filed",
    (
        Column("class", "text", may_be_blank=True),
        Column("block", "text", aliases=("charge",)),
        Column("cents_per_kwh", "price", aliases=("filed",)),
        *(Column(n, "text", required=False) for n in ("voltage", "season", "zone")),
        Column("pricing_category", "text", required=False),
    ),
)


@dataclass(frozen=True)
class Line:
    """A row of a table. Blank cells are left out of `values`."""

    place: Place
    values: dict[str, Any]
    titles: Mapping[str, str] = field(default_factory=dict)
    """How the file heads each column."""

    def __getitem__(self, column: str) -> Any:
        return self.values[column]

    def at(self, column: str) -> Place:
        return self.place.at(self.titles.get(column, column))

    def given(self, column: str) -> Given:
        return Given(Decimal(self[column]), self.at(column))

    def optional(self, column: str) -> Given | None:
        return self.given(column) if column in self.values else None

    def error(self, column: str, message: str, remedy: str) -> InputError:
        return InputError([Problem(self.at(column), message, remedy)])


def setting(name: str, value: Decimal | int) -> Given:
    return Given(Decimal(value), Place(f"{SETTINGS}, key {name}"))


def file_of(lines: Sequence[Line]) -> Place:
    return Place(lines[0].place.file, lines[0].place.sheet)


class PricingFolder:
    def __init__(
        self, given: AnyFolder, shapes: Sequence[Shape], others: Collection[File] = ()
    ) -> None:
        """`others` are files that may be in the folder, but are read some other way."""
        self._files = files = folder_of(given)
        if not files.has(SETTINGS):
            raise ReconError(
                f"{files} has no {SETTINGS}. Give the folder that holds it.", code="not_found"
            )
        self.place, self.settings_place = Place(str(files)), Place(str(files.file(SETTINGS)))
        self._shapes = (*shapes, FILED)
        self.notes: list[str] = []
        self._tables: dict[str, list[Line]] = defaultdict(list)
        passed_over = set(map(_resolved, others))
        problems = []
        for file in map(files.file, filter(is_table, files.names())):
            if _resolved(file) not in passed_over:
                problems += self._read(file)
        refuse_any(problems)

    def settings(self, model: type[Model]) -> Model:
        return validated(model, read_toml(self._files.file(SETTINGS)), self.settings_place.file)

    def table(self, shape: Shape, identity: Sequence[str], *, required: bool = True) -> list[Line]:
        """Two rows that agree in the columns `identity` are refused."""
        lines = self._tables[shape.name]
        if required and not lines:
            columns = ", ".join(column.name for column in shape.columns if column.required)
            message = f"has no rows of the table {shape.name}."
            raise InputError([Problem(self.place, message, f"Add a file headed: {columns}.")])
        if identity:
            refuse_any(_repeats(lines, identity))
        return lines

    def filed(self) -> dict[Item, Given] | None:
        names = ("class", *Item._fields[1:])
        lines = self.table(FILED, names, required=False)
        items = (Item(*(line.values.get(name, "") for name in names)) for line in lines)
        return (
            dict(zip(items, (line.given("cents_per_kwh") for line in lines), strict=True)) or None
        )

    def _read(self, file: File) -> list[Problem]:
        found = recognize(open_file(file)[1], self._shapes)
        habits, problems, notes = (
            file_habits(found.headers, Conventions()),
            found.problems,
            found.notes,
        )
        for header in found.headers:
            reading = SheetReading(header, None, habits)
            # The workpapers name a file as the folder does, wherever the folder is kept.
            place = replace(header.place, file=file.name)
            titles = {column.name: header.cells[index].strip() for column, index in header.found}
            self._tables[header.shape.name] += [
                Line(replace(place, line=line), values, titles)
                for line, values in reading.records()
            ]
            problems += reading.problems
            notes += reading.notes
        self.notes += [f"{file.name}: {note}" for note in notes]
        return problems


def is_table(name: str) -> bool:
    # Excel leaves a "~$" file beside a workbook that is open.
    path = Path(name)
    return path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~$"))


def _resolved(file: File) -> File:
    return file.resolve() if isinstance(file, Path) else file


def _repeats(lines: Iterable[Line], identity: Sequence[str]) -> Iterable[Problem]:
    seen: dict[Hashable, Line] = {}
    for line in lines:
        key = tuple(folded(str(line.values.get(name, ""))) for name in identity)
        if (first := seen.setdefault(key, line)) is not line:
            columns = ", ".join(name for name in identity if name in line.values)
            message = f"repeats the {columns} of {first.place}."
            yield Problem(line.place, message, "Keep one of the two.")
