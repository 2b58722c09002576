"""What a charge brought in: as entered, or else the charge in force times the quantity billed."""

from recon.core.charge_measures import BILLED
from recon.core.derivation import Expr, total
from recon.core.periods import Month
from recon.core.rows import ChargeInput, FiledCharge
from recon.riders.provisions import Charge
from recon.trueup.determination import ENTRIES, Determination
from recon.trueup.step import Step

IMPUTED = "imputed"
IN_FORCE = "in force for "
"""With the month that the charge applies to, this names the price that revenue was imputed at."""


def billed_now(step: Step, charge: Charge) -> dict[Month, Determination | None]:
    """Each month whose charge is on this month's bills, with the close that set it, if any did."""
    found: dict[Month, Determination | None] = {
        charge.applies_to(month.period, step.period): month
        for month in step.earlier
        if step.effective_of(month) == step.period
    }
    before = step.period - step.terms.lag(step.category)
    if not found and before < step.terms.first_period:
        return {charge.applies_to(before, step.period): None}
    return found


def months_charged(step: Step, charge: Charge) -> list[Month]:
    """Those of `billed_now` whose charge in force is not zero."""
    charged = []
    for period, month in billed_now(step, charge).items():
        filed = step.inputs.find(FiledCharge, period, charge.name)
        if filed.filed_price if filed else month and step.then(month, charge.name, "charge"):
            charged.append(period)
    return charged


def charge_revenue(step: Step, charge: Charge) -> Expr:
    kind, revenue = charge.revenue_kind, step.entries(charge.revenue_kind)
    charged = months_charged(step, charge)
    if charged and not step.inputs.own(step.period, step.category, kind):
        refuse_if_booked_early(step, kind)
        imputed = total(_expected(step, charge, period) for period in charged)
        label = "Revenue imputed from the quantity billed"
        revenue += step.dollars(charge.name, IMPUTED, label, imputed, charge.citation)
    for estimate in not_yet_entered(step, kind, charge.name, IMPUTED).values():
        revenue -= estimate
    return revenue


def not_yet_entered(
    step: Step, kind: str, scope: str, name: str, zero_counts: bool = True
) -> dict[Month, Expr]:
    """Earlier months' figures that stood in for an entry which has only now arrived."""
    found = {}
    for period in step.periods_of(kind):
        month = next((month for month in step.earlier if month.period == period), None)
        if month is None or not month.figure(step.category, scope, name):
            continue
        since = (m.figure(step.category, ENTRIES, f"{kind} for {period}") for m in step.earlier)
        came_before = any(figure and (zero_counts or figure.value) for figure in since)
        if not came_before and (zero_counts or step.entries_for(kind, period)):
            found[period] = step.then(month, scope, name)
    return found


def refuse_if_booked_early(step: Step, kind: str) -> None:
    """A figure that stood in for this month's entry would count beside the one already booked."""
    if any(step.then(month, ENTRIES, f"{kind} for {step.period}") for month in step.earlier):
        step.cannot("input", f"an entry of kind {kind} for {step.period}, as some was booked early")


def _expected(step: Step, charge: Charge, period: Month) -> Expr:
    name = charge.name
    row = step.inputs.find(ChargeInput, period, name, BILLED)
    if row is None:
        return step.cannot(
            "input",
            f"an entry of kind {charge.revenue_kind} for {step.period}, or {BILLED} of {name} for "
            f"{period} in the table {ChargeInput.table}",
        )
    label = f"Billed {charge.quantity}, {period}"
    quantity = step.read(row, "value", f"{name} {BILLED} for {period}", label, charge.quantity)
    if filed := step.inputs.find(FiledCharge, period, name):
        label = f"{name} as filed for {period}"
        price = step.read(filed, "filed_price", f"filed {name} for {period}", label, charge.unit)
    else:
        setting = filter(None, [billed_now(step, charge)[period]])
        price = total(step.then(month, name, "charge") for month in setting)
    key, label = step.key(name, f"{IN_FORCE}{period}"), f"{name} in force for {period}"
    price = step.sheet.derive(key, label, price, charge.citation, charge.unit, charge.places)
    return (price * quantity / charge.per_dollar).rounded()
