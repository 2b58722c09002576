"""The table of evidence for timed duties."""

from recon.procurement.duties.rows import TimedDuty
from recon.procurement.duties.terms import Duty, DutyTerms
from recon.riders.procurement_terms import terms_for
from recon.riders.terms import Terms
from recon.tables.columns import Column
from recon.tables.table import RowError, Table, Values


def _duties(terms: Terms) -> dict[str, Duty]:
    found = terms_for("duties", terms.rider, DutyTerms)
    return found.duties if found else {}


def _occasion(values: Values, terms: Terms) -> list[TimedDuty]:
    row = TimedDuty(**values)
    duty = _duties(terms)[row.duty]
    if duty.count > 0 and row.done_on and row.done_on < row.event_on:
        message = f"{row.done_on} is before {duty.event}, on {row.event_on}."
        raise RowError("done_on", message, "Correct one of the two dates.")
    return [row]


TABLES = (
    Table(
        TimedDuty.table,
        (
            Column("duty", "code", codes=lambda terms: tuple(_duties(terms))),
            Column("concerning", "text"),
            Column("event_on", "date"),
            Column("done_on", "date", required=False),
        ),
        _occasion,
        applies=lambda terms: bool(_duties(terms)),
    ),
)
