"""Documents from a book. Each function returns the paths that it wrote, the PDF first.

`out` is a folder, or a dictionary that is filled with each document's name and bytes.

The calls on filing packages and on data requests are written under `reports.packages`.
Imports wait until they are needed, so that a command that only prints does not load ReportLab.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from recon.core.arithmetic import exact
from recon.core.errors import ReconError
from recon.core.paths import AnyPath, Out
from recon.core.progress import Progress
from recon.system.folders import folder_of
from reports.packages.api import annual, audit, monthly, purchases, sign, verify, verify_word
from reports.packages.responses.api import (
    approve_responses,
    blank_requests,
    edited_responses,
    prepare_responses,
    prepared_draft,
    prepared_responses,
    recorded_responses,
    requests_worksheet,
    respond,
    respond_again,
    stale_responses,
)

if TYPE_CHECKING:
    from recon.audit.restating import Restatement
    from recon.billing.bills import Bills
    from recon.billing.hourly.results import HourlyBills
    from recon.book import Book
    from recon.discovery.narrative import Narrative
    from recon.filing.journal import Journal
    from recon.filing.status import Status
    from recon.filing.variance import Variance
    from recon.intake.typed_numbers import AnyNumber
    from recon.monthly.approval.standing import Standings
    from recon.onboarding.comparison import Comparison
    from recon.onboarding.opening import OpeningTable
    from recon.pricing.results import Priced
    from recon.trueup.final import FinalStatement
    from recon.trueup.projection import Projection
    from reports.auditing.vouching_worksheet import SampleFiles

__all__ = [
    "annual",
    "approve_responses",
    "audit",
    "audit_worksheet",
    "blank_requests",
    "calendar",
    "comparison",
    "edited_responses",
    "final",
    "hourly",
    "journal",
    "monthly",
    "opening",
    "prepare_responses",
    "prepared_draft",
    "prepared_responses",
    "prices",
    "projection",
    "purchases",
    "recorded_responses",
    "requests_worksheet",
    "rerating",
    "respond",
    "respond_again",
    "restatement",
    "review",
    "rule_suites",
    "sample",
    "sign",
    "stale_responses",
    "variance",
    "verify",
    "verify_word",
]


@exact
def prices(priced: "Priced", out: Out) -> list[Path]:
    """A pricing's informational sheet, its workpapers, and its tables for `recon import`."""
    from reports.price_sheets.kinds import documents_of

    folder = folder_of(out)
    # The next run would read the charges written here as those filed, and find them right.
    if folder.has("pricing.toml"):
        raise ReconError(
            f"«Output folder» cannot be the folder of inputs. Give another, like "
            f"{folder.path / 'out'}."
        )
    return documents_of(priced).write(priced, folder)


