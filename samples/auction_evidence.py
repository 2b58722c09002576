"""A made-up auction behind the contracts of invoices_evidence.py, with planted errors."""

from collections import Counter
from collections.abc import Iterator

from samples import rider_mv
from samples.invoices_evidence import HOURLY, PRICES, TERM_THROUGH, TRANCHES
from samples.texts import csv_of

AUCTION, LOSER = "2006", "Bidder X"

# Those contracts' shares fit the load caps (96 and 63) only after a large volume reduction.
ANNOUNCED = {"BGS-FP": 140, "BGS-LFP": 135, HOURLY: 180}

# By category, each round's price and the tranches bid beyond those finally won.
ROUNDS: dict[str, list[tuple[str, dict[str, int]]]] = {
    "BGS-FP": [
        ("70.00", {"Supplier A": 1, "Supplier B": 12, LOSER: 20}),  # Planted: A's 97th tranche.
        ("67.50", {"Supplier B": 6, LOSER: 14}),
        ("65.25", {LOSER: 5}),
        (PRICES["BGS-FP"][0], {}),
    ],
    "BGS-LFP": [
        ("90.00", {"Supplier E": 9, LOSER: 10}),
        ("87.00", {"Supplier E": 4}),
        ("85.00", {}),
        (PRICES["BGS-LFP"][0], {}),  # Planted: a fall with no excess.
    ],
    HOURLY: [
        ("82.00", {"Supplier F": 10, LOSER: 15}),
        ("78.00", {LOSER: 6}),
        ("74.50", {}),  # Planted: the contracts say 75.00.
    ],
}
SHORT_LETTER = "Supplier B"

DATES = """\
auction,step,happened_on
2006,order_entered,2006-01-24
2006,customer_data_ends,2005-12-31
2006,contracts_filed,2006-03-24
2006,market_data_ends,2006-04-21
2006,part_1_available,2006-05-08
2006,rules_posted,2006-05-23
2006,translation_submitted,2006-05-22
2006,translation_available,2006-05-23
2006,part_2_available,2006-06-09
2006,part_1_submitted,2006-06-20
2006,bidders_qualified,2006-06-23
2006,part_2_submitted,2006-07-28
2006,bidders_registered,2006-08-04
2006,fee_announced,2006-08-25
2006,prices_announced,2006-08-30
2006,earliest_commencement,2006-09-05
2006,commencement,2006-09-05
2006,completion,2006-09-08
2006,manager_report,2006-09-12
2006,staff_report,2006-09-12
2006,declaration,2006-09-15
2006,contracts_signed,2006-09-20
2006,charges_filed,2006-09-28
2006,manager_public_report,2006-12-06
2006,staff_public_report,2006-12-06
2006,supply_begins,2007-01-01
"""
RATINGS = """\
supplier,rated_on,unsecured_credit,sp,moodys,fitch,sp_issuer
Supplier A,2006-09-20,60000000.00,A-,A3,A,
Supplier B,2006-09-20,20000000.00,BBB,Baa3,BB+,
Supplier C,2006-09-20,30000000.00,,Baa2,,BBB
Supplier D,2006-09-20,0.00,BB,Ba2,,
Supplier E,2006-09-20,15000000.00,BBB,Baa3,,
Supplier E,2007-05-14,15000000.00,BBB,Ba1,,
Supplier F,2006-09-20,0.00,,,,
"""
TERMINATIONS = """\
defaulted_contract,product,terminated_on,replaced_through
SFC-FP-D,FP-17,2007-07-31,solicitation
"""
OFFERS = """\
defaulted_contract,product,bidder,offer_price,tranches_offered,tranches_selected
SFC-FP-D,FP-17,Bidder X,77.40,2,0
SFC-FP-D,FP-17,Supplier H,78.10,5,5
SFC-FP-D,FP-17,Supplier A,81.00,5,0
"""
# Planted: 2008's fee leaves out what 2006 failed to recover.
FEES = """\
auction,held_in,anticipated_expenses,participation_fees,tranches_expected,fee_per_tranche,\
actual_expenses,tranches_sold
2006,2006-09,2800000.00,70000.00,455,6000.00,2750000.00,300
2008,2008-01,1500000.00,50000.00,200,7250.00,,
"""
# Planted: Supplier E pays for 42 tranches.
PAYMENTS = """\
auction,supplier,tranches_won,fee_paid
2006,Supplier A,96,576000.00
2006,Supplier B,33,198000.00
2006,Supplier C,85,510000.00
2006,Supplier D,5,30000.00
2006,Supplier E,43,252000.00
2006,Supplier F,38,228000.00
"""
EXPOSURES = """\
contract,valued_on,exposure,due_to_supplier
SFC-FP-A,2007-03-30,71500000.00,19200000.00
SFC-LFP-A,2007-03-30,18250000.00,6100000.00
SFC-FP-B,2007-03-30,41000000.00,16300000.00
SFC-FP-C,2007-03-30,28400000.00,11350000.00
SFC-LRTP-C,2007-03-30,4650000.00,
SFC-FP-D,2007-03-30,6200000.00,2470000.00
SFC-LFP-E,2007-03-30,13750000.00,4600000.00
SFC-LRTP-F,2007-03-30,2850000.00,
"""
# Planted: Supplier A's contracts were each set against its whole line.
COLLATERAL = """\
supplier,valued_on,cash_held,letters_held,guaranty
Supplier A,2007-03-30,0.00,0.00,
Supplier B,2007-03-30,700000.00,4000000.00,
Supplier C,2007-03-30,0.00,0.00,25000000.00
Supplier D,2007-03-30,0.00,3800000.00,
Supplier E,2007-03-30,0.00,0.00,
Supplier F,2007-03-30,2850000.00,0.00,
"""
# Planted: the review takes 31 days.
DUTIES = """\
duty,concerning,event_on,done_on
credit_review,Supplier D,2007-04-02,2007-05-03
collateral_transfer,Supplier F,2007-07-03,2007-07-06
partial_service_notice,Account 7001,2007-09-01,2007-08-02
"""


