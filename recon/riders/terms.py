"""The terms that a month is computed under. Each close keeps its own copy."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from recon.core.periods import Month
from recon.riders.definition import InterestBase, Rider
from recon.riders.parameters import MonthKey, Name, Parameters
from recon.riders.thresholds import Thresholds

METHOD = 2
"""The method under which months are closed now. A change to what the engine computes adds one."""


class Settings(Parameters):
    """The choices that the tariffs leave open. docs/calculations.md explains each."""

    compounding: Literal["none", "annual", "monthly"] = "none"
    day_count: Literal["actual/365", "actual/actual"] = "actual/365"
    interest_base: InterestBase = "opening"
    contingency_base_in_cost: bool = True
    rate_zones: bool = False
    zone_amortization_months: int = Field(default=12, ge=1, le=120, strict=True)
    first_sheet_number: int = Field(default=1, ge=1, le=99_999, strict=True)
    lag: dict[str, Annotated[int, Field(ge=1, le=12, strict=True)]] = Field(default_factory=dict)
    thresholds: Thresholds = Thresholds()


class Terms(Parameters):
    company: Name
    rider: Rider
    first_period: MonthKey
    categories: tuple[Name, ...] = Field(min_length=1)
    settings: Settings = Settings()
    method: int = Field(default=1, ge=1, le=METHOD, strict=True)
    """How the engine computes. Release 0.1.0 stored none, and used the first."""

    @model_validator(mode="after")
    def _fit_the_rider(self) -> Self:
        for category in self.categories:
            if category not in (*self.rider.categories, *self.zones):
                raise ValueError(
                    f'the key "categories": {self.rider.title} has no category "{category}". '
                    f"Use {', '.join(self.rider.categories)}"
                )
            if self.categories.count(category) > 1:
                raise ValueError(f'the key "categories" lists "{category}" twice. Remove one')
        for category in self.settings.lag:
            if category not in self.rider.adjustable_lag:
                raise ValueError(
                    f'the key "settings.lag": {self.rider.title} does not let a book set the '
                    f'lag of "{category}". Remove it'
                )
        zones = self.rider.zones
        if self.settings.rate_zones and not (zones and zones.category in self.categories):
            raise ValueError(f'the key "settings.rate_zones": {self.rider.title} has none here')
        if zones and self.zones and self.settings.zone_amortization_months > zones.most_months:
            raise ValueError(
                f'the key "settings.zone_amortization_months" may be at most {zones.most_months}'
            )
        return self

    @property
    def entries_keep_their_period(self) -> bool:
        """The first method shared an entry out by the month in which it was booked."""
        return self.method > 1

    @property
    def zones(self) -> tuple[str, ...]:
        """The categories that are rate zones, in a book that asks for them."""
        return self.rider.zones.names if self.rider.zones and self.settings.rate_zones else ()

    def zones_of(self, category: str) -> tuple[str, ...]:
        return self.zones if self.rider.zones and category == self.rider.zones.category else ()

    def lag(self, category: str) -> int:
        return self.settings.lag.get(category, self.rider.lag)

    def filing_deadline(self, effective: Month) -> date:
        """The last timely postmark where billing months are calendar months."""
        return (effective - 1).day(self.rider.filing_day)
