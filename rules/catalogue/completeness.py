"""What a month must have."""

from rules.catalogue.forms import equal, warning
from rules.rule import Rule


def _needed(rule: str, item: str, *, reason: str, citation: str, message: str, remedy: str) -> Rule:
    return Rule(
        id=rule,
        severity="error",
        group="completeness",
        reason=reason,
        citation=citation,
        frame="needs",
        expectation=equal("present", 1),
        only={"item": item},
        message=message,
        remedy=remedy,
    )


COMPLETENESS = (
    _needed(
        "missing-cost",
        "cost",
        reason="Without the month's cost, its whole revenue would be refunded.",
        citation="Rider MV 8.B, Factor C",
        message="$category has no cost entry for $needed_for.",
        remedy="Import the month's entries of kind cost. If there was no cost, enter 0.",
    ),
    _needed(
        "missing-revenue",
        "revenue",
        reason="Without the month's revenue, its whole cost would be charged a second time.",
        citation="Rider MV 8.B, Factor B",
        message="$category has no revenue entry for $needed_for.",
        remedy="Import the month's entries of kind revenue. If there was no revenue, enter 0.",
    ),
    _needed(
        "missing-unbilled",
        "unbilled",
        reason="Last month's estimate reverses, so revenue is misstated without a new one.",
        citation="Rider MV 8.B, Factor B",
        message="$category has no unbilled estimate for $needed_for, but had one a month before.",
        remedy="Import an entry of kind unbilled. If nothing was unbilled at month end, enter 0.",
    ),
    _needed(
        "missing-billed-kwh",
        "billed_kwh",
        reason="Billed usage gives what each component of the factor in force brought in.",
        citation="Rider MV 8.B and 8.C, Factor RB",
        message="$category has no billed $quantity for $needed_for.",
        remedy=(
            "Import a usage row with the month's $billed_column. If nothing was billed, enter 0."
        ),
    ),
    _needed(
        "missing-forecast",
        "forecast_kwh",
        reason="The factor is the amount to recover over the effective month's forecast usage.",
        citation="Rider MV 8.B, Factor U",
        message=(
            "$category has no forecast $quantity for $needed_for, "
            "when the $factor determined for $period is billed."
        ),
        remedy=(
            "Import a usage row with $forecast_column for the month in which the factor is billed."
        ),
    ),
    _needed(
        "missing-rate",
        "rate",
        reason="Interest runs at each year's own rate. None is assumed or carried forward.",
        citation="Rider MV 8.B and 8.C; 83 Ill. Adm. Code 280.70(e)(1)",
        message="There is no interest rate for $needed_for, and $period needs it.",
        remedy="Import an interest_rates row with the rate that was set for that year or month.",
    ),
    _needed(
        "missing-input",
        "input",
        reason="A charge, an allocation or the billing calendar is in use, and lacks a figure.",
        citation="",
        message="$category cannot be computed for $period without $needed_for.",
        remedy="Import it. If there was none, enter 0.",
    ),
    warning(
        "rate-gap",
        "completeness",
        "validity",
        reason="A year skipped in the table of rates will stop the first close that needs it.",
        citation="83 Ill. Adm. Code 280.70(e)(1)",
        message="There are interest rates for $before and $after, but none for $year.",
        remedy="Import the rate for $year, or correct the year of a row that was mistyped.",
    ),
    warning(
        "missing-opening-unbilled",
        "completeness",
        "openings",
        reason=(
            "Revenue is counted less the estimate of the month before. If the first is left out, "
            "revenue is overstated, and no later month makes that good."
        ),
        citation="Rider MV 8.B, Factor B",
        message=(
            "$category has an unbilled estimate of $amount for $period, but none for the end of "
            "$before, which is taken as zero."
        ),
        remedy=(
            "Before the first close, import a row of opening with the item unbilled; 0 if there "
            "was none. After it, reopen the month if its factor is not yet in effect. Otherwise "
            "give that row to «Restate», or import the estimate as a late entry of kind "
            "revenue, with the opposite sign."
        ),
    ),
    warning(
        "missing-opening-balance",
        "completeness",
        "openings",
        reason=(
            "What a factor from before the book brings in is refunded, unless the book knows what "
            "it was set to recover."
        ),
        citation="Rider MV 8.B, Factor RB",
        message=(
            "$category bills a $factor that was set before the book began, but has no opening "
            "amount for $months."
        ),
        remedy=(
            "Before the first close, import a row of opening for each of those months, with what "
            "its factor was set to recover; 0 if nothing. After it, give them to «Restate»."
        ),
    ),
    warning(
        "missing-opening-factor",
        "completeness",
        "openings",
        reason=(
            "With neither the factor nor its revenue, an opening amount is taken as never billed, "
            "and goes into a factor again."
        ),
        citation="Rider MV 8.B, Factor RB",
        message=(
            "The $item of $category for $period was set to recover $amount, but the book has "
            "neither that factor nor its revenue."
        ),
        remedy=(
            "Import the factor in the table filed, or the month's factor_revenue; 0 if none. Once"
            " the month is closed, the factor alone changes no figure: import the factor_revenue "
            "as a late entry."
        ),
    ),
    warning(
        "missing-opening-procurement",
        "completeness",
        "openings",
        reason="The procurement true-up covers a whole year, even one that began before the book.",
        citation="Rider PER, Procurement Adjustment",
        message=(
            "The procurement true-up of $year starts with $start, but $category has no "
            "procurement entry for $before or earlier."
        ),
        remedy=(
            "Import those months' procurement_cost and procurement_revenue with a booked month; "
            "0 if there was none."
        ),
    ),
)
