"""The ledger's events in plain words: what was done, by whom, when and why."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from recon.audit.workpapers import AUDIT, in_words
from recon.core.results import ResultList, field_names
from recon.core.wording import counted, listed
from recon.discovery.drafts import DRAFT, draft_in_words
from recon.discovery.recorded import Recorded
from recon.discovery.set_approval import APPROVE, REJECT, set_in_words
from recon.ledger.reader import Reader, decoding
from recon.ledger.records import Event
from recon.monthly.approval.trail import ASK_TO_REOPEN, named, subject_of
from recon.monthly.importing.listing import HIDDEN
from recon.riders.setting_words import setting_in_words, value_in_words

Detail = Mapping[str, Any]
FileNames = Mapping[int, str]
COUNSELS_DECISIONS = (APPROVE, REJECT)
VEILED = {AUDIT: "Worked on an audit.", "sample": "Drew a sample.", "bills": "Re-rated bills."}


@dataclass(frozen=True)
class Deed:
    record: int
    done_at: str
    done_by: str
    action: str
    """A word that does not change, such as import or close."""
    what: str
    why: str
    """The reason that was given. Blank for an action that asks for none."""
    release: str


class History(ResultList[Deed]):
    columns = field_names(Deed)


def history_of(ledger: Reader, hidden: Collection[int] | None = None) -> History:
    """For someone who may not read what is restricted, `hidden` is the restricted files."""
    names = ledger.file_names()
    with decoding("event"):
        events = ledger.events()
        deeds = [_deed(event, names) for event in events]
        if hidden is not None:
            unnamed = {names[record] for record in hidden}
            deeds = [_veiled(*pair, hidden, unnamed) for pair in zip(deeds, events, strict=True)]
        return History(deeds)


def _veiled(deed: Deed, event: Event, hidden: Collection[int], names: set[str]) -> Deed:
    """Who did something and when is no secret."""
    detail, what = event.detail, VEILED.get(event.action)
    earlier = detail["supersedes"][1] if "supersedes" in detail else ()
    if event.action == "import" and (names & {*detail["files"]} or {*hidden} & {*earlier}):
        files = (HIDDEN.lower() if name in names else name for name in detail["files"])
        what = f"Imported {listed(dict.fromkeys(files))}."
    elif event.action == "words":  # A redacted word may be a bidder's name.
        what = "Settled words for public versions."
    elif event.action == "undo" and detail["source_files"][0] in hidden:
        what = f"Undid import {detail['number']}, {HIDDEN.lower()}."
    return replace(deed, what=what, why="") if what else deed


def _deed(event: Event, names: FileNames) -> Deed:
    detail, words = event.detail, WORDS.get(event.action)
    unknown = f'Recorded "{event.action}", with release {event.release}.'
    what = words(detail, names) if words else unknown
    why = detail.get("reason") or detail.get("correction_reason") or detail.get("comment", "")
    if why and event.action in COUNSELS_DECISIONS:
        why = "Counsel's note is privileged."
    return Deed(event.record, event.done_at, event.done_by, event.action, what, why, event.release)


def _imported(detail: Detail, names: FileNames) -> str:
    files = listed(detail["files"])
    if "supersedes" in detail:
        earlier = (f"{names[record]} (record {record})" for record in detail["supersedes"][1])
        return f"Imported {files}, in place of {listed(earlier)}."
    return f"Imported {files}{', allowing rows to be replaced' * bool(detail.get('replace'))}."


def _undid(detail: Detail, names: FileNames) -> str:
    return f"Undid import {detail['number']}, {names[detail['source_files'][0]]}."


def _closed(detail: Detail, _: FileNames) -> str:
    first, *later = detail["periods"]
    return f"Closed {first} through {later[-1]}." if later else f"Closed {first}."


def _reopened(detail: Detail, _: FileNames) -> str:
    later = len(detail["closes"]) - 1
    also = f" and the {counted(later, 'month')} after it" * bool(later)
    asked = f", as {detail['asked_by']} had asked" if "asked_by" in detail else ""
    return f"Reopened {detail['period']}{also}, on {detail['on']}{asked}."


def _step(verb: str) -> Callable[[Detail, FileNames], str]:
    def words(detail: Detail, _: FileNames) -> str:
        what = named(subject_of(detail["subject"]))
        what = f"the request to reopen {what}" if detail.get("of") == ASK_TO_REOPEN else what
        what += f", dated {detail['on']}" if "on" in detail else ""
        files = [each["name"] for each in detail.get("attached", ())]
        return f"{verb} {what}{f', attaching {listed(files)}' if files else ''}."

    return words


def _configured(detail: Detail, _: FileNames) -> str:
    def change(key: str) -> str:
        values = [value_in_words(value) for value in detail.get("values", {}).get(key, ())]
        return setting_in_words(key) + (f" from {values[0]} to {values[1]}" if values else "")

    return f"Changed the {detail['of']}: {'; '.join(map(change, detail['keys']))}."


def _narrated(detail: Detail, _: FileNames) -> str:
    return f"{'Stored' if detail['text'] else 'Took out'} the narrative for {detail['year']}."


def _filed(detail: Detail, _: FileNames) -> str:
    permission = detail.get("special_permission")
    under = f", under special permission {permission}" * bool(permission)
    return (
        f"Recorded the sheet for {detail['effective']} as filed, postmarked "
        f"{detail['postmarked_on']}{under}."
    )


def _submitted(detail: Detail, _: FileNames) -> str:
    return f"Recorded as submitted on {detail['on']}: {detail['title']}, {detail['year']}."


def _acknowledged(detail: Detail, _: FileNames) -> str:
    findings = detail["findings"]
    rules = listed(dict.fromkeys(finding["rule"] for finding in findings))
    return f"Recorded that {detail['name']} accepts {counted(len(findings), 'warning')}: {rules}."


def _ruled(detail: Detail, _: FileNames) -> str:
    words = listed(f'"{word}"' for word in detail["words"])
    return f"{detail['ruling'].capitalize()} {words} in public versions."


def _sampled(detail: Detail, _: FileNames) -> str:
    design = detail["design"]
    return (
        f"Drew a sample of {counted(len(detail['selected']), 'item')} from the "
        f"{design.get('kind', 'costs')} of "
        f"{detail['year']}, at {design['confidence']}% confidence, for a tolerable misstatement "
        f"of ${Decimal(design['tolerable']):,.2f}."
    )


def _rerated(detail: Detail, _: FileNames) -> str:
    bills = counted(sum(file["bills"] for file in detail["files"]), "bill")
    return f"Re-rated {bills} in {listed(file['name'] for file in detail['files'])}."


def _responded(detail: Detail, _: FileNames) -> str:
    record = Recorded.model_validate(detail)
    request, kind = record.request, "a revised response" if record.revision else "the response"
    return f"Recorded {kind} to request {request.name} in docket {request.docket}: {record.bates}."


def _logged(detail: Detail, _: FileNames) -> str:
    source = f" from {detail['letter']['name']}" if detail["letter"] else ""
    requests = counted(len(detail["requests"]), "request")
    return f"Logged {requests} in docket {detail['docket']}{source}, due {detail['due']}."


def _updated(detail: Detail, _: FileNames) -> str:
    changes = (
        "the words"
        if key == "text"
        else f"the {key}{' date' * (key == 'due')} to {value or 'nobody'}"
        for key, value in detail["changes"].items()
        if key != "parts"
    )
    numbers = listed(number for _, number in detail["requests"])
    return f"For {numbers} in docket {detail['requests'][0][0]}, changed {listed(changes)}."


def _audited(detail: Detail, _: FileNames) -> str:
    return in_words(detail["act"], detail["key"], detail["year"], detail["paper"] is None)


WORDS: dict[str, Callable[[Detail, FileNames], str]] = {
    "init": lambda detail, names: "Started the book.",
    "import": _imported,
    "undo": _undid,
    "close": _closed,
    "controls": lambda detail, names: f"Turned approval {'on' if detail['approval'] else 'off'}.",
    "settings": _configured,
    "prepare": _step("Prepared"),
    "approve": _step("Approved"),
    "reject": _step("Rejected"),
    ASK_TO_REOPEN: _step("Asked to reopen"),
    "narrative": _narrated,
    "reopen": _reopened,
    "file": _filed,
    "submit": _submitted,
    "acknowledge": _acknowledged,
    "words": _ruled,
    "sample": _sampled,
    AUDIT: _audited,
    "bills": _rerated,
    "log_requests": _logged,
    "update_requests": _updated,
    DRAFT: lambda detail, names: draft_in_words(detail),
    "respond": _responded,
    "prepare_responses": lambda detail, names: set_in_words(detail),
    "approve_responses": lambda detail, names: (
        f"Approved set {detail['preparation']} of responses."
    ),
    "reject_responses": lambda detail, names: f"Rejected set {detail['preparation']} of responses.",
}
