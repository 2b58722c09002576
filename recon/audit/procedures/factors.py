"""The second determination: the rider is properly applied to bills."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures import tie_outs
from recon.core import charge_measures
from recon.core.money import accounting, plain, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, ChargeInput, Filed, Usage
from recon.monthly.verification import recomputed
from recon.trueup.charges_in_force import ChargeInForce, charges_set_by
from recon.trueup.determination import CATEGORY
from recon.trueup.factor_revenue import KIND
from recon.trueup.filed import filed_for
from recon.trueup.in_force import factors_for


def filed_as_computed(work: Fieldwork) -> Procedure:
    computed = _computed(work)
    filed = {key: work.inputs.find(Filed, *key) for key in computed}
    differing = (
        _misfiled(work, row, computed[key])
        for key, row in filed.items()
        if row and row.cents_per_kwh != computed[key]
    )
    charges = charges_set_by(work.months, work.inputs)
    # An earlier release kept no rows for a recorded sheet, whose charges were those computed.
    in_words = {
        filing.effective
        for filing in work.register.filings
        if filing.charges and not filing.imported
    }
    unfiled = (
        f"{each.applies_to} {each.charge.name}"
        for each in charges
        if not each.filed and each.effective not in in_words
    )
    lacks = (
        lacking(
            "The factors as filed (table filed, or «Record a filing») for",
            (effective for (effective, _, _), row in filed.items() if row is None),
        ),
        lacking("The charges as filed (table filed_charges, or «Record a filing») for", unfiled),
    )
    return Procedure(
        "factors",
        "Each factor was filed as the tariff gives it",
        "billing",
        "The factors on the filed sheets are those that the tariff's formula gives.",
        f"Factors determined in the year, by category and component: {len(computed):,}."
        + f" Charges billed beside them: {len(charges):,}." * bool(charges),
        "Computed each month again from its inputs, under the terms that it closed with, and "
        "proved its balance. Compared each factor with the one filed, where that is recorded.",
        (
            *_not_repeatable(work),
            *differing,
            *(_misfiled_charge(work, each) for each in charges if each.differs),
        ),
        " ".join(filter(None, lacks)),
    )


def _computed(work: Fieldwork) -> dict[tuple[Month, str, str], Decimal]:
    billed_in = sorted({(month.effective[c], c) for month, c in work.categories_by_month()})
    closed, unit = work.evidence.closed, work.rider.factor
    in_the_book = {(effective, c) for month in closed for c, effective in month.effective.items()}
    return {
        (effective, category, component): factor
        for effective, category in billed_in
        for component, factor in factors_for(effective, closed)[category].items()
        # Within a rate period nothing is due, but what is filed must still be right.
        if (unit.period_of(effective)[0], category) in in_the_book
        and (
            unit.changes_in(effective) or _changes_the_filing(work, effective, category, component)
        )
    }


def _changes_the_filing(work: Fieldwork, effective: Month, category: str, component: str) -> bool:
    row = work.inputs.find(Filed, effective, category, component)
    before = filed_for(work.inputs, work.rider, effective - 1, category, component)
    return bool(row and not (before and before.cents_per_kwh == row.cents_per_kwh))


def computed_again(work: Fieldwork) -> Procedure | None:
    """For a plain deferral account. Any other has this done with its factors."""
    if work.rider.has_factor:
        return None
    return Procedure(
        "balances",
        "Each month's balance follows from its entries",
        "other",
        "The balances that were closed are those that the account's terms give.",
        f"Months closed in the year: {len(work.months):,}.",
        "Computed each month again from its inputs, under the terms that it closed with, and "
        "proved its balance.",
        tuple(_not_repeatable(work)),
    )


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

    def holds_in(month: Month) -> bool:
        in_force = filed_for(work.inputs, work.rider, month, row.category, row.component)
        return bool(in_force and in_force.cents_per_kwh == row.cents_per_kwh)

    later = (month for month in factor.period_of(row.effective) if month >= row.effective)
    usage = [_usage(work, month, row.category) for month in takewhile(holds_in, later)]
    if all(usage):
        quantity = sum((each[0] for each in usage if each), Decimal())
        words = " or ".join(dict.fromkeys(each[1] for each in usage if each))
        gap = Fraction(row.cents_per_kwh - computed)
        amount = round_half_away(gap * Fraction(quantity) / factor.per_dollar)
        message += f" The effect is on {accounting(quantity)} {factor.quantity} {words}."
    return AuditException(
        message, amount, row.effective, row.category, work.places((), [row]), (row.component,)
    )


def _usage(work: Fieldwork, month: Month, category: str) -> tuple[Decimal, str] | None:
    measures = [(BILLED, "billed"), (FORECAST, "forecast")]
    for measure, word in measures if month <= work.last else reversed(measures):
        categories = work.terms.zones_of(category) or [category]
        usage = [work.inputs.find(Usage, month, c, measure) for c in categories]
        if all(usage):
            return sum((each.quantity for each in usage if each), Decimal()), word
    return None


def _misfiled_charge(work: Fieldwork, ours: ChargeInForce) -> AuditException:
    """Priced like a factor. The settlement adjustment's actual usage stands for a forecast."""
    charge, amount, message = ours.charge, None, ours.difference_in_words
    measures = [charge_measures.BILLED, charge_measures.ACTUAL, charge_measures.FORECAST]
    for measure in measures if ours.effective <= work.last else reversed(measures):
        if row := work.inputs.find(ChargeInput, ours.applies_to, charge.name, measure):
            gap = Fraction(ours.price - ours.computed.value)
            amount = round_half_away(gap * Fraction(row.value) / charge.per_dollar)
            word = measure.removesuffix("_quantity")
            message += f" The effect is on {accounting(row.value)} {word} {charge.quantity}."
            break
    places, key = work.places((), filter(None, [ours.filed])), (charge.name, ours.applies_to)
    return AuditException(message, amount, ours.effective, charge.category, places, key)


def revenue_follows_factor(work: Fieldwork) -> Procedure:
    rows = tie_outs.compared(work, "factor-revenue-differs")
    of_charges = tie_outs.compared(work, "charge-revenue-differs")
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
        f"Monthly totals of factor revenue, by category: {len(rows) + len(untested):,}."
        + f" Totals of a charge whose quantity billed is given: {len(of_charges):,}."
        * bool(of_charges),
        "Multiplied the factor in force by billed usage, and compared the result with the revenue "
        f"recorded. Allowed the larger of {plain(limits.factor_revenue_percent)}% and "
        f"${accounting(limits.factor_revenue_dollars)}."
        if rows
        else "",
        tuple(
            tie_outs.exception(work, period, row, tie_outs.theirs_less_ours(row))
            for (period, _), row in [*rows.items(), *of_charges.items()]
            if tie_outs.fails(row)
        ),
        lacking("The factor_revenue billed, with the factor as filed, for", untested)
        or ("" if rows else "A month in which a factor was in force."),
    )
