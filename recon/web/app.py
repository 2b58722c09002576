"""Putting the application together."""

from contextlib import suppress
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from pkgutil import iter_modules

from flask import Flask, abort, g, request
from flask.typing import ResponseReturnValue
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from recon.book.roles import NotAllowedError
from recon.core.errors import LedgerError
from recon.ledger.stores import waiting_at_most
from recon.web import addresses, forms, pages, troubles, views
from recon.web.access import STRANGERS, log, needs
from recon.web.doors import Door, door
from recon.web.guarding import guard, is_from_own_page
from recon.web.jobs import Jobs
from recon.web.shelf import Shelf, StillWorkingError

SHARED = {"blocks.css": "text/css", "derivation.js": "text/javascript"}
"""What the application has in common with the review page."""


class Application(Flask):
    def dispatch_request(self) -> ResponseReturnValue:
        with waiting_at_most(self.config["LEDGER_WAIT_SECONDS"]):
            return super().dispatch_request()


def create_app(folder: Path, own: Door) -> Flask:
    app = Application("recon.web")
    app.config |= {"JOB_WAIT_SECONDS": 1.5, "LEDGER_WAIT_SECONDS": 10}
    app.extensions |= {"shelf": Shelf(folder), "jobs": Jobs(folder.resolve())}
    pages.install(app)
    guard(app, own)
    forms.install(app)
    for module in iter_modules(views.__path__):
        app.register_blueprint(import_module(f"{views.__name__}.{module.name}").pages)
    app.add_url_rule("/shared/<name>", "shared", _shared)
    app.register_error_handler(StillWorkingError, _not_ready)
    app.register_error_handler(Exception, _trouble)
    return app


@needs(STRANGERS)
def _shared(name: str) -> Response:
    kind = SHARED.get(name) or abort(404)
    return Response(files("reports.render.html").joinpath(name).read_bytes(), mimetype=kind)


def _not_ready(doing: StillWorkingError) -> Response:
    return pages.page("not_ready.html", 202, doing=str(doing))


def _trouble(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status = error.code or 400
        is_wrong_key = status == 401 and "key" in request.args and request.path == "/enter"
        # A stranger's other refusals are not logged, or one could fill the disk.
        if is_wrong_key or ("visit" in g and (status in (403, 429) or "is_refused" in g)):
            _log_refusal(f"status {status}")
        if status == 401 and door().department:
            return _sign_in()
        title, text = troubles.words_for(status, is_shared=bool(door().department))
        return pages.page("trouble.html", status, title=title, text=text, error=None)
    known = troubles.as_recon_error(error)
    if isinstance(known, troubles.OwnFaultError):
        return pages.page("trouble.html", 500, title="Something went wrong", text="", error=known)
    if isinstance(known, NotAllowedError):
        _log_refusal(str(known))
    if request.method == "POST" and "visit" in g and not isinstance(known, NotAllowedError):
        return forms.refused(forms.Refusal(forms.sent(), known))
    g.is_busy = known.code == "busy"  # The frame must not wait for it again.
    status, title = troubles.BY_CODE.get(known.code, troubles.OTHERWISE)
    return pages.page("trouble.html", status, title=title, text="", error=known)


def _log_refusal(why: str) -> None:
    with suppress(LedgerError):
        log(f"Was refused {request.method} {request.path}: {why}")


def _sign_in() -> Response:
    """In place of the page that was asked for, to which it then leads."""
    unsent, onward = None, addresses.changed()
    if request.method == "POST":
        onward = ""
        with suppress(HTTPException):  # It may be too large to read.
            if is_from_own_page() and "_form" in request.form:
                unsent, onward = forms.sent(), forms.sent().back
    if request.endpoint == "entry.enter":
        onward = ""
    return pages.page("entry/sign_in.html", 401, next=onward, unsent=unsent)
