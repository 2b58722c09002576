"""Re-rating a bill register against the book, and recording the run."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from recon.billing.bills import Bills
from recon.billing.rating import Rating
from recon.billing.runs import ACTION, detail_of, standing_record
from recon.billing.tie_out import tie_out
from recon.billing.unbilled import estimate_unbilled
from recon.book.expected_state import require_head
from recon.core.errors import LedgerError, ReconError
from recon.core.money import round_half_away
from recon.core.paths import AnyFiles, AnyPath, files_of
from recon.core.periods import AnyMonth, month_or_none
from recon.core.progress import Progress
from recon.intake.typed_numbers import AnyNumber, typed_number

if TYPE_CHECKING:
    from recon.book import Book


def rerate_bills(
    book: "Book",
    files: AnyFiles,
    *,
    tolerance: AnyNumber = "0.00",
    unbilled: AnyMonth | None = None,
    count_both_dates: bool = False,
    progress: Progress | None = None,
    all_exceptions: AnyPath | None = None,
    names: Sequence[str] = (),
    expect: str | None = None,
) -> Bills:
    """Compute every bill again, and record the run as evidence for the audit."""
    from recon.billing.rerating import rerate

    allowed, month = _dollars(tolerance), month_or_none(unbilled)
    if count_both_dates and month is None:
        raise ReconError("«Count both dates» is for the unbilled estimate. Add «Unbilled month».")
    with book.ledger.reading() as ledger:
        require_head(ledger, expect)  # Fail before the long run. Recording checks again.
        terms, inputs, closed = book.open_terms(ledger), ledger.inputs(), ledger.months()
    overflow = Path(all_exceptions) if all_exceptions else None
    rating = rerate(
        files_of(files), terms, inputs, closed,
        tolerance=allowed, progress=progress, all_exceptions=overflow, names=names,
    )  # fmt: skip
    if not rating.totals:
        raise ReconError("The register has no bills, so nothing was tested. Check the export.")
    estimate = estimate_unbilled(rating, month, terms, inputs, count_both_dates) if month else None
    notes = [*rating.notes, *_outside_the_book(rating)]
    try:
        record = _record(book, detail_of(rating, terms, inputs, closed), expect)
    except LedgerError as error:
        record = None
        notes.append(f"This run is not recorded, so the audit cannot use it. {error}")
    lines = tie_out(rating.totals, inputs, terms.categories)
    return Bills(terms, rating, lines, estimate, record, tuple(notes))


def _record(book: "Book", detail: dict[str, Any], expect: str | None) -> int:
    with book._writing(expect) as ledger:
        return standing_record(ledger, detail) or ledger.finish(ACTION, detail)


def _dollars(given: AnyNumber) -> Decimal:
    remedy = "Give the largest difference that passes, in dollars and cents, such as 0.01."
    number, unit = typed_number(given, "«Tolerance»", remedy)
    if unit not in ("", "$") or number < 0 or number != round_half_away(number):
        raise ReconError(f'«Tolerance»: "{given}" cannot be used. {remedy}')
    return round_half_away(number)


def _outside_the_book(rating: Rating) -> list[str]:
    count = sum(total.bills for total in rating.totals if not total.category)
    note = f"Bills in no category of the book, and so in no tie-out or entry: {count:,}."
    return [note] if count else []
