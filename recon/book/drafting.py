"""The calls by which answers are written, and the guard on those that hold secrets."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from recon.book.roles import CLEARED, COUNSEL, RESPONDERS, NotAllowedError, refusal
from recon.book.transactions import BookTransactions
from recon.core.errors import ReconError
from recon.core.paths import AnyFile, NamedBytes, file_of
from recon.discovery.waiting_files import WaitingFiles, hash_of
from recon.intake.files import file_content
from recon.ledger.reader import Reader
from recon.ledger.writer import Writer

if TYPE_CHECKING:
    from recon.discovery.clearance import Clearance
    from recon.discovery.drafts import Draft, Key, Written
    from recon.discovery.requests import Request

SECRET = "holds restricted or privileged material"


class BookDrafting(BookTransactions):
    def drafts(self) -> "dict[Key, Draft]":
        """By `Logged.key`. One that this person may not read is locked, and has no words."""
        from recon.discovery.clearance import Clearance

        with self.ledger.reading() as ledger:
            clearance = Clearance(ledger)
            return {key: self._as_seen(d, clearance) for key, d in clearance.drafts.items()}

    def save_draft(
        self,
        docket: str,
        number: str,
        written: "Written | None",
        *,
        version: int,
        files: Sequence[NamedBytes] = (),
        expect: str | None = None,
    ) -> "Draft":
        """Keep a logged request's answer, or with None discard it. A blank number is the docket.

        `version` is that of the draft which was edited, or 0 for the first. If someone has saved
        since, nothing is. `files` are the documents that it newly attaches.
        """
        from recon.discovery.clearance import Clearance
        from recon.discovery.drafts import EditedMeanwhileError, drafts_in

        given = {hash_of(file.content): file for file in files}
        with self._writing(expect) as ledger:
            clearance = Clearance(ledger)
            old = _draft_for(ledger, clearance, docket, number)
            if self._as_seen(old, clearance).locked:
                raise refusal(COUNSEL, f"change the answer to {number}, which {SECRET}")
            if written == old.written:
                return old
            if version != old.version:
                raise EditedMeanwhileError(old)
            had = old.written.hashes if old.written else set()
            if written and written.hashes - had - given.keys():
                raise ReconError("An attached file was not handed in.", code="not_found")
            self._save(ledger, clearance, old, written)
            for sha256 in given.keys() & (written.hashes if written else set()):
                WaitingFiles(self.folder).keep(given[sha256].content)
            saved = self._as_seen(drafts_in(ledger)[old.key], Clearance(ledger))
        drop_waiting(self, had)
        return saved

    def redraft(
        self, docket: str, number: str, *, supplement: bool = False, expect: str | None = None
    ) -> "Draft":
        """Start a draft from a request's last response: to revise it, or as its supplement."""
        from recon.discovery import drafted_requests as drafted
        from recon.discovery.clearance import Clearance
        from recon.discovery.drafts import drafts_in
        from recon.discovery.recorded import recorded_responses
        from recon.discovery.request_log import key_of

        with self._writing(expect) as ledger:
            last = drafted.last_response(key_of(docket, number), recorded_responses(ledger))
            if last is None:
                raise ReconError(f"No response to {number} has been produced.", code="not_found")
            clearance = Clearance(ledger)
            if not self.may(CLEARED) and clearance.is_secret(last.request):
                raise refusal(COUNSEL, f"take up the response to {number}, which {SECRET}")
            drafted.log_as_produced(ledger, last.request)
            if (old := _draft_for(ledger, clearance, docket, number)).written:
                raise ReconError(
                    f"Request {number} has a draft already. Carry on with it, or discard it.",
                    code="already_exists",
                )
            self._save(ledger, clearance, old, drafted.written_from(last.request, supplement), True)
            return drafts_in(ledger)[old.key]

    def attached_file(self, sha256: str) -> bytes | None:
        """A document that an answer attaches. None if it no longer waits, and was not produced."""
        from recon.discovery.clearance import Clearance

        with self.ledger.reading() as ledger:
            clearance = Clearance(ledger)
            if not self.may_see(clearance.class_of(sha256)):
                raise refusal(COUNSEL, f"read that file, which {SECRET}")
            if sha256 not in clearance.attached:
                raise ReconError("No answer attaches that file any more.", code="not_found")
            return WaitingFiles(self.folder).get(sha256) or ledger.attached(sha256)

    def waiting_files(self) -> frozenset[str]:
        """The hashes of the attached files that wait outside the ledger."""
        return WaitingFiles(self.folder).hashes()

    def attach_again(self, file: AnyFile) -> None:
        """Hand in a waiting file that has gone missing, as they all do from a restored backup."""
        from recon.discovery.clearance import Clearance

        content = file_content(named := file_of(file))
        with self.ledger.reading() as ledger:
            if hash_of(content) not in Clearance(ledger).attached:
                raise ReconError(
                    f"{named.name} is not the very file that was attached. Choose that one, or "
                    "change the attachment.",
                    code="conflict",
                )
        WaitingFiles(self.folder).keep(content)

    def _as_seen(self, draft: "Draft", clearance: "Clearance") -> "Draft":
        if (
            draft.written
            and not self.may(CLEARED)
            and clearance.is_secret(draft.written, draft.key)
        ):
            return replace(draft, written=None, locked=True)
        return draft

    def _save(
        self,
        ledger: Writer,
        clearance: "Clearance",
        old: "Draft",
        written: "Written | None",
        is_copy: bool = False,
    ) -> None:
        from recon.discovery import request_log as log
        from recon.discovery.clearance import newly_designated
        from recon.discovery.drafts import record_draft

        if written and not self.may(CLEARED):
            if any(clearance.restricts(a) for a in written.attachment if a.type != "document"):
                raise refusal(COUNSEL, "attach restricted audit detail or source files by name")
            # What stood already may stay while the words are edited. It is not produced so.
            if not old.written or old.written.attachment != written.attachment:
                _refuse_lowering(clearance.lowered(written))
        is_deciding = self.may(CLEARED) and not is_copy
        record_draft(ledger, old, written, newly_designated(old.written, written, is_deciding))
        opened = [r for r in log.request_log(ledger) if r.key == old.key and r.state == log.OPEN]
        if written and opened:
            log.update_requests(ledger, log.RequestLog(opened), {"state": "drafting"}, "")


