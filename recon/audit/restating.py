"""A restatement: as filed against as corrected, and a draft of the order. It writes nothing."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from recon.audit.confirmed import Confirmed, NotRestated, add_confirmed, marks_of_rows
from recon.audit.corrections import corrections_in, with_changes
from recon.audit.shared_years import marks_of_shared_years
from recon.core.errors import Place, ReconError
from recon.core.inputs import Inputs
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values, jsonable
from recon.core.rows import Order
from recon.intake.results import FileRead
from recon.ledger.reader import Reader
from recon.ledger.writer import NewEntry
from recon.monthly.importing.imports import ImportName
from recon.monthly.importing.plan import Cutoff
from recon.monthly.importing.settled_by_orders import link_to, mark, settled_by
from recon.riders.terms import Settings, Terms
from recon.tables.row_checks import last_day_of_flow, order
from recon.tables.table import RowError
from recon.trueup.determination import Determination, SideFigures, all_figures
from recon.trueup.restatement import (
    Misstatement,
    RestatedMonth,
    compare,
    compute_again,
    interest_of,
    misstatements,
)
from recon.trueup.timing import filing_deadline, takes_effect

CORRECTED = "As corrected"
OF_A_FACTOR = ("effective", "factor_as_filed", "factor_as_corrected")
OPTIONS = {
    "docket": "«Docket»",
    "decided_on": "«Decided on»",
    "first_effective": "«First effective»",
    "months": "«Months»",
}
"""The columns of a drafted order that the user gives."""


@dataclass(frozen=True)
class Authority:
    """What turns a proposal into an order. Whatever is left out takes the earliest possible."""

    docket: str | None = None
    staff_discussion: str | None = None
    decided_on: date | None = None
    first_effective: Month | None = None
    months: int = 1


@dataclass(frozen=True)
class DraftedOrder:
    """A row for the orders table. `interest` is what the close will add, where rates are known."""

    docket: str
    category: str
    component: str
    amount: Decimal
    flowed_on: date
    decided_on: date
    first_effective: Month
    months: int
    corrects: str
    interest: Decimal | None


@dataclass(frozen=True)
class CorrectedEntry:
    place: Place
    period: Month
    category: str
    kind: str
    reference: str
    change: Decimal


@dataclass(frozen=True)
class Restatement(Result):
    columns = field_names(RestatedMonth)

    proposal: bool
    months: tuple[RestatedMonth, ...]
    amount: Decimal
    """What customers still owe, or are owed if negative, before the orders' interest."""
    orders: tuple[DraftedOrder, ...]
    entries: tuple[CorrectedEntry, ...]
    other_rows: tuple[Place, ...]
    settings: Mapping[str, str]
    left_out: tuple[Place, ...]
    rates_missing: tuple[str, ...]
    head: str
    terms: Terms = field(repr=False)
    exceptions: tuple[str, ...] = ()
    """The audit's confirmed exceptions that it puts right."""
    not_restated: tuple[NotRestated, ...] = ()
    unlinked: tuple[str, ...] = field(default=(), repr=False)
    partial: bool = False
    """Whether a confirmed exception is still open. Then `amount` is not what is owed."""
    workings: Mapping[str, SideFigures] = field(default_factory=dict, repr=False, compare=False)

    def rows(self) -> list[dict[str, Any]]:
        blank = {} if self.terms.rider.has_factor else dict.fromkeys(OF_A_FACTOR)
        return [field_values(month) | blank for month in self.months]

    def to_json(self) -> Any:
        return jsonable(field_values(self) | {"months": self.rows()})


def restate(
    ledger: Reader,
    terms: Terms,
    files: Sequence[FileRead],
    changes: Mapping[str, object],
    authority: Authority,
    supersedes: Collection[ImportName] = (),
    audit: int | None = None,
    exceptions: Collection[str] = (),
    leave_out: Collection[str] = (),
) -> Restatement:
    closed, inputs, head = ledger.months(), ledger.inputs(), ledger.head()
    if not closed:
        raise ReconError(
            "No month is closed. Import the corrections with «Replace» instead.", code="not_closed"
        )
    if (exceptions or leave_out) and audit is None:
        raise ReconError("Give the year of those exceptions too, with «Year of the audit».")
    if not files and not changes and audit is None:
        raise ReconError(
            "Give a file of corrected rows, another setting with «Change a setting», or an "
            "audit's confirmed exceptions with «Year of the audit»."
        )
    docket = _docket(authority, terms)
    found = corrections_in(files, ledger, Cutoff(terms, closed), supersedes)
    given = marks_of_rows(found, head.record)
    confirmed = (
        Confirmed()
        if audit is None
        else add_confirmed(found, ledger, terms, audit, exceptions, leave_out)
    )
    settings = [with_changes(month.terms.settings, changes) for month in closed]
    shown = {name: str(getattr(settings[-1], name)) for name in changes}
    marks = _marks_of_settings(shown, closed, settings, inputs)

    rerated = compute_again(closed, found.rerated(inputs), settings)
    corrected = compute_again(closed, found.applied(inputs), settings)
    marks += marks_of_shared_years(closed, corrected, inputs)
    errors = list(misstatements(closed, rerated, corrected))
    link = link_to(
        head.record,
        [new for _, new in found.entries],
        [*marks, *given, *found.fact_marks, *confirmed.marks],
    )
    drafting = Drafting(closed[-1], terms, inputs, authority, docket, link)
    partial = any(each.open for each in confirmed.not_restated)
    orders = tuple(map(drafting.draft, errors)) if terms.rider.orders and not partial else ()
    return Restatement(
        proposal=not docket or partial,
        partial=partial,
        months=tuple(compare(closed, corrected, inputs)),
        amount=sum((error.amount for error in errors), ZERO),
        orders=orders,
        entries=tuple(_by_line(found.entries)),
        other_rows=tuple(place for place, _ in found.facts),
        settings=shown,
        left_out=tuple(found.left_out),
        rates_missing=tuple(sorted(drafting.rates_missing)),
        head=head.hash,
        terms=terms,
        exceptions=tuple(confirmed.restated),
        not_restated=tuple(confirmed.not_restated),
        unlinked=tuple(confirmed.unlinked),
        workings={CORRECTED: SideFigures.of(all_figures(corrected))},
    )


