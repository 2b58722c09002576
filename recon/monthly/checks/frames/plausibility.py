"""Each month's figures beside the same category's in earlier months."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from recon.core.money import accounting, plain, round_half_away
from recon.core.periods import Month
from recon.core.rows import (
    BILLED,
    FORECAST,
    SUPPLY_KINDS,
    TRACKED_KINDS,
    UNBILLED,
    UNBILLED_CHANGE,
    EntryTotal,
    Usage,
)
from recon.monthly.checks.frames.history import (
    MILLIONTHS,
    before,
    benchmarks,
    beyond,
    outside,
    usual,
)
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths
from recon.trueup.determination import CATEGORY


@dataclass(frozen=True)
class Ratio:
    value: Fraction
    records: tuple[int, ...]
    totals: tuple[EntryTotal, ...]


@dataclass(frozen=True)
class Gauge:
    """A ratio by month, the range in which it is believable at all, and how far it may stray."""

    test: str
    ratios: dict[Month, Ratio]
    low: Decimal
    high: Decimal
    times: Decimal
    may_be_zero: bool = False

    def believable(self) -> dict[Month, Fraction]:
        """A slip of thousands must not become the standard for the months that follow it."""
        values = {month: ratio.value for month, ratio in self.ratios.items()}
        return {m: v for m, v in values.items() if v and outside(v, self.low, self.high) <= 0}


def rows(book: OpenMonths) -> Iterator[Row]:
    if not book.periods:
        return
    limits = book.terms.settings.thresholds
    prices = (limits.lowest_cents_per_kwh, limits.highest_cents_per_kwh)
    shares = (limits.lowest_unbilled_percent, limits.highest_unbilled_percent)
    for category in book.terms.categories:
        costs = _per_kwh(book, category, "cost", "contingency_base")
        revenues, unbilled = _per_kwh(book, category, "revenue"), _unbilled(book, category)
        revenue = Gauge("revenue-per-kwh", revenues, *prices, limits.revenue_times)
        for gauge in (
            Gauge("cost-per-kwh", costs, *prices, limits.cost_times),
            revenue,
            Gauge("unbilled-share", unbilled, *shares, limits.unbilled_times, may_be_zero=True),
        ):
            yield from _gauged(book, category, gauge)
        yield from _forecasts(book, category)
        yield from _misses(book, category)
        yield from _factor_jumps(book, category, revenue.believable())
        yield from _repeated_amounts(book, category)


def _so_far(book: OpenMonths) -> Iterator[Month]:
    return book.terms.first_period.through(book.periods[-1])


def _usage(book: OpenMonths, category: str, measure: str) -> dict[Month, Usage]:
    """Zero and negative usage have rules of their own."""
    found = [r for r in book.inputs.rows(Usage) if (r.category, r.measure) == (category, measure)]
    return {r.period: r for r in sorted(found, key=lambda r: r.period) if r.quantity > 0}


def _per_kwh(book: OpenMonths, category: str, kind: str, *also: str) -> dict[Month, Ratio]:
    """In cents. Adjustments to other periods are left out: they are not for this month's usage."""
    billed, ratios = _usage(book, category, BILLED), {}
    for month in _so_far(book):
        own = book.inputs.own(month, category, kind)
        if own and own.amount >= 0 and month in billed:
            totals = (own, *filter(None, (book.inputs.own(month, category, k) for k in also)))
            cents = sum(Fraction(total.amount) for total in totals) * 100
            usage = billed[month]
            ratios[month] = Ratio(cents / Fraction(usage.quantity), (usage.record,), totals)
    return ratios


def _unbilled(book: OpenMonths, category: str) -> dict[Month, Ratio]:
    """In percent of revenue. Zero counts only in the month in which the estimates stop."""
    ratios: dict[Month, Ratio] = {}
    for month in _so_far(book):
        stated, change, revenue = (
            book.inputs.own(month, category, kind)
            for kind in (UNBILLED, UNBILLED_CHANGE, "revenue")
        )
        estimate = stated.amount if stated else None
        if change and month in book.months:
            estimate = book.months[month].value(category, CATEGORY, UNBILLED)
        if revenue and revenue.amount > 0 and estimate is not None and estimate >= 0:
            share = Fraction(estimate) * 100 / Fraction(revenue.amount)
            if share or (month - 1 in ratios and ratios[month - 1].value):
                ratios[month] = Ratio(share, (), tuple(filter(None, (stated, change, revenue))))
    return ratios


def _gauged(book: OpenMonths, category: str, gauge: Gauge) -> Iterator[Row]:
    believable = gauge.believable()
    # Prices are judged in cents, and shown in dollars where the factor is.
    per = 100 if book.terms.rider.factor.per_dollar == 1 and not gauge.may_be_zero else 1
    for period in book.periods:
        if (ratio := gauge.ratios.get(period)) is None:
            continue
        history = before(believable, period)
        excess = outside(ratio.value, gauge.low, gauge.high)
        if gauge.may_be_zero and not ratio.value:
            excess = Fraction(0)  # Only the history can cast doubt on it.
        normal = f"{gauge.low / per:,f} to {gauge.high / per:,f}"
        if len(history) >= book.terms.settings.thresholds.history_months:
            excess = max(excess, beyond(ratio.value, benchmarks(history, period), gauge.times))
            normal = f"about {_shown(usual(history) / per)}"
        judged = verdict(gauge.test, excess, normal=normal)
        cells = {"value": _shown(ratio.value / per)}
        yield Row(period, category, cells, ratio.records, ratio.totals, judged)


