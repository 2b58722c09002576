"""Documents and screens say what was filed and billed, under the company's name as it is now."""

from datetime import date
from decimal import Decimal

import pytest
from pypdf import PdfReader

import reports
from recon.core.periods import Month
from recon.filing.recording import PermissionNeededError
from recon.trueup.in_force import in_force_from
from reports.schedules import as_billed
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book, write
from tests.trueup.builder import PER, SmallBook

FILED = "effective,category,component,cents_per_kwh,postmarked_on"
CAPACITY = "period,charge,projected_cost,forecast_quantity"


def text_of(paths):
    return " ".join(w for page in PdfReader(paths[0]).pages for w in page.extract_text().split())


def response(book, number, out, *attached):
    keys = ('docket = "07-1"', 'bates_prefix = "T"', 'prepared_by = "P"', "due = 2008-05-29")
    request = ("[[request]]", f'number = "{number}"', 'text = "Why?"', 'answer = "Because."')
    reports.respond(book, write(out.parent / "requests.toml", *keys, *request, *attached), out)
    return text_of([*out.glob("public/**/*response*.pdf")])


def edit(book, old, new):
    config = book.folder / "book.toml"
    assert old in config.read_text()
    config.write_text(config.read_text().replace(old, new))


def test_the_filed_factor_stands_wherever_billed_is_said(tmp_path, recon):
    """0.100 was computed and 0.130 filed: on 100,000 kWh, $30 too much. April's is 0.100."""
    book = ordinary_book(tmp_path)
    add(book, FILED, "2007-03,BGS-FP,MVAF,0.130,2007-02-15")
    closed = recon("close", "--through", "2007-03", "--book", book.folder).text
    assert "2007-03 0.130 2007-04 0.100" in closed
    assert "BGS-FP for 2007-03 is as filed. It was computed as 0.100." in closed
    assert "0.100 0.000 0.100 0.130" in recon("factors", "--book", book.folder).text
    annual = text_of(reports.annual(book, 2007, tmp_path / "out"))
    assert "Highest 2007-03 0.130 1.30 0.100" in annual
    assert "2007-01 2007-03 0.100 0.000 0.100 0.130" in annual
    assert "March 2007 was filed as 0.130 ¢/kWh, and computed as 0.100" in annual
    difference = "2007-03 BGS-FP MVAF 0.100 0.130 (0.030) 100,000 (30.00)"
    assert difference in annual
    assert difference in text_of(reports.monthly(book, "2007-05", tmp_path / "out"))
    assert "filed as 0.130" in reports.review(book, 2007, tmp_path / "out")[0].read_text("utf-8")
    assert reports.verify(tmp_path / "out").verified
    derivation = 'type = "derivation"\nmonth = "2007-01"\ncategory = "BGS-FP"'
    for number, wanted in enumerate((derivation, 'type = "roll_forward"\nyear = 2007'), 1):
        text = response(
            book, str(number), tmp_path / f"r{number}", "[[request.attachment]]", wanted
        )
        assert "2007-03 BGS-FP MVAF 0.100 0.130 (0.030)" in text


def test_a_factor_set_last_year_is_disclosed_in_the_year_that_billed_it(tmp_path):
    book = new_book(tmp_path, first_period="2007-11")
    months = ("2007-11", "2007-12", "2008-01")
    add(book, ENTRIES, *(f"{m},BGS-FP,{kind}" for m in months for kind in ("cost,50", "revenue,0")))
    add(book, USAGE, *(f"{m},BGS-FP,10000,10000" for m in (*months, "2008-02", "2008-03")))
    add(book, FILED, "2008-01,BGS-FP,MVAF,0.050,")  # $50 over 10,000 kWh is 0.500.
    book.close("2008-01")
    line = "2008-01 BGS-FP MVAF 0.500 0.050 0.450"
    assert f"{line} 10,000 45.00" in text_of(reports.annual(book, 2008, tmp_path / "out"))
    assert f"{line} Column (e)" in text_of(reports.annual(book, 2007, tmp_path / "out"))


def test_one_filing_for_two_months_is_compared_with_their_sum():
    """May 31 and June 30, plus 70 days, both fall to September: $100 each is 0.010 each."""
    book = SmallBook(PER, "2012-05", ("BGS",), {2012: 0}).file("2012-09", "0.020", "PEA", "BGS")
    book.bill_from("2012-08", "2012-08-01").bill_from("2012-09", "2012-09-08")
    book.enter("2012-05", "BGS", cost=100).enter("2012-06", "BGS", cost=100)
    for through, year in (("2012-05", 2012), ("2012-06", 2013)):
        factors = in_force_from(Month(2012, 5), book.close(through).months, book.inputs())
        assert as_billed.billed(factors[Month(2012, 9), "BGS"]).value == Decimal("0.020")
        assert as_billed.differing(book.statement(year), factors) == []


