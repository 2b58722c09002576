"""What a figure on a page opens to. A page only names its figures; a step is built when asked for.

A name stands for a figure and its value, and is the same each time that the page is made. So an
address outlives the server, and can never open to another value.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from urllib.parse import urlencode

from flask import current_app, g, request, url_for

from recon.core.derivation import Figure, Key, Source, operands_of
from recon.core.errors import Place
from recon.ledger.records import PostedEntry
from recon.monthly.tracing import Trace, is_traceable
from recon.trueup.brought_forward import is_brought_forward
from recon.trueup.determination import SideFigures
from recon.web.access import owner
from recon.web.memory import Recent
from recon.web.shelf import book, head
from reports.render.document import Amount
from reports.render.html.steps import Sources, Step, Steps, with_unit

MOST_ENTRIES = 50
GONE = {
    "label": "This figure is not known",
    "trouble": "The book may have changed since it was shown. Close this, reload the page, and "
    "select the figure again.",
}
SAME_IN_THE_BOOK = "The book has the same figure. What follows is the book's."
MOVED = (
    "The book has changed since this figure was shown, and no longer gives it. Close this and "
    "reload the page to see the figures as they are now."
)


@dataclass(frozen=True, slots=True)
class Subject:
    book: str
    origin: str
    """Names the `Sources` that it is from. Blank for the book's own figures."""
    amount: Amount
    label: str = ""
    context: str = ""


@dataclass
class Numbering:
    """The figures that pages have shown lately."""

    subjects: Recent[Subject] = field(default_factory=lambda: Recent(100_000))
    origins: Recent[Sources] = field(default_factory=lambda: Recent(64))

    def number(self, amount: Amount, label: str, context: str) -> str | None:
        """None if it has no derivation. `g.sources` is True for the book's own figures."""
        sources, formula = g.get("sources"), amount.key or amount.formula
        if formula is None or not sources or "book_name" not in g:
            return None
        if sources is True or (sources.cases and not amount.case):
            return self.name("", amount, label, context) if is_traceable(formula) else None
        if not sources.cases.get(amount.case, sources).explain(amount):
            return None
        return self.name(self._origin_of(sources), amount, label, context)

    def name(self, origin: str, amount: Amount, label: str = "", context: str = "") -> str:
        subject = Subject(g.book_name, origin, amount, *(() if amount.key else (label, context)))
        name = hashlib.sha256(ascii(subject).encode()).hexdigest()[:16]
        self.subjects.keep(name, subject)
        return name

    def steps(self, name: str) -> dict[str, Step]:
        """The step, and the headings of its operands."""
        subject = self.subjects.get(name)
        given = self.origins.get(subject.origin) if subject else None
        is_mine = given and subject and subject.origin.startswith(f"{owner()} ")
        if not subject or subject.book != g.book_name or (subject.origin and not is_mine):
            return {name: GONE}
        amount = subject.amount
        given = given.cases.get(amount.case, given) if given else None
        builder = _given_steps(self, subject, given) if given else _own_steps(self, amount)
        if builder is None:
            return {name: {"label": "This figure has changed", "trouble": MOVED} | _was(amount)}
        step = builder.step(amount, subject.label, subject.context)
        if given and given.aside and not builder.sources.aside and amount.key:
            step |= {"aside": SAME_IN_THE_BOOK} if amount.key.period in given.provisional else {}
        return builder.operands | {name: step}

    def _origin_of(self, sources: Sources) -> str:
        """By the page, and the place on it: two scenarios can reach one value by two ways."""
        seen: dict[int, tuple[str, Sources]] = g.setdefault("origins", {})
        if id(sources) not in seen:
            origin = f"{owner()} {request.full_path} {head()} {len(seen)}"
            kept = self.origins.keep(origin, sources)
            # The settings may have changed, and no head shows that.
            while kept is not sources and (kept.figures, kept.cases) != (
                sources.figures,
                sources.cases,
            ):
                kept = self.origins.keep(origin := origin + "+", sources)
            seen[id(sources)] = origin, sources
        return seen[id(sources)][0]


def numbering() -> Numbering:
    found: Numbering = current_app.extensions["numbering"]
    return found


def beside_the_book(what: str, workings: Mapping[str, SideFigures]) -> Sources:
    """For a result that the engine worked out on the side. `what` is such as "a projection"."""
    cases = {
        name: Sources(
            {**side.borrowed, **side.own},
            provisional={key.period for key in side.own},
            aside=f"This is a figure of {what} ({name}). It is not the book's.",
        )
        for name, side in workings.items()
    }
    return Sources(cases=cases)


def link_to_line(record: int, place: Place) -> str:
    sheet, cell = place.sheet or None, place.cell or None
    return url_for("ledger_sources.file", record=record, sheet=sheet, line=place.line, cell=cell)


def _was(amount: Amount) -> Step:
    return {"context": "The page showed", "value": with_unit(amount)}


class _Linked(Steps):
    how_to_list_all = ""

    def __init__(
        self,
        names: Numbering,
        sources: Sources,
        origin: str = "",
        case: str = "",
        trace: Trace | None = None,
    ) -> None:
        super().__init__(sources)
        self._names, self._given, self._case, self._trace = names, origin, case, trace
        self.operands: dict[str, Step] = {}

    def name_of(self, key: Key) -> str:
        amount = replace(Amount.of(self.sources.figures[key]), case=self._case)
        name = self._names.name(self._given, amount)
        self.operands[name] = self.heading(key)
        return name

    def link_to_entry(self, entry: PostedEntry) -> str:
        return link_to_line(entry.source_file, entry.place) if self._trace else ""

    def link_to_row(self, record: int, place: Place) -> str:
        return link_to_line(self._trace.files[record], place) if self._trace else ""

    def link_to_all(self, key: Key, source: Source) -> str:
        if not self._trace:
            return ""
        search = {
            "_form": "search", "first": key.period, "last": key.period, "category": key.category,
            "kind": source.kind, "period": source.period,
        } | ({source.column: source.word} if source.column else {})  # fmt: skip
        return f"{url_for('ledger.index')}?{urlencode(search)}"


def _own_steps(names: Numbering, amount: Amount) -> _Linked | None:
    formula = amount.key or amount.formula
    trace = None if formula is None else book().trace(formula, amount.value)
    if trace is None:
        return None
    sources = Sources(trace.figures, trace.entries, trace.places, trace.provisional, MOST_ENTRIES)
    return _Linked(names, sources, trace=trace)


def _given_steps(names: Numbering, subject: Subject, given: Sources) -> _Linked | None:
    """Where given figures end at one that is the book's own, the way goes on in the book."""
    figure = given.figures[subject.amount.key] if subject.amount.key else None
    if figure is None:
        return _Linked(names, given, subject.origin, subject.amount.case)
    is_whole = all(key in given.figures for key in operands_of(figure.formula))
    is_borrowed = given.aside and figure.key.period not in given.provisional
    if figure.formula is None or not is_whole or is_borrowed:
        own = _own_steps(names, subject.amount)
        if own and _is_the_same(figure, own.sources.figures[figure.key]):
            return own
    if is_borrowed:
        return None
    if not is_whole:
        given = replace(given, figures={figure.key: replace(figure, formula=None)})
    return _Linked(names, given, subject.origin, subject.amount.case)


def _is_the_same(given: Figure, own: Figure) -> bool:
    return is_brought_forward(given) or (given.formula, given.source) == (own.formula, own.source)
