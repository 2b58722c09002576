"""Checking the open months, and freezing those that pass."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.progress import Progress, counted, reached
from recon.core.results import Result, jsonable
from recon.ledger.reader import Reader
from recon.ledger.writer import Writer
from recon.monthly.checks.acknowledgements import (
    Acknowledgements,
    judged,
    recorded,
    stored_findings,
    with_sign_offs,
)
from recon.monthly.checks.custom_findings import own_findings
from recon.monthly.checks.custom_rules import OwnRule
from recon.monthly.checks.findings import Finding, Findings
from recon.monthly.checks.open_months import evidence_in
from recon.monthly.checks.review import Review, review
from recon.riders.terms import Terms
from recon.system import clock
from recon.trueup.factors import Factors, factors_of


@dataclass(frozen=True)
class Closing(Result):
    columns = Factors.columns

    closed: tuple[Month, ...]
    factors: Factors
    findings: Findings

    @property
    def blocked(self) -> bool:
        return self.findings.blocked

    def rows(self) -> list[dict[str, Any]]:
        return self.factors.rows()

    def to_json(self) -> Any:
        return {
            "closed": jsonable(self.closed),
            "factors": self.factors.to_json(),
            "findings": self.findings.to_json()["findings"],
        }


def review_open_months(
    ledger: Reader, terms: Terms, through: Month | None, own: Sequence[OwnRule] = ()
) -> Review:
    """Without `through`, as far as any entry has been booked."""
    evidence = evidence_in(ledger, terms)
    reviewed = review(evidence, through or evidence.inputs.last_month or terms.first_period - 1)
    found = [*reviewed.findings.findings, *own_findings(own, ledger, reviewed)]
    found.sort(key=lambda f: (f.period is not None, f.period, f.severity != "error"))
    findings = replace(reviewed.findings, findings=with_sign_offs(found, ledger))
    return replace(reviewed, findings=findings)


def all_findings(
    ledger: Reader, terms: Terms, own: Sequence[OwnRule], reaching: Month | None
) -> list[Finding]:
    """What the closes stored, then the open months' as far as any entry, or `reaching`."""
    last = max(filter(None, (reaching, ledger.inputs().last_month)), default=None)
    reviewed = review_open_months(ledger, terms, last, own)
    return [*stored_findings(ledger).findings, *reviewed.findings.findings]


def acknowledgements_of(ledger: Reader, terms: Terms, own: Sequence[OwnRule]) -> Acknowledgements:
    """The rules run only if some acknowledgement is of a month that is still open."""
    given, stored = recorded(ledger), stored_findings(ledger)
    periods = {item.finding.period for item in given}
    if periods <= set(stored.months):
        return judged(given, stored.findings)
    latest = max(filter(None, periods), default=None)
    return judged(given, all_findings(ledger, terms, own, latest))


def close_months(
    ledger: Writer,
    terms: Terms,
    through: Month,
    own: Sequence[OwnRule] = (),
    progress: Progress | None = None,
) -> Closing:
    """Each open month in turn, stopping at the first that has an error."""
    reached(progress, 0)
    require_ended(terms, through)
    reviewed = review_open_months(ledger, terms, through, own)
    return close_reviewed(ledger, terms, reviewed, through, progress)


def require_ended(terms: Terms, period: Month) -> None:
    """A plain account's month needs no entry, so nothing else would stop a mistyped year."""
    if not terms.rider.has_factor and period.last_day > clock.today():
        raise ReconError(f"{period.label} has not ended, so it cannot be closed yet.")


def close_reviewed(
    ledger: Writer, terms: Terms, reviewed: Review, through: Month, progress: Progress | None = None
) -> Closing:
    findings = reviewed.findings
    blocked_from = min(
        (e.period or terms.first_period for e in findings.errors), default=through + 1
    )
    months = list(takewhile(lambda month: month.period < blocked_from, reviewed.months))
    for month in counted(months, progress, 60):
        seen = [f.to_json() for f in findings.findings if f.period in (month.period, None)]
        ledger.add_close(month, seen)
    closed = tuple(month.period for month in months)
    if closed:
        ledger.finish("close", {"periods": closed})
    return Closing(closed, factors_of(months), findings)
