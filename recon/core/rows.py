"""The typed rows of the input tables: what intake yields, the ledger keeps and the engine reads."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import ClassVar, NamedTuple

from recon.core.periods import Month

SUPPLY_KINDS = ("cost", "revenue", "unbilled", "unbilled_change", "factor_revenue")
TRACKED_KINDS = ("adder_revenue", "adder_cost", "procurement_revenue", "procurement_cost")
CONTINGENCY_KINDS = ("contingency_cost", "contingency_base", "default_damages")

DAMAGES = "damages"
YEAR_TO_DATE = "year_to_date"
"""An opening item under sharing bands: cost less revenue in the year before the book began."""
UNBILLED = "unbilled"
UNBILLED_CHANGE = "unbilled_change"
FORECAST = "forecast_kwh"
BILLED = "billed_kwh"
HSS_COST = "hss_cost"
HSS_USAGE = "hss_kwh"
RTP_USAGE = "rtp_kwh"

BROKEN_DOWN_BY = {"cost": "type", "revenue": "service_class"}
"""By kind, the field of an entry by which the annual report breaks its totals down."""

SUMMER, NON_SUMMER = SEASONS = ("summer", "non_summer")
BLOCK_SETS = (("all",), ("first", "tail"), ("on_peak", "off_peak"))
ADDERS = ("procurement", "working_capital", "uncollectibles")


def raised_by_credit(kind: str) -> bool:
    """In a general ledger, a credit raises a revenue and a debit raises a cost."""
    return kind.endswith("revenue") or kind in (UNBILLED, UNBILLED_CHANGE, "default_damages")


class Entry(NamedTuple):
    """One line of cost or revenue. A tuple, because a file may hold millions."""

    period: Month
    category: str
    kind: str
    amount: Decimal
    reference: str = ""
    description: str = ""
    booked: Month | None = None
    supplier: str = ""
    account: str = ""
    contract: str = ""
    type: str = ""
    service_class: str = ""

    @property
    def content(self) -> tuple[object, ...]:
        """All but the type and the class, which only break totals down."""
        return self[:-2]


@dataclass(frozen=True, slots=True)
class EntryTotal:
    """The entries of one kind and category, for one `period`, that count in month `booked`."""

    booked: Month
    period: Month
    category: str
    kind: str
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Fact:
    """A row of any table but entries. `record` is its number in the ledger, once it has one."""

    table: ClassVar[str]
    identity: ClassVar[tuple[str, ...]]
    """The fields by which a later import recognizes the row."""
    repeats: ClassVar[bool] = False
    """Whether several rows may share one identity."""

    record: int = field(default=0, compare=False)

    @property
    def key(self) -> tuple[object, ...]:
        return (self.table, *(getattr(self, name) for name in self.identity))


@dataclass(frozen=True, kw_only=True)
class Usage(Fact):
    """One figure of a usage row. The forecast and the billed kWh arrive months apart."""

    table = "usage"
    identity = ("period", "category", "measure")

    period: Month
    category: str
    measure: str
    quantity: Decimal
    service_class: str = ""
    """Blank for the whole category. A month's figure is given whole or by class, never both."""

    @property
    def whole_key(self) -> tuple[object, ...]:
        return self.table, self.period, self.category, self.measure

    @property
    def key(self) -> tuple[object, ...]:
        own = (self.service_class.casefold(),) if self.service_class else ()
        return (*self.whole_key, *own)


@dataclass(frozen=True, kw_only=True)
class InterestRate(Fact):
    table = "interest_rates"
    identity = ("year",)

    year: int
    annual_percent: Decimal
    source: str = field(default="", compare=False)
    period: Month | None = None
    """For a rate of one month. It takes the place of the year's."""

    @property
    def key(self) -> tuple[object, ...]:
        return self.table, self.year, *([self.period] if self.period else [])

    @property
    def when(self) -> str:
        return str(self.period or self.year)


