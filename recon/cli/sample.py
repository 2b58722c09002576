"""Monetary-unit sampling: `sample`."""

from typing import Annotated

import typer

from recon.cli.options import (
    HERE,
    AsFormat,
    BookFolder,
    Format,
    OutFolder,
    Year,
    new_group,
    open_book,
    reports_folder,
)
from recon.core.errors import ReconError

app = new_group()


@app.command()
def sample(
    year: Year,
    confidence: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="The confidence level. Default: 95.")
    ] = None,
    tolerable: Annotated[
        str | None, typer.Option(metavar="DOLLARS", help="Draw, for this tolerable misstatement.")
    ] = None,
    expected: Annotated[
        str | None, typer.Option(metavar="DOLLARS", help="The misstatement expected. Default: 0.")
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=10**15, help="Default: a random one, recorded."),
    ] = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help="Such as revenue. Default: costs.")
    ] = None,
    evaluate: Annotated[
        bool, typer.Option("--evaluate", help="Evaluate the latest draw, as with no options.")
    ] = False,
    out: OutFolder = None,
    book: BookFolder = HERE,
    form: AsFormat = Format.TABLE,
) -> None:
    """Draw a sample of a year's entries to vouch, or evaluate the one drawn."""
    import reports
    from recon.audit.sampling_procedure import needs_attention
    from recon.cli.output import say, say_written, show
    from reports.screens.sampling import sample_blocks

    drawing = any(option is not None for option in (confidence, tolerable, expected, seed))
    if drawing and evaluate:
        raise ReconError("--evaluate uses the parameters of the draw. Give it alone.")
    opened = open_book(book)
    files = None
    if drawing or out:
        files = reports.sample(
            opened, year, reports_folder(opened, out),
            tolerable=tolerable, confidence=confidence, expected=expected, seed=seed, kind=kind,
        )  # fmt: skip
    found = files.sample if files else opened.sample(year, kind)
    show(found, form, lambda: sample_blocks(found))
    if files and files.kept:
        say(f"{files.kept.name} is already there, and was left as it is.", form=form)
    say_written(files.written if files else [], form)
    raise typer.Exit(not drawing and needs_attention(found))
