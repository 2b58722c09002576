"""The tables of evidence for wholesale contracts."""

from collections.abc import Iterator
from dataclasses import replace

from recon.procurement.wholesale.clocks import CLOCKS, hours_on
from recon.procurement.wholesale.rows import (
    ALL,
    CAPACITY,
    CAPACITY_UNITS,
    ENERGY,
    FACILITY,
    HOURS,
    MARKET,
    PRODUCTS,
    SWAP,
    HubPrice,
    MeteredHour,
    MeteredMonth,
    WholesaleContract,
)
from recon.procurement.wholesale.settlements import WholesaleTerms
from recon.riders.procurement_terms import terms_for
from recon.riders.terms import Terms
from recon.tables.columns import Column
from recon.tables.evidence_checks import (
    refuse_negative,
    require_a_number,
    require_a_term,
    yes_or_no,
)
from recon.tables.table import CATEGORY, PERIOD, Lines, RowError, Table, Values

PEAK = ("first_peak_hour", "last_peak_hour")
SETTLED_ON = {
    ENERGY: ("hours", "mw", "price"),
    CAPACITY: ("mw", "price", "price_per"),
    SWAP: ("hours", "mw", "price", "node"),
    FACILITY: ("hours", "price"),
    MARKET: (),
}
DELIVERED = "Give what the facility delivered to the company, not net of what it took."


def _applies(terms: Terms) -> bool:
    return terms_for("wholesale", terms.rider, WholesaleTerms) is not None


def _contract(values: Values, terms: Terms) -> list[WholesaleContract]:
    require_a_number(values, "contract")
    require_a_term(values)
    refuse_negative(values, "mw", "price")
    product = values["product"]
    needed, what = SETTLED_ON[product], product.replace("_", " ")
    if product == FACILITY and "node" in values:
        needed, what = ("hours", "node"), "a qualifying facility that is paid a node's price"
    for name in ("hours", "mw", "price", "price_per", "node"):
        if name in needed and name not in values:
            raise RowError(name, f"is blank, but is needed for {what}.", "Copy the contract's.")
        if name in values and name not in needed:
            raise RowError(name, f"is not used for {what}.", "Leave it blank, or check product.")
    if values.get("hours", ALL) == ALL:
        # People fill the peak's definition down the whole column.
        return [WholesaleContract(**{k: v for k, v in values.items() if k not in PEAK})]
    _check_peak(values)
    return [WholesaleContract(**values)]


def _check_peak(values: Values) -> None:
    remedy = "Give the contract's hours ending: 7 and 22 for 6 A.M. until 10 P.M."
    for name in PEAK:
        if name not in values:
            raise RowError(name, f"is blank, but the row is for {values['hours']} hours.", remedy)
        if not 1 <= values[name] <= 24:
            raise RowError(name, "must be from 1 to 24.", remedy)
    if values["last_peak_hour"] < values["first_peak_hour"]:
        raise RowError("last_peak_hour", "is before first_peak_hour.", remedy)


def _overlaps(rows: Lines) -> Iterator[tuple[int, RowError]]:
    """Rows that begin in one month are left to the import, which compares them."""
    contracts = [(line, row) for line, row in rows if isinstance(row, WholesaleContract)]
    latest: dict[tuple[str, ...], tuple[int, WholesaleContract]] = {}
    remedy = "End one term before the next begins, or give each purchase its confirmation."
    for line, row in sorted(contracts, key=lambda pair: pair[1].term_from):
        other_line, other = latest.get(row.applies_to, (line, row))
        if other.term_from < row.term_from <= other.term_through:
            message = f"is within the term of the same contract and product on line {other_line}."
            yield line, RowError("term_from", message, remedy)
        latest[row.applies_to] = line, row


def _check_hour(values: Values) -> None:
    day, number, clock = values["day"], values["hour_ending"], values["clock"]
    if not 1 <= number <= (count := len(hours_on(clock, day, day))):
        message = f"{day} has no hour {number} on the {clock} clock."
        remedy = f"Number its hours in order from 1 to {count}, or correct the clock."
        raise RowError("hour_ending", message, remedy)


def _price(values: Values, terms: Terms) -> list[HubPrice]:
    require_a_number(values, "node", "Give the node's name, as the contract does.")
    _check_hour(values)
    return [HubPrice(**values)]


def _metered_hour(values: Values, terms: Terms) -> list[MeteredHour]:
    require_a_number(values, "contract")
    refuse_negative(values, "delivered_mwh", remedy=DELIVERED)
    _check_hour(values)
    return [MeteredHour(**values)]


def _metered_month(values: Values, terms: Terms) -> list[MeteredMonth]:
    require_a_number(values, "contract")
    refuse_negative(values, "delivered_mwh", remedy=DELIVERED)
    return [MeteredMonth(**values)]


CONTRACT, MWH = Column("contract", "text"), Column("delivered_mwh", "quantity")
WHICH_HOURS = Column("hours", "code", codes=lambda terms: HOURS)
CLOCK = Column("clock", "code", codes=lambda terms: tuple(CLOCKS), aliases=("time zone",))
AN_HOUR = (
    Column("day", "date", aliases=("date",)),
    Column("hour_ending", "count", aliases=("he",)),
    CLOCK,
)

TABLES = (
    Table(
        WholesaleContract.table,
        (
            CONTRACT,
            Column("supplier", "text", aliases=("vendor", "counterparty")),
            CATEGORY,
            Column("product", "code", codes=lambda terms: PRODUCTS),
            Column("term_from", "month"),
            Column("term_through", "month"),
            replace(WHICH_HOURS, may_be_blank=True),
            Column("mw", "price", required=False),
            Column("price", "price", required=False),
            Column("price_per", "code", required=False, codes=lambda terms: CAPACITY_UNITS),
            Column("node", "text", required=False, aliases=("hub",)),
            *(Column(name, "count", required=False) for name in PEAK),
            yes_or_no("peak_on_holidays"),
            replace(CLOCK, required=False),
            Column("confirmation", "text", required=False),
        ),
        _contract,
        applies=_applies,
        across_rows=_overlaps,
    ),
    Table(
        HubPrice.table,
        (Column("node", "text", aliases=("hub",)), *AN_HOUR, Column("lmp", "price")),
        _price,
        applies=_applies,
    ),
    Table(MeteredHour.table, (CONTRACT, *AN_HOUR, MWH), _metered_hour, applies=_applies),
    Table(
        MeteredMonth.table, (CONTRACT, PERIOD, WHICH_HOURS, MWH), _metered_month, applies=_applies
    ),
)
