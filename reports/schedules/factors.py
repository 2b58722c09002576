"""Each month's factor, term by term."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from recon.core.derivation import DOLLARS, INPUTS, Figure, Key
from recon.core.rows import FORECAST
from recon.riders.definition import Component, Rider, TermName
from recon.trueup.determination import CATEGORY
from recon.trueup.factors import FactorLine, Factors
from recon.trueup.in_force import InForceByMonth
from reports.render.document import Amount, Block, Column, Prose, Row, Schedule
from reports.schedules.as_billed import FILED_STANDS, beside_the_computed
from reports.schedules.statement import less, line_labels, taken_lines

TERMS: tuple[TermName, ...] = ("cost", "revenue", "remaining_balance", "ordered")
MONTHS = (Column("Month"), Column("Billed in"))
AMORTIZATION = (
    "Amortization is the instalments due from earlier months, less the part of the month's own "
    "amount that is left for later factors."
)

RATE_PERIODS = (
    "A month's own amount waits for the next rate period. What is to be recovered is the billing "
    "month's share of the amount that the factor in force was set on."
)


def factor_schedules(
    factors: Factors,
    rider: Rider,
    in_force: InForceByMonth,
    figures: Mapping[Key, Figure] | None = None,
) -> list[Block]:
    """Per category: each component that has any activity, then their sum.

    Given the months' `figures`, a component also shows the forecast that it was divided by.
    """
    if not factors:
        return [Prose("There are no factors to show.")]
    if not rider.has_factor:
        return [deferrals(factors, rider)]
    blocks: list[Block] = []
    for category in dict.fromkeys(line.category for line in factors):
        lines = [line for line in factors if line.category == category]
        active = [c for c in rider.components if c is rider.supply or _has_activity(lines, c)]
        blocks += [
            as_filed(_component(lines, c, rider, figures), lines, in_force, c.name) for c in active
        ]
        if len(rider.components) > 1:
            blocks.append(as_filed(_factor(lines, rider), lines, in_force))
        if imputed := [str(line.period) for line in lines if line.factor_revenue_imputed]:
            blocks.append(Prose(f"{category} factor revenue was imputed for {', '.join(imputed)}."))
    return blocks


def month_schedules(
    factors: Factors, rider: Rider, figures: Mapping[Key, Figure]
) -> list[Schedule]:
    """One month's, with a row for each category: the factor, then each component's terms."""
    if not rider.has_factor:
        return [deferrals(factors, rider)]

    def by_category(schedule: Schedule) -> Schedule:
        rows = (
            Row((line.category, *row.cells[len(MONTHS) :], line.effective.label))
            for line, row in zip(factors, schedule.rows, strict=True)
        )
        columns = (Column("Category"), *schedule.columns[len(MONTHS) :], MONTHS[1])
        title = schedule.title.removeprefix(f"{factors[0].category}: ")
        return Schedule(title, columns, tuple(rows), schedule.notes)

    active = [c for c in rider.components if c is rider.supply or _has_activity(factors, c)]
    whole = [_factor(factors, rider)] if len(rider.components) > 1 else []
    return [
        by_category(s) for s in (*whole, *(_component(factors, c, rider, figures) for c in active))
    ]


def deferrals(lines: Sequence[FactorLine], rider: Rider) -> Schedule:
    """A plain deferral account has these in place of factors."""
    scope, labels = rider.supply.name, line_labels(rider)
    names = ["cost", "interest", *taken_lines(rider)]
    columns = (
        Column(less(labels[n]) if n in taken_lines(rider) else labels[n], DOLLARS) for n in names
    )
    rows = (
        Row(
            (
                str(line.period),
                line.category,
                *(_amount(line, scope, n) for n in (*names, "closing_balance")),
            )
        )
        for line in lines
    )
    heads = (*map(Column, ("Month", "Category")), *columns, Column("Closing balance", DOLLARS))
    has_orders = any(line.components[scope].ordered for line in lines)
    notes = ("The closing balance includes what was ordered.",) * has_orders
    return Schedule(rider.supply.title, heads, tuple(rows), notes)


def factor_alone(factors: Factors, rider: Rider) -> Schedule:
    """One month's, narrow enough for a phone."""
    rows = (
        Row((line.category, _amount(line, CATEGORY, "cents_per_kwh"), line.effective.label))
        for line in factors
    )
    columns = (Column("Category"), Column(rider.factor.name, rider.factor.unit), MONTHS[1])
    return Schedule(rider.factor.title, columns, tuple(rows))


