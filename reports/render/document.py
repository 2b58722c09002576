"""A report is data: blocks of text and figures that any renderer can lay out.

All text in a document is plain. No renderer may read it as markup.

A schedule foots, or it cannot be built. Down a column, every line counts in the total below it
unless its row says otherwise. Across a row, the columns say which of them add up.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple, TypeAlias

from recon.core.derivation import DOLLARS, Expr, Figure, Formula, Key, operands_of, total
from recon.core.errors import ReconError
from recon.core.money import accounting, places_of, round_half_away
from reports.render.stationery import Stationery


class FootingError(ReconError):
    """A schedule's printed lines do not add to its printed total."""

    code = "inconsistent"


@dataclass(frozen=True, slots=True)
class Amount:
    """A number. `key` names its derivation; a report's own subtotal has a `formula` instead."""

    value: Decimal
    unit: str = DOLLARS
    key: Key | None = None
    formula: Formula | None = None
    case: str = ""
    """Names the calculation beside the book that its keys belong to, such as a scenario."""

    @classmethod
    def derived(
        cls, value: Decimal, formula: Formula | None, unit: str = DOLLARS, case: str = ""
    ) -> "Amount":
        """A result's value, with the formula that it kept, if that reads any figure."""
        if isinstance(formula, Key):
            return cls(value, unit, formula, case=case)
        return cls(value, unit, None, formula if any(operands_of(formula)) else None, case)

    @classmethod
    def of(cls, figure: Figure) -> "Amount":
        return cls(figure.value, figure.unit, figure.key)

    @classmethod
    def net(cls, added: Iterable["Amount"], less: Iterable["Amount"] = ()) -> "Amount":
        """A subtotal or difference of dollar amounts, which still leads back to each of them."""
        return cls.dollars(total(a.expr for a in added) - total(a.expr for a in less))

    @classmethod
    def summed(cls, parts: Sequence["Amount"]) -> "Amount":
        """A sum in the parts' own unit, such as of factors."""
        if len(parts) == 1:
            return parts[0]
        value = sum((part.value for part in parts), Decimal())
        return cls(value, parts[0].unit, formula=total(part.expr for part in parts).formula)

    @classmethod
    def dollars(cls, expr: Expr) -> "Amount":
        value = round_half_away(expr.exact)
        if isinstance(expr.formula, Key):
            return cls(value, key=expr.formula)
        return cls(value, formula=expr.formula)

    @property
    def derivation(self) -> Formula | None:
        """None for an amount that no figure of the ledger leads to."""
        source = self.key or self.formula
        return source if any(operands_of(source)) else None

    @property
    def expr(self) -> Expr:
        literal = Expr.of(self.value)
        return Expr(self.key or self.formula or literal.formula, literal.exact)

    def __str__(self) -> str:
        return accounting(self.value)


Cell: TypeAlias = str | Amount
RowStyle: TypeAlias = Literal["plain", "section", "subtotal", "total"]
"""A subtotal adds the lines since the last sum. A total adds all above it, each amount once."""
RowRole: TypeAlias = Literal["add", "less", "memo", "result"]
"""How a row enters the sums below it. A "memo" enters none.

Nor does a "result", which is set like a total and is no sum: a quotient, for example.
"""
ColumnRole: TypeAlias = Literal[
    "", "add", "less", "total", "opening", "closing", "part", "unsummed"
]
"""How a column adds across, among those of its unit.

A "total" adds the terms on its left, an earlier total included, and any "part" columns on its right
add up to it. "opening" and "closing" are a roll-forward's first term and total: a total row has the
first line's and the last line's. An "unsummed" column, such as of percentages, adds neither way.
"""


def cell_of(figure: Figure | None) -> Cell:
    """Blank for a figure that did not arise."""
    return Amount.of(figure) if figure else ""


@dataclass(frozen=True)
class Column:
    title: str
    unit: str = ""
    """Shown under the title."""
    role: ColumnRole = ""


@dataclass(frozen=True)
class Row:
    """A row may be shorter than its schedule. A "section" row has one cell, a caption.

    After a row with no cells, sums start afresh.
    """

    cells: tuple[Cell, ...]
    style: RowStyle = "plain"
    role: RowRole = "add"

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Term(NamedTuple):
    sign: int
    row: int
    column: int


