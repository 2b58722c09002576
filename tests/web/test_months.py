"""Home and Months. Each month costs $1,000 and earns $900, on 100,000 kWh: 0.100 ¢/kWh."""

import io
import zipfile

import pytest

from recon import Book, NamedBytes
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book, with_approval
from tests.web.surfing import opened

TABS = ("", "workings", "variance", "preview", "sheet", "journal")


@pytest.fixture
def book(tmp_path):
    return ordinary_book(tmp_path)


@pytest.fixture
def closed(book):
    book.close("2007-02")
    return book


@pytest.fixture
def log_in(monkeypatch):
    return lambda name: monkeypatch.setattr("recon.book.transactions.current_user", lambda: name)


def next_step(book):
    return opened(book).tree.xpath("string(//section[@class='next']/h2)")


def test_an_empty_book_says_what_is_missing_and_where_it_is_typed(tmp_path):
    book = new_book(tmp_path)
    assert next_step(book) == "Bring in the figures for January 2007"
    month = opened(book, "months/").follow("See what is missing")
    for item in ("Cost for January 2007", "Billed kWh for January", "Forecast kWh for March 2007"):
        assert item in month.text
    filled = month.follow("Type it").tree.xpath("//input/@value | //option[@selected]/@value")
    assert {"2007-01", "BGS-FP", "cost"} <= set(filled)
    assert {month.surfer.get(month.url + tab).status for tab in TABS} == {200}


def test_a_month_is_closed_from_its_page_and_not_if_the_book_has_moved(book):
    page = opened(book, "months/2007-01/")
    assert ["BGS-FP", "1,000.00", "900.00", "0.00", "100.00"] in [row[:5] for row in page.rows()]
    add(book, ENTRIES, "2007-01,BGS-FP,cost,50.00,LATE")
    again = page.submit("close")
    assert "has changed since you looked" in again.text
    assert book.months() == []
    assert "Closed January 2007." in again.submit("close").text
    assert str(book.factors()[0].cents_per_kwh) == "0.150"


def test_a_close_is_refused_if_the_settings_were_changed_since_it_was_shown(book):
    page = opened(book, "months/2007-01/")
    book.change_settings({("settings", "compounding"): "annual"})
    assert "Changed the settings" in page.submit("close").text
    assert book.months() == []


def test_several_months_close_at_once_and_home_then_asks_for_the_report(tmp_path):
    book = ordinary_book(tmp_path, months=12)
    add(book, "period,category,forecast_kwh", "2008-01,BGS-FP,100000", "2008-02,BGS-FP,100000")
    assert next_step(book) == "Close January 2007 and the months after it"
    page = opened(book, "months/").submit("close")
    assert [row[1] for row in page.rows()] == ["Incomplete", *["Closed"] * 12]
    assert [row[0] for row in page.follow("Month").rows()[:2]] == ["January 2007", "February 2007"]
    assert next_step(book) == "Prepare the annual report for 2007"
    report = "Annual Market Value Adjustment Report, 2007"
    page = opened(book, "deadlines").submit("submitted", report=report, on="2008-05-01")
    assert "That was after its deadline." in page.text  # It is due on April 30.
    assert next_step(book) == "Bring in the figures for January 2008"
    assert b"BEGIN:VEVENT" in page.follow("Add to my calendar").content


def test_a_warning_is_acknowledged_with_its_reason(book):
    add(book, ENTRIES, "2007-04,BGS-FP,cost,3000.00,BIG")
    page = opened(book, "months/2007-04/")
    name = page.tree.xpath("//form[starts-with(@id, 'acknowledge')]/@id")[0]
    assert "BIG" in page.follow("input.csv, line 2").text
    assert "Tick each warning" in page.submit(name, ids=[], reason="Storm").text
    assert "“Storm”" in page.submit(name, reason="Storm").text
    assert [each.sign_off.reason for each in book.acknowledgements()] == ["Storm"]
    assert "Storm" in opened(book, "months/warnings").text


def test_a_preview_tries_other_forecasts(book):
    page = opened(book, "months/2007-01/preview")
    rows = page.submit("preview", forecasts="50,000 +25%").rows()
    assert ["0.100", "0.200", "0.080"] in [row[1:] for row in rows]  # $100 over each forecast.
    assert "cannot be a forecast" in page.submit("preview", forecasts="-7").text


