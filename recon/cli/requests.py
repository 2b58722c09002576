"""The log of data requests: `requests read`, `list`, `add`, `set` and `worksheet`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from recon.cli.options import HERE, AsFormat, BookFolder, Format, new_group, open_book

if TYPE_CHECKING:
    from recon.discovery.request_log import RequestLog

app = new_group("Read Staff's letter, and keep the log of its requests.")

Docket = Annotated[str | None, typer.Option(metavar="TEXT", help="The docket.")]
DueDate = Annotated[str | None, typer.Option(metavar="DATE", help="When the response is due.")]
Asker = Annotated[str | None, typer.Option("--from", metavar="NAME", help="The party that asks.")]
Numbers = Annotated[
    list[str] | None,
    typer.Argument(metavar="NUMBER...", help='"ENG 1.01", or the set "ENG 1". Default: all owed.'),
]


@app.command()
def read(
    letter: Annotated[Path, typer.Argument(metavar="LETTER", help="A DOCX, or a PDF with text.")],
    confirm: Annotated[bool, typer.Option("--confirm", help="Log what was read.")] = False,
    docket: Docket = None,
    due: DueDate = None,
    requested_by: Asker = None,
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Show the requests in a letter. With --confirm, log them."""
    from recon.cli.output import say, show
    from reports.screens.requests import letter_blocks

    opened = open_book(book)
    found = opened.read_letter(letter)
    if confirm:
        _show(opened.log_requests(letter, docket=docket, due=due, requested_by=requested_by), form)
        say(*(each for each in found.cautions if "«" not in each), form=form)
    else:
        show(found, form, lambda: letter_blocks(found))
        say("Nothing is logged yet. Compare this with the letter, then add --confirm.", form=form)


@app.command("list")
def listing(docket: Docket = None, form: AsFormat = Format.TABLE, book: BookFolder = HERE) -> None:
    """Each request, with its due date, state, owner and witness."""
    _show(open_book(book).requests(docket), form)


@app.command()
def add(
    number: Annotated[str, typer.Argument(metavar="NUMBER", help='Such as "ENG 1.07".')],
    text: Annotated[str, typer.Option("--text", metavar="TEXT", help="The request's words.")],
    docket: Annotated[str, typer.Option(metavar="TEXT", help="The docket.")],
    due: Annotated[str, typer.Option(metavar="DATE", help="When the response is due.")],
    requested_by: Asker = None,
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Log one request by typing it."""
    opened = open_book(book)
    _show(opened.add_request(number, text, docket=docket, due=due, requested_by=requested_by), form)


@app.command("set")
def update(
    numbers: Numbers = None,
    docket: Docket = None,
    owner: Annotated[str | None, typer.Option(metavar="NAME", help="Who writes it.")] = None,
    witness: Annotated[str | None, typer.Option(metavar="NAME", help="Who sponsors it.")] = None,
    due: DueDate = None,
    state: Annotated[
        str | None, typer.Option(metavar="WORD", help='open, drafting, "in review" or withdrawn.')
    ] = None,
    text: Annotated[
        str | None, typer.Option("--text", metavar="TEXT", help="The request's words, corrected.")
    ] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. It is recorded.")] = "",
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Assign requests, or change their due date, state or words."""
    changed = open_book(book).update_requests(
        numbers or (), docket=docket, owner=owner, witness=witness, due=due, state=state,
        text=text, reason=reason,
    )  # fmt: skip
    _show(changed, form)


@app.command()
def worksheet(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook to write (.xlsx).")],
    numbers: Numbers = None,
    docket: Docket = None,
    book: BookFolder = HERE,
) -> None:
    """Write the requests into a workbook, ready for their answers."""
    import reports
    from recon.cli.output import say, say_written

    opened, chosen = open_book(book), numbers or ()
    say_written(
        reports.requests_worksheet(opened, file.parent, file.name, docket=docket, numbers=chosen)
    )
    say("Fill in the answers and bates_prefix, then give it to «Respond» with «Draft».")


def _show(log: "RequestLog", form: Format) -> None:
    from recon.cli.output import show
    from reports.screens.requests import log_blocks

    show(log, form, lambda: log_blocks(log))
