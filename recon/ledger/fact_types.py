"""Every kind of fact that the ledger can hold, by its table's name."""

import importlib

from recon.core.rows import Fact

HOMES = (
    "recon.core.rows",
    "recon.evidence.rows",
    "recon.evidence.vouching",
    "recon.procurement.auction.rows",
    "recon.procurement.duties.rows",
    "recon.procurement.invoices.rows",
    "recon.procurement.switching.rows",
    "recon.procurement.wholesale.rows",
)

for _home in HOMES:
    importlib.import_module(_home)

FACT_TYPES: dict[str, type[Fact]] = {
    fact.table: fact for fact in Fact.__subclasses__() if fact.__module__ in HOMES
}
