"""How a table's columns are described to the reader, whatever the table."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

Form = Literal[
    "text", "code", "month", "date", "dollars", "posting",
    "quantity", "percent", "price", "year", "count",
]  # fmt: skip
Side = Literal["debit", "credit"]

SUMMED_FORMS = ("dollars", "posting", "quantity")
"""The forms that a total row is checked on."""


@dataclass(frozen=True)
class Column:
    name: str
    form: Form
    required: bool = True
    """The column must exist and, unless `may_be_blank`, be filled in every row."""
    codes: Callable[[Any], Sequence[str]] | None = None
    """For a code, the values that it may take in a context: a book's terms, for its tables."""
    aliases: tuple[str, ...] = ()
    """Other headers for it, which count only where no header is its name."""
    may_be_blank: bool = False
    other_codes: Callable[[Any], Sequence[str]] | None = None
    """Values that a code may take too, but that no list offers."""
    stand_in: str = ""
    """The column that is read in its place, where it is missing or blank."""
    is_label: bool = False
    """It only breaks totals down. It does not identify a table, and no value of it is refused."""

    @property
    def must_be_filled(self) -> bool:
        return self.required and not self.may_be_blank


@dataclass(frozen=True)
class Conventions:
    """What the user has said about a file. Whatever is None is decided from its values."""

    decimal_mark: str | None = None
    day_first: bool | None = None
    round_to_cent: bool = False
    must_foot: bool = True
    """Whether a total that disagrees refuses the file. Otherwise a note tells of it."""
    fiscal_year_starts: int | None = None


class Posting(NamedTuple):
    """Dollars as written, and the side if the cell said CR or DR."""

    amount: Decimal
    side: Side | None = None

    @property
    def signed(self) -> Decimal:
        return self.amount.copy_negate() if self.side == "credit" else self.amount


class CellError(Exception):
    """A cell that cannot be read. The message follows the cell's text."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message, self.remedy = message, remedy


def folded(text: str) -> str:
    """The key by which headers and codes match: no case, spaces, dashes or underscores."""
    return _folded_label(text) if len(text) < LONGEST_LABEL else _folded(text)


def _folded(text: str) -> str:
    return "".join(
        letter
        for letter in unicodedata.normalize("NFKC", text).casefold()
        if not (letter.isspace() or letter in "_−" or unicodedata.category(letter) in ("Pd", "Cf"))
    )


# Each heading is tried against every column of every table.
LONGEST_LABEL, _folded_label = 100, lru_cache(4096)(_folded)
