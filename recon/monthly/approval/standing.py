"""Where each month and each year's report stands, and whom it waits for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from recon.core.periods import Month
from recon.core.results import ResultList, field_names, field_values, jsonable
from recon.core.wording import listed
from recon.ledger.reader import Reader
from recon.monthly.approval import months, years
from recon.monthly.approval.trail import (
    APPROVE,
    PREPARE,
    REJECT,
    Step,
    Subject,
    Trail,
    sign_offs,
)
from recon.monthly.checks.findings import Finding
from recon.monthly.checks.open_months import Evidence, open_months
from recon.riders.forms import Letterhead
from recon.riders.terms import Terms
from recon.trueup.determination import Determination, first_open_month
from recon.trueup.factors import Factors, factors_of
from recon.trueup.statement import years_of

State = Literal[
    "to prepare", "prepared", "lapsed", "rejected", "approved", "asked to reopen", "closed"
]
A_PREPARER = "a preparer"


@dataclass(frozen=True)
class Standing:
    subject: str
    """A month, or the year of an annual report."""
    state: State
    waits_for: str
    """Blank if it waits for nobody."""
    preparation: int | None = None
    changes: tuple[str, ...] = ()
    """Why its preparation or approval has lapsed."""
    steps: tuple[Step, ...] = ()
    warnings: tuple[Finding, ...] = ()
    """Those that the preparer saw."""
    factors: Factors = field(default_factory=Factors)
    """A month's, as they are computed now. Unless it has lapsed, those are the ones prepared."""
    barred: tuple[str, ...] = ()
    """Who may not decide on it."""
    since_rejection: tuple[str, ...] | None = None
    """If it waits after a rejection, how it differs from the preparation that was rejected."""

    def to_json(self) -> dict[str, Any]:
        steps = [{k: v for k, v in field_values(s).items() if k != "detail"} for s in self.steps]
        own = {"steps": steps, "warnings": [warning.to_json() for warning in self.warnings]}
        return dict(jsonable(field_values(self) | own | {"factors": self.factors.to_json()}))


class Standings(ResultList[Standing]):
    columns = field_names(Standing)[:4]

    def rows(self) -> list[dict[str, Any]]:
        return [{name: getattr(each, name) for name in self.columns} for each in self]

    def to_json(self) -> Any:
        return [each.to_json() for each in self]


class Approvals:
    def __init__(self, ledger: Reader, terms: Terms, letterhead: Letterhead) -> None:
        self._ledger, self._terms, self._letterhead = ledger, terms, letterhead
        self._trail, self._closed = Trail(ledger), ledger.months(on_demand=True)
        self._first_open = first_open_month(self._closed, terms)
        self._signed = sign_offs(ledger)
        inputs = ledger.inputs()
        evidence = Evidence(terms, inputs, self._closed, (), {})
        computed = open_months(evidence, inputs.last_month or terms.first_period).computed
        self._open: dict[Month, Determination] = {month.period: month for month in computed}

    def all(self) -> Standings:
        """Everything that has a step or waits for one: the months in order, then the reports."""
        stepped = {step.subject for step in self._trail.steps}
        periods = {Month.parse(subject) for subject in stepped if not subject.isdigit()}
        subjects: list[Subject] = [*sorted(periods | set(self._open)), *self._years(stepped)]
        return Standings(map(self.of, subjects))

    def _years(self, stepped: set[str]) -> Iterator[int]:
        """A year that ended before approval was turned on is not asked for."""
        for year in years_of(self._closed):
            if str(year) in stepped or str(self._terms.rider.months_of(year)[-1]) in self._signed:
                yield year

    def of(self, subject: Subject) -> Standing:
        steps = tuple(self._trail.of(subject))
        last = steps[-1] if steps else None
        made = next((step for step in reversed(steps) if step.action == PREPARE), None)
        seen = tuple(map(Finding.from_json, made.detail.get("warnings", ()))) if made else ()

        computed = [month for month in self._open.values() if month.period == subject]

        def standing(state: State, waits_for: str, changes: list[str] | None = None) -> Standing:
            record = made.record if made else None
            found = (*(changes or ()),), steps, seen, factors_of(computed)
            return Standing(str(subject), state, waits_for, record, *found)

        def waiting(state: State, barred: list[str]) -> Standing:
            return replace(standing(state, f"anyone but {listed(barred)}"), barred=tuple(barred))

        if isinstance(subject, Month) and subject < self._first_open:
            if asked := self._trail.request_to_reopen(subject):
                return waiting("asked to reopen", [asked.done_by])
            return standing("approved" if str(subject) in self._signed else "closed", "")
        if last and last.action == REJECT and last.detail["of"] == PREPARE and made:
            return standing("rejected", made.done_by, self._changes(subject, made))
        is_approved = last is not None and last.action == APPROVE and isinstance(subject, int)
        if made is None or not (last is made or is_approved):
            return standing("to prepare", A_PREPARER)
        if changes := self._changes(subject, made):
            return standing("lapsed", made.done_by, changes)
        if is_approved:
            return standing("approved", "")
        found = waiting("prepared", self._barred(subject, made))
        return replace(found, since_rejection=self._since_rejection(subject, steps))

    def _since_rejection(self, subject: Subject, steps: Sequence[Step]) -> tuple[str, ...] | None:
        decided = [at for at, step in enumerate(steps) if step.action != PREPARE]
        if not decided or steps[decided[-1]].detail.get("of") != PREPARE:
            return None
        rejected, now = steps[decided[-1] - 1], steps[-1]
        then, still = (
            [w["message"] for w in s.detail.get("warnings", ())] for s in (rejected, now)
        )
        return (
            *self._changes(subject, rejected),
            *(f"This warning has gone. {message}" for message in then if message not in still),
            *(f"This warning is new. {message}" for message in still if message not in then),
        )

    def _changes(self, subject: Subject, made: Step) -> list[str]:
        if isinstance(subject, int):
            return years.changes_since(made, self._ledger, self._letterhead)
        return months.changes_since(made, self._ledger, self._open.get(subject))

    def _barred(self, subject: Subject, made: Step) -> list[str]:
        if isinstance(subject, Month):
            return sorted({made.done_by, *months.importers_of(self._ledger, subject)})
        written = years.narrative_of(self._ledger, subject)
        return sorted({made.done_by, *([written.done_by] if written else [])})
