"""Filings that fall due some business days after a procurement event's results are approved."""

from dataclasses import dataclass
from datetime import date

from recon.core.hours import business_days_from
from recon.core.inputs import Inputs
from recon.core.rows import ProcurementEvent
from recon.procurement.auction.rows import BusinessHoliday
from recon.riders.definition import Rider
from recon.riders.provisions import EventDeadline


@dataclass(frozen=True)
class EventDuty:
    deadline: EventDeadline
    event: ProcurementEvent
    due_on: date

    @property
    def title(self) -> str:
        return f"{self.deadline.title} ({self.event.event})"

    @property
    def year(self) -> int:
        """The calendar year of the approval."""
        return self.event.approved_on.year


def event_duties(rider: Rider, inputs: Inputs) -> list[EventDuty]:
    holidays = {row.closed_on for row in inputs.rows(BusinessHoliday)}
    return [
        EventDuty(rule, event, business_days_from(event.approved_on, rule.business_days, holidays))
        for event in inputs.rows(ProcurementEvent)
        for rule in rider.event_deadlines
    ]
