"""References in an answer to earlier responses, such as {response 1.01(a)}."""

import re
from collections.abc import Iterable, Sequence

from recon.core.errors import ReconError
from recon.core.wording import listed
from recon.discovery.placeholders import PLACEHOLDER, REFERENCE
from recon.discovery.recorded import Recorded
from recon.discovery.requests import Request

WITH_PART = re.compile(r"(.*?)\s*((?:\([^()]+\))+)")


def references_in(request: Request) -> dict[str, tuple[str, str]]:
    """By placeholder, the docket and the number that it names."""
    names = (name for text in request.replies for name in PLACEHOLDER.findall(text))
    matches = ((name, REFERENCE.fullmatch(" ".join(name.split()))) for name in names)
    return {name: (found[2] or request.docket, found[1]) for name, found in matches if found}


def cited_by(
    request: Request, known: Sequence[Recorded], faulty: Sequence[str] = ()
) -> dict[str, str]:
    """By placeholder, the words for it. `known` has the responses above it in its set, too.

    The requests numbered in `faulty` stop the set already. It is no fault to refer to one.
    """
    cited, faults, refused = {}, [], {number.casefold() for number in faulty}
    for name, (docket, number) in references_in(request).items():
        if refused & {number.casefold(), number.partition("(")[0].strip().casefold()}:
            cited[name] = f"the response to {number}"
            continue
        try:
            cited[name] = _in_words(request, docket, number, known)
        except ReconError as error:
            faults.append(f"The reference {{{name}}} cannot be filled. {error}")
    if faults:
        raise ReconError("\n".join(faults))
    return cited


def cites_any(request: Request, responses: Sequence[Recorded]) -> bool:
    return any(_named(*each, responses)[0] for each in references_in(request).values())


def _named(docket: str, number: str, known: Sequence[Recorded]) -> tuple[list[Recorded], str]:
    """Every wording of that response, and the label of the sub-part that is meant, if one is."""
    readings = [(number, "")]
    if split := WITH_PART.fullmatch(number):
        readings.append((split[1], ".".join(re.findall(r"[^\s()]+", split[2]))))
    for whole, label in readings:
        if found := [
            r for r in known if r.request.subject == (docket.casefold(), whole.casefold())
        ]:
            return found, label
    return [], ""


def _in_words(request: Request, docket: str, number: str, known: Sequence[Recorded]) -> str:
    own = request.subject, request.supplement
    others = [r for r in known if (r.request.subject, r.request.supplement) != own]
    found, label = _named(docket, number, others)
    if not found:
        remedy = _likely(request, docket, number, others) or (
            "It must be recorded already, or stand above this request in the file. "
            "«List of responses» shows those recorded."
        )
        raise ReconError(f"Docket {docket} has no earlier response to {number}. {remedy}")
    first, *later = {r.request.supplement: r for r in found}.values()
    labels = {p.label.casefold(): p.label for r in (first, *later) for p in r.request.part}
    if label and label.casefold() not in labels:
        has = f"It has {listed(labels.values())}." if labels else "It has none."
        raise ReconError(f"Request {first.request.number} has no sub-part ({label}). {has}")
    name = first.request.number + (f"({labels[label.casefold()]})" if label else "")
    if first.request.subject[0] != request.subject[0]:
        name += f" in Docket {first.request.docket}"
    supplemented = f", supplemented at {_pages(later)}" if later else ""
    return f"the response to {name} ({_pages([first])}{supplemented})"


def _likely(request: Request, docket: str, number: str, known: Sequence[Recorded]) -> str:
    """A number is often typed without its letters, or with other spacing."""
    whole, bracket, part = number.partition("(")
    wanted = re.findall(r"[0-9]+|[^\W\d_]+", whole.casefold())
    where = f" in {docket}" * (docket != request.docket)
    likely = dict.fromkeys(
        f"{{response {r.request.number}{bracket}{part}{where}}}"
        for r in known
        if r.request.subject[0] == docket.casefold()
        and re.findall(r"[0-9]+|[^\W\d_]+", r.request.subject[1])[-len(wanted) :] == wanted
    )
    return f"Did you mean {' or '.join(likely)}?" if likely else ""


def _pages(responses: Iterable[Recorded]) -> str:
    return listed(response.bates for response in responses)
