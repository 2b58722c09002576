"""What the auditor and management have recorded about a year. All of it is restricted.

Each paper is an event. A later event with the same kind and key takes its place, or withdraws it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import ClassVar, Literal, TypeVar

from pydantic import TypeAdapter

from recon.audit.procedure import Purpose
from recon.ledger.reader import Reader, decoding
from recon.ledger.records import Event

AUDIT = "audit"
"""The action of every such event."""
OVERALL = "overall"
"""The conclusion on the whole audit, beside one for each of the rider's determinations."""
MISSTATED_KINDS = ("cost", "revenue")
"""Those that a manual exception can say are wrong."""

Outcome = Literal["confirmed", "explained", "corrected", "below_materiality"]
StatedResult = Literal["passed", "exceptions", "not_performed"]
ActionStatus = Literal["open", "closed"]


@dataclass(frozen=True, kw_only=True)
class Paper:
    act: ClassVar[str]
    noun: ClassVar[str]

    key: str = ""
    done_by: str = field(default="", compare=False)
    done_at: str = field(default="", compare=False)
    record: int = field(default=0, compare=False, repr=False)
    authenticated: bool = field(default=False, compare=False)
    """Whether `done_by` had signed in."""


@dataclass(frozen=True, kw_only=True)
class Scope(Paper):
    act, noun = "scope", "the scope"

    statement: str
    materiality: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class NotApplicable(Paper):
    """Its key is the procedure's id."""

    act, noun = "not_applicable", "the setting aside of procedure"

    reason: str
    in_part: bool = False
    """Whether it had found exceptions, so that only what it could not test was set aside."""


@dataclass(frozen=True, kw_only=True)
class OwnProcedure(Paper):
    act, noun = "procedure", "manual procedure"

    title: str
    determination: Purpose
    objective: str
    population: str
    work_done: str
    result: StatedResult


@dataclass(frozen=True, kw_only=True)
class OwnException(Paper):
    act, noun = "exception", "manual exception"

    procedure: str
    message: str
    amount: Decimal | None
    period: str
    category: str
    kind: str
    """Of the entries that it misstates, if it does."""


@dataclass(frozen=True, kw_only=True)
class Disposition(Paper):
    """Its key is the exception's id."""

    act, noun = "disposition", "the disposition of"

    disposition: Outcome
    reason: str
    finding: str
    amount: Decimal | None
    """The exception's, when it was disposed of."""
    alike: int = field(default=1, repr=False)


@dataclass(frozen=True, kw_only=True)
class Evidence(Paper):
    """Its key is its workpaper number."""

    act, noun = "evidence", "workpaper"

    name: str
    sha256: str
    description: str
    supports: tuple[str, ...]
    stored_as: int = field(repr=False)

    @property
    def path(self) -> str:
        """Within the audit package's folder of inputs."""
        name = re.sub(r"[^A-Za-z0-9._-]+", "_", self.name)
        return f"evidence/{self.key}-{name[-80:].rstrip('.')}"


@dataclass(frozen=True, kw_only=True)
class AuditFinding(Paper):
    act, noun = "finding", "finding"

    title: str
    condition: str
    criterion: str
    cause: str
    effect: str
    recommendation: str


@dataclass(frozen=True, kw_only=True)
class Sending(Paper):
    """Its key is a finding's. It lets management read that finding, and nothing else."""

    act, noun = "sending", "the sending to management of"

    wording: int = field(repr=False)
    """The record of the finding, as it was worded then."""


@dataclass(frozen=True, kw_only=True)
class ManagementResponse(Paper):
    """Its key is the finding's."""

    act, noun = "response", "management's response to"

    response: str
    owner: str
    due: date
    answers: int = field(repr=False)
    """The record of the finding, as it was worded then."""


@dataclass(frozen=True, kw_only=True)
class Conclusion(Paper):
    """Its key is a determination, or `OVERALL`."""

    act, noun = "conclusion", "the conclusion on"

    conclusion: str


@dataclass(frozen=True, kw_only=True)
class FollowUp(Paper):
    """Its key is an earlier year and its finding, such as 2007-F1."""

    act, noun = "follow_up", "the follow-up of"

    status: ActionStatus
    note: str


