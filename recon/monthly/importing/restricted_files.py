"""Which of the ledger's source files hold restricted rows."""

from recon.ledger.confidentiality import Secrecy, class_of_file
from recon.ledger.distinct import rows_by_file
from recon.ledger.reader import Reader
from recon.monthly.importing.imports import IMPORT, RESTRICTED, imports_in
from recon.monthly.importing.remembered import mappings_used


def restricted_files(ledger: Reader) -> set[int]:
    """Their records. An undone file is still in the ledger, and so is still among them."""
    ever, events = ledger.with_undone(), ledger.events(IMPORT)
    found = {record for event in events for record in event.detail.get(RESTRICTED, ())}
    for record, tables in ever.tables_by_file().items():
        found |= {record} if class_of_file(tables) >= Secrecy.RESTRICTED else set()
    # An import that did not say, and that added no row, may have repeated a restricted file.
    if found and (silent := {event.done_at for event in events if RESTRICTED not in event.detail}):
        rows, files = rows_by_file(ever), (each.source for each in imports_in(ledger))
        found |= {f.record for f in files if f.imported_at in silent and not rows[f.record]}
    if found:  # A mapping can name what its file holds.
        stored = ledger.source_files()
        uses = [use for event in events for use in mappings_used(event, stored)]
        shared = {use["mapping"] for use in uses if use["file"] not in found}
        found |= {use["mapping"] for use in uses} - shared
    return found
