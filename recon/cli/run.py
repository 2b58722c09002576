"""The whole job in one command: `demo` and `run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from recon.cli.options import AsFormat, Format, new_group, reports_folder

if TYPE_CHECKING:
    from recon.book.run import Job

app = new_group()


@app.command()
def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to put the book and its reports.")
    ] = Path("recon-demo"),
    rider: Annotated[
        str, typer.Option("--rider", metavar="NAME", help="Whose sample: mv, per or gas.")
    ] = "mv",
    form: AsFormat = Format.TABLE,
) -> None:
    """Do the whole job on a made-up sample."""
    import reports
    import samples
    from recon.book import Book
    from recon.book.run import run_folder
    from recon.book.sample_audit import audit_the_sample
    from recon.cli.output import say
    from recon.ledger.location import OWN_FILE
    from samples import staff_letter

    name = rider.casefold()
    sample = samples.folder(name)
    say("Everything in this sample is made up, the interest rates included.", form=form)
    job = run_folder(sample, folder, "sample preparer", "sample reviewer", OWN_FILE)
    book, out = job.book, reports_folder(job.book)
    year, written = book.years()[-1], list[Path]()
    preparer = Book(folder, user="sample preparer", database=OWN_FILE)
    preparer.store_narrative(year, book.narrative(year).text)
    audit_the_sample(book, year, OWN_FILE)
    if (requests := samples.ROOT / "requests" / f"{name}.toml").is_file():
        reports.respond(book, requests, folder / "responses")
        written.append(folder / "responses")
    changes = [f.effective for f in job.factors if book.terms.rider.factor.changes_in(f.effective)]
    written += _with_word(reports.monthly(book, changes[-1], out))
    written += _with_word(reports.audit(book, year, out)) + reports.review(book, year, out)
    if name == "mv":
        preparer.log_requests(samples.ROOT / staff_letter.NAME)
        reports.respond(preparer, samples.ROOT / staff_letter.ANSWERS, folder / "staff-letter")
        written.append(folder / "staff-letter")
    _finish(job, form, written, start_with=out / f"annual-{year}.pdf")


@app.command()
def run(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="A folder with book.toml and input files.")
    ],
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="Where to put the book and its reports.")
    ],
    form: AsFormat = Format.TABLE,
) -> None:
    """Import a folder, close every complete month, and write the annual reports."""
    from recon.book.run import run_folder
    from recon.cli.output import say
    from recon.ledger.location import password_warnings
    from recon.riders.book_settings import CONFIG_NAME

    say(*password_warnings(folder / CONFIG_NAME), form=form)
    _finish(run_folder(folder, out), form, [])


def _with_word(package: list[Path]) -> list[Path]:
    """A report's PDF, workbook and Word file."""
    return [*package[:2], package[0].with_suffix(".docx")]


def _finish(
    job: "Job", form: Format, also_written: list[Path], start_with: Path | None = None
) -> None:
    import reports
    from recon.cli.output import say, say_written, show
    from reports.screens.closing import job_blocks, job_messages

    book, out = job.book, reports_folder(job.book)
    written = [
        path for year in book.years() for path in _with_word(reports.annual(book, year, out))
    ]
    show(job, form, lambda: job_blocks(job), job_messages(job))
    say_written([*written, *also_written], form)
    if any(statement.partial for statement in job.statements):
        say("The report of a year that is not all closed is a DRAFT, not for filing.", form=form)
    if start_with:
        say(f"Open {start_with.name} first.", form=form)
    raise typer.Exit(job.closing.blocked)
