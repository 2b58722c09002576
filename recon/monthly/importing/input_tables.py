"""Every table that a book can import. Each is defined with its subject, and listed here."""

from recon.core.paths import File
from recon.evidence import tables as audit_tables
from recon.evidence import vouching_table
from recon.intake.reader import read_tables
from recon.intake.results import FileRead
from recon.procurement.auction import tables as auction_tables
from recon.procurement.duties import tables as duties_tables
from recon.procurement.invoices import tables as invoices_tables
from recon.procurement.switching import tables as switching_tables
from recon.procurement.wholesale import tables as wholesale_tables
from recon.riders.terms import Terms
from recon.tables import true_up
from recon.tables.table import Table

TABLES = (
    *true_up.TABLES,
    *audit_tables.TABLES,
    *vouching_table.TABLES,
    *invoices_tables.TABLES,
    *auction_tables.TABLES,
    *duties_tables.TABLES,
    *switching_tables.TABLES,
    *wholesale_tables.TABLES,
)


def tables_for(terms: Terms) -> list[Table]:
    return true_up.for_rider(TABLES, terms)


def read_file(path: File, terms: Terms, table: str | None = None) -> FileRead:
    return read_tables(path, tables_for(terms), terms, table)
