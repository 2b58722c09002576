"""The opening table, worked out from what a department has, and proved against its ledger.

At any month's end the balance is what is set in factors not yet billed, plus what is deferred. A
filed factor times its forecast gives the first of those, but for the factor's rounding.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.money import ZERO, accounting, round_half_away
from recon.core.periods import Month
from recon.core.results import Result, field_names, field_values
from recon.core.rows import (
    DAMAGES,
    FORECAST,
    UNBILLED,
    YEAR_TO_DATE,
    DeferralBalance,
    Filed,
    Opening,
    Usage,
)
from recon.core.wording import listed
from recon.riders.terms import Terms
from recon.trueup.filed import filed_for
from recon.trueup.timing import effective_month


@dataclass(frozen=True)
class OpeningRow:
    category: str
    item: str
    effective: Month | None
    amount: Decimal
    basis: str
    """Where the amount comes from: "factor", "rounding" or "given"."""
    cents_per_kwh: Decimal | None = None
    forecast: Decimal | None = None


@dataclass(frozen=True)
class OpeningProof:
    """One account of the general ledger, against the rows that make up its balance."""

    categories: tuple[str, ...]
    ledger_balance: Decimal
    rows_total: Decimal
    gap: Decimal
    most_rounding: Decimal
    """The most that the rounding of the filed factors can account for."""
    likely_cause: str


@dataclass(frozen=True)
class OpeningTable(Result):
    columns = field_names(OpeningRow)

    as_of: Month
    """The month at whose end the book takes over."""
    lines: tuple[OpeningRow, ...]
    proofs: tuple[OpeningProof, ...]
    proved: bool
    filed: tuple[Filed, ...] = field(repr=False)
    """The filed factors that the rows rest on. The first months' revenue is tested with them."""
    terms: Terms = field(repr=False)

    def rows(self) -> list[dict[str, Any]]:
        return [field_values(line) for line in self.lines]


def opening_table(terms: Terms, inputs: Inputs) -> OpeningTable:
    """`inputs` has the balances, filed factors and forecasts, and any opening rows known."""
    if not terms.rider.has_factor:
        raise ReconError(
            f"{terms.rider.title} is a plain deferral account, so there is nothing to work out. "
            f"Import its balance at the end of {terms.first_period - 1} as a row of the table "
            f"opening, with the item {terms.rider.supply.name}.",
            code="not_in_rider",
        )
    before, lacking = terms.first_period - 1, list[str]()
    lines = [row for name in terms.categories for row in _rows_of(name, terms, inputs, lacking)]
    accounts = _accounts(terms, inputs, before, lacking)
    if lacking:
        raise ReconError(
            f"The opening table cannot be worked out without {listed(lacking)}. Add them to a "
            "file, with 0 where there was none.",
            code="blocked",
        )
    proofs = []
    for categories, balance in accounts.items():
        ours = [row for row in lines if row.category in categories]
        proof, rounding = _proved(categories, balance, ours, terms)
        proofs.append(proof)
        lines += rounding
    lines.sort(key=lambda row: terms.categories.index(row.category))
    used = {(row.effective, row.category, row.item) for row in lines if row.basis == "factor"}
    in_force = [filed_for(inputs, terms.rider, month, *of) for month, *of in used if month]
    filed = tuple(row for row in inputs.rows(Filed) if row in in_force)
    proved = not any(proof.gap for proof in proofs)
    return OpeningTable(before, tuple(lines), tuple(proofs), proved, filed, terms)


