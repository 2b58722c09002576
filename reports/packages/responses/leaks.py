"""Searching the public folder of a set of responses."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from recon.core.errors import Place, Problem
from recon.core.names import letters
from recon.core.paths import NamedBytes
from recon.discovery.attachments import MARKABLE
from recon.discovery.bare_passages import MARKED, MarkedWords
from recon.discovery.book_secrets import secrets_of, texts_within
from recon.discovery.placeholders import PLACEHOLDER
from recon.discovery.recorded import recorded_responses
from recon.discovery.requests import Request
from recon.discovery.secret_words import Secrets, overlapping
from recon.ledger.reader import Reader
from reports.packages.responses.folders import Given, Produced
from reports.packages.responses.privilege import DESCRIBED
from reports.public.given_files import held_in
from reports.public.search import PASSAGE, Leak, LeakError, leaks_in
from reports.responses.documents import Bundle

PUBLIC = "public/"


def leaks_in_set(
    ledger: Reader, responses: Sequence[Produced], files: Mapping[str, bytes]
) -> Iterator[Leak]:
    """By what the book knows now. A folder is sent whole, so one request's secrets bind all."""
    requests = [response.record.request for response in responses]

    @cache
    def secrets_for(marked: frozenset[str]) -> Secrets:
        secrets = secrets_of(ledger, ledger.last_terms(), marked, removed=False)
        for request in requests:
            for term in request.confidential_terms:
                what = f"a confidential term of request {request.number}"
                secrets.add_term(term, what, removed=False)
        return secrets

    known = [*(response.record for response in responses), *recorded_responses(ledger)]
    passages = MarkedWords(known, secrets_for(frozenset(requests[0].confidential)))
    bare = [leak for response in responses for leak in _bare(response, passages)]
    yield from bare

    @cache
    def with_names(marked: frozenset[str]) -> Secrets:
        """A passage's names could also come from the ledger. One that was typed is told once."""
        secrets = secrets_for(marked)
        for name, secret in passages.names.items():
            if not any(name.casefold() in leak.word.casefold() for leak in bare):
                secrets.add_passage(name, secret.what, removed=False)
        return secrets

    public = {name: content for name, content in files.items() if name.startswith(PUBLIC)}
    for response, request in zip(responses, requests, strict=True):
        own = {name: public.pop(name) for name in response.files if name in public}
        secrets = with_names(frozenset(request.confidential))
        yield from leaks_in({n: own[n] for n in own if n not in response.given}, secrets)
        if response.given:
            yield from _in_given_files(response, secrets)
    marked_in_all = frozenset[str](MARKABLE).intersection(*(r.confidential for r in requests))
    yield from leaks_in(public, with_names(marked_in_all))


def _bare(response: Produced, passages: MarkedWords) -> Iterator[Leak]:
    request = response.record.request
    for text in response.in_the_open:
        for word, secret in passages.found_in(text):
            yield Leak(word, secret, f"The public version of {request.name}", "")
    # Its own passages, where they stand whole, are told by the search of its files.
    own = {letters(passage) for passage in passages_of(request)}
    for given in response.given.values():
        for where, text in dict.fromkeys(given.held.texts):
            for word, secret in passages.found_in(text):
                if letters(word) not in own:
                    yield Leak(word, secret, given.name, where, is_given=True)


def in_the_open(public: Bundle) -> list[str]:
    """People's own words, as the public version prints them, without the ledger's figures."""
    request, version = public.content.request, public.edition.version
    texts = [request.text, *(part.text for part in request.part)]
    texts += [PLACEHOLDER.sub("[[figure]]", MARKED.sub("{}", text)) for text in request.replies]
    for wanted in request.attachment:
        texts += [getattr(wanted, key) or "" for key in ("title", *DESCRIBED)]
    return [version.written(text) for text in texts]


def given_in(
    public: Bundle, pages: Sequence[int], files: Mapping[str, bytes]
) -> Iterator[tuple[str, Given]]:
    """The user's files in the public version, each read as it will be sent."""
    for piece in (piece for piece in public.enclosed(pages) if piece.source):
        wanted, path = public.content.request.lettered[piece.source], PUBLIC + piece.file
        held = held_in(NamedBytes(path, files[path]), is_stamped=True)
        yield path, Given(wanted.redacted or wanted.file or "", wanted, held)


def _in_given_files(response: Produced, secrets: Secrets) -> Iterator[Leak]:
    """A passage that the answer marks is no less secret in its attachment."""
    marked = Secrets()
    for passage in passages_of(response.record.request):
        marked.add_passage(passage, PASSAGE, removed=False)
    for given in response.given.values():
        for where, text in dict.fromkeys(given.held.texts):
            found = [f for each in (secrets, marked) for f in each.found_in(text, finished=True)]
            for first, *_ in overlapping(sorted(found, key=lambda f: (f.start, -f.end))):
                word = " ".join(text[first.start : first.end].split())
                yield Leak(word, first.secret, given.name, where, is_given=True)


def passages_of(request: Request) -> list[str]:
    """Those in any of its fields."""
    texts = texts_within(request.model_dump(mode="json"))
    return [passage for text in texts for passage in MARKED.findall(text)]


def require_searched(responses: Sequence[Produced]) -> None:
    """A public copy may hide nothing, and what cannot be searched must have been read."""
    problems = []
    for given in (given for response in responses for given in response.given.values()):
        # A public document may have hidden rows of its own. In a twin, they pass for removed.
        for where, what in given.held.hidden if given.wanted.redacted else ():
            message = f"{what} is out of sight, but still in the file. Nothing was written."
            remedy = "Remove it with a redaction tool: covering or hiding it is not enough."
            problems.append(
                Problem(Place(f"{given.name}, {where}"), message, remedy, code="confidential")
            )
        if given.held.unsearched and not given.wanted.read_by:
            message = f"cannot be searched for confidential words: {_some(given.held.unsearched)}."
            remedy = "Have a person read all of it, and give their name as «Read by»."
            problems.append(Problem(Place(given.name), message, remedy, code="confidential"))
    if problems:
        raise LeakError(problems)


def not_searched(response: Produced) -> Iterator[str]:
    for given in response.given.values():
        if given.held.unsearched:
            yield (
                f"{given.name} could not be searched in full: {_some(given.held.unsearched)}. "
                f"It is public on the word of {given.wanted.read_by}, who read it."
            )
        if given.held.pictures:
            yield f"The pictures in {given.name} were not searched: {_some(given.held.pictures)}."


def _some(parts: Sequence[str]) -> str:
    return "; ".join(parts[:3]) + f"; and {len(parts) - 3} more" * (len(parts) > 3)
