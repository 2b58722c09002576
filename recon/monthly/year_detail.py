"""What the annual report shows beyond the true-up's own figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from recon.core.derivation import DOLLARS, INPUTS, Figure, Key, Source, operands_of
from recon.core.money import ZERO
from recon.core.periods import Month
from recon.core.rows import (
    BILLED,
    BROKEN_DOWN_BY,
    FORECAST,
    DeferralBalance,
    EntryTotal,
    Fact,
    Filed,
    Usage,
)
from recon.ledger.reader import Reader
from recon.ledger.records import PostedEntry
from recon.trueup.determination import CATEGORY, ENTRIES, SUPPORTING, Determination, all_figures
from recon.trueup.statement import lines_for

TABLES = (Usage.table, Filed.table, DeferralBalance.table)
"""The report lists every row that these have for its months."""
COMPARED = (
    "opening_balance", "cost", "ordered", "interest", "revenue", "factor_revenue",
    "absorbed", "closing_balance",
)  # fmt: skip
RAISES_THE_BALANCE = {"cost": 1, "contingency_cost": 1, "revenue": -1, "factor_revenue": -1}
MONTHS_LOOKED_AHEAD = 12


@dataclass(frozen=True, slots=True)
class Part:
    """Of a month's total of entries, the cost of one type or the revenue of one class."""

    booked: Month
    period: Month
    category: str
    kind: str
    label: str
    """Blank for the entries that have none."""
    amount: Decimal


@dataclass(frozen=True)
class YearDetail:
    parts: tuple[Part, ...] = ()
    booked_later: tuple[EntryTotal, ...] = ()
    """For the report's months, but booked after them. A general ledger may hold them already."""


def parts_of(entries: Iterable[PostedEntry]) -> tuple[Part, ...]:
    """In the order posted. A kind none of whose entries has a label has no parts."""
    sums: dict[tuple[Month, Month, str, str, str], Decimal] = {}
    spelled: dict[tuple[str, str], str] = {}
    for entry in entries:
        if field := BROKEN_DOWN_BY.get(entry.kind):
            word = getattr(entry, field)
            label = spelled.setdefault((entry.kind, word.casefold()), word)
            key = entry.booked, entry.period, entry.category, entry.kind, label
            sums[key] = sums.get(key, ZERO) + entry.amount
    labelled = {kind for kind, word in spelled if word}
    return tuple(Part(*key, amount) for key, amount in sums.items() if key[3] in labelled)


def booked_later(ledger: Reader, last: Month, facts: Iterable[Fact]) -> tuple[EntryTotal, ...]:
    """Only a tie to the general ledger needs them."""
    if not any(isinstance(fact, DeferralBalance) for fact in facts):
        return ()
    totals = ledger.entry_totals(last + 1, last + MONTHS_LOOKED_AHEAD)
    return tuple(t for t in totals if t.period <= last and t.kind in RAISES_THE_BALANCE)


def a_year_before(
    own: Sequence[Determination], months: Iterable[Determination]
) -> list[Determination]:
    """Of `months`, those that come a year before one of the last year's months of `own`."""
    rider = own[-1].terms.rider
    year = rider.months_of(rider.year_of(own[-1].period))
    wanted = {month.period - len(year) for month in own if month.period in year}
    return [month for month in months if month.period in wanted]


def compared_figures(months: Sequence[Determination]) -> Iterator[Key]:
    """What a comparison reads of last year's months. A zero adds nothing, so it is left behind."""
    figures = all_figures(months)
    for category in dict.fromkeys(category for month in months for category in month.effective):
        lines = lines_for(category, months)
        keys = (
            key for name in COMPARED if name in lines for key in operands_of(lines[name].formula)
        )
        yield from (key for key in keys if figures[key].value)
    yield from (key for key in figures if (key.scope, key.name) == (INPUTS, BILLED))
    imputed = (key for key in figures if (key.scope, key.name) == (CATEGORY, "imputed"))
    yield from (key for key in imputed if figures[key].value)


def key_of(fact: Fact) -> Key:
    """Of the figure that `supporting_figures` makes of a row."""
    period = fact.effective if isinstance(fact, Filed) else getattr(fact, "period")  # noqa: B009
    return Key(str(period), getattr(fact, "category", ""), SUPPORTING, f"row {fact.record}")


def is_listed(fact: Fact, months: Sequence[Determination]) -> bool:
    """Whether it is a row for these months. A factor filed before them may hold into the first."""
    if fact.table not in TABLES:
        return False
    first = months[0].period
    if isinstance(fact, Filed):
        first = months[0].terms.rider.factor.period_of(first)[0]
    return str(first) <= key_of(fact).period <= str(months[-1].period)


def supporting_figures(
    detail: YearDetail, facts: Iterable[Fact], months: Sequence[Determination]
) -> Iterator[Figure]:
    """Their keys hold no user's words, which a public version may redact."""
    for number, part in enumerate(detail.parts, 1):
        key = Key(str(part.booked), part.category, SUPPORTING, f"part {number}")
        source = Source(
            ENTRIES, None, BROKEN_DOWN_BY[part.kind], part.kind, str(part.period), part.label
        )
        label = f"Entries of kind {part.kind}, {part.label or 'not broken down'}"
        yield Figure(key, label, part.amount, DOLLARS, source=source)
    factor = months[-1].terms.rider.factor
    for fact in (f for f in facts if is_listed(f, months)):
        if isinstance(fact, Usage) and fact.measure in (BILLED, FORECAST):
            words = ["Billed usage" if fact.measure == BILLED else "Forecast usage"]
            words += [f"of {fact.service_class}"] * bool(fact.service_class)
            yield _read(fact, "quantity", f"{' '.join(words)}, {fact.period}", factor.quantity)
        elif isinstance(fact, Filed):
            label = f"{fact.component} as filed for {fact.effective}"
            yield _read(fact, "cents_per_kwh", label, factor.unit)
        elif isinstance(fact, DeferralBalance):
            yield _read(fact, "amount", "Balance in the general ledger", DOLLARS)


def _read(fact: Fact, column: str, label: str, unit: str) -> Figure:
    source = Source(fact.table, fact.record, column)
    return Figure(key_of(fact), label, getattr(fact, column), unit, source=source)
