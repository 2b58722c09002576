"""What `hourly.toml` may hold. A figure's title and unit are its field's title and description."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from recon.core.money import places_of
from recon.riders.parameters import MonthKey, Name, Parameters

FILE = "hourly.toml"
FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2199, 12, 31)
MOST_PLACES, LARGEST = 8, 10**12

LineName = Literal[
    "energy", "supplier", "capacity", "reimbursement", "ancillary_demand", "ancillary_energy",
    "settlement", "procurement", "working_capital", "uncollectibles", "supply_cost_adjustment",
    "mva", "rider_d", "supplemental_on_peak", "supplemental_off_peak", "supplemental_adjustment",
    "supplemental_mva", "total",
]  # fmt: skip


def _number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, int | Decimal):
        raise ValueError("write a number, without quotes, commas or a unit")
    number = Decimal(value)
    if not number.is_finite() or number.copy_abs() >= LARGEST or places_of(number) > MOST_PLACES:
        raise ValueError(f"write a number under a trillion, with at most {MOST_PLACES} decimals")
    return number


def _cents(value: object) -> Decimal:
    if (100 * (number := _number(value))) % 1:
        raise ValueError("write dollars and whole cents")
    return number.quantize(Decimal("0.01"))


def _day(value: object) -> date:
    try:
        day = date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        day = None
    if not isinstance(day, date) or isinstance(day, datetime) or not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError("write a date from the year 2000 on, such as 2007-07-31")
    return day


def _text(value: object) -> object:
    return str(value) if type(value) is int else value


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Number = Annotated[Decimal, BeforeValidator(_number)]
Day = Annotated[date, PlainValidator(_day)]
Account = Annotated[Name, BeforeValidator(_text)]
Files = Annotated[tuple[Name, ...], BeforeValidator(_listed)]


def _figure(title: str, unit: str, **limits: Any) -> Any:
    return Field(default=None, title=title, description=unit, **limits)


class Rates(Parameters):
    auction_price_per_mw_day: Number | None = _figure("Auction price (CPAV)", "$/MW-day", ge=0)
    expansion_factor: Number | None = _figure("Expansion factor (EF)", "factor", ge=1, lt=2)
    supplier_per_kw_day: Number | None = _figure("Supplier charge, filed", "$/kW-day", ge=0)
    supplier_per_kw_month: Number | None = _figure("Supply charge, filed", "$/kW-month", ge=0)
    reserve_percent: Number | None = _figure("Reserve requirement", "%", ge=0, le=100)
    capacity_per_kw_day: Number | None = _figure("Contracted Capacity Charge", "$/kW-day")
    ancillary_per_kw_day: Number | None = _figure("Ancillary demand rate", "$/kW-day")
    ancillary_per_kwh: Number | None = _figure("Ancillary energy rate", "$/kWh")
    settlement_cents_per_kwh: Number | None = _figure("Market Settlement Adjustment", "¢/kWh")
    procurement_cents_per_kwh: Number | None = _figure("Procurement rate", "¢/kWh")
    working_capital_percent: Number | None = _figure("Working capital factor", "%", ge=0, le=100)
    uncollectibles_percent: Number | None = _figure("Uncollectibles factor", "%", ge=0, le=100)
    supply_cost_cents_per_kwh: Number | None = _figure("Supply Cost Adjustment", "¢/kWh")
    mva_cents_per_kwh: Number | None = _figure("Market Value Adjustment", "¢/kWh")
    rider_d_cents_per_kwh: Number | None = _figure("Rider D rate", "¢/kWh", ge=0)
    bgs_l_on_peak_cents_per_kwh: Number | None = _figure("BGS-L on-peak charge", "¢/kWh", ge=0)
    bgs_l_off_peak_cents_per_kwh: Number | None = _figure("BGS-L off-peak charge", "¢/kWh", ge=0)
    bgs_l_supply_cost_cents_per_kwh: Number | None = _figure(
        "BGS-L Supply Cost Adjustment", "¢/kWh"
    )
    bgs_l_mva_cents_per_kwh: Number | None = _figure("BGS-L Market Value Adjustment", "¢/kWh")


class Switch(Parameters):
    switched_on: Day
    notice_given_on: Day | None = None
    notified_date: Day | None = None

    @model_validator(mode="after")
    def _whole_notice(self) -> Self:
        if (self.notice_given_on is None) != (self.notified_date is None):
            raise ValueError("give both notice_given_on and notified_date, or neither")
        if self.notice_given_on and self.notice_given_on > self.switched_on:
            raise ValueError("notice_given_on is after switched_on")
        return self


class Customer(Parameters):
    account: Account
    service: Literal["RTP-L", "RTP", "RES"] = "RTP-L"
    first_day: Day | None = None
    last_day: Day | None = None
    loss_factor: Number | None = _figure("Loss factor", "factor", ge=1, lt=2)
    billing_kw: Number | None = _figure("Billing demand", "kW", ge=0)
    peak_contribution_kw: Number | None = _figure("Contribution to the annual peak", "kW", ge=0)
    on_peak_kw: Number | None = _figure("On-peak kW, as given", "kW", ge=0)
    coincident_peak_kw: Number | None = _figure("Coincident peak demand", "kW", ge=0)
    settlement_kwh: Number | None = _figure("Usage of the month being settled", "kWh", ge=0)
    generator_kw: Number | None = _figure("Generator rating", "kW", ge=5000)
    generator_account: Account | None = None
    supplemental_on_bgs_l: bool | None = Field(default=None, strict=True)
    company_first_kw: Number | None = _figure("Company's fixed amount", "kW", ge=0)
    supplier_first_kw: Number | None = _figure("RES's fixed amount", "kW", ge=0)
    company_percent: Number | None = _figure("Company's share", "%", ge=0, le=100)
    single_bill_option: bool | None = Field(default=None, strict=True)
    switch: Switch | None = None
    rates: Rates = Rates()
    billed: dict[LineName, Annotated[Decimal, BeforeValidator(_cents)]] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def _one_split(self) -> Self:
        splits = ("generator_kw", "company_first_kw", "supplier_first_kw", "company_percent")
        given = [name for name in splits if getattr(self, name) is not None]
        if len(given) > 1:
            raise ValueError(f"a load is split in one way only. Keep one of {', '.join(given)}")
        if self.generator_kw and self.supplemental_on_bgs_l is None:
            raise ValueError("with generator_kw, add supplemental_on_bgs_l = true or false")
        for name in ("generator_account", "supplemental_on_bgs_l"):
            if getattr(self, name) is not None and not self.generator_kw:
                raise ValueError(f"{name} needs generator_kw, the generator's rating")
        if self.generator_account == self.account:
            raise ValueError("generator_account must name the generator's own meter")
        if self.service != "RTP-L" and (self.generator_kw or self.switch):
            raise ValueError('generator_kw and switch are only for service = "RTP-L"')
        if self.service == "RES" and given:
            raise ValueError(f'{given[0]} is for a customer on "RTP-L" or "RTP"')
        return self


class Settings(Parameters):
    rider: Literal["mv-2005", "mv", "mv-appendix-b"]
    node: Name
    first_day: Day
    last_day: Day
    billing_month: MonthKey | None = None
    company: str = ""
    intervals: Files = ()
    prices: Files = ()
    clock: Literal["central", "cst", "est", "eastern", "utc"] | None = None
    marks: Literal["beginning", "ending"] | None = None
    rates: Rates = Rates()
    customers: tuple[Customer, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _each_account_once(self) -> Self:
        seen = set()
        for number, customer in enumerate(self.customers, 1):
            if customer.account in seen:
                key = f"customers[{number}].account"
                raise ValueError(f'the key "{key}" repeats "{customer.account}". Remove one')
            seen.add(customer.account)
        return self
