"""The true-up's input tables and their columns."""

from collections.abc import Iterable
from dataclasses import replace

from recon.core import charge_measures
from recon.core.rows import (
    BILLED,
    BLOCK_SETS,
    FORECAST,
    HSS_USAGE,
    RTP_USAGE,
    SEASONS,
    UNBILLED,
    YEAR_TO_DATE,
    Adder,
    Amortization,
    BillingMonth,
    ChargeInput,
    DeferralBalance,
    Filed,
    FiledCharge,
    InterestRate,
    Opening,
    Order,
    ProcurementEvent,
    SettlementParts,
    SupplyCharge,
    Usage,
)
from recon.riders.provisions import ENERGY_COSTS, ENERGY_REVENUES
from recon.riders.terms import Terms
from recon.tables import rate_checks
from recon.tables import row_checks as checks
from recon.tables.classes import classes_of
from recon.tables.columns import Column
from recon.tables.table import AMOUNT, CATEGORY, PERIOD, REPLACES, Table


def _charges(terms: Terms) -> list[str]:
    return [charge.name for charge in terms.rider.charges if charge.category in terms.categories]


def _settled_charges(terms: Terms) -> list[str]:
    return [name for name in _charges(terms) if terms.rider.charge(name).method == "settlement"]


CLASS = Column(
    "class", "code", codes=lambda terms: list(terms.rider.classes), aliases=("rate class",)
)
EFFECTIVE = Column("effective", "month", aliases=("effective month",))
PRICE = Column("cents_per_kwh", "price", aliases=("cents/kWh", "¢/kWh"))
ZONE = Column("zone", "text", required=False, aliases=("rate zone",))

CLASS_LABEL = Column(
    "class",
    "text",
    required=False,
    aliases=("rate class", "class of service", "service class"),
    is_label=True,
)
CATEGORY_OR_CLASS = replace(CATEGORY, other_codes=classes_of, stand_in=CLASS_LABEL.name)

ENTRIES = Table(
    "entries",
    (
        PERIOD,
        CATEGORY_OR_CLASS,
        Column("kind", "code", codes=lambda terms: terms.rider.kinds),
        AMOUNT,
        Column("reference", "text", required=False, aliases=("ref", "ref no", "reference no")),
        Column("description", "text", required=False, aliases=("memo", "desc")),
        Column("booked", "month", required=False),
        Column("supplier", "text", required=False, aliases=("vendor",)),
        Column("account", "text", required=False),
        Column("contract", "text", required=False),
        Column(REPLACES, "text", required=False),
        Column("type", "text", required=False, is_label=True),
        CLASS_LABEL,
    ),
    checks.entry,
)

