"""The evidence for timed duties. It may name suppliers and customers' accounts."""

from dataclasses import dataclass
from datetime import date

from recon.core.names import reference_key
from recon.core.rows import Fact


@dataclass(frozen=True, kw_only=True)
class TimedDuty(Fact):
    """One occasion of a duty. `event_on` is the day from which its deadline is counted."""

    table = "timed_duties"
    identity = ("duty", "concerns_key", "event_on")

    duty: str
    concerning: str
    event_on: date
    done_on: date | None = None

    @property
    def concerns_key(self) -> str:
        return reference_key(self.concerning)
