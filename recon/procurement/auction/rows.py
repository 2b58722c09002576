"""The evidence for the auction's record. All of it is confidential."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from recon.core.names import name_key, reference_key
from recon.core.periods import Month
from recon.core.rows import Fact

MARKET, SOLICITATION = SOURCES = ("market", "solicitation")


class Lapse(NamedTuple):
    """A rule that was not kept, and the rows that show it."""

    message: str
    rows: tuple[Fact, ...]


class Bidding:
    """A row that names a bidder."""

    bidder: str

    @property
    def bidder_key(self) -> str:
        return name_key(self.bidder)


class InAuction:
    auction: str

    @property
    def auction_key(self) -> str:
        return name_key(self.auction)


class OfProduct(InAuction):
    product: str

    @property
    def product_key(self) -> str:
        return name_key(self.product)


@dataclass(frozen=True, kw_only=True)
class AuctionProduct(OfProduct, Fact):
    """A product as announced, before any volume reduction."""

    table = "auction_products"
    identity = ("auction_key", "product_key")

    auction: str
    product: str
    category: str
    tranches_announced: int
    delivery_from: Month
    delivery_through: Month


@dataclass(frozen=True, kw_only=True)
class AuctionRound(OfProduct, Fact):
    """One product's price in one round, and the tranches then wanted."""

    table = "auction_rounds"
    identity = ("auction_key", "product_key", "round")

    auction: str
    round: int
    product: str
    round_price: Decimal
    tranches_sought: int


@dataclass(frozen=True, kw_only=True)
class AuctionBid(OfProduct, Bidding, Fact):
    """Retained tranches were withdrawn, but are held at their exit price to fill the product."""

    table = "auction_bids"
    identity = ("auction_key", "product_key", "round", "bidder_key")

    auction: str
    round: int
    product: str
    bidder: str
    tranches_bid: int
    tranches_retained: int = 0
    exit_price: Decimal | None = None

    @property
    def tranches(self) -> int:
        return self.tranches_bid + self.tranches_retained


@dataclass(frozen=True, kw_only=True)
class IndicativeOffer(InAuction, Bidding, Fact):
    """The tranches offered at the maximum starting price, and the letter of credit for them."""

    table = "indicative_offers"
    identity = ("auction_key", "section", "bidder_key")

    auction: str
    section: str
    bidder: str
    tranches_at_maximum: int
    letter_of_credit: Decimal


@dataclass(frozen=True, kw_only=True)
class AuctionFee(InAuction, Fact):
    """An auction's Supplier Fee, what it was set from, and how the auction turned out."""

    table = "auction_fees"
    identity = ("auction_key",)

    auction: str
    held_in: Month
    anticipated_expenses: Decimal
    tranches_expected: int
    fee_per_tranche: Decimal
    participation_fees: Decimal | None = None
    brought_forward: Decimal | None = None
    """What the company says that earlier auctions left unrecovered. Negative is over-recovered."""
    rounded_to: Decimal | None = None
    actual_expenses: Decimal | None = None
    tranches_sold: int | None = None


@dataclass(frozen=True, kw_only=True)
class FeePayment(InAuction, Fact):
    """All that one winner paid of one auction's Supplier Fee."""

    table = "fee_payments"
    identity = ("auction_key", "supplier_key")

    auction: str
    supplier: str
    tranches_won: int
    fee_paid: Decimal

    @property
    def supplier_key(self) -> str:
        return name_key(self.supplier)


@dataclass(frozen=True, kw_only=True)
class CreditExposure(Fact):
    """What one contract put at risk on one day, valued as the contract says."""

    table = "credit_exposures"
    identity = ("contract_key", "valued_on")

    contract: str
    valued_on: date
    exposure: Decimal
    due_to_supplier: Decimal | None = None

    @property
    def contract_key(self) -> str:
        return reference_key(self.contract)


@dataclass(frozen=True, kw_only=True)
class Collateral(Fact):
    """What the company held against one supplier's exposure of one day."""

    table = "collateral"
    identity = ("supplier_key", "valued_on")

    supplier: str
    valued_on: date
    cash_held: Decimal
    letters_held: Decimal
    guaranty: Decimal | None = None
    """Given if the supplier's unsecured line is a guarantor's."""

    @property
    def supplier_key(self) -> str:
        return name_key(self.supplier)


@dataclass(frozen=True, kw_only=True)
class CreditRating(Fact):
    """A supplier's unsecured line from one day on, with its or its guarantor's ratings."""

    table = "credit_ratings"
    identity = ("supplier_key", "rated_on")

    supplier: str
    rated_on: date
    unsecured_credit: Decimal
    sp: str = ""
    moodys: str = ""
    fitch: str = ""
    sp_issuer: str = ""
    moodys_issuer: str = ""
    fitch_issuer: str = ""
    foreign: bool = False
    relaxed_on: date | None = None
    relaxation_reported_on: date | None = None

    @property
    def supplier_key(self) -> str:
        return name_key(self.supplier)


@dataclass(frozen=True, kw_only=True)
class AuctionDate(InAuction, Fact):
    """A step of the timeline. A blank section means every section."""

    table = "auction_dates"
    identity = ("auction_key", "step", "section", "party_key")

    auction: str
    step: str
    happened_on: date
    happened_at: str = ""
    """Like 17:05, in Central Prevailing Time."""
    section: str = ""
    party: str = ""

    @property
    def party_key(self) -> str:
        return name_key(self.party)


@dataclass(frozen=True, kw_only=True)
class BusinessHoliday(Fact):
    """A weekday that is no business day, beyond NERC's six holidays."""

    table = "business_holidays"
    identity = ("closed_on",)

    holiday: str
    closed_on: date


class AfterDefault:
    defaulted_contract: str
    product: str

    @property
    def part_key(self) -> tuple[str, str]:
        """Each product of a contract has its own remaining term."""
        return reference_key(self.defaulted_contract), name_key(self.product)


@dataclass(frozen=True, kw_only=True)
class Termination(AfterDefault, Fact):
    """A product of a contract ended for default. `terminated_on` is its last day in force."""

    table = "terminations"
    identity = ("part_key",)

    defaulted_contract: str
    product: str
    terminated_on: date
    replaced_through: str


@dataclass(frozen=True, kw_only=True)
class ReplacementOffer(AfterDefault, Bidding, Fact):
    """A sealed bid in a Solicitation for Replacement Procurement."""

    table = "replacement_offers"
    identity = ("part_key", "bidder_key", "offer_price")

    defaulted_contract: str
    product: str
    bidder: str
    offer_price: Decimal
    tranches_offered: int
    tranches_selected: int
