"""One schedule's rows as a workbook of values, for someone who wants them in Excel."""

import io
from collections.abc import Iterable
from functools import cache
from typing import Any

import xlsxwriter

from recon.core.money import places_of
from reports.render.document import Amount, Row, Schedule
from reports.render.layout import without_controls

ROWS_ON_A_SHEET = 1_000_000
WIDEST = 60


def plain_table(schedule: Schedule, rows: Iterable[Row]) -> bytes:
    content = io.BytesIO()
    headings = [" ".join(filter(None, (c.title, c.unit))) for c in schedule.columns]
    widths = [len(heading) for heading in headings]
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:

        @cache
        def look(places: int | None, bold: bool) -> Any:
            digits = "#,##0" + ("." + "0" * places if places else "")
            form = "@" if places is None else f"{digits}_);({digits})"
            return workbook.add_format({"num_format": form, "bold": bold})

        def new_sheet() -> Any:
            sheet = workbook.add_worksheet()
            sheet.freeze_panes(1, 0)
            for index, heading in enumerate(headings):
                sheet.write_string(0, index, heading, look(None, True))
            return sheet

        sheet = new_sheet()
        for number, row in enumerate(rows):
            sheet = new_sheet() if number and not number % ROWS_ON_A_SHEET else sheet
            line, bold = number % ROWS_ON_A_SHEET + 1, row.style != "plain"
            for index, cell in enumerate(row.cells):
                widths[index] = max(widths[index], len(str(cell)))
                if isinstance(cell, Amount):
                    sheet.write_number(line, index, cell.value, look(places_of(cell.value), bold))
                elif cell:
                    sheet.write_string(line, index, without_controls(cell), look(None, bold))
        for sheet in workbook.worksheets():
            for index, width in enumerate(widths):
                sheet.set_column(index, index, min(width + 3, WIDEST))
    return content.getvalue()
