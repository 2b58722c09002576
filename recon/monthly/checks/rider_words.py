"""The built-in rules as they read under one rider: its columns, its symbols and its tariff."""

from dataclasses import replace
from string import digits

from recon.core.rows import BILLED, FORECAST
from recon.riders.definition import Rider, TermName
from rules.rule import Rule

# The terms of the supply formula that each rule guards.
FORMULA_RULES: dict[tuple[TermName, ...], tuple[str, ...]] = {
    ("cost",): (
        "missing-cost", "duplicate-entry", "possible-repeat", "double-recovery", "cost-per-kwh",
    ),
    ("revenue",): (
        "missing-revenue", "missing-unbilled", "revenue-without-usage", "revenue-per-kwh",
        "unbilled-share", "missing-opening-unbilled",
    ),
    ("cost", "revenue"): ("wrong-sign",),
    ("remaining_balance",): (
        "earlier-month-open", "missing-billed-kwh", "negative-usage", "factor-revenue-differs",
        "imputed-factor-revenue", "missing-opening-balance", "missing-opening-factor",
    ),
    ("forecast",): ("missing-forecast", "zero-forecast", "forecast-out-of-line"),
    ("forecast", "remaining_balance"): ("forecast-missed",),
}  # fmt: skip
INTEREST_RULES = ("missing-rate", "rate-gap")
CALENDAR_RULE = "order-after-billing-began"
ORDER_RULES = (
    CALENDAR_RULE,
    "order-after-filing-day",
    "order-long-after-decision",
    "order-long-after-error",
)
AMORTIZATION_RULES = ("long-amortization", "amortization-too-long")
CONTINGENCY_RULES = ("contingency-without-base", "base-without-contingency", "damages-held")
REFUND_RULE = "damages-order-too-large"
CORRECTION_RULE = "correction-without-interest"
CHARGE_RULE = "charge-revenue-differs"
PROCUREMENT_RULE = "missing-opening-procurement"
NEED_A_FACTOR = (
    *ORDER_RULES[:2], CORRECTION_RULE, *FORMULA_RULES["forecast",], "missing-cost",
    "missing-revenue", "missing-unbilled", "missing-billed-kwh", "missing-opening-balance",
    "missing-opening-factor", "wrong-sign", "negative-usage", "revenue-without-usage",
    "factor-revenue-differs", "imputed-at-another-factor", "filed-factor-differs",
    "split-by-other-usage", "imputed-factor-revenue", "cost-per-kwh", "revenue-per-kwh",
    "forecast-missed", "factor-jump", "late-postmark",
)  # fmt: skip
WITH_NO_FACTOR = {
    "in factors not yet billed, plus what is deferred": "deferred",
    "in factors not yet billed or ": "",
    " Do not file the month's factor.": "",
    " if its factor is not yet in effect": " if you can",
    "its entries and usage": "its entries",
    "dollars or usage": "dollars",
    "the factor": "the balance",
}
"""How the other rules read under a plain deferral account."""
WORDS_OF_NO_RIDER = {
    "quantity": "the rider's unit",
    "billed_column": BILLED,
    "forecast_column": FORECAST,
}


def applies(rule: Rule, rider: Rider) -> bool:
    """Whether a book under the rider can hold what the rule judges."""
    if rule.id in NEED_A_FACTOR and not rider.has_factor:
        return False
    if rule.id == REFUND_RULE:
        return bool(rider.orders and rider.contingency)
    if rule.id == CALENDAR_RULE:
        return bool(rider.orders and rider.settlement_days)
    if rule.id == CORRECTION_RULE:
        return bool(rider.orders and rider.orders.after_discussion)
    if rule.id == CHARGE_RULE:
        return bool(rider.charges)
    if rule.id == PROCUREMENT_RULE:
        return rider.procurement is not None
    if rule.id in ORDER_RULES:
        return rider.orders is not None
    if rule.id in AMORTIZATION_RULES:
        return rider.amortization is not None
    if rule.id in CONTINGENCY_RULES:
        return rider.contingency is not None
    return True


def under(rule: Rule, rider: Rider) -> Rule:
    if (advice := rule.without_orders) and rider.orders is None:
        rule = replace(rule, reason=advice.reason, remedy=advice.remedy)
    if not rider.has_factor:
        reason, remedy, message = map(_with_no_factor, (rule.reason, rule.remedy, rule.message))
        rule = replace(rule, reason=reason, remedy=remedy, message=message)
    return replace(rule, citation=_citation(rule, rider))


def _with_no_factor(text: str) -> str:
    for usual, plain in WITH_NO_FACTOR.items():
        text = text.replace(usual, plain)
    return text


def words(rider: Rider) -> dict[str, str]:
    """What any rule's text may name. `each` is one of `quantity`, as in "per therm"."""
    factor = rider.factor
    each = factor.unit.partition("/")[2].strip() or factor.quantity
    return {
        "rider": rider.title,
        "factor": factor.name,
        "quantity": factor.quantity,
        "each": each,
        "money": "dollars" if factor.per_dollar == 1 else "cents",
        "billed_column": factor.usage_column(BILLED),
        "forecast_column": factor.usage_column(FORECAST),
    }


def _cites(citation: str, title: str) -> bool:
    """A title is followed by a part's name after a comma, or by a part's number."""
    return citation.startswith((f"{title},", *(f"{title} {digit}" for digit in digits)))


def _citation(rule: Rule, rider: Rider) -> str:
    """The catalogue's own citation, where it is of this rider; else the rider's matching part."""
    if not rule.citation or _cites(rule.citation, rider.title):
        return rule.citation
    for terms, ids in FORMULA_RULES.items():
        if rule.id in ids:
            supply = rider.supply
            symbols = " and ".join(supply.symbols[t] for t in terms if t in supply.symbols)
            return ", ".join(filter(None, (supply.citation, symbols))) if supply.citation else ""
    parts = (
        (INTEREST_RULES, rider.interest),
        ((*ORDER_RULES, CORRECTION_RULE), rider.orders),
        ((PROCUREMENT_RULE,), rider.procurement),
        (AMORTIZATION_RULES, rider.amortization),
        ((*CONTINGENCY_RULES, REFUND_RULE), rider.contingency),
    )
    part = next((part for ids, part in parts if rule.id in ids), rider.factor)
    return part.citation if part else ""
