"""Whether a supplier's Total Exposure Amount was secured. Rider MV 4.E."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.names import name_key, reference_key
from recon.core.periods import Month
from recon.procurement.auction.credit import credit_lapses
from recon.procurement.auction.record import Record
from recon.procurement.auction.rows import Collateral, CreditExposure, CreditRating, Lapse
from recon.procurement.auction.terms import Credit

EXPOSURE = "The exposure (table credit_exposures) of"
HELD = "The collateral held (table collateral; 0 if none) from"
LINE = "The unsecured credit (table credit_ratings; 0 if none) of"
CONTRACT = "The contract (table supplier_contracts)"


@dataclass(frozen=True)
class Position:
    """One supplier on one day, with all the evidence that its test needs."""

    exposures: tuple[CreditExposure, ...]
    held: Collateral
    rating: CreditRating

    @property
    def total_exposure(self) -> Decimal:
        return sum((row.exposure - (row.due_to_supplier or ZERO) for row in self.exposures), ZERO)


def positions(record: Record) -> tuple[list[Position], dict[str, list[str]]]:
    """Those that can be tested, and by request, what the others lack."""
    wanted: dict[str, list[str]] = {EXPOSURE: [], HELD: [], LINE: [], CONTRACT: []}
    signed = grouped(record.every_contract, lambda contract: name_key(contract.supplier))
    owner = {reference_key(c.contract): key for key, own in signed.items() for c in own}
    ratings = grouped(record.inputs.rows(CreditRating), lambda row: row.supplier_key)
    held = {
        (row.supplier_key, row.valued_on): row
        for row in record.inputs.rows(Collateral)
        if _within(record, row.valued_on)
    }
    valued = [row for row in record.inputs.rows(CreditExposure) if _within(record, row.valued_on)]
    wanted[CONTRACT] += [row.contract for row in valued if row.contract_key not in owner]
    days = grouped(
        (row for row in valued if row.contract_key in owner),
        lambda row: (owner[row.contract_key], row.valued_on),
    )
    wanted[EXPOSURE] += [f"{r.supplier} on {r.valued_on}" for k, r in held.items() if k not in days]
    seen = {supplier for supplier, _ in days}
    wanted[EXPOSURE] += [
        f"{c.supplier} on any day of the year"
        for c in record.contracts
        if name_key(c.supplier) not in seen and not c.in_default(max(record.first, c.term_from))
    ]
    found = []
    for (supplier, day), exposures in sorted(days.items()):
        name, month = signed[supplier][0].supplier, Month.of(day)
        given = {row.contract_key for row in exposures}
        left_out = [
            f"{c.contract} on {day}"
            for c in signed[supplier]
            if c.in_force(month) and not c.in_default(month)
            if reference_key(c.contract) not in given
        ]
        earlier = (row for row in ratings.get(supplier, ()) if row.rated_on <= day)
        rating = max(earlier, key=lambda row: row.rated_on, default=None)
        collateral = held.get((supplier, day))
        wanted[EXPOSURE] += left_out
        wanted[HELD] += [] if collateral else [f"{name} on {day}"]
        wanted[LINE] += [] if rating else [f"{name} on {day}"]
        if collateral and rating and not left_out:
            found.append(Position(tuple(exposures), collateral, rating))
    return found, wanted


def _within(record: Record, day: date) -> bool:
    return record.first <= Month.of(day) <= record.last


def collateral_lapses(position: Position, credit: Credit) -> Iterator[Lapse]:
    """A line that the ratings do not allow secures nothing, and a guaranty is held to the line."""
    held, rating = position.held, position.rating
    is_allowed = not any(credit_lapses(rating, credit))
    line = rating.unsecured_credit if is_allowed else ZERO
    # A guaranty of 0 is how a list of collateral says that there is none.
    unsecured = min(line, held.guaranty) if held.guaranty else line
    posted = held.cash_held + held.letters_held
    short = position.total_exposure - unsecured - posted
    faults = []
    if short > 0:
        faults.append(
            f"its collateral was ${accounting(short)} short: "
            f"${accounting(position.total_exposure)} of exposure, less ${accounting(unsecured)} "
            f"that could be unsecured{'' if is_allowed else ' on its ratings'}, less "
            f"${accounting(posted)} held"
        )
    if held.guaranty and held.guaranty > rating.unsecured_credit:
        faults.append(
            f"its guaranty of ${accounting(held.guaranty)} was above the guarantor's line of "
            f"${accounting(rating.unsecured_credit)}"
        )
    if faults:
        yield Lapse(
            f"For {held.supplier} on {held.valued_on}, {'; and '.join(faults)}.",
            (held, *position.exposures, rating),
        )
