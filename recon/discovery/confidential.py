"""What the public version must not say, and taking it out of people's own words."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from recon.core.errors import ReconError
from recon.discovery.attachments import MARKABLE
from recon.discovery.book_secrets import secrets_of
from recon.discovery.requests import Request
from recon.discovery.secret_words import REMOVED, Secrets
from recon.discovery.state import LedgerState
from recon.ledger.records import PostedEntry

__all__ = ["CONFIDENTIAL", "REMOVED", "Version", "passages", "public_version"]


def passages(text: str) -> list[tuple[str, bool]]:
    """The text in pieces, each with whether it stood [[between double brackets]]."""
    pieces = re.split(r"\[\[(.*?)\]\]", text, flags=re.DOTALL)
    if any("[[" in piece or "]]" in piece for piece in pieces):
        raise ReconError(
            "A confidential passage is not marked properly. Open each with [[ and close it with "
            "]], and do not put one inside another."
        )
    return [(piece, bool(index % 2)) for index, piece in enumerate(pieces) if piece]


@dataclass(frozen=True)
class Version:
    """The confidential version shows everything. The public one has `secrets`."""

    secrets: Secrets | None = None
    marked: Collection[str] = ()

    @property
    def public(self) -> bool:
        return self.secrets is not None

    @property
    def name(self) -> str:
        return "public" if self.public else "confidential"

    def shown(self, text: str) -> str:
        """For text from the ledger."""
        return self.secrets.removed_from(text) if self.secrets else text

    def written(self, text: str) -> str:
        """For text from the requests file, which may mark passages."""
        pieces = passages(text)
        if not self.public:
            return text
        return "".join(REMOVED if marked else self.shown(piece) for piece, marked in pieces)

    def entry(self, entry: PostedEntry) -> PostedEntry:
        """A field that is not marked can still name a supplier."""
        if not self.public:
            return entry
        texts = {f: "" if f in self.marked else self.shown(getattr(entry, f)) for f in MARKABLE}
        return replace(entry, file="Withheld", sheet="", **texts)  # type: ignore[arg-type]


CONFIDENTIAL = Version()


def public_version(state: LedgerState, request: Request) -> Version:
    typed = [request.text, *request.replies, *(a.title or "" for a in request.attachment)]
    typed += [request.witness, *(part.text for part in request.part)]
    secrets = secrets_of(state.ledger, state.closed_terms, request.confidential, removed=True)
    for term in request.confidential_terms:
        secrets.add_term(term, "a confidential term", removed=True)
    for piece in (piece for text in typed for piece, marked in passages(text) if marked):
        secrets.add_passage(piece, "a confidential passage", removed=True)
    version = Version(secrets, request.confidential)
    for key in ("docket", "number", "bates_prefix"):
        text = getattr(request, key)
        if "[[" in text or (any(map(str.isalpha, text)) and version.shown(text) != text):
            raise ReconError(
                f'The {key} "{text}" holds a confidential name, and is on every public page. '
                "Change it.",
                code="confidential",
            )
    return version