def _forecasts(book: OpenMonths, category: str) -> Iterator[Row]:
    """The forecast that a month's factor is about to be divided by, against usage billed so far."""
    forecasts, times = (
        _usage(book, category, FORECAST),
        book.terms.settings.thresholds.forecast_times,
    )
    billed = {m: Fraction(row.quantity) for m, row in _usage(book, category, BILLED).items()}
    factor = book.terms.rider.factor
    for period in book.periods:
        first, history = book.effective(period, category), before(billed, period + 1)
        # A rate period can run through the seasons, so a month may follow on from the one before.
        sound: list[Fraction] = []
        for effective in factor.period_of(first) if history and factor.changes_in(first) else ():
            if (forecast := forecasts.get(effective)) is None:
                continue
            quantity = Fraction(forecast.quantity)
            excess = beyond(quantity, [*benchmarks(history, effective), *sound[-1:]], times)
            if excess <= 0:
                sound.append(quantity)
            normal = f"about {accounting(round_half_away(usual(history), 0))}"
            judged = verdict("forecast-out-of-line", excess / MILLIONTHS, normal=normal)
            cells = {"value": accounting(forecast.quantity), "effective": str(effective)}
            yield Row(period, category, cells, (forecast.record,), verdict=judged)


def _misses(book: OpenMonths, category: str) -> Iterator[Row]:
    """A forecast that has long run high or low is not reported every month."""
    forecasts, billed = _usage(book, category, FORECAST), _usage(book, category, BILLED)
    limits = book.terms.settings.thresholds
    ratios = {
        month: Fraction(row.quantity) / Fraction(forecasts[month].quantity)
        for month, row in billed.items()
        if month in forecasts
    }
    for period in book.periods:
        if period not in ratios:
            continue
        history, marks = before(ratios, period), [Fraction(1)]
        if len(history) >= limits.history_months:
            marks.append(usual(history))
        judged = verdict(
            "forecast-missed", beyond(ratios[period], marks, limits.forecast_miss_times)
        )
        actual, forecast = billed[period], forecasts[period]
        cells = {"value": accounting(actual.quantity), "normal": accounting(forecast.quantity)}
        yield Row(period, category, cells, (actual.record, forecast.record), verdict=judged)


def _factor_jumps(book: OpenMonths, category: str, prices: dict[Month, Fraction]) -> Iterator[Row]:
    """A factor hovers about zero, so its move is set against the price of supply, not itself."""
    limits, factor = book.terms.settings.thresholds, book.terms.rider.factor
    factors = {
        period: month.value(category, CATEGORY, "cents_per_kwh")
        for period, month in book.months.items()
        if category in month.effective
    }
    changes = (
        pair
        for pair in pairwise(factors)
        if factor.changes_in(book.months[pair[1]].effective[category])
    )
    moves = {b: Fraction(abs(factors[b] - factors[a])) for a, b in changes}
    for period in book.periods:
        known, earlier = before(prices, period + 1), before(moves, period)
        if period not in moves or not known:
            continue
        price = usual(known) * factor.per_dollar / 100
        allowed = price * Fraction(limits.factor_jump_percent) / 100
        if len(earlier) >= limits.history_months:
            allowed = max(allowed, usual(earlier) * Fraction(limits.factor_jump_times))
        effective = book.months[period].effective[category]
        cells = {
            "value": f"{plain(factors[period])} {factor.unit}",
            "previous": f"{plain(factors[period - 1])} {factor.unit}",
            "effective": str(effective),
        }
        limit = f"{plain(round_half_away(allowed, factor.places))} {factor.unit}"
        judged = verdict("factor-jump", (moves[period] - allowed) * MILLIONTHS, normal=limit)
        forecast = book.inputs.find(Usage, effective, category, FORECAST)
        totals = [t for t in book.inputs.totals if (t.booked, t.category) == (period, category)]
        counted = tuple(t for t in totals if t.kind not in TRACKED_KINDS)
        yield Row(period, category, cells, (forecast.record,) if forecast else (), counted, judged)


def _repeated_amounts(book: OpenMonths, category: str) -> Iterator[Row]:
    """Whole months are compared: a single fixed charge repeats as a matter of course."""
    for period in book.periods:
        for kind in SUPPLY_KINDS:
            now, last = (book.inputs.own(month, category, kind) for month in (period, period - 1))
            if now and last and now.amount:
                cells = {"kind": kind, "value": accounting(now.amount), "previous": str(period - 1)}
                judged = verdict("same-amount-as-last-month", now.amount == last.amount)
                yield Row(period, category, cells, totals=(now, last), verdict=judged)


def _shown(value: Fraction) -> str:
    return accounting(round_half_away(value, 4 if 0 < value < Fraction(1, 10) else 2))
