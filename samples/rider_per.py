"""The Rider PER sample: two June-to-May years of a made-up utility with a million customers."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from recon.core.money import round_half_away
from recon.core.periods import Month
from recon.core.rows import (
    HSS_COST,
    HSS_USAGE,
    RTP_USAGE,
    UNBILLED,
    Amortization,
    Entry,
    Filed,
    InterestRate,
    Opening,
    Order,
)
from recon.riders.loader import load_rider
from recon.riders.terms import METHOD, Terms
from samples import audit_evidence, retail_charges
from samples.draft import Draft
from samples.draws import Draws
from samples.load import HOMES_AND_SHOPS, INDUSTRY, Load
from samples.supply import ILLUSTRATIVE, Supply

DRAWS = Draws("rider-per")
FIRST, LAST = Month(2021, 6), Month(2023, 5)
RATES = {2021: "1.0", 2022: "1.5", 2023: "4.5"}
# By class: summer and non-summer supply charges in cents per MWh.
PRICES = {"BGS-1": (6810, 6140), "BGS-2": (6750, 6090), "BGS-5": (5320, 5170)}

# The rider is older than the book, so the book opens with revenue unbilled.
BGS = Supply(
    "BGS",
    "BGS",
    Load(DRAWS.about("BGS"), FIRST - 12, 1_050_000_000, HOMES_AND_SHOPS, 450, unread_percent=32),
    prices=("0.0612",) * 5 + ("0.0668",) * 4 + ("0.0612",) * 3,
    shares={"Supplier A": 41, "Supplier B": 34, "Supplier C": 25},
    spread=160,
)

HSS = Load(DRAWS.about("HSS"), FIRST - 12, 140_000_000, INDUSTRY, 300, unread_percent=15)
RTP = Load(DRAWS.about("RTP"), FIRST - 12, 11_000_000, HOMES_AND_SHOPS, 450, unread_percent=32)
HOURLY_PRICE = Fraction("0.047")
PROCUREMENT_COST = 130_000
PROCUREMENT_CHARGE = Fraction("0.0001")

ACCOUNTS = {
    "cost": "555.10", HSS_COST: "555.30", "procurement_cost": "557.10", UNBILLED: "173.10",
    "revenue": "440.10", "factor_revenue": "440.20", "procurement_revenue": "440.40",
}  # fmt: skip

# What the four factors filed before the book began were set to recover, June first.
IN_FLIGHT = ("812406.33", "-395118.72", "1104930.15", "268551.49")

COLD_MONTH, COLD_COST = Month(2023, 1), Fraction("14620884.10")
AMORTIZATION = Amortization(period=COLD_MONTH, category=BGS.category, months=6)

ORDER = Order(
    docket="SAMPLE-22-0002",
    category=BGS.category,
    component="PEA",
    amount=Decimal("-2400000.00"),
    flowed_on=date(2021, 11, 1),
    decided_on=date(2022, 9, 14),
    first_effective=Month(2022, 11),
    months=3,
)


def files() -> dict[str, str]:
    terms = Terms(
        company="Made-Up Electric Company (sample data)",
        rider=load_rider("per"),
        first_period=FIRST,
        categories=(BGS.category,),
        method=METHOD,
    )
    draft = Draft(terms, DRAWS)
    for year, percent in RATES.items():
        draft.add(InterestRate(year=year, annual_percent=Decimal(percent), source=ILLUSTRATIVE))
    draft.add(ORDER)
    draft.add(AMORTIZATION)
    _open(draft)
    for month in FIRST.through(LAST):
        BGS.write_month(draft, month)
        _hourly_supply(draft, month)
        _procurement(draft, month)
        if month == COLD_MONTH:
            text = "Spot purchases in a cold spell"
            draft.entries.append(BGS.entry(month, "cost", COLD_COST, "SPOT", text, "Supplier D"))
        draft.close_and_file(month)
    draft.entries = list(map(_coded, draft.entries))
    evidence = audit_evidence.files(draft, draft.entries)
    return draft.files() | retail_charges.files(PRICES, {FIRST: 100}) | evidence


def _coded(entry: Entry) -> Entry:
    """With its account and, for supply, what it was bought under."""
    contract = ""
    if entry.kind == HSS_COST or entry.reference.startswith("SPOT"):
        contract = f"PLAN-{entry.reference.partition('-')[0]}"
    elif entry.supplier:
        contract = f"SFC-BGS-{entry.supplier[-1]}"
    return entry._replace(account=ACCOUNTS[entry.kind], contract=contract)


def _hourly_supply(draft: Draft, month: Month) -> None:
    """Real-time pricing customers are served from Rider HSS's purchases, and pay under this one."""
    hss, rtp, draws = HSS.billed(month), RTP.billed(month), DRAWS.about(month)
    BGS.use(draft, month, HSS_USAGE, hss)
    BGS.use(draft, month, RTP_USAGE, rtp)
    price = HOURLY_PRICE * draws.near_one(1500, "hourly price")
    revenue = rtp * price * draws.near_one(200, "hourly mix")
    draft.entries += [
        BGS.entry(month, HSS_COST, (hss + rtp) * price, "HSS", "Hourly supply, whole cost"),
        BGS.entry(month, "revenue", revenue, "RTP", "Real-time pricing supply charges billed"),
    ]


def _procurement(draft: Draft, month: Month) -> None:
    cost = PROCUREMENT_COST * DRAWS.about(month).near_one(900, "procurement")
    revenue = PROCUREMENT_CHARGE * BGS.load.billed(month)
    draft.entries += [
        BGS.entry(month, "procurement_cost", cost, "PRC", "Cost of administering procurement"),
        BGS.entry(month, "procurement_revenue", revenue, "PRR", "Procurement adjustment billed"),
    ]


def _open(draft: Draft) -> None:
    category, component = BGS.category, draft.terms.rider.supply.name
    unbilled = round_half_away(BGS.unbilled_revenue(FIRST - 1))
    draft.add(Opening(category=category, item=UNBILLED, amount=unbilled))
    text = "Nothing is brought forward for January to May"
    nothing = BGS.entry(FIRST - 1, "procurement_cost", Fraction(), "PRC", text)
    draft.entries.append(nothing._replace(booked=FIRST))
    for later, amount in enumerate(IN_FLIGHT):
        month = FIRST + later
        draft.add(
            Opening(category=category, item=component, effective=month, amount=Decimal(amount))
        )
        factor = round_half_away(Fraction(amount) * 100 / BGS.load.forecast(month), 3)
        draft.add(
            Filed(effective=month, category=category, component=component, cents_per_kwh=factor)
        )
