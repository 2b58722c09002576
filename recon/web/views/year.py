"""A year's statement, its narrative, and its annual report."""

from dataclasses import replace
from functools import partial

from flask import redirect, url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, PREPARERS
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.intake.prose import read_prose
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import download, page
from recon.web.shelf import area, awaited, book, remembered
from recon.web.views.months import stored_findings
from recon.web.years import year_of
from reports.render.document import Block, Heading, Schedule
from reports.schedules.authorship import narrative_blocks
from reports.schedules.statement import months_covered, statement_schedules

pages = area("year", "/year")


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    return redirect(url_for(".statement", year=year_of().number))


@pages.get("/<int:year>/")
@needs(ANYONE)
def statement(year: int) -> Response:
    own = year_of(year)
    blocks = remembered(("statement", year), lambda: _statement(year)) if own.closed else []
    return page("year/statement.html", year=own, blocks=blocks)


def _statement(year: int) -> list[Block]:
    found = book().statement(year)
    _, table, *notes = statement_schedules(found, "")
    assert isinstance(table, Schedule)
    return [replace(table, title=f"Reconciliation, {months_covered(found)}"), *notes]


@pages.get("/<int:year>/narrative")
@needs(ANYONE)
def narrative(year: int) -> Response:
    own, afresh = year_of(year), bool(forms.typed("afresh"))
    if not own.closed:
        return page("year/narrative.html", year=own, words=None)
    words = remembered(("narrative", year, afresh), lambda: book().narrative(year, draft=afresh))
    printed = list(narrative_blocks(words.filled))
    return page("year/narrative.html", year=own, words=words, printed=printed, afresh=afresh)


@pages.get("/<int:year>/narrative.docx")
@needs(ANYONE)
def narrative_in_word(year: int) -> Response:
    written: dict[str, bytes] = {}
    reports.narrative(book().narrative(year_of(year).number), written, f"narrative-{year}.docx")
    return download(*written.popitem())


@pages.post("/<int:year>/narrative")
@needs(PREPARERS)
def store_narrative(year: int) -> Response:
    is_file = forms.typed("_form") == "from-word"
    with forms.about("file" if is_file else "text"):
        text = read_prose(forms.uploads("file")[0]) if is_file else forms.typed("text")
        book().store_narrative(year_of(year).number, text, expect=forms.expected())
    note = "The narrative is stored." if text else "The report now has no narrative."
    return forms.done(note, url_for(".narrative", year=year))


@pages.get("/<int:year>/report")
@needs(ANYONE)
def report(year: int) -> Response:
    own = year_of(year)
    return page("year/report.html", year=own, unanswered=_unanswered(year))


def _unanswered(year: int) -> int:
    """How many warnings its months were closed with that nobody has acknowledged."""
    months = year_of(year).months
    return sum(w.period in months and not w.acknowledged for w in stored_findings().warnings)


@pages.get("/<int:year>/report/preview")
@needs(ANYONE)
def preview(year: int) -> Response:
    from reports.packages.previewing import annual_preview

    own = year_of(year)
    document = awaited(
        ("report", year), "Laying out the report", partial(annual_preview, year=year)
    )
    sections = [b.text for b in document.blocks if isinstance(b, Heading) and b.level == 1]
    return page("year/preview.html", year=own, document=document, sections=sections)


@pages.post("/<int:year>/report")
@needs(ANYONE)
def make_report(year: int) -> Response:
    own, version = book(), forms.typed("version")
    history, whole = bool(forms.typed("whole_history")), bool(forms.typed("whole_files"))
    public, unanswered = version == "public", _unanswered(year)
    name = f"annual-{year_of(year).number}" + "-public" * public

    def work(progress: Progress) -> Outcome:
        from reports.packages.manifest import SUFFIX, read_manifest
        from reports.packages.zipped import downloads_of

        written: dict[str, bytes] = {}
        if version == "review":
            reports.review(own, year, written, whole_history=history, progress=progress)
            return Outcome("The page is confidential, since it lists entries.", files=written)
        reports.annual(
            own, year, written, public=public, whole_history=history, whole_files=whole,
            progress=progress,
        )  # fmt: skip
        files = downloads_of(written, name)
        if read_manifest(NamedBytes(name + SUFFIX, written[name + SUFFIX])).draft:
            note = "This is a DRAFT, not for filing. Its first page says why."
            return Outcome(note, files=files, tone="warn")
        if unanswered:
            note = (
                f"The report is made, but nobody has acknowledged {counted(unanswered, 'warning')}."
            )
            return Outcome(f"{note} See Warnings, under Months.", files=files, tone="warn")
        note = "The report is ready for the officer to sign. The package holds all of it, with "
        return Outcome(f"{note}what anyone needs to compute it again.", files=files)

    titles = {"public": "Annual report, public version", "review": "Review page"}
    return start_job(f"{titles.get(version, 'Annual report')}, {year}", work)
