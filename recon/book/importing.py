"""The calls that bring files into the ledger, and take them back."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from recon.book.expected_state import require_head
from recon.book.roles import AUDITORS, PREPARERS, refusal
from recon.book.rules import importers_of
from recon.book.transactions import BookTransactions
from recon.core.errors import InputError, ReconError
from recon.core.paths import AnyFile, AnyFiles, File, file_of, files_of
from recon.core.progress import Progress
from recon.filing.recording import required_text
from recon.intake.results import FileRead
from recon.monthly.importing.imports import ImportName, imports_in, names_of
from recon.monthly.importing.input_files import read_inputs
from recon.monthly.importing.posting import post_files
from recon.monthly.importing.previewing import ImportPreview, preview_import
from recon.monthly.importing.remembered import memory_of
from recon.monthly.importing.summary import ImportSummary

if TYPE_CHECKING:
    from recon.monthly.undoing.undo import Undoing


class BookImporting(BookTransactions):
    def import_files(
        self,
        files: AnyFiles,
        *,
        dry_run: bool = False,
        replace: bool = False,
        table: str | None = None,
        mapping: AnyFile | None = None,
        supersedes: ImportName | Iterable[ImportName] = (),
        progress: Progress | None = None,
        expect: str | None = None,
        no_mapping: bool = False,
    ) -> ImportSummary:
        """Add the files' new rows: all of the files, or none.

        Unless `mapping` names one, a file is read through a mapping that lies beside it or that
        the book remembers for its headings. `no_mapping` reads it as it stands.
        `supersedes` names the earlier imports whose entries the file takes the place of.
        """
        with self.ledger.reading() as ledger:
            require_head(ledger, expect)  # Fail before the files are read. `post` checks again.
            terms = self.open_terms(ledger)
            memory = memory_of(ledger, mappings=not no_mapping, auditors=self._is_auditor)
        if mapping and no_mapping:
            raise ReconError("Give either «Mapping» or «No mapping», not both.")
        given = files_of(files)
        try:
            read = read_inputs(
                given, terms, table, file_of(mapping) if mapping else None, progress,
                memory=memory, beside=not no_mapping,
            )  # fmt: skip
        except InputError as error:
            _refuse_audit_worksheets(given, error)
            raise
        return self.post(
            read, dry_run=dry_run, replace=replace, supersedes=supersedes,
            progress=progress, expect=expect,
        )  # fmt: skip

    def post(
        self,
        files: Sequence[FileRead],
        *,
        dry_run: bool = False,
        replace: bool = False,
        supersedes: ImportName | Iterable[ImportName] = (),
        progress: Progress | None = None,
        expect: str | None = None,
    ) -> ImportSummary:
        """The second half of `import_files`, for files that `recon.intake` has already read."""
        self._require_importer(read.table for file in files for read in file.tables)
        with self._writing(expect) as ledger:
            terms, earlier = self.open_terms(ledger), names_of(supersedes)
            self._require_known(ledger, earlier, files)
            return post_files(
                ledger, files, terms, replace, dry_run, earlier, progress,
                by_auditor=self._is_auditor,
            )  # fmt: skip

    def preview_import(
        self,
        files: AnyFiles,
        *,
        replace: bool = False,
        table: str | None = None,
        supersedes: ImportName | Iterable[ImportName] = (),
        no_mapping: bool = False,
        progress: Progress | None = None,
        expect: str | None = None,
    ) -> ImportPreview:
        """A dry run that tells each row's fate, and gives the files' problems without raising."""
        with self.ledger.reading() as ledger:
            require_head(ledger, expect)
            terms = self.open_terms(ledger)
            memory = memory_of(ledger, mappings=not no_mapping, auditors=self._is_auditor)
        try:
            read = read_inputs(
                files_of(files), terms, table, None, progress, memory=memory, beside=not no_mapping
            )
        except InputError as error:
            return ImportPreview(problems=error.problems)
        self._require_importer(each.table for file in read for each in file.tables)
        with self._writing(expect) as ledger:
            terms, earlier = self.open_terms(ledger), names_of(supersedes)
            self._require_known(ledger, earlier, read)
            return preview_import(ledger, read, terms, replace, earlier)

    def undo(self, number: int | str, *, reason: str, expect: str | None = None) -> "Undoing":
        """Make the open months as they would be had the file with this number never come."""
        from recon.monthly.undoing.undo import tables_of_import, undo_import

        with self._writing(expect) as ledger:
            terms = self.open_terms(ledger)
            if self.person:
                hidden = self._hidden_files(ledger)
                veiled = (e.number for e in imports_in(ledger) if e.source.record in hidden)
                if str(number).strip() in map(str, veiled):
                    raise refusal(AUDITORS, "undo the import of a restricted file")
                # One that added no row is its own side's to undo.
                tables, by_auditor = tables_of_import(ledger, number)
                self._require_importer(tables)
                if not tables:
                    self.require(AUDITORS if by_auditor else PREPARERS, "undo that import")
            return undo_import(ledger, terms, number, required_text(reason, "«Reason»"))

    def _require_importer(self, tables: Iterable[str]) -> None:
        for table in tables:
            if not self.may_import(table):
                raise refusal(importers_of(table), f"import or undo a file of the table {table}")


def _refuse_audit_worksheets(files: Sequence[File], error: InputError) -> None:
    """Its cells would each be reported as an unknown label."""
    from recon.audit.worksheet_reading import is_worksheet

    refused = {problem.place.file for problem in error.problems if problem.place.sheet}
    for file in (file for file in files if str(file) in refused and is_worksheet(file)):
        raise ReconError(f"{file} is an audit worksheet. Bring it back with «Import audit work».")
