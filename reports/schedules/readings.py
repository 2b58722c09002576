"""How the tariff was read where it is silent, and the settings that the months were closed with."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from recon.core.derivation import INPUTS
from recon.core.wording import counted, listed
from recon.riders.clauses import bands_in_words
from recon.riders.definition import Rider
from recon.trueup.determination import HSS, Determination
from recon.trueup.statement import Statement
from reports.render.document import Block, Column, Prose, Row, Schedule

COMPOUNDING = {
    "none": "Simple interest",
    "annual": "Compounded each January 1",
    "monthly": "Compounded on the first of each month",
}
DAY_COUNTS = {
    "actual/365": "Actual days over 365",
    "actual/actual": "Actual days over 365, or 366 in a leap year",
}
INTEREST_BASES = {
    "opening": "The opening balance{less}",
    "average": "The opening balance{less}, plus half of the month's costs less revenues",
    "remaining_balance": "The previous month's remaining balance alone",
}
LATE_PROCUREMENT = (
    " An entry that misses its own year's true-up corrects it, on that year's usage, when the next "
    "true-up is made."
)


def readings_and_settings(statement: Statement) -> list[Block]:
    rider = statement.months[-1].terms.rider
    introduction = (
        f"Where {rider.title} is silent or can be read in more than one way, the figures rest on "
        "these readings. They are interpretations, not the tariff's words."
    )
    return [Prose(introduction), *_readings(statement, rider), _settings(statement)]


def _readings(statement: Statement, rider: Rider) -> Iterator[Prose]:
    supply, factor = rider.supply, rider.factor
    to_the = "to the cent" if rider.dollar_places else "to the dollar"
    read = (key for month in statement.months for key in month.figures if key.scope == INPUTS)
    is_by_month = any(re.fullmatch(r"rate \d+-\d+", key.name) for key in read)
    if rider.has_factor:
        yield Prose(
            "It is what the factor billed in a month was set to recover, less what it did recover. "
            "Amounts set in factors that are not yet billed are not asked for again. What rounding "
            "leaves over comes back in the same way.",
            f"{supply.label('remaining_balance')}.",
        )
    if factor.period_months > 1:
        yield Prose(
            f"A factor holds for {factor.period_months} months. It is all that waits when it is "
            "set, over the forecast for those months, and each month is to recover a share in "
            "proportion to its own forecast.",
            "Rate periods.",
        )
    if rider.sharing:
        text = "An entry is shared in the year in which it is booked. Interest is not shared"
        text += ", nor are ordered amounts." if rider.orders else "."
        yield Prose(f"{bands_in_words(rider.sharing)} {text}", "Sharing.")
    if rider.contingency:
        name = rider.contingency.name
        yield Prose(
            f"A bill has one {rider.factor.name} line. The {name} in force times billed "
            f"{rider.factor.quantity}, rounded to the cent, is taken as {name} revenue, and the "
            f"rest as {supply.name} revenue.",
            "Dividing factor revenue.",
        )
        base = rider.contingency.symbol("revenue")
        yield Prose(
            f"The {name} recovers only the excess over {base}, while {supply.symbol('revenue')} "
            f"includes what customers paid for that supply. Unless the settings say otherwise, "
            f"{base} is therefore added to the {supply.name}'s cost. Recoverable cost is the cost "
            f"of both factors less {base}, so that it is not counted twice.",
            "Contingency supply.",
        )
    if rider.orders:
        until = "the first day of the month in which it is first billed"
        until = "the day of the order" if rider.orders.interest_until == "decided_on" else until
        yield Prose(
            f"It runs from the day on which the amount flowed through up to, but not including, "
            f"{until}. The time is cut at each January 1, and at any other date of compounding"
            + (
                " or new rate. Each piece bears its own rate"
                if is_by_month
                else ". Each piece bears its own year's rate"
            )
            + f" and is rounded {to_the}.",
            f"Interest on {rider.orders.name}.",
        )
    if any(month.terms.rider.interest.on_balance for month in statement.months):
        yield Prose(
            "Each month bears a twelfth of "
            + ("the yearly rate that was set for it" if is_by_month else "its calendar year's rate")
            + f", on the base named in the settings, rounded {to_the}.",
            "Interest on the balance.",
        )
    yield from _provisions(statement, rider)
    dollars = "Dollars are rounded to the cent"
    if not rider.dollar_places:
        dollars = "Entries keep their cents. Amounts that are computed are rounded to the dollar"
    factors = (
        f", and factors, in {factor.unit}, to {factor.places} decimal places" * rider.has_factor
    )
    yield Prose(f"{dollars}{factors}. Halves go away from zero.", "Rounding.")


def _provisions(statement: Statement, rider: Rider) -> Iterator[Prose]:
    scopes = {key.scope for month in statement.months for key in month.figures}
    usage = rider.factor.quantity
    if statement.charges:
        yield Prose(
            "Each adjustment returns all that is under- or over-recovered to date, less what is "
            "already in charges not yet billed. A limit applies only where the company recorded "
            "that choice, in either direction. Each term of a charge is rounded by itself.",
            f"{listed(statement.charges)}.",
        )
    if rider.hourly_supply and HSS in scopes:
        yield Prose(
            f"Its supply cost is shared with real-time pricing customers by the month's {usage}.",
            f"{rider.hourly_supply.title}.",
        )
    if statement.procurement:
        yield Prose(
            f"Cost is shared by the calendar year's {usage}, in the months that this book holds; "
            "revenue is this rider's alone. The difference bears no interest before it is billed."
            + LATE_PROCUREMENT
            * statement.months[-1].terms.entries_keep_their_period,
            "Procurement true-up.",
        )
    if rider.zones and statement.months[-1].terms.zones:
        months = statement.months[-1].terms.settings.zone_amortization_months
        yield Prose(
            f"Through {rider.zones.last_separate.label}, cost is shared by billed {usage}. After "
            f"that, what a zone has not yet set in a factor is amortized over {months} months as "
            "an adder. What the adders miss after those months falls to the common balance.",
            "Rate zones.",
        )


def _settings(statement: Statement) -> Schedule:
    """A setting that changed during the year has a row for each run of months."""
    by_month = [(month.period, _in_words(month)) for month in statement.months]
    rows = []
    for name in dict.fromkeys(name for _, settings in by_month for name in settings):
        for value, run in groupby(by_month, key=lambda month: month[1].get(name)):
            periods = [str(period) for period, _ in run]
            if value:
                rows.append(Row((name, value, _span(periods))))
    return Schedule("Settings", tuple(map(Column, ("Setting", "As used", "Months"))), tuple(rows))


def _span(periods: Sequence[str]) -> str:
    return periods[0] if len(periods) == 1 else f"{periods[0]} to {periods[-1]}"


def _in_words(month: Determination) -> dict[str, str]:
    terms = month.terms
    rider, settings = terms.rider, terms.settings
    found = {}
    if rider.orders:
        found["Interest on orders"] = COMPOUNDING[settings.compounding]
        found["Day count"] = DAY_COUNTS[settings.day_count]
    if rider.interest.on_balance:
        less = ", less ordered amounts that carry their own interest" if rider.orders else ""
        found["Balance that bears interest"] = INTEREST_BASES[settings.interest_base].format(
            less=less
        ) + (", after sharing" if rider.sharing and settings.interest_base == "average" else "")
    if rider.contingency:
        treatment = "Added to" if settings.contingency_base_in_cost else "Left out of"
        found[rider.contingency.label("revenue")] = f"{treatment} the {rider.supply.name}'s cost"
    for category, effective in month.effective.items() if rider.has_factor else ():
        lag = effective.months_since(month.period)
        found[f"Lag, {category}"] = f"Billed {counted(lag, 'month')} after the month determined"
    return found
