"""The log of data requests: what was asked, who answers, by when, and where each stands."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import takewhile
from typing import Any

from recon.core.errors import ReconError
from recon.core.names import reference_key
from recon.core.results import ResultList, field_values
from recon.core.wording import first_few
from recon.discovery.letters.reading import Asked, AskedPart
from recon.filing.deadlines import Due
from recon.ledger.reader import Reader, decoding
from recon.ledger.writer import Writer

LOG, UPDATE = "log_requests", "update_requests"
OPEN, ANSWERED, WITHDRAWN = "open", "answered", "withdrawn"
CHOSEN_STATES = (OPEN, "drafting", "in review", WITHDRAWN)
"""A request is answered only by producing its response."""


@dataclass(frozen=True)
class Logged:
    docket: str
    number: str
    due: date
    state: str
    owner: str
    witness: str
    requested_by: str
    text: str
    parts: tuple[AskedPart, ...]
    letter: str
    """The file that it was read from. Blank if it was typed."""
    answered_on: date | None = None

    @property
    def key(self) -> tuple[str, str]:
        return key_of(self.docket, self.number)

    @property
    def is_owed(self) -> bool:
        return self.state not in (ANSWERED, WITHDRAWN)

    @property
    def whole_text(self) -> str:
        return Asked(self.number, self.text, self.parts).whole_text

    def with_part(self, label: str, text: str) -> tuple[AskedPart, ...]:
        """Its sub-parts, with one reworded or added."""
        parts = {part.label.casefold(): part for part in self.parts}
        old = parts.get(label.casefold())
        new = AskedPart(old.label if old else label, text.strip())
        return tuple((parts | {label.casefold(): new}).values())


class RequestLog(ResultList[Logged]):
    columns = (
        "docket", "number", "due", "state", "owner", "witness", "requested_by", "text", "letter",
        "answered_on",
    )  # fmt: skip

    def rows(self) -> list[dict[str, Any]]:
        rows = (field_values(request) | {"text": request.whole_text} for request in self)
        return [{name: row[name] for name in self.columns} for row in rows]


def key_of(docket: str, number: str) -> tuple[str, str]:
    """ENG 1.01 is eng-1.01, but 1.11 is not 11.1."""
    return reference_key(docket), ".".join(map(reference_key, number.split(".")))


def initials(number: str) -> str:
    return "".join(takewhile(str.isalpha, reference_key(number)))


def request_log(ledger: Reader, docket: str | None = None) -> RequestLog:
    log: dict[tuple[str, str], Logged] = {}
    with decoding("event"):
        for event in ledger.events(LOG):
            log |= {request.key: request for request in _logged(event.detail)}
        for event in ledger.events(UPDATE):
            for subject in event.detail["requests"]:
                old = log[key_of(*subject)]
                log[old.key] = _changed(old, event.detail["changes"])
        for event in ledger.events("respond") if log else ():
            key = key_of(event.detail["request"]["docket"], event.detail["request"]["number"])
            if key in log and log[key].state != ANSWERED:
                on = date.fromisoformat(event.done_at[:10])
                witness = event.detail["request"].get("witness") or log[key].witness
                log[key] = replace(log[key], state=ANSWERED, answered_on=on, witness=witness)
    return RequestLog(r for r in log.values() if not docket or r.key[0] == reference_key(docket))


def _logged(detail: Mapping[str, Any]) -> Iterator[Logged]:
    for asked in detail["requests"]:
        yield Logged(
            detail["docket"], asked["number"], date.fromisoformat(detail["due"]), OPEN, "", "",
            detail["requested_by"], asked["text"], _parts(asked), detail["letter"].get("name", ""),
        )  # fmt: skip


def _parts(stored: Mapping[str, Any]) -> tuple[AskedPart, ...]:
    return tuple(AskedPart(**part) for part in stored["parts"])


def _changed(request: Logged, changes: Mapping[str, Any]) -> Logged:
    values = dict(changes)
    if "due" in values:
        values["due"] = date.fromisoformat(values["due"])
    if "parts" in values:
        values["parts"] = _parts(values)
    return replace(request, **values)


def log_requests(
    ledger: Writer,
    requests: Sequence[Asked],
    docket: str,
    due: date,
    requested_by: str,
    letter: tuple[str, bytes] | None = None,
) -> RequestLog:
    """Those already logged in the same words are left as they are."""
    requests, known = list(_told_apart(requests)), {r.key: r for r in request_log(ledger)}
    as_logged = {
        request.key: request for event in ledger.events(LOG) for request in _logged(event.detail)
    }
    new = [asked for asked in requests if key_of(docket, asked.number) not in known]
    if differing := [
        asked.number
        for asked in requests
        if (key := key_of(docket, asked.number)) in known
        and asked.whole_text.split() not in (r[key].whole_text.split() for r in (known, as_logged))
    ]:
        raise ReconError(
            f"The log already has {first_few(differing)} in docket {docket}, in other words. "
            "Nothing was logged. If Staff changed the words, give them with «Update requests».",
            code="conflict",
        )
    if new:
        kept: dict[str, object] = {}
        if letter:
            sha256 = hashlib.sha256(letter[1]).hexdigest()
            kept = {"name": letter[0], "sha256": sha256, "record": ledger.add_attachment(*letter)}
        detail = {"docket": docket, "due": due, "requested_by": requested_by, "letter": kept}
        ledger.finish(LOG, detail | {"requests": new})
    keys = {key_of(docket, asked.number) for asked in requests}
    return RequestLog(request for request in request_log(ledger) if request.key in keys)


def _told_apart(requests: Sequence[Asked]) -> Iterator[Asked]:
    """Where Staff used a number twice, both are still owed an answer."""
    seen = Counter[tuple[str, str]]()
    for asked in requests:
        seen[key := key_of("", asked.number)] += 1
        again = f"{asked.number} (repeat {seen[key] - 1})"
        yield asked if seen[key] == 1 else replace(asked, number=again)


def chosen_requests(log: RequestLog, numbers: Sequence[str], docket: str | None) -> RequestLog:
    """A set's name, such as ENG 1, or no number at all, gives those that are still owed."""
    among = [r for r in log if not docket or r.key[0] == reference_key(docket)]

    def named(number: str) -> list[Logged]:
        key = key_of("", number)[1]
        in_set = [r for r in among if r.is_owed and r.key[1].startswith(f"{key}.")]
        return [r for r in among if r.key[1] == key] or in_set

    wanted = {request for number in numbers for request in named(number)}
    found = [r for r in among if (r in wanted if numbers else r.is_owed)]
    within = f" in docket {docket}" * bool(docket)
    if unknown := [number for number in numbers if not named(number)]:
        raise ReconError(
            f"The log has no request {first_few(unknown)}{within}. «Request log» shows all.",
            code="not_found",
        )
    if not found:
        raise ReconError(
            f"No request{within} waits for an answer. Log some with «Read a letter».",
            code="not_found",
        )
    if len(dockets := {r.key[0]: r.docket for r in found}) > 1:
        raise ReconError(f"Say which of {first_few(list(dockets.values()))} with «Docket».")
    return RequestLog(found)