def _marks_of_settings(
    shown: Mapping[str, str],
    closed: Sequence[Determination],
    settings: Sequence[Settings],
    inputs: Inputs,
) -> list[str]:
    """By name: the closes keep their setting, so a second value would settle the same part again.

    Release 0.1.0 marked the name with the value.
    """
    settled = settled_by(inputs.rows(Order))
    changed = [
        name
        for name in shown
        if any(
            getattr(month.terms.settings, name) != getattr(chosen, name)
            for month, chosen in zip(closed, settings, strict=True)
        )
    ]
    for name in changed:
        values = (shown[name], *get_args(Settings.model_fields[name].annotation))
        for each in (mark(name), *(mark(name, value) for value in values)):
            if each in settled:
                raise ReconError(
                    f"The order in {settled[each].docket} has already settled that setting. Give "
                    "any further difference as a row in orders.",
                    code="already_exists",
                )
    return [mark(name) for name in changed]


def _docket(authority: Authority, terms: Terms) -> str:
    docket, discussion = (
        (text or "").strip() for text in (authority.docket, authority.staff_discussion)
    )
    rule, staff = terms.rider.orders, terms.rider.words.staff
    if (docket or discussion) and rule is None:
        raise ReconError(
            f"{terms.rider.title} has no orders. Import the corrections as late entries.",
            code="not_in_rider",
        )
    if discussion and (docket or not (rule and rule.after_discussion)):
        remedy = "Give only «Docket»." if docket else "Give «Docket»."
        raise ReconError(
            f"A discussion with {staff} cannot stand for the order here. {remedy}",
            code="not_in_rider",
        )
    if (docket or discussion) and not authority.decided_on:
        raise ReconError("Give the day of the order, or of the discussion, with «Decided on».")
    return docket or (discussion and f"Discussed with {staff}: {discussion}")


@dataclass
class Drafting:
    last: Determination
    terms: Terms
    inputs: Inputs
    authority: Authority
    docket: str
    link: str
    rates_missing: set[str] = field(default_factory=set)

    def draft(self, error: Misstatement) -> DraftedOrder:
        decided, effective = self._dates(error.category)
        latest = last_day_of_flow(decided, effective, self.terms)
        values = {
            "docket": self.docket,
            "category": error.category,
            "component": error.component,
            "amount": error.amount,
            # An error that has not reached bills yet has cost nobody any interest.
            "flowed_on": min(latest, takes_effect(error.effective, self.inputs)),
            "decided_on": decided,
            "first_effective": effective,
            "months": self.authority.months,
            "corrects": self.link,
        }
        try:
            [row] = order(values, self.terms)
        except RowError as wrong:
            option = OPTIONS.get(wrong.column, wrong.column)
            raise ReconError(f"{option}: {wrong.message} {wrong.remedy}") from None
        interest = interest_of(row, self.last.period + 1, self.terms, self.inputs)
        if isinstance(interest, list):
            self.rates_missing.update(interest)
        known = None if isinstance(interest, list) else interest
        return DraftedOrder(**{name: getattr(row, name) for name in values}, interest=known)

    def _dates(self, category: str) -> tuple[date, Month]:
        """By default, the first open factor whose filing day the decision does not miss."""
        earliest, decided = self.last.effective[category] + 1, self.authority.decided_on
        factor, given = self.terms.rider.factor, self.authority.first_effective
        if given and given < earliest:
            raise ReconError(
                f"«First effective»: {given} is closed. Give {earliest} or later.",
                code="already_closed",
            )
        if not factor.is_billed:
            effective = given or (max(earliest, Month.of(decided) + 1) if decided else earliest)
            return decided or (effective - 1).last_day, effective
        effective = given or factor.next_change(earliest)
        while (
            decided and not given and decided > filing_deadline(effective, self.terms, self.inputs)
        ):
            effective = factor.next_change(effective + 1)
        return decided or filing_deadline(effective, self.terms, self.inputs), effective


def _by_line(entries: Sequence[tuple[Place, NewEntry]]) -> Iterator[CorrectedEntry]:
    """A row's reversal and its replacement make one change, unless the entry moves."""
    changes: dict[tuple[Place, Month, str, str], tuple[Decimal, str]] = {}
    for place, new in entries:
        e = new.entry
        key = (place, e.period, e.category, e.kind)
        changes[key] = changes.get(key, (ZERO,))[0] + e.amount, e.reference
    for key, (change, reference) in changes.items():
        yield CorrectedEntry(*key, reference, change)
