"""A person's own account: their roles, their password and their other visits."""

from flask import Blueprint, abort, request
from werkzeug import Response

from recon.accounts.directory import in_words
from recon.accounts.records import Account
from recon.web import access, forms
from recon.web.access import VISITORS, actor, department, needs
from recon.web.doors import door
from recon.web.pages import page
from recon.web.shelf import shelf
from recon.web.views.entry import new_password, with_password

pages = Blueprint("people_own", __name__, url_prefix="/account")


def _me() -> Account:
    return access.account() or abort(404)


@pages.get("")
@needs(VISITORS)
def account() -> Response:
    me = _me()
    roles = {book: in_words(department().person(me, book).roles) for book in shelf().open_to_me()}
    return page("people/own.html", me=me, roles=roles, visits=door().visits_of(me))


@pages.post("/password")
@needs(VISITORS)
def change_password() -> Response:
    me, chosen = _me(), new_password()
    if not (me.login and with_password(me.login, request.form.get("password", ""))):
        raise forms.FieldError("password", "That is not your present password.")
    changed = department().directory.change_password(me, chosen, actor().address)
    return _staying(changed, "Your password is changed. Any other browser is signed out.")


@pages.post("/visits")
@needs(VISITORS)
def end_visits() -> Response:
    changed = department().directory.end_visits(_me(), actor())
    return _staying(changed, "Every other browser is signed out.")


def _staying(changed: Account, note: str) -> Response:
    door().admit(response := forms.done(""), changed).notes.append(note)
    return response
