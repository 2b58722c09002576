"""The exceptions, and their dispositions: one at a time, or many at once."""

from collections.abc import Sequence
from functools import partial

from flask import abort, request, url_for
from werkzeug import Response

from recon.audit.engagement import Engagement, Item
from recon.audit.workpapers import Disposition, OwnException
from recon.book.roles import AUDITORS, CLEARED
from recon.core.errors import BookChangedError, ReconError
from recon.core.wording import counted
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    DISPOSITIONS,
    audit_of,
    audit_page,
    outcome_tag,
    recording,
    seen,
    source_links,
)
from recon.web.shelf import area, book
from recon.web.tables import Link
from reports.render.document import Column, Row, Schedule
from reports.schedules.audit_summary import dollars_or_blank

pages = area("audit_exceptions", "/audit/<int:year>/exceptions")
ON_A_PAGE = 50
STATES = {
    "": "Any", "none": "None yet", "lapsed": "Lapsed", "confirmed": "Confirmed",
    "explained": "Explained", "corrected": "Corrected", "below_materiality": "Below materiality",
}  # fmt: skip
FILTERS = ("procedure", "state", "find")


@pages.get("")
@needs(CLEARED)
def index(year: int) -> Response:
    audit = audit_of(year)
    items, asked = _matching(audit), forms.typed("page")
    last = max(-(-len(items) // ON_A_PAGE), 1)
    number = min(max(int(asked), 1), last) if asked.isdecimal() and len(asked) < 9 else 1
    if request.args.get("download"):
        return audit_page("listed", year, listed=exceptions_schedule(items, year))
    return audit_page(
        "exceptions", year, audit=audit, count=len(items), number=number, last=last,
        items=items[(number - 1) * ON_A_PAGE : number * ON_A_PAGE], states=STATES,
        filters={name: forms.typed(name) for name in FILTERS}, dispositions=DISPOSITIONS,
        procedures={p.id: p.title for p in audit.procedures if p.exceptions},
        amount_of=dollars_or_blank, confirmed=_to_restate(audit),
    )  # fmt: skip


def _to_restate(audit: Engagement) -> list[Item]:
    return [i for i in audit.items if i.outcome == "confirmed" and i.exception.amount]


def _matching(audit: Engagement) -> list[Item]:
    procedure, state, words = (forms.typed(name) for name in FILTERS)

    def matches(item: Item) -> bool:
        e, states = item.exception, ("", item.outcome or "none", "lapsed" * bool(item.lapsed))
        text = f"{e.id} {e.period and e.period.label} {e.in_words} {e.described} {e.amount}"
        has_words = all(word in text.casefold() for word in words.casefold().split())
        return procedure in ("", item.procedure.id) and state in states and has_words

    return list(filter(matches, audit.items))


def exceptions_schedule(items: Sequence[Item], year: int) -> Schedule:
    rows = tuple(
        Row((
            Link(e.id, url_for("audit_exceptions.one", year=year, key=e.id)),
            e.period.label if e.period else "", e.category or "", e.described,
            dollars_or_blank(e.amount), outcome_tag(item),
        ))
        for item in items
        for e in [item.exception]
    )  # fmt: skip
    titles = map(Column, ("Id", "Month", "Category", "Exception"))
    return Schedule("Exceptions", (*titles, Column("Amount", "$"), Column("Disposition")), rows)


@pages.get("/<key>")
@needs(CLEARED)
def one(year: int, key: str) -> Response:
    audit = audit_of(year)
    item = next((i for i in audit.items if i.exception.id == key), None) or abort(404)
    return audit_page(
        "exception", year, audit=audit, item=item, dispositions=DISPOSITIONS,
        given=audit.papers.get(Disposition, key), own=audit.papers.get(OwnException, key),
        sources=source_links(item.exception.where), categories=book().closed_terms.categories,
    )  # fmt: skip


@pages.post("/dispose")
@needs(AUDITORS)
def dispose(year: int) -> Response:
    keys = forms.ticked("exception")
    if forms.typed("all"):
        keys = [item.exception.id for item in _matching(audit_of(year))]
        if str(len(keys)) != forms.typed("all"):
            raise BookChangedError(
                "Other exceptions match now than when you looked. Nothing was recorded. "
                "Read the list again."
            )
    if not keys:
        raise ReconError("Tick at least one exception.")
    act = partial(
        book().dispose, year, keys, forms.typed("disposition"), reason=forms.typed("reason"),
        finding=forms.typed("finding"), seen=seen(),
    )  # fmt: skip
    return recording(act, f"Recorded the disposition of {counted(len(keys), 'exception')}.")


@pages.post("")
@needs(AUDITORS)
def record(year: int) -> Response:
    paper = book().record_exception(
        year, forms.typed("procedure"), forms.typed("message"), amount=forms.typed("amount"),
        period=forms.typed("period"), category=forms.typed("category"), kind=forms.typed("kind"),
        number=forms.typed("number") or None, seen=seen(),
    )  # fmt: skip
    return forms.done(f"{paper.key} is recorded.")
