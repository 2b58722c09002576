"""The files that the auditor keeps as workpapers."""

import re
from functools import partial

from flask import abort, url_for
from werkzeug import Response

from recon.audit.workpapers import Evidence
from recon.book.roles import AUDITORS, CLEARED
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    audit_of,
    audit_page,
    recording,
    seen,
)
from recon.web.pages import download, when
from recon.web.shelf import area, book
from recon.web.tables import Link
from reports.render.document import Column, Row, Schedule

pages = area("audit_evidence", "/audit/<int:year>/evidence")


@pages.get("")
@needs(CLEARED)
def index(year: int) -> Response:
    rows = tuple(
        Row((
            Link(each.key, url_for(".one", year=year, key=each.key)),
            Link(each.name, url_for(".file", year=year, key=each.key)),
            each.description, ", ".join(each.supports), each.done_by, when(each.done_at),
        ))
        for each in audit_of(year).evidence
    )  # fmt: skip
    titles = ("Workpaper", "File", "Description", "Supports", "By", "Recorded")
    listed = Schedule("Workpapers", tuple(map(Column, titles)), rows) if rows else None
    return audit_page("evidence", year, listed=listed)


def _paper(year: int, key: str) -> Evidence:
    return audit_of(year).papers.get(Evidence, key) or abort(404)


@pages.get("/<key>")
@needs(CLEARED)
def one(year: int, key: str) -> Response:
    return audit_page("workpaper", year, paper=_paper(year, key))


@pages.get("/<key>/file")
@needs(CLEARED)
def file(year: int, key: str) -> Response:
    found = book().evidence_file(_paper(year, key))
    return download(found.name, found.content)


@pages.post("")
@needs(AUDITORS)
def attach(year: int) -> Response:
    number = forms.typed("number") or None
    given = None if number else forms.uploads("file")[0]
    act = partial(
        book().add_evidence, year, given, description=forms.typed("description"), number=number,
        supports=re.findall(r"[^,;\s]+", forms.typed("supports")), seen=seen(),
    )  # fmt: skip
    return recording(act, f"{given.name} is kept as a workpaper." if given else "It is recorded.")
