"""What every kind of pricing returns, and its comparison with the prices as filed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

from recon.core.derivation import Figure, Key
from recon.core.errors import Place
from recon.core.periods import Month
from recon.core.results import Result, jsonable
from recon.core.rows import BLOCK_SETS
from recon.pricing.workings import Given

CENTS_PER_KWH, PER_MWH = "¢/kWh", "$/MWh"
TO_CENTS_PER_KWH = 10
"""$/MWh divided by this is ¢/kWh."""


class Item(NamedTuple):
    """What a price is for. `block` is a block of a supply charge, or another price's name."""

    service_class: str
    voltage: str = ""
    season: str = ""
    block: str = ""
    zone: str = ""
    pricing_category: str = ""

    @property
    def is_supply_charge(self) -> bool:
        return any(self.block in blocks for blocks in BLOCK_SETS)

    @property
    def matched_by(self) -> tuple[str, ...]:
        return tuple("".join(filter(str.isalnum, part.casefold())) for part in self)

    def columns(self) -> dict[str, str]:
        return dict(zip(("class", *self._fields[1:]), self, strict=True))


@dataclass(frozen=True)
class Price:
    """A line of the informational sheet."""

    item: Item
    figure: Figure
    block_kwh: Decimal | None = None
    is_adder: bool = False
    """Needed only for an adder whose name is not one of the usual three."""


@dataclass(frozen=True)
class Check:
    """Two figures that must be equal before rounding."""

    name: str
    title: str
    expected: Figure
    found: Figure

    @property
    def holds(self) -> bool:
        return self.expected.unrounded == self.found.unrounded


@dataclass(frozen=True)
class Difference:
    """A price that is not as filed. One side is None if it lacks the price."""

    item: Item
    computed: Figure | None
    filed: Given | None

    @property
    def amount(self) -> Decimal | None:
        """Filed less computed, so a positive one overcharges."""
        return self.filed.value - self.computed.value if self.filed and self.computed else None


@dataclass(frozen=True, kw_only=True)
class Priced(Result):
    columns = ("class", *Item._fields[1:], "price", "unit", "filed")
    kind: ClassVar[str]
    """As the command names it: auction, per or index."""

    company: str
    effective: Month
    prices: tuple[Price, ...]
    figures: Mapping[Key, Figure]
    places: Mapping[int, Place]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    filed: Mapping[Item, Given] | None = None
    """None if no table of prices as filed was given."""

    @property
    def differences(self) -> list[Difference]:
        if self.filed is None:
            return []
        computed = {price.item.matched_by for price in self.prices}
        pairs = zip(self.prices, self._as_filed(), strict=True)
        return [
            *(
                Difference(p.item, p.figure, f)
                for p, f in pairs
                if not f or f.value != p.figure.value
            ),
            *(
                Difference(i, None, f)
                for i, f in self.filed.items()
                if i.matched_by not in computed
            ),
        ]

    @property
    def days_late(self) -> int | None:
        """None unless the rider fixes a day for filing the sheet, and its filing is dated."""
        return None

    @property
    def has_findings(self) -> bool:
        return bool(self.differences or self.days_late) or not all(
            check.holds for check in self.checks
        )

    def rows(self) -> list[dict[str, Any]]:
        return [
            price.item.columns()
            | {
                "price": price.figure.value,
                "unit": price.figure.unit,
                "filed": filed and filed.value,
            }
            for price, filed in zip(self.prices, self._as_filed(), strict=True)
        ]

    def to_json(self) -> Any:
        """The keys that every kind has. Each kind adds its own."""
        differences = [
            each.item.columns()
            | {
                "computed": each.computed and each.computed.value,
                "filed": each.filed and each.filed.value,
                "difference": each.amount,
            }
            for each in self.differences
        ]
        return jsonable(
            {
                "effective": self.effective,
                "checks": [{"check": check.name, "holds": check.holds} for check in self.checks],
                "differences": None if self.filed is None else differences,
                "notes": self.notes,
            }
        )

    def _as_filed(self) -> Iterable[Given | None]:
        filed = {item.matched_by: given for item, given in (self.filed or {}).items()}
        return (filed.get(price.item.matched_by) for price in self.prices)
