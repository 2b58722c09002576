"""The visits that a server has let in, and the address and cookie by which it knows them."""

import hashlib
import hmac
import secrets
import threading
import time
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from flask import abort, current_app, request
from werkzeug import Response

from recon.accounts.records import Account
from recon.web.department import Department
from recon.web.slowing import Tries

IDLE_SECONDS, LONGEST_SECONDS = 4 * 3600, 12 * 3600
SHARED_IDLE_SECONDS = 30 * 60
KEY_SECONDS = 30 * 60
MOST_WRONG_KEYS = 5
MOST_WRONG_FROM_AN_ADDRESS = 30
"""A whole office may share one."""


@dataclass
class Visit:
    """One browser that has come in. The server keeps it, so ending it ends it everywhere."""

    began: float
    seen: float
    account: int = 0
    """None has this number, which stands for the one person who serves alone."""
    generation: int = 0
    notes: list[str] = field(default_factory=list)
    """What to say on the next page."""
    awaited: set[str] = field(default_factory=set)
    """The jobs that it started, and has not yet seen the end of."""
    links: dict[int, str] = field(default_factory=dict, repr=False)
    """By account, the key of a link that this administrator has made and is to pass on."""


class Door:
    def __init__(self, port: int, department: Department | None = None) -> None:
        self.port, self.secret, self.department = port, secrets.token_urlsafe(32), department
        self.url = (department and department.url) or f"http://127.0.0.1:{port}"
        self.is_secure = self.url.startswith("https:")
        # Browsers share cookies between ports, so two servers need two names.
        self.cookie = f"{'__Host-' * self.is_secure}recon-{port}"
        local = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self.hosts = {urlsplit(self.url).netloc} if self.is_secure else local
        self.by_login, self.by_address = Tries(MOST_WRONG_KEYS), Tries(MOST_WRONG_FROM_AN_ADDRESS)
        self._by_key, self._signing = Tries(MOST_WRONG_KEYS), secrets.token_bytes(32)
        self._once: dict[bytes, float] = {}
        self._visits: dict[bytes, Visit] = {}
        self._lock = threading.Lock()

    def key_for_once(self) -> str:
        self._once[_digest(key := secrets.token_urlsafe(32))] = time.time() + KEY_SECONDS
        return key

    def require_key(self, key: str) -> None:
        """A department has no lasting key: its only one makes the first administrator."""
        self._by_key.begin(request.remote_addr)
        is_lasting = not self.department and is_same(key, self.secret)
        if not is_lasting and self._once.get(_digest(key), 0) <= time.time():
            abort(401)
        self._by_key.was_right(request.remote_addr)

    def spend_key(self, key: str) -> None:
        self._once.pop(_digest(key), None)

    def admit(self, response: Response, account: Account | None = None) -> Visit:
        """With a new cookie, so that one planted beforehand is worth nothing."""
        self.end()
        now = time.time()
        visit = Visit(now, now, *((account.number, account.generation) if account else ()))
        with self._lock:
            self._visits = {key: v for key, v in self._visits.items() if self._is_live(v, now)}
            self._visits[_digest(self.give_cookie(response))] = visit
        return visit

    def give_cookie(self, response: Response, value: str = "") -> str:
        value = value or secrets.token_urlsafe(32)
        response.set_cookie(
            self.cookie, value, httponly=True, samesite="Lax", secure=self.is_secure
        )
        return value

    def given_cookie(self) -> str:
        return request.cookies.get(self.cookie, "")

    def token_for(self, cookie: str) -> str:
        """What each form must carry. A stranger has one too, for the form that signs in."""
        return hmac.new(self._signing, _digest(cookie), "sha256").hexdigest()

    def visit(self) -> Visit | None:
        now, visit = time.time(), self._visits.get(_digest(self.given_cookie()))
        if not visit or not self._is_live(visit, now):
            return None
        visit.seen = now
        return visit

    def visits_of(self, account: Account) -> int:
        own, now = (account.number, account.generation), time.time()
        found = list(self._visits.values())
        return sum((v.account, v.generation) == own and self._is_live(v, now) for v in found)

    def end(self) -> None:
        with self._lock:
            self._visits.pop(_digest(self.given_cookie()), None)

    def _is_live(self, visit: Visit, now: float) -> bool:
        idle = SHARED_IDLE_SECONDS if self.department else IDLE_SECONDS
        return now - visit.seen <= idle and now - visit.began <= LONGEST_SECONDS


def is_same(given: str, secret: str) -> bool:
    return secrets.compare_digest(_digest(given), _digest(secret))


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode("utf-8", "replace")).digest()


def door() -> Door:
    found: Door = current_app.extensions["door"]
    return found
