"""What is worked out beside the book, on other figures or choices than its own."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import TYPE_CHECKING

from recon.book.contents import BookContents
from recon.book.preview_options import other_forecast, typical_usage
from recon.book.roles import CLEARED
from recon.core.inputs import Inputs
from recon.core.paths import (
    AnyFile,
    AnyFiles,
    file_of,
    files_of,
)
from recon.core.periods import AnyDay, AnyMonth, month_or_none
from recon.filing.carry_over import carried_over, ruling_of
from recon.filing.recording import day_of
from recon.intake.typed_numbers import AnyNumber
from recon.monthly.importing.imports import ImportName, names_of
from recon.monthly.importing.input_files import read_inputs
from recon.monthly.importing.remembered import memory_of
from recon.monthly.snapshot import Reach, snapshot_of
from recon.system.toml_files import known
from recon.trueup.final import FinalStatement, final_statement_of
from recon.trueup.preview import TYPICAL_USAGE, Preview, preview_of

if TYPE_CHECKING:
    from recon.audit.restating import Restatement
    from recon.book.projecting import AnyScenarios
    from recon.onboarding.comparison import Comparison
    from recon.onboarding.opening import OpeningTable
    from recon.trueup.projection import Projection


class BookTrying(BookContents):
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

        if audit is not None:
            self.require(CLEARED, "restate what the audit confirmed")
        decided = day_of(decided_on, "«Decided on»") if decided_on else None
        when = month_or_none(first_effective)
        authority = Authority(docket, staff_discussion, decided, when, months)
        with self.ledger.reading() as ledger:
            terms = self.open_terms(ledger)
            through = file_of(mapping) if mapping else None
            read = read_inputs(files_of(files), terms, None, through, memory=memory_of(ledger))
            tables = {table.table for file in read for table in file.tables}
            if not all(map(self._may_see_table, tables)):
                self.require(CLEARED, "set restricted rows beside the book's")
            supersedes = names_of(supersedes)
            self._require_known(ledger, supersedes, read)
            named = [[n] if isinstance(n, str) else list(n) for n in (exceptions, leave_out)]
            return restate(
                ledger, terms, read, settings or {}, authority, supersedes, audit, *named
            )
