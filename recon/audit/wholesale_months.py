"""A year's wholesale contracts, month by month, with their entries and invoices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.audit.fieldwork import ONLY_AN_ADJUSTMENT, Fieldwork
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.evidence.rows import Invoice
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing
from recon.procurement.invoices.payments import EvidenceLackingError
from recon.procurement.wholesale.matching import Account, matched
from recon.procurement.wholesale.rows import WholesaleContract
from recon.procurement.wholesale.settlements import Settled, Settlements

Costs = Account[PostedEntry]


@dataclass(frozen=True)
class WholesaleMonth:
    work: Fieldwork
    period: Month
    accounts: Sequence[Costs]
    strays: Sequence[PostedEntry]
    """The entries that match no contract in force."""
    settlements: Settlements

    def lines(self, account: Costs) -> list[Settled]:
        if self.period < self.work.terms.first_period:
            raise EvidenceLackingError(ONLY_AN_ADJUSTMENT, self.about(account))
        if not account.is_computed:
            request = "Entries that keep market purchases apart from what is computed, for"
            raise EvidenceLackingError(request, self.about(account))
        # Terms that came in different files have not been compared.
        if len({row.applies_to for row in account.rows}) < len(account.rows):
            request = "Terms that do not overlap (table wholesale_contracts) for"
            raise EvidenceLackingError(request, self.about(account))
        return self.settlements.due(account.rows, self.period)

    def due(self, account: Costs) -> Decimal:
        return sum((line.dollars for line in self.lines(account)), ZERO)

    def about(self, account: Costs) -> str:
        return f"{account.name} in {self.period}"

    def invoices(self, account: Costs) -> list[Invoice]:
        """Those that its entries cite. With no entry, its supplier's that no entry cites."""
        if account.entries:
            return self.cited(account.entries)
        booked = self.cited([*self.strays, *(e for a in self.accounts for e in a.entries)])
        return [
            row
            for row in self.work.inputs.rows(Invoice)
            if row.delivered_in == self.period
            and account.is_with(row.supplier)
            and row not in booked
        ]

    def cited(self, entries: Sequence[PostedEntry]) -> list[Invoice]:
        rows = (row for e in entries for row in self.work.invoices_for(e.reference, e.supplier))
        return list(dict.fromkeys(row for row in rows if row.delivered_in == self.period))

    def invoiced_with(self, account: Costs) -> tuple[list[Costs], list[Invoice]]:
        """One invoice may cover several contracts, and is then compared with them all."""
        together, invoices = [account], self.invoices(account)
        while joined := [
            other
            for other in self.accounts
            if other not in together and set(self.invoices(other)) & set(invoices)
        ]:
            together += joined
            invoices = list(dict.fromkeys(row for a in together for row in self.invoices(a)))
        return together, invoices


def months_of(work: Fieldwork) -> Iterator[WholesaleMonth]:
    """The year's months, and earlier ones for which something was booked in the year."""
    contracts, settlements = work.inputs.rows(WholesaleContract), Settlements(work.inputs)
    costs = standing(work.entries_of("cost"))
    by_period = grouped(costs, lambda entry: entry.period)
    for period in sorted({*work.periods, *(e.period for e in costs if e.booked in work.periods)}):
        in_force = [row for row in contracts if row.in_force(period)]
        yield WholesaleMonth(work, period, *matched(in_force, by_period[period]), settlements)
