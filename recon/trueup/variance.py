"""Why a factor differs from the month before's, in parts that add up exactly.

A factor is dollars to recover over forecast usage. Each term's change in dollars is divided by the
later forecast, and the change of forecast is applied to the earlier month's dollars. Where a factor
holds for a rate period, each side is all the months since the factor before it was set.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.core.derivation import (
    INPUTS,
    NOTHING,
    Expr,
    Figure,
    Formula,
    Key,
    Operation,
    Source,
    Worksheet,
    total,
)
from recon.core.errors import LedgerError, ReconError
from recon.core.inputs import Inputs
from recon.core.rows import BILLED, DAMAGES, FORECAST, UNBILLED, Usage
from recon.riders.definition import Factor
from recon.trueup.determination import CATEGORY, HSS, PROCUREMENT, Determination
from recon.trueup.rate_periods import FOR_THE_PERIOD, PERIOD_FORECAST

VARIANCE = "variance"
PRICE_PLACES = 4
CAUSES = {
    "cost_price": "Cost price",
    "volume": "Volume",
    "revenue_rate": "Revenue rate",
    "unbilled": "Unbilled",
    "prior_periods": "Prior periods",
    "absorbed": "Sharing",
    "hourly_supply": "Hourly supply",
    "transfers": "Cost transfers",
    "contingency": "Contingency supply",
    "damages": "Default damages",
    "remaining_balance": "Remaining balance",
    "orders": "Orders",
    "procurement": "Procurement true-up",
    "interest": "Interest",
    "amortization": "Amortization",
    "forecast": "Forecast",
    "rounding": "Rounding",
}
TERMS = {
    "cost": "Supply cost",
    "revenue": "Less supply revenue billed",
    "unbilled": "Less the change in unbilled revenue",
    "prior_periods": "Cost less revenue of other months",
    "absorbed": "Less absorbed by the company",
    "hourly_supply": "Share of hourly supply cost",
    "transfers": "Cost transferred from other charges",
    "contingency": "Contingency supply",
    "damages": "Less default damages",
    "remaining_balance": "Remaining balance, before interest",
    "orders": "Orders, with their interest",
    "procurement": "Procurement true-up",
    "interest": "Interest on the balance",
    "amortization": "Instalments due, less amounts deferred",
}
"""What adds up to a month's dollars to recover. Each is signed as it enters them."""
USUAL_TERMS = ("cost", "revenue", "unbilled", "remaining_balance", "orders", "interest")
"""These are always shown. The others are shown if either month has them."""
BROUGHT_FORWARD = "Brought forward or amortized"
FOR_A_MONTH = re.compile(r" for (\d{4}-\d{2})$")


@dataclass(frozen=True)
class Cause:
    cause: str
    label: str
    dollars: Decimal | None
    """The change in dollars to recover. Forecast and rounding have none."""
    cents_per_kwh: Decimal


@dataclass(frozen=True)
class Split:
    category: str
    terms: tuple[str, ...]
    causes: tuple[Cause, ...]
    figures: Mapping[Key, Figure]

    def find(self, scope: str, name: str) -> Figure | None:
        """`scope` is a month, "dollars" or "factor"."""
        return self.figures.get(Key(VARIANCE, self.category, scope, name))

    def figure(self, scope: str, name: str) -> Figure:
        return self.figures[Key(VARIANCE, self.category, scope, name)]


def worded(labels: Mapping[str, str], factor: Factor) -> Mapping[str, str]:
    """A rate period's amount may also hold what was waiting when the book began."""
    return labels if factor.is_monthly else {**labels, "amortization": BROUGHT_FORWARD}


def due_to_volume(amounts: tuple[Expr, Expr], usage: tuple[Expr, Expr]) -> Expr:
    """The change in usage at the earlier average price. The rest of the change is price.

    A month with no usage has no price, so all of a change from it is volume, if usage began.
    """
    if not usage[0]:
        return amounts[1] - amounts[0] if usage[1] else NOTHING
    return ((usage[1] - usage[0]) * amounts[0] / usage[0]).rounded()


