"""A one-month Rider PER book, with prices simple enough to settle each contract by hand."""

from collections.abc import Iterator
from datetime import date

from recon.core.hours import MISO_PEAK, hours_of

HUB = "SAMPLE.HUB"
ODD_PRICES = {(6, 3): "20.00", (13, 4): "-10.00"}
"""By day and hour: the hour that is repeated when the clocks go back, and a negative price."""

TERM = "2022-06,2023-05"
CONTRACTS = f"""\
contract,supplier,category,product,term_from,term_through,hours,mw,price,price_per,node,\
first_peak_hour,last_peak_hour
BLOCK-A,Supplier A,BGS,energy,{TERM},on_peak,100,58.25,,,7,22
BLOCK-A,Supplier A,BGS,energy,{TERM},off_peak,80,36.10,,,7,22
CAP-B,Supplier B,BGS,capacity,{TERM},,150,236.66,MW-day,,,
SWAP-C,Supplier C,BGS,swap,{TERM},all,50,52.00,,{HUB},,
SWAP-D,Supplier D,BGS,swap,{TERM},on_peak,25,55.00,,{HUB},7,22
QF-E,Facility E,BGS,qualifying_facility,{TERM},all,,,,{HUB},,
QF-F,Facility F,BGS,qualifying_facility,{TERM},all,,41.20,,,,
PLAN-SPOT,Market operator,BGS,market,{TERM},,,,,,,
"""

# Each is booked as it was invoiced. The first, third and fifth are wrong: see the README.
INVOICED = (
    ("BLOCK-A", "Supplier A", "3162280.00"),
    ("CAP-B", "Supplier B", "1064970.00"),
    ("SWAP-C", "Supplier C", "194250.00"),
    ("SWAP-D", "Supplier D", "-42000.00"),
    ("QF-E", "Facility E", "60472.50"),
    ("QF-F", "Facility F", "16989.85"),
    ("PLAN-SPOT", "Market operator", "250000.00"),
)

BOOK = """\
# A made-up book. README.md says what it shows.
company = "Made-Up Electric Company (sample data)"
rider = "per"
first_period = "2022-11"
categories = ["BGS"]
"""


def files() -> dict[str, str]:
    return {
        "book.toml": BOOK,
        "entries.csv": _lines(
            "period,category,kind,amount,reference,supplier,contract",
            *(f"2022-11,BGS,cost,{amount},{c}-2211,{who},{c}" for c, who, amount in INVOICED),
            "2022-11,BGS,revenue,4650000.00,REV-2211,,",
        ),
        "usage.csv": _lines(
            "period,category,forecast_kwh,billed_kwh",
            "2022-11,BGS,70000000,70000000",
            "2023-03,BGS,70000000,",
        ),
        "interest_rates.csv": _lines("year,annual_percent,source", "2022,1.5,Illustrative"),
        "invoices.csv": _lines(
            "invoice,supplier,delivered_in,invoiced",
            *(f"{c}-2211,{who},2022-11,{amount}" for c, who, amount in INVOICED),
        ),
        "wholesale_contracts.csv": CONTRACTS,
        "hub_prices.csv": _lines(
            "node,day,hour_ending,clock,lmp",
            *(
                f"{HUB},{day},{hour},central,"
                + ODD_PRICES.get((day.day, hour), "60.00" if is_peak else "35.00")
                for day, hour, is_peak in _hours()
            ),
        ),
        "metered_hours.csv": _lines(
            "contract,day,hour_ending,clock,delivered_mwh",
            *(f"QF-E,{day},{n},central,{'2.0' if peak else '1.5'}" for day, n, peak in _hours()),
        ),
        "metered_months.csv": _lines(
            "contract,period,hours,delivered_mwh", "QF-F,2022-11,all,412.375"
        ),
    }


def _hours() -> Iterator[tuple[date, int, bool]]:
    for day in (date(2022, 11, number) for number in range(1, 31)):
        for number, start in enumerate(hours_of(day), 1):
            yield day, number, MISO_PEAK.includes(start)


def _lines(*lines: str) -> str:
    return "".join(f"{line}\n" for line in lines)
