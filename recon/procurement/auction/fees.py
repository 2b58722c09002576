"""The Supplier Fee, and what each auction leaves for the next one's. Rider MV 4.D."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from recon.core.money import ZERO, accounting, round_half_away
from recon.core.names import name_key
from recon.core.periods import FIRST_YEAR, Month
from recon.core.rows import Fact
from recon.procurement.auction.record import Record
from recon.procurement.auction.rounds import Section
from recon.procurement.auction.rows import AuctionFee, FeePayment

CENT = Decimal("0.01")
FEE_ROW = "The fee and its expenses (table auction_fees) of auction"


class Difference(NamedTuple):
    about: str
    message: str
    amount: Decimal | None
    """Positive if suppliers were charged, or paid, too much."""
    rows: tuple[Fact, ...]


class Wanted(NamedTuple):
    request: str
    subject: str


@dataclass(frozen=True)
class FeeAccount:
    """One auction's fee. A figure is None while evidence for it is wanted."""

    row: AuctionFee
    payments: tuple[FeePayment, ...]
    participation_fees: Decimal | None
    opening: Decimal | None
    """What earlier auctions left unrecovered."""
    wanted_for_opening: tuple[Wanted, ...]
    earlier: tuple[AuctionFee, ...]

    @property
    def needed(self) -> Decimal | None:
        """What the fee had to raise. A surplus beyond the expenses waits for a later auction."""
        if self.opening is None or self.participation_fees is None:
            return None
        return max(self.row.anticipated_expenses - self.participation_fees + self.opening, ZERO)

    @property
    def paid(self) -> Decimal:
        return sum((payment.fee_paid for payment in self.payments), ZERO)

    @property
    def wanted_for_fee(self) -> list[Wanted]:
        lacks = self.participation_fees is None
        own = [Wanted("The participation_fees (0 if none) of auction", self.row.auction)] * lacks
        return [*self.wanted_for_opening, *own]

    @property
    def wanted_for_payments(self) -> list[Wanted]:
        name, sold = self.row.auction, self.row.tranches_sold
        listed = sum(payment.tranches_won for payment in self.payments)
        if sold is None:
            return [Wanted("The tranches_sold of auction", name)]
        request = "Each winner's payment (table fee_payments; 0 if none) for auction"
        return [Wanted(request, f"{name} ({listed} tranches listed, {sold} sold)")] * (
            listed != sold
        )

    @property
    def wanted_for_closing(self) -> list[Wanted]:
        lacks = self.row.actual_expenses is None
        own = [Wanted("The actual_expenses of auction", self.row.auction)] * lacks
        return [*self.wanted_for_fee, *self.wanted_for_payments, *own]

    @property
    def closing(self) -> Decimal | None:
        spent, received = self.row.actual_expenses, self.participation_fees
        if self.opening is None or spent is None or received is None or self.wanted_for_payments:
            return None
        return self.opening + spent - received - self.paid


def standing_sections(record: Record) -> list[Section]:
    """A section that the Commission stopped has no winners, so it raises no fee."""
    return [section for section in record.sections if not record.calendar(section).stopped_by]


def fee_accounts(record: Record) -> list[FeeAccount]:
    """Every auction's, oldest first, each opening with what the one before it left."""
    rule, accounts = record.terms.supplier_fee, list[FeeAccount]()
    rows = sorted(record.inputs.rows(AuctionFee), key=lambda row: (row.held_in, row.auction_key))
    payments = record.inputs.rows(FeePayment)
    for number, row in enumerate(rows):
        opening, wanted = _opening(row, accounts, record) if rule.trues_up else (ZERO, [])
        accounts.append(
            FeeAccount(
                row,
                tuple(payment for payment in payments if payment.auction_key == row.auction_key),
                row.participation_fees if rule.nets_participation_fees else ZERO,
                opening,
                tuple(wanted),
                tuple(rows[:number]) if rule.trues_up else (),
            )
        )
    return accounts


