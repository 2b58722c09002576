"""Blank input tables: a CSV file for each, and one workbook with a sheet for each."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from recon.riders.terms import Terms
from recon.system.files import write_whole
from recon.tables.columns import Column
from recon.tables.table import Table
from recon.tables.true_up import header_of

WORKBOOK = "inputs.xlsx"
LAST_ROW = 1_048_575
LONGEST_INLINE_LIST = 255

# For each form of column: its number format, and the hint that Excel shows beside a cell.
FORMS = {
    "text": ("@", ""),
    "code": ("@", "Choose from the list."),
    "month": ("yyyy-mm", "A month, like 2007-01."),
    "date": ("yyyy-mm-dd", "A date, like 2007-01-31."),
    "dollars": ("#,##0.00_);(#,##0.00)", "Dollars and cents. A credit or refund is negative."),
    "quantity": ("General", "In whole units, not thousands."),
    "percent": ("General", "Five percent is 5, or 5%."),
}


def write_templates(folder: Path, known: Sequence[Table], terms: Terms) -> list[Path]:
    """A template that is already there may have been filled in, so it is left alone."""
    tables = [table for table in known if table.has_template and table.applies(terms)]
    contents = {
        f"{table.name}.csv": f"{','.join(header_of(c, terms) for c in table.columns)}\r\n".encode()
        for table in tables
    }
    contents[WORKBOOK] = _workbook(tables, terms)
    return [
        write_whole(folder / name, content)
        for name, content in contents.items()
        if not (folder / name).exists()
    ]


def template_of(table: Table, terms: Terms) -> bytes:
    """A workbook of the one table."""
    return _workbook([table], terms)


def blank_sheet(name: str, columns: Sequence[Column]) -> bytes:
    """A workbook of a table that belongs to no book."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(columns):
            _write_column(workbook, sheet, index, column, column.name)
            sheet.data_validation(1, index, LAST_ROW, index, _help(column, None, Lists(workbook)))
    return content.getvalue()


def _workbook(tables: Sequence[Table], terms: Terms) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheets = [workbook.add_worksheet(table.name) for table in tables]
        lists = Lists(workbook)
        for sheet, table in zip(sheets, tables, strict=True):
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(table.columns):
                _write_column(workbook, sheet, index, column, header_of(column, terms))
                sheet.data_validation(1, index, LAST_ROW, index, _help(column, terms, lists))
    return content.getvalue()


def _write_column(workbook: Any, sheet: Any, index: int, column: Column, header: str) -> None:
    number_format = FORMS.get(column.form, ("General", ""))[0]
    width = 36 if column.name == "description" else max(20, len(column.name) + 4)
    sheet.set_column(index, index, width, workbook.add_format({"num_format": number_format}))
    look = {"bold": True, "bg_color": "#D9E1F2"} if column.required else {"bg_color": "#F2F2F2"}
    sheet.write_string(0, index, header, workbook.add_format({"bottom": 1, **look}))


class Lists:
    """The choices of drop-down lists. Those that Excel cannot hold inline go on a hidden sheet."""

    def __init__(self, workbook: Any) -> None:
        self._workbook, self._sheet, self._used = workbook, None, 0
        self._ranges: dict[str, str] = {}

    def source(self, codes: Sequence[str]) -> list[str] | str:
        text = ",".join(codes)
        if len(text) < LONGEST_INLINE_LIST and text.count(",") < len(codes) and '"' not in text:
            return list(codes)
        if text in self._ranges:
            return self._ranges[text]
        sheet = self._sheet = self._sheet or self._workbook.add_worksheet("lists")
        sheet.hide()
        first, self._used = self._used, self._used + len(codes)
        for row, code in enumerate(codes, first):
            sheet.write_string(row, 0, code)
        return self._ranges.setdefault(text, f"=lists!$A${first + 1}:$A${self._used}")


def _help(column: Column, terms: Terms | None, lists: Lists) -> dict[str, Any]:
    hint = FORMS.get(column.form, ("", ""))[1]
    message = f"{'Required' if column.required else 'Optional'}. {hint}".strip()
    if column.codes is None:
        return {"validate": "any", "input_message": message}
    source = lists.source(column.codes(terms))
    return {"validate": "list", "source": source, "input_message": message}
