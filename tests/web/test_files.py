"""The Files area: looking files over, mapping them, typing rows, and undoing an import."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

import samples
from recon import NamedBytes
from recon.web import looking_over
from tests.books import ENTRIES, new_book, ordinary_book
from tests.web.surfing import Surfer, opened


def text_file(name, *lines):
    return NamedBytes(name, "\n".join(lines).encode())


def workbook(name, *rows):
    made, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        made.active.append(row)
    made.save(content)
    return NamedBytes(name, content.getvalue())


@pytest.fixture
def book(tmp_path):
    return new_book(tmp_path, categories=("BGS-FP", "BGS-LFP"))


def brought(book, *files):
    return plain(opened(book, "files/").submit("bring", files=list(files)))


def plain(page):
    assert not [word for word in ("toml", "TOML", " --", "[labels]", "«") if word in page.text]
    return page


def marked(page, tone):
    found = page.tree.xpath(f"//div[@id='sheet']//*[contains(@class, '{tone}')]")
    return [" ".join(" ".join(each.itertext()).split()) for each in found]


def choose(page, answers, **more):
    """Each answer by the label of its list."""
    names = {s.get("aria-label"): s.get("name") for s in page.tree.iter("select")}
    return plain(page.submit("mapping", {names[k]: v for k, v in answers.items()}, **more))


def held(book):
    return [(str(e.period), e.category, e.kind, str(e.amount)) for e in book.entries()]


def test_a_workbook_is_shown_with_its_meaning_before_it_counts(book):
    file = workbook(
        "true-up.xlsx", ["Dollars in thousands"], ["Category", "Kind", "Jan-07", "Feb-07", "Total"],
        ["BGS-FP", "Cost", 1250.5, 1100, 2350.5], [None, "Revenue", 1200, 1150, 2350],
    )  # fmt: skip
    page = brought(book, file)
    assert marked(page, "added")[0] == "1250.5 BGS-FP supply cost, January 2007: 1,250,500.00."
    assert ["Total", "2,350,500.00", "2,350,000.00"] in page.rows()
    assert not book.entries()
    again = Surfer(book.folder.parent).get(page.url)  # As after a restart.
    done = again.submit("import")
    assert "4 rows added" in done.text
    assert done.follow("Download").content == file.content
    assert "no longer wait" in page.surfer.get(page.url).text
    assert len(marked(brought(book, file), "known")) == 4


def test_problems_stand_on_their_cells_and_hold_back_every_file(book):
    good = text_file("good.csv", ENTRIES, "2007-01,BGS-FP,cost,5.00,A")
    bad = text_file("bad.csv", "Month,Category,Kind,Amt", "2007-01,BGS-FP,cost,<i>lots")
    page = brought(book, good, bad)
    (cell,) = marked(page, "problem")
    assert cell.startswith("<i>lots")
    assert "bad.csv, cell D2" in page.text
    assert not page.tree.xpath("//form[@id='import']")
    mended = NamedBytes(bad.name, bad.content.replace(b"<i>lots", b"7.00"))
    page.submit("add", files=mended).submit("import")
    assert [row[3] for row in held(book)] == ["5.00", "7.00"]


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4\x00\xff", b"PK\x03\x04junk", b"hello"])
def test_a_file_that_is_no_table_can_only_be_discarded(book, content):
    page = brought(book, NamedBytes("x.xlsx", content))
    assert "cannot be imported yet" in page.text
    assert page.surfer.get(f"{page.url}/map?file=x.xlsx").status in (200, 400)
    assert "Waiting" not in page.submit("discard").text


@pytest.mark.parametrize(("option", "left"), [({"replace": "yes"}, 15), ({"supersedes": "1"}, 12)])
def test_a_conflict_is_settled_by_replacing_or_superseding(book, option, left):
    lines = ["2007-01,BGS-FP,cost,10.00,A", "2007-01,BGS-FP,cost,3.00,B"]
    book.import_files(text_file("gl.csv", ENTRIES, *lines))
    page = brought(book, text_file("gl2.csv", ENTRIES, "2007-01,BGS-FP,cost,12.00,A"))
    assert "disagree with the book" in page.text
    page = page.submit("options", option)
    assert len(marked(page, "replacing")) == 1
    page.submit("import")
    assert sum(entry.amount for entry in book.entries()) == left


def test_a_correction_shows_old_and_new_and_leads_to_its_other_remedies(tmp_path):
    book = ordinary_book(tmp_path)
    lines = ["2007-01,BGS-FP,cost,10.00,X", "2007-06,BGS-FP,cost,30.00,Y"]
    book.import_files(text_file("gl.csv", ENTRIES, *lines))
    book.close("2007-01")
    lines = ["2007-01,BGS-FP,cost,12.50,X", "2007-06,BGS-FP,cost,26.00,Y"]
    page = brought(book, text_file("gl2.csv", ENTRIES, *lines))
    assert len(page.tree.xpath("//ul[@class='listed']/li[1]/ul/li")) == 3
    assert page.follow("reopen January 2007").url.endswith("/months/2007-01/")
    assert page.follow("Restate").url.endswith("/2007/restatement")
    page = page.submit("options", replace="yes")
    assert [row[1:] for row in page.rows() if row[0].endswith(("(X)", "(Y)"))] == [
        ["Row 2", "10.00", "12.50", "2.50", "February 2007"],
        ["Row 3", "30.00", "26.00", "(4.00)", "June 2007"],
    ]
    assert "It counts in February 2007." in marked(page, "replacing")[0]


def test_totals_are_by_category_under_headings_shown_as_months(book):
    months = [date(2007, number, 1) for number in (1, 2, 3)]
    rows = [["BGS-FP", "Cost", 1, 2, 3], ["BGS-LFP", "Cost", 10, 20, 30]]
    page = brought(book, workbook("two.xlsx", ["Category", "Kind", *months], *rows))
    assert [row[1] for row in page.rows() if row[0] == "Total"] == ["6.00", "60.00", "66.00"]
    assert marked(page, "naming")[2:5] == ["Jan-07", "Feb-07", "Mar-07"]


def test_an_order_says_its_sign_and_its_components(book):
    text = opened(book, "files/type/orders").text
    assert "A refund to customers is negative" in text
    assert "CSF is the Contingency Supply Factor" in text


def test_only_what_was_seen_is_imported(book):
    page = brought(book, text_file("a.csv", ENTRIES, "2007-01,BGS-FP,cost,10.00,A"))
    newer = page.submit("add", files=text_file("a.csv", ENTRIES, "2007-01,BGS-FP,cost,99.00,A"))
    assert "changed after you looked" in page.submit("import").text
    book.import_files(text_file("b.csv", ENTRIES, "2007-01,BGS-FP,cost,99.00,A"))
    assert "b.csv" in newer.submit("import").tree.xpath("string(//*[@role='alert'])")
    assert len(book.imports()) == 1


def test_a_colleagues_change_stops_an_import_only_if_it_bears_on_it(book):
    page = brought(book, text_file("a.csv", ENTRIES, "2007-01,BGS-FP,cost,10.00,A"))
    book.import_files(text_file("b.csv", ENTRIES, "2007-01,BGS-FP,cost,99.00,B"))
    assert "Imported a.csv: 1 row added" in page.submit("import").text


def test_a_large_file_is_read_in_a_job_and_paged(book, monkeypatch):
    monkeypatch.setattr(looking_over, "MOST_BYTES_AT_ONCE", 100)
    lines = (f"2007-01,BGS-FP,cost,{n}.00,R{n}" for n in range(1, 151))
    page = brought(book, text_file("long.csv", ENTRIES, *lines))
    (record,) = page.surfer.app.extensions["jobs"].folder.glob("jobs/*/job.json")
    assert "Reading long.csv" in record.read_text()
    assert ["Total", "11,325.00"] in page.rows()  # 150 * 151 / 2
    assert len(marked(page.follow("Next"), "added")) == 51


def test_own_labels_are_mapped_once(book):
    def month(name, cost):
        rows = [["Purchased power", cost], ["Supply billings", 900], ["Degree days", 1203]]
        return workbook(f"True-up {name}.xlsx", ["Small customers", name], *rows)

    page = brought(book, month("Jan-07", 1000)).follow("Map this file")
    page = choose(page, {"Degree days means": "ignore"})
    assert "No problem" not in page.text
    page = page.submit("mapping", every_row="BGS-LFP", finish="yes")
    plain(page).submit("import")
    brought(book, month("Feb-07", 1100)).submit("import")
    assert held(book) == [
        ("2007-01", "BGS-LFP", "cost", "1000.00"), ("2007-01", "BGS-LFP", "revenue", "900.00"),
        ("2007-02", "BGS-LFP", "cost", "1100.00"), ("2007-02", "BGS-LFP", "revenue", "900.00"),
    ]  # fmt: skip
    assert book.verify().verified


def test_an_export_is_mapped_by_its_columns_and_accounts_and_later_extended(book):
    head = "When,Acct,Value,Memo"
    january = [
        "1/31/2007,555,100.00,Power",
        "1/31/2007,440,-80.00,Bills",
        "1/31/2007,930,7.00,Pens",
    ]
    page = brought(book, text_file("gl-jan.csv", head, *january)).follow("Map this file")
    assert "Choose one column for the month" in choose(page, {}, finish="yes").text
    assert "another tab" in page.submit("mapping").text
    page = page.surfer.get(page.url)
    page = choose(page, {"When holds": "period", "Value holds": "amount"}, positive="debit")
    page = choose(page, {"Category of 555": "(by percent)", "Category of 440": "BGS-FP"})
    first, second = page.tree.xpath("//label[@class='share']/input/@name")
    assert "add to 90" in page.submit("mapping", {first: "60", second: "30"}).text
    page = plain(page.submit("mapping", {first: "70", second: "30"}))
    assert "does not cover account 930" in marked(page, "problem")[0]
    page = page.submit("mapping", rest="yes").submit("mapping", finish="yes")
    plain(page).submit("import")
    page = brought(book, text_file("gl-feb.csv", head, "2/28/2007,565,5.00,Wires"))
    page = page.follow("Map this file")
    answers = {"Kind of 565": "cost", "Category of 565": "BGS-FP"}
    choose(page, answers, finish="yes").submit("import")
    march = text_file("gl-mar.csv", head, "3/31/2007,565,6.00,Wires", "3/31/2007,440,-9.00,Bills")
    brought(book, march).submit("import")
    assert [row[1:] for row in held(book)] == [
        ("BGS-FP", "cost", "70.00"), ("BGS-LFP", "cost", "30.00"), ("BGS-FP", "revenue", "80.00"),
        ("BGS-FP", "cost", "5.00"), ("BGS-FP", "cost", "6.00"), ("BGS-FP", "revenue", "9.00"),
    ]  # fmt: skip
    assert book.verify().verified


@pytest.mark.parametrize("name", ["signed", "debit-credit", "fiscal-periods"])
def test_a_mapping_written_by_hand_passes_through_the_form_unchanged(tmp_path, name):
    book = new_book(tmp_path, categories=())
    export = samples.ROOT / "exports" / f"{name}.csv"
    book.import_files(export)
    page = brought(book, NamedBytes(export.name, export.read_bytes())).follow("Map this file")
    page = plain(page.submit("mapping", finish="yes"))
    assert "There is nothing new here" in page.text


def test_typed_rows_keep_their_errors_on_their_cells(book):
    page = opened(book, "files/type/usage?period=2007-03&category=BGS-FP")
    pasted = "Billed kWh\tMonth\tCategory\r\nmany\tFeb-07\tBGS-LFP\r\n"
    page = page.submit("rows", {"c0-2": "1,000"}, pasted=pasted)
    (wrong,) = page.tree.xpath("//input[@aria-invalid]")
    assert (wrong.name, wrong.value) == ("c1-3", "many")
    assert not book.table_rows("usage")
    page = page.submit("rows", {"c1-3": "2500"})
    assert [(str(r.fact.period), r.fact.quantity) for r in book.table_rows("usage")] == [
        ("2007-03", 1000), ("2007-02", 2500),
    ]  # fmt: skip
    assert marked(page.follow("Usage typed"), "sought") == ["3 Feb-07 BGS-LFP 2500"]
    assert "under none of the columns" in page.submit("rows", pasted="1\t2\t3\t4\t5\t6").text
    assert book.verify().verified


def test_a_typed_correction_is_seen_before_it_counts(book):
    page = opened(book, "files/type/interest_rates?year=2007").submit("rows", {"c0-1": "5"})
    page = page.submit("rows", {"c0-0": "2007", "c0-1": "4.5"})
    assert "Replace" in page.tree.xpath("string(//div[@class='error'])")
    page.submit("rows", replace="yes").submit("import")
    assert [row.fact.annual_percent for row in book.table_rows("interest_rates")] == [
        Decimal("4.5")
    ]


def test_every_table_has_its_grid_and_template(book):
    page = opened(book, "files/type/entries?period=2007-13")
    for url in page.tree.xpath("//main//a[contains(@href, '/type/')]/@href"):
        if not url.endswith("template"):
            assert "at least one row" in plain(page.surfer.get(url)).submit("rows").text
    template = openpyxl.load_workbook(io.BytesIO(page.follow("blank template").content))
    assert template.active["A1"].value == "period"
    assert opened(book, "files/type/nothing").status == 404


def test_undo_needs_a_reason_and_an_open_month(tmp_path):
    book = ordinary_book(tmp_path)
    book.close("2007-01")
    book.import_files(text_file("late.csv", ENTRIES, "2007-04,BGS-FP,cost,50.00,INV-9"))
    page = opened(book, "files/").follow("Undo")
    assert "Fill this in" in page.submit("undo").text
    assert "Undid import" in page.submit("undo", reason="Wrong year").text
    assert book.imports()[-1].reason == "Wrong year"
    page = plain(opened(book, "files/imports/1/undo").submit("undo", reason="Too late"))
    assert "2007" in page.tree.xpath("string(//*[@role='alert'])")
    assert not book.imports()[0].undone


def test_an_old_workbook_with_its_own_labels_is_mapped_and_compared(tmp_path):
    page = opened(book := ordinary_book(tmp_path), "year/2007/comparison")
    (action,) = page.tree.xpath("//@formaction")
    page.tree.get_element_by_id("comparison").set("action", action)
    page = plain(page.submit("comparison", file=text_file("old.csv", "Month,Juice", "Jan-07,1100")))
    assert "Waiting" not in opened(book, "files/").text
    for finish in ("", "yes"):
        page = choose(page, {"Juice means": "cost"}, finish=finish)
        assert any("1,100" in (text := " ".join(row)) and "1,000" in text for row in page.rows())
    assert page.tree.xpath("//ul[@class='downloads']/li")
