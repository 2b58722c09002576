"""The auditor's findings, and sending them to management."""

from functools import partial

from flask import abort, url_for
from werkzeug import Response

from recon.audit.engagement import Engagement, Item
from recon.audit.workpapers import AuditFinding, Sending
from recon.audit.worksheet import FINDING_PARTS
from recon.book.roles import AUDITORS, CLEARED
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    audit_of,
    audit_page,
    recording,
    seen,
)
from recon.web.shelf import area, book
from recon.web.tables import Link, Tag
from recon.web.views.audit_exceptions import exceptions_schedule
from reports.render.document import Column, Row, Schedule

pages = area("audit_findings", "/audit/<int:year>/findings")


@pages.get("")
@needs(CLEARED)
def index(year: int) -> Response:
    audit = audit_of(year)
    rows = tuple(
        Row((
            Link(f.key, url_for(".one", year=year, key=f.key)), f.title,
            f"{len(audit.items_of(f.key)):,}", _state(audit, f),
        ))
        for f in audit.findings
    )  # fmt: skip
    columns = tuple(map(Column, ("No.", "Finding", "Exceptions", "Management")))
    listed = Schedule("Findings", columns, rows) if rows else None
    loose = _to_choose_from(audit, "")
    return audit_page(
        "findings", year, listed=listed, choices=loose,
        loose=sum(item.outcome == "confirmed" for item in loose),
    )  # fmt: skip


def _state(audit: Engagement, finding: AuditFinding) -> Tag:
    response = audit.response_to(finding.key)
    if response and response.answers == finding.record:
        return Tag("Responded", "good")
    if audit.papers.sending_of(finding):
        return Tag("Awaiting response")
    if response or audit.papers.get(Sending, finding.key):
        return Tag("Reworded: send again", "warn")
    return Tag("Not sent", "warn")


def _to_choose_from(audit: Engagement, key: str) -> list[Item]:
    return [
        item
        for item in audit.items
        if item.outcome in ("confirmed", "corrected")
        and item.disposition
        and item.disposition.finding in ("", key)
    ]


@pages.get("/<key>")
@needs(CLEARED)
def one(year: int, key: str) -> Response:
    audit = audit_of(year)
    finding, items = audit.papers.get(AuditFinding, key) or abort(404), audit.items_of(key)
    return audit_page(
        "finding", year, audit=audit, finding=finding, state=_state(audit, finding),
        sending=audit.papers.sending_of(finding), response=audit.response_to(key),
        exceptions=exceptions_schedule(items, year) if items else None,
        choices=_to_choose_from(audit, key),
    )  # fmt: skip


@pages.post("")
@needs(AUDITORS)
def record(year: int) -> Response:
    title, condition, criterion, cause, effect, recommendation = map(forms.typed, FINDING_PARTS)
    number = forms.typed("number") or None
    act = partial(
        book().record_finding, year, title, condition=condition, criterion=criterion, cause=cause,
        effect=effect, recommendation=recommendation, exceptions=forms.ticked("exceptions"),
        number=number, seen=seen(),
    )  # fmt: skip
    return recording(act, "The finding is recorded.")


@pages.post("/<key>/send")
@needs(AUDITORS)
def send(year: int, key: str) -> Response:
    sent = book().send_finding(year, key, seen=seen())
    return forms.done(f"{sent.key} is sent. Management can now read it, and respond.")
