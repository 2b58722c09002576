"""Where a year's audit stands, its next step, its scope, and its worksheet."""

from collections.abc import Iterator
from functools import partial

from flask import redirect, url_for
from werkzeug import Response

import reports
from recon.audit.engagement import Engagement
from recon.book.roles import ANYONE, AUDITORS, CLEARED, MANAGEMENT
from recon.core.progress import Progress
from recon.core.wording import counted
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
from recon.web.pages import page
from recon.web.shelf import area, book, remembered
from recon.web.steps import Step
from recon.web.years import year_of
from reports.schedules.audit_summary import results_tally

pages = area("audit", "/audit")


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    if book().may(CLEARED):
        own = year_of()
        is_too_soon = own.first_open and own.number - 1 in own.others
        return redirect(url_for(".overview", year=own.number - bool(is_too_soon)), 303)
    if book().may(MANAGEMENT):
        return redirect(url_for("audit_responses.index"), 303)
    return page("audit/restricted.html")


@pages.get("/<int:year>/")
@needs(CLEARED)
def overview(year: int) -> Response:
    if not year_of(year).closed:
        return audit_page("frame", year)
    audit = audit_of(year)
    stages = list(_stages(audit))
    step = next((step for _, _, step in stages if step), None)
    return audit_page(
        "overview", year, audit=audit, step=step, stages=stages, tally=results_tally(audit)
    )


def _stages(audit: Engagement) -> Iterator[tuple[str, str, Step | None]]:
    """In the order of the work: each one's name, its page, and what is left of it."""

    def stage(name: str, endpoint: str, button: str, left: str) -> tuple[str, str, Step | None]:
        url = url_for(endpoint, year=audit.year)
        return name, url, Step(name, left, button, url) if left else None

    def some(count: int, noun: str, state: str) -> str:
        return f"{counted(count, noun)} {state}." if count else ""

    items, papers = audit.items, audit.papers
    undone = sum(bool(p.to_supply) or p.result == "not_performed" for p in audit.procedures)
    loose = sum(
        bool(i.outcome == "confirmed" and i.disposition and not i.disposition.finding)
        for i in items
    )
    unanswered = [f for f in audit.findings if not audit.response_to(f.key)]
    unsent = sum(not papers.sending_of(finding) for finding in unanswered)
    unconcluded = sum(not audit.conclusion_on(key) for key, _ in audit.determinations)
    yield stage(
        "Scope",
        ".scope",
        "Record the scope",
        "Say what the audit covers, and its materiality." * (not audit.scope),
    )
    yield stage(
        "Procedures", "audit_procedures.to_supply", "See what to supply",
        some(undone, "procedure", "not performed in full"),
    )  # fmt: skip
    yield stage(
        "Exceptions", "audit_exceptions.index", "Go to the exceptions",
        some(sum(not i.disposition for i in items), "exception", "without a disposition"),
    )  # fmt: skip
    yield stage(
        "Findings", "audit_findings.index", "Go to the findings",
        some(loose, "confirmed exception", "in no finding"),
    )  # fmt: skip
    waiting = some(len(unanswered), "finding", "with management, awaiting its response")
    yield stage(
        "Management's responses", "audit_findings.index", "Go to the findings",
        some(unsent, "finding", "to send to management") or waiting,
    )  # fmt: skip
    if audit.actions:
        yield stage(
            "Follow-up", "audit_concluding.follow_up", "Follow them up",
            some(sum(not a.follow_up for a in audit.actions), "earlier action", "to follow up"),
        )  # fmt: skip
    yield stage(
        "Conclusions", "audit_concluding.conclusions", "Give the conclusions",
        some(unconcluded, "determination", "without a conclusion"),
    )  # fmt: skip
    unreviewed = audit.review_lapsed or "A second auditor, who did none of the work, reviews it."
    yield stage(
        "Review",
        "audit_concluding.preview",
        "Read the report",
        unreviewed * (audit.stage != "reviewed"),
    )


def waiting_for_me() -> Iterator[Step]:
    """For the person's queue. It runs no procedure."""
    own = book()
    for papers in remembered("audits to review", own.audits_to_review) if own.may(AUDITORS) else ():
        if not any(is_same_person(own.user, author) for author in papers.authors):
            yield Step(
                f"Review the audit of {papers.year}", "Its auditors have given their conclusions.",
                "Read the report", url_for("audit_concluding.preview", year=papers.year),
            )  # fmt: skip
    # Someone who works alone has every role, and is not taken for the auditor.
    if own.may(AUDITORS) and not own.may(MANAGEMENT):
        *closed_years, _ = year_of().others
        for year in closed_years[-1:]:
            if year not in remembered("audits concluded", own.audits_concluded):
                yield Step(
                    f"Work on the audit of {year}", "Every month of the year is closed.",
                    "Open the audit", url_for("audit.overview", year=year),
                )  # fmt: skip
    for sent in remembered("sent findings", own.sent_findings) if own.may(MANAGEMENT) else ():
        if not sent.is_answered:
            yield Step(
                f"Respond to finding {sent.finding.key} of the audit of {sent.year}",
                sent.finding.title, "Respond", url_for("audit_responses.index"),
            )  # fmt: skip


@pages.get("/<int:year>/scope")
@needs(CLEARED)
def scope(year: int) -> Response:
    return audit_page("scope", year, audit=audit_of(year))


@pages.post("/<int:year>/scope")
@needs(AUDITORS)
def record_scope(year: int) -> Response:
    statement, materiality = forms.typed("statement"), forms.typed("materiality")
    book().scope_audit(year, statement, materiality=materiality, seen=seen())
    return forms.done("The scope is recorded.", url_for(".overview", year=year))


@pages.post("/<int:year>/withdraw")
@needs(AUDITORS)
def withdraw(year: int) -> Response:
    what = forms.typed("what")
    # A paper that has a page of its own takes that page with it.
    after = {
        "procedure": "audit_procedures.index", "exception": "audit_exceptions.index",
        "finding": "audit_findings.index", "evidence": "audit_evidence.index",
    }.get(what)  # fmt: skip
    act = partial(book().withdraw_from_audit, year, what, forms.typed("key"), seen=seen())
    note = "It is withdrawn. The ledger keeps what it said."
    return recording(act, note, url_for(after, year=year) if after else "")


@pages.post("/<int:year>/worksheet")
@needs(CLEARED)
def worksheet(year: int) -> Response:
    own = book()

    def work(_: Progress) -> Outcome:
        written: dict[str, bytes] = {}
        reports.audit_worksheet(own, year, written)
        note = "Fill in its yellow cells, and bring it back with «Import audit work»."
        return Outcome(note, files=written)

    return start_job(f"Audit worksheet, {year}", work)


@pages.post("/<int:year>/worksheet/back")
@needs(AUDITORS)
def import_worksheet(year: int) -> Response:
    own, file, attached = book(), forms.uploads("file")[0], forms.uploads("attach", needed=False)

    def work(_: Progress) -> Outcome:
        changes = own.import_audit_worksheet(year, file, evidence=attached)
        note = f"Recorded {counted(len(changes), 'change')} from the worksheet."
        return Outcome(note if changes else "The worksheet has nothing new.")

    return start_job("Importing audit work", work)
