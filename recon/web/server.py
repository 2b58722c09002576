"""Listening: on this computer alone, or for a department."""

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
from typing import Any

from flask import Flask, Response
from waitress.server import create_server

from recon.core.errors import ReconError
from recon.web.app import create_app
from recon.web.doors import Door
from recon.web.guarding import MOST_UPLOADED
from recon.web.sharing import Sharing

LOOPBACK = "127.0.0.1"
USUAL_PORTS = range(8750, 8770)
THREADS, SHARED_THREADS = 12, 32
MOST_CONNECTIONS = 400
PROXY_HEADERS = {"x-forwarded-for", "x-forwarded-proto"}
SECONDS_FOR_THE_FIRST_PAGE = 5
SWITCH_SECONDS = 0.0001
"""A page lets go of the interpreter at each query, and waits this long behind a busy job."""


def serve(
    folder: Path,
    host: str,
    port: int | None,
    opens_browser: bool,
    say: Callable[[str], None],
    sharing: Sharing | None = None,
) -> None:
    """Until it is interrupted."""
    if not sharing and host not in (LOOPBACK, "localhost"):
        raise ReconError(
            f"Without «Shared», the application serves only this computer. "
            f"Its host must be {LOOPBACK}."
        )
    if folder.exists() and not folder.is_dir():
        raise ReconError(f"{folder} is a file. Give a book's folder, or a folder for books.")
    department = sharing.department(folder, host) if sharing else None
    listener = _listener(LOOPBACK if host == "localhost" else host, port)
    folder.mkdir(parents=True, exist_ok=True)
    door = Door(listener.getsockname()[1], department)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    sys.setswitchinterval(SWITCH_SECONDS)
    app = create_app(folder, door)
    has_shown = _first_page_of(app)
    behind: dict[str, Any] = {}
    if sharing and sharing.proxy:
        behind = {"trusted_proxy": sharing.proxy, "trusted_proxy_headers": PROXY_HEADERS}
    server = create_server(
        app, sockets=[listener], threads=SHARED_THREADS if sharing else THREADS, ident="",
        connection_limit=MOST_CONNECTIONS,
        # Well above the application's own limit, whose refusal is a page that says what to do.
        max_request_body_size=4 * MOST_UPLOADED, **behind,
    )  # fmt: skip
    address = f"{door.url}/enter?key="
    if sharing and department:
        say(f"rider-recon is serving {folder.resolve()} to a department, at {door.url}/")
        if sharing.new_administrator or not department.has_administrator():
            say("Open this link to become its administrator. It works once, for 30 minutes:")
            say(address + door.key_for_once())
        say("Ctrl+C stops it.")
    else:
        say(f"rider-recon is serving {folder.resolve()}. Open this link, and keep it to yourself:")
        say(address + door.secret)
        say("Leave this window open while you work. Ctrl+C stops it.")
    threading.Thread(target=_warm_up, args=[has_shown], daemon=True).start()
    if opens_browser and not sharing:
        # Other users can read a browser's command line, so that link works only once.
        link = address + door.key_for_once()
        threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()


def _listener(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for number in USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((host, number), family=family)
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise ReconError(
                    f'«Host»: this computer cannot listen on "{host}". Give an address of its own.'
                ) from None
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
