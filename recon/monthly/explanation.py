"""Any figure as a tree of formula, operands and citation. It reads the derivation as recorded."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, Protocol

from recon.core.derivation import INPUTS, Figure, Formula, Key, Operation, operands_of
from recon.core.errors import Place, ReconError
from recon.core.money import accounting, plain
from recon.core.periods import Month
from recon.core.results import Result, ResultList, field_names, field_values
from recon.ledger.entry_index import EntryIndex
from recon.monthly.snapshot import Reach, Snapshot
from recon.riders.terms import Terms
from recon.system.toml_files import nearest
from recon.trueup.brought_forward import is_brought_forward
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import CATEGORY, ENTRIES
from recon.trueup.in_force import in_force_from
from recon.trueup.statement import STATEMENT

FACTOR = "cents_per_kwh"
DEEPEST = 12
"""A deeper branch goes on as a tree of its own, so that every tree fits the page."""
SIGNS = {"+": (" + ", 1), "-": (" - ", 1), "*": (" x ", 2), "/": (" / ", 2)}
"""Each operator's sign, and how tightly it binds."""

Continued = Literal["", "above", "below", "not shown"]


class Figures(Protocol):
    """Where figures are read from: a book, or its ledger as it once stood."""

    @property
    def closed_terms(self) -> Terms: ...

    def snapshot(self, reach: Reach, /) -> Snapshot: ...


@dataclass(frozen=True)
class EntryLine:
    place: Place
    amount: Decimal
    reference: str
    description: str


@dataclass(frozen=True)
class Node:
    """One figure in a tree. Its operands are the nodes that follow it, one `depth` further in."""

    depth: int
    period: str
    category: str
    figure: str
    """The name by which `explain` finds it."""
    label: str
    value: Decimal
    unit: str
    citation: str
    provisional: bool
    formula: str = ""
    arithmetic: str = ""
    """The formula again, with values in place of names."""
    source: str = ""
    continued: Continued = ""
    """Where its derivation is, if not here."""
    entries: tuple[EntryLine, ...] = ()


@dataclass(frozen=True)
class Explanation(Result):
    columns = tuple(name for name in field_names(Node) if name != "entries")

    provisional: bool
    """Whether the figure rests on a month that is still open."""
    nodes: tuple[Node, ...]
    """In reading order. The first is the figure that was asked for."""
    filed_instead: str = ""
    """If that figure is a factor and another was filed, a sentence that says so."""

    def rows(self) -> list[dict[str, Any]]:
        """An entry is a row below its total."""
        rows = []
        for node in self.nodes:
            row = {name: value for name, value in field_values(node).items() if name != "entries"}
            rows.append(row)
            for entry in node.entries:
                label = " ".join(filter(None, [entry.reference, entry.description]))
                own = {"label": label, "value": entry.amount, "source": str(entry.place)}
                rows.append(row | own | {"depth": node.depth + 1, "figure": ""})
        return rows


@dataclass(frozen=True)
class ListedFigure:
    figure: str
    label: str
    value: Decimal
    unit: str
    citation: str
    provisional: bool


class FigureList(ResultList[ListedFigure]):
    columns = field_names(ListedFigure)


def explain(
    book: Figures,
    month: str | Month | int,
    category: str,
    figure: str | None = None,
    *,
    depth: int | None = None,
    all_months: bool = False,
) -> Explanation:
    """A month's factor or a year's closing balance, or else `figure`, down to file and line.

    Other months' figures are leaves, unless `all_months`. `depth` limits the levels of operands.
    """
    if depth is not None and depth < 0:
        raise ReconError(f"The depth is {depth}. Give 0 or more.")
    subject = _subject(book, month, category, all_months)
    root = subject.find(figure)
    nodes = tuple(subject.walk(root, depth, all_months))
    return Explanation(nodes[0].provisional, nodes, _filed_instead(subject.snapshot, root))


def figure_named(book: Figures, month: str, category: str, name: str) -> Figure:
    subject = _subject(book, month, category)
    return subject.figures[subject.find(name)]


