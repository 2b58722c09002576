"""This year against last: the statement's lines, and cost, revenue and usage month by month."""

from collections.abc import Mapping, Sequence

from recon.core.derivation import DOLLARS, INPUTS, total
from recon.core.rows import BILLED
from recon.monthly.snapshot import Snapshot
from recon.monthly.year_detail import COMPARED, a_year_before
from recon.trueup.determination import Determination
from recon.trueup.statement import TOTAL, Statement, lines_for
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule
from reports.schedules.billing import difference, percent, sum_of_all
from reports.schedules.monthly import cell, lines_of, months_of, whole_span
from reports.schedules.statement import (
    further_lines,
    imputation,
    less,
    line_labels,
    months_covered,
    taken_lines,
)
from reports.schedules.wording import long_span

Months = Sequence[Determination]


def against_last_year(snapshot: Snapshot, statement: Statement) -> list[Block]:
    """With the same months of last year, as far as the book has them."""
    before = a_year_before(statement.months, snapshot.history) if snapshot.detail else []
    if not before:
        return []
    text = f"{months_covered(statement)}, against {long_span(before[0].period, before[-1].period)}."
    if len(before) < len(statement.months):
        text += " The book has no earlier months, so the two periods are not of the same length."
    earlier = {
        c: own for c in statement.categories if (own := [m for m in before if c in m.effective])
    }
    by_month = [
        _by_month(statement, c, own)
        for c, own in earlier.items()
        if snapshot.terms.rider.has_factor
    ]
    imputed = imputation(before, earlier)
    notices = [Prose(imputed, "Last year's imputed factor revenue.", "notice")] if imputed else []
    return [Prose(text), *notices, _balances(statement, earlier), *by_month]


def _compared(now: Cell, then: Cell) -> tuple[Cell, Cell, Cell]:
    return now, then, difference(now, then)


def _balances(statement: Statement, earlier: Mapping[str, Months]) -> Schedule:
    rider = statement.months[-1].terms.rider
    labels, taken = line_labels(rider), taken_lines(rider)
    last = {category: lines_for(category, months) for category, months in earlier.items()}
    last[TOTAL] = {name: total(lines.get(name, 0) for lines in last.values()) for name in COMPARED}
    shown = further_lines(statement)
    shown += [
        n for n in ("ordered", "interest") if n not in shown and any(x[n] for x in last.values())
    ]
    rows = []
    for category in last if len(statement.categories) > 1 else earlier:
        if len(statement.categories) > 1:
            rows += [
                Row(()),
                Row(("All categories" if category == TOTAL else category,), "section"),
            ]
        for name in ("opening_balance", "cost", *shown, *taken, "closing_balance"):
            now, then = (
                Amount.of(statement.figure(category, name)),
                Amount.dollars(last[category][name]),
            )
            cells = _compared(now, then)
            change = percent(cells[2], then) if name in ("cost", "revenue") else ""
            rows.append(
                Row(
                    (less(labels[name]) if name in taken else labels[name], *cells, change),
                    "total" if name == "closing_balance" else "plain",
                    "less" if name in taken else "add",
                )
            )
    columns = (
        Column(""),
        Column(str(statement.year), DOLLARS, "add"),
        Column(f"Less {statement.year - 1}", DOLLARS, "less"),
        Column("Change", DOLLARS, "total"),
        Column("Change", "%", "unsummed"),
    )
    title = f"The balance, {statement.year} against {statement.year - 1}"
    note = (
        "A percent is shown only for cost and supply revenue, and only where last year's amount is "
        "above zero. The other lines can change sign, so a percent of them would mislead."
    )
    return Schedule(title, columns, tuple(rows if rows[0].cells else rows[1:]), (note,))


def _by_month(statement: Statement, category: str, earlier: Months) -> Schedule:
    rider, last = statement.months[-1].terms.rider, {month.period: month for month in earlier}
    labels, year = line_labels(rider), statement.year

    def figures(month: Determination | None) -> list[Cell]:
        if month is None:
            return ["", "", ""]
        lines = lines_of(month, category)
        return [lines["cost"], lines["revenue"], cell(month, category, INPUTS, BILLED)]

    months = months_of(statement, category)
    lines = [
        [c for pair in zip(figures(m), figures(last.get(m.period - 12)), strict=True) for c in pair]
        for m in months
    ]
    sums = [sum_of_all([c for c in column if c]) for column in zip(*lines, strict=True)]
    rows = [Row((str(month.period), *line)) for month, line in zip(months, lines, strict=True)]
    titles = {
        labels["cost"]: DOLLARS,
        labels["revenue"]: DOLLARS,
        "Billed usage": rider.factor.quantity,
    }
    columns = (Column(f"{t}, {y}", unit) for t, unit in titles.items() for y in (year, year - 1))
    return Schedule(
        f"{category}: each month beside the same month of {year - 1}",
        (Column("Month"), *columns),
        (*rows, Row((whole_span(statement), *sums), "total")),
    )
