"""The days that a rider allows. The values are in riders/procurement/duties.toml."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import Literal

from recon.core.hours import business_days_from
from recon.riders.parameters import Name, Parameters


class Duty(Parameters):
    title: Name
    event: Name
    count: int
    """Days after the event, or before it if negative."""
    unit: Literal["business days", "calendar days"]
    citation: Name

    def due(self, event_on: date, holidays: Collection[date]) -> date:
        if self.unit == "business days":
            return business_days_from(event_on, self.count, holidays)
        return event_on + timedelta(days=self.count)

    @property
    def allowance(self) -> str:
        side = "after" if self.count > 0 else "before"
        return f"{abs(self.count)} {self.unit} {side} {self.event}"


class DutyTerms(Parameters):
    duties: dict[Name, Duty]
