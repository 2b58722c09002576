"""The market values, with what the workpapers show of their derivation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from recon.core.derivation import Key
from recon.core.periods import Month
from recon.core.results import jsonable
from recon.pricing.index.forwards import Forwards, forward_key
from recon.pricing.index.inputs import IndexInputs
from recon.pricing.index.rider import PRODUCTS
from recon.pricing.index.shaping import HourSum, ShapedHour
from recon.pricing.results import Priced


@dataclass(frozen=True, kw_only=True, repr=False)
class MarketValues(Priced):
    kind: ClassVar[str] = "index"

    inputs: IndexInputs
    forwards: Forwards
    hours: Mapping[Month, Sequence[ShapedHour]]
    """Each hour with its shaped price, by month of data."""
    hour_sums: Mapping[Key, HourSum]

    @property
    def days_late(self) -> int | None:
        day = self.inputs.filed_on
        return max((day - self.inputs.period.filing_due).days, 0) if day else None

    def to_json(self) -> Any:
        values: dict[str, dict[str, Any]] = {}
        for each in self.prices:
            values.setdefault(each.figure.key.category, {})[each.item.block] = each.figure.value
        period, window = self.inputs.period, self.forwards.window
        own = {
            "applicable_period": period.name,
            "through": period.months[-1],
            "filing_due": period.filing_due,
            "filed_on": self.inputs.filed_on,
            "days_late": self.days_late,
            "window": {"first": window[0], "last": window[-1]} if window else None,
            "years": self.inputs.years,
            "hours_left_out": self.inputs.hours_left_out,
            "hours_by_pjm_market": self.inputs.hours_by_market,
            "forward_prices": {
                month: {p: self.figures[forward_key(month, p)].value for p in PRODUCTS}
                for month in period.months
            },
            "market_values": values,
        }
        return jsonable(own) | super().to_json()
