"""The internal audit: `audit` and `report audit`."""

from pathlib import Path
from typing import Annotated

import typer

from recon.cli import report
from recon.cli.options import (
    HERE,
    AsFormat,
    BookFolder,
    Format,
    OutFolder,
    WholeFiles,
    WholeHistory,
    Year,
    new_group,
    open_book,
    reports_folder,
)
from recon.core.errors import ReconError

app = new_group()


@app.command()
def audit(
    year: Year,
    worksheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the worksheet to fill in, as .xlsx.")
    ] = None,
    filled: Annotated[
        Path | None, typer.Option("--import", metavar="FILE", help="Record a filled-in worksheet.")
    ] = None,
    attach: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="With --import: evidence from another folder."),
    ] = None,
    review: Annotated[
        bool, typer.Option("--review", help="Record your review, as the second auditor.")
    ] = False,
    comment: Annotated[str, typer.Option(metavar="TEXT", help="With --review.")] = "",
    form: AsFormat = Format.TABLE,
    book: BookFolder = HERE,
) -> None:
    """Run the year's audit, or record work on it. Run alone, it exits with 1 on an exception."""
    import reports
    from recon.cli.output import say, say_written, show
    from reports.auditing.audit_report import audit_blocks, standing_blocks

    if (attach and not filled) or (comment and not review):
        raise ReconError("--attach goes with --import, and --comment with --review.")
    if sum(map(bool, (worksheet, filled, review))) > 1:
        raise ReconError("Give only one of --worksheet, --import and --review at a time.")
    opened = open_book(book)
    if worksheet:
        say_written(reports.audit_worksheet(opened, year, worksheet.parent, worksheet.name), form)
        say(f"Fill it in, and then run recon audit {year} --import {worksheet}", form=form)
        if form is Format.TABLE:
            return
    if filled:
        changes = opened.import_audit_worksheet(year, filled, evidence=attach or ())
        said = [change.what for change in changes] or ["The worksheet has nothing new."]
        say(*said, form=form)
    if review:
        opened.review_audit(year, comment=comment)
    result, is_plain = opened.engagement(year), not (worksheet or filled or review)
    show(result, form, lambda: audit_blocks(result) if is_plain else standing_blocks(result))
    raise typer.Exit(int(is_plain and result.has_exceptions))


@report.app.command("audit")
def report_audit(
    year: Year,
    out: OutFolder = None,
    whole_history: WholeHistory = False,
    whole_files: WholeFiles = False,
    book: BookFolder = HERE,
) -> None:
    """The internal audit report, as a confidential filing package."""
    import reports

    opened = open_book(book)
    written = reports.audit(
        opened,
        year,
        reports_folder(opened, out),
        whole_history=whole_history,
        whole_files=whole_files,
    )
    report.say_package(written)
