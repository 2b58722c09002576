"""The figures by which waiting files are checked: their totals, and what they would correct."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from recon.core.errors import line_and_cell
from recon.core.periods import Month
from recon.core.rows import Entry, Fact, Usage
from recon.monthly.importing.previewing import Change, TablePreview
from recon.riders.terms import Terms
from recon.web.file_words import title_of, understood
from reports.render.document import Amount, Cell, Column, Row, Schedule

Sums = dict[tuple[Month, str], Decimal]
FIGURES = {"amount": "$", "quantity": "", "annual_percent": "", "cents_per_kwh": ""}


def totals_of(tables: Sequence[TablePreview], terms: Terms) -> Iterator[Schedule]:
    """By month and kind, over all of a file's sheets: for each category, and then for all."""
    found: dict[tuple[str, str], dict[str, Sums]] = defaultdict(dict)
    for table in tables:
        for _, row in table.read.rows:
            if isinstance(row, Entry | Usage):
                kind, figure = (
                    (row.kind, row.amount)
                    if isinstance(row, Entry)
                    else (row.measure, row.quantity)
                )
                sums = found[table.file, table.read.table].setdefault(row.category, {})
                sums[row.period, kind] = sums.get((row.period, kind), 0) + figure
    for (file, name), categories in found.items():
        whole: Sums = defaultdict(Decimal)
        for sums in categories.values():
            for key, figure in sums.items():
                whole[key] += figure
        parts = categories | ({"all categories": whole} if len(categories) > 1 else {})
        for category, sums in parts.items():
            title = f"{title_of(name, terms)} in {file}: {category}"
            yield _by_month(title, sums, "$" if name == "entries" else "", terms)


def _by_month(title: str, sums: Sums, unit: str, terms: Terms) -> Schedule:
    kinds, months = list(dict.fromkeys(k for _, k in sums)), sorted({m for m, _ in sums})
    rows = [
        Row((m.label, *(Amount(sums[m, k], unit) if (m, k) in sums else "" for k in kinds)))
        for m in months
    ]
    whole = (sum((sums.get((m, k), Decimal()) for m in months), Decimal()) for k in kinds)
    rows.append(Row(("Total", *(Amount(amount, unit) for amount in whole)), "total"))
    columns = (Column("Month"), *(Column(title_of(kind, terms), unit) for kind in kinds))
    return Schedule(title, columns, (*rows,))


def corrections_of(tables: Sequence[TablePreview], terms: Terms) -> Iterator[Schedule]:
    titles = ("Row", "Place", "In the book", "In this file", "Difference", "Counts in")
    for table in (table for table in tables if table.changes):
        width = len(titles) - (table.read.table != "entries")
        rows = (Row(_correction(change, terms)[:width]) for change in table.changes)
        source = ", ".join(filter(None, (table.file, table.read.sheet)))
        title = f"{title_of(table.read.table, terms)} corrected by {source}"
        yield Schedule(title, tuple(map(Column, titles[:width])), (*rows,))


def _correction(change: Change, terms: Terms) -> tuple[Cell, ...]:
    (line, cell), old, new = line_and_cell(change.spot), change.old, change.new
    place = f"Cell {cell}" if cell else f"Row {line}" if line else "Withdrawn"
    month = change.counts_in.label if change.counts_in else ""
    name = next((name for name in FIGURES if getattr(old, name, None) is not None), "")
    was, now = getattr(old, name, None), getattr(new, name, None) if new else Decimal()
    what, becomes = _named(old, terms), _named(new or old, terms)
    what += f" becomes {becomes}" * (becomes != what)
    if was is None or now is None:
        return what, place, "", "", "", month
    return what, place, *(Amount(each, FIGURES[name]) for each in (was, now, now - was)), month


def _named(row: Entry | Fact, terms: Terms) -> str:
    words = understood(row, terms)
    if isinstance(row, Entry | Usage):
        words = words.rpartition(": ")[0]
    own = row.reference or row.description if isinstance(row, Entry) else ""
    return f"{words} ({own})" if own else words
