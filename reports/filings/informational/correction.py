"""A corrected sheet against the one that was filed."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from recon.core.derivation import INPUTS
from recon.core.inputs import Inputs
from recon.core.rows import FORECAST, Filed
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import Determination
from reports.filings.informational.billed import Billed
from reports.render.document import Amount, Block, Column, Prose, Row, Schedule
from reports.schedules.factors import TERMS

COLUMNS = (
    *map(Column, ("", "Unit")),
    Column("As filed", role="less"),
    Column("Corrected", role="add"),
    Column("Change", role="total"),
)


def comparison(billed: Billed, superseded: Sequence[Determination], inputs: Inputs) -> list[Block]:
    """Without a superseded close, all that the book knows of the filing is its factors."""
    rows = [row for old in superseded for row in _against_close(billed, old)]
    if not superseded:
        rows = differences_from_filed(billed, inputs)
    if not rows:
        return [Prose("The book holds no earlier figure that differs from this sheet's.")]
    note = "Terms that did not change are left out."
    return [Schedule("As filed against corrected", COLUMNS, tuple(rows), (note,))]


def differences_from_filed(billed: Billed, inputs: Inputs) -> list[Row]:
    rows = []
    for category in billed.categories:
        for component in billed.terms.rider.components:
            filed = inputs.find(Filed, billed.effective, category, component.name)
            now = billed.factor(category, component.name)
            if filed and isinstance(now, Amount) and now.value != filed.cents_per_kwh:
                rows.append(_row(f"{category} {component.name}", filed.cents_per_kwh, now))
    for each in charges_set_by(billed.months, inputs, billed.effective):
        if each.differs:
            label = f"{each.charge.category} {each.charge.name}"
            rows.append(_row(label, each.price, Amount.of(each.computed)))
    return rows


def _against_close(billed: Billed, old: Determination) -> Iterator[Row]:
    for category in billed.categories:
        for new in billed.months_of(category):
            if new.period == old.period and category in old.effective:
                yield Row((f"{category}, from {new.period.label}",), "section")
                yield from _changes(category, old, new)


def _changes(category: str, old: Determination, new: Determination) -> Iterator[Row]:
    rider = new.terms.rider
    components = [c for c in rider.components if category not in c.excluded_categories]
    terms = [(INPUTS, FORECAST), *((c.name, term) for c in components for term in TERMS)]
    prices = [(c.name, "cents_per_kwh") for c in components]
    prices += [(charge.name, "charge") for charge in rider.charges]
    for scope, name in (*terms, *prices):
        figure, was = new.figure(category, scope, name), old.value(category, scope, name)
        if figure and (scope, name) in prices:
            yield _row(scope, was, Amount.of(figure))
        elif gone := not figure and (scope, name) in prices and old.figure(category, scope, name):
            yield _row(scope, was, Amount(was - was, gone.unit))
        elif figure and figure.value != was:
            label = figure.label if scope == INPUTS else f"{scope}: {figure.label}"
            yield _row(label, was, Amount.of(figure))


def _row(label: str, was: Decimal, now: Amount) -> Row:
    """What was filed has no key: under that key the ledger now holds the corrected figure."""
    change = Amount.summed([now, Amount(-was, now.unit)])
    return Row((label, now.unit, Amount(was, now.unit), now, change))
