"""What a book that starts after its rider did must bring forward, where its figures show a need."""

from collections.abc import Iterator

from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.rows import UNBILLED, UNBILLED_CHANGE, EntryTotal, Opening
from recon.core.wording import listed
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths
from recon.trueup.factor_revenue import KIND
from recon.trueup.filed import filed_for
from recon.trueup.procurement import KINDS, first_month_of, year_of


def rows(book: OpenMonths) -> Iterator[Row]:
    began = book.terms.rider.first_period
    for category in book.terms.categories if book.periods else ():
        closed = (month.period for month in book.evidence.closed if category in month.effective)
        first = next(closed, book.periods[0])
        if began and first <= began:
            continue
        opening = [row for row in book.inputs.rows(Opening) if row.category == category]
        found = (
            *_unbilled(book, category, first, opening),
            *_balance(book, category, first, opening),
            *_factors(book, category, first, opening),
            *_procurement(book, category, first),
        )
        yield from (row for row in found if row.period in book.periods)


def _unbilled(
    book: OpenMonths, category: str, first: Month, opening: list[Opening]
) -> Iterator[Row]:
    """Net changes need no opening estimate, until a month states its own whole."""
    period = first
    while book.inputs.own(period, category, UNBILLED_CHANGE):
        period += 1
    if (stated := book.inputs.own(period, category, UNBILLED)) and stated.amount:
        cells = {"amount": accounting(stated.amount), "before": str(first - 1)}
        judged = verdict("missing-opening-unbilled", all(r.item != UNBILLED for r in opening))
        yield Row(period, category, cells, totals=(stated,), verdict=judged)


def _set_before_the_book(book: OpenMonths, category: str, first: Month) -> list[Month]:
    """A rate period that is under way by then was set before the book too."""
    first_set = book.terms.rider.factor.next_change(book.effective(first, category))
    return list(first.through(first_set - 1))


def _balance(
    book: OpenMonths, category: str, first: Month, opening: list[Opening]
) -> Iterator[Row]:
    """One warning, in the first month that bills a factor for which the book has no amount."""
    names = [component.name for component in book.terms.rider.components]
    given = {row.effective for row in opening if row.item in names}
    lacking = [month for month in _set_before_the_book(book, category, first) if month not in given]
    filings = (
        filed_for(book.inputs, book.terms.rider, m, category, name)
        for m in lacking
        for name in names
    )
    filed = tuple(row.record for row in filings if row and row.cents_per_kwh)
    revenue = (book.inputs.own(month, category, KIND) for month in lacking)
    billed = [total for total in revenue if total and total.amount][:1]
    if filed or billed:
        # A filed factor is known in advance, so the finding goes in the first month, while an
        # opening row can still be imported.
        period = first if filed else billed[0].period
        cells = {"months": listed(map(str, lacking)), "item": book.terms.rider.supply.name}
        totals = () if filed else tuple(billed)
        yield Row(period, category, cells, filed, totals, verdict("missing-opening-balance", 1))


def _factors(
    book: OpenMonths, category: str, first: Month, opening: list[Opening]
) -> Iterator[Row]:
    """With no factor and no revenue, the amount would be taken as never billed."""
    names = [component.name for component in book.terms.rider.components]
    for month in _set_before_the_book(book, category, first):
        # Zones bill the common factor, so only its filed row can say what it brought in.
        has_revenue = book.inputs.own(month, category, KIND)
        for row in opening:
            if row.effective == month and row.item in names and row.amount:
                is_known = has_revenue or filed_for(
                    book.inputs, book.terms.rider, month, category, row.item
                )
                cells = {"amount": accounting(row.amount), "item": row.item}
                judged = verdict("missing-opening-factor", not is_known)
                yield Row(month, category, cells, (row.record,), verdict=judged)


def _procurement(book: OpenMonths, category: str, first: Month) -> Iterator[Row]:
    rule = book.terms.rider.procurement
    if rule is None or category in book.terms.zones or not (year := year_of(first, rule)):
        return
    start, ours = first_month_of(year, rule), (category, *book.terms.zones_of(category))
    totals: list[EntryTotal] = [
        total
        for total in book.inputs.totals
        if total.kind in KINDS and total.category in ours and year_of(total.period, rule) == year
    ]
    if start < first and (held := [total for total in totals if total.amount]):
        earliest = min(held, key=lambda total: total.booked)
        cells = {"year": str(year), "start": str(start), "before": str(first - 1)}
        judged = verdict("missing-opening-procurement", all(t.period >= first for t in totals))
        yield Row(earliest.booked, category, cells, totals=(earliest,), verdict=judged)
