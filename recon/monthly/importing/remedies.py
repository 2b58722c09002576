"""What can still be done about a row that comes too late for a closed month.

Each sentence is offered only where it works: for that table, under that rider, at that point.
"""

from recon.core.periods import Month, long_date
from recon.core.rows import (
    BILLED,
    DAMAGES,
    FORECAST,
    UNBILLED,
    UNBILLED_CHANGE,
    ChargeInput,
    Fact,
    Filed,
    FiledCharge,
    InterestRate,
    Opening,
    Order,
    SettlementParts,
    Usage,
)
from recon.monthly.importing.plan import Cutoff
from recon.riders.terms import Terms
from recon.trueup.determination import ENTRIES
from recon.trueup.timing import takes_effect

REAL_REVENUE = (
    "If factor revenue was imputed from it, import the real figure as a factor_revenue entry."
)


def in_turn(*remedies: str) -> str:
    return " ".join(filter(None, remedies))


def reopening(cutoff: Cutoff, period: Month | None, replace: bool = False) -> str:
    """Nothing if the book already holds the close of the month in which that factor was billed."""
    month = next((month for month in cutoff.closed if month.period == period), None)
    if month is None or (effective := min(month.effective.values())) < cutoff.first_open:
        return ""
    return (
        f"Or, before {long_date(takes_effect(effective, cutoff.calendar))}, run «Reopen» "
        f"{period}, import this file{' with «Replace»' * replace} and close again."
    )


def restating(terms: Terms) -> str:
    if terms.rider.orders:
        return "Or give this file to «Restate», which drafts an order for the difference."
    return "Or give this file to «Restate», and book the difference as a late entry."


def can_be_restated(fact: Fact, cutoff: Cutoff) -> bool:
    """A charge has a true-up of its own, which no order reaches."""
    if isinstance(fact, Opening):
        is_a_charge = any(fact.item == charge.name for charge in cutoff.terms.rider.charges)
        return not (is_a_charge or _moves_no_revenue(fact, cutoff))
    return isinstance(fact, InterestRate | Order | Usage)


def _moves_no_revenue(opening: Opening, cutoff: Cutoff) -> bool:
    """The opening estimate cancels out for as long as every month gives only its net change."""
    stated = (month.figure(opening.category, ENTRIES, UNBILLED) for month in cutoff.closed)
    return opening.item == UNBILLED and not any(stated)


def for_a_settled_fact(fact: Fact, cutoff: Cutoff) -> str:
    """What works once the months that used a row can no longer be reopened."""
    terms = cutoff.terms
    if isinstance(fact, Usage) and fact.measure == FORECAST:
        return "Take the row out: the remaining balance makes up for a forecast that was wrong."
    if isinstance(fact, Usage) and fact.measure == BILLED:
        shared = terms.zones or terms.rider.procurement
        also = "If cost was shared by it, give this file to «Restate»." if shared else ""
        return in_turn("Take the row out.", REAL_REVENUE, also)
    if isinstance(fact, Filed):
        return in_turn(
            "Take the row out: the remaining balance follows what was billed.", REAL_REVENUE
        )
    if isinstance(fact, Order):
        return in_turn(
            "Keep the earlier row as it was, and add a second row under it for the difference, "
            "with a first_effective that is still open.",
            restating(terms),
        )
    if isinstance(fact, Opening) and _moves_no_revenue(fact, cutoff):
        return f"Take the row out, and keep to {UNBILLED_CHANGE} entries, which do not need it."
    if isinstance(fact, Opening):
        restated = restating(terms) if can_be_restated(fact, cutoff) else ""
        return in_turn(_late_entry_for(fact, terms), restated)
    if can_be_restated(fact, cutoff):
        return in_turn(
            "Put the earlier value back, if the difference does not matter.", restating(terms)
        )
    if isinstance(fact, SettlementParts):
        kind = terms.rider.charge(fact.charge).cost_kinds[-1]
        return f"Take the row out, and import any difference as a late entry of kind {kind}."
    if isinstance(fact, FiledCharge):
        kind = terms.rider.charge(fact.charge).revenue_kind
        return f"Take the row out, and import what was billed as a late entry of kind {kind}."
    if isinstance(fact, ChargeInput):
        return "Take the row out: the charge's later adjustments return what it missed."
    return "Take the row out: it decides only when an amount is billed, and nothing is lost."


def _late_entry_for(opening: Opening, terms: Terms) -> str:
    contingency = terms.rider.contingency
    kinds = {charge.name: charge.cost_kinds[0] for charge in terms.rider.charges}
    kinds |= {DAMAGES: "default_damages", UNBILLED: "revenue"}
    kinds |= {contingency.name: "contingency_cost"} if contingency else {}
    sign = ", with the opposite sign" if opening.item == UNBILLED else ""
    return (
        f"Take the row out, and import the difference as a late entry of kind "
        f"{kinds.get(opening.item, 'cost')} for {terms.first_period}{sign}."
    )
