"""Describing a clause in the browser."""

from decimal import Decimal

import pytest

from recon import Book, NamedBytes
from recon.riders.loader import STARTING_POINTS, read_rider
from tests.web.crawling import HOSTILE
from tests.web.surfing import Surfer
from tests.web.test_every_page import BAD, faults_of


@pytest.fixture
def form(tmp_path):
    return Surfer(tmp_path).get("/books/").follow("Describe a clause")


@pytest.mark.parametrize("start", ["yearly", "quarterly", "deferral"])
def test_each_starting_point_comes_back_from_the_form_as_it_is(form, start):
    page = form.surfer.get(f"/clause/{start}")
    kept = NamedBytes("a.toml", page.follow("Keep it as a rider file").content)
    ours, theirs = (read_rider(file) for file in (kept, STARTING_POINTS / f"{start}.toml"))
    assert ours.model_dump() == theirs.model_dump()
    assert list(faults_of(page)) == []


def test_the_formula_and_its_worked_month_follow_the_form_and_so_does_the_book(form, tmp_path):
    bands = {"up_to0": "$1,000,000", "percent0": "10%", "percent1": "90", "percent2": ""}
    bands |= {"up_to1": "", "refund_percent1": ""}
    page = form.submit("clause", bands, period_months="6", first_month="4", lag="2", title=HOSTILE)
    assert "10% of the first $1,000,000 and 90% of the part above $1,000,000" in page.text
    assert "each October and April" in page.text
    assert "through August or February" in page.text
    rows = {row[0]: row[-1] for row in page.rows()}
    # Cost is 1,500,000 above revenue: 100,000 + 450,000 is deferred. 20,000 was left unrecovered,
    # and 120,000 bears 600 of interest. That is over six months of 100,000,000 kWh.
    assert rows["To recover over the rate period"] == "570,600.00"
    assert rows["Rate period"] == "0.095"
    page.submit("new", company="Acme", first_period="July 2024")
    rider = Book(tmp_path / "acme-book").terms.rider
    assert (rider.title, rider.factor.period_months, rider.lag) == (HOSTILE, 6, 2)
    assert [(band.up_to, band.percent) for band in rider.sharing] == [
        (10**6, 10),
        (None, Decimal(90)),
    ]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("lag", "0"), ("up_to1", "5"), ("up_to2", "9000000"), ("percent0", "101"), ("up_to0", ""),
        ("name", "statement"), ("categories", "Retail\nretail"), ("categories", "Total"),
    ],
)  # fmt: skip
def test_a_mistake_stands_on_its_field_and_no_book_is_offered(form, field, value):
    page = form.submit("clause", {field: value})
    assert page.tree.xpath("//*[@aria-invalid]/@name") == [field]
    assert "the key" not in page.text
    assert page.tree.xpath("//form[@id='new']") == []


def test_no_field_gives_a_fault(form):
    for name in form.fields("clause")[1].keys() - {"_form"}:
        for bad in BAD[1:3] + BAD[-1:]:
            assert list(faults_of(form.submit("clause", {name: bad}))) == []


def test_a_lag_that_no_filing_could_meet_is_pointed_out(form):
    assert ["will be late" in form.submit("clause", lag=lag).text for lag in "12"] == [True, False]


def test_a_plain_accounts_worked_month_speaks_of_no_factor_revenue(form):
    text = form.surfer.get("/clause/deferral").text
    assert "Recoveries recorded" in text
    assert "Factor revenue" not in text
