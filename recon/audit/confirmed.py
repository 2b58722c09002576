"""The corrections that follow from an audit's confirmed exceptions, for a restatement."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from recon.audit.corrections import Corrections
from recon.audit.engagement import Item, engagement_of
from recon.audit.overlaps import ROWS, Count, Piece, group_of, names_in, narrowest_first, pieces_of
from recon.audit.procedure import Adjustment
from recon.core.errors import Place, ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Entry, Order
from recon.core.wording import first_few
from recon.ledger.confidentiality import Secrecy
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.ledger.writer import NewEntry
from recon.monthly.importing.entries import NO_LINE, has_own_true_up
from recon.monthly.importing.settled_by_orders import mark, marks_of, settled_by
from recon.riders.terms import Terms


@dataclass(frozen=True)
class NotRestated:
    exception: str
    why: str
    amount: Decimal
    words: str
    open: bool
    """Whether it stands in the way of an order."""


@dataclass
class Confirmed:
    restated: list[str] = field(default_factory=list)
    not_restated: list[NotRestated] = field(default_factory=list)
    unlinked: list[str] = field(default_factory=list)
    """Those that name no entry, so that the book could not tell a later correction of one."""
    marks: list[str] = field(default_factory=list)

    def skip(self, item: Item, why: str, *, is_open: bool = False) -> None:
        e = item.exception
        # A restatement goes to people who may not read what is restricted.
        is_restricted = item.procedure.secrecy == Secrecy.RESTRICTED
        words = (replace(e, message="See the audit report.") if is_restricted else e).in_words
        self.not_restated.append(NotRestated(e.id, why, e.amount or ZERO, words, is_open))


def add_confirmed(
    found: Corrections,
    ledger: Reader,
    terms: Terms,
    year: int,
    named: Collection[str],
    leave_out: Collection[str] = (),
) -> Confirmed:
    """Adds to `found` those that are named, or else all. No dollar is put right twice."""
    audit, result = engagement_of(ledger, year), Confirmed()
    items = [i for i in audit.items if i.outcome == "confirmed" and i.exception.amount]
    if not items:
        message = f"The audit of {year} has no confirmed exception with an amount."
        raise ReconError(f"{message} «Audit» lists the dispositions.", code="not_found")
    wanted, unwanted = (_chosen(items, names, year) for names in (named, leave_out))
    kinds = {each.kind for item in items for each in item.exception.adjustments}
    entries = {entry.record: entry for kind in kinds for entry in ledger.entries(kind=kind)}
    orders = settled_by(fact for fact in ledger.facts() if isinstance(fact, Order))
    closed = {month.period for month in ledger.months(on_demand=True)}
    count, unnamed = Count(_given(found)), []

    def order_on(item: Item) -> Order | None:
        return orders.get(mark("exception", year, item.exception.id))

    # What an order has settled is counted first, so that no other exception repeats it.
    for item in sorted(narrowest_first(items), key=lambda item: not order_on(item)):
        key, verdict = item.exception.id, count.weigh(item)
        if order := order_on(item):
            count.add(item, verdict)
            why = f"The order in {order.docket} has settled it."
            if again := [p for p in verdict.shared if p.procedure == ROWS and key not in unwanted]:
                why += f" {names_in(again)} may correct it a second time."
            result.skip(item, why, is_open=bool(again))
            continue
        if key in unwanted:
            result.skip(item, "Left out by the auditor.")
            continue
        if wanted and key not in wanted:
            unnamed.append(item)
            continue
        fresh = [each for piece in verdict.fresh for each in piece.adjustments]
        changes = _changes(fresh, f"audit {year} {key}", entries)
        why = verdict.doubt or _ordered(changes, fresh, orders)
        why = why or _obstacle(changes, entries, audit.last_period, terms)
        why = why or _out_of_reach(fresh, entries, audit.last_period, closed)
        if why and wanted:
            raise ReconError(f"{key} cannot be restated. {why}", code="conflict")
        if why:
            result.skip(item, why, is_open=True)
            continue
        count.add(item, verdict)
        result.marks.append(mark("exception", year, key))
        if not changes:
            result.skip(item, f"Counted once, with {names_in(verdict.shared)}.")
            continue
        found.entries += [(Place(f"exception {key}"), new) for new in changes if new.entry.amount]
        result.restated.append(key)
        result.unlinked += [key] * (not all(new.reverses for new in changes))
        result.marks += [marks_of(n.entry, r)[0] for n in changes for r in (n.reverses, None)]
    for item in unnamed:
        verdict = count.weigh(item)
        is_moved = len(set(map(group_of, item.exception.adjustments))) > 1
        if is_moved and verdict.shared and (verdict.doubt or verdict.fresh):
            why = f"It holds the other side of {names_in(verdict.shared)}."
            result.skip(item, why, is_open=True)
        else:
            result.skip(item, "Not among the exceptions named.")
    return result


def _chosen(items: Sequence[Item], names: Collection[str], year: int) -> set[str]:
    """The ids of the exceptions that are named, by their own id or their procedure's."""
    asked = {each.strip().upper() for each in names}
    known = {item.exception.id: {item.exception.id, item.procedure.id.upper()} for item in items}
    if unknown := sorted(asked.difference(*known.values())):
        raise ReconError(
            f"The audit of {year} has no confirmed exception with an amount under "
            f"{first_few(unknown)}. «Audit» lists the dispositions.",
            code="not_found",
        )
    return {key for key, own in known.items() if own & asked}


