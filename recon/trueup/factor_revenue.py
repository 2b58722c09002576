"""What the factor brought in, and each component's share of it."""

from recon.core.derivation import NOTHING, Expr, total
from recon.core.rows import BILLED
from recon.riders.definition import Component
from recon.trueup.determination import CATEGORY, ENTRIES
from recon.trueup.filed import filed_for
from recon.trueup.step import Step

KIND = "factor_revenue"


def factor_revenue(step: Step, also_expected: Expr = NOTHING) -> dict[str, Expr]:
    """By component. A bill shows one line, so the supply component takes what the others leave.

    `also_expected` is what another category's factor adds to that line.
    """
    if not step.rider.has_factor:
        recovered = step.dollars(CATEGORY, KIND, "Amount recovered", step.entries(KIND))
        return {step.rider.supply.name: recovered}
    billed = step.usage(step.period, BILLED, "Billed usage")
    expected = {c.name: _expected(step, c, billed) for c in step.rider.components}
    citation = step.rider.factor.citation
    if step.inputs.own(step.period, step.category, KIND):
        own = step.entries_for(KIND, step.period)
    else:
        label = "Factor revenue imputed from billed usage"
        imputed = total([*expected.values(), also_expected])
        own = step.dollars(CATEGORY, "imputed", label, imputed, citation)
    whole = step.dollars(CATEGORY, KIND, "Factor revenue", own + _arrived_late(step), citation)

    supply, *others = step.rider.components
    shares = {c.name: expected[c.name] for c in others}
    return {supply.name: whole - total(shares.values()), **shares}


def factor_in_force(step: Step, component: Component) -> Expr:
    """The factor as filed, else the one computed, else zero."""
    filed = filed_for(step.inputs, step.rider, step.period, step.category, component.name)
    if filed:
        label = f"{component.name} as filed for {step.period}"
        unit = step.rider.factor.unit
        factor = step.read(filed, "cents_per_kwh", f"filed {component.name}", label, unit)
    else:
        months = [month for month in step.earlier if step.effective_of(month) == step.period]
        factor = total(step.then(month, component.name, "cents_per_kwh") for month in months)
    label = f"{component.name} in force"
    return step.factor(component.name, "in_force", label, factor, component.citation)


def _expected(step: Step, component: Component, billed: Expr) -> Expr:
    revenue = step.rounded(factor_in_force(step, component) * billed / step.rider.factor.per_dollar)
    label = f"{component.name} in force times billed usage"
    return step.dollars(component.name, "expected_revenue", label, revenue, component.citation)


def _arrived_late(step: Step) -> Expr:
    """Earlier months' factor revenue. A month's first real figure displaces its imputed one."""
    late = []
    for period in step.inputs.booked(step.period, step.category, KIND):
        if period == step.period:
            continue
        amount = step.entries_for(KIND, period)
        name = f"{KIND} for {period}"
        since = (month for month in step.earlier if month.period > period)
        if not any(month.figure(step.category, ENTRIES, name) for month in since):
            amount -= total(
                step.then(month, CATEGORY, "imputed")
                for month in step.earlier
                if month.period == period
            )
        late.append(
            step.dollars(CATEGORY, name, f"Factor revenue for {period}, not yet booked", amount)
        )
    return total(late)
