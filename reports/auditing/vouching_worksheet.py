"""A sample's two files: the worksheet that a person fills in, and the population drawn from."""

import io
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import xlsxwriter

from recon.audit.sample_evaluation import Evaluation, SampleItem
from recon.audit.sampling_procedure import population_of
from recon.core.errors import ReconError
from recon.core.money import ZERO, accounting
from recon.evidence.vouching_table import COLUMNS
from recon.system.folders import Folder
from reports.render.csv_text import csv_bytes
from reports.render.layout import without_controls

WIDTHS = (17, 10, 24, 25, 20, 20, 34, 17, 17, 18, 32)
DOLLARS = "#,##0.00_);(#,##0.00)"
HEADER_ROW = 5
TALLEST_ROW = 409
AUDITED = [column.name for column in COLUMNS].index("audited_amount")
INSTRUCTIONS = (
    "Fill in the yellow cells: the amount that the document supports (0 if none; a credit is "
    "negative) and who vouched it. A blank amount means not yet vouched. Save, then bring the "
    "file back into rider-recon."
)
POPULATION_COLUMNS = ("record", "file", "sheet", "line", "recorded", "running_size", "selected")


@dataclass(frozen=True)
class SampleFiles:
    sample: Evaluation
    written: list[Path]
    kept: Path | None
    """A worksheet that was already there. It may have been filled in, so it is left alone."""


def _worksheet_name(year: int, number: int) -> str:
    return f"vouching-{year}-draw-{number}.xlsx"


def require_room(out: Folder, year: int, number: int) -> None:
    """Before a new draw is recorded, so that none is drawn whose worksheet cannot be written."""
    out.require_writable()
    if out.has(name := _worksheet_name(year, number)):
        raise ReconError(
            f"{out.path / name} is there from another sample. Move it, or change «Output folder».",
            code="already_exists",
        )


def write_sample(found: Evaluation, company: str, out: Folder) -> SampleFiles:
    year, number = found.draw.year, found.draw.number
    listing, worksheet = f"population-{year}-draw-{number}.csv", _worksheet_name(year, number)
    files = {listing: csv_bytes(POPULATION_COLUMNS, list(_population(found)))}
    if out.has(worksheet):
        return SampleFiles(found, out.write(files), out.path / worksheet)
    return SampleFiles(found, out.write(files | {worksheet: _workbook(found, company)}), None)


def _population(found: Evaluation) -> Iterator[dict[str, Any]]:
    chosen, running = set(found.draw.selected), ZERO
    for entry in found.entries:
        in_full = abs(entry.amount) >= found.draw.interval
        running += ZERO if in_full else abs(entry.amount)
        mark = _selected_as(in_full) if entry.record in chosen else ""
        cells = (entry.record, entry.file, entry.sheet, entry.line, entry.amount, running, mark)
        yield dict(zip(POPULATION_COLUMNS, cells, strict=True))


def _selected_as(in_full: bool) -> str:
    return "in full" if in_full else "sampled"


def _workbook(found: Evaluation, company: str) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("vouching")
        _write_heading(workbook, sheet, found, company)
        looks = [_look(workbook, index) for index in range(len(COLUMNS))]
        for row, item in enumerate(found.items, HEADER_ROW + 1):
            sheet.set_row(row, _height(item))
            for index, cell in enumerate(_cells(item)):
                if isinstance(cell, Decimal):
                    sheet.write_number(row, index, cell, looks[index])
                elif cell:
                    sheet.write_string(row, index, without_controls(cell), looks[index])
                else:
                    sheet.write_blank(row, index, None, looks[index])
        sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(found.items), len(COLUMNS) - 1)
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.repeat_rows(HEADER_ROW)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&CPage &P of &N")
    return content.getvalue()


def _write_heading(workbook: Any, sheet: Any, found: Evaluation, company: str) -> None:
    draw, design = found.draw, found.draw.design
    title = f"{company}: vouching worksheet for {draw.year}, draw {draw.number}"
    method = (
        f"Confidence {design.confidence:f}%; tolerable ${design.tolerable:,.2f}; expected "
        f"${design.expected:,.2f}; seed {draw.seed}; interval ${accounting(draw.interval)}; "
        f"start ${accounting(draw.start)}; ledger record {draw.record}."
    )
    sheet.write_string(0, 0, title, workbook.add_format({"bold": True, "font_size": 14}))
    for row, text in enumerate((INSTRUCTIONS, population_of(draw), method), 1):
        sheet.write_string(row, 0, text)
    for index, (column, width) in enumerate(zip(COLUMNS, WIDTHS, strict=True)):
        look = workbook.add_format({"bold": True, "bg_color": "#D9E1F2", "border": 1})
        header = column.name.replace("_", " ").capitalize()
        sheet.set_column(index, index, max(width, len(header) + 4))
        sheet.write_string(HEADER_ROW, index, header, look)


def _look(workbook: Any, index: int) -> Any:
    look = {"border": 1, "border_color": "#BFBFBF", "valign": "top", "text_wrap": True}
    look["num_format"] = DOLLARS if COLUMNS[index].form == "dollars" else "@"
    return workbook.add_format(look | ({"bg_color": "#FFF9DB"} if index >= AUDITED else {}))


def _height(item: SampleItem) -> int:
    """In points. LibreOffice does not make a row taller for text that wraps."""
    texts = zip(_cells(item), WIDTHS, strict=True)
    lines = max(len(textwrap.wrap(str(cell or ""), width)) for cell, width in texts)
    return min(15 * lines + 2, TALLEST_ROW)


def _cells(item: SampleItem) -> tuple[str | Decimal | None, ...]:
    entry = item.entry
    return (
        item.item, _selected_as(item.in_full), str(item.source),
        f"{entry.booked} {entry.category} {entry.kind}", entry.supplier, entry.reference,
        entry.description, item.recorded, item.audited, item.vouched_by, item.note,
    )  # fmt: skip
