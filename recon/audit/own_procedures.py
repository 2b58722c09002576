"""The procedures' results under the auditor's scope, with the auditor's manual procedures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from recon.audit.procedure import Adjustment, AuditException, Procedure, Purpose
from recon.audit.workpapers import NotApplicable, OwnException, OwnProcedure, Workpapers
from recon.core.periods import Month
from recon.core.rows import raised_by_credit
from recon.ledger.confidentiality import Secrecy

WITHHELD = "The auditor's words are in the audit report."


def in_scope(performed: Sequence[Procedure], papers: Workpapers) -> tuple[Procedure, ...]:
    found = [_set_aside(p, papers.get(NotApplicable, p.id)) for p in performed]
    found += (_manual(own, papers) for own in papers.all(OwnProcedure))
    return tuple(sorted(found, key=lambda p: get_args(Purpose).index(p.determination)))


def _set_aside(procedure: Procedure, paper: NotApplicable | None) -> Procedure:
    """A reason given before there was any exception does not cover one that is found later."""
    if not paper or (procedure.exceptions and not paper.in_part):
        return procedure
    if not paper.in_part:
        return replace(procedure, not_applicable=paper.reason, to_supply="")
    if not procedure.to_supply:
        return procedure
    done = f"{procedure.work_done} Not tested, for want of: {procedure.to_supply}"
    return replace(procedure, not_applicable=paper.reason, to_supply="", work_done=done)


def without_notes(procedure: Procedure) -> Procedure:
    """Its result and amounts, with nothing that the auditor wrote."""
    if procedure.not_applicable:
        return replace(procedure, not_applicable=WITHHELD)
    if not procedure.manual:
        return procedure
    return replace(
        procedure,
        title=f"The auditor's manual procedure {procedure.id}",
        objective="",
        population="",
        work_done=procedure.work_done and WITHHELD,
        exceptions=tuple(replace(e, message=WITHHELD) for e in procedure.exceptions),
    )


def _manual(own: OwnProcedure, papers: Workpapers) -> Procedure:
    exceptions = [_exception(e) for e in papers.all(OwnException) if e.procedure == own.key]
    lacking = ""
    if own.result == "not_performed":
        lacking = "The work done, and its result."
    elif own.result == "exceptions" and not exceptions:
        lacking = "The exceptions that it found."
    return Procedure(
        own.key, own.title, own.determination, own.objective, own.population, own.work_done,
        tuple(exceptions), lacking, secrecy=Secrecy.RESTRICTED, manual=True,
    )  # fmt: skip


def _exception(own: OwnException) -> AuditException:
    period = Month.parse(own.period) if own.period else None
    adjustments = []
    if period and own.kind and own.amount:
        change = own.amount if raised_by_credit(own.kind) else -own.amount
        adjustments.append(Adjustment(period, own.category, own.kind, change))
    return AuditException(
        own.message, own.amount, period, own.category or None,
        adjustments=tuple(adjustments), id=own.key,
    )  # fmt: skip
