"""Bringing files in, the list of those that were imported, and taking one back."""

from decimal import Decimal

from flask import abort, url_for
from werkzeug import Response

from recon.book.roles import ANYONE, IMPORTERS
from recon.core.progress import Progress
from recon.ledger.records import SourceFile
from recon.monthly.importing.listing import ImportedFile
from recon.web import forms
from recon.web.access import needs
from recon.web.file_words import title_of
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page, when
from recon.web.shelf import area, book, remembered
from recon.web.tables import Link, Tag
from recon.web.uploads import Upload, waiting
from recon.web.views.files_typing import USUAL, typed_tables
from recon.web.years import year_of
from reports.render.document import Amount, Column, Row, Schedule

pages = area("files", "/files")


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    terms, sources = book().terms, remembered("import sources", book().import_sources)
    rows = tuple(_row(each, sources.get(each.number)) for each in reversed(_imports()))
    titles = ("Number", "File", "Imported", "By", "Rows added", "Copy", "Take back")
    return page(
        "files/index.html",
        imports=Schedule("Newest first", tuple(map(Column, titles)), rows) if rows else None,
        waiting=sorted(waiting(), key=lambda upload: upload.began),
        tables={name: title_of(name, terms) for name in typed_tables(terms) if name in USUAL},
    )


def _imports() -> list[ImportedFile]:
    return remembered("imports", book().imports)


def _row(file: ImportedFile, source: SourceFile | None) -> Row:
    """A restricted file has no `source` for those who may not read it."""
    name, copy, undo_link = file.file, "", ""
    if source:
        name = Link(name, url_for("ledger_sources.file", record=source.record))
        copy = Link("Download", url_for("ledger_sources.download", record=source.record))
    if source and book().may(IMPORTERS):
        undo_link = Link("Undo", url_for(".undo_form", number=file.number))
    return Row((
        str(file.number), name, when(file.imported_at), file.imported_by,
        Amount(Decimal(file.rows), "rows"), copy,
        Tag(f"Undone by {file.undone_by}") if file.undone else undo_link,
    ))  # fmt: skip


@pages.post("/")
@needs(IMPORTERS)
def bring() -> Response:
    book()
    with forms.about("files"):
        upload = Upload.of(forms.uploads("files"))
    if year := forms.typed("audit_year"):
        upload.audit_year = next((each for each in year_of().others if str(each) == year), 0)
        upload.save()
    return forms.done("", url_for("files_waiting.look", name=upload.name))


@pages.get("/imports/<int:number>/undo")
@needs(IMPORTERS)
def undo_form(number: int) -> Response:
    file = next((each for each in _imports() if each.number == number), None) or abort(404)
    source = book().import_sources().get(number) or abort(404)
    return page("files/undo.html", file=file, record=source.record)


@pages.post("/imports/<int:number>/undo")
@needs(IMPORTERS)
def undo(number: int) -> Response:
    from reports.screens.history import undo_blocks, undo_messages

    own, reason, seen, back = book(), forms.required("reason"), forms.expected(), url_for(".index")

    def work(_: Progress) -> Outcome:
        done = own.undo(number, reason=reason, expect=seen)
        return Outcome(url=back, blocks=[*undo_messages(done), *undo_blocks(done)])

    return start_job(f"Undoing import {number}", work)
