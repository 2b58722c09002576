"""Which rows of the small tables bear on a run of months."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from recon.core.periods import Month
from recon.core.rows import Adder, Fact, Order, SupplyCharge

DATED_BY = {
    "billed_blocks": "period",
    "billing_summary": "period",
    "billing_calendar": "period",
    "charge_inputs": "period",
    "collateral": "valued_on",
    "credit_exposures": "valued_on",
    "customer_classes": "period",
    "damages_notices": "received_in",
    "deferral_balances": "period",
    "delivery_rates": "period",
    "filed": "effective",
    "filed_charges": "period",
    "hub_prices": "day",
    "invoices": "delivered_in",
    "later_billed": "period",
    "metered_hours": "day",
    "metered_months": "period",
    "procurement_events": "approved_on",
    "settlement_parts": "period",
    "supplied_hours": "day",
    "supplied_load": "period",
    "switches": "switched_on",
    "timed_duties": "event_on",
    "usage": "period",
}
PRICES = (SupplyCharge.table, Adder.table)
ONLY_IF_READ = ("amortizations", "interest_rates", "opening", "vouching")
"""Whoever uses one of these rows names it. Rows of any table not listed here hold for all time."""


def bearing_on(facts: Sequence[Fact], first: Month, last: Month) -> Iterator[Fact]:
    in_effect_since: dict[tuple[object, ...], list[Month]] = defaultdict(list)
    for fact in facts:
        if isinstance(fact, SupplyCharge | Adder) and fact.effective <= first:
            in_effect_since[fact.table, fact.applies_to].append(fact.effective)
    for fact in facts:
        if isinstance(fact, SupplyCharge | Adder):
            since = max(in_effect_since[fact.table, fact.applies_to], default=first)
            bears = since <= fact.effective <= last
        elif isinstance(fact, Order):
            arose = Month.of(min(fact.flowed_on, fact.decided_on))
            bears = arose <= last and fact.first_effective + fact.months > first
        elif fact.table in DATED_BY:
            when = getattr(fact, DATED_BY[fact.table])
            bears = first <= (Month.of(when) if isinstance(when, date) else when) <= last
        else:
            bears = fact.table not in ONLY_IF_READ
        if bears:
            yield fact
