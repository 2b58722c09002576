"""Rider PER's limits on the term and the size of swaps. No exception has an amount."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import AuditException
from recon.core.grouping import grouped
from recon.core.names import reference_key
from recon.core.wording import listed
from recon.procurement.wholesale.clocks import hour_label, hours_on
from recon.procurement.wholesale.rows import SWAP, WholesaleContract
from recon.procurement.wholesale.settlements import WholesaleTerms

CLOCK = "central"


def beyond_limits(work: Fieldwork, terms: WholesaleTerms) -> list[AuditException]:
    swaps = [row for row in work.inputs.rows(WholesaleContract) if row.product == SWAP]
    return [*_too_long(swaps, work, terms), *_too_large(swaps, work, terms)]


def _too_long(
    swaps: Sequence[WholesaleContract], work: Fieldwork, terms: WholesaleTerms
) -> Iterator[AuditException]:
    """A swap has a new row whenever its MW or price changes, so its term spans its rows."""
    deals = grouped(swaps, lambda r: (reference_key(r.contract), reference_key(r.confirmation)))
    for key, rows in deals.items():
        first, last = min(r.term_from for r in rows), max(r.term_through for r in rows)
        months = last.months_since(first) + 1
        if months > 12 * terms.most_swap_years and any(first <= m <= last for m in work.periods):
            name = f"{rows[0].contract} {rows[0].confirmation}".strip()
            yield AuditException(
                f"{name} runs {months} months, from {first} through {last}. A swap's term may not "
                f"exceed {terms.most_swap_years} years ({terms.swaps}).",
                where=work.places((), rows),
                key=("term", *key),
            )


def _too_large(
    swaps: Sequence[WholesaleContract], work: Fieldwork, terms: WholesaleTerms
) -> Iterator[AuditException]:
    for month in work.periods:
        hours = hours_on(CLOCK, month.first_day, month.last_day)
        covering: dict[datetime, list[WholesaleContract]] = {hour: [] for hour in hours}
        for row in swaps:
            # On another clock, the next or the last month has one of this month's hours.
            for its in filter(row.in_force, (month - 1, month, month + 1)):
                for hour in covering.keys() & row.hours_in(its):
                    covering[hour].append(row)
        mw = {hour: sum((r.mw or 0 for r in rows), Decimal()) for hour, rows in covering.items()}
        if over := [hour for hour in hours if mw[hour] > terms.most_swap_mw]:
            worst = max(over, key=mw.__getitem__)
            parts = listed(f"{row.contract} {row.mw:,f}" for row in covering[worst])
            yield AuditException(
                f"Swaps exceed {terms.most_swap_mw:,} MW in {len(over)} of the month's hours. They "
                f"reach {mw[worst]:,f} MW in {hour_label(worst, CLOCK)}: {parts} ({terms.swaps}).",
                period=month,
                where=work.places((), covering[worst]),
                key=("mw",),
            )
