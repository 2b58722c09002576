"""The evidence for wholesale contracts."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from recon.core.hours import HOUR, PeakPeriod
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Fact
from recon.procurement.wholesale.clocks import CLOCKS, hours_on, midnight

ENERGY, CAPACITY, SWAP, FACILITY, MARKET = PRODUCTS = (
    "energy", "capacity", "swap", "qualifying_facility", "market",
)  # fmt: skip
ON_PEAK, OFF_PEAK, ALL = HOURS = ("on_peak", "off_peak", "all")
MW_DAY, MW_MONTH, KW_MONTH = CAPACITY_UNITS = ("MW-day", "MW-month", "kW-month")


@dataclass(frozen=True, kw_only=True)
class WholesaleContract(Fact):
    """One product of a contract, for months in which its quantity and price stay the same."""

    table = "wholesale_contracts"
    identity = ("applies_to", "term_from")

    contract: str
    supplier: str
    category: str
    product: str
    term_from: Month
    term_through: Month
    hours: str = ""
    mw: Decimal | None = None
    price: Decimal | None = None
    price_per: str = ""
    node: str = ""
    """Where the hourly price is taken."""
    first_peak_hour: int | None = None
    last_peak_hour: int | None = None
    """Both are hours ending: 7 and 22 run from 6 A.M. until 10 P.M."""
    peak_on_holidays: str = ""
    clock: str = "central"
    confirmation: str = ""
    """It tells apart two purchases of one product under one contract."""

    @property
    def applies_to(self) -> tuple[str, ...]:
        contract, confirmation = map(reference_key, (self.contract, self.confirmation))
        return contract, self.category, self.product, self.hours, confirmation

    def in_force(self, month: Month) -> bool:
        return self.term_from <= month <= self.term_through

    def hours_in(self, month: Month) -> list[datetime]:
        """The start of each hour of the month that the row covers."""
        hours = hours_on(self.clock, month.first_day, month.last_day)
        if self.first_peak_hour is None or self.last_peak_hour is None:
            return hours
        holidays_count = self.peak_on_holidays == "yes"
        peak = PeakPeriod(self.first_peak_hour - 1, self.last_peak_hour, holidays_count)
        wanted = self.hours == ON_PEAK
        return [hour for hour in hours if peak.includes(hour, CLOCKS[self.clock]) == wanted]


def _start(day: date, hour_ending: int, clock: str) -> datetime:
    return midnight(day, clock) + (hour_ending - 1) * HOUR


@dataclass(frozen=True, kw_only=True)
class HubPrice(Fact):
    """One hour's price at a node, in dollars per MWh."""

    table = "hub_prices"
    identity = ("applies_to",)

    node: str
    day: date
    hour_ending: int
    clock: str
    lmp: Decimal

    @property
    def start(self) -> datetime:
        return _start(self.day, self.hour_ending, self.clock)

    @property
    def applies_to(self) -> tuple[str, str]:
        """By the instant, so that one hour cannot be given again on another clock."""
        return reference_key(self.node), self.start.isoformat()


@dataclass(frozen=True, kw_only=True)
class MeteredHour(Fact):
    """What a qualifying facility delivered in one hour."""

    table = "metered_hours"
    identity = ("applies_to",)

    contract: str
    day: date
    hour_ending: int
    clock: str
    delivered_mwh: Decimal

    @property
    def start(self) -> datetime:
        return _start(self.day, self.hour_ending, self.clock)

    @property
    def applies_to(self) -> tuple[str, str]:
        return reference_key(self.contract), self.start.isoformat()


@dataclass(frozen=True, kw_only=True)
class MeteredMonth(Fact):
    """What a qualifying facility delivered in a month's on-peak, off-peak or whole hours."""

    table = "metered_months"
    identity = ("applies_to", "period", "hours")

    contract: str
    period: Month
    hours: str
    delivered_mwh: Decimal

    @property
    def applies_to(self) -> str:
        return reference_key(self.contract)
