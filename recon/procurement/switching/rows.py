"""The evidence for customers' switches. Account numbers make these rows confidential."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Fact

BGS, RTP, BGS_L, RTP_L, RES = SUPPLIES = ("BGS", "RTP", "BGS-L", "RTP-L", "RES")
NEW, ASSIGNED = "new", "assigned"
"""Where a customer came from that had no supply before: newly connected, or there at the start."""


@dataclass(frozen=True, kw_only=True)
class Switch(Fact):
    """One customer's move from one supply to another. None is a question left unanswered."""

    table = "switches"
    identity = ("applies_to", "switched_on")

    account: str
    switched_on: date
    """The first day on the new supply."""
    from_supply: str
    to_supply: str
    unscheduled: bool = False
    notice_on: date | None = None
    second_read_on: date | None = None
    twelfth_read_on: date | None = None
    interval_meter: bool | None = None
    demand_kw: Decimal | None = None
    prequalified: bool | None = None
    partial_service: bool = False
    """Backup for its own generation, or supply that is split with a RES."""

    @property
    def applies_to(self) -> str:
        return reference_key(self.account)


@dataclass(frozen=True, kw_only=True)
class EnrollmentPeriod(Fact):
    """The filing of retail supply charges that opens enrollment for an annual contract period."""

    table = "enrollment_periods"
    identity = ("contract_period",)

    contract_period: Month
    """Its first month."""
    charges_filed_on: date


@dataclass(frozen=True, kw_only=True)
class CustomerClass(Fact):
    """The class in which a customer was billed in `period`, and the demand that decides it."""

    table = "customer_classes"
    identity = ("applies_to", "period")

    account: str
    period: Month
    service_class: str
    peak_kw: Decimal
    measured_through: date | None = None
    earliest_auction_on: date | None = None
    partial_service: bool = False
    """Backup for its own generation, or supply that is split with a RES."""

    @property
    def applies_to(self) -> str:
        return reference_key(self.account)


@dataclass(frozen=True, kw_only=True)
class DeliveryRate(Fact):
    """A customer's supply class in `period`, beside its rate for delivery service."""

    table = "delivery_rates"
    identity = ("applies_to", "period", "service_class", "delivery_rate")

    account: str
    period: Month
    service_class: str
    delivery_rate: str
    partial_service: bool = False

    @property
    def applies_to(self) -> str:
        return reference_key(self.account)
