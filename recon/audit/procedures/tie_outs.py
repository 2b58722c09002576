"""The tie-out rules' own comparisons, for the year's months, as audit exceptions."""

from decimal import Decimal

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import AuditException
from recon.core.periods import Month
from recon.monthly.checks.frames import tie_outs
from recon.monthly.checks.frames.row import Row
from recon.monthly.checks.sources import sources_of
from rules.catalogue.tie_outs import TIE_OUTS


def compared(work: Fieldwork, rule: str) -> dict[tuple[Month, str], Row]:
    """By month, and category or charge. Of a figure that came in parts, the last comparison."""
    rows = (r for book in work.reviews for r in tie_outs.rows(book) if r.verdict["test"] == rule)
    latest = {
        (Month.parse(str(row.cells["about"])), _charge(row) or row.category or ""): row
        for row in rows
    }
    return {key: latest[key] for key in sorted(latest) if key[0] in work.periods}


def _charge(row: Row) -> str:
    return str(row.cells.get("component") or "")


def fails(row: Row) -> bool:
    return int(row.verdict["excess"]) > 0


def theirs_less_ours(row: Row) -> Decimal:
    theirs, ours = (
        Decimal(str(row.cells[side]).replace(",", "").replace("(", "-").rstrip(")"))
        for side in ("theirs", "ours")
    )
    return theirs - ours


def exception(work: Fieldwork, period: Month, row: Row, amount: Decimal) -> AuditException:
    where = sources_of(row, work.evidence).where
    message, key = work.message(TIE_OUTS, row), (row.verdict["test"], *filter(None, [_charge(row)]))
    return AuditException(message, amount, period, row.category, where, key)
