"""What a wholesale contract makes due for a month. No hour is ever filled in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from recon.core.grouping import grouped
from recon.core.inputs import Inputs
from recon.core.money import places_of, round_half_away
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Fact
from recon.procurement.invoices.payments import EvidenceLackingError, Worked
from recon.procurement.wholesale.clocks import hour_label, hours_on
from recon.procurement.wholesale.rows import (
    ALL,
    CAPACITY,
    ENERGY,
    FACILITY,
    KW_MONTH,
    MW_DAY,
    OFF_PEAK,
    ON_PEAK,
    SWAP,
    HubPrice,
    MeteredHour,
    MeteredMonth,
    WholesaleContract,
)
from recon.riders.parameters import Name, Parameters

Hourly = TypeVar("Hourly", HubPrice, MeteredHour)

HOURS_IN_WORDS = {ON_PEAK: "on-peak hours", OFF_PEAK: "off-peak hours", ALL: "hours"}
PRICES = "Every hour's price (table hub_prices) at"
METERED = "Every hour's delivery (table metered_hours) under"
TOTALS = (
    "The deliveries (table metered_hours, or table metered_months with one row for each of the "
    "contract's prices) under"
)
ONE_PRICE = "Exactly one price (table wholesale_contracts) for each hour's delivery under"


class WholesaleTerms(Parameters):
    blocks: Name
    swaps: Name
    facilities: Name
    obligations: Name
    most_swap_years: int
    most_swap_mw: int


@dataclass(frozen=True)
class Settled(Worked):
    evidence: tuple[Fact, ...]
    """The contract's row, and the first and last row of each hourly series."""


class Settlements:
    def __init__(self, inputs: Inputs) -> None:
        self._prices = _by_name(inputs.rows(HubPrice))
        self._metered = _by_name(inputs.rows(MeteredHour))
        self._totals = grouped(inputs.rows(MeteredMonth), lambda row: (row.applies_to, row.period))

    def due(self, rows: Sequence[WholesaleContract], month: Month) -> list[Settled]:
        """One line for each row. A negative line is owed to the company."""
        lines = []
        for row in rows:
            if row.product == ENERGY:
                lines.append(_block(row, month))
            elif row.product == CAPACITY:
                lines.append(_capacity(row, month))
            elif row.product == SWAP:
                lines.append(self._swap(row, month))
        facilities = (row for row in rows if row.product == FACILITY)
        for theirs in grouped(facilities, lambda row: reference_key(row.contract)).values():
            lines += self._facility(theirs, month)
        return lines

    def _swap(self, row: WholesaleContract, month: Month) -> Settled:
        """The company pays the fixed price and receives each hour's."""
        prices, mw, fixed = self._prices_for(row, month), _term(row.mw), _term(row.price)
        exact = Fraction(mw) * sum(Fraction(fixed) - Fraction(hour.lmp) for hour in prices)
        working = (
            f"{mw:,f} MW × ({len(prices)} {HOURS_IN_WORDS[row.hours]} × ${fixed:,f} − "
            f"${_sum([hour.lmp for hour in prices]):,f}, the sum of their prices at {row.node})"
        )
        return Settled(exact, working, (row, prices[0], prices[-1]))

    def _facility(self, rows: Sequence[WholesaleContract], month: Month) -> list[Settled]:
        first = rows[0]
        metered = self._metered.get(reference_key(first.contract), {})
        hours = hours_on(first.clock, month.first_day, month.last_day)
        totals = self._totals[reference_key(first.contract), month]
        # A total cannot be priced by the hour, and a whole month of hours is the better evidence.
        read = sum(hour in metered for hour in hours)
        if not any(row.node for row in rows) and read < len(hours) and (totals or not read):
            return _from_totals(rows, totals, month)
        priced = Counter(hour for row in rows for hour in row.hours_in(month))
        for each in _every_hour(metered, hours, METERED, first.contract, first.clock):
            if each.delivered_mwh and priced[each.start] != 1:
                subject = f"{first.contract}, as in {hour_label(each.start, first.clock)}"
                raise EvidenceLackingError(ONE_PRICE, subject)
        return [self._metered_line(row, metered, month) for row in rows]

    def _metered_line(
        self, row: WholesaleContract, metered: Mapping[datetime, MeteredHour], month: Month
    ) -> Settled:
        hours = _every_hour(metered, row.hours_in(month), METERED, row.contract, row.clock)
        mwh = _sum([hour.delivered_mwh for hour in hours])
        if not row.node:
            return _at_fixed_price(row, mwh, hours[0], hours[-1])
        prices = self._prices_for(row, month)
        pairs = zip(hours, prices, strict=True)
        exact = sum((Fraction(h.delivered_mwh) * Fraction(p.lmp) for h, p in pairs), Fraction())
        working = (
            f"{mwh:,f} MWh in {len(hours)} {HOURS_IN_WORDS[row.hours]}, each at its own price at "
            f"{row.node}"
        )
        return Settled(exact, working, (row, hours[0], hours[-1], prices[0], prices[-1]))

    def _prices_for(self, row: WholesaleContract, month: Month) -> list[HubPrice]:
        prices = self._prices.get(reference_key(row.node), {})
        return _every_hour(prices, row.hours_in(month), PRICES, row.node, row.clock)


