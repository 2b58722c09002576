"""Everything that the ledger knows, indexed for the engine."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from recon.core.grouping import grouped
from recon.core.periods import Month
from recon.core.rows import EntryTotal, Fact, InterestRate, Usage

F = TypeVar("F", bound=Fact)


@dataclass(frozen=True)
class Inputs:
    totals: tuple[EntryTotal, ...] = ()
    facts: tuple[Fact, ...] = ()

    def find(self, kind: type[F], *identity: object) -> F | None:
        """The row with these values in its `identity` fields. Usage by class comes added up."""
        fact = self._by_key.get((kind.table, *identity))
        return fact if isinstance(fact, kind) else None

    def rows(self, kind: type[F]) -> list[F]:
        return [fact for fact in self._by_table.get(kind.table, ()) if isinstance(fact, kind)]

    def rate_in(self, month: Month) -> InterestRate | None:
        """The month's own interest rate, or else its year's."""
        return self.find(InterestRate, month.year, month) or self.find(InterestRate, month.year)

    def rate_wanted_for(self, month: Month) -> str:
        """How a missing rate is asked for: by month, in a book that has monthly rates."""
        return str(month if any(row.period for row in self.rows(InterestRate)) else month.year)

    def classes(self, whole: Usage) -> list[Usage]:
        """The rows that add up to a category's usage. Empty if it was given whole."""
        return self._by_class.get(whole.whole_key, [])

    def booked(self, month: Month, category: str, kind: str) -> dict[Month, EntryTotal]:
        """What counts in `month`, by the period that it is for."""
        return self._by_month.get((month, category, kind), {})

    def own(self, month: Month, category: str, kind: str) -> EntryTotal | None:
        """The month's own entries, leaving out adjustments to other periods."""
        return self.booked(month, category, kind).get(month)

    @property
    def last_month(self) -> Month | None:
        """The last month in which any entry counts."""
        return max((total.booked for total in self.totals), default=None)

    @cached_property
    def _by_key(self) -> dict[tuple[object, ...], Fact]:
        return {fact.key: fact for fact in self.added_up}

    @cached_property
    def _by_class(self) -> dict[tuple[object, ...], list[Usage]]:
        rows = (fact for fact in self.facts if isinstance(fact, Usage) and fact.service_class)
        return grouped(rows, lambda row: row.whole_key)

    @cached_property
    def added_up(self) -> list[Fact]:
        """The facts, with usage by class as one row, which has the record of its first class."""
        sums = (
            replace(rows[0], service_class="", quantity=sum((r.quantity for r in rows), Decimal()))
            for rows in self._by_class.values()
        )
        return [*sums, *(f for f in self.facts if not (isinstance(f, Usage) and f.service_class))]

    @cached_property
    def _by_table(self) -> dict[str, list[Fact]]:
        return grouped(self.added_up, lambda fact: fact.table)

    @cached_property
    def _by_month(self) -> dict[tuple[Month, str, str], dict[Month, EntryTotal]]:
        index: dict[tuple[Month, str, str], dict[Month, EntryTotal]] = defaultdict(dict)
        for total in sorted(self.totals, key=lambda total: total.period):
            index[total.booked, total.category, total.kind][total.period] = total
        return index
