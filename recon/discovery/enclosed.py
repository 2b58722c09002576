"""The files that requests attach: finding them, and keeping each in one class."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PureWindowsPath

from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import File, NamedBytes
from recon.discovery.attachments import DOCUMENT, HASHES, Attachment
from recon.discovery.recorded import Recorded
from recon.discovery.requests import Request
from recon.discovery.waiting_files import WaitingFiles
from recon.ledger.confidentiality import Audience
from recon.ledger.reader import Reader
from recon.system.whole_files import require_whole
from recon.system.word_files import content_of

Placed = tuple[Place, Request]


class Enclosed:
    """Files are named from the folder of the requests file, unless they are handed in."""

    def __init__(
        self,
        requests: File | None,
        handed_in: Sequence[File] = (),
        waiting: WaitingFiles | None = None,
    ) -> None:
        self._waiting = waiting
        self._found_by_hash: set[str] = set()
        self.in_hand: set[str] = set()
        """The hashes of the files that were given, and not found in the book."""
        self._folder = requests.parent if isinstance(requests, Path) else None
        self._handed_in = handed_in
        self._paths: dict[str, set[str]] = {}
        self.files: dict[str, NamedBytes] = {}
        """By SHA-256. A privileged file is not among them, so nothing can store or print it."""

    def read(self, placed: Iterable[Placed], ledger: Reader) -> list[Placed]:
        """The requests with their files' hashes, so that a changed file is a changed response."""
        found, problems = [], []
        for place, request in placed:
            attachments = []
            for letter, wanted in request.lettered.items():
                try:
                    attachments.append(self._hashed(wanted, ledger))
                except ReconError as error:
                    message = f"request {request.name}, attachment {letter}: {error}"
                    problems.append(Problem(place, message, code=error.code))
            found.append((place, request.model_copy(update={"attachment": tuple(attachments)})))
        if problems:
            raise InputError(problems)
        return found

    def _hashed(self, wanted: Attachment, ledger: Reader) -> Attachment:
        hashes = {}
        for key, naming in HASHES.items() if wanted.type == DOCUMENT else ():
            if name := getattr(wanted, naming):
                content = self._content(name, getattr(wanted, key), ledger)
                hashes[key] = hashlib.sha256(content).hexdigest()
                self.in_hand |= {hashes[key]} - self._found_by_hash
                if getattr(wanted, key) not in (None, hashes[key]):
                    raise ReconError(
                        f"{name} is not the file that {key} stands for. To attach it as it is "
                        f"now, remove {key}.",
                        code="conflict",
                    )
                if not wanted.is_privileged:
                    require_whole(NamedBytes(name, content))
                    self.files[hashes[key]] = NamedBytes(PureWindowsPath(name).name, content)
        if len(set(hashes.values())) < len(hashes):
            raise ReconError(
                f"{wanted.redacted} is the same as {wanted.file}, so nothing in it is redacted. "
                "Give the redacted copy.",
                code="confidential",
            )
        return wanted.model_copy(update=hashes)

    def _content(self, name: str, sha256: str | None, ledger: Reader) -> bytes:
        path = PureWindowsPath(name)
        if same := [f for f in self._handed_in if f.name.casefold() == path.name.casefold()]:
            # What is handed in has no folder, so its name alone must tell it from the others.
            paths = self._paths.setdefault(path.name.casefold(), set())
            paths.add(path.as_posix().casefold())
            if len(paths) > 1 or len(set(map(content_of, same))) > 1:
                raise ReconError(
                    f"two files are named {path.name}. Give each its own name.", code="conflict"
                )
            return content_of(same[0])
        beside = self._folder / path.as_posix() if self._folder else None
        if beside and beside.is_file():
            return content_of(beside)
        waiting = self._waiting.get(sha256) if sha256 and self._waiting else None
        if sha256 and (stored := waiting or ledger.attached(sha256)):
            self._found_by_hash.add(sha256)
            return stored
        if sha256 and not beside:
            raise ReconError(f"{name} is no longer here. Attach it again.", code="not_found")
        remedy = "Name it from the requests file's folder." if beside else "Hand it in as well."
        raise ReconError(f"there is no file {beside or name}. {remedy}", code="not_found")


def standing(requests: Iterable[Request]) -> list[Request]:
    """Of each response and supplement, the last wording."""
    return list({(r.subject, r.supplement): r for r in requests}.values())


def overexposed(request: Request, others: Sequence[Request]) -> Iterator[str]:
    """Each file that it gives to an audience from which another attachment keeps the same file."""
    kept = [(r, k, a) for r in others for k, a in r.lettered.items() if a.sha256]
    for letter, wanted in request.lettered.items():
        for audience in (Audience.CONFIDENTIAL, Audience.PUBLIC) if wanted.sha256 else ():
            copy = wanted.copy_for(audience)
            for other, its_letter, its in kept if copy else ():
                allowed = its.copy_for(audience)
                if copy and copy[1] == its.sha256 and not (allowed and allowed[1] == its.sha256):
                    yield (
                        f"request {request.name}, attachment {letter}: the same file is "
                        f"{its.secrecy.name.lower()} as attachment {its_letter} of request "
                        f"{other.name}."
                    )


def require_one_class(placed: Sequence[Placed], known: Sequence[Recorded]) -> None:
    others = standing([*(record.request for record in known), *(r for _, r in placed)])
    if problems := [
        Problem(place, message, "Give both the same designation.", code="confidential")
        for place, request in placed
        for message in dict.fromkeys(overexposed(request, others))
    ]:
        raise InputError(problems)


def still_fit(
    wanted: Sequence[Recorded], known: Sequence[Recorded]
) -> tuple[list[Recorded], list[str]]:
    """Those that may be sent again, and why the rest may not: a file has been called back."""
    others = standing(record.request for record in known)
    judged = [(record, next(overexposed(record.request, others), "")) for record in wanted]
    fit = [record for record, why in judged if not why]
    reasons = [f"{record.bates} is left out. In {why}" for record, why in judged if why]
    if not fit:
        raise ReconError("\n".join(reasons), code="confidential")
    return fit, reasons
