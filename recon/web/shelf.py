"""The books that are served, and the one that a request is about."""

import os
import re
import threading
import unicodedata
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from flask import Blueprint, abort, current_app, g, request

from recon.book import Book
from recon.book.roles import ANYONE
from recon.core.errors import LedgerError, ReconError
from recon.riders.book_settings import CONFIG_NAME
from recon.system import clock
from recon.web.access import may, person_in, roles_in
from recon.web.memory import Recent

Value = TypeVar("Value")
MOST_REMEMBERED = 256


class Shelf:
    """A request names a book. Only a name that is found here becomes a path."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.spellings = [
            f"{place}{os.sep}" for place in (self.root, self.root.parent) if place.name
        ]
        """How a path within it starts, and how its own does."""
        self.turns = Recent[threading.Lock](MOST_REMEMBERED)
        self.results = Recent[Any](MOST_REMEMBERED)
        self.under_way: dict[Hashable, Future[Any]] = {}

    @property
    def is_one_book(self) -> bool:
        return (self.root / CONFIG_NAME).is_file()

    def folders(self) -> dict[str, Path]:
        if self.is_one_book:
            return {self.root.name or "book": self.root}
        found = sorted(path.parent for path in self.root.glob(f"*/{CONFIG_NAME}"))
        return {path.name: path for path in found if not path.name.startswith(".")}

    def open_to_me(self) -> dict[str, Path]:
        return {name: folder for name, folder in self.folders().items() if may(ANYONE, name)}

    def new_folder(self, title: str) -> Path:
        if self.is_one_book:
            raise ReconError(
                "This folder is one book. For another, serve the folder that holds it."
            )
        plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
        # The ending keeps it from being a name that Windows reserves, such as "con".
        stem = "-".join([*re.findall("[a-z0-9]+", plain[:40]), "book"])
        paths = (self.root / (f"{stem}-{n}" if n > 1 else stem) for n in count(1))
        return next(path for path in paths if not path.exists())


def shelf() -> Shelf:
    found: Shelf = current_app.extensions["shelf"]
    return found


def area(name: str, prefix: str) -> Blueprint:
    """Pages about one book. `url_for` fills in the book, and `book()` opens it."""
    pages = Blueprint(name, __name__, url_prefix=f"/books/<book>{prefix}")

    @pages.url_value_preprocessor
    def take_book(_: str | None, values: dict[str, Any] | None) -> None:
        g.book_name = (values or {}).pop("book")

    @pages.url_defaults
    def give_book(_: str, values: dict[str, Any]) -> None:
        values.setdefault("book", g.get("book_name"))

    return pages


def book() -> Book:
    """Opened for each request, since other programs change it too."""
    if "book" not in g:
        g.book = Book(
            shelf().folders().get(g.book_name) or abort(404), person=person_in(g.book_name)
        )
    found: Book = g.book
    return found


@contextmanager
def turned_to(name: str) -> Iterator[None]:
    """For a page about several books. Within, the request is about this one."""
    before = dict(vars(g))
    g.book_name = name
    try:
        yield
    finally:
        vars(g).clear()
        vars(g).update(before)


def head() -> str:
    """Of the ledger, as this request first found it."""
    if "head" not in g:
        g.head = book().head()
    return str(g.head)


def _state(key: Hashable) -> Hashable:
    files = sorted(book().folder.glob("*.toml"))
    settings = tuple((path.name, path.read_bytes()) for path in files)
    return g.book_name, roles_in(g.book_name), head(), hash(settings), clock.today(), key


def remembered(key: Hashable, work_out: Callable[[], Value]) -> Value:
    """Worked out once for each state of the book: its ledger, its settings and the day.

    People share a result only if they have the same roles.
    """
    if (found := shelf().results.get(state := _state(key))) is None:
        found = _together(state, work_out)
    value: Value = found[0]
    return value


def _together(state: Hashable, work_out: Callable[[], Value]) -> tuple[Value]:
    """After a change everyone asks at once. The first works it out, and the others wait."""
    own, mine = shelf(), Future[tuple[Value] | None]()
    first: Future[tuple[Value] | None] = own.under_way.setdefault(state, mine)
    if first is not mine:
        return first.result() or (work_out(),)
    found = None
    try:
        found = (work_out(),)
        if book().head() == head():  # Or the result may be of the later state.
            own.results.keep(state, found)
        return found
    finally:
        del own.under_way[state]
        mine.set_result(found)


class StillWorkingError(Exception):
    """The page is not ready. Its argument says what is being done."""


def awaited(key: Hashable, doing: str, work_out: Callable[[Book], Value]) -> Value:
    """As `remembered`, for what may take long. Meanwhile the page says what it is `doing`."""
    own, fresh, asked_at = book(), Future[Value](), head()
    future: Future[Value] = shelf().results.keep(state := _state(key), fresh)
    turn = shelf().turns.keep((g.book_name, key), threading.Lock())

    def run() -> None:
        try:
            # Changes can come faster than this is done. Work for a state that has gone is dropped.
            with turn:
                if own.head() != asked_at:
                    raise StillWorkingError(doing)
                fresh.set_result(work_out(own))
        except Exception as error:
            fresh.set_exception(error)

    if future is fresh:
        threading.Thread(target=run, daemon=True).start()
    patience = None if request.method == "POST" else current_app.config["JOB_WAIT_SECONDS"]
    if not wait([future], patience).done:
        raise StillWorkingError(doing)
    if patience is None and isinstance(future.exception(), StillWorkingError):
        return work_out(own)
    if isinstance(future.exception(), LedgerError | OSError):  # It may pass, so try again.
        shelf().results.forget(state)
    return future.result()
