"""Warnings, and a person's acceptance of them."""

from collections.abc import Sequence

from flask import g
from werkzeug import Response

from recon.book.roles import ANYONE, MANAGEMENT
from recon.core.errors import Place, ReconError
from recon.core.grouping import grouped
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.monthly.checks.acknowledgements import Acknowledgement
from recon.web import forms
from recon.web.access import needs
from recon.web.drilling import link_to_line
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page, when
from recon.web.shelf import area, book, remembered
from recon.web.tables import Tag
from recon.web.views.months import checklists, findings_through, stored_findings
from reports.render.document import Column, Row, Schedule

pages = area("months_warnings", "/months/warnings")


@pages.app_template_global()
def address_of(place: Place) -> str:
    """A finding names a file only by its name. Where two files share that, it leads nowhere."""
    if "files_by_name" not in g:
        files = remembered("source files", book().source_files)
        g.files_by_name = grouped(files, lambda file: file.name)
    named = g.files_by_name.get(place.file, [])
    return link_to_line(named[0].record, place) if len(named) == 1 else ""


@pages.get("")
@needs(ANYONE)
def index() -> Response:
    warnings = list(stored_findings().warnings)
    if ready := [m.period for m in checklists().values() if m.has_figures and not m.is_closed]:
        warnings += findings_through(ready[-1]).warnings
    waiting = list({w.id: w for w in warnings if not w.acknowledged}.values())
    given = remembered("acknowledgements", book().acknowledgements)
    listing = _acknowledged(given[::-1]) if given else None
    return page("months/warnings.html", warnings=waiting, listing=listing, user=book().user)


def _acknowledged(given: Sequence[Acknowledgement]) -> Schedule:
    tags = {"standing": Tag("Stands", "good"), "lapsed": Tag("Lapsed", "warn")}
    pairs = ((each.finding, each.sign_off) for each in given)
    rows = (
        (
            f.period.label if f.period else "",
            f.message,
            s.reason,
            s.name,
            when(s.recorded_at),
            tags[s.status],
        )
        for f, s in pairs
    )
    columns = map(Column, ("Month", "Warning", "Reason", "By", "When", "State"))
    return Schedule("Acknowledged", tuple(columns), tuple(map(Row, rows)))


@pages.post("")
@needs(MANAGEMENT)
def acknowledge() -> Response:
    own, ids = book(), forms.ticked("ids")
    if not ids:
        raise ReconError("Tick each warning that you accept.")
    name, reason = own.user if own.person else forms.required("name"), forms.required("reason")

    def work(_: Progress) -> Outcome:
        # An id changes with the data behind it, so only what was seen is accepted.
        done = own.acknowledge(ids, name=name, reason=reason)
        return Outcome(f"Acknowledged {counted(len(done), 'warning')}.")

    return start_job("Acknowledging warnings", work)
