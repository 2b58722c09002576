"""Informational sheets: their numbers, the filings made of them, and whether each was in time."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.periods import Month, long_date
from recon.core.rows import Filed, FiledCharge
from recon.ledger.reader import FILE, Reader, decoding
from recon.ledger.records import Close, Event, Reopening
from recon.riders.terms import Terms
from recon.trueup.charges_in_force import ChargeInForce, charges_set_by
from recon.trueup.determination import Determination
from recon.trueup.in_force import FactorsFiled, factors_for, prices_in_words
from recon.trueup.timing import effective_month, filing_deadline, takes_effect

Timeliness = Literal["timely", "correction", "special permission", "late", "unknown"]

OTHER_FACTORS = "The factors filed earlier differ from those computed."


class Cancelled(NamedTuple):
    number: int
    effective: Month


@dataclass(frozen=True)
class Sheet:
    effective: Month
    number: int
    cancels: Cancelled | None
    correction_reason: str | None
    superseded: tuple[Determination, ...] = field(repr=False)
    """The closes behind the version that this one corrects."""
    deadline: date
    postmarked_on: date | None
    standing: str
    filed_with: Mapping[str, str] = field(default_factory=dict)
    """The name, address and so on that it bore when it was filed, as far as they are known."""
    filed_at: int | None = None
    """The record of its filing, unless that was imported."""


@dataclass(frozen=True)
class Filing:
    effective: Month
    number: int | None
    """None for an imported filing of a month whose factor this book does not determine."""
    cancels: Cancelled | None = field(repr=False)
    postmarked_on: date | None
    deadline: date
    timeliness: Timeliness
    special_permission: str | None
    correction_reason: str | None
    factors: FactorsFiled
    imported: bool
    record: int
    rows: tuple[int, ...] = field(repr=False)
    """Its records in the table `filed`."""
    charges: str = ""
    """Those on the sheet beside the factors, each with its price and unit."""
    particulars: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The company's name, address and so on, as book.toml gave them when it was recorded."""
    late_needs: str = field(default="", repr=False)
    """The rider's words for the permission that a late filing needs."""

    @property
    def standing(self) -> str:
        deadline = long_date(self.deadline)
        if self.postmarked_on is None:
            return f"Due by {deadline}. Filed, but no postmark is recorded."
        late = f"after the filing day, {deadline}"
        verdicts = {
            "timely": f"timely, since it was due by {deadline}",
            "correction": f"{late}, and acceptable as a correction of a timely filing",
            "special permission": f"{late}, with {self.late_needs} ({self.special_permission})",
            "late": f"{late}, so it needs {self.late_needs}",
        }
        return f"Postmarked {long_date(self.postmarked_on)}: {verdicts[self.timeliness]}."


def sheet_for(ledger: Reader, effective: Month, terms: Terms) -> Sheet:
    """The sheet that the closes now give for an effective month. Today's date plays no part."""
    return Register(ledger, terms).sheet(effective)


