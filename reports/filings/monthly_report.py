"""The monthly informational filing: the numbered sheet, then its workpapers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from recon.core.derivation import INPUTS
from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.rows import Order
from recon.core.wording import listed
from recon.filing.omissions import omissions
from recon.monthly.filings import Sheet
from recon.monthly.snapshot import Snapshot
from recon.riders.forms import Letterhead
from recon.tables.rates import Rates, rates_in_effect
from recon.trueup.in_force import in_force_from
from recon.trueup.orders import scope_of
from recon.trueup.statement import Statement, statement_of
from reports.filings.informational import correction
from reports.filings.informational import sheet as form
from reports.filings.informational.billed import BEFORE_THE_BOOK, NONE_FALLS, NOT_YET, Billed
from reports.filings.informational.workpapers import Workpaper
from reports.render.document import Block, Document, Heading, PageBreak, Prose, SignatureBlock
from reports.schedules import as_billed, clauses, monthly, orders, provisions, readings
from reports.schedules.wording import full_title, long_span

WITHOUT_A_FACTOR = {
    NOT_YET: "The factor for {} is not yet determined. This sheet is incomplete until it is.",
    BEFORE_THE_BOOK: "Any factor for {} comes from a month before this book's first.",
    NONE_FALLS: "No month's true-up for {} falls to this billing month.",
}


def monthly_report(snapshot: Snapshot, effective: Month, sheet: Sheet) -> Document:
    """It is a draft while any month that sets one of its factors is open."""
    billed = Billed(effective, snapshot.history)
    if not billed.months:
        raise ReconError(
            f"No month computed so far sets a factor for {effective.label}. "
            "Run «Factors» to see the months in which factors are billed.",
            code="not_found",
        )
    rider, letterhead = billed.terms.rider, snapshot.letterhead
    rates = rates_in_effect(snapshot.inputs, effective)
    lacking = omissions(letterhead, billed.terms, snapshot.inputs, effective)
    still_open = [m.period for m in billed.months if m.period in snapshot.open_periods]
    waiting = [c for c in billed.terms.categories if c not in billed.categories]
    return Document(
        title=f"{rider.words.sheet} No. {sheet.number}",
        subtitle=". ".join(filter(None, [letterhead.sheet.title, full_title(rider)])),
        company=letterhead.company,
        address=letterhead.address,
        blocks=(
            *_heading(billed, sheet, letterhead),
            *_not_as_filed(sheet, letterhead, rates),
            *_notices(billed, still_open, waiting),
            *form.factors(billed),
            *form.trued_up_charges(billed),
            *form.supply_charges(billed, rates, letterhead),
            SignatureBlock(("Issued by", "Title", "Date of filing")),
            *_workpapers(snapshot, billed, sheet, lacking),
        ),
        footer=f"Ledger head {snapshot.head.hash}",
        draft=bool(still_open) or NOT_YET in map(billed.why_none, waiting),
    )


def _heading(billed: Billed, sheet: Sheet, letterhead: Letterhead) -> Iterator[Block]:
    rider = billed.terms.rider
    first, *later = rider.factor.period_of(billed.effective)
    span = (
        f"billing months of {long_span(first, later[-1])}"
        if later
        else f"{first.label} billing month"
    )
    yield Heading(f"Effective for the {span}")
    cancels = "It cancels no earlier sheet."
    if sheet.cancels:
        number, month = sheet.cancels
        cancels = f"It cancels {rider.words.sheet} No. {number}, for {month.label}."
    addressed = f"For the {rider.regulator}. " if rider.regulator else ""
    tariff = letterhead.filing.filled_in(letterhead.sheet.supplemental_to) or rider.title
    yield Prose(f"{addressed}Supplemental to {tariff}. {cancels}")
    if sheet.correction_reason:
        yield Prose(sheet.correction_reason, "Correction.", "notice")


def _not_as_filed(sheet: Sheet, letterhead: Letterhead, rates: Rates) -> Iterator[Prose]:
    """A copy made after the filing must not pass for the sheet that was filed."""
    changes = [
        f'On the sheet that was filed, {key} was "{was}".'
        if was
        else f"It was filed with no {key}."
        for key, was in sheet.filed_with.items()
        if letterhead.particulars.get(key) != was
    ]
    records = [row.record for rows in (*rates.charges, rates.adders) for row in rows]
    if sheet.filed_at and max(records, default=0) > sheet.filed_at:
        changes.append("Some of its supply charges or adjustments were recorded after the filing.")
    if changes:
        yield Prose(" ".join(changes), "Not as filed.", "notice")


def _notices(billed: Billed, still_open: list[Month], waiting: list[str]) -> Iterator[Prose]:
    if still_open:
        months = listed(month.label for month in still_open)
        text = f"The figures from {months} are not closed, and may change."
        yield Prose(text, "Not for filing.", "notice")
    for reason, text in WITHOUT_A_FACTOR.items():
        if categories := [c for c in waiting if billed.why_none(c) == reason]:
            yield Prose(text.format(listed(categories)), f"{reason}.", "notice")


def _workpapers(
    snapshot: Snapshot, billed: Billed, sheet: Sheet, lacking: Sequence[str]
) -> Iterator[Block]:
    sections: dict[str, list[Block]] = {}
    in_force = in_force_from(billed.months[0].period, snapshot.history, snapshot.inputs)
    for category in billed.categories:
        for month in billed.months_of(category):
            workpaper = Workpaper(month, category, snapshot.figures)
            # The month's remaining balance depends on the factor billed in that month, so any
            # difference between that factor as filed and as computed is shown.
            earlier = list(filter(None, [in_force.get((month.period, category))]))
            blocks = [*workpaper.blocks(), *as_billed.differences(earlier, [month])]
            blocks += as_billed.charge_notices(c for factor in earlier for c in factor.charges)
            since = [each for each in snapshot.months if category in each.effective]
            blocks += clauses.waiting_blocks(
                since[-month.terms.rider.factor.period_months :], category
            )
            sections[f"{category}, from {month.period.label}"] = blocks
    if sheet.correction_reason:
        compared = correction.comparison(billed, sheet.superseded, snapshot.inputs)
        sections["The correction"] = [Prose(sheet.correction_reason, "Reason:"), *compared]
    sections |= _support(snapshot, billed)
    yield PageBreak()
    yield Prose(sheet.standing, "Filing:")
    if lacking:
        yield Prose(" ".join(lacking), "Warning: the sheet is incomplete.", "notice")
    yield Prose(snapshot.head.hash, "Read from the ledger at head:", "note")
    for number, (title, blocks) in enumerate(sections.items(), 1):
        yield Heading(f"Workpaper {number}. {title}")
        yield from blocks


def _support(snapshot: Snapshot, billed: Billed) -> dict[str, list[Block]]:
    """The annual statement's schedules, over just the months and categories behind this sheet."""
    rider = billed.terms.rider
    year = statement_of(rider.year_of(billed.months[-1].period), billed.months)
    lines = {name: year.categories[name] for name in billed.categories}
    statement = replace(year, months=billed.narrowed(), categories=lines)
    sections: dict[str, list[Block]] = {}
    if rider.orders and (ordered := _orders(snapshot, billed, statement)):
        sections[f"{rider.orders.name} and its interest"] = ordered
    if rider.contingency:
        sections["Default damages"] = monthly.damages(statement)
    sections |= provisions.provision_sections(statement.months)
    sections["Prior-period adjustments"] = monthly.prior_period_adjustments(statement)
    sections["Readings and settings"] = readings.readings_and_settings(statement)
    return sections


def _orders(snapshot: Snapshot, billed: Billed, statement: Statement) -> list[Block]:
    """Each order in these factors, from its first instalment, where its interest is worked out."""
    recorded = {scope_of(order) for order in snapshot.inputs.rows(Order)}
    scopes = recorded & {key.scope for month in statement.months for key in month.figures}
    if not scopes:
        return []
    history = tuple(
        replace(m, figures={k: f for k, f in m.figures.items() if k.scope in {*scopes, INPUTS}})
        for m in billed.narrowed(and_earlier=True)
    )
    return orders.order_schedules(replace(statement, months=history), snapshot.inputs)
