"""The list of books, and three ways to start one: new, from a backup, or the sample."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Blueprint, abort, redirect, url_for
from werkzeug import Response

import samples
from recon.book import Book
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.ledger.location import OWN_FILE
from recon.riders.book_settings import CONFIG_NAME, config_text
from recon.riders.definition import Rider
from recon.riders.loader import BUNDLED, bundled_riders, read_rider
from recon.web import forms
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import shelf
from recon.web.tables import Link, Tag
from reports.render.document import Column, Row, Schedule

pages = Blueprint("start", __name__)
OWN_RIDER = "own"
SAMPLE_CLOSED_THROUGH = "2008-11"
"""Its last month is left for the visitor to close."""


@pages.get("/")
def front() -> Response:
    names = list(shelf().folders())
    return redirect(_home(names[0]) if len(names) == 1 else url_for(".books"), 303)


@pages.get("/books/")
def books() -> Response:
    rows = tuple(_row(name, folder) for name, folder in shelf().folders().items())
    columns = tuple(map(Column, ("Company", "Rider", "Closed through", "Folder")))
    listing = Schedule("", columns, rows) if rows else None
    return page("start/books.html", listing=listing, shelf=shelf(), riders=_riders())


def _row(name: str, folder: Path) -> Row:
    try:
        book = Book(folder)
        terms = book.closed_terms
        closed, company = book.closed_periods(), book.settings().company
    except (ReconError, OSError):
        return Row((Link(name, _home(name)), Tag("Cannot be opened", "bad"), "", name))
    through = closed[-1].label if closed else "No month yet"
    return Row((Link(company, _home(name)), terms.rider.title, through, name))


def _home(name: str) -> str:
    return url_for("home.index", book=name)


def _riders() -> dict[str, Rider]:
    return {name: read_rider(BUNDLED / f"{name}.toml") for name in bundled_riders()}


@pages.get("/new/<rider>")
def new(rider: str) -> Response:
    chosen = None if rider == OWN_RIDER else _riders().get(rider) or abort(404)
    return page("start/new.html", rider=chosen)


@pages.post("/new/<rider>")
def create(rider: str) -> Response:
    company, categories = forms.required("company"), forms.ticked("categories")
    first = forms.month("first_period")
    own = forms.uploads("rider_file")[0] if rider == OWN_RIDER else None
    if not own and (rider not in _riders() or not categories):
        raise ReconError("Tick at least one category.")
    text = config_text(company, own.name if own else rider, str(first), categories)
    text += "\n[controls]\napproval = true\n" * bool(forms.typed("approval"))
    with _new_folder(company) as folder:
        config = NamedBytes(CONFIG_NAME, text.encode())
        Book.create(folder, config, rider_file=own, database=OWN_FILE)
    if forms.typed("opening") == "brought":
        return forms.done(
            "The book is started.", url_for("settings_opening.form", book=folder.name)
        )
    return forms.done("The book is started.", _home(folder.name))


@pages.post("/restore")
def restore() -> Response:
    backup = forms.uploads("backup")[0]
    folder = shelf().new_folder(f"restored {Path(backup.name).stem}")
    home = _home(folder.name)

    def work(_: Progress) -> Outcome:
        with forms.about("backup"):
            Book.restore(backup, folder, database=OWN_FILE)
        return Outcome(f"The book is restored from {backup.name}.", home)

    return start_job("Restoring a backup", work)


@pages.post("/sample")
def sample() -> Response:
    folder = shelf().new_folder("sample")
    home = _home(folder.name)

    def work(progress: Progress) -> Outcome:
        # Under a hidden name until it is whole, so that a half-made one is never listed.
        hidden = folder.with_name(f".{folder.name}")
        shutil.rmtree(hidden, ignore_errors=True)
        source = samples.folder("mv")
        made = Book.create(hidden, source / CONFIG_NAME, user="sample preparer", database=OWN_FILE)
        made.import_files(sorted(source.glob("*.csv")))
        reviewer = Book(hidden, user="sample reviewer", database=OWN_FILE)
        reviewer.close(SAMPLE_CLOSED_THROUGH, progress=progress)
        hidden.rename(folder)
        return Outcome("This is the sample. Everything in it is made up, the rates included.", home)

    return start_job("Making the sample", work)


@contextmanager
def _new_folder(title: str) -> Iterator[Path]:
    folder = shelf().new_folder(title)
    folder.mkdir()
    try:
        yield folder
    except (ReconError, OSError):
        shutil.rmtree(folder, ignore_errors=True)
        raise
