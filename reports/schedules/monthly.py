"""The year month by month: the roll-forward, its proof, damages and late entries."""

from collections.abc import Iterable, Sequence

from recon.core.derivation import DOLLARS
from recon.core.rows import DAMAGES
from recon.trueup.determination import CATEGORY, ENTRIES, Determination
from recon.trueup.statement import LABELS, Statement, lines_for
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule, cell_of
from reports.render.labels import kind_in_words
from reports.schedules.factors import factor_columns
from reports.schedules.statement import further_lines, less, line_labels, taken_lines

DAMAGES_COLUMNS = {
    "opening": Column("Brought forward", DOLLARS, "opening"),
    "carrying_charge": Column("Carrying charge", DOLLARS, "add"),
    "received": Column("Received", DOLLARS, "add"),
    "ordered": Column("Ordered refunded", DOLLARS, "add"),
    "deducted": Column("Less deducted from cost", DOLLARS, "less"),
    "held": Column("Held at month end", DOLLARS, "closing"),
}


def cell(month: Determination, category: str, scope: str, name: str) -> Cell:
    """A month's figure, or a blank if it did not arise."""
    return cell_of(month.figure(category, scope, name))


def months_of(statement: Statement, category: str) -> list[Determination]:
    return [month for month in statement.months if category in month.effective]


def whole_span(statement: Statement) -> str:
    """The caption of a line that adds up the months."""
    return "Period" if statement.partial else "Year"


def lines_of(month: Determination, category: str) -> dict[str, Amount]:
    return {name: Amount.dollars(expr) for name, expr in lines_for(category, [month]).items()}


def balance_columns(statement: Statement) -> dict[str, Column]:
    """From the opening balance to the closing one, by the statement's names for its lines."""
    rider = statement.months[-1].terms.rider
    labels = line_labels(rider)
    return {
        "opening_balance": Column(labels["opening_balance"], DOLLARS, "opening"),
        **{n: Column(labels[n], DOLLARS, "add") for n in ("cost", *further_lines(statement))},
        **{n: Column(less(labels[n]), DOLLARS, "less") for n in taken_lines(rider)},
        "closing_balance": Column(labels["closing_balance"], DOLLARS, "closing"),
    }


def roll_forward(statement: Statement, category: str) -> Schedule:
    titles, rows = balance_columns(statement), []
    for month in months_of(statement, category):
        lines = lines_of(month, category)
        rows.append(Row((str(month.period), *(lines[name] for name in titles))))
    year = (Amount.of(statement.figure(category, name)) for name in titles)
    return Schedule(
        f"{category}: roll-forward of the balance",
        (Column("Month"), *titles.values()),
        (*rows, Row((whole_span(statement), *year), "total")),
    )


def interest(statement: Statement, category: str) -> list[Block]:
    scope = statement.months[-1].terms.rider.supply.name
    rows = tuple(
        Row((str(m.period), base, cell_of(m.rate(category)), cell(m, category, scope, "interest")))
        for m in months_of(statement, category)
        if (base := cell(m, category, scope, "interest_base"))
    )
    columns = (
        Column("Month"), Column("Balance that bears interest", DOLLARS), Column("Annual rate", "%"),
        Column("Interest", DOLLARS),
    )  # fmt: skip
    return [Schedule(f"{category}: interest", columns, rows)] if rows else []


def factors_and_proof(statement: Statement, category: str) -> Schedule:
    rider = statement.months[-1].terms.rider
    parts = [c.name for c in rider.components] if len(rider.components) > 1 else []
    rows = []
    for month in months_of(statement, category):
        lines = lines_of(month, category)
        factors = (cell(month, category, scope, "cents_per_kwh") for scope in (*parts, CATEGORY))
        unbilled = [lines["in_flight"], lines["deferred"]]
        gap = Amount.net([lines["closing_balance"]], unbilled)
        dates = (str(month.period), str(month.effective[category]))
        rows.append(Row((*dates, *factors, lines["closing_balance"], *unbilled, gap)))
    return Schedule(
        f"{category}: {rider.factor.title} ({rider.factor.name}) and proof",
        (
            Column("Month"),
            Column("Billed in"),
            *factor_columns(rider),
            Column(LABELS["closing_balance"], DOLLARS, "add"),
            Column("Less not yet billed", DOLLARS, "less"),
            Column("Less deferred", DOLLARS, "less"),
            Column("Unexplained", DOLLARS, "total"),
        ),
        tuple(rows),
    )


def damages(statement: Statement) -> list[Block]:
    return damages_in(statement.months, statement.categories)


def damages_in(months: Sequence[Determination], categories: Iterable[str] = ()) -> list[Block]:
    categories = categories or months[-1].terms.categories
    found = [schedule for c in categories if (schedule := _damages(months, c))]
    if not found:
        return [Prose("No default damages were received or held in these months.")]
    text = (
        "Damages from a defaulting supplier are deducted from contingency cost, up to the month's "
        "excess over the cost already in prices. The rest is held for customers. It stands beside "
        "the balance and is not part of it."
    )
    return [Prose(text), *found]


def _damages(months: Sequence[Determination], category: str) -> Schedule | None:
    titles = dict(DAMAGES_COLUMNS)
    riders = [month.terms.rider for month in months]
    if not any(rider.orders for rider in riders):
        del titles["ordered"]
    if not any(rider.contingency and rider.contingency.carrying_charge for rider in riders):
        del titles["carrying_charge"]
    rows = tuple(
        Row((str(month.period), *(cell(month, category, DAMAGES, name) for name in titles)))
        for month in months
        if any(month.value(category, DAMAGES, name) for name in DAMAGES_COLUMNS)
    )
    columns = (Column("Month"), *titles.values())
    return Schedule(f"{category}: damages held", columns, rows) if rows else None


def prior_period_adjustments(statement: Statement) -> list[Block]:
    rows = tuple(
        Row(
            (key.period, source.period, key.category, kind_in_words(source.kind), Amount.of(figure))
        )
        for month in statement.months
        for key, figure in month.figures.items()
        if key.scope == ENTRIES and (source := figure.source) and source.period != key.period
    )
    if not rows:
        return [Prose("No entry for another month was booked in these months.")]
    columns = (*map(Column, ("Booked in", "For", "Category", "Kind")), Column("Amount", DOLLARS))
    note = (
        "Each is already in the figures of the month in which it was booked. Factor revenue that "
        "replaces an imputed figure counts only for the difference."
    )
    return [Schedule("Entries booked outside their own month", columns, rows, (note,), 2)]