TABLES = (
    ENTRIES,
    Table(
        Usage.table,
        (
            PERIOD,
            CATEGORY_OR_CLASS,
            Column(FORECAST, "quantity", required=False),
            Column(BILLED, "quantity", required=False),
            CLASS_LABEL,
        ),
        checks.usage,
        one_of=(FORECAST, BILLED),
        applies=lambda terms: terms.rider.has_factor,
    ),
    Table(
        InterestRate.table,
        (
            Column("year", "year", required=False),
            Column(
                "annual_percent", "percent", aliases=("annual %", "annual rate", "interest rate")
            ),
            Column("source", "text", required=False),
            replace(PERIOD, required=False),
            Column("through", "month", required=False),
        ),
        checks.interest_rate,
        one_of=("year", "period"),
    ),
    Table(
        Order.table,
        (
            Column("docket", "text"),
            CATEGORY,
            Column("component", "code", codes=checks.balances),
            AMOUNT,
            Column("flowed_on", "date"),
            Column("decided_on", "date"),
            Column("first_effective", "month"),
            Column("months", "count", required=False),
            Column("corrects", "text", required=False),
        ),
        checks.order,
        applies=lambda terms: terms.rider.orders is not None,
    ),
    Table(
        Amortization.table,
        (PERIOD, CATEGORY, Column("months", "count")),
        checks.amortization,
        applies=lambda terms: terms.rider.amortization is not None,
    ),
    Table(
        Opening.table,
        (
            CATEGORY,
            Column(
                "item",
                "code",
                codes=lambda terms: [
                    *checks.balances(terms),
                    *_charges(terms),
                    UNBILLED,
                    *[YEAR_TO_DATE] * bool(terms.rider.sharing),
                ],
            ),
            Column("effective", "month", required=False, aliases=("effective month",)),
            AMOUNT,
        ),
        checks.opening,
    ),
    Table(
        Filed.table,
        (
            EFFECTIVE,
            CATEGORY,
            Column("component", "code", codes=checks.components),
            PRICE,
            Column("postmarked_on", "date", required=False),
        ),
        checks.filed,
        applies=lambda terms: terms.rider.has_factor,
    ),
    Table(
        DeferralBalance.table,
        (PERIOD, replace(CATEGORY, required=False), Column("balance", "dollars")),
        checks.deferral_balance,
    ),
    Table(
        BillingMonth.table,
        (PERIOD, Column("starts_on", "date", aliases=("start date", "starts"))),
        checks.billing_month,
        applies=lambda terms: terms.rider.settlement_days is not None,
    ),
    Table(
        ChargeInput.table,
        (
            PERIOD,
            Column("charge", "code", codes=_charges),
            Column(charge_measures.PROJECTED_COST, "dollars", required=False),
            Column(charge_measures.RATE, "price", required=False),
            Column(charge_measures.FORECAST, "quantity", required=False),
            Column(charge_measures.ACTUAL, "quantity", required=False),
            Column(
                charge_measures.LIMIT, "code", required=False, codes=lambda terms: ("yes", "no")
            ),
            Column(charge_measures.MONTHS, "count", required=False),
            Column(charge_measures.BILLED, "quantity", required=False),
        ),
        checks.charge_input,
        applies=lambda terms: bool(_charges(terms)),
    ),
    Table(
        FiledCharge.table,
        (PERIOD, Column("charge", "code", codes=_charges), Column("filed_price", "price")),
        checks.filed_charge,
        applies=lambda terms: bool(_charges(terms)),
    ),
    Table(
        SettlementParts.table,
        (
            PERIOD,
            Column("charge", "code", codes=_settled_charges),
            *(Column(name, "dollars") for name in (*ENERGY_COSTS, *ENERGY_REVENUES)),
        ),
        lambda values, terms: [SettlementParts(**values)],
        applies=lambda terms: bool(_settled_charges(terms)),
    ),
    Table(
        ProcurementEvent.table,
        (Column("event", "text", aliases=("procurement event",)), Column("approved_on", "date")),
        lambda values, terms: [ProcurementEvent(**values)],
        applies=lambda terms: bool(terms.rider.event_deadlines),
    ),
    Table(
        SupplyCharge.table,
        (
            CLASS,
            Column("voltage", "text", aliases=("delivery voltage",)),
            EFFECTIVE,
            Column("season", "code", codes=lambda terms: SEASONS),
            Column("block", "code", codes=lambda terms: [b for bs in BLOCK_SETS for b in bs]),
            PRICE,
            Column("block_kwh", "quantity", required=False),
            ZONE,
            Column("pricing_category", "text", required=False),
        ),
        rate_checks.supply_charge,
        applies=lambda terms: bool(terms.rider.classes),
        across_rows=rate_checks.broken_sets,
    ),
    Table(
        Adder.table,
        (
            CLASS,
            EFFECTIVE,
            Column("adder", "text"),
            replace(PRICE, required=False),
            Column("percent", "percent", required=False),
            ZONE,
        ),
        rate_checks.adder,
        one_of=(PRICE.name, "percent"),
        applies=lambda terms: bool(terms.rider.classes),
    ),
)


ON_BILLS = "kwh_on_bills"


def for_rider(known: Iterable[Table], terms: Terms) -> list[Table]:
    """With the columns that the book's rider adds, and headers in its own units."""
    factor = terms.rider.factor
    units = {factor.quantity, factor.quantity.removesuffix("s"), f"{factor.quantity}s"}
    money = "dollars" if factor.per_dollar == 1 else "cents"
    own_headers = {
        FORECAST: [f"forecast_{unit}" for unit in sorted(units)],
        BILLED: [f"billed_{unit}" for unit in sorted(units)],
        ON_BILLS: [f"{unit}_on_bills".casefold() for unit in sorted(units)],
        "cents_per_kwh": [
            "factor",
            factor.unit,
            *(f"{money}_per_{unit}" for unit in sorted(units)),
        ],
    }
    tables = []
    for table in known:
        columns = tuple(
            replace(c, aliases=(*own_headers.get(c.name, ()), *c.aliases)) for c in table.columns
        )
        one_of = table.one_of
        if table.name == Usage.table and terms.rider.hourly_supply:
            one_of += (HSS_USAGE, RTP_USAGE)
            further = (Column(name, "quantity", required=False) for name in one_of[-2:])
            columns = (*columns[:-1], *further, columns[-1])  # The class stays last.
        tables.append(replace(table, columns=columns, one_of=one_of))
    return tables


def header_of(column: Column, terms: Terms) -> str:
    """What a template calls a column: a gas rider's says therms, not kWh."""
    factor = terms.rider.factor
    if column.name == "cents_per_kwh" and factor.unit != "¢/kWh":
        return "factor"
    if column.name == ON_BILLS:
        return f"{factor.quantity.casefold()}_on_bills"
    if column.name in (FORECAST, BILLED):
        return factor.usage_column(column.name)
    return column.name
