"""The Home area."""

from flask import abort
from werkzeug import Response

from recon.web.shelf import area

pages = area("home", "")


@pages.get("/")
def index() -> Response:
    abort(404)
