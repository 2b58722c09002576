"""Saying what a file's columns, accounts and labels mean, with the result beside the choices."""

import calendar
from collections.abc import Callable

from flask import abort, url_for
from werkzeug import Response

from recon.book.roles import IMPORTERS
from recon.core.errors import ReconError
from recon.intake.mapping.choices import Choices, listed
from recon.web import forms, mapping_forms
from recon.web.access import needs
from recon.web.file_words import title_of
from recon.web.looking_over import MOST_BYTES_AT_ONCE, looked_over, read_once, upload_or_leave
from recon.web.mapping_forms import ExportForm, LabelForm
from recon.web.pages import page
from recon.web.shelf import area, book
from recon.web.uploads import Mapped, Upload
from recon.web.views.files_typing import typed_tables

pages = area("files_mapping", "/files/waiting/<name>/map")


def _file_of(upload: Upload) -> str:
    file = forms.typed("file")
    return file if file in upload.files else abort(forms.done("", _look_url(upload)))


def _look_url(upload: Upload) -> str:
    return url_for("files_waiting.look", name=upload.name)


def _asking(upload: Upload, name: str) -> Callable[..., tuple[Choices, ExportForm | LabelForm]]:
    """The choices so far or else the book's guesses, with the questions that they raise."""
    own, file, mapped = book(), upload.file(name), upload.mapping_of(name)

    def ask(*_: object) -> tuple[Choices, ExportForm | LabelForm]:
        choices = mapped.choices if mapped else own.mapping_choices(file)
        sort = ExportForm if choices.is_export else LabelForm
        return choices, sort.of(file, choices.values, own.terms)

    return ask


@pages.get("")
@needs(IMPORTERS)
def form(name: str) -> Response:
    upload, terms = upload_or_leave(name), book().terms
    file, look = _file_of(upload), looked_over(upload)
    choices, questions = read_once(upload, file, _asking(upload, file))
    mapped = upload.mapping_of(file)
    return page(
        "files/mapping.html", upload=upload, file=file, look=look, view=look.view(file),
        is_export=choices.is_export, form=questions, mapped=mapped, terms=terms,
        is_live=upload.size <= MOST_BYTES_AT_ONCE, words=mapping_forms, listed=listed,
        months=dict(enumerate(calendar.month_name)) | {0: "Choose"},
        kinds={kind: title_of(kind, terms) for kind in terms.rider.kinds},
        tables={table: title_of(table, terms) for table in typed_tables(terms)},
    )  # fmt: skip


@pages.post("")
@needs(IMPORTERS)
@mapping_forms.in_turn()
def answer(name: str) -> Response:
    upload = upload_or_leave(name)
    file = _file_of(upload)
    if refusal := mapping_forms.if_stale(upload.state):
        return refusal
    choices, questions = _asking(upload, file)()
    values = questions.answered(book().terms)
    others = [other for other in forms.ticked("also") if other in upload.files and other != file]
    _keep(upload, Choices(choices.name, values), [file, *others])
    if forms.typed("finish") and not _is_unfinished(upload):
        return forms.done("", _look_url(upload))
    return forms.done("", url_for(".form", name=name, file=file))


def _is_unfinished(upload: Upload) -> bool:
    try:
        upload.to_import()
    except ReconError:
        return True
    return False


@pages.post("/afresh")
@needs(IMPORTERS)
@mapping_forms.in_turn()
def afresh(name: str) -> Response:
    """As the other sort of file, or with no choices at all."""
    upload, sort = upload_or_leave(name), forms.typed("sort")
    file = _file_of(upload)
    if sort:
        _keep(upload, book().mapping_choices(upload.file(file), as_export=sort == "export"), [file])
        return forms.done("", url_for(".form", name=name, file=file))
    upload.unmap([file])
    upload.save()
    return forms.done("Your choices for that file were forgotten.", _look_url(upload))


def _keep(upload: Upload, choices: Choices, files: list[str]) -> None:
    before = upload.mapping_of(files[0])
    upload.unmap([*files, *(before.files if before else ())])
    while any(each.choices.name == choices.name for each in upload.mapped):
        choices.name = f"Other {choices.name}"
    upload.mapped.append(Mapped(choices, files))
    upload.options.pop("no_mapping", None)
    upload.save()
