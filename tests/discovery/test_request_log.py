"""The log of requests, and its dates in the status and the calendar."""

from datetime import date

import openpyxl
import pytest
from icalendar import Calendar

import reports
import samples
from recon import ReconError
from reports.filings.calendar_file import calendar_of
from samples import staff_letter
from tests.books import ordinary_book, write

LETTER = samples.ROOT / staff_letter.NAME
DOCKET = "SAMPLE-08-0142"


@pytest.fixture
def book(tmp_path):
    book = ordinary_book(tmp_path)
    book.log_requests(LETTER)
    return book


def owed(book, on):
    return {d.title: d.state for d in book.status(on).deadlines if d.key.startswith("request")}


def test_a_letter_is_logged_once(book):
    head = book.head()
    assert len(book.log_requests(LETTER)) == 4
    assert book.head() == head
    with pytest.raises(ReconError, match="in other words"):
        book.add_request("eng-1.02", "Something else.", docket=DOCKET, due="2008-05-15")


def test_owners_dates_and_states_reach_the_status_and_the_calendar(book):
    book.update_requests(owner="Accounting")
    book.update_requests("ENG 1.01", witness="Controller", state="drafting")
    book.update_requests("ENG 1.02", due="2008-06-01", reason="Staff agreed")
    book.update_requests(["ENG 1.03", "ENG 1.04"], state="withdrawn", reason="Staff's call")
    assert owed(book, "2008-05-16") == {
        "Response to ENG 1.01 (drafting; owner Accounting; witness Controller)": "missed",
        "Response to ENG 1.02 (open; owner Accounting)": "coming",
    }
    events = Calendar.from_ical(calendar_of(book.status("2008-05-16"))).walk("vevent")
    days = [event["dtstart"].dt for event in events if "ENG" in event["summary"]]
    assert days == [date(2008, 5, 15), date(2008, 6, 1)]
    assert "changed the due date to 2008-06-01" in book.history()[-2].what


def test_a_request_is_answered_only_by_its_response(book, tmp_path):
    with pytest.raises(ReconError, match="becomes answered"):
        book.update_requests("ENG 1.02", state="answered")
    book.close("2007-01")
    file = write(
        tmp_path / "set.toml", f'docket = "{DOCKET}"', 'bates_prefix = "T"', 'prepared_by = "Me"',
        "due = 2008-05-15", "[[request]]", 'number = "ENG 1.02"', 'text = "Q"', 'answer = "None."',
    )  # fmt: skip
    reports.respond(book, file, tmp_path / "out")
    assert [r.state for r in book.requests()] == ["open", "answered", "open", "open"]
    assert len(owed(book, "2008-05-01")) == 3


def test_a_change_needs_its_reason_and_one_docket(book):
    with pytest.raises(ReconError, match="who agreed"):
        book.update_requests("ENG 1.01", due="2009-01-01")
    (added,) = book.add_request(
        "ENG 1.01", "State:\na) this\nb) that", docket="X", due="2009-01-01", requested_by="AG"
    )
    assert [part.text for part in added.parts] == ["this", "that"]
    with pytest.raises(ReconError, match="Say which"):
        book.update_requests("ENG 1.01", owner="Legal")
    with pytest.raises(ReconError, match="no request ENG 9"):
        book.update_requests("ENG 9", owner="Legal")


def test_the_worksheet_holds_what_is_owed_and_comes_back_as_a_set(book, tmp_path):
    book.close("2007-01")
    book.update_requests(owner="Accounting")
    book.update_requests(["ENG 1.03", "ENG 1.04"], state="withdrawn", reason="Staff's call")
    (file,) = reports.requests_worksheet(book, tmp_path)
    workbook = openpyxl.load_workbook(file)
    for sheet, row, column in (("requests", 2, "bates_prefix"), ("requests", 3, "answer"),
                               ("parts", 2, "answer"), ("parts", 3, "answer")):  # fmt: skip
        heading = next(cell for cell in workbook[sheet][1] if cell.value == column)
        workbook[sheet].cell(row, heading.column, "None")
    workbook.save(file)
    reports.respond(book, file, tmp_path / "out")
    assert [r.state for r in book.requests()] == ["answered"] * 2 + ["withdrawn"] * 2


def test_new_words_keep_the_sub_parts_and_a_party_is_never_guessed(book):
    book.update_requests("ENG 1.01", text="For 2007, state:")
    (request,) = book.update_requests("ENG 1.01(b)", text="the balance.")
    assert request.whole_text.splitlines() == [
        "For 2007, state:", "(a) the supply costs accrued, by category; and", "(b) the balance.",
    ]  # fmt: skip
    with pytest.raises(ReconError, match="which party"):
        book.add_request("AG 1.01", "Why?", docket=DOCKET, due="2008-06-01")
    (added,) = book.add_request("ENG 2.01", "Why?", docket=DOCKET, due="2008-06-01")
    assert added.requested_by == "Staff"
    assert [r.number for r in book.update_requests("ENG 2", owner="Legal")] == ["ENG 2.01"]
