"""Typing or pasting rows of any input table. They are recorded as a file, like any other."""

import csv
import io
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal
from itertools import count, takewhile

from flask import abort, request, url_for
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from recon.book.roles import ANYONE, IMPORTERS, holders
from recon.book.rules import importers_of
from recon.core.errors import InputError, Place, ReconError
from recon.core.periods import Month
from recon.core.wording import counted
from recon.intake.templates import template_of
from recon.ledger.confidentiality import class_of_table
from recon.monthly.importing.input_tables import tables_for
from recon.riders.terms import Terms
from recon.system import clock
from recon.tables.columns import folded
from recon.tables.table import Table
from recon.tables.true_up import header_of
from recon.web import forms
from recon.web.access import needs
from recon.web.file_words import title_of, told
from recon.web.pages import download, page, when
from recon.web.shelf import area, book, remembered
from recon.web.tables import Link
from recon.web.typing_hints import hints_for
from recon.web.uploads import Upload
from reports.render.document import Amount, Cell, Column, Row, Schedule

pages = area("files_typing", "/files/type/<table>")

USUAL = (
    "entries",
    "usage",
    "interest_rates",
    "orders",
    "amortizations",
    "filed",
    "charges",
    "adders",
)
BLANK_ROWS, MOST_ROWS = 5, 1000
EXAMPLES = {"month": "2007-01", "date": "2007-01-31", "year": "2007"}
Rows = list[list[str]]


def typed_tables(terms: Terms) -> dict[str, Table]:
    """Those that this person may read."""
    readable = (t for t in tables_for(terms) if book().may_see(class_of_table(t.name)))
    return {table.name: table for table in readable if table.applies(terms)}


def _table(name: str) -> Table:
    return typed_tables(book().terms).get(name) or abort(404)


@pages.get("")
@needs(ANYONE)
def form(table: str) -> Response:
    own, terms, refusal = _table(table), book().terms, forms.refusal_shown()
    first = [request.args.get(column.name, "") for column in own.columns]
    rows = _in_grid(own, refusal.sent.values) if refusal else [first] * any(first)
    errors: dict[tuple[int, int], str] = {}
    others = [] if not refusal or refusal.error.problems else [str(refusal.error)]
    for problem in refusal.error.problems if refusal else ():
        if problem.place.line and 0 <= (row := problem.place.line - 2) < len(rows):
            at = (row, _column_at(own, problem.place.column, terms))
            errors[at] = f"{errors.get(at, '')} {_in_titles(told(problem), own, terms)}".strip()
        else:
            others.append(told(problem))
    return page(
        "files/typing.html", table=own, terms=terms, errors=errors, others=others,
        rows=rows + [[""] * len(first)] * BLANK_ROWS, held=_held(own, terms), examples=EXAMPLES,
        title_of=lambda name: title_of(name, terms), usual=USUAL, tables=typed_tables(terms),
        hints=hints_for(own, terms),
        is_for="" if book().may_import(table) else holders(importers_of(table)),
    )  # fmt: skip


@pages.get("/template")
@needs(ANYONE)
def template(table: str) -> Response:
    return download(f"{table}.xlsx", template_of(_table(table), book().terms))


@pages.post("")
@needs(IMPORTERS)
def record(table: str) -> Response:
    own, terms, sent = _table(table), book().terms, forms.sent()
    rows = [row for row in _in_grid(own, sent.values) if any(row)]
    rows += _pasted(own, request.form.get("pasted", ""), terms)
    if not rows:
        raise ReconError("Type or paste at least one row.")
    if len(rows) > MOST_ROWS:
        raise ReconError(f"That is over {MOST_ROWS:,} rows. Save them as a file, and import that.")
    name = f"{title_of(table, terms)} typed {when(clock.now()).replace(':', '.')}.csv"
    file = forms.as_csv(name, [[header_of(column, terms) for column in own.columns], *rows])
    replace, seen = bool(forms.typed("replace")), book().head()
    preview = book().preview_import(file, table=table, no_mapping=True, replace=replace)
    if not preview.summary:
        # What was pasted comes back in the grid, so that each problem has a cell to stand on.
        cells = {f"c{n}-{at}": text for n, row in enumerate(rows) for at, text in enumerate(row)}
        back = forms.Sent(sent.form, sent.back, MultiDict(cells | {"replace": "yes" * replace}))
        return forms.refused(forms.Refusal(back, InputError(preview.problems)))
    done = preview.summary.files[0]
    if done.notes or done.passed_over or done.skipped or done.replaced or done.late:
        # There is more to it than adding these rows, so the person sees that first.
        upload = Upload.of([file], table=table, no_mapping=True, replace=replace)
        return forms.done("", url_for("files_waiting.look", name=upload.name))
    book().import_files(file, table=table, no_mapping=True, replace=replace, expect=seen)
    note = f"Recorded {counted(done.added, 'row')}, as the file {name}."
    return forms.done(note, url_for(".form", table=table))


