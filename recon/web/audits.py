"""What every page of the Audit area shares: the year's audit, its addresses, and recording."""

from collections.abc import Callable, Iterable
from typing import Any

from flask import url_for
from werkzeug import Response

from recon.audit.engagement import Engagement, Item, dollars
from recon.audit.procedure import Procedure
from recon.core.errors import Place
from recon.web import forms
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import awaited, book, remembered
from recon.web.tables import Tag
from recon.web.years import year_of
from reports.auditing.workpaper_binder import outcome_in_words
from reports.schedules.audit_summary import result_in_words

RESULT_TONES = {"passed": "good", "exceptions": "bad", "not_performed": "warn"}
DISPOSITIONS = {
    "confirmed": "Confirmed: it is an error",
    "explained": "Explained: it is no error",
    "corrected": "Corrected: it was an error, and has been put right",
    "below_materiality": "Below materiality",
}


def audit_of(year: int) -> Engagement:
    number = year_of(year).number
    return awaited(("audit", year), "Running the procedures", lambda own: own.engagement(number))


def audit_page(template: str, year: int, **values: Any) -> Response:
    helpers: dict[str, Any] = {
        "dollars": dollars,
        "result_tag": result_tag,
        "outcome_tag": outcome_tag,
    }
    return page(f"audit/{template}.html", year=year_of(year), **helpers, **values)


def seen() -> str:
    """The head that the form was first made from, for a call's `seen`."""
    return forms.typed("_seen") or "none"


def recording(act: Callable[[], object], note: str, url: str = "") -> Response:
    """For an act that runs the procedures, which is slow on a large book."""

    def work(_: object) -> Outcome:
        act()
        return Outcome(note, url)

    return start_job("Recording in the audit", work)


def result_tag(procedure: Procedure) -> Tag:
    return Tag(result_in_words(procedure), RESULT_TONES.get(procedure.result, "plain"))


def outcome_tag(item: Item) -> Tag:
    tone = {"": "warn", "confirmed": "bad"}.get(item.outcome, "plain")
    return Tag(outcome_in_words(item), tone)


def source_links(places: Iterable[Place]) -> list[tuple[Place, str]]:
    """A place has only its file's name, so it has no address if two files have that name."""
    files = remembered("audit source files", book().source_files)
    links = []
    for place in places:
        named = [file.record for file in files if file.name == place.file]
        links.append((place, line_url(named[0], place) if len(named) == 1 else ""))
    return links


def line_url(record: int, place: Place) -> str:
    return url_for(
        "ledger_sources.file", record=record, sheet=place.sheet or None, line=place.line,
        cell=place.cell or None,
    )  # fmt: skip
