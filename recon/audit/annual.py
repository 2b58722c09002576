"""The year's internal audit: every procedure, run on one reading of the ledger."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.own_procedures import in_scope, without_notes
from recon.audit.procedure import Procedure, identified
from recon.audit.procedures import (
    auction,
    billed_revenue,
    bills,
    clauses,
    controls,
    costs,
    damages,
    double_recovery,
    factors,
    interest,
    invoices,
    procurement_rules,
    revenues,
    supplier_fee,
    switching,
    timed_duties,
    warnings,
    wholesale,
)
from recon.audit.workpapers import Workpapers
from recon.core.periods import Month
from recon.core.progress import Progress, counted
from recon.core.results import Result, field_values, jsonable
from recon.ledger.confidentiality import Secrecy
from recon.ledger.reader import Reader
from recon.riders.forms import Determinations

ON_RESTRICTED_EVIDENCE = (
    costs.vouched,
    costs.others_vouched,
    *invoices.PROCEDURES,
    *wholesale.PROCEDURES,
    *auction.PROCEDURES,
    supplier_fee.recomputed,
    *switching.PROCEDURES,
    timed_duties.done_in_time,
)
ABOUT_BILLS = (
    factors.filed_as_computed,
    factors.revenue_follows_factor,
    billed_revenue.agrees_with_summary,
    billed_revenue.follows_charges,
    bills.bills_rerated,
    controls.sheets_on_time,
)
"""A plain deferral account has no factor, sheet or bill."""
# None stands for a procedure that the book's rider has no use for.
PROCEDURES: list[Callable[[Fieldwork], Procedure | None]] = [
    double_recovery.recovered_elsewhere,
    double_recovery.entered_twice,
    factors.filed_as_computed,
    clauses.rate_periods_reperformed,
    factors.revenue_follows_factor,
    billed_revenue.agrees_with_summary,
    billed_revenue.follows_charges,
    bills.bills_rerated,
    revenues.in_proper_accounts,
    revenues.deferral_agrees,
    revenues.unbilled_was_billed,
    costs.under_approved_contracts,
    costs.without_mark_up,
    costs.cut_off,
    damages.agree_with_notices,
    *ON_RESTRICTED_EVIDENCE,
    procurement_rules.left_out,
    controls.chain_intact,
    factors.computed_again,
    clauses.sharing_reperformed,
    interest.reperformed,
    controls.sheets_on_time,
    controls.reports_on_time,
    controls.filed_after_events,
    controls.duties_separate,
    warnings.acknowledged,
]


@dataclass(frozen=True)
class Audit(Result):
    columns = (
        "id",
        "title",
        "result",
        "period",
        "category",
        "amount",
        "message",
        "where",
        "to_supply",
        "exception",
    )

    year: int
    first_period: Month
    last_period: Month
    partial: bool
    """Whether some of the year's months are still to be closed."""
    procedures: tuple[Procedure, ...]
    determinations: Determinations = field(default_factory=Determinations, repr=False)

    @property
    def has_exceptions(self) -> bool:
        return any(procedure.exceptions for procedure in self.procedures)

    def rows(self) -> list[dict[str, Any]]:
        """One for each exception, and one for each procedure that has none."""
        rows = []
        for p in self.procedures:
            named = {"id": p.id, "title": p.title, "result": p.result, "to_supply": p.to_supply}
            found = [
                field_values(e)
                | {"where": "; ".join(map(str, e.where)), "id": p.id, "exception": e.id}
                for e in p.exceptions
            ]
            rows += [dict.fromkeys(self.columns) | named | cells for cells in found or [{}]]
        return rows

    def to_json(self) -> Any:
        procedures = [
            jsonable(p) | {"result": p.result, "amount": jsonable(p.amount)}
            for p in self.procedures
        ]
        return jsonable(self) | {"procedures": procedures}


def audit_year(ledger: Reader, year: int, progress: Progress | None = None) -> Audit:
    """The results without the auditor's words, for a document that may not hold those."""
    audit = scoped(perform_all(ledger, year, progress), Workpapers(ledger, year))
    return replace(audit, procedures=tuple(map(without_notes, audit.procedures)))


def scoped(performed: Audit, papers: Workpapers) -> Audit:
    return replace(performed, procedures=in_scope(performed.procedures, papers))


def perform_all(ledger: Reader, year: int, progress: Progress | None = None) -> Audit:
    """It depends on the ledger alone, so the same state gives the same audit on any day."""
    work = Fieldwork(ledger, year)
    still_open = [month for month in work.rider.months_of(year) if month > work.last]
    rest = lacking("The closes of the rest of the year", still_open)
    performed = [
        replace(found, secrecy=Secrecy.RESTRICTED) if perform in ON_RESTRICTED_EVIDENCE else found
        for perform in counted(PROCEDURES, progress)
        if (work.rider.has_factor or perform not in ABOUT_BILLS) and (found := perform(work))
    ]
    performed = [clauses.before_sharing(procedure, work) for procedure in performed]
    performed = [
        identified(replace(p, to_supply=f"{p.to_supply} {rest}".strip()), year) for p in performed
    ]
    return Audit(
        year,
        work.first,
        work.last,
        bool(still_open),
        tuple(performed),
        work.rider.words.determinations,
    )
