"""Management's page: the findings that were sent to it, and its responses."""

from werkzeug import Response

from recon.book.roles import MANAGEMENT
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import seen
from recon.web.pages import page
from recon.web.shelf import area, book, remembered

pages = area("audit_responses", "/audit/responses")


@pages.get("")
@needs(MANAGEMENT)
def index() -> Response:
    sent = remembered("sent findings", book().sent_findings)
    return page("audit/responses.html", sent=sorted(sent, key=lambda each: each.is_answered))


@pages.post("/<int:year>/<key>")
@needs(MANAGEMENT)
def respond(year: int, key: str) -> Response:
    response, owner, due = map(forms.typed, ("response", "owner", "due"))
    book().respond_to_finding(year, key, response, owner=owner, due=due, seen=seen())
    return forms.done("The response is recorded.")


@pages.post("/<int:year>/<key>/withdraw")
@needs(MANAGEMENT)
def withdraw(year: int, key: str) -> Response:
    book().withdraw_response(year, key, seen=seen())
    return forms.done("The response is withdrawn.")
