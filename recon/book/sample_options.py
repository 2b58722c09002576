"""Reading a sample's design, as people type it."""

from decimal import Decimal

from recon.audit.sampling import COSTS, Design
from recon.core.errors import ReconError
from recon.intake.typed_numbers import AnyNumber, typed_number
from recon.riders.terms import Terms
from recon.system.toml_files import known

LARGEST_SEED = 10**15


def design_of(
    tolerable: AnyNumber | None,
    confidence: AnyNumber | None,
    expected: AnyNumber | None,
    seed: int | None,
    kind: str | None = None,
) -> Design:
    if tolerable is None:
        raise ReconError("To draw a sample, give «Tolerable misstatement», such as 250000.")
    if seed is not None and not (isinstance(seed, int) and 0 <= seed <= LARGEST_SEED):
        raise ReconError(f"The seed must be a whole number from 0 to {LARGEST_SEED:,}.")
    return Design(
        _number("95" if confidence is None else confidence, "«Confidence»", "%"),
        _number(tolerable, "«Tolerable misstatement»", "$"),
        _number("0" if expected is None else expected, "«Expected misstatement»", "$"),
        kind or COSTS,
    )


def kind_to_sample(kind: str | None, terms: Terms) -> str | None:
    return known(kind, "kind", (COSTS, *terms.rider.kinds))


def _number(given: AnyNumber, option: str, unit: str) -> Decimal:
    remedy = "Give a percentage, such as 95." if unit == "%" else "Give dollars, such as 250000."
    number, written_in = typed_number(given, option, remedy)
    if written_in not in ("", unit):
        raise ReconError(f'{option}: "{given}" is in another unit. {remedy}')
    return number
