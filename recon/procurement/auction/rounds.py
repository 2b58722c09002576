"""The descending clock: prices, the close, the awards and the load cap. Rider MV 4.B."""

import calendar
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from recon.core.money import accounting
from recon.core.names import name_key
from recon.procurement.auction.rows import AuctionBid, AuctionProduct, AuctionRound, Lapse
from recon.procurement.auction.terms import Clock, LoadCap, ProductTerms
from recon.procurement.invoices.rows import SupplierContract


@dataclass(frozen=True)
class ProductLog:
    """One product's rounds and bids."""

    product: AuctionProduct
    rounds: dict[int, AuctionRound]
    bids: dict[int, list[AuctionBid]]

    @property
    def name(self) -> str:
        return f"{self.product.product} in auction {self.product.auction}"

    @property
    def last(self) -> int:
        return max([*self.rounds, *self.bids], default=1)

    def supply(self, number: int) -> int:
        return sum(bid.tranches for bid in self.bids[number])

    def excess(self, number: int) -> int:
        return self.supply(number) - self.rounds[number].tranches_sought

    @property
    def winners(self) -> list[AuctionBid]:
        return [bid for bid in self.bids[self.last] if bid.tranches]

    @property
    def final_price(self) -> Decimal:
        """One price for every tranche, so it must satisfy the dearest that was retained."""
        exits = (b.exit_price for b in self.winners if b.tranches_retained and b.exit_price)
        return max([self.rounds[self.last].round_price, *exits])


@dataclass(frozen=True)
class Section:
    """Products that are bid together, close together and share a load cap."""

    name: str
    logs: tuple[ProductLog, ...]

    @property
    def auction(self) -> str:
        return self.logs[0].product.auction

    @cached_property
    def last(self) -> int:
        return max(log.last for log in self.logs)

    @cached_property
    def gaps(self) -> list[str]:
        """Each product's first round that lacks its price or its bids."""
        found = []
        for log in self.logs:
            numbers = range(1, self.last + 1)
            if gap := next((n for n in numbers if n not in log.rounds or n not in log.bids), 0):
                found.append(f"round {gap} of {log.name}")
        return found


def log_of(
    product: AuctionProduct, rounds: Iterable[AuctionRound], bids: Iterable[AuctionBid]
) -> ProductLog:
    key = product.auction_key, product.product_key
    by_round = defaultdict(list)
    for bid in bids:
        if (bid.auction_key, bid.product_key) == key:
            by_round[bid.round].append(bid)
    ours = {row.round: row for row in rounds if (row.auction_key, row.product_key) == key}
    return ProductLog(product, ours, dict(by_round))


def price_lapses(log: ProductLog) -> Iterator[Lapse]:
    """4.B: a product's price falls after a round of excess supply, and moves at no other time."""
    for number, row in sorted(log.rounds.items()):
        before = log.rounds.get(number - 1)
        if before is None or before.round not in log.bids:
            continue
        was, now = accounting(before.round_price), accounting(row.round_price)
        in_excess = log.excess(before.round) > 0
        if row.round_price > before.round_price:
            move = f"rose from ${was} to ${now}"
        elif row.round_price < before.round_price and not in_excess:
            move = f"fell from ${was} to ${now} with no excess supply"
        elif row.round_price == before.round_price and in_excess:
            move = f"stayed at ${was} despite excess supply"
        else:
            continue
        yield Lapse(
            f"In round {number}, the price of {log.name} {move}. {_tally(log, before.round)}",
            (before, row),
        )


def close_lapses(log: ProductLog, clock: Clock) -> Iterator[Lapse]:
    """4.B and 4.F: bidding goes on while any product is in excess. The log must have no gap."""
    last, excess = log.rounds[log.last], log.excess(log.last)
    if excess > 0:
        yield Lapse(f"{log.name} closed with excess supply. {_tally(log, log.last)}", (last,))
    elif excess and clock.fills_exactly and any(log.excess(n) >= 0 for n in log.rounds):
        message = f"{log.name} was once fully bid, but closed short. {_tally(log, log.last)}"
        yield Lapse(message, (last,))
    for bid in log.winners:
        if bid.tranches_retained and bid.exit_price:
            # A retained tranche was bid at some higher price, and withdrawn when the price fell.
            held = [
                log.rounds[number].round_price
                for number, bids in log.bids.items()
                for old in bids
                if old.bidder_key == bid.bidder_key and old.tranches_bid >= bid.tranches
            ]
            if not held or not last.round_price < bid.exit_price <= min(held):
                yield Lapse(
                    f"{bid.bidder}'s exit price of ${accounting(bid.exit_price)} for {log.name} "
                    "is not between the closing round's price and the last at which it bid "
                    "those tranches.",
                    (bid, last),
                )


