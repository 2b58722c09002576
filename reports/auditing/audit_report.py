"""The internal audit report. Every conclusion in it is in the auditor's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from recon.audit.engagement import Engagement, engagement_of
from recon.core.grouping import grouped
from recon.core.wording import listed
from recon.ledger.reader import Reader
from recon.monthly.checks.acknowledgements import Acknowledgement, acknowledgements_of_closed
from recon.monthly.snapshot import Snapshot
from reports.auditing import officer_summary as front
from reports.auditing import workpaper_binder as binder
from reports.auditing.names import proof_of_names
from reports.render.document import (
    Block,
    Column,
    Contents,
    Cover,
    Document,
    Heading,
    PageBreak,
    Prose,
    Row,
    Schedule,
    SignatureBlock,
)
from reports.schedules.acknowledgements import acknowledgement_blocks
from reports.schedules.audit_summary import (
    audit_summary,
    months_audited,
    results_tally,
    sections_of,
)
from reports.schedules.verification_page import verification_page
from reports.schedules.wording import addressed_to, full_title

CONFIDENTIAL = (
    "This report and its package hold the auditor's notes and evidence, and may name suppliers, "
    "bids and customers' accounts."
)


def audit_document(ledger: Reader, snapshot: Snapshot, year: int) -> Document:
    """It depends on the ledger alone, so that `verify` can make it again."""
    audit = engagement_of(ledger, year)
    months = audit.first_period.through(audit.last_period)
    return audit_report(audit, snapshot, acknowledgements_of_closed(ledger, list(months)))


def audit_report(
    audit: Engagement, snapshot: Snapshot, acknowledgements: Iterable[Acknowledgement]
) -> Document:
    rider, head = snapshot.terms.rider, snapshot.head.hash
    subject = f"report of the internal audit under {rider.title} for {months_audited(audit)}"
    blocks: list[Block] = [
        Heading("Summary for the officer"),
        *front.officer_page(audit, rider.title),
        PageBreak(),
        Contents(),
        Heading("Findings and responses"),
        *front.finding_blocks(audit),
        Heading("Follow-up of earlier audits"),
        *front.follow_up_blocks(audit),
        *_auditors(audit),
        *verification_page(snapshot.letterhead.company, subject, head),
        PageBreak(),
        *_binder(audit, list(acknowledgements)),
    ]
    notices = (Prose(CONFIDENTIAL, "Confidential.", "notice"), *front.draft_notice(audit))
    return Document(
        title=f"Internal Audit Report, {audit.year}",
        subtitle=full_title(rider),
        company=snapshot.letterhead.company,
        address=snapshot.letterhead.address,
        blocks=tuple(blocks),
        footer=f"Ledger head {head}",
        draft=audit.draft,
        cover=Cover(_particulars(audit, snapshot), notices),
    )


def _binder(audit: Engagement, acknowledgements: list[Acknowledgement]) -> Iterator[Block]:
    yield Heading("Workpaper binder: index")
    yield from binder.index_blocks(audit)
    for section, (purpose, title) in enumerate(sections_of(audit).items(), 1):
        yield Heading(f"{section}. {title}")
        yield from binder.procedure_blocks(audit, purpose)
    yield from binder.gone_blocks(audit)
    yield Heading("Acknowledged warnings")
    yield from acknowledgement_blocks(acknowledgements)
    yield Heading("Evidence")
    yield from binder.evidence_blocks(audit)


def _auditors(audit: Engagement) -> Iterator[Block]:
    yield Heading("Auditor and reviewer", kept_whole=True)
    if not any(map(audit.conclusion_on, audit.subjects)):
        notice = "The procedures give findings only. Each determination is the auditor's to enter."
        yield Prose(notice, "No opinion has been given.", "notice")
    if auditors := audit.papers.auditors:
        yield Prose(f"{listed(auditors)}.", "Workpapers recorded by")
        yield Prose(front.review_in_words(audit), "Review.")
        if audit.review:
            yield from binder.paragraphs(audit.review.comment, "The reviewer's comment.")
        yield Prose(proof_of_names(audit.papers, audit.actions), style="note")
    yield SignatureBlock(("Signature of auditor", "Printed name", "Title", "Date"))


def audit_blocks(audit: Engagement) -> list[Block]:
    """For the screen."""
    items = grouped(audit.items, lambda item: item.procedure.id).values()
    return [
        *_open_actions(audit),
        audit_summary(audit),
        *(binder.exceptions_of(each, each[0].procedure.title) for each in items),
        *(Prose(item.lapsed, f"{item.exception.id}.") for item in audit.items if item.lapsed),
        *_to_supply(audit),
        *standing_blocks(audit),
        Prose(results_tally(audit)),
    ]


def standing_blocks(audit: Engagement) -> list[Block]:
    if not audit.to_do:
        return [Prose(front.review_in_words(audit), "The audit is concluded.")]
    lead = "Draft, not for filing. Left to do:" if audit.draft else "Left to do:"
    return [
        Prose(" ".join(audit.to_do), lead, "notice"),
        *[Prose(audit.review_lapsed)] * bool(audit.review_lapsed),
        Prose("To record your work, write a worksheet with «Audit worksheet», and fill it in."),
    ]


def _open_actions(audit: Engagement) -> list[Block]:
    rows = tuple(
        Row(
            (
                action.key,
                action.finding.title,
                *(
                    (action.response.owner, str(action.response.due))
                    if action.response
                    else ("", "")
                ),
                action.follow_up.status.capitalize() if action.follow_up else "Not followed up",
            )
        )
        for action in audit.actions
    )
    columns = tuple(map(Column, ("Action", "Finding", "Owner", "Due", "Status")))
    return [Schedule("Actions from earlier audits", columns, rows)] if rows else []


def _particulars(audit: Engagement, snapshot: Snapshot) -> tuple[tuple[str, str], ...]:
    rider = snapshot.terms.rider
    cited = (d.citation for d in rider.deadlines if "audit" in d.title.casefold() and d.citation)
    return (
        ("Period", months_audited(audit)),
        ("Prepared under", next(cited, rider.title)),
        *addressed_to(rider, snapshot.letterhead.audit_report.also_to),
    )


def _to_supply(audit: Engagement) -> list[Block]:
    """Each need once, however many procedures wait for it."""
    waiting: dict[str, list[str]] = defaultdict(list)
    for procedure in (p for p in audit.procedures if p.to_supply):
        waiting[procedure.to_supply].append(procedure.title)
    return [Prose(need, f"{'; '.join(titles)}. To supply:") for need, titles in waiting.items()]
