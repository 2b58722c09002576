"""The clocks that contracts, prices and meters keep. Instants are in UTC."""

from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from recon.core.hours import CENTRAL, DAY, HOUR

CLOCKS: dict[str, tzinfo] = {
    "central": CENTRAL,
    "eastern": ZoneInfo("America/New_York"),
    "est": timezone(timedelta(hours=-5)),
    "cst": timezone(timedelta(hours=-6)),
}
"""The first two change for daylight saving. MISO publishes its prices on the third."""


def midnight(day: date, clock: str) -> datetime:
    return datetime.combine(day, time(), CLOCKS[clock]).astimezone(UTC)


def hours_on(clock: str, first: date, last: date) -> list[datetime]:
    """The start of every hour of those days. Both ends count."""
    start, end = midnight(first, clock), midnight(last + DAY, clock)
    return [start + step * HOUR for step in range((end - start) // HOUR)]


def hour_label(start: datetime, clock: str) -> str:
    """As a row of an hourly table gives it."""
    day = start.astimezone(CLOCKS[clock]).date()
    return f"{day} hour {(start - midnight(day, clock)) // HOUR + 1} ({clock})"
