"""The second determination: the rider is properly applied to bills."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures import tie_outs
from recon.core.money import accounting, plain, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, Filed, Usage
from recon.monthly.verification import recomputed
from recon.trueup.determination import CATEGORY
from recon.trueup.factor_revenue import KIND
from recon.trueup.in_force import factors_for


def filed_as_computed(work: Fieldwork) -> Procedure:
    computed = _computed(work)
    filed = {key: work.inputs.find(Filed, *key) for key in computed}
    differing = (
        _misfiled(work, row, computed[key])
        for key, row in filed.items()
        if row and row.cents_per_kwh != computed[key]
    )
    return Procedure(
        "factors",
        "Each factor was filed as the tariff gives it",
        "billing",
        "The factors on the filed sheets are those that the tariff's formula gives.",
        f"Factors determined in the year, by category and component: {len(computed):,}.",
        "Computed each month again from its inputs, under the terms that it closed with, and "
        "proved its balance. Compared each factor with the one filed, where that is recorded.",
        (*_not_repeatable(work), *differing),
        lacking(
            "The factors as filed (table filed, or «Record a filing») for",
            (effective for (effective, _, _), row in filed.items() if row is None),
        ),
    )


def _computed(work: Fieldwork) -> dict[tuple[Month, str, str], Decimal]:
    billed_in = sorted({(month.effective[c], c) for month, c in work.categories_by_month()})
    return {
        (effective, category, component): factor
        for effective, category in billed_in
        for component, factor in factors_for(effective, work.evidence.closed)[category].items()
    }


def _not_repeatable(work: Fieldwork) -> Iterator[AuditException]:
    for period, faults in zip(work.periods, recomputed(work.ledger, work.periods), strict=True):
        yield from (AuditException(fault.message, period=period) for fault in faults)


def _misfiled(work: Fieldwork, row: Filed, computed: Decimal) -> AuditException:
    """Priced on the usage billed. After the year it is the forecast, so the amount stays put."""
    factor = work.rider.factor
    message = (
        f"The {row.component} for {row.effective} was filed as {plain(row.cents_per_kwh)} "
        f"{factor.unit}, but computes to {plain(computed)}."
    )
    amount = None
    measures = [(BILLED, "billed"), (FORECAST, "forecast")]
    for measure, word in measures if row.effective <= work.last else reversed(measures):
        categories = work.terms.zones_of(row.category) or [row.category]
        usage = [work.inputs.find(Usage, row.effective, c, measure) for c in categories]
        if all(usage):
            quantity = sum((each.quantity for each in usage if each), Decimal())
            gap = Fraction(row.cents_per_kwh - computed)
            amount = round_half_away(gap * Fraction(quantity) / factor.per_dollar)
            message += f" The effect is on {accounting(quantity)} {factor.quantity} {word}."
            break
    return AuditException(
        message, amount, row.effective, row.category, work.places((), [row]), (row.component,)
    )


def revenue_follows_factor(work: Fieldwork) -> Procedure:
    rows = tie_outs.compared(work, "factor-revenue-differs")
    untested = [
        f"{month.period} {category}"
        for month, category in work.categories_by_month()
        if (month.period, category) not in rows
        and (
            month.value(category, CATEGORY, "imputed")
            or work.inputs.own(month.period, category, KIND)
        )
    ]
    limits = work.terms.settings.thresholds
    return Procedure(
        "factor-revenue",
        "Factor revenue agrees with the factor in force",
        "billing",
        f"In total, bills carried the {work.rider.factor.name} that was in force.",
        f"Monthly totals of factor revenue, by category: {len(rows) + len(untested):,}.",
        "Multiplied the factor in force by billed usage, and compared the result with the revenue "
        f"recorded. Allowed the larger of {plain(limits.factor_revenue_percent)}% and "
        f"${accounting(limits.factor_revenue_dollars)}."
        if rows
        else "",
        tuple(
            tie_outs.exception(work, period, row, tie_outs.theirs_less_ours(row))
            for (period, _), row in rows.items()
            if tie_outs.fails(row)
        ),
        lacking("The factor_revenue billed, with the factor as filed, for", untested)
        or ("" if rows else "A month in which a factor was in force."),
    )
