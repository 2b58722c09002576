"""The cost behind the Market Settlement Energy factor, from its parts where they are given."""

from recon.core.derivation import Expr, Figure, total
from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.rows import SettlementParts
from recon.riders.provisions import ENERGY_COSTS, ENERGY_REVENUES, Charge
from recon.trueup.charge_revenue import not_yet_entered, refuse_if_booked_early
from recon.trueup.determination import Determination
from recon.trueup.step import Step

DERIVED = "energy_cost"
NOT_ENTERED = "energy_cost_not_entered"


def energy_cost(step: Step, charge: Charge) -> Expr | None:
    """Energy costs less energy revenues. An entry of the total must agree with them."""
    row = step.inputs.find(SettlementParts, step.period, charge.name)
    if row is None:
        return None
    costs, revenues = (
        total(step.read(row, part, f"{charge.name} {part}", label) for part, label in side.items())
        for side in (ENERGY_COSTS, ENERGY_REVENUES)
    )
    label = "Energy costs less energy revenues"
    derived = step.dollars(charge.name, DERIVED, label, costs - revenues, charge.citation)
    if step.entries_for(charge.energy_kind, step.period):
        remedy = "Correct the entry, or the parts"
        _require_agreement(step, charge, step.period, derived, remedy)
    else:
        refuse_if_booked_early(step, charge.energy_kind)
        step.dollars(charge.name, NOT_ENTERED, "Energy cost with no entry", derived)
    return derived


def beyond_the_entries(step: Step, charge: Charge) -> list[Expr]:
    """What makes the energy cost count once, whether its total is entered now, later or never."""
    changes = []
    if step.key(charge.name, NOT_ENTERED) in step.sheet.figures:
        changes.append(step.now(charge.name, NOT_ENTERED))
    # An entry that was reversed leaves zero, which is no total.
    late = not_yet_entered(step, charge.energy_kind, charge.name, NOT_ENTERED, zero_counts=False)
    for period, derived in late.items():
        remedy = f"Enter a resettlement of that month as {charge.cost_kinds[-1]}"
        _require_agreement(step, charge, period, derived, remedy)
        label = f"Energy cost of {period}, already counted from its parts"
        changes.append(step.dollars(charge.name, f"{DERIVED} for {period}", label, derived * -1))
    return changes


def counted_from_parts(month: Determination, charge: Charge) -> list[Figure]:
    """The figures that `beyond_the_entries` gave in a month."""
    return [
        figure
        for key, figure in month.figures.items()
        if key.scope == charge.name
        and (key.name == NOT_ENTERED or key.name.startswith(f"{DERIVED} for "))
    ]


def _require_agreement(
    step: Step, charge: Charge, period: Month, derived: Expr, remedy: str
) -> None:
    entered = step.entries_for(charge.energy_kind, period).dollars
    if gap := abs(entered - derived.dollars):
        step.cannot(
            "input",
            f"a {charge.energy_kind} for {period} that agrees with the table "
            f"{SettlementParts.table}: the entries come to {accounting(entered)} and the parts to "
            f"{accounting(derived.dollars)}, which is {accounting(gap)} apart. {remedy}",
        )
