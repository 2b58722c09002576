"""What one table of one file will add to the ledger."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from recon.core.errors import Code, Place, Problem, Spot, line_and_cell
from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import Fact
from recon.ledger.records import PostedEntry
from recon.ledger.writer import NewEntry, NewFact
from recon.riders.terms import Terms
from recon.trueup.determination import Determination, first_open_month


@dataclass(frozen=True)
class Cutoff:
    """What the closed months have settled."""

    terms: Terms
    closed: Sequence[Determination]
    calendar: Inputs = field(default_factory=Inputs)
    """The billing calendar's rows, which say until when a month can be reopened."""

    @cached_property
    def first_open(self) -> Month:
        return first_open_month(self.closed, self.terms)

    @cached_property
    def used(self) -> dict[int, Month]:
        """Each fact that a close has read, with the first month that did."""
        return {
            figure.source.record: month.period
            for month in reversed(self.closed)
            for figure in month.figures.values()
            if figure.source and figure.source.record
        }

    def determining(self, effective: Month, category: str) -> Month | None:
        """The first closed month whose factor is billed in `effective` or later."""
        months = (m for m in self.closed if m.effective.get(category, effective - 1) >= effective)
        return next((month.period for month in months), None)

    def first_open_effective(self, category: str) -> Month:
        """The first effective month whose factor is still to be determined."""
        if self.closed and category in self.closed[-1].effective:
            return self.closed[-1].effective[category] + 1
        return self.first_open + self.terms.lag(category)


@dataclass(eq=False)
class Plan:
    file: str
    sheet: str
    replaces: Mapping[int, int]
    """By line, the record of the entry that it is said to correct."""
    is_crossed: bool = False
    """Whether each row is a cell, and so the month's one figure for its label."""
    entries: list[NewEntry] = field(default_factory=list)
    facts: list[NewFact] = field(default_factory=list)
    reversed: list[tuple[Spot, PostedEntry]] = field(default_factory=list)
    """Each with the line that replaces it, or 0 if the file supersedes its import and lacks it."""
    replaced_lines: set[Spot] = field(default_factory=set)
    replaced_facts: list[tuple[Spot, Fact, Fact]] = field(default_factory=list)
    """Each line with the old row and the new."""
    late_lines: set[Spot] = field(default_factory=set)
    otherwise_classed: list[tuple[Spot, PostedEntry]] = field(default_factory=list)
    """Rows that were skipped as known, although the book has another type or class for them."""
    cautions: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def refuse(
        self, line: Spot, column: str, message: str, remedy: str, code: Code = "conflict"
    ) -> None:
        self.problems.append(Problem(self.place(line).at(column), message, remedy, code))

    def place(self, line: Spot) -> Place:
        return Place.of(self.file, self.sheet, line)

    def record_named_on(self, line: Spot) -> int | None:
        return self.replaces.get(line_and_cell(line)[0]) if self.replaces else None

    @property
    def posted_lines(self) -> set[Spot]:
        return ({new.line for new in self.entries} | {new.line for new in self.facts}) - {0}


def titled(spot: Spot) -> str:
    """To start a sentence."""
    line, cell = line_and_cell(spot)
    return f"Cell {cell}" if cell else f"Line {line}"
