"""Counsel's part in a set of responses: edits in Word, and approval."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import HERE, AsFormat, BookFolder, Format, new_group, open_book

app = new_group("Take in answers edited in Word, and approve a set of responses.")

Requests = Annotated[Path, typer.Argument(metavar="REQUESTS", help="A TOML file or a workbook.")]
Number = Annotated[int, typer.Argument(metavar="SET", help="The prepared set's number.")]
Comment = Annotated[str, typer.Option(metavar="TEXT", help="What the other person should know.")]
Where = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="Where to write. Default: in the book's responses folder."
    ),
]


@app.command()
def edits(
    requests: Requests,
    word: Annotated[Path, typer.Argument(metavar="WORD", help="The draft's Word file, as edited.")],
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Check the answers edited in Word, and write a copy of the requests file with them."""
    import reports
    from recon.cli.output import say, say_written, show
    from reports.screens.responses import edit_blocks

    found = reports.edited_responses(open_book(book), requests, word, requests.parent)
    show(found, form, lambda: edit_blocks(found))
    say(*found.warnings, form=form)
    if found.file:
        say_written([found.file], form)
        say(f"Use it from now on. {requests.name} is as it was.", form=form)


@app.command()
def prepare(
    requests: Requests,
    comment: Comment = "",
    out: Where = None,
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Write a draft set, and record its words, figures and files for someone else to approve."""
    import reports
    from recon.cli.output import say
    from recon.cli.respond import show_production

    opened = open_book(book)
    out = out or opened.folder / "responses" / requests.stem
    found = reports.prepare_responses(opened, requests, out, comment=comment)
    show_production(found, form)
    number = found.preparation
    say(
        f"This is set {number}. Someone else can now run: recon counsel approve {number}", form=form
    )


@app.command()
def approve(
    number: Number,
    requests: Annotated[
        Path | None,
        typer.Argument(metavar="[REQUESTS]", help="Refuse unless this is what was prepared."),
    ] = None,
    comment: Comment = "",
    book: BookFolder = HERE,
) -> None:
    """Approve exactly the set that someone else prepared."""
    import reports
    from recon.cli.output import say

    reports.approve_responses(open_book(book), number, requests, comment=comment)
    say(f"Approved set {number}. It can now be produced with recon respond.")


@app.command()
def reject(
    number: Number,
    reason: Annotated[
        str, typer.Option(metavar="TEXT", help="Your own note, which is privileged.")
    ] = "",
    message: Annotated[
        str, typer.Option(metavar="TEXT", help="What the preparer must put right.")
    ] = "",
    book: BookFolder = HERE,
) -> None:
    """Send a prepared set back, or take back its approval."""
    from recon.cli.output import say

    open_book(book).reject_responses(number, reason=reason, message=message)
    say(f"Rejected set {number}. recon counsel sets shows your reason.")


@app.command()
def sets(form: AsFormat = Format.TABLE, book: BookFolder = HERE) -> None:
    """List the prepared sets, and where each stands."""
    import reports
    from recon.cli.output import show
    from reports.screens.responses import set_blocks

    found = reports.prepared_responses(open_book(book))
    show(found, form, lambda: set_blocks(found))


@app.command()
def read(number: Number, out: Where = None, book: BookFolder = HERE) -> None:
    """Write a set's responses just as they were prepared, to read before deciding."""
    import reports
    from recon.cli.output import say_written

    opened = open_book(book)
    say_written(reports.prepared_draft(opened, number, out or opened.folder / "responses"))
