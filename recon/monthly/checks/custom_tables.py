"""The two tables that a book's own rules can judge, with every figure as a scaled integer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from recon.core.errors import Place
from recon.core.grouping import grouped
from recon.core.inputs import Inputs
from recon.core.money import ZERO, round_half_away, to_scaled
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, UNBILLED, Usage
from recon.ledger.records import PostedEntry
from recon.trueup.determination import CATEGORY, Determination

Cell = str | Month | Decimal | None

TEXT, MONTH, DOLLARS, QUANTITY, RATE = "text", "month", "dollars", "kWh", "¢/kWh"
PLACES = {DOLLARS: 2, QUANTITY: 3, RATE: 6}


@dataclass(frozen=True)
class Heading:
    unit: str
    meaning: str
    kinds: tuple[str, ...] = ()
    """The kinds of entry behind a month's figure."""


COSTS, REVENUES = ("cost", "contingency_base"), ("revenue", UNBILLED)
BALANCE = (*COSTS, *REVENUES, "factor_revenue", "contingency_cost", "default_damages")

TABLES: Mapping[str, Mapping[str, Heading]] = {
    "entries": {
        "period": Heading(MONTH, "the month that the entry is for"),
        "booked": Heading(MONTH, "the month in which it counts"),
        "amount": Heading(DOLLARS, "as posted"),
        **dict.fromkeys(
            ("category", "kind", "reference", "description", "supplier", "account", "contract"),
            Heading(TEXT, "as posted"),
        ),
    },
    "months": {
        "period": Heading(MONTH, "the determination month"),
        "category": Heading(TEXT, "the category"),
        "cost": Heading(DOLLARS, "supply cost in the factor's formula", COSTS),
        "revenue": Heading(DOLLARS, "supply revenue, with the change in unbilled", REVENUES),
        "unbilled": Heading(DOLLARS, "the estimate at month end", (UNBILLED,)),
        "billed_kwh": Heading(QUANTITY, "billed in the month"),
        "forecast_kwh": Heading(QUANTITY, "the forecast for the month itself"),
        "cost_per_kwh": Heading(RATE, "cost over billed kWh, rounded like a factor", COSTS),
        "revenue_per_kwh": Heading(RATE, "revenue over billed kWh, rounded likewise", REVENUES),
        "factor": Heading(RATE, "the factor determined for the month", BALANCE),
        "balance": Heading(DOLLARS, "closing balance; positive is under-recovered", BALANCE),
    },
}


@dataclass(frozen=True)
class Line:
    """A row of either table, with what it rests on."""

    month: Month
    category: str
    cells: Mapping[str, Cell]
    entries: Sequence[PostedEntry]
    usage: Mapping[str, Place]


def scaled(value: Cell, unit: str) -> int | str | None:
    """What the library compares: 2007-01 is 200701, and $12.34 is 1234."""
    if isinstance(value, Month):
        return value.year * 100 + value.number
    if isinstance(value, Decimal):
        return to_scaled(round_half_away(value, PLACES[unit]), PLACES[unit])
    return value


def entry_lines(entries: Iterable[PostedEntry]) -> Iterator[Line]:
    for entry in entries:
        cells = {name: getattr(entry, name) for name in TABLES["entries"]}
        yield Line(entry.booked, entry.category, cells, (entry,), {})


def month_lines(
    months: Iterable[Determination],
    entries: Iterable[PostedEntry],
    inputs: Inputs,
    places: Mapping[int, Place],
) -> Iterator[Line]:
    booked = grouped(entries, lambda entry: (entry.booked, entry.category))
    for month in months:
        for category in month.terms.categories:
            found = (inputs.find(Usage, month.period, category, m) for m in (BILLED, FORECAST))
            usage = [row for row in found if row]
            cells = _figures(month, category, {row.measure: row.quantity for row in usage})
            sources = {row.measure: places[row.record] for row in usage}
            yield Line(month.period, category, cells, booked[month.period, category], sources)


def _figures(month: Determination, category: str, usage: Mapping[str, Decimal]) -> dict[str, Cell]:
    rider, billed = month.terms.rider, usage.get(BILLED)
    cost, revenue = (month.value(category, rider.supply.name, n) for n in ("cost", "revenue"))
    balances = (month.value(category, c.name, "closing_balance") for c in rider.components)

    def per_kwh(dollars: Decimal) -> Decimal | None:
        if not billed:
            return None
        exact = Fraction(dollars) * rider.factor.per_dollar / Fraction(billed)
        return round_half_away(exact, rider.factor.places)

    return {
        "period": month.period,
        "category": category,
        "cost": cost,
        "revenue": revenue,
        "unbilled": month.value(category, CATEGORY, UNBILLED),
        BILLED: billed,
        FORECAST: usage.get(FORECAST),
        "cost_per_kwh": per_kwh(cost),
        "revenue_per_kwh": per_kwh(revenue),
        "factor": month.value(category, CATEGORY, "cents_per_kwh") if rider.has_factor else None,
        "balance": sum(balances, ZERO),
    }
