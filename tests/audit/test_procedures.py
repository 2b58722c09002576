import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal

import pytest

from recon import Book
from recon.audit.annual import audit_year
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures import interest
from recon.core.errors import InputError
from recon.ledger.location import LEDGER_NAME
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book

INVOICES = "invoice,delivered_in,invoiced"
YEAR_OF_INVOICES = [f"inv {m},2007-{m:02},1000.00" for m in range(1, 13)]
ORDERS = "docket,category,component,amount,flowed_on,decided_on,first_effective,months"


def close(book, through):
    assert not Book(book.folder, user="reviewer").close(through).blocked
    return book


def audited(book, year=2007):
    with book.ledger.reading() as ledger:
        return {p.id: p for p in audit_year(ledger, year).procedures}


def amounts(procedure):
    return [str(exception.amount) for exception in procedure.exceptions]


@pytest.fixture(scope="module")
def closed_year(tmp_path_factory):
    book = ordinary_book(tmp_path_factory.mktemp("year"), 12)
    add(book, USAGE, "2008-01,BGS-FP,100000,", "2008-02,BGS-FP,100000,")
    return close(book, "2007-12")


@pytest.fixture
def book(closed_year, tmp_path):
    return Book(shutil.copytree(closed_year.folder, tmp_path / "book"), user="preparer")


def test_without_evidence_only_what_the_ledger_itself_shows_passes(recon, book):
    warnings = [each.id for each in book.stored_findings().warnings]
    book.acknowledge(warnings, name="Reviewer", reason="Expected")
    ran = recon("audit", 2007, "--book", book.folder, "--format", "json")
    procedures = ran.json["procedures"]
    assert ran.status == 0
    assert {p["id"] for p in procedures if p["result"] == "passed"} == {
        "double-recovery", "duplicates", "chain", "interest", "yearly-reports", "duties",
        "damages", "warnings",
    }  # fmt: skip
    assert all(p["to_supply"] for p in procedures if p["result"] != "passed")


def test_one_missing_invoice_keeps_a_procedure_from_passing(book):
    add(book, INVOICES, *YEAR_OF_INVOICES[:-1])
    with book.ledger.reading() as ledger:
        then, before = ledger.head().record, audit_year(ledger, 2007)
    for name in ("mark-up", "cut-off"):
        assert audited(book)[name].result == "not_performed"
        assert audited(book)[name].to_supply.endswith(": INV-12.")
    add(book, INVOICES, *YEAR_OF_INVOICES)
    assert {audited(book)[name].result for name in ("mark-up", "cut-off")} == {"passed"}
    with book.ledger.reading() as ledger:
        assert audit_year(ledger.as_of(then), 2007) == before


def test_a_partial_year_passes_nothing_and_sets_aside_shares_and_credited_repeats(tmp_path):
    book = ordinary_book(tmp_path, 2)
    halves = ["2007-01,BGS-FP,cost,50.00,HALVES"] * 2
    credited = [*["2007-01,BGS-FP,cost,70.00,OOPS"] * 2, "2007-02,BGS-FP,cost,-70.00,OOPS"]
    thrice = ["2007-02,BGS-FP,cost,30.00,THRICE"] * 3
    add(book, ENTRIES, *halves, *credited, *thrice, *["2007-02,BGS-FP,revenue,11.00,R"] * 2)
    add(book, INVOICES, "HALVES,2007-01,100.00", "THRICE,2007-02,30.00", "OOPS,2007-01,70.00")
    procedures = audited(close(book, "2007-02"))
    assert sorted(amounts(procedures["duplicates"])) == ["-11.00", "60.00"]
    assert not procedures["mark-up"].exceptions
    assert "passed" not in {p.result for p in procedures.values()}


def test_a_cost_put_in_the_next_year_is_found_in_this_one(book):
    add(book, ENTRIES, "2008-01,BGS-FP,cost,250.00,LATE")
    add(book, INVOICES, "LATE,2007-12,250.00")
    assert amounts(audited(book)["cut-off"]) == ["-250.00"]


def test_a_deferral_difference_that_carries_over_counts_once(book):
    # The book is under-recovered by 1,000 - 900 a month, and no factor is billed until March.
    add(book, "period,balance", "2007-01,93.00", "2007-02,193.00")
    assert amounts(audited(book)["deferral"]) == ["7.00", "0.00"]


def test_a_late_yearly_report_is_an_exception(tmp_path):
    book = new_book(tmp_path, "per", "2021-07", ["BGS"])
    add(book, ENTRIES, "2021-07,BGS,cost,1000.00,I", "2021-07,BGS,revenue,900.00,R")
    add(book, USAGE, "2021-07,BGS,,100000", "2021-11,BGS,100000,")
    add(book, "year,annual_percent", "2021,1.0")
    close(book, "2021-07").record_submission("forecast", 2021, on="2021-07-16")
    (late,) = audited(book, 2022)["yearly-reports"].exceptions
    assert "due by July 15, 2021 and submitted on July 16, 2021" in late.message


def test_a_record_changed_from_outside_is_an_exception(book):
    with closing(sqlite3.connect(book.folder / LEDGER_NAME)) as database, database:
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            database.execute(f'DROP TRIGGER "{name}"')
        database.execute("UPDATE entry SET amount_cents = 1 WHERE reference = 'INV-3'")
    procedures = audited(book)
    assert len(procedures["chain"].exceptions) == 2  # The record, and the triggers.
    assert [str(e.period) for e in procedures["factors"].exceptions] == ["2007-03"]


@pytest.mark.parametrize(
    "settings",
    [
        'compounding = "none"',
        'compounding = "annual"\nday_count = "actual/actual"\ninterest_base = "average"',
        'compounding = "monthly"\ninterest_base = "remaining_balance"',
    ],
)
def test_interest_agrees_under_each_setting_and_a_cent_out_is_found(tmp_path, settings):
    config = tmp_path / "book.toml"
    config.write_text(
        f'company = "T"\nrider = "per"\nfirst_period = "2021-01"\n[settings]\n{settings}'
    )
    book = Book.create(tmp_path / "book", config, user="preparer")
    kinds = (("cost", "91234.56"), ("revenue", "80000.00"))
    add(book, ENTRIES, *(f"2021-0{m},BGS,{k},{a},{k}{m}" for m in range(1, 6) for k, a in kinds))
    add(book, USAGE, *(f"2021-0{m},BGS,1000000,1100000" for m in range(1, 10)))
    add(book, "year,annual_percent", "2020,4.5", "2021,3.25")
    add(book, ORDERS, "D-1,BGS,PEA,-60000.00,2020-02-10,2021-01-15,2021-06,3")
    with close(book, "2021-05").ledger.reading() as ledger:
        work = Fieldwork(ledger, 2021)
        assert interest.reperformed(work).result == "passed"
    february = work.months[1]
    figure = next(f for f in february.figures.values() if f.key.name == "accrued_interest")
    wrong = replace(figure, value=figure.value + Decimal("0.01"))
    work.months[1] = replace(february, figures={**february.figures, figure.key: wrong})
    assert amounts(interest.reperformed(work)) == ["0.01"]


def test_a_year_with_no_close_is_refused(recon, book):
    ran = recon("audit", 1999, "--book", book.folder)
    assert ran.status == 2
    assert "Choose 2007" in ran.text


def test_a_term_that_ends_before_it_begins_is_refused(book):
    with pytest.raises(InputError, match="line 2, column term_through"):
        add(book, "contract,term_from,term_through,approval", "C,2007-05,2007-01,Plan")
