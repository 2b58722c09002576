"""The browser application: `serve`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import HERE, new_group
from recon.core.errors import ReconError

app = new_group()


@app.command()
def serve(
    folder: Annotated[
        Path, typer.Argument(metavar="[FOLDER]", help="A book, or a folder for books.")
    ] = HERE,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="Default: the first free one from 8750."),
    ] = None,
    host: Annotated[
        str, typer.Option(metavar="NAME", help="Where it listens. Another needs --shared.")
    ] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the link, and do not open it.")
    ] = False,
    shared: Annotated[
        bool, typer.Option("--shared", help="For a department, with accounts and roles.")
    ] = False,
    url: Annotated[
        str,
        typer.Option(
            "--url", metavar="URL", help="With --shared: the https address that people use."
        ),
    ] = "",
    proxy: Annotated[
        str, typer.Option(metavar="ADDRESS", help="With --url: the TLS proxy's IP address.")
    ] = "",
    accounts: Annotated[
        str,
        typer.Option(metavar="URL", help="With --shared: a PostgreSQL database for the accounts."),
    ] = "",
    sign_on: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="With --shared: the settings of the company's sign-on."),
    ] = None,
    new_administrator: Annotated[
        bool,
        typer.Option("--new-administrator", help="With --shared: print a link that makes one."),
    ] = False,
) -> None:
    """Do the work in your web browser."""
    from recon.cli.output import console
    from recon.web import server
    from recon.web.sharing import SECRET_VARIABLE, Sharing
    from reports.render.terminal import shown

    screen = console()

    def say(line: str) -> None:
        screen.print(shown(line, screen), soft_wrap=True)

    if not shared and (url or proxy or accounts or sign_on or new_administrator):
        raise ReconError("Those options are for a department's server. Add «Shared».")
    secret = os.environ.get(SECRET_VARIABLE, "")
    sharing = Sharing(url, proxy, accounts, sign_on, secret, new_administrator) if shared else None
    server.serve(folder, host, port, not no_browser, say, sharing)
