"""Which contract each of a month's cost entries was booked under."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from recon.core.grouping import grouped
from recon.core.names import reference_key, same_party
from recon.procurement.invoices.deliveries import Named
from recon.procurement.wholesale.rows import MARKET, WholesaleContract

Cost = TypeVar("Cost", bound=Named)


@dataclass(eq=False)
class Account(Generic[Cost]):
    """One contract's month, or those of several that the entries do not tell apart."""

    rows: list[WholesaleContract]
    entries: list[Cost] = field(default_factory=list)

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(sorted({reference_key(row.contract) for row in self.rows}))

    @property
    def name(self) -> str:
        return " and ".join(dict.fromkeys(f"{r.contract} ({r.supplier})" for r in self.rows))

    @property
    def is_computed(self) -> bool:
        return all(row.product != MARKET for row in self.rows)

    def is_with(self, supplier: str) -> bool:
        return bool(supplier) and any(same_party(supplier, row.supplier) for row in self.rows)


def matched(
    in_force: Sequence[WholesaleContract], entries: Sequence[Cost]
) -> tuple[list[Account[Cost]], list[Cost]]:
    """By the entry's contract, or else its supplier. Also gives the entries that match none."""
    contracts = grouped(in_force, lambda row: reference_key(row.contract))
    accounts, strays = [Account[Cost](rows) for rows in contracts.values()], []
    for entry in entries:
        named = reference_key(entry.contract)
        theirs = [a for a in accounts if (named in a.key if named else a.is_with(entry.supplier))]
        if not theirs:
            strays.append(entry)
            continue
        first, *others = theirs
        for other in others:
            first.rows += other.rows
            first.entries += other.entries
            accounts.remove(other)
        first.entries.append(entry)
    return accounts, strays
