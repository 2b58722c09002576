"""Who may see what. Each table, column and stored file has one class, and `may_hold` decides."""

from collections.abc import Iterable
from enum import Enum, IntEnum

from recon.ledger.fact_types import FACT_TYPES


class Secrecy(IntEnum):
    PUBLIC = 0
    """Monthly totals and factors."""
    CONFIDENTIAL = 1
    """Suppliers' names, invoices and source files."""
    RESTRICTED = 2
    """Bids, contract prices, customers' accounts, and the auditor's notes and evidence."""
    PRIVILEGED = 3
    """Counsel's notes and withheld documents."""


class Audience(Enum):
    PUBLIC = "public"
    CONFIDENTIAL = "confidential"
    AUDIT = "audit"


ENTRIES = SOURCE_FILES = Secrecy.CONFIDENTIAL
"""Single entries, and any file's name and bytes. Entries' monthly totals are public."""
WORKPAPERS = Secrecy.RESTRICTED
"""Whatever an auditor writes or attaches, and management's responses."""

PUBLIC_TABLES = (
    "adders", "amortizations", "billing_calendar", "charge_inputs", "charges", "filed",
    "filed_charges", "interest_rates", "opening", "orders", "procurement_events",
    "settlement_parts", "usage",
)  # fmt: skip
CONFIDENTIAL_TABLES = (
    "billed_blocks", "billing_summary", "contracts", "damages_notices", "deferral_balances",
    "invoices", "later_billed", "proper_accounts",
)  # fmt: skip


def may_hold(audience: Audience, secrecy: Secrecy, *, attached_by_name: bool = False) -> bool:
    """Whether a document for that audience may hold something of that class."""
    if secrecy is Secrecy.PRIVILEGED:
        return False
    if secrecy is Secrecy.RESTRICTED:
        return audience is Audience.AUDIT or (attached_by_name and audience is not Audience.PUBLIC)
    return secrecy is Secrecy.PUBLIC or audience is not Audience.PUBLIC


def class_of_table(table: str) -> Secrecy:
    """A new table is restricted until someone decides otherwise."""
    if table in PUBLIC_TABLES:
        return Secrecy.PUBLIC
    if table == "entries":
        return ENTRIES
    return Secrecy.CONFIDENTIAL if table in CONFIDENTIAL_TABLES else Secrecy.RESTRICTED


def class_of_file(tables: Iterable[str]) -> Secrecy:
    """The highest among the tables that it holds."""
    return max([SOURCE_FILES, *(class_of_table(table) for table in tables if table in FACT_TYPES)])


def class_of_document(designation: str | None) -> Secrecy:
    """A file that is attached to a response is confidential until someone decides otherwise."""
    return Secrecy[designation.upper()] if designation else Secrecy.CONFIDENTIAL


def tables_for(audience: Audience) -> list[str]:
    return [table for table in FACT_TYPES if may_hold(audience, class_of_table(table))]
