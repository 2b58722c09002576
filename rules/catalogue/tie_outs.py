"""The book against records that are kept elsewhere."""

from rules.catalogue.forms import warning

TIE_OUTS = (
    warning(
        "factor-revenue-differs",
        "tie-outs",
        "tie_outs",
        reason=(
            "Factor revenue should be the factor in force times billed usage, but for the "
            "rounding of bills."
        ),
        citation="Rider MV 8.B, Factor RB",
        message=(
            "$category has factor_revenue of $theirs for $about, but $in_force on $billed "
            "$quantity comes to $ours, a difference of $gap."
        ),
        remedy=(
            "Check the sign of the entry, the billed usage, and the factor that the billing "
            "system used. If another factor was filed, import it in the filed table."
        ),
        expected="$ours",
        found="$theirs",
    ),
    warning(
        "charge-revenue-differs",
        "tie-outs",
        "tie_outs",
        reason=(
            "The revenue of a charge with its own true-up should be the charge in force times "
            "the quantity billed, but for the rounding of bills."
        ),
        message=(
            "The $component brought in $theirs in $about, but $in_force on the quantity billed "
            "comes to $ours, a difference of $gap."
        ),
        remedy=(
            "Check the entry, the billed_quantity, and the price that the billing system used. "
            "If another price was filed, import it in the table filed_charges."
        ),
        expected="$ours",
        found="$theirs",
    ),
    warning(
        "imputed-at-another-factor",
        "tie-outs",
        "tie_outs",
        reason="Revenue that was imputed from the wrong factor leaves the balance wrong.",
        citation="Rider MV 8.B, Factor RB",
        message=(
            "$about closed with the revenue of $category imputed from a $component of $ours, but "
            "$theirs was filed. The balance lacks factor revenue of $gap."
        ),
        remedy=(
            "Import that month's whole factor_revenue as billed (for a charge, its own kind of "
            "revenue), with its own period. Only its "
            "difference from the imputed figure is booked."
        ),
    ),
    warning(
        "filed-factor-differs",
        "tie-outs",
        "tie_outs",
        reason=("The factor on the filed sheet should be the one that the tariff's formula gives."),
        citation="Rider MV 8.A",
        message=(
            "The $component of $category for $effective was filed as $theirs, but the figures of "
            "$about give $ours."
        ),
        remedy=(
            "If the row is mistyped, correct it and import it with «Replace». If the filing was "
            "wrong and is not yet in effect, file the corrected sheet and record it with "
            "«Record a filing». Otherwise the difference returns through the remaining balance; "
            "keep a note of the cause."
        ),
        expected="$ours",
        found="$theirs",
    ),
    warning(
        "split-by-other-usage",
        "tie-outs",
        "splits",
        reason="A line that is split by usage should follow the usage when that is corrected.",
        message=(
            "Lines of $about were split with $used $quantity as the billed usage of $category, "
            "and the book now has $now."
        ),
        remedy="Import the export again with «Replace», or undo it and import it afresh.",
        expected="$now",
        found="$used",
    ),
    warning(
        "deferral-balance-differs",
        "tie-outs",
        "tie_outs",
        reason=(
            "The general ledger's deferral account should hold the balance that the rider carries"
            " forward."
        ),
        citation="Rider MV 8.A",
        message=(
            "The general ledger's deferral balance for $whose at the end of $about is $theirs, "
            "but the book's is $ours, a difference of $gap."
        ),
        remedy=(
            "Look for an entry that only one of them has. Give an under-recovery as positive, and"
            " leave out default damages held."
        ),
        expected="$ours",
        found="$theirs",
    ),
)
