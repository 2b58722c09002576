"""What was billed against what was planned: usage, and the factors."""

from collections.abc import Sequence

from recon.core.derivation import DOLLARS, INPUTS, Expr
from recon.core.money import round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, Fact, Usage
from recon.monthly.snapshot import Snapshot
from recon.monthly.year_detail import key_of
from recon.trueup.determination import CATEGORY, ENTRIES, Determination
from recon.trueup.filed import filed_for
from recon.trueup.in_force import InForceByMonth
from recon.trueup.statement import Statement
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule
from reports.schedules.as_billed import computed
from reports.schedules.monthly import months_of, whole_span


def difference(first: Cell, second: Cell) -> Cell:
    """Blank unless there are both."""
    if not (isinstance(first, Amount) and isinstance(second, Amount)):
        return ""
    formula = (first.expr - second.expr).formula
    return Amount(first.value - second.value, first.unit, formula=formula)


def percent(part: Cell, whole: Cell) -> Cell:
    """Blank unless the whole is above zero."""
    if not (isinstance(part, Amount) and isinstance(whole, Amount) and whole.value > 0):
        return ""
    return _rounded(part.expr * 100 / whole.expr, "%", 1)


def sum_of_all(cells: Sequence[Cell]) -> Cell:
    """Blank if any is: a total of some of the months would pass for the year's."""
    amounts = [cell for cell in cells if isinstance(cell, Amount)]
    return Amount.summed(amounts) if amounts and len(amounts) == len(cells) else ""


def _rounded(expr: Expr, unit: str, places: int) -> Amount:
    return Amount(round_half_away(expr.exact, places), unit, formula=expr.rounded(places).formula)


def _read(snapshot: Snapshot, fact: Fact) -> Amount:
    return Amount.of(snapshot.figures[key_of(fact)])


def usage_schedules(snapshot: Snapshot, statement: Statement) -> list[Block]:
    if snapshot.detail is None or not snapshot.terms.rider.has_factor:
        return []
    # A category with rate zones is billed in them.
    categories = [c for c in statement.categories if not snapshot.terms.zones_of(c)]
    text = (
        "A factor is set on forecast usage. Where more is billed than was forecast, a charge "
        "collects too much and a credit returns too much. The remaining balance makes that up."
    )
    return [Prose(text), *(_usage(snapshot, statement, category) for category in categories)]


def _by_class(snapshot: Snapshot, period: Month, category: str, measure: str) -> dict[str, Amount]:
    """A figure that was given whole is under the blank class."""
    whole = snapshot.inputs.find(Usage, period, category, measure)
    rows = (snapshot.inputs.classes(whole) or [whole]) if whole else []
    return {row.service_class: _read(snapshot, row) for row in rows}


def _usage(snapshot: Snapshot, statement: Statement, category: str) -> Schedule:
    periods = [month.period for month in months_of(statement, category)]
    billed = [_by_class(snapshot, period, category, BILLED) for period in periods]
    spelled = {name.casefold(): name for month in billed for name in month}
    classes = sorted(spelled, key=lambda name: (not name, name)) if len(spelled) > 1 else []
    lines: list[list[Cell]] = []
    for period, own in zip(periods, billed, strict=True):
        folded = {name.casefold(): amount for name, amount in own.items()}
        forecast = _by_class(snapshot, period, category, FORECAST)
        wholes = (sum_of_all(list(each.values())) for each in (own, forecast))
        lines.append([*(folded.get(name, "") for name in classes), *wholes])
    *parts, wholes_billed, forecasts = zip(*lines, strict=True)
    year = [sum_of_all([cell for cell in part if cell]) for part in parts]
    year += [sum_of_all(wholes_billed), sum_of_all(forecasts)]

    def cells(line: Sequence[Cell]) -> tuple[Cell, ...]:
        gap = difference(line[-2], line[-1])
        return *line, gap, percent(gap, line[-1])

    unit = snapshot.terms.rider.factor.quantity
    columns = (
        Column("Month"),
        *(Column(spelled[name] or "No class given", unit, "add") for name in classes),
        Column("Billed", unit, "total" if classes else "add"),
        Column("Less forecast", unit, "less"),
        Column("Difference", unit, "total"),
        Column("Difference", "%", "unsummed"),
    )
    rows = [Row((str(period), *cells(line))) for period, line in zip(periods, lines, strict=True)]
    rows.append(Row((whole_span(statement), *cells(year)), "total"))
    notes = [f"All of it is {name}." for name in spelled.values() if name and not classes]
    if any(isinstance(row.cells[-2], Amount) and not row.cells[-1] for row in rows):
        notes.append("No percent is shown where the forecast is zero.")
    if not year[-1]:
        notes.append("The book has no forecast for a month that is blank, so none for the whole.")
    return Schedule(f"{category}: {unit} billed against forecast", columns, (*rows,), (*notes,))


