import shutil
from decimal import Decimal

import pytest

from recon import Book
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.invoices import PROCEDURES
from recon.core.errors import InputError
from tests.books import USAGE, add, new_book

ENTRIES = "period,category,kind,amount,reference,supplier,contract,booked"
CONTRACTS = (
    "contract,supplier,category,product,tranches,price,term_from,term_through,"
    "summer_factor,non_summer_factor,defaulted_from"
)
LOAD = "period,category,total_tranches,load_mwh"
A = "SFC-A,A,BGS-FP,FP-17,3,50,2007-05,2008-05,1.2,0.9,"
D = "SFC-D,D,BGS-FP,FP-17,1,40,2007-05,2008-05,1.2,0.9,2007-06"
MONTHS = [f"2007-{month:02},BGS-FP,4,100" for month in (5, 6, 7)]


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    """100 MWh a month. A: 75 * 50 * 0.9 or 1.2. D: 25 * 40 * 0.9 or 1.2, as SC from June."""
    book = new_book(tmp_path_factory.mktemp("invoices"), first_period="2007-05")
    add(
        book,
        ENTRIES,
        "2007-05,BGS-FP,cost,3375.00,A5,A,sfc a",
        "2007-05,BGS-FP,cost,900.00,D5,D,SFC-D",
        "2007-06,BGS-FP,cost,4400.00,A6,A,",
        "2007-06,BGS-FP,cost,100.00,A6-late,A,,2007-07",
        "2007-07,BGS-FP,cost,4500.00,A7,,",
        *(f"2007-0{m},BGS-FP,contingency_base,1200.00,SC{m}" for m in (6, 7)),
        *(
            f"2007-0{m},BGS-FP,contingency_cost,1300.00,H{m},{who}"
            for m, who in ((6, ""), (7, "H"))
        ),
        *(f"2007-0{m},BGS-FP,revenue,5000.00,R{m}" for m in (5, 6, 7)),
        name="entries.csv",
    )
    add(book, USAGE, *(f"2007-0{m},BGS-FP,100000,100000" for m in range(5, 10)), name="usage.csv")
    assert not Book(book.folder, user="reviewer").close("2007-07").blocked
    return book


@pytest.fixture
def book(closed, tmp_path):
    return Book(shutil.copytree(closed.folder, tmp_path / "book"), user="preparer")


def performed(book, contracts=(A, D), load=MONTHS):
    add(book, CONTRACTS, *contracts, name="contracts.csv")
    add(book, LOAD, *load, name="load.csv")
    with book.ledger.reading() as ledger:
        return list(filter(None, (perform(Fieldwork(ledger, 2007)) for perform in PROCEDURES)))


def amounts(procedure):
    return [(str(e.period), e.amount and str(e.amount)) for e in procedure.exceptions]


def test_costs_tie_by_contract_by_supplier_and_by_category(book):
    assert [procedure.result for procedure in performed(book)] == ["passed", "passed"]


def test_one_cent_is_an_exception_with_its_arithmetic_and_places(book):
    # 0.0003 MWh less: A is due 4,499.9865 and SC is 1,199.9964. 0.0005 more: SC is 1,200.006.
    load = [MONTHS[0], "2007-06,BGS-FP,4,99.9997", "2007-07,BGS-FP,4,100.0005"]
    costs, base = performed(book, load=load)
    assert amounts(costs) == [("2007-06", "0.01"), ("2007-07", "-0.02")]
    assert amounts(base) == [("2007-07", "0.01")]
    first = costs.exceptions[0]
    assert "99.9997 MWh × 3/4 tranches × $50 × 1.2 (Rider MV 4.D and 7.E)" in first.message
    assert [(place.file, place.line) for place in first.where] == [
        ("entries.csv", 4), ("entries.csv", 5), ("contracts.csv", 2), ("load.csv", 3),
    ]  # fmt: skip


def test_a_supplier_paid_after_its_default_and_the_sc_left_out(book):
    costs, base = performed(book, (A, D.replace("2007-06", "2007-05")))
    assert amounts(costs) == amounts(base) == [("2007-05", "900.00")]


def test_sc_before_the_default_and_the_invoice_left_out(book):
    costs, base = performed(book, (A, D.replace("2007-06", "2007-07")))
    assert amounts(costs) == amounts(base) == [("2007-06", "-1200.00")]


