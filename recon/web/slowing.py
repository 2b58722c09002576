"""Making someone wait who keeps giving a wrong key or password."""

import threading
import time
from collections.abc import Hashable

from flask import abort

from recon.web.memory import Recent

FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS, FORGOTTEN_SECONDS = 30, 900, 3600


class Tries:
    """After `free` wrong tries there is a wait, which each further one doubles."""

    def __init__(self, free: int) -> None:
        self._free, self._lock = free, threading.Lock()
        self._wrong = Recent[list[float]](100_000)

    def begin(self, key: Hashable) -> None:
        """It counts as wrong until `was_right`, so that tries made at once are all counted."""
        now = time.time()
        with self._lock:
            wrong = self._wrong.keep(key, [])
            wrong[:] = [at for at in wrong if now - at < FORGOTTEN_SECONDS]
            over = len(wrong) - self._free
            wait = min(FIRST_WAIT_SECONDS * 2**over, LONGEST_WAIT_SECONDS)
            if over >= 0 and now - wrong[-1] < wait:
                abort(429)
            wrong.append(now)

    def was_right(self, key: Hashable) -> None:
        with self._lock:
            del self._wrong.keep(key, [])[-1:]
