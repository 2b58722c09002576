import csv
import io
import subprocess
import sys
from decimal import Decimal

import pytest
from pypdf import PdfReader

from recon import Book
from tests.books import ENTRIES, add, ordinary_book, write


@pytest.fixture(scope="module")
def demo(demo_of):
    return demo_of("mv")


def test_the_demo_ends_with_the_statement_and_the_reports(demo):
    folder, ran = demo
    assert ran.status == 0
    assert "made up" in ran.text
    assert "January 2008 through December 2008" in ran.text
    assert f"Wrote {folder / 'reports' / 'annual-2008.pdf'}" in ran.out


def test_the_demo_answers_staffs_letter(demo, recon):
    folder = demo[0] / "staff-letter"

    def text(pattern):
        (path,) = folder.glob(pattern)
        return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())

    logged = recon("requests", "list", "--book", demo[0], "--format", "json").json
    assert [request["state"] for request in logged] == ["answered"] * 4
    assert "Objection: The Company objects" in text("public/*response-ENG_1.03.pdf")
    assert "Memorandum on claims" in text("confidential/privilege-log.pdf")
    notice = text("confidential/*attachment-A.pdf")
    assert all(words in notice for words in ("event of default", "MUE-0000", "CONFIDENTIAL"))
    assert not list(folder.glob("public/*attachment-A.pdf"))


@pytest.mark.parametrize("command", ["status", "factors", "statement 2008", "entries", "verify"])
def test_every_format_works_and_tables_fit_100_columns(demo, recon, command):
    table, as_json, as_csv = (
        recon(*command.split(), "--book", demo[0], "--format", form)
        for form in ("table", "json", "csv")
    )
    assert (table.status, as_json.status, as_csv.status) == (0, 0, 0)
    assert 0 < max(map(len, table.out.splitlines())) <= 100
    assert as_json.json
    assert len({len(row) for row in csv.reader(io.StringIO(as_csv.out))}) == 1


def test_results_become_frames_of_exact_amounts(tmp_path):
    book = ordinary_book(tmp_path)
    book.close("2007-02")
    factors = book.factors().to_frame().query("component == 'MVAF'")
    assert factors["cents_per_kwh"].tolist() == [Decimal("0.100")] * 2
    assert book.statement(2007).to_frame()["closing_balance"].tolist() == [Decimal("200.00")] * 2
    assert book.entries(kind="cost").to_frame()["amount"].sum() == Decimal("4000.00")


def test_a_blocked_close_exits_1_and_keeps_the_months_before_it(recon, tmp_path):
    book = ordinary_book(tmp_path, months=2)
    add(book, ENTRIES, "2007-03,BGS-FP,cost,1.00")
    checked = recon("check", "--book", book.folder, "--format", "json")
    errors = [f for f in checked.json["findings"] if f["severity"] == "error"]
    assert checked.status == 1
    assert [(f["rule"], f["period"]) for f in errors] == [("missing-revenue", "2007-03")]
    assert recon("close", "--through", "2007-03", "--book", book.folder).status == 1
    assert "revenue for 2007-03" in recon("status", "--book", book.folder).text
    assert "Partial year" in recon("statement", 2007, "--book", book.folder).text


def test_the_book_is_found_by_the_environment_or_the_current_folder(recon, tmp_path, monkeypatch):
    book = ordinary_book(tmp_path)
    monkeypatch.chdir(book.folder)
    assert "Test Company" in recon("status").text
    monkeypatch.chdir(tmp_path)
    assert recon("status").status == 2
    monkeypatch.setenv("RECON_BOOK", str(book.folder))
    assert "Test Company" in recon("status").text


def test_init_takes_flags_and_its_blank_templates_import(recon, tmp_path):
    flags = ["--company", 'A "B" & Søn', "--first-period", "2007-01", "--category", "BGS-FP"]
    assert recon("init", tmp_path, *flags).status == 0
    assert Book(tmp_path).terms.company == 'A "B" & Søn'
    assert recon("import", *(tmp_path / "templates").iterdir(), "--book", tmp_path).status == 0
    assert "already holds a book" in recon("init", tmp_path, *flags).text


@pytest.mark.parametrize(
    ("command", "says"),
    [
        ("statement 2007", "No month of 2007 is closed"),
        ("report annual 1", "No month of 1 is closed"),
        ("close --through soon", "is not a month"),
        ("factors --category BGS-PF", 'Did you mean "BGS-FP"?'),
        ("import nowhere.csv", "nowhere.csv"),
    ],
)
def test_mistakes_get_a_message_and_status_2(recon, tmp_path, command, says):
    ran = recon(*command.split(), "--book", ordinary_book(tmp_path).folder)
    assert (ran.status, ran.out) == (2, "")
    assert says in ran.text


def test_a_misspelt_setting_is_named(recon, tmp_path):
    keys = [
        'company = "C"',
        'rider = "mv"',
        'first_period = "2007-01"',
        "[settings]",
        "daycount = 1",
    ]
    ran = recon("init", tmp_path / "book", "--config", write(tmp_path / "c.toml", *keys))
    assert 'Did you mean "day_count"?' in ran.text
    assert not (tmp_path / "book").exists()


def test_users_text_stays_text(recon, tmp_path):
    book = ordinary_book(tmp_path)
    add(book, ENTRIES, "2007-05,BGS-FP,cost,-1.00,=1+1,[red]\x1b[2J")
    listing = ["entries", "--month", "2007-05", "--book", book.folder]
    assert "=1+1; [red][U+001B][2J" in recon(*listing).text
    [row] = csv.DictReader(io.StringIO(recon(*listing, "--format", "csv").out))
    assert (row["amount"], row["reference"]) == ("-1.00", "'=1+1")


def test_help_loads_none_of_the_slow_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "recon", "--help"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"pandas", "sqlalchemy", "great_expectations", "reportlab", "pydantic"}
