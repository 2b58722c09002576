"""One month's true-up, as the engine returns it and a close freezes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from recon.core.derivation import INPUTS, NOTHING, Expr, Figure, Key, operands_of
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.riders.terms import Terms

# Scopes of figures, beside those named for a component or an order.
CATEGORY = ""
ENTRIES = "entries"
HSS = "hss"
PROCUREMENT = "procurement"
ZONES = "zones"
SUPPORTING = "supporting"
"""Read for a report's schedules. No factor rests on these, and no close stores them."""


@dataclass(frozen=True)
class Determination:
    period: Month
    terms: Terms
    effective: Mapping[str, Month]
    """By category, the month in which this month's factor is billed."""
    figures: Mapping[Key, Figure]

    def figure(self, category: str, scope: str, name: str) -> Figure | None:
        return self.figures.get(Key(str(self.period), category, scope, name))

    def value(self, category: str, scope: str, name: str) -> Decimal:
        """A figure's value; zero for one that did not arise, such as interest on no order."""
        figure = self.figure(category, scope, name)
        return ZERO if figure is None else figure.value

    def expr(self, category: str, scope: str, name: str) -> Expr:
        """`value`, with the way back to its figure."""
        figure = self.figure(category, scope, name)
        return NOTHING if figure is None else Expr(figure.key, Fraction(figure.value))

    def rate(self, category: str, month: Month | None = None) -> Figure | None:
        """The interest rate that it read for a month, by default its own."""
        month = month or self.period
        own = self.figure(category, INPUTS, f"rate {month}")
        return own or self.figure(category, INPUTS, f"rate {month.year}")

    def in_memory(self) -> "Determination":
        """With its figures read, if they were to be read on demand."""
        return replace(self, figures=dict(self.figures))


@dataclass(frozen=True)
class SideFigures:
    """What the engine worked out beside the book. The book may have others under the same keys."""

    own: Mapping[Key, Figure]
    borrowed: Mapping[Key, Figure]
    """The closed months' figures that those read."""

    @classmethod
    def of(cls, own: Mapping[Key, Figure], closed: Sequence[Determination] = ()) -> "SideFigures":
        months = {str(month.period): month for month in closed}
        read = {key for f in own.values() for key in operands_of(f.formula) if key not in own}
        found = (months[key.period].figures.get(key) for key in read if key.period in months)
        return cls(own, {figure.key: figure for figure in found if figure})


def first_open_month(closed: Sequence[Determination], terms: Terms) -> Month:
    return closed[-1].period + 1 if closed else terms.first_period


def all_figures(months: Iterable[Determination]) -> dict[Key, Figure]:
    return {key: figure for month in months for key, figure in month.figures.items()}