class Register:
    """What one reading of the ledger says about the book's sheets."""

    def __init__(self, ledger: Reader, terms: Terms) -> None:
        self.ledger, self.terms = ledger, terms
        self.inputs = Inputs(facts=ledger.facts())

    @cached_property
    def closed(self) -> list[Determination]:
        return self.ledger.months(on_demand=True)

    @cached_property
    def set_aside(self) -> list[tuple[Reopening, Close]]:
        closes = {close.record: close for close in self.ledger.superseded_closes()}
        with decoding("event"):
            return [(r, closes[record]) for r in self.ledger.reopenings() for record in r.closes]

    @cached_property
    def filings(self) -> list[Filing]:
        """Every version, recorded or imported, in the order in which the ledger learnt of it."""
        with decoding("event"):
            recorded = [_recorded(event, self.late_needs) for event in self.ledger.events(FILE)]
        rows = self.ledger.fact_versions(Filed.table)
        versions = [(row, old) for row, old in rows if isinstance(row, Filed)]
        imported = self._imported(versions, recorded)
        filings: list[Filing] = []
        for filing in sorted([*recorded, *imported], key=lambda f: (f.record, f.effective)):
            if filing.imported:
                numbers = self._numbers(filing.effective, filings, ())
                cancels = self._cancelled(filing.effective, numbers)
                filing = replace(filing, number=numbers.get(filing.effective), cancels=cancels)
            elif filing.correction_reason is None:
                # This record only gave an imported filing its postmark, so it takes that filing's
                # place.
                filings = [f for f in filings if f.effective != filing.effective]
            filings.append(self._judged(_amended(filing, versions, recorded), filings))
        # An import may have given or put right the charges of a month's latest filing.
        for effective, at in {filing.effective: n for n, filing in enumerate(filings)}.items():
            if (charges := self._charges_filed(effective)) and not self._is_set_aside(filings[at]):
                filings[at] = replace(filings[at], charges=prices_in_words(charges))
        return filings

    def _is_set_aside(self, filing: Filing) -> bool:
        """Then the closes may no longer have every charge that it had."""
        return any(
            reopening.record > filing.record and filing.effective in close.month.effective.values()
            for reopening, close in self.set_aside
        )

    def _charges_filed(self, effective: Month) -> list[ChargeInForce]:
        if not self.inputs.rows(FiledCharge):
            return []
        return [c for c in charges_set_by(self.closed, self.inputs, effective) if c.filed]

    @property
    def late_needs(self) -> str:
        return self.terms.rider.words.late_filing_needs

    def filings_of(self, effective: Month) -> list[Filing]:
        return [filing for filing in self.filings if filing.effective == effective]

    def effective_months(self, period: Month) -> set[Month]:
        """Where a month's factors are billed: as closed, or else as its close would have it."""
        position = period.months_since(self.terms.first_period)
        if position < len(self.closed):
            return set(self.closed[position].effective.values())
        return {effective_month(period, c, self.terms, self.inputs) for c in self.terms.categories}

    def sheet_months(self, period: Month) -> set[Month]:
        """Those of its effective months in which the factor changes, so that a sheet is due."""
        return set(filter(self.terms.rider.factor.changes_in, self.effective_months(period)))

    def require_sheet(self, effective: Month) -> None:
        rider = self.terms.rider
        if not rider.has_factor:
            raise ReconError(
                f"{rider.title} has no factor, so nothing is filed.", code="not_in_rider"
            )
        if (start := rider.factor.period_of(effective)[0]) != effective:
            raise ReconError(
                f"The {rider.factor.name} does not change in {effective.label}, so nothing is "
                f"filed for it. Its rate period starts with {start.label}: give {start}.",
                code="not_in_rider",
            )

    def reopened(self, effective: Month) -> list[tuple[Reopening, Close]]:
        """What has been set aside behind a month's sheet since it was last filed."""
        since = max((filing.record for filing in self.filings_of(effective)), default=0)
        return [
            (reopening, close)
            for reopening, close in self.set_aside
            if reopening.record > since and effective in close.month.effective.values()
        ]

    def current(self, effective: Month) -> Filing | None:
        """The filing of the sheet as it now stands, if there has been one."""
        filings = self.filings_of(effective)
        if not filings or self.reopened(effective):
            return None
        computed = factors_for(effective, self.closed)
        agrees = all(
            computed.get(category, {}).get(component, factor) == factor
            for category, parts in filings[-1].factors.items()
            for component, factor in parts.items()
        )
        differs = any(charge.differs for charge in self._charges_filed(effective))
        return filings[-1] if agrees and not differs else None

    def deadline(self, effective: Month) -> date:
        return filing_deadline(effective, self.terms, self.inputs)

    def timeliness(
        self, effective: Month, postmark: date, deadline: date, earlier: Sequence[Filing]
    ) -> Timeliness:
        if postmark <= deadline:
            return "timely"
        in_time = any(f.effective == effective and f.timeliness == "timely" for f in earlier)
        before_billing = postmark < takes_effect(effective, self.inputs)
        return "correction" if in_time and before_billing else "late"

    def sheet(self, effective: Month) -> Sheet:
        self.require_sheet(effective)
        filings, current = self.filings_of(effective), self.current(effective)
        corrected = filings[:-1] if current else filings
        since = corrected[-1].record if corrected else 0
        changes = [
            (reopening, close)
            for reopening, close in self.set_aside
            if since < reopening.record and effective in close.month.effective.values()
        ]
        # Of a month reopened twice, the first version is the one that was filed.
        first = {close.month.period: close.month for _, close in reversed(changes)}
        superseded = tuple(first[period] for period in sorted(first))
        reason = "; ".join(dict.fromkeys(reopening.reason for reopening, _ in changes)) or None
        if corrected:
            reason = reason or OTHER_FACTORS
        if current and current.number:
            return Sheet(
                effective, current.number, current.cancels, reason, superseded,
                current.deadline, current.postmarked_on, current.standing,
                self._filed_with(current), None if current.imported else current.record,
            )  # fmt: skip
        waiting = {f.effective for f in self.filings if self.reopened(f.effective)} | {effective}
        numbers = self._numbers(effective, self.filings, waiting)
        cancels = self._cancelled(effective, numbers)
        if corrected and corrected[-1].number:
            cancels = Cancelled(corrected[-1].number, effective)
        number = numbers.get(effective, self.terms.settings.first_sheet_number)
        deadline = self.deadline(effective)
        standing = self._due(effective, deadline, corrected)
        return Sheet(effective, number, cancels, reason, superseded, deadline, None, standing)

    def _filed_with(self, filing: Filing) -> Mapping[str, str]:
        if filing.particulars or filing.imported:
            return filing.particulars
        # Release 0.1.0 recorded none, and printed the name that the month was closed under.
        behind = [month for month in self.closed if filing.effective in month.effective.values()]
        return {"company": behind[-1].terms.company} if behind else {}

    def _due(self, effective: Month, deadline: date, corrected: Sequence[Filing]) -> str:
        if any(filing.timeliness == "timely" for filing in corrected):
            start = long_date(takes_effect(effective, self.inputs))
            return (
                f"Acceptable as a correction of a timely filing if postmarked before {start}. "
                f"From that day it needs {self.late_needs}."
            )
        return f"Due by {long_date(deadline)}. A later postmark needs {self.late_needs}."

    def _numbers(
        self, last: Month, filings: Sequence[Filing], waiting: Collection[Month]
    ) -> dict[Month, int]:
        """Each month's latest sheet through `last`. Those `waiting` to be corrected get another."""
        periods = self.terms.first_period.through(last)
        months = {m for period in periods for m in self.sheet_months(period) if m <= last}
        filed = {filing.effective: filing.number for filing in filings if filing.number}
        taken = {filing.number for filing in filings if filing.number}
        numbers, highest = {}, self.terms.settings.first_sheet_number - 1
        for month in sorted(months):
            number = filed.get(month)
            if number is None or month in waiting:
                number = (max(highest, *taken) if number else highest) + 1
                while number in taken:
                    number += 1
                taken.add(number)
            numbers[month], highest = number, max(highest, number)
        return numbers

    def _cancelled(self, effective: Month, numbers: Mapping[Month, int]) -> Cancelled | None:
        if before := max((month for month in numbers if month < effective), default=None):
            return Cancelled(numbers[before], before)
        last_before_book = self.terms.settings.first_sheet_number - 1
        start = self.terms.rider.factor.period_of(effective - 1)[0]
        return Cancelled(last_before_book, start) if last_before_book else None

    def _judged(self, filing: Filing, earlier: Sequence[Filing]) -> Filing:
        # The stored deadline may ignore the billing calendar, or be older than the calendar.
        if filing.deadline >= takes_effect(filing.effective, self.inputs):
            filing = replace(filing, deadline=self.deadline(filing.effective))
        if filing.postmarked_on is None:
            return filing
        found = self.timeliness(filing.effective, filing.postmarked_on, filing.deadline, earlier)
        permitted = found == "late" and filing.special_permission
        return replace(filing, timeliness="special permission" if permitted else found)

    def _imported(
        self, versions: Sequence[tuple[Filed, int | None]], recorded: Sequence[Filing]
    ) -> list[Filing]:
        """One for each month that had imported rows before any filing of it was recorded."""
        ours = {record for filing in recorded for record in filing.rows}
        began = {filing.effective: filing.record for filing in reversed(recorded)}
        months: dict[Month, list[Filed]] = {}
        for row, _ in versions:
            if row.record not in ours and row.record <= began.get(row.effective, row.record):
                months.setdefault(row.effective, []).append(row)
        filings = []
        for effective, rows in months.items():
            blank = Filing(
                effective, None, None, None, self.deadline(effective), "unknown",
                None, None, {}, True, rows[0].record, (), late_needs=self.late_needs,
            )  # fmt: skip
            filings.append(_with_rows(blank, rows))
        return filings


