"""The list of books, and three ways to start one: new, from a backup, or the sample."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from flask import Blueprint, abort, redirect, url_for
from werkzeug import Response

import samples
from recon.book import Book
from recon.book.configuring import APPROVAL
from recon.book.roles import ANYONE
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.ledger.location import OWN_FILE
from recon.riders.book_settings import CONFIG_NAME, config_text
from recon.riders.definition import Rider
from recon.riders.loader import BUNDLED, bundled_riders, read_rider
from recon.web import forms
from recon.web.access import ADMINISTRATORS, VISITORS, account, actor, may, needs, person_in
from recon.web.doors import door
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
@needs(VISITORS)
def front() -> Response:
    if len(names := list(shelf().open_to_me())) == 1:
        return redirect(_home(names[0]), 303)
    return redirect(url_for("queue.index" if names and account() else ".books"), 303)


@pages.get("/books/")
@needs(VISITORS)
def books() -> Response:
    folders = shelf().folders() if may(ADMINISTRATORS) else shelf().open_to_me()
    rows = tuple(_row(name, folder) for name, folder in folders.items())
    columns = tuple(map(Column, ("Company", "Rider", "Closed through", "Folder")))
    listing = Schedule("", columns, rows) if rows else None
    return page("start/books.html", listing=listing, shelf=shelf(), riders=_riders())


def _row(name: str, folder: Path) -> Row:
    if not may(ANYONE, name):
        return Row((name, Link("You have no role in it", url_for("people.index")), "", name))
    try:
        book = Book(folder, person=person_in(name))
        terms = book.closed_terms
        closed, company = book.closed_periods(), book.settings().company
    except (ReconError, OSError):
        return Row((Link(name, _home(name)), Tag("Cannot be opened", "bad"), "", name))
    through = closed[-1].label if closed else "No month yet"
    return Row((Link(company, _home(name)), terms.rider.title, through, name))


def _place_for(title: str) -> Path:
    folder = shelf().new_folder(title)
    if shared := door().department:
        shared.directory.start_book(folder.name, actor())
    return folder


def _started(note: str, url: str) -> Outcome:
    """In a department, nobody can open a book until they have a role in it."""
    if door().department:
        return Outcome(f"{note} Now give people their roles in it.", url_for("people.index"))
    return Outcome(note, url)


def _home(name: str) -> str:
    return url_for("home.index", book=name)


def _riders() -> dict[str, Rider]:
    return {name: read_rider(BUNDLED / f"{name}.toml") for name in bundled_riders()}


@pages.get("/new/<rider>")
@needs(ADMINISTRATORS)
def new(rider: str) -> Response:
    chosen = None if rider == OWN_RIDER else _riders().get(rider) or abort(404)
    return page("start/new.html", rider=chosen)


@pages.post("/new/<rider>")
@needs(ADMINISTRATORS)
def create(rider: str) -> Response:
    categories = forms.ticked("categories")
    own = forms.uploads("rider_file")[0] if rider == OWN_RIDER else None
    if not own and (rider not in _riders() or not categories):
        raise ReconError("Tick at least one category.")
    return start_book(own.name if own else rider, categories, own)


def start_book(rider: str, categories: Sequence[str], own: NamedBytes | None) -> Response:
    company, first = forms.required("company"), forms.month("first_period")
    text = config_text(company, rider, str(first), categories)
    text += "\n[controls]\napproval = true\n" * bool(forms.typed("approval") or account())
    with _new_folder(company) as folder:
        config = NamedBytes(CONFIG_NAME, text.encode())
        Book.create(folder, config, rider_file=own, user=_user(), database=OWN_FILE)
    first_page = "settings_opening.form" if forms.typed("opening") == "brought" else "home.index"
    started = _started("The book is started.", url_for(first_page, book=folder.name))
    return forms.done(started.note, started.url)


def _user() -> str | None:
    return own.name if (own := account()) else None


@pages.post("/restore")
@needs(ADMINISTRATORS)
def restore() -> Response:
    backup = forms.uploads("backup")[0]
    folder = _place_for(f"restored {Path(backup.name).stem}")
    outcome = _started(f"The book is restored from {backup.name}.", _home(folder.name))

    def work(_: Progress) -> Outcome:
        with forms.about("backup"):
            Book.restore(backup, folder, database=OWN_FILE)
        return outcome

    return start_job("Restoring a backup", work)


@pages.post("/sample")
@needs(ADMINISTRATORS)
def sample() -> Response:
    folder = _place_for("sample")
    note = "This is the sample. Everything in it is made up, the rates included."
    outcome, needs_two = _started(note, _home(folder.name)), bool(account())

    def work(progress: Progress) -> Outcome:
        # Under a hidden name until it is whole, so that a half-made one is never listed.
        hidden = folder.with_name(f".{folder.name}")
        shutil.rmtree(hidden, ignore_errors=True)
        source = samples.folder("mv")
        made = Book.create(hidden, source / CONFIG_NAME, user="sample preparer", database=OWN_FILE)
        made.import_files(sorted(source.glob("*.csv")))
        reviewer = Book(hidden, user="sample reviewer", database=OWN_FILE)
        reviewer.close(SAMPLE_CLOSED_THROUGH, progress=progress)
        if needs_two:
            reviewer.change_settings({APPROVAL: True})
        hidden.rename(folder)
        return outcome

    return start_job("Making the sample", work)


@contextmanager
def _new_folder(title: str) -> Iterator[Path]:
    folder = _place_for(title)
    folder.mkdir()
    try:
        yield folder
    except (ReconError, OSError):
        shutil.rmtree(folder, ignore_errors=True)
        raise
