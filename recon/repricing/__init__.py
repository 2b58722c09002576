"""Reads a pricing folder, and has `recon.pricing` compute its prices. It needs no book."""

from typing import TYPE_CHECKING

from recon.core.arithmetic import exact
from recon.core.paths import AnyFiles, AnyFolder, files_of

if TYPE_CHECKING:
    from recon.pricing.auction import AuctionPrices
    from recon.pricing.index import MarketValues
    from recon.pricing.per import PerPrices


@exact
def price_auction(folder: AnyFolder) -> "AuctionPrices":
    from recon.pricing.auction import price
    from recon.repricing.auction import read

    return price(read(folder))


@exact
def price_per(folder: AnyFolder) -> "PerPrices":
    from recon.pricing.per import price
    from recon.repricing.per import read

    return price(read(folder))


@exact
def price_index(folder: AnyFolder, prices: AnyFiles | None) -> "MarketValues":
    """`prices` are PJM's hourly files. With None, they are those of the folder that hold such."""
    from recon.pricing.index import price
    from recon.repricing.index import read

    return price(read(folder, None if prices is None else files_of(prices)))
