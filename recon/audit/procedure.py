"""What an audit procedure reports. It gives findings, never an opinion."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal, NamedTuple

from recon.core.errors import Place
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.ledger.confidentiality import Secrecy
from recon.ledger.entry_lines import Line
from recon.ledger.records import PostedEntry

Purpose = Literal["double_recovery", "billing", "accounts", "reasonableness", "other"]
"""The keys of a rider's determinations, and the procedures that serve none of them alone."""

OVERCHARGE = "A positive amount overcharged customers, and one in parentheses undercharged them."


class Adjustment(NamedTuple):
    """A change to the entries that would put an exception right, for a restatement."""

    booked: Month
    category: str
    kind: str
    change: Decimal
    """To the amount as it is entered: negative for a cost, or a revenue, that is too high."""
    record: int | None = None
    """The entry that is wrong, where it is known."""
    period: Month | None = None
    """The month that it is for, if that may differ from the month booked."""
    contract: str = ""
    total_of: Literal["", "contract", "group"] = ""
    """Whether the evidence gives the total of a contract, or of the month, category and kind."""

    @classmethod
    def of(cls, entry: PostedEntry | Line, change: Decimal) -> "Adjustment":
        contract = entry.contract if isinstance(entry, PostedEntry) else ""
        return cls(
            entry.booked, entry.category, entry.kind, change, entry.record, entry.period, contract
        )


def moving(entries: Sequence[PostedEntry], period: Month, category: str) -> tuple[Adjustment, ...]:
    """Both sides, for entries that belong in another month or category."""
    return tuple(
        side
        for e in entries
        for side in (
            Adjustment.of(e, -e.amount),
            Adjustment(
                e.booked if period == e.period else period, category, e.kind, e.amount,
                period=period, contract=e.contract,
            ),
        )
    )  # fmt: skip


def adjusting_last(entries: Sequence[PostedEntry], change: Decimal) -> tuple[Adjustment, ...]:
    """For entries that are wrong in total. None, if it would take a guess at category or kind."""
    if len({(entry.category, entry.kind) for entry in entries}) != 1:
        return ()
    *others, last = sorted(entries, key=lambda entry: (entry.booked, entry.record))
    return (*(Adjustment.of(entry, ZERO) for entry in others), Adjustment.of(last, change))


@dataclass(frozen=True)
class AuditException:
    message: str
    amount: Decimal | None = None
    """The effect in dollars, where it has one. Positive means that customers were overcharged."""
    period: Month | None = None
    category: str | None = None
    where: tuple[Place, ...] = ()
    key: tuple[object, ...] = field(default=(), repr=False)
    """What tells it from the procedure's others of that month and category, such as an invoice's
    number. Its id is made from this, so it holds no wording, record number or amount at issue."""
    adjustments: tuple[Adjustment, ...] = field(default=(), repr=False)
    """Given only where it misstates entries, and the procedure knows which."""
    id: str = ""
    """Set by `identified`."""
    alike: int = field(default=1, repr=False)
    """How many of the year's exceptions have its key. Only their order tells those apart."""

    @property
    def in_words(self) -> str:
        about = " ".join(str(each) for each in (self.period, self.category) if each)
        return f"{about}: {self.message}" if about else self.message

    @property
    def described(self) -> str:
        return self.message + (f" See {'; '.join(map(str, self.where))}." if self.where else "")


@dataclass(frozen=True)
class Procedure:
    id: str
    title: str
    determination: Purpose
    objective: str
    population: str = ""
    work_done: str = ""
    exceptions: tuple[AuditException, ...] = ()
    to_supply: str = ""
    """The evidence that is absent. While there is any, the procedure has not passed."""
    measure: str = OVERCHARGE
    """What its exceptions' amounts mean, for a procedure that measures something else."""
    secrecy: Secrecy = field(default=Secrecy.CONFIDENTIAL, repr=False)
    """The class of its exceptions' words, which may quote the evidence that it reads."""
    not_applicable: str = ""
    """The auditor's reason why it does not apply. An exception overrides that."""
    manual: bool = False
    """Whether it is the auditor's own. Then it and its exceptions have the auditor's numbers."""

    @property
    def amount(self) -> Decimal | None:
        """The net of its exceptions, if any has an amount."""
        amounts = [e.amount for e in self.exceptions if e.amount is not None]
        return sum(amounts, ZERO) if amounts else None

    @property
    def result(self) -> Literal["passed", "exceptions", "not_performed", "not_applicable"]:
        if self.exceptions:
            return "exceptions"
        if self.not_applicable:
            return "not_applicable"
        return "not_performed" if self.to_supply or not self.work_done else "passed"


def identified(procedure: Procedure, year: int) -> Procedure:
    """With an id on each exception. Ledgers hold these ids, so their making must never change."""
    facts = [
        json.dumps([str(part) for part in (year, e.period or "", e.category or "", *e.key)])
        for e in procedure.exceptions
    ]
    alike, seen, exceptions = Counter(facts), Counter[str](), []
    for exception, fact in zip(procedure.exceptions, facts, strict=True):
        seen[fact] += 1
        digest = hashlib.sha256(f"{procedure.id} {fact} {seen[fact]}".encode()).hexdigest()
        exceptions.append(replace(exception, id=f"X-{digest[:10].upper()}", alike=alike[fact]))
    return replace(procedure, exceptions=tuple(exceptions))
