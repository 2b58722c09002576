"""Whether a second person approves, and which words public versions print."""

from werkzeug import Response

from recon.book.configuring import APPROVAL
from recon.book.roles import ANYONE, MANAGEMENT, RESPONDERS
from recon.web import forms
from recon.web.access import needs
from recon.web.pages import page, when
from recon.web.settings_fields import version
from recon.web.shelf import area, book
from reports.render.document import Column, Row, Schedule

pages = area("settings_controls", "/settings")


@pages.get("/approval")
@needs(ANYONE)
def approval() -> Response:
    seen = book().settings_version()
    return page(
        "settings/approval.html",
        is_on=book().needs_approval,
        version=seen,
        is_signed_in=bool(book().person),
    )


@pages.post("/approval")
@needs(MANAGEMENT)
def turn_approval() -> Response:
    is_on = forms.typed("approval") == "on"
    reason = "" if is_on else forms.required("reason")
    book().change_settings({APPROVAL: is_on}, reason=reason, version=version())
    off = "Approval is off. The audit will report this, with your reason."
    return forms.done("Approval is on." if is_on else off)


@pages.get("/public")
@needs(ANYONE)
def words() -> Response:
    rows = tuple(
        Row((each.word, each.ruling.capitalize(), each.reason, each.done_by, when(each.done_at)))
        for each in book().rulings()
    )
    columns = tuple(map(Column, ("Words", "In public versions", "Reason", "By", "When")))
    return page("settings/words.html", listing=Schedule("", columns, rows) if rows else None)


@pages.post("/public")
@needs(RESPONDERS)
def rule() -> Response:
    given = [line for line in forms.required("words").split("\n") if line.strip()]
    if forms.typed("ruling") == "allow":
        book().allow(given, reason=forms.required("reason"))
        return forms.done("Public versions may now print that.")
    with forms.about("words"):
        book().redact(given, reason=forms.typed("reason"))
    return forms.done("Public versions now print [confidential] in its place.")