def files() -> dict[str, str]:
    categories = rider_mv.CATEGORIES
    return {
        "auction_products.csv": csv_of(
            (
                "auction", "product", "category", "tranches_announced", "delivery_from",
                "delivery_through",
            ),
            (
                (AUCTION, f"{c.code}-17", c.name, ANNOUNCED[c.name], rider_mv.FIRST, TERM_THROUGH)
                for c in categories
            ),
        ),
        "auction_rounds.csv": csv_of(
            ("auction", "round", "product", "round_price", "tranches_sought"),
            (
                (AUCTION, number, f"{c.code}-17", price, TRANCHES)
                for c in categories
                for number, (price, _) in enumerate(ROUNDS[c.name], 1)
            ),
        ),
        "auction_bids.csv": csv_of(
            ("auction", "round", "product", "bidder", "tranches_bid"),
            (
                (AUCTION, number, f"{c.code}-17", bidder, tranches)
                for c in categories
                for number, (_, more) in enumerate(ROUNDS[c.name], 1)
                for bidder, tranches in (Counter(c.shares) + Counter(more)).items()
            ),
        ),
        "indicative_offers.csv": csv_of(
            ("auction", "section", "bidder", "tranches_at_maximum", "letter_of_credit"), _letters()
        ),
        "credit_ratings.csv": RATINGS,
        "credit_exposures.csv": EXPOSURES,
        "collateral.csv": COLLATERAL,
        "auction_fees.csv": FEES,
        "fee_payments.csv": PAYMENTS,
        "timed_duties.csv": DUTIES,
        "auction_dates.csv": DATES,
        "terminations.csv": TERMINATIONS,
        "replacement_offers.csv": OFFERS,
    }  # fmt: skip


def _letters() -> Iterator[tuple[object, ...]]:
    """Each bidder offered what it went on to bid in the first round."""
    offered = {"fixed": Counter[str](), "hourly": Counter[str]()}
    for category in rider_mv.CATEGORIES:
        section = offered["hourly" if category.name == HOURLY else "fixed"]
        section.update(category.shares)
        section.update(ROUNDS[category.name][0][1])
    for name, section in offered.items():
        for bidder, tranches in sorted(section.items()):
            covered = tranches - (bidder == SHORT_LETTER)
            yield AUCTION, name, bidder, tranches, f"{covered * 250_000}.00"
