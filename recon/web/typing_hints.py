"""What a typed table's columns mean, where a heading leaves the sign or the sense in doubt."""

from recon.core.rows import DAMAGES
from recon.riders.terms import Terms
from recon.tables.table import Table
from recon.web.glossary import TERMS

OWED = "Positive if customers owe it, and negative if it is owed to them."
HINTS = {
    "entries": {
        "period": "The month that the cost or revenue belongs to.",
        "amount": "Costs and revenues are both positive. A credit or refund is negative.",
        "booked": "Only for an entry that is to count in a later month than its own.",
        "replaces": "The record number of the entry that this row corrects.",
    },
    "usage": {"period": "The month whose bills carry the usage, for a forecast too."},
    "interest_rates": {
        "annual_percent": "Five percent is 5, not 0.05.",
        "period": "For a rate that is set monthly, give its month in place of the year.",
        "through": "The last month of such a rate, if it held for several.",
    },
    "orders": {
        "component": "The factor that carries the order.",
        "amount": "A refund to customers is negative, like -48,000. A charge to them is positive. "
        "Leave out the interest, which the book adds.",
        "flowed_on": "The day from which interest runs.",
        "decided_on": "The day of the order. That interest runs up to it.",
        "months": "How many months' factors it is spread over. Blank means one.",
        "corrects": "Leave it blank. A restatement fills it in.",
    },
    "amortizations": {
        "period": "The month whose amount is spread.",
        "months": "How many months' factors it is spread over.",
    },
    "opening": {
        "item": "What is brought forward.",
        "effective": "For a factor, the month whose bills were set to recover the amount.",
        "amount": "For a factor, positive if customers owe it, and negative if it is owed to them.",
    },
    "filed": {
        "component": "The factor that was filed.",
        "cents_per_kwh": "In {unit}. A charge is positive, and a credit negative.",
    },
    "deferral_balances": {
        "category": "Blank means all categories together.",
        "balance": f"The general ledger's deferral account at the month's end. {OWED}",
    },
    "billing_calendar": {"starts_on": "The first day of that month's billing period."},
    "charge_inputs": {
        "period": "The month billed or, for the MSA, the month of usage.",
        "rate": "In dollars, not cents.",
        "limit": "Yes holds the adjustment to the tariff's share of the projected cost.",
        "months": "How many months' charges the amount to date is spread over.",
        "billed_quantity": "What bills applied the charge to. It imputes or tests the revenue.",
    },
    "filed_charges": {
        "period": "The month billed or, for the MSA, the month of usage.",
        "filed_price": "In the unit that the sheet shows: cents for the MSA, and dollars for the "
        "others. A credit is negative.",
    },
    "settlement_parts": {
        "period": "The month of usage.",
        "day_ahead_cost": "The nomination at day-ahead prices, in dollars.",
        "real_time_cost": "Usage less the nomination, at real-time prices. It may be negative.",
        "qf_cost": "Paid to qualifying facilities for their energy. Give 0 if there was none.",
        "energy_revenue": "What customers were charged at real-time prices, as a positive amount.",
        "qf_revenue": "Received for qualifying facilities' energy. Give 0 if there was none.",
    },
    "procurement_events": {
        "event": "Your name for it, such as Spring energy.",
        "approved_on": "The day on which the regulator approved its results.",
    },
    "charges": {
        "block": "Give all, or first and tail, or on_peak and off_peak.",
        "cents_per_kwh": "In cents, not dollars.",
        "block_kwh": "The size of the first block, in its row only.",
    },
    "adders": {
        "adder": "Give procurement, working_capital, uncollectibles or a name of your own.",
        "percent": "Give either this or the cents. Five percent is 5. A later row of 0 ends it.",
    },
    "auction_dates": {"happened_at": "Like 4:30 PM, in Central Prevailing Time."},
    "contracts": {"approval": "The order or plan that approved the contract."},
    "invoices": {
        "invoice": "Its number, as the entry's reference has it.",
        "invoiced": "What the supplier charged for that month's deliveries. A credit is negative.",
    },
    "later_billed": {
        "later_billed": "What later bills charged for supply that was unbilled at the month's end.",
        "tolerance_percent": "How far the estimate may miss that. Blank means 5.",
    },
    "billing_summary": {"supply_billed": "What the billing system says that it billed for supply."},
    "damages_notices": {"damages_received": "What the supplier paid, as a positive amount."},
}


def hints_for(table: Table, terms: Terms) -> dict[str, str]:
    """By column. The tariff's own codes are spelled out."""
    found = {}
    for column in table.columns:
        if words := HINTS.get(table.name, {}).get(column.name):
            codes = column.codes(terms) if column.codes else ()
            for code in (code for code in codes if code.isupper() and code.lower() in TERMS):
                words += f" {code} is t{TERMS[code.lower()][1:]}"
            if table.name == "orders" and DAMAGES in codes:
                words += f" Choose {DAMAGES} for a refund of a supplier's default damages."
            found[column.name] = words.replace("{unit}", terms.rider.factor.unit)
    return found
