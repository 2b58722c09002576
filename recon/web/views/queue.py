"""All that waits for this person, in every book in which they have a role."""

from flask import Blueprint, url_for
from werkzeug import Response

from recon.core.errors import ReconError
from recon.web.access import VISITORS, needs
from recon.web.pages import page
from recon.web.shelf import book, shelf, turned_to
from recon.web.steps import Step
from recon.web.views.home import waiting_for_me

pages = Blueprint("queue", __name__)


@pages.get("/waiting")
@needs(VISITORS)
def index() -> Response:
    books = [(url_for("home.index", book=name), *_in_book(name)) for name in shelf().open_to_me()]
    return page("people/queue.html", books=books)


def _in_book(name: str) -> tuple[str, list[Step]]:
    """A book that will not open must not hide the others."""
    with turned_to(name):
        try:
            terms = book().terms
            return f"{terms.company}, {terms.rider.title}", waiting_for_me()
        except ReconError:
            text = "What waits in it is not known."
            return name, [Step("This book cannot be read", text, "See why", url_for("home.index"))]