def billed_usage(month: Determination, category: str, inputs: Inputs) -> list[Figure]:
    """As the close read it, else as recorded: the category's own, or each of its zones'."""
    found = []
    for name in month.terms.zones_of(category) or (category,):
        figure = month.figure(name, INPUTS, BILLED)
        if figure is None and (usage := inputs.find(Usage, month.period, name, BILLED)):
            key, label = Key(str(month.period), name, INPUTS, BILLED), "Billed usage"
            source, unit = Source(Usage.table, usage.record, BILLED), month.terms.rider.factor
            label += f", {month.period}"
            figure = Figure(key, label, usage.quantity, unit.quantity, source=source)
        if figure is None:
            raise ReconError(
                f"{name} has no billed usage in {month.period}, so it has no price there. "
                "Import the usage, or compare other months."
            )
        found.append(figure)
    return found


def split_change(
    before: Sequence[Determination], after: Sequence[Determination], category: str, inputs: Inputs
) -> Split:
    """Each side ends with the month that set its factor."""
    sheet, unit = Worksheet(), after[-1].terms.rider.factor
    labels = worded(CAUSES, unit)
    both = [_terms_over(months, category) for months in (before, after)]
    names = tuple(n for n in TERMS if n in USUAL_TERMS or any(terms[n] for terms in both))
    old, new = (
        _written(sheet, months, category, {name: terms[name] for name in names}, inputs)
        for months, terms in zip((before, after), both, strict=True)
    )

    def dollars(name: str, label: str, expr: Expr) -> Expr:
        return sheet.derive(Key(VARIANCE, category, "dollars", name), label, expr)

    def factor(name: str, label: str, expr: Expr) -> Expr:
        key = Key(VARIANCE, category, "factor", name)
        return sheet.derive(key, label, expr, "", unit.unit, unit.places)

    volume, usage = {}, (old[BILLED], new[BILLED])
    for name in ("cost", "revenue"):
        at_old_price = due_to_volume((old[name], new[name]), usage)
        volume[name] = dollars(f"{name}_volume", f"Due to volume, in {name}", at_old_price)
    changes = {name: new[name] - old[name] for name in names}
    changes["cost_price"] = changes.pop("cost") - volume["cost"]
    changes["revenue_rate"] = changes.pop("revenue") - volume["revenue"]
    changes["volume"] = total(volume.values())
    changes = {n: dollars(n, f"{labels[n]}, dollars", changes[n]) for n in CAUSES if n in changes}

    def per_unit(amount: Expr, month: Mapping[str, Expr]) -> Expr:
        return amount * unit.per_dollar / month[FORECAST] if month[FORECAST] else NOTHING

    exact = {name: per_unit(amount, new) for name, amount in changes.items()}
    exact["forecast"] = per_unit(old["to_recover"], new) - per_unit(old["to_recover"], old)
    parts = {n: factor(n, labels[n], expr.rounded(unit.places)) for n, expr in exact.items()}
    change = factor("change", f"Change in {unit.name}", new["factor"] - old["factor"])
    factor("rounding", CAUSES["rounding"], change - total(parts.values()))
    causes = tuple(
        Cause(
            name,
            labels[name],
            changes[name].dollars if name in changes else None,
            sheet.figures[Key(VARIANCE, category, "factor", name)].value,
        )
        for name in (*parts, "rounding")
    )
    return Split(category, names, causes, sheet.figures)


