"""What the market values are computed from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from recon.core.errors import Place
from recon.core.hours import PeakPeriod, central_label
from recon.core.periods import Month
from recon.core.wording import counted
from recon.pricing.index.rider import PRODUCTS, ApplicablePeriod
from recon.pricing.results import Item
from recon.pricing.workings import Given


class Contract(NamedTuple):
    product: str
    first: Month
    last: Month

    @property
    def months(self) -> int:
        return self.last.months_since(self.first) + 1

    @property
    def term(self) -> str:
        return str(self.first) if self.months == 1 else f"{self.first} to {self.last}"

    def __str__(self) -> str:
        return f"{PRODUCTS[self.product]} {self.term}"


class Trade(NamedTuple):
    contract: Contract
    service: str
    day: date
    price: Given
    mwh: Given
    place: Place


class Quote(NamedTuple):
    contract: Contract
    service: str
    day: date
    poll: str | None
    """None if it was taken outside the rider's polling hours."""
    bid: Given | None
    offer: Given | None
    place: Place


class PriceRatio(NamedTuple):
    """The prior year's average prices, in the utility's area and at the contract's hub."""

    local: Given
    hub: Given


@dataclass(frozen=True)
class Market:
    trades: Sequence[Trade]
    quotes: Sequence[Quote]
    basis: Mapping[Contract, Given | PriceRatio]
    place: Place
    holidays: frozenset[date] = frozenset()
    both_polls_required: bool = False


@dataclass(frozen=True)
class CustomerClass:
    """A class at one voltage. Its voltages share its load profile."""

    name: str
    voltage: str
    loss_factor: Given
    marketing: Given
    uncollectibles: Given

    @property
    def title(self) -> str:
        return f"{self.name} {self.voltage}".strip()


class Hour(NamedTuple):
    start: datetime
    pjm: Given
    kwh: Mapping[str, Given]
    """By class."""


class MarketSpan(NamedTuple):
    """A run of hours priced in one of PJM's markets."""

    market: str
    start: datetime
    end: datetime
    hours: int

    def __str__(self) -> str:
        span = f"from {central_label(self.start)} to {central_label(self.end)}"
        return f"{self.market} prices for {counted(self.hours, 'hour')} {span}"


@dataclass(frozen=True, kw_only=True)
class IndexInputs:
    company: str
    period: ApplicablePeriod
    forwards: Mapping[tuple[Month, str], Given] | Market
    """The prices by month and product, with basis in them, or the data to build them from."""
    classes: Sequence[CustomerClass]
    hours: Mapping[Month, Sequence[Hour]]
    """By month of data, in order of time."""
    energy_peak: PeakPeriod
    capacity_charge: Given
    hours_left_out: int = 0
    markets: Sequence[MarketSpan] = ()
    notes: tuple[str, ...] = ()
    filed: Mapping[Item, Given] | None = None
    filed_on: date | None = None

    @property
    def years(self) -> list[int]:
        return sorted({month.year for month in self.hours})

    @property
    def hours_by_market(self) -> dict[str, int]:
        names = dict.fromkeys(span.market for span in self.markets)
        return {name: sum(s.hours for s in self.markets if s.market == name) for name in names}

    @property
    def profiles(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self.classes))
