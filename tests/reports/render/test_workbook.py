"""Workbooks, as LibreOffice computes them with no cached value to fall back on."""

import csv
import random
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import pytest

import samples
from recon import Book
from recon.core.derivation import Key, Source, Worksheet
from recon.core.errors import Place, ReconError
from recon.trueup.monthly import determine
from recon.trueup.statement import statement_of
from reports.filings.annual_report import annual_report
from reports.render.document import Amount, Column, Document, Heading, Prose, Row, Schedule
from reports.render.xlsx import inputs as input_sheets
from reports.render.xlsx import render
from reports.render.xlsx.calculations import lay_out_calculations
from reports.render.xlsx.formulas import figures_behind
from reports.render.xlsx.sheets import Workbook
from tests.spreadsheets import formula_cells, number, opened, recalculated

YEARS = {"mv": 2008, "per": 2023}
HOSTILE = ["=1+1", "<img src=x>", "[red]", "Müller & Søn", "<r><t>x</t></r>", "{=1}", "http://x.y"]


def table(*cells):
    schedule = Schedule("", (Column("Cell"),), tuple(Row((cell,)) for cell in cells))
    return Document("Title", "", "Company", (schedule,))


def column(workbook):
    return [row[0] for row in workbook["Summary"].iter_rows(min_row=4)]


class Sample:
    def __init__(self, book, year):
        self.year, self.statement = year, book.statement(year)
        self.snapshot = book.snapshot(self.statement.last_period)
        self.document = annual_report(self.snapshot, year)
        self.figures = self.snapshot.figures | self.statement.figures
        self.content = self.render(self.snapshot.entries)

    def render(self, entries):
        return render(self.document, self.figures, entries, self.snapshot.places)

    def figures_in(self, workbook):
        needed = figures_behind(self.document, self.figures)
        grids = lay_out_calculations(Workbook(self.document), needed)
        cells = (pair for grid in grids for pair in grid.addresses())
        return {k: number(workbook[at.sheet].cell(at.row + 1, at.column + 1)) for k, at in cells}


@pytest.fixture(scope="module")
def books(demo_of):
    return {rider: Sample(Book.open(demo_of(rider)[0]), year) for rider, year in YEARS.items()}


@pytest.mark.parametrize("rider", YEARS)
def test_libreoffice_gets_every_figure_from_scratch(books, rider, tmp_path):
    sample = books[rider]
    computed = recalculated(opened(sample.content), tmp_path)
    found = sample.figures_in(computed)
    assert found == {key: sample.figures[key].value for key in found}
    for month in sample.statement.months:
        wanted = [k for k in month.figures if k.name in ("cents_per_kwh", "closing_balance")]
        assert wanted
        assert set(wanted) <= set(found)
    cached = opened(sample.content, values=True)
    for cell in formula_cells(opened(sample.content)):
        sheet, at = cell.parent.title, cell.coordinate
        assert number(computed[sheet][at]) == number(cached[sheet][at]), (sheet, at)


@pytest.mark.parametrize("rider", YEARS)
def test_a_changed_cost_flows_through_as_in_the_engine(books, rider, tmp_path):
    sample, change = books[rider], Decimal("1234567.89")
    snapshot, first = sample.snapshot, sample.statement.first_period
    entry = next(e for e in snapshot.entries if (e.kind, e.booked) == ("cost", first))
    workbook = opened(sample.content)
    row = next(row for row in workbook["Entries"].rows if row[-1].value == entry.record)
    row[input_sheets.AMOUNT].value = entry.amount + change
    found = sample.figures_in(recalculated(workbook, tmp_path))

    def group(item):
        return item.booked, item.period, item.category, item.kind

    totals = tuple(
        replace(total, amount=total.amount + change) if group(total) == group(entry) else total
        for total in snapshot.inputs.totals
    )
    inputs, months = replace(snapshot.inputs, totals=totals), []
    for month in snapshot.months:
        months.append(determine(month.period, month.terms, inputs, months))
    engine = {key: figure for month in months for key, figure in month.figures.items()}
    engine |= statement_of(sample.year, months).figures
    assert found == {key: engine[key].value for key in found}
    moved = {key.name for key in found if found[key] != sample.figures[key].value}
    assert {"cents_per_kwh", "closing_balance"} <= moved


def test_half_cents_round_away_from_zero(tmp_path):
    sheet, draw, amounts, expected = Worksheet(), random.Random(5), [], []

    def read(name, value, unit="$"):
        return sheet.read(Key("rates", "", "", name), name, Decimal(value), unit, Source("prices"))

    for n in range(200):
        large = Decimal(draw.randrange(10**12)) / 100 + Decimal("0.00")
        small = Decimal(2 * draw.randrange(-(10**5), 10**5) + 1).scaleb(-2)
        difference = read(f"a{n}", large + small) - read(f"b{n}", large)
        factor, usage = Decimal(2 * n + 1).scaleb(-3), 1000 * draw.randrange(10**6) + 500
        product = read(f"f{n}", factor, "¢/kWh") * read(f"u{n}", usage, "kWh") / 100
        for name, expr, exact in (
            ("half", difference / 2, small / 2),
            ("billed", product, factor * usage / 100),
        ):
            assert abs(exact) * 1000 % 10 == 5
            key = Key("rates", "", "", f"{name}{n}")
            sheet.derive(key, name, expr.rounded())
            amounts.append(Amount.of(sheet.figures[key]))
            expected.append(exact.quantize(Decimal("0.01"), ROUND_HALF_UP))
    computed = recalculated(opened(render(table(*amounts), sheet.figures)), tmp_path)
    assert [number(cell) for cell in column(computed)] == expected


