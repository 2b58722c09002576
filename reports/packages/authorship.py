"""A package's narrative and approvals: taken from the book, and checked against it again."""

import re
from collections.abc import Iterator
from dataclasses import replace

from recon.audit.engagement import open_actions
from recon.audit.workpapers import Workpapers
from recon.discovery.confidential import REMOVED
from recon.discovery.narrative import narrative_for
from recon.ledger.reader import Reader
from recon.monthly.approval import sign_offs
from recon.monthly.approval.controls import is_recorded_on
from recon.monthly.approval.years import narrative_of, year_sign_off
from recon.monthly.snapshot import Snapshot
from reports.auditing.names import UNPROVED, proof_of_names
from reports.packages.subjects import Subject
from reports.schedules.authorship import Authorship


def with_authorship(
    subject: Subject, snapshot: Snapshot, ledger: Reader, needs_approval: bool
) -> Subject:
    """`ledger` is the book at the snapshot's head."""
    if subject.kind == "audit" and subject.year:
        papers = Workpapers(ledger, subject.year)
        names = proof_of_names(papers, open_actions(ledger, papers))
        return replace(subject, authorship=Authorship(audit_names=names * (names != UNPROVED)))
    if subject.kind not in ("annual", "monthly"):
        return subject
    signed, year = sign_offs(ledger), subject.year
    periods = (str(close.month.period) for close in snapshot.closes)
    found = Authorship(tuple(signed[period] for period in periods if period in signed))
    if year is not None:
        own = year_sign_off(ledger, year, snapshot.letterhead)
        text = (
            narrative_for(ledger, snapshot.terms, year).filled if narrative_of(ledger, year) else ""
        )
        if snapshot.public:
            text = re.sub(r"(?s)\[\[.*?\]\]", REMOVED, text)
        with_own = (*found.sign_offs, own) if own else found.sign_offs
        found = Authorship(with_own, needs_approval and not own, text)
    return replace(subject, authorship=found)


def authorship_differences(subject: Subject, snapshot: Snapshot, then: Reader) -> Iterator[str]:
    """Of a public version's words, only what was not redacted is compared."""
    given = subject.authorship
    held = with_authorship(subject, snapshot, then, is_recorded_on(then)).authorship
    is_redacted = snapshot.public and REMOVED in repr(given.sign_offs)
    if given.sign_offs != held.sign_offs and not is_redacted:
        yield "Those whom it names as preparers and approvers are not the ledger's."
    if given.audit_names != held.audit_names:
        yield "Those whom it names as authenticated are not the ledger's."
    if held.awaits_approval and not given.awaits_approval:
        yield "It is not marked as a draft, although the ledger had no approval of it."
    if given.narrative != held.narrative and not (
        snapshot.public and _is_cut_from(given.narrative, held.narrative)
    ):
        yield "Its narrative is not the one that the ledger held."


def _is_cut_from(public: str, whole: str) -> bool:
    first, *later = public.split(REMOVED)
    at = len(first)
    for piece in later:
        if (found := whole.find(piece, at)) < 0:
            return False
        at = found + len(piece)
    return bool(later) and whole.startswith(first) and whole.endswith(later[-1])