def update_requests(
    ledger: Writer, chosen: RequestLog, changes: Mapping[str, object], reason: str
) -> RequestLog:
    if not changes:
        raise ReconError("Give something to change: the owner, witness, due date, state or text.")
    if changes.get("state", OPEN) not in CHOSEN_STATES:
        raise ReconError(
            f"The state must be one of: {', '.join(CHOSEN_STATES)}. A request becomes "
            f"{ANSWERED} when «Respond» produces its response."
        )
    if "state" in changes and (done := [r.number for r in chosen if r.state == ANSWERED]):
        raise ReconError(f"{first_few(done)} is answered, and stays so.", code="conflict")
    if "text" in changes and len(chosen) > 1:
        raise ReconError("Give new words for one request at a time.")
    if not reason and ("due" in changes or changes.get("state") == WITHDRAWN):
        raise ReconError("Say who agreed to the new date or the withdrawal, with «Reason».")
    subjects = [(request.docket, request.number) for request in chosen]
    ledger.finish(UPDATE, {"requests": subjects, "changes": changes, "reason": reason})
    keys = {request.key for request in chosen}
    return RequestLog(request for request in request_log(ledger) if request.key in keys)


def request_deadlines(log: RequestLog, on: date) -> Iterator[Due]:
    for request in (request for request in log if request.state != WITHDRAWN):
        people = {"owner": request.owner, "witness": request.witness}
        notes = [request.state, *(f"{role} {name}" for role, name in people.items() if name)]
        yield Due(
            request.due,
            f"Response to {request.number} ({'; '.join(notes)})",
            f"Docket {request.docket}",
            "done" if request.answered_on else "coming" if on <= request.due else "missed",
            f"request {'/'.join(request.key)}",
            request.answered_on,
        )


def worksheet_rows(chosen: RequestLog) -> dict[str, list[dict[str, Any]]]:
    """For a workbook of requests in which only the answers are left to write."""
    return {
        "requests": [
            {"number": r.number, "text": r.text or "See the sub-parts.", "docket": r.docket,
             "due": r.due, "requested_by": r.requested_by, "prepared_by": r.owner,
             "witness": r.witness}
            for r in chosen
        ],
        "parts": [{"number": r.number, **field_values(p)} for r in chosen for p in r.parts],
    }  # fmt: skip