def _draft_for(ledger: Reader, clearance: "Clearance", docket: str, number: str) -> "Draft":
    from recon.discovery.drafts import Draft
    from recon.discovery.request_log import key_of, request_log

    key = key_of(docket, number)
    if not any(not number or logged.key == key for logged in request_log(ledger, docket)):
        raise ReconError(f"The log has no request {number} in docket {docket}.", code="not_found")
    return clearance.drafts.get(key) or Draft(docket, number, None)


def _refuse_lowering(lowered: Sequence[str]) -> None:
    if lowered:
        raise NotAllowedError(
            f"A stricter designation has been set for {lowered[0]}. Only counsel can lower it."
        )


def require_cleared(
    book: BookTransactions,
    ledger: Reader,
    requests: Iterable["Request"],
    doing: str,
    *,
    in_hand: Collection[str] | None = None,
    unseen: bool = False,
) -> None:
    """For every call that shows or records responses. `doing` is a verb, such as "produce".

    `in_hand` are the hashes of the files given for new responses; None for recorded ones.
    With `unseen`, a draft that is locked to this person may be passed on as it stands.
    """
    from recon.discovery.clearance import Clearance
    from recon.discovery.drafted_requests import as_requested
    from recon.discovery.request_log import key_of

    clearance, is_new = Clearance(ledger), in_hand is not None
    for request in requests:
        draft = clearance.drafts.get(key_of(request.docket, request.number))
        stored = as_requested(draft.written.attachment) if draft and draft.written else None
        if not book.may(CLEARED):
            hashes = {h for a in request.attachment for h in (a.sha256, a.redacted_sha256) if h}
            is_foreign = is_new and not hashes <= {*(in_hand or ()), *clearance.attached}
            is_passed_on = unseen and stored == request.attachment
            if is_foreign or (clearance.is_secret(request) and not is_passed_on):
                who = CLEARED & RESPONDERS if is_new else CLEARED
                raise refusal(who, f"{doing} the response to {request.name}, which {SECRET}")
            _refuse_lowering(
                [f"{n} of {request.name}" for n in clearance.lowered(request) * is_new]
            )
        if is_new and (clash := next(clearance.privileged_in_drafts(request), "")):
            raise ReconError(clash, code="confidential")


def drop_waiting(book: BookTransactions, hashes: Collection[str]) -> None:
    """Those of these files that no draft attaches any more."""
    from recon.discovery.drafts import drafts_in

    if hashes:
        with book.ledger.reading() as ledger:
            drafts = drafts_in(ledger).values()
        needed = {sha256 for draft in drafts if draft.written for sha256 in draft.written.hashes}
        WaitingFiles(book.folder).drop(set(hashes) - needed)
