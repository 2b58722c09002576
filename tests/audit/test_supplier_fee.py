"""The Supplier Fee and the timed duties, against arithmetic worked out in the comments."""

import shutil
from datetime import timedelta

import pytest

import samples
from recon import Book
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.supplier_fee import recomputed
from recon.audit.procedures.timed_duties import done_in_time
from recon.core.errors import InputError
from tests.audit.test_auction import PRODUCTS, supply
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book

FEES = (
    "auction,held_in,anticipated_expenses,participation_fees,tranches_expected,fee_per_tranche,"
    "actual_expenses,tranches_sold,brought_forward,rounded_to"
)
PAID = "auction,supplier,tranches_won,fee_paid"
DUTIES = "duty,concerning,event_on,done_on"
# (100,000 - 10,000) / 4 = 22,500. Three are sold, which leaves 95,000.10 - 10,000 - 67,500.
FIRST = "2006,2006-09,100000,10000,4,22500,95000.10,3,,"
WINNERS = [f"2006,{name},1,22500" for name in ("North", "South", "East")]


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    book = ordinary_book(tmp_path_factory.mktemp("fee"), 2)
    assert not book.close("2007-02").blocked
    return book


@pytest.fixture
def book(closed, tmp_path):
    return Book(shutil.copytree(closed.folder, tmp_path / "book"), user="preparer")


def audited(book, perform=recomputed):
    with book.ledger.reading() as ledger:
        return perform(Fieldwork(ledger, 2007))


def amounts(procedure):
    return [each.amount and str(each.amount) for each in procedure.exceptions]


def test_it_passes_only_with_every_payment_and_says_what_is_carried_forward(book):
    assert "auction_fees" in audited(book).to_supply
    add(book, FEES, FIRST)
    add(book, PAID, *WINNERS[:2])
    assert "2 tranches listed, 3 sold" in audited(book).to_supply
    add(book, PAID, WINNERS[2], name="last.csv")
    assert audited(book).result == "passed"
    assert "leaves $17,500.10 under-recovered" in audited(book).work_done


@pytest.mark.parametrize(
    ("fee", "rest", "expected"),
    [
        # (60,000 - 4,000 + 17,500.10) / 7 = 10,500.014, so either neighbouring cent is right.
        ("10500.01", ",", []),
        ("10500.02", "17500.10,", []),
        ("10500.00", ",", ["-0.10"]),
        ("10500.00", ",1", []),
        # The true-up is left out, or has the wrong sign: (56,000 - 17,500.10) / 7.
        ("8000.00", ",", ["-17500.10"]),
        ("5499.99", "-17500.10,", [None, "-35000.17"]),
    ],
)
def test_the_next_fee_makes_up_what_the_last_one_missed(book, fee, rest, expected):
    add(book, FEES, f"2007,2007-02,60000,4000,7,{fee},,0,{rest}", FIRST)
    add(book, PAID, *WINNERS)
    found = audited(book)
    assert (amounts(found), found.to_supply) == (expected, "")


def test_a_surplus_beyond_the_next_expenses_makes_the_fee_nothing(book):
    add(book, FEES, "2007,2007-02,60000,4000,7,1.00,50000,0,-70000,")
    found = audited(book)
    assert amounts(found) == ["7.00"]
    assert "leaves $24,000.00 over-recovered" in found.work_done  # -70,000 + 50,000 - 4,000


def test_a_payment_is_held_to_the_bid_log(book):
    supply(book)
    add(book, FEES, FIRST, name="fees.csv")
    add(book, PAID, "2006,North LLC,2,45000.01", "2006,South,0,0", "2006,West,1,22500")
    found = audited(book)
    assert amounts(found) == ["0.01", "-22500.00"]
    assert "East (auction 2006)" in found.to_supply


@pytest.mark.parametrize(
    ("earlier", "wanted"),
    [
        ((), "brought_forward"),
        ((FIRST.replace("95000.10", ""),), "actual_expenses of auction: 2006"),
        ((FIRST.replace(",10000,", ",,"),), "participation_fees"),
        ((FIRST,), "of auction: Between"),
    ],
)
def test_no_fee_is_judged_while_an_earlier_auction_is_unknown(book, earlier, wanted):
    add(book, FEES, *earlier, "2007,2007-02,60000,4000,7,1.00,,0,,")
    add(book, PAID, *WINNERS)
    if "Between" in wanted:
        add(book, PRODUCTS, "Between,P,BGS-FP,3,2007-01,2008-05")
    found = audited(book)
    assert found.result == "not_performed"
    assert wanted in found.to_supply


def test_the_2005_fee_has_no_true_up_and_no_participation_fee(tmp_path):
    book = new_book(tmp_path, "mv-2005")
    add(book, ENTRIES, "2007-01,BGS-FP,cost,1000.00,I", "2007-01,BGS-FP,revenue,900.00,R")
    add(book, USAGE, *(f"2007-{m:02},BGS-FP,100000,100000" for m in (1, 2, 3)))
    assert not book.close("2007-01").blocked
    with pytest.raises(InputError, match="no Bid Participation Fee"):
        add(book, FEES, FIRST)
    add(book, FEES, "2006,2006-05,100000,,4,25000,95000,0,,", "2007,2007-01,70000,,7,10001,,0,,")
    assert amounts(audited(book)) == ["7.00"]
    with pytest.raises(InputError, match="credit_review"):
        add(book, DUTIES, "collateral_transfer,North,2007-01-02,2007-01-03")


@pytest.mark.parametrize(
    ("duty", "event", "last_day", "a_day_late"),
    [
        ("credit_review", "2007-01-15", "2007-02-14", "2007-02-15"),
        ("restoration_report", "2007-01-15", "2007-01-30", "2007-01-31"),
        # A Friday, and the Monday is a listed holiday.
        ("collateral_transfer", "2007-01-12", "2007-01-17", "2007-01-18"),
        ("partial_service_notice", "2007-02-01", "2007-01-02", "2007-01-03"),
    ],
)
def test_a_duty_is_late_the_day_after_its_last(book, duty, event, last_day, a_day_late):
    assert audited(book, done_in_time).result == "not_performed"
    add(book, "holiday,closed_on", "A holiday,2007-01-15")
    days = {"A": last_day, "B": a_day_late, "C": ""}
    add(book, DUTIES, *(f"{duty},{name},{event},{day}" for name, day in days.items()))
    found = audited(book, done_in_time)
    (late,) = found.exceptions
    assert f"(B) came on {a_day_late}, 1 day late. It was due by {last_day}" in late.message
    assert f"(C, {event})" in found.to_supply


def test_rider_per_allows_three_business_days_to_sign_and_has_no_fee(tmp_path):
    source = samples.folder("per")
    book = Book.create(tmp_path / "book", source / "book.toml", user="preparer")
    book.import_files(sorted(source.glob("*.csv")))
    first = book.terms.first_period
    assert not book.close(first).blocked
    thursday = next(first.day(n) for n in range(8, 15) if first.day(n).weekday() == 3)
    signed = (f"contract_signing,K-{n},{thursday},{thursday + timedelta(days=n)}" for n in (5, 6))
    add(book, DUTIES, *signed)
    with book.ledger.reading() as ledger:
        work = Fieldwork(ledger, book.terms.rider.year_of(first))
        assert ["K-6" in found.message for found in done_in_time(work).exceptions] == [True]
        assert recomputed(work) is None
