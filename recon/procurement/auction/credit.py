"""Bidders' letters of credit and suppliers' unsecured lines. Rider MV 4.C and 4.E."""

from collections.abc import Iterator
from datetime import date

from recon.core.money import accounting
from recon.core.periods import months_after
from recon.procurement.auction.rows import (
    AuctionBid,
    CreditRating,
    IndicativeOffer,
    Lapse,
    Termination,
)
from recon.procurement.auction.terms import BidderHistory, Credit, LetterOfCredit

# Best first. Grades in the same position are equivalent.
LETTERS = (
    "AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-",
    "B+", "B", "B-", "CCC+", "CCC", "CCC-", "CC", "C", "SD", "RD", "D",
)  # fmt: skip
MOODYS = (
    "Aaa", "Aa1", "Aa2", "Aa3", "A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1", "Ba2", "Ba3",
    "B1", "B2", "B3", "Caa1", "Caa2", "Caa3", "Ca", "C",
)  # fmt: skip
SCALES = {"sp": LETTERS, "moodys": MOODYS, "fitch": LETTERS}
AGENCIES = {"sp": "S&P", "moodys": "Moody's", "fitch": "Fitch"}


def letter_lapses(offer: IndicativeOffer, letter: LetterOfCredit) -> Iterator[Lapse]:
    """4.C: so much for each tranche offered at the maximum starting price."""
    due = letter.dollars_per_tranche * offer.tranches_at_maximum
    if offer.letter_of_credit < due:
        yield Lapse(
            f"{offer.bidder}'s letter of credit for the {offer.section} section of auction "
            f"{offer.auction} is ${accounting(due - offer.letter_of_credit)} short: "
            f"{offer.tranches_at_maximum} x ${letter.dollars_per_tranche:,} is ${due:,.2f}, "
            f"and it gave ${accounting(offer.letter_of_credit)}.",
            (offer,),
        )


def history_lapses(
    bid: AuctionBid, applied_on: date, ended: Termination, history: BidderHistory
) -> Iterator[Lapse]:
    """4.D: an applicant certifies that it defaulted on no contract in the previous five years."""
    years = history.years_without_default
    if months_after(applied_on, -12 * years) <= ended.terminated_on < applied_on:
        yield Lapse(
            f"{bid.bidder} applied for auction {bid.auction} on {applied_on} and bid in it, but "
            f"its contract {ended.defaulted_contract} was ended for default on "
            f"{ended.terminated_on}, within the previous {years} years.",
            (bid, ended),
        )


def notches(row: CreditRating, credit: Credit) -> dict[str, int]:
    """4.E item 1: by agency, the notches below AAA of the senior rating, or else the issuer's."""
    found = {}
    for agency, scale in SCALES.items():
        if senior := getattr(row, agency):
            found[agency] = scale.index(senior)
        elif issuer := getattr(row, f"{agency}_issuer"):
            discounted = scale.index(issuer) + credit.issuer_notches[agency]
            found[agency] = min(discounted, len(scale) - 1)
    return found


def why_unqualified(row: CreditRating, credit: Credit) -> str:
    """4.E item 1. The lower of two, and the lower of the best two of three, are the second best."""
    found = notches(row, credit)
    listed = ", ".join(f"{AGENCIES[agency]} {SCALES[agency][n]}" for agency, n in found.items())
    if len(found) < credit.least_agencies:
        return f"it needs ratings from {credit.least_agencies} agencies, and has {listed or 'none'}"
    governing = sorted(found.values())[:2][-1]
    if governing <= LETTERS.index(credit.lowest_rating):
        return ""
    return (
        f"its ratings count as {listed}, so {LETTERS[governing]} governs, which is below "
        f"{credit.lowest_rating}"
    )


def credit_lapses(row: CreditRating, credit: Credit) -> Iterator[Lapse]:
    """4.E. A foreign supplier's line is at the company's discretion (item 2)."""
    if not row.unsecured_credit or row.foreign or not (reason := why_unqualified(row, credit)):
        return
    message = (
        f"{row.supplier} had ${accounting(row.unsecured_credit)} of unsecured credit on "
        f"{row.rated_on}, but {reason}."
    )
    allowed = credit.relaxation_report_days
    if row.relaxed_on and allowed is not None and row.relaxed_on <= row.rated_on:
        reported = row.relaxation_reported_on
        if reported and (reported - row.relaxed_on).days <= allowed:
            return
        message += (
            f" The requirement was relaxed on {row.relaxed_on}, with no report to the Commission "
            f"within {allowed} days."
        )
    yield Lapse(message, (row,))
