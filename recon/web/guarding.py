"""What each request must show: its host, its origin, a visit, a token, and the right role."""

import secrets

from flask import Flask, abort, g, request
from werkzeug import Response

from recon.book.roles import ANYONE, NotAllowedError, holders
from recon.web.access import STRANGERS, Outside, may, needs, rule_of
from recon.web.doors import Door, door, is_same

MOST_UPLOADED = 256 * 2**20
MOST_TYPED = 20 * 2**20
MOST_FROM_A_STRANGER = 2**20
ASSETS = ("static", "shared")
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def guard(app: Flask, own: Door) -> None:
    app.extensions["door"] = own
    app.config |= {
        "MAX_CONTENT_LENGTH": MOST_UPLOADED,
        "MAX_FORM_MEMORY_SIZE": MOST_TYPED,
        "MAX_FORM_PARTS": 20_000,
        "PROVIDE_AUTOMATIC_OPTIONS": False,
    }
    app.before_request(_check)
    app.after_request(_with_headers)
    needs(STRANGERS)(app.view_functions["static"])


def form_token() -> str:
    if not (cookie := door().given_cookie()):
        cookie = g.setdefault("new_cookie", secrets.token_urlsafe(32))
    return door().token_for(cookie)


def is_from_own_page() -> bool:
    return request.headers.get("Origin") == f"{request.scheme}://{request.host}"


def _check() -> None:
    # Only the trusted proxy can say that a request came by TLS.
    if request.headers.get("Host") not in door().hosts or request.is_secure != door().is_secure:
        abort(421)
    if request.endpoint in ASSETS:
        return
    _recognize()
    rule = rule_of(request.endpoint)
    if "visit" not in g:
        request.max_content_length = MOST_FROM_A_STRANGER
        is_a_way_in = door().department or request.endpoint == "entry.enter"
        if rule is not STRANGERS or not is_a_way_in:
            abort(401)
    if request.routing_exception:
        return
    if rule is None:
        abort(403)
    if not isinstance(rule, Outside) and not may(ANYONE):
        g.is_refused = True
        abort(404)  # Which books there are is not told.
    if not may(rule):
        who = rule.value if isinstance(rule, Outside) else holders(rule)
        raise NotAllowedError(
            f"This is for {who}. Ask one, or ask your administrator for the role."
        )
    if request.method not in ("GET", "HEAD"):
        if "Origin" in request.headers and not is_from_own_page():
            abort(403)
        if not is_same(request.form.get("_token", ""), form_token()):
            abort(403)


def _recognize() -> None:
    """The account is read each time, so that a change to it holds from the next request."""
    visit, shared = door().visit(), door().department
    if visit and shared:
        account = shared.directory.account(visit.account)
        if not account or account.is_disabled or account.generation != visit.generation:
            return door().end()
        g.account = account
    if visit:
        g.visit = visit
    return None


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers["Cache-Control"] = "no-cache" if request.endpoint in ASSETS else "no-store"
    if door().is_secure:
        response.headers["Strict-Transport-Security"] = "max-age=31536000; includeSubDomains"
    if "new_cookie" in g and "Set-Cookie" not in response.headers:
        door().give_cookie(response, g.new_cookie)
    return response
