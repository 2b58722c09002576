"""The attachment of source files, each whole or as an extract of the months asked about."""

from collections import defaultdict
from collections.abc import Iterator

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.discovery.attachments import Attachment
from recon.discovery.confidential import Version
from recon.discovery.state import LedgerState, one_of
from recon.intake.extracts import EXTRACT, Extract
from recon.ledger.confidentiality import Audience, class_of_file, may_hold, tables_for
from recon.ledger.records import SourceFile
from recon.monthly.importing.restricted_files import restricted_files
from recon.monthly.sources.handing_over import produced
from recon.monthly.sources.rereading import Posted, StoredFiles
from reports.render.document import Column, Row, Schedule
from reports.responses.exhibit import Exhibit

TITLES = ("File", "Imported", "Bytes", "SHA-256", "Produced")
NOTE = (
    "An extract has the lines that were asked about, with their numbers, under the file's own "
    "header. Bytes and SHA-256 are the whole file's."
)


def source_files(wanted: Attachment, state: LedgerState, _version: Version, _name: str) -> Exhibit:
    """For the confidential version. The public one withholds all of it."""
    chosen = list(_chosen(wanted, state))
    if not chosen:
        raise ReconError(
            "No such file holds entries for those months. Give other months.", code="not_found"
        )
    rows, sources = [], []
    for file, given in chosen:
        is_extract = isinstance(given, Extract)
        form = "As an extract" if is_extract else "Whole"
        rows.append(Row((file.name, file.imported_at[:10], f"{file.size:,}", file.sha256, form)))
        sources.append((file.name + EXTRACT * is_extract, given.content))
    return Exhibit(
        "Source files",
        [Schedule("", tuple(map(Column, TITLES)), tuple(rows), (NOTE,))],
        sources=sources,
        has_workbook=False,
        watched={f"Source file {file.record}": file.name for file, _ in chosen},
    )


def _chosen(wanted: Attachment, state: LedgerState) -> Iterator[tuple[SourceFile, NamedBytes]]:
    stored, tables = StoredFiles(state.ledger, state.closed_terms), state.ledger.tables_by_file()
    files = [file for file in stored.files.values() if not file.undone]
    months = state.months_named(wanted)
    if wanted.file:
        # A misspelling is never answered with the name of a restricted file.
        hidden, asked = restricted_files(state.ledger), wanted.file.casefold()
        known = (f.name for f in files if f.record not in hidden or f.name.casefold() == asked)
        name = one_of(wanted.file, "source file", known)
        files = [file for file in files if file.name.casefold() == name.casefold()]
    rows, by_name = _rows_asked_about(wanted, state), bool(wanted.file)
    for file in files:
        held, whole = tables.get(file.record, set()), wanted.whole_files or not months
        if months and file.record not in rows:
            continue
        if whole and by_name:
            if may_hold(Audience.CONFIDENTIAL, class_of_file(held), attached_by_name=True):
                yield file, stored.named_bytes(file)
            continue
        source = stored.source(file)
        found = produced(source, rows[file.record], Audience.CONFIDENTIAL, held, whole=whole)
        if found is None:
            raise ReconError(
                f"{file.name} cannot be opened, so no extract can be made of it. To produce it "
                "whole, name it with file, and set whole_files = true.",
                code="unreadable_file",
            )
        if rows[file.record] or not isinstance(found.file, Extract):
            yield file, found.file


def _rows_asked_about(wanted: Attachment, state: LedgerState) -> dict[int, list[Posted]]:
    """By file: the entries of the months named or, with none named, every row not restricted."""
    months = set(state.months_named(wanted) or ())
    rows: dict[int, list[Posted]] = defaultdict(list)
    for entry in state.entries:
        if not months or entry.period in months or entry.booked in months:
            rows[entry.source_file].append(entry)
    for fact in () if months else state.ledger.posted_facts(tables_for(Audience.CONFIDENTIAL)):
        rows[fact.source_file].append(fact)
    return rows
