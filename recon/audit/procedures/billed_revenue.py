"""Billed revenue, against the billing system's summary and against usage times the charges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from recon.audit.fieldwork import Fieldwork, amount_of, lacking
from recon.audit.procedure import OVERCHARGE, Adjustment, AuditException, Procedure
from recon.core.errors import ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting, plain, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, Fact, Usage
from recon.evidence.rows import BilledBlock, BillingSummary
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing
from recon.tables.rates import Rates, rates_in_effect, season_of

ROUNDING_PERCENT = Decimal("0.1")
"""Each bill is rounded to the cent, so their total is never exactly usage times the charges."""
REVENUE, FACTOR_REVENUE = "revenue", "factor_revenue"

Key = tuple[Month, str]


def _recorded(work: Fieldwork, kind: str) -> dict[Key, list[PostedEntry]]:
    """By the month that they are for, as they stood at the year's end."""
    entries = standing([entry for entry in work.entries_of(kind) if entry.booked <= work.last])
    return grouped(entries, lambda entry: (entry.period, entry.category))


def _billed_in(work: Fieldwork) -> list[Key]:
    return [(month.period, category) for month, category in work.categories_by_month()]


def agrees_with_summary(work: Fieldwork) -> Procedure:
    rows = grouped(work.inputs.rows(BillingSummary), lambda row: (row.period, row.category))
    recorded = {kind: _recorded(work, kind) for kind in (REVENUE, FACTOR_REVENUE)}
    keys = [key for key in _billed_in(work) if key in rows or key in recorded[REVENUE]]
    tested = [key for key in keys if key in rows]
    exceptions: list[AuditException] = []
    for key in tested:
        # A row for the whole category is the total of any rows for its classes.
        own = [row for row in rows[key] if not row.service_class] or rows[key]
        stated = {
            REVENUE: _sum([row.amount for row in own]),
            FACTOR_REVENUE: _sum([row.factor_billed for row in own]),
        }
        for kind, billed in stated.items():
            entries = recorded[kind].get(key, [])
            if billed is not None and (entries or kind == REVENUE):
                exceptions += _unrecorded(work, key, kind, entries, billed, own)
        exceptions += _other_usage(work, key, own)
    return Procedure(
        "billing-summary",
        "Billed revenue agrees with the billing summary",
        "billing",
        "The revenue that reduces what customers owe is all that they were billed, and no more.",
        f"Monthly totals of billed revenue, by category: {len(keys):,}.",
        "Compared each with the billing system's own total, to the cent; and factor revenue and "
        f"billed usage too, where it gives them. Totals tested: {len(tested):,}."
        if tested
        else "",
        tuple(exceptions),
        lacking(
            "The billing system's summary (table billing_summary) for",
            (f"{period} {category}" for period, category in keys if (period, category) not in rows),
        ),
        f"{OVERCHARGE} Revenue that was billed and not recorded is charged to customers again.",
    )


def _sum(values: Sequence[Decimal | None]) -> Decimal | None:
    return None if None in values else sum(filter(None, values), ZERO)


def _unrecorded(
    work: Fieldwork,
    key: Key,
    kind: str,
    entries: Sequence[PostedEntry],
    billed: Decimal,
    rows: Sequence[BillingSummary],
) -> Iterator[AuditException]:
    if gap := billed - amount_of(entries):
        message = (
            f"{'Supply' if kind == REVENUE else 'Factor'} revenue is {accounting(billed)} in the "
            f"billing summary, but {accounting(amount_of(entries))} is recorded."
        )
        put_right = (Adjustment(*key, kind, gap, total_of="group"),)
        yield AuditException(message, gap, *key, work.places(entries, rows), (kind,), put_right)


def _other_usage(
    work: Fieldwork, key: Key, rows: Sequence[BillingSummary]
) -> Iterator[AuditException]:
    theirs, ours = _sum([row.kwh_on_bills for row in rows]), work.inputs.find(Usage, *key, BILLED)
    if ours and theirs is not None and theirs != ours.quantity:
        message = (
            f"Billed usage is {_quantity(theirs)} in the billing summary, but "
            f"{_quantity(ours.quantity)} in the book."
        )
        yield AuditException(message, None, *key, work.places((), rows), (BILLED,))


def _quantity(value: Decimal) -> str:
    return f"{value.normalize():,f}"


@dataclass(frozen=True)
class Priced:
    """What a month's usage comes to. Without its blocks, only the least and the most are known."""

    least: Fraction
    most: Fraction
    rows: Sequence[Fact]


