"""The browser application: `serve`."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import HERE, new_group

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
    host: Annotated[str, typer.Option(metavar="NAME", help="Only this computer.")] = "127.0.0.1",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the link, and do not open it.")
    ] = False,
) -> None:
    """Do the work in your web browser."""
    from recon.cli.output import console
    from recon.web import server
    from reports.render.terminal import shown

    screen = console()

    def say(line: str) -> None:
        screen.print(shown(line, screen), soft_wrap=True)

    server.serve(folder, host, port, not no_browser, say)
