"""Digests of what a response holds, which do not depend on its Bates numbers or its date."""

import hashlib
from collections.abc import Iterable, Iterator

from reports.responses.content import Content
from reports.responses.exhibit import Exhibit


def digests_of(content: Content) -> dict[str, str]:
    """By what a message calls it. An approval holds while none of them changes."""
    request, public = content.request, content.editions[1].version
    found = {
        f"attachment {letter}": _digest(
            part
            for edition in content.editions
            for part in _held(edition.exhibits[letter], content)
        )
        for letter in request.lettered
    }
    texts = [request.text, request.witness, request.prepared_by, request.requested_by]
    texts += [*request.replies, *(part.text for part in request.part)]
    return found | {"what its public version shows": _digest(map(public.written, texts))}


def _held(exhibit: Exhibit, content: Content) -> Iterator[object]:
    yield from (exhibit.title, *exhibit.blocks, *exhibit.detail, *(exhibit.entries or ()))
    yield from (part for source in exhibit.sources for part in source)
    if exhibit.has_workbook and exhibit.entries is None:
        # Its workbook lists the entries that these closes froze.
        closes, months = content.state.closed.closes, exhibit.months
        yield [close.record for close in closes if not months or close.month.period in months]


def _digest(parts: Iterable[object]) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(
            hashlib.sha256(part if isinstance(part, bytes) else repr(part).encode()).digest()
        )
    return hashed.hexdigest()
