"""Preparing a month, and closing exactly what was prepared."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from recon.core.errors import ReconError
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.periods import Month
from recon.core.results import Result
from recon.core.rows import Usage
from recon.core.wording import counted
from recon.ledger.reader import Reader
from recon.ledger.records import Event
from recon.ledger.undone import UNDO
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.approval.deciding import approval_detail, refuse_if_changed, to_be_approved
from recon.monthly.approval.differences import (
    changed_rows,
    changed_settings,
    digest_of,
    flattened,
    recorded_rows,
)
from recon.monthly.approval.trail import APPROVE, PREPARE, Remarks, Step, is_same_person
from recon.monthly.checks.custom_rules import OwnRule
from recon.monthly.checks.findings import Finding, Findings
from recon.monthly.checks.review import Review
from recon.monthly.closing import Closing, close_reviewed, require_ended, review_open_months
from recon.riders.terms import Terms
from recon.trueup.determination import CATEGORY, Determination, first_open_month
from recon.trueup.factors import Factors, factors_of


@dataclass(frozen=True)
class Preparation(Result):
    columns = Factors.columns

    subject: str
    record: int | None
    """None if an error kept the month from being prepared."""
    factors: Factors
    findings: Findings

    @property
    def blocked(self) -> bool:
        return self.record is None

    def rows(self) -> list[dict[str, Any]]:
        return self.factors.rows()

    def to_json(self) -> Any:
        return {
            "subject": self.subject,
            "record": self.record,
            "factors": self.factors.to_json(),
            "findings": self.findings.to_json()["findings"],
        }


def first_open(ledger: Reader, terms: Terms) -> Month:
    return first_open_month(ledger.months(on_demand=True), terms)


def prepare_month(
    ledger: Writer, terms: Terms, period: Month, own: Sequence[OwnRule], remarks: Remarks
) -> Preparation:
    """Earlier months may still be open. Their figures are then part of what is prepared."""
    _require_open(ledger, terms, period)
    require_ended(terms, period)
    reviewed = review_open_months(ledger, terms, period, own)
    if reviewed.findings.blocked:
        return Preparation(str(period), None, Factors(), reviewed.findings)
    month, warnings = reviewed.months[-1], _warnings(reviewed, period)
    detail = {
        "subject": str(period),
        **_contents(ledger, month),
        "warnings": [warning.to_json() for warning in warnings],
        **remarks.stored(ledger),
    }
    record = ledger.finish(PREPARE, detail)
    return Preparation(str(period), record, factors_of([month]), Findings(warnings, (period,)))


def approve_month(
    ledger: Writer,
    terms: Terms,
    period: Month,
    own: Sequence[OwnRule],
    remarks: Remarks,
    shown: int | None,
) -> Closing:
    _require_open(ledger, terms, period)
    prepared = to_be_approved(ledger, period, shown)
    if (first := first_open(ledger, terms)) < period:
        raise ReconError(f"{first} is still open. Approve the months in order.", code="not_closed")
    if any(is_same_person(name, ledger.user) for name in importers_of(ledger, period)):
        raise SecondPersonNeededError(
            f"{ledger.user} imported or undid entries of {period}, and so cannot approve it. "
            "Someone else must."
        )
    reviewed = review_open_months(ledger, terms, period, own)
    changes = changes_since(prepared, ledger, reviewed.months[0] if reviewed.months else None)
    seen = {(w["rule"], w["category"], w["message"]) for w in prepared.detail["warnings"]}
    changes += [
        f"There is a new {finding.severity}. {finding.message}"
        for finding in reviewed.findings.findings
        if finding.severity == "error"
        or (finding.rule, finding.category, finding.message) not in seen
    ]
    refuse_if_changed(period, prepared, changes)
    ledger.add_event(APPROVE, approval_detail(ledger, prepared, remarks))
    return close_reviewed(ledger, terms, reviewed, period)


def importers_of(ledger: Reader, period: Month) -> set[str]:
    """Whoever posted an entry that counts in the month, brought its file, or undid such a file."""
    entries = [(entry.record, entry.source_file) for entry in ledger.entries(booked=[period])]
    files, names = {file for _, file in entries}, set[str]()
    if undos := ledger.events(UNDO):
        gone = {entry.source_file for entry in ledger.with_undone().entries(booked=[period])}
        names |= {undo.done_by for undo in undos if gone.intersection(undo.detail["source_files"])}
    names |= {event.done_by for event in events_behind(ledger, (record for record, _ in entries))}
    return names | {file.imported_by for file in ledger.source_files() if file.record in files}


def events_behind(ledger: Reader, records: Iterable[int]) -> list[Event]:
    """Those that ended the operations which stored these records."""
    events = ledger.events()
    ends = [event.record for event in events]
    return [events[index] for index in sorted({bisect(ends, record) for record in records})]


def changes_since(prepared: Step, ledger: Reader, month: Determination | None) -> list[str]:
    """`month` is as it is computed now. Finding new warnings takes the rules, and is left out."""
    if month is None:
        return ["The month can no longer be computed. «Check» says why."]
    then, now = prepared.detail, _contents(ledger, month)
    changes = [
        *changed_settings(then["settings"], now["settings"]),
        *(
            _changed_entries(prepared, ledger, month.period)
            if then["entries"] != now["entries"]
            else ()
        ),
        *changed_rows(then, now),
        *_changed_figures(then["figures"], now["figures"]),
    ]
    if not changes and then["digest"] != now["digest"]:
        changes.append("A figure that the month takes from an earlier one has changed.")
    return changes


def _require_open(ledger: Reader, terms: Terms, period: Month) -> None:
    if period < terms.first_period:
        raise ReconError(f"{period} is before the book's first month, {terms.first_period}.")
    if period < first_open(ledger, terms):
        raise ReconError(f"{period} is closed. To change it, use «Reopen».", code="already_closed")


def _warnings(reviewed: Review, period: Month) -> tuple[Finding, ...]:
    return tuple(f for f in reviewed.findings.warnings if f.period in (period, None))


def _contents(ledger: Reader, month: Determination) -> dict[str, Any]:
    """Digests decide whether anything has changed. The rest is kept in order to say what."""
    figures = sorted(month.figures.items())
    read = {figure.source.record for _, figure in figures if figure.source}
    inputs = ledger.inputs()
    rows = [fact for fact in inputs.added_up if fact.record in read]
    rows += [part for fact in rows if isinstance(fact, Usage) for part in inputs.classes(fact)]
    scopes = [CATEGORY, *(component.name for component in month.terms.rider.components)]
    entries = (entry.as_imported() for entry in ledger.entries(booked=[month.period]))
    return {
        "digest": digest_of([month.effective, *((key, f.value) for key, f in figures)]),
        "entries": digest_of(sorted(map(repr, entries))),
        "settings": flattened(month.terms.model_dump(mode="json", exclude={"company"})),
        **recorded_rows(rows, month.terms.rider.factor),
        "figures": {
            f"{key.category} {key.scope}".strip() + f": {figure.label}": str(figure.value)
            for key, figure in figures
            if key.scope in scopes and key.name in _TOLD
        },
    }


_TOLD = ("cost", "revenue", "remaining_balance", "to_recover", "cents_per_kwh", "closing_balance")


def _changed_figures(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    for name in {**then, **now}:
        was, is_now = (Decimal(each.get(name, ZERO)) for each in (then, now))
        if was != is_now:
            yield f"{name} was {accounting(was)}, and is now {accounting(is_now)}."


def _changed_entries(prepared: Step, ledger: Reader, period: Month) -> Iterator[str]:
    then = {e.record: e for e in ledger.as_of(prepared.record).entries(booked=[period])}
    now = {e.record: e for e in ledger.entries(booked=[period])}
    for what, these, others in (("gained", now, then), ("lost", then, now)):
        changed = (entry for record, entry in these.items() if record not in others)
        for file, entries in grouped(changed, lambda entry: entry.file).items():
            total = accounting(sum((entry.amount for entry in entries), ZERO))
            count = counted(len(entries), "entry", "entries")
            yield f"{period} has {what} {count} of {file}, adding to {total}."
