"""The charges that bills carry beside the factor: each as filed, or else as computed."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from recon.core.derivation import Figure
from recon.core.inputs import Inputs
from recon.core.money import accounting
from recon.core.periods import Month
from recon.core.rows import FiledCharge
from recon.riders.provisions import Charge
from recon.trueup.determination import Determination


@dataclass(frozen=True)
class ChargeInForce:
    charge: Charge
    period: Month
    """The month that set it."""
    effective: Month
    computed: Figure
    filed: FiledCharge | None

    @property
    def applies_to(self) -> Month:
        return self.charge.applies_to(self.period, self.effective)

    @property
    def price(self) -> Decimal:
        return self.filed.filed_price if self.filed else self.computed.value

    @property
    def differs(self) -> bool:
        return self.price != self.computed.value

    @property
    def difference_in_words(self) -> str:
        return (
            f"The {self.charge.name} for {self.applies_to.label} was filed as "
            f"{accounting(self.price)} {self.charge.unit}, and computed as "
            f"{accounting(self.computed.value)}."
        )


def charges_set_by(
    months: Iterable[Determination], inputs: Inputs, billed_in: Month | None = None
) -> list[ChargeInForce]:
    """Where a billing calendar lets two months set one month's charge, the later stands."""
    found = {}
    for month in months:
        for charge in month.terms.rider.charges:
            effective = month.effective.get(charge.category)
            if effective is None or billed_in not in (None, effective):
                continue
            if figure := month.figure(charge.category, charge.name, "charge"):
                key = charge.applies_to(month.period, effective), charge.name
                filed = inputs.find(FiledCharge, *key)
                found[key] = ChargeInForce(charge, month.period, effective, figure, filed)
    return list(found.values())