def _in_titles(message: str, table: Table, terms: Terms) -> str:
    """A message names columns as a file heads them."""
    for column in (column for column in table.columns if "_" in column.name):
        for name in (n for n in (column.name, header_of(column, terms)) if "_" in n):
            message = message.replace(name, f"«{title_of(column.name, terms)}»")
    return message


def _in_grid(table: Table, values: MultiDict[str, str]) -> Rows:
    numbers = takewhile(lambda number: f"c{number}-0" in values, count())
    columns = range(len(table.columns))
    rows = [[values.get(f"c{n}-{at}", "").strip() for at in columns] for n in numbers]
    return [row for row in rows if any(row)]


def _column_at(table: Table, heading: str, terms: Terms) -> int:
    """-1 if it names none."""
    for at, column in enumerate(table.columns):
        names = (column.name, header_of(column, terms), title_of(column.name, terms))
        if folded(heading) in map(folded, (*names, *column.aliases)):
            return at
    return -1


def _pasted(table: Table, text: str, terms: Terms) -> Rows:
    """Excel copies cells with tabs between them. A first row of headings gives their order."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t"))
    except csv.Error:
        raise forms.FieldError("pasted", "That is not cells from Excel. Copy them again.") from None
    rows = [[cell.strip() for cell in line] for line in lines if "".join(line).strip()]
    order = list(range(width := len(table.columns)))
    named = [_column_at(table, cell, terms) for cell in rows[0]] if rows else []
    if len(set(named) - {-1}) > 1:
        order = [at if at not in named[:n] else -1 for n, at in enumerate(named)]
        rows = rows[1:]
    found = []
    for row in rows:
        cells = {order[n] if n < len(order) else -1: cell for n, cell in enumerate(row) if cell}
        if -1 in cells:
            message = f'"{cells[-1][:60]}" is under none of the columns above. Copy only those.'
            raise forms.FieldError("pasted", message)
        found.append([cells.get(at, "") for at in range(width)])
    return found


def _held(table: Table, terms: Terms) -> Schedule | None:
    if table.name == "entries":
        try:
            month = Month.parse(forms.typed("period"))
        except ReconError:
            return None
        entries = remembered(("entries of", month), lambda: book().entries(period=month))
        names = ["category", "kind", "amount", "reference", "description"]
        rows = [(entry, entry.place, entry.source_file) for entry in entries]
        return _listing(f"Entries for {month.label}", names, rows, terms)
    held = remembered(("rows of", table.name), lambda: book().table_rows(table.name))[::-1]
    names = [f.name for row in held[:1] for f in fields(row.fact) if f.name != "record"]
    facts = [(row.fact, row.place, row.source_file) for row in held]
    return _listing("Newest first", names, facts, terms)


def _listing(
    title: str, names: Sequence[str], rows: Sequence[tuple[object, Place, int]], terms: Terms
) -> Schedule | None:
    def cell(name: str, value: object) -> Cell:
        if isinstance(value, Decimal):
            return Amount(value, "$" if name in ("amount", "balance") else "")
        return title_of(str(value), terms) if name in ("measure", "kind") else str(value or "")

    used = [name for name in names if any(getattr(r, name) not in ("", None) for r, _, _ in rows)]
    lines = []
    for row, place, source in rows:
        url = url_for(
            "ledger_sources.file", record=source, sheet=place.sheet or None, line=place.line,
            cell=place.cell or None,
        )  # fmt: skip
        link = Link(place.file, url)
        lines.append(Row((*(cell(name, getattr(row, name)) for name in used), link)))
    columns = (*(Column(title_of(name, terms)) for name in used), Column("From"))
    return Schedule(title, columns, tuple(lines)) if lines else None
