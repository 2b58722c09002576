"""The year in plain words and in pictures, for a reader who goes no further."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import cycle

from recon.core.derivation import DOLLARS
from recon.core.money import accounting
from recon.core.periods import long_date
from recon.core.wording import listed
from recon.riders.definition import Factor
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.in_force import InForce, InForceByMonth
from recon.trueup.preview import TYPICAL_USAGE
from recon.trueup.statement import Statement, lines_for
from reports.render.document import Amount, Block, Chart, Column, Prose, Row, Schedule, Series
from reports.schedules import as_billed
from reports.schedules.as_billed import billed, computed
from reports.schedules.statement import SIGNS
from reports.schedules.wording import long_span


def dollars(value: Decimal) -> str:
    """Without its sign, which the sentence around it gives in words."""
    return f"${accounting(value.copy_abs())}"


def summary(statement: Statement, in_force: InForceByMonth) -> list[Block]:
    rider = statement.months[-1].terms.rider
    if not rider.has_factor:
        return [_balance(statement), _why_it_moved(statement)]
    found = {c: _factors(statement, in_force, c) for c in statement.categories}
    factors = {category: own for category, own in found.items() if own}
    balance = [_balance(statement), _why_it_moved(statement), *_what_becomes_of_it(statement)]
    if not factors:
        none = Prose(f"These months set no new {rider.factor.name}.", "The factors.")
        return [*balance, none, *as_billed.notices(statement, in_force)]
    return [
        *balance,
        _months_billed([each for own in factors.values() for each in own], rider.factor),
        *(_range_in_words(own, rider.factor) for own in factors.values()),
        *as_billed.notices(statement, in_force),
        _range(statement, [end for own in factors.values() for end in _extremes(own)]),
        *as_billed.charges_billed((each for own in factors.values() for each in own), rider),
    ]


def _position(balance: Decimal) -> str:
    if not balance:
        return "zero"
    if balance > 0:
        return f"{dollars(balance)} under-recovered, which customers owe"
    return f"{dollars(balance)} over-recovered, which is owed to customers"


def _balance(statement: Statement) -> Prose:
    total = statement.total
    text = (
        f"At {long_date(statement.last_period.last_day)} the net balance was "
        f"{_position(total.closing_balance)}. At {long_date(statement.first_period.first_day)} "
        f"it was {_position(total.opening_balance)}."
    )
    return Prose(text, "The balance.")


def _why_it_moved(statement: Statement) -> Prose:
    total, factor = statement.total, statement.months[-1].terms.rider.factor.name
    gap = total.cost - total.revenue
    relation = f"{dollars(gap)} {'more' if gap > 0 else 'less'} than" if gap else "equal to"
    text = f"Recoverable cost was ${accounting(total.cost)}, {relation} supply revenue."
    if not statement.months[-1].terms.rider.has_factor:
        text = f"The cost deferred came to ${accounting(gap)}."
        factor = "account"
    if total.absorbed:
        verb = "bore" if total.absorbed > 0 else "kept"
        text += f" The company {verb} {dollars(total.absorbed)} of that."
    if net := total.factor_revenue:
        who = f"The {factor}" + (" and the separate charges" if statement.charges else "")
        verb, direction = ("collected", "from") if net > 0 else ("returned", "to")
        text += f" {who} {verb} a net {dollars(net)} {direction} customers."
    ordered = "Ordered amounts"
    if statement.procurement and statement.procurement.true_up:
        ordered += ", the procurement true-up included,"
    for cause, amount in ((ordered, total.ordered), ("Interest on the balance", total.interest)):
        if amount:
            text += f" {cause} came to {dollars(amount)}, owed {_by_or_to(amount)} customers."
    return Prose(text, "Why it moved.")


def _by_or_to(amount: Decimal) -> str:
    return "by" if amount > 0 else "to"


def _what_becomes_of_it(statement: Statement) -> list[Prose]:
    total, last = statement.total, statement.months[-1]
    fates = ("is already set in factors that are not yet billed", "is deferred to later factors")
    if last.terms.rider.factor.period_months > 1:
        through = max(last.effective.values()).label
        fates = (f"is set for the bills through {through}", "is deferred to later bills")
    sentences = [
        f"{dollars(amount)} owed {_by_or_to(amount)} customers {fate}."
        for amount, fate in zip((total.in_flight, total.deferred), fates, strict=True)
        if amount
    ]
    if total.damages_held:
        sentences.append(
            f"Beside the balance, ${accounting(total.damages_held)} of default damages is held "
            "for customers."
        )
    return [Prose(" ".join(sentences), "What remains.")] if sentences else []


def _factors(statement: Statement, in_force: InForceByMonth, category: str) -> list[InForce]:
    """Those that the statement's months set. One that only stays in force was set earlier."""
    changes_in = statement.months[-1].terms.rider.factor.changes_in
    months = (
        month.effective[category] for month in statement.months if category in month.effective
    )
    return [
        in_force[effective, category]
        for effective in dict.fromkeys(months)
        if changes_in(effective)
    ]


