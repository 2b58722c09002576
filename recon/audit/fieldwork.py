"""What every procedure is given: one year of one reading of the ledger."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from recon.core.errors import Place, ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.names import reference_key, same_party
from recon.core.periods import Month
from recon.core.rows import HSS_COST, Fact
from recon.core.wording import first_few
from recon.evidence.rows import Invoice
from recon.ledger.entry_lines import EntryLines, Line
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.monthly.checks.frames.duplicates import (
    COST_KINDS,
    RECOVERED_BY_ADDER,
    RECOVERED_BY_FACTOR,
)
from recon.monthly.checks.frames.row import MOST_PLACES, Row
from recon.monthly.checks.open_months import OpenMonths, as_frozen, evidence_in
from recon.monthly.checks.rider_words import under, words
from recon.monthly.filings import Register
from recon.monthly.importing.entries import standing
from recon.trueup.determination import Determination
from recon.trueup.statement import years_of
from rules.rule import Breach, Rule

ONLY_AN_ADJUSTMENT = "Your own test, since the book holds only an adjustment to that month, of"


class Fieldwork:
    def __init__(self, ledger: Reader, year: int) -> None:
        closed = ledger.months(on_demand=True)
        self.months = months_to_audit(closed, year)
        self.ledger, self.year, self.evidence = ledger, year, evidence_in(ledger, closed[-1].terms)
        self.terms, self.inputs = self.months[-1].terms, self.evidence.inputs
        self.rider = self.terms.rider
        self.periods = [month.period for month in self.months]
        self.first, self.last = self.periods[0], self.periods[-1]

    @cached_property
    def register(self) -> Register:
        return Register(self.ledger, self.terms)

    @cached_property
    def reviews(self) -> list[OpenMonths]:
        """The closed months as the rules see them. A later one may hold a figure for this year."""
        months = (month for month in self.evidence.closed if month.period >= self.first)
        return list(as_frozen(self.evidence, months))

    @cached_property
    def supply_kinds(self) -> tuple[str, ...]:
        """The costs that a supplier invoices and that the rider passes on."""
        charged = (kind for charge in self.rider.charges for kind in charge.cost_kinds)
        return (*RECOVERED_BY_FACTOR, HSS_COST, *charged)

    @cached_property
    def every_cost(self) -> list[PostedEntry]:
        """Of every kind of cost, reversals included, as far as they bear on the year."""
        kinds = (*self.supply_kinds, *RECOVERED_BY_ADDER)
        return [entry for kind in kinds for entry in self.entries_of(kind)]

    def entries_of(self, kind: str) -> list[PostedEntry]:
        """All that was ever booked for the months that bear on the year."""
        return self._entries_by_kind.get(kind, [])

    @cached_property
    def _entries_by_kind(self) -> dict[str, list[PostedEntry]]:
        """A month bears on the year if it is one of it, if an entry for it counts in the year, or
        if it has an entry under one of the year's invoices."""
        booked = {total.period for total in self.inputs.totals if total.booked in self.periods}
        periods = booked | set(self.periods)
        entries = list(self.ledger.entries(periods=periods))
        ours = {reference_key(entry.reference) for entry in entries if self._invoices}
        numbers = {
            number
            for number, rows in self._invoices.items()
            if number in ours or any(row.delivered_in in self.periods for row in rows)
        }
        if others := EntryLines(self.ledger).periods_with(numbers) - periods:
            entries = sorted(
                [*entries, *self.ledger.entries(periods=others)], key=lambda e: e.record
            )
        return grouped(entries, lambda entry: entry.kind)

    @cached_property
    def sharing_a_reference(self) -> list[list[Line]]:
        """Three procedures need these, and finding them reads every year's references."""
        return list(EntryLines(self.ledger).sharing_a_reference(self.first, self.last, COST_KINDS))

    @cached_property
    def costs_to_date(self) -> list[PostedEntry]:
        """As they stood at the year's end: a later correction does not undo an error."""
        return standing([entry for entry in self.every_cost if entry.booked <= self.last])

    @cached_property
    def supply_costs(self) -> list[PostedEntry]:
        """Those booked in the year."""
        costs = self.costs_to_date
        return [e for e in costs if e.booked >= self.first and e.kind in self.supply_kinds]

    def invoices_for(self, reference: str, supplier: str = "") -> tuple[Invoice, ...]:
        """Two suppliers may use one number, so the supplier counts where both sides name one."""
        return tuple(
            row
            for row in self._invoices.get(reference_key(reference), ())
            if not (supplier and row.supplier) or same_party(supplier, row.supplier)
        )

    @cached_property
    def _invoices(self) -> dict[str, list[Invoice]]:
        return grouped(self.inputs.rows(Invoice), lambda row: reference_key(row.invoice))

    def places(
        self, entries: Sequence[PostedEntry], facts: Iterable[Fact] = ()
    ) -> tuple[Place, ...]:
        lines = [entry.place for entry in entries[:MOST_PLACES]]
        return tuple(dict.fromkeys([*lines, *(self.evidence.places[f.record] for f in facts)]))

    def message(self, rules: Iterable[Rule], row: Row) -> str:
        """What `recon check` says of this row."""
        rule = under(next(rule for rule in rules if rule.id == row.verdict["test"]), self.rider)
        about = {"period": str(row.period or ""), "category": row.category or ""}
        cells = {**about, **words(self.rider), **row.cells, **row.verdict}
        return Breach(rule, 0, cells).fill(rule.message)

    def predates_the_book(self, period: Month, category: str) -> bool:
        """Such a month's own entries were never imported, so the book holds only adjustments."""
        return not any(
            month.period <= period and category in month.terms.categories
            for month in self.evidence.closed
        )

    def categories_by_month(self) -> Iterator[tuple[Determination, str]]:
        return ((month, category) for month in self.months for category in month.terms.categories)


def months_to_audit(closed: Sequence[Determination], year: int) -> list[Determination]:
    if not closed:
        raise ReconError(
            "No month is closed, so there is nothing to audit. Run «Close».", code="not_closed"
        )
    if months := [
        month for month in closed if closed[-1].terms.rider.year_of(month.period) == year
    ]:
        return months
    years = " or ".join(map(str, years_of(closed)))
    raise ReconError(
        f"No month of {year} is closed. Choose {years}, or run «Close».", code="not_closed"
    )


def amount_of(rows: Iterable[PostedEntry | Invoice]) -> Decimal:
    return sum((row.amount for row in rows), ZERO)


def lacking(request: str, missing: Iterable[object]) -> str:
    """A request for evidence with the first few gaps named; blank if there is no gap."""
    names = list(dict.fromkeys(map(str, missing)))
    return f"{request}: {first_few(names)}." if names else ""
