"""The opening table of a book that starts mid-life, with its proof against the general ledger."""

from collections.abc import Iterator
from pathlib import Path

from recon.core.derivation import DOLLARS
from recon.core.money import accounting
from recon.core.paths import Out
from recon.core.results import field_values
from recon.core.rows import DAMAGES, UNBILLED, YEAR_TO_DATE
from recon.core.wording import listed
from recon.onboarding.opening import OpeningProof, OpeningRow, OpeningTable
from recon.system.folders import folder_of
from recon.tables.true_up import PRICE, header_of
from reports.render.csv_text import csv_bytes
from reports.render.document import Amount, Block, Cell, Column, Document, Prose, Row, Schedule
from reports.schedules.statement import SIGNS

OPENING, FILED = "opening.csv", "opening-filed.csv"
BASES = {"factor": "Factor times forecast", "rounding": "Rounding of the factors", "given": "Given"}
BESIDE = {
    UNBILLED: "Unbilled revenue",
    DAMAGES: "Damages held",
    YEAR_TO_DATE: "Cost less revenue, year to date",
}
REMEDY = (
    "Nothing has been put in its place. Check the balance and its sign, the factors and the "
    "forecasts. If it is an order or an amortization still to be billed, add a file with a row of "
    "the opening table for each month that will bill it."
)


def write_opening(table: OpeningTable, out: Out, address: str = "") -> list[Path]:
    """The tables to import are written only if the proof holds, and earlier drafts are removed."""
    from reports.render import pdf, xlsx

    document = Document(
        title=f"Opening balances at the end of {table.as_of.label}",
        subtitle=table.terms.rider.title,
        company=table.terms.company,
        address=address,
        blocks=(*opening_notices(table), *opening_blocks(table)),
        draft=not table.proved,
    )
    files = {"opening-proof.pdf": pdf.render(document), "opening-proof.xlsx": xlsx.render(document)}
    if table.proved:
        files[OPENING] = csv_bytes(("category", "item", "effective", "amount"), table.rows())
        price = header_of(PRICE, table.terms)
        filed = (field_values(row) | {price: row.cents_per_kwh} for row in table.filed)
        files[FILED] = csv_bytes(("effective", "category", "component", price), filed)
    folder = folder_of(out)
    return folder.write(files, [name for name in (OPENING, FILED) if folder.has(name)])


def opening_blocks(table: OpeningTable) -> list[Block]:
    blocks: list[Block] = [_proof(proof, table) for proof in table.proofs]
    beside = tuple(
        Row((row.category, BESIDE[row.item], Amount(row.amount)))
        for row in table.lines
        if row.item in BESIDE
    )
    columns = (Column("Category"), Column("Item"), Column("Amount", DOLLARS))
    return [*blocks, Schedule("Brought forward beside the balance", columns, beside)]


def opening_notices(table: OpeningTable) -> Iterator[Prose]:
    for proof in (proof for proof in table.proofs if proof.gap):
        text = (
            f"The general ledger's balance for {listed(proof.categories)} differs from its rows by "
            f"{accounting(proof.gap)}. The factors' rounding could explain only "
            f"{accounting(proof.most_rounding)}. {proof.likely_cause}"
        )
        yield Prose(f"{text.rstrip()} {REMEDY}", "There is a gap.", "notice")


def _proof(proof: OpeningProof, table: OpeningTable) -> Schedule:
    factor = table.terms.rider.factor
    lines = [r for r in table.lines if r.category in proof.categories and r.item not in BESIDE]

    def cells(row: OpeningRow) -> tuple[Cell, ...]:
        return (
            f"{row.category} {row.item}",
            str(row.effective or "A later rate period"),
            BASES[row.basis],
            "" if row.cents_per_kwh is None else Amount(row.cents_per_kwh, factor.unit),
            "" if row.forecast is None else Amount(row.forecast, factor.quantity),
            Amount(row.amount),
        )

    blank = ("",) * 4
    rows = (
        *(Row(cells(row)) for row in lines),
        Row(("Opening balance", *blank, Amount(proof.rows_total)), "subtotal"),
        Row(("Gap", *blank, Amount(proof.gap))),
        Row(("General ledger", *blank, Amount(proof.ledger_balance)), "total"),
    )
    columns = (
        *map(Column, ("", "Billed in", "From")),
        Column("Factor", factor.unit),
        Column("Forecast", factor.quantity),
        Column("Amount", DOLLARS),
    )
    note = f"Rounding the factors can leave up to {accounting(proof.most_rounding)}. {SIGNS}"
    return Schedule(f"Proof of {listed(proof.categories)}", columns, rows, (note,))
