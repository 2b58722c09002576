"""Saying what an old workbook's labels mean, with its comparison as the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from flask import abort, url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.intake.mapping.choices import Choices
from recon.web import forms, mapping_forms
from recon.web.access import needs
from recon.web.file_words import reworded, told
from recon.web.jobs import Outcome, start_job
from recon.web.looking_over import MOST_BYTES_AT_ONCE, read_once
from recon.web.mapping_forms import LabelForm
from recon.web.pages import page
from recon.web.sheets import Sheet, SheetView, sheets_of
from recon.web.shelf import area, book
from recon.web.uploads import Mapped, Upload, upload_named
from reports.render.document import Block

pages = area("year_labels", "/year/<int:year>/comparison/labels")
MAPPING = "labels.map.toml"


@dataclass
class Trial:
    form: LabelForm
    sheets: list[Sheet]
    blocks: list[Block] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def _held(year: int, name: str) -> tuple[Upload, NamedBytes, Choices]:
    gone, back = "That workbook is no longer held.", url_for("year_trials.comparison", year=year)
    upload = upload_named(name, to_compare=True) or abort(forms.done(gone, back))
    return upload, upload.file(upload.mapped[0].files[0]), upload.mapped[0].choices


@pages.post("")
@needs(ANYONE)
def bring(year: int) -> Response:
    with forms.about("file"):
        sheets_of(file := forms.uploads("file")[0])
    upload = Upload.of([file], to_compare=True)
    guesses = LabelForm.of(file, {}, book().terms, to_compare=True).labels
    upload.mapped = [Mapped(Choices(MAPPING, {"labels": guesses}), [file.name])]
    upload.save()
    return forms.done("", url_for(".form", year=year, name=upload.name))


@pages.get("/<name>")
@needs(ANYONE)
def form(year: int, name: str) -> Response:
    from reports.auditing.comparison import comparison_blocks

    (upload, file, choices), own = _held(year, name), book()

    def try_out(_: Progress | None) -> Trial:
        trial = Trial(LabelForm.of(file, choices.values, own.terms, True), sheets_of(file))
        try:
            found = own.compare(file, mapping=choices.as_file([file.name]))
            trial.blocks = list(comparison_blocks(replace(found, notes=_plain(found.notes))))
        except ReconError as error:
            listed = [f"{problem.place}: {told(problem)}" for problem in error.problems[:10]]
            trial.problems = [reworded(words) for words in listed or [str(error)]]
        return trial

    trial = read_once(upload, "comparison", try_out)
    return page(
        "year/labels.html", year=year, upload=upload, file=file.name, trial=trial, terms=own.terms,
        view=SheetView(trial.sheets), words=mapping_forms,
        is_live=upload.size <= MOST_BYTES_AT_ONCE,
    )  # fmt: skip


def _plain(notes: Sequence[str]) -> tuple[str, ...]:
    return tuple(map(reworded, notes))


@pages.post("/<name>")
@needs(ANYONE)
@mapping_forms.in_turn()
def answer(year: int, name: str) -> Response:
    (upload, file, choices), own = _held(year, name), book()
    if refusal := mapping_forms.if_stale(upload.state):
        return refusal
    choices.values = LabelForm.of(file, choices.values, own.terms, True).answered(own.terms)
    upload.save()
    if not forms.typed("finish"):
        return forms.done("", url_for(".form", year=year, name=name))

    def work(_: Progress) -> Outcome:
        from reports.auditing.comparison import comparison_blocks

        found = own.compare(file, mapping=choices.as_file([file.name]))
        found, written = replace(found, notes=_plain(found.notes)), dict[str, bytes]()
        reports.comparison(own, found, written)
        return Outcome(files=written, blocks=comparison_blocks(found))

    return start_job(f"Comparison with {file.name}", work)
