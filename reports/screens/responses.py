"""Responses, and those that have gone stale, for the terminal."""

from collections.abc import Sequence

from recon.core.wording import counted
from reports.packages.responses.approving import SetStanding
from reports.packages.responses.producing import Response
from reports.packages.responses.supplements import Staleness
from reports.render.document import Block, Column, Heading, Prose, Row, Schedule
from reports.responses.editing.taking import Edited

MOST_CHANGES = 15
NONE_RECORDED = Prose("No response is recorded.")


def response_blocks(responses: Sequence[Response]) -> list[Block]:
    columns = tuple(map(Column, ("Docket", "Request", "Due", "Bates numbers", "Status")))
    rows = tuple(Row((r.docket, r.request, str(r.due), r.bates, r.status)) for r in responses)
    return [Schedule("", columns, rows) if rows else NONE_RECORDED]


def stale_blocks(found: Staleness) -> list[Block]:
    if not found.checked:
        return [NONE_RECORDED]
    blocks: list[Block] = []
    for response in found.stale:
        blocks.append(Heading(f"{response.docket}, request {response.request} ({response.bates})"))
        if response.obstacle:
            blocks.append(Prose(f"Its figures cannot be worked out now. {response.obstacle}"))
            continue
        rows = tuple(Row((c.figure, c.was, c.now)) for c in response.changes[:MOST_CHANGES])
        more = len(response.changes) - len(rows)
        notes = (f"And {more:,} more, which the draft lists.",) if more else ()
        blocks.append(Schedule("", tuple(map(Column, ("Figure", "As given", "Now"))), rows, notes))
    return [
        *blocks,
        Prose(f"{counted(found.checked, 'response')} checked: {len(found.stale)} stale."),
    ]


def edit_blocks(edited: Edited) -> list[Block]:
    blocks: list[Block] = []
    for edit in edited.edits:
        was, now = (
            Prose(text or "Nothing", lead)
            for text, lead in [(edit.was, "Was:"), (edit.now, "Now:")]
        )
        blocks += [Heading(edit.heading, 2), was, now]
    return blocks or [Prose("The Word file has no edits to take in.")]


def signed(name: str, authenticated: bool) -> str:
    return f"{name} ({'' if authenticated else 'not '}authenticated)"


def set_blocks(sets: Sequence[SetStanding]) -> list[Block]:
    blocks: list[Block] = []
    for each in sets:
        maker = signed(each.prepared_by, each.preparer_authenticated)
        blocks.append(Heading(f"Set {each.number}: {each.state}", 2))
        blocks.append(Prose(f"Docket {each.docket}: {each.requests}"))
        blocks.append(
            Prose(
                f"{maker}, {each.prepared_at[:10]}. {each.comment}",
                "Prepared by:",
            )
        )
        if each.decided_by:
            lead = "Rejected by:" if each.state == "rejected" else "Approved by:"
            name = signed(each.decided_by, each.decider_authenticated)
            blocks.append(Prose(f"{name}, {each.decided_at[:10]}. {each.reason}", lead))
            blocks += [Prose(each.message, "For the preparer:")] * bool(each.message)
        blocks += [Prose(change, "Changed:") for change in each.changes[:MOST_CHANGES]]
    return blocks or [Prose("No set of responses has been prepared for approval.")]
