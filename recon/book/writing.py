"""`Book` itself: starting a book, and every call that records something in its ledger."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from recon.book.approving import BookApproving
from recon.book.auditing import BookAuditing
from recon.book.configuring import BookConfiguring
from recon.book.drafting import BookDrafting, drop_waiting, require_cleared
from recon.book.environment import current_user, locate
from recon.book.importing import BookImporting
from recon.book.logging_requests import BookRequestLog
from recon.book.roles import APPROVERS, COUNSEL, Person, refusal
from recon.book.rules import ruled
from recon.core.arithmetic import exact_methods
from recon.core.errors import ReconError
from recon.core.paths import AnyFile, AnyFiles, AnyPath, NamedBytes, file_of
from recon.core.periods import AnyDay, AnyMonth, Month, month_or_none
from recon.core.progress import Progress
from recon.filing.deadlines import Due, record_submission
from recon.filing.recording import past_day, record_filing, reopen
from recon.intake.typed_numbers import AnyNumber
from recon.ledger.records import Reopening
from recon.monthly.approval.controls import SecondPersonNeededError, is_required
from recon.monthly.approval.months import first_open
from recon.monthly.filings import Filing
from recon.system.toml_files import known

if TYPE_CHECKING:
    from recon.audit.sample_evaluation import Evaluation
    from recon.billing.bills import Bills
    from recon.discovery.recorded import Recorded
    from recon.discovery.rulings import Rulings
    from recon.monthly.checks.acknowledgements import Acknowledgements
    from recon.monthly.closing import Closing

_STILL_ON = (
    " book.toml no longer asks for approval, but it stays on until «Turn approval off» records why."
)


@exact_methods
@ruled
class Book(
    BookImporting, BookAuditing, BookApproving, BookConfiguring, BookDrafting, BookRequestLog
):
    """A folder with `book.toml` and a ledger. Months are given as `Month` or as "2007-01".

    Bad input raises `ReconError` and leaves the ledger as it was. Each call that records takes
    `expect`, a head: if the ledger's is another by then, it raises `BookChangedError`.
    """

    @classmethod
    def open(
        cls,
        folder: AnyPath = ".",
        *,
        user: str | None = None,
        database: str | None = None,
        person: Person | None = None,
    ) -> "Book":
        return cls(folder, user=user, database=database, person=person)

    @classmethod
    def create(
        cls,
        folder: AnyPath,
        config: AnyFile | None = None,
        *,
        company: str | None = None,
        rider: str | None = None,
        first_period: AnyMonth | None = None,
        categories: Sequence[str] = (),
        rider_file: AnyFile | None = None,
        user: str | None = None,
        database: str | None = None,
    ) -> "Book":
        """Start a book from a `config` file or from the other arguments, with blank templates."""
        from recon.book.create import found_book

        found_book(
            Path(folder), file_of(config) if config else None, user or current_user(),
            company, rider, str(first_period) if first_period else None, categories, database,
            file_of(rider_file) if rider_file else None,
        )  # fmt: skip
        book = cls(folder, user=user, database=database)
        if book._states_approval:
            with book._writing(None) as ledger:
                ledger.keep_preamble()
        return book

    @classmethod
    def restore(cls, path: AnyFile, folder: AnyPath, *, database: str | None = None) -> "Book":
        """Make a book from a backup, in a new folder."""
        from recon.ledger.backups import restore_backup

        restore_backup(file_of(path), Path(folder), locate(Path(folder), database))
        return cls(folder, database=database)

    def record_filing(
        self,
        effective: AnyMonth,
        postmarked: AnyDay,
        *,
        special_permission: str | None = None,
        expect: str | None = None,
    ) -> Filing:
        """Record a sheet as filed. One too late for the tariff raises `PermissionNeededError`."""
        month, day = Month.parse(effective), past_day(postmarked, "«Postmarked»")
        particulars = self.letterhead.particulars
        with self._writing(expect) as ledger:
            terms = self.open_terms(ledger)
            return record_filing(ledger, terms, month, day, special_permission, particulars)

    def record_submission(
        self, report: str, year: int, *, on: AnyDay | None = None, expect: str | None = None
    ) -> Due:
        """Record a yearly report as submitted. `report` is a word of its title."""
        with self._writing(expect) as ledger:
            terms = self.open_terms(ledger)
            return record_submission(ledger, terms, report, year, past_day(on, "«Date»"))

    def reopen(
        self, period: AnyMonth, *, reason: str, on: AnyDay | None = None, expect: str | None = None
    ) -> Reopening:
        """Supersede a close and any after it. Allowed only before its factor takes effect.

        With approval on, the first person's call records a request and raises
        `SecondPersonNeededError`. The same call by another person then reopens the month.
        """
        month, day = Month.parse(period), past_day(on, "«Date»")
        with self._writing(expect) as ledger:
            needs_two = is_required(ledger, self._states_approval)
            reopening = reopen(ledger, self.terms, month, reason, day, needs_two)
            if reopening and needs_two:  # The refusal abandons the transaction.
                self.require(APPROVERS, "agree to reopen a month")
        if reopening is None:
            raise SecondPersonNeededError(
                f"Your request to reopen {month} is recorded. It stays closed until a second "
                f"person runs «Reopen» {month} too."
            )
        return reopening

    def close(
        self, through: AnyMonth, *, progress: Progress | None = None, expect: str | None = None
    ) -> "Closing":
        """Check, compute and freeze each open month in turn, up to the first that is blocked."""
        from recon.monthly.closing import close_months

        with self._writing(expect) as ledger:
            terms, last = self.open_terms(ledger), Month.parse(through)
            if last < terms.first_period:
                raise ReconError(f"{last} is before the book's first month, {terms.first_period}.")
            first = first_open(ledger, terms)
            if last < first or not is_required(ledger, self._states_approval):
                return close_months(ledger, terms, last, self.own_rules(), progress)
            ledger.keep_preamble()  # Or whoever was refused could just edit book.toml.
        raise SecondPersonNeededError(
            f"This book needs approval, so no month was closed. One person runs «Prepare» {first}, "
            f"and another then closes it with «Approve» {first}."
            + _STILL_ON
            * (not self._states_approval)
        )

    def bills(
        self,
        files: AnyFiles,
        *,
        tolerance: AnyNumber = "0.00",
        unbilled: AnyMonth | None = None,
        count_both_dates: bool = False,
        progress: Progress | None = None,
        all_exceptions: AnyPath | None = None,
        names: Sequence[str] = (),
        expect: str | None = None,
    ) -> "Bills":
        """Compute every bill of a register again, and record the run as evidence for the audit.

        `names`, one for each file, stand for their paths in every message and result.
        """
        from recon.book.bills import rerate_bills

        return rerate_bills(
            self, files, tolerance=tolerance, unbilled=unbilled,
            count_both_dates=count_both_dates, progress=progress, all_exceptions=all_exceptions,
            names=names, expect=expect,
        )  # fmt: skip

    def draw_sample(
        self,
        year: int,
        *,
        tolerable: AnyNumber,
        confidence: AnyNumber | None = None,
        expected: AnyNumber | None = None,
        seed: int | None = None,
        kind: str | None = None,
        expect: str | None = None,
    ) -> "Evaluation":
        """Draw a year's costs, or one `kind` of entry. Asking again for a draw records nothing."""
        from recon.audit.sampling import draw_sample
        from recon.audit.sampling_procedure import latest_sample
        from recon.book.sample_options import design_of, kind_to_sample

        design = design_of(tolerable, confidence, expected, seed, kind_to_sample(kind, self.terms))
        with self._writing(expect) as ledger:
            draw_sample(ledger, self.open_terms(ledger), year, design, seed)
            return latest_sample(ledger, year, design.kind)

    def record_responses(
        self,
        responses: Sequence["Recorded"],
        *,
        expect: str,
        files: Mapping[str, NamedBytes] | None = None,
    ) -> None:
        """The second half of `reports.respond`, for responses made at the head `expect`."""
        from recon.discovery.recorded import record_responses
        from recon.discovery.set_approval import approved

        letterhead = self.letterhead
        with self._writing(expect) as ledger:
            requests = [response.request for response in responses]
            require_cleared(self, ledger, requests, "produce", in_hand=files or {})
            if responses and is_required(ledger, self._states_approval):
                responses = approved(ledger, responses, letterhead)
            record_responses(ledger, responses, files or {})
        attached = (each for request in requests for each in request.attachment)
        drop_waiting(self, {h for a in attached for h in (a.sha256, a.redacted_sha256) if h})

    def redact(
        self, words: str | Iterable[str], *, reason: str = "", expect: str | None = None
    ) -> "Rulings":
        """Have every public version print [confidential] in place of these words or names."""
        from recon.discovery.rulings import REDACTED, record_ruling

        with self._writing(expect) as ledger:
            return record_ruling(ledger, words, REDACTED, reason)

    def allow(
        self, words: str | Iterable[str], *, reason: str, expect: str | None = None
    ) -> "Rulings":
        """Let public versions print these words or names, although they look confidential."""
        from recon.discovery.rulings import ALLOWED, record_ruling, redacted_by_others

        with self._writing(expect) as ledger:
            given = [words] if isinstance(words, str) else list(words)
            if not self.may(COUNSEL) and redacted_by_others(ledger, given):
                raise refusal(COUNSEL, "allow a word that someone else has redacted")
            return record_ruling(ledger, given, ALLOWED, reason)

    def acknowledge(
        self,
        ids: str | Iterable[str] = (),
        *,
        name: str,
        reason: str,
        rule: str | None = None,
        period: AnyMonth | None = None,
        category: str | None = None,
        expect: str | None = None,
    ) -> "Acknowledgements":
        """Record that `name` accepts warnings, open or stored: by id, or all of one `rule`.

        Someone who has signed in accepts them in their own name only.
        """
        from recon.monthly.checks.acknowledgements import Choice, record_sign_off
        from recon.monthly.closing import all_findings

        with self._writing(expect) as ledger:
            terms, month = self.open_terms(ledger), month_or_none(period)
            only = known(category, "category", terms.categories)
            choice = Choice([ids] if isinstance(ids, str) else list(ids), rule, month, only)
            findings = all_findings(ledger, terms, self.own_rules(), month)
            return record_sign_off(
                ledger, findings, choice, self.user if self.person else name, reason
            )
