"""An audit's exceptions are restated on both sides, and each dollar once."""

from decimal import Decimal

import pytest

from recon.audit.engagement import Item
from recon.audit.overlaps import counted_once
from recon.audit.procedure import Adjustment, AuditException, Procedure
from recon.core.periods import Month
from reports.auditing.officer_summary import finding_blocks, officer_page
from tests.audit.audits import PARTS
from tests.audit.test_restate import ordered
from tests.books import ENTRIES, USAGE, add, new_book, write

INVOICES = "invoice,delivered_in,invoiced"
JANUARY = Month(2007, 1)


@pytest.fixture
def book(tmp_path):
    book = new_book(tmp_path)
    add(book, USAGE, *(f"2007-0{m},BGS-FP,100000,100000" for m in range(1, 6)))
    add(
        book, ENTRIES, "2007-01,BGS-FP,cost,700,A-1", "2007-02,BGS-FP,cost,500,B-2",
        "2007-01,BGS-FP,revenue,650,R-1", "2007-02,BGS-FP,revenue,450,R-2",
    )  # fmt: skip
    assert not book.close("2007-02").blocked
    return book


def confirm(book, *procedures):
    ids = [i.exception.id for i in book.engagement(2007).items if i.procedure.id in procedures]
    book.dispose(2007, ids, "confirmed", reason="Seen")
    return ids


def test_a_cost_in_the_wrong_month_is_moved_and_not_refunded(book):
    add(book, INVOICES, "A-1,2007-02,700")
    confirm(book, "cut-off")
    found = book.restate(audit=2007)
    assert [(e.period.number, e.change) for e in found.entries] == [(1, -700), (2, 700)]
    assert (found.amount, found.partial) == (0, False)


def test_no_order_is_drafted_until_an_omitted_invoice_is_settled(book, tmp_path):
    add(book, INVOICES, "A-1,2007-01,600", "C-3,2007-02,30")
    confirm(book, "mark-up")
    [omitted] = confirm(book, "cut-off")
    found = book.restate(audit=2007)
    assert (found.partial, found.orders) == (True, ())
    assert [(e.exception, e.amount, e.open) for e in found.not_restated] == [(omitted, -30, True)]
    row = write(tmp_path / "row.csv", ENTRIES, "2007-02,BGS-FP,cost,30,C-3")
    # 700 was booked for an invoice of 600, and 30 was never booked.
    assert sum(o.amount for o in book.restate(row, audit=2007).orders) == -100 + 30
    assert [o.amount for o in book.restate(audit=2007, leave_out=omitted).orders] == [-100]


def test_a_total_that_an_order_on_corrected_rows_may_hold_is_not_ordered_again(book, tmp_path):
    add(book, "year,annual_percent", "2007,0")
    book.record_procedure(2007, "Revenue", work_done="Read", result="exceptions")
    where = {"period": "2007-01", "category": "BGS-FP", "kind": "revenue"}
    book.record_exception(2007, "M1", "Not booked", amount="40.00", **where)
    confirm(book, "M1")
    row = write(tmp_path / "row.csv", ENTRIES, "2007-01,BGS-FP,revenue,40,R-3")
    assert book.restate(row, audit=2007).amount == -40
    ordered(book, row)
    assert book.restate(audit=2007).partial


def test_the_report_says_why_a_finding_is_less_than_its_exceptions(book):
    add(book, INVOICES, "A-1,2007-01,600", "B-2,2007-02,500")
    book.record_procedure(2007, "Costs", work_done="Read", result="exceptions")
    where = {"period": "2007-01", "category": "BGS-FP", "kind": "cost"}
    book.record_exception(2007, "M1", "Overbooked", amount="100.00", **where)
    book.record_finding(2007, "Overbooked", **dict.fromkeys(PARTS, "So"))
    book.dispose(2007, confirm(book, "mark-up", "M1"), "confirmed", reason="Seen", finding="F1")
    audit = book.engagement(2007)
    # Both report the same 700 - 600.
    for blocks in (officer_page(audit, "Rider MV"), finding_blocks(audit)):
        [note] = [note for block in blocks for note in getattr(block, "notes", ())]
        assert "F1 is $100.00, and not $200.00" in note


def revenue(procedure, change, **about):
    adjustment = Adjustment(JANUARY, "BGS-FP", "revenue", Decimal(change), **about)
    exception = AuditException("", Decimal(change), adjustments=(adjustment,), id=procedure)
    return Item(Procedure(procedure, "", "other", ""), exception, None, "")


@pytest.mark.parametrize(
    ("in_entry", "amount", "apart"), [(40, 40, 0), (30, 30 + 10, 0), (50, 50, 1)]
)
def test_a_total_adds_only_what_its_entries_do_not_explain(in_entry, amount, apart):
    items = [revenue("summary", 40, total_of="group"), revenue("sample", in_entry, record=7)]
    found, left = counted_once(items)
    assert (found, len(left)) == (amount, apart)
