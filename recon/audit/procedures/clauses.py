"""Sharing and a rate period's shares, performed again with none of the engine's arithmetic."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import OVERCHARGE, AuditException, Procedure
from recon.core.derivation import INPUTS
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.rows import FORECAST, UNBILLED, YEAR_TO_DATE, Opening
from recon.riders.clauses import bands_in_words
from recon.riders.definition import Rider
from recon.trueup.determination import Determination

SIGNS = {"cost": 1, "revenue": -1, UNBILLED: -1}
"""The kinds of entry that are shared."""
NOT_SHARED = ("factors", "factor-revenue", "bills", "interest", "sharing", "rate-periods")
"""The procedures whose amounts fall wholly on customers."""


def _rounded(amount: Fraction, places: int) -> Decimal:
    size = int(abs(amount) * 10**places + Fraction(1, 2))
    return Decimal(-size if amount < 0 else size).scaleb(-places)


def _customers_part(amount: Decimal, rider: Rider) -> Decimal:
    """Fills each band in turn."""
    left, filled, part = abs(Fraction(amount)), Fraction(), Fraction()
    for band in rider.sharing:
        taken = min(left, Fraction(band.up_to) - filled) if band.up_to else left
        percent = band.percent if amount > 0 or band.refund_percent is None else band.refund_percent
        left, filled, part = left - taken, filled + taken, part + taken * Fraction(percent) / 100
    return _rounded(part if amount > 0 else -part, rider.dollar_places)


def _before_the_book(work: Fieldwork, category: str) -> Decimal:
    first = next(month for month in work.evidence.closed if category in month.effective)
    if first.period < work.first or work.rider.starts_a_year(first.period):
        return ZERO
    rows = work.inputs.rows(Opening)
    return sum((r.amount for r in rows if (r.category, r.item) == (category, YEAR_TO_DATE)), ZERO)


def _differs(
    what: str,
    booked: Decimal,
    again: Decimal,
    month: Determination,
    category: str,
    is_dollars: bool = True,
) -> Iterator[AuditException]:
    if booked != again:
        message = f"{what} was closed as {accounting(booked)}, but comes to {accounting(again)}."
        amount = booked - again if is_dollars else None
        yield AuditException(message, amount, month.period, category, key=(what,))


def sharing_reperformed(work: Fieldwork) -> Procedure | None:
    if not work.rider.sharing:
        return None
    exceptions: list[AuditException] = []
    months = list(work.categories_by_month())
    for category, own in grouped(months, lambda each: each[1]).items():
        to_date = _before_the_book(work, category)
        before = _customers_part(to_date, own[0][0].terms.rider)
        for month, _ in own:
            rider = month.terms.rider
            cost, revenue, absorbed = (
                month.value(category, rider.supply.name, n) for n in ("cost", "revenue", "absorbed")
            )
            to_date += cost - revenue
            part, what = _customers_part(to_date, rider), "The amount deferred for customers"
            exceptions += _differs(what, cost - revenue - absorbed, part - before, month, category)
            before = part
    return Procedure(
        "sharing",
        "Customers bore only their part under the sharing bands",
        "other",
        bands_in_words(work.rider.sharing),
        f"Monthly amounts deferred, by category: {len(months):,}.",
        "Added up cost less revenue for the year to each month, applied the bands with arithmetic "
        "written apart from the true-up's, and compared the amount deferred to the cent.",
        tuple(exceptions),
    )


def rate_periods_reperformed(work: Fieldwork) -> Procedure | None:
    factor = work.rider.factor
    if factor.period_months == 1:
        return None
    exceptions, tested = list[AuditException](), 0
    for category in work.terms.categories:
        scope = work.rider.supply.name
        rows = (r for r in work.inputs.rows(Opening) if (r.category, r.item) == (category, scope))
        opening, shares = list(rows), list[Decimal]()
        waiting = sum((row.amount for row in opening if not row.effective), ZERO)
        has_begun = False
        for month in (m for m in work.evidence.closed if category in m.effective):
            effective, is_audited = month.effective[category], month.period in work.periods
            due = sum((row.amount for row in opening if row.effective == effective), ZERO)
            waiting += _joins(month, category)
            is_new = (effective.number - factor.first_month) % factor.period_months == 0
            has_begun |= is_new
            waiting += due * has_begun
            if is_new:
                shares, rate = _set(month, category, waiting)
                booked, waiting = month.value(category, scope, "cents_per_kwh"), ZERO
                if is_audited:
                    what = f"The {scope} for {effective}"
                    exceptions += _differs(what, booked, rate, month, category, is_dollars=False)
            share = shares.pop(0) if has_begun else due
            if is_audited:
                booked, tested = month.value(category, scope, "to_recover"), tested + 1
                exceptions += _differs(f"The share of {effective}", booked, share, month, category)
    return Procedure(
        "rate-periods",
        "Each rate period's factor and shares follow from what waited",
        "billing",
        "A factor is all that waited for it over its rate period's forecast, and each month's "
        "share is in proportion to that month's forecast.",
        f"Monthly shares of the {work.rider.supply.name}, by category: {tested:,}.",
        "Added up the months' amounts behind each factor, divided and spread the sum with "
        "arithmetic written apart from the true-up's, and compared each factor and share.",
        tuple(exceptions),
    )


def _joins(month: Determination, category: str) -> Decimal:
    """The month's amount or, where amounts are amortized, the instalments that fall due."""
    instalments = {
        key.scope: figure.value
        for key, figure in month.figures.items()
        if (key.category, key.name) == (category, "instalment")
        and key.scope.startswith("amortization ")
    }
    own = month.value(category, month.terms.rider.supply.name, "bracket")
    return sum(instalments.values(), ZERO if f"amortization {month.period}" in instalments else own)


def _set(month: Determination, category: str, waited: Decimal) -> tuple[list[Decimal], Decimal]:
    rider, start = month.terms.rider, month.effective[category]
    names = [
        FORECAST,
        *(f"{FORECAST} for {start + n}" for n in range(1, rider.factor.period_months)),
    ]
    forecasts = [Fraction(month.value(category, INPUTS, name)) for name in names]
    each = Fraction(waited) / sum(forecasts) if sum(forecasts) else Fraction()
    shares = [_rounded(each * forecast, rider.dollar_places) for forecast in forecasts[:-1]]
    rate = _rounded(each * rider.factor.per_dollar, rider.factor.places)
    return [*shares, waited - sum(shares)], rate


def before_sharing(procedure: Procedure, work: Fieldwork) -> Procedure:
    """An error in cost or revenue is stated whole, so its measure says what customers bore."""
    if not work.rider.sharing or procedure.id in NOT_SHARED or OVERCHARGE not in procedure.measure:
        return procedure
    measure = (
        "A positive amount overstated cost less revenue, and one in parentheses understated it. "
        "Each is before sharing, so customers bore only their part."
    )
    changes = [a for e in procedure.exceptions for a in e.adjustments if a.kind in SIGNS]
    is_known = all(e.adjustments or not e.amount for e in procedure.exceptions)
    if (
        changes
        and is_known
        and all(a.booked in work.periods and a.kind != UNBILLED for a in changes)
    ):
        borne = ZERO
        for category, own in grouped(changes, lambda each: each.category).items():
            was = work.months[-1].value(category, work.rider.supply.name, YEAR_TO_DATE)
            right = was + sum(each.change * SIGNS[each.kind] for each in own)
            borne += _customers_part(was, work.rider) - _customers_part(right, work.rider)
        measure += (
            f" On the year through {work.last.label}, their part of these errors together is "
            f"{accounting(borne)}, before interest."
        )
    return replace(procedure, measure=measure)
