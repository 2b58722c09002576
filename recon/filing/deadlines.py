"""What is due when, and whether it was done."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.periods import FIRST_YEAR, LAST_YEAR, Month, long_date
from recon.filing.event_deadlines import EventDuty, event_duties
from recon.ledger.reader import decoding
from recon.ledger.writer import Writer
from recon.monthly.filings import Register
from recon.riders.definition import Deadline
from recon.riders.terms import Terms
from recon.trueup.timing import effective_month, takes_effect

SUBMIT = "submit"
MONTHS_AHEAD = 12

State = Literal["coming", "missed", "done", "passed"]


@dataclass(frozen=True, order=True)
class Due:
    due_on: date
    title: str
    citation: str
    state: State
    """A date on which nothing is owed has "passed". It is never "missed"."""
    key: str
    """Names this duty, even if its date moves."""
    done_on: date | None = None


def deadlines_in(register: Register, on: date) -> list[Due]:
    """From the book's start to a year after `on`; in a book left idle, to its first open month."""
    first = register.terms.first_period
    last, today = first + len(register.closed), Month.of(on)
    if today.months_since(last) <= MONTHS_AHEAD:
        last = max(last, today + (MONTHS_AHEAD - 1))
    after_events = (due for _, due in due_after_events(register, on))
    return sorted([*_monthly(register, last, on), *_yearly(register, last, on), *after_events])


def due_on(deadline: Deadline, year: int, terms: Terms, inputs: Inputs | None = None) -> date:
    month, days = terms.rider.months_of(year)[-1], timedelta(days=deadline.days)
    if deadline.after == "last_effective":
        inputs = inputs or Inputs()
        month = max(effective_month(month, c, terms, inputs) for c in terms.categories)
        if not deadline.months and deadline.day == 31:
            # An effective period ends on the eve of the next.
            return takes_effect(month + 1, inputs) - timedelta(days=1) + days
    return (month + deadline.months).day(deadline.day) + days


def _state(due: date, on: date, done: bool, owed: bool = True) -> State:
    if done:
        return "done"
    if on <= due:
        return "coming"
    return "missed" if owed else "passed"


def _monthly(register: Register, last: Month, on: date) -> Iterator[Due]:
    terms, factor = register.terms, register.terms.rider.factor
    periods = terms.first_period.through(last)
    sheets = {month: period for period in periods for month in register.sheet_months(period)}
    for effective, period in sheets.items():
        due = register.deadline(effective)
        filings = [f for f in register.filings_of(effective) if (f.postmarked_on or on) <= on]
        span = "for" if factor.is_monthly else "starting"
        title = f"{factor.name} {span} {effective.label}, from the close of {period}"
        postmark = filings[0].postmarked_on if filings else None
        state = _state(due, on, bool(filings))
        yield Due(due, title, factor.citation, state, f"sheet {effective}", postmark)
        if filings and register.reopened(effective):
            if any(filing.timeliness == "timely" for filing in filings):
                due = takes_effect(effective, register.inputs) - timedelta(days=1)
            title = f"Corrected {factor.name} for {effective.label}"
            yield Due(due, title, factor.citation, _state(due, on, False), f"correct {effective}")


def _submitted(register: Register) -> dict[tuple[str, int], date]:
    with decoding("event"):
        return {
            (event.detail["title"], event.detail["year"]): date.fromisoformat(event.detail["on"])
            for event in register.ledger.events(SUBMIT)
        }


def due_after_events(register: Register, on: date) -> Iterator[tuple[EventDuty, Due]]:
    for duty in event_duties(register.terms.rider, register.inputs):
        done = _submitted(register).get((duty.title, duty.year))
        # A filing that came before the approval, as that is now dated, cannot have met it.
        is_done = done and duty.event.approved_on <= done <= on
        yield duty, _after_event(duty, on, done if is_done else None)


