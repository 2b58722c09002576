"""Responses that have been produced: downloading them again, and those that have gone stale."""

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, RESPONDERS
from recon.core.errors import ReconError
from recon.discovery.request_log import key_of
from recon.web import forms
from recon.web.access import needs
from recon.web.request_pages import draft_of, place_of, requests_page, start_set
from recon.web.shelf import area, awaited, book, remembered
from reports.render.document import Column, Row, Schedule

pages = area("requests_produced", "/requests")


def _number(name: str) -> str:
    return name.rpartition(", supplement ")[0] or name


@pages.get("/produced")
@needs(ANYONE)
def index() -> Response:
    from reports.screens.responses import response_blocks

    made = remembered("responses", lambda: reports.recorded_responses(book()))
    dockets: dict[str, dict[str, None]] = {}
    for each in made:
        dockets.setdefault(each.docket, {})[_number(each.request)] = None
    return requests_page("produced", blocks=response_blocks(made), dockets=dockets)


@pages.post("/produced")
@needs(ANYONE)
def again() -> Response:
    own, docket, numbers = book(), forms.required("docket"), forms.ticked("number")
    if not numbers:
        raise ReconError("Tick the responses that you want.")
    return start_set(
        f"Responses in docket {docket}",
        "These are the very responses that were produced, under the same Bates numbers.",
        lambda out, _: reports.respond_again(own, out, docket=docket, numbers=numbers),
    )


@pages.get("/stale")
@needs(ANYONE)
def stale() -> Response:
    found = awaited("stale", "Comparing the responses with the ledger", reports.stale_responses)
    columns, may_write, shown = (
        tuple(map(Column, ("Figure", "As given", "Now"))),
        book().may(RESPONDERS),
        [],
    )
    for each in found.stale:
        rows = tuple(Row((change.figure, change.was, change.now)) for change in each.changes)
        number = _number(each.request)
        is_begun = may_write and draft_of(each.docket, number).is_begun
        changes = Schedule(f"What has changed in {each.request}", columns, rows)
        shown.append((each, number, changes, place_of(each.docket, number) * is_begun))
    return requests_page("stale", checked=found.checked, stale=shown)


@pages.post("/redraft")
@needs(RESPONDERS)
def redraft() -> Response:
    is_supplement = forms.typed("as") == "supplement"
    draft = book().redraft(*map(forms.required, ("docket", "number")), supplement=is_supplement)
    keys = [each.key for each in book().requests()]
    place = keys.index(key_of(draft.docket, draft.number)) + 1
    note = "The supplement is drafted. Check that its words still hold, and set its due date."
    return forms.done(
        note if is_supplement else "The revision starts from the words that were produced.",
        url_for("requests_answer.form", place=place),
    )


@pages.post("/words")
@needs(RESPONDERS)
def settle() -> Response:
    word = forms.required("word")
    if forms.typed("ruling") == "allow":
        book().allow(word, reason=forms.required("reason"))
        return forms.done(f'Public versions may now print "{word}".')
    book().redact(word, reason=forms.typed("reason"))
    return forms.done(f'Public versions now print [confidential] for "{word}".')
