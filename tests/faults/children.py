"""Running a command in a forked child, which has the parent's imports and a fault of its own."""

import ctypes
import json
import os
import random
import signal
import sqlite3
import sys
import traceback
import warnings
from dataclasses import asdict

from tests.conftest import Ran, run_recon

SECONDS_BEFORE_A_HUNG_CHILD_ENDS = 300
FILE_EVENTS = ("os.rename", "os.remove", "os.mkdir", "os.rmdir")
NOBODY = 65534


class Child:
    def __init__(self, work):
        self._answer, reply = os.pipe()
        with warnings.catch_warnings():
            # The numerical libraries keep idle threads, which no child uses.
            warnings.simplefilter("ignore", DeprecationWarning)
            self._pid = os.fork()
        if self._pid == 0:
            try:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(SECONDS_BEFORE_A_HUNG_CHILD_ENDS)
                with os.fdopen(reply, "w") as pipe:
                    try:
                        json.dump({"result": work()}, pipe)
                    except BaseException:
                        json.dump({"traceback": traceback.format_exc()}, pipe)
            finally:
                os._exit(0)
        os.close(reply)

    def kill(self):
        os.kill(self._pid, signal.SIGKILL)
        return self.wait()

    def wait(self):
        """The signal that ended it, or else None and what its work returned."""
        with os.fdopen(self._answer) as pipe:
            text = pipe.read()
        _, status = os.waitpid(self._pid, 0)
        if os.WIFSIGNALED(status):
            return signal.Signals(os.WTERMSIG(status)), None
        answer = json.loads(text)
        assert "traceback" not in answer, answer["traceback"]
        return None, answer["result"]


def start(command, fault):
    def work():
        fault()
        return asdict(run_recon(*command))

    return Child(work)


def finish(child):
    ended_by, result = child.wait()
    assert ended_by is None
    return Ran(**result)


def run_with(fault, command):
    return finish(start(command, fault))


def watch_steps(on_step):
    """A step is an SQL statement, seen from inside SQLite, or a change to the file system."""
    connect = sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(lambda sql: on_step(sql.split(None, 1)[0].upper()))
        return connection

    def audited(event, arguments):
        if event in FILE_EVENTS:
            on_step(event)
        elif event == "open" and opens_to_write(arguments):
            on_step("create")

    sys.dont_write_bytecode = True
    sqlite3.connect = traced
    sys.addaudithook(audited)


def opens_to_write(arguments):
    path, _, flags = arguments
    return not isinstance(path, int) and bool(flags & (os.O_WRONLY | os.O_RDWR))


def steps_of(work):
    """Does the work to its end, in a child, and names each of its steps."""

    def watched():
        steps = []
        watch_steps(steps.append)
        work()
        return steps

    ended_by, steps = Child(watched).wait()
    assert ended_by is None
    return steps


def kill_at(work, step, lines=0):
    """SIGKILL, so many lines of Python after a step begins. Tracing from the start is slow."""
    steps_left, lines_left = step, lines

    def on_line(frame, event, argument):
        nonlocal lines_left
        lines_left -= event == "line"
        if lines_left <= 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return on_line

    def on_step(name):
        nonlocal steps_left
        steps_left -= 1
        if steps_left != -1:
            return
        if not lines:
            os.kill(os.getpid(), signal.SIGKILL)
        for frame, _ in traceback.walk_stack(sys._getframe()):
            frame.f_trace = on_line
        sys.settrace(on_line)

    def doomed():
        watch_steps(on_step)
        work()

    assert Child(doomed).wait()[0] == signal.SIGKILL, f"not killed at step {step}, line {lines}"


def points(seed, *phases):
    """(step, lines) pairs. A phase is how many to draw, and the steps to draw them from."""
    draw, chosen = random.Random(seed), set()
    for count, steps in phases:
        wanted = len(chosen) + count
        while len(chosen) < wanted:
            chosen.add((draw.choice(steps), int(2 ** draw.uniform(0, 9)) - 1))
    return sorted(chosen)


def limit_files(size, fatal=False):
    """The kernel refuses any write past `size` bytes or, if `fatal`, kills the process in it."""
    import resource

    sys.dont_write_bytecode = True
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL if fatal else signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def obey_permissions():
    """Root may write anywhere. Without capabilities it cannot, yet still reads its own Python."""
    if os.geteuid() != 0:
        return
    if sys.platform != "linux":
        os.setuid(NOBODY)
        return
    version_3_for_this_process = (ctypes.c_uint32 * 2)(0x20080522, 0)
    assert ctypes.CDLL(None).capset(version_3_for_this_process, (ctypes.c_uint32 * 6)()) == 0
