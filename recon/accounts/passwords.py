"""Choosing, keeping and checking a password."""

import secrets
import threading
import unicodedata
from collections.abc import Iterable
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from recon.core.errors import ReconError

SHORTEST, LONGEST = 12, 200
LEAST_SCORE = 3
"""Of zxcvbn's 0 to 4: an estimated hundred million guesses or more."""
MOST_JUDGED = 72

HASHER = PasswordHasher()
_two_at_a_time = threading.BoundedSemaphore(2)
"""Each hash takes 64 MB, and strangers can ask for one."""


def require_strong(password: str, own_words: Iterable[str]) -> None:
    from zxcvbn import zxcvbn

    if not SHORTEST <= len(password) <= LONGEST:
        raise ReconError(f"«New password» must have from {SHORTEST} to {LONGEST} characters.")
    known = ["rider-recon", *(part for words in own_words for part in (words, *words.split()))]
    if zxcvbn(password[:MOST_JUDGED], known)["score"] < LEAST_SCORE:
        raise ReconError("«New password» is too easy to guess. Try four unrelated words.")


def hashed(password: str) -> str:
    with _two_at_a_time:
        return HASHER.hash(_as_bytes(password))


def matches(stored: str | None, password: str) -> bool:
    """It takes as long with no stored password, so that time does not tell who has an account."""
    against = stored or _decoy()
    try:
        with _two_at_a_time:
            return HASHER.verify(against, _as_bytes(password)) and bool(stored)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy() -> str:
    return hashed(secrets.token_urlsafe())


def _as_bytes(password: str) -> bytes:
    """Keyboards differ in how they send an accent."""
    return unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass")
