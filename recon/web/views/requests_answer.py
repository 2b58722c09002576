"""Writing one answer, and seeing both of its versions."""

from functools import partial
from typing import Any

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, RESPONDERS
from recon.discovery.attachments import MARKABLE
from recon.discovery.drafted_requests import parts_of
from recon.discovery.drafts import Written
from recon.discovery.request_log import CHOSEN_STATES, WITHDRAWN, Logged, key_of
from recon.web import answer_forms, forms
from recon.web.access import needs
from recon.web.request_pages import (
    draft_of,
    is_conflict,
    log,
    logged_at,
    requests_page,
    version_for,
)
from recon.web.shelf import area, awaited, book, remembered

pages = area("requests_answer", "/requests/<int:place>")


@pages.get("")
@needs(ANYONE)
def form(place: int) -> Response:
    logged = logged_at(place)
    shown = {"place": place, "logged": logged, "states": CHOSEN_STATES}
    draft = draft_of(logged.docket, logged.number) if book().may(RESPONDERS) else None
    if draft is None or draft.locked or not (draft.written or logged.is_owed):
        return requests_page("request", draft=draft, **shown)
    written = draft.written or Written()
    return requests_page(
        "answer", draft=draft, written=written, replies=parts_of(logged, written),
        version=version_for(draft), is_conflict=is_conflict(), choices=answer_forms.choices(),
        others=answer_forms.attachment_figures(written) | _earlier(logged), fields=MARKABLE,
        types=answer_forms.TYPES, described=answer_forms.described, **shown,
    )  # fmt: skip


def _earlier(logged: Logged) -> dict[str, str]:
    """The responses that it can refer to: those above it in its docket, and those produced."""
    found, is_above = {}, True
    for each in log():
        is_own, same = each.key == logged.key, each.key[0] == logged.key[0]
        is_above &= not is_own
        if not is_own and (each.answered_on or (same and is_above and each.is_owed)):
            for number in (each.number, *(f"{each.number}({part.label})" for part in each.parts)):
                name = number + f" in {each.docket}" * (not same)
                found[f"response {name}"] = f"The response to {name}"
    for made in remembered("responses", lambda: reports.recorded_responses(book())):
        if made.status == "latest" and ", supplement" not in made.request:
            is_elsewhere = key_of(made.docket, "")[0] != logged.key[0]
            name = made.request + f" in {made.docket}" * is_elsewhere
            if key_of(made.docket, made.request) != logged.key:
                found.setdefault(f"response {name}", f"The response to {name}")
    return found


@pages.post("")
@needs(RESPONDERS)
def save(place: int) -> Response:
    """Every button of the page saves first, so that none loses what was typed."""
    logged, (then, _, what) = logged_at(place), forms.typed("then").partition(":")
    old = draft_of(logged.docket, logged.number).written or Written()
    inserted = answer_forms.picked(what) if then == "insert" else ""
    written = answer_forms.answer_from_form(old, inserted)
    if then == "remove" and what in written.lettered:
        written = written.without(what)
    book().save_draft(logged.docket, logged.number, written, version=forms.whole_number("version"))
    if then == "preview":
        return forms.done("", url_for(".preview", place=place))
    if then in ("attach", "change"):
        which: dict[str, Any] = (
            {"letter": what} if then == "change" else {"type": forms.typed("type")}
        )
        return forms.done("", url_for("requests_attachments.form", place=place, **which))
    return forms.done(f"Inserted {inserted}, and saved." if inserted else "The draft is saved.")


@pages.post("/discard")
@needs(RESPONDERS)
def discard(place: int) -> Response:
    logged = logged_at(place)
    book().save_draft(logged.docket, logged.number, None, version=forms.whole_number("version"))
    return forms.done("The draft is discarded.")


@pages.get("/versions")
@needs(RESPONDERS)
def preview(place: int) -> Response:
    from reports.packages.responses.drafted import look_at

    logged, is_all = logged_at(place), bool(forms.typed("all"))
    # A passage that one answer marks may stand bare in another, so they are also read together.
    docket = (each for each in log() if each.key[0] == logged.key[0] and each.state != WITHDRAWN)
    drafted = [each for each in docket if is_all and draft_of(each.docket, each.number).written]
    numbers = tuple(each.number for each in drafted or [logged])
    work = partial(look_at, docket=logged.docket, numbers=numbers)
    key = ("look", logged.key[0], numbers, book().waiting_files())
    look = awaited(key, "Searching the public version", work)
    missing = [name for each in drafted or [logged] if look.faults for name in _missing(each)]
    return requests_page(
        "preview", place=place, logged=logged, look=look, missing=missing, is_all=bool(drafted)
    )


def _missing(logged: Logged) -> tuple[str, ...]:
    """The names of its attached files that must be handed in again."""
    written = draft_of(logged.docket, logged.number).written or Written()
    files = (
        pair
        for each in written.attachment
        for pair in ((each.file, each.sha256), (each.redacted, each.redacted_sha256))
        if not each.is_privileged
    )
    return tuple(
        name for name, sha256 in files if name and sha256 and not book().attached_file(sha256)
    )
