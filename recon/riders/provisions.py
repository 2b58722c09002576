"""Provisions that only some riders have. A rider file leaves out those that it does not."""

from typing import Literal

from pydantic import Field

from recon.core.periods import Month
from recon.riders.parameters import MonthKey, Name, Parameters

SETTLEMENT_PARTS = {
    "rsg": "MSRSG",
    "energy": "MSE",
    "other": "MSC",
}
"""The tariff's names for Revenue Sufficiency Guarantee, energy and other settlement costs."""

ENERGY_COSTS = {
    "day_ahead_cost": "Nomination at day-ahead prices",
    "real_time_cost": "Usage less nomination, at real-time prices",
    "qf_cost": "Paid for qualifying facilities' energy",
}
ENERGY_REVENUES = {
    "energy_revenue": "Charged to customers at real-time prices",
    "qf_revenue": "Received for qualifying facilities' energy",
}
"""The settlement energy cost is the first group less the second."""


class Charge(Parameters):
    """A charge with a true-up of its own, beside the factor: those of Rider MV's Appendix B."""

    name: Name
    title: Name
    category: Name
    method: Literal["projected_cost", "rate", "settlement"]
    entries: Name
    """The stem of its kinds of entry: "capacity" gives capacity_cost and capacity_revenue."""
    adjustment: Name = "Adjustment"
    unit: Name
    quantity: Name
    per_dollar: int = Field(default=1, ge=1, le=1000, strict=True)
    places: int = Field(default=3, ge=0, le=6, strict=True)
    limit_percent: int | None = Field(default=None, ge=1, le=1000, strict=True)
    interest_on_deferred: bool = False
    citation: str = ""

    def applies_to(self, period: Month, effective: Month) -> Month:
        """The Market Settlement Adjustment is billed later, on the usage that caused it."""
        return period if self.method == "settlement" else effective

    @property
    def cost_kinds(self) -> tuple[str, ...]:
        if self.method == "settlement":
            return tuple(f"{self.entries}_{part}_cost" for part in SETTLEMENT_PARTS)
        return (f"{self.entries}_cost",)

    @property
    def energy_kind(self) -> str:
        return f"{self.entries}_energy_cost"

    @property
    def revenue_kind(self) -> str:
        return f"{self.entries}_revenue"

    @property
    def transfer_kind(self) -> str | None:
        return f"{self.entries}_transfer" if self.method == "settlement" else None

    @property
    def kinds(self) -> tuple[str, ...]:
        return (*self.cost_kinds, self.revenue_kind, *filter(None, [self.transfer_kind]))


class EventDeadline(Parameters):
    """A filing that is due some business days after a procurement event's results are approved."""

    title: Name
    business_days: int = Field(ge=1, le=250, strict=True)
    citation: str = ""


class HourlySupply(Parameters):
    """Another rider's supply cost, part of which serves this rider's customers."""

    title: Name
    citation: str = ""


class Procurement(Parameters):
    """A yearly true-up of procurement costs, which enters the ordered amount."""

    effective_month: int = Field(ge=1, le=12, strict=True)
    first_period: MonthKey
    first_year: int = Field(ge=1990, le=2099, strict=True)
    """The first true-up covers every month from `first_period` to this year's end."""
    citation: str = ""


class Zones(Parameters):
    names: tuple[Name, ...] = Field(min_length=1)
    category: Name
    """The category that the zones divide."""
    last_separate: MonthKey
    most_months: int = Field(ge=1, le=120, strict=True)
    citation: str = ""


class Successor(Parameters):
    """The rider that follows this one, and the categories whose customers carry on under it."""

    rider: Name
    categories: dict[Name, Name]
