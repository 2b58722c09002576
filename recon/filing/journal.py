"""The closed months as balanced entries for the general ledger."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from recon.core.derivation import Formula
from recon.core.errors import ReconError
from recon.core.money import ZERO
from recon.core.paths import AnyFile, file_of
from recon.core.periods import AnyMonth, Month, month_or_none
from recon.core.results import Result, field_names, field_values
from recon.core.rows import Order
from recon.filing.journal_accounts import Accounts, read_accounts, require_postable
from recon.filing.journal_layout import Value
from recon.ledger.reader import Reader
from recon.ledger.records import Close
from recon.monthly.approval import SignOff, sign_offs
from recon.system.toml_files import known
from recon.trueup.deferrals import Movement, brought_forward, movements


@dataclass(frozen=True)
class JournalLine:
    entry: str
    """Shared by an entry's two lines, and the same under any filter."""
    date: date
    period: Month
    category: str
    kind: str
    account: str
    debit: Decimal
    credit: Decimal
    description: str
    close: int
    """The ledger record of the close that the amount comes from."""
    formula: Formula | None = field(default=None, repr=False, compare=False)
    """Over the book's figures. A reversal has none, as its close is no longer the book's."""


@dataclass(frozen=True)
class Voucher:
    """One close's entries, with the people whom the book records for that close."""

    number: str
    period: Month
    close: int
    is_reversal: bool
    closed_by: str
    closed_at: str
    sign_off: SignOff | None


@dataclass(frozen=True)
class Journal(Result):
    columns = field_names(JournalLine)

    lines: tuple[JournalLine, ...]
    debits: Decimal
    credits: Decimal
    notes: tuple[str, ...]
    """What to know before posting."""
    vouchers: tuple[Voucher, ...] = ()
    accounts: Accounts = field(default=Accounts(), repr=False)
    company: str = field(default="", repr=False)
    address: str = field(default="", repr=False)
    head: str = field(default="", repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(line) for line in self.lines]

    def for_posting(self) -> tuple[list[str], list[list[Value]]]:
        """Headings and rows, in the company's own columns if it gave any."""
        layout, numbers = self.accounts.layout, {v.close: v.number for v in self.vouchers}
        columns = self.accounts.columns or {name: f"{{{name}}}" for name in self.columns}
        rows, counts = [], Counter[int]()
        for line in self.lines:
            counts[line.close] += 1
            fields = field_values(line) | {
                "period": line.period.last_day,
                "voucher": numbers.get(line.close, ""),
                "line": counts[line.close],
                "amount": line.debit - line.credit,
                "unsigned": line.debit + line.credit,
                "side": layout.sides[bool(line.credit)],
            }
            rows.append([layout.cell(template, fields) for template in columns.values()])
        return list(columns), rows


def journal_of(
    ledger: Reader,
    categories: Sequence[str],
    *,
    first: AnyMonth | None = None,
    through: AnyMonth | None = None,
    category: str | None = None,
    accounts: AnyFile | None = None,
    opening: bool = False,
    reverse: Iterable[int] = (),
) -> Journal:
    """`opening` adds the balances brought forward; `reverse` undoes those superseded closes."""
    start, end, undone = month_or_none(first), month_or_none(through), set(reverse)
    only = known(category, "category", categories)
    names = read_accounts(None if accounts is None else file_of(accounts), categories)
    standing, superseded = ledger.closes(on_demand=True), ledger.superseded_closes()
    _require_superseded(undone, superseded)
    # A reopened month's old entries can be reversed before it is closed again.
    reversed_closes = [close for close in superseded if close.record in undone]
    _require_closed(start, end, [*standing, *reversed_closes])
    lines = [
        replace(
            line, entry=f"{line.entry}R", debit=line.credit, credit=line.debit,
            description=f"Reversal: {line.description}", formula=None,
        )
        for close in reversed_closes
        for line in _lines(close, ledger.as_of(close.record).inputs().rows(Order), names)
    ]  # fmt: skip
    orders = ledger.inputs().rows(Order)

    closes = _within(standing, start, end)
    forward = [line for line in _opening_lines(closes, names) if only in (None, line.category)]
    lines += forward if opening else []
    lines += [line for close in closes for line in _lines(close, orders, names)]
    lines = [line for line in lines if only in (None, line.category)]
    lines.sort(key=lambda line: line.date)

    notes = [
        f"Close {close.record}, of {close.month.period}, was superseded. If you posted its "
        f"entries and have not reversed them, add «Reverse» {close.record}."
        for close in _within(superseded, start, end)
        if close.record not in undone
    ]
    if forward and not opening:
        notes.append(
            f"The balances brought forward into {forward[0].period} are left out, since your "
            "general ledger should hold them already. «Opening balances» adds them."
        )
    debits, credits = (sum((getattr(x, side) for x in lines), ZERO) for side in ("debit", "credit"))
    if accounts is not None:
        require_postable(names, (line.account for line in lines), str(file_of(accounts)))
    by_record, approvals = {c.record: c for c in (*closes, *reversed_closes)}, sign_offs(ledger)
    vouchers = tuple(
        _voucher(by_record[record], record in undone, approvals)
        for record in dict.fromkeys(line.close for line in lines)
    )
    head = ledger.head().hash
    return Journal(tuple(lines), debits, credits, tuple(notes), vouchers, names, head=head)