def _opening(
    row: AuctionFee, before: Sequence[FeeAccount], record: Record
) -> tuple[Decimal | None, list[Wanted]]:
    if not before:
        if row.held_in <= Month.of(record.terms.timeline.initial_through):
            return ZERO, []
        request = "What earlier auctions left (brought_forward; 0 if nothing) for auction"
        return row.brought_forward, [Wanted(request, row.auction)] * (row.brought_forward is None)
    listed = {fee.auction_key for fee in record.inputs.rows(AuctionFee)}
    skipped = [
        Wanted(FEE_ROW, section.auction)
        for section in standing_sections(
            replace(record, first=Month(FIRST_YEAR, 1), last=row.held_in)
        )
        if name_key(section.auction) not in listed
        and any(log.product.delivery_from > before[0].row.held_in for log in section.logs)
    ]
    return None if skipped else before[-1].closing, [*skipped, *before[-1].wanted_for_closing]


def fee_differences(account: FeeAccount) -> Iterator[Difference]:
    row, needed, opening = account.row, account.needed, account.opening
    if opening is not None and row.brought_forward not in (None, opening):
        yield Difference(
            "brought forward",
            f"Auction {row.auction} brings forward ${accounting(row.brought_forward or ZERO)}, but "
            f"earlier auctions left ${accounting(opening)} unrecovered.",
            None,  # The fee's own exception has the dollars.
            (row, *account.earlier),
        )
    if needed is None:
        return
    over = row.fee_per_tranche * row.tranches_expected - needed
    if abs(over) >= (row.rounded_to or CENT) * row.tranches_expected:
        yield Difference(
            "fee",
            f"The fee of auction {row.auction} is ${accounting(row.fee_per_tranche)} a tranche, "
            f"which raises ${accounting(abs(over))} too {'much' if over > 0 else 'little'}. "
            f"{fee_working(account)}",
            over,
            (row, *account.earlier),
        )


def fee_working(account: FeeAccount) -> str:
    row, needed = account.row, account.needed
    if needed is None:
        return ""
    terms = [f"${accounting(row.anticipated_expenses)} of anticipated expenses"]
    if account.participation_fees:
        terms.append(f"less ${accounting(account.participation_fees)} of participation fees")
    if opening := account.opening:
        sign, how = ("plus", "under") if opening > 0 else ("less", "over")
        terms.append(f"{sign} ${accounting(abs(opening))} {how}-recovered earlier")
    fee = round_half_away(Fraction(needed) / row.tranches_expected)
    return (
        f"Auction {row.auction} needed ${accounting(needed)}, or ${accounting(fee)} on each of "
        f"{row.tranches_expected:,} tranches: {', '.join(terms)}."
    )


def closing_working(account: FeeAccount) -> str:
    closing, spent = account.closing, account.row.actual_expenses
    if closing is None or spent is None:
        return ""
    return (
        f"After ${accounting(spent)} of actual expenses and ${accounting(account.paid)} of fees "
        f"paid, it leaves ${accounting(abs(closing))} {'over' if closing < 0 else 'under'}-"
        "recovered for the next auction's fee."
    )


def payment_differences(account: FeeAccount, sections: Sequence[Section]) -> Iterator[Difference]:
    """Where the bid log is whole, it says what was won. Otherwise the payment's own row does."""
    row, won = account.row, Counter[str]()
    ours = [section for section in sections if name_key(section.auction) == row.auction_key]
    if not any(section.gaps for section in ours):
        for bid in (bid for section in ours for log in section.logs for bid in log.winners):
            won[bid.bidder_key] += bid.tranches
    for payment in account.payments:
        # The log may be of one section only, so it can raise a count and never lower one.
        tranches = max(payment.tranches_won, won[payment.supplier_key])
        due = row.fee_per_tranche * tranches
        if payment.fee_paid != due:
            logged = " in the bid log" if tranches != payment.tranches_won else ""
            yield Difference(
                payment.supplier_key,
                f"{payment.supplier} paid ${accounting(payment.fee_paid)} for auction "
                f"{row.auction}, but owed ${accounting(due)}: {tranches} won{logged} x "
                f"${accounting(row.fee_per_tranche)}.",
                payment.fee_paid - due,
                (payment, row),
            )


def unlisted_winners(account: FeeAccount, sections: Sequence[Section]) -> Iterator[Wanted]:
    listed = {payment.supplier_key for payment in account.payments}
    for section in sections:
        if name_key(section.auction) == account.row.auction_key and not section.gaps:
            for bid in (bid for log in section.logs for bid in log.winners):
                if bid.bidder_key not in listed:
                    request = "The payment (table fee_payments; 0 if none) of"
                    yield Wanted(request, f"{bid.bidder} (auction {section.auction})")
