"""Amounts that the regulator ordered: their interest, span by span, and their instalments."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from recon.core.derivation import DOLLARS
from recon.core.inputs import Inputs
from recon.core.periods import Month, long_date
from recon.core.rows import DAMAGES, Order
from recon.riders.definition import Rider
from recon.trueup.determination import Determination
from recon.trueup.orders import scope_of, spans_booked
from recon.trueup.statement import Statement
from reports.render.document import Amount, Block, Column, Heading, Prose, Row, Schedule, cell_of
from reports.schedules.monthly import cell

INSTALMENT_COLUMNS = {
    "owed": Column("Brought forward", DOLLARS, "opening"),
    "share": Column("Share amortized", DOLLARS),
    "interest": Column("Interest", DOLLARS, "add"),
    "instalment": Column("In the factor", DOLLARS, "less"),
    "left": Column("Left to amortize", DOLLARS, "closing"),
}


def order_schedules(statement: Statement, inputs: Inputs) -> list[Block]:
    orders = sorted(inputs.rows(Order), key=lambda o: (o.first_effective, o.docket, o.record))
    blocks: list[Block] = []
    for order in orders:
        scope = scope_of(order)
        if months := [m for m in statement.months if m.figure(order.category, scope, "instalment")]:
            blocks += _order(order, months)
    if blocks:
        blocks.insert(0, Prose("Amounts in parentheses are refunds to customers."))
    elif statement.procurement and statement.procurement.true_up:
        blocks.append(Prose("No docket's amount entered a factor: only the procurement true-up."))
    else:
        has_factor = statement.months[-1].terms.rider.has_factor
        where = "a factor determined" if has_factor else "the balance"
        blocks.append(Prose(f"No ordered amount entered {where} in these months."))
    return [*blocks, *_not_yet_in_a_factor(statement, orders)]


def _order(order: Order, months: Sequence[Determination]) -> list[Block]:
    first = months[0]
    taken = "billed" if first.terms.rider.has_factor else "booked"
    text = (
        f"Decided {long_date(order.decided_on)}, for an amount that flowed through on "
        f"{long_date(order.flowed_on)}. First {taken} in {order.first_effective.label}, "
        + (f"and spread over {order.months} months." if order.months > 1 else "in one instalment.")
    )
    if order.component == DAMAGES:
        text += " It refunds damages held, which are not charged interest a second time."
    began_here = first.figure(order.category, scope_of(order), "principal")
    if not began_here:
        text += " Its interest up to the first instalment is in an earlier year's statement."
    return [
        Heading(f"Docket {order.docket}: {order.category}, {order.component}", 2),
        Prose(text),
        *([_interest(order, first)] if began_here else []),
        _instalments(order, months),
    ]


def _interest(order: Order, month: Determination) -> Schedule:
    category, scope, rider = order.category, scope_of(order), month.terms.rider
    rows = [
        Row(
            (
                str(span.start),
                str(span.end - timedelta(days=1)),
                Amount(Decimal(span.days), "days"),
                Amount(Decimal(span.days_in_year), "days"),
                cell_of(month.rate(category, Month.of(span.start))),
                cell(month, category, scope, f"base from {span.start}"),
                cell(month, category, scope, f"interest from {span.start}"),
            )
        )
        for span in spans_booked(order, month)
    ]
    interest, principal, owed = (
        ("", "", "", "", "", cell(month, category, scope, name))
        for name in ("accrued_interest", "principal", "owed")
    )
    rows += [
        Row(("Interest to date", *interest), "subtotal"),
        Row(("Amount ordered", *principal)),
        Row(("Owed with interest", *owed), "total"),
    ]
    columns = (
        *map(Column, ("From", "Through", "Days", "Days in year")),
        Column("Annual rate", "%"),
        Column("Principal", DOLLARS),
        Column("Interest", DOLLARS),
    )
    citation = rider.interest.citation
    notes = (f"Each rate is as the company recorded it; see {citation}.",)
    return Schedule("Interest", columns, tuple(rows), notes if citation else ())


def _instalments(order: Order, months: Sequence[Determination]) -> Schedule:
    category, scope = order.category, scope_of(order)
    rows = []
    for month in months:
        effective = month.effective[category]
        bears_interest = not month.figure(category, scope, "principal")
        rate = cell_of(month.rate(category)) if bears_interest else ""
        amounts = (cell(month, category, scope, name) for name in INSTALMENT_COLUMNS)
        rows.append(Row((str(month.period), str(effective), rate, *amounts)))
    columns = (
        Column("Month"),
        Column("Billed in"),
        Column("Annual rate", "%"),
        *INSTALMENT_COLUMNS.values(),
    )
    note = "From the second instalment, a month's interest is added on the amount brought forward."
    if not months[-1].terms.rider.has_factor:
        own = INSTALMENT_COLUMNS | {"instalment": Column("Instalment", DOLLARS, "less")}
        columns = (columns[0], columns[2], *own.values())
        rows = [Row((row.cells[0], *row.cells[2:])) for row in rows]
    return Schedule("Instalments", columns, tuple(rows), (note,) if order.months > 1 else ())


def _not_yet_in_a_factor(statement: Statement, orders: Sequence[Order]) -> list[Block]:
    """Later orders about later years are no concern of this statement."""
    last = statement.months[-1]
    waiting = [
        order
        for order in orders
        if order.category in last.effective
        and order.first_effective > last.effective[order.category]
        and min(order.flowed_on, order.decided_on) <= last.period.last_day
    ]
    if not waiting:
        until = waits_for(last.terms.rider)
        return [Prose(f"No recorded order about these or earlier months is waiting {until}.")]
    note = "These concern this year or an earlier one, and are not in the closing balance."
    return [waiting_orders(waiting, note, last.terms.rider, with_months=True)]


def waits_for(rider: Rider) -> str:
    return "for a factor" if rider.has_factor else "to be booked"


def waiting_orders(
    orders: Sequence[Order], note: str, rider: Rider, with_months: bool = False
) -> Schedule:
    def row(order: Order) -> Row:
        dates = (str(order.decided_on), str(order.first_effective))
        months = [Amount(Decimal(order.months), "months")] * with_months
        amount = Amount(-abs(order.amount) if order.component == DAMAGES else order.amount)
        return Row((order.docket, f"{order.category}, {order.component}", *dates, *months, amount))

    first, where = (
        ("First billed", "a factor") if rider.has_factor else ("Booked in", "the balance")
    )
    titles = ("Docket", "Applies to", "Decided", first, *["Months"] * with_months)
    columns = (*map(Column, titles), Column("Before interest", DOLLARS))
    rows = tuple(map(row, orders))
    return Schedule(f"Orders decided but not yet in {where}", columns, rows, (note,))
