"""A letter of requests, as it was read, for a person to confirm or correct."""

from flask import abort, redirect, url_for
from werkzeug import Response

from recon.book.roles import RESPONDERS
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.wording import counted
from recon.web import forms
from recon.web.access import needs
from recon.web.request_pages import log, requests_page
from recon.web.shelf import area, book
from recon.web.uploads import Upload, discard, upload_named

pages = area("requests_letter", "/requests/letter")


def _waiting(name: str) -> tuple[Upload, NamedBytes]:
    upload = upload_named(name, to_compare=True) or abort(404)
    return upload, upload.file(next(iter(upload.files)))


@pages.post("")
@needs(RESPONDERS)
def upload() -> Response:
    letter = forms.uploads("letter")[0]
    with forms.about("letter"):
        book().read_letter(letter)
    # Like an old workbook, it is never imported, and so does not wait under Files.
    return redirect(url_for(".reading", name=Upload.of([letter], to_compare=True).name), 303)


@pages.get("/<name>")
@needs(RESPONDERS)
def reading(name: str) -> Response:
    return requests_page("letter", letter=book().read_letter(_waiting(name)[1]))


@pages.post("/<name>")
@needs(RESPONDERS)
def confirm(name: str) -> Response:
    (waiting, letter), before = _waiting(name), len(log())
    corrected = [
        (forms.required(f"number-{at}"), forms.required(f"text-{at}"))
        for at in forms.ticked("keep")
    ]
    if not corrected:
        raise ReconError("Tick at least one request to log.")
    docket, due, asker = map(forms.required, ("docket", "due", "from"))
    book().log_requests(letter, docket=docket, due=due, requested_by=asker, corrected=corrected)
    discard(waiting.folder)
    new = len(book().requests()) - before
    note = f"Logged {counted(new, 'request')}." if new else "The log has all of these already."
    return forms.done(note, url_for("requests.index"))
