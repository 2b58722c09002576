"""A shared server on loopback, in a forked child that can be held at one step of its work."""

import os
import re
import select
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import tests.web.department  # noqa: F401 (its passwords are quick to check)
from benchmarks.crowd import signed_in
from recon.web.server import LOOPBACK, serve
from recon.web.sharing import Sharing
from tests.faults.children import Child, watch_steps

PATIENCE = 120


class Server:
    def __init__(self, book, steps, in_a_job):
        self.book, (self._heard, told) = book, os.pipe()

        def say(line):
            os.write(told, f"{line}\n".encode())

        def work():
            if steps:
                _hold_after(list(steps), in_a_job, say)
            serve(book.parent, LOOPBACK, 0, False, say, Sharing())

        self.child = Child(work)
        os.close(told)

    def hear(self, pattern):
        text = ""
        while not (found := re.search(pattern, text)):
            assert select.select([self._heard], [], [], PATIENCE)[0], f"no {pattern} in: {text}"
            more = os.read(self._heard, 4096)
            assert more, vars(self).pop("child").wait()
            text += more.decode()
        return found[0]

    def person(self, name):
        return signed_in(self.address, self.book, name)

    def kill_during(self, act):
        """The server itself says when it has reached the step, and goes no further."""
        with ThreadPoolExecutor(1) as pool:
            acting = pool.submit(act)
            try:
                self.hear("held")
            finally:
                self.stop()
            assert acting.exception(), "the browser was answered"

    def stop(self):
        if child := vars(self).pop("child", None):
            os.close(self._heard)
            assert child.kill()[0] == signal.SIGKILL


def _hold_after(steps, in_a_job, say):
    """Just before the last of `steps`, once the others have been taken in order."""

    def on_step(step):
        is_a_request = threading.current_thread().name.startswith("waitress")
        is_watched = "_run" in threading.current_thread().name if in_a_job else is_a_request
        if is_watched and steps[:1] == [step] and steps.pop(0) and not steps:
            say("held")
            threading.Event().wait()

    watch_steps(on_step)


@contextmanager
def serving(book, *steps, in_a_job=True):
    server = Server(book, steps, in_a_job)
    try:
        server.address = server.hear(r"http://[\d.:]+/")
        yield server
    finally:
        server.stop()
