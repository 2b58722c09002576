"""Hourly customers' bills, line by line, for the screen and the workbook."""

from recon.billing.hourly.results import BillLine, HourlyBill, HourlyBills
from recon.core.derivation import Figure
from recon.core.money import round_half_away
from recon.core.periods import long_date
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule, cell_of

SCOPE = (
    "Supply charges only: delivery, transmission and taxes are not priced. A difference is billed "
    "less computed."
)


def summary(result: HourlyBills) -> list[Block]:
    columns = (
        Column("Account"), Column("Service"), Column("Metered", "kWh"), Column("Computed", "$"),
        Column("Billed", "$"), Column("Difference", "$"), Column("Result"),
    )  # fmt: skip
    rows = tuple(
        Row((b.account, b.service, cell_of(b.usage[0]), *_compared(b.total), _outcome(b)))
        for b in result.bills
    )
    title = f"{result.rider}, at the real-time prices of {result.node}"
    return [Schedule(title, columns, rows, (SCOPE,)), *map(Prose, result.notes)]


def bill_schedule(bill: HourlyBill, cited: bool = False) -> Schedule:
    """`cited` adds the tariff part of each line, for which a screen has no room."""
    columns = [Column("Charge"), Column("Quantity"), Column(""), Column("Rate"), Column("")]
    columns.append(Column("Amount", "$"))
    if bill.compared:
        # These are the utility's own, which may give a total and only some lines.
        columns += [Column(title, "$", "unsummed") for title in ("Billed", "Difference")]
    width, rows = len(columns), []
    for figure in bill.usage:
        rows.append(Row((figure.label, *_measured(figure, cited))))
    for line in bill.lines:
        measures = (*_measured(line.quantity, cited), *_measured(line.rate, whole=True))
        cells = (line.amount.label, *measures, *_compared(line))[:width]
        citation = (line.amount.citation,) if cited else ()
        rows.append(Row((*cells, *citation), "total" if line is bill.total else "plain"))
    title = (
        f"{bill.account}, {bill.service}: {long_date(bill.first_day)} through "
        f"{long_date(bill.last_day)}, {len(bill.hours):,} hours"
    )
    return Schedule(title, (*columns, *[Column("Tariff")] * cited), tuple(rows), bill.notes)


def _outcome(bill: HourlyBill) -> str:
    return _agreement(bill) + "; NOT ELIGIBLE for a single bill" * bill.single_bill_barred


def _agreement(bill: HourlyBill) -> str:
    if not bill.compared:
        return "Not compared"
    if bill.differs:
        return "DIFFERS"
    return "Agrees" if bill.total.billed else "Lines given agree"


def _compared(line: BillLine) -> tuple[Cell, ...]:
    return cell_of(line.amount), cell_of(line.billed), cell_of(line.difference)


def _measured(figure: Figure | None, whole: bool) -> tuple[Cell, Cell]:
    """The screen shows a quantity to two decimals. The workbook has all of them."""
    if figure is None:
        return "", ""
    value = figure.value if whole else round_half_away(figure.value)
    return Amount(value, figure.unit, figure.key), figure.unit
