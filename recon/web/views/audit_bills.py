"""Bill registers: sent in slices, re-rated in a job, and then deleted."""

from decimal import Decimal

from flask import jsonify, request
from werkzeug import Response

import reports
from recon.billing.tie_out import AGREES
from recon.book.roles import AUDITORS, CLEARED
from recon.core.errors import InputError, ReconError
from recon.core.progress import Progress
from recon.web import forms, sliced
from recon.web.access import needs
from recon.web.audits import (
    audit_page,
)
from recon.web.jobs import Outcome, start_job
from recon.web.shelf import area, book, remembered
from recon.web.sliced import Batch, Part
from recon.web.years import year_of
from reports.render.document import Amount, Column, Prose, Row, Schedule

pages = area("audit_bills", "/audit/<int:year>/bills")


@pages.get("")
@needs(CLEARED)
def index(year: int) -> Response:
    months = year_of(year).months
    latest = {run.period: run for run in remembered("rated months", book().rated_months)}
    rows = tuple(
        Row((
            run.period.label, ", ".join(name for name, _ in run.files),
            *(
                Amount(Decimal(count), "")
                for count in (
                    sum(each.bills for each in run.totals), sum(each.bills for each in run.causes),
                    run.duplicates,
                )
            ),
        ))
        for month in months
        if (run := latest.get(month))
    )  # fmt: skip
    columns = tuple(map(Column, ("Month", "Register", "Bills", "Exceptions", "Duplicates")))
    listed = Schedule("The latest run of each month", columns, rows) if rows else None
    return audit_page(
        "bills", year, listed=listed,
        kept=_kept(), slice_bytes=sliced.SLICE_BYTES, most_gb=sliced.MOST_BYTES // 2**30,
    )  # fmt: skip


def _kept() -> Batch | None:
    """Files that arrived whole, for a form that was refused for another reason."""
    refusal = forms.refusal_shown()
    try:
        batch = Batch.named(refusal.sent.values.get("batch", "") if refusal else "")
    except ReconError:
        return None
    return batch if batch.is_whole else None


@pages.post("/slices")
@needs(AUDITORS)
def take_slice(year: int) -> Response | tuple[Response, int]:
    """For the page's script. With no slice, it announces the files."""
    try:
        batch = Batch.named(forms.typed("batch"))
        if content := request.files.get("slice"):
            batch.write(_number("number"), _number("offset"), content.stream)
        else:
            names, sizes = request.form.getlist("name"), request.form.getlist("size")
            batch.announce([Part(n, _whole(size)) for n, size in zip(names, sizes, strict=False)])
    except ReconError as error:
        return jsonify(error=str(error)), 400
    except OSError as error:
        return jsonify(error=f"The server could not keep it: {error.strerror}."), 400
    return jsonify(error="")


def _number(name: str) -> int:
    return _whole(forms.typed(name))


def _whole(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 16):
        raise ReconError("That upload cannot be read. Reload the page, and try again.")
    return int(text)


@pages.post("")
@needs(AUDITORS)
def rerate(year: int) -> Response:
    own, tolerance, entries = (
        book(),
        forms.typed("tolerance") or "0.00",
        bool(forms.typed("entries")),
    )
    unbilled = forms.month("unbilled") if forms.typed("unbilled") else None
    both_dates = bool(forms.typed("count_both_dates"))
    with forms.about("files"):
        plain = Batch.from_form("files")
        if not (plain or forms.typed("batch")):
            raise ReconError("Choose a register.")
        batch = plain or Batch.named(forms.typed("batch"))
        files = batch.whole_files()

    def work(progress: Progress) -> Outcome:
        from reports.bills.schedules import notes_of, screen_blocks

        overflow, written = batch.folder / "exceptions.csv", dict[str, bytes]()
        try:
            found = own.bills(
                list(files.values()), names=list(files), tolerance=tolerance, unbilled=unbilled,
                count_both_dates=both_dates, progress=progress, all_exceptions=overflow,
            )  # fmt: skip
            _, notes = reports.rerating(
                own, found, written, entries=entries, all_exceptions=overflow
            )
        except Exception as error:
            # A wrong option should not cost the upload. A wrong file has to be sent again anyway.
            if plain or isinstance(error, InputError) or not isinstance(error, ReconError):
                batch.discard()
            raise
        batch.discard()
        blocks = [*screen_blocks(found), *notes_of(found)]
        blocks += (Prose(note, style="note") for note in notes)
        note = "The run is recorded for the audit." if found.record else "The run is not recorded."
        is_tied = all(line.result == AGREES for line in found.tie_out)
        note += " The register does not tie to the book." * (not is_tied)
        return Outcome(
            f"{note} The workbook names customers' accounts.", files=written, blocks=blocks,
            tone="good" if is_tied and found.record and not found.has_findings else "warn",
        )  # fmt: skip

    return start_job("Re-rating bills", work)
