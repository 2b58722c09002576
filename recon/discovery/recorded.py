"""Responses as the ledger keeps them: the request, the state that was used, and what came of it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from recon.core.errors import BookChangedError, ReconError
from recon.core.paths import NamedBytes
from recon.discovery.requests import Request
from recon.ledger.reader import Reader, decoding
from recon.ledger.writer import Writer

RESPOND = "respond"
NOT_THERE = "none"


class Recorded(BaseModel):
    model_config = ConfigDict(frozen=True)

    request: Request
    revision: int
    """How many earlier wordings of the same response there are."""
    ledger_record: int
    ledger_head: str
    release: str
    first: int
    last: int
    """Its Bates numbers."""
    figures: tuple[tuple[str, str, bool], ...]
    """What it stated: each label, its value as printed, and whether it was public."""
    files: dict[str, str]
    """By path, each file's SHA-256."""
    company: str = ""
    address: str = ""
    """As it was headed. Release 0.1.0 recorded neither, and used the last close's name."""
    index: dict[str, list[dict[str, str]]] = Field(default_factory=dict)
    """By version, its lines in the index of a set. Release 0.1.0 did not record them."""
    privileged: dict[str, list[dict[str, str]]] = Field(default_factory=dict)
    """By version, its lines in the privilege log."""
    cited: dict[str, str] = Field(default_factory=dict)
    """By placeholder, how it referred to earlier responses."""
    approval: int | None = None
    """The record at which a second person approved its set."""
    drawn: dict[str, str] = Field(default_factory=dict, exclude=True)
    """Digests of its contents, to compare with those that were approved. They are not kept."""

    @property
    def bates(self) -> str:
        ends = (f"{self.request.bates_prefix}-{number:06}" for number in (self.first, self.last))
        return " to ".join(dict.fromkeys(ends))

    def detail(self) -> dict[str, Any]:
        unused = {key for key in ("privileged", "cited", "approval") if not getattr(self, key)}
        return self.model_dump(mode="json", exclude=unused) | {
            "request": self.request.as_recorded()
        }


@dataclass(frozen=True)
class Change:
    figure: str
    was: str
    now: str
    public: bool


def recorded_responses(ledger: Reader) -> list[Recorded]:
    with decoding("event"):
        return [Recorded.model_validate(event.detail) for event in ledger.events(RESPOND)]


def record_responses(
    ledger: Writer, responses: Sequence[Recorded], files: Mapping[str, NamedBytes]
) -> None:
    """All or none. No draft is recorded, and no Bates number is given out twice."""
    known, head = recorded_responses(ledger), ledger.head().hash
    for response in responses:
        request = response.request
        if request.draft:
            raise ReconError(
                f"The response to {request.name} is a draft. Have it reviewed first.",
                code="blocked",
            )
        stated = response.ledger_head, response.first, response.revision
        if stated != (head, next_number(request, known), len(wordings_of(request, known))):
            raise BookChangedError(
                f"The response to {request.name} was made from another state of the book. "
                "Nothing was recorded. Produce it again."
            )
        _store_documents(ledger, request, files)
        ledger.finish(RESPOND, response.detail())
        known.append(response)


def _store_documents(ledger: Writer, request: Request, files: Mapping[str, NamedBytes]) -> None:
    """Each once. Of a privileged one only the hash is kept, since auditors get the book."""
    for wanted in (each for each in request.attachment if not each.is_privileged):
        for sha256 in filter(None, (wanted.sha256, wanted.redacted_sha256)):
            if ledger.attached(sha256) is None:
                if sha256 not in files:
                    raise ReconError(f"{wanted.file} was not handed in.", code="not_found")
                ledger.add_attachment(files[sha256].name, files[sha256].content)


def chosen(known: Sequence[Recorded], docket: str | None, numbers: Sequence[str]) -> list[Recorded]:
    """Those of a docket or of some requests, with their revisions and supplements."""
    wanted = [r for r in known if not docket or r.request.subject[0] == docket.casefold()]
    for number in numbers or [""]:
        if not any(number.casefold() in ("", r.request.subject[1]) for r in wanted):
            which = f" to request {number}" * bool(number) + f" in {docket}" * bool(docket)
            raise ReconError(
                f"No response{which} is recorded. «List of responses» shows all.", code="not_found"
            )
    folded = {number.casefold() for number in numbers}
    return [r for r in wanted if not folded or r.request.subject[1] in folded]


def latest(responses: Iterable[Recorded]) -> dict[tuple[str, str], Recorded]:
    """For each request, its last word: the last revision of its highest supplement."""
    in_order = sorted(responses, key=lambda r: (r.request.supplement, r.revision))
    return {response.request.subject: response for response in in_order}


def wordings_of(request: Request, responses: Iterable[Recorded]) -> list[Recorded]:
    identity = request.subject, request.supplement
    return [r for r in responses if (r.request.subject, r.request.supplement) == identity]


def supplemented_by(request: Request, responses: Iterable[Recorded]) -> Recorded | None:
    earlier = (r for r in responses if r.request.supplement == request.supplement - 1)
    return latest(earlier).get(request.subject)


def next_number(request: Request, responses: Iterable[Recorded]) -> int:
    """A number is never used twice under a prefix, whatever the docket."""
    used = (r.last + 1 for r in responses if r.request.bates_prefix == request.bates_prefix)
    return max([request.bates_start, *used])


def changes(
    was: Sequence[tuple[str, str, bool]], now: Sequence[tuple[str, str, bool]]
) -> list[Change]:
    old: Mapping[str, str] = {label: value for label, value, _ in was}
    new: Mapping[str, str] = {label: value for label, value, _ in now}
    private = {label for label, _, public in (*was, *now) if not public}
    return [
        Change(label, old.get(label, NOT_THERE), new.get(label, NOT_THERE), label not in private)
        for label in {**new, **old}
        if old.get(label) != new.get(label)
    ]
