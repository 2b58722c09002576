"""Late entries that correct a factor already billed, and the interest that they go without."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from recon.core.money import accounting, round_half_away
from recon.core.periods import Month
from recon.core.rows import HSS_COST, HSS_USAGE, RTP_USAGE, EntryTotal, Order, Usage
from recon.monthly.checks.frames.row import Row, verdict
from recon.monthly.checks.open_months import OpenMonths
from recon.trueup.restatement import interest_of
from recon.trueup.sharing import borne_of
from recon.trueup.timing import takes_effect

SIGNS = {"cost": 1, HSS_COST: 1, "revenue": -1, "factor_revenue": -1}
"""How an entry of each kind moves what customers owe."""


def rows(book: OpenMonths) -> Iterator[Row]:
    """Where the company may itself correct an accounting error, the tariff expects it to."""
    rule, lines, factor = book.terms.rider.orders, book.evidence.lines, book.terms.rider.factor
    if not (rule and rule.after_discussion and lines and factor.is_billed):
        return
    for total in book.inputs.totals:
        if total.booked in book.periods and total.period < total.booked and total.kind in SIGNS:
            counted_in, change = lines.correction_in(total)
            month = book.months.get(counted_in) if counted_in else None
            effective = month and month.effective.get(total.category)
            billed = effective and factor.next_change(effective)
            if billed and billed <= total.booked and (owed := _owed(book, total, change)):
                yield _row(book, total, billed, owed)


def _owed(book: OpenMonths, total: EntryTotal, change: Decimal) -> Decimal:
    if total.kind == HSS_COST:
        found = (
            book.inputs.find(Usage, total.period, total.category, m) for m in (RTP_USAGE, HSS_USAGE)
        )
        ours, theirs = (Fraction(row.quantity if row else 0) for row in found)
        return round_half_away(Fraction(change) * ours / (ours + theirs) if ours else 0)
    owed, month = change * SIGNS[total.kind], book.months.get(total.booked)
    if book.terms.rider.sharing and total.kind != "factor_revenue":
        return -borne_of(-owed, month, total.category) if month else Decimal()
    return owed


def _row(book: OpenMonths, total: EntryTotal, billed: Month, owed: Decimal) -> Row:
    effective = book.terms.rider.factor.next_change(book.effective(total.booked, total.category))
    order = Order(
        docket="", category=total.category, component=book.terms.rider.supply.name, amount=owed,
        flowed_on=takes_effect(billed, book.inputs), first_effective=effective,
        decided_on=book.terms.filing_deadline(effective),
    )  # fmt: skip
    interest = interest_of(order, total.booked, book.terms, book.inputs)
    cells = {
        "kind": total.kind,
        "about": str(total.period),
        "amount": accounting(owed),
        "billed": str(billed),
        "effective": str(effective),
        "starts": str(takes_effect(effective, book.inputs)),
        "interest": (
            f"interest (the book has no rate for {interest[0]})"
            if isinstance(interest, list)
            else f"interest of {accounting(interest)}"
        ),
    }
    judged = verdict("correction-without-interest", interest != 0)
    return Row(total.booked, total.category, cells, totals=(total,), verdict=judged)
