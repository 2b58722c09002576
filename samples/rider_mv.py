"""The Rider MV sample: two years of a made-up utility with a million customers."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from recon.core.money import from_cents, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, Entry, InterestRate, Order, Usage
from recon.riders.loader import load_rider
from recon.riders.terms import METHOD, Terms
from samples import audit_evidence, retail_charges
from samples.draft import Draft
from samples.draws import Draws
from samples.itemizing import itemized
from samples.load import HOMES_AND_SHOPS, INDUSTRY, Load

DRAWS = Draws("rider-mv")
FIRST, LAST = Month(2007, 1), Month(2008, 12)
RATES = {2007: "5.0", 2008: "3.5"}
# By class: summer and non-summer supply charges in cents per MWh, or None where priced hourly.
PRICES = {
    "BGS-1": (7120, 6610), "BGS-2": (7060, 6580), "BGS-3": (6840, 6410), "BGS-5": (5630, 5480),
    "BGS-4": (8830, 8310), "RTP-4": None,
}  # fmt: skip
TYPES = {"Energy": 84, "Capacity": 12, "Ancillary services": 4}
CLASSES = {
    "BGS-FP": {"BGS-1": 58, "BGS-2": 24, "BGS-3": 16, "BGS-5": 2},
    "BGS-LFP": {"BGS-4": 100},
    "BGS-LRTP": {"RTP-4": 100},
}

DEFAULTER = "Supplier D"
DEFAULT_FROM, DEFAULT_THROUGH = Month(2007, 8), Month(2008, 5)
DAMAGES_MONTH, DAMAGES = Month(2007, 9), Decimal("4150000.00")
REPLACEMENT_PREMIUM = Fraction(118, 100)

ORDER = Order(
    docket="SAMPLE-08-0001",
    category="BGS-FP",
    component="MVAF",
    amount=Decimal("-1842650.00"),
    flowed_on=date(2007, 6, 1),
    decided_on=date(2008, 8, 13),
    first_effective=Month(2008, 10),
    months=6,
)

LATE_INVOICE = Entry(
    period=Month(2007, 11),
    category="BGS-FP",
    kind="cost",
    amount=Decimal("386214.57"),
    reference="INV-B-FP-0711-S",
    description="Supplemental invoice for corrected meter data, received late",
    booked=Month(2008, 2),
    supplier="Supplier B",
    account="555.10",
    contract="SFC-FP-B",
    type="Resettlement",
)

# By kind: the ledger account, the reference's prefix, and the description.
POSTINGS = {
    "cost": ("555.10", "INV", "Supply invoice"),
    "revenue": ("440.10", "REV", "Supply charges billed"),
    "unbilled": ("173.10", "UNB", "Unbilled supply charges at month end"),
    "factor_revenue": ("440.20", "MVA", "Market Value Adjustment billed"),
    "adder_revenue": ("440.30", "ADR", "Working capital and uncollectibles adders billed"),
    "adder_cost": ("904.10", "ADC", "Working capital and uncollectibles expense"),
    "procurement_revenue": ("440.40", "PRR", "Supply procurement adjustment billed"),
    "procurement_cost": ("557.10", "PRC", "Cost of administering procurement"),
    "contingency_cost": ("555.20", "CPC", "Replacement supply after Supplier D's default"),
    "contingency_base": ("555.21", "CSB", "The replaced supply at its contract price"),
    "default_damages": ("253.10", "DMG", "Default damages received"),
}

# Tracked beside the true-up: dollars per MWh billed, and the most by which a month strays.
ADDERS = {
    "adder_revenue": (Fraction("0.62"), 30),
    "adder_cost": (Fraction("0.61"), 700),
    "procurement_revenue": (Fraction("0.09"), 30),
    "procurement_cost": (Fraction("0.09"), 900),
}


@dataclass(frozen=True)
class Category:
    name: str
    load: Load
    summer_price: int
    other_price: int
    """Retail supply charges, in cents per MWh."""
    shares: Mapping[str, int]
    """Each supplier's percentage of the load."""
    rounding_cents: int
    """The most that rounding each bill to the cent adds up to in a month."""

    @property
    def code(self) -> str:
        return self.name.removeprefix("BGS-")

    def price(self, month: Month) -> Fraction:
        """Dollars per kWh. Contracts, and so prices, are renewed in June 2008."""
        cents = self.summer_price if 6 <= month.number <= 9 else self.other_price
        renewal = Fraction(104, 100) if month >= Month(2008, 6) else 1
        return Fraction(cents, 100_000) * renewal

    def unbilled_revenue(self, month: Month) -> Fraction:
        return self.load.unbilled(month) * self.price(month)


CATEGORIES = (
    Category(
        "BGS-FP",
        Load(DRAWS.about("FP"), FIRST, 1_380_000_000, HOMES_AND_SHOPS, 450, unread_percent=32),
        summer_price=7010,
        other_price=6540,
        shares={"Supplier A": 39, "Supplier B": 33, "Supplier C": 23, DEFAULTER: 5},
        rounding_cents=450,
    ),
    Category(
        "BGS-LFP",
        Load(DRAWS.about("LFP"), FIRST, 165_000_000, INDUSTRY, 250, unread_percent=20),
        summer_price=8830,
        other_price=8310,
        shares={"Supplier A": 57, "Supplier E": 43},
        rounding_cents=9,
    ),
    Category(
        "BGS-LRTP",
        Load(DRAWS.about("LRTP"), FIRST, 92_000_000, INDUSTRY, 300, unread_percent=15),
        summer_price=5920,
        other_price=5080,
        shares={"Supplier C": 62, "Supplier F": 38},
        rounding_cents=4,
    ),
)

