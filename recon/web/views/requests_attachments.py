"""Choosing an answer's attachments: the book's schedules, and the user's own files."""

from typing import Any

from flask import abort, url_for
from werkzeug import Response

from recon.book.roles import CLEARED, COUNSEL, RESPONDERS, refusal
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.discovery.attachments import (
    CATALOGUE,
    DOCUMENT,
    HASHES,
    OF_THE_LOG,
    Attachment,
)
from recon.discovery.drafts import Draft, Written
from recon.discovery.waiting_files import hash_of
from recon.ledger.confidentiality import Secrecy
from recon.system.whole_files import require_whole
from recon.web import answer_forms, forms
from recon.web.access import needs
from recon.web.pages import download
from recon.web.request_pages import draft_of, logged_at, requests_page, version_for
from recon.web.shelf import area, awaited, book

pages = area("requests_attachments", "/requests")
PRIVILEGED = "privileged"


def _opened(place: int) -> tuple[Draft, Attachment | None, str]:
    """The draft, the attachment that is being changed, and the kind of form."""
    logged = logged_at(place)
    if (draft := draft_of(logged.docket, logged.number)).locked:
        raise refusal(COUNSEL, "open an answer that holds restricted or privileged material")
    old = (draft.written or Written()).lettered.get(forms.typed("letter"))
    kind = forms.typed("type") or (old and (PRIVILEGED if old.is_privileged else old.type))
    if kind not in answer_forms.TYPES or (forms.typed("letter") and not old):
        abort(404)
    return draft, old, str(kind)


@pages.get("/<int:place>/attachment")
@needs(RESPONDERS)
def form(place: int) -> Response:
    draft, old, kind = _opened(place)
    needed, optional = CATALOGUE.get(kind, ((), ()))
    choices = answer_forms.choices()
    names = (
        [file.name for file in book().source_files() if not file.undone]
        if kind == "source_files"
        else []
    )
    procedures: dict[str, str] = {}
    if kind == "audit" and choices["years"] and book().may(CLEARED):
        year = (old and old.year) or choices["years"][0]
        audit = awaited(("procedures", year), "Listing the procedures", lambda own: own.audit(year))
        procedures = {p.id: p.title for p in audit.procedures if p.secrecy >= Secrecy.RESTRICTED}
        procedures = {name: name for name in (old.procedures if old else ())} | procedures
    return requests_page(
        "attachment", place=place, logged=logged_at(place), kind=kind, letter=forms.typed("letter"),
        old=old.model_dump(exclude_none=True) if old else {}, keys=(*needed, *optional),
        needed=needed, version=version_for(draft), choices=choices, procedures=procedures,
        files={name: name for name in sorted(names)},
        categories={name: name for name in choices["categories"]}, types=answer_forms.TYPES,
    )  # fmt: skip


@pages.post("/<int:place>/attachment")
@needs(RESPONDERS)
def save(place: int) -> Response:
    draft, old, kind = _opened(place)
    files: list[NamedBytes] = []
    is_own = kind in (DOCUMENT, PRIVILEGED)
    new = _document(kind, old, files) if is_own else answer_forms.schedule_from_form(kind)
    written = draft.written or Written()
    attachments = (written.lettered | {forms.typed("letter"): new}).values()
    changed = answer_forms.checked(Written, dict(written) | {"attachment": tuple(attachments)})
    # Adding one takes nobody's words away, so it goes onto the draft as it is now.
    version = forms.whole_number("version") if old else draft.version
    saved = book().save_draft(draft.docket, draft.number, changed, version=version, files=files)
    note = f"Attachment {forms.typed('letter') or [*changed.lettered][-1]} is saved."
    note += " From now on only counsel can open this answer." * saved.locked
    return forms.done(note, url_for("requests_answer.form", place=place))


def _document(kind: str, old: Attachment | None, files: list[NamedBytes]) -> Attachment:
    """It adds the uploads to `files`. With none, the files attached before stay."""
    values: dict[str, Any] = {"type": DOCUMENT, "title": forms.required("title")}
    values["designation"] = PRIVILEGED if kind == PRIVILEGED else forms.required("designation")
    has_twin = values["designation"] in ("confidential", "restricted")
    for key, field in HASHES.items():
        if field == "redacted" and not (has_twin and not forms.typed("no_twin")):
            continue
        if upload := forms.upload(field):
            with forms.about(field):
                if kind != PRIVILEGED:
                    require_whole(upload)
            files.append(upload)
            values |= {field: upload.name, key: hash_of(upload.content)}
        elif old and getattr(old, key):
            values |= {field: getattr(old, field), key: getattr(old, key)}
    if kind == PRIVILEGED:
        return answer_forms.checked(Attachment, values | {k: forms.required(k) for k in OF_THE_LOG})
    if not values.get("file"):
        raise forms.FieldError("file", "Choose a file.")
    if forms.upload("redacted") and not has_twin:
        raise forms.FieldError("redacted", "A public document needs no redacted copy.")
    for key in ("read_by", *("reason", "legend") * has_twin):
        values[key] = forms.typed(key) or None
    return answer_forms.checked(Attachment, values)


@pages.get("/file/<sha256>")
@needs(RESPONDERS)
def file(sha256: str) -> Response:
    name = forms.typed("name") or "attachment"
    if (content := book().attached_file(sha256)) is None:
        raise ReconError(f"{name} is no longer here. Attach it again.", code="not_found")
    return download(name, content)


@pages.post("/file")
@needs(RESPONDERS)
def again() -> Response:
    for upload in forms.uploads("again"):
        with forms.about("again"):
            book().attach_again(upload)
    return forms.done("The file is here again.")
