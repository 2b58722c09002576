"""Coming in and going out: by the secret link, a password, or a link that an administrator made."""

import threading
from collections.abc import Callable

from flask import Blueprint, g, redirect, request, url_for
from werkzeug import Response

from recon.accounts.directory import LINK_GONE, login_key
from recon.accounts.records import Account
from recon.core.errors import LedgerError, ReconError
from recon.web import forms
from recon.web.access import STRANGERS, VISITORS, actor, department, log, needs
from recon.web.doors import door
from recon.web.pages import page

pages = Blueprint("entry", __name__)
_one_at_a_time = threading.Lock()
WRONG = "That login and password do not match an account that is in use."


@pages.get("/enter")
@needs(STRANGERS)
def enter() -> Response:
    """Alone, the key leaves the address at once. Forms in the browser's other tabs stay good."""
    key, response = request.args.get("key", ""), redirect(url_for("start.front"), 303)
    if door().department:
        door().require_key(key)
        return page("entry/first.html")
    if "visit" not in g:
        door().require_key(key)
        door().spend_key(key)
        door().admit(response)
    return response


@pages.post("/enter")
@needs(STRANGERS)
def become_administrator() -> Response:
    directory, key = department().directory, request.args.get("key", "")

    def make() -> Account:
        with _one_at_a_time:
            door().require_key(key)
            name, login = forms.required("name"), forms.required("login")
            made = directory.add_administrator(name, login, new_password(), actor().address)
            door().spend_key(key)
            return made

    return _admitting(make, url_for("start.books"), "entry/first.html")


@pages.get("/sign-in")
@needs(STRANGERS)
def form() -> Response:
    department()
    return redirect(url_for("start.front"), 303) if "visit" in g else page("entry/sign_in.html")


@pages.post("/sign-in")
@needs(STRANGERS)
def sign_in() -> Response:
    department()

    def check() -> Account:
        if not (found := with_password(forms.typed("login"), request.form.get("password", ""))):
            raise ReconError(WRONG)
        department().directory.note(actor()._replace(name=found.name), "Signed in.")
        return found

    return _admitting(check, forms.own_address(forms.typed("next")), "entry/sign_in.html")


def with_password(login: str, password: str) -> Account | None:
    """Wrong tries are slowed for each login, whether or not it exists, and for each address."""
    address, key = actor().address, login_key(login)
    door().by_address.begin(address)
    door().by_login.begin(key)
    if found := department().directory.with_password(login, password, address):
        door().by_address.was_right(address)
        door().by_login.was_right(key)
    return found


def new_password() -> str:
    """As typed, spaces and all."""
    if (password := request.form.get("new_password", "")) != request.form.get("password_again"):
        raise forms.FieldError("password_again", "The two passwords differ.")
    return password


@pages.get("/welcome")
@needs(STRANGERS)
def welcome() -> Response:
    """Only the form uses the link up, since a mail program may open it first."""
    directory = department().directory
    door().by_address.begin(actor().address)
    if holder := directory.holder_of(request.args.get("key", "")):
        door().by_address.was_right(actor().address)
        return page("entry/welcome.html", holder=holder)
    log("Opened a link that was wrong, used or out of date.")
    return page("trouble.html", 404, title="This link no longer works", text=LINK_GONE, error=None)


@pages.post("/welcome")
@needs(STRANGERS)
def choose_password() -> Response:
    directory, key = department().directory, request.args.get("key", "")
    if not (holder := directory.holder_of(key)):
        return welcome()
    return _admitting(
        lambda: directory.use_link(key, new_password(), actor().address),
        url_for("start.front"), "entry/welcome.html", holder=holder,
    )  # fmt: skip


def _admitting(who: Callable[[], Account], url: str, template: str, **values: object) -> Response:
    """A refusal is shown at once. The server keeps nothing for a stranger."""
    try:
        found = who()
    except LedgerError:
        raise
    except ReconError as error:
        g.refusal = forms.Refusal(forms.sent(), error)
        return page(template, 400, **values)
    door().admit(response := redirect(url, 303), found)
    return response


@pages.get("/still-here")
@needs(VISITORS)
def still_here() -> Response:
    """A page asks for this while someone types, so that a long answer does not end the visit."""
    return Response(status=204)


@pages.post("/leave")
@needs(VISITORS)
def leave() -> Response:
    door().end()
    log("Signed out.")
    response = redirect(url_for("start.front"), 303)
    response.delete_cookie(door().cookie, secure=door().is_secure)
    return response
