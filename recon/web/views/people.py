"""The administrator's pages: who has an account, their roles, and the access log."""

import hashlib

from flask import Blueprint, abort, g, url_for
from werkzeug import Response

from recon.accounts.directory import INVITATION_HOURS, RESET_HOURS, in_words
from recon.accounts.records import Account
from recon.book.roles import Role
from recon.core.errors import BookChangedError, ReconError
from recon.web import forms
from recon.web.access import ADMINISTRATORS, actor, department, needs, owner
from recon.web.doors import door
from recon.web.pages import page, when
from recon.web.shelf import shelf
from recon.web.tables import Link, Tag
from reports.render.document import Column, Row, Schedule

pages = Blueprint("people", __name__, url_prefix="/people")
MOST_LINES = 5000


@pages.get("/")
@needs(ADMINISTRATORS)
def index() -> Response:
    rows = tuple(map(_row, department().directory.accounts()))
    columns = tuple(map(Column, ("Name", "Login", "State", "Roles")))
    return page("people/index.html", listing=Schedule("", columns, rows))


def _row(account: Account) -> Row:
    held = ((book, department().person(account, book).roles) for book in shelf().folders())
    roles = ["administrator"] * department().administers(account)
    roles += [f"{in_words(some)} of {book}" for book, some in held if some]
    name = Link(account.name, url_for(".person", number=account.number))
    login = account.login or "The company's sign-on"
    return Row((name, login, _state(account), "; ".join(roles) or "None yet"))


def _state(account: Account) -> Tag:
    if account.is_disabled:
        return Tag("Disabled", "bad")
    if account.login and not account.has_password:
        return Tag("No password yet", "warn")
    return Tag("In use", "good")


@pages.post("/")
@needs(ADMINISTRATORS)
def invite() -> Response:
    name, login = forms.required("name"), forms.required("login")
    account, key = department().directory.invite(name, login, actor())
    g.visit.links[account.number] = key
    return forms.done("", url_for(".person", number=account.number))


def _account(number: int) -> Account:
    return department().directory.account(number) or abort(404)


def _someone_else(number: int) -> Account:
    """So that there is always an administrator who can sign in."""
    if number == owner():
        raise ReconError("Another administrator must do that to your account.")
    return _account(number)


def _version(account: Account) -> str:
    roles = sorted((book, sorted(some)) for book, some in account.roles.items())
    return hashlib.sha256(ascii((account.is_administrator, roles)).encode()).hexdigest()


@pages.get("/<int:number>")
@needs(ADMINISTRATORS)
def person(number: int) -> Response:
    account, key = _account(number), g.visit.links.get(number, "")
    is_good = key and department().directory.holder_of(key)
    return page(
        "people/person.html", person=account, state=_state(account), roles=list(Role),
        by_groups={book: department().roles_by_groups(account, book) for book in shelf().folders()},
        link=door().url + url_for("entry.welcome", key=key) if is_good else "",
        version=_version(account), visits=door().visits_of(account), is_me=number == owner(),
        invitation_hours=INVITATION_HOURS, reset_hours=RESET_HOURS,
    )  # fmt: skip


@pages.post("/<int:number>/roles")
@needs(ADMINISTRATORS)
def set_roles(number: int) -> Response:
    account, administers = _account(number), bool(forms.typed("administrator"))
    if administers != account.is_administrator:
        _someone_else(number)
    if forms.typed("version") != _version(account):
        raise BookChangedError(
            f"Someone has changed the roles of {account.name} since you opened this page, so "
            "nothing was saved. Open it again from People."
        )
    roles = {
        book: [role for role in Role if role in forms.ticked(f"roles/{book}")]
        for book in shelf().folders()
    }
    department().directory.set_roles(account, roles, administers, actor())
    return forms.done("The roles are saved, and hold from now.")


@pages.post("/<int:number>/link")
@needs(ADMINISTRATORS)
def reset(number: int) -> Response:
    g.visit.links[number] = department().directory.reset(_someone_else(number), actor())
    return forms.done("")


@pages.post("/<int:number>/state")
@needs(ADMINISTRATORS)
def set_state(number: int) -> Response:
    account, is_disabled = _someone_else(number), forms.typed("state") != "enabled"
    department().directory.set_disabled(account, is_disabled, actor())
    return forms.done(f"{account.name} {'can no longer' if is_disabled else 'can again'} sign in.")


@pages.post("/<int:number>/visits")
@needs(ADMINISTRATORS)
def end_visits(number: int) -> Response:
    account = department().directory.end_visits(_someone_else(number), actor())
    return forms.done(f"{account.name} is signed out everywhere.")


@pages.get("/log")
@needs(ADMINISTRATORS)
def access_log() -> Response:
    lines = department().directory.log(forms.typed("words"), MOST_LINES)
    rows = tuple(Row((when(e.at), e.who, e.what, e.book, e.address)) for e in lines)
    columns = tuple(map(Column, ("When", "Who", "What", "Book", "From")))
    listing = Schedule("Access log", columns, rows) if rows else None
    return page(
        "people/log.html", listing=listing, most=MOST_LINES if len(rows) == MOST_LINES else 0
    )
