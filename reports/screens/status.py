"""Where a book stands, and whether it verifies."""

from collections.abc import Sequence
from dataclasses import replace

from recon.core.wording import counted
from recon.filing.deadlines import Due
from recon.filing.status import Status
from recon.monthly.verification import Verification
from reports.render.document import Block, Column, Heading, Prose, Row, Schedule
from reports.schedules.wording import month_span
from reports.screens.approvals import standings_schedule

MOST_MISSED = 5
MOST_SHEETS = 3


def status_blocks(status: Status, everything: bool = False) -> list[Block]:
    closed = "No month is closed."
    if status.closed_through:
        months = counted(status.months_closed, "month")
        span = month_span(sorted({status.first_period, status.closed_through}))
        closed = f"Closed {span}: {months}."
    requests = [due for due in status.deadlines if due.key.startswith("request ")]
    filings = tuple(due for due in status.deadlines if due not in requests)
    return [
        Heading(f"{status.company}: {status.rider}"),
        Prose(closed),
        lacks(status),
        *_waiting(status),
        *_deadlines(replace(status, deadlines=filings), everything),
        *_requests(requests),
        *_retention(status),
        Prose(status.head, "Ledger head:"),
    ]


def _waiting(status: Status) -> list[Block]:
    if not status.waiting:
        return []
    notes = ("recon approvals MONTH shows one, with its figures, warnings and comments.",)
    return [standings_schedule("Waiting", status.waiting, notes)]


def nearest_deadlines(dates: Sequence[Due]) -> list[Due]:
    """The monthly sheets would otherwise crowd out the yearly dates."""
    missed = [due for due in dates if due.state == "missed"]
    coming = [due for due in dates if due.state == "coming"]
    sheets = [due for due in coming if due.key.startswith("sheet ")]
    duties = {d.title.rsplit(",", 1)[0]: d for d in coming[::-1] if d not in sheets}
    return sorted([*missed[-MOST_MISSED:], *sheets[:MOST_SHEETS], *duties.values()])


def _deadlines(status: Status, everything: bool) -> list[Block]:
    missed = [due for due in status.deadlines if due.state == "missed"]
    coming = [due for due in status.deadlines if due.state == "coming"]
    shown = sorted([*status.deadlines, *status.done])
    notes = []
    if not everything:
        shown = nearest_deadlines(status.deadlines)
        if len(shown) < len(status.deadlines):
            counts = f"{len(missed)} missed and {len(coming)} coming"
            notes.append(f"In all, {counts}. List them with --all.")
    if missed:
        notes.append("Missed means not recorded. Record one with recon file or recon submitted.")
    rows = tuple(Row((str(due.due_on), due.state, due.title, due.citation)) for due in shown)
    if not rows:
        return [Prose(f"Nothing is due as of {status.on}.")]
    columns = tuple(map(Column, ("Due", "State", "What", "Under")))
    return [Schedule(f"Deadlines as of {status.on}", columns, rows, tuple(notes))]


def _requests(owed: list[Due]) -> list[Block]:
    rows = tuple(Row((str(due.due_on), due.state, due.title, due.citation)) for due in owed)
    columns = tuple(map(Column, ("Due", "State", "What", "Under")))
    return [Schedule("Data requests to answer", columns, rows)] if rows else []


def _retention(status: Status) -> list[Block]:
    rows = tuple(Row((k["records"], k["period"], k["citation"])) for k in status.retention)
    if not rows:
        return [Prose(f"The file of {status.rider} lists no period.", "Retention:")]
    return [Schedule("Retention", tuple(map(Column, ("Records", "Keep for", "Under"))), rows)]


def lacks(status: Status) -> Prose:
    period = status.next_period
    if status.lacks:
        return Prose(f"{'; '.join(status.lacks)}.", f"{period} is open. Its close lacks:")
    if status.approval:
        return Prose(f"{period} has what it needs. It closes by recon prepare, then recon approve.")
    return Prose(f"{period} has what it needs. Close it with recon close --through {period}.")


def verification_blocks(result: Verification) -> list[Block]:
    blocks: list[Block] = [Prose(warning, "Warning:") for warning in result.warnings]
    if not result.verified:
        blocks += [Prose(fault.message, "Fault:") for fault in result.faults]
        advice = "Keep this copy as evidence, and restore the book from a backup that verifies."
        return [*blocks, Prose(advice, "The book does not verify.")]
    text = (
        f"The chain of {counted(result.records, 'record')} is intact, and "
        f"{counted(result.months, 'closed month')} gave the same figures when computed again. "
        f"Its rows were tied to {counted(result.files, 'source file')}, read again"
        + (", apart from any warning above." if result.warnings else ".")
    )
    if kept := result.kept_head_record:
        text += f" It contains the head given, so nothing up to record {kept:,} has changed."
    return [*blocks, Prose(text, "Verified."), Prose(result.head, "Ledger head:")]
