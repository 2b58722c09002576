"""One page with all that an approver needs, and the decision."""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from flask import abort, redirect, request, url_for
from werkzeug import Response

from recon.book.roles import ANYONE
from recon.core.derivation import DOLLARS
from recon.core.errors import ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.monthly.approval.trail import subject_of
from recon.web.access import needs
from recon.web.pages import page, when
from recon.web.shelf import StillWorkingError, area, awaited, book, head, remembered
from recon.web.tables import Link
from recon.web.views.months import (
    checklist,
    factor_blocks,
    figures_of,
    findings_through,
    first_open,
)
from recon.web.views.months_approval import in_words, standing_of
from recon.web.views.months_figures import variance_of
from reports.render.document import Amount, Block, Column, Row, Schedule

pages = area("months_review", "/approval/<subject>")


@dataclass(frozen=True)
class Movement:
    category: str
    blocks: list[Block]
    sources: Any = False
    why_not: str = ""


@pages.get("/")
@needs(ANYONE)
def review(subject: str) -> Response:
    standing, what = standing_of(subject) or abort(404), subject_of(subject)
    if isinstance(what, Month):
        own = url_for("months.month", period=str(what))
    else:
        own = url_for("year.report", year=what)
    if standing.state != "prepared":
        return redirect(
            own + f"?{request.query_string.decode('ascii', 'ignore')}" * bool(request.args), 303
        )
    shown = _month(what) if isinstance(what, Month) else _year(what)
    if book().head() != head():  # Its parts could be of two states of the book.
        raise StillWorkingError("Reading the book again, since it has just changed")
    return page("months/review.html", title=in_words(subject), standing=standing, own=own, **shown)


def _month(period: Month) -> dict[str, Any]:
    found = findings_through(period)
    moved = figures_of(period).terms.categories if checklist(str(period)).sheets else ()
    return {
        "document": None, "blocks": factor_blocks(period), "errors": found.errors,
        "warnings": [each for each in found.warnings if each.period in (period, None)],
        "movements": [_movement(period, name) for name in moved],
        "files": _files(period), "user": book().user, "period": period,
        "earlier": first_open().period if first_open().period < period else None,
    }  # fmt: skip


def _movement(period: Month, category: str) -> Movement:
    try:
        return Movement(category, *variance_of(period, category))
    except ReconError as error:  # A first month has none before it.
        return Movement(category, [], why_not=str(error))


def _files(period: Month) -> Schedule:
    """Those that the month's entries come from, with the total of each kind."""
    sources = {file.record: file for file in remembered("source files", book().source_files)}
    own = (entry for entry in figures_of(period).entries if entry.booked == period)
    rows = []
    for (record, name, kind), entries in grouped(
        own, lambda e: (e.source_file, e.file, e.kind)
    ).items():
        file = sources.get(record)
        rows.append(Row((
            Link(name, url_for("ledger_sources.file", record=record)) if file else name,
            f"{file.imported_by}, {when(file.imported_at)}" if file else "",
            kind.replace("_", " ").capitalize(), Amount(Decimal(len(entries)), "entries"),
            Amount(sum((entry.amount for entry in entries), ZERO)),
        ), role="memo"))  # fmt: skip
    columns = (*map(Column, ("File", "Imported", "Kind", "Entries")), Column("Amount", DOLLARS))
    return Schedule("", columns, tuple(rows))


def _year(year: int) -> dict[str, Any]:
    from reports.packages.previewing import annual_preview

    laying_out = partial(annual_preview, year=year)
    return {
        "document": awaited(("report", year), "Laying out the report", laying_out),
        "errors": (),
        "earlier": None,
    }
