"""The Months area."""

from flask import abort
from werkzeug import Response

from recon.web.shelf import area

pages = area("months", "/months")


@pages.get("/")
def index() -> Response:
    abort(404)


@pages.get("/<period>/")
def month(period: str) -> Response:
    abort(404)