def factor_comparisons(
    snapshot: Snapshot, statement: Statement, in_force: InForceByMonth
) -> list[Block]:
    if snapshot.detail is None or not snapshot.terms.rider.has_factor:
        return []
    found = [s for c in statement.categories if (s := _factors(snapshot, statement, in_force, c))]
    text = (
        "These are the factors billed in the year, whichever month set them. The factor billed is "
        "measured: the factor revenue booked for the month, over its billed usage. It differs from "
        "the one filed where bills were rounded, prorated or corrected."
    )
    return [Prose(text), *found] if found else []


def _factors(
    snapshot: Snapshot, statement: Statement, in_force: InForceByMonth, category: str
) -> Schedule | None:
    factor, rows = snapshot.terms.rider.factor, []
    for month in months_of(statement, category):
        ours = in_force.get((month.period, category))
        # A rate period that began before the book has only the factor that was filed for it.
        set_in = factor.period_of(month.period)[0] - month.terms.lag(category)
        if not factor.is_monthly and set_in < month.terms.first_period:
            ours = None
        pair = computed(ours) if ours else "", _filed(snapshot, month, category)
        measured = _measured(month, category)
        if any(pair) or isinstance(measured[0], Amount):
            rows.append(Row((str(month.period), *pair, difference(*pair), *measured)))
    if not rows:
        return None
    columns = (
        Column("Billed in"),
        Column("Computed", factor.unit, "add"),
        Column("Less filed", factor.unit, "less"),
        Column("Difference", factor.unit, "total"),
        Column(f"{factor.name} revenue", DOLLARS),
        Column("Billed usage", factor.quantity),
        Column("Billed", factor.unit),
    )
    notes = []
    if not all(row.cell(1) for row in rows):
        notes.append("No factor is computed for a month that no month of this book set.")
    if not all(row.cell(2) for row in rows):
        notes.append("Where the book records no filing, none is shown.")
    if any(row.cell(4) == "Imputed" for row in rows):
        notes.append("Revenue that was imputed from the factor is no measure of it.")
    if category in snapshot.terms.zones:
        notes.append("A zone's bills carry the common factor too, so the factor billed is both.")
    title = f"{category}: {factor.name} computed, filed and billed"
    return Schedule(title, columns, tuple(rows), (" ".join(notes),) if notes else ())


def _filed(snapshot: Snapshot, month: Determination, category: str) -> Cell:
    """The sum of the components filed, if they are all that have a factor."""
    amounts, is_whole = [], True
    for component in month.terms.rider.components:
        if row := filed_for(
            snapshot.inputs, month.terms.rider, month.period, category, component.name
        ):
            amounts.append(_read(snapshot, row))
        elif month.value(category, component.name, "in_force"):
            is_whole = False
    return "In part" if amounts and not is_whole else sum_of_all(amounts)


def _measured(month: Determination, category: str) -> tuple[Cell, Cell, Cell]:
    """The month's own factor revenue, its usage, and the factor that those two imply."""
    revenue = month.figure(category, ENTRIES, "factor_revenue")
    usage, factor = month.figure(category, INPUTS, BILLED), month.terms.rider.factor
    if revenue is None or usage is None:
        is_imputed = month.value(category, CATEGORY, "imputed")
        return "Imputed" if is_imputed else "", Amount.of(usage) if usage else "", ""
    if not usage.value:
        return Amount.of(revenue), Amount.of(usage), ""
    rate = Expr.of(revenue) * factor.per_dollar / Expr.of(usage)
    return Amount.of(revenue), Amount.of(usage), _rounded(rate, factor.unit, factor.places)
