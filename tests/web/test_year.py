"""The Year area. The book has $1,000 of cost and $900 of revenue in each of three months."""

import shutil

import pytest

import reports
from recon import Book, NamedBytes
from reports.packages.zipped import unzipped
from tests.books import ENTRIES, add, ordinary_book
from tests.web.surfing import opened

LESS = NamedBytes("fix.csv", f"{ENTRIES}\n2007-01,BGS-FP,cost,700.00,INV-1\n".encode())


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    book = ordinary_book(tmp_path_factory.mktemp("year"), 3)
    add(book, "year,annual_percent", "2007,0")
    book.close("2007-03")
    return book


@pytest.fixture
def book(closed, tmp_path):
    return Book(shutil.copytree(closed.folder, tmp_path / "book"))


def test_the_statement_and_the_preview_have_the_years_figures(book):
    statement = opened(book, "year/")
    assert statement.rows()[0] == ["Recoverable cost", "3,000.00"]
    assert "3 of 12 months are closed" in statement.text
    count = len(book.stored_findings().warnings)
    assert f"Its months have {count} warning" in statement.follow("Annual report").text
    assert "2,700.00" in statement.follow("Annual report").follow("Read the report").text
    assert statement.surfer.get("/books/book/year/99999999999999999999/").status == 404


def test_two_people_never_overwrite_a_narrative_silently(book):
    mine = opened(book, "year/2007/narrative")
    book.store_narrative(2007, "Their words.")
    refused = mine.submit("narrative", text="Cost was {2007 Total cost}.")
    assert (book.narrative(2007).text, "Their words." in refused.text) == ("Their words.", True)
    assert "Cost was $3,000.00." in refused.submit("narrative").text


def test_a_public_version_stops_at_a_name_until_it_is_redacted(book):
    add(book, "period,category,kind,amount,supplier", "2007-04,BGS-FP,cost,1.00,Zenith Power")
    book.store_narrative(2007, "Zenith Power was paid.")
    stopped = opened(book, "year/2007/report").submit("make", version="public")
    assert '"Zenith Power" is a supplier' in stopped.text
    ruled = stopped.submit("words", words="Zenith Power", ruling="redact")
    made = ruled.submit("make", version="public")
    assert "DRAFT" in made.text
    package = unzipped(NamedBytes("p.zip", made.follow("package.zip").content))
    assert reports.verify(package).verified
    assert package["annual-2007-public.pdf"] == made.follow("annual-2007-public.pdf").content


def test_a_scenario_never_names_a_file_of_the_servers(book, tmp_path):
    forecast = f"{ENTRIES}\n2007-04,BGS-FP,cost,1000\n2007-04,BGS-FP,revenue,900\n"
    (tmp_path / "own.csv").write_text(forecast)
    given = {"months": "1", "files": NamedBytes("f.csv", forecast.encode())}
    form = opened(book, "year/2007/projection")
    refused = form.submit("projection", given, scenarios=str(tmp_path / "own.csv"))
    assert refused.tree.xpath("//textarea[@aria-invalid]/@name") == ["scenarios"]
    # 100.00 and then 200.00 to recover, on 100,000 kWh.
    rows = form.submit("projection", given, scenarios="cost +10%").rows()
    assert any(row[-2:] == ["0.100", "0.200"] for row in rows)


def test_a_restatements_order_is_imported_only_while_the_book_still_gives_it(book):
    order = {"files": LESS, "docket": "07-1", "decided_on": "2007-05-01"}
    stale = opened(book, "year/2007/restatement").submit("restatement", order)
    assert "(300.00)" in stale.text
    add(book, ENTRIES, "2007-01,BGS-FP,cost,900.00,INV-1", replace=True)
    assert "Import the order" in stale.submit("offer").text
    assert not [f for f in book.inputs().facts if f.table == "orders"]
    book.undo(book.imports()[-1].number, reason="Not that way")
    fresh = opened(book, "year/2007/restatement").submit("restatement", order)
    book.redact("Anything")
    assert fresh.submit("offer").tree.xpath('string(//*[@role="alert"])') == ""
    assert [str(f.amount) for f in book.inputs().facts if f.table == "orders"] == ["-300.00"]


def test_an_old_workbook_is_compared(book):
    old = NamedBytes("old.csv", b"period,category,cost\n2007-01,BGS-FP,1100.00\n")
    form = opened(book, "year/2007/comparison")
    assert "Choose a file" in form.submit("comparison").text
    rows = form.submit("comparison", file=old).rows()
    assert any({"1,100.00", "1,000.00", "100.00"} <= set(row) for row in rows)
