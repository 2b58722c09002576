"""The book's history, verifying it, and backing it up."""

from werkzeug import Response

from recon.book.roles import ANYONE, CLEARED
from recon.core.progress import Progress
from recon.monthly.verification import parse_head
from recon.system import clock
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page, when
from recon.web.shelf import area, book, remembered
from reports.render.document import Column, Row, Schedule

pages = area("ledger_care", "/ledger")


@pages.get("/history")
@needs(ANYONE)
def history() -> Response:
    return page("ledger/history.html", listing=remembered("history listing", _history))


def _history() -> Schedule:
    rows = (Row((when(d.done_at), d.done_by, d.what, d.why)) for d in reversed(book().history()))
    return Schedule("", tuple(map(Column, ("When", "Who", "What", "Why"))), tuple(rows))


@pages.get("/verify")
@needs(ANYONE)
def checks() -> Response:
    book()
    return page("ledger/verify.html")


@pages.post("/verify")
@needs(ANYONE)
def verify() -> Response:
    opened = book()
    with forms.about("head"):
        kept = parse_head(forms.typed("head")) if forms.typed("head") else None

    def work(progress: Progress) -> Outcome:
        from reports.screens.status import verification_blocks

        result = opened.verify(head=kept, progress=progress)
        blocks = verification_blocks(result)
        if not result.verified:
            return Outcome("The book does not verify.", blocks=blocks, tone="bad")
        if result.warnings:
            return Outcome("The book verifies, with a warning.", blocks=blocks, tone="warn")
        return Outcome("The book verifies.", blocks=blocks)

    return start_job("Verifying the book", work)


@pages.get("/backup")
@needs(ANYONE)
def backups() -> Response:
    book()
    return page("ledger/backup.html")


@pages.post("/backup")
@needs(CLEARED)
def back_up() -> Response:
    opened = book()
    name = f"{opened.folder.name}-backup-{clock.today()}.zip"
    note = "The backup is made. Download it, and keep it somewhere other than this computer."
    return start_job("Backing up", lambda _: Outcome(note, files={name: opened.backup_bytes()}))
