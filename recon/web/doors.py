"""Who gets in, and what each request must show: its host, its origin, a visit and a token."""

import hashlib
import secrets
import threading
import time
from dataclasses import dataclass, field

from flask import Flask, abort, current_app, g, redirect, request, url_for
from werkzeug import Response

MOST_UPLOADED = 256 * 2**20
MOST_TYPED = 20 * 2**20
IDLE_SECONDS, LONGEST_SECONDS = 4 * 3600, 12 * 3600
MOST_WRONG_KEYS, WAIT_SECONDS = 5, 30
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


@dataclass
class Visit:
    """One browser that has come in. The server keeps it, so ending it ends it everywhere."""

    began: float
    seen: float
    token: str = field(default_factory=secrets.token_urlsafe)
    notes: list[str] = field(default_factory=list)
    """What to say on the next page."""
    awaited: set[str] = field(default_factory=set)
    """The jobs that it started, and has not yet seen the end of."""


class Door:
    def __init__(self, port: int) -> None:
        self.port, self.secret = port, secrets.token_urlsafe(32)
        # Browsers share cookies between ports, so two servers need two names.
        self.cookie = f"recon-{port}"
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._once: set[bytes] = set()
        self._visits: dict[bytes, Visit] = {}
        self._wrong: list[float] = []
        self._lock = threading.Lock()

    def key_for_once(self) -> str:
        self._once.add(_digest(key := secrets.token_urlsafe(32)))
        return key

    def admit(self, key: str) -> str:
        """The new visit's cookie."""
        now, given = time.time(), _digest(key)
        with self._lock:
            self._wrong = [at for at in self._wrong if now - at < WAIT_SECONDS]
            if len(self._wrong) >= MOST_WRONG_KEYS:
                abort(429)
            if given not in self._once and not secrets.compare_digest(given, _digest(self.secret)):
                self._wrong.append(now)
                abort(401)
            self._once.discard(given)
            self._visits[_digest(cookie := secrets.token_urlsafe(32))] = Visit(now, now)
        return cookie

    def visit_of(self, cookie: str) -> Visit | None:
        now, visit = time.time(), self._visits.get(_digest(cookie))
        if not visit or now - visit.seen > IDLE_SECONDS or now - visit.began > LONGEST_SECONDS:
            return None
        visit.seen = now
        return visit

    def end(self, cookie: str) -> None:
        self._visits.pop(_digest(cookie), None)


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode("utf-8", "replace")).digest()


def door() -> Door:
    found: Door = current_app.extensions["door"]
    return found


def guard(app: Flask, own: Door) -> None:
    app.extensions["door"] = own
    app.config |= {
        "MAX_CONTENT_LENGTH": MOST_UPLOADED,
        "MAX_FORM_MEMORY_SIZE": MOST_TYPED,
        "MAX_FORM_PARTS": 20_000,
    }
    app.before_request(_check)
    app.after_request(_with_headers)
    app.add_url_rule("/enter", "enter", _enter)
    app.add_url_rule("/leave", "leave", _leave, methods=["POST"])


def _check() -> None:
    if request.headers.get("Host") not in door().hosts:
        abort(421)
    if request.endpoint in ("enter", "static", "shared"):
        return
    g.visit = door().visit_of(request.cookies.get(door().cookie, "")) or abort(401)
    if request.method not in ("GET", "HEAD"):
        if request.headers.get("Origin") not in (None, f"http://{request.host}"):
            abort(403)
        if not secrets.compare_digest(
            _digest(request.form.get("_token", "")), _digest(g.visit.token)
        ):
            abort(403)


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    is_asset = request.endpoint in ("static", "shared")
    response.headers["Cache-Control"] = "no-cache" if is_asset else "no-store"
    return response


def _enter() -> Response:
    """The key leaves the address at once. Forms in the browser's other tabs stay good."""
    response, own = redirect(url_for("start.front"), 303), door()
    if not own.visit_of(request.cookies.get(own.cookie, "")):
        cookie = own.admit(request.args.get("key", ""))
        response.set_cookie(own.cookie, cookie, httponly=True, samesite="Lax")
    return response


def _leave() -> Response:
    door().end(request.cookies.get(door().cookie, ""))
    response = redirect(url_for("start.front"), 303)
    response.delete_cookie(door().cookie)
    return response
