"""Refusing an act whose subject has changed since the person read it. No other change matters."""

from dataclasses import fields
from functools import cached_property

from recon.audit.annual import Audit, perform_all
from recon.audit.engagement import Engagement, dollars, with_papers
from recon.audit.procedure import AuditException
from recon.audit.typed_values import label
from recon.audit.workpapers import AUDIT, OwnException, Paper, Workpapers
from recon.core.errors import BookChangedError
from recon.ledger.reader import Reader

AGAIN = "Nothing was recorded. Read it as it is now, and then try again."


class AsSeen:
    """Made before anything is recorded, so that a call's own changes are not held against it."""

    def __init__(self, ledger: Reader, year: int, head: str) -> None:
        if (at := ledger.record_with_hash(head)) is None:
            raise BookChangedError(f"That was read from another copy of this book. {AGAIN}")
        events = ledger.events(AUDIT)
        self._ledger, self._at, self._papers = ledger, at, Workpapers(ledger, year, events)
        self._only_papers_since = ledger.head().record - at == sum(e.record > at for e in events)

    def require_paper(self, kind: type[Paper], *keys: str) -> None:
        """It tells of every change, since the person's next try goes over them all."""
        lines = []
        for key in (key for key in keys if self._papers.last_record(kind, key) > self._at):
            what, paper = f"{kind.noun} {key}".strip(), self._papers.get(kind, key)
            who, how = (paper.done_by, "changed") if paper else ("someone", "withdrew")
            lines += [f"While you were working, {who} {how} {what}.", *_words_of(paper)]
        if lines:
            raise BookChangedError("\n".join([*lines, AGAIN]))

    def require_exception(self, now: AuditException) -> None:
        self.require_paper(OwnException, now.id)
        if self._only_papers_since or self._papers.get(OwnException, now.id):
            return
        then = self._exceptions.get(now.id)
        if not then or (then.amount, then.alike) != (now.amount, now.alike):
            raise BookChangedError(
                f"The book has changed while you were working, and {now.id} is not as it was "
                f"shown. Its amount is now {dollars(now.amount)}. {AGAIN}"
            )

    def require_audit(self, now: Engagement) -> None:
        if self._papers.last_change > self._at:
            raise BookChangedError(f"The workpapers have changed since you opened them. {AGAIN}")
        if not self._only_papers_since:
            then = with_papers(self._performed, self._papers, self._ledger)
            if then.results_hash != now.results_hash:
                raise BookChangedError(f"The results have changed since you opened them. {AGAIN}")
        for year in self._papers.earlier_years:
            if Workpapers(self._ledger, year).last_change > self._at:
                raise BookChangedError(f"The audit of {year} has changed meanwhile. {AGAIN}")

    @cached_property
    def _performed(self) -> Audit:
        return perform_all(self._ledger.as_of(self._at), self._papers.year)

    @cached_property
    def _exceptions(self) -> dict[str, AuditException]:
        return {e.id: e for p in self._performed.procedures for e in p.exceptions}


def _words_of(paper: Paper | None) -> list[str]:
    if paper is None:
        return []
    own = (f.name for f in fields(paper) if f.repr and f.name not in vars(Paper()))
    values = {name: getattr(paper, name) for name in own}
    return [
        f"{label(name)} is now: {', '.join(value) if isinstance(value, tuple) else value}"
        for name, value in values.items()
        if value
    ]
