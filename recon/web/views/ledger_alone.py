"""Verifying a package with no book, as someone who was sent one does."""

from flask import Blueprint
from werkzeug import Response

from recon.web.access import VISITORS, needs
from recon.web.pages import page
from recon.web.views.ledger_packages import start_verifying

pages = Blueprint("ledger_alone", __name__, url_prefix="/verify")


@pages.get("")
@needs(VISITORS)
def package() -> Response:
    return page("ledger/package.html")


@pages.post("")
@needs(VISITORS)
def verify_package() -> Response:
    return start_verifying(None)