def test_a_charge_is_listed_and_compared_wherever_the_factor_is(tmp_path, recon):
    book = new_book(tmp_path, categories=("BGS-LRTP",))
    add(book, ENTRIES, "2007-01,BGS-LRTP,cost,0", "2007-01,BGS-LRTP,revenue,0")
    add(book, USAGE, "2007-01,BGS-LRTP,,1000", "2007-03,BGS-LRTP,1000,")
    add(book, CAPACITY, "2007-03,CCC,700,2000")  # 0.350

    def said(command):
        return recon(*command.split(), "--book", book.folder).text

    for command in (
        "preview",
        "preview --format csv",
        "close --through 2007-01",
        "factors --format csv",
        "final",
        "file 2007-03 --postmarked 2007-02-10",
        "filings --format csv",
    ):
        assert "CCC" in (text := said(command)), command
        assert "0.350" in text, command
    assert "$/on-peak kW-day 1 2007-03 0.350" in text_of(reports.annual(book, 2007, tmp_path / "o"))
    assert "table charges" not in " ".join(book.sheet_omissions("2007-03"))
    book.reopen("2007-01", reason="Mistyped", on="2007-02-12")
    assert [c.standing_factor for c in book.corrections()] == [None, None]
    add(book, CAPACITY, "2007-03,CCC,900,2000", replace=True)  # 0.450
    book.close("2007-01")
    assert "CCC 0.350 0.450 $/on-peak" in said("corrections")


def test_a_restatement_compares_a_charge_that_another_rate_would_change(tmp_path, recon):
    """Of $1,400, the limit lets $200 through. The rest earns $12 a month at 12%, and $6 at 6%."""
    book = new_book(tmp_path, categories=("BGS-LRTP",))
    add(book, ENTRIES, *(f"2007-0{m},BGS-LRTP,{k},0" for m in (1, 2) for k in ("cost", "revenue")))
    add(book, ENTRIES, "2007-01,BGS-LRTP,capacity_cost,1400")
    add(book, USAGE, *(f"2007-0{m},BGS-LRTP,1000,1000" for m in range(1, 5)))
    rows = ("2007-02,CCC,800,,", "2007-03,CCC,800,1000,yes", "2007-04,CCC,800,1000,")
    add(book, f"{CAPACITY},limit", *rows)
    add(book, "year,annual_percent", "2007,12")
    book.close("2007-02")
    rates = write(tmp_path / "rates.csv", "year,annual_percent", "2007,6")
    said = recon("restate", rates, "--book", book.folder).text
    assert "CCC 2.012 $/on-peak kW-day CCC 2.006" in said  # (800 + 1,200 + interest) / 1,000


def test_a_correction_that_only_moves_dollars_between_components_shows_them(tmp_path):
    book = ordinary_book(tmp_path)
    book.close("2007-01")
    book.reopen("2007-01", reason="It was contingency supply", on="2007-02-12")
    add(book, ENTRIES, "2007-01,BGS-FP,cost,-40,MOVED", "2007-01,BGS-FP,contingency_cost,40,P-1")
    book.close("2007-01")
    found = [f"{c.name} {c.superseded_factor} {c.standing_factor}" for c in book.corrections()]
    assert found == ["MVA 0.100 0.100", "MVAF 0.100 0.060", "CSF 0.000 0.040"]


def test_a_name_address_and_number_are_corrected_without_reopening(tmp_path, recon):
    book, out = ordinary_book(tmp_path), tmp_path / "out"
    add(book, ENTRIES, "2007-01,BGS-FP,contingency_cost,5,P-1")
    book.close("2007-01")
    head = book.head()
    edit(book, '"Test Company"', '"Right Name"\naddress = "9 Elm Street"')
    edit(book, "[settings]", "[settings]\nfirst_sheet_number = 64")
    sheet = text_of(reports.monthly(book, "2007-03", out))
    assert "Informational Sheet No. 64" in sheet
    assert "cancels Informational Sheet No. 63" in sheet
    for text in (
        sheet,
        text_of(reports.annual(book, 2007, out)),
        text_of(reports.audit(book, 2007, out)),
        text_of(reports.purchases(book, "2007-01", "2007-01", "A default.", out)),
        text_of(reports.final(book, out)),
        reports.review(book, 2007, out)[0].read_text("utf-8"),
    ):
        assert ("Right Name" in text, "9 Elm Street" in text) == (True, True)
        assert "Test Company" not in text
    for command in (["statement", 2007], ["final"]):
        assert "Right Name: Rider MV" in recon(*command, "--book", book.folder).text
    assert (book.head(), reports.verify(out, book).verified) == (head, True)

    assert book.record_filing("2007-03", "2007-02-16").number == 64
    assert "Not as filed" not in text_of(reports.monthly(book, "2007-03", out))
    edit(book, "9 Elm", "19 Elm")
    add(book, "class,effective,adder,cents_per_kwh", "BGS-1,2007-01,procurement,0.020")
    again = text_of(reports.monthly(book, "2007-03", out))
    assert 'Not as filed. On the sheet that was filed, address was "9 Elm Street". Some' in again


