"""The book's imports as a user sees them: numbered, and marked where undone."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from recon.core.results import ResultList, field_names
from recon.ledger.distinct import rows_by_file
from recon.ledger.reader import Reader
from recon.monthly.importing.imports import imports_in

HIDDEN = "A restricted file"


@dataclass(frozen=True)
class ImportedFile:
    number: int
    file: str
    undone: bool
    imported_at: str
    imported_by: str
    rows: int
    """Those that it added, reversals aside. A line of usage can give two."""
    sha256: str
    undone_at: str
    undone_by: str
    reason: str
    """Why it was undone. These three are blank for a file that stands."""


class ImportedFiles(ResultList[ImportedFile]):
    columns = field_names(ImportedFile)


def imported_files(ledger: Reader, hidden: Collection[int] = ()) -> ImportedFiles:
    """A file whose record is `hidden` keeps its number, and loses its name and the reason."""
    found, counted, ever = ImportedFiles(), rows_by_file(ledger), rows_by_file(ledger.with_undone())
    for each in imports_in(ledger):
        file, undo = each.source, ledger.undone.source_files.get(each.source.record)
        undoing = (undo.done_at, undo.done_by, undo.detail["reason"]) if undo else ("", "", "")
        rows = (ever if undo else counted)[file.record]
        if file.record in hidden:
            file, undoing = replace(file, name=HIDDEN, sha256=""), (*undoing[:2], "")
        found.append(
            ImportedFile(
                each.number, file.name, file.undone, file.imported_at, file.imported_by, rows,
                file.sha256, *undoing,
            )
        )  # fmt: skip
    return found