def _after_event(duty: EventDuty, on: date, done: date | None) -> Due:
    title = f"{duty.title}, after the approval of {long_date(duty.event.approved_on)}"
    state, key = _state(duty.due_on, on, bool(done)), f"{duty.title}, {duty.year}"
    return Due(duty.due_on, title, duty.deadline.citation, state, key, done)


def _yearly(register: Register, last: Month, on: date) -> Iterator[Due]:
    terms, rider, submitted = register.terms, register.terms.rider, _submitted(register)
    for deadline in rider.deadlines:
        for year in range(_first_year(deadline, terms), rider.year_of(last) + 1):
            due = due_on(deadline, year, terms, register.inputs)
            done = submitted.get((deadline.title, year))
            done = done if done and done <= on else None
            state = _state(due, on, bool(done), deadline.owed)
            title = f"{deadline.title}, {year}"
            yield Due(due, title, deadline.citation, state, title, done)


def _first_year(deadline: Deadline, terms: Terms) -> int:
    year = terms.rider.year_of(terms.first_period)
    falls_in_book = due_on(deadline, year - 1, terms) >= terms.first_period.first_day
    return year - 1 if deadline.looks_ahead and falls_in_book else year


def record_submission(ledger: Writer, terms: Terms, name: str, year: int, on: date) -> Due:
    """`name` is any part of the title that tells it from the others. The latest record counts."""
    owed = [deadline for deadline in terms.rider.deadlines if deadline.owed]
    wanted = name.strip().casefold()
    found = [d for d in owed if wanted == d.title.casefold()] or [
        d for d in owed if wanted and wanted in d.title.casefold()
    ]
    every = event_duties(terms.rider, Inputs(facts=ledger.facts()))
    duties = [d for d in every if d.year == year]
    named = [d for d in duties if wanted == d.title.casefold()] or [
        d for d in duties if wanted and wanted in d.title.casefold() and not found
    ]
    if len(named) == 1:
        return _record_after_event(ledger, named[0], on)
    elsewhere = [d for d in every if wanted and wanted in d.title.casefold()]
    if elsewhere and not (found or named):
        approvals = "; ".join(f"{d.event.event}, in {d.year}" for d in elsewhere)
        raise ReconError(
            f'No procurement event approved in {year} matches "{name}". Give the calendar year '
            f"of the approval: {approvals}."
        )
    if len(found) != 1:
        titles = "; ".join([*(d.title for d in owed), *(d.title for d in duties)]) or "none"
        if terms.rider.event_deadlines and not duties:
            titles += f". The table procurement_events has no approval in {year}"
        raise ReconError(
            f'"{name}" does not name one yearly report. Give a word that only its title has. '
            f"Those of {terms.rider.title} are: {titles}."
        )
    deadline = found[0]
    first = max(_first_year(deadline, terms), FIRST_YEAR)
    if not first <= year <= LAST_YEAR:
        raise ReconError(
            f"This book has no {deadline.title} for {year}. Its first is {first}.", code="not_found"
        )
    months = terms.rider.months_of(year)
    if on < months[0].first_day or (on <= months[-1].last_day and not deadline.looks_ahead):
        raise ReconError(
            f"{on} is too early for the year that ends with {months[-1].label}. "
            "Check the year and «Date»."
        )
    ledger.finish(SUBMIT, {"title": deadline.title, "year": year, "on": on})
    title = f"{deadline.title}, {year}"
    due = due_on(deadline, year, terms, Inputs(facts=ledger.facts()))
    return Due(due, title, deadline.citation, "done", title, on)


def _record_after_event(ledger: Writer, duty: EventDuty, on: date) -> Due:
    if on < duty.event.approved_on:
        raise ReconError(
            f"{on} is before the results were approved, on {duty.event.approved_on}. Check «Date»."
        )
    ledger.finish(SUBMIT, {"title": duty.title, "year": duty.year, "on": on})
    return _after_event(duty, on, on)
