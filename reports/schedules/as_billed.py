"""The factors that customers were billed, beside those computed wherever the two differ."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from recon.core.derivation import DOLLARS, INPUTS, total
from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.rows import BILLED
from recon.core.wording import listed
from recon.riders.definition import Rider
from recon.trueup.charges_in_force import ChargeInForce
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.in_force import InForce, InForceByMonth
from recon.trueup.statement import Statement
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule

FILED_STANDS = (
    "The factor filed is the one billed. Where it is not the one computed, the remaining balance "
    "of the month in which it is billed makes up the difference."
)
FILED_OTHERWISE = "Filed other than as computed."
CHARGE_FILED_STANDS = (
    "The charge filed is the one billed. Its later adjustments make up the difference."
)


def computed(factor: InForce, scope: str = CATEGORY) -> Amount:
    return Amount.summed([Amount.of(figure) for figure in factor.computed[scope]])


def billed(factor: InForce, scope: str = CATEGORY) -> Amount:
    if scope == CATEGORY and factor.filed_instead:
        return Amount.summed([billed(factor, name) for name in factor.computed if name != CATEGORY])
    filed, ours = factor.filed_instead.get(scope), computed(factor, scope)
    if isinstance(filed, Decimal):
        return Amount(filed, ours.unit)
    return Amount.of(filed) if filed else ours


def beside_the_computed(
    factors: InForceByMonth, lines: Sequence[tuple[Month, Month]], category: str, scope: str
) -> list[Cell]:
    """A cell for each month and its effective month; none if all were billed as computed.

    Of two months that share a factor, the later shows it.
    """
    found = [factors.get((effective, category)) for _, effective in lines]
    filed = {name for factor in found if factor for name in factor.filed_instead}
    if not (filed if scope == CATEGORY else scope in filed):
        return []
    return [
        billed(factor, scope) if factor and factor.periods[-1] == period else ""
        for factor, (period, _) in zip(found, lines, strict=True)
    ]


def differing(statement: Statement, factors: InForceByMonth) -> list[InForce]:
    """Those that were set or billed in the statement's months, and not as computed."""
    return [
        factor
        for factor in factors.values()
        if factor.filed_instead and factor.is_whole and factor.category in statement.categories
        if factor.effective >= statement.first_period and factor.periods[0] <= statement.last_period
    ]


def filed_otherwise(factors: Iterable[InForce], rider: Rider) -> list[str]:
    unit = rider.factor.unit
    return [
        f"The {factor.category} {name} for {factor.effective.label} was filed as "
        f"{accounting(billed(factor, name).value)} {unit}, and computed as "
        f"{accounting(computed(factor, name).value)}."
        for factor in factors
        if factor.is_whole
        for name in factor.filed_instead
    ]


def notices(statement: Statement, factors: InForceByMonth) -> list[Prose]:
    cases = filed_otherwise(differing(statement, factors), statement.months[-1].terms.rider)
    if len(cases) > 3:
        months = dict.fromkeys(sorted(factor.effective for factor in differing(statement, factors)))
        cases = [f"This applies to factors for {listed(month.label for month in months)}."]
    text = " ".join([*cases, FILED_STANDS])
    charges = (
        each
        for factor in factors.values()
        if factor.category in statement.categories
        for each in factor.charges
        if each.effective >= statement.first_period and each.period <= statement.last_period
    )
    return [Prose(text, FILED_OTHERWISE, "notice")] * bool(cases) + charge_notices(charges)


def charge_notices(charges: Iterable[ChargeInForce]) -> list[Prose]:
    cases = [each.difference_in_words for each in charges if each.differs]
    return [Prose(" ".join([*cases, CHARGE_FILED_STANDS]), FILED_OTHERWISE, "notice")] * bool(cases)


def differences(found: Iterable[InForce], months: Sequence[Determination]) -> list[Block]:
    """With what each came to in dollars, if `months` has the month in which it was billed."""
    rider, by_period = months[-1].terms.rider, {month.period: month for month in months}
    rows = []
    for factor in (factor for factor in found if factor.is_whole):
        for name in factor.filed_instead:
            ours, filed = computed(factor, name), billed(factor, name)
            gap = Amount(
                ours.value - filed.value, ours.unit, formula=(ours.expr - filed.expr).formula
            )
            effect = _effect(gap, by_period.get(factor.effective), factor.category, rider)
            rows.append(
                Row((str(factor.effective), f"{factor.category} {name}", ours, filed, gap, *effect))
            )
    unit = rider.factor.unit
    columns = (
        *map(Column, ("Billed in", "Factor")),
        Column("Computed", unit, "add"),
        Column("Less filed and billed", unit, "less"),
        Column("Difference", unit, "total"),
        Column("Billed usage", rider.factor.quantity),
        Column("Billed too little", DOLLARS),
    )
    note = f"{FILED_STANDS} An amount in parentheses was billed too much."
    if any(len(row.cells) < len(columns) for row in rows):
        note += " A factor that is billed after these months has no usage here."
    title = "Factors filed other than as computed"
    return [Schedule(title, columns, tuple(rows), (note,), 2)] if rows else []


def _effect(gap: Amount, month: Determination | None, category: str, rider: Rider) -> list[Amount]:
    if month is None:
        return []
    # A category with zones is billed in them.
    found = (month.figure(c, INPUTS, BILLED) for c in month.terms.zones_of(category) or [category])
    usage = [Amount.of(figure) for figure in found if figure]
    dollars = gap.expr * total(each.expr for each in usage) / rider.factor.per_dollar
    return [Amount.summed(usage), Amount.dollars(dollars.rounded())] if usage else []


def charges_billed(factors: Iterable[InForce], rider: Rider) -> list[Block]:
    """A row for each effective month that has any charge beside the factor."""
    by_month: dict[Month, list[dict[str, Amount]]] = {}
    charges = [each for factor in factors for each in factor.charges]
    for each in charges:
        lines = by_month.setdefault(each.effective, [{}])
        if each.charge.name in lines[-1]:
            lines.append({})
        lines[-1][each.charge.name] = charge_billed(each)
    printed = [(month, line) for month in sorted(by_month) for line in by_month[month]]
    used = [c for c in rider.charges if any(c.name in line for _, line in printed)]
    rows = tuple(Row((str(m), *(line.get(c.name, "") for c in used))) for m, line in printed)
    columns = (Column("Billed in"), *(Column(f"{c.category} {c.name}", c.unit) for c in used))
    note = " ".join(f"{charge.name} is the {charge.title}." for charge in used)
    notes = (note, *(each.difference_in_words for each in charges if each.differs))
    return [Schedule("Charges billed beside the factor", columns, rows, notes)] if rows else []


def charge_billed(each: ChargeInForce) -> Amount:
    return Amount(each.price, each.charge.unit) if each.differs else Amount.of(each.computed)
