"""The list of months, a month's checklist, and closing."""

from typing import Any

from flask import abort, url_for
from werkzeug import Response

from recon.book.roles import ANYONE, MANAGEMENT
from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.core.wording import counted, listed
from recon.filing.checklist import Checklist
from recon.filing.status import Status
from recon.monthly.approval.standing import Standing
from recon.monthly.checks.findings import Findings
from recon.monthly.snapshot import Reach, Snapshot
from recon.trueup.factors import factors_of
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import area, awaited, book, remembered
from recon.web.tables import Link, Tag
from recon.web.views.months_approval import standing_of
from reports.render.document import Block, Column, Row, Schedule
from reports.schedules.wording import long_span

pages = area("months", "/months")
TONES = {"prepared": "warn", "asked to reopen": "warn", "lapsed": "bad", "rejected": "bad"}


def checklists() -> dict[str, Checklist]:
    """By month, oldest first."""
    return remembered("checklists", lambda: {str(c.period): c for c in book().checklists()})


def checklist(period: str) -> Checklist:
    return checklists().get(period) or abort(404)


def first_open() -> Checklist:
    return next(each for each in checklists().values() if not each.is_closed)


def status() -> Status:
    return remembered("status", book().status)


def standings() -> dict[str, Standing]:
    own = book()
    return remembered(
        "standings", lambda: {s.subject: s for s in own.approvals()} if own.needs_approval else {}
    )


def figures_of(period: Month) -> Snapshot:
    return remembered(("month", period), lambda: book().snapshot(Reach(period, period)))


def findings_through(period: Month) -> Findings:
    return awaited(("check", period), "Checking the open months", lambda own: own.check(period))


def stored_findings() -> Findings:
    return remembered("stored findings", book().stored_findings)


def omissions_of(billed: Month) -> list[str]:
    return remembered(("omissions", billed), lambda: book().sheet_omissions(billed))


def state_of(own: Checklist, standing: Standing | None) -> Tag:
    if standing and standing.state in TONES:
        return Tag(standing.state.capitalize(), TONES[standing.state])
    if own.is_closed:
        return Tag("Closed", "good")
    return Tag("Incomplete") if own.missing else Tag("Complete", "warn")


def month_page(template: str, own: Checklist, **values: Any) -> Response:
    """One of a month's tabs."""
    order = list(checklists())
    at = order.index(str(own.period))
    earlier, later = (
        checklists()[order[n]] if 0 <= n < len(order) else None for n in (at - 1, at + 1)
    )
    standing = standing_of(own.period)
    return page(
        f"months/{template}.html", own=own, standing=standing, state=state_of(own, standing),
        first_open=first_open(), earlier=earlier, later=later, terms=book().terms, **values,
    )  # fmt: skip


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    months, waiting, found = list(checklists().values()), standings(), status()
    sheets = {due.key: due for due in (*found.deadlines, *found.done)}
    factor = remembered("terms", lambda: book().terms).rider.factor
    unsigned = [w.period for w in stored_findings().warnings if not w.acknowledged]

    def row(own: Checklist) -> Row:
        period, due = str(own.period), sheets.get(f"sheet {own.billed_in[0]}")
        sheet = ""
        if due and own.is_closed:
            is_filed = due.state == "done" and f"correct {own.billed_in[0]}" not in sheets
            words = "Filed" if is_filed else "Not recorded as filed"
            sheet = Link(words, url_for("months_filing.sheet", period=period))
        left = f"{counted(len(own.missing), 'item')} missing" * bool(own.missing)
        if count := unsigned.count(own.period):
            left = f"{counted(count, 'warning')} to acknowledge"
        name = Link(own.period.label, url_for(".month", period=period))
        billed_in = listed(month.label for month in own.billed_in)
        if not factor.is_monthly:
            billed_in = listed(f"From {month.label}" for month in own.sheets) if own.sheets else ""
        billing = (billed_in, sheet) if factor.is_billed else ()
        return Row((name, state_of(own, waiting.get(period)), *billing, left))

    billing = ("Billed in" if factor.is_monthly else f"Sets a new {factor.name}", "Sheet")
    titles = ("Month", "State", *(billing if factor.is_billed else ()), "Left to do")
    columns = tuple(map(Column, titles))
    complete = {str(m.period): m.period.label for m in months if m.has_figures and not m.is_closed}
    return page(
        "months/index.html", listing=Schedule("", columns, tuple(map(row, months[::-1]))),
        complete=complete, first_open=first_open(), approval=found.approval,
    )  # fmt: skip


@pages.get("/<period>/")
@needs(ANYONE)
def month(period: str) -> Response:
    own, findings = checklist(period), Findings()
    if own.is_closed:
        findings = stored_findings()
    elif not any(each.missing for each in checklists().values() if each.period <= own.period):
        findings = findings_through(own.period)
    return month_page(
        "month", own, blocks=factor_blocks(own.period) if own.has_figures else [],
        errors=findings.errors, user=book().user,
        omissions={billed: omissions_of(billed) for billed in own.sheets if not own.is_closed},
        warnings=[w for w in findings.warnings if w.period in (own.period, None)],
    )  # fmt: skip


def factor_blocks(period: Month) -> list[Block]:
    def work_out() -> list[Block]:
        from reports.schedules.factors import factor_alone
        from reports.screens.closing import month_blocks

        snapshot = figures_of(period)
        month, blocks = snapshot.months[-1], month_blocks(snapshot)
        if len(month.terms.rider.components) == 1 and month.terms.rider.has_factor:
            # Its only schedule is wide, and ends with the factor. Notices stay above both.
            at = next(n for n, block in enumerate(blocks) if isinstance(block, Schedule))
            blocks.insert(at, factor_alone(factors_of([month]), month.terms.rider))
        return blocks

    return remembered(("factors", period), work_out)


@pages.post("/close")
@needs(MANAGEMENT)
def close() -> Response:
    own, through, expect = book(), checklist(forms.required("through")).period, forms.expected()
    addresses = {each.period: url_for(".month", period=p) for p, each in checklists().items()}
    first = first_open().period

    def work(progress: Progress) -> Outcome:
        closing = own.close(through, progress=progress, expect=expect)
        if not closing.closed:
            errors = [error.message for error in closing.findings.errors[:5]]
            raise ReconError("\n".join(["No month was closed.", *errors]))
        last = closing.closed[-1]
        span = first.label if first == last else long_span(first, last)
        note = f"Closed {span}. The balance proves to the cent."
        seen = (w for w in closing.findings.warnings if (w.period or last) <= last)
        if count := sum(not warning.acknowledged for warning in seen):
            note += f" Still to acknowledge: {counted(count, 'warning')}."
        if closing.blocked:
            return Outcome(f"{note} {(last + 1).label} stays open.", addresses[last + 1])
        return Outcome(note)

    return start_job(f"Closing through {through.label}", work)
