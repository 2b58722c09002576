"""The arithmetic of `pricing` on arrays of 64-bit integers, for the quick pass."""

from collections.abc import Mapping

import numpy as np

from recon.billing.registers.cells import Flags, Integers, Numbers
from recon.billing.registers.loading import REQUIRED
from recon.billing.registers.pricing import PERCENT_UNIT, Kind, PriceList

LARGEST_PRODUCT = 2**61
LARGEST_AMOUNT = 10**11
"""Scaled. So that a block's sums fit, a larger bill is left for the SQL, which has 128 bits."""


class PriceTable:
    """A row of prices for each group of bills. Row 0 is a blank."""

    def __init__(self, prices: PriceList) -> None:
        self._prices = prices
        self._rows: list[list[int]] = [[0] * len(prices.fields)]
        self._columns: dict[str, Integers] = {}

    def add(self, kind: Kind, service_days: int) -> bool:
        """False if the kind has no charge, or one with too many digits."""
        prices = self._prices.prices(kind)
        row = [price or 0 for price in prices]
        is_charged = prices[self._prices.fields.index("first_price")] is not None
        if not is_charged or max(*map(abs, row), self._prices.unit) > LARGEST_PRODUCT:
            return False
        row[self._prices.fields.index("likeness")] += service_days
        self._rows.append(row)
        self._columns = {}
        return True

    def of(self, group: Integers, name: str) -> Integers:
        return self._column(name).take(group)

    def _column(self, name: str) -> Integers:
        if not self._columns:
            columns = np.array(self._rows, np.int64).T.copy()
            self._columns = dict(zip(self._prices.fields, columns, strict=True))
        return self._columns[name]

    def agrees(self, group: Integers, figures: Mapping[str, Numbers]) -> Flags:
        """Whether each bill is surely right. What might overflow is not."""
        right = np.ones(len(group), np.bool_)

        def times(amount: Integers, price: str, unit: int = self._prices.unit) -> Integers:
            """Rounded, with halves away from zero."""
            most = LARGEST_PRODUCT // max(1, int(np.abs(self._column(price)).max()))
            _rule_out_above(most, amount, right)
            product: Integers = amount * self.of(group, price)
            if product.min() >= 0:
                return (product + unit // 2) // unit
            rounded = np.abs(product) + unit // 2
            rounded //= unit
            return np.where(product < 0, -rounded, rounded)

        for name, figure in figures.items():
            right &= figure.plain if name in REQUIRED else figure.plain | figure.blank
            _rule_out_above(LARGEST_AMOUNT, figure.scaled, right)
        kwh = figures["kwh"].scaled
        used = np.abs(kwh)
        in_first = np.minimum(used, self.of(group, "first_kwh"))
        by_time = self._column("by_time").astype(np.bool_).take(group)
        if peak := figures.get("on_peak_kwh"):
            np.abs(peak.scaled, out=in_first, where=by_time)
            right &= (in_first <= used) & ~(by_time & peak.blank)
        else:
            right &= ~by_time
        supply = times(in_first, "first_price") + times(used - in_first, "rest_price")
        supply *= np.sign(kwh)
        factor = times(kwh, "factor_price")
        right &= (figures["supply"].scaled == supply) & (figures["factor"].scaled == factor)
        if self._prices.has_adders and (billed := figures.get("adder")):
            adder = times(kwh, "adder_price")
            for percent in self._prices.percents:
                adder += times(supply + adder, percent, PERCENT_UNIT)
            right &= billed.scaled == adder
        return right


def _rule_out_above(most: int, amounts: Integers, right: Flags) -> None:
    if amounts.max() > most or amounts.min() < -most:
        right &= np.abs(amounts) <= most
