"""The workbook in which an auditor does the whole job, and which comes back filled in."""

import io
import textwrap
from decimal import Decimal
from typing import Any

import xlsxwriter

from recon.audit.engagement import Engagement
from recon.audit.worksheet import HEAD, SHEETS, START, YEAR, Cells, Field, Sheet, rows_of
from reports.auditing.vouching_worksheet import DOLLARS, TALLEST_ROW
from reports.auditing.workpaper_binder import as_filed
from reports.render.layout import without_controls

HEADER_ROW = 3
CELL = {"border": 1, "border_color": "#BFBFBF", "valign": "top", "text_wrap": True}
HEADER = {"bold": True, "bg_color": "#D9E1F2", "border": 1}
TITLE = {"bold": True, "font_size": 14}
INSTRUCTIONS = (
    "Restricted: this workbook holds the auditor's notes.",
    "Fill in the yellow cells, in any order. Save, and bring the file back into the book.",
    "Only the rows that you change are recorded. To withdraw something, clear its yellow cells; "
    "deleting a row changes nothing.",
    "To change a row that you have already brought back, write a new worksheet first.",
)


def worksheet_file(audit: Engagement, company: str) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        _write_start(workbook, audit, company)
        for sheet in SHEETS:
            _write_sheet(workbook, sheet, rows_of(sheet, audit))
    return content.getvalue()


def _write_start(workbook: Any, audit: Engagement, company: str) -> None:
    page, bold = workbook.add_worksheet(START), workbook.add_format({"bold": True})
    page.set_column(0, 0, 20)
    page.set_column(1, 1, 130)
    title = without_controls(f"{company}: internal audit of {audit.year}")
    page.write_string(0, 0, title, workbook.add_format(TITLE))
    parts = {
        "How to use it": INSTRUCTIONS,
        "Left to do": audit.to_do or ["Nothing." if audit.review else "A second auditor's review."],
        YEAR: [str(audit.year)],
        HEAD: [audit.head],
    }
    row = 2
    for caption, lines in parts.items():
        page.write_string(row, 0, caption, bold)
        for offset, line in enumerate(lines):
            page.write_string(row + offset, 1, line)
        row += len(lines) + 1
    page.ignore_errors({"number_stored_as_text": f"B1:B{row}"})
    page.set_landscape()
    page.fit_to_pages(1, 0)


def _write_sheet(workbook: Any, sheet: Sheet, rows: list[Cells]) -> None:
    page, last = workbook.add_worksheet(sheet.name), HEADER_ROW + len(rows)
    page.write_string(0, 0, sheet.name, workbook.add_format(TITLE))
    page.write_string(1, 0, sheet.help)
    for column, field in enumerate(sheet.fields):
        look = workbook.add_format(_look(field))
        page.set_column(column, column, max(field.width, len(field.title) + 4))
        page.write_string(HEADER_ROW, column, field.title, workbook.add_format(HEADER))
        for row, cells in enumerate(rows, HEADER_ROW + 1):
            if not (text := _text(field, cells)):
                page.write_blank(row, column, None, look)
            elif field.is_amount:
                page.write_number(row, column, Decimal(text), look)
            else:
                page.write_string(row, column, text, look)
        if field.choices and rows:
            choices = {"validate": "list", "source": list(field.choices)}
            page.data_validation(HEADER_ROW + 1, column, last, column, choices)
    for row, cells in enumerate(rows, HEADER_ROW + 1):
        page.set_row(row, _height(sheet, cells))
    page.autofilter(HEADER_ROW, 0, last, len(sheet.fields) - 1)
    page.freeze_panes(HEADER_ROW + 1, 1)
    page.repeat_rows(HEADER_ROW)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.set_footer("&LRestricted&CPage &P of &N")


def _text(field: Field, cells: Cells) -> str:
    """What a person gave goes out as it is, since it is compared when it comes back."""
    text = cells[field.name]
    if field.given:
        return text
    return without_controls(as_filed(text) if field.name == "to_supply" else text)


def _look(field: Field) -> dict[str, object]:
    form = DOLLARS if field.is_amount else "yyyy-mm-dd" if field.name == "due" else "@"
    # Excel shows a long text as ### in a cell that is formatted as text.
    form = "General" if form == "@" and field.width > 20 else form
    return {**CELL, "num_format": form, **({"bg_color": "#FFF9DB"} if field.given else {})}


def _height(sheet: Sheet, cells: Cells) -> int:
    """In points. LibreOffice does not make a row taller for text that wraps."""
    lines = max(
        sum(len(textwrap.wrap(line, field.width)) or 1 for line in cells[field.name].split("\n"))
        for field in sheet.fields
    )
    return min(15 * max(lines, 2) + 2, TALLEST_ROW)
