"""What an import would do with each row of its files, for a person to look over first."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from recon.core.errors import InputError, Problem, ReconError, Spot
from recon.core.paths import File
from recon.core.periods import Month
from recon.core.rows import Entry, Fact
from recon.intake.files import open_file
from recon.intake.headers import Header
from recon.intake.mapping.exports import Export
from recon.intake.mapping.loading import open_mapping
from recon.intake.reader import headers_in
from recon.intake.results import FileRead, TableRead
from recon.ledger.writer import Writer
from recon.monthly.importing.imports import ImportName
from recon.monthly.importing.input_tables import tables_for
from recon.monthly.importing.plan import Plan
from recon.monthly.importing.posting import post_files
from recon.monthly.importing.summary import ImportSummary
from recon.riders.terms import Terms

Fate = Literal["added", "replacing", "known"]


class Change(NamedTuple):
    """A row of the book that is replaced or, if there is no new one, withdrawn."""

    spot: Spot
    old: Entry | Fact
    new: Entry | Fact | None
    counts_in: Month | None = None


@dataclass(frozen=True)
class TablePreview:
    file: str
    read: TableRead
    posted: Collection[Spot]
    replacing: Collection[Spot]
    late: Mapping[Spot, Month]
    """Each with the month in which it counts."""
    changes: Sequence[Change]

    def fate(self, spot: Spot) -> Fate:
        if spot in self.replacing:
            return "replacing"
        return "added" if spot in self.posted else "known"


@dataclass(frozen=True)
class ImportPreview:
    """It has either a summary or problems. With problems, it has the tables that were read."""

    summary: ImportSummary | None = None
    problems: Sequence[Problem] = ()
    tables: Sequence[TablePreview] = ()
    mappings: Mapping[str, File] = field(default_factory=dict)
    """By a file's name, the mapping that it was read through."""


def preview_import(
    ledger: Writer,
    files: Sequence[FileRead],
    terms: Terms,
    replace: bool,
    supersedes: Collection[ImportName],
) -> ImportPreview:
    tables: list[TablePreview] = []

    def take(file: FileRead, plans: Sequence[Plan]) -> None:
        tables.extend(_previewed(read, plan) for read, plan in zip(file.tables, plans, strict=True))

    mappings = {file.path.name: file.mapping for file in files if file.mapping}
    try:
        summary = post_files(ledger, files, terms, replace, True, supersedes, planned=take)
    except InputError as error:
        return ImportPreview(None, error.problems, tables, mappings)
    return ImportPreview(summary, (), tables, mappings)


def _previewed(read: TableRead, plan: Plan) -> TablePreview:
    # One line may be split into several entries. Each follows the reversal of the one it replaces.
    reversals = {new.reverses: at for at, new in enumerate(plan.entries) if new.reverses}
    changes = []
    for line, old in plan.reversed:
        new = plan.entries[reversals[old.record] + bool(line)]
        changes.append(Change(line, old.as_imported(), new.entry if line else None, new.booked))
    changes += [Change(*each) for each in plan.replaced_facts]
    late = {n.line: n.booked for n in plan.entries if n.line in plan.late_lines and not n.reverses}
    return TablePreview(plan.file, read, plan.posted_lines, plan.replaced_lines, late, changes)


def plain_headers(file: File, mapping: File | None, terms: Terms) -> Iterator[Header]:
    """Of the sheets that are one table under one row of headings. It says which column is which."""
    with suppress(ReconError):
        tables, grids = tables_for(terms), open_file(file)[1]
        mapped = open_mapping(mapping, terms, tables) if mapping else None
        if isinstance(mapped, Export):
            yield from mapped.headers_in(grids)
        elif not mapped:
            yield from headers_in(grids, tables)
