"""The front of the audit report: the officer's page, the findings and the follow-up."""

from collections import Counter
from collections.abc import Iterator

from recon.audit.engagement import Engagement, dollars
from recon.audit.overlaps import counted_once
from recon.audit.workpapers import OVERALL, ManagementResponse
from recon.audit.worksheet import FINDING_PARTS, spaced
from recon.core.money import ZERO
from recon.core.periods import long_date
from recon.core.wording import counted, listed
from reports.auditing.workpaper_binder import (
    by,
    outcome_in_words,
    paragraphs,
    passed_over,
    references,
)
from reports.render.document import Amount, Block, Cell, Column, Heading, Prose, Row, Schedule
from reports.schedules.audit_summary import dollars_or_blank, months_audited, results_tally


def draft_notice(audit: Engagement) -> list[Prose]:
    why = " ".join(audit.why_a_draft)
    return [Prose(why, "Draft, not for filing.", "notice")] if why else []


def officer_page(audit: Engagement, rider: str) -> Iterator[Block]:
    scope = audit.scope
    yield from draft_notice(audit)
    covers = f"Costs and recoveries under {rider} for {months_audited(audit)}."
    if scope and scope.materiality:
        covers += f" Materiality is {dollars(scope.materiality)}."
    yield from paragraphs(f"{covers} {scope.statement if scope else ''}", "Scope.")
    yield Prose(f"{results_tally(audit)} {dispositions_tally(audit)}".strip(), "Results.")
    yield from passed_over(audit)
    yield Heading("The auditor's conclusions", 2)
    for key, title in audit.subjects.items():
        if given := audit.conclusion_on(key):
            yield from paragraphs(given.conclusion, f"{title}.")
        elif key != OVERALL:
            yield Prose("No conclusion has been given.", f"{title}.")
    yield _findings(audit) if audit.findings else Prose("None is recorded.", "Findings.")
    if audit.actions:
        closed = sum(bool(a.follow_up and a.follow_up.status == "closed") for a in audit.actions)
        text = f"{closed:,} closed in this audit, and {len(audit.actions) - closed:,} still open."
        yield Prose(text, "Actions from earlier years:")
    yield Prose(review_in_words(audit), "Review.")


def dispositions_tally(audit: Engagement) -> str:
    outcomes = Counter(spaced(item.outcome) or "without a disposition" for item in audit.items)
    parts = listed(f"{count:,} {outcome}" for outcome, count in outcomes.items())
    return f"Of {counted(outcomes.total(), 'exception')}: {parts}." if outcomes else ""


def review_in_words(audit: Engagement) -> str:
    if audit.review:
        return f"Reviewed by {by(audit.review)}."
    return audit.review_lapsed or "No second auditor has reviewed this audit."


def _findings(audit: Engagement) -> Schedule:
    rows, notes = [], []
    for finding in audit.findings:
        response = audit.response_to(finding.key)
        action = (response.owner, str(response.due)) if response else ("No response yet", "")
        amount, note = _at_issue(audit, finding.key)
        rows.append(Row((finding.key, finding.title, *action, amount)))
        notes += note
    notes += ["Two findings may hold the same error, so do not add them up."] * (len(rows) > 1)
    columns = (*map(Column, ("No.", "Finding", "Owner", "Due")), Column("Amount", "$"))
    return Schedule("Findings", columns, tuple(rows), tuple(notes))


def _at_issue(audit: Engagement, finding: str) -> tuple[Cell, list[str]]:
    """The amount, and why it is not the sum of the finding's exceptions."""
    amount, apart = counted_once(items := audit.items_of(finding))
    if amount is None:
        return "see finding" if apart else "", []
    note = (
        f"The amount of {finding} leaves out {counted(len(apart), 'exception')} that cannot be "
        "added to the rest. The finding lists each with its own amount."
    )
    added = sum((item.exception.amount or ZERO for item in items if item not in apart), ZERO)
    overlap = (
        f"The amount of {finding} is {dollars(amount)}, and not {dollars(added)}, because it is "
        "the net effect on customers: an error that several exceptions report is counted once."
    )
    return Amount(amount), [note] * bool(apart) + [overlap] * (added != amount)


def finding_blocks(audit: Engagement) -> Iterator[Block]:
    places = references(audit)
    if not audit.findings:
        yield Prose("The auditor has recorded no finding.")
    for finding in audit.findings:
        yield Heading(f"{finding.key} {finding.title}", 2)
        for part in FINDING_PARTS[1:]:
            yield from paragraphs(getattr(finding, part), f"{part.capitalize()}.")
        response = audit.response_to(finding.key)
        yield from _response(response)
        if response and response.answers != finding.record:
            yield Prose("The finding was reworded after management responded.", style="notice")
        rows = tuple(
            Row(
                (
                    item.exception.id,
                    f"{places[item.procedure.id]} {item.procedure.title}",
                    item.exception.in_words,
                    outcome_in_words(item),
                    dollars_or_blank(item.exception.amount),
                )
            )
            for item in audit.items_of(finding.key)
        )
        titles = ("Id", "Procedure", "Exception", "Disposition")
        columns = (*map(Column, titles), Column("Amount", "$"))
        if papers := audit.workpapers_for(finding.key):
            yield Prose(f"{listed(papers)}.", "Evidence.")
        if rows:
            _, notes = _at_issue(audit, finding.key)
            yield Schedule(f"Exceptions in {finding.key}", columns, rows, tuple(notes))


def _response(response: ManagementResponse | None) -> Iterator[Block]:
    yield from paragraphs(response.response if response else "None yet.", "Management's response.")
    if response:
        yield Prose(f"{response.owner}, by {long_date(response.due)}.", "Owner.")
        yield Prose(f"The response was recorded by {by(response)}.", style="note")


def follow_up_blocks(audit: Engagement) -> Iterator[Block]:
    if not audit.actions:
        yield Prose("The book holds no open action from an earlier audit.")
    for action in audit.actions:
        yield Heading(f"{action.key} {action.finding.title}", 2)
        yield from paragraphs(action.finding.recommendation, "Recommendation.")
        yield from _response(action.response)
        if seen := action.follow_up:
            yield from paragraphs(seen.note, f"{seen.status.capitalize()}.")
            yield Prose(f"Followed up by {by(seen)}.", style="note")
        else:
            yield Prose("It has not been followed up.", "Open.")
        if papers := audit.workpapers_for(action.key):
            yield Prose(f"{listed(papers)}.", "Evidence.")
