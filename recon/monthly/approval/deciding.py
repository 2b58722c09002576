"""What approving and rejecting have in common, for a month and for a year's report."""

from collections.abc import Sequence

from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.approval.trail import (
    APPROVE,
    PREPARE,
    REJECT,
    Remarks,
    Step,
    Subject,
    Trail,
    is_same_person,
    named,
)

MOST_CHANGES = 12


class LapsedError(ReconError):
    """What was prepared has changed. The command line exits with 1."""

    code = "lapsed"


def to_be_approved(ledger: Writer, subject: Subject, shown: int | None) -> Step:
    """`shown` is the record of the preparation that the approver looked at."""
    trail = Trail(ledger)
    if (prepared := trail.last(subject, PREPARE)) is None:
        rejected = trail.last(subject, REJECT)
        why = f" {rejected.done_by} rejected it: {rejected.comment}" if rejected else ""
        raise ReconError(
            f"Nothing waits for approval: {named(subject)} is not prepared. Someone else must run "
            f"«Prepare» {subject} first.{why}",
            code="not_found",
        )
    _require_shown(prepared, subject, shown)
    if is_same_person(prepared.done_by, ledger.user):
        raise SecondPersonNeededError(
            f"{ledger.user} prepared {named(subject)}, and so cannot approve it. Someone else must."
        )
    return prepared


def _require_shown(waiting: Step, subject: Subject, shown: int | None) -> None:
    if shown not in (None, waiting.record):
        raise LapsedError(
            f"Preparation {shown} is not the one that waits: {waiting.done_by} prepared "
            f"{named(subject)} as number {waiting.record}. "
            f"Look at that with «Approvals» {subject}."
        )


def refuse_if_changed(subject: Subject, prepared: Step, changes: Sequence[str]) -> None:
    if changes:
        more = [f"There are {len(changes) - MOST_CHANGES:,} more."] * (len(changes) > MOST_CHANGES)
        raise LapsedError(
            "\n".join(
                [
                    f"The preparation of {named(subject)} by {prepared.done_by} has lapsed, so "
                    "nothing was approved. These have changed since:",
                    *(f"  {change}" for change in (*changes[:MOST_CHANGES], *more)),
                    f"Run «Prepare» {subject} again.",
                ]
            )
        )


def approval_detail(ledger: Writer, prepared: Step, remarks: Remarks) -> dict[str, object]:
    return {"subject": prepared.subject, "preparation": prepared.record, **remarks.stored(ledger)}


def reject(ledger: Writer, subject: Subject, remarks: Remarks, shown: int | None) -> None:
    """It needs no second person: it only ever leaves things as they were."""
    trail = Trail(ledger)
    waiting = trail.last(subject, PREPARE)
    if isinstance(subject, Month):
        is_closed = any(month.period == subject for month in ledger.months(on_demand=True))
        waiting = trail.request_to_reopen(subject) if is_closed else waiting
    if waiting is None:
        remedy = "«Status» lists what waits."
        if trail.last(subject, APPROVE):
            again = "«Reopen»" if isinstance(subject, Month) else "«Prepare»"
            remedy = f"It is approved. To change it, use {again}."
        raise ReconError(
            f"Nothing of {named(subject)} waits for a decision. {remedy}", code="not_found"
        )
    _require_shown(waiting, subject, shown)
    detail = {**remarks.stored(ledger), "comment": "", "reason": remarks.comment}
    ledger.finish(REJECT, {"subject": str(subject), "of": waiting.action, **detail})