def _voucher(close: Close, is_reversal: bool, approvals: Mapping[str, SignOff]) -> Voucher:
    """A month's approval is of the close that stands, and not of one that it superseded."""
    period = close.month.period
    return Voucher(
        f"C{close.record}{'R' * is_reversal}", period, close.record, is_reversal, close.closed_by,
        close.closed_at, None if is_reversal else approvals.get(str(period)),
    )  # fmt: skip


def _within(closes: Sequence[Close], start: Month | None, end: Month | None) -> list[Close]:
    return [
        c for c in closes if (start or c.month.period) <= c.month.period <= (end or c.month.period)
    ]


def _require_closed(start: Month | None, end: Month | None, closes: Sequence[Close]) -> None:
    periods = sorted({close.month.period for close in closes})
    if not periods:
        raise ReconError(
            "No month is closed, so there is nothing to post. Run «Close» first.", code="not_closed"
        )
    for month in (start, end):
        if month and month not in periods:
            raise ReconError(
                f"{month} is not closed, and only closed months are posted. "
                f"Choose from {periods[0]} through {periods[-1]}.",
                code="not_closed",
            )
    if start and end and start > end:
        raise ReconError(f"The first month, {start}, is after the last, {end}. Swap them.")


def _require_superseded(records: set[int], superseded: Sequence[Close]) -> None:
    if unknown := records - {close.record for close in superseded}:
        listed = ", ".join(f"{close.record} ({close.month.period})" for close in superseded)
        remedy = f"Use one of: {listed}." if listed else "No month has been reopened: leave it out."
        raise ReconError(
            f"«Reverse»: {min(unknown)} is not a superseded close. {remedy}", code="not_found"
        )


def _lines(close: Close, orders: Sequence[Order], names: Accounts) -> Iterator[JournalLine]:
    month = close.month
    found = [(c, moved) for c in month.terms.categories for moved in movements(month, c, orders)]
    for number, (category, moved) in enumerate(found, 1):
        yield from _pair(close, str(number), month.period.last_day, category, moved, names)


def _opening_lines(closes: Sequence[Close], names: Accounts) -> Iterator[JournalLine]:
    for close in closes[:1]:
        month = close.month
        found = [(c, moved) for c in month.terms.categories for moved in brought_forward(month, c)]
        for number, (category, moved) in enumerate(found, 1):
            yield from _pair(close, f"B{number}", month.period.first_day, category, moved, names)


def _pair(
    close: Close, number: str, day: date, category: str, moved: Movement, names: Accounts
) -> Iterator[JournalLine]:
    """The debit, then the credit. Neither is ever negative."""
    debited, credited = (moved.debit, moved.credit)[:: 1 if moved.amount > 0 else -1]
    amount = moved.amount.copy_abs()
    for role, debit, credit in ((debited, amount, ZERO), (credited, ZERO, amount)):
        yield JournalLine(
            f"C{close.record}-{number}", day, close.month.period, category, moved.kind,
            names.name(role, category), debit, credit, moved.description, close.record,
            moved.unsigned.formula,
        )  # fmt: skip
