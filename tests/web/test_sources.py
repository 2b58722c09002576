"""A stored file, shown with the row or the cell that a figure came from."""

import pytest

from recon import NamedBytes
from tests.books import ENTRIES, new_book
from tests.web.surfing import opened

LINES = [ENTRIES, *(f"2007-01,BGS-FP,cost,{n}.25,<b>INV-{n}" for n in range(2, 251))]
FILE = NamedBytes("long.csv", "\n".join(LINES).encode())


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    book = new_book(tmp_path_factory.mktemp("sources"))
    book.import_files(FILE)
    return opened(book, f"ledger/sources/{book.source_files()[-1].record}")


def test_the_page_turns_to_the_line_or_the_cell(source):
    page = source.surfer.get(f"{source.url}?line=137")
    (row,) = page.tree.xpath("//tr[contains(@class, 'sought')]")
    assert [c.text_content() for c in row][::4] == ["137", "137.25"]
    assert "<b>INV-137" in page.text
    assert "Rows 101 to 200 of 250" in page.text
    page = source.surfer.get(f"{source.url}?line=250&cell=D250")
    assert page.tree.xpath("//td[@aria-current]/text()") == ["250.25"]
    assert page.follow("Download it").content == FILE.content


@pytest.mark.parametrize("query", ["line=251", "line=x", "cell=A0", "sheet=Other&line=3"])
def test_a_place_that_is_not_there_is_said_to_be_missing(source, query):
    page = source.surfer.get(f"{source.url}?{query}")
    assert "no such row or cell" in page.text
    assert not page.tree.xpath("//*[@aria-current='location']")
