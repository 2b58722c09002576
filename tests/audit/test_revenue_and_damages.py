"""Errors in revenue and damages, and warnings that nobody answered for."""

import shutil

import pytest

import reports
from recon import Book, ReconError
from recon.evidence.vouching import item_code
from tests.books import ENTRIES, USAGE, add, new_book

SUMMARY = "period,category,class,supply_billed,factor_billed,kwh_on_bills"
BLOCKS = "period,class,voltage,block,kwh_in_block"
NOTICES = "notice,received_in,category,damages_received"


@pytest.fixture(scope="module")
def january(tmp_path_factory):
    """1,000,000 kWh at 7.000 and 5.000 cents, and $62,000.00 of revenue."""
    book = new_book(tmp_path_factory.mktemp("january"))
    amounts = {
        "cost": "60000.00", "revenue": "62000.00", "unbilled": "0.00", "default_damages": "900.00",
    }  # fmt: skip
    add(book, ENTRIES, *(f"2007-01,BGS-FP,{kind},{n},{kind}" for kind, n in amounts.items()))
    usage = "period,category,class,forecast_kwh,billed_kwh"
    add(book, usage, "2007-01,BGS-FP,BGS-1,,1000000", "2007-03,BGS-FP,,1000000,")
    add(book, "year,annual_percent", "2007,5")
    charges = "class,voltage,effective,season,block,cents_per_kwh,block_kwh"
    first, tail = "first,7.000,800", "tail,5.000,"
    add(book, charges, *(f"BGS-1,secondary,2007-01,non_summer,{end}" for end in (first, tail)))
    assert not book.close("2007-01").blocked
    return book


@pytest.fixture
def book(january, tmp_path):
    return Book(shutil.copytree(january.folder, tmp_path / "book"))


def procedure(book, name):
    return next(each for each in book.audit(2007).procedures if each.id == name)


def amounts(book, name):
    return [e.amount and str(e.amount) for e in procedure(book, name).exceptions]


def test_revenue_billed_and_not_recorded_overcharges(book):
    assert "billing_summary" in procedure(book, "billing-summary").to_supply
    add(book, SUMMARY, "2007-01,,BGS-1,62000.00,,1000000")
    assert amounts(book, "billing-summary") == []
    add(book, SUMMARY, "2007-01,,BGS-2,0.01,,1")
    assert amounts(book, "billing-summary") == ["0.01", None]


@pytest.mark.parametrize(
    ("first", "tail", "expected"),
    [
        (600_000, 400_000, []),  # 42,000 + 20,000
        (603_000, 397_000, []),  # 62,060: within 0.1%
        (604_000, 396_000, ["-80.00"]),  # 42,280 + 19,800 = 62,080
    ],
)
def test_revenue_is_held_to_usage_times_the_charges(book, first, tail, expected):
    rows = f"2007-01,BGS-1,Secondary,first,{first}", f"2007-01,BGS-1,secondary,tail,{tail}"
    add(book, BLOCKS, *rows)
    assert amounts(book, "charges") == expected
    assert "billed_blocks" not in procedure(book, "charges").to_supply


def test_without_blocks_only_a_range_is_tested(book):
    assert amounts(book, "charges") == []
    assert "billed_blocks" in procedure(book, "charges").to_supply
    charges = "class,voltage,effective,season,block,cents_per_kwh,block_kwh"
    lower = (f"BGS-1,secondary,2007-01,non_summer,{end}" for end in ("first,6,800", "tail,5,"))
    add(book, charges, *lower, replace=True)
    assert amounts(book, "charges") == ["2000.00"]  # Above 1,000,000 kWh at 6 cents.


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        ("N-1,2007-01,BGS-FP,900.00", []),
        ("N-1,2007-01,BGS-FP,1000.00", ["100.00"]),
        ("N-1,2007-01,BGS-FP,0.00", ["-900.00"]),
    ],
)
def test_damages_are_held_to_their_notices(book, notice, expected):
    assert "damages_notices" in procedure(book, "damages").to_supply
    add(book, NOTICES, notice)
    assert amounts(book, "damages") == expected


def test_a_warning_is_an_exception_until_it_is_acknowledged(book):
    warnings = book.stored_findings().warnings
    assert len(amounts(book, "warnings")) == len(warnings) > 0
    book.acknowledge([w.id for w in warnings], name="Reviewer", reason="Seen")
    assert amounts(book, "warnings") == []


def test_each_kind_has_its_own_sample(book):
    costs = book.draw_sample(2007, tolerable=1000, seed=1)
    (item,) = book.draw_sample(2007, tolerable=1000, seed=1, kind="revenue").items
    assert book.sample(2007, "costs") == costs
    code = item_code(item.entry.record, item.recorded)
    add(book, "sample_item,recorded_amount,audited_amount,vouched_by", f"{code},62000.00,62500,Me")
    # Revenue is recorded 500.00 too low, which customers would pay again.
    assert amounts(book, "vouching-other") == ["500.00"]
    assert amounts(book, "vouching") == []


def test_a_cost_keyed_again_is_found_and_its_missing_invoice_can_be_set_aside(book):
    rows = (f"2007-02,BGS-FP,cost,700.00,{ref},Acme" for ref in ("LAR-1007", "AP-55012"))
    add(
        book,
        "period,category,kind,amount,reference,supplier",
        *rows,
        "2007-02,BGS-FP,revenue,900.00,R,",
    )
    add(book, USAGE, "2007-04,BGS-FP,1000000,", "2007-02,BGS-FP,,10000")
    assert not book.close("2007-02").blocked
    assert amounts(book, "duplicates") == []
    add(book, "invoice,delivered_in,invoiced", "LAR-1007,2007-02,650.00")
    assert amounts(book, "duplicates") == ["700.00"]
    assert procedure(book, "mark-up").to_supply
    book.mark_not_applicable(2007, "mark-up", reason="No such invoice exists.")
    marked = procedure(book, "mark-up")
    assert (marked.result, marked.to_supply) == ("exceptions", "")
    assert "AP-55012" in marked.work_done


def test_the_worksheet_is_not_taken_for_an_input_file(book, tmp_path):
    (file,) = reports.audit_worksheet(book, 2007, tmp_path)
    with pytest.raises(ReconError, match="is an audit worksheet"):
        book.import_files(file)
