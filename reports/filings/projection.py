"""A projection: each category's factors, balances and typical bill, scenarios side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from recon.core.derivation import DOLLARS
from recon.core.grouping import grouped
from recon.core.paths import Out
from recon.core.periods import Month
from recon.riders.forms import Letterhead
from recon.system.folders import folder_of
from recon.trueup.projection import ProjectedLine, Projection
from reports.render.document import (
    Amount,
    Block,
    Chart,
    Column,
    ColumnRole,
    Document,
    Heading,
    Prose,
    Row,
    Schedule,
    Series,
)
from reports.schedules.wording import full_title, long_span

WARNING = Prose(
    "These figures rest on forecasts. They are not closed months or filings, the rules have "
    "not run on them, and nothing was written to the book.",
    "Projection.",
    "notice",
)
ROLL_FORWARD: tuple[tuple[str, str, ColumnRole], ...] = (
    ("opening_balance", "Opening balance", "opening"),
    ("cost", "Cost", "add"),
    ("ordered", "Ordered", "add"),
    ("interest", "Interest", "add"),
    ("revenue", "Less supply revenue", "less"),
    ("absorbed", "Less absorbed by the company", "less"),
    ("factor_revenue", "Less factor revenue", "less"),
    ("closing_balance", "Closing balance", "closing"),
)


def write_projection(found: Projection, letterhead: Letterhead, out: Out) -> list[Path]:
    from reports.render import pdf, xlsx

    basis = [Heading("Basis of the projection"), WARNING, _scenarios(found), *_notes(found)]
    document = Document(
        title=f"Projection of the {found.terms.rider.factor.name}",
        subtitle=f"{long_span(found.first_period, found.last_period)}, under "
        + full_title(found.terms.rider),
        company=letterhead.company,
        address=letterhead.address,
        blocks=(*basis, *_by_category(found), *_workings(found)),
        footer=f"Projection, not a filing. Ledger head {found.head}",
    )
    name = f"projection-{found.first_period}-to-{found.last_period}"
    workbook = xlsx.render(document, with_charts=True)
    return folder_of(out).write({f"{name}.pdf": pdf.render(document), f"{name}.xlsx": workbook})


def projection_blocks(found: Projection) -> list[Block]:
    span = long_span(found.first_period, found.last_period)
    heading = Heading(f"{found.terms.company}: projection, {span}")
    return [heading, _scenarios(found), *_by_category(found)]


def projection_notices(found: Projection) -> list[Block]:
    return [*_notes(found), WARNING]


def _notes(found: Projection) -> list[Block]:
    return [Prose(note) for note in found.notes]


def _scenarios(found: Projection) -> Schedule:
    rows = tuple(Row((each.name, each.description)) for each in found.scenarios)
    return Schedule("", (Column("Scenario"), Column("Rests on")), rows)


def _by_category(found: Projection) -> Iterator[Block]:
    factor = found.terms.rider.factor
    bill = f"Projected {factor.name} on a bill of {found.typical_kwh:,f} {factor.quantity}"
    for category, lines in grouped(found.lines, lambda line: line.category).items():
        factors = _side_by_side(f"Projected {factor.name}", lines, "cents_per_kwh", found.unit)
        balances = _side_by_side("Projected balance", lines, "closing_balance", DOLLARS)
        bills = _side_by_side(bill, lines, "on_bill", DOLLARS)
        common = " It includes the common factor." * (category in found.terms.zones)
        beside = " Charges billed beside the factor are left out." * any(x.charges for x in lines)
        yield Heading(f"{category}, projected")
        if factor.is_billed:
            yield _chart(factors, category)
            yield replace(factors, notes=("Amounts in parentheses are credits to customers.",))
        yield _chart(balances, category)
        yield replace(balances, notes=("Customers owe a positive balance.",))
        note = f"This is the factor's line on the bill, not the whole bill.{common}{beside}"
        if factor.is_billed:
            yield replace(bills, notes=(note,))


def _side_by_side(title: str, lines: Sequence[ProjectedLine], name: str, unit: str) -> Schedule:
    def months(line: ProjectedLine) -> tuple[Month, ...]:
        return {"closing_balance": (line.period,), "on_bill": (line.effective,)}.get(
            name, (line.effective, line.period)
        )

    keys = {"closing_balance": ("End of",), "on_bill": ("Billed in",)}.get(
        name, ("Billed in", "From costs of")
    )
    # Scenarios with billing calendars of their own may not have the same months.
    amounts = {
        (months(x), x.scenario): Amount.derived(
            getattr(x, name), x.formulas.get(name), unit, x.scenario
        )
        for x in lines
    }
    scenarios = dict.fromkeys(line.scenario for line in lines)
    rows = tuple(
        Row((*map(str, when), *(amounts.get((when, each), "") for each in scenarios)))
        for when in sorted({months(line) for line in lines})
    )
    columns = (*map(Column, keys), *(Column(each, unit, "unsummed") for each in scenarios))
    return Schedule(title, columns, rows, key_columns=len(keys))


def _chart(schedule: Schedule, category: str) -> Chart:
    series = tuple(
        Series(column.title, tuple(c if isinstance(c, Amount) else None for c in schedule.cells(n)))
        for n, column in enumerate(schedule.columns)
        if n >= schedule.key_columns
    )
    labels, unit = tuple(map(str, schedule.cells(0))), schedule.columns[-1].unit
    return Chart(f"{schedule.title}, {category}", "line", unit, labels, series)


def _workings(found: Projection) -> Iterator[Block]:
    yield Heading("Projected balances in detail")
    shown = [each for each in ROLL_FORWARD if any(getattr(x, each[0]) for x in found.lines)]
    shown = [
        each for each in ROLL_FORWARD if each in shown or each[2] != "add" or each[0] == "cost"
    ]
    rider = found.terms.rider
    own = {} if rider.has_factor else {"factor_revenue": "Less amount recovered"}
    shown = [(n, own.get(n, t), role) for n, t, role in shown if n != "absorbed" or rider.sharing]
    columns = (Column("Month"), *(Column(title, DOLLARS, role) for _, title, role in shown))
    cases = grouped(found.lines, lambda line: (line.category, line.scenario))
    for (category, scenario), lines in cases.items():
        rows = [
            Row((str(line.period), *(Amount(getattr(line, name)) for name, _, _ in shown)))
            for line in lines
        ]
        totals = (
            Amount.net(Amount(getattr(line, name)) for line in counted)
            for name, _, role in shown
            for counted in [{"opening": lines[:1], "closing": lines[-1:]}.get(role, lines)]
        )
        total = Row(("Total", *totals), "total")
        yield Schedule(f"{category}, projected: {scenario}", columns, (*rows, total))
