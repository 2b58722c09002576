"""What the audits ask of people. No procedure is run for it, so it is quick."""

from collections.abc import Iterator
from dataclasses import dataclass

from recon.audit.workpapers import (
    AUDIT,
    AuditFinding,
    Conclusion,
    ManagementResponse,
    Review,
    Scope,
    Sending,
    Workpapers,
)
from recon.ledger.reader import Reader, decoding
from recon.riders.definition import Rider


@dataclass(frozen=True)
class SentFinding:
    """All that management may read of an audit."""

    year: int
    finding: AuditFinding
    sending: Sending
    response: ManagementResponse | None

    @property
    def is_answered(self) -> bool:
        """In its present words."""
        return bool(self.response and self.response.answers == self.finding.record)


def sent_findings(ledger: Reader) -> Iterator[SentFinding]:
    for papers in _every_year(ledger):
        for finding in papers.all(AuditFinding):
            if sending := papers.sending_of(finding):
                response = papers.get(ManagementResponse, finding.key)
                yield SentFinding(papers.year, finding, sending, response)


def concluded(ledger: Reader, rider: Rider) -> Iterator[Workpapers]:
    """Those with a scope, every response and every conclusion."""
    for papers in _every_year(ledger):
        if (
            papers.get(Scope)
            and all(papers.get(Conclusion, key) for key, _ in rider.words.determinations)
            and all(papers.get(ManagementResponse, f.key) for f in papers.all(AuditFinding))
        ):
            yield papers


def awaiting_review(ledger: Reader, rider: Rider) -> Iterator[Workpapers]:
    """Those that are concluded, with no review since."""
    for papers in concluded(ledger, rider):
        review = papers.get(Review)
        if not (review and review.record > papers.last_change):
            yield papers


def _every_year(ledger: Reader) -> list[Workpapers]:
    """Newest first."""
    events = ledger.events(AUDIT)
    with decoding("event"):
        years = sorted({event.detail["year"] for event in events}, reverse=True)
    return [Workpapers(ledger, year, events) for year in years]
