"""The acts of an audit, each checked and recorded. One that changes nothing records nothing."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import get_args

from recon.audit import typed_values as typed
from recon.audit.annual import Audit, perform_all
from recon.audit.as_seen import AsSeen
from recon.audit.engagement import Engagement, open_actions, why_material, with_papers
from recon.audit.fieldwork import months_to_audit
from recon.audit.own_procedures import in_scope
from recon.audit.procedure import AuditException, Purpose
from recon.audit.typed_values import FieldError, choice, text
from recon.audit.workpapers import (
    AUDIT,
    MISSTATED_KINDS,
    OVERALL,
    PREFIXES,
    ActionStatus,
    AuditFinding,
    Conclusion,
    Disposition,
    Evidence,
    FollowUp,
    Kind,
    ManagementResponse,
    NotApplicable,
    Outcome,
    OwnException,
    OwnProcedure,
    Paper,
    Review,
    Scope,
    Sending,
    StatedResult,
    Workpapers,
)
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.periods import AnyDay, AnyMonth
from recon.core.results import jsonable
from recon.core.wording import listed
from recon.intake.typed_numbers import AnyNumber
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.approval.trail import is_same_person


class Recorder:
    def __init__(self, ledger: Writer, year: int, seen: str | None = None) -> None:
        """`seen` is the head at which the person read what they now change."""
        self.terms = months_to_audit(ledger.months(on_demand=True), year)[-1].terms
        self.ledger, self.year, self.papers = ledger, year, Workpapers(ledger, year)
        self._seen = None if seen is None else AsSeen(ledger, year, seen)
        self._found: dict[str, AuditException] | None = None

    @cached_property
    def performed(self) -> Audit:
        """No paper changes what the built-in procedures find, so they run once."""
        return perform_all(self.ledger, self.year)

    def engagement(self) -> Engagement:
        return with_papers(self.performed, self.papers, self.ledger)

    def scope(self, statement: str, materiality: AnyNumber | None) -> Scope:
        amount = typed.amount(materiality, "materiality")
        if amount is not None and amount <= 0:
            raise FieldError("materiality", "Materiality must be above zero, or left blank.")
        return self._put(Scope(statement=text(statement, "statement"), materiality=amount))

    def not_applicable(self, procedure: str, reason: str) -> NotApplicable:
        known = {p.id: p for p in self.performed.procedures}
        key = choice(procedure, "procedure", known)
        in_part = bool(known[key].exceptions)
        if in_part and not known[key].to_supply:
            message = f"Procedure {key} found exceptions, so it applies. Give each a disposition."
            raise FieldError("reason", message, "conflict")
        return self._put(NotApplicable(key=key, reason=text(reason, "reason"), in_part=in_part))

    def procedure(
        self,
        number: str | None,
        title: str,
        determination: str,
        objective: str,
        population: str,
        work_done: str,
        result: str,
    ) -> OwnProcedure:
        stated = choice(result or "not_performed", "result", get_args(StatedResult))
        paper = OwnProcedure(
            key=self._number(OwnProcedure, number),
            title=text(title, "title"),
            determination=choice(determination or "other", "determination", get_args(Purpose)),
            objective=text(objective, "objective", required=False),
            population=text(population, "population", required=False),
            work_done=text(work_done, "work_done", required=stated != "not_performed"),
            result=stated,
        )
        return self._put(paper)

    def exception(
        self,
        number: str | None,
        procedure: str,
        message: str,
        amount: AnyNumber | None,
        period: AnyMonth | None,
        category: str,
        kind: str,
    ) -> OwnException:
        month = typed.month(period, "period")
        if month and month not in self.terms.rider.months_of(self.year):
            raise FieldError("period", f"{month} is not in {self.year}. Give a month of that year.")
        paper = OwnException(
            key=self._number(OwnException, number),
            procedure=choice(procedure, "procedure", self._keys(OwnProcedure)),
            message=text(message, "message"),
            amount=typed.amount(amount, "amount"),
            period=str(month or ""),
            category=category and choice(category, "category", self.terms.categories),
            kind=kind and choice(kind, "kind", MISSTATED_KINDS),
        )
        if paper.kind and not (paper.amount and paper.period and paper.category):
            message = "A misstated cost or revenue needs its amount, month and category too."
            raise FieldError("kind", message)
        return self._put(paper)

    def disposition(
        self, exception: str, disposition: str, reason: str, finding: str
    ) -> Disposition:
        found = self._exception(exception)
        if self._seen:
            self._seen.require_exception(found)
        outcome = choice(disposition, "disposition", get_args(Outcome))
        if outcome == "below_materiality" and (why := why_material(found, self.papers.get(Scope))):
            message = f"{found.id} is not below materiality: {why}. Give another disposition."
            raise FieldError("disposition", message)
        if finding and outcome not in ("confirmed", "corrected"):
            raise FieldError("finding", "Only a confirmed or corrected exception is in a finding.")
        paper = Disposition(
            key=found.id, disposition=outcome, reason=text(reason, "reason"),
            finding=finding and self._paper(AuditFinding, finding, "finding").key,
            amount=found.amount, alike=found.alike,
        )  # fmt: skip
        return self._put(paper)

    def finding(self, number: str | None, **parts: str) -> AuditFinding:
        words = {name: text(given, name) for name, given in parts.items()}
        return self._put(AuditFinding(key=self._number(AuditFinding, number), **words))  # type: ignore[arg-type]

    def group(self, finding: str, exceptions: Iterable[str]) -> None:
        """Make these the finding's exceptions, and no others."""
        wanted = {self._exception(each).id for each in exceptions}
        for item in self.engagement().items:
            given, key = item.disposition, item.exception.id
            if key in wanted and not given:
                raise FieldError("exceptions", f"{key} has no disposition. Confirm it first.")
            if given and (key in wanted or given.finding == finding):
                self.disposition(key, given.disposition, given.reason, finding * (key in wanted))

    def sending(self, finding: str) -> Sending:
        sent = self._paper(AuditFinding, finding, "finding")
        self.require_as_seen(AuditFinding, sent.key)
        return self._put(Sending(key=sent.key, wording=sent.record))

    def to_answer(self, finding: str) -> AuditFinding:
        """Someone who has signed in knows only of the findings that were sent to them."""
        if not self.ledger.authenticated:
            return self._paper(AuditFinding, finding, "finding")
        found = self.papers.get(AuditFinding, finding.strip().upper())
        if not (found and self.papers.sending_of(found)):
            message = "That finding is not with management. An auditor must send it, as it stands."
            raise FieldError("finding", message, "not_found")
        return found

    def response(self, finding: str, response: str, owner: str, due: AnyDay) -> ManagementResponse:
        answered = self.to_answer(finding)
        self.require_as_seen(AuditFinding, answered.key)
        paper = ManagementResponse(
            key=answered.key, response=text(response, "response"), owner=text(owner, "owner"),
            due=typed.day(due, "due"), answers=answered.record,
        )  # fmt: skip
        return self._put(paper)

    def conclusion(self, subject: str, conclusion: str) -> Conclusion:
        key = choice(subject, "subject", [OVERALL, *dict(self.terms.rider.words.determinations)])
        return self._put(Conclusion(key=key, conclusion=text(conclusion, "conclusion")))

    def follow_up(self, action: str, status: str, note: str) -> FollowUp:
        key = choice(action, "action", (a.key for a in open_actions(self.ledger, self.papers)))
        found = choice(status, "status", get_args(ActionStatus))
        return self._put(FollowUp(key=key, status=found, note=text(note, "note")))

    def evidence(
        self, number: str | None, file: NamedBytes | None, description: str, supports: Iterable[str]
    ) -> Evidence:
        """With no file, it describes again the one that has that number."""
        words = text(description, "description")
        subjects = tuple(dict.fromkeys(self._subject(each) for each in supports))
        if file is None:
            old = self._paper(Evidence, number or "", "file")
            return self._put(replace(old, description=words, supports=subjects))
        if not file.content:
            raise FieldError("file", f"{file.name} is empty. Save it again, and attach that.")
        digest = hashlib.sha256(file.content).hexdigest()
        same = [e for e in self.papers.all(Evidence) if (e.name, e.sha256) == (file.name, digest)]
        if same and not number:
            both = tuple(dict.fromkeys([*same[0].supports, *subjects]))
            return self._put(replace(same[0], description=words, supports=both))
        key = self._number(Evidence, number)
        stored = same[0].stored_as if same else self.ledger.add_attachment(file.name, file.content)
        paper = Evidence(
            key=key, name=file.name, sha256=digest, description=words, supports=subjects,
            stored_as=stored,
        )  # fmt: skip
        return self._put(paper)

    def review(self, comment: str) -> Review:
        audit, user = self.engagement(), self.ledger.user
        if self._seen:
            self._seen.require_audit(audit)
        if audit.to_do:
            left = " ".join(audit.to_do)
            raise ReconError(f"The audit of {self.year} is not concluded. {left}", code="blocked")
        if any(is_same_person(user, author) for author in self.papers.authors):
            raise SecondPersonNeededError(
                f'The user "{user}" worked on this audit. Another auditor must review it.'
            )
        paper = Review(comment=text(comment, "comment", required=False), results=audit.results_hash)
        standing = audit.review
        if standing and standing == paper and standing.done_by == user:
            return standing
        return self._record(paper)

    def withdraw(self, kind: type[Paper], key: str) -> None:
        """The ledger keeps what it said. Nothing may be left referring to it."""
        key = self._paper(kind, key, "key").key if kind is not Scope else ""
        users = [
            *(e.key for e in self.papers.all(OwnException) if e.procedure == key),
            *(e.key for e in self.papers.all(Evidence) if key in e.supports),
        ]
        if kind is AuditFinding:
            users += [item.exception.id for item in self.engagement().items_of(key)]
            users += ["management's response"] * bool(self.papers.get(ManagementResponse, key))
        if kind in PREFIXES and users:
            message = f"{key} cannot be withdrawn while it is named by {listed(users)}."
            raise FieldError("key", f"{message} Change that first.", "conflict")
        if self.papers.get(kind, key):
            self.require_as_seen(kind, key)
            self._add_event(kind, key, None)

    def _put(self, paper: Kind) -> Kind:
        standing = self.papers.get(type(paper), paper.key)
        if standing and standing == paper:
            return standing
        self.require_as_seen(type(paper), paper.key)
        return self._record(paper)

    def require_as_seen(self, kind: type[Paper], *keys: str) -> None:
        if self._seen:
            self._seen.require_paper(kind, *keys)

    def _record(self, paper: Kind) -> Kind:
        self._add_event(type(paper), paper.key, paper)
        return self.papers.get(type(paper), paper.key) or paper

    def _add_event(self, kind: type[Paper], key: str, paper: Paper | None) -> None:
        said = paper and {k: v for k, v in vars(paper).items() if k not in vars(Paper())}
        detail = {"year": self.year, "act": kind.act, "key": key, "paper": jsonable(said)}
        stamp = Paper(
            key=key, record=self.ledger.finish(AUDIT, detail), done_by=self.ledger.user,
            done_at=self.ledger.now, authenticated=self.ledger.authenticated,
        )  # fmt: skip
        self.papers.note(kind, paper and replace(paper, **vars(stamp)), stamp)
        if kind is not Disposition:
            self._found = None

    def _keys(self, kind: type[Paper]) -> list[str]:
        return [paper.key for paper in self.papers.all(kind)]

    def _paper(self, kind: type[Kind], key: str, field: str) -> Kind:
        if found := self.papers.get(kind, key):
            return found
        papers = {paper.key: paper for paper in self.papers.all(kind)}
        return papers[choice(key, field, papers)]

    def _number(self, kind: type[Paper], given: str | None) -> str:
        return numbered(kind, given or str(self.papers.highest_number(kind) + 1))

    def _exceptions(self) -> dict[str, AuditException]:
        if self._found is None:
            procedures = in_scope(self.performed.procedures, self.papers)
            self._found = {e.id: e for p in procedures for e in p.exceptions}
        return self._found

    def _exception(self, given: str) -> AuditException:
        if found := self._exceptions().get(given.strip().upper()):
            return found
        message = f'The audit of {self.year} has no exception "{given}". «Audit» lists them.'
        raise FieldError("exception", message, "not_found")

    def _subject(self, given: str) -> str:
        known = [
            *self._keys(AuditFinding), *self._keys(OwnProcedure), *self._exceptions(),
            *self._keys(Disposition), *(p.id for p in self.performed.procedures),
            *(action.key for action in open_actions(self.ledger, self.papers)),
        ]  # fmt: skip
        return choice(given, "supports", dict.fromkeys(known))


def numbered(kind: type[Paper], given: str) -> str:
    prefix = PREFIXES[kind]
    found = re.fullmatch(rf"(?i)(?:{prefix.rstrip('-')})?[- ]*0*([1-9][0-9]{{0,4}})", given.strip())
    if not found:
        raise FieldError(
            "key", f'"{given}" is not a {kind.noun}\'s number. Give one like {prefix}1.'
        )
    return prefix + found[1]