def _tally(log: ProductLog, number: int) -> str:
    sought = log.rounds[number].tranches_sought
    return f"Tranches in round {number}: {log.supply(number)} bid, {sought} sought."


def contracts_for(
    product: AuctionProduct, contracts: Iterable[SupplierContract]
) -> list[SupplierContract]:
    """Each year's auction may reuse a product's name, so the first month counts too."""
    key = product.category, product.product_key, product.delivery_from
    return [c for c in contracts if (c.category, name_key(c.product), c.term_from) == key]


def award_lapses(log: ProductLog, contracts: Sequence[SupplierContract]) -> Iterator[Lapse]:
    """4.B and 4.D: the contracts have the tranches won, the one final price and the term."""
    last, end = log.rounds[log.last], log.product.delivery_through
    held = defaultdict(list)
    for contract in contracts:
        held[name_key(contract.supplier)].append(contract)
        if contract.price != log.final_price:
            yield Lapse(
                f"Contract {contract.contract} is priced at ${accounting(contract.price)}, but "
                f"{log.name} closed at ${accounting(log.final_price)}.",
                (contract, last),
            )
        if contract.term_through != end:
            yield Lapse(
                f"Contract {contract.contract} runs through {contract.term_through}, but "
                f"{log.name} runs through {end}.",
                (contract, log.product),
            )
    won = {bid.bidder_key: bid for bid in log.winners}
    for key in sorted(won.keys() | held.keys()):
        bid, signed = won.get(key), held[key]
        awarded, contracted = bid.tranches if bid else 0, sum(c.tranches for c in signed)
        if awarded != contracted:
            yield Lapse(
                f"Tranches of {log.name} for {bid.bidder if bid else signed[0].supplier}: "
                f"{awarded} won, but {contracted} under contract.",
                (*signed, bid or last),
            )


def term_lapses(product: AuctionProduct, terms: ProductTerms) -> Iterator[Lapse]:
    """4.B: the initial products begin together, and later ones run whole years from June."""
    start, end = product.delivery_from, product.delivery_through
    is_initial = start == terms.initial_from
    allowed = (terms.initial_months if is_initial else terms.later_months)[product.category]
    months = len(list(start.through(end)))
    if months not in allowed or not (is_initial or start.number == terms.later_start_month):
        begins = start if is_initial else calendar.month_name[terms.later_start_month]
        yield Lapse(
            f"{product.product} in auction {product.auction} runs {months} months from {start}, "
            f"but a {product.category} product runs {' or '.join(map(str, allowed))} months from "
            f"{begins}.",
            (product,),
        )


def cap_lapses(section: Section, cap: LoadCap) -> Iterator[Lapse]:
    """4.B: a share of the section's tranches as announced, whatever the volume reduction."""
    announced = sum(log.product.tranches_announced for log in section.logs)
    most = announced * cap.percent // 100
    by_bidder: dict[str, dict[int, list[AuctionBid]]] = defaultdict(lambda: defaultdict(list))
    for log in section.logs:
        for number, bids in log.bids.items():
            for bid in bids:
                if cap.limits_bids or number == section.last:
                    by_bidder[bid.bidder_key][number].append(bid)
    for _, rounds in sorted(by_bidder.items()):
        totals = {n: sum(bid.tranches for bid in bids) for n, bids in sorted(rounds.items())}
        if over := [number for number, total in totals.items() if total > most]:
            worst = max(over, key=lambda number: totals[number])
            won = f" It won {totals[section.last]}." if section.last in over else ""
            yield Lapse(
                f"{rounds[worst][0].bidder} bid {totals[worst]} tranches in round {worst} of the "
                f"{section.name} section of auction {section.auction}. The cap is {most}: "
                f"{cap.percent}% of {announced}. Rounds over it: {', '.join(map(str, over))}.{won}",
                tuple(rounds[worst]),
            )
