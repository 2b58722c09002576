"""What would explain a new difference: another reading of the tariff, or a slip in typing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from itertools import product
from typing import get_args

from recon.core.derivation import DOLLARS
from recon.core.inputs import Inputs
from recon.core.money import accounting, places_of, round_half_away
from recon.core.rows import UNBILLED
from recon.core.wording import counted
from recon.ledger.records import PostedEntry
from recon.onboarding.differences import Compared
from recon.onboarding.terms_compared import FACTOR, figures_of, unit_of
from recon.riders.terms import Settings, Terms
from recon.trueup.determination import Determination
from recon.trueup.monthly import CannotDetermineError, determine

Months = Sequence[Determination]
NAMES = {"interest_base": "interest base", "day_count": "day count", "compounding": "compounding"}
KINDS = {
    "cost": ("cost",),
    "revenue": ("revenue", UNBILLED),
    "billed_revenue": ("revenue",),
    UNBILLED: (UNBILLED,),
    "factor_revenue": ("factor_revenue",),
}
MOST_LAG = 12


def other_readings(months: Months, inputs: Inputs) -> Iterator[tuple[str, Months]]:
    """Each with the book's months as they would be under it. Single changes come first."""
    terms = months[-1].terms
    for words, change in _changes(terms):
        again: list[Determination] = []
        with suppress(CannotDetermineError):
            for month in months:
                settings = month.terms.settings.model_copy(update=change)
                changed = month.terms.model_copy(update={"settings": settings})
                again.append(determine(month.period, changed, inputs, again))
        yield f"Another reading gives it: {words}.", again


def _changes(terms: Terms) -> Iterator[tuple[str, dict[str, object]]]:
    settings, rider = terms.settings, terms.rider
    choices = {
        name: [
            v
            for v in get_args(Settings.model_fields[name].annotation)
            if v != getattr(settings, name)
        ]
        for name in NAMES
        if name != "interest_base" or rider.interest.on_balance
    }
    singles = [{name: value} for name, values in choices.items() for value in values]
    both = product(choices["day_count"], choices["compounding"])
    for change in (*singles, *({"day_count": days, "compounding": c} for days, c in both)):
        yield (
            " and ".join(f'the {NAMES[name]} "{value}"' for name, value in change.items()),
            {**change},
        )
    if rider.contingency:
        words = "left out of" if settings.contingency_base_in_cost else "counted in"
        change = {"contingency_base_in_cost": not settings.contingency_base_in_cost}
        yield f"contingency supply at contract prices {words} cost", {**change}
    for shift in (-1, 1, -2, 2) if rider.has_factor else ():
        lags = {category: terms.lag(category) + shift for category in terms.categories}
        if all(1 <= lag <= MOST_LAG for lag in lags.values()):
            longer = f"{counted(abs(shift), 'month')} {'longer' if shift > 0 else 'shorter'}"
            yield f"a lag that is {longer}", {"lag": lags}


def slips(
    line: Compared, months: Months, category: str, component: str, entries: Sequence[PostedEntry]
) -> Iterator[str]:
    """`entries` are those that count in the line's month and category."""
    month = next(month for month in months if month.period == line.period)
    right = line.theirs - line.new
    yield from _roundings(line, month)
    if line.term == "interest":
        yield from _day_counts(line, month, category, component)
    if is_swap(right, line.theirs):
        yield f"Two digits are swapped: {accounting(line.theirs)} for {accounting(right)}."
    if right and line.theirs == -right:
        yield "The sign is reversed."
    yield from _from_another_month(line, month, months, category, component)
    if unit_of(line.term, month.terms.rider) == DOLLARS:
        kinds = KINDS.get(line.term)
        yield from _entries(line, [e for e in entries if kinds is None or e.kind in kinds], kinds)


def is_swap(right: Decimal, typed: Decimal) -> bool:
    """Whether two neighbouring digits have changed places."""
    places = max(places_of(right), places_of(typed))
    return (right < 0) == (typed < 0) and abs(typed) in set(_swaps(round_half_away(right, places)))


def _swaps(value: Decimal) -> Iterator[Decimal]:
    places = places_of(value)
    digits = f"{abs(value):f}".replace(".", "")
    for at in (at for at in range(len(digits) - 1) if digits[at] != digits[at + 1]):
        yield Decimal(digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :]).scaleb(-places)


def _roundings(line: Compared, month: Determination) -> Iterator[str]:
    if line.term == FACTOR:
        places, exact = month.terms.rider.factor.places, round_half_away(line.expected, 12)
        step = Decimal(1).scaleb(-places)
        for rule, words in ((ROUND_HALF_EVEN, "a half to even"), (ROUND_DOWN, "towards zero")):
            if exact.quantize(step, rule) == line.theirs:
                yield f"Rounding gives it: {words}, where the tariff's is to the nearest."
                return
        theirs = places_of(line.theirs.normalize())
        if theirs != places and round_half_away(exact, theirs) == line.theirs:
            yield f"Rounding gives it: to {counted(theirs, 'place')}, where the rider has {places}."
    elif unit_of(line.term, month.terms.rider) == DOLLARS:
        if abs(line.new) <= Decimal("0.01"):
            yield "Rounding gives it: the workbook may carry fractions of a cent."
        elif round_half_away(line.expected, 0) == line.theirs:
            yield "Rounding gives it: to the whole dollar."


def _day_counts(
    line: Compared, month: Determination, category: str, component: str
) -> Iterator[str]:
    """The book takes a twelfth of the year's rate, whatever the month's length."""
    days = month.period.last_day.day
    if (rate := month.rate(category)) and rate.value and line.expected:
        for in_year in (365, 366, 360):
            again = line.expected * 12 * Fraction(days, in_year)
            if abs(again - Fraction(line.theirs)) <= Fraction(2, 100):
                yield f"Another day count gives it: {days} days over {in_year}, not a twelfth."
                return


def _from_another_month(
    line: Compared, month: Determination, months: Months, category: str, component: str
) -> Iterator[str]:
    near = (m for m in months if 0 < abs(m.period.months_since(line.period)) <= MOST_LAG)
    for other in sorted(near, key=lambda m: abs(m.period.months_since(line.period))):
        if category not in other.effective or not line.theirs:
            continue
        is_next = abs(other.period.months_since(line.period)) == 1
        is_billed = line.term == FACTOR and other.effective[category] == month.period
        if (
            not (is_next or is_billed)
            or figures_of(other, category, component)[line.term] != line.theirs
        ):
            continue
        if is_billed:
            yield (
                f"The lag gives it: it is the factor that {other.period} set, and this month "
                'bills. Label such figures "Factor billed".'
            )
        else:
            yield f"It is the book's figure for {other.period}: the two may differ by a month."
        return


def _entries(
    line: Compared, entries: Sequence[PostedEntry], kinds: Sequence[str] | None
) -> Iterator[str]:
    """A term that is no sum of entries can still show a slip in one, with either sign."""
    changes = {line.new} if kinds else {line.new, -line.new}
    for entry in (entry for entry in entries if entry.amount):
        which = f"the {entry.kind} of {accounting(entry.amount)} from {entry.place}"
        if typed := next(
            (t for c in changes if is_swap(entry.amount, t := entry.amount + c)), None
        ):
            yield f"Two digits swapped in {which} would give it: {accounting(typed)}."
        elif kinds and abs(line.new) == abs(entry.amount):
            how = "counted twice" if line.new == entry.amount else "left out"
            yield f"It is {which}, as if that were {how}."
        elif abs(line.new) == abs(entry.amount):
            yield f"It is the size of {which}."
        else:
            continue
        return
