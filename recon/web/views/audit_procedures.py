"""The procedures, the evidence that they lack, and the auditor's own."""

import re
from decimal import Decimal
from functools import partial

from flask import abort, url_for
from werkzeug import Response

from recon.audit.engagement import Engagement
from recon.audit.procedure import Procedure
from recon.audit.workpapers import NotApplicable, OwnProcedure
from recon.book.roles import AUDITORS, CLEARED, PREPARERS
from recon.core.controls import controls_in
from recon.core.errors import ReconError
from recon.core.wording import counted
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    audit_of,
    audit_page,
    recording,
    result_tag,
    seen,
)
from recon.web.file_words import title_of
from recon.web.shelf import area, book
from recon.web.tables import Link
from recon.web.views.audit_exceptions import exceptions_schedule
from recon.web.views.files_typing import typed_tables
from reports.render.document import Amount, Column, Row, Schedule
from reports.schedules.audit_summary import NO_TOTAL, dollars_or_blank, results_tally, sections_of

pages = area("audit_procedures", "/audit/<int:year>")
TABLES_NAMED = re.compile(r" ?\(tables? ([^)]*)\)")
OWN_FIELDS = ("determination", "objective", "population", "work_done", "result")


@pages.get("/procedures")
@needs(CLEARED)
def index(year: int) -> Response:
    audit, rows = audit_of(year), []
    for purpose, title in sections_of(audit).items():
        rows.append(Row((title,), "section"))
        for p in (p for p in audit.procedures if p.determination == purpose):
            link = Link(
                f"{p.id} {p.title}" if p.manual else p.title, url_for(".one", year=year, key=p.id)
            )
            count = Amount(Decimal(len(p.exceptions)), "") if p.exceptions else ""
            rows.append(Row((link, result_tag(p), count, dollars_or_blank(p.amount))))
    columns = (*map(Column, ("Procedure", "Result", "Exceptions")), Column("Amount", "$"))
    listed = Schedule("Procedures", columns, tuple(rows), (NO_TOTAL,))
    return audit_page(
        "procedures", year, listed=listed, tally=results_tally(audit), sections=sections_of(audit)
    )


@pages.get("/procedures/<key>")
@needs(CLEARED)
def one(year: int, key: str) -> Response:
    audit = audit_of(year)
    found = next((p for p in audit.procedures if p.id == key), None) or abort(404)
    items = [item for item in audit.items if item.procedure.id == key]
    return audit_page(
        "procedure", year, audit=audit, procedure=found, need=_need(found, audit),
        exceptions=exceptions_schedule(items, year) if items else None,
        own=audit.papers.get(OwnProcedure, key), aside=audit.papers.get(NotApplicable, key),
        sections=sections_of(audit), categories=book().closed_terms.categories,
    )  # fmt: skip


@pages.get("/to-supply")
@needs(CLEARED)
def to_supply(year: int) -> Response:
    audit = audit_of(year)
    lacking = [p for p in audit.procedures if p.to_supply or p.result == "not_performed"]
    return audit_page(
        "to_supply", year, audit=audit, lacking=[(p, _need(p, audit)) for p in lacking]
    )


def _need(procedure: Procedure, audit: Engagement) -> dict[str, object]:
    """What it lacks, with each table that would supply it and each page that would."""
    terms, text = book().terms, procedure.to_supply
    known, named = typed_tables(terms), re.findall(r"\w+", " ".join(TABLES_NAMED.findall(text)))
    tables = [
        (n, title_of(n, terms), book().may_import(n)) for n in dict.fromkeys(named) if n in known
    ]
    links = {
        "Sample": ("Samples", url_for("audit_samples.index", year=audit.year)),
        "Re-rate bills": ("Bills", url_for("audit_bills.index", year=audit.year)),
    }
    labels = {*controls_in(text), *["Sample"] * procedure.id.startswith("vouching")}
    is_of_the_books = any(label.startswith("Record a") for label in labels)
    is_of_the_books |= not all(may for _, _, may in tables)
    return {
        "text": TABLES_NAMED.sub("", text).replace("factor_revenue", "factor revenue"),
        "tables": tables,
        "links": [link for label, link in links.items() if label in labels],
        "is_managements": is_of_the_books and not book().may(PREPARERS),
    }


@pages.post("/not-applicable")
@needs(AUDITORS)
def set_aside(year: int) -> Response:
    if not (keys := forms.ticked("procedure")):
        raise ReconError("Tick each procedure that does not apply.")
    act = partial(book().mark_not_applicable, year, keys, reason=forms.typed("reason"), seen=seen())
    return recording(act, f"Set aside {counted(len(keys), 'procedure')}.")


@pages.post("/procedures")
@needs(AUDITORS)
def record(year: int) -> Response:
    paper = book().record_procedure(
        year, forms.typed("title"), number=forms.typed("number") or None, seen=seen(),
        **{name: forms.typed(name) for name in OWN_FIELDS},
    )  # fmt: skip
    return forms.done(f"{paper.key} is recorded.", url_for(".one", year=year, key=paper.key))
