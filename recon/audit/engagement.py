"""A year's audit as it stands: the results, what people have recorded, and what is left to do."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from recon.audit.annual import Audit, perform_all, scoped
from recon.audit.procedure import AuditException, Procedure
from recon.audit.workpapers import (
    OVERALL,
    AuditFinding,
    Conclusion,
    Disposition,
    Evidence,
    FollowUp,
    ManagementResponse,
    Review,
    Scope,
    Workpapers,
)
from recon.core.money import accounting
from recon.core.progress import Progress
from recon.core.results import field_values, jsonable
from recon.core.wording import counted, first_few
from recon.ledger.reader import Reader


@dataclass(frozen=True)
class Item:
    """An exception, with what the auditor has made of it."""

    procedure: Procedure
    exception: AuditException
    disposition: Disposition | None
    """None too if it has lapsed."""
    lapsed: str
    """Why an earlier disposition no longer stands."""

    @property
    def outcome(self) -> str:
        return self.disposition.disposition if self.disposition else ""


@dataclass(frozen=True)
class Action:
    """An earlier year's finding that no audit since has closed."""

    key: str
    year: int
    finding: AuditFinding
    response: ManagementResponse | None
    follow_up: FollowUp | None
    """This year's."""


@dataclass(frozen=True, kw_only=True)
class Engagement(Audit):
    """The audit with the auditor's words, so it is restricted."""

    papers: Workpapers = field(repr=False, compare=False)
    actions: tuple[Action, ...]
    head: str

    @property
    def scope(self) -> Scope | None:
        return self.papers.get(Scope)

    @property
    def items(self) -> list[Item]:
        return [item_of(p, e, self.papers) for p in self.procedures for e in p.exceptions]

    @property
    def findings(self) -> list[AuditFinding]:
        return self.papers.all(AuditFinding)

    @property
    def evidence(self) -> list[Evidence]:
        return self.papers.all(Evidence)

    @property
    def subjects(self) -> dict[str, str]:
        """What the auditor concludes on."""
        return {OVERALL: "Overall", **dict(self.determinations)}

    @property
    def gone(self) -> list[Disposition]:
        """Those whose exceptions the procedures no longer find."""
        found = {e.id for p in self.procedures for e in p.exceptions}
        return [each for each in self.papers.all(Disposition) if each.key not in found]

    def response_to(self, finding: str) -> ManagementResponse | None:
        return self.papers.get(ManagementResponse, finding)

    def conclusion_on(self, subject: str) -> Conclusion | None:
        return self.papers.get(Conclusion, subject)

    def items_of(self, finding: str) -> list[Item]:
        return [i for i in self.items if i.disposition and i.disposition.finding == finding]

    def workpapers_for(self, subject: str) -> list[str]:
        return [each.key for each in self.evidence if subject in each.supports]

    @property
    def why_a_draft(self) -> list[str]:
        """In words that quote nothing of the auditor's."""
        waiting = [i.exception.id for i in self.items if not i.disposition]
        undone = [p.id for p in self.procedures if p.to_supply or p.result == "not_performed"]
        return [
            *[f"The year is closed only through {self.last_period.label}."] * self.partial,
            *_some("without a disposition", "exception", waiting),
            *_some("in scope and not performed in full", "procedure", undone),
        ]

    @property
    def draft(self) -> bool:
        return bool(self.why_a_draft)

    @property
    def to_do(self) -> list[str]:
        """All that stands between the audit and its review."""
        confirmed = (i.disposition for i in self.items if i.outcome == "confirmed")
        loose = [each.key for each in confirmed if each and not each.finding]
        unanswered = [f.key for f in self.findings if not self.response_to(f.key)]
        unseen = [action.key for action in self.actions if not action.follow_up]
        unconcluded = [key for key, _ in self.determinations if not self.conclusion_on(key)]
        return [
            *["The scope is not recorded."] * (not self.scope),
            *self.why_a_draft,
            *_some("confirmed and in no finding", "exception", loose),
            *_some("without management's response", "finding", unanswered),
            *_some("of earlier years not followed up", "action", unseen),
            *_some("without a conclusion", "determination", unconcluded),
        ]

    @property
    def results_hash(self) -> str:
        """It leaves wording out, so that a later release does not lapse a review."""
        results = sorted(
            (p.id, p.result, bool(p.to_supply), sorted((e.id, _cents(e)) for e in p.exceptions))
            for p in self.procedures
        )
        actions = [action.key for action in self.actions]
        return hashlib.sha256(json.dumps([results, actions]).encode()).hexdigest()

    @property
    def review(self) -> Review | None:
        """The second auditor's, unless it has lapsed."""
        return None if self.review_lapsed else self.papers.get(Review)

    @property
    def review_lapsed(self) -> str:
        if not (review := self.papers.get(Review)):
            return ""
        whose = f"The review by {review.done_by} on {review.done_at[:10]} has lapsed"
        if self.papers.last_change > review.record:
            return f"{whose}: the workpapers were changed after it."
        if review.results != self.results_hash:
            return f"{whose}: the procedures' results have changed since."
        return ""

    @property
    def stage(self) -> Literal["not_started", "in_progress", "concluded", "reviewed"]:
        if not self.papers.last_change:
            return "not_started"
        return "in_progress" if self.to_do else "reviewed" if self.review else "concluded"

    def to_json(self) -> Any:
        found, items = Audit.to_json(self), {item.exception.id: item for item in self.items}
        for exception in (e for p in found["procedures"] for e in p["exceptions"]):
            item = items[exception["id"]]
            exception |= {"disposition": jsonable(item.disposition), "lapsed": item.lapsed}
        findings = [
            field_values(f)
            | {"exceptions": [item.exception.id for item in self.items_of(f.key)]}
            | {"response": self.response_to(f.key)}
            for f in self.findings
        ]
        names = ("stage", "draft", "to_do", "scope", "evidence", "review", "review_lapsed")
        more = {name: getattr(self, name) for name in names}
        more |= {"findings": findings, "conclusions": self.papers.all(Conclusion)}
        return found | jsonable(more)


