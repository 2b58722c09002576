"""Responses whose figures have changed since, and a draft of their supplements."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from recon.book import Book
from recon.book.roles import ANYONE, CLEARED
from recon.core.errors import LedgerError, ReconError
from recon.core.paths import Out
from recon.core.results import Result, ResultList, field_names
from recon.discovery.clearance import Clearance
from recon.discovery.recorded import Change, Recorded, changes, latest, recorded_responses
from recon.discovery.state import LedgerState
from recon.system.folders import folder_of
from reports.packages.responses.producing import Response, line_of
from reports.render.layout import visible
from reports.responses.content import CHANGES, bates_of, figures_of

LOCKED = (
    "It holds restricted or privileged material. Only an auditor or counsel can see what has "
    "changed."
)
PREFACE = """\
# Draft supplements. Nothing here has been approved, recorded or sent. This file is confidential.
# For each: check that the answer's words still hold with the new figures, fill in prepared_by,
# set the due date, and remove the line "draft = true". Then give this file to recon respond.
"""


@dataclass(frozen=True)
class StaleResponse:
    docket: str
    request: str
    bates: str
    changes: tuple[Change, ...]
    obstacle: str = ""
    """Why its figures cannot be worked out now, such as a month that was reopened."""


@dataclass(frozen=True)
class Staleness(Result):
    columns = ("docket", "request", "bates", "figure", "was", "now")

    checked: int
    stale: tuple[StaleResponse, ...]
    draft: Path | None

    def rows(self) -> list[dict[str, Any]]:
        return [
            dict(zip(self.columns, (r.docket, r.request, r.bates, *cells), strict=True))
            for r in self.stale
            for cells in [(c.figure, c.was, c.now) for c in r.changes] or [(r.obstacle, "", "")]
        ]


class Responses(ResultList[Response]):
    columns = field_names(Response)


def responses(book: Book) -> Responses:
    book.require(ANYONE, "read responses")
    with book.ledger.reading() as ledger:
        recorded = recorded_responses(ledger)
    standing = list(latest(recorded).values())
    return Responses(line_of(r, "latest" if r in standing else "superseded") for r in recorded)


def stale(book: Book, out: Out | None = None) -> Staleness:
    """Each request's last response against the ledger as it is now, which does not change.

    With `out`, the supplements are drafted in that folder, as a requests file.
    """
    book.require(ANYONE, "read responses")
    with book.ledger.reading() as ledger:
        standing = list(latest(recorded_responses(ledger)).values())
        state = (
            LedgerState(ledger, ledger.head().record) if standing and ledger.last_terms() else None
        )
        compared = [(record, _compared(record, state)) for record in standing]
        clearance = Clearance(ledger)
        for at, (record, found) in enumerate(() if book.may(CLEARED) else compared):
            if (found.changes or found.obstacle) and clearance.is_secret(record.request):
                compared[at] = record, replace(found, changes=(), obstacle=LOCKED)
    drafts = [_supplement(record, found.changes) for record, found in compared if found.changes]
    text = "\n".join([PREFACE, *drafts])
    path = None
    if drafts and out is not None:
        path = folder_of(out).write_numbered("supplement", ".toml", text.encode())
    return Staleness(len(standing), tuple(f for _, f in compared if f.changes or f.obstacle), path)


def _compared(record: Recorded, state: LedgerState | None) -> StaleResponse:
    which = record.request.docket, record.request.name, bates_of(record)
    if state is None:
        return StaleResponse(*which, (), "No month is closed now.")
    try:
        now = figures_of(record.request, state)
    except LedgerError:
        raise
    except ReconError as error:
        return StaleResponse(*which, (), " ".join(str(error).splitlines()))
    return StaleResponse(*which, tuple(changes(record.figures, now)))


def _supplement(record: Recorded, found: Sequence[Change]) -> str:
    values = record.request.as_recorded()
    attachments, parts = values.pop("attachment"), values.pop("part", ())
    if not any(attachment["type"] == CHANGES for attachment in attachments):
        attachments.append({"type": CHANGES})
    first = {"draft": True, "number": values["number"]}
    values |= {"supplement": record.request.supplement + 1, "prepared_by": ""}
    lines = [f"# Since {bates_of(record)}:"]
    lines += [visible(f"#   {c.figure}: was {c.was}, now {c.now}", bool) for c in found]
    lines += ["[[request]]", *_toml(first | values)]
    for part in parts:
        lines += ["", "[[request.part]]", *_toml({k: v for k, v in part.items() if v})]
    for attachment in attachments:
        given = {key: value for key, value in attachment.items() if value is not False}
        if given.get("designation") == "privileged":
            given.pop("file", None)
        lines += ["", "[[request.attachment]]", *_toml(given)]
    return "\n".join(lines) + "\n"


def _toml(values: Mapping[str, Any]) -> Iterator[str]:
    """JSON's strings, numbers and lists are also TOML's, but for one control character."""
    for key, value in values.items():
        yield f"{key} = " + json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
