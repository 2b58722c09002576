"""Each charge with a true-up of its own, against its filing and against the revenue recorded."""

from collections.abc import Iterator
from fractions import Fraction

from recon.core.charge_measures import BILLED
from recon.core.derivation import INPUTS
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting, plain, round_half_away, to_cents
from recon.core.periods import Month
from recon.core.rows import ChargeInput, FiledCharge
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths
from recon.riders.provisions import Charge
from recon.trueup.charge_revenue import IN_FORCE
from recon.trueup.charges_in_force import ChargeInForce, charges_set_by


def rows(book: OpenMonths) -> Iterator[Row]:
    filed = book.inputs.rows(FiledCharge)
    if not filed and not book.inputs.rows(ChargeInput):
        return
    found = charges_set_by(book.months.values(), book.inputs)
    for row in filed:
        yield from _filed(book, row, next((c for c in found if c.filed is row), None))
    for (charge, billed_in), own in grouped(found, lambda c: (c.charge.name, c.effective)).items():
        for period in book.periods:
            if billed_in in book.inputs.booked(period, own[0].charge.category, _kind(own)):
                yield from _revenue(book, period, billed_in, charge, own)


def _kind(own: list[ChargeInForce]) -> str:
    return own[0].charge.revenue_kind


def _filed(book: OpenMonths, row: FiledCharge, ours: ChargeInForce | None) -> Iterator[Row]:
    charge = book.terms.rider.charge(row.charge)
    about = row.period if charge.method == "settlement" else None
    about = about or book.determining(row.period, charge.category)
    period = book.reported_in(about or book.terms.first_period, row.record)
    if period is None:
        return
    if about and about in book.months:
        # A charge that the book does not have in use computes to nothing.
        computed = ours.computed.value if ours else round_half_away(0, charge.places)
        cells = {
            "about": str(about),
            "effective": str(book.months[about].effective.get(charge.category, row.period)),
            "component": charge.name,
            "ours": f"{plain(computed)} {charge.unit}",
            "theirs": f"{plain(row.filed_price)} {charge.unit}",
        }
        judged = verdict("filed-factor-differs", computed != row.filed_price)
        yield Row(period, charge.category, cells, (row.record,), verdict=judged)
    if ours and ours.effective < period:
        yield from _imputed_otherwise(book, period, ours.effective, charge, row)


def _imputed_otherwise(
    book: OpenMonths, period: Month, billed_in: Month, charge: Charge, row: FiledCharge
) -> Iterator[Row]:
    """A filed charge that arrives after its month closed on revenue imputed from another."""
    month, category = book.months.get(billed_in), charge.category
    used = month.figure(category, charge.name, f"{IN_FORCE}{row.period}") if month else None
    if not (month and used) or book.totals_for(billed_in, category, charge.revenue_kind, period):
        return
    billed = Fraction(month.value(category, INPUTS, f"{charge.name} {BILLED} for {row.period}"))
    gap = round_half_away(Fraction(row.filed_price - used.value) * billed / charge.per_dollar)
    cells = {
        "about": str(billed_in),
        "component": charge.name,
        "ours": f"{plain(used.value)} {charge.unit}",
        "theirs": f"{plain(row.filed_price)} {charge.unit}",
        "gap": accounting(gap),
    }
    judged = verdict("imputed-at-another-factor", gap != 0)
    yield Row(period, category, cells, (row.record,), verdict=judged)


def _revenue(
    book: OpenMonths, period: Month, billed_in: Month, name: str, own: list[ChargeInForce]
) -> Iterator[Row]:
    charge, limits = own[0].charge, book.terms.settings.thresholds
    expected, records = ZERO, []
    for each in own:
        if (billed := book.inputs.find(ChargeInput, each.applies_to, name, BILLED)) is None:
            return
        exact = Fraction(each.price) * Fraction(billed.value) / charge.per_dollar
        expected += round_half_away(exact)
        records += [row.record for row in (billed, each.filed) if row]
    totals = book.totals_for(billed_in, charge.category, charge.revenue_kind, period)
    found = sum((total.amount for total in totals), ZERO)
    allowed_cents = max(
        Fraction(limits.factor_revenue_dollars) * 100,
        Fraction(abs(expected)) * Fraction(limits.factor_revenue_percent),
    )
    cells = {
        "about": str(billed_in),
        "component": name,
        "in_force": " and ".join(f"{plain(each.price)} {charge.unit}" for each in own),
        "ours": accounting(expected),
        "theirs": accounting(found),
        "gap": accounting(abs(found - expected)),
    }
    judged = verdict("charge-revenue-differs", abs(to_cents(found - expected)) - allowed_cents)
    yield Row(period, charge.category, cells, tuple(records), totals, judged)
