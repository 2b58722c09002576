"""Every bill, from the runs of `recon bills` that the ledger has recorded."""

from collections.abc import Iterator, Sequence

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import OVERCHARGE, AuditException, Procedure
from recon.billing.rating import CAUSES
from recon.billing.runs import RatedMonth, prices_hash, rated_months
from recon.billing.tie_out import DIFFERS, MEASURES, NOT_IN_BOOK, NOT_IN_REGISTER, TieOut, tie_out
from recon.core.errors import Place, ReconError
from recon.core.money import accounting
from recon.tables.rates import rates_in_effect


def bills_rerated(work: Fieldwork) -> Procedure:
    runs = [month for month in rated_months(work.ledger) if month.period in work.periods]
    latest = {month.period: month for month in runs}
    stale = [period for period in sorted(latest) if not _still_priced_so(work, latest[period])]
    current = [latest[period] for period in sorted(latest) if period not in stale]
    totals = [total for month in current for total in month.totals]
    lines = tie_out(totals, work.inputs, work.terms.categories)
    requests = (
        lacking(
            "A bill register, re-rated with «Re-rate bills», for",
            (period for period in work.periods if period not in latest),
        ),
        lacking(
            "A new run of «Re-rate bills», since charges, adders or factors changed for", stale
        ),
        lacking(
            "The bills of", (f"{t.period} {t.category}" for t in _with(lines, NOT_IN_REGISTER))
        ),
        lacking(
            "The book's figure, to tie the register to, for",
            (f"{t.period} {t.category} {t.measure}" for t in _with(lines, NOT_IN_BOOK)),
        ),
        lacking("A register with the adder column for", _adders_untested(work, current)),
    )
    return Procedure(
        "bills",
        "Customers' bills are re-rated",
        "billing",
        "Each bill carries the supply charges, adders and factor for its class and month.",
        f"Bills re-rated: {sum(total.bills for total in totals):,}."
        if current
        else "The bills issued in the year. The book holds only their totals.",
        _work_done(current, len(runs) - len(latest)) if current else "",
        (
            *(exception for month in current for exception in _wrong_bills(month)),
            *_unlisted_duplicates(current),
            *(_untied(line, latest[line.period]) for line in _with(lines, DIFFERS)),
        ),
        " ".join(filter(None, requests)),
        f"{OVERCHARGE} A register that does not tie to the book has no amount.",
    )


def _with(lines: Sequence[TieOut], result: str) -> list[TieOut]:
    return [line for line in lines if line.result == result]


def _still_priced_so(work: Fieldwork, month: RatedMonth) -> bool:
    try:
        now = prices_hash(month.period, work.terms, work.inputs, work.evidence.closed)
    except ReconError:  # The charges are no longer a whole set, as they were at the run.
        return False
    return now == month.prices


def _adders_untested(work: Fieldwork, months: Sequence[RatedMonth]) -> Iterator[object]:
    for month in months:
        rates = rates_in_effect(work.inputs, month.period)
        if any(t.adder is None and rates.adders_for(t.service_class, t.zone) for t in month.totals):
            yield month.period


def _work_done(months: Sequence[RatedMonth], superseded: int) -> str:
    tolerance = max(month.tolerance for month in months)
    files = dict.fromkeys(file for month in months for file in month.files)
    named = "; ".join(f"{name} (SHA-256 {sha256[:16]}…)" for name, sha256 in files)
    records = ", ".join(map(str, sorted({month.record for month in months})))
    sentences = [
        "Computed every bill again from the book's charges, adders and factors, looked for "
        "duplicates, and tied each month's totals to the book's revenue and billed usage.",
        f"Allowed ${accounting(tolerance)} on each line of a bill." if tolerance else "",
        f"Registers: {named}. Ledger records: {records}.",
        f"Earlier results for a month, displaced by a later run: {superseded:,}."
        if superseded
        else "",
    ]
    return " ".join(filter(None, sentences))


def _wrong_bills(month: RatedMonth) -> Iterator[AuditException]:
    for cause in month.causes:
        amount = cause.supply_difference + cause.factor_difference + cause.adder_difference
        priced = cause.cause != "no_charge"
        message = (
            f"Bills that differ from their re-rating: {cause.bills:,}. "
            f"Likely cause: {CAUSES[cause.cause].lower()}."
            if priced
            else f"Bills that no charge in the book covers: {cause.bills:,}."
        )
        yield AuditException(
            message, amount if priced else None, month.period, None, _files(month), (cause.cause,)
        )
    if month.duplicates:
        message = f"Bills that repeat an earlier one: {month.duplicates:,}."
        yield AuditException(
            message, month.duplicated, month.period, None, _files(month), ("repeats",)
        )


def _unlisted_duplicates(months: Sequence[RatedMonth]) -> Iterator[AuditException]:
    for run in {month.record: month for month in months if month.unlisted_duplicates}.values():
        message = f"Further duplicates, in any month of the register: {run.unlisted_duplicates:,}."
        yield AuditException(message, where=_files(run), key=(run.period,))


def _untied(line: TieOut, month: RatedMonth) -> AuditException:
    register, book = (accounting(v) for v in (line.register, line.book) if v is not None)
    message = f"{MEASURES[line.measure]} is {register} in the register, but {book} in the book."
    return AuditException(message, None, line.period, line.category, _files(month), (line.measure,))


def _files(month: RatedMonth) -> tuple[Place, ...]:
    return tuple(Place(name) for name, _ in month.files)
