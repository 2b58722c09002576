"""Whether notices, reports and other timed duties came within the rider's days."""

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures.procurement_rules import rules_for
from recon.core.periods import Month
from recon.core.wording import counted
from recon.procurement.auction.rows import BusinessHoliday
from recon.procurement.duties.rows import TimedDuty
from recon.procurement.duties.terms import DutyTerms


def done_in_time(work: Fieldwork) -> Procedure | None:
    terms = rules_for("duties", work, DutyTerms)
    if terms is None:
        return None
    holidays = {row.closed_on for row in work.inputs.rows(BusinessHoliday)}
    rows = [
        row
        for row in work.inputs.rows(TimedDuty)
        if Month.of(row.event_on) in work.periods and row.duty in terms.duties
    ]
    exceptions = []
    for row in rows:
        duty = terms.duties[row.duty]
        due = duty.due(row.event_on, holidays)
        if row.done_on and row.done_on > due:
            message = (
                f"{duty.title} ({row.concerning}) came on {row.done_on}, "
                f"{counted((row.done_on - due).days, 'day')} late. It was due by {due}: "
                f"{duty.allowance}, on {row.event_on}. ({duty.citation})"
            )
            where = work.places((), (row,))
            exceptions.append(
                AuditException(message, None, Month.of(row.event_on), None, where, row.key)
            )
    undone = (f"{row.duty} ({row.concerning}, {row.event_on})" for row in rows if not row.done_on)
    counts = (f"{name} {sum(row.duty == name for row in rows):,}" for name in terms.duties)
    citations = "; ".join(duty.citation for duty in terms.duties.values())
    return Procedure(
        "timed-duties",
        "Notices and other timed duties came in time",
        "other",
        f"Each was done within the days that the rider allows ({citations}).",
        f"Occasions listed for the year: {', '.join(counts)}.",
        "Counted each deadline again from its event. Business days leave out weekends, NERC's "
        "holidays and those in business_holidays."
        if rows
        else "",
        tuple(exceptions),
        lacking("The done_on of", undone)
        if rows
        else f"The year's occasions (table timed_duties) of: {', '.join(terms.duties)}.",
    )
