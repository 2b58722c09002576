"""One request's response: rendered anew, or again byte for byte as it was recorded."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from recon import __version__
from recon.core.errors import InputError, LedgerError, Problem, ReconError
from recon.core.paths import NamedBytes
from recon.discovery.recorded import Recorded, next_number, recorded_responses, wordings_of
from recon.discovery.references import cited_by, cites_any
from recon.discovery.request_files import (
    Placed,
)
from recon.discovery.requests import DRAFT_PREFIX, Request
from recon.discovery.state import LedgerState
from recon.ledger.reader import Reader
from recon.riders.forms import Letterhead
from reports.packages.manifest import sha256
from reports.packages.responses.folders import (
    INDEX,
    Produced,
)
from reports.packages.responses.leaks import (
    given_in,
    in_the_open,
    leaks_in_set,
)
from reports.packages.responses.privilege import log_lines
from reports.packages.responses.redactions import redactions_of
from reports.render.document import Stamp
from reports.responses.content import bates_of, content_of
from reports.responses.digests import digests_of
from reports.responses.documents import Bundle, aligned, legend_of

States = Callable[[int], LedgerState]


def states_of(ledger: Reader, files: Mapping[str, NamedBytes] | None = None) -> States:
    return lru_cache(maxsize=2)(partial(LedgerState, ledger, files=files))


def answers(
    ledger: Reader,
    placed: Iterable[Placed],
    draft: bool,
    letterhead: Letterhead,
    files: Mapping[str, NamedBytes],
    faulty: Sequence[str] = (),
) -> Iterator[tuple[Produced, str]]:
    """`faulty` are the numbers of requests that have been refused already."""
    known, states, problems = recorded_responses(ledger), states_of(ledger, files), list[Problem]()
    now, before = states(ledger.head().record), len(known)
    for place, request in placed:
        earlier = wordings_of(request, known)
        try:
            if draft:
                unnumbered = {"draft": True, "bates_prefix": DRAFT_PREFIX, "bates_start": 1}
                request = request.model_copy(update=unnumbered)
            elif (
                earlier
                and earlier[-1].request == request
                and not cites_any(request, known[before:])
            ):
                # The recorded response is given again if it can be. It is revised instead if this
                # release words it differently, or if it says something that has since become a
                # secret.
                make = produced_again if earlier[-1].release == __version__ else _as_recorded
                again = make(earlier[-1], known, states)
                if again and not any(leaks_in_set(ledger, [again], again.files)):
                    yield again, "produced again"
                    continue
            first, cited = next_number(request, known), cited_by(request, known, faulty)
            produced = _produce(request, now, first, earlier, letterhead, cited)
        except LedgerError:
            raise
        except ReconError as error:
            lines = str(error).splitlines()
            problems += [Problem(place, f"request {request.name}: {line}") for line in lines]
            faulty = [*faulty, request.number]
            continue
        known.append(produced.record)
        yield produced, "draft" if draft else "revised" if earlier else "recorded"
    if problems:
        raise InputError(problems)


def produced_again(record: Recorded, known: Sequence[Recorded], states: States) -> Produced:
    if again := _as_recorded(record, known, states):
        return again
    raise ReconError(
        f"{bates_of(record)} no longer comes out as it was recorded, so nothing was written. "
        f"Run «Verify». If the book verifies, use rider-recon {record.release} with the "
        "libraries that it had then, or send the copy that you kept.",
        code="inconsistent",
    )


def _as_recorded(record: Recorded, known: Sequence[Recorded], states: States) -> Produced | None:
    earlier = wordings_of(record.request, known)[: record.revision]
    again = _produce(
        record.request, states(record.ledger_record), record.first, earlier, record, record.cited
    )
    if again.record.files != record.files:
        return None
    return replace(again, record=record.model_copy(update={"index": again.record.index}))


def _produce(
    request: Request,
    state: LedgerState,
    first: int,
    earlier: Sequence[Recorded],
    sender: Letterhead | Recorded,
    cited: Mapping[str, str],
) -> Produced:
    company = sender.company or state.closed_terms.company
    content, replaces = content_of(request, state, cited), bates_of(earlier[-1]) if earlier else ""
    bundles = [
        Bundle(
            content,
            e,
            Stamp(request.bates_prefix, first, legend_of(content, e)),
            replaces,
            company,
            sender.address,
        )
        for e in content.editions
    ]
    pages, spare = aligned(bundles)
    files = {
        f"{bundle.edition.version.name}/{name}": file
        for bundle, blank in zip(bundles, spare, strict=True)
        for name, file in bundle.files(pages, blank).items()
    }
    record = Recorded(
        request=request,
        revision=len(earlier),
        ledger_record=state.head.record,
        ledger_head=state.head.hash,
        release=__version__,
        first=first,
        last=first + max(item.offset + item.count for item in bundles[0].items(pages)) - 1,
        figures=content.stated,
        files={path: sha256(file) for path, file in files.items()},
        index={bundle.edition.version.name: list(_index(bundle, pages)) for bundle in bundles},
        privileged={b.edition.version.name: n for b in bundles if (n := [*log_lines(b, pages)])},
        company=company,
        address=sender.address,
        cited=dict(cited),
        drawn=digests_of(content),
    )
    asker = bundles[1].edition.version.written(request.requested_by)
    given = dict(given_in(bundles[1], pages, files))
    redactions = redactions_of(bundles, pages, files)
    return Produced(record, company, files, given, redactions, asker, in_the_open(bundles[1]))


def _index(bundle: Bundle, pages: Sequence[int]) -> Iterator[dict[str, str]]:
    request = bundle.content.request
    name = request.name + " (revised)" * bool(bundle.replaces)
    for item in bundle.items(pages):
        ends = map(bundle.stamp.number, (item.offset, item.offset + item.count - 1))
        cells = (request.docket, name, str(request.due), *ends, item.title, item.file or "Withheld")
        yield dict(zip(INDEX, cells, strict=True))
