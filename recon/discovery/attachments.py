"""The attachments that a response may have, and the keys of each type."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

from recon.core.errors import ReconError
from recon.core.periods import FIRST_YEAR, LAST_YEAR, Month
from recon.ledger.confidentiality import Audience, Secrecy, class_of_document, may_hold
from recon.system.toml_files import nearest

Marked = Literal["supplier", "reference", "description", "account", "contract"]
MARKABLE: tuple[Marked, ...] = get_args(Marked)

MONTHS = ("year", "month", "through")
DOCUMENT = "document"
OF_A_PRODUCED_FILE = ("redacted", "reason", "legend", "read_by")
OF_THE_LOG = ("privilege", "dated", "author", "recipients")
HASHES = {"sha256": "file", "redacted_sha256": "redacted"}
"""Each key that holds a hash, and the key that names its file."""
Designation = Literal["public", "confidential", "restricted", "privileged"]
CATALOGUE: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "roll_forward": (("year",), ("category", "whole_history")),
    "derivation": (("month", "category"), ("figure", "depth", "whole_history")),
    "entries": ((), (*MONTHS, "by", "category", "kind", *MARKABLE, "at_least")),
    "interest": (("year",), ("category", "whole_history")),
    "variance": (("month", "category"), ("against", "figure", "whole_history")),
    "source_files": ((), (*MONTHS, "file", "whole_files")),
    "audit": (("year",), ("procedures",)),
    "changes": ((), ()),
    "document": (("title",), ("file", "designation", *OF_A_PRODUCED_FILE, *OF_THE_LOG, *HASHES)),
}
"""For each type of attachment, the keys that it needs and those that it may have."""


def _month(text: str) -> str:
    try:
        return str(Month.parse(text))
    except ReconError as error:
        raise ValueError(str(error)) from None


def _as_text(value: Any) -> Any:
    """Request 1.10 and account 555.10 keep their last zero, with or without quotes."""
    return str(value) if type(value) in (int, Decimal, Month, date) else value


Text = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1), BeforeValidator(_as_text)
]
Words = Annotated[str, StringConstraints(strip_whitespace=True), BeforeValidator(_as_text)]
"""Text that may be left blank."""
Caption = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=80),
    BeforeValidator(_as_text),
]
Hash = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
Folded = BeforeValidator(lambda given: given.strip().lower() if isinstance(given, str) else given)
MonthText = Annotated[Text, AfterValidator(_month)]


class Attachment(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    type: Text
    title: Annotated[Text, Field(max_length=200)] | None = None
    withhold: bool = False
    """Whether the public version leaves all of it out."""
    year: Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)] | None = None
    month: MonthText | None = None
    through: MonthText | None = None
    against: MonthText | None = None
    by: Literal["period", "booked"] | None = None
    category: Text | None = None
    figure: Text | None = None
    depth: Annotated[int, Field(ge=0)] | None = None
    kind: Text | None = None
    supplier: Text | None = None
    reference: Text | None = None
    description: Text | None = None
    account: Text | None = None
    contract: Text | None = None
    at_least: Decimal | None = None
    file: Text | None = None
    whole_history: bool = False
    """Whether its workbook goes back to the book's first month."""
    whole_files: bool = False
    """Whether a source file with rows for other months is given whole, not as an extract."""
    procedures: tuple[Text, ...] = ()
    """The audit procedures whose restricted detail is attached by name."""
    designation: Annotated[Designation, Folded] | None = None
    """A document's class. With none, it is confidential."""
    redacted: Text | None = None
    """The file that stands for the document in the public version."""
    reason: Text | None = None
    """Why the public does not get all of it, for counsel's list."""
    legend: Annotated[Text, Field(max_length=200)] | None = None
    """For the pages of the confidential copy, where a protective order gives the words."""
    read_by: Text | None = None
    """Who has read the public copy, where it cannot be searched."""
    privilege: Text | None = None
    dated: Text | None = None
    author: Text | None = None
    recipients: Text | None = None
    sha256: Hash | None = None
    redacted_sha256: Hash | None = None
    """These two are filled in when the files are read, and find them in the ledger afterwards."""

    @property
    def secrecy(self) -> Secrecy:
        return class_of_document(self.designation)

    @property
    def is_privileged(self) -> bool:
        return self.secrecy is Secrecy.PRIVILEGED

    def copy_for(self, audience: Audience) -> tuple[str, str] | None:
        """The name and hash of the file that an audience gets for a document, if it gets one."""
        if self.file and may_hold(audience, self.secrecy, attached_by_name=True):
            return self.file, self.sha256 or ""
        return (self.redacted, self.redacted_sha256 or "") if self.redacted else None

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        if self.type not in CATALOGUE:
            raise ValueError(f'there is no type "{self.type}". {nearest(self.type, CATALOGUE)}')
        needed, optional = CATALOGUE[self.type]
        given = set(self.model_dump(exclude_defaults=True))
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"{self.type} needs {' and '.join(missing)}")
        if extra := sorted(given - {*needed, *optional, "type", "title", "withhold"}):
            takes = ", ".join(dict.fromkeys((*needed, *optional, "title", "withhold")))
            raise ValueError(f"{self.type} has no use for {extra[0]}. It takes: {takes}")
        if self.year and self.month:
            raise ValueError("give year or month, not both")
        if self.through and not (self.month and self.month <= self.through):
            raise ValueError("through needs a month that is no later than it")
        if self.type == DOCUMENT:
            self._fits_its_class(given)
        return self

    def _fits_its_class(self, given: set[str]) -> None:
        kind = f"a {self.secrecy.name.lower()} document"
        needed = OF_THE_LOG if self.is_privileged else ("file",)
        unused = {*(OF_A_PRODUCED_FILE if self.is_privileged else OF_THE_LOG)}
        if self.secrecy is Secrecy.PUBLIC:
            unused |= {"redacted", "reason", "legend", "withhold"}
        if extra := sorted(given & unused):
            raise ValueError(f"{kind} has no use for {extra[0]}. Remove it, or change designation")
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"{kind} needs {', '.join(missing)}")
        if self.redacted and self.withhold:
            raise ValueError("give redacted or withhold, not both")
        if self.redacted_sha256 and not self.redacted:
            raise ValueError("redacted_sha256 needs redacted")
