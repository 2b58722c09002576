"""The annual report that is filed with the regulator, with its reconciliation statement."""

from dataclasses import replace

from recon.core.errors import ReconError
from recon.core.wording import listed
from recon.filing.ledger_tie import ties
from recon.monthly.snapshot import Snapshot
from recon.trueup.factors import Factors, factors_of
from recon.trueup.in_force import InForceByMonth, in_force_from
from recon.trueup.statement import Statement, years_of
from reports.render.document import Block, Contents, Cover, Document, Heading, Prose, Schedule
from reports.schedules import (
    as_billed,
    billing,
    breakdowns,
    clauses,
    contingency,
    factor_schedules,
    monthly,
    orders,
    provisions,
    readings,
    summary,
)
from reports.schedules import statement as yearly
from reports.schedules.authorship import (
    APPROVALS,
    NARRATIVE,
    NOBODYS,
    Authorship,
    narrative_blocks,
    sign_off_blocks,
)
from reports.schedules.balances import remaining_balances
from reports.schedules.factors import as_filed
from reports.schedules.last_year import against_last_year
from reports.schedules.ledger_tie import ledger_tie, unexplained
from reports.schedules.numbering import numbered
from reports.schedules.stationery import CONFIDENTIAL, PUBLIC, in_the_docket, service_list
from reports.schedules.verification_page import verification_page
from reports.schedules.wording import addressed_to, full_title

STATEMENT = "Reconciliation statement"
READINGS = "Readings and settings"


def annual_report(
    snapshot: Snapshot,
    year: int,
    authorship: Authorship = NOBODYS,
    has_redacted_words: bool = False,
) -> Document:
    """It is a draft until the year's last month is closed, and while it awaits approval."""
    if year not in (years := years_of(snapshot.months)):
        remedy = f"Choose {' or '.join(map(str, years))}." if years else "Run «Close» first."
        raise ReconError(
            f"No month of {year} is closed, or ready to be computed. {remedy}", code="not_closed"
        )
    statement = snapshot.statement(year)
    terms = statement.months[-1].terms
    rider, covered = terms.rider, yearly.months_covered(statement)
    drafts = why_a_draft(snapshot, statement) or authorship.drafts
    sections = annual_sections(snapshot, statement, drafts)
    if authorship.narrative:
        sections.insert(1, (NARRATIVE, list(narrative_blocks(authorship.narrative))))
    if signed := sign_off_blocks(authorship, is_annual=True):
        sections.append((APPROVALS, signed))
    blocks: list[Block] = [Contents()]
    for number, (title, content) in enumerate(sections, 1):
        blocks += [
            Heading(f"{number}. {title}", kept_whole=title in (STATEMENT, READINGS)),
            *content,
        ]
    subject = (
        f"{rider.annual_report.title}, with its reconciliation statement, under {rider.title} "
        f"for {covered}"
    )
    settings = snapshot.letterhead.documents
    version = _version(snapshot, statement, has_redacted_words or authorship.is_confidential)
    particulars = _particulars(statement, settings.addressees)
    docket = in_the_docket(snapshot.letterhead, year, settings.exhibit)
    return Document(
        title=f"{rider.annual_report.title}, {year}",
        subtitle=full_title(rider),
        company=snapshot.letterhead.company,
        address=snapshot.letterhead.address,
        blocks=(
            *blocks,
            *service_list(snapshot.letterhead),
            *verification_page(
                snapshot.letterhead.company, subject, snapshot.head.hash, names=settings
            ),
        ),
        footer=f"Ledger head {snapshot.head.hash}",
        draft=bool(drafts),
        cover=Cover((*(("Version", label) for label in version), *particulars), tuple(drafts)),
        stationery=replace(docket, labels=(*version, *docket.labels)),
    )


def _version(snapshot: Snapshot, statement: Statement, has_secret_words: bool) -> tuple[str, ...]:
    """No label where the public version would say the same, so that the one report can be filed."""
    if snapshot.public:
        return (PUBLIC,)
    return (CONFIDENTIAL,) if has_secret_words or any(ties(snapshot, statement.months)) else ()


def why_a_draft(snapshot: Snapshot, statement: Statement) -> list[Prose]:
    year = statement.months[-1].terms.rider.months_of(statement.year)
    reasons = []
    if still_open := [month.label for month in snapshot.open_periods if month in year]:
        reasons.append(
            f"{listed(still_open)} {'is' if len(still_open) == 1 else 'are'} not closed. Figures "
            "for an open month are provisional, and so is every total that includes them."
        )
    if statement.last_period != year[-1]:
        reasons.append(
            f"The year runs through {year[-1].label}, and this report stops at "
            f"{statement.last_period.label}."
        )
    return [Prose(" ".join(reasons), "Draft, not for filing.", "notice")] if reasons else []


