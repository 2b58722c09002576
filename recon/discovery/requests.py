"""A data request with its written answer, and the attachments chosen for it."""

import re
from datetime import date
from string import ascii_uppercase
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    model_validator,
)

from recon.discovery.attachments import MARKABLE, Attachment, Caption, Marked, Text, Words

DRAFT_PREFIX = "DRAFT"
NEWER_KEYS = ("witness", "general_objections", "objection", "part")


def _prefix(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,19}", text) or text.upper() == DRAFT_PREFIX:
        raise ValueError(f"use up to 20 letters, digits and hyphens, and not {DRAFT_PREFIX}")
    return text.upper().rstrip("-")


Prefix = Annotated[Text, AfterValidator(_prefix)]


def _label(text: str) -> str:
    """A letter may print it as a, a., a) or (a). The second level of (a)(ii) gives a.ii."""
    if not (levels := re.findall(r"[^\s().]+", text)) or re.search(r"[][{}]", text):
        raise ValueError("give a letter or a number, such as a")
    return ".".join(levels)


class Part(BaseModel):
    """A sub-part of a request, such as (a)."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    label: Annotated[Caption, AfterValidator(_label)]
    text: Words = ""
    answer: Words = ""
    objection: Words = ""

    @model_validator(mode="after")
    def _is_answered(self) -> Self:
        if not (self.answer or self.objection):
            raise ValueError(f"sub-part ({self.label}) has no answer. Give one, or an objection")
        return self


class Shared(BaseModel):
    """What a file may say once for all of its requests."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    requested_by: Caption = "Staff"
    bates_start: Annotated[int, Field(ge=1, le=999_999_999)] = 1
    """The lowest number to use, where other documents have taken those before it."""
    confidential: tuple[Marked, ...] = MARKABLE
    confidential_terms: tuple[Text, ...] = ()
    witness: Words = ""
    general_objections: Words = ""


class Request(Shared):
    docket: Caption
    bates_prefix: Prefix
    number: Caption
    supplement: Annotated[int, Field(ge=0)] = 0
    text: Text
    answer: Words = ""
    objection: Words = ""
    part: tuple[Part, ...] = ()
    prepared_by: Text
    due: date
    draft: bool = False
    attachment: Annotated[tuple[Attachment, ...], Field(max_length=len(ascii_uppercase))] = ()

    @model_validator(mode="after")
    def _is_answered(self) -> Self:
        if not (self.answer or self.objection or self.part):
            raise ValueError('it has no answer. Fill in "answer", or "objection"')
        labels = [part.label.casefold() for part in self.part]
        if twice := [label for label in labels if labels.count(label) > 1]:
            raise ValueError(f"sub-part ({twice[0]}) is listed twice. Give each its own label")
        return self

    @property
    def replies(self) -> list[str]:
        """The company's answers and objections, in which placeholders are filled."""
        wholes: list[Request | Part] = [self, *self.part]
        own = [text for each in wholes for text in (each.objection, each.answer)]
        return [text for text in (*own, self.general_objections) if text]

    @property
    def subject(self) -> tuple[str, str]:
        """What a response and its supplements have in common."""
        return self.docket.casefold(), self.number.casefold()

    @property
    def name(self) -> str:
        return self.number + (f", supplement {self.supplement}" if self.supplement else "")

    @property
    def lettered(self) -> dict[str, Attachment]:
        return dict(zip(ascii_uppercase, self.attachment, strict=False))

    def as_recorded(self) -> dict[str, Any]:
        """A key that is newer than release 0.1.0 is left out unless it is used."""
        unused = {key for key in NEWER_KEYS if not getattr(self, key)}
        return self.model_dump(mode="json", exclude_none=True, exclude={"draft", *unused})


class RequestsFile(Shared):
    docket: Caption | None = None
    bates_prefix: Prefix | None = None
    prepared_by: Text | None = None
    due: date | None = None
    request: Annotated[tuple[dict[str, Any], ...], Field(min_length=1)]


SHARED_KEYS = tuple(key for key in RequestsFile.model_fields if key != "request")
