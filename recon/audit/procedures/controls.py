"""Controls over the book: its chain, its deadlines, and who did what."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.core.periods import LAST_YEAR, Month, long_date
from recon.core.rows import ProcurementEvent
from recon.core.wording import counted, listed
from recon.filing.deadlines import deadlines_in, due_after_events
from recon.ledger.records import Close
from recon.monthly.approval import SignOff, sign_offs
from recon.monthly.approval.controls import CONTROLS
from recon.monthly.approval.months import events_behind, importers_of
from recon.monthly.approval.trail import is_same_person
from recon.monthly.filings import Register
from recon.monthly.importing.imports import IMPORT


def chain_intact(work: Fieldwork) -> Procedure:
    faults = list(work.evidence.chain_faults)
    if missing := work.ledger.missing_guards():
        faults.append(f"Someone has removed append-only triggers: {', '.join(missing)}.")
    return Procedure(
        "chain",
        "The ledger's chain is intact",
        "other",
        "No record has been changed, removed or inserted since it was written.",
        f"Records in the ledger: {work.ledger.head().record:,}.",
        "Computed each record's hash again, followed the chain from the first, and checked that "
        "the triggers that refuse changes are in place.",
        # A damaged record has nothing to go by but the words that name it.
        tuple(AuditException(fault, key=tuple(re.findall("[0-9]+", fault))) for fault in faults),
    )


def sheets_on_time(work: Fieldwork) -> Procedure:
    months = sorted({effective for month in work.months for effective in month.effective.values()})
    months = list(filter(work.rider.factor.changes_in, months))
    filings = [filing for filing in work.register.filings if filing.effective in months]
    dated = [filing for filing in filings if filing.postmarked_on]
    undated = {filing.effective for filing in filings if not filing.postmarked_on}
    undated |= set(months) - {filing.effective for filing in filings}
    places = work.evidence.places
    return Procedure(
        "filings",
        f"{'Monthly sheets' if work.rider.factor.is_monthly else 'Sheets'} were filed on time",
        "other",
        "Each sheet was postmarked by the filing day, corrected a timely one, or had permission.",
        f"Sheets for the factors determined in the year: {len(months):,}.",
        f"Compared each postmark with its filing day. Postmarks tested: {len(dated):,}."
        if dated
        else "Worked out the rate periods. No month of the year set a factor." * (not months),
        tuple(
            AuditException(
                f"The sheet for {filing.effective.label} was late. {filing.standing}",
                period=filing.effective,
                where=tuple(places[record] for record in filing.rows[:1] if record in places),
            )
            for filing in dated
            if filing.timeliness == "late"
        ),
        lacking(
            "The postmark (table filed, or «Record a filing») of the sheet for", sorted(undated)
        ),
    )


def reports_on_time(work: Fieldwork) -> Procedure:
    # Deadlines are viewed from the latest possible date, so that every submission counts and the
    # result does not depend on today's date.
    dates = deadlines_in(work.register, date(LAST_YEAR, 12, 31))
    yearly = [d for d in dates if d.key == d.title and d.state != "passed"]
    due = [d for d in yearly if Month.of(d.due_on) in work.periods]
    done = [(d, d.done_on) for d in due if d.done_on]
    compared = "Compared the recorded date of each submission with its deadline." if done else ""
    return Procedure(
        "yearly-reports",
        "Yearly reports were submitted on time",
        "other",
        "Each yearly report that fell due in the year was submitted by its deadline.",
        f"Reports that fell due in the year: {len(due):,}.",
        compared
        if due
        else "Worked out the rider's deadlines. None of this book's fell in the year.",
        tuple(
            AuditException(
                f"{d.title}, was due by {long_date(d.due_on)} and submitted on {long_date(on)}.",
                period=Month.of(d.due_on),
                key=(d.title,),
            )
            for d, on in done
            if on > d.due_on
        ),
        lacking(
            "The date («Record a submission») of", (f'"{d.title}"' for d in due if not d.done_on)
        ),
    )


def filed_after_events(work: Fieldwork) -> Procedure | None:
    """None until the book has been given a procurement event."""
    if not work.inputs.rows(ProcurementEvent):
        return None
    # A year may have closed under a rider file that did not yet list the deadline.
    terms = work.terms if work.rider.event_deadlines else work.evidence.closed[-1].terms
    known = due_after_events(Register(work.ledger, terms), date(LAST_YEAR, 12, 31))
    wanted = "The year's approvals (table procurement_events)."
    if not terms.rider.event_deadlines:
        wanted = "The close of a month under a rider file that has [[event_deadlines]]."
    own = [(duty, due) for duty, due in known if Month.of(duty.event.approved_on) in work.periods]
    done = [(duty, due.done_on) for duty, due in own if due.done_on]
    undated = (f'"{due.key}"' for _, due in own if not due.done_on)
    return Procedure(
        "event-filings",
        "Charges were filed on time after each procurement event",
        "other",
        "Each filing was made within the business days allowed after the results were approved.",
        f"Filings due after the approvals of the year: {len(own):,}.",
        "Counted the business days from each approval, leaving out weekends, NERC's holidays and "
        "those in the table business_holidays. Compared the deadline with the date recorded."
        if done
        else "",
        tuple(
            AuditException(
                f"{duty.title}: the results were approved on {long_date(duty.event.approved_on)}, "
                f"so the filing was due by {long_date(duty.due_on)}. It was made on "
                f"{long_date(on)}, {counted((on - duty.due_on).days, 'day')} late.",
                period=Month.of(duty.event.approved_on),
                where=work.places((), [duty.event]),
                key=(duty.title,),
            )
            for duty, on in done
            if on > duty.due_on
        ),
        lacking("The date («Record a submission») of", undated) if own else wanted,
    )


def duties_separate(work: Fieldwork) -> Procedure:
    closes = [c for c in work.ledger.closes(on_demand=True) if c.month.period in work.periods]
    both: dict[str, list[Month]] = defaultdict(list)
    for close in closes:
        names = importers_of(work.ledger, close.month.period)
        if any(is_same_person(name, close.closed_by) for name in names):
            both[close.closed_by].append(close.month.period)
    exceptions = [
        AuditException(
            lacking(f'The user "{user}" both imported and closed', months),
            key=("closed", user, *months),
        )
        for user, months in both.items()
    ]
    criterion = "Nobody closed a month whose entries they had imported."
    done = "Compared the user who closed each month with those who imported its entries."
    signed = [s for s in sign_offs(work.ledger).values() if Month.parse(s.subject) in work.periods]
    if work.ledger.events(CONTROLS):
        criterion += (
            " Once approval was on, one person prepared each month and another approved it."
        )
        done += f" Compared each preparer with the approver. Months approved: {len(signed):,}."
        exceptions += _lapses_in_approval(work, closes, signed)
    are_proved = len(signed) == len(closes) and all(each.authenticated for each in signed)
    proof = "The names are as the ledger recorded them, and were not authenticated."
    return Procedure(
        "duties",
        "Different people imported and closed",
        "other",
        criterion,
        f"Closes in the year: {len(work.months):,}.",
        f"{done} {'The preparers and approvers had signed in.' if are_proved else proof}",
        tuple(exceptions),
    )


def _lapses_in_approval(
    work: Fieldwork, closes: Sequence[Close], signed: Sequence[SignOff]
) -> Iterator[AuditException]:
    """Turning it off belongs to the year that was being closed, or whose report was due, then."""
    events, every = work.ledger.events(CONTROLS), work.ledger.closes(on_demand=True)
    start = max((c.record for c in every if c.month.period < work.first), default=0)
    end = min((c.record for c in every if c.month.period > work.last), default=None)
    for event in events:
        if not event.detail["approval"] and start < event.record < (end or event.record + 1):
            yield AuditException(
                f'The user "{event.done_by}" turned approval off on {event.done_at[:10]}: '
                f"{event.detail['reason']}",
                key=("turned off", event.done_at),
            )
    approved = {each.subject for each in signed}
    later = (close.month.period for close in closes if close.record > events[0].record)
    if alone := [period for period in later if str(period) not in approved]:
        yield AuditException(lacking("No second person approved", alone), key=("alone", *alone))
    for month in (close.month for close in closes if str(close.month.period) in approved):
        (approver,) = (each.approved_by for each in signed if each.subject == str(month.period))
        rows = {f.source.record for f in month.figures.values() if f.source and f.source.record}
        imports = (event for event in events_behind(work.ledger, rows) if event.action == IMPORT)
        if own := [e for e in imports if is_same_person(e.done_by, approver)]:
            yield AuditException(
                f'The user "{approver}" approved {month.period}, which uses rows that they had '
                f"imported from {listed(name for e in own for name in e.detail['files'])}.",
                period=month.period,
                key=("own rows", approver),
            )
    for each in signed:
        if is_same_person(each.prepared_by, each.approved_by):
            message = f'The user "{each.approved_by}" both prepared and approved {each.subject}.'
            yield AuditException(
                message, period=Month.parse(each.subject), key=("prepared", each.approved_by)
            )
