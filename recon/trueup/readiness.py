"""What a month must have before it can be computed. An explicit zero counts as present."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST, UNBILLED, UNBILLED_CHANGE, Opening, Usage
from recon.riders.terms import Terms
from recon.trueup.timing import effective_month


@dataclass(frozen=True)
class Need:
    period: Month
    category: str
    item: str
    """An entry kind or a usage column."""
    for_month: Month
    present: bool


def needs(period: Month, terms: Terms, inputs: Inputs) -> Iterator[Need]:
    """A plain deferral account needs nothing: a month may have no activity."""
    factor = terms.rider.factor
    for category in terms.categories if factor.is_billed else ():
        # The zones give revenue and usage, and the category that they divide gives cost.
        has_zones = bool(terms.zones_of(category))
        kinds = ["cost"] * (category not in terms.zones) + ["revenue"] * (not has_zones)
        is_netted = inputs.own(period, category, UNBILLED_CHANGE)
        if not is_netted and unbilled_at(period - 1, category, terms, inputs):
            kinds.append(UNBILLED)
        for kind in kinds:
            present = inputs.own(period, category, kind) is not None
            yield Need(period, category, kind, period, present)
        effective = effective_month(period, category, terms, inputs)
        ahead = factor.period_of(effective) if factor.changes_in(effective) else []
        usage = [(BILLED, period), *((FORECAST, month) for month in ahead)]
        for measure, month in () if has_zones else usage:
            present = inputs.find(Usage, month, category, measure) is not None
            yield Need(period, category, measure, month, present)


def lacks(period: Month, terms: Terms, inputs: Inputs) -> list[str]:
    """In words, a category at a time."""
    missing: dict[str, list[str]] = defaultdict(list)
    for need in needs(period, terms, inputs):
        if not need.present:
            item = terms.rider.factor.usage_column(need.item)
            missing[need.category].append(f"{item} for {need.for_month}")
    return [f"{category}: {', '.join(items)}" for category, items in missing.items()]


def is_complete(period: Month, terms: Terms, inputs: Inputs) -> bool:
    return all(need.present for need in needs(period, terms, inputs))


def unbilled_at(period: Month, category: str, terms: Terms, inputs: Inputs) -> Decimal:
    """The month-end estimate, whether it was stated whole or as accruals and reversals."""
    changes = ZERO
    while period >= terms.first_period:
        change = inputs.own(period, category, UNBILLED_CHANGE)
        if change is None:
            stated = inputs.own(period, category, UNBILLED)
            return changes + (stated.amount if stated else ZERO)
        changes, period = changes + change.amount, period - 1
    rows = inputs.rows(Opening)
    return sum((r.amount for r in rows if (r.category, r.item) == (category, UNBILLED)), changes)
