"""The tables of evidence for the auction's record."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from recon.core.money import places_of, round_half_away
from recon.procurement.auction.credit import AGENCIES, SCALES
from recon.procurement.auction.rows import (
    SOURCES,
    AuctionBid,
    AuctionDate,
    AuctionFee,
    AuctionProduct,
    AuctionRound,
    BusinessHoliday,
    Collateral,
    CreditExposure,
    CreditRating,
    FeePayment,
    IndicativeOffer,
    ReplacementOffer,
    Termination,
)
from recon.procurement.auction.terms import AuctionTerms
from recon.procurement.auction.timeline import reference_steps, step_names
from recon.riders.procurement_terms import terms_for
from recon.riders.terms import Terms
from recon.tables.columns import Column
from recon.tables.evidence_checks import refuse_negative, require_a_number, yes_or_no
from recon.tables.table import RowError, Table, Values

UNRATED = ("nr", "wr", "n/a", "none", "-")
DASHES = str.maketrans("–—−‑", "----", " ")


def _auction(terms: Terms) -> AuctionTerms | None:
    return terms_for("auction", terms.rider, AuctionTerms)


def _has_auction(terms: Terms) -> bool:
    return _auction(terms) is not None


def _has_letters(terms: Terms) -> bool:
    auction = _auction(terms)
    return bool(auction and auction.letter_of_credit)


def _codes(of: Callable[[AuctionTerms], Sequence[str]]) -> Callable[[Terms], Sequence[str]]:
    return lambda terms: of(auction) if (auction := _auction(terms)) else ()


def _product(values: Values, terms: Terms) -> list[AuctionProduct]:
    _require_one_or_more(values, "tranches_announced")
    if values["delivery_through"] < values["delivery_from"]:
        message = f"{values['delivery_through']} is before {values['delivery_from']}."
        raise RowError("delivery_through", message, "Give the first and last month of delivery.")
    return [AuctionProduct(**values)]


def _round(values: Values, terms: Terms) -> list[AuctionRound]:
    _require_one_or_more(values, "round")
    return [AuctionRound(**_in_cents(values, "round_price"))]


def _bid(values: Values, terms: Terms) -> list[AuctionBid]:
    _require_one_or_more(values, "round")
    if values.get("tranches_retained") and "exit_price" not in values:
        raise RowError("exit_price", "retained tranches have no exit price.", "Fill it in.")
    return [AuctionBid(**_in_cents(values, "exit_price"))]


def _indicative_offer(values: Values, terms: Terms) -> list[IndicativeOffer]:
    refuse_negative(values, "letter_of_credit")
    return [IndicativeOffer(**values)]


def _fee(values: Values, terms: Terms) -> list[AuctionFee]:
    _require_one_or_more(values, "tranches_expected")
    refuse_negative(
        values, "anticipated_expenses", "fee_per_tranche", "participation_fees", "actual_expenses"
    )
    if values.get("rounded_to", 1) <= 0:
        raise RowError("rounded_to", "is not above zero.", "Give 1 for whole dollars, or 100.")
    rule = auction.supplier_fee if (auction := _auction(terms)) else None
    if rule and not rule.trues_up and values.get("brought_forward"):
        message = f"{rule.citation} carries nothing from one auction to the next."
        raise RowError("brought_forward", message, "Leave it blank.")
    if rule and not rule.nets_participation_fees and values.get("participation_fees"):
        message = f"{rule.citation} has no Bid Participation Fee."
        raise RowError("participation_fees", message, "Leave it blank.")
    return [AuctionFee(**values)]


def _payment(values: Values, terms: Terms) -> list[FeePayment]:
    refuse_negative(values, "fee_paid", remedy="Give all that it paid, less any refund.")
    return [FeePayment(**values)]


def _exposure(values: Values, terms: Terms) -> list[CreditExposure]:
    require_a_number(values, "contract")
    refuse_negative(values, "due_to_supplier")
    return [CreditExposure(**values)]


def _collateral(values: Values, terms: Terms) -> list[Collateral]:
    refuse_negative(values, "cash_held", "letters_held", "guaranty")
    return [Collateral(**values)]


def _rating(values: Values, terms: Terms) -> list[CreditRating]:
    refuse_negative(values, "unsecured_credit")
    relaxed, reported = values.get("relaxed_on"), values.get("relaxation_reported_on")
    if reported and not (relaxed and relaxed <= reported):
        message = f"the report of {reported} follows no relaxation."
        raise RowError("relaxed_on", message, "Give the day on which the requirement was relaxed.")
    grades = {
        column: _grade(values[column], agency, column)
        for agency in SCALES
        for column in (agency, f"{agency}_issuer")
        if column in values
    }
    return [CreditRating(**{**values, **grades, "foreign": values.get("foreign") == "yes"})]


def _grade(text: str, agency: str, column: str) -> str:
    """Not a code column: codes match without their dashes, and BBB- is not BBB."""
    typed = text.translate(DASHES).casefold()
    for grade in SCALES[agency]:
        if grade.casefold() == typed:
            return grade
    if typed in UNRATED:
        return ""
    remedy = f"Write it like {SCALES[agency][9]}, with no outlook, or leave it blank."
    raise RowError(column, f'"{text}" is not a long-term rating of {AGENCIES[agency]}.', remedy)


def _date(values: Values, terms: Terms) -> list[AuctionDate]:
    auction = _auction(terms)
    if auction and "party" in values and values["step"] in reference_steps(auction.timeline):
        message = f"{values['step']} has one date for everyone, as deadlines count from it."
        raise RowError("party", message, "Leave it blank.")
    if "happened_at" in values:
        values = {**values, "happened_at": _time_of_day(values["happened_at"])}
    return [AuctionDate(**values)]


def _time_of_day(text: str) -> str:
    """A bare 5:30 is refused: read on a 24-hour clock, a late evening would pass as morning."""
    typed = re.sub(r"[\s.]|cp?t$", "", text.casefold())
    if match := re.fullmatch(r"(0?[1-9]|1[0-2])(?::([0-5][0-9])(?::[0-5][0-9])?)?([ap])m", typed):
        return f"{int(match[1]) % 12 + 12 * (match[3] == 'p'):02}:{match[2] or '00'}"
    if match := re.fullmatch(r"((?:[01][0-9]|2[0-3]):[0-5][0-9])(?::[0-5][0-9])?", typed):
        return match[1]
    remedy = "Write it like 4:30 PM or 16:30, in Central Prevailing Time, with no date or zone."
    raise RowError("happened_at", f'"{text}" is not a clear time of day.', remedy)


def _offer(values: Values, terms: Terms) -> list[ReplacementOffer]:
    _require_one_or_more(values, "tranches_offered")
    if values["tranches_selected"] > values["tranches_offered"]:
        message = f"{values['tranches_selected']} is more than were offered."
        raise RowError("tranches_selected", message, "Correct one of the two numbers.")
    return [ReplacementOffer(**_in_cents(values, "offer_price"))]


def _require_one_or_more(values: Values, column: str) -> None:
    if values[column] < 1:
        raise RowError(column, "is zero.", "Give 1 or more.")


def _in_cents(values: Values, column: str) -> Values:
    """Rider MV 4.B states auction prices in dollars and cents."""
    price = values.get(column)
    if price is None:
        return values
    if price <= 0 or places_of(price.normalize()) > 2:
        remedy = "Give dollars and cents per MWh or MW-day, like 64.75."
        raise RowError(column, f"{price} is not a price above zero, in whole cents.", remedy)
    return {**values, column: round_half_away(price)}


AUCTION, PRODUCT, BIDDER = (Column(name, "text") for name in ("auction", "product", "bidder"))
SUPPLIER, VALUED_ON = Column("supplier", "text"), Column("valued_on", "date")
ROUND = Column("round", "count")
SECTION = Column("section", "code", codes=_codes(lambda auction: auction.section_names))
DEFAULTED = Column("defaulted_contract", "text")

_COLUMNS_AND_CHECKS = (
    Table(
        AuctionProduct.table,
        (
            AUCTION,
            PRODUCT,
            # Any of the rider's categories may be named, even one that the book does not keep,
            # because two categories share one load cap.
            Column("category", "code", codes=_codes(lambda auction: list(auction.sections))),
            Column("tranches_announced", "count"),
            Column("delivery_from", "month"),
            Column("delivery_through", "month"),
        ),
        _product,
    ),
    Table(
        AuctionRound.table,
        (
            AUCTION,
            ROUND,
            PRODUCT,
            Column("round_price", "price", aliases=("going price",)),
            Column("tranches_sought", "count", aliases=("tranche target",)),
        ),
        _round,
    ),
    Table(
        AuctionBid.table,
        (
            AUCTION,
            ROUND,
            PRODUCT,
            BIDDER,
            Column("tranches_bid", "count"),
            Column("tranches_retained", "count", required=False),
            Column("exit_price", "price", required=False),
        ),
        _bid,
    ),
    Table(
        CreditRating.table,
        (
            SUPPLIER,
            Column("rated_on", "date"),
            Column("unsecured_credit", "dollars"),
            *(
                Column(key + kind, "text", required=False, aliases=(name + kind,))
                for kind in ("", "_issuer")
                for key, name in AGENCIES.items()
            ),
            yes_or_no("foreign"),
            Column("relaxed_on", "date", required=False),
            Column("relaxation_reported_on", "date", required=False),
        ),
        _rating,
    ),
    Table(
        AuctionFee.table,
        (
            AUCTION,
            Column("held_in", "month"),
            Column("anticipated_expenses", "dollars"),
            Column("participation_fees", "dollars", required=False),
            Column("brought_forward", "dollars", required=False),
            Column("tranches_expected", "count"),
            Column("fee_per_tranche", "dollars"),
            Column("rounded_to", "dollars", required=False),
            Column("actual_expenses", "dollars", required=False),
            Column("tranches_sold", "count", required=False),
        ),
        _fee,
    ),
    Table(
        FeePayment.table,
        (AUCTION, SUPPLIER, Column("tranches_won", "count"), Column("fee_paid", "dollars")),
        _payment,
    ),
    Table(
        CreditExposure.table,
        (
            Column("contract", "text"),
            VALUED_ON,
            Column("exposure", "dollars"),
            Column("due_to_supplier", "dollars", required=False),
        ),
        _exposure,
    ),
    Table(
        Collateral.table,
        (
            SUPPLIER,
            VALUED_ON,
            Column("cash_held", "dollars"),
            Column("letters_held", "dollars"),
            Column("guaranty", "dollars", required=False),
        ),
        _collateral,
    ),
    Table(
        AuctionDate.table,
        (
            AUCTION,
            Column("step", "code", codes=_codes(lambda auction: step_names(auction.timeline))),
            Column("happened_on", "date"),
            replace(SECTION, required=False),
            Column("party", "text", required=False),
            Column("happened_at", "text", required=False),
        ),
        _date,
    ),
    Table(
        Termination.table,
        (
            DEFAULTED,
            PRODUCT,
            Column("terminated_on", "date"),
            Column("replaced_through", "code", codes=lambda terms: SOURCES),
        ),
        lambda values, terms: [Termination(**values)],
    ),
    Table(
        ReplacementOffer.table,
        (
            DEFAULTED,
            PRODUCT,
            BIDDER,
            Column("offer_price", "price"),
            Column("tranches_offered", "count"),
            Column("tranches_selected", "count"),
        ),
        _offer,
    ),
)

TABLES: tuple[Table, ...] = (
    *(replace(table, applies=_has_auction) for table in _COLUMNS_AND_CHECKS),
    Table(
        BusinessHoliday.table,
        (Column("holiday", "text"), Column("closed_on", "date")),
        lambda values, terms: [BusinessHoliday(**values)],
        applies=lambda terms: _has_auction(terms) or bool(terms.rider.event_deadlines),
    ),
    Table(
        IndicativeOffer.table,
        (
            AUCTION,
            SECTION,
            BIDDER,
            Column("tranches_at_maximum", "count"),
            Column("letter_of_credit", "dollars"),
        ),
        _indicative_offer,
        applies=_has_letters,
    ),
)