def _months_billed(factors: Sequence[InForce], factor: Factor) -> Prose:
    months = [month for each in factors for month in factor.period_of(each.effective)]
    text = (
        "Those below are the ones that this period's costs set. A factor is billed after the month "
        f"that sets it, so they are for the bills of {long_span(min(months), max(months))}."
    )
    return Prose(text, "The factors.")


def _extremes(factors: Sequence[InForce]) -> list[InForce]:
    """The lowest and the highest billed; the earlier month, where two are equal."""
    return [pick(factors, key=lambda factor: billed(factor).value) for pick in (min, max)]


def _on_a_bill(rate: Amount, factor: Factor) -> Amount:
    return Amount.dollars((rate.expr * TYPICAL_USAGE / factor.per_dollar).rounded())


def _range_in_words(factors: Sequence[InForce], factor: Factor) -> Prose:
    def in_words(value: Decimal, size: str) -> str:
        return f"a {'charge' if value > 0 else 'credit'} of {size}" if value else "zero"

    ends = [billed(end) for end in _extremes(factors)]
    if ends[0].value == ends[1].value:
        del ends[1]
    rates = [in_words(f.value, f"{accounting(f.value.copy_abs())} {factor.unit}") for f in ends]
    bills = (_on_a_bill(rate, factor).value for rate in ends)
    verb = "ranged from" if len(ends) > 1 else "was"
    text = (
        f"The {factor.name} {verb} {' to '.join(rates)}. On a bill for {TYPICAL_USAGE:,} "
        f"{factor.quantity}, that is {' to '.join(in_words(b, dollars(b)) for b in bills)}."
    )
    if charges := dict.fromkeys(c.charge.name for each in factors for c in each.charges):
        text += f" That is without the {listed(charges)}, billed beside it and listed below."
    return Prose(text, f"{factors[0].category}.")


def _range(statement: Statement, ends: Sequence[InForce]) -> Schedule:
    """`ends` are each category's lowest and highest."""
    terms = statement.months[-1].terms
    factor, differs = terms.rider.factor, any(end.filed_instead for end in ends)
    rows = tuple(
        Row(
            (
                end.category,
                which,
                str(end.effective),
                billed(end),
                _on_a_bill(billed(end), factor),
                *[computed(end)] * differs,
            )
        )
        for which, end in zip(cycle(("Lowest", "Highest")), ends)
    )
    columns = (
        *map(Column, ("Category", "", "Billed in")),
        Column(factor.name, factor.unit),
        Column(f"On {TYPICAL_USAGE:,} {factor.quantity}", DOLLARS),
        *[Column("As computed", factor.unit)] * differs,
    )
    note = (
        "The factors are those that these months set: as filed or, where no filing is recorded, as "
        f"computed. {TYPICAL_USAGE:,} {factor.quantity} is an illustration, not a measured "
        "average. A credit is in parentheses."
    )
    if terms.zones:
        note += f" Customers in {listed(terms.zones)} pay the common factor plus their zone's own."
    title = f"The range of the {factor.name}, and a typical bill"
    return Schedule(title, columns, rows, (note,))


def charts(statement: Statement) -> list[Block]:
    return charts_of(statement.months, statement.categories)


def charts_of(months: Sequence[Determination], categories: Iterable[str]) -> list[Block]:
    factor = months[-1].terms.rider.factor
    labels = tuple(str(month.period) for month in months)
    factors, balances = [], []
    for category in categories:
        rates = (month.figure(category, CATEGORY, "cents_per_kwh") for month in months)
        factors.append(Series(category, tuple(Amount.of(f) if f else None for f in rates)))
        balances.append(Series(category, tuple(_closing(month, category) for month in months)))
    whose = f"{factors[0].name}: " if len(factors) == 1 else ""
    source = "As computed." if factor.is_monthly else "Each holds through its rate period."
    note = f"{source} Above zero is a charge; below zero, in parentheses, is a credit."
    title = f"{whose}{factor.title}, by the month determined"
    balance = Chart(
        f"{whose}Balance at month end", "bar", DOLLARS, labels, tuple(balances), (SIGNS,)
    )
    if not factor.is_billed:
        return [balance]
    return [Chart(title, "line", factor.unit, labels, tuple(factors), (note,)), balance]


def latest_figures(month: Determination, in_force: InForceByMonth) -> Schedule:
    """Each category's balance at the month's end, and the factor that the month set."""
    factor, title = month.terms.rider.factor, f"At the end of {month.period.label}"
    if not factor.is_billed:
        balances = tuple(Row((name, _closing(month, name) or "")) for name in month.effective)
        return Schedule(
            title, (Column("Category"), Column("Closing balance", DOLLARS)), balances, (SIGNS,)
        )
    rows = tuple(
        Row((name, _closing(month, name) or "", billed(in_force[effective, name]), effective.label))
        for name, effective in month.effective.items()
    )
    columns = (
        Column("Category"), Column("Closing balance", DOLLARS), Column(factor.name, factor.unit),
        Column("Billed in"),
    )  # fmt: skip
    return Schedule(title, columns, rows, (SIGNS,))


def _closing(month: Determination, category: str) -> Amount | None:
    if category not in month.effective:
        return None
    return Amount.dollars(lines_for(category, [month])["closing_balance"])
