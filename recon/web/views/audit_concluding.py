"""The end of an audit: follow-up, conclusions, review and the report."""

from functools import partial

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import AUDITORS, CLEARED
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.monthly.approval.trail import is_same_person
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    audit_of,
    audit_page,
    recording,
    seen,
)
from recon.web.jobs import Outcome, start_job
from recon.web.shelf import area, awaited, book
from recon.web.years import year_of
from reports.render.document import Heading

pages = area("audit_concluding", "/audit/<int:year>")


@pages.get("/follow-up")
@needs(CLEARED)
def follow_up(year: int) -> Response:
    return audit_page("follow_up", year, audit=audit_of(year))


@pages.post("/follow-up")
@needs(AUDITORS)
def record_follow_up(year: int) -> Response:
    action, status, note = map(forms.typed, ("action", "status", "note"))
    paper = book().follow_up(year, action, status, note=note, seen=seen())
    return forms.done(f"{paper.key} is recorded as {paper.status}.")


@pages.get("/conclusions")
@needs(CLEARED)
def conclusions(year: int) -> Response:
    return audit_page("conclusions", year, audit=audit_of(year))


@pages.post("/conclusions")
@needs(AUDITORS)
def conclude(year: int) -> Response:
    """Only what the person changed is recorded, so the rest cannot undo a colleague's words."""
    given = {key: forms.typed(key) for key in forms.ticked("_subject")}
    changed = {key: text for key, text in given.items() if text != forms.typed(f"_was-{key}")}
    book().record_conclusions(year, changed, seen=seen())
    return forms.done("The conclusions are recorded." if changed else "Nothing was changed.")


@pages.get("/report")
@needs(CLEARED)
def report(year: int) -> Response:
    return audit_page("report", year, audit=audit_of(year))


@pages.get("/report/preview")
@needs(CLEARED)
def preview(year: int) -> Response:
    from reports.packages.previewing import audit_preview

    audit, user = audit_of(year), book().user
    document = awaited(
        ("audit report", year), "Laying out the report", partial(audit_preview, year=year)
    )
    return audit_page(
        "preview", year, audit=audit, document=document,
        sections=[b.text for b in document.blocks if isinstance(b, Heading) and b.level == 1],
        is_author=any(is_same_person(user, author) for author in audit.papers.authors),
    )  # fmt: skip


@pages.post("/review")
@needs(AUDITORS)
def review(year: int) -> Response:
    act = partial(book().review_audit, year, comment=forms.typed("comment"), seen=seen())
    return recording(act, "Your review is recorded.", url_for(".report", year=year))


@pages.post("/report")
@needs(CLEARED)
def make_report(year: int) -> Response:
    own, name = book(), f"audit-{year_of(year).number}"
    history, whole = bool(forms.typed("whole_history")), bool(forms.typed("whole_files"))

    def work(progress: Progress) -> Outcome:
        from reports.packages.manifest import SUFFIX, read_manifest
        from reports.packages.zipped import downloads_of

        written: dict[str, bytes] = {}
        reports.audit(
            own, year, written, whole_history=history, whole_files=whole, progress=progress
        )
        files = downloads_of(written, name)
        manifest, audit = (
            read_manifest(NamedBytes(name + SUFFIX, written[name + SUFFIX])),
            own.engagement(year),
        )
        if manifest.draft:
            note = "This is a DRAFT, not for filing. Its first page says why."
            return Outcome(note, files=files, tone="warn")
        if not (
            audit.stage == "reviewed"
            and audit.review
            and audit.review.record <= manifest.ledger_record
        ):
            note = "The audit is not both concluded and reviewed, and the report says so."
            return Outcome(note, files=files, tone="warn")
        note = "The reviewed report is ready to sign. It is restricted, as is its package."
        return Outcome(note, files=files)

    return start_job(f"Audit report, {year}", work)
