"""Retail prices and hourly bills: choosing a kind, and gathering its files."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from flask import abort, url_for
from werkzeug import Response

import samples
from recon.book.roles import ANYONE
from recon.core.paths import NamedBytes
from recon.intake.templates import blank_sheet
from recon.system.archives import zipped
from recon.web import forms
from recon.web.access import needs
from recon.web.pages import download, page
from recon.web.price_kinds import KINDS, Kind, tables_of
from recon.web.shelf import area, book
from recon.web.tables import Link
from recon.web.uploads import Upload, waiting
from reports.packages.zipped import unzipped
from reports.render.document import Column, Row, Schedule

pages = area("prices", "/prices")


def kind_named(name: str) -> Kind:
    book()
    return KINDS.get(name) or abort(404)


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    book()
    begun = sorted((run for kind in KINDS for run in waiting(kind)), key=lambda run: run.began)
    return page("prices/index.html", kinds=KINDS, begun=begun[::-1])


@pages.get("/<kind>/")
@needs(ANYONE)
def start(kind: str) -> Response:
    return page("prices/start.html", kind=(own := kind_named(kind)), needed=needed(own))


def needed(kind: Kind) -> Schedule:
    rows = []
    for table in tables_of(kind):
        columns = ", ".join(c.name if c.required else f"[{c.name}]" for c in table.columns)
        url = url_for("prices.template", kind=kind.name, table=table.name)
        link = Link("Template", url) if columns else ""
        rows.append(Row((table.name.replace("_", " "), table.when, table.holds, columns, link)))
    note = (
        "A table is a CSV file or a sheet of a workbook, and is known by its columns. "
        "Those in brackets may be left out."
    )
    titles = ("Table", "Needed", "Holds", "Columns", "Blank")
    return Schedule("The files to give", tuple(map(Column, titles)), tuple(rows), (note,))


@pages.get("/<kind>/templates/<table>")
@needs(ANYONE)
def template(kind: str, table: str) -> Response:
    found = {each.name: each.columns for each in tables_of(kind_named(kind))}
    return download(f"{table}.xlsx", blank_sheet(table, found.get(table) or abort(404)))


def _sample(kind: Kind) -> dict[str, bytes]:
    files = sorted((samples.ROOT / kind.sample).iterdir())
    return {file.name: file.read_bytes() for file in files if file.suffix in (".csv", ".toml")}


@pages.get("/<kind>/sample")
@needs(ANYONE)
def sample(kind: str) -> Response:
    return download(f"made-up-{kind}-inputs.zip", zipped(_sample(kind_named(kind))))


@pages.post("/<kind>/sample")
@needs(ANYONE)
def try_sample(kind: str) -> Response:
    files = [NamedBytes(*each) for each in _sample(kind_named(kind)).items()]
    return _begun(kind, files, "These files and settings are made up.")


@pages.post("/<kind>/")
@needs(ANYONE)
def begin(kind: str) -> Response:
    with forms.about("files"):
        return _begun(kind, given_files(kind_named(kind)))


def _begun(kind: str, files: Sequence[NamedBytes], note: str = "") -> Response:
    upload = Upload.of(files, pricing=kind)
    return forms.done(note, url_for("prices_run.look", kind=kind, name=upload.name))


def given_files(kind: Kind) -> list[NamedBytes]:
    """With each zip opened. A file of settings is taken for that, whatever it is called."""
    files: list[NamedBytes] = []
    for file in forms.uploads("files"):
        is_zip = file.name.lower().endswith(".zip")
        files += [NamedBytes(*each) for each in unzipped(file).items()] if is_zip else [file]
    if not files:
        raise forms.FieldError("files", "That zip file is empty.")
    settings = [file for file in files if PurePosixPath(file.name).suffix.lower() == ".toml"]
    if len(settings) == 1:
        files[files.index(settings[0])] = NamedBytes(kind.settings_file, settings[0].content)
    return files
