"""The year by category: costs against revenues, the balance, its proof, and what to know."""

from collections.abc import Iterable, Sequence

from recon.core.derivation import DOLLARS
from recon.core.money import accounting
from recon.core.periods import MONTH_NAMES
from recon.riders.definition import Rider
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.statement import LABELS, TOTAL, Statement, lines_for
from reports.render.document import (
    Amount,
    Block,
    Column,
    Heading,
    Prose,
    Row,
    RowRole,
    RowStyle,
    Schedule,
)
from reports.schedules.wording import long_span

SIGNS = "A positive balance is owed by customers; one in parentheses is owed to them."


def statement_schedules(statement: Statement, company: str) -> list[Block]:
    """The statement as one table, with its disclosures."""
    terms = statement.months[-1].terms
    gap = Row(())
    rows = [*_difference_rows(statement), gap, *_balance_rows(statement), *_proof_rows(statement)]
    if terms.rider.contingency:
        rows += [gap, _line(statement, "damages_held")]
    return [
        Heading(f"{company}: {terms.rider.title} reconciliation, {months_covered(statement)}"),
        _by_category(statement, "", rows, SIGNS),
        *disclosures(statement),
    ]


def line_labels(rider: Rider) -> dict[str, str]:
    """With several balances, a line sums several terms, and so has no symbol of its own."""
    if len(rider.balances) > 1:
        return dict(LABELS)
    supply = rider.supply
    interest = LABELS["interest"]
    if balancing := supply.symbols.get("remaining_balance"):
        interest += f" (in {balancing})"
    return LABELS | {
        "cost": supply.label("cost"),
        "revenue": supply.label("revenue"),
        "ordered": f"{supply.label('ordered')}, with interest",
        "factor_revenue": f"{rider.factor.name} revenue"
        if rider.has_factor
        else "Amount recovered",
        "interest": interest,
    }


def taken_lines(rider: Rider) -> tuple[str, ...]:
    """Those that are taken from cost on the way to the balance."""
    return ("revenue", *["absorbed"] * bool(rider.sharing), "factor_revenue")


def less(label: str) -> str:
    """An abbreviation keeps its capitals."""
    return f"Less {label[0].lower() + label[1:] if label[1:2].islower() else label}"


def months_covered(statement: Statement) -> str:
    return long_span(statement.first_period, statement.last_period)


def costs_against_revenues(statement: Statement) -> Schedule:
    return _by_category(
        statement, "Recoverable costs against revenues", _difference_rows(statement)
    )


def balance(statement: Statement) -> Schedule:
    return _by_category(statement, "Balance to be recovered", _balance_rows(statement), SIGNS)


def proof(statement: Statement) -> Schedule:
    parts = "is set in factors that are not yet billed, plus what is deferred to later factors."
    if statement.months[-1].terms.rider.factor.period_months > 1:
        parts = (
            "is set for the next bills, plus what is deferred: the shares of the rate period's "
            "later months, and what waits for the next factor."
        )
    note = (
        "The balance is rolled forward from costs and revenues. It must equal, to the cent, what "
        + parts
    )
    rows = [_line(statement, "closing_balance"), *_proof_rows(statement)]
    return _by_category(statement, "Proof of the closing balance", rows, note)


def disclosures(statement: Statement) -> list[Prose]:
    """What a reader must know before relying on the figures."""
    found = []
    rider = statement.months[-1].terms.rider
    if rider.last_month_of_year != len(MONTH_NAMES):
        first, *_, last = rider.months_of(statement.year)
        text = (
            f"Under {rider.title}, a year is named for when it ends: {statement.year} runs from "
            f"{first.label} through {last.label}."
        )
        found.append(Prose(text, "Reconciliation year."))
    if statement.partial:
        text = (
            f"This statement covers {len(statement.months)} of the 12 months of reconciliation "
            f"year {statement.year}: {months_covered(statement)}."
        )
        found.append(Prose(text, "Partial year.", "notice"))
    if text := imputation(statement.months, statement.categories):
        found.append(Prose(text, "Imputed factor revenue.", "notice"))
    if statement.procurement and (true_up := statement.procurement.true_up):
        text = (
            f"{rider.supply.label('ordered')} includes ${accounting(true_up)}: this rider's share "
            "of a calendar year's procurement cost, less its procurement revenue."
        )
        found.append(Prose(text, "Procurement true-up."))
    contingency = rider.contingency
    if contingency and statement.contingency_base_left_out:
        text = (
            f"Recoverable cost leaves out ${accounting(statement.contingency_base_left_out)} of "
            f"contingency supply ({contingency.symbol('revenue')}), because the book follows the "
            "tariff's literal text. No factor recovers that amount."
        )
        found.append(Prose(text, "Contingency base left out.", "notice"))
    return found


