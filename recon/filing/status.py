"""Where a book stands: what is closed, what the next close lacks, and what is due when."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.filing.deadlines import Due, deadlines_in
from recon.ledger.reader import Reader
from recon.monthly.approval.standing import Approvals
from recon.monthly.filings import Register
from recon.riders.terms import Terms
from recon.trueup.determination import Determination, first_open_month
from recon.trueup.monthly import CannotDetermineError, determine
from recon.trueup.readiness import lacks


@dataclass(frozen=True)
class Status(Result):
    columns = field_names(Due)

    company: str
    rider: str
    first_period: Month
    closed_through: Month | None
    months_closed: int
    next_period: Month
    lacks: tuple[str, ...]
    """What the close of `next_period` still needs."""
    deadlines: tuple[Due, ...]
    """Those missed or coming, as seen from `on`."""
    head: str
    on: date
    done: tuple[Due, ...]
    retention: tuple[Mapping[str, str], ...]
    approval: bool = False
    """Whether a second person must approve each month."""
    waiting: tuple[Mapping[str, Any], ...] = ()
    """Each month and annual report that waits for someone: `subject`, `state` and `waits_for`."""

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(due) for due in self.deadlines]


def status_of(
    ledger: Reader,
    terms: Terms,
    on: date,
    approvals: Approvals | None = None,
    also_due: Iterable[Due] = (),
) -> Status:
    register = Register(ledger, terms)
    inputs, closed = ledger.inputs(), register.closed
    dates = sorted([*deadlines_in(register, on), *also_due])
    last = closed[-1].period if closed else None
    period = first_open_month(closed, terms)
    return Status(
        company=terms.company,
        rider=terms.rider.title,
        first_period=terms.first_period,
        closed_through=last,
        months_closed=len(closed),
        next_period=period,
        lacks=tuple(_lacks(period, terms, inputs, closed)),
        deadlines=tuple(due for due in dates if due.state in ("coming", "missed")),
        head=ledger.head().hash,
        on=on,
        done=tuple(due for due in dates if due.state == "done"),
        retention=tuple(kept.model_dump() for kept in terms.rider.retention),
        approval=approvals is not None,
        waiting=tuple(row for row in approvals.all().rows() if row["waits_for"])
        if approvals
        else (),
    )


def _lacks(
    period: Month, terms: Terms, inputs: Inputs, closed: Sequence[Determination]
) -> list[str]:
    lacking = lacks(period, terms, inputs)
    try:
        determine(period, terms, inputs, closed)
    except CannotDetermineError as error:
        years = sorted({o.detail for o in error.obstacles if o.what == "rate"})
        lacking += [f"the interest rate for {year}" for year in years]
        lacking += [
            f"{o.category}: {o.detail}" for o in error.obstacles if o.what in ("damages", "input")
        ]
    return lacking
