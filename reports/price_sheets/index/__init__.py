"""Rider MVI's market values: on the screen, on the Information Sheet, and in workpapers."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from recon.core.periods import long_date
from recon.core.wording import counted, first_few_phrases, listed
from recon.pricing.index import MarketValues
from recon.pricing.index.inputs import Market
from recon.system.folders import Folder
from reports.price_sheets.common import findings, write_pricing
from reports.price_sheets.index import schedules
from reports.price_sheets.index.hour_sheets import hour_sheets
from reports.render import xlsx
from reports.render.document import Block, Contents, Document, Heading, Prose

MOST_SPANS = 10


def screen(priced: MarketValues) -> list[Block]:
    period = priced.inputs.period
    return [
        Heading(f"{period.rider.title}: {period.label}"),
        schedules.market_values(priced),
        _filing(priced),
        _as_filed(priced),
        _markets(priced),
    ]


def write(priced: MarketValues, out: Folder) -> list[Path]:
    period = priced.inputs.period
    title = period.rider.title
    sheet = Document(
        f"{title}: Information Sheet", period.label, priced.company, tuple(_sheet(priced))
    )
    workpapers = Document(
        f"{title}: workpapers", period.label, priced.company, tuple(_workpapers(priced))
    )
    workbook = partial(
        xlsx.render, figures=priced.figures, places=priced.places, detail=hour_sheets(priced)
    )
    return write_pricing(priced, out, "market-values", sheet, workpapers, workbook)


def _filing(priced: MarketValues) -> Prose:
    period = priced.inputs.period
    return Prose(
        f"To be filed on or before {long_date(period.filing_due)} "
        f"({period.rider.title}, Administration 3)."
    )


def _as_filed(priced: MarketValues) -> Prose:
    day = priced.inputs.filed_on
    if day is None:
        return Prose("The day of filing was not given, so it was not tested.", style="note")
    if priced.days_late:
        late = f"It was filed on {long_date(day)}, {counted(priced.days_late, 'day')} late."
        return Prose(late, "Late.", "notice")
    return Prose(f"It was filed in time, on {long_date(day)}.")


def _markets(priced: MarketValues) -> Prose:
    spans, totals = priced.inputs.markets, priced.inputs.hours_by_market
    if len(totals) < 2:
        return Prose(f"The shapes rest on PJM's {'; '.join(map(str, spans))}.", style="note")
    runs = first_few_phrases([str(span) for span in spans], MOST_SPANS)
    text = f"The shapes rest on more than one kind of PJM price: {runs}."
    if len(spans) > len(totals):
        text += f" In all: {listed(f'{hours:,} {name}' for name, hours in totals.items())}."
    return Prose(f"{text} Unless that is meant, give the files of one.", "Mixed markets.", "notice")


def _sheet(priced: MarketValues) -> Iterator[Block]:
    period = priced.inputs.period
    yield Prose(
        "These market values apply to billing cycles scheduled on or after "
        f"{long_date(priced.effective.first_day)}, for {len(period.months)} consecutive cycles "
        f"({period.rider.title}, Administration 2)."
    )
    yield schedules.market_values(priced)
    yield _filing(priced)
    years = ", ".join(map(str, priced.inputs.years))
    left_out = priced.inputs.hours_left_out
    gaps = f" Hours left out for want of data: {left_out:,}." if left_out else ""
    yield Prose(f"Hourly prices are shaped on PJM's of {years}.{gaps}", style="note")
    yield _markets(priced)


def _workpapers(priced: MarketValues) -> Iterator[Block]:
    inputs = priced.inputs
    yield Contents()
    yield Heading("Market values")
    yield from (schedules.market_values(priced), _filing(priced), _as_filed(priced))
    yield _markets(priced)
    yield from findings(priced)
    yield Heading("Readings of the rider")
    yield from (Prose(text, f"{lead}.") for lead, text in _readings(priced))
    yield Heading("Forward prices")
    yield schedules.forward_prices(priced)
    if priced.forwards.contracts:
        yield schedules.contracts(priced)
    yield Heading("Hourly prices")
    yield from (schedules.shapes(priced, year) for year in inputs.years)
    yield Heading("Values by year")
    for profile in inputs.profiles:
        for year in inputs.years:
            yield schedules.monthly_load(priced, year, profile)
            yield schedules.yearly_values(priced, year, profile)
    yield Heading("Losses and adjustments")
    yield schedules.final_values(priced)
    if priced.forwards.contracts:
        yield Heading("Daily Values")
        yield schedules.daily_values(priced)


def _readings(priced: MarketValues) -> Iterator[tuple[str, str]]:
    peak, market = priced.inputs.energy_peak, priced.inputs.forwards
    holidays = "included" if peak.holidays_count else "excepted"
    yield (
        "Energy Peak Period",
        f"The rider does not define it. It is taken as {peak.start_hour}:00 to {peak.end_hour}:00, "
        f"Monday to Friday, NERC holidays {holidays}. Daily and yearly peaks are sought within it.",
    )
    yield (
        "PJM's market",
        "The rider does not say whether its prices are real-time or day-ahead. The files given "
        f"decide, and hold {listed(priced.inputs.hours_by_market)} prices.",
    )
    yield "Clock", "Hours are matched by instant, and classed in Central Prevailing Time."
    yield (
        "Prices of zero or less",
        "Each is replaced by the mean of the positive prices of its month and its block, 5x16 or "
        "wrap, before the month's mean is taken.",
    )
    yield "Units", "The capacity charge, and the charge on each day's peak, are in dollars per MW."
    yield (
        "Usage of another year",
        "Where the latest twelve months stand in, a day takes the nearest date of the same month "
        "that is the same weekday.",
    )
    if isinstance(market, Market):
        closed = "".join(f", {day}" for day in sorted(market.holidays))
        yield "Business days", f"Monday to Friday, except NERC holidays{closed}."
        lone = "no Daily Value" if market.both_polls_required else "that poll's midpoint"
        yield (
            "Daily Values",
            f"A day with no trade, and a bid and offer in one poll only, has {lone}. All Daily "
            "Values of a contract weigh the same, whatever their reporting service.",
        )
        yield "Basis", "The rider gives no method. It is a multiplier, or a ratio of two prices."
