"""Reading any table through a mapping that says where it is, and what its labels mean."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from recon.core.errors import InputError, Place, Problem
from recon.core.paths import File
from recon.intake.layout.guide import IGNORE, NO_GUIDE, Guide
from recon.intake.layout.labels import Vocabulary
from recon.intake.layout.units import units_in
from recon.intake.mapping.chart import fits
from recon.intake.mapping.definition import Part, TableMapping
from recon.intake.reader import read_tables
from recon.intake.results import FileRead, TableRead
from recon.riders.terms import Terms
from recon.system.toml_files import nearest
from recon.tables.columns import folded
from recon.tables.table import Table

DETAILS = ("type", "class")


class OwnTables:
    """A mapping file, ready to read any number of files for one book."""

    def __init__(
        self, path: File, mapping: TableMapping, terms: Terms, offered: Sequence[Table],
        table: str | None = None,
    ) -> None:  # fmt: skip
        self.path, self._terms, self._offered = path, terms, offered
        self._files = mapping.files or ()
        parts = mapping.tables or (Part(),)
        self.parts = [
            (part.table or mapping.table or table, _guide(mapping, part)) for part in parts
        ]
        if problems := list(self._unknown_names(mapping)):
            raise InputError(problems)

    @property
    def as_kept(self) -> bytes:
        return self.path.read_bytes()

    @property
    def only_translates(self) -> bool:
        """Otherwise it says something, such as a unit, that need not be true of another file."""
        return not any(guide.units or guide.titles or guide.cells for _, guide in self.parts)

    def lists(self, file: File) -> bool:
        return fits(file.name, self._files)

    def leaves_out(self, file: File) -> bool:
        return bool(self._files) and not self.lists(file)

    def is_not_for(self, plain: FileRead) -> bool:
        """Whether a file that reads by itself holds other tables than the mapping's."""
        names = {folded(table or "") for table, _ in self.parts}
        return "" not in names and names.isdisjoint(folded(read.table) for read in plain.tables)

    def read(self, path: File) -> FileRead:
        reads: list[FileRead] = []
        problems: list[Problem] = []
        for table, guide in self.parts:
            try:
                reads.append(read_tables(path, self._offered, self._terms, table, guide))
            except InputError as error:
                problems += error.problems
        tables = [table for read in reads for table in read.tables]
        if problems := problems or list(self._read_twice(reads)):
            raise InputError(dict.fromkeys(problems))
        tables = [self._without_sheets_read(table, tables) for table in tables]
        tables[0] = replace(tables[0], notes=(f"Read through {self.path.name}.", *tables[0].notes))
        return replace(reads[0], tables=tuple(tables))

    @property
    def guides(self) -> list[Guide]:
        return [guide for _, guide in self.parts]

    def _read_twice(self, reads: Sequence[FileRead]) -> Iterator[Problem]:
        taken: dict[tuple[object, ...], int] = {}
        for number, read in enumerate(reads, 1):
            spots = ((t.table, t.sheet, spot, row) for t in read.tables for spot, row in t.located)
            for spot in spots:
                if (first := taken.setdefault(spot, number)) != number:
                    yield Problem(
                        Place.of(str(read.path), spot[1], spot[2]),
                        f"tables {first} and {number} of {self.path.name} both read this.",
                        "Give each its own sheet or range there.",
                    )
                    break

    @staticmethod
    def _without_sheets_read(table: TableRead, tables: Sequence[TableRead]) -> TableRead:
        """One part passes over the sheet that another reads."""
        read = tuple(f'Sheet "{other.sheet}" ' for other in tables if other.sheet != table.sheet)
        return replace(table, notes=tuple(n for n in table.notes if not n.startswith(read)))

    def _unknown_names(self, mapping: TableMapping) -> Iterator[Problem]:
        place, names = Place(str(self.path)), [table.name for table in self._offered]
        columns = {column.name for table in self._offered for column in table.columns}
        for part in (mapping, *mapping.tables):
            if part.table and folded(part.table) not in map(folded, names):
                message = f'the key "table" is "{part.table}", which is not read here.'
                yield Problem(place, message, nearest(part.table, names))
            for name in part.columns.keys() - columns:
                message = f'the key "columns.{name}" is not a column of any table.'
                yield Problem(place, message, nearest(name, sorted(columns)))
            yield from self._unknown_meanings(part)

    def _unknown_meanings(self, part: Part) -> Iterator[Problem]:
        """A table that is only looked at may share a mapping with those that are imported."""
        if all(table.is_under_review for table in self._offered):
            return
        known = [Vocabulary(table, self._terms, NO_GUIDE) for table in self._offered]
        named = {f"labels.{theirs}": meant(ours) for theirs, ours in part.labels.items()}
        named |= {f"every_row[{n}]": ours for n, ours in enumerate(part.every_row or (), 1)}
        for key, ours in named.items():
            if ours and not any(each.named(ours) or each.meaning(ours) for each in known):
                words = [*self._terms.categories, *self._terms.rider.kinds, "ignore"]
                words += [column.name for table in self._offered[:2] for column in table.columns]
                message = f'the key "{key}" is "{ours}", which means nothing in this book.'
                yield Problem(Place(str(self.path)), message, nearest(ours, words))
        for unit in part.units or ():
            if not units_in(unit)[0]:
                message = f'the key "units" has "{unit}", which is no known unit.'
                yield Problem(Place(str(self.path)), message, "Write it like $000, MWh or $/MWh.")


def _guide(mapping: TableMapping, part: Part) -> Guide:
    labels: dict[str, str] = {}
    details: dict[str, dict[str, str]] = {}
    for each in (mapping, part):
        labels |= {theirs: ours for ours, theirs in each.columns.items()}
        labels |= {theirs: meant(ours) for theirs, ours in each.labels.items()}
        details |= {
            theirs: {name: ours[name] for name in DETAILS if name in ours}
            for theirs, ours in each.labels.items()
            if isinstance(ours, dict)
        }
    return Guide(
        labels=labels,
        details=details,
        sheet=part.sheet or mapping.sheet or "",
        cells=part.range or mapping.range,
        units=part.units or mapping.units or (),
        titles=part.every_row or mapping.every_row or (),
        decimal_mark=mapping.decimal_mark,
        day_first=mapping.day_first,
        round_to_cent=mapping.round_to_cent,
    )


def meant(ours: str | dict[str, str]) -> str:
    if isinstance(ours, dict):
        # "of" is a word that means nothing, where a blank would pass the row over.
        return " ".join(text for name, text in ours.items() if name not in DETAILS) or "of"
    return IGNORE if ours.casefold() == "ignore" else ours
