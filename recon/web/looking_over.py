"""Waiting files as their pages show them: read once for each state, and large ones in a job."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from flask import abort, current_app, redirect, request, url_for

from recon.book import Book
from recon.core.errors import Place, Problem, ReconError
from recon.core.grouping import grouped
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.intake.grid import cell_name
from recon.intake.headers import Header
from recon.monthly.importing.input_files import SUFFIX
from recon.monthly.importing.previewing import ImportPreview, plain_headers
from recon.riders.book_settings import CONFIG_NAME
from recon.web import forms
from recon.web.addresses import changed
from recon.web.file_figures import corrections_of, totals_of
from recon.web.file_words import reworded, title_of, told
from recon.web.jobs import Outcome, jobs, start_job
from recon.web.marking import KEY, Marking
from recon.web.memory import Recent
from recon.web.sheets import WHOLE_ROW, Sheet, SheetView, sheets_of
from recon.web.shelf import book, head
from recon.web.uploads import Upload, upload_named
from reports.render.document import Amount, Column, Row, Schedule

Value = TypeVar("Value")
MOST_BYTES_AT_ONCE = 300_000
MOST_PROBLEMS = 30


def upload_or_leave(name: str) -> Upload:
    gone = "Those files no longer wait. They were imported or discarded."
    return upload_named(name) or abort(forms.done(gone, url_for("files.index")))


def state_of(upload: Upload) -> str:
    """Of the files, the choices about them, and the book's settings."""
    settings = (book().folder / CONFIG_NAME).read_bytes()
    return hashlib.sha256(upload.state.encode() + settings).hexdigest()


def read_once(upload: Upload, what: object, work: Callable[[Progress | None], Value]) -> Value:
    """If that is slow, the browser goes to a job's page, and comes back here when it is done."""
    kept: Recent[Any] = current_app.extensions.setdefault("uploads", Recent[Any](6))
    begun: Recent[Any] = current_app.extensions.setdefault("uploads begun", Recent[Any](50))
    key, back = (what, state_of(upload), head()), changed({"read": "yes"})
    if upload.size <= MOST_BYTES_AT_ONCE or kept.get(key) is not None:
        found: Value = kept.made(key, partial(work, None))
        return found

    def in_job(progress: Progress) -> Outcome:
        kept.keep(key, work(progress))
        return Outcome(url=back)

    urls: list[str] = begun.keep(key, [])
    job = jobs().get(urls[-1].rpartition("/")[2]) if urls else None
    if not job or job.state != "running":
        urls.append(start_job(f"Reading {', '.join(upload.files)}", in_job).location)
    return abort(redirect(urls[-1], 303))


class Listed(NamedTuple):
    where: str
    url: str
    words: str


