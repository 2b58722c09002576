"""What comes back out of the ledger."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from recon.core.errors import Place
from recon.core.periods import Month
from recon.core.results import ResultList, field_names, jsonable
from recon.core.rows import Entry, Fact
from recon.trueup.determination import Determination


@dataclass(frozen=True, slots=True)
class PostedEntry:
    record: int
    period: Month
    booked: Month
    """The month in which it counts."""
    category: str
    kind: str
    amount: Decimal
    reference: str
    description: str
    supplier: str
    account: str
    contract: str
    prior_period: bool
    reverses: int | None
    """The record that this one cancels."""
    file: str
    sheet: str
    line: int
    booked_as_stated: Month | None = field(repr=False)
    source_file: int = field(repr=False)
    type: str = ""
    service_class: str = ""
    cell: str = ""

    @property
    def place(self) -> Place:
        return Place(self.file, self.sheet, self.line, cell=self.cell)

    def as_imported(self) -> Entry:
        return Entry(
            self.period, self.category, self.kind, self.amount, self.reference, self.description,
            self.booked_as_stated, self.supplier, self.account, self.contract, self.type,
            self.service_class,
        )  # fmt: skip


class Entries(ResultList[PostedEntry]):
    """In JSON and CSV, `service_class` is "class", as in an input table."""

    columns = tuple(name.removeprefix("service_") for name in field_names(PostedEntry))

    def rows(self) -> list[dict[str, Any]]:
        values = attrgetter(*field_names(PostedEntry))
        return [dict(zip(self.columns, values(entry), strict=True)) for entry in self]

    def to_json(self) -> Any:
        return jsonable(self.rows())


@dataclass(frozen=True)
class PostedFact:
    fact: Fact
    place: Place
    source_file: int
    replaced_by: int | None

    def stood_at(self, record: int) -> bool:
        return self.fact.record <= record and not (self.replaced_by and self.replaced_by <= record)


@dataclass(frozen=True)
class SourceFile:
    record: int
    name: str
    sha256: str
    size: int
    imported_by: str
    imported_at: str
    undone: bool = False


@dataclass(frozen=True)
class Close:
    record: int
    month: Determination
    findings: tuple[Mapping[str, Any], ...]
    """The warnings that stood when it was closed, as `recon check` prints them in JSON."""
    closed_by: str
    closed_at: str


@dataclass(frozen=True)
class Reopening:
    record: int
    period: Month
    reason: str
    reopened_on: date
    """As the user gave it. `done_at` is the real time."""
    closes: tuple[int, ...]
    """The records of the closes that it supersedes."""
    done_by: str
    done_at: str


@dataclass(frozen=True)
class Event:
    record: int
    action: str
    detail: Mapping[str, Any]
    done_by: str
    done_at: str
    release: str
    authenticated: bool = False
    """Whether `done_by` had signed in. Otherwise the name is as a computer gave it."""
