"""What is worked out from a book without changing it: status, checks, statements and audits."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from recon.book.roles import CLEARED
from recon.book.trying import BookTrying
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.paths import (
    AnyFile,
    NamedBytes,
    file_of,
)
from recon.core.periods import AnyDay, AnyMonth, Month, month_or_none
from recon.core.progress import Progress
from recon.discovery.request_log import request_deadlines, request_log
from recon.filing.checklist import Checklist, checklists_of
from recon.filing.journal_accounts import ACCOUNTS_NAME
from recon.filing.recording import Corrections, Filings, corrections_in, day_of
from recon.filing.status import Status, status_of
from recon.monthly.approval.controls import CONTROLS, refuse_unless_required
from recon.monthly.approval.standing import Approvals, Standings
from recon.monthly.approval.trail import Attachment, Trail, subject_of
from recon.monthly.filings import Register, Sheet, sheet_for
from recon.monthly.importing.remembered import memory_of
from recon.monthly.snapshot import Reach, Snapshot, snapshot_of
from recon.monthly.verification import Verification, verify_ledger
from recon.system.toml_files import known
from recon.trueup.factors import Factors, factors_of
from recon.trueup.in_force import InForceByMonth, in_force_from
from recon.trueup.statement import Statement, statement_of

if TYPE_CHECKING:
    from recon.audit.annual import Audit
    from recon.audit.engagement import Engagement
    from recon.audit.sample_evaluation import Evaluation
    from recon.audit.sampling import Draw
    from recon.audit.waiting import SentFinding
    from recon.audit.workpapers import Evidence, Workpapers
    from recon.billing.hourly.book_rates import BookRates
    from recon.billing.runs import RatedMonth
    from recon.discovery.narrative import Narrative
    from recon.filing.journal import Journal
    from recon.filing.variance import Variance
    from recon.intake.mapping.choices import Choices
    from recon.monthly.checks.acknowledgements import Acknowledgements
    from recon.monthly.checks.findings import Findings
    from recon.monthly.checks.listing import RuleList
    from recon.monthly.explanation import Explanation, FigureList


class BookReading(BookTrying):
    def sheet_omissions(self, effective: AnyMonth) -> list[str]:
        """What the tariff's form asks of that month's sheet and the book lacks, with remedies."""
        from recon.filing.omissions import omissions

        with self.ledger.reading() as ledger:
            inputs = Inputs(facts=ledger.facts())
        return [*omissions(self.letterhead, self.terms, inputs, Month.parse(effective))]

    def status(self, on: AnyDay | None = None) -> Status:
        """Where the book stands. Deadlines are seen from `on`, by default today."""
        letterhead = self.letterhead if self.needs_approval else None
        with self.ledger.reading() as ledger:
            terms = self.open_terms(ledger)
            approvals = Approvals(ledger, terms, letterhead) if letterhead else None
            day = day_of(on, "«Date»")
            owed = request_deadlines(request_log(ledger), day)
            return status_of(ledger, terms, day, approvals, owed)

    def checklists(self) -> list[Checklist]:
        """Each month so far, with what an open one still lacks. The rules do not run."""
        with self.ledger.reading() as ledger:
            return checklists_of(ledger, self.open_terms(ledger))

    def sheet(self, effective: AnyMonth) -> Sheet:
        """The number, filing day and standing of the sheet for a billing month."""
        with self.ledger.reading() as ledger:
            return sheet_for(ledger, Month.parse(effective), self.open_terms(ledger))

    def approvals(self, subject: AnyMonth | int | None = None) -> Standings:
        """Where each month and annual report stands, with its steps, comments and files."""
        letterhead = self.letterhead
        with self.ledger.reading() as ledger:
            if not ledger.events(CONTROLS):
                refuse_unless_required(ledger, self._states_approval)
            found = Approvals(ledger, self.open_terms(ledger), letterhead)
            return Standings([found.of(subject_of(subject))]) if subject else found.all()

    def attachment(self, attached: Attachment) -> NamedBytes:
        with self.ledger.reading() as ledger:
            # The auditor's evidence is stored in the same way.
            if not any(attached in step.attached for step in Trail(ledger).steps):
                self.require(CLEARED, "read that file")
            return NamedBytes(attached.name, ledger.source_content(attached.record))

    def narrative(self, year: int, *, draft: bool = False) -> "Narrative":
        """The year's stored narrative. With `draft`, or with none stored, a factual draft."""
        from recon.discovery.narrative import narrative_for

        with self.ledger.reading() as ledger:
            return narrative_for(ledger, self.open_terms(ledger), year, draft)

    def filings(self) -> Filings:
        with self.ledger.reading() as ledger:
            found = Register(ledger, self.open_terms(ledger)).filings
            return Filings(sorted(found, key=lambda filing: filing.effective))

    def corrections(self) -> Corrections:
        """The factors of each superseded close, beside those that now stand."""
        with self.ledger.reading() as ledger:
            return corrections_in(Register(ledger, self.terms))

    def check(self, through: AnyMonth | None = None) -> "Findings":
        """Run the rules on the open months, by default all that have entries. Writes nothing."""
        from recon.monthly.closing import review_open_months

        with self.ledger.reading() as ledger:
            terms = self.open_terms(ledger)
            return review_open_months(
                ledger, terms, month_or_none(through), self.own_rules()
            ).findings

    def journal(
        self,
        *,
        first: AnyMonth | None = None,
        through: AnyMonth | None = None,
        category: str | None = None,
        accounts: AnyFile | None = None,
        opening: bool = False,
        reverse: Iterable[int] = (),
    ) -> "Journal":
        """The closed months' deferral entries, balanced, for the general ledger.

        Without `accounts`, those in the book's journal-accounts.toml are used, if it has one.
        """
        from recon.filing.journal import journal_of

        if accounts is None and (self.folder / ACCOUNTS_NAME).is_file():
            accounts = self.folder / ACCOUNTS_NAME
        categories, letterhead = self.closed_terms.categories, self.letterhead
        with self.ledger.reading() as ledger:
            found = journal_of(
                ledger, categories, first=first, through=through, category=category,
                accounts=accounts, opening=opening, reverse=reverse,
            )  # fmt: skip
        return replace(found, company=letterhead.company, address=letterhead.address)

    def sample(self, year: int, kind: str | None = None) -> "Evaluation":
        """The year's latest draw, evaluated with the vouching imported so far."""
        from recon.audit.sampling_procedure import latest_sample
        from recon.book.sample_options import kind_to_sample

        with self.ledger.reading() as ledger:
            return latest_sample(ledger, year, kind_to_sample(kind, self.terms))

    def suggest_mapping(
        self, file: AnyFile, *, table: str | None = None, to_compare: bool = False
    ) -> str:
        """A draft of the file's mapping, as TOML text for a person to finish."""
        from recon.monthly.importing.drafting import draft_mapping
        from recon.onboarding.workbook_figures import comparison_table

        terms = self.terms
        if to_compare:
            return draft_mapping(file_of(file), terms, offered=[comparison_table(terms)])
        with self.ledger.reading() as ledger:
            remembered = memory_of(ledger, auditors=self._is_auditor).mappings
        return draft_mapping(file_of(file), terms, table, remembered)

    def mapping_choices(self, file: AnyFile, *, as_export: bool | None = None) -> "Choices":
        """What `suggest_mapping` drafts, as choices for a form. `as_export` starts afresh."""
        from recon.monthly.importing.drafting import first_choices

        with self.ledger.reading() as ledger:
            remembered = memory_of(ledger, auditors=self._is_auditor).mappings
        return first_choices(file_of(file), self.terms, remembered, as_export)

    def figures(self, month: AnyMonth | int, category: str) -> "FigureList":
        """The figures that `explain` can be asked for."""
        from recon.monthly.explanation import list_figures

        return list_figures(self, month, category)

    def rules(self) -> "RuleList":
        """The built-in rules that apply to the book's rider, and those of its rules.toml."""
        from recon.monthly.checks.listing import list_rules

        return list_rules(self.own_rules(), self.terms.rider)

    def acknowledgements(self) -> "Acknowledgements":
        """Every acknowledgement ever recorded, each standing or lapsed."""
        from recon.monthly.closing import acknowledgements_of

        with self.ledger.reading() as ledger:
            return acknowledgements_of(ledger, self.open_terms(ledger), self.own_rules())

    def factors(
        self,
        *,
        period: AnyMonth | None = None,
        effective: AnyMonth | None = None,
        category: str | None = None,
    ) -> Factors:
        """The closed months' factors. `period` is the determination month."""
        category = known(category, "category", self.closed_terms.categories)
        determined, billed = month_or_none(period), month_or_none(effective)
        return Factors(
            line
            for line in factors_of(self.months())
            if determined in (None, line.period)
            and billed in (None, line.effective)
            and category in (None, line.category)
        )

    def in_force(self, factors: Factors) -> InForceByMonth:
        """What bills carry where these factors are billed: as filed, or else as computed."""
        wanted = {(line.effective, line.category) for line in factors}
        if not wanted:
            return {}
        with self.ledger.reading() as ledger:
            months, inputs = ledger.months(on_demand=True), Inputs(facts=ledger.facts())
            found = in_force_from(min(wanted)[0], months, inputs)
        return {key: factor for key, factor in found.items() if key in wanted}

    def hourly_rates(self) -> "BookRates":
        """The factor and the charges in force, for pricing hourly bills."""
        from recon.billing.hourly.book_rates import rates_in_force

        with self.ledger.reading() as ledger:
            terms, inputs = self.open_terms(ledger), Inputs(facts=ledger.facts())
            closed = ledger.months()
        return lambda month, service: rates_in_force(month, service, terms, inputs, closed)

    def statement(self, year: int, *, category: str | None = None) -> Statement:
        only = known(category, "category", self.closed_terms.categories)
        with self.ledger.reading() as ledger:
            months = ledger.months(on_demand=True)
            # The statement outlives the transaction, so its own months are read now.
            own = [m.in_memory() if m.terms.rider.year_of(m.period) == year else m for m in months]
            return statement_of(year, own, only)

    def variance(self, month: AnyMonth, category: str) -> "Variance":
        """Why the factor from that month's costs differs from the last, open or not."""
        from recon.filing.variance import variance_of

        period = Month.parse(month)
        first = period - (2 * self.closed_terms.rider.factor.period_months - 1)
        return variance_of(self.snapshot(Reach(period, first)), period, category)

    def audit(self, year: int, *, progress: Progress | None = None) -> "Audit":
        """Each audit procedure's result, with none of the auditor's words."""
        from recon.audit.annual import audit_year

        with self.ledger.reading() as ledger:
            return audit_year(ledger, year, progress)

    def engagement(self, year: int, *, progress: Progress | None = None) -> "Engagement":
        """The whole audit: its results, and all that people have recorded. It is restricted."""
        from recon.audit.engagement import engagement_of

        with self.ledger.reading() as ledger:
            return engagement_of(ledger, year, progress)

    def draws(self, year: int) -> "list[Draw]":
        """The year's samples as they were drawn, oldest first. `sample` evaluates one."""
        from recon.audit.sampling import draws

        with self.ledger.reading() as ledger:
            return draws(ledger, year)

    def rated_months(self) -> "list[RatedMonth]":
        """Each month of each recorded run of `bills`, oldest run first."""
        from recon.billing.runs import rated_months

        with self.ledger.reading() as ledger:
            return rated_months(ledger)

    def sent_findings(self) -> "list[SentFinding]":
        """Newest year first. One that has been reworded is left out until it is sent again."""
        from recon.audit.waiting import sent_findings

        with self.ledger.reading() as ledger:
            return list(sent_findings(ledger))

    def audits_to_review(self) -> "list[Workpapers]":
        """Those whose auditors have given their conclusions. It runs no procedure."""
        from recon.audit.waiting import awaiting_review

        rider = self.closed_terms.rider
        with self.ledger.reading() as ledger:
            return list(awaiting_review(ledger, rider))

    def audits_concluded(self) -> list[int]:
        """The years whose auditors have given their conclusions, reviewed or not."""
        from recon.audit.waiting import concluded

        rider = self.closed_terms.rider
        with self.ledger.reading() as ledger:
            return [papers.year for papers in concluded(ledger, rider)]

    def evidence_file(self, evidence: "Evidence") -> NamedBytes:
        with self.ledger.reading() as ledger:
            return NamedBytes(evidence.name, ledger.source_content(evidence.stored_as))

    def explain(
        self,
        month: AnyMonth | int,
        category: str,
        figure: str | None = None,
        *,
        depth: int | None = None,
        all_months: bool = False,
    ) -> "Explanation":
        """A figure's derivation, down to file and line. A year gives a line of its statement."""
        from recon.monthly.explanation import explain

        return explain(self, month, category, figure, depth=depth, all_months=all_months)

    def verify(self, *, head: str | None = None, progress: Progress | None = None) -> Verification:
        """Check the hash chain, read the source files again, and compute each closed month again.

        `head` is one that was kept elsewhere, such as on a filed report. The chain must contain it.
        """
        with self.ledger.reading() as ledger:
            try:
                terms = self.terms
            except ReconError:  # A fault in book.toml must not keep the ledger from being checked.
                terms = self.closed_terms
            return verify_ledger(ledger, terms, head, progress)

    def snapshot(self, through: AnyMonth | Reach) -> Snapshot:
        """All that a document needs, read at once. Open months are computed provisionally."""
        reach = through if isinstance(through, Reach) else Reach(Month.parse(through))
        with self.ledger.reading() as ledger:
            closed = ledger.months(on_demand=True)
            is_closed = closed and reach.last <= closed[-1].period
            return snapshot_of(ledger, reach, None if is_closed else self.open_terms(ledger))
