"""Default damages, against the notices under which they were received."""

from collections.abc import Iterator, Sequence

from recon.audit.fieldwork import Fieldwork, amount_of, lacking
from recon.audit.procedure import OVERCHARGE, Adjustment, AuditException, Procedure
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.periods import Month
from recon.evidence.rows import DamagesNotice
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing

KIND = "default_damages"


def agree_with_notices(work: Fieldwork) -> Procedure | None:
    """By month and category, since an entry seldom bears its notice's number."""
    if not work.rider.contingency:
        return None
    booked = standing([entry for entry in work.entries_of(KIND) if entry.booked <= work.last])
    entries = grouped(booked, lambda entry: (entry.period, entry.category))
    notices = grouped(work.inputs.rows(DamagesNotice), lambda row: (row.received_in, row.category))
    counting = {(entry.period, entry.category) for entry in booked if entry.booked >= work.first}
    keys = sorted(counting | {key for key in notices if key[0] in work.periods})
    # Any notice of the year shows that the auditor has them, so an entry without one is a fault.
    has_notices = any(key in notices for key in keys)
    bought = any(entry.kind == "contingency_cost" for entry in work.supply_costs)
    wanted = "The notices of damages received (table damages_notices), or a row of 0.00 for none"
    return Procedure(
        "damages",
        "Default damages agree with their notices",
        "reasonableness",
        "All that a defaulting supplier paid is credited to customers, in the month received.",
        f"Months and categories with damages recorded or noticed: {len(keys):,}.",
        "Compared the damages recorded with the notices, to the cent, in both directions."
        if has_notices
        else "Looked for damages and for replacement supply, and found neither."
        if not (keys or bought)
        else "",
        tuple(
            exception
            for key in keys
            if has_notices
            for exception in _differing(work, key, entries.get(key, []), notices.get(key, []))
        ),
        "" if has_notices else lacking(wanted, [work.year] if keys or bought else []),
        f"{OVERCHARGE} Damages reach customers only as they offset replacement supply.",
    )


def _differing(
    work: Fieldwork,
    key: tuple[Month, str],
    entries: Sequence[PostedEntry],
    notices: Sequence[DamagesNotice],
) -> Iterator[AuditException]:
    received, recorded = sum((row.amount for row in notices), ZERO), amount_of(entries)
    if gap := received - recorded:
        named = " and ".join(row.notice for row in notices)
        stated = (
            f"Notice {named} shows {accounting(received)}" if notices else "No notice shows any"
        )
        message = f"{stated} received, but damages of {accounting(recorded)} are recorded."
        put_right = (
            (Adjustment(*key, KIND, gap, total_of="group"),) if key[0] in work.periods else ()
        )
        yield AuditException(message, gap, *key, work.places(entries, notices), (), put_right)
