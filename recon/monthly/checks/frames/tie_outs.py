"""The book's figures against those of the billing system, the filings and the general ledger."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from recon.core.derivation import INPUTS
from recon.core.money import ZERO, accounting, plain, round_half_away, to_cents
from recon.core.periods import Month, long_date
from recon.core.rows import BILLED, DeferralBalance, Filed, Opening, Usage
from recon.monthly.checks.frames import charge_tie_outs
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths
from recon.trueup.determination import CATEGORY
from recon.trueup.factor_revenue import KIND
from recon.trueup.filed import filed_for
from recon.trueup.timing import filing_deadline


def rows(book: OpenMonths) -> Iterator[Row]:
    for period in book.periods:
        for category in book.terms.categories:
            for billed_in in book.inputs.booked(period, category, KIND):
                yield from _factor_revenue(book, period, category, billed_in)
    yield from _filings(book)
    yield from charge_tie_outs.rows(book)
    for balance in book.inputs.rows(DeferralBalance):
        yield from _deferral(book, balance)


def _factor_revenue(
    book: OpenMonths, period: Month, category: str, billed_in: Month
) -> Iterator[Row]:
    """A figure that comes after its month closed is tied out in the month in which it counts."""
    billed = book.inputs.find(Usage, billed_in, category, BILLED)
    in_force = _factor_in_force(book, billed_in, category)
    if billed is None or in_force is None:
        return
    factor, filings = in_force
    zones = book.terms.rider.zones
    if zones and category in book.terms.zones:
        if (common := _factor_in_force(book, billed_in, zones.category)) is None:
            return
        factor, filings = factor + common[0], filings + common[1]
    per_dollar, limits = book.terms.rider.factor.per_dollar, book.terms.settings.thresholds
    expected = round_half_away(Fraction(factor) * Fraction(billed.quantity) / per_dollar)
    totals = book.totals_for(billed_in, category, KIND, through=period)
    found = sum((total.amount for total in totals), ZERO)
    allowed_cents = max(
        Fraction(limits.factor_revenue_dollars) * 100,
        Fraction(abs(expected)) * Fraction(limits.factor_revenue_percent),
    )
    cells = _amounts(expected, found) | {
        "about": str(billed_in),
        "in_force": f"{plain(factor)} {book.terms.rider.factor.unit}",
        "billed": accounting(billed.quantity),
    }
    judged = verdict("factor-revenue-differs", abs(to_cents(found - expected)) - allowed_cents)
    yield Row(period, category, cells, (billed.record, *filings), totals, judged)


def _factor_in_force(
    book: OpenMonths, effective: Month, category: str
) -> tuple[Decimal, list[int]] | None:
    """With the filed rows behind it. None if it was set before the book, or is not yet computed."""
    period = book.determining(effective, category)
    month = book.months.get(period) if period else None
    opened = {
        row.item
        for row in book.inputs.rows(Opening)
        if (row.category, row.effective) == (category, effective) and row.amount
    }
    factor, records = round_half_away(0, book.terms.rider.factor.places), []
    for component in book.terms.rider.components:
        if filed := filed_for(book.inputs, book.terms.rider, effective, category, component.name):
            factor += filed.cents_per_kwh
            records.append(filed.record)
        elif month:
            factor += book.factor_for(effective, category, component.name)
        elif period or component.name in opened:
            return None
    return factor, records


def _filings(book: OpenMonths) -> Iterator[Row]:
    sheets: dict[tuple[Month, Month, str, date], list[Filed]] = {}
    for filed in book.inputs.rows(Filed):
        about = book.determining(filed.effective, filed.category)
        period = book.reported_in(about or book.terms.first_period, filed.record)
        if period is None or filed.category not in book.terms.categories:
            continue
        if about and about in book.months:
            yield _filed_factor(book, period, about, filed)
        yield from _imputed_otherwise(book, period, filed)
        if filed.postmarked_on and filed.record not in book.evidence.corrections:
            key = (period, filed.effective, filed.category, filed.postmarked_on)
            sheets.setdefault(key, []).append(filed)
    # A category's components go out on one sheet, and so make one finding.
    for (period, effective, category, postmark), sheet in sheets.items():
        deadline = filing_deadline(effective, book.terms, book.inputs)
        cells = {
            "effective": str(effective),
            "ours": long_date(deadline),
            "theirs": long_date(postmark),
        }
        judged = verdict("late-postmark", (postmark - deadline).days)
        yield Row(period, category, cells, tuple(row.record for row in sheet), verdict=judged)


def _filed_factor(book: OpenMonths, period: Month, about: Month, filed: Filed) -> Row:
    computed = book.factor_for(filed.effective, filed.category, filed.component)
    unit = book.terms.rider.factor.unit
    cells = {
        "about": str(about),
        "effective": str(filed.effective),
        "component": filed.component,
        "ours": f"{plain(computed)} {unit}",
        "theirs": f"{plain(filed.cents_per_kwh)} {unit}",
    }
    judged = verdict("filed-factor-differs", computed != filed.cents_per_kwh)
    return Row(period, filed.category, cells, (filed.record,), verdict=judged)


def _imputed_otherwise(book: OpenMonths, period: Month, filed: Filed) -> Iterator[Row]:
    """A filed factor that arrives after its month closed on revenue imputed from another."""
    category, billed_in = filed.category, filed.effective
    month = book.months.get(billed_in) if billed_in < period else None
    if not (month and month.figure(category, CATEGORY, "imputed")):
        return
    if book.totals_for(billed_in, category, KIND, through=period):
        return
    used, unit = month.value(category, filed.component, "in_force"), book.terms.rider.factor
    billed = Fraction(month.value(category, INPUTS, BILLED))
    gap = round_half_away(Fraction(filed.cents_per_kwh - used) * billed / unit.per_dollar)
    cells = {
        "about": str(billed_in),
        "component": filed.component,
        "ours": f"{plain(used)} {unit.unit}",
        "theirs": f"{plain(filed.cents_per_kwh)} {unit.unit}",
        "gap": accounting(gap),
    }
    judged = verdict("imputed-at-another-factor", gap != 0)
    yield Row(period, category, cells, (filed.record,), verdict=judged)


def _deferral(book: OpenMonths, row: DeferralBalance) -> Iterator[Row]:
    period, ours = book.reported_in(row.period, row.record), _balance(book, row)
    if period is None or ours is None or _merely_goes_on(book, row, row.amount - ours):
        return
    excess = abs(row.amount - ours) - book.terms.settings.thresholds.deferral_dollars
    judged = verdict(
        "deferral-balance-differs", to_cents(excess), whose=row.category or "all categories"
    )
    cells = _amounts(ours, row.amount) | {"about": str(row.period)}
    yield Row(period, row.category or None, cells, (row.record,), verdict=judged)


def _balance(book: OpenMonths, row: DeferralBalance) -> Decimal | None:
    if (month := book.months.get(row.period)) is None:
        return None
    balances = (
        month.value(category, name, "closing_balance")
        for category in ([row.category] if row.category else month.terms.categories)
        for name in month.terms.rider.balances
    )
    return sum(balances, ZERO)


def _merely_goes_on(book: OpenMonths, row: DeferralBalance, gap: Decimal) -> bool:
    """The same difference as a month before. An audit ties out every month all the same."""
    before = book.inputs.find(DeferralBalance, row.period - 1, row.category)
    if book.frozen or before is None or book.ends_a_year(row.period):
        return False
    ours = _balance(book, before)
    return ours is not None and before.amount - ours == gap


def _amounts(ours: Decimal, theirs: Decimal) -> dict[str, str]:
    gap = abs(theirs - ours)
    return {"ours": accounting(ours), "theirs": accounting(theirs), "gap": accounting(gap)}
