"""The corrections that follow from an audit's confirmed exceptions, for a restatement."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from recon.audit.corrections import Corrections
from recon.audit.engagement import Item, engagement_of
from recon.core.errors import Place, ReconError
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Entry, Order
from recon.core.wording import first_few
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.ledger.writer import NewEntry
from recon.monthly.importing.entries import NO_LINE, has_own_true_up
from recon.monthly.importing.settled_by_orders import mark, marks_of, settled_by
from recon.riders.terms import Terms

NO_ENTRY = (
    "The audit cannot tell which entry is wrong, if any is. If one is wrong or missing, give a "
    "file with its corrected row."
)


@dataclass(frozen=True)
class NotRestated:
    exception: str
    why: str


@dataclass
class Confirmed:
    restated: list[str] = field(default_factory=list)
    not_restated: list[NotRestated] = field(default_factory=list)
    unlinked: list[str] = field(default_factory=list)
    """Those that name no entry, so that the book could not tell a later correction of one."""
    marks: list[str] = field(default_factory=list)


def add_confirmed(
    found: Corrections, ledger: Reader, terms: Terms, year: int, named: Collection[str]
) -> Confirmed:
    """Adds to `found` those that are named, or else all. No dollar is put right twice."""
    audit, result = engagement_of(ledger, year), Confirmed()
    items = [i for i in audit.items if i.outcome == "confirmed" and i.exception.amount]
    wanted = {each.strip().upper() for each in named}
    if unknown := sorted(wanted - {item.exception.id for item in items}):
        raise ReconError(
            f"The audit of {year} has no confirmed exception with an amount under "
            f"{first_few(unknown)}. «Audit» lists the dispositions.",
            code="not_found",
        )
    if not items:
        message = f"The audit of {year} has no confirmed exception with an amount."
        raise ReconError(f"{message} «Audit» lists the dispositions.", code="not_found")
    items = [item for item in items if not wanted or item.exception.id in wanted]
    kinds = {each.kind for item in items for each in item.exception.adjustments}
    entries = {entry.record: entry for kind in kinds for entry in ledger.entries(kind=kind)}
    orders = settled_by(fact for fact in ledger.facts() if isinstance(fact, Order))
    taken = {each: f"The order in {o.docket} has settled it." for each, o in orders.items()}
    for place, new in found.entries:
        taken[marks_of(new.entry, new.reverses)[0]] = f"{place} corrects the same entry."
    for item in items:
        key, changes = item.exception.id, _changes(item, year, entries)
        marks = [mark("exception", year, key), *(marks_of(n.entry, n.reverses)[0] for n in changes)]
        why = next((taken[each] for each in marks if each in taken), "")
        why = why or _obstacle(changes, entries, audit.last_period, terms)
        if why and wanted:
            raise ReconError(f"{key} cannot be restated. {why}", code="conflict")
        if why:
            result.not_restated.append(NotRestated(key, why))
            continue
        taken |= dict.fromkeys(marks, f"{key} corrects the same entry, and is restated.")
        found.entries += [(Place(f"exception {key}"), new) for new in changes if new.entry.amount]
        result.restated.append(key)
        result.unlinked += [key] * (not all(new.reverses for new in changes))
        result.marks += [*marks, *(marks_of(new.entry)[0] for new in changes)]
    return result


def _changes(item: Item, year: int, entries: Mapping[int, PostedEntry]) -> list[NewEntry]:
    changes = []
    for booked, category, kind, change, record in item.exception.adjustments:
        period, reference = booked, f"audit {year} {item.exception.id}"
        if record:
            period, reference = entries[record].period, entries[record].reference
        entry = Entry(period, category, kind, change, reference)
        changes.append(NewEntry(entry, booked, NO_LINE, record))
    return changes


def _obstacle(
    changes: Sequence[NewEntry], entries: Mapping[int, PostedEntry], last: Month, terms: Terms
) -> str:
    if not changes:
        return NO_ENTRY
    if any(has_own_true_up(new.entry.kind, terms) for new in changes):
        return "Its entry is outside the factor's balance. Import the correction as usual."
    records = {new.reverses for new in changes if new.reverses}
    references = {(n.entry.kind, reference_key(n.entry.reference)) for n in changes if n.reverses}
    for later in (entry for entry in entries.values() if entry.record not in records):
        is_alike = later.reference and (later.kind, reference_key(later.reference)) in references
        # The audit sees the entries as they stood at the year's end.
        if later.reverses in records or (is_alike and later.booked > last):
            return f"{later.place} has changed that entry since. Give any corrected row yourself."
    return ""
