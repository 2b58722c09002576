"""Workbooks as a department keeps them. Each expected figure is worked from the lines shown."""

import csv
import io
from decimal import Decimal

import openpyxl
import pytest

import reports
import samples
from recon import InputError
from recon.core.paths import NamedBytes
from recon.core.rows import Entry
from recon.intake.extracts import extract_of
from recon.intake.files import open_file
from recon.intake.layout.guide import NO_GUIDE, Guide
from recon.intake.layout.unknown import unknown_labels
from recon.intake.reader import read_tables
from recon.monthly.importing.input_tables import tables_for
from recon.monthly.sources.handing_over import cells_needed
from recon.riders.loader import load_rider
from recon.riders.terms import Terms
from tests.books import add, new_book
from tests.reports.packages.test_contents import faults

FOUR = {
    "2007-01 BGS-FP cost": 10, "2007-02 BGS-FP cost": 20,
    "2007-01 BGS-FP revenue": 7, "2007-02 BGS-FP revenue": 8,
}  # fmt: skip
LFP = {"2007-01 BGS-LFP cost": 3, "2007-02 BGS-LFP cost": 4}
ACROSS = "Category,Kind,Jan-07,Feb-07|BGS-FP,Cost,10,20|,Revenue,7,8"


def times(factor, figures):
    return {key: value * factor for key, value in figures.items()}


def rows_of(text):
    return list(csv.reader(text.split("|")))


def as_csv(folder, text, delimiter=",", encoding="utf-8"):
    rows, out = rows_of(text), io.StringIO()
    width = max(map(len, rows))
    csv.writer(out, delimiter=delimiter).writerows(r + [""] * (width - len(r)) for r in rows)
    (folder / "kept.csv").write_bytes(out.getvalue().encode(encoding))
    return folder / "kept.csv"


def as_workbook(folder, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name.replace("_", " "))
        for row in rows_of(text):
            sheet.append(
                [float(c) if c.lstrip("-").replace(".", "").isdigit() else c or None for c in row]
            )
    workbook.save(folder / "kept.xlsx")
    return folder / "kept.xlsx"


@pytest.fixture(params=["csv", "tabs", "xlsx"])
def kept(request, tmp_path):
    return {
        "csv": lambda text: as_csv(tmp_path, text),
        "tabs": lambda text: as_csv(tmp_path, text, "\t", "utf-16"),
        "xlsx": lambda text: as_workbook(tmp_path, Data=text),
    }[request.param]


def read(path, terms, guide=NO_GUIDE, table=None):
    return read_tables(path, tables_for(terms), terms, table, guide).tables


def figures(tables):
    found = {}
    for row in (row for table in tables for _, row in table.rows):
        what, value = (
            (row.kind, row.amount) if isinstance(row, Entry) else (row.measure, row.quantity)
        )
        key = f"{row.period} {row.category} {what} {row.service_class}".strip()
        found[key] = found.get(key, 0) + value
    return found


def notes(tables):
    return " ".join(note for table in tables for note in table.notes)


