"""The log of data requests: who answers each, and by when."""

from collections.abc import Iterator
from itertools import groupby

from flask import url_for
from werkzeug import Response

from recon.book.roles import ANYONE, COUNSEL, RESPONDERS
from recon.core.periods import long_date
from recon.core.wording import counted, first_few
from recon.discovery.request_log import CHOSEN_STATES, Logged
from recon.monthly.approval.trail import is_same_person
from recon.system import clock
from recon.web import forms
from recon.web.access import needs
from recon.web.request_pages import TONES, log, logged_at, requests_page, sets
from recon.web.shelf import area, book
from recon.web.steps import Step
from recon.web.tables import Link, Tag
from reports.render.document import Column, Row, Schedule

pages = area("requests", "/requests")
MOST_LETTERS = 110


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    placed = list(enumerate(log(), 1))
    owed = [(place, each) for place, each in placed if each.is_owed]
    in_order = sorted(placed, key=lambda pair: not pair[1].is_owed)
    titles = ("Request", "Docket", "Due", "State", "Owner", "Witness", "Asks")
    listing = Schedule("", tuple(map(Column, titles)), tuple(_row(*pair) for pair in in_order))
    return requests_page(
        "index",
        listing=listing,
        owed=owed,
        states=CHOSEN_STATES,
        last=log()[-1] if placed else None,
    )


def _row(place: int, logged: Logged) -> Row:
    is_late = logged.is_owed and logged.due < clock.today()
    words = " ".join(logged.whole_text.split())
    state = logged.state.capitalize() + ", overdue" * is_late
    return Row(
        (
            Link(logged.number, url_for("requests_answer.form", place=place)),
            logged.docket,
            str(logged.due),
            Tag(state, "bad" if is_late else TONES.get(logged.state, "plain")),
            logged.owner,
            logged.witness,
            words if len(words) <= MOST_LETTERS else words[:MOST_LETTERS].rpartition(" ")[0] + " …",
        )
    )


@pages.post("/add")
@needs(RESPONDERS)
def add() -> Response:
    number, text, docket, due = map(forms.required, ("number", "text", "docket", "due"))
    book().add_request(number, text, docket=docket, due=due, requested_by=forms.typed("from"))
    return forms.done(f"Request {number} is in the log.")


@pages.post("/assign")
@needs(RESPONDERS)
def assign() -> Response:
    """A blank field changes nothing, so one of these never undoes someone else's."""
    places = [int(p) for p in forms.ticked("place") if p.isascii() and p.isdecimal() and len(p) < 9]
    chosen = [each for each in log() if each.is_owed] if forms.typed("all") else []
    chosen = chosen or [logged_at(place) for place in places]
    if not chosen:
        raise forms.FieldError("place", "Tick the requests to change.")
    owner, witness = (
        "" if name.casefold() == "nobody" else name or None
        for name in map(forms.typed, ("owner", "witness"))
    )
    for _, own in groupby(sorted(chosen, key=lambda each: each.key), lambda each: each.key[0]):
        together = list(own)
        book().update_requests(
            [each.number for each in together], docket=together[0].docket, owner=owner,
            witness=witness, due=forms.typed("new_due") or None,
            state=forms.typed("state") or None, reason=forms.typed("reason"),
        )  # fmt: skip
    return forms.done(f"Changed {first_few([each.number for each in chosen])}.")


@pages.post("/<int:place>/words")
@needs(RESPONDERS)
def correct(place: int) -> Response:
    logged, text = logged_at(place), forms.required("text")
    if forms.typed("was").split() != logged.whole_text.split():
        raise forms.FieldError(
            "text", "Someone has just corrected this request. Read it above, and try again."
        )
    book().update_requests(logged.number, docket=logged.docket, text=text, whole=True)
    return forms.done("The request's words are corrected.")


def waiting_for_me() -> Iterator[Step]:
    """It reads the log and the sets' events, and no figure."""
    own = book()
    if not own.may(RESPONDERS):
        return
    for each in sets():
        url, name = url_for("requests_sets.one", number=each.number), f"set {each.number}"
        about = f"It answers {each.requests}, in docket {each.docket}."
        is_mine = is_same_person(each.prepared_by, own.user)
        if each.state == "prepared" and own.may(COUNSEL) and not is_mine:
            yield Step(f"Approve {name} of responses", about, "Read the set", url)
        elif each.state == "approved" and not each.locked:
            yield Step(
                f"Produce {name} of responses", f"Counsel approved it. {about}", "Open the set", url
            )
        elif each.state in ("rejected", "lapsed") and is_mine and not each.is_overtaken:
            title = "was sent back" if each.state == "rejected" else "has lapsed"
            yield Step(f"Set {each.number} {title}", each.message or about, "Open the set", url)
    placed = ((place, each) for place, each in enumerate(log(), 1) if each.is_owed and each.owner)
    if mine := [pair for pair in placed if is_same_person(pair[1].owner, own.user)]:
        place, first = min(mine, key=lambda pair: pair[1].due)
        yield Step(
            f"Answer {counted(len(mine), 'data request')}",
            f"The first, {first.number}, is due on {long_date(first.due)}.",
            f"Open {first.number}",
            url_for("requests_answer.form", place=place),
        )
