import shutil

import pytest

from recon import Book
from tests.books import ENTRIES, USAGE, add, ordinary_book


@pytest.fixture(scope="session")
def year_with_errors(tmp_path_factory):
    """Two like exceptions: March's $300 invoices ALPHA-17 and BRAVO-52 are each entered twice."""
    book = ordinary_book(tmp_path_factory.mktemp("errors"), 12)
    add(book, USAGE, "2008-01,BGS-FP,100000,100000", "2008-02,BGS-FP,100000,100000")
    add(book, USAGE, "2008-03,BGS-FP,100000,")
    twice = [
        f"2007-03,BGS-FP,cost,300.00,{name}"
        for name in ("ALPHA-17", "alpha 17", "BRAVO-52", "bravo 52")
    ]
    add(book, ENTRIES, *twice, "2008-01,BGS-FP,cost,1000.00,J", "2008-01,BGS-FP,revenue,900.00,R")
    assert not Book(book.folder, user="closer").close("2008-01").blocked
    return book


@pytest.fixture
def auditor(year_with_errors, tmp_path):
    return Book(shutil.copytree(year_with_errors.folder, tmp_path / "book"), user="auditor")
