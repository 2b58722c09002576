"""Rider MV's End of Business is 5:00 P.M. Central Prevailing Time."""

import pytest

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.auction import PROCEDURES
from recon.procurement.auction.rows import AuctionDate
from recon.procurement.auction.tables import _time_of_day
from recon.procurement.auction.timeline import Calendar
from recon.tables.table import RowError
from tests.audit.test_auction import PRODUCTS
from tests.books import add, ordinary_book
from tests.procurement.test_auction_rules import MV, OLD, day

CLOSED = AuctionDate(auction="X", step="completion", happened_on=day("2006-09-08"))  # A Friday.


@pytest.mark.parametrize(
    ("terms", "step", "on", "at", "is_lapse"),
    [
        (MV, "manager_report", "2006-09-12", "5:00 p.m. CPT", False),
        (MV, "manager_report", "2006-09-12", "5:01 PM", True),
        (MV, "staff_report", "2006-09-12", "17:01:00", True),
        (MV, "staff_report", "2006-09-12", "12:30 pm", False),
        (MV, "staff_report", "2006-09-11", "11 PM", False),
        (MV, "declaration", "2006-09-15", "5 PM", False),
        (MV, "declaration", "2006-09-15", "09:00", True),
        (OLD, "manager_report", "2006-09-11", "18:00", False),  # The 2005 rider names no hour.
    ],
)
def test_the_hour_on_the_last_day(terms, step, on, at, is_lapse):
    row = AuctionDate(auction="X", step=step, happened_on=day(on), happened_at=_time_of_day(at))
    lapses = Calendar(terms.timeline, [CLOSED, row], "fixed").lapses()
    assert [f"{on} at 17:00" in lapse.message for lapse in lapses] == [True] * is_lapse


@pytest.mark.parametrize("text", ["5:30", "17", "13:00 PM", "5 PM EST", "0.7", "24:00"])
def test_an_unclear_time_is_refused(text):
    with pytest.raises(RowError):
        _time_of_day(text)


def test_the_audit_finds_a_late_hour_and_names_the_step_with_no_time(tmp_path):
    book = ordinary_book(tmp_path, 2)
    assert not book.close("2007-02").blocked
    add(book, PRODUCTS, "2006,P,BGS-FP,4,2007-01,2008-05")
    add(
        book,
        "auction,step,happened_on,happened_at",
        "2006,completion,2006-09-08,",
        "2006,manager_report,2006-09-12,5:20 PM",
        "2006,staff_report,2006-09-12,",
    )
    with book.ledger.reading() as ledger:
        work = Fieldwork(ledger, 2007)
        (timeline,) = (p for each in PROCEDURES if (p := each(work)).id == "auction-timeline")
    (late,) = timeline.exceptions
    assert "at 17:20. It was due no later than 2006-09-12 at 17:00" in late.message
    assert "on their last day: staff_report (auction 2006)" in timeline.work_done
