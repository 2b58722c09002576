"""Starting a book in the browser: new, with opening figures, or from a backup."""

from decimal import Decimal

import pytest

from recon import Book, NamedBytes
from recon.riders.loader import BUNDLED
from recon.system.archives import zipped
from reports.packages.zipped import unzipped
from tests.books import ordinary_book
from tests.web.surfing import Surfer

# 0.154 on 13,000,000 kWh, less 0.083 on 12,000,000, is 10,060.00. Rounding explains the 60.00.
OPENING = {
    "balance-0": "10,000.00", "unbilled-0": "25000",
    "factor-0-2008-01-0": "0.154", "forecast-0-2008-01": "13,000,000",
    "factor-0-2008-02-0": "(0.083)", "forecast-0-2008-02": "12000000",
}  # fmt: skip


@pytest.fixture
def opening(tmp_path):
    form = Surfer(tmp_path).get("/").follow("Rider MV")
    return form.submit("new", company="Acme", first_period="2008-01", categories="BGS-FP")


def test_typed_opening_figures_are_proved_and_recorded(opening, tmp_path):
    assert "The proof holds" in opening.submit("opening", OPENING).text
    rows = [f for f in Book(tmp_path / "acme-book").inputs().facts if f.table == "opening"]
    assert sum(row.amount for row in rows if row.item == "MVAF") == Decimal("10000.00")
    assert [row.amount for row in rows if row.item == "unbilled"] == [Decimal(25000)]


def test_a_gap_or_a_slip_records_nothing_and_keeps_the_figures(opening, tmp_path):
    gap = opening.submit("opening", OPENING | {"balance-0": "15,060.00"})
    assert "differs from its rows by 5,000.00" in gap.text
    slip = gap.submit("opening", {"forecast-0-2008-02": "lots"})
    assert slip.tree.xpath("//input[@aria-invalid]/@name") == ["forecast-0-2008-02"]
    assert slip.fields("opening")[1]["balance-0"] == ["15,060.00"]
    assert not Book(tmp_path / "acme-book").imports()


def test_a_backup_becomes_a_book_beside_the_others(tmp_path):
    book = ordinary_book(tmp_path)
    books = Surfer(tmp_path).get("/books/")
    bad = books.submit("restore", backup=NamedBytes("notes.zip", b"not a backup"))
    assert bad.tree.xpath("//input[@aria-invalid]/@name") == ["backup"]
    bad.submit("restore", backup=NamedBytes("../June.zip", book.backup_bytes()))
    assert Book(tmp_path / "restored-june-book").head() == book.head()
    assert [row[-1] for row in books.surfer.get("/books/").rows()] == ["book", "restored-june-book"]


def test_the_sample_opens_with_its_last_month_to_close(tmp_path):
    home = Surfer(tmp_path).get("/").submit("sample")
    assert "made up" in home.text
    assert "Ready to close" in home.follow("Review December 2008").text


def test_a_backup_that_names_a_file_of_the_servers_is_refused(tmp_path):
    files = unzipped(NamedBytes("b.zip", ordinary_book(tmp_path).backup_bytes()))
    elsewhere = (BUNDLED / "mv.toml").as_posix().encode()
    files["settings/book.toml"] = files["settings/book.toml"].replace(b'"mv"', b'"%s"' % elsewhere)
    back = (
        Surfer(tmp_path).get("/books/").submit("restore", backup=NamedBytes("b.zip", zipped(files)))
    )
    assert "is not a backup" in back.text
    assert len(list(tmp_path.glob("*/book.toml"))) == 1
