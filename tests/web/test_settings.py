"""Settings in the browser, and the edits of book.toml behind them."""

import io
import tomllib
from decimal import Decimal

import pytest
from PIL import Image

from recon import NamedBytes, ReconError
from recon.system.toml_edits import edited
from tests.books import new_book, ordinary_book
from tests.web.surfing import opened

OWN = (
    '# Ours.\r\ncompany = "Test Company"  # As registered.\r\nrider = "mv"\r\n'
    'first_period = "2007-01"\r\ncategories = ["BGS-FP"]\r\n\r\n[settings]\r\n'
    "# Agreed with Staff.\r\n"
    'compounding = "annual"\r\n'
)


@pytest.fixture
def book(tmp_path):
    made = ordinary_book(tmp_path)
    (made.folder / "book.toml").write_bytes(OWN.encode())
    return made


def text_of(book):
    return (book.folder / "book.toml").read_bytes().decode()


def test_saving_changes_only_what_was_changed_and_keeps_comments(book):
    page = opened(book, "settings/readings")
    assert "Nothing was changed." in page.submit("settings").text
    page.submit("settings", {"settings.compounding": "monthly"})
    assert text_of(book) == OWN.replace('"annual"', '"monthly"')
    opened(book, "settings/").submit("settings", company='A "B" \\ é', address="1 Main St")
    assert (book.letterhead.company, book.letterhead.address) == ('A "B" \\ é', "1 Main St")
    assert "# As registered." in text_of(book)


@pytest.mark.parametrize(
    ("part", "name", "typed", "said"),
    [
        ("", "company", "", "Fill this in."),
        ("documents", "documents.docket", "2007 = 1\n09-0123", "an = sign"),
        ("documents", "documents.page_label", "Page", "Write it like"),
        ("thresholds", "settings.thresholds.cost_times", "0.5", "This cannot be 0.5"),
        ("thresholds", "settings.thresholds.cost_times", "many", "Give a number"),
        ("readings", "settings.first_sheet_number", "0", "This cannot be 0"),
    ],
)
def test_a_bad_value_stands_beside_its_field_and_is_not_saved(book, part, name, typed, said):
    page = opened(book, f"settings/{part}").submit("settings", {name: typed})
    assert page.tree.xpath("//*[@aria-invalid]/@name") == [name]
    assert said in page.text
    assert page.fields("settings")[1][name][0].strip() == typed
    assert text_of(book) == OWN


def test_a_threshold_keeps_its_digits_and_a_blank_is_the_usual(book):
    name = "settings.thresholds.deferral_dollars"
    page = opened(book, "settings/thresholds").submit("settings", {name: "1,000.10"})
    assert "deferral_dollars = 1000.10" in text_of(book)
    page.submit("settings", {name: ""})
    assert book.terms.settings.thresholds.deferral_dollars == Decimal(0)


def test_a_file_changed_meanwhile_is_refused_and_a_second_try_keeps_both(book):
    page = opened(book, "settings/")
    (book.folder / "book.toml").write_bytes(OWN.replace("Test Company", "Renamed").encode())
    page = page.submit("settings", address="Here")
    assert "have changed since you looked" in page.text
    assert book.letterhead.address == ""
    page.submit("settings")
    assert (book.letterhead.company, book.letterhead.address) == ("Renamed", "Here")


def test_what_closed_months_rest_on_cannot_change(book):
    book.close("2007-01")
    with pytest.raises(ReconError, match="was listed at the last close"):
        book.change_settings({("categories",): ["BGS-LFP"]})
    assert text_of(book) == OWN


@pytest.mark.parametrize(
    "path", [("database",), ("rider",), ("documents", "logo"), ("documents",), ("first_period",)]
)
def test_no_path_or_database_can_be_set(book, path):
    with pytest.raises(ReconError, match="cannot be changed in this way"):
        book.change_settings({path: "other.png"})


def test_a_logo_is_checked_and_kept_beside_the_settings(book):
    page = opened(book, "settings/documents")
    assert "not a PNG" in page.submit("settings", logo=NamedBytes("a.png", b"text")).text
    Image.new("RGB", (9, 9)).save(picture := io.BytesIO(), "PNG")
    logo = NamedBytes("ours.PNG", picture.getvalue())
    page = page.submit("settings", {"documents.docket": "2007 = 08-0001"}, logo=logo)
    documents = book.letterhead.documents
    assert (book.folder / documents.logo).read_bytes() == logo.content
    assert documents.docket_of(2007) == "08-0001"
    page.submit("settings", {"remove-logo": "yes"})
    assert book.letterhead.documents.files == {}


def test_approval_goes_on_for_good_and_off_with_a_reason(book):
    page = opened(book, "settings/approval").submit("approval")
    (book.folder / "book.toml").write_bytes(OWN.encode())
    assert book.needs_approval
    page = opened(book, "settings/approval")
    assert "Fill this in." in page.submit("approval").text
    page.submit("approval", reason="One accountant")
    assert not book.needs_approval
    assert (book.history()[-1].what, book.history()[-1].why) == (
        "Turned approval off.", "One accountant",
    )  # fmt: skip
    assert book.verify().verified


def test_the_journal_posts_to_the_accounts_that_were_set(book):
    book.close("2007-01")
    page = opened(book, "settings/accounts")
    same = {"accounts.deferral": "1823", "accounts.cost": "1823"}
    assert "an account of its own" in page.submit("settings", same).text
    columns = "Account = {account}\nAmount = {amount}"
    page.submit("settings", same | {"accounts.cost": "5559", "columns": columns})
    file = opened(book, "months/2007-01/journal").submit("files").follow("journal-2007-01.csv")
    assert file.content.split() == [b"Account,Amount", b"1823,100.00", b"5559,-100.00"]


def test_words_are_redacted_or_allowed_and_a_category_added(book):
    page = opened(book, "settings/public").submit("words", words="Acme\nZenith", ruling="redact")
    page = page.submit("words", words="Acme", ruling="allow", reason="Public")
    assert [row[:2] for row in page.rows()] == [["Acme", "Allowed"], ["Zenith", "Redacted"]]
    opened(book, "settings/rider").submit("category", category="BGS-LFP")
    assert book.terms.categories == ("BGS-FP", "BGS-LFP")


def test_a_broken_file_is_told_with_its_place(tmp_path):
    book = new_book(tmp_path)
    (book.folder / "book.toml").write_text('company = "A"\nrider = mv\n')
    for path in ("", "settings/"):
        assert "line 2" in opened(book, path).text


@pytest.mark.parametrize(
    "text", ["", "a = { b = 1 }\n", "a.b = 1\nz = 2\n", "[a.c]\nx = 1\n[z]\n[a]\nb = 1\n"]
)
def test_any_layout_of_a_table_can_be_edited(text):
    result = tomllib.loads(edited(text, {("a", "c", "d"): 5, ("a", "b"): None}, "file"))
    assert (result["a"]["c"]["d"], "b" in result["a"]) == (5, False)
