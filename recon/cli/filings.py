"""Deadlines, filings and corrections."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import HERE, AsFormat, BookFolder, Format, new_group, open_book

app = new_group()

On = Annotated[str | None, typer.Option(metavar="DATE", help="The day. Default: today.")]


@app.command()
def status(
    on: On = None,
    ics: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the dates as a calendar file.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="List every deadline.")] = False,
    book: BookFolder = HERE,
    form: AsFormat = Format.TABLE,
) -> None:
    """Show the months closed, what the next close lacks, and what is due when."""
    import reports
    from recon.cli.output import say_written, show
    from reports.screens.status import status_blocks

    found = open_book(book).status(on)
    written = reports.calendar(found, ics.parent, ics.name) if ics else []
    show(found, form, lambda: status_blocks(found, everything))
    say_written(written, form)


@app.command()
def file(
    month: Annotated[str, typer.Argument(metavar="MONTH", help="The month in which it is billed.")],
    postmarked: Annotated[str, typer.Option(metavar="DATE", help="The date of the postmark.")],
    special_permission: Annotated[
        str | None, typer.Option(metavar="REF", help="For a late sheet: the request's reference.")
    ] = None,
    book: BookFolder = HERE,
    form: AsFormat = Format.TABLE,
) -> None:
    """Record that a month's informational sheet was filed, and its factors."""
    from recon.cli.output import print_error, show
    from recon.filing.recording import Filings, PermissionNeededError
    from reports.screens.filings import filed_blocks

    try:
        filing = open_book(book).record_filing(
            month, postmarked, special_permission=special_permission
        )
    except PermissionNeededError as error:
        print_error(error, form)
        raise typer.Exit(1) from None
    show(Filings([filing]), form, lambda: filed_blocks(filing))


@app.command()
def filings(book: BookFolder = HERE, form: AsFormat = Format.TABLE) -> None:
    """List every sheet filed, corrected ones included."""
    from recon.cli.output import show
    from reports.screens.filings import filings_blocks

    found = open_book(book).filings()
    show(found, form, lambda: filings_blocks(found))


@app.command()
def reopen(
    month: Annotated[str, typer.Argument(metavar="MONTH", help="The closed month to correct.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="What was wrong.")],
    on: On = None,
    book: BookFolder = HERE,
) -> None:
    """Supersede a close, and any after it, before its factor takes effect."""
    from recon.cli.output import say

    opened = open_book(book)
    reopening = opened.reopen(month, reason=reason, on=on)
    first, last = reopening.period, reopening.period + (len(reopening.closes) - 1)
    months = f"{first} is" if first == last else f"{first} through {last} are"
    close = (
        "prepare and approve each month"
        if opened.needs_approval
        else f"run recon close --through {last}"
    )
    say(
        f"{months} open again. What was closed stays in the ledger: see recon corrections.",
        f"Import the correction, {close}, and record each new sheet "
        "with recon file. Until then, any factor already filed stays in force.",
    )


@app.command()
def corrections(book: BookFolder = HERE, form: AsFormat = Format.TABLE) -> None:
    """Compare each superseded close's factors with those that now stand."""
    from recon.cli.output import show
    from reports.screens.filings import corrections_blocks

    found = open_book(book).corrections()
    show(found, form, lambda: corrections_blocks(found))


@app.command()
def submitted(
    report: Annotated[
        str, typer.Argument(metavar="REPORT", help="A word of its title, such as audit.")
    ],
    year: Annotated[
        int,
        typer.Argument(
            metavar="YEAR",
            help="The reconciliation year or, for an event, the calendar year of its approval.",
        ),
    ],
    on: On = None,
    book: BookFolder = HERE,
) -> None:
    """Record that a yearly report, or a filing after a procurement event, was submitted."""
    from recon.cli.output import say

    due = open_book(book).record_submission(report, year, on=on)
    late = " That was late." if due.done_on and due.done_on > due.due_on else ""
    say(f"Recorded: {due.title}, due by {due.due_on}, submitted on {due.done_on}.{late}")
