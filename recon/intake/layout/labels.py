"""What a label means for a table: a month, a code, one of its figure columns, a unit, a total."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from recon.core.periods import FIRST_YEAR, LAST_YEAR
from recon.intake.amounts import take_apart
from recon.intake.dates import day_first_shown_by, parse_month
from recon.intake.grid import LEFT_OUT, UNSAVED_FORMULA, BrokenCell, quoted
from recon.intake.headers import Shape, is_heading_of
from recon.intake.layout.guide import IGNORE, Guide
from recon.intake.layout.units import Unit, is_figure_column, units_in
from recon.intake.totals import total_label
from recon.riders.terms import Terms
from recon.tables.columns import CellError, Column, folded
from recon.tables.table import Table

MOST_WORDS = 12
_SAME_AS = {
    "supplycost": "cost",
    "expense": "cost",
    "supplyexpense": "cost",
    "billedrevenue": "revenue",
    "supplyrevenue": "revenue",
    "unbilledrevenue": "unbilled",
    "changeinunbilled": "unbilledchange",
    "forecasted": "forecast",
}
_FILLERS = frozenset(("actual", "amount", "amt", "value", "for", "of", ""))
_OF_QUANTITIES = frozenset(("quantity", "sale", "usage", "volume"))
_OF_PLANS = frozenset(
    ("budget", "budgeted", "forecast", "forecasted", "plan", "planned", "projected", "projection")
)
_DERIVED = re.compile(
    r"(?i)net|variance|difference|change|check|average|avg\.?|.*%.*|(net )?\(?(over|under)\b.*"
)
_LONG_PERIOD = re.compile(
    r"(?i)(q[1-4]|[1-4]q|qtr\.? ?[1-4]|h[12]|[fc]y|ytd|year([- ]to[- ]date)?|annual|full year)"
    r"[-' ]*[0-9]{0,4}|[0-9]{4}[- ]?(q[1-4]|ytd)|all (categories|classes)|combined"
)


@dataclass(frozen=True)
class Meaning:
    keys: tuple[tuple[str, str], ...] = ()
    """Column names, each with the text that the reader is to find there."""
    figure: Column | None = None
    units: tuple[Unit, ...] = ()
    year: str = ""
    month_name: str = ""
    """A month with no year, which another label must give."""
    is_total: bool = False
    is_ignored: bool = False
    is_actual: bool = False
    """It says "Actual", which in a unit of energy is what was billed."""
    own_class: str = ""
    """The user's label for a part of a category. It is the class, unless another is given."""

    @property
    def tells(self) -> bool:
        return bool(self.keys or self.figure or self.month_name)

    @property
    def slots(self) -> set[str]:
        """The sorts of thing that it says."""
        others = ["figure"] * bool(self.figure) + ["period"] * bool(self.month_name)
        return {*dict(self.keys), *others}

    def under(self, above: "Meaning") -> "Meaning | None":
        """With what a label over it adds. Its own word wins."""
        keys = tuple(key for key in above.keys if key[0] not in dict(self.keys))
        figure = None if self.figure else above.figure
        month_name = "" if self.month_name else above.month_name
        return self.plus(replace(above, keys=keys, figure=figure, month_name=month_name))

    def plus(self, other: "Meaning") -> "Meaning | None":
        """None if both say the same sort of thing."""
        if (
            dict(self.keys).keys() & dict(other.keys).keys()
            or (self.figure and other.figure and self.figure != other.figure)
            or (self.month_name and other.month_name)
        ):
            return None
        return Meaning(
            (*self.keys, *other.keys),
            self.figure or other.figure,
            (*self.units, *other.units),
            self.year or other.year,
            self.month_name or other.month_name,
            self.is_total or other.is_total,
            self.is_ignored or other.is_ignored,
            self.is_actual or other.is_actual,
            self.own_class or other.own_class,
        )


