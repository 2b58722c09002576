"""A job's progress, and then what came of it."""

from flask import Blueprint, abort, g, jsonify, redirect, url_for
from werkzeug import Response

from recon.web import forms
from recon.web.access import VISITORS, needs
from recon.web.jobs import Job, jobs
from recon.web.pages import download, page
from recon.web.shelf import book, shelf

pages = Blueprint("work", __name__, url_prefix="/work/<name>")
KINDS = {
    "pdf": "PDF", "docx": "Word", "xlsx": "Excel", "csv": "CSV, for Excel", "html": "Web page",
    "zip": "Zip file",
}  # fmt: skip


def _job(name: str) -> Job:
    return jobs().get(name) or abort(404)


@pages.get("")
@needs(VISITORS)
def job(name: str) -> Response:
    found = _job(name)
    state, is_awaited = found.state, name in g.visit.awaited
    if state != "running":
        g.visit.awaited.discard(name)
    if state == "failed" and (refusal := jobs().refusals.get(name)):
        return forms.refused(refusal)
    outcome = jobs().outcomes.get(name)
    if state == "done" and outcome and not (found.files or outcome.blocks):
        return forms.done(found.note * is_awaited, found.url or found.back)
    if found.book in shelf().open_to_me():
        g.book_name = found.book
        book()
    files = [(file, KINDS.get(file.rpartition(".")[2].lower(), "File")) for file in found.files]
    return page("work.html", job=found, state=state, outcome=outcome, files=files)


@pages.get("/progress")
@needs(VISITORS)
def progress(name: str) -> Response:
    found = _job(name)
    return jsonify(running=found.state == "running", percent=found.percent)


@pages.get("/files/<int:number>")
@needs(VISITORS)
def file(name: str, number: int) -> Response:
    found = _job(name)
    if number >= len(found.files):
        abort(404)
    g.book_name = found.book
    return download(found.files[number], jobs().path_of(found, number).read_bytes(), found.title)


@pages.post("/dismiss")
@needs(VISITORS)
def dismiss(name: str) -> Response:
    if (found := _job(name)).state == "running":
        return redirect(url_for(".job", name=name), 303)
    jobs().forget(found)
    return forms.done("", found.back)
