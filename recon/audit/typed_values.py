"""What an auditor typed, read into a paper's fields. Each error says which field it is about."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import TypeVar

from recon.core.errors import Code, ReconError
from recon.core.money import round_half_away
from recon.core.names import letters
from recon.core.periods import AnyDay, AnyMonth, Month
from recon.core.wording import first_few
from recon.filing.recording import day_of
from recon.intake.grid import quoted
from recon.intake.typed_numbers import AnyNumber, as_typed, typed_number

LONGEST = 30_000
"""A worksheet's cell holds little more."""
Choice = TypeVar("Choice", bound=str)


class FieldError(ReconError):
    def __init__(self, field: str, message: str, code: Code = "invalid_value") -> None:
        super().__init__(message, code=code)
        self.field = field


def label(field: str) -> str:
    return field.replace("_", " ").capitalize()


def tidy(given: str) -> str:
    """As it will come back from a worksheet."""
    lines = re.sub(r"\r\n?|[\v\f]", "\n", given)
    kept = (c for c in lines if c in "\n\t" or unicodedata.category(c) not in ("Cc", "Cs"))
    return "".join(kept).strip()


def text(given: str, field: str, *, required: bool = True) -> str:
    found = tidy(given)
    if required and not found:
        raise FieldError(field, f"{label(field)} is blank. Fill it in.")
    if len(found) > LONGEST:
        remedy = "Shorten it, and attach the rest as evidence."
        raise FieldError(field, f"{label(field)} has over {LONGEST:,} characters. {remedy}")
    return found


def choice(given: str, field: str, choices: Iterable[Choice]) -> Choice:
    """Case, spaces and punctuation make no difference."""
    known = list(choices)
    for each in sorted(known, key=lambda each: each != given):
        if letters(each) == letters(given) != "":
            return each
    names = first_few([each.replace("_", " ") for each in known], 8)
    wrong = f"{quoted(given)} is not known" if given.strip() else "is blank"
    remedy = f"Give one of: {names}." if known else "The audit has none."
    raise FieldError(field, f"{label(field)} {wrong}. {remedy}")


def amount(given: AnyNumber | None, field: str) -> Decimal | None:
    if given is None or not as_typed(given).strip():
        return None
    remedy = "Give dollars and cents, like 25,000.00."
    try:
        number, unit = typed_number(given, label(field), remedy)
    except ReconError as error:
        raise FieldError(field, str(error)) from None
    if unit not in ("", "$") or number != round_half_away(number):
        raise FieldError(field, f"{label(field)} {quoted(as_typed(given))} is no amount. {remedy}")
    return round_half_away(number)


def day(given: AnyDay, field: str) -> date:
    try:
        return day_of(given if isinstance(given, date) else text(given, field), label(field))
    except ReconError as error:
        raise FieldError(field, str(error)) from None


def month(given: AnyMonth | None, field: str) -> Month | None:
    """Excel makes a date of a month that is typed into a cell."""
    if not (typed := str(given or "").strip()):
        return None
    try:
        return Month.parse(re.sub(r"^([0-9]{4}-[0-9]{2})-01$", r"\1", typed))
    except ReconError as error:
        raise FieldError(field, str(error)) from None
