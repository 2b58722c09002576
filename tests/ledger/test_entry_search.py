"""A search gives the same entries and totals on either database."""

from decimal import Decimal

from recon.ledger import entry_search
from recon.ledger.entry_search import EntrySearch
from tests.books import ENTRIES, add, ordinary_book


def test_words_amounts_order_and_pages(tmp_path, either_database, monkeypatch):
    book = ordinary_book(tmp_path, months=1)
    lines = (f"2007-01,BGS-FP,cost,{n}.50,A_{n},Énergie 5%" for n in (3, 1, 2))
    add(book, ENTRIES, *lines, "2007-01,BGS-FP,cost,9.00,AB,Énergie 50")
    search = EntrySearch(words="a_ éNERGIE 5%", order="amount", descending=True)
    for most_bound in (5000, 1):
        monkeypatch.setattr(entry_search, "MOST_BOUND", most_bound)
        found = book.search_entries(search, skip=1, most=1)
        assert found.totals == (("cost", 3, Decimal("7.50")),)
        assert [entry.reference for entry in found.entries] == ["A_2"]
    found = book.search_entries(EntrySearch(least=Decimal("3.501"), greatest=Decimal(900)))
    assert found.totals == (("cost", 1, Decimal("9.00")), ("revenue", 1, Decimal("900.00")))
