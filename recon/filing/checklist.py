"""Each month of a book: whether it is closed and, if not, what it still lacks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, UNBILLED
from recon.ledger.reader import Reader
from recon.monthly.checks.open_months import Evidence, open_months
from recon.monthly.filings import Register
from recon.riders.terms import Terms
from recon.trueup.determination import Determination, first_open_month
from recon.trueup.monthly import CannotDetermineError, determine
from recon.trueup.readiness import needs


@dataclass(frozen=True)
class Missing:
    category: str
    """Blank for what all categories share."""
    what: str
    table: str
    """The one whose rows supply it."""
    row: Mapping[str, str]
    """The cells that say which row that is."""


@dataclass(frozen=True)
class Checklist:
    period: Month
    billed_in: tuple[Month, ...]
    is_closed: bool
    has_figures: bool
    """An open month has none until it and each before it can be computed."""
    missing: tuple[Missing, ...] = ()
    sheets: tuple[Month, ...] = ()
    """Those of `billed_in` in which the factor changes."""


def checklists_of(ledger: Reader, terms: Terms) -> list[Checklist]:
    """From the first month to the last that has entries, and always through the first open one."""
    register, inputs = Register(ledger, terms), ledger.inputs()
    closed = register.closed
    first_open = first_open_month(closed, terms)
    last = max(first_open, inputs.last_month or first_open)
    computed = open_months(Evidence(terms, inputs, closed, (), {}), last).computed
    stopped_at = first_open + len(computed)

    def checklist(period: Month) -> Checklist:
        missing = [*_rows_missing(period, terms, inputs)] if period >= stopped_at else []
        if period == stopped_at:
            missing += _rates_missing(period, terms, inputs, [*closed, *computed])
        billed_in = tuple(sorted(register.effective_months(period)))
        sheets = tuple(sorted(register.sheet_months(period)))
        is_closed, has_figures = period < first_open, period < stopped_at
        return Checklist(period, billed_in, is_closed, has_figures, (*missing,), sheets)

    return [checklist(period) for period in terms.first_period.through(last)]


def _rows_missing(period: Month, terms: Terms, inputs: Inputs) -> Iterator[Missing]:
    unit = terms.rider.factor.quantity
    words = {BILLED: f"Billed {unit}", FORECAST: f"Forecast {unit}", UNBILLED: "Unbilled revenue"}
    for need in (need for need in needs(period, terms, inputs) if not need.present):
        what = f"{words.get(need.item, need.item.capitalize())} for {need.for_month.label}"
        table = "usage" if need.item in (BILLED, FORECAST) else "entries"
        row = {"period": str(need.for_month), "category": need.category}
        yield Missing(
            need.category, what, table, row | ({} if table == "usage" else {"kind": need.item})
        )


def _rates_missing(
    period: Month, terms: Terms, inputs: Inputs, before: Sequence[Determination]
) -> list[Missing]:
    try:
        determine(period, terms, inputs, before)
    except CannotDetermineError as error:
        years = sorted({each.detail for each in error.obstacles if each.what == "rate"})
        return [
            Missing(
                "",
                f"The interest rate for {year}",
                "interest_rates",
                {"year" if year.isdigit() else "period": year},
            )
            for year in years
        ]
    return []