class Footing(NamedTuple):
    """A printed total, and the cells that add up to it."""

    row: int
    column: int
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Schedule:
    title: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    key_columns: int = 1
    """How many leading columns identify a row. They are repeated if the schedule is split."""

    def __post_init__(self) -> None:
        if any(len(row.cells) > len(self.columns) for row in self.rows):
            raise ValueError(f'a row of "{self.title}" has more cells than there are columns')
        for footing in self.footings():
            self._require(footing)

    def footings(self) -> Iterator[Footing]:
        """Each printed total: those down the columns, then those across the rows."""
        for footing in (*_down(self), *_across(self)):
            if isinstance(self.rows[footing.row].cell(footing.column), Amount):
                yield footing

    def _require(self, footing: Footing) -> None:
        row = self.rows[footing.row]
        printed = _value(row.cell(footing.column))
        values = [(t.sign, _value(self.rows[t.row].cell(t.column))) for t in footing.terms]
        added = sum((sign * Fraction(value) for sign, value in values), Fraction())
        if added != Fraction(printed):
            places = max(places_of(value) for _, value in [(1, printed), *values])
            raise FootingError(
                f'The schedule "{self.title}" does not add up, so it was not made. In row '
                f'"{row.cell(0)}", column "{self.columns[footing.column].title}", the total is '
                f"{accounting(printed)} and its lines come to "
                f"{accounting(round_half_away(added, places))}. Run «Verify»; if the book "
                "verifies, this is a fault in rider-recon."
            )

    def cells(self, index: int) -> list[Cell]:
        """One column's cells, leaving out section captions."""
        return [row.cell(index) for row in self.rows if row.style != "section"]

    def is_numeric(self, index: int) -> bool:
        return any(isinstance(cell, Amount) for cell in self.cells(index))


def _value(cell: Cell) -> Decimal:
    return cell.value if isinstance(cell, Amount) else Decimal()


def _down(schedule: Schedule) -> Iterator[Footing]:
    # Each item is a sign and a row's number. `sums` has the sums so far, and `lines` has the rows
    # since the last of them.
    sums: list[tuple[int, int]] = []
    lines: list[tuple[int, int]] = []
    for number, row in enumerate(schedule.rows):
        entered = {"add": [(1, number)], "less": [(-1, number)]}.get(row.role, [])
        if not row.cells:
            sums, lines = [], []
        elif row.style == "plain":
            lines += entered
        elif row.style != "section" and row.role != "result":
            if row.style == "total":
                sums, lines = [], sums + lines
            for index, column in enumerate(schedule.columns):
                if column.role != "unsummed":
                    read = {"opening": lines[:1], "closing": lines[-1:]}.get(column.role, lines)
                    yield Footing(number, index, tuple(Term(s, line, index) for s, line in read))
            sums, lines = sums + entered, []


def _across(schedule: Schedule) -> Iterator[Footing]:
    for index, columns in _sums_across(schedule):
        for number in range(len(schedule.rows)):
            yield Footing(number, index, tuple(Term(s, number, column) for s, column in columns))


def _sums_across(schedule: Schedule) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    """Each total's column, with the signed columns that give it."""
    for unit in dict.fromkeys(column.unit for column in schedule.columns):
        last: int | None = None
        terms: list[tuple[int, int]] = []
        parts: dict[int | None, list[tuple[int, int]]] = {}
        for index, column in enumerate(schedule.columns):
            if column.unit != unit:
                continue
            if column.role in ("total", "closing"):
                yield index, terms if last is None else [(1, last), *terms]
                last, terms = index, []
            elif column.role in ("add", "opening", "less"):
                terms.append((-1 if column.role == "less" else 1, index))
            elif column.role == "part":
                parts.setdefault(last, []).append((1, index))
            elif column.title == "Total" and not column.role and schedule.is_numeric(index):
                raise ValueError(f'the Total column of "{schedule.title}" has no role')
        if terms or None in parts:
            raise ValueError(f'"{schedule.title}" has columns that add up to no total')
        yield from ((whole, each) for whole, each in parts.items() if whole is not None)


