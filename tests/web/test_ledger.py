"""The Ledger area: searching entries, history, verifying and backing up."""

import io

import docx
import openpyxl
import pytest

import reports
from recon import Book, NamedBytes
from recon.system.archives import zipped
from tests.books import ENTRIES, add, new_book, ordinary_book
from tests.web.surfing import Surfer, opened

ODD = "=1+1 <b>MÜLLER</b> 100%"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """Besides $1,000 of cost and $900 of revenue a month, February has costs of $1 to $60."""
    book = ordinary_book(tmp_path_factory.mktemp("ledger"), months=2)
    book.close("2007-01")
    small = (f"2007-02,BGS-FP,cost,{n}.00,S-{n},Small lot" for n in range(1, 61))
    add(book, ENTRIES, *small, f"2007-01,BGS-FP,cost,-7.25,C-1,{ODD}", name="more.csv")
    add(book, ENTRIES, "2007-02,BGS-FP,cost,9.99,GONE,Small lot", name="wrong.csv")
    book.undo(book.imports()[-1].number, reason="The wrong file")
    return book


@pytest.fixture(scope="module")
def sheet(book):
    reports.monthly(book, "2007-03", files := {})
    return files


def references(page):
    return [row[4] for row in page.rows() if len(row) > 4]


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ({"last": "2007-01"}, ["REV-1", "INV-1"]),
        ({"first": "2007-02", "kind": "revenue"}, ["REV-2"]),
        ({"words": "LOT s-6"}, ["S-60", "S-6"]),
        ({"words": "müller"}, ["C-1"]),
        ({"words": "%"}, ["C-1"]),
        ({"least": "59", "most": "$900.00", "kind": "cost"}, ["S-60", "S-59"]),
        ({"least": "(8)", "most": "0.999"}, ["C-1"]),
        ({"words": "gone"}, []),
    ],
)
def test_a_search_finds_what_matches(book, asked, found):
    assert references(opened(book, "ledger/").submit("search", asked)) == found


def test_totals_order_and_workbook_cover_every_page(book):
    page = opened(book, "ledger/").submit("search", words="small").follow("Amount")
    # 1 + 2 + ... + 60 = 1,830.
    assert ["Cost", "60", "1,830.00"] in page.rows()
    assert references(page) == [f"S-{n}" for n in range(1, 51)]
    last = page.follow("Next")
    assert references(last) == [f"S-{n}" for n in range(51, 61)]
    assert "S-51" in last.follow("more.csv, line 52").text
    content = last.submit("workbook").follow("entries.xlsx").content
    _, *rows = openpyxl.load_workbook(io.BytesIO(content)).active.values
    assert [row[4] for row in rows] == list(range(1, 61))


def test_users_text_stays_text_and_a_late_entry_names_both_months(book):
    page = opened(book, "ledger/").submit("search", words="C-1")
    assert page.rows()[-1][::5] == ["February 2007, for January 2007", ODD]


@pytest.mark.parametrize(
    "asked",
    [
        {"first": "soon"},
        {"first": "2007-02", "last": "2007-01"},
        {"least": "lots"},
        {"most": "9" * 40},
        {"least": "5", "most": "4"},
        {"words": "a " * 500},
    ],
)
def test_a_bad_search_says_so_and_keeps_what_was_typed(book, asked):
    page = opened(book, "ledger/").submit("search", asked)
    assert page.tree.xpath("//*[@role='alert']")
    assert not page.rows()
    assert all(page.fields("search")[1][name] == [value] for name, value in asked.items())


@pytest.mark.parametrize("query", ["entries.page=999999999", "entries.sort=-99", "words=%00"])
def test_an_odd_address_still_lists_entries(book, query):
    assert references(opened(book, f"ledger/?{query}"))


def test_an_empty_book_says_how_to_fill_it(tmp_path):
    assert "no entries yet" in opened(new_book(tmp_path), "ledger/").text


def test_history_is_newest_first_with_its_reasons(book):
    rows = opened(book, "ledger/").follow("History").rows()
    assert (rows[0][3], rows[-1][2]) == ("The wrong file", "Started the book.")


def test_the_book_verifies_only_against_a_head_that_it_holds(book):
    page = opened(book, "ledger/verify")
    assert "It contains the head given" in page.submit("verify", head=book.head()).text
    assert "The book does not verify" in page.submit("verify", head="0" * 64).text
    assert "is not a ledger head" in page.submit("verify", head="abc").text


def test_a_backup_restores_to_the_same_head(book, tmp_path):
    content = opened(book, "ledger/backup").submit("backup").follow("book-backup").content
    assert Book.restore(NamedBytes("b.zip", content), tmp_path / "copy").head() == book.head()


def test_a_package_verifies_with_its_book_or_none_until_it_is_changed(book, sheet, tmp_path):
    good = NamedBytes("sheet.zip", zipped(sheet))
    page = opened(book, "ledger/package")
    assert "sheet.zip verifies against this book" in page.submit("package", package=good).text
    other = opened(ordinary_book(tmp_path / "other"), "ledger/package")
    assert "sheet.zip does not verify" in other.submit("package", package=good).text
    (tmp_path / "none").mkdir()
    alone = Surfer(tmp_path / "none").get("/").follow("Verify a package")
    assert "sheet.zip verifies on its own" in alone.submit("package", package=good).text
    pdf = next(name for name in sheet if name.endswith(".pdf"))
    bad = NamedBytes("sheet.zip", zipped(sheet | {pdf: sheet[pdf] + b" "}))
    assert f"{pdf} has been changed" in alone.submit("package", package=bad).text


@pytest.mark.parametrize(
    ("content", "words"), [(b"text", "not a zip file"), (zipped({"a": b""}), "holds no package")]
)
def test_what_is_no_package_is_refused_on_the_form(book, content, words):
    page = opened(book, "ledger/package").submit("package", package=NamedBytes("x.zip", content))
    assert words in page.text
    assert page.fields("package")


def test_an_amount_typed_into_a_word_report_is_found(book, sheet):
    name = next(name for name in sheet if name.endswith(".docx"))
    page = opened(book, "ledger/word")
    assert "No amount differs" in page.submit("word", report=NamedBytes(name, sheet[name])).text
    edited = docx.Document(io.BytesIO(sheet[name]))
    edited.add_paragraph("The cost was $4,321.09.")
    edited.save(content := io.BytesIO())
    found = page.submit("word", report=NamedBytes(name, content.getvalue())).text
    assert "amounts that are not the book's" in found
    assert "4,321.09" in found
    assert page.submit("word", report=NamedBytes("x.docx", b"no")).fields("word")
