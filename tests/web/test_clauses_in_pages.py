"""Every page under a yearly gas clause with sharing, and under a plain deferral account."""

import re
from decimal import Decimal

import pytest

from recon import Book, Month, NamedBytes
from recon.riders.loader import STARTING_POINTS
from tests.books import ENTRIES, add
from tests.web.crawling import crawl
from tests.web.surfing import Surfer
from tests.web.test_every_page import faults_of

ILLINOIS = re.compile(
    r"Illinois|Commission|Staff|Informational|MVA|PEA|BGS|Rider MV|Rider PER|9-201|kWh|¢|[Aa]uction"
)
IN_THERMS = 'unit = "$/therm"\nquantity = "therms"\nper_dollar = 1\nperiod_months'


def shelf_of_clauses(folder):
    def book(name, start):
        text = (STARTING_POINTS / f"{start}.toml").read_text().replace("period_months", IN_THERMS)
        config = NamedBytes(
            "book.toml", b'company = "A"\nrider = "c.toml"\nfirst_period = "2023-07"'
        )
        return Book.create(folder / name, config, rider_file=NamedBytes("c.toml", text.encode()))

    yearly, plain = book("yearly", "yearly"), book("plain", "deferral")
    months = list(Month(2023, 7).through(Month(2024, 7)))
    amounts = {"cost": 5_400_000, "revenue": 5_000_000}
    add(
        yearly,
        ENTRIES,
        *(f"{m},Retail,{k},{a + m.number}" for m in months for k, a in amounts.items()),
    )
    usage = (f"{m},Retail,10000000,10000000" for m in months[0].through(Month(2025, 8)))
    add(yearly, "period,category,forecast_therms,billed_therms", *usage)
    add(plain, ENTRIES, "2023-07,Electric,cost,-1200", "2024-07,Electric,factor_revenue,-100")
    for each in (yearly, plain):
        add(each, "period,through,annual_percent", "2023-07,2024-12,6")
        assert each.close("2024-06").closed[-1] == Month(2024, 6)
    return folder


@pytest.fixture(scope="module")
def surfer(tmp_path_factory):
    return Surfer(shelf_of_clauses(tmp_path_factory.mktemp("clauses")))


@pytest.mark.parametrize("name", ["yearly", "plain"])
def test_every_link_leads_to_a_page_in_the_clauses_own_words(surfer, name):
    pages = list(crawl(surfer, f"/books/{name}/", f"/books/{name}/"))
    assert [(page.url, page.status) for page in pages if page.status != 200] == []
    assert [fault for page in pages for fault in faults_of(page)] == []
    found = {page.url: ILLINOIS.findall(getattr(page, "text", "")) for page in pages}
    assert {url: words for url, words in found.items() if words} == {}
    assert len(pages) > 40


def test_a_plain_account_shows_no_factor(surfer):
    for path in ("", "months/", "months/2023-07/", "year/2023/", "settings/rider"):
        assert not re.search(
            "[Bb]illed in|Sheet|The factor", surfer.get(f"/books/plain/{path}").text
        )


def test_the_settings_show_the_riders_own_interest_base(tmp_path):
    form = Surfer(tmp_path).get("/clause/quarterly")
    form.submit("new", company="A", first_period="2024-01")
    page = form.surfer.get("/books/a-book/settings/readings")
    assert page.fields("settings")[1]["settings.interest_base"] == ["average"]
    page.submit("settings", {"settings.interest_base": "opening"})
    assert Book(tmp_path / "a-book").terms.settings.interest_base == "opening"


def test_what_was_waiting_is_told_from_what_now_waits(surfer):
    text = surfer.get("/books/yearly/months/2024-01/workings").text
    assert text.count("Waiting from earlier months") == 1
    assert text.count("Waiting for the next rate period") == 1


def test_only_the_month_that_sets_a_factor_has_a_sheet(surfer):
    months = surfer.get("/books/yearly/months/")
    assert [row[0] for row in months.rows() if row[2]] == ["June 2024"]
    assert "billed from September 2024" in months.follow("May 2024").text
    sheet = months.follow("June 2024").follow("Open the sheet")
    assert "billing months of September 2024 through August 2025" in sheet.text
    assert "July 2023 through June 2024" in sheet.text
    assert "is recorded as filed" in sheet.submit("filing", postmarked="2024-08-01").text


def opening_form(folder, start, first):
    form = Surfer(folder).get(f"/clause/{start}")
    return form.submit("new", company="A", first_period=first, opening="brought")


def opening_rows(folder):
    rows = Book(folder / "a-book").table_rows("opening")
    return {(row.fact.item, str(row.fact.effective or "")): row.fact.amount for row in rows}


def test_a_book_starts_within_a_rate_period_and_a_year(tmp_path):
    typed = {"balance-0": "753,000", "unbilled-0": "0", "factor-0-2024-06-0": "0.100"}
    typed |= {f"forecast-0-2024-0{month}": "1,000,000" for month in (6, 7, 8)}
    typed |= {"other-0-0": "750,000", "other-0-1": "4,000,000"}
    assert (
        "The proof holds"
        in opening_form(tmp_path, "yearly", "2024-06").submit("opening", typed).text
    )
    shares = {("PCA", f"2024-0{month}"): 1000 for month in (6, 7, 8)}  # 0.1 cents x 1,000,000 kWh
    waiting = {("PCA", ""): 750_000, ("year_to_date", ""): 4_000_000, ("unbilled", ""): 0}
    assert opening_rows(tmp_path) == shares | waiting
    assert [str(each.effective) for each in Book(tmp_path / "a-book").filings()] == ["2023-09"]


def test_a_plain_account_brings_forward_only_its_balance(tmp_path):
    opening_form(tmp_path, "deferral", "2024-06").submit("opening", {"other-0-0": "(1,250.50)"})
    assert opening_rows(tmp_path) == {("Deferral", ""): Decimal("-1250.50")}
