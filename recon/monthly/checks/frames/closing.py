"""What a close needs, and what computing the months brings to light."""

from collections.abc import Iterator

from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting, to_cents
from recon.core.periods import Month, long_date
from recon.core.rows import BILLED, DAMAGES, FORECAST, Opening, Usage
from recon.monthly.checks.frames.row import Row
from recon.monthly.checks.open_months import OpenMonths
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.interest import spans
from recon.trueup.orders import interest_ends
from recon.trueup.proof import proofs
from recon.trueup.readiness import is_complete, needs
from recon.trueup.statement import lines_for
from recon.trueup.timing import filing_deadline, takes_effect


def chain(book: OpenMonths) -> Iterator[Row]:
    for fault in book.evidence.chain_faults:
        yield Row(None, None, {"fault": fault})


def queue(book: OpenMonths) -> Iterator[Row]:
    """The first complete month behind a blocked one. It speaks for those that follow it."""
    blocked = _first_blocked(book)
    if blocked is None:
        return
    for period in book.periods:
        if period > blocked and is_complete(period, book.terms, book.inputs):
            yield Row(period, None, {"waits_for": str(blocked)})
            return


def _first_blocked(book: OpenMonths) -> Month | None:
    limits = book.terms.rider.amortization
    blocked = list(book.periods[len(book.computed) :])
    blocked += [month.period for month in book.computed if any(p.gap for p in proofs(month))]
    blocked += [r.period for r in book.amortizations() if limits and r.months > limits.most_months]
    return min(blocked, default=None)


def needed(book: OpenMonths) -> Iterator[Row]:
    for period in book.periods:
        for need in needs(period, book.terms, book.inputs):
            cells = _need(need.item, str(need.for_month), need.present)
            yield Row(period, need.category, cells)
    yield from _rates(book)
    for found in book.obstacles:
        if found.what == "input":
            yield Row(found.period, found.category, _need("input", found.detail, present=False))


def _need(item: str, needed_for: str, present: bool) -> dict[str, int | str]:
    return {"item": item, "needed_for": needed_for, "present": int(present)}


def _rates(book: OpenMonths) -> Iterator[Row]:
    """One row for each rate, on the first month that is known to need it.

    An order's dates say which rates it needs, even in a month that cannot yet be computed.
    """
    inputs, terms = book.inputs, book.terms
    wanted = [(o.detail, False, o.period, o.records) for o in book.obstacles if o.what == "rate"]
    for period, order in book.new_orders():
        for piece in spans(
            order.flowed_on, interest_ends(order, terms.rider), terms.settings, inputs
        ):
            row = inputs.rate_in(month := Month.of(piece.start))
            when = row.when if row else inputs.rate_wanted_for(month)
            wanted.append((when, row is not None, period, (order.record,)))
    for (when, present), own in sorted(grouped(wanted, lambda each: each[:2]).items()):
        records = {record for *_, found in own for record in found}
        first = min(period for _, _, period, _ in own)
        yield Row(first, None, _need("rate", when, present), tuple(sorted(records)))


def proved(book: OpenMonths) -> Iterator[Row]:
    for month in book.computed:
        for proof in proofs(month):
            cells: dict[str, int | str] = {
                "gap_cents": to_cents(proof.gap),
                "component": proof.component,
                "balance": accounting(proof.closing_balance),
                "unbilled": accounting(proof.in_flight + proof.deferred),
                "gap": accounting(proof.gap),
            }
            yield Row(proof.period, proof.category, cells)


def refunds(book: OpenMonths) -> Iterator[Row]:
    for found in book.obstacles:
        if found.what == DAMAGES:
            yield Row(found.period, found.category, {"shortfall": found.detail}, found.records)


