"""Describing a clause of one's own, seeing what it does, and starting its book."""

from flask import Blueprint, abort, redirect, request
from werkzeug import Response

from recon.core.periods import Month
from recon.riders.definition import Rider
from recon.riders.loader import STARTING_POINTS, read_rider
from recon.system import clock
from recon.trueup.worked_month import worked_month
from recon.web import addresses, clause_form, forms
from recon.web.access import ADMINISTRATORS, needs
from recon.web.pages import download, page
from recon.web.views.start import start_book
from reports.render.document import Block
from reports.schedules.clause_words import formula_in_words

pages = Blueprint("start_clause", __name__, url_prefix="/clause/<start>")
STARTS = {
    "yearly": "A yearly power cost adjustment",
    "quarterly": "A quarterly fuel clause",
    "deferral": "A plain deferral account",
}


def _starting_point(start: str) -> Rider:
    return read_rider(STARTING_POINTS / f"{start}.toml") if start in STARTS else abort(404)


@pages.get("")
@needs(ADMINISTRATORS)
def form(start: str) -> Response:
    """What was typed is in the address, so it can be kept, or sent to a colleague."""
    rider = _starting_point(start)
    if request.args.get("_form") != "clause":
        return redirect(addresses.changed({"_form": "clause", **clause_form.fields_of(rider)}), 303)
    words, worked = list[Block](), list[Block]()
    with forms.attempt("clause"):
        rider = clause_form.rider_in(clause_form.rider_file())
        words, worked = list(formula_in_words(rider, rider.interest.base)), _worked(rider)
    return page(
        "start/clause.html",
        starts=STARTS,
        start=start,
        words=words,
        worked=worked,
        choices=clause_form,
    )


def _worked(rider: Rider) -> list[Block]:
    from reports.filings.informational.workpapers import Workpaper
    from reports.schedules.clauses import waiting_blocks

    month = worked_month(rider, Month.of(clock.today()))
    category = rider.categories[0]
    return [
        *Workpaper(month, category, month.figures).blocks(),
        *waiting_blocks([month], category)[1:],
    ]


@pages.get("/file")
@needs(ADMINISTRATORS)
def file(start: str) -> Response:
    clause_form.rider_in(written := clause_form.rider_file())
    return download(written.name, written.content)


@pages.post("")
@needs(ADMINISTRATORS)
def create(start: str) -> Response:
    """The clause that the page showed, and not whatever has been typed over it since."""
    _starting_point(start)
    rider = clause_form.rider_in(written := clause_form.rider_file())
    return start_book(written.name, rider.categories, written)
