"""One name for each supplier and bidder, across the tables of an auction's record."""

from dataclasses import replace
from typing import Any

from recon.core.inputs import Inputs
from recon.core.names import full_names
from recon.core.rows import Fact
from recon.procurement.auction.rows import (
    AuctionBid,
    AuctionDate,
    Collateral,
    CreditRating,
    FeePayment,
    IndicativeOffer,
    ReplacementOffer,
)
from recon.procurement.invoices.rows import SupplierContract

NAMED_IN: dict[type[Fact], str] = {
    SupplierContract: "supplier", CreditRating: "supplier", AuctionBid: "bidder",
    IndicativeOffer: "bidder", ReplacementOffer: "bidder", AuctionDate: "party",
    FeePayment: "supplier", Collateral: "supplier",
}  # fmt: skip


def with_full_names(inputs: Inputs) -> Inputs:
    """A bid log's "Acme" becomes the contract's "Acme LLC", unless there is an "Acme Inc." too."""
    rows = [(row, column) for kind, column in NAMED_IN.items() for row in inputs.rows(kind)]
    in_full = full_names(getattr(row, column) for row, column in rows)
    renamed: dict[int, Fact] = {}
    for row, column in rows:
        if name := in_full.get(getattr(row, column)):
            change: dict[str, Any] = {column: name}
            renamed[id(row)] = replace(row, **change)
    if not renamed:
        return inputs
    return replace(inputs, facts=tuple(renamed.get(id(fact), fact) for fact in inputs.facts))
