"""A file as the ledger keeps it, turned to the row or the cell that a figure came from."""

from flask import abort, current_app
from flask.blueprints import BlueprintSetupState
from werkzeug import Response

from recon.book.roles import ANYONE
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.ledger.records import SourceFile
from recon.monthly.importing.imports import is_mapping
from recon.web import pages as rendering
from recon.web.access import needs
from recon.web.memory import Recent
from recon.web.sheets import Sheet, SheetView, sheets_of
from recon.web.shelf import area, book

pages = area("ledger_sources", "/ledger/sources")


@pages.record_once
def _install(state: BlueprintSetupState) -> None:
    state.app.extensions["source_sheets"] = Recent[list[Sheet]](4)


def _stored(record: int) -> SourceFile:
    return next((file for file in book().source_files() if file.record == record), None) or abort(
        404
    )


def _sheets(source: SourceFile) -> list[Sheet]:
    """None for a file that is no table, such as a letter."""
    if is_mapping(source):
        return []
    content = book().source_content(source)
    try:
        return sheets_of(NamedBytes(source.name, content))
    except ReconError:
        return []


@pages.get("/<int:record>")
@needs(ANYONE)
def file(record: int) -> Response:
    source, kept = _stored(record), current_app.extensions["source_sheets"]
    sheets = kept.made((source.name, source.sha256), lambda: _sheets(source))
    view = SheetView(sheets) if sheets else None
    return rendering.page("ledger/source.html", source=source, view=view)


@pages.get("/<int:record>/download")
@needs(ANYONE)
def download(record: int) -> Response:
    source = _stored(record)
    return rendering.download(source.name, book().source_content(source))
