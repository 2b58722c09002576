"""Hourly bills as a workbook, whose amounts are live formulas down to each reading and price."""

from collections.abc import Mapping, Sequence

from recon.billing.hourly.results import HourlyBill, HourlyBills
from recon.billing.hourly.workings import BILL
from recon.core.derivation import Figure, Key
from recon.core.hours import central_label
from reports.bills.hourly_bills import bill_schedule, summary
from reports.render.document import Document, Prose
from reports.render.xlsx.formulas import Formulas
from reports.render.xlsx.sections import write_section
from reports.render.xlsx.sheets import (
    INDENTED,
    INPUT,
    NOTE,
    PLAIN,
    RIGHT,
    TITLE,
    Address,
    Sheet,
    Workbook,
)

HEAD_ROWS = 2
CALCULATION_COLUMNS = {"Figure": 52, "Value": 20, "Unit": 12, "Tariff, or source": 56}
HOUR_COLUMNS = {"Hour beginning, Central": 21, "Peak period": 14}
HOUR_FIGURES = (
    "from_00", "from_15", "from_30", "from_45", "metered", "demand", "generated", "served",
    "other", "price", "at_market",
)  # fmt: skip
GUIDE = (
    "Each account has three sheets: its bill, which reads its calculation, which reads its hours. "
    "Boxed cells are inputs: change one, and the amounts follow. Which hours are on peak, and "
    "the words in the Result column, stay as they are. Halves round away from zero."
)


def render(result: HourlyBills) -> bytes:
    workbook = Workbook(
        Document("Hourly bills", result.rider, result.company, ()), confidential=True
    )
    first = workbook.add("Summary", ": ".join(filter(None, [result.company, "Hourly bills"])))
    addresses: dict[Key, Address] = {}
    figures = {key: figure for bill in result.bills for key, figure in bill.figures.items()}
    formulas = Formulas(figures, addresses, workbook)
    for bill in result.bills:
        page, calculation = (
            workbook.add(f"{name} {bill.account}", f"{title}: {bill.account}")
            for name, title in (("Bill", "Bill"), ("Calc", "Calculation"))
        )
        own = [figure for key, figure in bill.figures.items() if key.period == BILL]
        own.sort(key=lambda figure: figure.source is None)
        for row, figure in enumerate(own, HEAD_ROWS):
            addresses[figure.key] = Address(calculation.name, row, 1)
        if bill.hours:
            hours = workbook.add(f"Hours {bill.account}", f"Hours: {bill.account}")
            _write_hours(hours, bill, formulas, addresses)
        _write_calculation(calculation, own, formulas)
        write_section(page, [bill_schedule(bill, cited=True)], formulas)
    write_section(first, [*summary(result), Prose(GUIDE, style="note")], formulas)
    return workbook.content()


def _write_calculation(sheet: Sheet, figures: Sequence[Figure], formulas: Formulas) -> None:
    _start(sheet, CALCULATION_COLUMNS, numeric=range(1, 2))
    for figure in figures:
        source = figure.source
        sheet.text(0, figure.label)
        _write_figure(sheet, 1, figure, formulas)
        sheet.text(2, figure.unit, INDENTED)
        sheet.text(3, f"{source.table}, {source.column}" if source else figure.citation, NOTE)
        sheet.next_row()
    sheet.finish(HEAD_ROWS)


def _write_hours(
    sheet: Sheet, bill: HourlyBill, formulas: Formulas, addresses: dict[Key, Address]
) -> None:
    by_hour: dict[str, dict[str, Figure]] = {}
    for key, figure in bill.figures.items():
        if key.period != BILL:
            by_hour.setdefault(key.period, {})[key.name] = figure
    kinds = {name: figure for hour in by_hour.values() for name, figure in hour.items()}
    names = [name for name in HOUR_FIGURES if name in kinds]
    sourced = [name for name in ("generated", "price") if name in kinds]
    titles = {f"{kinds[name].label}\n{kinds[name].unit}": 13 for name in names}
    sources = {f"Source of {name}": 52 if name == "price" else 34 for name in ("usage", *sourced)}
    numeric = range(len(HOUR_COLUMNS), len(HOUR_COLUMNS) + len(names))
    _start(sheet, HOUR_COLUMNS | titles | sources, numeric)
    for hour in bill.hours:
        figures = by_hour[central_label(hour.start)]
        sheet.text(0, central_label(hour.start))
        sheet.text(1, "On peak" if bill.peak.includes(hour.start) else "Off peak")
        placed = {at: figures[n] for at, n in zip(numeric, names, strict=True) if n in figures}
        addresses |= {f.key: Address(sheet.name, sheet.row, at) for at, f in placed.items()}
        for column, figure in placed.items():
            _write_figure(sheet, column, figure, formulas)
        places = [source.table for name in sourced if (source := figures[name].source)]
        for column, place in enumerate([hour.source, *places], numeric.stop):
            sheet.text(column, place, NOTE | INDENTED)
        sheet.next_row()
    sheet.finish(HEAD_ROWS, 1)


def _write_figure(sheet: Sheet, column: int, figure: Figure, formulas: Formulas) -> None:
    if figure.source:
        sheet.number(column, figure.value, INPUT)
    else:
        sheet.formula(column, formulas.required(figure, sheet.name), figure.value)


def _start(sheet: Sheet, columns: Mapping[str, int], numeric: range) -> None:
    sheet.start(list(columns.values()))
    sheet.across(sheet.title, TITLE)
    sheet.column_titles(
        (title, RIGHT if at in numeric else INDENTED if at >= numeric.stop else PLAIN)
        for at, title in enumerate(columns)
    )