def test_a_new_response_has_the_new_name_and_a_recorded_one_keeps_its_own(tmp_path):
    book = ordinary_book(tmp_path)
    book.close("2007-01")
    first = response(book, "A-1", tmp_path / "one")
    edit(book, "Test Company", "Right Name")
    assert "Right Name" in response(book, "A-2", tmp_path / "two")
    assert response(book, "A-1", tmp_path / "again") == first
    assert "Test Company" in first


def test_the_sheet_has_all_that_appendix_a_asks_for_or_says_what_it_lacks(tmp_path, recon):
    book = ordinary_book(tmp_path)
    book.close("2007-01")
    command = ("report", "monthly", "2007-03", "--book", book.folder)
    warned = recon(*command).text
    for lack in ("table charges", "table adders", "tariff_sheets and tariff_number under [filing]"):
        assert lack in warned
    seasons = (f"RTP-1,secondary,2007-01,{season},all,0.310" for season in ("summer", "non_summer"))
    add(book, "class,voltage,effective,season,block,cents_per_kwh", *seasons)
    adders = ("RTP-1,2007-01,procurement,0.020", "RTP-1,2007-01,uncollectibles,0.005")
    add(book, "class,effective,adder,cents_per_kwh", *adders)
    keys = 'tariff_sheets = "5 - 5.090"\ntariff_number = "12"\nprices_posted_at = "example.com"'
    edit(book, "[settings]", f"[filing]\n{keys}\n[settings]")
    assert "Warning" not in recon(*command).text
    sheet = text_of([book.folder / "reports" / "monthly-2007-03.pdf"])
    for line in (
        "Retail Supply Charge Informational Filing",
        "Supplemental to Sheet Nos. 5 - 5.090 of ILL. C. C. No. 12.",
        "Hourly Price Section Supplier Charge 0.310 Hourly Energy Charge: as posted on example.com",
        "Adjustments to CPA Retail Supply Charges 0.025",
    ):
        assert line in sheet
    assert "Chief Clerk" not in sheet + text_of(reports.annual(book, 2007, tmp_path / "out"))
    assert "Chief Clerk" in text_of(reports.audit(book, 2007, tmp_path / "out"))


def per_book(folder, starts_on):
    """February 28 plus 70 days is May 9, so February's factor is on June's bills."""
    book = new_book(folder, "per", "2023-02", ("BGS",))
    add(book, ENTRIES, "2023-02,BGS,cost,100", "2023-02,BGS,revenue,90")
    add(book, USAGE, "2023-02,BGS,,1000", "2023-06,BGS,1000,")
    add(book, "year,annual_percent", "2023,0")
    if starts_on:
        add(book, "period,starts_on", "2023-05,2023-04-20", f"2023-06,{starts_on}")
    return book


def test_rider_per_warns_of_a_sheet_with_no_supply_cost_adjustment(tmp_path):
    book = per_book(tmp_path, None)
    book.close("2023-02")
    assert "must show the Supply Cost Adjustment" in text_of(
        reports.monthly(book, "2023-06", tmp_path / "o")
    )
    add(book, "class,effective,adder,cents_per_kwh", "BGS-1,2023-01,procurement,0")
    assert book.sheet_omissions("2023-06") == []


@pytest.mark.parametrize(
    ("starts_on", "due"), [("2023-05-20", date(2023, 4, 20)), ("2023-05-21", date(2023, 5, 20))]
)
def test_a_sheet_is_due_on_the_last_filing_day_before_its_bills_begin(tmp_path, starts_on, due):
    book = per_book(tmp_path, starts_on)
    book.close("2023-02")
    assert due in [d.due_on for d in book.status("2023-03-31").deadlines if "June 2023" in d.title]
    with pytest.raises(PermissionNeededError):
        book.record_filing("2023-06", due.replace(day=21))
    assert book.record_filing("2023-06", due).timeliness == "timely"


def test_the_rules_and_the_audit_follow_the_billing_calendar(tmp_path):
    book = per_book(tmp_path, "2023-05-12")
    orders = "docket,category,component,amount,flowed_on,decided_on,first_effective"
    add(book, FILED, "2023-06,BGS,PEA,1.000,2023-05-15")
    add(book, orders, "D-1,BGS,PEA,-5,2023-01-01,2023-05-12,2023-06")
    assert [error.rule for error in book.check().errors] == ["order-after-billing-began"]
    add(book, orders, "D-1,BGS,PEA,-5,2023-01-01,2023-05-11,2023-06", replace=True)
    closing = book.close("2023-02")
    assert {"late-postmark", "order-after-filing-day"} <= {
        f.rule for f in closing.findings.warnings
    }
    [procedure] = (p for p in book.audit(2023).procedures if p.id == "filings")
    assert "after the filing day, April 20, 2023" in procedure.exceptions[0].message


def test_a_filing_recorded_before_the_calendar_came_is_judged_by_it(tmp_path):
    book = per_book(tmp_path, None)
    book.close("2023-02")
    assert book.record_filing("2023-06", "2023-05-15").timeliness == "timely"
    add(book, "period,starts_on", "2023-05,2023-04-20", "2023-06,2023-05-12")
    assert [(f.timeliness, f.deadline) for f in book.filings()] == [("late", date(2023, 4, 20))]
