"""The year as one web page, for a manager or auditor who does not use a terminal."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from recon.audit.engagement import Engagement, engagement_of
from recon.book.reading import BookReading
from recon.book.roles import CLEARED
from recon.core.paths import Out
from recon.core.progress import WHOLE, Progress, reached
from recon.core.wording import counted, listed
from recon.monthly.checks.acknowledgements import stored_findings
from recon.monthly.checks.findings import Finding, Findings
from recon.monthly.snapshot import Reach, Snapshot
from recon.system.folders import folder_of
from recon.trueup.statement import TOTAL, Statement
from reports.filings.annual_report import annual_sections, why_a_draft
from reports.render.document import (
    Amount,
    Block,
    Column,
    Cover,
    Document,
    Heading,
    Prose,
    Row,
    Schedule,
)
from reports.render.html import Sources, render
from reports.schedules.acknowledgements import with_places
from reports.schedules.audit_standing import audit_in_brief, audit_standing
from reports.schedules.monthly import balance_columns
from reports.schedules.statement import SIGNS, months_covered
from reports.schedules.wording import full_title, month_span

MARKING = "Confidential"
BEFORE_FINDINGS = 3
"""The annual report's summary, statement and charts."""


def write_review(
    book: BookReading,
    year: int,
    out: Out,
    whole_history: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """Write review-YEAR.html in the folder `out`. It holds entries, so it is confidential."""
    reached(progress, 0)
    reach = Reach.of_year(book.closed_terms, year)
    snapshot = book.snapshot(reach.with_history(whole_history))
    snapshot = replace(snapshot, current_letterhead=book.letterhead)
    statement = snapshot.statement(year)
    reached(progress, 30)
    findings = _findings(book, snapshot, year)
    document = review_document(snapshot, statement, *findings, _audit(book, snapshot, year))
    still_open, rider = snapshot.open_periods, snapshot.terms.rider
    sources = Sources(
        snapshot.figures | dict(statement.figures),
        snapshot.entries,
        snapshot.places,
        {*map(str, still_open), *(str(rider.year_of(month)) for month in still_open)},
    )
    reached(progress, 60)
    page = render(document, sources, MARKING)
    reached(progress, WHOLE)
    return folder_of(out).write({f"review-{year}.html": page})


def review_document(
    snapshot: Snapshot,
    statement: Statement,
    closed: Findings,
    draft: Findings,
    audit: Engagement | None = None,
) -> Document:
    """The annual report's own schedules, so that the two cannot disagree, and the findings."""
    terms = statement.months[-1].terms
    sections = annual_sections(snapshot, statement, [])
    sections[0][1].insert(0, _headlines(statement))
    sections.insert(BEFORE_FINDINGS, ("Findings", _finding_blocks(closed, draft)))
    if audit:
        sections.insert(BEFORE_FINDINGS + 1, ("Internal audit", audit_standing(audit)))
    blocks = (block for title, content in sections for block in (Heading(title), *content))
    drafts = why_a_draft(snapshot, statement)
    no_audit = "Only for auditors and counsel" if closed.months else "No month is closed"
    particulars = (
        ("Period", months_covered(statement)),
        ("Covers", listed(statement.categories)),
        ("Months closed", f"{len(closed.months)} of {len(statement.months)}"),
        ("Findings", _tally([*closed.findings, *draft.findings])),
        ("Internal audit", audit_in_brief(audit) if audit else no_audit),
    )
    return Document(
        title=f"Reconciliation review, {statement.year}",
        subtitle=full_title(terms.rider),
        company=snapshot.letterhead.company,
        address=snapshot.letterhead.address,
        blocks=tuple(blocks),
        footer=f"Not a filing, and not an audit opinion. Ledger head {snapshot.head.hash}",
        draft=bool(drafts),
        cover=Cover(particulars, tuple(drafts)),
    )


def _audit(book: BookReading, snapshot: Snapshot, year: int) -> Engagement | None:
    is_begun = any(snapshot.terms.rider.year_of(c.month.period) == year for c in snapshot.closes)
    if not (is_begun and book.may(CLEARED)):
        return None
    with book.ledger.reading() as latest:
        return engagement_of(latest.as_of(snapshot.head.record), year)


def _findings(book: BookReading, snapshot: Snapshot, named: int) -> tuple[Findings, Findings]:
    """Those stored by the year's closes, and those of the open months, at the snapshot's state."""
    year = snapshot.terms.rider.months_of(named)
    with book.ledger.reading() as latest:
        ledger, through = latest.as_of(snapshot.head.record), snapshot.months[-1].period
        if through < year[-1]:
            later = (total.booked for total in ledger.entry_totals(through + 1))
            through = min(max(later, default=through), year[-1])
        stored, draft = stored_findings(ledger), Findings()
        if through not in stored.months:
            from recon.monthly.closing import review_open_months

            terms = book.open_terms(ledger)
            draft = review_open_months(ledger, terms, through, book.own_rules()).findings
    closed = Findings(
        tuple(f for f in stored.findings if f.period is None or f.period in year),
        tuple(month for month in stored.months if month in year),
    )
    return closed, draft


def _headlines(statement: Statement) -> Schedule:
    category = TOTAL if len(statement.categories) > 1 else next(iter(statement.categories))
    columns = balance_columns(statement)
    return Schedule(
        "The year at a glance",
        tuple(columns.values()),
        (Row(tuple(Amount.of(statement.figure(category, name)) for name in columns)),),
        (SIGNS,),
        key_columns=0,
    )


def _tally(findings: Sequence[Finding]) -> str:
    errors = sum(finding.severity == "error" for finding in findings)
    text = counted(len(findings) - errors, "warning")
    if len(findings) > errors:
        text += f" ({sum(finding.acknowledged for finding in findings):,} acknowledged)"
    return f"{counted(errors, 'error')} and {text}" if errors else text


def _finding_blocks(closed: Findings, draft: Findings) -> list[Block]:
    blocks: list[Block] = []
    if closed.months:
        text = f"{month_span(closed.months)} closed with {_tally(closed.findings)}."
        blocks += [Prose(text, "Closed months."), *_listing("Warnings at the close", closed)]
    if draft.months or draft.findings:
        checked = month_span(draft.months) if draft.months else "the ledger"
        text = (
            f"A check of {checked} found {_tally(draft.findings)}. These may change before the "
            "close, and an error blocks it."
        )
        blocks += [Prose(text, "Open months: DRAFT.", "notice")]
        blocks += _listing("DRAFT: findings in open months", draft)
    return blocks


def _listing(title: str, findings: Findings) -> list[Block]:
    rows = tuple(
        Row(
            (
                str(f.period or "Whole book"),
                f.category or "",
                f"{f.severity.capitalize()}: {f.rule}",
                with_places(f),
                _standing(f),
            )
        )
        for f in (*findings.errors, *findings.warnings)
    )
    columns = tuple(map(Column, ("Month", "Category", "Rule", "Finding", "Status")))
    return [Schedule(title, columns, rows)] if rows else []


def _standing(finding: Finding) -> str:
    signed = finding.acknowledgement
    if signed is None:
        status = "Blocks the close" if finding.severity == "error" else "Not acknowledged"
        return f"{status}. {finding.remedy}"
    who = f"{signed.name} on {signed.recorded_at[:10]} (entered by {signed.recorded_by})"
    if finding.acknowledged:
        return f"Acknowledged by {who}: {signed.reason}"
    return f"Not acknowledged. The acknowledgement by {who} lapsed when the data changed."
