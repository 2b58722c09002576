"""Where a year's audit stands, for a page that may hold none of the auditor's notes or evidence."""

from dataclasses import replace

from recon.audit.engagement import Engagement
from recon.audit.own_procedures import without_notes
from recon.core.wording import counted
from recon.ledger.confidentiality import Audience, may_hold
from reports.render.document import Block, Column, Prose, Row, Schedule
from reports.schedules.audit_summary import audit_summary, dollars_or_blank, results_tally

STAGES = {
    "not_started": "no auditor has recorded anything",
    "in_progress": "in progress",
    "concluded": "concluded, and not reviewed",
    "reviewed": "concluded and reviewed",
}
RESTRICTED = "Restricted. See the audit report."


def audit_in_brief(audit: Engagement) -> str:
    found = counted(len(audit.items), "exception")
    if waiting := sum(not item.disposition for item in audit.items):
        found += f" ({waiting:,} without a disposition)"
    if undone := sum(p.result == "not_performed" for p in audit.procedures):
        found += f", {counted(undone, 'procedure')} not performed"
    return f"{found}; {STAGES[audit.stage]}"


def audit_standing(audit: Engagement) -> list[Block]:
    shown = replace(audit, procedures=tuple(map(without_notes, audit.procedures)))
    rows = tuple(
        Row(
            (
                e.id,
                item.procedure.title,
                " ".join(str(part) for part in (e.period, e.category) if part),
                e.described
                if may_hold(Audience.CONFIDENTIAL, item.procedure.secrecy)
                else RESTRICTED,
                dollars_or_blank(e.amount),
                item.outcome.replace("_", " ").capitalize() or "None yet",
            )
        )
        for item in shown.items
        for e in [item.exception]
    )
    titles = ("Id", "Procedure", "Month", "Exception")
    columns = (*map(Column, titles), Column("Amount", "$"), Column("Disposition"))
    text = (
        f"{results_tally(audit)} Audit findings: {len(audit.findings):,}. "
        "The auditor's reasons, findings and conclusions are only in the audit report."
    )
    return [
        Prose(text, f"{audit_in_brief(audit)}."),
        *([Schedule("Audit exceptions", columns, rows)] if rows else []),
        audit_summary(shown),
    ]