def _given(found: Corrections) -> list[Piece]:
    def adjustment(new: NewEntry) -> Adjustment:
        e = new.entry
        return Adjustment(
            new.booked, e.category, e.kind, e.amount, new.reverses, e.period, e.contract
        )

    return [
        piece
        for place, rows in grouped(found.entries, lambda row: row[0]).items()
        for piece in pieces_of(str(place), ROWS, (adjustment(new) for _, new in rows))
    ]


def _changes(
    adjustments: Sequence[Adjustment], reference: str, entries: Mapping[int, PostedEntry]
) -> list[NewEntry]:
    return [
        NewEntry(
            Entry(*group_of(a), a.change, entries[a.record].reference if a.record else reference),
            a.booked,
            NO_LINE,
            a.record,
        )
        for a in adjustments
    ]


def marks_of_rows(found: Corrections, record: int) -> list[str]:
    """The groups that the user's rows change. With the record, so that no two orders share one."""
    return [mark("rows", f"r{record}", *new.entry[:3]) for _, new in found.entries]


def _ordered(
    changes: Sequence[NewEntry], adjustments: Sequence[Adjustment], orders: Mapping[str, Order]
) -> str:
    """An order keeps no amounts by entry, so what is left of these cannot be told."""
    drafted_at = {order.corrects.split()[0] for order in orders.values()}
    for new, adjustment in zip(changes, adjustments, strict=True):
        marks = list(marks_of(new.entry, new.reverses)[:2])
        if adjustment.total_of or not adjustment.record:
            marks += (mark("rows", record, *group_of(adjustment)) for record in drafted_at)
        if order := next((orders[each] for each in marks if each in orders), None):
            return f"The order in {order.docket} may have settled it, in whole or in part."
    return ""


def _out_of_reach(
    adjustments: Sequence[Adjustment],
    entries: Mapping[int, PostedEntry],
    last: Month,
    closed: Collection[Month],
) -> str:
    if outside := [each.booked for each in adjustments if each.booked not in closed]:
        return f"One side of it is in {outside[0]}, which is not a closed month."
    totals = {group_of(a) for a in adjustments if a.total_of == "group" and a.kind != "cost"}
    for later in entries.values():
        # Revenue and damages are compared as they stood at the year's end.
        if later.booked > last and (later.period, later.category, later.kind) in totals:
            return f"{later.place} has changed that total since."
    return ""


def _obstacle(
    changes: Sequence[NewEntry], entries: Mapping[int, PostedEntry], last: Month, terms: Terms
) -> str:
    if any(has_own_true_up(new.entry.kind, terms) for new in changes):
        return "Its entry is outside the factor's balance. Import the correction as usual."
    records = {new.reverses for new in changes if new.reverses}
    references = {(n.entry.kind, reference_key(n.entry.reference)) for n in changes if n.reverses}
    for later in (entry for entry in entries.values() if entry.record not in records):
        is_alike = later.reference and (later.kind, reference_key(later.reference)) in references
        # The audit sees the entries as they stood at the year's end.
        if later.reverses in records or (is_alike and later.booked > last):
            return f"{later.place} has changed that entry since."
    return ""
