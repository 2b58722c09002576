"""The tariffs' peak calendars, in Central Prevailing Time.

Instants are kept in UTC: Python compares and subtracts two times of one zone by the wall clock,
which would merge the two 1 A.M. hours of a 25-hour day.
"""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

from recon.core.periods import Month

CENTRAL = ZoneInfo("America/Chicago")
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)


@cache
def nerc_holidays(year: int) -> frozenset[date]:
    """The six holidays as observed: Sunday's moves to Monday, and Saturday's does not move."""
    fixed = (date(year, 1, 1), date(year, 7, 4), date(year, 12, 25))
    memorial_day = _first(MONDAY, date(year, 5, 25))
    labor_day = _first(MONDAY, date(year, 9, 1))
    thanksgiving = _first(THURSDAY, date(year, 11, 22))
    observed = (day + DAY if day.weekday() == SUNDAY else day for day in fixed)
    return frozenset((*observed, memorial_day, labor_day, thanksgiving))


def is_business_day(day: date, holidays: Collection[date] = ()) -> bool:
    """The riders do not define one. Here it is a weekday that is no holiday, NERC's or listed."""
    return day.weekday() < SATURDAY and day not in nerc_holidays(day.year) and day not in holidays


def business_days_from(start: date, count: int, holidays: Collection[date] = ()) -> date:
    """So many business days after `start`, or before it if `count` is negative."""
    day, left = start, abs(count)
    while left:
        day += DAY if count > 0 else -DAY
        left -= is_business_day(day, holidays)
    return day


def business_days_through(last: date, count: int, holidays: Collection[date] = ()) -> list[date]:
    """The latest business days on or before `last`, oldest first."""
    return [business_days_from(last + DAY, -back, holidays) for back in range(count, 0, -1)]


@dataclass(frozen=True, slots=True)
class PeakPeriod:
    """Monday through Friday, from `start_hour` until `end_hour` on the Central clock."""

    start_hour: int
    end_hour: int
    holidays_count: bool = False
    """Whether a NERC holiday has peak hours like any other weekday."""

    def includes(self, instant: datetime, clock: tzinfo = CENTRAL) -> bool:
        """Give an interval's start: 9 P.M. begins the last peak hour, and 10 P.M. is off-peak."""
        local = central(instant).astimezone(clock)
        return self.start_hour <= local.hour < self.end_hour and self.applies_on(local.date())

    def applies_on(self, day: date) -> bool:
        return day.weekday() < SATURDAY if self.holidays_count else is_business_day(day)


RETAIL_PEAK = PeakPeriod(10, 22)
"""Rider MV (2006), Definitions, "Retail Peak Period". The holidays that it lists are NERC's."""

MISO_PEAK = PeakPeriod(6, 22)
"""Rider MV (2006), Definitions, "MISO Peak Period"; also the 2005 rider's only "Peak Period"."""


def central(instant: datetime) -> datetime:
    if instant.tzinfo is None:
        raise ValueError(f"{instant} has no time zone, and this computer's is not assumed")
    return instant.astimezone(CENTRAL)


def central_label(instant: datetime) -> str:
    """Like 2007-11-04 01:00 CDT, which tells the two hours of that name apart."""
    return f"{central(instant):%Y-%m-%d %H:%M %Z}"


def start_of(day: date) -> datetime:
    """Central midnight, in UTC."""
    return datetime.combine(day, time(), CENTRAL).astimezone(UTC)


def hours_of(period: date | Month) -> list[datetime]:
    """The start of every hour of a Central day or month, in UTC."""
    if isinstance(period, Month):
        return hours_from(period.first_day, period.last_day)
    return hours_from(period, period)


def hours_from(first: date, last: date) -> list[datetime]:
    """The start of every hour of those Central days, in UTC. Both ends count."""
    start, end = start_of(first), start_of(last + DAY)
    return [start + step * HOUR for step in range((end - start) // HOUR)]


def runs_of(hours: Iterable[datetime]) -> list[tuple[datetime, datetime]]:
    """The start and end of each unbroken run among hours, given by their starts."""
    runs: list[tuple[datetime, datetime]] = []
    for start in sorted(hours):
        follows = runs and runs[-1][1] == start
        runs.append((runs.pop()[0] if follows else start, start + HOUR))
    return runs


def _first(weekday: int, on_or_after: date) -> date:
    return on_or_after + (weekday - on_or_after.weekday()) % 7 * DAY