@dataclass(frozen=True, kw_only=True)
class Review(Paper):
    act, noun = "review", "the review"

    comment: str
    results: str = field(repr=False)
    """A hash of the procedures' results that the reviewer saw."""


Kind = TypeVar("Kind", bound=Paper)
KINDS = {kind.act: kind for kind in Paper.__subclasses__()}


class Workpapers:
    """One year's, as they stand."""

    def __init__(self, ledger: Reader, year: int, events: Sequence[Event] | None = None) -> None:
        """`events` are all of the audits', if they have been read already."""
        self.year = year
        self._standing: dict[tuple[str, str], Paper] = {}
        self._last: dict[tuple[str, str], int] = {}
        self.auditors: list[str] = []
        """Whoever recorded anything but a response or a review."""
        self.authors: set[str] = set()
        """Whoever recorded anything but a review, and so may not give one."""
        self.unproved: set[str] = set()
        """The auditors who recorded any of their work without having signed in."""
        self.last_change = 0
        with decoding("event"):
            events = ledger.events(AUDIT) if events is None else events
            self.earlier_years = sorted({y for e in events if (y := e.detail["year"]) < year})
            for event in (e for e in events if e.detail["year"] == year):
                kind, key = KINDS[event.detail["act"]], event.detail["key"]
                stamp = Paper(
                    key=key, done_by=event.done_by, done_at=event.done_at, record=event.record,
                    authenticated=event.authenticated,
                )  # fmt: skip
                said = event.detail["paper"]
                paper = said and _reader(kind.act).validate_python(said | vars(stamp))
                self.note(kind, paper, stamp)

    def note(self, kind: type[Paper], paper: Paper | None, stamp: Paper) -> None:
        """`stamp` says who gave or withdrew it, and when."""
        key, by = stamp.key, stamp.done_by
        self._last[kind.act, key] = stamp.record
        if paper:
            self._standing[kind.act, key] = paper
        else:
            self._standing.pop((kind.act, key), None)
        if kind is not Review:
            self.last_change = stamp.record
            self.authors.add(by)
        if kind not in (Review, ManagementResponse):
            self.auditors += [by] * (by not in self.auditors)
            self.unproved |= set() if stamp.authenticated else {by}

    def sending_of(self, finding: AuditFinding) -> Sending | None:
        """None too if the finding has been reworded since."""
        sent = self.get(Sending, finding.key)
        return sent if sent and sent.wording == finding.record else None

    def get(self, kind: type[Kind], key: str = "") -> Kind | None:
        found = self._standing.get((kind.act, key))
        return found if isinstance(found, kind) else None

    def all(self, kind: type[Kind]) -> list[Kind]:
        """In the order of their numbers."""
        found = (paper for paper in self._standing.values() if isinstance(paper, kind))
        return sorted(found, key=lambda paper: (len(paper.key), paper.key))

    def last_record(self, kind: type[Paper], key: str) -> int:
        """Of the event that last gave or withdrew it. 0 if none has."""
        return self._last.get((kind.act, key), 0)

    def highest_number(self, kind: type[Paper]) -> int:
        """A withdrawn paper keeps its number, so that no reference comes to mean another."""
        keys = (key for act, key in self._last if act == kind.act)
        return max((int(re.sub("[^0-9]", "", key)) for key in keys), default=0)


PREFIXES: dict[type[Paper], str] = {
    OwnProcedure: "M", OwnException: "E", AuditFinding: "F", Evidence: "WP-",
}  # fmt: skip
"""Of the papers that are numbered."""


@cache
def _reader(act: str) -> TypeAdapter[Paper]:
    return TypeAdapter(KINDS[act])


def in_words(act: str, key: str, year: int, is_withdrawn: bool) -> str:
    """For the history, which is not restricted, so it quotes nothing."""
    if act == Review.act:
        return f"Reviewed the audit of {year}."
    if act == Sending.act and not is_withdrawn:
        return f"Sent finding {key} of the audit of {year} to management."
    what = f"{KINDS[act].noun if act in KINDS else act} {key}".strip()
    return f"{'Withdrew' if is_withdrawn else 'Recorded'} {what} in the audit of {year}."
