"""Drawing a sample of a year's entries, and keeping the draw in the ledger."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.audit.monetary_units import random_start, selected, widest_interval
from recon.core.errors import ReconError
from recon.core.money import ZERO, places_of, to_cents
from recon.core.periods import Month
from recon.ledger.reader import Reader, decoding
from recon.ledger.records import Event, PostedEntry
from recon.ledger.writer import Writer
from recon.riders.terms import Terms

SAMPLE = "sample"
LOWEST_CONFIDENCE, HIGHEST_CONFIDENCE = Decimal(50), Decimal("99.9")
NEVER_RECOVERED = "adder_cost"
COSTS = "costs"
"""Every kind of cost that is recovered, as one population."""


@dataclass(frozen=True)
class Design:
    """The auditor's choices. The confidence is a percentage."""

    confidence: Decimal
    tolerable: Decimal
    expected: Decimal = ZERO
    kind: str = COSTS

    @property
    def subject(self) -> str:
        return f"{'cost' if self.kind == COSTS else self.kind} entries"

    def __post_init__(self) -> None:
        if not LOWEST_CONFIDENCE <= self.confidence <= HIGHEST_CONFIDENCE:
            raise ReconError("«Confidence» must be a percentage from 50 to 99.9, such as 95.")
        if self.tolerable <= 0 or places_of(self.tolerable) > 2:
            raise ReconError(
                "«Tolerable misstatement» must be dollars and cents above zero, such as 250000."
            )
        if not 0 <= self.expected < self.tolerable or places_of(self.expected) > 2:
            raise ReconError(
                "«Expected misstatement» must be dollars and cents, "
                "from zero to under «Tolerable misstatement»."
            )


@dataclass(frozen=True)
class Population:
    entries: int
    debits: Decimal
    credit_entries: int
    credits: Decimal
    zero_entries: int
    sha256: str

    @classmethod
    def of(cls, entries: Sequence[PostedEntry]) -> "Population":
        credits = [entry.amount for entry in entries if entry.amount < 0]
        lines = "".join(f"{entry.record},{to_cents(entry.amount)}\n" for entry in entries)
        return cls(
            len(entries),
            sum((entry.amount for entry in entries if entry.amount > 0), ZERO),
            len(credits),
            sum(credits, ZERO),
            sum(not entry.amount for entry in entries),
            hashlib.sha256(lines.encode()).hexdigest(),
        )


@dataclass(frozen=True)
class Draw:
    year: int
    number: int
    """1 for the year's first draw."""
    design: Design
    seed: int
    months: tuple[Month, ...]
    population: Population
    interval: Decimal
    start: Decimal
    selected: tuple[int, ...]
    """The entries' records."""
    record: int
    drawn_by: str
    drawn_at: str


def entries_to_sample(ledger: Reader, months: Sequence[Month], kind: str) -> list[PostedEntry]:
    """Those that count in the months, in ledger order, less pairs that cancel within them.

    An entry that a later year reverses still counted in this one, so it stays.
    """
    own = [entry for entry in ledger.entries(booked=months) if _is_of(entry.kind, kind)]
    records, reversed_records = {e.record for e in own}, {e.reverses for e in own}
    return [e for e in own if e.record not in reversed_records and e.reverses not in records]


def _is_of(own: str, kind: str) -> bool:
    if kind == COSTS:
        return own.split("_")[-1] == "cost" and own != NEVER_RECOVERED
    return own == kind


def draws(ledger: Reader, year: int) -> list[Draw]:
    """Oldest first. The last of each kind is the one that is evaluated."""
    with decoding("event"):
        events = [event for event in ledger.events(SAMPLE) if event.detail["year"] == year]
        return [_draw(event, number) for number, event in enumerate(events, 1)]


def draw_sample(
    ledger: Writer, terms: Terms, year: int, design: Design, seed: int | None = None
) -> Draw:
    """Asking again for the latest draw gives it back, and records nothing."""
    months = terms.rider.months_of(year)
    entries = entries_to_sample(ledger, months, design.kind)
    population = Population.of(entries)
    units = population.debits - population.credits
    if not units:
        raise ReconError(
            f"The book has no {design.subject} to sample from {months[0]} to {months[-1]}. "
            "Check the year, or import its entries."
        )
    if last := _asked_again(draws(ledger, year), design, population, seed):
        return last
    seed = secrets.randbelow(10**9) if seed is None else seed
    # The interval is no wider than the population, so that at least one entry is selected.
    interval = min(widest_interval(design.confidence, design.tolerable, design.expected), units)
    start = random_start(seed, interval)
    positions = selected((entry.amount for entry in entries), interval, start)
    detail = {
        "year": year,
        "design": design,
        "seed": seed,
        "months": months,
        "population": population,
        "interval": interval,
        "start": start,
        "selected": [entries[position].record for position in positions],
    }
    ledger.finish(SAMPLE, detail)
    return draws(ledger, year)[-1]


def next_draw_number(
    ledger: Reader, terms: Terms, year: int, design: Design, seed: int | None
) -> int | None:
    """None if `draw_sample` would give the latest draw back."""
    earlier = draws(ledger, year)
    months = terms.rider.months_of(year)
    population = Population.of(entries_to_sample(ledger, months, design.kind))
    return None if _asked_again(earlier, design, population, seed) else len(earlier) + 1


def _asked_again(
    earlier: Sequence[Draw], design: Design, population: Population, seed: int | None
) -> Draw | None:
    for last in [draw for draw in earlier if draw.design.kind == design.kind][-1:]:
        if (last.design, last.population) == (design, population) and seed in (None, last.seed):
            return last
    return None


def _draw(event: Event, number: int) -> Draw:
    detail, counted = event.detail, event.detail["population"]
    sums = {name: Decimal(counted[name]) for name in ("debits", "credits")}
    amounts = (Decimal(detail["design"][name]) for name in ("confidence", "tolerable", "expected"))
    confidence, tolerable, expected = amounts
    return Draw(
        year=detail["year"],
        number=number,
        design=Design(confidence, tolerable, expected, detail["design"].get("kind", COSTS)),
        seed=detail["seed"],
        months=tuple(map(Month.parse, detail["months"])),
        population=Population(**(counted | sums)),
        interval=Decimal(detail["interval"]),
        start=Decimal(detail["start"]),
        selected=tuple(detail["selected"]),
        record=event.record,
        drawn_by=event.done_by,
        drawn_at=event.done_at,
    )
