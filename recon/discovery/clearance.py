"""Which answers hold restricted or privileged material, and which designations are fixed."""

import hashlib
from collections.abc import Iterator
from functools import cached_property

from recon.discovery.attachments import DOCUMENT, Attachment
from recon.discovery.drafts import DRAFT, Draft, Key, Written, drafts_in
from recon.discovery.enclosed import standing
from recon.discovery.recorded import recorded_responses
from recon.discovery.request_log import key_of
from recon.discovery.requests import Request
from recon.discovery.set_approval import prepared_sets
from recon.ledger.confidentiality import Secrecy
from recon.ledger.reader import Reader
from recon.monthly.importing.restricted_files import restricted_files


def designations(answer: Request | Written) -> Iterator[tuple[str, Secrecy, str]]:
    """Each file and schedule: what identifies it, the class that it is given, and its name."""
    for letter, wanted in answer.lettered.items():
        if wanted.sha256:
            yield wanted.sha256, wanted.secrecy, f"attachment {letter}"
        if wanted.redacted_sha256:
            yield wanted.redacted_sha256, Secrecy.PUBLIC, f"attachment {letter}'s redacted copy"
        if wanted.type not in (DOCUMENT, "changes"):
            chosen = wanted.model_dump_json(exclude={"title", "withhold"}, exclude_defaults=True)
            given = Secrecy.CONFIDENTIAL if wanted.withhold else Secrecy.PUBLIC
            yield hashlib.sha256(chosen.encode()).hexdigest(), given, f"attachment {letter}"


def newly_designated(old: Written | None, new: Written | None, is_cleared: bool) -> dict[str, int]:
    """What counsel changes is fixed, and so is whatever anyone restricts."""
    before = {(what, given) for what, given, _ in designations(old or Written())}
    return {
        what: int(given)
        for what, given, _ in sorted(designations(new or Written()))
        if (what, given) not in before and (is_cleared or given >= Secrecy.RESTRICTED)
    }


class Clearance:
    """A file keeps its class wherever it is attached, and after it is taken off again."""

    def __init__(self, ledger: Reader) -> None:
        self._ledger = ledger

    @cached_property
    def drafts(self) -> dict[Key, Draft]:
        return drafts_in(self._ledger)

    @cached_property
    def _responses(self) -> list[Request]:
        return standing(each.request for each in recorded_responses(self._ledger))

    @cached_property
    def _answers(self) -> list[Request | Written]:
        """Those that stand: drafted, prepared or produced."""
        sets = (each for each in prepared_sets(self._ledger) if not each.replaced_by)
        prepared = [offered.request for each in sets for offered in each.responses]
        drafted = [draft.written for draft in self.drafts.values() if draft.written]
        return [*drafted, *prepared, *self._responses]

    @cached_property
    def _fixed(self) -> dict[str, Secrecy]:
        fixed: dict[str, Secrecy] = {}
        for event in self._ledger.events(DRAFT):
            fixed |= {what: Secrecy(given) for what, given in event.detail["designated"].items()}
        for what, given, _ in (found for each in self._answers for found in designations(each)):
            if given >= Secrecy.RESTRICTED:
                fixed[what] = max(given, fixed.get(what, given))
        return fixed

    @cached_property
    def _open_files(self) -> set[str]:
        """The names of the source files that are not restricted."""
        files, hidden = self._ledger.source_files(), restricted_files(self._ledger)
        names = {file.name.casefold() for file in files}
        return names - {file.name.casefold() for file in files if file.record in hidden}

    @cached_property
    def attached(self) -> set[str]:
        """The files that answers attach. The ledger keeps an auditor's evidence by hash, too."""
        return {what for each in self._answers for what, _, _ in designations(each)}

    def class_of(self, sha256: str | None) -> Secrecy:
        return self._fixed.get(sha256 or "", Secrecy.PUBLIC)

    def is_secret(self, answer: Request | Written, key: Key | None = None) -> bool:
        """A supplement is as secret as the response whose changes it can show."""
        if isinstance(answer, Request):
            key = key_of(answer.docket, answer.number)
        earlier = self._responses if answer.supplement else ()
        answers = [answer, *(r for r in earlier if key_of(r.docket, r.number) == key)]
        return any(self.restricts(wanted) for each in answers for wanted in each.attachment)

    def restricts(self, wanted: Attachment) -> bool:
        if wanted.type == DOCUMENT:
            files = map(self.class_of, (wanted.sha256, wanted.redacted_sha256))
            return max(wanted.secrecy, *files) >= Secrecy.RESTRICTED
        # A name that the book lacks gets the same answer, so that none can be guessed.
        is_named = wanted.file and wanted.file.casefold() not in self._open_files
        return bool(wanted.procedures or is_named)

    def lowered(self, answer: Request | Written) -> list[str]:
        """Its attachments that are given a lower class than the one fixed for them."""
        return [name for what, given, name in designations(answer) if given < self.class_of(what)]

    def privileged_in_drafts(self, request: Request) -> Iterator[str]:
        """Such a file must not reach the ledger through another answer."""
        for draft in self.drafts.values():
            held = designations(draft.written or Written())
            kept = {what for what, given, _ in held if given is Secrecy.PRIVILEGED}
            for what, given, name in designations(request) if kept else ():
                if what in kept and given is not Secrecy.PRIVILEGED:
                    yield (
                        f"Request {request.name}, {name}: the same file is privileged in the "
                        f"draft answer to {draft.number}. Give both the same designation."
                    )
