"""Sets of responses: making one, counsel's decision, and producing it."""

from functools import partial

from flask import abort, url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, COUNSEL, RESPONDERS
from recon.core.errors import ReconError
from recon.core.progress import Progress
from recon.discovery.drafts import WHOLE_DOCKET, Written
from recon.discovery.request_log import WITHDRAWN, Logged
from recon.monthly.approval.trail import is_same_person
from recon.web import answer_forms, forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import download, when
from recon.web.request_pages import (
    TONES,
    draft_of,
    is_conflict,
    log,
    logged_at,
    place_of,
    requests_page,
    sets,
    start_set,
    version_for,
)
from recon.web.shelf import area, awaited, book
from recon.web.tables import Link, Tag
from reports.render.document import Column, Row, Schedule

pages = area("requests_sets", "/requests/sets")
PRODUCED = (
    "The set is produced, and its Bates numbers are recorded. Send the confidential version only "
    "to those who may have it. The cover letter and the certificate are for you to finish and sign."
)


def _drafted() -> list[tuple[int, Logged]]:
    placed = ((place, each) for place, each in enumerate(log(), 1) if each.state != WITHDRAWN)
    return [(p, each) for p, each in placed if draft_of(each.docket, each.number).is_begun]


@pages.get("")
@needs(ANYONE)
def index() -> Response:
    from reports.screens.responses import signed

    rows = tuple(
        Row(
            (
                Link(f"Set {each.number}", url_for(".one", number=each.number)),
                each.docket,
                each.requests,
                Tag(each.state.capitalize(), TONES.get(each.state, "plain")),
                when(each.prepared_at),
                signed(each.prepared_by, each.preparer_authenticated),
                each.decided_by and signed(each.decided_by, each.decider_authenticated),
            )
        )
        for each in reversed(sets())
    )
    titles = ("Set", "Docket", "Requests", "State", "Prepared", "Prepared by", "Decided by")
    dockets: dict[str, list[tuple[int, Logged]]] = {}
    for place, each in _drafted() if book().may(RESPONDERS) else ():
        dockets.setdefault(each.key[0], []).append((place, each))
    listing = Schedule("", tuple(map(Column, titles)), rows)
    return requests_page("sets", listing=listing, dockets=list(dockets.values()))


@pages.get("/new/<int:place>")
@needs(RESPONDERS)
def new(place: int) -> Response:
    """`place` is that of any request in the docket."""
    logged = logged_at(place)
    own = [(p, each) for p, each in _drafted() if each.key[0] == logged.key[0]]
    common = draft_of(logged.docket, WHOLE_DOCKET)
    # A set may be refused after these fields were saved, and that is no clash with oneself.
    version = common.version if common.saved_by == book().user else version_for(common)
    return requests_page(
        "new_set", place=place, docket=logged.docket, common=common.written or Written(),
        drafted=[(p, each, draft_of(each.docket, each.number)) for p, each in own],
        version=version, is_conflict=is_conflict(), seen=_versions(logged),
        needs_approval=book().needs_approval,
    )  # fmt: skip


def _versions(logged: Logged) -> str:
    """It changes when any answer of the docket does, and with nothing else."""
    numbers = [each.number for each in log() if each.key[0] == logged.key[0]]
    return " ".join(f"{draft_of(logged.docket, number).version}" for number in numbers)


def _save_common(docket: str) -> None:
    fields = answer_forms.caption_fields()
    typed, old = answer_forms.checked(Written, fields), draft_of(docket, WHOLE_DOCKET).written
    written = (old or Written()).model_copy(update={key: getattr(typed, key) for key in fields})
    if written != (old or Written()):
        book().save_draft(docket, WHOLE_DOCKET, written, version=forms.whole_number("version"))


@pages.post("/new/<int:place>")
@needs(RESPONDERS)
def make(place: int) -> Response:
    """Every button saves first, so that no set lacks a confidential name that was just typed."""
    from reports.packages.responses import drafted

    own, logged, numbers = book(), logged_at(place), forms.ticked("number")
    _save_common(logged.docket)
    if forms.typed("then") == "save":
        return forms.done("That is saved for every answer in the docket.")
    if not numbers:
        raise ReconError("Tick the answers that belong in the set.")
    seen = forms.typed("seen").split()
    for number in numbers:
        if str((draft := draft_of(logged.docket, number)).version) not in seen:
            raise ReconError(
                f"{draft.saved_by or 'Someone'} has just changed {number}. Look at it first.",
                code="conflict",
            )
    is_draft, comment = forms.typed("then") == "draft", forms.typed("comment")
    requests = drafted.drafted(own, logged.docket, numbers, to_look=is_draft)
    if is_draft or not own.needs_approval:
        return start_set(
            f"{'Draft responses' if is_draft else 'Responses'} in docket {logged.docket}",
            "This is a draft, not for service. Nothing is recorded." if is_draft else PRODUCED,
            lambda out, progress: reports.respond(
                own, requests, out, draft=is_draft, progress=progress
            ),
        )
    listed = url_for(".index")

    def work(progress: Progress) -> Outcome:
        number = drafted.prepare_drafts(own, requests, comment, progress)
        return Outcome(f"Set {number} is before counsel.", f"{listed}/{number}")

    return start_job(f"Preparing the responses in docket {logged.docket}", work)


@pages.get("/<int:number>")
@needs(ANYONE)
def one(number: int) -> Response:
    from reports.packages.responses.approving import prepared_responses
    from reports.packages.responses.drafted import look_at_set
    from reports.screens.responses import signed

    found, look = next((s for s in sets() if s.number == number), None) or abort(404), None
    if found.state in ("prepared", "approved"):
        checked = awaited("sets, with figures", "Checking the figures", prepared_responses)
        found = next(each for each in checked if each.number == number)
    if book().may(RESPONDERS) and not found.locked:
        key = ("set", number, book().waiting_files())
        look = awaited(key, "Laying out the set", partial(look_at_set, number=number))
    return requests_page(
        "set", set=found, look=look, signed=signed, place_of=place_of,
        is_mine=is_same_person(found.prepared_by, book().user),
    )  # fmt: skip


@pages.get("/<int:number>/prepared.zip")
@needs(RESPONDERS)
def as_prepared(number: int) -> Response:
    from recon.system.archives import zipped

    written: dict[str, bytes] = {}
    reports.prepared_draft(book(), number, written)
    return download(f"CONFIDENTIAL-set-{number}-as-prepared.zip", zipped(written))


@pages.post("/<int:number>/draft")
@needs(RESPONDERS)
def whole_draft(number: int) -> Response:
    from reports.packages.responses.drafted import requests_of_set

    requests = requests_of_set(own := book(), number)
    return start_set(
        f"Set {number}, with its workbooks and files",
        "This is a draft from today's ledger, not for service.",
        lambda out, progress: reports.respond(own, requests, out, draft=True, progress=progress),
    )


@pages.post("/<int:number>/decide")
@needs(COUNSEL)
def decide(number: int) -> Response:
    """A set never changes, so its number says exactly what was shown."""
    note, message = forms.typed("note"), forms.typed("message")
    if forms.typed("decision") == "approve":
        reports.approve_responses(book(), number, comment=note, message=message)
        return forms.done(f"Set {number} is approved, and can be produced.")
    book().reject_responses(number, reason=note, message=forms.required("message"))
    return forms.done(f"Set {number} is sent back.")


@pages.post("/<int:number>/produce")
@needs(RESPONDERS)
def produce(number: int) -> Response:
    from reports.packages.responses.drafted import produce_set

    return start_set(f"Set {number} of responses", PRODUCED, partial(produce_set, book(), number))
