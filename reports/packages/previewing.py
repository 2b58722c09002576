"""A report as it would be written now, without making its files."""

from dataclasses import replace

from recon.book import Book
from recon.book.roles import CLEARED
from recon.core.arithmetic import exact
from recon.monthly.snapshot import Reach
from reports.filings.annual_report import annual_report
from reports.packages.authorship import with_authorship
from reports.packages.subjects import Subject
from reports.render.document import Document


@exact
def annual_preview(book: Book, year: int) -> Document:
    snapshot = book.snapshot(Reach.of_year(book.closed_terms, year))
    snapshot.statement(year)  # Refuses a year with no months.
    snapshot, needs_approval = (
        replace(snapshot, current_letterhead=book.letterhead),
        book.needs_approval,
    )
    with book.ledger.reading() as latest:
        ledger = latest.as_of(snapshot.head.record)
        subject = with_authorship(Subject("annual", year), snapshot, ledger, needs_approval)
    return annual_report(snapshot, year, subject.authorship)


@exact
def audit_preview(book: Book, year: int) -> Document:
    from recon.audit.package_contents import audit_snapshot
    from reports.auditing.audit_report import audit_document

    book.require(CLEARED, "read the audit")
    letterhead = book.letterhead
    with book.ledger.reading() as ledger:
        snapshot = replace(audit_snapshot(ledger, year), current_letterhead=letterhead)
        return audit_document(ledger, snapshot, year)
