"""Recording a filing, and reopening a close in order to correct one."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from recon.core.derivation import Figure
from recon.core.errors import ReconError
from recon.core.periods import FIRST_YEAR, LAST_YEAR, Month, long_date
from recon.core.results import ResultList, field_names, field_values, jsonable
from recon.core.rows import Filed, FiledCharge
from recon.ledger.reader import FILE, REOPEN
from recon.ledger.records import Reopening
from recon.ledger.writer import NewFact, Writer
from recon.monthly.approval.trail import ASK_TO_REOPEN, Trail, is_same_person
from recon.monthly.filings import Filing, Register, Sheet
from recon.monthly.importing.plan import Cutoff
from recon.riders.terms import Terms
from recon.system import clock
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.in_force import charges_in, factors_for, in_words
from recon.trueup.timing import takes_effect


class PermissionNeededError(ReconError):
    """The postmark is too late for the tariff. The command line exits with 1."""

    code = "permission_needed"


class Filings(ResultList[Filing]):
    """By effective month, each version in turn."""

    columns = (*field_names(Filing)[:-1], "cancels", "replaced", "standing", "charges")

    def rows(self) -> list[dict[str, Any]]:
        latest = {filing.effective: filing for filing in self}
        return [
            field_values(filing)
            | {
                "cancels": filing.cancels and filing.cancels.number,
                "replaced": latest[filing.effective] is not filing,
                "standing": filing.standing,
            }
            for filing in self
        ]

    def to_json(self) -> Any:
        return {"filings": jsonable(self.rows())}


@dataclass(frozen=True)
class Correction:
    """A factor or a charge in a superseded close, beside the one that now stands."""

    period: Month
    category: str
    effective: Month
    superseded_factor: Decimal
    standing_factor: Decimal | None
    """None while the month is open."""
    unit: str
    reason: str
    reopened_on: date
    reopened_by: str
    recorded_at: str
    superseded_record: int
    name: str = ""
    """Of the factor, the charge, or a component whose change the factor's does not show."""


class Corrections(ResultList[Correction]):
    columns = field_names(Correction)


def corrections_in(register: Register) -> Corrections:
    standing = {month.period: month for month in register.closed}
    found = Corrections()
    for reopening, close in register.set_aside:
        old, new = close.month, standing.get(close.month.period)
        for category, effective in old.effective.items():
            for price in _prices(category, old, new):
                zero = price.value - price.value
                was, now = (
                    m.figures[price.key].value if price.key in m.figures else zero
                    for m in (old, new or old)
                )
                correction = Correction(
                    old.period, category, effective, was, now if new else None, price.unit,
                    reopening.reason, reopening.reopened_on, reopening.done_by, reopening.done_at,
                    close.record, price.key.scope or old.terms.rider.factor.name,
                )  # fmt: skip
                found.append(correction)
    return found


def _prices(category: str, old: Determination, new: Determination | None) -> list[Figure]:
    """The factor, its components if any but the first has changed, and either close's charges."""
    scopes = [component.name for component in old.terms.rider.components]
    others = ((category, scope, "cents_per_kwh") for scope in scopes[1:])
    split = new and any(old.value(*key) != new.value(*key) for key in others)
    factors = (old.figure(category, s, "cents_per_kwh") for s in (CATEGORY, *scopes * bool(split)))
    charges = {f.key: f for month in (old, new) if month for f in charges_in(month, category)}
    return [*filter(None, factors), *charges.values()]


def day_of(given: str | date | None, option: str) -> date:
    """Today, if none is given."""
    if given is None:
        return clock.today()
    if isinstance(given, date):
        given = date(given.year, given.month, given.day).isoformat()
    for form in ("%Y-%m-%d", "%m/%d/%Y"):
        try:
            day = datetime.strptime(given.strip(), form).date()
        except ValueError:
            continue
        if FIRST_YEAR <= day.year <= LAST_YEAR:
            return day
    raise ReconError(
        f'{option}: "{given}" is not a date from {FIRST_YEAR} to {LAST_YEAR}. '
        "Write it like 2007-02-20."
    )


def past_day(given: str | date | None, option: str) -> date:
    day = day_of(given, option)
    if day > clock.today():
        raise ReconError(f"{option}: {day} is in the future. Record it once it has happened.")
    return day


def required_text(text: str, option: str) -> str:
    if not text.strip() or any("\ud800" <= char <= "\udfff" for char in text):
        raise ReconError(f"{option} is blank or unreadable. Give it as text.")
    return text.strip()


