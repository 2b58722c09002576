"""The warnings that months were closed with, and whether anyone answered for them."""

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import AuditException, Procedure
from recon.monthly.checks.acknowledgements import stored_findings


def acknowledged(work: Fieldwork) -> Procedure:
    stored = stored_findings(work.ledger, work.periods)
    warnings = list({finding.id: finding for finding in stored.warnings}.values())
    return Procedure(
        "warnings",
        "Each warning was acknowledged",
        "other",
        "Someone looked into each warning that a month was closed with, and gave a reason.",
        f"Warnings stored with the year's closes: {len(warnings):,}.",
        "Looked in the ledger for an acknowledgement of each that still stands.",
        tuple(
            AuditException(
                f"Nobody acknowledged the warning {finding.rule}: {finding.message}",
                period=finding.period,
                category=finding.category,
                where=finding.where,
                key=(finding.rule, finding.evidence),
            )
            for finding in warnings
            if not finding.acknowledged
        ),
    )
