"""The files that a book has imported, and which of them a new file supersedes."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import PureWindowsPath

from recon.core.errors import ReconError
from recon.core.rows import Entry
from recon.core.wording import first_few_phrases
from recon.intake.results import FileRead, TableRead
from recon.ledger.reader import Reader
from recon.ledger.records import SourceFile
from recon.system.toml_files import nearest

IMPORT = "import"
SUPERSEDES = "supersedes"
"""In an import's event: the record of the new file, and those of the files that it supersedes."""
RESTRICTED = "restricted"
"""In an import's event: the records of the files that have a restricted table."""

ImportName = str | int | PathLike[str]
"""A file's name, or the number of its import."""


@dataclass(frozen=True)
class Import:
    number: int
    source: SourceFile
    supersedes: frozenset[int]
    """The records of the files that it was said to supersede."""

    def __str__(self) -> str:
        day, user = self.source.imported_at[:10], self.source.imported_by
        return f"{self.number} is {self.source.name}, imported on {day} by {user}"


class Imports(list[Import]):
    """Oldest first."""

    @property
    def standing(self) -> list[Import]:
        return [each for each in self if not each.source.undone]

    def number_of(self, source_file: int) -> int | None:
        return next((each.number for each in self if each.source.record == source_file), None)

    def name_of(self, source_file: int) -> str:
        """What to give --supersedes for a file: its name, unless another has the same."""
        one = next(each for each in self if each.source.record == source_file)
        is_shared = sum(each.source.name == one.source.name for each in self.standing) > 1
        return str(one.number) if is_shared or " " in one.source.name else one.source.name

    def superseded_by(self, source_file: int) -> frozenset[int]:
        return next((e.supersedes for e in self if e.source.record == source_file), frozenset())

    def with_earlier(self, records: Iterable[int]) -> frozenset[int]:
        """These files and all that they superseded: a line that was kept stays the first file's."""
        found = set(records)
        while more := {old for record in found for old in self.superseded_by(record)} - found:
            found |= more
        return frozenset(found)


def imports_in(ledger: Reader) -> Imports:
    """The ledger keeps other files too: mappings, and those that it writes for a filing."""
    events = ledger.events(IMPORT)
    imported = {(event.done_at, name) for event in events for name in event.detail["files"]}
    links = [event.detail[SUPERSEDES] for event in events if SUPERSEDES in event.detail]
    files = (
        file
        for file in ledger.source_files()
        if (file.imported_at, file.name) in imported and not is_mapping(file)
    )
    return Imports(
        Import(number, file, frozenset(r for by, old in links if by == file.record for r in old))
        for number, file in enumerate(files, 1)
    )


def as_first_imported(files: Sequence[FileRead], ledger: Reader) -> list[FileRead]:
    """Release 0.1 read no layouts. What it left unread may have been imported from elsewhere."""
    if not any(read.layout for file in files for read in file.tables):
        return list(files)
    early = {event.done_at for event in ledger.events(IMPORT) if event.release.startswith("0.1.")}
    known = {f.sha256 for f in ledger.source_files() if f.imported_at in early and not f.undone}
    note = (
        "This very file was imported by release 0.1, which did not read this table as it is read "
        "now, so nothing was added from it. To have it read now, undo that import first."
    )

    def unread(read: TableRead) -> TableRead:
        return replace(read, rows=[], cells=(), notes=(*read.notes, note)) if read.layout else read

    return [
        replace(file, tables=tuple(map(unread, file.tables)))
        if hashlib.sha256(file.content).hexdigest() in known
        else file
        for file in files
    ]


def is_mapping(file: SourceFile) -> bool:
    return file.name.lower().endswith(".toml")


def names_of(given: ImportName | Iterable[ImportName]) -> list[ImportName]:
    return [given] if isinstance(given, str | int | PathLike) else list(given)


def superseded(
    imports: Imports, names: Collection[ImportName], files: Sequence[FileRead]
) -> tuple[FileRead | None, frozenset[int]]:
    """The file that supersedes, and the records of the files that `names` stand for."""
    if not names:
        return None, frozenset()
    holding = [file for file in files if _holds_entries(file)]
    if len(holding) != 1:
        raise ReconError(
            f"«Supersedes» goes with one file of entries, and {len(holding)} were given. Give "
            "each with its own «Supersedes». Rows of other tables need only «Replace»."
        )
    return holding[0], frozenset(_named(imports, str(name), holding[0]) for name in names)


def _holds_entries(file: FileRead) -> bool:
    return any(isinstance(row, Entry) for read in file.tables for _, row in read.rows[:1])


def _named(imports: Imports, given: str, file: FileRead) -> int:
    # A Windows path knows both separators.
    name = PureWindowsPath(given.strip()).name.casefold()
    found = [each for each in imports if each.source.name.casefold() == name]
    found = found or [each for each in imports if str(each.number) == given.strip()]
    if found and not (found := [each for each in found if not each.source.undone]):
        raise ReconError(
            f'«Supersedes»: "{given}" has been undone, so nothing of it is left to supersede. '
            "Leave the option out.",
            code="not_found",
        )
    if not found:
        names = list(dict.fromkeys(each.source.name for each in imports))
        remedy = nearest(given, names) if names else "The book has no import yet."
        raise ReconError(
            f'«Supersedes»: "{given}" is not a file that was imported. {remedy}', code="not_found"
        )
    sha256 = hashlib.sha256(file.content).hexdigest()
    found = [each for each in found if each.source.sha256 != sha256] or found
    records = {each.source.record for each in found}
    for record in records:
        if records <= imports.with_earlier([record]):
            return record
    raise ReconError(
        f'«Supersedes»: several imports have the name "{given}": '
        f"{first_few_phrases(found[::-1], 24)}. Give the number instead."
    )