def _rows_of(
    category: str, terms: Terms, inputs: Inputs, lacking: list[str]
) -> Iterator[OpeningRow]:
    rider, first = terms.rider, terms.first_period
    first_set = rider.factor.next_change(effective_month(first, category, terms, inputs))
    for effective in first.through(first_set - 1):
        forecast = _forecast(effective, category, terms, inputs)
        for component in rider.components:
            filed = filed_for(inputs, rider, effective, category, component.name)
            if filed is None:
                is_needed = component is rider.supply
                what = f"the {category} factor filed for {rider.factor.period_of(effective)[0]}"
                lacking += [what] * (is_needed and what not in lacking)
            elif forecast is None and filed.cents_per_kwh:
                lacking.append(f"the {category} forecast behind its factor for {effective}")
            else:
                exact = Fraction(filed.cents_per_kwh) * Fraction(forecast or 0)
                amount = round_half_away(exact / rider.factor.per_dollar)
                factor = filed.cents_per_kwh
                yield OpeningRow(
                    category, component.name, effective, amount, "factor", factor, forecast
                )
    given = [row for row in inputs.rows(Opening) if row.category == category]
    if all(row.item != UNBILLED for row in given) and not terms.zones_of(category):
        lacking.append(f"the {category} unbilled revenue at the end of {first - 1}")
    undated = {row.item for row in given if not row.effective}
    if not rider.factor.is_monthly and rider.supply.name not in undated:
        lacking.append(
            f"what waits for the next {category} factor (a row of opening with the item "
            f"{rider.supply.name}, and no effective month)"
        )
    is_within_a_year = not rider.starts_a_year(first) and first != rider.first_period
    if rider.sharing and is_within_a_year and YEAR_TO_DATE not in undated:
        lacking.append(
            f"the {category} cost less revenue earlier in the year (a row of opening with the item "
            f"{YEAR_TO_DATE})"
        )
    yield from (OpeningRow(category, row.item, row.effective, row.amount, "given") for row in given)


def _forecast(effective: Month, category: str, terms: Terms, inputs: Inputs) -> Decimal | None:
    """That of a category with zones is the sum of theirs."""
    if own := inputs.find(Usage, effective, category, FORECAST):
        return own.quantity
    zones = [inputs.find(Usage, effective, zone, FORECAST) for zone in terms.zones_of(category)]
    return sum((row.quantity for row in zones if row), Decimal()) if zones and all(zones) else None


def _accounts(
    terms: Terms, inputs: Inputs, before: Month, lacking: list[str]
) -> Mapping[tuple[str, ...], Decimal]:
    """A ledger has an account for each category, or one for them all."""
    each = {name: inputs.find(DeferralBalance, before, name) for name in terms.categories}
    if not all(each.values()) and (whole := inputs.find(DeferralBalance, before, "")):
        return {terms.categories: whole.amount}
    lacking += [
        f"the {name} balance in the general ledger at the end of {before}"
        for name, row in each.items()
        if row is None
    ]
    return {(name,): row.amount for name, row in each.items() if row}


def _proved(
    categories: tuple[str, ...], balance: Decimal, rows: Sequence[OpeningRow], terms: Terms
) -> tuple[OpeningProof, list[OpeningRow]]:
    """What rounding can explain gets a row of its own. Anything more is a gap, and gets none."""
    factor = terms.rider.factor
    counted = [row for row in rows if row.item not in (UNBILLED, DAMAGES, YEAR_TO_DATE)]
    from_factors = [row for row in counted if row.forecast]
    usage = sum((Fraction(row.forecast or 0) for row in from_factors), Fraction())
    half_a_step = usage / (2 * 10**factor.places * factor.per_dollar)
    most = round_half_away(half_a_step + Fraction(len(from_factors), 200))
    total = sum((row.amount for row in counted), ZERO)
    gap = balance - total
    if gap and abs(gap) <= most:
        # Its remaining balance returns it, just as the old workbook's would have.
        first = max(
            from_factors, key=lambda row: (row.effective == terms.first_period, row.forecast)
        )
        rounding = OpeningRow(first.category, first.item, first.effective, gap, "rounding")
        return OpeningProof(categories, balance, balance, ZERO, most, ""), [rounding]
    cause = next(_likely_causes(balance, total, rows, most), "") if gap else ""
    return OpeningProof(categories, balance, total, gap, most, cause), []


def _likely_causes(
    balance: Decimal, total: Decimal, rows: Sequence[OpeningRow], most: Decimal
) -> Iterator[str]:
    gap = balance - total
    if abs(balance + total) <= most:
        yield "The balance may have the other sign. Give an under-recovery as positive."
    for item, words in ((UNBILLED, "unbilled revenue"), (DAMAGES, "damages held")):
        amount = sum((row.amount for row in rows if row.item == item), ZERO)
        if amount and abs(abs(gap) - abs(amount)) <= most:
            yield (
                f"It is about the {words}, {accounting(amount)}. The balance must count unbilled "
                "revenue as earned, and leave out damages held."
            )
    for row in (row for row in rows if row.basis == "factor" and abs(row.amount) > most):
        which = f"the {row.category} {row.item} for {row.effective}"
        if abs(gap + 2 * row.amount) <= most:
            yield f"It would vanish if {which} had the other sign."
        elif abs(gap + row.amount) <= most:
            yield f"It is about what {which} is to recover, so the balance may be of another month."