@pytest.mark.parametrize(
    ("start", "factor", "expected", "result"),
    [
        # July is booked at 1,300.00, and 25 MWh x $52 is that. June's entry names nobody.
        ("2007-07", "1", [], "passed"),
        ("2007-07", "0.99999", [("2007-07", "0.01")], "exceptions"),
        ("2007-06", "1", [], "not_performed"),
    ],
)
def test_a_replacement_contract_is_held_to_contingency_cost(book, start, factor, expected, result):
    ended = "defaulted_contract,product,terminated_on,replaced_through"
    add(book, ended, "SFC-D,FP-17,2007-05-31,solicitation", name="ended.csv")
    successor = f"SFC-H,H,BGS-FP,FP-17,1,52,{start},2008-05,{factor},1,"
    costs, base, replaced = performed(book, (A, D, successor))
    assert (costs.result, base.result) == ("passed", "passed")
    assert (amounts(replaced), replaced.result) == (expected, result)


def test_more_tranches_than_the_load_has(book):
    costs, _ = performed(book, load=["2007-05,BGS-FP,3,75", *MONTHS[1:]])
    assert amounts(costs) == [("2007-05", None)]


@pytest.mark.parametrize(
    ("contracts", "load", "asked"),
    [
        ((A, D), MONTHS[:2], "The load (table supplied_load) of: BGS-FP 2007-07."),
        ((A,), MONTHS, "for all of the tranches of: BGS-FP"),
        ((A.replace("2008-05", "2007-06"), D), MONTHS, "tranches of: BGS-FP 2007-07."),
    ],
)
def test_absent_evidence_is_asked_for(book, contracts, load, asked):
    for procedure in performed(book, contracts, load):
        assert procedure.result == "not_performed"
        assert asked in procedure.to_supply


def test_a_cost_outside_a_term_whose_tranches_others_hold(book):
    other = "SFC-B,B,BGS-FP,FP-17,3,50,2007-05,2007-05,1.2,0.9,"
    costs, _ = performed(book, (A.replace("2007-05", "2007-06"), other, D))
    assert sorted(e.amount for e in costs.exceptions) == [Decimal(-3375), Decimal(3375)]


@pytest.mark.parametrize(
    ("header", "lines", "column"),
    [
        (LOAD, ["2007-05,BGS-FP,0,100"], "total_tranches"),
        (LOAD, ["2007-05,BGS-FP,4,"], "load_mwh"),
        (LOAD, ["2007-05,BGS-FP,4,-1"], "load_mwh"),
        (CONTRACTS, [A.replace(",0.9", ",")], "non_summer_factor"),
        (CONTRACTS, [A + "2008-06"], "defaulted_from"),
        (CONTRACTS, [A, A.replace("2007-05", "2008-05")], "term_from"),
        (CONTRACTS + ",delivered_percent", [D + ",100"], "delivered_percent"),
    ],
)
def test_bad_rows_are_refused_at_their_column(book, header, lines, column):
    with pytest.raises(InputError) as refused:
        add(book, header, *lines)
    assert [problem.place.column for problem in refused.value.problems] == [column]


def test_an_adjustment_to_a_month_before_the_book_is_not_held_to_the_whole_month(book):
    kinds = ("cost", "contingency_base", "contingency_cost")
    add(
        book,
        ENTRIES,
        *(
            f"2007-04,BGS-FP,{k},25.00,{k}-4,{s},,2007-08"
            for k, s in zip(kinds, "ADH", strict=True)
        ),
    )
    add(book, ENTRIES, "2007-03,BGS-FP,cost,40.00,over,A,,2007-08")
    add(book, ENTRIES, "2007-08,BGS-FP,cost,4500.00,A8,A", "2007-08,BGS-FP,revenue,5000.00,R8")
    add(book, USAGE, "2007-10,BGS-FP,100000,100000")
    assert not book.close("2007-08").blocked
    ended = "defaulted_contract,product,terminated_on,replaced_through"
    add(book, ended, "SFC-D,FP-17,2007-03-31,solicitation", name="ended.csv")
    contracts = (
        A.replace("2007-05", "2007-01"),
        D.replace("2007-05", "2007-01").replace("2007-06", "2007-04"),
        "SFC-H,H,BGS-FP,FP-17,1,52,2007-04,2008-05,1,1,",
    )
    procedures = performed(book, contracts, ["2007-04,BGS-FP,4,100", *MONTHS])
    assert len(procedures) == 3
    for procedure in procedures:
        assert "2007-04" not in dict(amounts(procedure))
        assert "holds only an adjustment" in procedure.to_supply
    # More than a whole invoice is a mark-up, whatever was booked before: 40.00 - 30.00.
    add(book, "invoice,delivered_in,invoiced", "cost-4,2007-04,3400.00", "over,2007-03,30.00")
    mark_up = next(p for p in book.audit(2007).procedures if p.id == "mark-up")
    assert amounts(mark_up) == [("2007-08", "10.00")]
    assert "invoice cost-4 for 2007-04" in mark_up.to_supply
