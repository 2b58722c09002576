"""One step of a derivation, as finished text. The script that shows it does no arithmetic."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest
from typing import Any

from recon.core.derivation import DOLLARS, Figure, Formula, Key, Source, operands_of
from recon.core.errors import Place
from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.wording import counted
from recon.ledger.entry_index import EntryIndex
from recon.ledger.records import PostedEntry
from recon.monthly.explanation import formula_text
from recon.monthly.tracing import MONTH_OR_YEAR, comes_to
from recon.trueup.brought_forward import is_brought_forward, origin_of
from recon.trueup.determination import ENTRIES
from reports.render.document import Amount

MOST_ENTRIES = 200
NOTHING_AROSE = "Nothing arose that counts towards this figure."
INPUT_ASIDE = (
    "This is an input, as your files, choices or assumptions made it. No line of the book gives it."
)

Step = dict[str, Any]


@dataclass(frozen=True)
class Sources:
    """What stands behind a document's amounts."""

    figures: Mapping[Key, Figure] = field(default_factory=dict)
    entries: Sequence[PostedEntry] = ()
    places: Mapping[int, Place] = field(default_factory=dict)
    provisional: Collection[str] = ()
    """The periods, as keys name them, that are still open."""
    most_entries: int = MOST_ENTRIES
    """For each figure. A page that held a million entries would not open."""
    aside: str = ""
    """For figures that are not the book's, the words that say so on each step."""
    cases: Mapping[str, "Sources"] = field(default_factory=dict)
    """By `Amount.case`. Where there are any, an amount of no case is the book's own."""

    def explain(self, amount: Amount) -> bool:
        """Whether they lead to that very value."""
        formula = amount.key or amount.formula
        return formula is not None and comes_to(formula, amount.value, self.figures)


class Steps:
    """Builds them for any page. A subclass says how its page reaches what a step refers to."""

    how_to_list_all = "recon explain --all lists every one."

    def __init__(self, sources: Sources) -> None:
        self.sources = sources

    def name_of(self, key: Key) -> int | str:
        """What the script knows an operand's step by."""
        raise NotImplementedError

    def link_to_entry(self, entry: PostedEntry) -> str:
        return ""

    def link_to_row(self, record: int, place: Place) -> str:
        return ""

    def link_to_all(self, key: Key, source: Source) -> str:
        return ""

    def heading(self, key: Key) -> Step:
        """As much as a list of operands shows."""
        figure = self.sources.figures[key]
        return {
            "label": figure.label,
            "context": " · ".join(filter(None, (_when(key), key.category, self._component(key)))),
            "value": with_unit(Amount.of(figure)),
        }

    def step(self, amount: Amount, label: str = "", context: str = "") -> Step:
        """A report's own subtotal is known by `label`, and by the title in `context`."""
        step = self._figure(amount.key) if amount.key else self._subtotal(amount, label, context)
        if self.sources.aside:
            step |= {"aside": self.sources.aside, "provisional": False}
        return {name: value for name, value in step.items() if value}

    def _figure(self, key: Key) -> Step:
        figure = self.sources.figures[key]
        step = self.heading(key) | {
            "citation": figure.citation,
            "provisional": self._is_provisional([key]),
        }
        if figure.formula is not None:
            return step | self._working(figure.formula, key)
        return step | (self._origin(figure, figure.source) if figure.source else {})

    def _subtotal(self, amount: Amount, label: str, context: str) -> Step:
        step = {
            "label": label or "Subtotal",
            "context": context,
            "value": with_unit(amount),
            "provisional": self._is_provisional(operands_of(amount.formula)),
        }
        return step | (self._working(amount.formula) if amount.formula is not None else {})

    def _is_provisional(self, keys: Iterable[Key]) -> bool:
        return any(_period(key) in self.sources.provisional for key in keys)

    def _component(self, key: Key) -> str:
        """Where that is needed to tell two figures of one month and category apart."""
        label = self.sources.figures[key].label
        is_shared = self._labels[key.period, key.category, label] > 1
        return key.scope if is_shared and key.scope != _period(key) else ""

    def _working(self, formula: Formula, reader: Key | None = None) -> Step:
        figures, operands = self.sources.figures, list(dict.fromkeys(operands_of(formula)))
        if not operands:
            text = formula_text(formula, str)
            return {"note": f"A fixed value: {text}." if formula else NOTHING_AROSE}
        keys = [*operands, *([reader] if reader else [])]
        whose = {key: (_when(key), key.category) for key in keys}
        telling = [part for part in (0, 1) if len({each[part] for each in whose.values()}) > 1]

        def in_words(key: Key) -> str:
            """With its month or category, where the formula reaches across them."""
            parts = (*(whose[key][part] for part in telling), self._component(key))
            apart, label = " ".join(filter(None, parts)), figures[key].label
            # Unquoted, its comma would read as the one in round(x, 2).
            return (f"“{label}”" if "," in label else label) + (f" {{{apart}}}" if apart else "")

        return {
            "words": formula_text(formula, in_words),
            "values": formula_text(formula, lambda key: accounting(figures[key].value)),
            "operands": [self.name_of(key) for key in operands],
        }

    def _origin(self, figure: Figure, source: Source) -> Step:
        if is_brought_forward(figure):
            return {"source": origin_of(figure)}
        if self.sources.aside:
            return {"note": INPUT_ASIDE}
        if source.table != ENTRIES:
            if place := self.sources.places.get(record := source.record or 0):
                return {"source": str(place), "link": self.link_to_row(record, place)}
            return {"source": f"Table {source.table}"}
        entries = self._entries.behind(figure)
        if not entries:
            return {"note": "No entries stand behind this figure on this page."}
        largest = nlargest(self.sources.most_entries, entries, key=lambda e: e.amount.copy_abs())
        step: Step = {
            "count": counted(len(entries), "entry", "entries"),
            "entries": [self._line(entry) for entry in sorted(largest, key=lambda e: e.record)],
            "all": self.link_to_all(figure.key, source),
        }
        if len(largest) < len(entries):
            step["note"] = (
                f"Only the {len(largest):,} largest of {len(entries):,} entries are listed, so "
                f"they may not add up to the figure. {self.how_to_list_all}"
            ).rstrip()
        return step

    def _line(self, entry: PostedEntry) -> list[str]:
        """Place, amount, description, particulars and, if there is one, the place's address."""
        particulars = {
            "Reference": entry.reference,
            "Supplier": entry.supplier,
            "Account": entry.account,
            "Contract": entry.contract,
            "Reverses record": entry.reverses,
        }
        details = " · ".join(f"{name}: {value}" for name, value in particulars.items() if value)
        link = filter(None, [self.link_to_entry(entry)])
        return [str(entry.place), accounting(entry.amount), entry.description, details, *link]

    @cached_property
    def _entries(self) -> EntryIndex:
        return EntryIndex(self.sources.entries)

    @cached_property
    def _labels(self) -> Counter[tuple[str, str, str]]:
        return Counter((k.period, k.category, f.label) for k, f in self.sources.figures.items())


def with_unit(amount: Amount) -> str:
    if amount.unit != DOLLARS:
        return f"{amount} {amount.unit}".rstrip()
    digits = f"${accounting(amount.value.copy_abs())}"
    return f"({digits})" if amount.value < 0 else digits


def _period(key: Key) -> str:
    """A comparison of two months has each one's in the scope."""
    return key.scope if MONTH_OR_YEAR.fullmatch(key.scope) else key.period


def _when(key: Key) -> str:
    found = MONTH_OR_YEAR.fullmatch(period := _period(key))
    return Month.parse(period).label if found and found[1] else period.capitalize()
