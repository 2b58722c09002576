"""A number that a person typed as an option, read as one in a file would be."""

from decimal import Decimal

from recon.core.errors import ReconError
from recon.intake.amounts import check_size, not_a_number, take_apart
from recon.tables.columns import CellError

AnyNumber = str | int | Decimal


def as_typed(given: AnyNumber) -> str:
    return f"{given:f}" if isinstance(given, Decimal) else str(given)


def typed_number(given: AnyNumber, option: str, remedy: str) -> tuple[Decimal, str]:
    try:
        written = take_apart(as_typed(given))
        number = written.value(".")
        if number is None or written.side:
            raise not_a_number()
        return check_size(number), written.unit
    except CellError as error:
        named = f"{option}: " if option else ""  # An error beside its field needs no name.
        raise ReconError(f'{named}"{given}" {error.message} {remedy}') from None
