"""Signs, pairs and dates that cannot well be as they are given."""

from collections.abc import Iterator

from recon.core.money import accounting, to_cents
from recon.core.periods import Month, long_date
from recon.core.rows import BILLED, CONTINGENCY_KINDS, UNBILLED, InterestRate, Order, Usage
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths

POSITIVE_KINDS = ("cost", "revenue", UNBILLED, *CONTINGENCY_KINDS)


def rows(book: OpenMonths) -> Iterator[Row]:
    for period in book.periods:
        yield from _rate_gap(book, period)
        for category in book.terms.categories:
            yield from _signs(book, period, category)
            yield from _usage(book, period, category)
            yield from _contingency(book, period, category)
    for order in book.inputs.rows(Order):
        yield from _order_dates(book, order)


def _rate_gap(book: OpenMonths, period: Month) -> Iterator[Row]:
    """Once a year, in its first month."""
    rates = {rate.year: rate.record for rate in book.inputs.rows(InterestRate)}
    before = [year for year in rates if year < period.year]
    after = [year for year in rates if year > period.year]
    if before and after and (period.number == 1 or period == book.terms.first_period):
        cells = {"year": str(period.year), "before": str(max(before)), "after": str(min(after))}
        records = (rates[max(before)], rates[min(after)])
        yield Row(
            period, None, cells, records, verdict=verdict("rate-gap", period.year not in rates)
        )


def _signs(book: OpenMonths, period: Month, category: str) -> Iterator[Row]:
    """A credit for an earlier period is ordinary, so only the month's own entries count."""
    if not book.terms.rider.has_factor:  # What is deferred may have either sign.
        return
    for kind in POSITIVE_KINDS:
        if total := book.inputs.own(period, category, kind):
            cells = {"kind": kind, "amount": accounting(total.amount)}
            judged = verdict("wrong-sign", -to_cents(total.amount))
            yield Row(period, category, cells, totals=(total,), verdict=judged)


def _usage(book: OpenMonths, period: Month, category: str) -> Iterator[Row]:
    billed = book.inputs.find(Usage, period, category, BILLED)
    if billed is None:
        return
    judged = verdict("negative-usage", billed.quantity < 0)
    yield Row(
        period, category, {"amount": accounting(billed.quantity)}, (billed.record,), (), judged
    )
    revenue = book.inputs.own(period, category, "revenue")
    if revenue and not billed.quantity:
        judged = verdict("revenue-without-usage", to_cents(revenue.amount))
        cells = {"amount": accounting(revenue.amount)}
        yield Row(period, category, cells, (billed.record,), (revenue,), judged)


def _contingency(book: OpenMonths, period: Month, category: str) -> Iterator[Row]:
    """A late invoice is matched by the base that was booked in the month that it is for."""
    for test, kind, partner in (
        ("contingency-without-base", "contingency_cost", "contingency_base"),
        ("base-without-contingency", "contingency_base", "contingency_cost"),
    ):
        for supplied, total in book.inputs.booked(period, category, kind).items():
            if total.amount and supplied >= book.terms.first_period:
                alone = not book.totals_for(supplied, category, partner, through=period)
                cells = {"amount": accounting(total.amount), "supplied": str(supplied)}
                yield Row(period, category, cells, totals=(total,), verdict=verdict(test, alone))


def _order_dates(book: OpenMonths, order: Order) -> Iterator[Row]:
    """Judged by the month of the decision: with a mistyped year, its own might never come."""
    decided, limits = Month.of(order.decided_on), book.terms.settings.thresholds
    about = min(decided, order.first_effective - book.terms.lag(order.category))
    period = book.reported_in(about, order.record)
    if period is None or not order.amount:
        return
    wait = order.first_effective.months_since(decided)
    age = decided.months_since(Month.of(order.flowed_on))
    verdicts = [
        verdict(test, months - most, months=str(months), limit=str(most))
        for test, months, most in (
            ("order-long-after-decision", wait, limits.order_wait_months),
            ("order-long-after-error", age, limits.order_age_months),
        )
    ]
    cells = {
        "docket": order.docket,
        "flowed_on": long_date(order.flowed_on),
        "decided_on": long_date(order.decided_on),
        "effective": str(order.first_effective),
    }
    for judged in verdicts:
        yield Row(period, order.category, cells, (order.record,), verdict=judged)
