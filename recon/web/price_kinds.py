"""What can be priced in the browser, and the files that each kind needs."""

from collections.abc import Sequence
from dataclasses import dataclass

from recon.intake.headers import Shape
from recon.tables.columns import Column


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    about: str
    settings_file: str = "pricing.toml"

    @property
    def sample(self) -> str:
        return self.name if self.name == "hourly" else f"price-{self.name}"


KINDS = {
    kind.name: kind
    for kind in (
        Kind("auction", "Charges from an auction", "Auction prices translated into retail supply "
             "charges, under part 7 of Rider MV."),
        Kind("per", "Rider PER's charges", "Purchased electricity charges, with mitigation and the "
             "rate redesign."),
        Kind("index", "Rider MVI's market values", "Market values from forward prices, shaped on "
             "PJM's hourly prices."),
        Kind("hourly", "Hourly customers' bills", "The supply part of bills on Riders RTP and "
             "RTP-L, at MISO's real-time prices.", "hourly.toml"),
    )
}  # fmt: skip


@dataclass(frozen=True)
class Needed:
    """A table, or with no columns a file that is given as it was published."""

    name: str
    holds: str
    when: str = "Always"
    columns: Sequence[Column] = ()


def _table(shape: Shape, holds: str, when: str = "Always") -> Needed:
    return Needed(shape.name, holds, when, shape.columns)


def tables_of(kind: Kind) -> list[Needed]:
    from recon.repricing.folder import FILED

    if kind.name == "hourly":
        return _hourly()
    filed = _table(FILED, "The prices as filed.", "To compare them")
    return [*{"auction": _auction, "per": _per, "index": _index}[kind.name](), filed]


def _auction() -> list[Needed]:
    from recon.repricing import auction_tables as t

    return [
        _table(t.GROUPS, "Each class at each voltage. Write losses of 5% as 0.05."),
        _table(t.HISTORY, "The same 24 months of MWh for every group. Write 45% as 0.45."),
        _table(t.PRODUCTS, "The auction's products that deliver in the months priced."),
        _table(t.FORWARDS, "Forward prices of each month, in $/MWh.", "This or quotes"),
        _table(t.QUOTES, "End-of-day forward prices, in $/MWh.", "This or forwards"),
        _table(t.ACTUAL, "Actual prices of past months.", "If an off-peak price is missing"),
        _table(t.ANCILLARY, "Twelve months' ancillary costs.", "If their mean is not a setting"),
        _table(t.CLASS_REVENUE, "Sales and revenue of each Rider BGS class.", "For mitigation"),
        _table(t.ADDERS, "Procurement, working capital and uncollectibles.", "If there are any"),
    ]


def _per() -> list[Needed]:
    from recon.repricing import per_tables as t

    return [
        _table(t.GROUPS, "Each class at each voltage. Write losses of 7% as 0.07."),
        _table(t.FORECAST, "MWh at the meter, for every group and month."),
        _table(t.COSTS, "Each month's costs, in $/MWh or in dollars."),
        _table(t.PRESENT, "The charges now in effect, with the sales projected under each."),
        _table(t.DELIVERY, "DS-1 charges of the prior and subsequent June.", "For the 7.5% limit"),
    ]


def _index() -> list[Needed]:
    from recon.repricing.index import CLASSES, market

    polled = "In place of forwards"
    profile = (Column("Hour Ending (CPT)", "text"), Column("class", "text"), _KWH)
    return [
        _table(CLASSES, "Each class, with its adjustments in ¢/kWh. Write losses of 8% as 0.08."),
        _table(market.FORWARDS, "Forward prices of each month, in $/MWh.", "Or the next three"),
        _table(market.TRADES, "A row for each trade.", polled),
        _table(market.QUOTES, "Bids and offers, morning and afternoon.", polled),
        _table(market.BASIS, "The basis adjustment of each contract.", polled),
        Needed("profiles", 'Hourly loads, in files whose names begin with "profile".',
               columns=profile),
        Needed("PJM's prices", "The Western Hub's hourly prices, as Data Miner exports them."),
    ]  # fmt: skip


def _hourly() -> list[Needed]:
    readings = (Column("account", "text"), Column("Interval Ending (CPT)", "text"), _KWH)
    return [
        Needed("readings", "Hourly or 15-minute readings. A meter's own export or a Green Button "
               "file will do.", columns=readings),
        Needed("MISO's prices", "MISO's report of real-time prices for each day, as published."),
    ]  # fmt: skip


_KWH = Column("kWh", "quantity")