def _block(row: WholesaleContract, month: Month) -> Settled:
    hours, mw, price = len(row.hours_in(month)), _term(row.mw), _term(row.price)
    working = f"{mw:,f} MW × {hours} {HOURS_IN_WORDS[row.hours]} × ${price:,f}"
    return Settled(Fraction(mw) * hours * Fraction(price), working, (row,))


def _capacity(row: WholesaleContract, month: Month) -> Settled:
    mw, price = _term(row.mw), _term(row.price)
    times, words = {
        MW_DAY: (month.days, f" × {month.days} days"),
        KW_MONTH: (1000, " × 1,000 kW per MW"),
    }.get(row.price_per, (1, ""))
    working = f"{mw:,f} MW{words} × ${price:,f} per {row.price_per}"
    return Settled(Fraction(mw) * times * Fraction(price), working, (row,))


def _from_totals(
    rows: Sequence[WholesaleContract], totals: Sequence[MeteredMonth], month: Month
) -> list[Settled]:
    by_hours, subject = {total.hours: total for total in totals}, f"{rows[0].contract} in {month}"
    if len(rows) > 1 and sorted(row.hours for row in rows) != [OFF_PEAK, ON_PEAK]:
        raise EvidenceLackingError(ONE_PRICE, subject)
    if set(by_hours) != {row.hours for row in rows}:
        raise EvidenceLackingError(TOTALS, subject)
    return [_at_fixed_price(r, by_hours[r.hours].delivered_mwh, by_hours[r.hours]) for r in rows]


def _at_fixed_price(row: WholesaleContract, mwh: Decimal, *metered: Fact) -> Settled:
    price = _term(row.price)
    when = "" if row.hours == ALL else f" in {HOURS_IN_WORDS[row.hours]}"
    working = f"{mwh:,f} MWh{when} × ${price:,f}"
    return Settled(Fraction(mwh) * Fraction(price), working, (row, *metered))


def _every_hour(
    series: Mapping[datetime, Hourly],
    hours: Sequence[datetime],
    request: str,
    name: str,
    clock: str,
) -> list[Hourly]:
    if missing := [hour for hour in hours if hour not in series]:
        more = f" and {len(missing) - 1:,} more in that month" if missing[1:] else ""
        raise EvidenceLackingError(request, f"{name} for {hour_label(missing[0], clock)}{more}")
    return [series[hour] for hour in hours]


def _by_name(rows: Sequence[Hourly]) -> dict[str, dict[datetime, Hourly]]:
    by_name = grouped(rows, lambda row: row.applies_to[0])
    return {name: {row.start: row for row in theirs} for name, theirs in by_name.items()}


def _sum(figures: Sequence[Decimal]) -> Decimal:
    """Exact, however many places the figures have."""
    return round_half_away(sum(map(Fraction, figures), Fraction()), max(map(places_of, figures)))


def _term(figure: Decimal | None) -> Decimal:
    if figure is None:
        raise ValueError("the import requires each term that a product is settled on")
    return figure
