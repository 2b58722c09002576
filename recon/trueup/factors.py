"""The monthly factors, read off the months' figures."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.results import ResultList, field_names, field_values, jsonable
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.in_force import in_words


@dataclass(frozen=True)
class ComponentLine:
    cost: Decimal
    revenue: Decimal
    factor_revenue: Decimal
    interest: Decimal
    remaining_balance: Decimal
    ordered: Decimal
    to_recover: Decimal
    cents_per_kwh: Decimal
    closing_balance: Decimal
    absorbed: Decimal = ZERO


@dataclass(frozen=True)
class ChargeLine:
    """A charge with its own true-up. It is billed beside the factor, not in it."""

    charge: Decimal
    cost: Decimal
    factor_revenue: Decimal
    interest: Decimal
    adjustment: Decimal
    held_back: Decimal
    to_recover: Decimal
    closing_balance: Decimal
    unit: str


@dataclass(frozen=True)
class FactorLine:
    period: Month
    effective: Month
    category: str
    cents_per_kwh: Decimal
    unit: str
    factor_revenue_imputed: bool
    components: Mapping[str, ComponentLine]
    charges: Mapping[str, ChargeLine]
    has_factor: bool = field(default=True, repr=False)

    def blank(self, *names: str) -> dict[str, None]:
        """A plain deferral account has no factor, which is not the same as one of zero."""
        return {} if self.has_factor else dict.fromkeys(names)


CHARGE_FIGURES = field_names(ChargeLine)[:-1]
OF_A_FACTOR = ("effective", "cents_per_kwh", "unit")


class Factors(ResultList[FactorLine]):
    """By month, then in the book's order of categories."""

    columns = (
        "period", "effective", "category", "component",
        *field_names(ComponentLine)[:-1],
        "total_cents_per_kwh", "unit", "factor_revenue_imputed", "charges", "absorbed",
    )  # fmt: skip

    def rows(self) -> list[dict[str, Any]]:
        return [
            field_values(line)
            | {"component": name, "total_cents_per_kwh": line.cents_per_kwh}
            | {"charges": in_words((n, c.charge, c.unit) for n, c in line.charges.items())}
            | field_values(component)
            | line.blank(*OF_A_FACTOR, "total_cents_per_kwh")
            for line in self
            for name, component in line.components.items()
        ]

    def to_json(self) -> Any:
        def shown(line: FactorLine) -> dict[str, Any]:
            parts = {
                name: field_values(component) | line.blank("cents_per_kwh")
                for name, component in line.components.items()
            }
            return field_values(line) | line.blank(*OF_A_FACTOR) | {"components": parts}

        return jsonable(map(shown, self))


def factors_of(months: Iterable[Determination]) -> Factors:
    return Factors(
        _line(month, category) for month in months for category in month.terms.categories
    )


def _line(month: Determination, category: str) -> FactorLine:
    rider = month.terms.rider
    return FactorLine(
        period=month.period,
        effective=month.effective[category],
        category=category,
        cents_per_kwh=month.value(category, CATEGORY, "cents_per_kwh"),
        unit=rider.factor.unit,
        has_factor=rider.has_factor,
        factor_revenue_imputed=bool(month.value(category, CATEGORY, "imputed")),
        components={
            component.name: ComponentLine(
                *(
                    month.value(category, component.name, name)
                    for name in field_names(ComponentLine)
                )
            )
            for component in rider.components
        },
        charges={
            charge.name: ChargeLine(
                unit=charge.unit,
                **{name: month.value(category, charge.name, name) for name in CHARGE_FIGURES},
            )
            for charge in rider.charges
            if month.figure(category, charge.name, "charge")
        },
    )