@exact
def review(
    book: "Book",
    year: int,
    out: Out,
    *,
    whole_history: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """One web page on which any figure opens its derivation."""
    from reports.filings.review_page import write_review

    return write_review(book, year, out, whole_history, progress)


@exact
def narrative(words: "Narrative", out: Out, name: str = "narrative.docx") -> list[Path]:
    """A year's narrative to edit, in Word or as text. A file that is there may hold edits."""
    from reports.filings.narrative_file import narrative_file

    folder = folder_of(out)
    if folder.has(name):
        raise ReconError(
            f"{folder.path / name} already exists. Give another name.", code="already_exists"
        )
    folder.write({name: narrative_file(words.text, name)})
    return [folder.path / name]


@exact
def attachments(book: "Book", standings: "Standings", out: Out) -> list[Path]:
    """The files attached to those months and reports, each under its record's number."""
    attached = (each for one in standings for step in one.steps for each in step.attached)
    files = {f"{each.record}-{each.name}": book.attachment(each).content for each in attached}
    folder = folder_of(out)
    folder.write(files)
    return [folder.path / name for name in files]


@exact
def sample(
    book: "Book",
    year: int,
    out: Out,
    *,
    tolerable: "AnyNumber | None" = None,
    confidence: "AnyNumber | None" = None,
    expected: "AnyNumber | None" = None,
    seed: int | None = None,
    kind: str | None = None,
    expect: str | None = None,
) -> "SampleFiles":
    """The worksheet and population of the year's latest draw. Given a design, it draws first."""
    from recon.audit.sampling import next_draw_number
    from recon.book.roles import CLEARED
    from recon.book.sample_options import design_of, kind_to_sample
    from reports.auditing.vouching_worksheet import require_room, write_sample

    book.require(CLEARED, "read the audit")
    folder = folder_of(out)
    if (tolerable, confidence, expected, seed) == (None, None, None, None):
        return write_sample(book.sample(year, kind), book.letterhead.company, folder)
    design = design_of(tolerable, confidence, expected, seed, kind_to_sample(kind, book.terms))
    with book.ledger.reading() as ledger:
        number = next_draw_number(ledger, book.open_terms(ledger), year, design, seed)
    if number:
        require_room(folder, year, number)
    found = book.draw_sample(
        year, tolerable=design.tolerable, confidence=design.confidence,
        expected=design.expected, seed=seed, kind=design.kind, expect=expect,
    )  # fmt: skip
    return write_sample(found, book.letterhead.company, folder)


@exact
def audit_worksheet(book: "Book", year: int, out: Out, name: str | None = None) -> list[Path]:
    """The year's audit to fill in, for `Book.import_audit_worksheet`. It is restricted."""
    from reports.auditing.audit_worksheet import worksheet_file

    folder, name = folder_of(out), name or f"audit-worksheet-{year}.xlsx"
    if Path(name).suffix.casefold() != ".xlsx":
        raise ReconError(f"{name} is not a workbook's name. End it with .xlsx.")
    if folder.has(name):
        raise ReconError(
            f"{folder.path / name} already exists, and may hold someone's work. Give another name.",
            code="already_exists",
        )
    return folder.write({name: worksheet_file(book.engagement(year), book.letterhead.company)})


@exact
def restatement(book: "Book", restated: "Restatement", out: Out) -> list[Path]:
    """What `Book.restate` found, with its draft order."""
    from reports.auditing.restatement import write_restatement

    return write_restatement(restated, out, book.letterhead.address)


@exact
def opening(book: "Book", table: "OpeningTable", out: Out) -> list[Path]:
    """The proof of what `Book.opening` worked out and, if it holds, the tables to import."""
    from reports.filings.opening_proof import write_opening

    return write_opening(table, out, book.letterhead.address)


@exact
def comparison(book: "Book", compared: "Comparison", out: Out) -> list[Path]:
    """What `Book.compare` found, side by side."""
    from reports.auditing.comparison import write_comparison

    return write_comparison(compared, out, book.letterhead.address)


@exact
def variance(book: "Book", found: "Variance", out: Out) -> list[Path]:
    """What `Book.variance` found, with its bridge chart."""
    from reports.filings.variance import write_variance

    return write_variance(found, book.letterhead, out)


@exact
def projection(book: "Book", projected: "Projection", out: Out) -> list[Path]:
    """What `Book.project` worked out, with its charts."""
    from reports.filings.projection import write_projection

    return write_projection(projected, book.letterhead, out)


@exact
def rerating(
    book: "Book",
    rerated: "Bills",
    out: Out,
    *,
    entries: bool = False,
    all_exceptions: AnyPath | None = None,
) -> tuple[list[Path], list[str]]:
    """What `Book.bills` found. Returns the paths, and notes on the rows to import."""
    from recon.book.roles import CLEARED
    from reports.bills.writing import write_bills

    book.require(CLEARED, "see customers' bills")
    overflow = Path(all_exceptions) if all_exceptions else None
    return write_bills(book, rerated, folder_of(out), entries=entries, all_exceptions=overflow)


@exact
def hourly(priced: "HourlyBills", out: Out) -> list[Path]:
    """The workbook of hourly customers' bills."""
    from reports.bills.hourly_workbook import render

    return folder_of(out).write({"hourly-bills.xlsx": render(priced)})


@exact
def journal(entries: "Journal", out: Out, name: str = "journal.csv") -> list[Path]:
    """What `Book.journal` gave. The name's ending chooses the form; .pdf is the voucher."""
    from reports.filings.journal import as_csv, as_hledger
    from reports.filings.journal_voucher import as_voucher, as_workbook

    writers = {".csv": as_csv, ".xlsx": as_workbook, ".pdf": as_voucher, ".journal": as_hledger}
    writer = writers.get(Path(name).suffix.casefold())
    if writer is None:
        raise ReconError(
            f"For a journal, end the name {name} with .csv or .xlsx, with .pdf for its voucher, "
            "or with .journal for hledger."
        )
    return folder_of(out).write({name: writer(entries)})


@exact
def calendar(status: "Status", out: Out, name: str = "deadlines.ics") -> list[Path]:
    """The deadlines in `Book.status`, as a calendar file."""
    from reports.filings.calendar_file import calendar_of

    # This also keeps a slip of the hand from writing over the ledger or an input.
    if Path(name).suffix.casefold() != ".ics":
        raise ReconError(f"{name} is not a calendar file's name. End it with .ics.")
    return folder_of(out).write({name: calendar_of(status)})


@exact
def rule_suites(book: "Book | None", out: Out) -> list[Path]:
    """The rules as Great Expectations suites. With no book, the built-in ones."""
    from recon.monthly.checks.listing import export_rules

    return export_rules(out, book.own_rules(), book.terms.rider) if book else export_rules(out)


@exact
def final(book: "Book", out: Out, statement: "FinalStatement | None" = None) -> list[Path]:
    """The final statement, with its draft order if it has one."""
    from reports.filings.final_statement import draft_csv, final_document
    from reports.render.pdf import render

    statement = statement or book.final_statement()
    name = f"final-{statement.cut_off}"
    document = final_document(statement, book.head(), book.letterhead)
    files = {f"{name}.pdf": render(document)}
    if statement.drafts:
        files[f"{name}-orders.csv"] = draft_csv(statement)
    return folder_of(out).write(files)
