"""Searching the public folder of a set of responses."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from recon.discovery.attachments import MARKABLE
from recon.discovery.book_secrets import secrets_of
from recon.discovery.secret_words import Secrets
from recon.ledger.reader import Reader
from reports.packages.responses.folders import Produced
from reports.public.search import Leak, leaks_in

PUBLIC = "public/"


def leaks_in_set(
    ledger: Reader, responses: Sequence[Produced], files: Mapping[str, bytes]
) -> Iterator[Leak]:
    """By what the book knows now. A folder is sent whole, so one request's terms bind them all."""
    requests = [response.record.request for response in responses]

    @cache
    def secrets_for(marked: frozenset[str]) -> Secrets:
        secrets = secrets_of(ledger, ledger.last_terms(), marked, removed=False)
        for request in requests:
            for term in request.confidential_terms:
                what = f"a confidential term of request {request.number}"
                secrets.add_term(term, what, removed=False)
        return secrets

    public = {name: content for name, content in files.items() if name.startswith(PUBLIC)}
    for response, request in zip(responses, requests, strict=True):
        own = {name: public.pop(name) for name in response.files if name in public}
        yield from leaks_in(own, secrets_for(frozenset(request.confidential)))
    marked_in_all = frozenset[str](MARKABLE).intersection(*(r.confidential for r in requests))
    yield from leaks_in(public, secrets_for(marked_in_all))