@dataclass
class Look:
    upload: Upload
    preview: ImportPreview
    sheets: dict[str, list[Sheet]] = field(default_factory=dict)
    headers: dict[str, list[Header]] = field(default_factory=dict)

    @property
    def files(self) -> list[str]:
        return [name for name in self.upload.files if not name.endswith(SUFFIX)]

    @property
    def mappings(self) -> list[str]:
        used = (mapping.name for mapping in self.preview.mappings.values())
        return [*used, *(each.choices.name for each in self.upload.mapped)]

    @property
    def troubled(self) -> list[str]:
        named = {problem.place.file for problem in self.preview.problems}
        return [name for name in self.files if name in named]

    def marking(self, file: str) -> Marking:
        return Marking(file, self.preview, self.headers[file], book().terms, self.mappings)

    def view(self, file: str) -> SheetView | None:
        if not self.sheets.get(file):
            return None
        marking = self.marking(file)
        first = [problem.place.sheet for problem in marking.own_problems if problem.place.sheet]
        first += [table.read.sheet for table in self.preview.tables if table.file == file]
        return SheetView(self.sheets[file], marking, first[0] if first else "")

    def key(self, view: SheetView) -> dict[str, str]:
        tones = {mark.tone for mark in view.marks.values()}
        words = KEY if self.preview.summary else KEY | {"naming": "Understood"}
        return {tone: words[tone] for tone in KEY if tone in tones}

    def problems(self) -> list[Listed]:
        """Those that say the same are listed once, at the first of their places."""
        alike = grouped(self.preview.problems, lambda p: (p.place.file, p.message, p.remedy))
        found = []
        for first, *others in list(alike.values())[:MOST_PROBLEMS]:
            also = f" The same is marked in {counted(len(others), 'other place')}." * bool(others)
            found.append(Listed(*self._where(first.place), told(first, self.mappings) + also))
        return found

    def _where(self, place: Place) -> tuple[str, str]:
        if place.file not in self.files:
            return "", ""
        sheet = next((s for s in self.sheets[place.file] if s.name == place.sheet), None)
        has_several = bool(place.sheet) and len(self.sheets[place.file]) > 1
        parts = [place.file, *[f"sheet {place.sheet}"] * has_several]
        if not sheet or not place.line:
            return ", ".join(parts), ""
        at = self.marking(place.file).position(place, sheet)
        cell = "" if at[1] == WHOLE_ROW else cell_name(at)
        url = url_for(
            request.endpoint or "", name=self.upload.name, file=place.file,
            sheet=place.sheet or None, line=place.line, cell=cell or None,
        )  # fmt: skip
        return ", ".join([*parts, f"cell {cell}" if cell else f"row {place.line}"]), url

    def notes(self) -> list[Listed]:
        tables = self.preview.summary.files if self.preview.summary else ()
        return [
            Listed(self._name(t.file, t.sheet) * (len(tables) > 1), "", reworded(n, self.mappings))
            for t in tables
            for n in t.notes
        ]

    def _name(self, file: str, sheet: str) -> str:
        return f"{file}, {sheet}" if sheet and len(self.files) > 1 else sheet or file

    def counts(self) -> Schedule:
        titles = ("From", "Table", "Rows read", "To add", "To replace", "Already in the book")
        tables = self.preview.summary.files if self.preview.summary else ()
        terms, withdraws = book().terms, any(table.withdrawn for table in tables)
        rows = []
        for t in tables:
            counts = [t.rows, t.added - t.replaced, t.replaced, t.skipped]
            amounts = (Amount(Decimal(n), "rows") for n in counts + [t.withdrawn] * withdraws)
            rows.append(Row((self._name(t.file, t.sheet), title_of(t.table, terms), *amounts)))
        return Schedule("Rows", tuple(map(Column, titles + ("To withdraw",) * withdraws)), (*rows,))

    @cached_property
    def totals(self) -> list[Schedule]:
        return [*totals_of(self.preview.tables, book().terms)] if self.preview.summary else []

    @cached_property
    def corrections(self) -> list[Schedule]:
        return [*corrections_of(self.preview.tables, book().terms)]


def looked_over(upload: Upload) -> Look:
    files = [upload.file(name) for name in upload.files]
    try:
        given, unfinished = upload.to_import(), ""
    except ReconError as error:
        given, unfinished = [], str(error)
    return read_once(upload, "look", partial(_look, book(), upload, files, given, unfinished))


def _look(
    own: Book, upload: Upload, files: Sequence[NamedBytes], given: Sequence[NamedBytes],
    unfinished: str, progress: Progress | None,
) -> Look:  # fmt: skip
    try:
        if unfinished:
            raise ReconError(unfinished)
        preview = own.preview_import(given, progress=progress, **upload.options)
    except ReconError as error:
        if error.code in ("busy", "ledger_unavailable"):  # These pass, so they are not kept.
            raise
        preview = ImportPreview(problems=[Problem(Place(""), str(error), code=error.code)])
    look = Look(upload, preview)
    for file in files:
        try:
            look.sheets[file.name] = sheets_of(file)
        except ReconError:  # The preview says why.
            look.sheets[file.name] = []
        look.headers[file.name] = [*plain_headers(file, preview.mappings.get(file.name), own.terms)]
    return look
