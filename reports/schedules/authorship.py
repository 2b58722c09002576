"""What people gave a report: the company's narrative, and who prepared and approved it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from recon.core.periods import Month
from recon.monthly.approval import SignOff
from reports.render.document import Block, Column, Heading, Prose, Row, Schedule

NARRATIVE = "The company's account of the year"
APPROVALS = "Preparation and approval"


@dataclass(frozen=True)
class Authorship:
    sign_offs: tuple[SignOff, ...] = ()
    """Of the report's months, and then of the annual report itself."""
    awaits_approval: bool = False
    narrative: str = ""
    """With its figures filled in."""
    audit_names: str = ""
    """What an audit report says of its people's names, if it calls any of them authenticated."""

    @property
    def is_confidential(self) -> bool:
        """Whether the narrative has a [[passage]] that a public version leaves out."""
        return "[[" in self.narrative

    @property
    def drafts(self) -> list[Prose]:
        text = "A second person has not approved this report as it now stands."
        return [Prose(text, "Draft, not for filing.", "notice")] * self.awaits_approval


NOBODYS = Authorship()


def narrative_blocks(text: str) -> Iterator[Block]:
    """A blank line ends a paragraph, and a line that starts with # is a heading."""
    for piece in re.split(r"\n\s*\n|\n(?=[-*•] )|^(#+ .*)$", text, flags=re.MULTILINE):
        words = " ".join((piece or "").split())
        if re.match("#+ ", words):
            yield Heading(words.lstrip("# "), 2)
        elif words:
            yield Prose(words)


def sign_off_blocks(
    authorship: Authorship, title: str = "", is_annual: bool = False
) -> list[Block]:
    found = authorship.sign_offs
    if not found:
        return []
    rows = tuple(
        Row((_what(s), s.prepared_by, s.prepared_at[:10], s.approved_by, s.approved_at[:10]))
        for s in found
    )
    if is_annual and not found[-1].subject.isdigit():
        rows += (Row(("This report", "", "", "Not approved")),)
    columns = tuple(map(Column, ("", "Prepared by", "On", "Approved by", "On")))
    unproved = [_what(each) for each in found if not each.authenticated]
    note = "Each of these people had signed in, so the names were authenticated."
    if unproved:
        which = "The names" if len(unproved) == len(found) else f"Those of {', '.join(unproved)}"
        note = f"{which} are as the ledger recorded them, and were not authenticated."
    return [Schedule(title, columns, rows, (f"{note} An approval is not a signature.",))]


def _what(sign_off: SignOff) -> str:
    return "This report" if sign_off.subject.isdigit() else Month.parse(sign_off.subject).label
