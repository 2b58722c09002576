"""The settings and the tables of `recon price auction`."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field

from recon.core.periods import FIRST_YEAR, LAST_YEAR
from recon.intake.headers import Shape
from recon.riders.parameters import MonthKey, Name, Parameters
from recon.tables.columns import Column, Form


def _in_range(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    return day


Cost = Annotated[Decimal, Field(ge=0, le=100_000, decimal_places=12)]
Day = Annotated[date, AfterValidator(_in_range)]


class Settings(Parameters):
    company: Name | None = None
    rider: Name = "mv"
    first_period: MonthKey
    last_period: MonthKey
    capacity_annual: Cost
    capacity_summer: Cost | None = None
    ancillary: Cost | None = None
    composite_expansion: Annotated[Decimal, Field(ge=1, lt=2, decimal_places=12)] | None = None
    first_block_cost: Cost | None = None
    tail_block_cost: Cost | None = None
    first_block_share: Annotated[Decimal, Field(ge=0, le=1, decimal_places=12)] | None = None
    auction_date: Day | None = None
    window_ends: Day | None = None
    holidays: tuple[Day, ...] = ()
    comparable_months: dict[MonthKey, MonthKey] = Field(default_factory=dict)


def _optional(form: Form, *names: str) -> tuple[Column, ...]:
    return tuple(Column(name, form, required=False) for name in names)


CLASS, VOLTAGE = Column("class", "text"), Column("voltage", "text")
PERIOD = Column("period", "month", aliases=("month",))
PRICES = tuple(Column(name, "price", may_be_blank=True) for name in ("peak", "off_peak"))

GROUPS = Shape(
    "groups", (CLASS, VOLTAGE, Column("loss_factor", "quantity"), Column("capacity_mw", "quantity"))
)
HISTORY = Shape(
    "history",
    (
        PERIOD,
        CLASS,
        VOLTAGE,
        Column("mwh", "quantity"),
        Column("miso_peak_share", "quantity", aliases=("peak_share",)),
        *_optional("quantity", "retail_peak_share"),
    ),
)
PRODUCTS = Shape(
    "products",
    (
        Column("category", "text"),
        Column("product", "text"),
        Column("price", "price"),
        Column("tranches", "count"),
        *_optional("quantity", "summer_factor", "non_summer_factor"),
    ),
)
FORWARDS = Shape("forwards", (PERIOD, *PRICES))
QUOTES = Shape(
    "quotes",
    (
        Column("quoted_on", "date", aliases=("date", "trade date")),
        PERIOD,
        *PRICES,
        *_optional("month", "last_period"),
        *_optional("text", "source"),
    ),
)
ACTUAL = Shape("actual_lmp", (PERIOD, Column("peak_lmp", "price"), Column("off_peak_lmp", "price")))
ANCILLARY = Shape(
    "ancillary_costs", (PERIOD, Column("ancillary_cost", "dollars"), Column("mwh", "quantity"))
)
CLASS_REVENUE = Shape(
    "class_revenue",
    (
        CLASS,
        Column("sales_kwh", "quantity"),
        Column("current_revenue", "dollars"),
        Column("delivery_revenue", "dollars"),
    ),
)
ADDERS = Shape(
    "adders",
    (
        Column("class", "text", may_be_blank=True),
        Column("adder", "text"),
        *_optional("price", "cents_per_kwh"),
        *_optional("percent", "percent"),
        *_optional("dollars", "expense"),
        *_optional("quantity", "kwh"),
        *_optional("year", "year"),
    ),
    one_of=("cents_per_kwh", "percent", "expense"),
)
SHAPES = (GROUPS, HISTORY, PRODUCTS, FORWARDS, QUOTES, ACTUAL, ANCILLARY, CLASS_REVENUE, ADDERS)
