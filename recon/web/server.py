"""Listening on this computer alone, for whoever has the secret link."""

import errno
import logging
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from importlib import import_module
from pathlib import Path

from flask import Flask, Response
from waitress.server import create_server

from recon.core.errors import ReconError
from recon.web.app import create_app
from recon.web.doors import MOST_UPLOADED, Door

LOOPBACK = "127.0.0.1"
USUAL_PORTS = range(8750, 8770)
THREADS = 12
SECONDS_FOR_THE_FIRST_PAGE = 5
SWITCH_SECONDS = 0.001
"""A page lets go of the interpreter at each query, and waits this long behind a busy job."""


def serve(
    folder: Path, host: str, port: int | None, opens_browser: bool, say: Callable[[str], None]
) -> None:
    """Until it is interrupted."""
    if host not in (LOOPBACK, "localhost"):
        raise ReconError(f"The application serves only this computer. Its host must be {LOOPBACK}.")
    if folder.exists() and not folder.is_dir():
        raise ReconError(f"{folder} is a file. Give a book's folder, or a folder for books.")
    listener = _listener(port)
    folder.mkdir(parents=True, exist_ok=True)
    door = Door(listener.getsockname()[1])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    sys.setswitchinterval(SWITCH_SECONDS)
    app = create_app(folder, door)
    has_shown = _first_page_of(app)
    server = create_server(
        app, sockets=[listener], threads=THREADS, ident="",
        # Well above the application's own limit, whose refusal is a page that says what to do.
        max_request_body_size=4 * MOST_UPLOADED,
    )  # fmt: skip
    address = f"http://{LOOPBACK}:{door.port}/enter?key="
    say(f"rider-recon is serving {folder.resolve()}. Open this link, and keep it to yourself:")
    say(address + door.secret)
    say("Leave this window open while you work. Ctrl+C stops it.")
    threading.Thread(target=_warm_up, args=[has_shown], daemon=True).start()
    if opens_browser:
        # Other users can read a browser's command line, so that link works only once.
        link = address + door.key_for_once()
        threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()


def _listener(port: int | None) -> socket.socket:
    for number in USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((LOOPBACK, number))
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise
    which = f"Port {port} is" if port else f"Ports {USUAL_PORTS[0]} to {USUAL_PORTS[-1]} are"
    raise ReconError(
        f"{which} in use or not allowed. If rider-recon is already running, use the link in its "
        "window. Otherwise choose another with «Port».",
        code="busy",
    )


def _first_page_of(app: Flask) -> threading.Event:
    has_shown = threading.Event()

    @app.after_request
    def note(response: Response) -> Response:
        if response.status_code == HTTPStatus.OK:
            has_shown.set()
        return response

    return has_shown


def _warm_up(has_shown: threading.Event) -> None:
    """The rule library takes seconds to load. Neither the first page nor a check should wait."""
    has_shown.wait(SECONDS_FOR_THE_FIRST_PAGE)
    from rules.runner import load_library

    load_library()
    import_module("recon.monthly.closing")
