"""Preparing, approving and rejecting. A subject is a month, or a year for its annual report."""

from typing import Any

from flask import abort
from werkzeug import Response

from recon.book.roles import ANYONE, APPROVERS, PREPARERS
from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.monthly.approval.standing import Standing
from recon.monthly.approval.trail import is_same_person, subject_of
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import download
from recon.web.shelf import area, book, remembered

pages = area("months_approval", "/approval/<subject>")


def in_words(subject: str) -> str:
    what = subject_of(subject)
    return what.label if isinstance(what, Month) else f"The annual report for {what}"


@pages.app_template_global()
def standing_of(subject: Any) -> Standing | None:
    """None in a book that does not use approval."""
    own, name = book(), str(subject)
    return remembered(
        ("standing", name), lambda: own.approvals(name)[0] if own.needs_approval else None
    )


@pages.app_template_global()
def may_decide(standing: Standing) -> bool:
    """Only chooses what to offer. `Book` refuses whoever may not."""
    return book().may(APPROVERS) and not any(
        is_same_person(name, book().user) for name in standing.barred
    )


@pages.post("/prepare")
@needs(PREPARERS)
def prepare(subject: str) -> Response:
    own, what, expect = book(), in_words(subject), forms.expected()
    comment, files = forms.typed("comment"), forms.uploads("files", needed=False)

    def work(_: Progress) -> Outcome:
        made = own.prepare(subject, comment=comment, attach=files, expect=expect)
        if made.blocked:
            errors = (error.message for error in made.findings.errors[:5])
            raise ReconError("\n".join([f"{what} was not prepared.", *errors]))
        return Outcome(f"{what} is prepared. Someone else can now approve or reject it.")

    return start_job(f"Preparing {subject}", work)


@pages.post("/approve")
@needs(APPROVERS)
def approve(subject: str) -> Response:
    own, what, shown = book(), in_words(subject), forms.whole_number("preparation")
    comment, files = forms.typed("comment"), forms.uploads("files", needed=False)

    def work(_: Progress) -> Outcome:
        own.approve(subject, comment=comment, attach=files, preparation=shown)
        return Outcome(f"{what} is approved{'' if subject.isdigit() else ' and closed'}.")

    return start_job(f"Approving {subject}", work)


@pages.post("/reject")
@needs(APPROVERS)
def reject(subject: str) -> Response:
    reason, files = forms.required("reason"), forms.uploads("files", needed=False)
    shown = forms.whole_number("preparation")
    book().reject(subject, reason=reason, attach=files, preparation=shown)
    return forms.done("It is sent back, with your reason.")


@pages.get("/files/<int:record>")
@needs(ANYONE)
def attachment(subject: str, record: int) -> Response:
    steps = book().approvals(subject)[0].steps
    found = [each for step in steps for each in step.attached if each.record == record]
    file = book().attachment(found[0] if found else abort(404))
    return download(file.name, file.content)
