"""The deferral entries for the general ledger."""

from typing import Any

from werkzeug import Response

import reports
from recon.book.roles import ANYONE
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.shelf import area, book, remembered
from recon.web.views.months import checklist, checklists, month_page
from reports.render.document import Block, Prose

pages = area("months_journal", "/months/<period>/journal")
KINDS = ("xlsx", "csv", "pdf", "journal")


def _asked(period: str) -> dict[str, Any]:
    reverse = [each for each in forms.ticked("reverse") if each.isascii() and each.isdecimal()]
    return {
        "first": forms.typed("first") or period,
        "through": period,
        "category": forms.typed("category") or None,
        "opening": bool(forms.typed("opening")),
        "reverse": tuple(int(each[:12]) for each in reverse),
    }


@pages.get("")
@needs(ANYONE)
def journal(period: str) -> Response:
    from reports.filings.journal import journal_blocks

    own, asked, blocks = checklist(period), _asked(period), list[Block]()
    corrections = remembered("corrections", book().corrections)
    superseded = {c.superseded_record: c for c in corrections if c.period <= own.period}
    if own.is_closed or asked["reverse"]:
        with forms.attempt("journal"):
            found = remembered(("journal", *asked.values()), lambda: book().journal(**asked))
            blocks = [
                *(
                    Prose(note, style="notice" if "«Reverse»" in note else "note")
                    for note in found.notes
                ),
                *journal_blocks(found),
            ]
    months = {p: each.period.label for p, each in checklists().items() if p <= period}
    offered = {"": "All"} | {name: name for name in book().terms.categories}
    return month_page(
        "journal", own, blocks=blocks, asked=asked, months=months, superseded=superseded,
        offered=offered,
    )  # fmt: skip


@pages.post("")
@needs(ANYONE)
def files(period: str) -> Response:
    own, last, asked = book(), checklist(period).period, _asked(period)

    def work(_: Progress) -> Outcome:
        found, written = own.journal(**asked), dict[str, bytes]()
        span = "-to-".join(dict.fromkeys([str(Month.parse(asked["first"])), period]))
        for kind in KINDS:
            reports.journal(found, written, f"journal-{span}.{kind}")
        note = "The PDF is the voucher to sign. The CSV is for your general ledger."
        return Outcome(" ".join([note, *found.notes]), files=written)

    return start_job(f"The journal through {last.label}", work)