def with_rounding(lines: Sequence[Row], summed: Row) -> list[Row]:
    """Lines that are carried unrounded, a line for what their rounding leaves, and their total.

    It covers no more than half of the last digit of each.
    """
    cells: list[Cell] = ["Rounding", *[""] * (len(summed.cells) - 1)]
    for index, whole in enumerate(summed.cells):
        if isinstance(whole, Amount) and any(line.cell(index) for line in lines):
            values = [whole.value, *(-_value(line.cell(index)) for line in lines)]
            left = sum(values, Decimal())
            if left and 2 * abs(left).scaleb(places_of(whole.value)) <= len(values):
                cells[index] = Amount(left, whole.unit)
    return [*lines, *[Row(tuple(cells))] * any(cells[1:]), summed]


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    kept_whole: bool = False
    """Whether all up to the next level-1 heading should share a page, if it fits on one."""


@dataclass(frozen=True)
class Prose:
    """A paragraph. `lead` is a few words set in bold before it; a "notice" must not be missed.

    A "blank" says what a person is to write in its place.
    """

    text: str
    lead: str = ""
    style: Literal["body", "note", "notice", "question", "blank"] = "body"


@dataclass(frozen=True)
class SignatureBlock:
    """Captioned lines for a person to fill in. The product never fills them."""

    captions: tuple[str, ...]


@dataclass(frozen=True)
class PageBreak:
    pass


@dataclass(frozen=True)
class Series:
    name: str
    points: tuple[Amount | None, ...]
    """One for each of the chart's labels. None is a gap, not a zero."""


@dataclass(frozen=True)
class Chart:
    """A picture of figures that a schedule also prints, so a renderer may leave it out.

    A "bridge" has one series: a first level, the steps from it, and the level that they reach.
    """

    title: str
    kind: Literal["line", "bar", "bridge"]
    unit: str
    labels: tuple[str, ...]
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if any(len(series.points) != len(self.labels) for series in self.series):
            raise ValueError(f'a series of "{self.title}" does not have one point for each label')
        if self.kind == "bridge" and self.spans()[-2][1] != self.spans()[-1][1]:
            raise ValueError(f'the steps of "{self.title}" do not reach its last level')

    def spans(self) -> list[tuple[Decimal, Decimal]]:
        """Where each bar of a bridge starts and ends."""
        *steps, last = (point.value if point else Decimal() for point in self.series[0].points)
        return [*pairwise(accumulate(steps, initial=Decimal())), (Decimal(), last)]

    def heights(self) -> list[Decimal]:
        """The values that its scale must reach."""
        if self.kind == "bridge":
            return [end for _, end in self.spans()]
        return [point.value for series in self.series for point in series.points if point]


@dataclass(frozen=True)
class Contents:
    """The document's headings down to level `depth`, with their page numbers."""

    title: str = "Contents"
    depth: Literal[1, 2] = 1


Block: TypeAlias = Heading | Prose | Schedule | Chart | Contents | SignatureBlock | PageBreak


@dataclass(frozen=True)
class Cover:
    """A first page of its own: the document's titles, then captioned particulars."""

    particulars: tuple[tuple[str, str], ...] = ()
    """Such as ("Period", "January 2007"). An empty caption continues the one above."""
    notices: tuple[Prose, ...] = ()


@dataclass(frozen=True)
class Stamp:
    """A Bates number on every page, counting up from `first`, with a legend beside it."""

    prefix: str
    first: int
    legend: str = ""

    def number(self, offset: int = 0) -> str:
        return f"{self.prefix}-{self.first + offset:06d}"

    def span(self, offset: int, count: int) -> str:
        first, last = self.number(offset), self.number(offset + count - 1)
        return first if first == last else f"{first} to {last}"


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    company: str
    blocks: tuple[Block, ...]
    footer: str = ""
    draft: bool = False
    cover: Cover | None = None
    stamp: Stamp | None = None
    address: str = ""
    """The company's, printed under its name."""
    stationery: Stationery = Stationery()  # noqa: RUF009 (it is frozen)

    def amounts(self) -> Iterator[Amount]:
        """Those that are printed as numbers. A chart's are only drawn."""
        for block in self.blocks:
            if isinstance(block, Schedule):
                yield from (c for row in block.rows for c in row.cells if isinstance(c, Amount))
