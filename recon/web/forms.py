"""Forms: reading them, doing each only once, and sending a refusal back with what was typed."""

import csv
import hashlib
import io
import secrets
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from flask import Flask, current_app, g, redirect, request, url_for
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes, file_of
from recon.core.periods import Month
from recon.intake.dates import parse_month
from recon.tables.columns import CellError
from recon.web.access import owner
from recon.web.memory import Recent

REFUSAL = "refusal"
"""The part of an address that names one."""
SECRET_FIELDS = ("_token", "password", "new_password", "password_again")


class FieldError(ReconError):
    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.field = name


@dataclass(frozen=True)
class Sent:
    """A form as it was sent."""

    form: str
    back: str
    values: MultiDict[str, str]


@dataclass(frozen=True)
class Refusal:
    sent: Sent
    error: ReconError

    def is_about(self, name: str, label: str) -> bool:
        """An error names its field, or starts with the field's «Label»."""
        if named := getattr(self.error, "field", ""):
            return bool(named == name)
        return str(self.error).startswith(f"«{label}»")


@dataclass
class _Once:
    lock: threading.Lock = field(default_factory=threading.Lock)
    led_to: str = ""


def install(app: Flask) -> None:
    app.extensions |= {"refusals": Recent[Refusal](200), "once": Recent[_Once](2000)}
    app.before_request(_wait_for_twin)
    app.after_request(_note_outcome)
    app.teardown_request(_let_twin_on)


def typed(name: str) -> str:
    """A field of the form, or of the address. Blank if it is not there."""
    return _given().get(name, "").replace("\r\n", "\n").strip()


def ticked(name: str) -> list[str]:
    return [value for value in _given().getlist(name) if value]


def required(name: str) -> str:
    if not (text := typed(name)):
        raise FieldError(name, "Fill this in.")
    return text


def whole_number(name: str, default: int | None = None) -> int:
    text = typed(name).replace(",", "")
    if not text and default is not None:
        return default
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise FieldError(name, "Give a whole number, such as 12.")
    return int(text)


def month(name: str) -> Month:
    """Written in any way that a file may have it, such as January 2007."""
    try:
        return parse_month(text := required(name))
    except CellError:
        raise FieldError(name, f'"{text}" is not a month. Write it like January 2007.') from None


def uploads(name: str, needed: bool = True) -> list[NamedBytes]:
    files = []
    for part in (part for part in request.files.getlist(name) if part.filename):
        part.stream.seek(0)
        content = part.stream.read()
        files.append(NamedBytes(file_of(NamedBytes(part.filename or "", content)).name, content))
    if needed and not files:
        raise FieldError(name, "Choose a file.")
    return files


def upload(name: str) -> NamedBytes | None:
    return next(iter(uploads(name, needed=False)), None)


def as_csv(name: str, rows: Iterable[Sequence[str]]) -> NamedBytes:
    """What was typed, as a file that is read and recorded like any other."""
    csv.writer(text := io.StringIO()).writerows(rows)
    return NamedBytes(name, text.getvalue().encode("utf-8-sig"))


def expected() -> str:
    """The head that the page was made from. With `expect=`, only what was seen is acted on."""
    return typed("_head") or "none"


@contextmanager
def about(name: str) -> Iterator[None]:
    """An error raised within stands beside this field."""
    try:
        yield
    except ReconError as error:
        vars(error).setdefault("field", name)
        raise


@contextmanager
def attempt(form: str) -> Iterator[None]:
    """For a form that only asks, by GET: an error within is shown on it, and the page goes on."""
    try:
        yield
    except ReconError as error:
        g.refusal = Refusal(Sent(form, "", MultiDict(request.args)), error)


def done(note: str, url: str = "") -> Response:
    """Say what was done, on the page at `url` or on the one that the form was on."""
    g.visit.notes += [note] * bool(note)
    return redirect(url or sent().back, 303)


def own_address(given: str) -> str:
    """It, if it is on this server. Otherwise the first page."""
    is_own = given[:1] == "/" and given[1:2] not in ("/", "\\")
    return given if is_own and given.isascii() and given.isprintable() else url_for("start.front")


def sent() -> Sent:
    pairs = request.form.items(multi=True)
    values = MultiDict([(k, v) for k, v in pairs if k not in SECRET_FIELDS])
    return Sent(typed("_form"), own_address(typed("_back")), values)


def refused(refusal: Refusal) -> Response:
    current_app.extensions["refusals"].keep((owner(), name := secrets.token_urlsafe(9)), refusal)
    g.was_refused, back = True, urlsplit(refusal.sent.back)
    query = urlencode([*parse_qsl(back.query), (REFUSAL, name)])
    return redirect(f"{back.path}?{query}", 303)


def refusal_shown() -> Refusal | None:
    """The one that this page is to show."""
    name = owner(), request.args.get(REFUSAL)
    stored: Refusal | None = current_app.extensions["refusals"].get(name)
    return g.get("refusal") or stored


def _given() -> MultiDict[str, str]:
    return request.form if request.method == "POST" else request.args


def _wait_for_twin() -> Response | None:
    """The second click of two waits for the first, and goes where that went."""
    if request.method != "POST" or "visit" not in g or not typed("_once"):
        return None
    digest = hashlib.sha256(repr([request.path, *request.form.items(multi=True)]).encode())
    for _, part in request.files.items(multi=True):
        digest.update(repr(part.filename).encode())
        while piece := part.stream.read(2**20):
            digest.update(piece)
    once = current_app.extensions["once"].keep(digest.digest(), _Once())
    once.lock.acquire()
    g.once = once
    return redirect(once.led_to, 303) if once.led_to else None


def _note_outcome(response: Response) -> Response:
    if "once" in g and response.status_code == 303 and "was_refused" not in g:
        g.once.led_to = response.location
    return response


def _let_twin_on(_: Any) -> None:
    if once := g.pop("once", None):
        once.lock.release()