class Vocabulary:
    """The labels of one table."""

    def __init__(self, table: Table, context: Terms, guide: Guide) -> None:
        self.table, self.context = table, context
        self.shape = shape = Shape(table.name, table.columns, table.one_of)
        self.figures = [column for column in shape.columns if is_figure_column(column)]
        has_quantities = any(column.form == "quantity" for column in self.figures)
        self._fillers = _FILLERS | _OF_QUANTITIES if has_quantities else _FILLERS
        months = [column for column in shape.columns if column.form == "month"]
        self.month = min(months, key=lambda column: not column.required, default=None)
        self.needed_month = self.month if table.is_under_review else None
        """Its column is optional only because another month may stand in for it."""
        self._codes: dict[tuple[str, bool], set[str]] = {}
        years = (column for column in shape.columns if column.form == "year")
        self.year = next((y for y in years if not self.month or y.name in table.one_of), None)
        """A table may be by the year, or by either the year or the month."""
        self._own = {folded(theirs): ours for theirs, ours in guide.labels.items()}
        labelling = {column.name for column in shape.columns if column.is_label}
        self.details = {
            folded(theirs): {name: text for name, text in details.items() if name in labelling}
            for theirs, details in guide.details.items()
        }
        self._words: dict[str, Meaning] = {}
        for column in sorted(shape.columns, key=lambda column: not column.required):
            for code in column.codes(context) if column.codes else ():
                self._words.setdefault(_key(code), Meaning(((column.name, code),)))
        for column in shape.columns:
            for code in column.other_codes(context) if column.other_codes else ():
                name = column.stand_in or column.name
                self._words.setdefault(_key(code), Meaning(((name, code),)))
        for column in self.figures:
            for name in (column.name, *column.aliases):
                if (stem := _key(units_in(name)[1])) not in self._fillers:
                    self._words.setdefault(stem, Meaning(figure=column))
        if table.is_forecast and table.name == "entries":
            self._fillers |= _OF_PLANS
        elif table.is_forecast and "forecast" in self._words:
            self._words |= dict.fromkeys(_OF_PLANS, self._words["forecast"])
        self._meanings: dict[str, Meaning | None] = {}
        self._named: dict[str, Column | None] = {}
        self.own_classes = self._own_classes(guide) if table.name == "usage" else {}

    def _own_classes(self, guide: Guide) -> dict[str, str]:
        """Labels that share a category. Only the mapping decides, so that every file agrees."""
        meant = {
            theirs: found
            for theirs, ours in guide.labels.items()
            if (found := self._ours(ours)) and list(dict(found.keys)) == ["category"]
        }
        counts = Counter(meant.values())
        return {folded(t): units_in(t)[1] or t for t, m in meant.items() if counts[m] > 1}

    def figure_of(self, meaning: Meaning, title_units: Sequence[Unit]) -> Column | None:
        """The column that a label names, by itself or with the unit of its figures."""
        if meaning.figure or not meaning.is_actual or "billed" not in self._words:
            return meaning.figure
        units = [unit for unit in meaning.units if unit.measures] or title_units
        is_energy = any(unit.measures in ("kWh", "therms") for unit in units)
        return self._words["billed"].figure if is_energy else None

    def how_read(self, text: str, ours: str) -> str:
        """The note of a translated label, which says where a class's figures went."""
        meaning = self.meaning(text) or Meaning()
        keys = dict(meaning.keys)
        name = keys.get("class", meaning.own_class)
        home = keys.get("category") or self.context.rider.classes.get(name)
        if name and home:
            return f"{quoted(text)} was read as the class {name}, and added up to {home}."
        return f"{quoted(text)} was read as {ours}."

    def category_of(self, text: str) -> str:
        """Where a mapping gives one for the label."""
        meaning = self.meaning(text) if self.translated(text) != text else None
        return dict(meaning.keys).get("category", "") if meaning else ""

    def codes(self, column: Column, with_others: bool = False) -> set[str]:
        """Folded."""
        if (key := (column.name, with_others)) not in self._codes:
            lists = (column.codes, column.other_codes if with_others else None)
            self._codes[key] = {folded(c) for each in lists if each for c in each(self.context)}
        return self._codes[key]

    def tags(self, meaning: Meaning) -> Iterator[tuple[str, str]]:
        """What it says, with what follows from that: a class's category, and a month's year."""
        for name, value in meaning.keys:
            yield name, folded(value)
            if name == "class" and (home := self.context.rider.classes.get(value)):
                yield "category", folded(home)
            if self.month and name == self.month.name:
                with suppress(CellError):
                    yield "year", str(parse_month(value, bool(day_first_shown_by(value))).year)
        yield from [("class", folded(meaning.own_class))] if meaning.own_class else []
        yield from [("figure", meaning.figure.name)] if meaning.figure else []
        yield from [("period", folded(meaning.month_name))] if meaning.month_name else []
        yield from [("year", meaning.year)] if meaning.year else []

    def translated(self, text: str) -> str:
        """With the unit that the label carries, since a mapping need not repeat it."""
        if not self._own:
            return text
        units, rest = units_in(text)
        ours = self._own.get(folded(text), self._own.get(folded(rest)) if units else None)
        if ours is None:
            return text
        if units:
            # The name of a column of ours does not say what unit the user's figures are in.
            ours = re.sub(r"_kwh\b", "", ours)
        return ours and " ".join([ours, *(f"({unit.words})" for unit in units)])

    def details_of(self, text: str) -> dict[str, str]:
        if not self.details:
            return {}
        return self.details.get(folded(text)) or self.details.get(folded(units_in(text)[1]), {})

    def _beside(self, text: str) -> Meaning:
        """What a mapping says of a label apart from its translation."""
        name = self.own_classes.get(folded(text)) or self.own_classes.get(folded(units_in(text)[1]))
        return Meaning((*self.details_of(text).items(),), own_class=name or "")

    def is_ignored(self, text: str) -> bool:
        return bool(text.strip()) and self.translated(text) == IGNORE

    def named(self, text: str) -> Column | None:
        """The column that a heading names."""
        if text not in self._named:
            ours = self.translated(text)
            columns = (c for c in self.shape.columns if ours and is_heading_of(c, ours))
            self._named[text] = next(columns, None)
        return self._named[text]

    def meaning(self, text: str) -> Meaning | None:
        """None for a label that is not known."""
        if text not in self._meanings:
            self._meanings[text] = self._meaning(" ".join(text[:200].split()))
        return self._meanings[text]

    def mentions(self, title: str) -> Iterator[Meaning | str]:
        """A title's labels, and its other words. The longest label is taken at each word."""
        words = _words(units_in(title)[1])
        while words:
            phrases = (
                (n, self._phrase(" ".join(words[:n]))) for n in range(min(6, len(words)), 0, -1)
            )
            length, found = next(((n, m) for n, m in phrases if m), (1, None))
            yield found or words[0]
            words = words[length:]

    def _meaning(self, text: str) -> Meaning | None:
        if self.is_ignored(text):
            return Meaning(is_ignored=True)
        units, rest = units_in(self.translated(text))
        if (ours := self.translated(text)) != text and any(c.name in ours for c in self.figures):
            # A column's name, such as billed_kwh, does not say what unit the user's figures are in.
            units = units_in(text)[0]
        is_energy = any(unit.measures in ("kWh", "therms") for unit in units)
        if is_energy and _key(rest) in ("actual", "sale", "actualsale") and "billed" in self._words:
            rest = "billed"
        if not rest.startswith("*") and (found := self._phrases(_words(rest))) is not None:
            return found.under(replace(self._beside(text), units=units))
        if (total := total_label(rest)) or rest.startswith("*") or _LONG_PERIOD.fullmatch(rest):
            of = self._phrases(_words(total.name if total else rest.strip("* "))) or Meaning()
            return of.plus(Meaning(units=units, is_total=True))
        return Meaning(is_ignored=True) if _DERIVED.fullmatch(rest) else None

    def _phrases(self, words: list[str]) -> Meaning | None:
        """Every word must belong to a label, so that "Prior-year cost" is not a cost."""
        if not words:
            return Meaning()
        for length in range(len(words), 0, -1) if len(words) <= MOST_WORDS else ():
            first = self._phrase(" ".join(words[:length]))
            rest = self._phrases(words[length:]) if first else None
            if first and rest and (both := first.plus(rest)):
                return both
        return None

    def _ours(self, ours: str) -> Meaning | None:
        """What a mapping gives for a label: one of our words, or several."""
        ours = re.sub(r"_kwh\b", "", ours)
        known = [self._words.get(_key(ours))]
        known = known if known[0] else [self._words.get(_key(w)) for w in _words(ours)]
        found: Meaning | None = Meaning()
        for each in known:
            found = found.plus(each) if found and each else None
        return found

    def _phrase(self, text: str) -> Meaning | None:
        if (ours := self._own.get(folded(text))) and (found := self._ours(ours)):
            return found.under(self._beside(text))
        key = _key(text)
        if found := self._words.get(key) or self._words.get(_SAME_AS.get(key, key)):
            return found
        if is_year(text):
            return Meaning(((self.year.name, text),)) if self.year else Meaning(year=text)
        if self.month and is_month(text):
            return Meaning(((self.month.name, text),))
        if self.month and text.rstrip(".").isalpha() and is_month(f"{text} 2000"):
            return Meaning(month_name=text)
        return Meaning(is_actual=key == "actual") if key in self._fillers else None


