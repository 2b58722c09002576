"""What an audit compares the book with. No factor depends on any of these rows."""

from dataclasses import dataclass
from decimal import Decimal

from recon.core.names import name_key, reference_key
from recon.core.periods import Month
from recon.core.rows import Fact


@dataclass(frozen=True, kw_only=True)
class Contract(Fact):
    """An approved contract or procurement plan. A blank supplier or category means any."""

    table = "contracts"
    identity = ("applies_to", "term_from")

    contract: str
    term_from: Month
    term_through: Month
    approval: str
    supplier: str = ""
    category: str = ""

    @property
    def applies_to(self) -> tuple[str, ...]:
        return reference_key(self.contract), name_key(self.supplier), self.category


@dataclass(frozen=True, kw_only=True)
class Invoice(Fact):
    """What a supplier invoiced for one month's deliveries, taken from its own document."""

    table = "invoices"
    identity = ("applies_to", "delivered_in")

    invoice: str
    delivered_in: Month
    amount: Decimal
    supplier: str = ""

    @property
    def applies_to(self) -> tuple[str, ...]:
        return reference_key(self.invoice), name_key(self.supplier)


@dataclass(frozen=True, kw_only=True)
class ProperAccount(Fact):
    """An account in which a kind of entry belongs. A kind may have several."""

    table = "proper_accounts"
    identity = ("kind", "proper_account", "category")

    kind: str
    proper_account: str
    category: str = ""


@dataclass(frozen=True, kw_only=True)
class LaterBilled(Fact):
    """What later bills charged for the supply that was unbilled at the end of `period`."""

    table = "later_billed"
    identity = ("period", "category")

    period: Month
    category: str
    amount: Decimal
    tolerance_percent: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class BillingSummary(Fact):
    """What the billing system says that it billed in a month. Rows for classes add up."""

    table = "billing_summary"
    identity = ("period", "category", "service_class")

    period: Month
    category: str
    amount: Decimal
    """The supply charges."""
    service_class: str = ""
    factor_billed: Decimal | None = None
    kwh_on_bills: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class BilledBlock(Fact):
    """The kWh that a month's bills priced at one block of one supply charge."""

    table = "billed_blocks"
    identity = ("period", "applies_to")

    period: Month
    service_class: str
    voltage: str
    block: str
    kwh_in_block: Decimal
    zone: str = ""
    pricing_category: str = ""

    @property
    def applies_to(self) -> tuple[str, ...]:
        priced = self.voltage.casefold(), self.zone, self.pricing_category.casefold()
        return self.service_class, self.block, *priced


@dataclass(frozen=True, kw_only=True)
class DamagesNotice(Fact):
    """Default damages received, as the notice or the bank's advice states them."""

    table = "damages_notices"
    identity = ("applies_to", "received_in", "category")

    notice: str
    received_in: Month
    category: str
    amount: Decimal
    supplier: str = ""

    @property
    def applies_to(self) -> str:
        return reference_key(self.notice)
