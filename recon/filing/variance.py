"""A month's change of factor: its causes, and the entries that changed most."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from recon.core.derivation import operands_of
from recon.core.errors import Place, ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.periods import MONTH_NAMES, Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import BILLED, FORECAST, Filed, Order
from recon.ledger.records import PostedEntry
from recon.monthly.snapshot import Snapshot
from recon.riders.definition import Factor
from recon.system.toml_files import known
from recon.trueup.determination import CATEGORY, ENTRIES, Determination
from recon.trueup.orders import scope_of
from recon.trueup.variance import Cause, Split, split_change

MOST_ENTRIES = 10
DATED = re.compile(
    rf"\d+|\b(?:{'|'.join(f'{name[:3]}(?:{name[3:]})?' for name in MONTH_NAMES)})\b", re.IGNORECASE
)
"""What differs between one month's description of a line and the next's."""


@dataclass(frozen=True)
class ChangedEntry:
    """An entry beside its like in the month before. Either month may lack it."""

    category: str
    kind: str
    reference: str
    description: str
    amount: Decimal | None
    previous_amount: Decimal | None
    change: Decimal
    place: Place | None
    previous_place: Place | None


@dataclass(frozen=True)
class Variance(Result):
    columns = ("period", "effective", "category", *field_names(Cause), "unit", "provisional")

    period: Month
    effective: Month
    previous_period: Month
    previous_effective: Month
    category: str
    unit: str
    provisional: bool
    """Whether the month is still open."""
    previous_cents_per_kwh: Decimal
    cents_per_kwh: Decimal
    change: Decimal
    causes: tuple[Cause, ...]
    """They add up to `change` exactly."""
    entries: tuple[ChangedEntry, ...]
    notes: tuple[str, ...]
    split: Split = field(repr=False)
    snapshot: Snapshot = field(repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(self) | field_values(cause) for cause in self.causes]


def variance_of(snapshot: Snapshot, period: Month, category: str) -> Variance:
    """`snapshot` reaches back over two rate periods."""
    months = {month.period: month for month in snapshot.months}
    if period not in months:
        raise ReconError(
            f"{period} has no factor in this book. Give the month of the costs; «Status» lists "
            "the months closed, and «Check» says what an open one lacks.",
            code="not_found",
        )
    after = months[period]
    category = known(category, "category", after.terms.categories) or category
    factor = _require_new_factor(after, category)
    length, before = factor.period_months, months.get(period - factor.period_months)
    if before is None or category not in before.effective:
        first = f"is the first month of {category} in this book, so there is no month before it"
        if length > 1:
            first = f"sets the first {factor.name} of {category} in this book, so there is none"
        raise ReconError(
            f"{period} {first} to compare with. «Explain» shows how its factor was worked out.",
            code="not_found",
        )
    own = [month for month in snapshot.months if category in month.effective]
    sides = [
        [m for m in own if end.period - length < m.period <= end.period] for end in (before, after)
    ]
    split = split_change(sides[0], sides[1], category, snapshot.inputs)
    behind = [
        _behind(m, category, snapshot.entries) if length == 1 else [] for m in (before, after)
    ]
    return Variance(
        period=period,
        effective=after.effective[category],
        previous_period=before.period,
        previous_effective=before.effective[category],
        category=category,
        unit=after.terms.rider.factor.unit,
        provisional=period in snapshot.open_periods,
        previous_cents_per_kwh=before.value(category, CATEGORY, "cents_per_kwh"),
        cents_per_kwh=after.value(category, CATEGORY, "cents_per_kwh"),
        change=split.figure("factor", "change").value,
        causes=split.causes,
        entries=_changed_most(*behind),
        notes=tuple(n for m in (before, after) for n in _notes(m, category, split, snapshot)),
        split=split,
        snapshot=snapshot,
    )


def _require_new_factor(month: Determination, category: str) -> Factor:
    rider, effective = month.terms.rider, month.effective[category]
    if not rider.has_factor:
        raise ReconError(f"{rider.title} has no factor that could move.", code="not_in_rider")
    if not rider.factor.changes_in(effective):
        sets_it = rider.factor.next_change(effective) - effective.months_since(month.period)
        raise ReconError(
            f"The {rider.factor.name} does not change with the costs of {month.period.label}. They "
            f"wait for the one that {sets_it.label} sets.",
            code="not_in_rider",
        )
    return rider.factor


def _behind(
    month: Determination, category: str, posted: Sequence[PostedEntry]
) -> list[PostedEntry]:
    """The month's entries that its factor rests on, less those that cancel each other."""
    factor = month.figure(category, CATEGORY, "cents_per_kwh")
    waiting, seen, read = list(operands_of(factor.formula if factor else None)), set(), set()
    while waiting:
        key = waiting.pop()
        if key in month.figures and key not in seen:
            seen.add(key)
            figure = month.figures[key]
            waiting += operands_of(figure.formula)
            if key.scope == ENTRIES and figure.source:
                read.add((key.category, figure.source.kind, figure.source.period))
    own = [
        e
        for e in posted
        if e.booked == month.period and (e.category, e.kind, str(e.period)) in read
    ]
    cancelled = {e.reverses for e in own} & {e.record for e in own}
    return [e for e in own if e.record not in cancelled and e.reverses not in cancelled]


