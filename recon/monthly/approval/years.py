"""Preparing and approving a year's report, with its narrative."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.rows import FORECAST, DeferralBalance, EntryTotal, Fact, Filed, Order, Usage
from recon.ledger.fact_periods import bearing_on
from recon.ledger.reader import Reader
from recon.ledger.records import Close, Event
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import SecondPersonNeededError
from recon.monthly.approval.deciding import approval_detail, refuse_if_changed, to_be_approved
from recon.monthly.approval.differences import (
    changed_rows,
    changed_settings,
    flattened,
    recorded_rows,
)
from recon.monthly.approval.trail import (
    APPROVE,
    PREPARE,
    Remarks,
    SignOff,
    Step,
    Trail,
    is_same_person,
)
from recon.monthly.year_detail import booked_later
from recon.riders.forms import Letterhead
from recon.trueup.charges_in_force import charges_set_by
from recon.trueup.in_force import factors_for
from recon.trueup.statement import lines_for

NARRATIVE = "narrative"


def narrative_of(ledger: Reader, year: int) -> Event | None:
    """The latest, unless that one took the narrative out."""
    events = [event for event in ledger.events(NARRATIVE) if event.detail["year"] == year]
    return events[-1] if events and events[-1].detail["text"] else None


def prepare_year(ledger: Writer, year: int, letterhead: Letterhead, remarks: Remarks) -> int:
    terms = ledger.last_terms()
    last = terms and terms.rider.months_of(year)[-1]
    if not any(month.period == last for month in ledger.months(on_demand=True)):
        raise ReconError(
            f"The report for {year} can be prepared once {last or 'its last month'} is closed.",
            code="not_closed",
        )
    detail = {"subject": str(year), **_contents(ledger, year, letterhead), **remarks.stored(ledger)}
    return ledger.finish(PREPARE, detail)


def approve_year(
    ledger: Writer, year: int, letterhead: Letterhead, remarks: Remarks, shown: int | None
) -> SignOff:
    prepared = to_be_approved(ledger, year, shown)
    written = narrative_of(ledger, year)
    if written and is_same_person(written.done_by, ledger.user):
        raise SecondPersonNeededError(
            f"{ledger.user} stored the narrative for {year}, and so cannot approve the report. "
            "Someone else must."
        )
    refuse_if_changed(year, prepared, changes_since(prepared, ledger, letterhead))
    ledger.finish(APPROVE, approval_detail(ledger, prepared, remarks))
    trail = Trail(ledger)
    return trail.sign_off(trail.steps[-1])


def year_sign_off(ledger: Reader, year: int, letterhead: Letterhead) -> SignOff | None:
    """An approval holds for as long as nothing that the report prints has changed."""
    trail = Trail(ledger)
    approval = trail.last(year, APPROVE)
    if approval is None or changes_since(trail.preparation_of(approval), ledger, letterhead):
        return None
    return trail.sign_off(approval)


def changes_since(prepared: Step, ledger: Reader, letterhead: Letterhead) -> list[str]:
    then, now = prepared.detail, _contents(ledger, int(prepared.subject), letterhead)
    reopened = [
        month for month, record in then["closes"].items() if now["closes"].get(month) != record
    ]
    return [
        *(f"{month} has been reopened." for month in reopened[:1]),
        *["The narrative has changed."] * (then["narrative"] != now["narrative"]),
        *changed_settings(then["settings"], now["settings"]),
        *changed_rows(then, now),
    ]


def _contents(ledger: Reader, year: int, letterhead: Letterhead) -> Mapping[str, Any]:
    """A close freezes its own inputs. The rows here are those that a report prints beside them."""
    closes = ledger.closes(on_demand=True)
    own = [close for close in closes if close.month.terms.rider.year_of(close.month.period) == year]
    written = narrative_of(ledger, year)
    recorded: dict[str, Any] = {"rows": []}
    if own:
        first, last = own[0].month.period, own[-1].month.period
        facts, months = Inputs(facts=ledger.facts()), [close.month for close in closes]
        printed: list[Fact] = [*facts.rows(Order), *facts.rows(DeferralBalance)]
        # A close freezes the forecast that it reads. The book's first months have none that does.
        set_for = {(e, c) for month in months for c, e in month.effective.items()}
        forecasts = (row for row in facts.rows(Usage) if row.measure == FORECAST)
        printed += [row for row in forecasts if (row.period, row.category) not in set_for]
        printed = list(bearing_on(printed, first, last))
        rows: list[Fact | EntryTotal] = [*printed, *_late_entries(ledger, printed, own)]
        last_billed = max(own[-1].month.effective.values())
        for filed in (row for row in facts.rows(Filed) if first <= row.effective <= last_billed):
            computed = factors_for(filed.effective, months).get(filed.category, {})
            # Filing the next year's first sheets as computed changes no figure of this year.
            if filed.effective <= last or computed.get(filed.component) != filed.cents_per_kwh:
                rows.append(replace(filed, postmarked_on=None))
        rows += [
            each.filed
            for each in charges_set_by(months, facts)
            if each.filed and each.differs and each.effective >= first and each.period <= last
        ]
        recorded = recorded_rows(rows, own[-1].month.terms.rider.factor)
    return {
        "closes": {str(close.month.period): close.record for close in own},
        "narrative": written.record if written else None,
        "settings": flattened(letterhead.model_dump(mode="json")),
        **recorded,
    }


def _late_entries(
    ledger: Reader, printed: Sequence[Fact], own: Sequence[Close]
) -> Iterator[EntryTotal]:
    """Those booked after the year can explain a balance of the general ledger that differs."""
    months = {close.month.period: close.month for close in own}

    def differs(row: DeferralBalance) -> bool:
        month = months[row.period]
        categories = [c for c in month.effective if row.category in ("", c)]
        ours = (lines_for(c, [month])["closing_balance"].dollars for c in categories)
        return sum(ours) != row.amount

    balances = (row for row in printed if isinstance(row, DeferralBalance))
    yield from booked_later(ledger, own[-1].month.period, (b for b in balances if differs(b)))
