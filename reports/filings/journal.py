"""The journal for the general ledger: on the screen, as CSV, and as plain-text accounting."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from recon.core.derivation import DOLLARS, Formula, Operation
from recon.core.errors import ReconError
from recon.core.money import plain
from recon.filing.journal import Journal, JournalLine
from reports.render.csv_text import csv_text
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule
from reports.render.layout import visible

# hledger reads these, at the start of a posting, as a comment, a status or a virtual account.
NOT_AN_ACCOUNT = (";", "#", "*", "!", "(", "[")


def journal_blocks(journal: Journal) -> list[Block]:
    if not journal.lines:
        return [Prose("Nothing moved the balance in those months.")]
    return [entries_schedule(journal.lines, journal.debits, journal.credits)]


def entries_schedule(lines: Sequence[JournalLine], debits: Decimal, credits: Decimal) -> Schedule:
    columns = (
        *map(Column, ("Entry", "For", "Account")),
        Column("Debit", DOLLARS),
        Column("Credit", DOLLARS),
    )
    debited, credited = [x for x in lines if x.debit], [x for x in lines if x.credit]
    sums = Amount.derived(debits, _sum_of(debited)), Amount.derived(credits, _sum_of(credited))
    total = Row(("Total", "", "", *sums), "total")
    return Schedule("Journal entries", columns, (*_rows(lines), total))


def _rows(posted: Sequence[JournalLine]) -> Iterator[Row]:
    for (day, category), lines in groupby(posted, lambda x: (x.date, x.category)):
        yield Row((f"{day}, {category}",), "section")
        for line in lines:
            lead = (line.entry, line.description) if line.debit else ("", "")
            yield Row((*lead, line.account, _side(line, line.debit), _side(line, line.credit)))


def _side(line: JournalLine, amount: Decimal) -> Cell:
    return Amount.derived(amount, line.formula) if amount else ""


def _sum_of(lines: Sequence[JournalLine]) -> Formula | None:
    formulas = tuple(line.formula for line in lines if line.formula is not None)
    return Operation("+", formulas) if len(formulas) == len(lines) else None


def as_csv(journal: Journal) -> bytes:
    """Excel knows UTF-8 by its mark, which a general ledger may take for part of a heading."""
    is_marked = journal.accounts.layout.byte_order_mark or not journal.accounts.columns
    return as_text(journal).encode("utf-8-sig" if is_marked else "utf-8")


def as_text(journal: Journal) -> str:
    if not journal.accounts.columns:
        return csv_text(journal.columns, journal.rows())
    layout, (headings, rows) = journal.accounts.layout, journal.for_posting()
    cells = ([cell if isinstance(cell, Decimal) else str(cell) for cell in row] for row in rows)
    named = (dict(zip(headings, row, strict=True)) for row in cells)
    return csv_text(headings, named, layout.delimiter, layout.header)


def as_hledger(journal: Journal) -> bytes:
    text = []
    for entry, grouped in groupby(journal.lines, lambda line: line.entry):
        lines = list(grouped)
        head = lines[0]
        text.append(f"{head.date} ({entry}) {_one_line(head.description).replace(';', ',')}")
        text += [f"    ; category: {_one_line(head.category)}", f"    ; kind: {head.kind}"]
        text += [
            f"    {_account(x.account)}  ${plain(x.debit or x.credit.copy_negate())}" for x in lines
        ]
        text.append("")
    return "\n".join(text).encode("utf-8")


def _account(name: str) -> str:
    if name.startswith(NOT_AN_ACCOUNT):
        raise ReconError(
            f'hledger would not read "{name}" as an account. Start it with a letter or a digit.'
        )
    return _one_line(name)


def _one_line(text: str) -> str:
    """Two spaces would end an account's name."""
    return " ".join(visible(text, lambda _: True).split())
