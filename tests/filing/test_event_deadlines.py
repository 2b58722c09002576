"""Rider PER's two business days. May 27, 2021 is a Thursday, and May 31 is Memorial Day."""

from datetime import date

import pytest

import reports
from recon.core.errors import ReconError
from tests.books import ENTRIES, USAGE, add, new_book
from tests.web.surfing import opened

EVENTS = "event,approved_on"


@pytest.fixture
def book(tmp_path):
    book = new_book(tmp_path, "per", "2021-05", ("BGS",))
    add(book, EVENTS, "Spring energy,2021-05-27")
    return book


def standing(book, on):
    status = book.status(on)
    [due] = [due for due in (*status.deadlines, *status.done) if "Spring" in due.title]
    return due.due_on, due.state


def test_the_deadline_skips_the_weekend_and_holidays(book):
    assert standing(book, "2021-06-01") == (date(2021, 6, 1), "coming")
    assert standing(book, "2021-06-02") == (date(2021, 6, 1), "missed")
    files = {}
    reports.calendar(book.status("2021-05-28"), files)
    assert b"Retail Purchased Electricity Charges (Spring energy)" in files.popitem()[1]
    add(book, "holiday,closed_on", "Furlough day,2021-05-28")
    assert standing(book, "2021-06-02") == (date(2021, 6, 2), "coming")


def test_a_filing_names_one_event_and_follows_its_approval(book):
    add(book, EVENTS, "Fall capacity,2021-09-16")
    with pytest.raises(ReconError, match=r"Spring energy.*Fall capacity"):
        book.record_submission("retail", 2021, on="2021-09-17")
    with pytest.raises(ReconError, match="before the results were approved"):
        book.record_submission("spring", 2021, on="2021-05-26")
    book.record_submission("spring", 2021, on="2021-06-01")
    assert standing(book, "2021-06-02") == (date(2021, 6, 1), "done")


def test_the_audit_finds_a_filing_that_is_one_day_late(book):
    add(book, "year,annual_percent", "2021,3")
    add(book, USAGE, *(f"2021-{m:02},BGS,9000000,9000000" for m in range(5, 12)))
    add(book, ENTRIES, "2021-05,BGS,cost,618000,A", "2021-05,BGS,revenue,570000,B")
    book.close("2021-05")

    def procedure():
        return next(p for p in book.audit(2021).procedures if p.id == "event-filings")

    assert procedure().result == "not_performed"
    book.record_submission("spring", 2021, on="2021-06-02")
    [late] = procedure().exceptions
    assert "due by June 1, 2021. It was made on June 2, 2021, 1 day late" in late.message
    book.record_submission("spring", 2021, on="2021-06-01")
    assert procedure().result == "passed"


def test_the_browser_takes_an_approval_and_records_the_filing(book):
    page = opened(book, "deadlines").follow("Give the date of an approval")
    page.submit("rows", {"c0-0": "Fall capacity", "c0-1": "2021-09-16"})
    page = opened(book, "deadlines")
    assert "(Fall capacity), after the approval of September 16, 2021" in page.text
    report = "Retail Purchased Electricity Charges (Spring energy), 2021"
    page = page.submit("submitted", {"report": report, "on": "2021-06-02"})
    assert "That was after its deadline" in page.text
    assert standing(book, "2021-06-02") == (date(2021, 6, 1), "done")


def test_an_event_given_with_its_reconciliation_year_is_told_its_own(book):
    with pytest.raises(ReconError, match="calendar year of the approval: Spring energy, in 2021"):
        book.record_submission("spring", 2022, on="2021-06-02")
