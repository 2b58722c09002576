"""The Settings area."""

from flask import abort
from werkzeug import Response

from recon.web.shelf import area

pages = area("settings", "/settings")


@pages.get("/")
def index() -> Response:
    abort(404)
