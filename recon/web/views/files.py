"""The Files area."""

from flask import abort
from werkzeug import Response

from recon.web.shelf import area

pages = area("files", "/files")


@pages.get("/")
def index() -> Response:
    abort(404)
