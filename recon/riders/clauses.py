"""How clauses outside Illinois differ: rate periods, sharing bands and plain deferral accounts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from recon.core.wording import listed
from recon.riders.parameters import Parameters

if TYPE_CHECKING:
    from recon.riders.definition import Rider

WHY_NOT = {
    "factor.period_months": "is worked out anew for each month",
    "sharing": "is recovered in full",
    "dollar_places": "is worked out to the cent",
}
PERIOD_MONTHS = (1, 2, 3, 4, 6, 12)
NEED_A_FACTOR = (
    "lag", "filing_day", "adjustable_lag", "settlement_days", "amortization", "classes", "charges",
    "hourly_supply", "procurement", "zones", "successor", "sheet",
)  # fmt: skip

Percent = Annotated[Decimal, Field(ge=0, le=100, decimal_places=4)]


class Band(Parameters):
    """Of cost less revenue for the year to date, the part from the band before up to `up_to`."""

    up_to: Annotated[Decimal, Field(gt=0, max_digits=15, decimal_places=2)] | None = None
    percent: Percent
    """What customers bear of it."""
    refund_percent: Percent | None = None
    """What they get of it, where revenue is above cost. By default, `percent`."""


def band_faults(bands: Sequence[Band]) -> Iterator[str]:
    for number, band in enumerate(bands, 1):
        key, before = f'the key "sharing[{number}].up_to"', bands[number - 2].up_to
        if number == len(bands) and band.up_to is not None:
            yield f"{key}: the last band has no end, or the rest would be nobody's. Take it out"
        elif number < len(bands) and band.up_to is None:
            yield f"{key} is missing. Only the last band has no end"
        elif number > 1 and band.up_to and before and band.up_to <= before:
            yield f"{key} is not above the band before it. List the bands from the smallest"


def contradictions(rider: "Rider") -> Iterator[str]:
    factor = rider.factor
    if factor.is_billed != bool(rider.lag):
        yield 'the key "lag" must be at least 1, since a factor is billed after its month'
    if factor.period_months == 1 and factor.first_month != 1:
        yield (
            'the key "factor.first_month" says when a rate period starts, but the factor '
            "changes every month. Give period_months too, or take it out"
        )
    if rider.interest.base != "opening" and not rider.interest.on_balance:
        yield 'the key "interest.base" is for interest on the balance. Set on_balance = true'
    if not factor.is_billed and rider.contingency:
        yield 'the key "components": a contingency component needs a [factor]'
    if not factor.is_billed and any(d.after == "last_effective" for d in rider.deadlines):
        yield 'the key "deadlines.after": with no [factor], there is no effective month'
    monthly_in_cents = ("charges", "zones")
    for key, is_given, others in (
        ("factor.period_months", factor.period_months > 1, ("settlement_days",)),
        ("sharing", rider.sharing, ("contingency",)),
        ("dollar_places", not rider.dollar_places, ("procurement",)),
    ):
        for other in (*others, *monthly_in_cents) if is_given else ():
            if getattr(rider, other):
                yield f'the key "{key}" cannot be used with "{other}", which {WHY_NOT[key]}'


def is_even(bands: Sequence[Band]) -> bool:
    """Whether customers bear the same part of every dollar, whatever the year comes to."""
    return len({p for b in bands for p in (b.percent, b.refund_percent) if p is not None}) < 2


def as_plain_account(values: dict[str, Any]) -> dict[str, Any]:
    """A file with no [factor]. One that is never billed stands in, so that it is the same step."""
    if given := [key for key in NEED_A_FACTOR if key in values]:
        raise ValueError(
            f'the key "{given[0]}" is for a clause with a factor, and there is no [factor]. Add '
            "one or, for a plain deferral account, take that key out"
        )
    words = {"name": "Deferral", "title": "Deferral", "unit": "$", "quantity": "units"}
    factor = {**words, "per_dollar": 1, "places": 2, "is_billed": False}
    return values | {"factor": factor, "lag": 0, "filing_day": 1}


def bands_in_words(bands: Sequence[Band]) -> str:
    parts, start = [], Decimal(0)
    for band in bands:
        reach = f"the part above ${start:,f}" if start else "all of it"
        if band.up_to:
            reach = f"the {'next' if start else 'first'} ${band.up_to - start:,f}"
        is_alike = band.refund_percent in (None, band.percent)
        refund = "" if is_alike else f" ({band.refund_percent:f}% if revenue is above cost)"
        parts.append(f"{band.percent:f}% of {reach}{refund}")
        start = band.up_to or start
    return f"Of the year's cost less revenue, customers' part is {listed(parts)}."
