"""A month's sheet, its filing, and reopening the month to correct it."""

from dataclasses import replace
from itertools import takewhile

from flask import abort, redirect, url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, MANAGEMENT, PREPARERS
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.filing.recording import PermissionNeededError
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.filings import Sheet
from recon.monthly.snapshot import Reach
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import area, book, remembered
from recon.web.views.months import checklist, checklists, month_page
from reports.render.document import Block, PageBreak
from reports.screens.filings import corrections_blocks, filings_blocks

pages = area("months_filing", "/months")
AND_FILE_AGAIN = (
    "Bring in the correction, close again, and record the new sheet. Until then, any factor that "
    "was filed stays in force."
)


def _billed_in(period: str) -> Month:
    """Categories with different lags put one month's factors on different sheets."""
    months = {str(month): month for month in checklist(period).sheets}
    return months.get(forms.typed("billed") or max(months, default="")) or abort(404)


@pages.get("/sheets/<billed>")
@needs(ANYONE)
def sheet_billed_in(billed: str) -> Response:
    behind = [p for p, own in checklists().items() if billed in map(str, own.sheets)]
    return redirect(url_for(".sheet", period=(behind or abort(404))[-1], billed=billed))


@pages.get("/<period>/sheet")
@needs(ANYONE)
def sheet(period: str) -> Response:
    if not (own := checklist(period)).sheets:
        return month_page(
            "figures", own, why_not="This month sets no new rate, so nothing is filed."
        )
    if not own.has_figures:
        return month_page("figures", own)
    billed = _billed_in(period)
    found, blocks, is_draft, omissions = remembered(("sheet", billed), lambda: _sheet(billed))
    return month_page(
        "sheet", own, sheet=found, blocks=blocks, is_draft=is_draft, omissions=omissions
    )


def _sheet(billed: Month) -> tuple[Sheet, list[Block], bool, list[str]]:
    from reports.filings.monthly_report import monthly_report

    own = book()
    snapshot = replace(own.snapshot(Reach.of_sheet(billed)), current_letterhead=own.letterhead)
    found = own.sheet(billed)
    document = monthly_report(snapshot, billed, found)
    blocks = takewhile(lambda block: not isinstance(block, PageBreak), document.blocks)
    return found, list(blocks), document.draft, own.sheet_omissions(billed)


@pages.post("/<period>/sheet")
@needs(ANYONE)
def sheet_files(period: str) -> Response:
    from reports.packages.zipped import downloads_of

    own, billed, is_public = book(), _billed_in(period), bool(forms.typed("public"))

    def work(progress: Progress) -> Outcome:
        package: dict[str, bytes] = {}
        pdf = reports.monthly(own, billed, package, public=is_public, progress=progress)[0]
        files = downloads_of(package, pdf.stem)
        note = "The zip file holds these documents, with all that is needed to verify them."
        if omissions := own.sheet_omissions(billed):
            return Outcome(" ".join([note, *omissions]), files=files, tone="warn")
        return Outcome(note, files=files)

    return start_job(f"The {'public ' * is_public}sheet for {billed.label}", work)


@pages.post("/<period>/filing")
@needs(PREPARERS)
def record_filing(period: str) -> Response:
    try:
        filing = book().record_filing(
            _billed_in(period), forms.required("postmarked"),
            special_permission=forms.typed("permission") or None, expect=forms.expected(),
        )  # fmt: skip
    except PermissionNeededError as error:
        raise forms.FieldError("permission", str(error)) from None
    return forms.done(f"Sheet {filing.number}, for {filing.effective.label}, is recorded as filed.")


@pages.post("/<period>/reopen")
@needs(MANAGEMENT)
def reopen(period: str) -> Response:
    month, reason = checklist(period).period, forms.required("reason")
    try:
        done = book().reopen(
            month, reason=reason, on=forms.typed("on") or None, expect=forms.expected()
        )
    except SecondPersonNeededError:
        return forms.done(f"Your request is recorded. A second person must reopen {month.label}.")
    return forms.done(
        f"{month.label} is open again{', with each month after it' * (len(done.closes) > 1)}. "
        + (AND_FILE_AGAIN if book().terms.rider.has_factor else "Correct it, and close it again.")
    )


@pages.get("/filings")
@needs(ANYONE)
def filings() -> Response:
    filed, corrected = remembered("filings", lambda: (book().filings(), book().corrections()))
    return page(
        "months/filings.html",
        filed=filings_blocks(filed) if filed else [],
        corrected=corrections_blocks(corrected) if corrected else [],
    )
