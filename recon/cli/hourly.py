"""`recon hourly`: the bills of customers on real-time pricing."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli.options import AsFormat, Format, new_group, open_book

app = new_group()


@app.command()
def hourly(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER", help="Holds hourly.toml, interval files and MISO reports."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Where to write. Default: FOLDER/reports."),
    ] = None,
    book: Annotated[
        Path | None,
        typer.Option(
            "--book", metavar="DIR", help="Take the MVA and the charges in force from this book."
        ),
    ] = None,
    form: AsFormat = Format.TABLE,
) -> None:
    """Price hourly customers' bills at MISO real-time prices.

    Needs no book. Exits with 1 if an amount that was billed differs from the one computed,
    or a customer is not eligible for its Single Bill Option.
    """
    import reports
    from recon.billing.hourly.folder import price_folder
    from recon.cli.output import say_written, show
    from reports.bills.hourly_bills import bill_schedule, summary

    result = price_folder(folder, open_book(book).hourly_rates() if book else None)
    written = reports.hourly(result, out or folder / "reports")
    show(result, form, lambda: [*map(bill_schedule, result.bills), *summary(result)])
    say_written(written, form)
    if result.has_findings:
        raise typer.Exit(1)