@dataclass(frozen=True, kw_only=True)
class Order(Fact):
    table = "orders"
    identity = ("docket", "category", "component")
    repeats = True

    docket: str
    category: str
    component: str
    amount: Decimal
    flowed_on: date
    decided_on: date
    first_effective: Month
    months: int = 1
    corrects: str = ""
    """For an order that a restatement drafted, its link to the corrections."""


@dataclass(frozen=True, kw_only=True)
class Amortization(Fact):
    table = "amortizations"
    identity = ("period", "category")

    period: Month
    category: str
    months: int


@dataclass(frozen=True, kw_only=True)
class Opening(Fact):
    table = "opening"
    identity = ("category", "item", "effective")
    repeats = True

    category: str
    item: str
    amount: Decimal
    effective: Month | None = None


@dataclass(frozen=True, kw_only=True)
class Filed(Fact):
    table = "filed"
    identity = ("effective", "category", "component")

    effective: Month
    category: str
    component: str
    cents_per_kwh: Decimal
    postmarked_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class DeferralBalance(Fact):
    """The general ledger's deferral account at a month's end. An under-recovery is positive."""

    table = "deferral_balances"
    identity = ("period", "category")

    period: Month
    category: str = ""
    """Blank for an account that holds every category."""
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class BillingMonth(Fact):
    table = "billing_calendar"
    identity = ("period",)

    period: Month
    starts_on: date


@dataclass(frozen=True, kw_only=True)
class ChargeInput(Fact):
    """One figure, or one choice of the company's, for the month that a charge applies to."""

    table = "charge_inputs"
    identity = ("period", "charge", "measure")

    period: Month
    charge: str
    measure: str
    value: Decimal


@dataclass(frozen=True, kw_only=True)
class FiledCharge(Fact):
    """A charge as it was filed, in its own unit, for the month that it applies to."""

    table = "filed_charges"
    identity = ("period", "charge")

    period: Month
    charge: str
    filed_price: Decimal


@dataclass(frozen=True, kw_only=True)
class SettlementParts(Fact):
    """The dollars behind a usage month's settlement energy cost."""

    table = "settlement_parts"
    identity = ("period", "charge")

    period: Month
    charge: str
    day_ahead_cost: Decimal
    real_time_cost: Decimal
    qf_cost: Decimal
    energy_revenue: Decimal
    qf_revenue: Decimal


@dataclass(frozen=True, kw_only=True)
class ProcurementEvent(Fact):
    """The regulator's approval of a procurement's results, from which a deadline runs."""

    table = "procurement_events"
    identity = ("name_and_year",)

    event: str
    approved_on: date

    @property
    def name_and_year(self) -> tuple[str, int]:
        return self.event.casefold(), self.approved_on.year


@dataclass(frozen=True, kw_only=True)
class SupplyCharge(Fact):
    """One block of a retail supply charge. A blank zone or pricing category means any."""

    table = "charges"
    identity = ("applies_to", "effective", "position")

    service_class: str
    voltage: str
    effective: Month
    season: str
    block: str
    cents_per_kwh: Decimal
    block_kwh: Decimal | None = None
    zone: str = ""
    pricing_category: str = ""

    @property
    def applies_to(self) -> tuple[str, ...]:
        voltage, pricing = self.voltage.casefold(), self.pricing_category.casefold()
        return (self.service_class, voltage, self.season, self.zone, pricing)

    @property
    def position(self) -> int:
        """In its set, so that an import sees `first` as a change to `all`, not as a new row."""
        return next(blocks.index(self.block) for blocks in BLOCK_SETS if self.block in blocks)


@dataclass(frozen=True, kw_only=True)
class Adder(Fact):
    """An adjustment to a class's supply charges: a price, or a percentage."""

    table = "adders"
    identity = ("applies_to", "effective")

    service_class: str
    effective: Month
    adder: str
    cents_per_kwh: Decimal | None = None
    percent: Decimal | None = None
    zone: str = ""

    @property
    def applies_to(self) -> tuple[str, ...]:
        return (self.service_class, self.adder.casefold(), self.zone)
