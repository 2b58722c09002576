"""What a year's latest sample shows, from the vouching imported so far."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from recon.audit.monetary_units import Bound, stringer_bound
from recon.audit.sampling import COSTS, Draw, Population, draws, entries_to_sample
from recon.core.errors import Place
from recon.core.results import Result, field_names, field_values
from recon.evidence.vouching import Vouching, item_code
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry


@dataclass(frozen=True)
class SampleItem:
    item: str
    in_full: bool
    source: Place
    reference: str
    recorded: Decimal
    audited: Decimal | None
    misstatement: Decimal | None
    """Recorded less audited: positive where it is overstated. None until it is vouched."""
    vouched_by: str
    note: str
    entry: PostedEntry = field(repr=False)


@dataclass(frozen=True)
class Evaluation(Result):
    columns = field_names(SampleItem)

    draw: Draw
    earlier_draws: tuple[Draw, ...]
    items: tuple[SampleItem, ...]
    found_outside: tuple[SampleItem, ...]
    """Misstated entries of the population that this draw did not select. They are not projected."""
    population_now: Population
    overstatement: Bound | None
    """None while any item is unvouched."""
    understatement: Bound | None
    entries: Sequence[PostedEntry] = field(repr=False)
    """The population, as it was drawn from."""

    @property
    def unvouched(self) -> list[SampleItem]:
        return [item for item in self.items if item.audited is None]

    @property
    def is_stale(self) -> bool:
        return self.population_now != self.draw.population

    @property
    def bounds(self) -> dict[str, Bound]:
        both = {"overstatement": self.overstatement, "understatement": self.understatement}
        return {direction: bound for direction, bound in both.items() if bound}

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(item) for item in self.items]


def evaluate_sample(ledger: Reader, year: int, kind: str = COSTS) -> Evaluation | None:
    """None if no sample of that kind has been drawn for the year."""
    if not (drawn := [draw for draw in draws(ledger, year) if draw.design.kind == kind]):
        return None
    draw, chosen = drawn[-1], set(drawn[-1].selected)
    entries = entries_to_sample(ledger.as_of(draw.record), draw.months, kind)
    vouched = {fact.sample_item: fact for fact in ledger.facts() if isinstance(fact, Vouching)}
    ever_chosen = {record for each in drawn for record in each.selected}
    seen = [_item(entry, draw, vouched) for entry in entries if entry.record in ever_chosen]
    items = tuple(item for item in seen if item.entry.record in chosen)
    sampled = any(entry.amount and entry.record not in chosen for entry in entries)
    sampled = sampled or not all(item.in_full for item in items)
    return Evaluation(
        draw=draw,
        earlier_draws=tuple(drawn[:-1]),
        items=items,
        found_outside=tuple(i for i in seen if i.misstatement and i.entry.record not in chosen),
        population_now=Population.of(entries_to_sample(ledger, draw.months, kind)),
        overstatement=_bound(items, draw, 1, sampled),
        understatement=_bound(items, draw, -1, sampled),
        entries=entries,
    )


def _item(entry: PostedEntry, draw: Draw, vouched: dict[str, Vouching]) -> SampleItem:
    code = item_code(entry.record, entry.amount)
    found = vouched.get(code)
    return SampleItem(
        item=code,
        in_full=abs(entry.amount) >= draw.interval,
        source=entry.place,
        reference=entry.reference,
        recorded=entry.amount,
        audited=found.amount if found else None,
        misstatement=entry.amount - found.amount if found else None,
        vouched_by=found.vouched_by if found else "",
        note=found.vouching_note if found else "",
        entry=entry,
    )


def _bound(items: Sequence[SampleItem], draw: Draw, sign: int, sampled: bool) -> Bound | None:
    if any(item.audited is None for item in items):
        return None
    errors = [
        (abs(item.misstatement), abs(item.recorded))
        for item in items
        if item.misstatement and item.misstatement * sign > 0
    ]
    return stringer_bound(errors, draw.interval, draw.design.confidence, sampled)