def as_filed(
    schedule: Schedule, lines: Sequence[FactorLine], in_force: InForceByMonth, scope: str = CATEGORY
) -> Schedule:
    """A schedule with a row for each line. If any was filed otherwise, it gains a column for that.

    The column follows the last one in the factor's unit, which is the factor as computed.
    """
    dates = [(line.period, line.effective) for line in lines]
    if not (cells := beside_the_computed(in_force, dates, lines[0].category, scope)):
        return schedule
    at = max(n for n, column in enumerate(schedule.columns) if column.unit == lines[0].unit)
    before, (ours, *after) = schedule.columns[:at], schedule.columns[at:]
    pair = replace(ours, title=f"{ours.title} computed"), Column(f"{ours.title} billed", ours.unit)
    rows = tuple(
        Row((*row.cells[: at + 1], cell, *row.cells[at + 1 :]))
        for row, cell in zip(schedule.rows, cells, strict=True)
    )
    notes = (*schedule.notes, FILED_STANDS)
    return replace(schedule, columns=(*before, *pair, *after), rows=rows, notes=notes)


def factor_columns(rider: Rider) -> list[Column]:
    """The factor, after its components where it has several."""
    name, unit = rider.factor.name, rider.factor.unit
    if len(rider.components) == 1:
        return [Column(name, unit)]
    return [*(Column(c.name, unit, "add") for c in rider.components), Column(name, unit, "total")]


def _has_activity(lines: Sequence[FactorLine], component: Component) -> bool:
    parts = (line.components.get(component.name) for line in lines)
    return any(getattr(part, name) for part in parts if part for name in (*TERMS, "to_recover"))


def _amount(line: FactorLine, scope: str, name: str) -> Amount | str:
    holder = line if scope == CATEGORY else line.components.get(scope)
    if holder is None:
        return ""
    unit = line.unit if name == "cents_per_kwh" else DOLLARS
    return Amount(getattr(holder, name), unit, Key(str(line.period), line.category, scope, name))


def _amortization(line: FactorLine, component: Component, is_shared: bool) -> Amount:
    """What makes the row add across, when an amount is spread over several factors."""

    def amounts(*names: str) -> list[Amount]:
        found = (_amount(line, component.name, name) for name in names)
        return [amount for amount in found if isinstance(amount, Amount)]

    return Amount.net(
        amounts("to_recover", "revenue", *["absorbed"] * is_shared),
        amounts("cost", "remaining_balance", "ordered"),
    )


def _component(
    lines: Sequence[FactorLine],
    component: Component,
    rider: Rider,
    figures: Mapping[Key, Figure] | None,
) -> Schedule:
    # A column of zeros would cost the room that keeps the rest in one table.
    parts = [line.components[component.name] for line in lines if component.name in line.components]
    terms = [term for term in TERMS if term != "ordered" or any(part.ordered for part in parts)]
    columns = [
        Column(component.symbol(t), DOLLARS, "less" if t == "revenue" else "add") for t in terms
    ]
    names: list[str] = [*terms]
    if rider.sharing:
        names.insert(2, "absorbed")
        columns.insert(2, Column("Absorbed", DOLLARS, "less"))
    is_monthly = rider.factor.is_monthly
    amortized = not is_monthly or any(
        p.to_recover != p.cost - p.revenue - p.absorbed + p.remaining_balance + p.ordered
        for p in parts
    )
    if amortized:
        columns.append(
            Column("Amortization" if is_monthly else "From (to) other months", DOLLARS, "add")
        )
    columns.append(Column("To recover", DOLLARS, "total"))
    figures = figures if is_monthly else None  # A rate period's forecast has a schedule of its own.
    if figures:
        columns.append(Column(component.symbol("forecast"), rider.factor.quantity))
    rows = []
    for line in lines:
        cells = [_amount(line, component.name, name) for name in (*names, "to_recover")]
        if amortized:
            cells.insert(-1, _amortization(line, component, bool(rider.sharing)))
        if figures:
            cells.append(Amount.of(figures[Key(str(line.period), line.category, INPUTS, FORECAST)]))
        cells.append(_amount(line, component.name, "cents_per_kwh"))
        rows.append(Row((str(line.period), str(line.effective), *cells)))
    named = [t for t in component.symbols if t in terms or (figures and t == "forecast")]
    notes = ["; ".join(map(component.label, named)) + "."] if named else []
    return Schedule(
        f"{lines[0].category}: {component.title} ({component.name})",
        (*MONTHS, *columns, Column(component.name, rider.factor.unit)),
        tuple(rows),
        notes=(*notes, AMORTIZATION if is_monthly else RATE_PERIODS) if amortized else tuple(notes),
    )


def _factor(lines: Sequence[FactorLine], rider: Rider) -> Schedule:
    factor = rider.factor
    names = [component.name for component in rider.components]
    rows = []
    for line in lines:
        amounts = (_amount(line, scope, "cents_per_kwh") for scope in (*names, CATEGORY))
        rows.append(Row((str(line.period), str(line.effective), *amounts)))
    return Schedule(
        f"{lines[0].category}: {factor.title} ({factor.name})",
        (*MONTHS, *factor_columns(rider)),
        tuple(rows),
    )