def further_lines(statement: Statement) -> list[str]:
    """Of "ordered" and "interest", those that the rider provides for or that arose in any month."""
    riders = [month.terms.rider for month in statement.months]
    provided = {
        "ordered": any(rider.orders for rider in riders),
        "interest": any(rider.interest.on_balance for rider in riders),
    }
    months = [
        lines_for(category, [month])
        for month in statement.months
        for category in statement.categories
        if category in month.effective
    ]
    return [name for name in provided if provided[name] or any(lines[name] for lines in months)]


def category_columns(categories: Sequence[str]) -> list[Column]:
    """One for each category and, where there are several, their total."""
    if len(categories) == 1:
        return [Column(categories[0], DOLLARS)]
    return [*(Column(name, DOLLARS, "add") for name in categories), Column(TOTAL, DOLLARS, "total")]


def imputation(months: Sequence[Determination], categories: Iterable[str]) -> str:
    """Says where factor revenue was imputed. Blank if none was."""
    labels = {
        category: [m.period.label for m in months if m.value(category, CATEGORY, "imputed")]
        for category in categories
    }
    where = "; ".join(f"{name} in {', '.join(found)}" for name, found in labels.items() if found)
    return where and (
        "Where no factor revenue was recorded by a month's close, it was taken as the factor "
        f"in force times billed usage. This applies to {where}."
    )


def _categories(statement: Statement) -> list[str]:
    return [*statement.categories, *([TOTAL] if len(statement.categories) > 1 else [])]


def _by_category(statement: Statement, title: str, rows: Sequence[Row], *notes: str) -> Schedule:
    columns = category_columns(list(statement.categories))
    return Schedule(title, (Column(""), *columns), tuple(rows), notes)


def _net(
    statement: Statement,
    label: str,
    added: Sequence[str],
    taken: Sequence[str] = (),
    style: RowStyle = "plain",
    role: RowRole = "add",
) -> Row:
    def amounts(category: str, names: Sequence[str]) -> list[Amount]:
        return [Amount.of(statement.figure(category, name)) for name in names]

    cells = (Amount.net(amounts(c, added), amounts(c, taken)) for c in _categories(statement))
    return Row((label, *cells), style, role)


def _line(statement: Statement, name: str, style: RowStyle = "plain") -> Row:
    return _net(statement, _label(statement, name), [name], style=style)


def _label(statement: Statement, name: str) -> str:
    return line_labels(statement.months[-1].terms.rider)[name]


def _difference(statement: Statement, style: RowStyle = "plain") -> Row:
    rider = statement.months[-1].terms.rider
    label = "Costs less revenues" + ", and less what is absorbed" * bool(rider.sharing)
    return _net(statement, label, ["cost"], taken_lines(rider), style)


def _difference_rows(statement: Statement) -> list[Row]:
    taken = taken_lines(statement.months[-1].terms.rider)
    return [
        _line(statement, "cost"),
        *(_net(statement, less(_label(statement, name)), [name], role="less") for name in taken),
        _difference(statement, "total"),
    ]


def _balance_rows(statement: Statement) -> list[Row]:
    rows = [_line(statement, "opening_balance"), _difference(statement)]
    rows += [_line(statement, name) for name in further_lines(statement)]
    return [*rows, _line(statement, "closing_balance", "total")]


def _proof_rows(statement: Statement) -> list[Row]:
    if not statement.months[-1].terms.rider.has_factor:
        return []  # The whole balance is deferred.
    unbilled = ("in_flight", "deferred")
    return [
        _net(statement, "Less not yet billed", ["in_flight"], role="less"),
        _net(statement, "Less deferred", ["deferred"], role="less"),
        _net(statement, "Unexplained", ["closing_balance"], unbilled, "total"),
    ]