def _words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s()\[\]]+|(?<=\D):", text) if word.strip("-–—,:")]


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return folded(text).strip(".,:*").removesuffix("s")


def is_year(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{4}", text)) and FIRST_YEAR <= int(text) <= LAST_YEAR


@lru_cache(maxsize=4096)
def is_month(text: str) -> bool:
    for day_first in (False, True):
        with suppress(CellError):
            return bool(parse_month(text, day_first))
    return False


def is_figure(cell: str) -> bool:
    """Whether a cell is a number, or stands where one should."""
    return isinstance(cell, BrokenCell) or _is_number(cell.strip())


@lru_cache(maxsize=4096)
def _is_number(text: str) -> bool:
    if text in (LEFT_OUT, UNSAVED_FORMULA) or re.fullmatch(r"#[A-Z/0]+[!?]?|#{3,}", text):
        return True
    try:
        written = take_apart(text)
    except CellError:
        return False
    is_unit = not written.digits.strip("0,'") and written.digits.count("0") in (3, 6)
    is_unit = is_unit and not re.match("0,", written.digits)
    return not is_unit and any(written.value(mark) is not None for mark in ".,")


def is_wording(cell: str) -> bool:
    """Whether a cell could be part of a heading, as 2007 and 200701 could."""
    return not is_figure(cell) or is_year(cell.strip()) or is_month(cell.strip())
