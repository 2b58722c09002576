"""A clause's formula, in words."""

from collections.abc import Iterator

from recon.core.periods import MONTH_NAMES, Month
from recon.core.wording import counted, listed
from recon.riders.clauses import bands_in_words
from recon.riders.definition import InterestBase, Rider
from reports.render.document import Prose

BASES = {
    "opening": "the opening balance",
    "average": "the opening balance plus half of the month's change before interest",
    "remaining_balance": "the month before's remaining balance",
}


def formula_in_words(rider: Rider, base: InterestBase) -> Iterator[Prose]:
    year = MONTH_NAMES[rider.last_month_of_year % 12], MONTH_NAMES[rider.last_month_of_year - 1]
    deferred = "A month defers its cost less its revenue."
    if rider.sharing:
        deferred = (
            f"{bands_in_words(rider.sharing)} A month defers the change in that, and the company "
            "absorbs the rest."
        )
    yield Prose(f"{deferred} The year runs from {year[0]} through {year[1]}.", "What is deferred.")
    if rider.interest.on_balance:
        yield Prose(
            f"Each month bears a twelfth of the yearly rate, on {BASES[base]}.", "Interest."
        )
    added = ["what it defers", *["its interest"] * rider.interest.on_balance]
    added += ["any amount that is ordered"] * bool(rider.orders)
    if rider.has_factor:
        added.append("what its bills were meant to recover and did not")
        yield Prose(f"A month's amount is the sum of {listed(added)}.", "The amount to recover.")
        yield Prose(_factor(rider), f"The {rider.factor.name}.")
    else:
        text = f"Each month adds {listed(added)}, and takes off what was recovered."
        yield Prose(text, "The balance.")
    if rider.lag == 1:
        text = "With a lag of 1, the filing day comes before the last month's costs are complete."
        yield Prose(f"{text} Every filing will be late, so check the lag.", "Timing.", "notice")
    if not rider.dollar_places:
        yield Prose("Amounts that are computed are rounded to the dollar.", "Rounding.")


def _factor(rider: Rider) -> str:
    factor, lag = rider.factor, counted(rider.lag, "month")
    unit = f"in {factor.unit} to {counted(factor.places, 'decimal place')}"
    filed = f"It is filed by day {rider.filing_day} of the month before it takes effect."
    if factor.is_monthly:
        return (
            f"It is a month's amount over the forecast {factor.quantity} of the month in which "
            f"it is billed, {lag} later, {unit}. {filed}"
        )
    starts = [month for month in rider.months_of(2001) if factor.changes_in(month)]
    last_costs = _named([month - rider.lag for month in starts], "or")
    return (
        f"It changes each {_named(starts)}, and holds for {factor.period_months} months. It is all "
        f"the amounts since the last one was set, through {last_costs}, over the forecast "
        f"{factor.quantity} of those {factor.period_months} months, {unit}. {filed}"
    )


def _named(months: list[Month], last: str = "and") -> str:
    return listed(MONTH_NAMES[month.number - 1] for month in months).replace(" and ", f" {last} ")