def record_filing(
    ledger: Writer,
    terms: Terms,
    effective: Month,
    postmark: date,
    permission: str | None,
    particulars: Mapping[str, str],
) -> Filing:
    """The factors become rows of `filed`, like imported ones, in place of any filed before."""
    if permission is not None:
        permission = required_text(permission, "«Special permission»")
    register = Register(ledger, terms)
    register.require_sheet(effective)
    _require_determined(register, effective, postmark)
    earlier, current = register.filings_of(effective), register.current(effective)
    _require_new(current, earlier, postmark)
    sheet = register.sheet(effective)
    late = register.timeliness(effective, postmark, sheet.deadline, earlier) == "late"
    if late and not permission:
        raise PermissionNeededError(_too_late(register, sheet, postmark))
    detail = {
        "effective": effective,
        "number": sheet.number,
        "cancels": sheet.cancels,
        "postmarked_on": postmark,
        "deadline": sheet.deadline,
        "special_permission": permission,
        "correction_reason": sheet.correction_reason if earlier and not current else None,
        "particulars": particulars,
        "charges": in_words(
            (figure.key.scope, figure.value, figure.unit)
            for month in register.closed
            for category, billed_in in month.effective.items()
            if billed_in == effective
            for figure in charges_in(month, category)
        ),
        "rows": _add_rows(ledger, register, sheet, postmark),
    }
    if charge_rows := _add_charges(ledger, register, sheet):
        detail["charge_rows"] = charge_rows
    ledger.finish(FILE, detail)
    return Register(ledger, terms).filings_of(effective)[-1]


def _require_determined(register: Register, effective: Month, postmark: date) -> None:
    first_open = Cutoff(register.terms, register.closed).first_open
    waiting = [
        p for p in first_open.through(effective) if effective in register.effective_months(p)
    ]
    if waiting:
        raise ReconError(
            f"The sheet for {effective} rests on {waiting[-1]}, which is open. "
            f"Run «Close through» {waiting[-1]} first.",
            code="not_closed",
        )
    behind = [month.period for month in register.closed if effective in month.effective.values()]
    if not behind:
        raise ReconError(
            f"This book determines no factor for {effective}. Give the effective month, in which "
            "the factor is billed: «Factors» shows it.",
            code="not_found",
        )
    if postmark <= behind[-1].last_day:
        raise ReconError(
            f"The sheet for {effective} rests on {behind[-1]}, which had not ended on {postmark}. "
            "Check «Postmarked»."
        )


def _require_new(current: Filing | None, earlier: Sequence[Filing], postmark: date) -> None:
    if current and current.postmarked_on:
        raise ReconError(
            f"Sheet {current.number}, for {current.effective}, is already recorded as postmarked "
            f"on {current.postmarked_on}. To correct its figures, use «Reopen». To correct "
            "that date, import the table filed with «Replace».",
            code="already_exists",
        )
    before = earlier[-1].postmarked_on if earlier else None
    if before and postmark < before:
        raise ReconError(
            f"The sheet that this one corrects was postmarked later, on {before}. "
            "Check «Postmarked»."
        )


def _too_late(register: Register, sheet: Sheet, postmark: date) -> str:
    why = "it does not correct a filing that is recorded as timely"
    if any(filing.timeliness == "timely" for filing in register.filings_of(sheet.effective)):
        start = long_date(takes_effect(sheet.effective, register.inputs))
        why = f"a correction is acceptable only before {start}"
    return (
        f"The sheet for {sheet.effective.label} needs {register.late_needs}: "
        f"{long_date(postmark)} is after the filing day, {long_date(sheet.deadline)}, and {why}. "
        "Nothing was recorded. Give the request's reference with «Special permission»."
    )


