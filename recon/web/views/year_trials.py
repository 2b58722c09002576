"""What is worked out beside the book: a projection, a restatement, and a comparison."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from flask import g, url_for
from werkzeug import Response

import reports
from recon.book.projecting import OnlyChanges
from recon.book.roles import ANYONE, PREPARERS
from recon.core.errors import BookChangedError, ReconError
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.riders.terms import Settings
from recon.web import forms
from recon.web.access import needs
from recon.web.drilling import beside_the_book
from recon.web.jobs import Outcome, jobs, start_job
from recon.web.pages import page
from recon.web.shelf import area, book, remembered
from recon.web.years import year_of

pages = area("year_trials", "/year/<int:year>")
READINGS = {
    "compounding": "Compounding of interest",
    "day_count": "Day count",
    "interest_base": "Balance that bears interest",
}
ORDERS = "-orders.csv"


@pages.get("/projection")
@needs(ANYONE)
def projection(year: int) -> Response:
    return page("year/projection.html", year=year_of(year), terms=book().terms)


@pages.post("/projection")
@needs(ANYONE)
def project(year: int) -> Response:
    own, months = book(), forms.whole_number("months")
    files, cases = (forms.uploads(name, needed=False) for name in ("files", "cases"))
    changes = [OnlyChanges(line) for line in forms.typed("scenarios").splitlines() if line.strip()]
    rate = [f"rate={text.removesuffix('%')}%"] if (text := forms.typed("rate")) else []
    assume, kwh = [*forms.ticked("assume"), *rate], forms.typed("kwh") or None
    category = forms.typed("category") or None

    def work(_: Progress) -> Outcome:
        from reports.filings.projection import projection_blocks, projection_notices

        found = own.project(
            files, months=months, scenarios=[*changes, *cases], assume=assume, kwh=kwh,
            category=category,
        )  # fmt: skip
        written: dict[str, bytes] = {}
        reports.projection(own, found, written)
        warning, *notes = projection_notices(found)
        blocks = [warning, *projection_blocks(found), *notes]
        sources = beside_the_book("a projection", found.workings)
        return Outcome(files=written, blocks=blocks, sources=sources)

    return start_job("Projection", work)


@pages.get("/restatement")
@needs(ANYONE)
def restatement(year: int) -> Response:
    imported = remembered("imports", book().imports)
    options = {name: get_args(Settings.model_fields[name].annotation) for name in READINGS}
    return page(
        "year/restatement.html", year=year_of(year), terms=book().terms, readings=READINGS,
        options=options, imports=[each for each in imported if not each.undone],
    )  # fmt: skip


@pages.post("/restatement")
@needs(ANYONE)
def restate(year: int) -> Response:
    own, files, months = (
        book(),
        forms.uploads("files", needed=False),
        forms.whole_number("months", 1),
    )
    settings = {name: forms.typed(name) for name in READINGS if forms.typed(name)}
    audit = year if forms.typed("audit") else None
    if not (files or settings or audit):
        raise ReconError(
            "Give a file of corrected rows, choose another reading, or tick the audit."
        )
    docket, talk, decided = (forms.typed(name) or None for name in ("docket", "talk", "decided_on"))
    first = forms.month("first_effective") if forms.typed("first_effective") else None
    supersedes = [forms.whole_number("supersedes")] if forms.typed("supersedes") else []
    leave_out = forms.typed("leave_out").replace(",", " ").split()
    record = url_for(".record_order", year=year)

    work_out = partial(
        own.restate, files, settings=settings, docket=docket, staff_discussion=talk,
        decided_on=decided, first_effective=first, months=months, supersedes=supersedes,
        audit=audit, leave_out=leave_out,
    )  # fmt: skip

    def work(_: Progress) -> Outcome:
        from reports.auditing.restatement import restatement_blocks, restatement_notices

        found = work_out()
        written: dict[str, bytes] = {}
        reports.restatement(own, found, written)
        blocks = [*restatement_notices(found), *restatement_blocks(found)]
        offer = ("Import the order", record) if found.orders and not found.proposal else None
        return Outcome(
            "The book is unchanged.", "", written, blocks, offer=offer,
            value=(work_out, found.orders),
            sources=beside_the_book("a restatement", found.workings),
        )  # fmt: skip

    return start_job("Restatement", work)


@pages.post("/restatement/order")
@needs(PREPARERS)
def record_order(year: int) -> Response:
    """The book may have moved since, so the order is first worked out again."""
    job, outcome = jobs().get(name := forms.typed("job")), jobs().outcomes.get(name)
    if not (job and outcome and outcome.offer and job.book == g.book_name):
        raise ReconError("That restatement is no longer held. Work it out again.")
    (work_out, shown), own, files = outcome.value, book(), url_for("files.index")

    def work(_: Progress) -> Outcome:
        now, written = work_out(), dict[str, bytes]()
        if _terms_of(now.orders) != _terms_of(shown):
            raise BookChangedError(
                "The book has changed, and no longer gives this order. Nothing was imported. "
                "Go back, and restate again."
            )
        reports.restatement(own, now, written)
        orders = [NamedBytes(name, written[name]) for name in written if name.endswith(ORDERS)]
        own.import_files(orders, expect=now.head)
        return Outcome("The order is in the book.", files)

    return start_job("Importing the order", work)


def _terms_of(orders: Iterable[Any]) -> list[Any]:
    """Without their link to the corrections, which names the ledger's last record."""
    return [replace(order, corrects="") for order in orders]


@pages.get("/comparison")
@needs(ANYONE)
def comparison(year: int) -> Response:
    return page("year/comparison.html", year=year_of(year))


@pages.post("/comparison")
@needs(ANYONE)
def compare(year: int) -> Response:
    own, file = book(), forms.uploads("file")[0]

    def work(_: Progress) -> Outcome:
        from reports.auditing.comparison import comparison_blocks

        with forms.about("file"):
            found = own.compare(file)
        written: dict[str, bytes] = {}
        reports.comparison(own, found, written)
        return Outcome(files=written, blocks=comparison_blocks(found), sources=True)

    return start_job(f"Comparison with {file.name}", work)