def follows_charges(work: Fieldwork) -> Procedure | None:
    """Hourly classes are left to `recon hourly`, since no charge prices them."""
    hourly = work.rider.sheet.hourly_classes
    fixed = {home for name, home in work.rider.classes.items() if name not in hourly}
    if not fixed:
        return None
    recorded = {
        key: [entry for entry in entries if entry.service_class not in hourly]
        for key, entries in _recorded(work, REVENUE).items()
    }
    keys = [key for key in _billed_in(work) if recorded.get(key) and key[1] in fixed]
    blocks = grouped(
        work.inputs.rows(BilledBlock), lambda b: (b.period, work.rider.classes.get(b.service_class))
    )
    priced = {
        key: found
        for key in keys
        if (found := _priced(work, key, recorded[key], blocks.get(key, [])))
    }
    exact = [key for key, found in priced.items() if found.least == found.most]
    return Procedure(
        "charges",
        "Billed revenue agrees with usage times the charges",
        "billing",
        "In total, bills carried the supply charges that were in effect.",
        f"Monthly totals of billed revenue, in categories with fixed charges: {len(keys):,}.",
        f"Priced the usage of each block at its charge, allowing {plain(ROUNDING_PERCENT)}% for "
        f"rounding. Totals tested so: {len(exact):,}. Tested only for lying between the lowest "
        f"and the highest charge: {len(priced) - len(exact):,}."
        if priced
        else "",
        tuple(
            e for key, found in priced.items() for e in _outside(work, key, recorded[key], found)
        ),
        lacking(
            "The charges (table charges) and the usage in each block (table billed_blocks) for",
            (f"{key[0]} {key[1]}" for key in keys if key not in exact),
        ),
        "Each amount is the revenue recorded less what the charges give; against a range, less "
        "its nearer end. The fault may be in the bills or in the entries.",
    )


def _priced(
    work: Fieldwork, key: Key, entries: Sequence[PostedEntry], blocks: Sequence[BilledBlock]
) -> Priced | None:
    """None if some usage has no charge, or hourly revenue cannot be told from the rest."""
    try:
        rates = rates_in_effect(work.inputs, key[0])
    except ReconError:  # The charges are not a whole set.
        return None
    season = season_of(key[0], work.rider)
    whole = work.inputs.find(Usage, *key, BILLED)
    usage = (work.inputs.classes(whole) or [whole]) if whole else []
    fixed = [row for row in usage if row.service_class not in work.rider.sheet.hourly_classes]
    if fixed != usage and not all(entry.service_class for entry in entries):
        return None
    if blocks:
        choices = [(row.kwh_in_block, _charge_of(row, rates, season)) for row in blocks]
    elif fixed:
        ours = {name for name, home in work.rider.classes.items() if home == key[1]}
        choices = [
            (row.quantity, _charges_for({row.service_class} & ours or ours, rates, season))
            for row in fixed
        ]
    else:
        return None
    if not all(charges for _, charges in choices):
        return None
    amounts = [[Fraction(kwh) * Fraction(c) / 100 for c in charges] for kwh, charges in choices]
    return Priced(sum(map(min, amounts), Fraction()), sum(map(max, amounts), Fraction()), blocks)


def _charge_of(row: BilledBlock, rates: Rates, season: str) -> list[Decimal]:
    found = rates.blocks_for(row.service_class, row.voltage, season, row.zone, row.pricing_category)
    return [charge.cents_per_kwh for charge in found if charge.block in (row.block, "all")]


def _charges_for(classes: set[str], rates: Rates, season: str) -> list[Decimal]:
    every = (charge for blocks in rates.charges for charge in blocks)
    return [c.cents_per_kwh for c in every if c.service_class in classes and c.season == season]


def _outside(
    work: Fieldwork, key: Key, entries: Sequence[PostedEntry], priced: Priced
) -> Iterator[AuditException]:
    revenue = amount_of(entries)
    nearest = min(max(Fraction(revenue), priced.least), priced.most)
    if abs(Fraction(revenue) - nearest) * 100 > abs(nearest) * Fraction(ROUNDING_PERCENT):
        ends = dict.fromkeys(accounting(round_half_away(n)) for n in (priced.least, priced.most))
        message = (
            f"Supply revenue of {accounting(revenue)} is recorded, but usage times the charges "
            f"gives {' to '.join(ends)}."
        )
        gap = revenue - round_half_away(nearest)
        yield AuditException(message, gap, *key, work.places(entries, priced.rows))
