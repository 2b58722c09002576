"""The rates of an hourly bill that a book has in force: each as filed, or else as computed."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import FiledCharge
from recon.riders.terms import Terms
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import Determination
from recon.trueup.in_force import factors_in_force

FACTOR = "mva_cents_per_kwh"
SUPPLEMENTAL_FACTOR = "bgs_l_mva_cents_per_kwh", "BGS-4"
CLASSES = {"RTP-L": "RTP-4", "RTP": "RTP-1"}
"""A class of each service, whose category has its factor."""
BY_ENTRIES = {
    "capacity": "capacity_per_kw_day",
    "ancillary_demand": "ancillary_per_kw_day",
    "ancillary_energy": "ancillary_per_kwh",
    "settlement": "settlement_cents_per_kwh",
}
"""Each charge's key under [rates], by the stem of its kinds of entry."""


class BookRate(NamedTuple):
    value: Decimal
    origin: str


BookRates = Callable[[Month, str], Mapping[str, BookRate]]
"""For a billing month and a customer's service, by key."""


def rates_in_force(
    month: Month, service: str, terms: Terms, inputs: Inputs, closed: Sequence[Determination]
) -> dict[str, BookRate]:
    rider, found = terms.rider, {}
    factors = factors_in_force(month, closed, inputs)
    for key, service_class in ((FACTOR, CLASSES.get(service, "")), SUPPLEMENTAL_FACTOR):
        category = rider.classes.get(service_class, "")
        if parts := factors.get(category):
            origin = f"{category} {rider.factor.name} in force for {month}"
            found[key] = BookRate(sum(parts.values(), Decimal()), origin)
    set_here = {each.charge.name: each for each in charges_set_by(closed, inputs, month)}
    for charge in rider.charges:
        if charge.entries not in BY_ENTRIES:
            continue
        ours = set_here.get(charge.name)
        set_in = ours.period if ours else month - terms.lag(charge.category)
        period = charge.applies_to(set_in, month)
        if filed := inputs.find(FiledCharge, period, charge.name):
            rate = BookRate(filed.filed_price, f"{charge.name} as filed for {period}")
        elif ours:
            rate = BookRate(ours.price, f"{charge.name} as computed for {period}")
        else:
            continue
        found[BY_ENTRIES[charge.entries]] = rate
    return found