def test_hostile_text_stays_text():
    blocks = [block for text in HOSTILE for block in (Heading(text), Prose(text))]
    document = Document("=1+1", "@x", "<r>&</r>", (*table(*HOSTILE).blocks, *blocks), "-1", True)
    workbook = opened(render(document))
    assert not formula_cells(workbook)
    assert [(c.value, c.hyperlink) for c in column(workbook)] == [(t, None) for t in HOSTILE]
    assert [sheet["A3"].value for sheet in workbook.worksheets[2:]] == HOSTILE
    top = [row[0].value for row in workbook["Guide"].iter_rows(max_row=5)]
    assert top == ["=1+1", "<r>&</r>", "@x", "-1", "DRAFT"]


def test_entries_split_across_sheets_and_keep_their_text(books, monkeypatch, tmp_path):
    sample = books["per"]
    monkeypatch.setattr(input_sheets, "ENTRIES_A_SHEET", 7)
    entries = [replace(entry, description="=1+1") for entry in sample.snapshot.entries]
    computed = recalculated(opened(sample.render(entries)), tmp_path)
    assert (computed["Entries 2"].max_row, computed["Entries 2"]["G3"].value) == (9, "=1+1")
    found = sample.figures_in(computed)
    assert found == {key: sample.figures[key].value for key in found}


def test_the_public_version_has_totals_for_inputs(books):
    sample = books["mv"]
    workbook = opened(render(sample.document, sample.figures))
    assert "Entries" not in workbook.sheetnames
    with (samples.folder("mv") / "entries.csv").open(encoding="utf-8-sig") as file:
        own = ("2008-01", "BGS-FP", "cost")
        rows = [r for r in csv.DictReader(file) if (r["period"], r["category"], r["kind"]) == own]
    label = ("2008-01", "BGS-FP", "Supply cost")
    row = next(r for r in workbook["Inputs"].rows if tuple(c.value for c in r[:3]) == label)
    assert number(row[3]) == sum(Decimal(r["amount"]) for r in rows if not r.get("booked"))
    assert not any("Supplier A" in str(row) for sheet in workbook for row in sheet.values)


def test_a_source_is_one_styled_cell_and_unused_figures_are_left_out():
    sheet, source = Worksheet(), Source("interest_rates", 9, "annual_percent")
    for month in ("2007-01", "2007-02", "2007-03"):
        rate = sheet.read(Key(month, "A*", "inputs", "rate"), "Rate", Decimal("4.5"), "%", source)
        sheet.derive(Key(month, "A*", "", "interest"), "Interest", rate * 2)
    amounts = [Amount.of(figure) for figure in sheet.figures.values() if figure.formula][:2]
    workbook = opened(render(table(*amounts), sheet.figures, places={9: Place("r.csv", line=2)}))
    assert list(workbook["Inputs"].values)[2:] == [
        ("2007-01", "A*", "Rate", 4.5, "%", "r.csv, line 2")
    ]
    assert list(workbook["Calc A"].values)[1][3:] == ("2007-01", "2007-02")
    assert workbook["Inputs"]["D3"].fill.fgColor != workbook["Calc A"]["D4"].fill.fgColor


def test_entries_that_do_not_add_up_are_refused(books):
    entries = books["mv"].snapshot.entries
    with pytest.raises(ReconError, match="add up to"):
        books["mv"].render([*entries, entries[0]])


def test_the_bytes_repeat_and_every_sheet_is_set_up_for_print(books):
    sample = books["per"]
    assert sample.render(sample.snapshot.entries) == sample.content
    workbook = opened(sample.content)
    assert workbook.properties.created.year == 2000
    for sheet in workbook:
        assert all([sheet.freeze_panes, sheet.print_area, sheet.print_title_rows])
        assert sheet.page_setup.paperSize == 1


@pytest.mark.parametrize(("rows", "is_cut_short"), [(60, False), (600, True)])
def test_a_long_listing_prints_one_page_and_says_so(rows, is_cut_short):
    sheet, source = Worksheet(), Source("usage")
    keys = [Key("2007-01", "A", "inputs", str(n)) for n in range(rows)]
    for key in keys:
        sheet.read(key, "Usage", Decimal(1), "kWh", source)
    cells = tuple(Row((Amount.of(sheet.figures[key]),)) for key in keys)
    document = Document("Title", "", "Company", (Schedule("", (Column("Cell"),), cells),))
    inputs = opened(render(document, sheet.figures))["Inputs"]
    printed = int(inputs.print_area.rpartition("$")[2]) - 2
    assert (printed < rows) is is_cut_short
    assert (f"{printed} of {rows} rows" in (inputs.oddFooter.center.text or "")) is is_cut_short
