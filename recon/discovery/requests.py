"""A data request with its written answer, and the attachments chosen for it."""

import re
from datetime import date
from string import ascii_uppercase
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
)

from recon.discovery.attachments import MARKABLE, Attachment, Caption, Marked, Text

DRAFT_PREFIX = "DRAFT"


def _prefix(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,19}", text) or text.upper() == DRAFT_PREFIX:
        raise ValueError(f"use up to 20 letters, digits and hyphens, and not {DRAFT_PREFIX}")
    return text.upper().rstrip("-")


Prefix = Annotated[Text, AfterValidator(_prefix)]


class Shared(BaseModel):
    """What a file may say once for all of its requests."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    requested_by: Caption = "Staff"
    bates_start: Annotated[int, Field(ge=1, le=999_999_999)] = 1
    """The lowest number to use, where other documents have taken those before it."""
    confidential: tuple[Marked, ...] = MARKABLE
    confidential_terms: tuple[Text, ...] = ()


class Request(Shared):
    docket: Caption
    bates_prefix: Prefix
    number: Caption
    supplement: Annotated[int, Field(ge=0)] = 0
    text: Text
    answer: Text
    prepared_by: Text
    due: date
    draft: bool = False
    attachment: Annotated[tuple[Attachment, ...], Field(max_length=len(ascii_uppercase))] = ()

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
        return self.model_dump(mode="json", exclude_none=True, exclude={"draft"})


class RequestsFile(Shared):
    docket: Caption | None = None
    bates_prefix: Prefix | None = None
    prepared_by: Text | None = None
    due: date | None = None
    request: Annotated[tuple[dict[str, Any], ...], Field(min_length=1)]


SHARED_KEYS = tuple(key for key in RequestsFile.model_fields if key != "request")
