"""The tariff's terms, explained where they stand."""

import re

from flask import g
from markupsafe import Markup, escape

TERMS = {
    "remaining balance": "What an earlier factor was set to recover and did not, because usage "
    "differed from its forecast or the factor was rounded. The next factor takes it up.",
    "factor revenue": "What bills collected through the factor, apart from the supply charges.",
    "unbilled": "Revenue for supply that was delivered by the month's end and not yet billed. It "
    "is an estimate, and it reverses in the next month.",
    "factor o": "An amount that the Commission orders refunded or recovered, with interest.",
    "ordered": "Amounts that the regulator has ordered refunded or recovered, with interest.",
    "default damages": "What a supplier paid for failing to deliver. It offsets the extra cost of "
    "replacement supply.",
    "damages held": "Default damages that were received and have not yet offset any cost.",
    "contingency": "Power that was bought to replace what a supplier failed to deliver.",
    "carrying charge": "Interest that customers earn on damages that the company still holds.",
    "in flight": "What factors that are already set, and not yet billed, are to bring in.",
    "deferred": "What is carried in the balance, to be recovered or refunded later.",
    "absorbed": "The company's own part of cost less revenue, under the sharing bands.",
    "rate period": "The months for which one factor stays in force.",
    "amortization": "Spreading an amount over several months' factors, to soften its effect.",
    "to recover": "The dollars that a factor is set to collect or, in parentheses, to give back.",
    "closing balance": "Costs not yet recovered at the period's end. In parentheses, it is owed "
    "to customers.",
    "opening balance": "Costs not yet recovered at the period's start. In parentheses, it is owed "
    "to customers.",
    "effective month": "The month whose bills carry a factor. It comes some months after the one "
    "whose costs set it.",
    "billed in": "The month whose bills carry the factor.",
    "adder": "A small charge for procurement, working capital or uncollectibles. It is tracked "
    "apart from the factor.",
    "mvaf": "The Market Value Adjustment Factor: the part of the MVA for contracted supply.",
    "csf": "The Contingency Supply Factor: the part of the MVA for replacement supply.",
    "mva": "The Market Value Adjustment: Rider MV's monthly factor, in cents per kWh.",
    "pea": "The Purchased Electricity Adjustment: Rider PER's monthly factor, in cents per kWh.",
    "factor": "The adjustment, per unit of usage, that collects a month's shortfall from "
    "customers or returns its surplus.",
    "factor step": "How far the sample's confidence factor rises with this misstatement. The "
    "allowance is the projected amount times the step less one.",
    "tainting": "A misstatement as a share of its entry's recorded amount.",
    "basic precision": "What the upper limit would be if the sample had found nothing wrong.",
    "ledger head": "A fingerprint of the whole ledger. Any change to the book gives another.",
}
PATTERN = re.compile(rf"(?i)\b({'|'.join(sorted(TERMS, key=len, reverse=True))})s?\b")


def explained(text: str, only_button: bool = False) -> Markup:
    """The text and, where its first term has not yet been explained on the page, a button."""
    found = PATTERN.search(text)
    words = Markup("") if only_button else escape(text)
    if not found or (term := found[1].lower()) in g.setdefault("terms", {}) or term not in TERMS:
        return words
    g.terms[term] = name = f"term-{len(g.terms)}"
    button = (
        '<button type="button" class="term" popovertarget="{}" aria-label="Explain {}"></button>'
    )
    return words + Markup(button).format(name, found[1])


def used() -> list[tuple[str, str, str]]:
    """Each one's id, name and meaning."""
    return [
        (
            name,
            term.upper() if len(term) <= 4 else term.capitalize().replace(" o", " O"),
            TERMS[term],
        )
        for term, name in g.get("terms", {}).items()
    ]
