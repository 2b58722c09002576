"""Rider MV part 7: from the auction's prices to retail supply charges."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from recon.core.derivation import Figure, Key
from recon.core.periods import Month
from recon.core.results import jsonable
from recon.pricing.auction import charges, costs
from recon.pricing.auction.forwards import forward_prices
from recon.pricing.auction.inputs import HOURS, AuctionInputs
from recon.pricing.auction.mitigation import ADJUSTMENT, mitigate
from recon.pricing.auction.values import SCOPE, category_value
from recon.pricing.auction.workings import BLOCKS, CATEGORIES, FORWARDS, MITIGATION, Papers
from recon.pricing.results import Priced

__all__ = ["AuctionInputs", "AuctionPrices", "price"]

CATEGORY_FIGURES = ("market_supply_cost", "auction_value", "summer_factor", "non_summer_factor")


@dataclass(frozen=True, kw_only=True)
class AuctionPrices(Priced):
    kind = "auction"

    inputs: AuctionInputs
    bases: Mapping[tuple[Month, str], str]
    """Where each month's peak and off-peak forward price came from."""

    @property
    def categories(self) -> dict[str, dict[str, Figure]]:
        return {
            category: {
                n: self.figures[Key(CATEGORIES, category, SCOPE, n)] for n in CATEGORY_FIGURES
            }
            for category in self.inputs.terms.values
            if self.inputs.groups_of(category)
        }

    @property
    def mitigation(self) -> dict[str, Figure]:
        """Each class's adjustment, in ¢/kWh."""
        return {
            name: self.figures[Key(MITIGATION, name, ADJUSTMENT, "cents_per_kwh")]
            for name in self.inputs.class_revenue
        }

    @property
    def hourly_supplier_charge(self) -> Figure | None:
        return next((p.figure for p in self.prices if p.item.block == charges.HOURLY), None)

    @property
    def block_over_collection(self) -> Figure | None:
        """In dollars over the priced months. An under-collection is negative."""
        wanted = (BLOCKS, "over_collection")
        return next((f for k, f in self.figures.items() if (k.period, k.name) == wanted), None)

    def forward(self, month: Month, hours: str) -> Figure:
        return self.figures[Key(str(month), FORWARDS, "prices", hours)]

    def to_json(self) -> Any:
        hourly, blocks = self.hourly_supplier_charge, self.block_over_collection
        own = {
            "categories": {
                category: {name: figure.value for name, figure in figures.items()}
                for category, figures in self.categories.items()
            },
            "charges": [
                dict(list(p.item.columns().items())[:4]) | {"cents_per_kwh": p.figure.value}
                for p in self.prices
                if p.item.is_supply_charge
            ],
            "mitigation": {name: figure.value for name, figure in self.mitigation.items()},
            "hourly_supplier_charge": hourly and hourly.value,
            "hourly_supplier_charge_unit": hourly and hourly.unit,
            "block_over_collection": blocks and blocks.value,
            "adders": [
                {"class": p.item.service_class, "adder": p.item.block}
                | {"percent" if p.figure.unit == "%" else "cents_per_kwh": p.figure.value}
                for p in self.prices
                if p.is_adder
            ],
            "forwards": [
                {"period": month}
                | {hours: self.forward(month, hours).value for hours in HOURS}
                | {f"{hours}_basis": self.bases[month, hours] for hours in HOURS}
                for month in self.inputs.months
            ],
        }
        return {"rider": self.inputs.rider.name, **jsonable(own), **super().to_json()}


def price(inputs: AuctionInputs) -> AuctionPrices:
    papers = Papers(inputs.rider.title)
    costs.check_history_date(inputs, papers)
    forwards = forward_prices(inputs, papers)
    days = costs.days_priced(inputs, papers)
    capacity = costs.capacity_costs(inputs, days, papers)
    ancillary = costs.ancillary_cost(inputs, papers)
    translated = []
    for category in inputs.terms.values:
        seasons = [
            season
            for group in inputs.groups_of(category)
            for season in costs.supply_costs(group, inputs, forwards, capacity, ancillary, papers)
        ]
        if seasons:
            value = category_value(category, seasons, inputs, papers)
            translated += charges.translate(category, seasons, value, papers)
    charges.publish_charges(translated, mitigate(translated, inputs, papers), inputs, papers)
    charges.publish_hourly_charge(days, inputs, papers)
    charges.publish_adders(inputs, papers)
    return AuctionPrices(
        company=inputs.company,
        effective=inputs.months[0],
        prices=tuple(papers.prices),
        figures=papers.figures,
        places=papers.places,
        checks=tuple(papers.checks),
        notes=(*inputs.notes, *papers.notes),
        filed=inputs.filed,
        inputs=inputs,
        bases={key: forward.basis for key, forward in forwards.items()},
    )