def _add_rows(ledger: Writer, register: Register, sheet: Sheet, postmark: date) -> list[int]:
    """They are kept as a file too, so that a factor in force still traces to a line."""
    effective, used = sheet.effective, Cutoff(register.terms, register.closed).used
    text = io.StringIO()
    lines = csv.writer(text)
    lines.writerow(("effective", "category", "component", "cents_per_kwh", "postmarked_on"))
    facts: list[NewFact] = []
    for category, parts in factors_for(effective, register.closed).items():
        for component, factor in parts.items():
            old = register.inputs.find(Filed, effective, category, component)
            if old and old.record in used and old.cents_per_kwh != factor:
                raise ReconError(
                    f"The close of {used[old.record]} has used the {component} filed earlier for "
                    f"{category}, so it cannot change. The remaining balance makes up for it.",
                    code="already_closed",
                )
            row = Filed(
                effective=effective, category=category, component=component,
                cents_per_kwh=factor, postmarked_on=postmark,
            )  # fmt: skip
            lines.writerow(jsonable((effective, category, component, factor, postmark)))
            facts.append(NewFact(row, len(facts) + 2, old.record if old else None))
    name = f"filed-{effective}-sheet-{sheet.number}.csv"
    source = ledger.add_source_file(name, text.getvalue().encode())
    ledger.add_facts(source, "", facts)
    return list(range(source + 1, source + 1 + len(facts)))


def _add_charges(ledger: Writer, register: Register, sheet: Sheet) -> list[int]:
    """The sheet's charges become rows of `filed_charges`, in the same way."""
    used = Cutoff(register.terms, register.closed).used
    text = io.StringIO()
    lines = csv.writer(text)
    lines.writerow(("period", "charge", "filed_price"))
    facts: list[NewFact] = []
    for each in charges_set_by(register.closed, register.inputs, sheet.effective):
        old, name, price = each.filed, each.charge.name, each.computed.value
        if old and old.record in used and each.differs:
            raise ReconError(
                f"The close of {used[old.record]} has used the {name} filed earlier, so it cannot "
                "change. The charge's later adjustments make up for it.",
                code="already_closed",
            )
        lines.writerow(jsonable((each.applies_to, name, price)))
        row = FiledCharge(period=each.applies_to, charge=name, filed_price=price)
        facts.append(NewFact(row, len(facts) + 2, old.record if old else None))
    if not facts:
        return []
    file = f"filed-charges-{sheet.effective}-sheet-{sheet.number}.csv"
    source = ledger.add_source_file(file, text.getvalue().encode())
    ledger.add_facts(source, "", facts)
    return list(range(source + 1, source + 1 + len(facts)))


def reopen(
    ledger: Writer, terms: Terms, period: Month, reason: str, on: date, needs_two: bool = False
) -> Reopening | None:
    """Supersede the close of `period` and every later one. None of them is removed.

    With `needs_two`, the first person's call only records a request, and returns None.
    """
    reason = required_text(reason, "«Reason»")
    records = _closes_to_reopen(ledger, terms, period, on)
    detail: dict[str, object] = {"period": period, "reason": reason, "on": on, "closes": records}
    if needs_two:
        asked = Trail(ledger).request_to_reopen(period)
        if asked is None or is_same_person(asked.done_by, ledger.user):
            # Today's date is not kept, or it would backdate a second person who agrees too late.
            dated = {"on": on} if on != clock.today() else {}
            ledger.finish(ASK_TO_REOPEN, {"subject": str(period), "reason": reason, **dated})
            return None
        detail["asked_by"] = asked.done_by
    ledger.finish(REOPEN, detail)
    return ledger.reopenings()[-1]


def _closes_to_reopen(ledger: Writer, terms: Terms, period: Month, on: date) -> list[int]:
    closes = [close for close in ledger.closes() if close.month.period >= period]
    if not closes or closes[0].month.period != period:
        raise ReconError(
            f"{period} is not closed. Give the month whose books were closed, not the month in "
            "which its factor is billed.",
            code="not_closed",
        )
    register = Register(ledger, terms)
    effective = min(closes[0].month.effective.values())
    start = takes_effect(effective, register.inputs)
    if on >= start:
        raise ReconError(
            f"{period} cannot be reopened on {on}: its factor took effect on {long_date(start)}. "
            "Import the correction as a late entry, which counts in the first open month."
            + " Or give it to «Restate», which drafts an order."
            * bool(terms.rider.orders),
            code="already_closed",
        )
    if on <= period.last_day:
        raise ReconError(f"{period} had not ended on {on}. Check «Date».")
    billed = {month for close in closes for month in close.month.effective.values()}
    for filing in register.filings:
        if filing.effective in billed and filing.postmarked_on and on < filing.postmarked_on:
            raise ReconError(
                f"{period} cannot be reopened on {on}: the sheet for {filing.effective}, which "
                f"rests on it, was postmarked later, on {filing.postmarked_on}. Check «Date»."
            )
    return [close.record for close in closes]