def test_one_person_prepares_and_another_approves_what_was_shown(book, log_in):
    with_approval(book)
    log_in("first")
    note = NamedBytes("tie-out.txt", b"agreed")
    page = opened(book, "months/2007-01/").submit("prepare", comment="<b>Tied</b>", files=note)
    assert "someone else must decide" in page.text
    log_in("second")
    assert next_step(book) == "January 2007 waits for approval"
    page = opened(book).follow("Review it")
    assert "“<b>Tied</b>”" in page.text
    assert page.follow("tie-out.txt").content == b"agreed"
    Book(book.folder, user="first").prepare("2007-01")
    page = page.submit("approve")
    assert "is not the one that waits" in page.text
    page.submit("reject", reason="Look again")
    assert next_step(book) == "January 2007 was sent back"
    text = opened(book).follow("See why").text
    assert text.index("“Look again”") < text.index("as it stands now")
    Book(book.folder, user="first").prepare("2007-01")
    page = opened(book, "months/2007-01/").follow("Review it").submit("approve")
    assert "January 2007 is approved and closed." in page.text
    page = page.submit("reopen", reason="Wrong invoice", on="2007-02-10")
    assert "A second person must reopen" in page.text
    log_in("first")
    opened(book).follow("Review it").submit("reopen", on="2007-02-11")
    assert book.months() == []


def test_a_late_sheet_needs_special_permission(closed):
    page = opened(closed, "months/sheets/2007-03").submit("filing", postmarked="2007-02-25")
    assert page.tree.xpath("//input[@aria-invalid]/@name") == ["permission"]
    assert "is recorded as filed" in page.submit("filing", permission="SP-1").text
    assert "SP-1" in opened(closed, "months/filings").text


def test_a_sheet_downloads_in_each_form(closed):
    page = opened(closed, "months/2007-01/sheet").submit("files")
    names = page.tree.xpath("//ul[@class='downloads']//a/text()")
    assert {name.rpartition(".")[2] for name in names} == {"pdf", "docx", "xlsx", "zip"}
    package = zipfile.ZipFile(io.BytesIO(page.follow(names[-1]).content))
    assert package.read(names[0]) == page.follow(names[0]).content


def test_a_reopened_month_is_listed_and_its_journal_reversed(closed):
    page = opened(closed, "months/2007-02/")
    assert "took effect on April 1, 2007" in page.submit("reopen", reason="Wrong").text
    assert "is open again" in page.submit("reopen", reason="Wrong", on="2007-03-10").text
    assert ["2007-02", "BGS-FP", "MVA", "0.100", "open"] in [
        row[:5] for row in opened(closed, "months/filings").rows()
    ]
    record = str(closed.superseded_closes()[0].record)
    journal = opened(closed, "months/2007-02/journal").submit("journal", reverse=record)
    assert "Reversal:" in journal.text
    assert b"Reversal:" in journal.submit("files").follow("journal-2007-02.csv").content


def test_no_tab_names_a_command_and_no_stale_address_breaks(closed):
    surfer, base = opened(closed).surfer, "/books/book/months"
    for period in ("2007-01", "2007-02", "2007-03", "2007-04"):
        for page in (surfer.get(f"{base}/{period}/{tab}") for tab in TABS):
            assert page.status == 200
            assert not any(word in page.text for word in ("recon ", ".toml", " --"))
    for path in ("2031-01/", "x/sheet", "2007-01/sheet?billed=x", "2007-01/workings?category=x"):
        assert surfer.get(f"{base}/{path}").status == 404
    assert surfer.get(f"{base}/2007-01/journal?first=x&reverse=9&_form=journal").status == 200


@pytest.fixture
def per(tmp_path):
    book = new_book(tmp_path, "per", "2021-06", ("BGS",))
    add(book, ENTRIES, *(f"2021-0{m},BGS,{x}" for m in "67" for x in ("cost,1000", "revenue,900")))
    usage = (f"2021-{month:02},BGS,100000,100000" for month in range(6, 12))
    add(book, USAGE, *usage, name="usage.csv")
    return book


def test_a_rider_with_interest_asks_for_its_rate_and_previews_an_amortization(per):
    months = [opened(per, f"months/2021-0{m}/").text for m in "67"]
    assert "The interest rate for 2021" in " ".join(months)
    rows = opened(per, "months/2021-06/preview").submit("preview", months="2").rows()
    assert ["0.100", "0.050"] in [row[1:] for row in rows]  # $100, and half of it.


def test_an_error_stops_a_close_of_several_months_and_is_shown(per):
    add(per, "year,annual_percent", "2021,1", name="rates.csv")
    add(per, ENTRIES, "2021-07,BGS,cost,6000.00,BIG", name="more.csv")
    (per.folder / "rules.toml").write_text(
        '[[rule]]\nid = "large-invoice"\nseverity = "error"\ntable = "entries"\n'
        'type = "expect_column_values_to_be_between"\ncolumn = "amount"\nmax_value = 5000\n'
        'reason = "It is too large."\nremedy = "Ask the controller."\n'
    )
    page = opened(per, "months/").submit("close")
    assert "July 2021 stays open." in page.text
    assert "An error stops the close Large invoice" in page.text
    assert len(per.months()) == 1
