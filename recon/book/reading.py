"""What is worked out from a book without changing it: status, checks, statements and audits."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from recon.book.contents import BookContents
from recon.book.preview_options import other_forecast, typical_usage
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.paths import (
    AnyFile,
    AnyFiles,
    NamedBytes,
    file_of,
    files_of,
)
from recon.core.periods import AnyDay, AnyMonth, Month, month_or_none
from recon.core.progress import Progress
from recon.discovery.request_log import request_deadlines, request_log
from recon.filing.carry_over import carried_over, ruling_of
from recon.filing.checklist import Checklist, checklists_of
from recon.filing.journal_accounts import ACCOUNTS_NAME
from recon.filing.recording import Corrections, Filings, corrections_in, day_of
from recon.filing.status import Status, status_of
from recon.intake.typed_numbers import AnyNumber
from recon.monthly.approval.controls import CONTROLS, refuse_unless_required
from recon.monthly.approval.standing import Approvals, Standings
from recon.monthly.approval.trail import Attachment, subject_of
from recon.monthly.filings import Register, Sheet, sheet_for
from recon.monthly.importing.imports import ImportName, names_of
from recon.monthly.importing.input_files import read_inputs
from recon.monthly.importing.remembered import memory_of
from recon.monthly.snapshot import Reach, Snapshot, snapshot_of
from recon.monthly.verification import Verification, verify_ledger
from recon.system.toml_files import known
from recon.trueup.factors import Factors, factors_of
from recon.trueup.final import FinalStatement, final_statement_of
from recon.trueup.in_force import InForceByMonth, in_force_from
from recon.trueup.preview import TYPICAL_USAGE, Preview, preview_of
from recon.trueup.statement import Statement, statement_of

if TYPE_CHECKING:
    from recon.audit.annual import Audit
    from recon.audit.engagement import Engagement
    from recon.audit.restating import Restatement
    from recon.audit.sample_evaluation import Evaluation
    from recon.audit.workpapers import Evidence
    from recon.book.projecting import AnyScenarios
    from recon.discovery.narrative import Narrative
    from recon.filing.journal import Journal
    from recon.filing.variance import Variance
    from recon.intake.mapping.choices import Choices
    from recon.monthly.checks.acknowledgements import Acknowledgements
    from recon.monthly.checks.findings import Findings
    from recon.monthly.checks.listing import RuleList
    from recon.monthly.explanation import Explanation, FigureList
    from recon.onboarding.comparison import Comparison
    from recon.onboarding.opening import OpeningTable
    from recon.trueup.projection import Projection


class BookReading(BookContents):
    def sheet_omissions(self, effective: AnyMonth) -> list[str]:
        """What the tariff's form asks of that month's sheet and the book lacks, with remedies."""
        from recon.filing.omissions import omissions

        with self.ledger.reading() as ledger:
            inputs = Inputs(facts=ledger.facts())
        return omissions(self.letterhead, self.terms, inputs, Month.parse(effective))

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
            remembered = memory_of(ledger).mappings
        return draft_mapping(file_of(file), terms, table, remembered)

    def mapping_choices(self, file: AnyFile, *, as_export: bool | None = None) -> "Choices":
        """What `suggest_mapping` drafts, as choices for a form. `as_export` starts afresh."""
        from recon.monthly.importing.drafting import first_choices

        with self.ledger.reading() as ledger:
            remembered = memory_of(ledger).mappings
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

    def statement(self, year: int, *, category: str | None = None) -> Statement:
        only = known(category, "category", self.closed_terms.categories)
        with self.ledger.reading() as ledger:
            months = ledger.months(on_demand=True)
            # The statement outlives the transaction, so its own months are read now.
            own = [m.in_memory() if m.terms.rider.year_of(m.period) == year else m for m in months]
            return statement_of(year, own, only)

    def preview(
        self,
        *,
        months: int | Iterable[int] = (),
        forecasts: AnyNumber | Iterable[AnyNumber] = (),
        kwh: AnyNumber | None = None,
        category: str | None = None,
    ) -> Preview:
        """The next open month's factor, also under other periods or forecasts. Writes nothing."""
        periods = [months] if isinstance(months, int) else list(months)
        given = [forecasts] if isinstance(forecasts, AnyNumber) else forecasts
        others = [other_forecast(forecast) for forecast in given]
        usage = typical_usage(TYPICAL_USAGE if kwh is None else kwh)
        with self.ledger.reading() as ledger:
            terms = self.open_terms(ledger)
            only = known(category, "category", terms.categories)
            return preview_of(terms, ledger.inputs(), ledger.months(), periods, others, usage, only)

    def variance(self, month: AnyMonth, category: str) -> "Variance":
        """Why the factor from that month's costs differs from the last, open or not."""
        from recon.filing.variance import variance_of

        period = Month.parse(month)
        return variance_of(self.snapshot(Reach(period, period - 1)), period, category)

    def project(
        self,
        files: AnyFiles = (),
        *,
        months: int = 12,
        scenarios: "AnyScenarios" = (),
        assume: str | Iterable[str] = (),
        kwh: AnyNumber | None = None,
        category: str | None = None,
        mapping: AnyFile | None = None,
        no_mapping: bool = False,
    ) -> "Projection":
        """Factors and balances from the first open month on, under forecasts. Writes nothing."""
        from recon.book.projecting import project

        usage = typical_usage(TYPICAL_USAGE if kwh is None else kwh)
        with self.ledger.reading() as ledger:
            return project(
                ledger, self.open_terms(ledger), files_of(files), months, scenarios, assume, usage,
                category, file_of(mapping) if mapping else None, no_mapping,
            )  # fmt: skip

    def final_statement(
        self,
        *,
        docket: str | None = None,
        flowed_on: str | date | None = None,
        decided_on: str | date | None = None,
        first_effective: AnyMonth | None = None,
        months: int | None = None,
    ) -> FinalStatement:
        """What is left at the last close. A docket and its dates draft the successor's order."""
        ruling = ruling_of(docket, flowed_on, decided_on, first_effective, months)
        with self.ledger.reading() as ledger:
            final = final_statement_of(ledger.months(), ledger.inputs())
            return carried_over(final, self.open_terms(ledger).rider, self.folder, ruling)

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

    def evidence_file(self, evidence: "Evidence") -> NamedBytes:
        with self.ledger.reading() as ledger:
            return NamedBytes(evidence.name, ledger.source_content(evidence.stored_as))

    def opening(self, files: AnyFiles = (), *, mapping: AnyFile | None = None) -> "OpeningTable":
        """The opening table, from the last ledger balances, filed factors and unbilled revenue."""
        from recon.onboarding.opening import opening_table
        from recon.onboarding.opening_inputs import opening_inputs, starting_tables

        terms, through = self.terms, file_of(mapping) if mapping else None
        read = read_inputs(files_of(files), terms, None, through, offered=starting_tables(terms))
        with self.ledger.reading() as ledger:
            return opening_table(terms, opening_inputs(read, Inputs(facts=ledger.facts()), terms))

    def compare(self, file: AnyFile, *, mapping: AnyFile | None = None) -> "Comparison":
        """The department's own factors, balances and terms, beside the book's."""
        from recon.onboarding.comparison import comparison_of
        from recon.onboarding.workbook_figures import comparison_table, stated_in

        given, through = file_of(file), file_of(mapping) if mapping else None
        with self.ledger.reading() as ledger:
            terms, inputs = self.open_terms(ledger), ledger.inputs()
            # A mapping beside the file is for its import, where "revenue" means billed revenue.
            offered = [comparison_table(terms)]
            read = read_inputs([given], terms, None, through, offered=offered, beside=False)
            snapshot = snapshot_of(ledger, Reach(inputs.last_month or terms.first_period), terms)
        notes = [note for each in read for table in each.tables for note in table.notes]
        return comparison_of(given.name, list(stated_in(read)), notes, snapshot, inputs)

    def restate(
        self,
        files: AnyFiles = (),
        *,
        settings: Mapping[str, object] | None = None,
        mapping: AnyFile | None = None,
        docket: str | None = None,
        staff_discussion: str | None = None,
        decided_on: AnyDay | None = None,
        first_effective: AnyMonth | None = None,
        months: int = 1,
        supersedes: ImportName | Iterable[ImportName] = (),
        audit: int | None = None,
        exceptions: str | Iterable[str] = (),
        leave_out: str | Iterable[str] = (),
    ) -> "Restatement":
        """The closed months under corrected rows or other settings, with a draft of the order.

        `audit` is a year whose confirmed exceptions are put right: `exceptions`, or else all.
        While one is neither put right nor in `leave_out`, the result is partial and has no order.
        """
        from recon.audit.restating import Authority, restate

        decided = day_of(decided_on, "«Decided on»") if decided_on else None
        when = month_or_none(first_effective)
        authority = Authority(docket, staff_discussion, decided, when, months)
        with self.ledger.reading() as ledger:
            terms = self.open_terms(ledger)
            through = file_of(mapping) if mapping else None
            read = read_inputs(files_of(files), terms, None, through, memory=memory_of(ledger))
            named = [[n] if isinstance(n, str) else list(n) for n in (exceptions, leave_out)]
            return restate(
                ledger, terms, read, settings or {}, authority, names_of(supersedes), audit, *named
            )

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
