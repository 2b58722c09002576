"""One category's month: its contracts and load, and how the ledger's costs are matched to them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from recon.core.names import full_names, name_key, reference_key
from recon.core.periods import Month
from recon.procurement.invoices.payments import (
    EvidenceLackingError,
    Worked,
    fixed_price_value,
    hourly_price_value,
)
from recon.procurement.invoices.rows import SuppliedHour, SuppliedLoad, SupplierContract


@dataclass(frozen=True)
class Deliveries:
    period: Month
    category: str
    contracts: Sequence[SupplierContract]
    """All of the category's, whatever their terms."""
    loads: Sequence[SuppliedLoad]
    hours: Sequence[SuppliedHour]
    is_hourly: bool
    is_summer: bool
    replacements: Sequence[SupplierContract] = ()
    """Those of its contracts that follow a default. The defaulted one still holds the tranches."""

    def __str__(self) -> str:
        return f"{self.category} {self.period}"

    @property
    def in_force(self) -> list[SupplierContract]:
        return [contract for contract in self.contracts if contract.in_force(self.period)]

    @property
    def tranches_held(self) -> int:
        return sum(
            contract.tranches for contract in self.in_force if contract not in self.replacements
        )

    @property
    def is_fully_held(self) -> bool:
        return any(self.tranches_held >= load.total_tranches for load in self.loads)

    def load_for(self, contract: SupplierContract) -> SuppliedLoad:
        by_contract = {load.applies_to: load for load in self.loads}
        load = by_contract.get(reference_key(contract.contract)) or by_contract.get("")
        if load is None:
            raise EvidenceLackingError("The load (table supplied_load) of", str(self))
        return load

    def value_of(self, contract: SupplierContract) -> Worked:
        """What the contract's tranches cost for the whole month, delivered or not."""
        load = self.load_for(contract)
        if not self.is_hourly:
            return fixed_price_value(contract, load, self.is_summer)
        settled_apart = load.contract and load.energy_value is not None
        return hourly_price_value(contract, load, () if settled_apart else self.hours)


class Named(Protocol):
    @property
    def contract(self) -> str: ...
    @property
    def supplier(self) -> str: ...


def finest_match(
    entries: Sequence[Named], contracts: Sequence[SupplierContract]
) -> Callable[[Named], str]:
    """By contract if every entry names one, else by supplier, else all together under ""."""
    if all(reference_key(entry.contract) for entry in entries):
        return lambda row: reference_key(row.contract)
    suppliers = {reference_key(contract.contract): contract.supplier for contract in contracts}

    in_full = full_names(row.supplier for rows in (contracts, entries) for row in rows)

    def supplier_of(row: Named) -> str:
        name = suppliers.get(reference_key(row.contract)) or row.supplier or row.contract
        return name_key(in_full.get(name, name))

    return supplier_of if all(map(supplier_of, entries)) else lambda row: ""