def _filed_instead(snapshot: Snapshot, key: Key) -> str:
    """The derivation of a factor must not pass for that of another one, which was billed."""
    if key.name == "charge":
        return " ".join(
            f"{each.difference_in_words} Bills carry the first. This derives the second."
            for each in charges_set_by(snapshot.months[-1:], snapshot.inputs)
            if each.computed.key == key and each.differs
        )
    if key.name != FACTOR:
        return ""
    effective, unit = snapshot.months[-1].effective[key.category], snapshot.terms.rider.factor.unit
    in_force = in_force_from(effective, snapshot.history, snapshot.inputs)[effective, key.category]
    return " ".join(
        f"The {name} for {effective.label} was filed as "
        f"{accounting(filed.value if isinstance(filed, Figure) else filed)} {unit}, and bills "
        "carry that. This derivation is of the one computed."
        for name, filed in in_force.filed_instead.items()
        if key.scope in (CATEGORY, name)
    )


def list_figures(book: Figures, month: str | Month | int, category: str) -> FigureList:
    subject = _subject(book, month, category)
    return FigureList(
        ListedFigure(name_of(f.key), f.label, f.value, f.unit, f.citation, subject.is_open(f.key))
        for f in subject.own
    )


def formula_text(formula: Formula, word_for: Callable[[Key], str]) -> str:
    """A formula as people write it. `word_for` gives each figure's name, or its value."""
    if isinstance(formula, Key):
        return word_for(formula)
    if isinstance(formula, Decimal):
        return f"({plain(formula)})" if formula < 0 else plain(formula)
    parts = [formula_text(operand, word_for) for operand in formula.operands]
    if formula.operator not in SIGNS:
        return f"{formula.operator}({', '.join(parts)})"
    sign, strength = SIGNS[formula.operator]
    for index, operand in enumerate(formula.operands):
        if isinstance(operand, Operation) and operand.operator in SIGNS:
            inner = SIGNS[operand.operator][1]
            if inner < strength or (inner == strength and index and formula.operator != "+"):
                # The brackets are square, because parentheses around an amount mean that it is
                # negative.
                parts[index] = f"[{parts[index]}]"
    return sign.join(parts)


def name_of(key: Key) -> str:
    return key.name if key.scope in (CATEGORY, STATEMENT) else f"{key.scope}.{key.name}"


def _symbols(figure: Figure) -> list[str]:
    """The engine puts the tariff's symbol in the label: "Remaining balance (RB)"."""
    return re.findall(r"\(([\w-]+)\)", figure.label)


def _subject(
    book: Figures, when: str | Month | int, category: str, all_months: bool = False
) -> "_Subject":
    period = str(when).strip()
    is_year = re.fullmatch(r"[12][0-9]{3}", period)
    terms = book.closed_terms
    month = None if is_year else Month.parse(period)
    reach = Reach(month, month) if month else Reach.of_year(terms, int(period))
    if reach.last < terms.first_period:
        raise ReconError(f"{period} is before the book's first month, {terms.first_period}.")
    snapshot = book.snapshot(Reach(reach.last, reach.first).with_history(all_months))
    computed = [month.period for month in snapshot.months]
    if not computed or period not in (str(computed[-1]), str(terms.rider.year_of(computed[-1]))):
        end = f"The book's figures end at {computed[-1]}. " if computed else ""
        raise ReconError(
            f"{period} cannot be computed yet. {end}Run «Check» to see why.", code="blocked"
        )
    figures = snapshot.figures
    if is_year:
        figures = figures | dict(snapshot.statement(int(period)).figures)
    known = {key.category.casefold(): key.category for key in figures if key.period == period}
    if category.casefold() not in known:
        remedy = nearest(category, known.values())
        raise ReconError(f'{period} has no category "{category}". {remedy}', code="not_found")
    return _Subject(snapshot, figures, period, known[category.casefold()])


