"""Files that wait: what importing them would do, and then doing exactly that."""

import hashlib
import re
from functools import partial

from flask import url_for
from markupsafe import Markup
from werkzeug import Response

from recon.book.roles import IMPORTERS
from recon.core.errors import BookChangedError
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.monthly.importing.summary import ImportSummary
from recon.web import forms
from recon.web.access import needs
from recon.web.file_words import title_of, ways_out
from recon.web.jobs import Outcome, start_job
from recon.web.looking_over import looked_over, state_of, upload_or_leave
from recon.web.pages import page, said, when
from recon.web.shelf import area, book, remembered
from recon.web.uploads import discard
from recon.web.views.files_typing import typed_tables
from recon.web.years import year_of

pages = area("files_waiting", "/files/waiting/<name>")
pages.add_app_template_filter(ways_out)


@pages.app_template_filter()
def linked(words: str) -> Markup:
    """A remedy that is on another page leads there."""

    def link(found: re.Match[str]) -> str:
        if found[1]:
            month = Month.parse(found[1])
            url, text = url_for("months.month", period=month), f"reopen {month.label}"
        else:
            url, text = url_for("year_trials.restatement", year=year_of().number), "Restate"
        return Markup('<a href="{}">{}</a>').format(url, text)

    remedy = r"run <b>Reopen</b> (20[0-9]{2}-(?:0[1-9]|1[0-2]))|<b>Restate</b>"
    return Markup(re.sub(remedy, link, str(said(words))))


@pages.get("")
@needs(IMPORTERS)
def look(name: str) -> Response:
    found, terms = looked_over(upload := upload_or_leave(name)), book().terms
    asked = [file for file in found.files if file == forms.typed("file")]
    file = next(iter([*asked, *found.troubled, *found.files]), "")
    summary, problems = found.preview.summary, found.preview.problems
    standing = (each for each in reversed(remembered("imports", book().imports)) if not each.undone)
    is_conflict = any(problem.code == "conflict" for problem in problems)
    unmapped = [f for f in found.troubled if found.sheets[f]] or [
        each.files[0] for each in upload.mapped if problems
    ]
    return page(
        "files/waiting.html", look=found, upload=upload, file=file, view=found.view(file),
        state=state_of(upload), additions=_additions(summary), is_conflict=is_conflict,
        to_map=unmapped[0] if unmapped and not is_conflict else "",
        changes=sum(t.added + t.withdrawn for t in summary.files) if summary else 0,
        earlier={e.number: f"{e.number}: {e.file}, {when(e.imported_at)}" for e in standing},
        tables={table: title_of(table, terms) for table in typed_tables(terms)},
    )  # fmt: skip


@pages.post("/options")
@needs(IMPORTERS)
def choose(name: str) -> Response:
    upload = upload_or_leave(name)
    options = {
        "replace": bool(forms.typed("replace")), "no_mapping": bool(forms.typed("no_mapping")),
        "supersedes": forms.ticked("supersedes"), "table": forms.typed("table"),
    }  # fmt: skip
    upload.options = {key: value for key, value in options.items() if value}
    if options["no_mapping"]:
        upload.mapped = []
    upload.save()
    return forms.done("", url_for(".look", name=name))


@pages.post("/add")
@needs(IMPORTERS)
def add(name: str) -> Response:
    with forms.about("files"):
        upload_or_leave(name).add(forms.uploads("files"))
    return forms.done("", url_for(".look", name=name))


@pages.post("/discard")
@needs(IMPORTERS)
def take_out(name: str) -> Response:
    """One file, or all."""
    upload, file = upload_or_leave(name), forms.typed("file")
    upload.files = {kept: d for kept, d in upload.files.items() if file and kept != file}
    if not upload.files:
        discard(upload.folder)
        return forms.done("The files were discarded. Nothing was imported.", url_for("files.index"))
    upload.unmap([file])
    upload.save()
    return forms.done(f"{file} was taken out.", url_for(".look", name=name))


@pages.post("")
@needs(IMPORTERS)
def accept(name: str) -> Response:
    upload, own, seen = upload_or_leave(name), book(), forms.expected()
    if forms.typed("_state") != state_of(upload):
        raise BookChangedError(
            "These files, or the book's settings, changed after you looked them over. Nothing was "
            "imported. This page now shows what they would do."
        )
    files, folder, back = upload.to_import(), upload.folder, url_for("files.index")
    shown = forms.typed("_additions")
    if upload.audit_year:
        back = url_for("audit_procedures.to_supply", year=upload.audit_year)

    def work(progress: Progress) -> Outcome:
        record = partial(own.import_files, files, progress=progress, **upload.options)
        try:
            summary = record(expect=seen)
        except BookChangedError:
            # Colleagues change a book all day. What matters is what the files would now do.
            now = own.head()
            if not shown or shown != _additions(
                own.preview_import(files, **upload.options).summary
            ):
                raise
            summary = record(expect=now)
        discard(folder)
        remembers = " The book will remember how to read the next one." * bool(upload.mapped)
        return Outcome(_told(summary) + remembers, back)

    return start_job(f"Importing {', '.join(upload.files)}", work)


def _additions(summary: ImportSummary | None) -> str:
    """A digest of all that the page tells. Blank if rows are displaced, which it only counts."""
    if not summary or any(table.replaced or table.withdrawn for table in summary.files):
        return ""
    return hashlib.sha256(repr(summary.files).encode()).hexdigest()


def _told(summary: ImportSummary) -> str:
    names = ", ".join(dict.fromkeys(table.file for table in summary.files))
    counts = {
        "added": sum(table.added - table.replaced for table in summary.files),
        "replaced": sum(table.replaced for table in summary.files),
        "withdrawn": sum(table.withdrawn for table in summary.files),
        "already in the book": sum(table.skipped for table in summary.files),
    }
    parts = [f"{counted(count, 'row')} {what}" for what, count in counts.items() if count]
    return f"Imported {names}: {', '.join(parts) or 'no rows'}."