def _with_rows(filing: Filing, rows: Sequence[Filed]) -> Filing:
    latest = {row.key: row for row in rows}.values()
    factors: dict[str, dict[str, Decimal]] = {}
    for row in latest:
        factors.setdefault(row.category, {})[row.component] = row.cents_per_kwh
    postmark = max(filter(None, (row.postmarked_on for row in latest)), default=None)
    records = tuple(row.record for row in latest)
    return replace(filing, factors=factors, postmarked_on=postmark, rows=records)


def _amended(
    filing: Filing, versions: Sequence[tuple[Filed, int | None]], recorded: Sequence[Filing]
) -> Filing:
    """A recorded filing with its rows, as put right by any import with --replace."""
    if filing.imported:
        return filing
    others = {record for other in recorded if other is not filing for record in other.rows}
    rows: dict[int | None, Filed] = {}
    for row, replaces in versions:
        if row.record in filing.rows or (replaces in rows and row.record not in others):
            rows[row.record] = row
    return _with_rows(filing, list(rows.values()))


def _recorded(event: Event, late_needs: str) -> Filing:
    detail = event.detail
    cancels = detail["cancels"]
    return Filing(
        effective=Month.parse(detail["effective"]),
        number=detail["number"],
        cancels=cancels and Cancelled(cancels[0], Month.parse(cancels[1])),
        postmarked_on=date.fromisoformat(detail["postmarked_on"]),
        deadline=date.fromisoformat(detail["deadline"]),
        timeliness="unknown",
        special_permission=detail["special_permission"],
        correction_reason=detail["correction_reason"],
        factors={},
        imported=False,
        late_needs=late_needs,
        record=event.record,
        rows=tuple(detail["rows"]),
        charges=detail.get("charges", ""),
        particulars=detail.get("particulars", {}),
    )
