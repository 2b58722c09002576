"""Discovery: `respond`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from recon.cli.options import HERE, AsFormat, BookFolder, Format, new_group, open_book
from recon.core.errors import ReconError

if TYPE_CHECKING:
    from recon.book import Book
    from reports.packages.responses.producing import Production

app = new_group()


@app.command()
def respond(
    requests: Annotated[
        Path | None, typer.Argument(metavar="REQUESTS", help="A TOML file or a workbook.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Where to write. Default: in the book's responses folder."
        ),
    ] = None,
    draft: Annotated[
        bool, typer.Option("--draft", help="For review: no Bates numbers taken, nothing recorded.")
    ] = False,
    template: Annotated[
        bool, typer.Option("--template", help="Write a blank REQUESTS, as .xlsx or .toml.")
    ] = False,
    again: Annotated[
        bool, typer.Option("--again", help="Produce recorded responses again, byte for byte.")
    ] = False,
    docket: Annotated[
        str | None, typer.Option(metavar="TEXT", help="With --again, only this docket.")
    ] = None,
    number: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="With --again, only this request.")
    ] = None,
    stale: Annotated[
        bool,
        typer.Option(
            "--stale", help="List responses whose figures changed, and draft supplements."
        ),
    ] = False,
    listing: Annotated[bool, typer.Option("--list", help="List the recorded responses.")] = False,
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Answer Staff's data requests, in a confidential and a public version."""
    _require_one_job(requests, [draft, template], [again, stale, listing])
    if (docket or number) and not again:
        raise ReconError("--docket and --number go with --again.")
    import reports
    from recon.cli.output import say_written, show
    from reports.screens.responses import response_blocks

    if requests and template:
        say_written(reports.blank_requests(requests.parent, requests.name))
        return
    opened = open_book(book)
    folder = opened.folder / "responses"
    if requests:
        out = out or folder / requests.stem
        show_production(reports.respond(opened, requests, out, draft=draft), form)
    elif again:
        out = out or folder / "again"
        found = reports.respond_again(opened, out, docket=docket, numbers=number or ())
        show_production(found, form)
    elif stale:
        _show_stale(opened, out or folder, form)
    else:
        recorded = reports.recorded_responses(opened)
        show(recorded, form, lambda: response_blocks(recorded))


def _require_one_job(
    requests: Path | None, with_file: Sequence[bool], alone: Sequence[bool]
) -> None:
    if sum([*with_file, *alone]) > 1:
        raise ReconError("Give only one of --draft, --template, --again, --stale and --list.")
    if requests and any(alone):
        raise ReconError(
            "--again, --stale and --list read the ledger, and take no file. Given alone, a file "
            "that has not changed is produced again."
        )
    if not requests and not any(alone):
        raise ReconError(
            "Give the file of requests. For a blank one: recon respond requests.xlsx --template"
        )


def show_production(production: "Production", form: Format) -> None:
    from recon.cli.output import say, say_written, show
    from reports.screens.responses import response_blocks

    show(production, form, lambda: response_blocks(production.responses))
    beside = filter(None, [production.to_sign, production.counsel_only, production.to_edit])
    say_written([production.confidential, production.public, *beside], form)
    advice = "Read the public version before it is sent: only known and marked words are removed."
    say(*production.warnings, advice, form=form)


def _show_stale(book: "Book", out: Path, form: Format) -> None:
    import reports
    from recon.cli.output import say, say_written, show
    from reports.screens.responses import stale_blocks

    found = reports.stale_responses(book, out)
    show(found, form, lambda: stale_blocks(found))
    if found.draft:
        say_written([found.draft], form)
        say("It is a draft for a person to review. Nothing was recorded.", form=form)
    if found.stale:
        raise typer.Exit(1)
