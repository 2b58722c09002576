"""The forward market: monthly prices as given, or trades, quotes and basis adjustments."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from recon.core.errors import Place, Problem, read_all, refuse_any
from recon.core.hours import DAY
from recon.core.periods import Month
from recon.intake.grid import quoted
from recon.intake.headers import Shape
from recon.intake.hourly.timestamps import parse_time
from recon.intake.limits import refusal
from recon.pricing.index.inputs import Contract, Market, PriceRatio, Quote, Trade
from recon.pricing.index.rider import PRODUCTS, ApplicablePeriod, IndexRider
from recon.pricing.workings import Given
from recon.repricing.folder import Line, PricingFolder
from recon.tables.columns import CellError, Column, folded

_CONTRACT = (
    Column("product", "code", codes=lambda _: tuple(PRODUCTS)),
    Column("first_month", "month"),
    Column("last_month", "month", required=False),
)
_LISTING = (Column("date", "date"), Column("service", "text", required=False), *_CONTRACT)
FORWARDS = Shape(
    "forwards",
    (Column("period", "month", aliases=("month",)), *(Column(p, "price") for p in PRODUCTS)),
)
TRADES = Shape("trades", (*_LISTING, Column("price", "price"), Column("mwh", "quantity")))
QUOTES = Shape(
    "quotes",
    (
        *_LISTING,
        Column("time", "text", aliases=("poll",)),
        Column("bid", "price", may_be_blank=True),
        Column("offer", "price", aliases=("ask",), may_be_blank=True),
    ),
)
BASIS = Shape(
    "basis",
    (
        *_CONTRACT,
        *(Column(n, "price", required=False) for n in ("basis", "local_price", "hub_price")),
    ),
    one_of=("basis", "local_price"),
)
SHAPES = (FORWARDS, TRADES, QUOTES, BASIS)


def year_of_forwards(folder: PricingFolder, rider: IndexRider) -> int | None:
    """The year that begins the June-to-May span of the earliest month given."""
    months: list[Month] = [line["period"] for line in folder.table(FORWARDS, (), required=False)]
    first = min(terms.first_month for terms in rider.periods.values())
    return (min(months) - (first - 1)).year if months else None


def read_forwards(
    folder: PricingFolder, period: ApplicablePeriod
) -> dict[tuple[Month, str], Given] | Market:
    trades, quotes, basis = (folder.table(s, (), required=False) for s in (TRADES, QUOTES, BASIS))
    polled = [*trades, *quotes, *basis]
    given = folder.table(FORWARDS, ("period",), required=not polled)
    if given and polled:
        message = f"gives the monthly prices, and {polled[0].place.file} is for building them."
        remedy = "Keep one or the other. A monthly price that is given has its basis in it."
        raise refusal(Place(given[0].place.file), message, remedy)
    if given:
        return _monthly(given, period, folder.notes)
    market = Market(
        read_all(trades, _trade),
        read_all(quotes, lambda line: _quote(line, period.rider)),
        dict(read_all(basis, _basis)),
        folder.place,
    )
    polls = [((q.contract, q.service, q.day, q.poll), q.place) for q in market.quotes if q.poll]
    _refuse_repeats(polls, "contract, service, day and poll")
    _refuse_repeats([(_contract(line), line.place) for line in basis], "contract")
    return market


def _monthly(
    lines: list[Line], period: ApplicablePeriod, notes: list[str]
) -> dict[tuple[Month, str], Given]:
    by_month = {line["period"]: line for line in lines}
    if missing := [str(month) for month in period.months if month not in by_month]:
        message = f"has no prices for {', '.join(missing)}."
        remedy = f"Add each month of {period.label}, or set effective_year."
        raise refusal(Place(lines[0].place.file), message, remedy)
    if others := [str(month) for month in by_month if month not in period.months]:
        notes.append(f"Forward prices outside the period were not used: {', '.join(others)}.")
    rows = read_all(
        (by_month[month] for month in period.months),
        lambda line: [((line["period"], p), _positive(line, p)) for p in PRODUCTS],
    )
    return dict(pair for row in rows for pair in row)


def _refuse_repeats(rows: Iterable[tuple[object, Place]], what: str) -> None:
    first: dict[object, Place] = {}
    refuse_any(
        Problem(place, f"repeats the {what} of {first[key]}.", "Keep one of the two.")
        for key, place in rows
        if first.setdefault(key, place) is not place
    )


def _contract(line: Line) -> Contract:
    first = line["first_month"]
    last = line.values.get("last_month", first)
    if last < first:
        raise line.error("last_month", f"{last} is before {first}.", "Check both months.")
    return Contract(line["product"], first, last)


def _service(line: Line) -> str:
    return " ".join(line.values.get("service", "").upper().split())


def _positive(line: Line, column: str) -> Given:
    if column not in line.values:
        raise line.error(column, "is blank.", "Fill it in.")
    if line[column] <= 0:
        raise line.error(column, f"{line[column]} is not above zero.", "Check the figure.")
    return line.given(column)


def _trade(line: Line) -> Trade:
    price, mwh = _positive(line, "price"), _positive(line, "mwh")
    return Trade(_contract(line), _service(line), line["date"], price, mwh, line.place)


def _quote(line: Line, rider: IndexRider) -> Quote:
    bid, offer = (_positive(line, n) if n in line.values else None for n in ("bid", "offer"))
    if bid and offer and bid.value > offer.value:
        message = f"{bid.value} is above the offer, {offer.value}."
        raise line.error("bid", message, "Check whether the two were swapped.")
    poll = _poll(line, rider)
    return Quote(_contract(line), _service(line), line["date"], poll, bid, offer, line.place)


def _poll(line: Line, rider: IndexRider) -> str | None:
    """The poll that a quote names, or whose hours hold its time."""
    text = line["time"]
    if folded(text) in rider.polls:
        return folded(text)
    written = None
    with suppress(CellError):
        written = parse_time(text)
    if not written or written.zone or written.since_midnight >= DAY:
        remedy = f"Write Central time, like 09:15, with no zone; or {' or '.join(rider.polls)}."
        raise line.error("time", f"{quoted(text)} is not a time of day.", remedy)
    taken = (datetime.min + written.since_midnight).time()
    return next((name for name, (start, end) in rider.polls.items() if start <= taken <= end), None)


def _basis(line: Line) -> tuple[Contract, Given | PriceRatio]:
    if not line.values.keys() & {"local_price", "hub_price"}:
        return _contract(line), _positive(line, "basis")
    if "basis" in line.values:
        raise line.error("basis", "is given beside prices to compute it from.", "Keep one.")
    return _contract(line), PriceRatio(_positive(line, "local_price"), _positive(line, "hub_price"))
