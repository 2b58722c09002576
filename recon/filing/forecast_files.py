"""Reading a projection's files as an import would, but for the open months and with no posting."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from recon.core.errors import InputError, Place, Problem, Spot, line_and_cell
from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.paths import File
from recon.core.periods import Month
from recon.core.rows import (
    Amortization,
    BillingMonth,
    ChargeInput,
    Entry,
    Fact,
    Filed,
    FiledCharge,
    InterestRate,
    Opening,
    Order,
    SettlementParts,
    Usage,
)
from recon.core.wording import listed, month_runs
from recon.intake.files import open_file
from recon.intake.results import FileRead, TableRead
from recon.monthly.importing.input_files import read_inputs
from recon.monthly.importing.input_tables import tables_for
from recon.monthly.importing.remembered import Memory
from recon.riders.terms import Terms
from recon.trueup.forecasts import Forecast, Total

USED = (
    Usage,
    InterestRate,
    Order,
    Amortization,
    Filed,
    BillingMonth,
    ChargeInput,
    Opening,
    FiledCharge,
    SettlementParts,
)
TWICE = (
    "Keep one of them. If they are alternatives, save each as a file and give it to «Scenario»; "
    "if they are parts, give each a type or a class."
)

CASE_WORD = re.compile(r"(?i)(?<![a-z])(actual|budget|forecast|plan|project)")
CASE_HEADING = re.compile(r"(?i)\s*(scenario|case|version)\s*")

Located = tuple[object, Place, Entry | Fact]
"""A row, with what it is part of: a table, or one case in a table."""


@dataclass
class ForecastFiles:
    terms: Terms
    periods: Sequence[Month]
    memory: Memory
    mapping: File | None = None
    beside: bool = True
    notes: list[str] = field(default_factory=list)
    """How the files were read, and what in them was left out."""

    def read(self, files: Sequence[File]) -> Forecast:
        offered = [replace(table, is_forecast=True) for table in tables_for(self.terms)]
        read = read_inputs(
            files, self.terms, None, self.mapping, None, offered, self.memory, self.beside
        )
        rows = list(self._rows(read))
        _refuse_repeats(rows)
        totals: dict[Total, Decimal] = defaultdict(lambda: ZERO)
        facts: dict[object, list[Fact]] = defaultdict(list)
        for _, _, row in rows:
            if isinstance(row, Entry):
                totals[_total_of(row)] += row.amount
            elif row.repeats or row not in facts[row.key]:
                facts[row.key].append(row)
        whole = Inputs(facts=tuple(fact for alike in facts.values() for fact in alike)).added_up
        return Forecast(dict(totals), tuple(whole))

    def _rows(self, read: Sequence[FileRead]) -> Iterator[Located]:
        number = 0
        for file in read:
            name, closed, unused, kept = file.path.name, set(), set(), 0
            for table in file.tables:
                number += 1
                self.notes += [f"{name}: {' '.join(table.notes)}"] * bool(table.notes)
                cases = _cases(file, table)
                for spot, row in table.located:
                    if not isinstance(row, (Entry, *USED)):
                        unused.add(table.table)
                    elif (month := self._month_of(row)) < self.periods[0]:
                        closed.add(month)
                    else:
                        line, cell = line_and_cell(spot)
                        kept += 1
                        place = Place(str(file.path), table.sheet, line, cell=cell)
                        yield (number, cases.get(spot)), place, row
            if closed:
                self.notes.append(
                    f"{name}: {'the' if kept else 'all its'} rows for {month_runs(closed)} are "
                    f"left out, since the projection starts in {self.periods[0]}."
                )
            if unused:
                self.notes.append(f"{name}: no factor rests on {listed(sorted(unused))}.")

    def _month_of(self, row: Entry | Fact) -> Month:
        if isinstance(row, Entry):
            return row.booked or row.period
        if isinstance(row, Opening):
            return self.terms.first_period
        if isinstance(row, Filed):
            return row.effective
        # A year's true-up may need usage from before the book began.
        if isinstance(row, Usage) and row.period < self.terms.first_period:
            return self.periods[0]
        return row.period if isinstance(row, Usage | Amortization) else self.periods[0]


def _cases(file: FileRead, table: TableRead) -> dict[Spot, object]:
    """What each row's labels call it, such as a budget, or its cell in a column of scenarios."""
    grid = next((g for g in open_file(file.path)[1] if g.place.sheet == table.sheet), None)
    top = grid.top if grid else []
    marked = {n for _, cells in top for n, cell in enumerate(cells) if CASE_HEADING.fullmatch(cell)}
    if grid is None or not (marked or table.origins):
        return {}
    lines, found = dict(grid.rows()), {}

    def text(line: int, index: int) -> str:
        return "".join(lines.get(line, [])[index : index + 1]).strip().casefold()

    for spot, _ in table.located:
        line, cell = line_and_cell(spot)
        labels = table.origins[cell].labels.values() if cell in table.origins else ()
        words = frozenset(word for label in labels for word in CASE_WORD.findall(text(*label)))
        found[spot] = (words, *(text(line, index) for index in sorted(marked)))
    return dict(found)


def _total_of(entry: Entry) -> Total:
    return Total(entry.booked or entry.period, entry.period, entry.category, entry.kind)


def _refuse_repeats(rows: Sequence[Located]) -> None:
    """A budget and a forecast of one month must not be added together, nor a whole to its parts."""
    seen: dict[object, dict[tuple[object, tuple[str, ...]], Located]] = defaultdict(dict)
    problems: dict[tuple[object, object], Problem] = {}
    for source, place, row in rows:
        whole, part, what = _identity(row)
        for (its_source, its_part), (_, its_place, its_row) in seen[whole].items():
            are_apart = any(a and b and a != b for a, b in zip(part, its_part, strict=True))
            adds_up = isinstance(row, Entry) or row.repeats
            if not are_apart and (its_source != source if adds_up else its_row != row):
                problem = Problem(place, f"{what} is also given at {its_place}.", TWICE)
                problems.setdefault((its_source, source), problem)
        seen[whole].setdefault((source, part), (source, place, row))
    if problems:
        raise InputError(problems.values())


def _identity(row: Entry | Fact) -> tuple[object, tuple[str, ...], str]:
    """The figure that a row gives, the part of it, and that figure in words."""
    if isinstance(row, Entry):
        part = tuple(label.casefold() for label in (row.type, row.service_class, row.supplier))
        return _total_of(row).forms[0], part, f"{row.category} {row.kind} for {row.period}"
    if isinstance(row, Usage):
        what = f"{row.category} {row.measure} for {row.period}"
        return row.whole_key, (row.service_class.casefold(),), what
    return row.key, (), " ".join(map(str, row.key))
