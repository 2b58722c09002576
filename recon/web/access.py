"""Who is asking, and which pages are open to them. `Book` has the last word on a book."""

from collections.abc import Callable, Iterable
from enum import Enum
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

from flask import abort, current_app, g, request
from werkzeug.exceptions import HTTPException

from recon.accounts.access_log import Actor
from recon.accounts.directory import STRANGER
from recon.accounts.records import Account
from recon.book.roles import NotAllowedError, Person, Roles, holders
from recon.web.department import Department
from recon.web.doors import door

View = TypeVar("View", bound=Callable[..., Any])
Given = TypeVar("Given")
Made = TypeVar("Made")


class Outside(Enum):
    """The rules for pages that are about no book."""

    STRANGERS = "anyone"
    VISITORS = "someone who has signed in"
    ADMINISTRATORS = "an administrator"


STRANGERS, VISITORS, ADMINISTRATORS = Outside
Rule = Roles | Outside


def needs(rule: Rule) -> Callable[[View], View]:
    """A view without it is refused to everyone."""

    def marked(view: View) -> View:
        vars(view)["rule"] = rule
        return view

    return marked


def rule_of(endpoint: str | None) -> Rule | None:
    return getattr(current_app.view_functions.get(endpoint or ""), "rule", None)


def department() -> Department:
    """For the pages that only a department has."""
    return door().department or abort(404)


def account() -> Account | None:
    """None for a stranger, and for the one person who serves alone."""
    found: Account | None = g.get("account")
    return found


def owner() -> int:
    """Of the jobs, uploads and refusals that this request makes, or asks for."""
    return int(g.visit.account) if "visit" in g else -1


def person_in(book: str) -> Person | None:
    """None where there are no accounts."""
    shared, own = door().department, account()
    if shared is None:
        return None
    return shared.person(own, book) if own else Person(STRANGER)


def roles_in(book: str) -> Roles | None:
    person = person_in(book)
    return person.roles if person else None


def is_mine(whose: int, roles: Iterable[str], book: str) -> bool:
    """What someone made is kept from them too, once they have lost a role that they had then."""
    return whose == owner() and {*roles} <= (roles_in(book) or set())


def may(rule: Rule | None, book: str | None = None) -> bool:
    """In this request's book, unless another is named."""
    if rule is STRANGERS:
        return True
    if rule is None or "visit" not in g:
        return False
    shared, own = door().department, account()
    if shared is None or rule is VISITORS:
        return True
    if isinstance(rule, Outside):
        return bool(own and shared.administers(own))
    return bool(rule & (roles_in(book or g.get("book_name", "")) or frozenset()))


def wanted_for(url: str, method: str = "GET") -> str:
    """Who could use that address, if this person cannot. Otherwise blank."""
    if door().department is None:
        return ""
    try:
        path = unquote(urlsplit(url).path) or request.path
        endpoint, values = current_app.url_map.bind("").match(path, method.upper())
    except HTTPException:
        return ""
    if (rule := rule_of(endpoint)) is None or may(rule, values.get("book")):
        return ""
    return rule.value if isinstance(rule, Outside) else holders(rule)


def may_open(url: str) -> bool:
    return not wanted_for(url)


def actor() -> Actor:
    own = account()
    return Actor(own.name if own else STRANGER, request.remote_addr or "")


def log(what: str, book: str | None = None) -> None:
    """If it cannot be logged, it raises, and so is not done."""
    if shared := door().department:
        shared.directory.note(actor(), what, g.get("book_name", "") if book is None else book)


def logging_refusal(title: str, work: Callable[[Given], Made]) -> Callable[[Given], Made]:
    """For work that goes on outside the request."""
    shared, by, book = door().department, actor(), g.get("book_name", "")

    def watched(given: Given) -> Made:
        try:
            return work(given)
        except NotAllowedError as error:
            if shared:
                shared.directory.note(by, f"Was refused {title}: {error}", book)
            raise

    return watched
