"""The calls by which an audit is scoped, worked, answered, concluded and reviewed."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from recon.book.transactions import BookTransactions
from recon.core.errors import Place, Problem, refuse_any
from recon.core.paths import AnyFile, AnyFiles, File, NamedBytes, file_of, files_of
from recon.core.periods import AnyDay, AnyMonth
from recon.intake.files import file_content
from recon.intake.typed_numbers import AnyNumber

if TYPE_CHECKING:
    from recon.audit import workpapers as papers
    from recon.audit.recording import Recorder
    from recon.audit.worksheet_import import Changes


class BookAuditing(BookTransactions):
    """`engagement` reads it all back. A call that would change nothing records nothing.

    Where a call takes a `number`, that paper is given anew. Without one, it gets the next number.
    `seen` is the head at which the person read the audit. Unlike `expect`, it refuses the call
    only if the very thing that the call changes, answers or reviews has changed since.
    """

    @contextmanager
    def _auditing(
        self, year: int, expect: str | None, seen: str | None = None
    ) -> Iterator["Recorder"]:
        from recon.audit.recording import Recorder

        with self._writing(expect) as ledger:
            yield Recorder(ledger, year, seen)

    def scope_audit(
        self,
        year: int,
        statement: str,
        *,
        materiality: AnyNumber | None = None,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.Scope":
        """What the audit covers, and the amount below which an exception may pass."""
        with self._auditing(year, expect, seen) as audit:
            return audit.scope(statement, materiality)

    def mark_not_applicable(
        self,
        year: int,
        procedures: str | Iterable[str],
        *,
        reason: str,
        seen: str | None = None,
        expect: str | None = None,
    ) -> None:
        """Take built-in procedures out of scope. One that finds an exception comes back in."""
        with self._auditing(year, expect, seen) as audit:
            for procedure in _each(procedures):
                audit.not_applicable(procedure, reason)

    def record_procedure(
        self,
        year: int,
        title: str,
        *,
        determination: str = "other",
        objective: str = "",
        population: str = "",
        work_done: str = "",
        result: str = "not_performed",
        number: str | None = None,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.OwnProcedure":
        """A manual procedure of the auditor's own, numbered M1 and so on."""
        with self._auditing(year, expect, seen) as audit:
            return audit.procedure(
                number, title, determination, objective, population, work_done, result
            )

    def record_exception(
        self,
        year: int,
        procedure: str,
        message: str,
        *,
        amount: AnyNumber | None = None,
        period: AnyMonth | None = None,
        category: str = "",
        kind: str = "",
        number: str | None = None,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.OwnException":
        """What a manual procedure found. `kind` is "cost" or "revenue", if it misstates one."""
        with self._auditing(year, expect, seen) as audit:
            return audit.exception(number, procedure, message, amount, period, category, kind)

    def dispose(
        self,
        year: int,
        exceptions: str | Iterable[str],
        disposition: str,
        *,
        reason: str,
        finding: str = "",
        seen: str | None = None,
        expect: str | None = None,
    ) -> None:
        """As confirmed, explained, corrected or below_materiality, at their present amounts."""
        from recon.audit.workpapers import Disposition

        with self._auditing(year, expect, seen) as audit:
            audit.require_as_seen(Disposition, *(keys := _each(exceptions)))
            for exception in keys:
                audit.disposition(exception, disposition, reason, finding)

    def add_evidence(
        self,
        year: int,
        file: AnyFile | None,
        *,
        description: str,
        supports: str | Iterable[str] = (),
        number: str | None = None,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.Evidence":
        """Keep any file as a workpaper, for the exceptions, findings or procedures it supports.

        With no file, it describes again the workpaper of that `number`.
        """
        content = None if file is None else _read(file_of(file))
        with self._auditing(year, expect, seen) as audit:
            return audit.evidence(number, content, description, _each(supports))

    def record_finding(
        self,
        year: int,
        title: str,
        *,
        condition: str,
        criterion: str,
        cause: str,
        effect: str,
        recommendation: str,
        exceptions: str | Iterable[str] | None = None,
        number: str | None = None,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.AuditFinding":
        """`exceptions`, if given, are all of the confirmed exceptions that it groups."""
        with self._auditing(year, expect, seen) as audit:
            finding = audit.finding(
                number, title=title, condition=condition, criterion=criterion, cause=cause,
                effect=effect, recommendation=recommendation,
            )  # fmt: skip
            if exceptions is not None:
                audit.group(finding.key, _each(exceptions))
            return finding

    def send_finding(
        self, year: int, finding: str, *, seen: str | None = None, expect: str | None = None
    ) -> "papers.Sending":
        """Let management read a finding, in its present words, so that it can respond."""
        with self._auditing(year, expect, seen) as audit:
            return audit.sending(finding)

    def respond_to_finding(
        self,
        year: int,
        finding: str,
        response: str,
        *,
        owner: str,
        due: AnyDay,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.ManagementResponse":
        """Management's act. Its user is not listed among the auditors, and may not review."""
        with self._auditing(year, expect, seen) as audit:
            return audit.response(finding, response, owner, due)

    def conclude_audit(
        self,
        year: int,
        subject: str,
        conclusion: str,
        *,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.Conclusion":
        """The auditor's words on one of the rider's determinations, or "overall"."""
        with self._auditing(year, expect, seen) as audit:
            return audit.conclusion(subject, conclusion)

    def record_conclusions(
        self,
        year: int,
        conclusions: Mapping[str, str],
        *,
        seen: str | None = None,
        expect: str | None = None,
    ) -> None:
        """Several at once, by subject: all of them, or none. A blank one is withdrawn."""
        from recon.audit.workpapers import Conclusion

        with self._auditing(year, expect, seen) as audit:
            audit.require_as_seen(Conclusion, *conclusions)
            for subject, words in conclusions.items():
                if words.strip():
                    audit.conclusion(subject, words)
                elif audit.papers.get(Conclusion, subject):
                    audit.withdraw(Conclusion, subject)

    def follow_up(
        self,
        year: int,
        action: str,
        status: str,
        *,
        note: str,
        seen: str | None = None,
        expect: str | None = None,
    ) -> "papers.FollowUp":
        """In the audit of `year`, find an earlier action, such as 2007-F1, "open" or "closed"."""
        with self._auditing(year, expect, seen) as audit:
            return audit.follow_up(action, status, note)

    def review_audit(
        self, year: int, *, comment: str = "", seen: str | None = None, expect: str | None = None
    ) -> "papers.Review":
        """A second auditor's review of a concluded audit. Any later change lapses it."""
        with self._auditing(year, expect, seen) as audit:
            return audit.review(comment)

    def withdraw_from_audit(
        self,
        year: int,
        what: str,
        key: str = "",
        *,
        seen: str | None = None,
        expect: str | None = None,
    ) -> None:
        """`what` is scope, not_applicable, procedure, exception, disposition, evidence, finding,
        sending, conclusion or follow_up."""
        from recon.audit.typed_values import choice
        from recon.audit.workpapers import KINDS, ManagementResponse, Review

        own = [act for act, kind in KINDS.items() if kind not in (ManagementResponse, Review)]
        with self._auditing(year, expect, seen) as audit:
            audit.withdraw(KINDS[choice(what, "what", own)], key)

    def withdraw_response(
        self, year: int, finding: str, *, seen: str | None = None, expect: str | None = None
    ) -> None:
        from recon.audit.workpapers import ManagementResponse

        with self._auditing(year, expect, seen) as audit:
            key = audit.to_answer(finding).key
            audit.withdraw(ManagementResponse, key)

    def import_audit_worksheet(
        self, year: int, file: AnyFile, *, evidence: AnyFiles = (), expect: str | None = None
    ) -> "Changes":
        """Record the rows that were changed in a worksheet: all of them, or none.

        A file that its Evidence sheet names is among `evidence`, or beside it on the disk.
        """
        from recon.audit.worksheet_import import import_worksheet
        from recon.audit.worksheet_reading import read_worksheet
        from recon.book.expected_state import require_head

        with self.ledger.reading() as ledger:
            require_head(ledger, expect)
        given, attached = file_of(file), {each.name: _read(each) for each in files_of(evidence)}
        worksheet = read_worksheet(_read(given))

        def find(name: str) -> NamedBytes | None:
            # Only a bare name, so that a worksheet cannot pull in a file from elsewhere.
            is_bare = PureWindowsPath(name).name == name
            if name not in attached and is_bare and isinstance(given, Path):
                return _read(path) if (path := given.parent / name).is_file() else None
            return attached.get(name)

        named = {row.cells.get("file") for row in worksheet.rows}
        refuse_any(
            Problem(Place(name), "is not on the sheet Evidence.", "Give it a row there.")
            for name in attached
            if name not in named
        )
        with self._auditing(year, expect) as audit:
            return import_worksheet(audit, worksheet, find)


def _each(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _read(file: File) -> NamedBytes:
    return NamedBytes(file.name, file_content(file))