LAYOUTS = {
    "months across": (ACROSS, FOUR),
    "totals both ways": (
        "Category,Kind,Jan-07,Feb-07,Total|BGS-FP,Cost,10,20,30|BGS-LFP,Cost,3,4,7|Total,,13,24,37",
        {"2007-01 BGS-FP cost": 10, "2007-02 BGS-FP cost": 20, **LFP},
    ),
    "a column for each kind": (
        "Month,Category,Cost,Revenue,Notes|1/31/2007,BGS-FP,10,7,late|2/28/2007,BGS-FP,20,8"
        "|Total,,30,15",
        FOUR,
    ),
    "two-row heading": (
        ",BGS-FP,,BGS-LFP,Total|Month,Cost,Revenue,Cost,Cost|200701,10,7,3,13|200702,20,8,4,24",
        FOUR | LFP,
    ),
    "months over kinds": (
        ",January 2007,,February 2007|Category,Cost,Revenue,Cost,Revenue|BGS-FP,10,7,20,8",
        FOUR,
    ),
    "sections": (
        ",Jan-07,Feb-07|BGS-FP|Cost,10,20|Factor revenue|Revenue,7,8|Net,3,12||BGS-LFP|Cost,3,4",
        FOUR | LFP,
    ),
    "year and category in the title": (
        "BGS-FP true-up for 2007||,Jan,Feb|Cost,10,20|Revenue,7,8", FOUR,
    ),
    "year over the months": (",2007,|,Jan,Feb|BGS-FP cost,10,20|BGS-FP revenue,7,8", FOUR),
    "category in the corner": (
        "BGS-FP,Jan-07,Feb-07|Cost,10,20|Revenue,7,8||BGS-LFP,Jan-07,Feb-07|Cost,3,4",
        FOUR | LFP,
    ),
    "line numbers and descriptions": (
        "BGS-FP|Line,Description,Jan-07,Feb-07|1,Supply cost,10,20|2,Billed revenue,7,8",
        FOUR,
    ),
    "a label given once in a list": (
        "Month,Category,Kind,Amount|Jan-07,BGS-FP,cost,10|,,revenue,7|Feb-07,BGS-FP,cost,20"
        "|,,revenue,8",
        FOUR,
    ),
    "side by side": (
        "Month,Category,Kind,Amount,,Month,Category,Billed MWh"
        "|Jan-07,BGS-FP,cost,10,,Jan-07,BGS-FP,1.5"
        "|Feb-07,BGS-FP,cost,20",
        {"2007-01 BGS-FP cost": 10, "2007-02 BGS-FP cost": 20, "2007-01 BGS-FP billed_kwh": 1500},
    ),
    "one under another": (
        f"{ACROSS}||Forecast sales (MWh)|Category,Mar-07,Apr-07|BGS-FP,2,3|"
        "|Prepared from the ledger",
        FOUR | {"2007-03 BGS-FP forecast_kwh": 2000, "2007-04 BGS-FP forecast_kwh": 3000},
    ),
    "two plain tables": (
        "period,category,kind,amount|2007-01,BGS-FP,cost,10||period,category,billed_kwh"
        "|2007-01,BGS-FP,5",
        {"2007-01 BGS-FP cost": 10, "2007-01 BGS-FP billed_kwh": 5},
    ),
    "thousands in the title": (f"(Dollars in thousands)|{ACROSS}", times(1000, FOUR)),
    "thousands in a heading": (
        "period,category,kind,Amount ($000)|2007-01,BGS-FP,cost,1.23456|Total,,,1.23456",
        {"2007-01 BGS-FP cost": Decimal("1234.56")},
    ),
    "a unit in one row's label": (
        "BGS-FP,Jan-07,Feb-07|Cost ($000),10,20|Revenue,7,8|Billed GWh,0.5",
        FOUR | {"2007-01 BGS-FP cost": 10000, "2007-02 BGS-FP cost": 20000,
                "2007-01 BGS-FP billed_kwh": 500000},
    ),
    "a title that only mentions a unit": (
        "MWh report|period,category,billed_kwh|2007-01,BGS-FP,5",
        {"2007-01 BGS-FP billed_kwh": 5},
    ),
    "classes with their category's line": (
        "Billed kWh,Jan-07,Feb-07|BGS-1,1,2|BGS-2,3,4|BGS-FP,4,6",
        {
            "2007-01 BGS-FP billed_kwh BGS-1": 1, "2007-02 BGS-FP billed_kwh BGS-1": 2,
            "2007-01 BGS-FP billed_kwh BGS-2": 3, "2007-02 BGS-FP billed_kwh BGS-2": 4,
        },
    ),
    "subtotals with no label, or stars": (
        f"{ACROSS}|,,17,28|BGS-LFP,Cost,3,4|**,,20,32", FOUR | LFP,
    ),
    "quarters": (
        "BGS-FP,Jan-07,Feb-07,Q1,Apr-07,Q2,2007|Cost,10,20,30,5,5,35",
        {"2007-01 BGS-FP cost": 10, "2007-02 BGS-FP cost": 20, "2007-04 BGS-FP cost": 5},
    ),
    "amounts that look like years": (
        "Category,Kind,Jan-07,Feb-07|BGS-FP,Cost,10,20|,Revenue,2000,2010",
        FOUR | {"2007-01 BGS-FP revenue": 2000, "2007-02 BGS-FP revenue": 2010},
    ),
    "one month, with its labels down": (
        "BGS-FP for January 2007|Item,Amount|Cost,10|Revenue,7",
        {"2007-01 BGS-FP cost": 10, "2007-01 BGS-FP revenue": 7},
    ),
    "a spare column of a list": (
        "Month,Category,Kind,Amount,Quantity|Jan-07,BGS-FP,cost,10,99",
        {"2007-01 BGS-FP cost": 10},
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_layout_gives_its_figures(name, kept, terms):
    text, expected = LAYOUTS[name]
    assert figures(read(kept(text), terms)) == expected


REFUSED = {
    "wrong total column": (
        "Category,Kind,Jan-07,Feb-07,Total|BGS-FP,Cost,10,20,31",
        "cell E2: the total is 31, but its 2 figure(s) add up to 30",
    ),
    "wrong total row": (f"{ACROSS}|Total,,17,29", "cell D4: the total is 29"),
    "a bare line that is no subtotal": (f"{ACROSS}|,,17,29", "cell C4: nothing gives the"),
    "unknown row": (f"{ACROSS}|,Wheeling,1,2", 'cell B4: the label "Wheeling" is not known'),
    "unknown column": ("Month,Category,Cost,Budget|Jan-07,BGS-FP,1,2", "under [labels]"),
    "unknown section": (
        ",Jan-07,Feb-07|BGS-FP|Cost,1,2|Lighting|Cost,3,4", 'cell A4: the label "Lighting"',
    ),
    "a title is no kind": ("Supply cost true-up|Category,Jan-07,Feb-07|BGS-FP,1,2", "the kind"),
    "words for a figure": (f"{ACROSS}|,Unbilled,n/a,2", 'cell C4: "n/a" is not a number'),
    "a month twice": ("BGS-FP,Jan-07,Jan-07|Cost,1,2", "also the heading of column B"),
    "past December": ("BGS-FP 2007|,Nov,Dec,Jan|Cost,1,2,3", "run into another year"),
    "firsts of months": ("BGS-FP,01/01/2007,01/02/2007|Cost,1,2", "the first of a month"),
    "no unit": ("BGS-FP,Jan-07,Feb-07|Forecast,1,2", "nothing gives the unit"),
    "two units": ("In MWh|Month,Category,Billed kWh|Jan-07,BGS-FP,5", 'both in "kWh"'),
    "a unit in a footnote": (f"{ACROSS}|All amounts in thousands", "as cell A4 says"),
    "an M": (f"($M)|{ACROSS}", "thousands or millions"),
    "a slip among repeated labels": (
        "Category,Kind,Jan-07,Feb-07|BGS-FP,Cost,1,2|BGS-FP,Revenue,1,2|,Cost,5,5"
        "|BGS-LFP,Revenue,1,1",
        "cell C4: nothing gives the category",
    ),
    "signs apart": ("Month,Category,Cost,S|Jan-07,BGS-FP,1,D|Feb-07,BGS-FP,1,C", "holds signs"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_the_layout_is_refused_at_its_cell(name, kept, terms):
    text, expected = REFUSED[name]
    with pytest.raises(InputError) as caught:
        read(kept(text), terms)
    assert expected in str(caught.value)


def test_other_spellings_of_dates_and_numbers(tmp_path, terms):
    text = 'in $000|BGS-FP,31.01.2007,28.02.2007,Total|Cost,"1.234,5","(2,25)","1.232,25"'
    text += "|Revenue,1.000,-,1.000"
    assert figures(read(as_csv(tmp_path, text, ";", "cp1252"), terms)) == {
        "2007-01 BGS-FP cost": 1_234_500,
        "2007-02 BGS-FP cost": -2_250,
        "2007-01 BGS-FP revenue": 1_000_000,
        "2007-02 BGS-FP revenue": 0,
    }


def test_prices_and_rates(tmp_path, terms):
    filed = "effective,category,component,Factor ($/MWh)|2007-03,BGS-FP,MVAF,2.97"
    assert read(as_csv(tmp_path, filed), terms)[0].rows[0][1].cents_per_kwh == Decimal("0.297")
    (rates,) = read(as_csv(tmp_path, ",2006,2007|Interest rate,4.5%,5%"), terms)
    assert [(r.year, r.annual_percent) for _, r in rates.rows] == [(2006, 4.5), (2007, 5)]


@pytest.mark.parametrize(
    "rows", [",Jan 2007,Feb 2007|Interest rate,4%,5%", ",2007,2007|,Jan,Feb|Interest rate,4%,5%"]
)
def test_a_months_rate_is_not_taken_for_its_years(tmp_path, terms, rows):
    (rates,) = read(as_csv(tmp_path, rows), terms)
    found = [(str(r.period), r.annual_percent) for _, r in rates.rows]
    assert found == [("2007-01", 4), ("2007-02", 5)]


def test_a_working_sheet_with_months_is_not_taken_for_interest_rates(tmp_path, terms):
    working = "Year,Month,A,B,C|2007,1,x,y,z"
    entries = "period,category,kind,amount|2007-01,BGS-FP,cost,10"
    (table,) = read(as_workbook(tmp_path, Entries=entries, Working=working), terms)
    assert len(table.rows) == 1


def test_a_sheet_for_each_month(tmp_path, terms):
    month = "Category,Cost,Revenue|BGS-FP,{},{}"
    sheets = {"Jan_2007": month.format(10, 7), "Feb": f"February 2007|{month.format(20, 8)}"}
    tables = read(as_workbook(tmp_path, **sheets, YTD=month.format(30, 15), Notes="Ask us"), terms)
    assert figures(tables) == FOUR
    assert all(words in notes(tables) for words in ('"YTD"', '"Notes"', 'the name "Jan 2007"'))
    with pytest.raises(InputError, match=r'cell A1 says 2007-03, but the name "Feb 2007"'):
        read(as_workbook(tmp_path, Feb_2007=f"March 2007|{month.format(1, 2)}"), terms)
    with pytest.raises(InputError, match="sheet Next, line 2, cell B2: nothing gives the period"):
        read(as_workbook(tmp_path, **sheets, Next=month.format(1, 2)), terms)


def test_a_summary_beside_its_detail_is_not_counted_again(tmp_path, terms):
    detail = "period,category,kind,amount|2007-01,BGS-FP,cost,4|2007-01,BGS-FP,cost,6"
    tables = read(as_workbook(tmp_path, Detail=detail, Pivot=ACROSS), terms)
    assert figures(tables) == {"2007-01 BGS-FP cost": 10}
    assert '"Pivot" sums up entries' in notes(tables)
    assert "3 of its figures differ" in notes(tables)


def test_two_versions_of_a_table_are_refused(tmp_path, terms):
    path = as_workbook(tmp_path, Actual=ACROSS, Draft="BGS-FP,Jan-07,Feb-07|Cost,11,21")
    with pytest.raises(InputError, match='cell C2 of sheet "Actual" does, and both would count'):
        read(path, terms)
    assert figures(read(path, terms, Guide(sheet="actual"))) == FOUR


def test_only_the_table_asked_for_is_read(tmp_path, terms):
    path = as_csv(tmp_path, "Month,Category,Cost,Billed MWh|Jan-07,BGS-FP,10,2")
    assert figures(read(path, terms, table="usage")) == {"2007-01 BGS-FP billed_kwh": 2000}


OWN_WORDS = {"Res & Small C&I": "BGS-FP", "Purchased power": "cost", "Retail sales": "revenue"}


@pytest.mark.parametrize(
    ("text", "more"),
    [
        (
            ",Jan-07,Feb-07|Res & Small C&I|Purchased power,10,20|Retail sales,7,8"
            "|Heads,1,1", {"Heads": ""},
        ),
        (
            "Acct month,Group,Item,Posted|Jan-07,Res & Small C&I,Purchased power,10"
            "|Jan-07,Res & Small C&I,Retail sales,7|Feb-07,Res & Small C&I,Purchased power,20"
            "|Feb-07,Res & Small C&I,Retail sales,8",
            {"Acct month": "period", "Group": "category", "Item": "kind", "Posted": "amount"},
        ),
        (
            "Month,Category,Purchased power,Retail sales|Jan-07,Res & Small C&I,10,7"
            "|Feb-07,Res & Small C&I,20,8",
            {},
        ),
    ],
)  # fmt: skip
def test_a_guide_translates_the_departments_words(text, more, kept, terms):
    path, guide = kept(text), Guide(labels=OWN_WORDS | more)
    unknown = set(unknown_labels(path, tables_for(terms), terms))
    assert unknown | {"Item"} == {*guide.labels, "Item"}
    assert unknown_labels(path, tables_for(terms), terms, guide) == []
    assert figures(read(path, terms, guide)) == FOUR


def test_a_guide_gives_the_range_the_unit_and_what_the_titles_lack(kept, terms):
    path = kept("Working,1,2,3||,,Jan-07,Feb-07,,9|,Cost,10,20,,9|,Revenue,7,8|,Other,1,1")
    guide = Guide(cells="B3:D5", units=("$000",), titles=("BGS-FP",))
    assert figures(read(path, terms, guide)) == times(1000, FOUR)


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_row_alone_can_be_handed_over(name, tmp_path, terms):
    """An extract must be read as its original was, and show no other figure of a crossed table."""
    path = as_csv(tmp_path, LAYOUTS[name][0])
    whole, grids = read_tables(path, tables_for(terms), terms), open_file(path)[1]
    for table in (table for table in whole.tables if table.cells):
        for spot, row in table.located:
            needed = cells_needed(whole, {("", spot.name)}, grids)
            extract = extract_of(NamedBytes(path.name, whole.content), grids, *needed)
            again = [each for t in read(extract, terms) for each in t.located]
            assert again in ([(spot, row)], [(spot.line, row)])


def test_dekatherms_become_therms_and_never_kwh(tmp_path, terms):
    rider = load_rider(str(samples.folder("gas") / "pga.toml"))
    gas = Terms(company="Test", rider=rider, first_period="2007-01", categories=("Residential",))
    path = as_csv(tmp_path, "Residential,Jan-07,Feb-07|Billed Dth,7.5,8|Forecast therms,90")
    assert sorted(figures(read(path, gas)).values()) == [75, 80, 90]
    with pytest.raises(InputError, match='"Dth", which does not convert'):
        read(as_csv(tmp_path, "BGS-FP,Jan-07,Feb-07|Billed Dth,7.5,8"), terms)


def test_a_book_keeps_the_cells_and_hands_over_only_its_month(tmp_path):
    costs = "BGS-FP,Dec-07,Jan-08,Total|Cost,1111.11,2222.22,3333.33|Revenue,900,800,1700"
    usage = "BGS-FP (MWh),Dec-07,Jan-08,Feb-08,Mar-08|Forecast,,,100,100|Billed,100,100"
    path = as_workbook(tmp_path, Costs=costs, Sales=usage)
    book = new_book(tmp_path / "late", first_period="2007-12")
    book.import_files(path)
    add(book, "year,annual_percent", "2007,5", "2008,5")
    assert [table.added for table in book.import_files(path).files] == [0, 0]
    assert sorted(entry.place.cell for entry in book.entries()) == ["B2", "B3", "C2", "C3"]
    book.close("2008-01")
    assert book.verify().verified
    reports.annual(book, 2007, tmp_path / "out")
    (extract,) = (tmp_path / "out").glob("*-inputs/sources/*kept.xlsx.extract.csv")
    assert "Cost,1111.11,[left out],[left out]" in extract.read_text(encoding="utf-8-sig")
    assert faults(tmp_path / "out", book) == ""


def test_a_file_that_the_first_release_imported_adds_nothing(tmp_path, monkeypatch):
    """That release read the usage, and passed over the costs."""
    book = new_book(tmp_path)
    usage = "period,category,billed_kwh|2007-01,BGS-FP,5"
    path = as_workbook(tmp_path, Usage=usage, Costs=ACROSS)
    with monkeypatch.context() as patch:
        patch.setattr("recon.ledger.writer.__version__", "0.1.0")
        first = Guide(only_headed=True)
        book.post([read_tables(path, tables_for(book.terms), book.terms, guide=first)])
    again = book.import_files(path).files
    assert [table.added for table in again] == [0, 0]
    assert "undo that import first" in " ".join(again[1].notes)
    assert book.verify().verified