def engagement_of(ledger: Reader, year: int, progress: Progress | None = None) -> Engagement:
    return with_papers(perform_all(ledger, year, progress), Workpapers(ledger, year), ledger)


def with_papers(performed: Audit, papers: Workpapers, ledger: Reader) -> Engagement:
    actions = tuple(open_actions(ledger, papers))
    audit = vars(scoped(performed, papers))
    return Engagement(**audit, papers=papers, actions=actions, head=ledger.head().hash)


def open_actions(ledger: Reader, papers: Workpapers) -> Iterator[Action]:
    earlier = [Workpapers(ledger, year) for year in papers.earlier_years]
    closed = {f.key for year in earlier for f in year.all(FollowUp) if f.status == "closed"}
    for year in earlier:
        for finding in year.all(AuditFinding):
            if (key := f"{year.year}-{finding.key}") not in closed:
                response = year.get(ManagementResponse, finding.key)
                yield Action(key, year.year, finding, response, papers.get(FollowUp, key))


def item_of(procedure: Procedure, exception: AuditException, papers: Workpapers) -> Item:
    given, why = papers.get(Disposition, exception.id), ""
    if given and given.amount != exception.amount:
        why = f"the amount was {dollars(given.amount)}, and is now {dollars(exception.amount)}"
    elif given and given.alike != exception.alike:
        why = f"there were {given.alike} such exceptions, and now there are {exception.alike}"
    elif given and given.disposition == "below_materiality":
        why = why_material(exception, papers.get(Scope))
    if given and why:
        was = given.disposition.replace("_", " ")
        return Item(procedure, exception, None, f'The disposition "{was}" has lapsed: {why}.')
    return Item(procedure, exception, given, "")


def why_material(exception: AuditException, scope: Scope | None) -> str:
    """Blank if it is below materiality."""
    if exception.amount is None:
        return "it has no amount to compare with materiality"
    if not scope or scope.materiality is None:
        return "the scope gives no materiality"
    if abs(exception.amount) >= scope.materiality:
        size = dollars(abs(exception.amount))
        return f"{size} is not below the materiality of {dollars(scope.materiality)}"
    return ""


def dollars(amount: Decimal | None) -> str:
    return "none" if amount is None else f"${accounting(amount)}"


def _cents(exception: AuditException) -> str:
    return "" if exception.amount is None else f"{exception.amount:.2f}"


def _some(state: str, noun: str, keys: list[str]) -> list[str]:
    return [f"{counted(len(keys), noun)} {state}: {first_few(keys, 4)}."] if keys else []
