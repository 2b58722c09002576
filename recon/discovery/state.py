"""The ledger as it stood at one record. A response reads nothing else, not even book.toml."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from recon.core.derivation import Figure, Key
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.periods import Month
from recon.discovery.attachments import Attachment
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.monthly.explanation import Node, explain, name_of
from recon.monthly.snapshot import Reach, Snapshot, snapshot_of
from recon.riders.terms import Terms
from recon.system.toml_files import nearest
from recon.trueup.brought_forward import brought_forward
from recon.trueup.determination import Determination
from recon.trueup.statement import years_of

if TYPE_CHECKING:
    from recon.audit.annual import Audit


class LedgerState:
    """Only closed months have figures: an open one could change with no trace in the ledger."""

    def __init__(
        self, ledger: Reader, record: int, files: Mapping[str, NamedBytes] | None = None
    ) -> None:
        """`files` are attached documents that the ledger may not have yet, by SHA-256."""
        self._files = files or {}
        self.ledger = ledger.as_of(record)
        self.head = self.ledger.head()
        self._audits: dict[int, Audit] = {}
        months = self.ledger.months(on_demand=True)
        if not months:
            raise ReconError(
                "No month is closed, so there are no figures yet. Run «Close».", code="not_closed"
            )
        self.closed = snapshot_of(self.ledger, Reach(months[-1].period))

    def document(self, name: str, sha256: str) -> NamedBytes:
        given = self._files.get(sha256)
        content = given.content if given else self.ledger.attached(sha256)
        if content is None:
            raise ReconError(f"The ledger does not have {name}. Run «Verify».", code="not_found")
        return NamedBytes(name, content)

    def audit(self, year: int) -> "Audit":
        """Both versions of a response show the one audit, which takes seconds."""
        from recon.audit.annual import audit_year

        if year not in self._audits:
            self._audits[year] = audit_year(self.ledger, year)
        return self._audits[year]

    @cached_property
    def entries(self) -> tuple[PostedEntry, ...]:
        """Those of open months too."""
        return tuple(self.ledger.entries())

    @property
    def closed_terms(self) -> Terms:
        return self.closed.terms

    def snapshot(self, reach: Reach) -> Snapshot:
        months = tuple(month for month in self.closed.months if month.period <= reach.last)
        return replace(self.closed, closes=self.closed.closes[: len(months)], months=months)

    @cached_property
    def figures(self) -> dict[Key, Figure]:
        """Those of every closed month, and of every year's statement."""
        years = map(self.closed.statement, years_of(self.closed.months))
        return self.closed.figures | {k: f for year in years for k, f in year.figures.items()}

    def figures_for(self, months: Collection[Month] | None) -> dict[Key, Figure]:
        """With those of any other month as brought forward. None is the whole history."""
        others = {str(m.period) for m in self.closed.months if months and m.period not in months}
        return {k: brought_forward(f) if k.period in others else f for k, f in self.figures.items()}

    def month(self, period: str | Month) -> Determination:
        for month in self.closed.months:
            if str(month.period) == str(period):
                return month
        first, last = self.closed.months[0].period, self.closed.months[-1].period
        raise ReconError(
            f"{period} is not closed. The closed months are {first} through {last}.",
            code="not_closed",
        )

    def months_named(self, attachment: Attachment) -> list[Month] | None:
        """None if it names none, which means all."""
        if attachment.year:
            return list(self.closed_terms.rider.months_of(attachment.year))
        if attachment.month:
            last = Month.parse(attachment.through or attachment.month)
            return list(Month.parse(attachment.month).through(last))
        return None

    def category(self, name: str | None) -> str | None:
        return name and one_of(name, "category", self.closed_terms.categories)

    def derivation(
        self, period: str, category: str, figure: str | None, depth: int | None
    ) -> list[tuple[Node, Figure]]:
        if not period.isdigit():
            self.month(period)
        tree = explain(self, period, category, figure, depth=depth)
        return [(n, self._by_name[n.period, n.category, n.figure]) for n in tree.nodes]

    def figure(self, period: str, category: str, name: str) -> Figure:
        return self.derivation(period, category, name, 0)[0][1]

    @cached_property
    def _by_name(self) -> dict[tuple[str, str, str], Figure]:
        return {(key.period, key.category, name_of(key)): f for key, f in self.figures.items()}


def one_of(name: str, what: str, known: Iterable[str]) -> str:
    by_folded = {each.casefold(): each for each in known if each}
    if name.casefold() not in by_folded:
        hint = nearest(name, by_folded.values())
        remedy = hint if len(hint) < 300 else "Check its spelling."
        raise ReconError(f'The book has no {what} "{name}". {remedy}', code="not_found")
    return by_folded[name.casefold()]
