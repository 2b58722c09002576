"""What is possible, but looks odd."""

from rules.catalogue.forms import at_most, equal, warning
from rules.rule import Rule

PLAUSIBILITY = (
    Rule(
        id="imputed-factor-revenue",
        severity="warning",
        group="plausibility",
        reason="The remaining balance should rest on what was billed, not on an estimate of it.",
        citation="Rider MV 8.B, Factor RB",
        frame="balances",
        expectation=equal("imputed_cents", 0),
        message=(
            "$category has no factor_revenue entry for $period, so $imputed was imputed: "
            "the $factor in force times billed $quantity."
        ),
        remedy="Import the real figure. After the close, only its difference is booked.",
        found="$imputed",
    ),
    Rule(
        id="zero-forecast",
        severity="warning",
        group="plausibility",
        reason="With no usage to spread it over, the whole amount waits for a later factor.",
        citation="Rider MV 8.B, Factor U",
        frame="forecasts",
        expectation=equal("is_zero", 0),
        message=(
            "$category has a forecast of 0 $quantity for $effective, so that month's $factor is "
            "zero and the whole amount returns through the remaining balance."
        ),
        remedy="If usage is expected, correct $forecast_column and import it with «Replace».",
        found="0 $quantity",
    ),
    Rule(
        id="long-amortization",
        severity="warning",
        group="plausibility",
        reason="An amount is ordinarily spread over no more than the rider's usual months.",
        citation="Rider PER, Purchased Electricity Adjustment Mechanism",
        frame="amortizations",
        expectation=at_most("months_over_usual", 0),
        message="$category spreads $period over $months months; the usual limit is $usual.",
        remedy="Confirm that the longer period is meant, and keep the reason with the filing.",
        expected="at most $usual months",
        found="$months months",
    ),
    warning(
        "thousand-times-off",
        "plausibility",
        "thousands",
        reason=(
            "A figure that is about a thousand times off the rest of the book, and gives no "
            "believable price, is probably in another unit."
        ),
        message=(
            "For $month, $category has a $figure $quantity. Beside the rest of the book, that is "
            "$times."
        ),
        remedy=(
            "Look for dollars or usage in thousands. Correct the file, and import it with "
            "«Replace», before you close the month."
        ),
        expected="a figure like the book's others",
        found="one $times",
    ),
    warning(
        "cost-per-kwh",
        "plausibility",
        "trends",
        reason=(
            "Cost per unit of usage far from the book's own history, or from any believable "
            "price, usually means a slip of units."
        ),
        citation="Rider MV 8.B, Factor C",
        message=(
            "The cost of $category for $period is $value $money per billed $each; $normal is usual."
        ),
        remedy=(
            "Look for amounts in thousands, usage that is not in $quantity, and lines that are "
            "missing or doubled."
        ),
        expected="$normal cents",
        found="$value cents",
    ),
    warning(
        "revenue-per-kwh",
        "plausibility",
        "trends",
        reason=(
            "Retail prices change little, so revenue per unit of usage should be close to the "
            "book's own history."
        ),
        citation="Rider MV 8.B, Factor B",
        message=(
            "The revenue of $category for $period is $value $money per billed $each; $normal "
            "is usual."
        ),
        remedy=(
            "Look for amounts in thousands, usage that is not in $quantity, and lines that are "
            "missing or doubled."
        ),
        expected="$normal cents",
        found="$value cents",
    ),
    warning(
        "unbilled-share",
        "plausibility",
        "trends",
        reason=(
            "The unbilled estimate is a fairly steady share of billed revenue, and an error in it"
            " goes straight into the factor."
        ),
        citation="Rider MV 8.B, Factor B",
        message=(
            "The unbilled estimate of $category for $period is $value percent of billed revenue; "
            "$normal is usual."
        ),
        remedy=(
            "Check that it is the whole estimate at month end, in dollars, and not the month's "
            "change."
        ),
        expected="$normal percent",
        found="$value percent",
    ),
    warning(
        "forecast-out-of-line",
        "plausibility",
        "trends",
        reason=(
            "The amount to recover is divided by the forecast, so a forecast in thousands makes "
            "the factor a thousand times too large."
        ),
        citation="Rider MV 8.B, Factor U",
        message=(
            "$category has a forecast of $value $quantity for $effective, but $normal is billed "
            "in a month."
        ),
        remedy=(
            "Check the units and the category of $forecast_column and $billed_column. "
            "Correct the row and import it with «Replace»."
        ),
        expected="$normal $quantity",
        found="$value $quantity",
    ),
    warning(
        "forecast-missed",
        "plausibility",
        "trends",
        reason=(
            "When billed usage is far from its forecast, the factor brings in too much or too "
            "little."
        ),
        citation="Rider MV 8.B, Factors U and RB",
        message="$category billed $value $quantity in $period, against a forecast of $normal.",
        remedy=(
            "Check $billed_column. If it is right, the remaining balance makes up the difference; "
            "review the forecasts still to be used."
        ),
        expected="$normal $quantity",
        found="$value $quantity",
    ),
    warning(
        "factor-jump",
        "plausibility",
        "trends",
        reason=(
            "A move that is large beside both the price of supply and the earlier moves deserves "
            "a second look before it is filed."
        ),
        citation="Rider MV 8.A",
        message=(
            "The $factor of $category for $effective is $value, after $previous a month before."
        ),
        remedy="Find the cause with «Explain» $period $category.",
        expected="a move of at most $normal",
        found="$previous to $value",
    ),
    warning(
        "same-amount-as-last-month",
        "plausibility",
        "trends",
        reason=(
            "A month's total that equals the last one's to the cent has probably been copied "
            "forward."
        ),
        message="The $kind entries of $category add up to $value in both $previous and $period.",
        remedy="If last month's figures were copied, import the right ones with «Replace».",
        found="$value",
    ),
)
