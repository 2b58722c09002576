"""Answers while they are being written. Each save is an event, and the last one stands."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from string import ascii_uppercase
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from recon.core.errors import ReconError
from recon.discovery.attachments import MARKABLE, Attachment, Marked, Text, Words
from recon.discovery.request_log import key_of
from recon.discovery.requests import Prefix
from recon.ledger.reader import Reader, decoding
from recon.ledger.records import Event
from recon.ledger.writer import Writer

DRAFT = "draft_answer"
WHOLE_DOCKET = ""
"""In place of a request's number, for what all the answers of a docket have in common."""
NONE = "none"
OF_AN_ATTACHMENT = re.compile(r"\{\s*([A-Za-z])(\s[^{}]*)\}")

Key = tuple[str, str]


class Reply(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    answer: Words = ""
    objection: Words = ""


class Written(Reply):
    """All that a `Request` says beyond the log. What is blank is the docket's, or the log's."""

    parts: dict[str, Reply] = Field(default_factory=dict)
    """By label."""
    attachment: Annotated[tuple[Attachment, ...], Field(max_length=len(ascii_uppercase))] = ()
    prepared_by: Words = ""
    witness: Words = ""
    requested_by: Annotated[Words, Field(max_length=80)] = ""
    due: date | None = None
    general_objections: Words = ""
    """The word "none" leaves out the docket's."""
    confidential: tuple[Marked, ...] = MARKABLE
    confidential_terms: tuple[Text, ...] = ()
    bates_prefix: Prefix | None = None
    bates_start: Annotated[int, Field(ge=1, le=999_999_999)] | None = None
    supplement: Annotated[int, Field(ge=0)] = 0

    @property
    def lettered(self) -> dict[str, Attachment]:
        return dict(zip(ascii_uppercase, self.attachment, strict=False))

    @property
    def hashes(self) -> set[str]:
        return {h for each in self.attachment for h in (each.sha256, each.redacted_sha256) if h}

    def without(self, letter: str) -> "Written":
        """The later attachments move up a letter, and so do the figures quoted from them."""

        def moved(found: re.Match[str]) -> str:
            if (quoted := found[1].upper()) == letter:
                raise ReconError(
                    f"The answer quotes {found[0]} from attachment {letter}. Take that out first.",
                    code="blocked",
                )
            return f"{{{chr(ord(quoted) - 1)}{found[2]}}}" if quoted > letter else found[0]

        kept = tuple(each for own, each in self.lettered.items() if own != letter)
        reworded = self._reworded(lambda text: OF_AN_ATTACHMENT.sub(moved, text))
        return reworded.model_copy(update={"attachment": kept})

    def _reworded(self, change: Callable[[str], str]) -> "Written":
        def of(reply: Reply) -> dict[str, Any]:
            return {"answer": change(reply.answer), "objection": change(reply.objection)}

        parts = {label: Reply(**of(reply)) for label, reply in self.parts.items()}
        general = change(self.general_objections)
        return self.model_copy(update=of(self) | {"parts": parts, "general_objections": general})


@dataclass(frozen=True)
class Draft:
    docket: str
    number: str
    written: Written | None
    """None if there is none, if it has been produced, or if it is locked."""
    version: int = 0
    """The record at which it was last saved or produced. The next save must name it."""
    saved_by: str = ""
    saved_at: str = ""
    locked: bool = False
    """It holds restricted or privileged material, which this person may not read."""

    @property
    def key(self) -> Key:
        return key_of(self.docket, self.number)

    @property
    def is_begun(self) -> bool:
        return self.locked or self.written is not None


class EditedMeanwhileError(ReconError):
    code = "conflict"

    def __init__(self, draft: Draft) -> None:
        super().__init__(
            f"{draft.saved_by or 'Someone'} has changed this since you opened it, so yours was "
            "not saved. Compare the two, keep what is right, and save again."
        )
        self.version = draft.version


def drafts_in(ledger: Reader) -> dict[Key, Draft]:
    """A response that is produced takes its draft's place."""
    last: dict[Key, tuple[Event, Mapping[str, Any]]] = {}
    with decoding("event"):
        for event in ledger.events(DRAFT):
            last[key_of(event.detail["docket"], event.detail["number"])] = event, event.detail
        for event in ledger.events("respond") if last else ():
            request = event.detail["request"]
            key = key_of(request["docket"], request["number"])
            if key in last and last[key][0].record < event.record:
                last[key] = event, {**last[key][1], "written": None}
        return {key: _draft(*found) for key, found in last.items()}


def _draft(event: Event, detail: Mapping[str, Any]) -> Draft:
    written = None if detail["written"] is None else Written.model_validate(detail["written"])
    docket, number = detail["docket"], detail["number"]
    return Draft(docket, number, written, event.record, event.done_by, event.done_at)


def record_draft(
    ledger: Writer, old: Draft, written: Written | None, designated: Mapping[str, int]
) -> None:
    """`designated` are the classes that this save fixes: see `clearance`."""
    stored = written and written.model_dump(mode="json", exclude_defaults=True)
    detail = {"docket": old.docket, "number": old.number, "written": stored}
    ledger.finish(DRAFT, detail | {"designated": designated})


def draft_in_words(detail: Mapping[str, Any]) -> str:
    """It quotes nothing, since everyone reads the history."""
    if detail["number"] == WHOLE_DOCKET:
        return f"Saved what the answers in docket {detail['docket']} have in common."
    verb = "Discarded the" if detail["written"] is None else "Saved a"
    return f"{verb} draft answer to {detail['number']} in docket {detail['docket']}."
