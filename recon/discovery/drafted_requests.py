"""From the log and a draft to a `Request`, and from a produced response back to a draft."""

from collections.abc import Mapping, Sequence
from typing import Any

from recon.core.errors import InputError, ReconError
from recon.discovery.attachments import Attachment
from recon.discovery.drafts import NONE, WHOLE_DOCKET, Draft, Key, Reply, Written
from recon.discovery.letters.reading import Asked, AskedPart
from recon.discovery.recorded import Recorded, latest
from recon.discovery.request_log import Logged, key_of, log_requests, request_log, update_requests
from recon.discovery.requests import Request
from recon.ledger.writer import Writer
from recon.system.toml_files import validated


def last_response(key: Key, known: Sequence[Recorded]) -> Recorded | None:
    own = (r for r in latest(known).values() if key_of(r.request.docket, r.request.number) == key)
    return next(own, None)


def parts_of(logged: Logged, written: Written) -> list[tuple[AskedPart, Reply]]:
    """A reply outlives the correction of its request, so that no words are lost."""
    replies = {label.casefold(): (label, reply) for label, reply in written.parts.items()}
    asked = [(p, replies.pop(p.label.casefold(), ("", Reply()))[1]) for p in logged.parts]
    return asked + [(AskedPart(label, ""), r) for label, r in replies.values() if r != Reply()]


def as_requested(attachments: Sequence[Attachment]) -> tuple[Attachment, ...]:
    """A privileged file is known only by its hash, so that nothing ever reads it."""
    return tuple(a.model_copy(update={"file": None}) if a.is_privileged else a for a in attachments)


def request_of(
    logged: Logged, drafts: Mapping[Key, Draft], known: Sequence[Recorded], to_look: bool = False
) -> Request:
    """`to_look` is for a preview, which can do without the caption."""
    draft, whole = drafts.get(logged.key), drafts.get(key_of(logged.docket, WHOLE_DOCKET))
    if not (own := draft and draft.written):
        raise ReconError(f"Request {logged.number} has no draft answer.", code="not_found")
    common, parts = (whole and whole.written) or Written(), parts_of(logged, own)
    unanswered = [f"{logged.number}({part.label})" for part, reply in parts if reply == Reply()]
    if unanswered or not (own.answer or own.objection or parts):
        which = ", ".join(unanswered) or logged.number
        raise ReconError(f"Request {which} needs an answer or an objection.", code="blocked")
    prefix = own.bates_prefix or common.bates_prefix or "UNNUMBERED" * to_look
    author = own.prepared_by or common.prepared_by or logged.owner or "Not yet named" * to_look
    if not (prefix and author):
        what = "who prepared them" if prefix else "their Bates prefix"
        raise ReconError(
            f"Under what the docket's answers have in common, give {what}.",
            code="blocked",
        )
    earlier = last_response(logged.key, known)
    spelt = earlier.request if earlier else logged
    general, witness = own.general_objections or common.general_objections, own.witness
    values: dict[str, Any] = {
        "docket": spelt.docket, "number": spelt.number, "supplement": own.supplement,
        "text": logged.text or "See the sub-parts.", "due": own.due or logged.due,
        "answer": own.answer, "objection": own.objection,
        "part": [{"label": p.label, "text": p.text, **r.model_dump()} for p, r in parts],
        "attachment": as_requested(own.attachment), "prepared_by": author,
        "requested_by": own.requested_by or logged.requested_by,
        "witness": "" if witness.casefold() == NONE else witness or logged.witness,
        "general_objections": "" if general.casefold() == NONE else general,
        "bates_prefix": prefix, "bates_start": own.bates_start or common.bates_start or 1,
        "confidential": own.confidential,
        "confidential_terms": [*dict.fromkeys(common.confidential_terms + own.confidential_terms)],
    }  # fmt: skip
    try:
        return validated(Request, values, f"Request {logged.number}")
    except InputError as error:
        raise ReconError(str(error)) from None


def written_from(request: Request, supplement: bool) -> Written:
    """To revise a response, or to supplement it with the figures that have changed."""
    attachments = request.attachment
    if supplement and not any(each.type == "changes" for each in attachments):
        attachments += (Attachment(type="changes"),)
    values = request.model_dump(include=set(Written.model_fields)) | {
        "parts": {p.label: Reply(answer=p.answer, objection=p.objection) for p in request.part},
        "attachment": attachments,
        "supplement": request.supplement + supplement,
        "general_objections": request.general_objections or NONE,
        "witness": request.witness or NONE,
    }
    return validated(Written, values, f"Request {request.number}")


def log_as_produced(ledger: Writer, request: Request) -> None:
    """A response made from a file may be missing from the log, or mark passages that it lacks."""
    parts = tuple(AskedPart(part.label, part.text) for part in request.part)
    key, log = key_of(request.docket, request.number), request_log(ledger)
    own = type(log)(logged for logged in log if logged.key == key)
    if not own:
        asked = Asked(request.number, request.text, parts)
        log_requests(ledger, [asked], request.docket, request.due, request.requested_by)
    elif (own[0].text or "See the sub-parts.", own[0].parts) != (request.text, parts):
        update_requests(ledger, own, {"text": request.text, "parts": parts}, "As it was produced.")
