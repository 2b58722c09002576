"""What a rider sets for its auction. The values are in riders/procurement/auction.toml."""

from datetime import date
from decimal import Decimal
from typing import Literal

from recon.riders.parameters import MonthKey, Parameters


class Clock(Parameters):
    citation: str
    fills_exactly: bool
    """Whether a product that was once fully bid must close fully bid."""


class LoadCap(Parameters):
    citation: str
    percent: int
    limits_bids: bool
    """Whether it limits every round's bids, or only what is won."""


class LetterOfCredit(Parameters):
    citation: str
    dollars_per_tranche: Decimal


class SupplierFee(Parameters):
    citation: str
    nets_participation_fees: bool
    trues_up: bool
    """Whether it makes up what earlier auctions' fees recovered too much or too little."""


class ProductTerms(Parameters):
    """By category, the months that a product may run."""

    citation: str
    initial_from: MonthKey
    initial_months: dict[str, tuple[int, ...]]
    later_start_month: int
    later_months: dict[str, tuple[int, ...]]


class BidderHistory(Parameters):
    citation: str
    years_without_default: int


class Credit(Parameters):
    citation: str
    least_agencies: int
    lowest_rating: str
    issuer_notches: dict[str, int]
    """By agency, the discount on an issuer rating that stands in for a senior unsecured one."""
    relaxation_report_days: int | None = None
    """None where the company may not relax the requirement."""


class Step(Parameters):
    """A step is due `count` units after the step `of`, or before it if `count` is negative."""

    step: str
    title: str
    of: str
    count: int
    unit: Literal["business days", "calendar days", "months"]
    bound: Literal["no later than", "no earlier than", "exactly"] = "no later than"
    hour: int | None = None
    """The hour of that day, in Central Prevailing Time, where the rider sets one."""
    optional: bool = False
    auctions: Literal["all", "initial", "later"] = "all"
    outcome: Literal["any", "successful", "stopped"] = "any"
    """A section is stopped by the Commission's formal action."""


class Timeline(Parameters):
    citation: str
    initial_from: date
    initial_through: date
    action_days: int
    """The business days after completion in which the Commission may stop a section."""
    steps: tuple[Step, ...]


class Replacement(Parameters):
    citation: str
    most_market_days: int


class AuctionTerms(Parameters):
    sections: dict[str, str]
    """Each category's section."""
    clock: Clock
    load_cap: LoadCap
    letter_of_credit: LetterOfCredit | None = None
    supplier_fee: SupplierFee
    product_terms: ProductTerms
    bidder_history: BidderHistory | None = None
    credit: Credit
    timeline: Timeline
    replacement: Replacement

    @property
    def section_names(self) -> list[str]:
        return list(dict.fromkeys(self.sections.values()))
