"""Sharing bands: how much of the year's cost less revenue customers bear, and the company."""

from decimal import Decimal

from recon.core.derivation import NOTHING, Expr, Worksheet, larger, smaller, total
from recon.core.inputs import Inputs
from recon.core.rows import YEAR_TO_DATE
from recon.riders.definition import Component
from recon.trueup.determination import Determination
from recon.trueup.step import Step

ABSORBED, DEFERRAL, SHARED = "absorbed", "deferral", "shared_to_date"


def absorbed(step: Step, component: Component, variance: Expr) -> Expr:
    """The company's part of the month's `variance`. Customers' part of the year's is rounded."""
    if not step.rider.sharing:
        return NOTHING
    scope, citation = component.name, component.citation
    before, shared_before = _earlier_in_the_year(step, component)
    to_date = step.dollars(
        scope, YEAR_TO_DATE, "Cost less revenue, year to date", before + variance, citation
    )
    shared = _shared(step, component, to_date, "")
    deferral = step.dollars(
        scope, DEFERRAL, "Deferred for customers", shared - shared_before, citation
    )
    return step.dollars(scope, ABSORBED, "Absorbed by the company", variance - deferral, citation)


def customers_part(month: Determination, category: str, to_date: Decimal) -> Decimal:
    """Of another year to date than the month's own, under the month's bands."""
    step = Step(month.period, month.period, category, month.terms, Inputs(), (), Worksheet())
    return _shared(step, step.rider.supply, Expr.of(to_date), "").dollars


def borne_of(change: Decimal, month: Determination, category: str) -> Decimal:
    """How customers' part would move, were the month's year to date greater by `change`."""
    rider = month.terms.rider
    if not rider.sharing:
        return change
    to_date, shared = (month.value(category, rider.supply.name, n) for n in (YEAR_TO_DATE, SHARED))
    return customers_part(month, category, to_date + change) - shared


def _earlier_in_the_year(step: Step, component: Component) -> tuple[Expr, Expr]:
    """Cost less revenue before this month, and customers' part of that."""
    if step.rider.starts_a_year(step.period):
        return NOTHING, NOTHING
    if step.earlier:
        return step.last_month(component.name, YEAR_TO_DATE), step.last_month(
            component.name, SHARED
        )
    if rows := step.opening_rows(YEAR_TO_DATE):
        before = total(map(step.opening, rows))
        return before, _shared(step, component, before, " before the book")
    if step.period != step.rider.first_period:
        step.cannot(
            "input",
            f"its cost less revenue earlier in the year, as {YEAR_TO_DATE} in the table opening",
        )
    return NOTHING, NOTHING


def _shared(step: Step, component: Component, to_date: Expr, when: str) -> Expr:
    """One formula serves either sign, so that a workbook stays right when an input changes."""
    parts, start = [], Decimal(0)
    for number, band in enumerate(step.rider.sharing, 1):
        over, under = (
            larger((smaller(size, band.up_to) if band.up_to else size) - start, 0)
            for size in (to_date, NOTHING - to_date)
        )
        reach = f"from {start:,f} to {band.up_to:,f}" if band.up_to else f"above {start:,f}"
        name, label = f"band {number}{when}", f"Part in the band {reach}{when}"
        inside = step.dollars(component.name, name, label, over - under, component.citation)
        if band.refund_percent in (None, band.percent):
            parts.append(inside * band.percent)
        else:
            parts += [
                larger(inside, 0) * band.percent,
                smaller(inside, 0) * (band.refund_percent or 0),
            ]
        start = band.up_to or start
    label, shared = f"Customers' part, year to date{when}", step.rounded(total(parts) / 100)
    return step.dollars(component.name, SHARED + when, label, shared, component.citation)
