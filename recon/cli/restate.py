"""Putting an error right: `restate`."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import (
    HERE,
    AsFormat,
    BookFolder,
    Format,
    OutFolder,
    Supersedes,
    new_group,
    open_book,
    reports_folder,
)
from recon.core.errors import ReconError

app = new_group()


@app.command()
def restate(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE...", help="The corrected rows.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Another setting. Repeatable."),
    ] = None,
    mapping: Annotated[
        Path | None, typer.Option("--map", metavar="FILE", help="For a general-ledger export.")
    ] = None,
    supersedes: Supersedes = None,
    audit: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="Put right that audit's confirmed exceptions."),
    ] = None,
    exceptions: Annotated[
        list[str] | None,
        typer.Option("--exception", metavar="ID", help="With --audit: only this one. Repeatable."),
    ] = None,
    leave_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="With --audit: an exception that is no refund. Repeatable."
        ),
    ] = None,
    docket: Annotated[str | None, typer.Option(metavar="TEXT", help="The order's docket.")] = None,
    staff_discussion: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Where the rider allows: your record of the discussion."),
    ] = None,
    decided_on: Annotated[
        str | None, typer.Option(metavar="DATE", help="The day of the order or the discussion.")
    ] = None,
    first_effective: Annotated[
        str | None, typer.Option(metavar="MONTH", help="Default: the first that is still possible.")
    ] = None,
    months: Annotated[int, typer.Option(metavar="N", help="Spread the order over N months.")] = 1,
    out: OutFolder = None,
    book: BookFolder = HERE,
    form: AsFormat = Format.TABLE,
) -> None:
    """Compute closed months again on the side, and draft an order. Changes nothing."""
    import reports
    from recon.cli.output import say_written, show
    from reports.auditing.restatement import (
        restatement_blocks,
        restatement_notices,
    )

    opened = open_book(book)
    found = opened.restate(
        files or (), settings=dict(map(_setting, settings or ())), mapping=mapping, docket=docket,
        staff_discussion=staff_discussion, decided_on=decided_on, first_effective=first_effective,
        months=months, supersedes=supersedes or (), audit=audit, exceptions=exceptions or (),
        leave_out=leave_out or (),
    )  # fmt: skip
    written = reports.restatement(opened, found, reports_folder(opened, out))
    show(found, form, lambda: restatement_blocks(found), restatement_notices(found))
    say_written(written, form)


def _setting(text: str) -> tuple[str, object]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise ReconError(f'--set: "{text}" needs a name and a value, like compounding=monthly.')
    return name, int(value) if value.isdecimal() and len(value) < 10 else value.strip("\"'")
