"""What the pages of the Requests area have in common."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from flask import abort, url_for
from markupsafe import Markup, escape
from werkzeug import Response

from recon.book.roles import COUNSEL
from recon.core.progress import Progress
from recon.discovery.drafts import Draft, EditedMeanwhileError, Key
from recon.discovery.request_log import Logged, RequestLog, key_of
from recon.discovery.secret_words import REMOVED
from recon.system.archives import zipped
from recon.web import forms
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import book, remembered
from reports.render.document import Block, Prose
from reports.render.layout import without_controls

if TYPE_CHECKING:
    from reports.packages.responses.approving import SetStandings
    from reports.packages.responses.producing import Production

SECRET = re.compile(rf"(\[\[.*?\]\]|{re.escape(REMOVED)})", re.DOTALL)
TONES = {
    "answered": "good", "approved": "good", "produced": "good", "prepared": "warn",
    "rejected": "bad", "lapsed": "bad",
}  # fmt: skip


def log() -> RequestLog:
    return remembered("request log", lambda: book().requests())


def drafts() -> dict[Key, Draft]:
    return remembered("drafts", lambda: book().drafts())


def sets() -> "SetStandings":
    """Without working out their figures again."""
    from reports.packages.responses.approving import prepared_responses

    return remembered("sets", lambda: prepared_responses(book(), figures=False))


def logged_at(place: int) -> Logged:
    """A request's place in the log never changes, and so is its address."""
    return log()[place - 1] if 0 < place <= len(log()) else abort(404)


def place_of(docket: str, number: str) -> int:
    """0 for a response that was never logged."""
    key = key_of(docket, number)
    return next((place for place, each in enumerate(log(), 1) if each.key == key), 0)


def draft_of(docket: str, number: str) -> Draft:
    return drafts().get(key_of(docket, number)) or Draft(docket, number, None)


def version_for(draft: Draft) -> str:
    """A refused form keeps the version that it was typed on, unless it now shows the newer one."""
    refusal = forms.refusal_shown()
    if refusal and isinstance(refusal.error, EditedMeanwhileError):
        return str(refusal.error.version)
    return refusal.sent.values.get("version", str(draft.version)) if refusal else str(draft.version)


def is_conflict() -> bool:
    refusal = forms.refusal_shown()
    return bool(refusal and isinstance(refusal.error, EditedMeanwhileError))


def requests_page(template: str, **values: Any) -> Response:
    links = [("Log", url_for("requests.index")), ("Sets", url_for("requests_sets.index"))]
    links += [("Produced", url_for("requests_produced.index"))]
    links += [("Stale answers", url_for("requests_produced.stale"))]
    return page(f"requests/{template}.html", links=links, marked=marked, tones=TONES, **values)


def marked(text: str) -> Markup:
    """What differs between the versions stands out."""
    pieces = SECRET.split(without_controls(text))
    return Markup("").join(
        Markup("<mark>{}</mark>").format(piece) if at % 2 else escape(piece)
        for at, piece in enumerate(pieces)
    )


def start_set(
    title: str, note: str, make: "Callable[[dict[str, bytes], Progress], Production]"
) -> Response:
    """Each version is a zip of its own, so that neither can be sent for the other."""
    is_counsel = book().may(COUNSEL)

    def work(progress: Progress) -> Outcome:
        from reports.screens.responses import response_blocks

        written: dict[str, bytes] = {}
        made = make(written, progress)
        is_draft = made.to_edit is not None
        written = {name.removeprefix("draft/"): held for name, held in written.items()}
        stem = "DRAFT-" * is_draft + re.sub(r"[^\w.-]+", "_", made.responses[0].docket)
        files = {
            f"PUBLIC-version-{stem}.zip": zipped(_within(written, "public")),
            f"CONFIDENTIAL-version-{stem}.zip": zipped(_within(written, "confidential")),
        }
        if not is_draft:
            papers = _within(written, "to-sign").items()
            files |= {
                name.replace("/", "-"): held for name, held in papers if name.endswith("docx")
            }
        if is_counsel:
            files["DO-NOT-SEND-list-of-redactions.pdf"] = written["counsel-only/redactions.pdf"]
        blocks: list[Block] = [Prose(warning, "Check.", "notice") for warning in made.warnings]
        return Outcome(note, files=files, blocks=[*blocks, *response_blocks(made.responses)])

    return start_job(title, work)


def _within(written: Mapping[str, bytes], folder: str) -> dict[str, bytes]:
    return {name: held for name, held in written.items() if name.startswith(f"{folder}/")}
