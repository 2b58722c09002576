"""The demo's audit. All of it is made up, the auditor's words and the evidence included."""

from datetime import date

from recon.audit.recording import Recorder
from recon.audit.workpapers import OVERALL
from recon.book import Book
from recon.core.arithmetic import exact
from recon.core.paths import NamedBytes

AUDITOR, REVIEWER, MANAGER = "sample auditor", "sample audit manager", "sample controller"
FINDINGS = {
    "F1": {
        "title": "A late-payment fee was passed on to customers",
        "condition": "One supplier's June invoice included a fee of $18,400.00 for late payment, "
        "and all of it was booked as supply cost.",
        "criterion": "The rider recovers the cost of supply, and not the company's own penalties.",
        "cause": "Invoices are coded by their totals, and not line by line.",
        "effect": "Customers were overcharged by $18,400.00.",
        "recommendation": "Refund the fee with interest, and code each line of an invoice.",
    },
    "F2": {
        "title": "A former employee could still change the billed factor",
        "condition": "One user kept the right to change factors for five months after leaving.",
        "criterion": "Company policy ends a user's access on the last day of work.",
        "cause": "The billing system is not on the checklist for departures.",
        "effect": "The log shows no use of that access, so no bill was affected.",
        "recommendation": "Add the billing system to the checklist, and review access quarterly.",
    },
}
RESPONSES = {
    "F1": ("We agree, and will ask for an order to refund it.", "Controller"),
    "F2": ("We agree. The access has been removed.", "Director of Customer Billing"),
}
CONCLUSIONS = {
    OVERALL: "Apart from the two findings below, the rider was applied as it is written.",
    "double_recovery": "We found no cost that was recovered twice.",
    "billing": "The factors were computed and filed correctly. Access needs tightening (F2).",
    "accounts": "We found no revenue in a wrong account.",
    "reasonableness": "The costs that we examined are supported, except for one fee (F1).",
}


@exact
def audit_the_sample(book: Book, year: int, database: str | None = None) -> None:
    """Safe to repeat. Each person's work is one transaction, so the procedures run only twice."""
    auditor, manager, reviewer = (
        Book(book.folder, user=user, database=database) for user in (AUDITOR, MANAGER, REVIEWER)
    )
    with auditor._auditing(year, None) as audit:
        _fieldwork(audit)
    for finding, (response, owner) in RESPONSES.items():
        manager.respond_to_finding(year, finding, response, owner=owner, due=date(year + 1, 9, 30))
    reviewer.review_audit(year, comment="I traced both findings to their evidence.")


def _fieldwork(audit: Recorder) -> None:
    june = next(
        month for month in audit.terms.rider.months_of(audit.year) if month.first_day.month == 6
    )
    category = audit.terms.categories[0]
    audit.scope("This audit is made up, to show what a finished one holds.", "10,000.00")
    for p in audit.performed.procedures:
        if p.result == "not_performed":
            audit.not_applicable(p.id, "The made-up company keeps no such records.")
        for found in p.exceptions:
            audit.disposition(found.id, "explained", "The sample was made this way.", "")
    audit.procedure(
        "M1", "Invoices hold only recoverable charges", "reasonableness",
        "Each line of an invoice is a cost that the rider recovers.", "June's invoices.",
        "Read each line, and compared it with the rider's definition of cost.", "exceptions",
    )  # fmt: skip
    audit.procedure(
        "M2", "Only authorized users can change a factor", "billing",
        "Nobody else can change what customers are billed.", "The billing system's users.",
        "Compared the list of users with the payroll, and read the log of changes.", "exceptions",
    )  # fmt: skip
    fee, postage = (
        "A late-payment fee is booked as supply cost.",
        "A courier's charge is booked as supply cost.",
    )
    audit.exception("E1", "M1", fee, "18,400.00", june, category, "cost")
    audit.exception("E2", "M1", postage, "85.00", june, category, "cost")
    audit.exception(
        "E3", "M2", "User 0417 left in March, and had access until August.", None, None, "", ""
    )
    for number, parts in FINDINGS.items():
        audit.finding(number, **parts)
    audit.disposition("E1", "confirmed", "The invoice shows the fee on its own line.", "F1")
    audit.disposition("E2", "below_materiality", "It is small, and occurred once.", "")
    audit.disposition("E3", "confirmed", "The payroll and the list of users agree on it.", "F2")
    lines = "Made-up line,Amount\nLate-payment fee,18400.00\nCourier,85.00\n"
    users = f"Made-up user,Left,Access ended\n0417,{audit.year}-03-14,{audit.year}-08-15\n"
    audit.evidence(
        "WP-1", NamedBytes("june-invoice-lines.csv", lines.encode()),
        "The lines of June's invoices that are not for supply.", ["E1", "E2", "F1"],
    )  # fmt: skip
    audit.evidence(
        "WP-2", NamedBytes("billing-users.csv", users.encode()),
        "The billing system's users who had left, from the payroll.", ["E3", "F2"],
    )  # fmt: skip
    for subject, words in CONCLUSIONS.items():
        audit.conclusion(subject, words)