def _particulars(statement: Statement, addressees: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    rider = statement.months[-1].terms.rider
    return (
        ("Period", yearly.months_covered(statement)),
        (
            "Category" if len(statement.categories) == 1 else "Categories",
            listed(statement.categories),
        ),
        ("Prepared under", rider.annual_report.citation or rider.title),
        *addressed_to(rider, instead=addressees),
    )


def annual_sections(
    snapshot: Snapshot, statement: Statement, drafts: list[Prose]
) -> list[tuple[str, list[Block]]]:
    rider = statement.months[-1].terms.rider
    in_force = in_force_from(statement.first_period, snapshot.history, snapshot.inputs)
    differing = as_billed.differing(statement, in_force)
    sections = [
        (
            "Summary",
            [*drafts, *unexplained(snapshot, statement), *summary.summary(statement, in_force)],
        ),
        (STATEMENT, [*_reconciliation(statement), *as_billed.notices(statement, in_force)]),
        (
            "Factors and balances in charts" if rider.has_factor else "Balances in a chart",
            summary.charts(statement),
        ),
        *(
            (f"{c}, month by month", _category(snapshot, statement, in_force, c))
            for c in statement.categories
        ),
        ("Cost by type", breakdowns.cost_by_type(snapshot, statement)),
        ("Revenue", breakdowns.revenue_schedules(snapshot, statement)),
        ("Usage against forecast", billing.usage_schedules(snapshot, statement)),
        ("Factors filed and billed", billing.factor_comparisons(snapshot, statement, in_force)),
        (
            "Remaining balances",
            [*remaining_balances(statement), *as_billed.differences(differing, statement.months)]
            if rider.has_factor
            else [],
        ),
    ]
    if rider.contingency:
        sections.append(("Contingency supply and default damages", _contingency(statement)))
    if rider.orders:
        title = f"Orders and their interest: {rider.orders.name}"
        sections.append((title, orders.order_schedules(statement, snapshot.inputs)))
    sections += [
        *provisions.provision_sections(statement.months, in_force).items(),
        ("Prior-period adjustments", monthly.prior_period_adjustments(statement)),
        ("This year against last", against_last_year(snapshot, statement)),
        ("Tie to the general ledger", ledger_tie(snapshot, statement)),
        (READINGS, readings.readings_and_settings(statement)),
    ]
    filled = [(title, blocks) for title, blocks in sections if blocks]
    return numbered(filled, snapshot.figures | dict(statement.figures))


def _reconciliation(statement: Statement) -> list[Block]:
    rider = statement.months[-1].terms.rider
    text = (
        f"The costs recoverable under {rider.title} for {yearly.months_covered(statement)}, "
        "against the revenues that arose from it."
    )
    return [
        Prose(text),
        yearly.costs_against_revenues(statement),
        yearly.balance(statement),
        *([yearly.proof(statement)] if rider.has_factor else []),
        *yearly.disclosures(statement),
    ]


def _category(
    snapshot: Snapshot, statement: Statement, in_force: InForceByMonth, category: str
) -> list[Block]:
    rider = statement.months[-1].terms.rider
    months = monthly.months_of(statement, category)
    balance = [monthly.roll_forward(statement, category), *clauses.sharing_blocks(months, category)]
    if not rider.has_factor:
        return [*balance, *monthly.interest(statement, category)]
    factors = Factors(line for line in factors_of(statement.months) if line.category == category)
    workings = factor_schedules(factors, rider, in_force, snapshot.figures)
    schedules = [block for block in workings if isinstance(block, Schedule)]
    # With several components, the last schedule only adds them up. It is left out, because the
    # proof's schedule already does that.
    return [
        *balance,
        as_filed(monthly.factors_and_proof(statement, category), factors, in_force),
        *schedules[: len(schedules) - (len(rider.components) > 1)],
        *clauses.waiting_blocks(months, category),
    ]


def _contingency(statement: Statement) -> list[Block]:
    none: list[Block] = [Prose("No contingency supply was booked in these months.")]
    bought = contingency.purchase_schedules(statement.months)
    return [*(bought or none), *monthly.damages(statement)]