def _likeness(entry: PostedEntry) -> tuple[object, ...]:
    words = re.findall(r"\w+", DATED.sub("", entry.description or entry.reference).casefold())
    return (
        entry.category, entry.kind, entry.period == entry.booked, entry.supplier, entry.contract,
        entry.type, entry.service_class, *words,
    )  # fmt: skip


def _changed_most(
    before: Sequence[PostedEntry], after: Sequence[PostedEntry]
) -> tuple[ChangedEntry, ...]:
    """A large invoice that comes every month explains nothing, so each is set beside its like."""
    old, new = grouped(before, _likeness), grouped(after, _likeness)
    changed = []
    for like in dict.fromkeys([*new, *old]):
        was, now = old.get(like, []), new.get(like, [])
        for earlier, later in _paired(_unmatched(was, now), _unmatched(now, was)):
            if named := later or earlier:
                changed.append(
                    ChangedEntry(
                        named.category, named.kind, named.reference, named.description,
                        later.amount if later else None, earlier.amount if earlier else None,
                        (later.amount if later else ZERO) - (earlier.amount if earlier else ZERO),
                        later.place if later else None, earlier.place if earlier else None,
                    )
                )  # fmt: skip
    changed.sort(key=lambda entry: -abs(entry.change))
    return tuple(entry for entry in changed[:MOST_ENTRIES] if entry.change)


def _unmatched(entries: Sequence[PostedEntry], others: Sequence[PostedEntry]) -> list[PostedEntry]:
    """Those whose amount the other month does not repeat, largest first."""
    repeated, left = Counter(entry.amount for entry in others), []
    for entry in entries:
        repeated[entry.amount] -= 1
        if repeated[entry.amount] < 0:
            left.append(entry)
    return sorted(left, key=lambda entry: -abs(entry.amount))


def _paired(
    was: Sequence[PostedEntry], now: Sequence[PostedEntry]
) -> Iterator[tuple[PostedEntry | None, PostedEntry | None]]:
    """In order of size. Where one month has more, those furthest from the other's stand alone."""
    fewer, more = sorted((list(was), list(now)), key=len)
    spare, beside = len(more) - len(fewer), iter(fewer)
    other = next(beside, None)
    for entry, following in zip_longest(more, more[1:]):
        is_alone = other is None or bool(
            spare
            and following
            and abs(following.amount - other.amount) < abs(entry.amount - other.amount)
        )
        pair = (None if is_alone else other, entry)
        yield pair if len(was) <= len(now) else (pair[1], pair[0])
        spare -= is_alone
        other = other if is_alone else next(beside, None)


def _notes(month: Determination, category: str, split: Split, snapshot: Snapshot) -> Iterator[str]:
    period, effective, rider = month.period, month.effective[category], month.terms.rider
    for order in snapshot.inputs.rows(Order):
        if instalment := month.figure(category, scope_of(order), "instalment"):
            yield f"{period} has {accounting(instalment.value)} of orders: {instalment.label}."
    if not split.figure(str(period), FORECAST).value:
        yield f"The forecast for {effective} is zero, so that factor is zero whatever is owed."
    if not split.figure(str(period), BILLED).value:
        yield f"{period} has no billed usage and so no price. The change counts as volume."
    if month.value(category, CATEGORY, "imputed"):
        yield f"Factor revenue for {period} is imputed: the factor in force times billed usage."
    sharing = [m for m in snapshot.history if m.effective.get(category) == effective]
    if len(sharing) > 1:
        yield f"Bills of {effective} carry the factor of {period} added to another month's."
    for component in rider.components if len(sharing) == 1 else ():
        filed = snapshot.inputs.find(Filed, effective, category, component.name)
        computed = month.value(category, component.name, "cents_per_kwh")
        if filed and filed.cents_per_kwh != computed:
            yield (
                f"The {component.name} for {effective} was filed as "
                f"{accounting(filed.cents_per_kwh)}. It is compared here as computed, "
                f"{accounting(computed)}."
            )
