"""The audit's results, one line for each procedure."""

from collections import Counter
from decimal import Decimal

from recon.audit.annual import Audit
from recon.audit.procedure import Procedure
from recon.core.wording import counted
from reports.render.document import Amount, Cell, Column, Row, Schedule
from reports.schedules.wording import long_span

RESULTS = {
    "passed": "Passed",
    "exceptions": "Exceptions",
    "not_performed": "Not performed",
    "not_applicable": "Not applicable",
}
NO_TOTAL = (
    "Amounts are net, and are not added up: procedures measure different things, and two may "
    "touch the same dollars."
)


def sections_of(audit: Audit) -> dict[str, str]:
    """Each purpose of a procedure, with its heading."""
    sections = {**dict(audit.determinations), "other": "Other procedures"}
    served = {procedure.determination for procedure in audit.procedures}
    return {purpose: title for purpose, title in sections.items() if purpose in served}


def audit_summary(audit: Audit) -> Schedule:
    """It names no supplier, document or person."""
    rows = []
    for purpose, title in sections_of(audit).items():
        rows.append(Row((title,), "section"))
        for p in (p for p in audit.procedures if p.determination == purpose):
            count = Amount(Decimal(len(p.exceptions)), "") if p.exceptions else ""
            rows.append(Row((p.title, result_in_words(p), count, dollars_or_blank(p.amount))))
    columns = (Column("Procedure"), Column("Result"), Column("Exceptions"), Column("Amount", "$"))
    notes = (NO_TOTAL,) if audit.has_exceptions else ()
    return Schedule(f"Audit procedures, {months_audited(audit)}", columns, tuple(rows), notes)


def results_tally(audit: Audit) -> str:
    results = Counter(procedure.result for procedure in audit.procedures)
    lacking = sum(bool(p.exceptions and p.to_supply) for p in audit.procedures)
    in_part = f" ({lacking} of them performed only in part)" * bool(lacking)
    set_aside = f"{results['not_applicable']} not applicable, " * bool(results["not_applicable"])
    return (
        f"Of {counted(len(audit.procedures), 'procedure')}: {results['passed']} passed, "
        f"{results['exceptions']} with exceptions{in_part}, {set_aside}"
        f"and {results['not_performed']} not performed."
    )


def months_audited(audit: Audit) -> str:
    return long_span(audit.first_period, audit.last_period)


def result_in_words(procedure: Procedure) -> str:
    if procedure.to_supply and procedure.exceptions:
        return "Exceptions; evidence incomplete"
    return RESULTS[procedure.result]


def dollars_or_blank(amount: Decimal | None) -> Cell:
    return "" if amount is None else Amount(amount)
