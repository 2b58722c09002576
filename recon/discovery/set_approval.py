"""A second person's approval of a set of responses: of just those words, figures and files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict

from recon.core.errors import ReconError
from recon.core.wording import first_few
from recon.discovery.drafts import DRAFT, WHOLE_DOCKET, drafts_in
from recon.discovery.recorded import Recorded, changes, recorded_responses, wordings_of
from recon.discovery.request_log import UPDATE, WITHDRAWN, key_of
from recon.discovery.requests import DRAFT_PREFIX, Request
from recon.ledger.reader import Reader, decoding
from recon.ledger.records import Event
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.approval.deciding import MOST_CHANGES, LapsedError
from recon.monthly.approval.differences import changed_settings, flattened
from recon.monthly.approval.trail import Attachment, Remarks, SignOff, is_same_person
from recon.riders.forms import Letterhead

PREPARE, APPROVE, REJECT = "prepare_responses", "approve_responses", "reject_responses"


class Offered(BaseModel):
    """One response as it was put before the approver."""

    model_config = ConfigDict(frozen=True)

    request: Request
    figures: tuple[tuple[str, str, bool], ...]
    drawn: dict[str, str]
    cited: dict[str, str]

    def differences(self, now: Recorded) -> Iterator[str]:
        yield from self.changed_words(now.request)
        yield from (moved := list(self.changed_figures(now.figures)))
        if not moved and self.request == now.request:
            different = (what for what, digest in self.drawn.items() if now.drawn[what] != digest)
            yield from (f"Request {self.request.name}: {what} has changed." for what in different)
        # A response of the same set had only a draft's numbers.
        for name, words in self.cited.items():
            if f"{DRAFT_PREFIX}-" not in words and now.cited.get(name, words) != words:
                yield f"Request {self.request.name}: {{{name}}} is now {now.cited[name]}."

    def changed_words(self, now: Request) -> Iterator[str]:
        for key in Request.model_fields:
            if getattr(self.request, key) != getattr(now, key):
                what = {"part": "a sub-part", "attachment": "an attachment"}.get(key, f'"{key}"')
                yield f"Request {self.request.name}: {what} has changed."

    def changed_figures(self, now: Sequence[tuple[str, str, bool]]) -> Iterator[str]:
        for each in changes(self.figures, now):
            yield f"Request {self.request.name}: {each.figure} was {each.was}, now {each.now}."


@dataclass(frozen=True)
class PreparedSet:
    event: Event
    responses: tuple[Offered, ...]
    decision: Event | None
    """The last approval or rejection."""
    replaced_by: int | None
    """A later preparation of any of the same requests."""

    @property
    def number(self) -> int:
        return self.event.record

    @property
    def approval(self) -> Event | None:
        return self.decision if self.decision and self.decision.action == APPROVE else None

    @property
    def attached(self) -> list[Attachment]:
        return [Attachment(**each) for each in self.event.detail["attached"]]

    def changed_settings(self, letterhead: Letterhead) -> Iterator[str]:
        return changed_settings(self.event.detail["settings"], _settings(letterhead))

    def changed_words(self, requests: Sequence[Request]) -> Iterator[str]:
        now = {request.subject: request for request in requests}
        for offered in self.responses:
            if request := now.pop(offered.request.subject, None):
                yield from offered.changed_words(request)
            else:
                yield f"Request {offered.request.name} has been left out."
        yield from (f"Request {request.name} has been added." for request in now.values())

    def refuse_if(self, changed: Sequence[str]) -> None:
        if changed := list(dict.fromkeys(changed)):
            more = len(changed) - MOST_CHANGES
            lines = [*changed[:MOST_CHANGES], *[f"There are {more:,} more."] * (more > 0)]
            what = "approval" if self.approval else "preparation"
            raise LapsedError(
                f"The {what} of set {self.number} has lapsed. These have changed since "
                f"{self.event.done_by} prepared it:\n"
                + "".join(f"  {line}\n" for line in lines)
                + "Nothing was recorded. Put it before the approver again with «Prepare responses»."
            )


def prepared_sets(ledger: Reader) -> list[PreparedSet]:
    with decoding("event"):
        decided = sorted([*ledger.events(APPROVE), *ledger.events(REJECT)], key=lambda e: e.record)
        decisions = {event.detail["preparation"]: event for event in decided}
        found: list[PreparedSet] = []
        later: dict[tuple[str, str], int] = {}
        for event in reversed(ledger.events(PREPARE)):
            offered = tuple(map(Offered.model_validate, event.detail["responses"]))
            subjects = [each.request.subject for each in offered]
            replaced = min((later[s] for s in subjects if s in later), default=None)
            found.append(PreparedSet(event, offered, decisions.get(event.record), replaced))
            later |= dict.fromkeys(subjects, event.record)
    return found[::-1]


def prepared_set(ledger: Reader, number: int) -> PreparedSet:
    for prepared in prepared_sets(ledger):
        if prepared.number == number:
            return prepared
    raise ReconError(
        f"No set of responses has number {number}. «Prepared responses» lists them.",
        code="not_found",
    )


def is_produced(prepared: PreparedSet, known: Sequence[Recorded]) -> bool:
    return any(prepared.approval and r.approval == prepared.approval.record for r in known)


def prepare_set(
    ledger: Writer, responses: Sequence[Offered], letterhead: Letterhead, remarks: Remarks
) -> int:
    offered = [
        each.model_dump(mode="json") | {"request": each.request.as_recorded()} for each in responses
    ]
    detail = {"responses": offered, "settings": _settings(letterhead), **remarks.stored(ledger)}
    return ledger.finish(PREPARE, detail)


def approve_set(
    ledger: Writer, number: int, letterhead: Letterhead, comment: str, message: str
) -> SignOff:
    prepared = _undecided(ledger, number)
    made = prepared.event
    if prepared.approval:
        raise ReconError(
            f"{prepared.approval.done_by} has approved set {number} already.", code="conflict"
        )
    if is_same_person(made.done_by, ledger.user):
        raise SecondPersonNeededError(
            f"{ledger.user} prepared set {number}, and so cannot approve it. Someone else must."
        )
    prepared.refuse_if([*prepared.changed_settings(letterhead), *rewritten(prepared, ledger)])
    ledger.finish(APPROVE, {"preparation": number, "comment": comment, "message": message})
    done = ledger.events(APPROVE)[-1]
    both = made.authenticated and done.authenticated
    return SignOff(f"set {number}", made.done_by, made.done_at, done.done_by, done.done_at, both)


def reject_set(ledger: Writer, number: int, reason: str, message: str) -> None:
    """Until it is produced. It takes back an approval, too. Only `message` is not privileged."""
    _undecided(ledger, number)
    ledger.finish(REJECT, {"preparation": number, "reason": reason, "message": message})


def approved(ledger: Reader, new: Sequence[Recorded], letterhead: Letterhead) -> list[Recorded]:
    """The responses, each with the approval that covers it. Without one they are refused."""
    now = {response.request.subject: response for response in new}
    among = (
        prepared
        for prepared in reversed(prepared_sets(ledger))
        if any(each.request.subject in now for each in prepared.responses)
    )
    prepared, known = next(among, None), recorded_responses(ledger)
    if prepared is None or is_produced(prepared, known):
        raise SecondPersonNeededError(
            f"This book needs approval, and nobody has approved the response to "
            f"{first_few([r.request.name for r in new])}. Nothing was recorded. Put the set "
            "before counsel with «Prepare responses»."
        )
    _undecided(ledger, prepared.number)
    # A response that is only given again belongs to the set, although it is not recorded again.
    again = [
        each.request
        for each in prepared.responses
        if each.request.subject not in now
        and [r.request for r in wordings_of(each.request, known)[-1:]] == [each.request]
    ]
    changed = list(prepared.changed_words([*again, *(response.request for response in new)]))
    for each in (each for each in prepared.responses if each.request.subject in now):
        changed += each.differences(now[each.request.subject])
    prepared.refuse_if(
        [*changed, *prepared.changed_settings(letterhead), *rewritten(prepared, ledger)]
    )
    if prepared.approval is None:
        raise SecondPersonNeededError(
            f"Set {prepared.number} waits for approval, so nothing was recorded. Anyone but "
            f"{prepared.event.done_by} can give it, with «Approve responses» {prepared.number}."
        )
    return [r.model_copy(update={"approval": prepared.approval.record}) for r in new]


def approval_of(ledger: Reader, number: int) -> PreparedSet:
    """A set that is approved, and still waits to be produced."""
    if (prepared := _undecided(ledger, number)).approval is None:
        raise SecondPersonNeededError(f"Set {number} waits for counsel's approval.")
    return prepared


def rewritten(prepared: PreparedSet, ledger: Reader) -> Iterator[str]:
    """A draft that is edited afterwards would otherwise go out without the edit."""
    drafted = drafts_in(ledger)
    later = [
        e for e in (*ledger.events(DRAFT), *ledger.events(UPDATE)) if e.record > prepared.number
    ]
    for request in (each.request for each in prepared.responses):
        own = {key_of(request.docket, number) for number in (request.number, WHOLE_DOCKET)}
        # One that was made from a file does not depend on the log.
        for event in later if key_of(request.docket, request.number) in drafted else ():
            detail = event.detail
            if event.action == DRAFT:
                subjects = [(detail["docket"], detail["number"])]
            else:
                printed = detail["changes"].keys() & {"text", "due", "witness"}
                is_withdrawn = detail["changes"].get("state") == WITHDRAWN
                subjects = detail["requests"] if printed or is_withdrawn else []
            if any(key_of(*subject) in own for subject in subjects):
                yield f"Request {request.name}: {event.done_by} has changed it since."
                break


def _undecided(ledger: Reader, number: int) -> PreparedSet:
    """One that is not yet produced, rejected or replaced."""
    prepared = prepared_set(ledger, number)
    if is_produced(prepared, recorded_responses(ledger)):
        raise ReconError(f"Set {number} has been produced already.", code="conflict")
    if prepared.replaced_by:
        raise LapsedError(
            f"Set {number} no longer waits: set {prepared.replaced_by} took its place. "
            "«Prepared responses» lists both."
        )
    if (decision := prepared.decision) and decision.action == REJECT:
        message = decision.detail.get("message")  # The reason is privileged.
        raise SecondPersonNeededError(
            f"{decision.done_by} rejected set {number}{f': {message}' if message else '.'}\n"
            "Once that is put right, use «Prepare responses» again."
        )
    return prepared


def _settings(letterhead: Letterhead) -> dict[str, str]:
    return flattened(letterhead.model_dump(mode="json", exclude={"sheet", "audit_report"}))


def set_in_words(detail: Mapping[str, Any]) -> str:
    numbers = [each["request"]["number"] for each in detail["responses"]]
    return f"Prepared the responses to {first_few(numbers)} for approval."
