"""Putting the application together."""

from importlib import import_module
from importlib.resources import files
from pathlib import Path
from pkgutil import iter_modules

from flask import Flask, abort, g, request
from flask.typing import ResponseReturnValue
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from recon.ledger.stores import waiting_at_most
from recon.web import forms, pages, troubles, views
from recon.web.doors import Door, guard
from recon.web.jobs import Jobs
from recon.web.shelf import Shelf, StillWorkingError

SHARED = {"blocks.css": "text/css", "derivation.js": "text/javascript"}
"""What the application has in common with the review page."""


class Application(Flask):
    def dispatch_request(self) -> ResponseReturnValue:
        with waiting_at_most(self.config["LEDGER_WAIT_SECONDS"]):
            return super().dispatch_request()


def create_app(folder: Path, door: Door) -> Flask:
    app = Application("recon.web")
    app.config |= {"JOB_WAIT_SECONDS": 1.5, "LEDGER_WAIT_SECONDS": 10}
    app.extensions |= {"shelf": Shelf(folder), "jobs": Jobs(folder.resolve())}
    pages.install(app)
    guard(app, door)
    forms.install(app)
    for module in iter_modules(views.__path__):
        app.register_blueprint(import_module(f"{views.__name__}.{module.name}").pages)
    app.add_url_rule("/shared/<name>", "shared", _shared)
    app.register_error_handler(StillWorkingError, _not_ready)
    app.register_error_handler(Exception, _trouble)
    return app


def _shared(name: str) -> Response:
    kind = SHARED.get(name) or abort(404)
    return Response(files("reports.render.html").joinpath(name).read_bytes(), mimetype=kind)


def _not_ready(doing: StillWorkingError) -> Response:
    return pages.page("not_ready.html", 202, doing=str(doing))


def _trouble(error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status = error.code or 400
        title, text = troubles.BY_STATUS.get(status, troubles.UNREADABLE)
        return pages.page("trouble.html", status, title=title, text=text, error=None)
    known = troubles.as_recon_error(error)
    if isinstance(known, troubles.OwnFaultError):
        return pages.page("trouble.html", 500, title="Something went wrong", text="", error=known)
    if request.method == "POST":
        return forms.refused(forms.Refusal(forms.sent(), known))
    g.is_busy = known.code == "busy"  # The frame must not wait for it again.
    status, title = troubles.BY_CODE.get(known.code, troubles.OTHERWISE)
    return pages.page("trouble.html", status, title=title, text="", error=known)
