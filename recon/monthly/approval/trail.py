"""What has been said and decided about a month or a year's report, as the ledger recorded it."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from recon.core.errors import ReconError
from recon.core.names import name_key
from recon.core.periods import FIRST_YEAR, LAST_YEAR, AnyMonth, Month
from recon.core.results import Result, field_values
from recon.ledger.reader import REOPEN, Reader
from recon.ledger.records import Event
from recon.ledger.writer import Writer

PREPARE, APPROVE, REJECT, ASK_TO_REOPEN = STEPS = ("prepare", "approve", "reject", "ask_to_reopen")

Subject = Month | int
"""A month, or the year of an annual report."""


def subject_of(given: AnyMonth | int) -> Subject:
    if not re.fullmatch("[0-9]{4}", str(given).strip()):
        return Month.parse(given if not isinstance(given, int) else str(given))
    if not FIRST_YEAR <= (year := int(str(given))) <= LAST_YEAR:
        raise ReconError(f"{year} is not a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return year


def named(subject: Subject) -> str:
    return f"the annual report for {subject}" if isinstance(subject, int) else str(subject)


@dataclass(frozen=True)
class Attachment:
    record: int
    name: str
    sha256: str


@dataclass(frozen=True)
class Remarks:
    """What a person adds to a step."""

    comment: str = ""
    files: Sequence[tuple[str, bytes]] = ()

    def stored(self, ledger: Writer) -> dict[str, object]:
        attached = [
            Attachment(ledger.add_attachment(name, data), name, hashlib.sha256(data).hexdigest())
            for name, data in self.files
        ]
        return {"comment": self.comment, "attached": attached}


@dataclass(frozen=True)
class Step:
    record: int
    action: str
    subject: str
    done_by: str
    done_at: str
    comment: str
    """Or the reason, for a step that needs one."""
    attached: tuple[Attachment, ...]
    detail: Mapping[str, Any] = field(repr=False)
    authenticated: bool = False

    @classmethod
    def of(cls, event: Event) -> "Step":
        detail = event.detail
        return cls(
            event.record, event.action, detail["subject"], event.done_by, event.done_at,
            detail.get("reason") or detail.get("comment", ""),
            tuple(Attachment(**each) for each in detail.get("attached", ())), detail,
            event.authenticated,
        )  # fmt: skip


@dataclass(frozen=True)
class SignOff(Result):
    columns = ("subject", "prepared_by", "prepared_at", "approved_by", "approved_at")

    subject: str
    prepared_by: str
    prepared_at: str
    approved_by: str
    approved_at: str
    authenticated: bool = False
    """Whether both people had signed in. Otherwise their names are as their computers gave them."""

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(self)]


class Trail:
    def __init__(self, ledger: Reader) -> None:
        self._ledger = ledger
        events = (event for action in STEPS for event in ledger.events(action))
        self.steps = sorted(map(Step.of, events), key=lambda step: step.record)

    def of(self, subject: Subject | str) -> list[Step]:
        return [step for step in self.steps if step.subject == str(subject)]

    def last(self, subject: Subject | str, action: str) -> Step | None:
        """The subject's latest step, if it is of that sort. Any later one has settled it."""
        steps = self.of(subject)
        return steps[-1] if steps and steps[-1].action == action else None

    def request_to_reopen(self, month: Month) -> Step | None:
        """One stands only until the month has been reopened, by this request or by another."""
        asked = self.last(month, ASK_TO_REOPEN)
        later = (e for e in self._ledger.events(REOPEN) if asked and e.record > asked.record)
        return None if any(e.detail["period"] <= str(month) for e in later) else asked

    def preparation_of(self, approval: Step) -> Step:
        return next(step for step in self.steps if step.record == approval.detail["preparation"])

    def sign_off(self, approval: Step) -> SignOff:
        made = self.preparation_of(approval)
        both = made.authenticated and approval.authenticated
        return SignOff(
            approval.subject, made.done_by, made.done_at, approval.done_by, approval.done_at, both
        )


def sign_offs(ledger: Reader) -> dict[str, SignOff]:
    """By month, for each standing close that an approval made. That event comes just before it."""
    trail = Trail(ledger)
    approvals = {step.record: step for step in trail.steps if step.action == APPROVE}
    closes = ledger.closes(on_demand=True) if approvals else []
    found = (approvals.get(close.record - 1) for close in closes)
    return {step.subject: trail.sign_off(step) for step in found if step}


def is_same_person(one: str, other: str) -> bool:
    return (name_key(one) or one) == (name_key(other) or other)