DOCUMENTS = """
[documents]
caption = ["Made-Up Electric Company (sample data)", "Reconciliation of Rider MV for {year}"]
exhibit = "Sample Exhibit 1.0"
officer_title = "Controller"
"""


def files() -> dict[str, str]:
    draft, charges = drafted(), retail_charges.files(PRICES, {FIRST: 100, Month(2008, 6): 104})
    by_class = itemized(draft, TYPES, CLASSES)
    own = by_class.files()
    own["billed_blocks.csv"] = audit_evidence.billed_blocks(by_class, charges["charges.csv"])
    own["book.toml"] += DOCUMENTS
    return own | charges | audit_evidence.files(draft, draft.entries)


def drafted(
    last: Month = LAST, before_close: Callable[[Draft, Month], None] | None = None
) -> Draft:
    terms = Terms(
        company="Made-Up Electric Company (sample data)",
        rider=load_rider("mv"),
        first_period=FIRST,
        categories=tuple(category.name for category in CATEGORIES),
        method=METHOD,
    )
    draft = Draft(terms, DRAWS)
    for year, percent in RATES.items():
        source = "Illustrative; not the rate that the Commission set"
        draft.add(InterestRate(year=year, annual_percent=Decimal(percent), source=source))
    draft.add(ORDER)
    for month in FIRST.through(last):
        for category in CATEGORIES:
            _write_month(draft, category, month)
        if month == LATE_INVOICE.booked:
            draft.entries.append(LATE_INVOICE)
        if before_close:
            before_close(draft, month)
        draft.close_and_file(month)
    return draft


def _write_month(draft: Draft, category: Category, month: Month) -> None:
    effective = month + draft.terms.lag(category.name)
    for period, measure, kwh in (
        (month, BILLED, category.load.billed(month)),
        (effective, FORECAST, category.load.forecast(effective)),
    ):
        draft.add(
            Usage(period=period, category=category.name, measure=measure, quantity=Decimal(kwh))
        )
    draft.entries += _supply(category, month)
    draft.entries += _billing(category, month, draft.factor_in_force(month, category.name))


def _supply(category: Category, month: Month) -> Iterator[Entry]:
    """Suppliers are paid about what retail prices bring in; the gap is what the MVAF trues up."""
    draws = DRAWS.about(category.name, month)
    whole = category.load.delivered(month) * category.price(month) * draws.near_one(90, "losses")
    for supplier, percent in category.shares.items():
        cost = whole * percent / 100 * draws.near_one(25, supplier)
        if supplier == DEFAULTER and DEFAULT_FROM <= month <= DEFAULT_THROUGH:
            yield from _default(category, month, cost)
        else:
            # The defaulter's share goes to another supplier when the contracts are renewed.
            replaced = supplier == DEFAULTER and month > DEFAULT_THROUGH
            yield _entry(category, month, "cost", cost, "Supplier G" if replaced else supplier)


def _default(category: Category, month: Month, base: Fraction) -> Iterator[Entry]:
    market = REPLACEMENT_PREMIUM * DRAWS.about(month).near_one(300, "replacement price")
    yield _entry(category, month, "contingency_cost", base * market, "Supplier H")
    yield _entry(category, month, "contingency_base", base, DEFAULTER)
    if month == DAMAGES_MONTH:
        yield _entry(category, month, "default_damages", Fraction(DAMAGES), DEFAULTER)


def _billing(category: Category, month: Month, factor: Decimal | None) -> Iterator[Entry]:
    draws, billed = DRAWS.about(category.name, month), category.load.billed(month)
    unbilled = category.unbilled_revenue(month)
    earned = category.load.delivered(month) * category.price(month)
    revenue = (category.unbilled_revenue(month - 1) + earned - unbilled) * draws.near_one(15, "mix")
    yield _entry(category, month, "revenue", revenue)
    yield _entry(category, month, "unbilled", unbilled)
    if factor is not None:
        reach = category.rounding_cents if factor else 0
        rounding = Fraction(from_cents(draws.between(-reach, reach, "bill rounding")))
        yield _entry(category, month, "factor_revenue", Fraction(factor) * billed / 100 + rounding)
    for kind, (per_mwh, spread) in ADDERS.items():
        yield _entry(category, month, kind, per_mwh * billed / 1000 * draws.near_one(spread, kind))


def _entry(
    category: Category, month: Month, kind: str, dollars: Fraction, supplier: str = ""
) -> Entry:
    account, prefix, description = POSTINGS[kind]
    letter = supplier[-1:]
    parts = (prefix, letter, category.code, f"{month.year % 100:02d}{month.number:02d}")
    return Entry(
        period=month,
        category=category.name,
        kind=kind,
        amount=round_half_away(dollars),
        reference="-".join(filter(None, parts)),
        description=description,
        supplier=supplier,
        account=account,
        contract=f"SFC-{category.code}-{letter}" if supplier else "",
    )
