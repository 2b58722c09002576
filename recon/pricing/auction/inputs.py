"""What the translation starts from: a version of part 7, and the company's data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from recon.core.errors import Place
from recon.core.periods import Month
from recon.core.rows import NON_SUMMER, SUMMER
from recon.pricing.results import Item
from recon.pricing.workings import Given
from recon.riders.definition import Rider
from recon.riders.parameters import MonthKey, Parameters

PEAK, OFF_PEAK = HOURS = ("peak", "off_peak")
ANCILLARY_MONTHS = 12
HISTORY_MONTHS = 24


class InitialPeriod(Parameters):
    first_period: MonthKey
    last_period: MonthKey
    days: int


class Blocks(Parameters):
    kwh: int
    voltage: str


class HourlyCharge(Parameters):
    title: str
    per: Literal["day", "month"]


class MitigationLimit(Parameters):
    classes: tuple[str, ...]
    least_percent: int
    percent_of_average: int


class AdderTerms(Parameters):
    title: str
    years: int | None = None
    """How many years' expense must be averaged, where the tariff says."""
    classes: tuple[str, ...] = ()
    """Empty if any class may pay it."""


class Translation(Parameters):
    """One table of `riders/pricing/auction.toml`."""

    sheet: str
    history_lead_months: int
    expansion: Literal["one_plus_losses", "inverse_of_remainder"]
    retail_peak: bool
    window_lead_days: int
    window_days: int
    summer_days: int
    initial: InitialPeriod
    values: dict[str, Literal["weighted", "single", "hourly"]]
    forms: dict[str, Literal["flat", "blocks", "time_of_use"]]
    """A class that is not here pays hourly prices."""
    blocks: Blocks
    hourly: HourlyCharge
    mitigation: MitigationLimit | None = None
    adders: dict[str, AdderTerms]
    readings: tuple[str, ...] = ()


class Usage(NamedTuple):
    mwh: Given
    miso_peak_share: Given
    retail_peak_share: Given | None = None


@dataclass(frozen=True)
class Group:
    """A customer group at one delivery voltage."""

    service_class: str
    voltage: str
    loss_factor: Given
    capacity_mw: Given
    history: Mapping[Month, Usage]

    @property
    def name(self) -> str:
        return f"{self.service_class} {self.voltage}"


@dataclass(frozen=True)
class Product:
    category: str
    name: str
    price: Given
    tranches: Given
    factors: Mapping[str, Given] = field(default_factory=dict)
    """By season, for a product of an earlier auction."""


class Quote(NamedTuple):
    """One source's end-of-day prices for a contract that delivers from `first` to `last`."""

    quoted_on: date
    first: Month
    last: Month
    source: str
    prices: Mapping[str, Given]


@dataclass(frozen=True)
class Market:
    """Forward prices are `monthly`, or else come from `quotes`. Each is by peak and off-peak."""

    place: Place
    monthly: Mapping[Month, Mapping[str, Given]] = field(default_factory=dict)
    quotes: Sequence[Quote] = ()
    actual: Mapping[Month, Mapping[str, Given]] = field(default_factory=dict)
    comparable_months: Mapping[Month, Month] = field(default_factory=dict)
    window_ends: date | None = None
    holidays: frozenset[date] = frozenset()


class ClassRevenue(NamedTuple):
    sales_kwh: Given
    current_revenue: Given
    delivery_revenue: Given


class Expense(NamedTuple):
    year: int | None
    dollars: Given
    kwh: Given


@dataclass(frozen=True)
class AdderInput:
    """One of: a price, a percentage, or the expense of one or more years."""

    service_class: str
    adder: str
    cents_per_kwh: Given | None = None
    percent: Given | None = None
    expenses: Sequence[Expense] = ()


@dataclass(frozen=True, kw_only=True)
class AuctionInputs:
    rider: Rider
    terms: Translation
    months: Sequence[Month]
    groups: Sequence[Group]
    products: Sequence[Product]
    market: Market
    capacity_annual: Given
    ancillary: Given | None
    ancillary_months: Mapping[Month, tuple[Given, Given]] = field(default_factory=dict)
    """In place of `ancillary`: each month's dollars and MWh."""
    capacity_summer: Given | None = None
    composite_expansion: Given | None = None
    block_costs: Mapping[str, Given] = field(default_factory=dict)
    first_block_share: Given | None = None
    auction_date: date | None = None
    """The earliest possible Auction Commencement Date."""
    class_revenue: Mapping[str, ClassRevenue] = field(default_factory=dict)
    adders: Sequence[AdderInput] = ()
    company: str = ""
    filed: Mapping[Item, Given] | None = None
    notes: Sequence[str] = ()

    def months_of(self, season: str) -> list[Month]:
        summer = self.rider.summer_months
        return [m for m in self.months if season == (SUMMER if m.number in summer else NON_SUMMER)]

    def groups_of(self, category: str) -> list[Group]:
        return [g for g in self.groups if self.rider.classes[g.service_class] == category]
