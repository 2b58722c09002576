"""The calls by which one person prepares a month or a year's report, and another decides on it."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from recon.book.drafting import require_cleared
from recon.book.transactions import BookTransactions
from recon.core.paths import AnyFiles, NamedBytes, files_of
from recon.core.periods import AnyMonth, Month
from recon.discovery.waiting_files import WaitingFiles
from recon.filing.recording import required_text
from recon.intake.files import file_content
from recon.monthly.approval import deciding, months, years
from recon.monthly.approval.controls import refuse_unless_required, turn_off
from recon.monthly.approval.months import Preparation
from recon.monthly.approval.trail import Remarks, SignOff, subject_of
from recon.monthly.checks.findings import Findings
from recon.monthly.closing import Closing
from recon.trueup.factors import Factors

if TYPE_CHECKING:
    from recon.discovery.narrative import Narrative
    from recon.discovery.set_approval import Offered


class BookApproving(BookTransactions):
    """A `subject` is a month, or a year for its annual report."""

    def prepare(
        self,
        subject: AnyMonth | int,
        *,
        comment: str = "",
        attach: AnyFiles = (),
        expect: str | None = None,
    ) -> Preparation:
        """Record the figures and warnings as they are now, for someone else to approve."""
        what, remarks, letterhead = subject_of(subject), _remarks(comment, attach), self.letterhead
        with self._writing(expect) as ledger:
            refuse_unless_required(ledger, self._states_approval)
            if isinstance(what, Month):
                terms = self.open_terms(ledger)
                return months.prepare_month(ledger, terms, what, self.own_rules(), remarks)
            record = years.prepare_year(ledger, what, letterhead, remarks)
            return Preparation(str(what), record, Factors(), Findings())

    def approve(
        self,
        subject: AnyMonth | int,
        *,
        comment: str = "",
        attach: AnyFiles = (),
        preparation: int | None = None,
        expect: str | None = None,
    ) -> Closing | SignOff:
        """Close exactly what was prepared, or approve a year's report.

        `preparation` is the one that the approver looked at. If another waits, it is refused.
        """
        what, remarks, letterhead = subject_of(subject), _remarks(comment, attach), self.letterhead
        with self._writing(expect) as ledger:
            refuse_unless_required(ledger, self._states_approval)
            if isinstance(what, Month):
                terms, own = self.open_terms(ledger), self.own_rules()
                return months.approve_month(ledger, terms, what, own, remarks, preparation)
            return years.approve_year(ledger, what, letterhead, remarks, preparation)

    def reject(
        self,
        subject: AnyMonth | int,
        *,
        reason: str,
        attach: AnyFiles = (),
        preparation: int | None = None,
        expect: str | None = None,
    ) -> None:
        """Send a preparation back, or decline a request to reopen a month."""
        remarks = _remarks(required_text(reason, "«Reason»"), attach)
        with self._writing(expect) as ledger:
            refuse_unless_required(ledger, self._states_approval)
            deciding.reject(ledger, subject_of(subject), remarks, preparation)

    def record_preparation(
        self,
        responses: Sequence["Offered"],
        *,
        comment: str = "",
        attach: AnyFiles = (),
        files: Mapping[str, NamedBytes] | None = None,
        expect: str,
    ) -> int:
        """The second half of `reports.prepare_responses`. It returns the set's number.

        `files` are its documents, by hash. They wait outside the ledger, for counsel to read.
        """
        from recon.discovery.set_approval import prepare_set

        remarks, letterhead = _remarks(comment, attach), self.letterhead
        with self._writing(expect) as ledger:
            refuse_unless_required(ledger, self._states_approval)
            requests, given = [each.request for each in responses], files or {}
            require_cleared(self, ledger, requests, "prepare", in_hand=given, unseen=True)
            for file in given.values():
                WaitingFiles(self.folder).keep(file.content)
            return prepare_set(ledger, responses, letterhead, remarks)

    def record_approval(
        self, number: int, *, comment: str = "", message: str = "", expect: str
    ) -> SignOff:
        """The second half of `reports.approve_responses`."""
        from recon.discovery.set_approval import approve_set

        remarks, letterhead = _remarks(comment, ()), self.letterhead
        with self._writing(expect) as ledger:
            return approve_set(
                ledger, number, letterhead, remarks.comment, _remarks(message, ()).comment
            )

    def reject_responses(
        self, number: int, *, reason: str = "", message: str = "", expect: str | None = None
    ) -> None:
        """Send a prepared set of responses back, or take back its approval.

        `reason` is counsel's own note, and privileged. `message` is for the preparer. Give either.
        """
        from recon.discovery.set_approval import reject_set

        said = _remarks(message, ()).comment
        why = required_text(reason, "«Reason»") if reason.strip() or not said else ""
        with self._writing(expect) as ledger:
            reject_set(ledger, number, why, said)

    def turn_approval_off(self, *, reason: str, expect: str | None = None) -> None:
        """After book.toml has stopped asking for approval. The audit reports it."""
        self._require_an_approver_alone()
        with self._writing(expect) as ledger:
            turn_off(ledger, self._states_approval, required_text(reason, "«Reason»"))

    def store_narrative(self, year: int, text: str, *, expect: str | None = None) -> "Narrative":
        """The company's own words for a year's report. Blank text takes them out of it."""
        from recon.discovery.narrative import store_narrative

        with self._writing(expect) as ledger:
            return store_narrative(ledger, self.open_terms(ledger), year, text)


def _remarks(comment: str, attach: AnyFiles) -> Remarks:
    files = [(file.name, file_content(file)) for file in files_of(attach)]
    return Remarks(required_text(comment, "«Comment»") if comment.strip() else "", files)
