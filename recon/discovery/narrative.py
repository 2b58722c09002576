"""The company's own words in an annual report. Its figures are placeholders, as in a response."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from recon.core.derivation import Figure
from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.results import Result, field_values
from recon.discovery.confidential import CONFIDENTIAL
from recon.discovery.placeholders import TYPED_DOLLARS, filled, quoted_in
from recon.filing.narrative_draft import draft_narrative
from recon.ledger.reader import Reader
from recon.ledger.writer import Writer
from recon.monthly.approval.years import NARRATIVE, narrative_of
from recon.monthly.explanation import figure_named
from recon.monthly.snapshot import Reach, Snapshot, snapshot_of
from recon.riders.terms import Terms

MOST_CHARACTERS = 100_000


@dataclass(frozen=True)
class Narrative(Result):
    columns = ("year", "stored_by", "stored_at", "text", "filled")

    year: int
    text: str
    """With its placeholders."""
    filled: str
    """As the confidential report prints it."""
    stored_by: str = ""
    """Blank for a draft that the book does not hold."""
    stored_at: str = ""
    warnings: tuple[str, ...] = ()

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(self)]


class YearFigures:
    """Those that the year's report shows or follows from. Open months count, as in its draft."""

    def __init__(self, ledger: Reader, terms: Terms, year: int) -> None:
        self._ledger, self.closed_terms, self._year = ledger, terms, year
        self._snapshot = cache(self._read)

    def snapshot(self, reach: Reach, /) -> Snapshot:
        """Each year is read once, however many of its months are quoted."""
        whole = self._snapshot(self.closed_terms.rider.year_of(reach.last))
        months = tuple(month for month in whole.months if month.period <= reach.last)
        return replace(whole, closes=whole.closes[: len(months)], months=months)

    def _read(self, year: int) -> Snapshot:
        return snapshot_of(self._ledger, Reach.of_year(self.closed_terms, year), self.closed_terms)

    def figure(self, period: str, category: str, name: str) -> Figure:
        rider = self.closed_terms.rider
        year = int(period) if period.isdigit() else rider.year_of(Month.parse(period))
        if year > self._year:
            raise ReconError(f"The report for {self._year} quotes no figure of a later year.")
        return figure_named(self, period, category, name)


def narrative_for(ledger: Reader, terms: Terms, year: int, draft: bool = False) -> Narrative:
    figures, stored = (
        YearFigures(ledger, terms, year),
        None if draft else narrative_of(ledger, year),
    )
    if stored:
        return _filled_in(figures, year, stored.detail["text"], stored.done_by, stored.done_at)
    this, last = (figures.snapshot(Reach.of_year(terms, each)) for each in (year, year - 1))
    return _filled_in(figures, year, draft_narrative(year, this.months, last.months))


def store_narrative(ledger: Writer, terms: Terms, year: int, text: str) -> Narrative:
    """A placeholder that cannot be filled refuses it."""
    text = "\n".join(line.rstrip() for line in text.strip().splitlines())
    if len(text) > MOST_CHARACTERS or any("\ud800" <= letter <= "\udfff" for letter in text):
        raise ReconError(
            f"The narrative is unreadable, or longer than {MOST_CHARACTERS:,} characters. Shorten "
            "it, and give it as text."
        )
    figures = YearFigures(ledger, terms, year)
    figures.snapshot(Reach.of_year(terms, year)).statement(year)  # Refuses a year with no months.
    _filled_in(figures, year, text)
    held = narrative_of(ledger, year)
    if text != (held.detail["text"] if held else ""):
        ledger.finish(NARRATIVE, {"year": year, "text": text})
    return narrative_for(ledger, terms, year) if text else Narrative(year, "", "")


def _filled_in(figures: YearFigures, year: int, text: str, by: str = "", at: str = "") -> Narrative:
    warnings = tuple(
        f"The narrative has {amount} typed in it, which is not checked against the ledger. A "
        "placeholder would be."
        for amount in TYPED_DOLLARS.findall(text)
    )
    printed = filled(text, quoted_in([text], figures, {}), CONFIDENTIAL)
    return Narrative(year, text, printed, by, at, warnings)
