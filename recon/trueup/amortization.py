"""Spreading a month's bracket over later factors, Rider PER's [ ]amortized."""

from typing import NamedTuple

from recon.core.derivation import NOTHING, Expr, total
from recon.core.rows import Amortization
from recon.riders.definition import Component
from recon.trueup.step import Step


class Spread(NamedTuple):
    due: Expr
    """What enters this month's factor."""
    left: Expr
    """What remains for later factors."""


def spread_bracket(step: Step, component: Component, bracket: Expr, opening: Spread) -> Spread:
    """This month's bracket or its first instalment, plus instalments of earlier brackets."""
    running = [
        row
        for row in step.inputs.rows(Amortization)
        if component.basis == "supply"
        and row.category == step.category
        and row.period <= step.period < row.period + row.months
    ]
    parts = [_instalment(step, row, bracket) for row in running]
    if all(row.period != step.period for row in running):
        parts.insert(0, Spread(bracket, NOTHING))
    parts.append(opening)
    return Spread(total(part.due for part in parts), total(part.left for part in parts))


def _instalment(step: Step, row: Amortization, bracket: Expr) -> Spread:
    scope, paid = f"amortization {row.period}", step.period.months_since(row.period)
    citation = step.rider.amortization.citation if step.rider.amortization else ""
    months = step.read(row, "months", scope, f"Months over which {row.period} is spread", "months")
    owed = step.last_month(scope, "left") if paid else bracket
    label = f"Instalment {paid + 1} of {row.months} of the amount for {row.period}"
    due = step.dollars(scope, "instalment", label, step.equal_part(owed, months - paid), citation)
    label = f"Left to amortize of the amount for {row.period}"
    return Spread(due, step.dollars(scope, "left", label, owed - due, citation))


def from_before_the_book(step: Step, scope: str) -> Spread:
    """Opening rows past the lag: instalments that were deferred before the book began."""
    taken_through = step.effective_of(step.earlier[-1]) if step.earlier else step.effective - 1
    due: list[Expr] = []
    left: list[Expr] = []
    for row in step.opening_rows(scope):
        if row.effective and row.effective > taken_through:
            (due if row.effective <= step.effective else left).append(step.opening(row))
    return Spread(total(due), total(left))