def balances(book: OpenMonths) -> Iterator[Row]:
    for month in book.computed:
        for category in book.terms.categories:
            imputed = month.value(category, CATEGORY, "imputed")
            billed = book.inputs.find(Usage, month.period, category, BILLED)
            cells: dict[str, int | str] = {
                "imputed_cents": to_cents(imputed),
                "imputed": accounting(imputed),
            }
            yield Row(month.period, category, cells, (billed.record,) if billed else ())


def damages(book: OpenMonths) -> Iterator[Row]:
    received = [total for total in book.inputs.totals if total.kind == "default_damages"]
    opened = [row for row in book.inputs.rows(Opening) if row.item == DAMAGES]
    for month in book.computed:
        for category in book.terms.categories:
            held = month.value(category, DAMAGES, "held")
            is_news = _is_idle(month, category) and (
                not _is_idle(book.months.get(month.period - 1), category)
                or any(month.value(category, DAMAGES, name) for name in ("received", "ordered"))
                or book.ends_a_year(month.period)
            )
            idle = held if is_news else ZERO
            cells: dict[str, int | str] = {
                "idle_damages_cents": to_cents(idle),
                "held": accounting(held),
            }
            records = tuple(row.record for row in opened if row.category == category)
            totals = (t for t in received if t.category == category and t.booked <= month.period)
            yield Row(month.period, category, cells, records, tuple(totals))


def _is_idle(month: Determination | None, category: str) -> bool:
    if month is None or month.value(category, DAMAGES, "deducted"):
        return False
    return bool(month.value(category, DAMAGES, "held"))


def forecasts(book: OpenMonths) -> Iterator[Row]:
    for period in book.periods:
        for category in book.terms.categories:
            effective, factor = book.effective(period, category), book.terms.rider.factor
            months = factor.period_of(effective) if factor.changes_in(effective) else []
            rows = [row for m in months if (row := book.inputs.find(Usage, m, category, FORECAST))]
            if rows and len(rows) == len(months):
                is_zero = not any(row.quantity for row in rows)
                cells: dict[str, int | str] = {
                    "is_zero": int(is_zero and not _is_dormant(book, period, category)),
                    "effective": str(effective),
                }
                yield Row(period, category, cells, tuple(row.record for row in rows))


def _is_dormant(book: OpenMonths, period: Month, category: str) -> bool:
    """Whether the month before had no forecast usage either, and nothing new now has to wait."""
    month, last = book.months.get(period), book.months.get(period - 1)
    if month is None or last is None or category not in last.effective:
        return False
    forecast = book.inputs.find(Usage, last.effective[category], category, FORECAST)
    lines = lines_for(category, [month])
    has_changed = lines["closing_balance"] - lines["opening_balance"] - lines["interest"]
    is_due = book.ends_a_year(period) and lines["closing_balance"]
    return not (forecast is None or forecast.quantity or has_changed or is_due)


def orders(book: OpenMonths) -> Iterator[Row]:
    for period, order in book.new_orders() if book.terms.rider.has_factor else ():
        # The first factor that can hold it.
        effective = book.terms.rider.factor.next_change(book.effective(period, order.category))
        deadline = filing_deadline(effective, book.terms, book.inputs)
        start = takes_effect(effective, book.inputs)
        cells: dict[str, int | str] = {
            "days_late": (order.decided_on - deadline).days,
            "days_billed": (order.decided_on - start).days + 1,
            "start": long_date(start),
            "docket": order.docket,
            "decided_on": long_date(order.decided_on),
            "deadline": long_date(deadline),
            "effective": str(effective),
        }
        yield Row(period, order.category, cells, (order.record,))


def amortizations(book: OpenMonths) -> Iterator[Row]:
    limits = book.terms.rider.amortization
    if limits is None:
        return
    for row in book.amortizations():
        cells = {
            "months_over_usual": row.months - limits.usual_months,
            "months_over_most": row.months - limits.most_months,
            "months": row.months,
            "usual": limits.usual_months,
            "most": limits.most_months,
        }
        yield Row(row.period, row.category, cells, (row.record,))
