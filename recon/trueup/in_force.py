"""What bills carry in an effective month: each factor as filed or as computed, and the charges."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.core.derivation import INPUTS, Figure
from recon.core.inputs import Inputs
from recon.core.money import plain
from recon.core.periods import Month
from recon.core.rows import Filed
from recon.trueup.charges_in_force import ChargeInForce, charges_set_by
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.filed import filed_for
from recon.trueup.timing import effective_month

FactorsFiled = Mapping[str, Mapping[str, Decimal]]
"""By category, then by component."""


@dataclass(frozen=True)
class InForce:
    """One category's factor in one effective month."""

    effective: Month
    category: str
    periods: tuple[Month, ...]
    """The months that set it. A billing calendar can give it two."""
    is_whole: bool
    """False while a month still to come will add to it."""
    computed: Mapping[str, Sequence[Figure]]
    """By component, and for their sum, each month's part."""
    filed_instead: Mapping[str, Figure | Decimal]
    """By component, a filed factor that is not the computed one: a figure, if a month read it."""
    charges: tuple[ChargeInForce, ...]

    @property
    def cents_per_kwh(self) -> Decimal:
        """Each component as filed, or else as computed."""
        parts = {n: sum((f.value for f in own), Decimal()) for n, own in self.computed.items() if n}
        filed = {n: f.value if isinstance(f, Figure) else f for n, f in self.filed_instead.items()}
        return sum((parts | filed).values(), Decimal())


InForceByMonth = Mapping[tuple[Month, str], InForce]
"""By effective month and category."""


def charges_in(month: Determination, category: str) -> list[Figure]:
    """Those billed beside the factor. A figure's scope is the charge's name."""
    found = (month.figure(category, charge.name, "charge") for charge in month.terms.rider.charges)
    return [figure for figure in found if figure]


def charges_in_words(month: Determination, category: str) -> str:
    return in_words((f.key.scope, f.value, f.unit) for f in charges_in(month, category))


def prices_in_words(charges: Iterable[ChargeInForce]) -> str:
    """Each as filed, or else as computed."""
    return in_words((each.charge.name, each.price, each.charge.unit) for each in charges)


def in_words(charges: Iterable[tuple[str, Decimal, str]]) -> str:
    """Names, prices and units, for one cell of a flat table."""
    return "; ".join(f"{name} {plain(price)} {unit}" for name, price, unit in charges)


def in_force_from(first: Month, months: Sequence[Determination], inputs: Inputs) -> InForceByMonth:
    """Every factor that `months` set for `first` or later, in the order in which they set them."""
    setting: dict[tuple[Month, str], list[Determination]] = defaultdict(list)
    for month in months:
        for category, effective in month.effective.items():
            if effective >= first and month.figure(category, CATEGORY, "cents_per_kwh"):
                setting[effective, category].append(month)
    by_period = {month.period: month for month in months}
    return {
        (effective, category): _in_force(category, own, by_period, inputs)
        for (effective, category), own in setting.items()
    }


def _in_force(
    category: str,
    own: Sequence[Determination],
    months: Mapping[Month, Determination],
    inputs: Inputs,
) -> InForce:
    last = own[-1]
    effective, components = last.effective[category], last.terms.rider.components
    computed = {
        scope: _found(month.figure(category, scope, "cents_per_kwh") for month in own)
        for scope in (*(component.name for component in components), CATEGORY)
    }
    instead: dict[str, Figure | Decimal] = {}
    for name in (component.name for component in components):
        row = filed_for(inputs, last.terms.rider, effective, category, name)
        if row and row.cents_per_kwh != sum(figure.value for figure in computed[name]):
            billed = months.get(effective)
            read = billed.figure(category, INPUTS, f"filed {name}") if billed else None
            instead[name] = read if read and read.value == row.cents_per_kwh else row.cents_per_kwh
    after = last.period + 1
    is_whole = after in months or effective_month(after, category, last.terms, inputs) != effective
    charges = tuple(c for c in charges_set_by(own, inputs) if c.charge.category == category)
    periods = tuple(month.period for month in own)
    return InForce(effective, category, periods, is_whole, computed, instead, charges)


def _found(figures: Iterable[Figure | None]) -> list[Figure]:
    return [figure for figure in figures if figure]


def factors_for(effective: Month, months: Iterable[Determination]) -> FactorsFiled:
    """Under a billing calendar, two months can add to one factor."""
    factors: dict[str, dict[str, Decimal]] = {}
    for month in months:
        for category in (c for c, billed in month.effective.items() if billed == effective):
            for component in month.terms.rider.components:
                if category not in component.excluded_categories:
                    parts = factors.setdefault(category, {})
                    value = month.value(category, component.name, "cents_per_kwh")
                    parts[component.name] = parts.get(component.name, Decimal()) + value
    return factors


def factors_in_force(
    effective: Month, months: Iterable[Determination], inputs: Inputs
) -> FactorsFiled:
    """What bills should carry: each component as filed, or else as computed."""
    months = list(months)
    factors = {category: dict(parts) for category, parts in factors_for(effective, months).items()}
    period = months[-1].terms.rider.factor.period_of(effective) if months else [effective]
    for row in sorted(inputs.rows(Filed), key=lambda row: row.effective):
        if period[0] <= row.effective <= effective:
            factors.setdefault(row.category, {})[row.component] = row.cents_per_kwh
    return factors