def _written(
    sheet: Worksheet,
    months: Sequence[Determination],
    category: str,
    terms: Mapping[str, Expr],
    inputs: Inputs,
) -> dict[str, Expr]:
    """One side of the comparison."""
    month = months[-1]
    unit, found = month.terms.rider.factor, {}

    def write(name: str, label: str, expr: Expr, of: str = "$", places: int = 2) -> None:
        key = Key(VARIANCE, category, str(month.period), name)
        while (expr.exact * 10**places).denominator != 1:
            places += 1
        found[name] = sheet.derive(key, f"{label}, {month.period}", expr, "", of, places)

    for name, expr in terms.items():
        write(name, worded(TERMS, unit)[name], expr)
    # Rounding takes what is left of the factor, so no dollars may be left for it to take.
    if total(found.values()).exact != _set_to_recover(month, category).exact:
        raise LedgerError(
            f"The terms of {month.period} {category} do not add up to its amount to recover. "
            "Run «Verify».",
            code="inconsistent",
        )
    write("to_recover", "To recover", total(found.values()))
    forecast = _figure(month, category, INPUTS, FORECAST)
    if not unit.is_monthly:
        forecast = _figure(month, category, CATEGORY, PERIOD_FORECAST)
    write(FORECAST, "Forecast usage", forecast, unit.quantity, 0)
    factor = _figure(month, category, CATEGORY, "cents_per_kwh")
    write("factor", unit.name, factor, unit.unit, unit.places)
    billed = total(
        Expr.of(f) if f.key in each.figures else sheet.read(f.key, f.label, f.value, f.unit, source)
        for each in months
        for f in billed_usage(each, category, inputs)
        for source in [f.source or Source(Usage.table)]
    )
    write(BILLED, "Billed usage", billed, unit.quantity, 0)
    for name, sign in (("cost", 1), ("revenue", -1)) if billed else ():
        average = (found[name] * (sign * unit.per_dollar) / found[BILLED]).rounded(PRICE_PLACES)
        write(f"average_{name}", f"Average {name}", average, unit.unit, PRICE_PLACES)
    return found


def _set_to_recover(month: Determination, category: str) -> Expr:
    is_monthly = month.terms.rider.factor.is_monthly
    return _added(month, category, "to_recover" if is_monthly else FOR_THE_PERIOD)


def _terms_over(months: Sequence[Determination], category: str) -> dict[str, Expr]:
    each = [_terms(month, category) for month in months]
    terms = {name: total(own[name] for own in each) for name in TERMS}
    brackets = total(_added(month, category, "bracket") for month in months)
    return terms | {"amortization": _set_to_recover(months[-1], category) - brackets}


def _terms(month: Determination, category: str) -> dict[str, Expr]:
    rider, terms = month.terms.rider, dict.fromkeys(TERMS, NOTHING)
    for side, sign in (("cost", 1), ("revenue", -1)):
        whole = month.figure(category, rider.supply.name, side)
        for own_sign, key in _addends(whole.formula if whole else None, sign):
            name, amount = _term_of(key, side, month), Expr.of(month.figures[key])
            terms[name] = terms[name] + amount if own_sign > 0 else terms[name] - amount
    if component := rider.contingency:
        cost, base = (_figure(month, category, component.name, n) for n in ("cost", "revenue"))
        deducted = _figure(month, category, DAMAGES, "deducted")
        terms["contingency"] += cost + deducted - base
        terms["damages"] -= deducted
    terms["procurement"] = total(
        Expr.of(figure)
        for key, figure in month.figures.items()
        if (key.category, key.name) == (category, "true_up") and key.scope.startswith(PROCUREMENT)
    )
    terms["interest"] = _added(month, category, "interest")
    terms["remaining_balance"] = _added(month, category, "remaining_balance") - terms["interest"]
    terms["orders"] = _added(month, category, "ordered") - terms["procurement"]
    terms["absorbed"] = NOTHING - _added(month, category, "absorbed") if rider.sharing else NOTHING
    return terms


def _addends(formula: Formula | None, sign: int) -> Iterator[tuple[int, Key]]:
    """The figures that a sum adds and subtracts. They are read as the month recorded them."""
    if isinstance(formula, Key):
        yield sign, formula
    elif isinstance(formula, Operation) and formula.operator in "+-":
        for number, operand in enumerate(formula.operands):
            yield from _addends(operand, -sign if number and formula.operator == "-" else sign)


def _term_of(key: Key, side: str, month: Determination) -> str:
    if (other := FOR_A_MONTH.search(key.name)) and other[1] != key.period:
        return "prior_periods"
    if key.scope == HSS:
        return "hourly_supply"
    if key.name in (charge.transfer_kind for charge in month.terms.rider.charges):
        return "transfers"
    if key.name == "contingency_base":
        return "contingency"
    return UNBILLED if key.name.startswith(UNBILLED) else side


def _figure(month: Determination, category: str, scope: str, name: str) -> Expr:
    figure = month.figure(category, scope, name)
    return Expr.of(figure) if figure else NOTHING


def _added(month: Determination, category: str, name: str) -> Expr:
    return total(_figure(month, category, c.name, name) for c in month.terms.rider.components)
