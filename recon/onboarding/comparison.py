"""A parallel run: the department's own figures beside the book's. It changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from recon.core.derivation import DOLLARS, Formula
from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.grouping import grouped
from recon.core.inputs import Inputs
from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.monthly.snapshot import Snapshot
from recon.onboarding.causes import Months, other_readings, slips
from recon.onboarding.differences import Compared, compared
from recon.onboarding.terms_compared import LABELS, Address, Stated, arises_in, unit_of, working_of
from recon.riders.terms import Terms

MOST_CAUSES = 2


@dataclass(frozen=True)
class ComparedFigure:
    period: Month
    category: str
    component: str
    term: str
    unit: str
    theirs: Decimal
    ours: Decimal
    carried: Decimal
    """The part of theirs less ours that follows from the differences before it."""
    new: Decimal
    causes: tuple[str, ...]
    """What would explain the new part. They are suggestions, and prove nothing."""
    place: Place
    provisional: bool
    formula: Formula | None = field(default=None, repr=False, compare=False)
    """How `ours` follows from the book's figures."""

    @property
    def differs(self) -> bool:
        return bool(self.carried or self.new)


@dataclass(frozen=True)
class Comparison(Result):
    columns = field_names(ComparedFigure)

    file: str
    agrees: bool
    """Whether every figure that could be compared is the book's."""
    first_differences: tuple[ComparedFigure, ...]
    """One for each category that differs."""
    figures: tuple[ComparedFigure, ...]
    """By category, month and term."""
    not_compared: tuple[Stated, ...]
    """Those of months that the book cannot compute yet, from before its first, or that its clause
    does not work out."""
    notes: tuple[str, ...]
    head: str
    terms: Terms = field(repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(figure) for figure in self.figures]


def comparison_of(
    file: str, stated: Sequence[Stated], notes: Sequence[str], snapshot: Snapshot, inputs: Inputs
) -> Comparison:
    """`snapshot` has the book's whole history, and `inputs` all that other readings may need."""
    months = snapshot.months
    placed = _placed(stated, months)
    if not placed:
        reach = f"{months[0].period} through {months[-1].period}" if months else "no month yet"
        raise ReconError(
            f"No figure of {file} is for a month that the book can compute, which is {reach}. "
            "Import that month's entries and usage, and run «Check».",
            code="blocked",
        )
    dollars = [s.value for s in stated if unit_of(s.term, snapshot.terms.rider) == DOLLARS]
    is_whole = any(dollars) and all(value == int(value) for value in dollars)
    step = Decimal(1 if is_whole else "0.01")
    found = _compared(placed, months, step)
    causes = _causes(found, stated, snapshot, inputs, step)
    order = {category: number for number, category in enumerate(snapshot.terms.categories)}
    in_order = sorted(found.items(), key=lambda item: (order[item[0].category], item[0].period))
    by_period = {month.period: month for month in months}
    figures = tuple(
        ComparedFigure(
            *address, unit_of(line.term, snapshot.terms.rider), line.theirs, line.ours,
            line.carried, line.new, causes.get(address, ()), placed[address].place,
            line.period in snapshot.open_periods,
            working_of(by_period[address.period], *address[1:]).formula,
        )
        for address, line in in_order
    )  # fmt: skip
    firsts = grouped((figure for figure in figures if figure.differs), lambda f: f.category)
    used = {id(figure) for figure in placed.values()}
    rounded = ["Its amounts are all whole dollars, so the book's are compared as rounded."]
    return Comparison(
        file,
        not firsts,
        tuple(each[0] for each in firsts.values()),
        figures,
        tuple(s for s in stated if id(s) not in used and _period_of(s, months) is None),
        (*notes, *rounded * is_whole),
        snapshot.head.hash,
        snapshot.terms,
    )


def _period_of(figure: Stated, months: Months) -> Month | None:
    """Where two months set one factor, the second completes it."""
    for month in reversed(months):
        effective = month.effective.get(figure.category)
        if (
            effective
            and arises_in(month, figure.category, figure.term)
            and (figure.period == month.period if figure.period else figure.effective == effective)
        ):
            return month.period
    return None


def _placed(stated: Sequence[Stated], months: Months) -> dict[Address, Stated]:
    placed: dict[Address, Stated] = {}
    problems = []
    for figure in stated:
        if period := _period_of(figure, months):
            address = Address(period, figure.category, figure.component, figure.term)
            if (earlier := placed.setdefault(address, figure)).value != figure.value:
                message = (
                    f"gives {LABELS[figure.term].lower()} for {period} {figure.category} as "
                    f"{accounting(figure.value)}, but {earlier.place} has "
                    f"{accounting(earlier.value)}."
                )
                problems.append(Problem(figure.place, message, "Compare one of them at a time."))
    if problems:
        raise InputError(problems)
    return placed


def _compared(
    placed: Mapping[Address, Stated], months: Months, step: Decimal
) -> dict[Address, Compared]:
    theirs: dict[tuple[str, str], dict[Month, dict[str, Decimal]]] = defaultdict(dict)
    for (period, category, component, term), figure in placed.items():
        theirs[category, component].setdefault(period, {})[term] = figure.value
    return {
        Address(line.period, category, component, line.term): line
        for (category, component), by_month in theirs.items()
        for line in compared(months, category, component, by_month, step)
    }


def _causes(
    found: Mapping[Address, Compared],
    stated: Sequence[Stated],
    snapshot: Snapshot,
    inputs: Inputs,
    step: Decimal,
) -> dict[Address, tuple[str, ...]]:
    new = {address: line for address, line in found.items() if line.new}
    readings = _explained_by_readings(new, _placed(stated, snapshot.months), snapshot, inputs, step)
    entries = grouped(snapshot.entries, lambda entry: (entry.booked, entry.category))

    def all_of(address: Address) -> Iterator[str]:
        period, category, component, _ = address
        yield from readings.get(address, ())
        yield from slips(
            new[address], snapshot.months, category, component, entries[period, category]
        )

    return {address: tuple(islice(all_of(address), MOST_CAUSES)) for address in new}


def _explained_by_readings(
    new: Mapping[Address, Compared],
    placed: Mapping[Address, Stated],
    snapshot: Snapshot,
    inputs: Inputs,
    step: Decimal,
) -> dict[Address, list[str]]:
    """A reading explains a difference that is no longer new under it. The one that leaves the
    fewest differences is given."""
    tried = []
    for words, months in other_readings(snapshot.months, inputs) if new else ():
        under_it = _compared(placed, months, step)
        cured = [address for address in new if address in under_it and not under_it[address].new]
        tried.append((sum(bool(line.new) for line in under_it.values()), words, cured))
    explained: dict[Address, list[str]] = {}
    for _, words, cured in sorted(tried, key=lambda each: each[0]):
        for address in cured:
            explained.setdefault(address, [words])
    return explained