@dataclass(frozen=True)
class _Subject:
    """The period and category that were asked about."""

    snapshot: Snapshot
    figures: Mapping[Key, Figure]
    period: str
    category: str

    @cached_property
    def own(self) -> list[Figure]:
        return [f for key, f in self.figures.items() if key[:2] == (self.period, self.category)]

    def is_open(self, key: Key) -> bool:
        rider, months = self.snapshot.terms.rider, self.snapshot.open_periods
        return any(key.period in (str(month), str(rider.year_of(month))) for month in months)

    def find(self, wanted: str | None) -> Key:
        """A bare name is the category's own figure, or else the first component's that has it."""
        if wanted is None:
            wanted = FACTOR if any(f.key.name == FACTOR for f in self.own) else "closing_balance"
        asked = wanted.strip().casefold()
        found = [f.key for f in self.own if asked == name_of(f.key).casefold()] or [
            f.key for f in self.own if asked in map(str.casefold, self._names(f))
        ]
        components = [component.name for component in self.snapshot.terms.rider.components]
        for scope in (CATEGORY, STATEMENT, *components):
            if preferred := [key for key in found if key.scope == scope]:
                return preferred[0]
        if len(found) == 1:
            return found[0]
        if found:
            choices = ", ".join(map(name_of, found))
            raise ReconError(f'"{wanted}" could be several figures. Use one of: {choices}.')
        hint = nearest(wanted, (name for f in self.own for name in self._names(f)))
        raise ReconError(
            f'{self.period} {self.category} has no figure "{wanted}". '
            f"{hint + ' ' if hint.endswith('?') else ''}«List of figures» shows them all.",
            code="not_found",
        )

    def _names(self, figure: Figure) -> list[str]:
        key = figure.key
        bare = [key.name, *_symbols(figure), *(["factor"] if key.name == FACTOR else [])]
        names = [*bare, *(f"{key.scope}.{name}" for name in bare if key.scope)]
        if key.scope == INPUTS:
            # U is in every component's formula.
            components = self.snapshot.terms.rider.components
            names += [f"{c.name}.{symbol}" for c in components for symbol in _symbols(figure)]
        return names

    def walk(self, root: Key, most: int | None, all_months: bool) -> Iterator[Node]:
        """Each figure is opened once. With `all_months`, another month's is a tree of its own."""
        trees, opened, promised = deque([(root, 0)]), set[Key](), set[Key]()
        while trees:
            top, above = trees.popleft()
            waiting = [(top, 0)]
            while waiting:
                key, depth = waiting.pop()
                figure, continued = self.figures[key], self._continued(key, depth, opened, promised)
                operands = list(dict.fromkeys(operands_of(figure.formula)))
                if is_brought_forward(figure):
                    continued = "not shown"
                elif operands and not continued:
                    elsewhere = key.period != top.period
                    if (most is not None and above + depth >= most) or (
                        elsewhere and not all_months
                    ):
                        continued = "not shown"
                    elif elsewhere or depth == DEEPEST:
                        continued = "below"
                        promised.add(key)
                        trees.append((key, above + depth))
                yield replace(self._node(figure, depth, not continued), continued=continued)
                if not continued:
                    opened.add(key)
                    waiting += [(operand, depth + 1) for operand in reversed(operands)]

    def _continued(self, key: Key, depth: int, opened: set[Key], promised: set[Key]) -> Continued:
        figure = self.figures[key]
        if key in opened and (any(operands_of(figure.formula)) or self._entries.behind(figure)):
            return "above"
        return "below" if depth and key in promised else ""

    def _node(self, figure: Figure, depth: int, in_full: bool) -> Node:
        key, formula = figure.key, figure.formula
        node = Node(
            depth, key.period, key.category, name_of(key), figure.label, figure.value, figure.unit,
            figure.citation, self.is_open(key),
        )  # fmt: skip
        if not in_full:
            return node
        if formula is not None:
            return replace(
                node,
                formula=formula_text(formula, lambda operand: self._word(operand, key)),
                arithmetic=formula_text(formula, lambda k: accounting(self.figures[k].value)),
            )
        entries = self._entries.behind(figure)
        lines = (EntryLine(e.place, e.amount, e.reference, e.description) for e in entries)
        return replace(node, source=self._source(figure), entries=tuple(lines))

    def _word(self, key: Key, reader: Key) -> str:
        """An operand's symbol or name, with its month or category where those differ."""
        symbols = _symbols(self.figures[key])
        if key.scope == reader.scope:
            word = symbols[0] if symbols else key.name
        else:
            word = symbols[0] if symbols and key.name == FACTOR else name_of(key)
        apart = [mine for mine, theirs in zip(key[:2], reader[:2], strict=True) if mine != theirs]
        return word + ("{" + " ".join(apart) + "}" if apart else "")

    def _source(self, figure: Figure) -> str:
        source = figure.source
        if source is None:
            return ""
        if source.table == ENTRIES:
            return "" if self._entries.behind(figure) else "No entries"
        place = self.snapshot.places.get(source.record or 0)
        return str(place) if place else f"Table {source.table}"

    @cached_property
    def _entries(self) -> EntryIndex:
        return EntryIndex(self.snapshot.entries)
