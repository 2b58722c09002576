"""One pricing: its files and settings, and what comes of them. Nothing is recorded in the book."""

from dataclasses import replace
from typing import Literal

from flask import abort, g, url_for
from werkzeug import Response

import reports
from recon.billing.hourly.book_rates import BookRates
from recon.book.roles import ANYONE, IMPORTERS
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.system.archives import zipped
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, jobs, start_job
from recon.web.pages import page
from recon.web.price_settings import CUSTOMERS, PriceSettings
from recon.web.shelf import area, book
from recon.web.uploads import Upload, discard, upload_named
from recon.web.views.prices import given_files, kind_named, needed
from reports.render.document import Prose

pages = area("prices_run", "/prices")
RUN = "/<kind>/runs/<name>"
Tone = Literal["good", "warn", "bad"]
FOR_IMPORT = ("-charges.csv", "-adders.csv")


def _settings(kind: str, name: str) -> PriceSettings:
    own, gone = kind_named(kind), "Those files are no longer kept. Give them again."
    upload = upload_named(name, pricing=kind)
    return PriceSettings(own, upload or abort(forms.done(gone, url_for("prices.start", kind=kind))))


@pages.get(RUN)
@needs(ANYONE)
def look(kind: str, name: str) -> Response:
    own = _settings(kind, name)
    files = sorted(own.upload.files.keys() - {own.kind.settings_file})
    return page(
        "prices/run.html", kind=own.kind, settings=own, upload=own.upload, files=files,
        needed=needed(own.kind), at={"kind": kind, "name": name},
    )  # fmt: skip


@pages.post(f"{RUN}/add")
@needs(ANYONE)
def add(kind: str, name: str) -> Response:
    own = _settings(kind, name)
    with forms.about("files"):
        own.upload.add(files := given_files(own.kind))
    return forms.done(
        f"Took {counted(len(files), 'file')}.", url_for(".look", kind=kind, name=name)
    )


@pages.post(f"{RUN}/take-out")
@needs(ANYONE)
def take_out(kind: str, name: str) -> Response:
    """A file, a customer, the settings, or all."""
    own, file, customer = _settings(kind, name), forms.typed("file"), forms.typed("customer")
    if forms.typed("all"):
        discard(own.upload.folder)
        return forms.done("The files were discarded.", url_for("prices.index"))
    _require_unchanged(own)
    if customer in own.values.get(CUSTOMERS, {}) and kind == "hourly":
        del own.values[CUSTOMERS][customer]
        own.save()
    else:
        own.upload.files.pop(own.kind.settings_file if forms.typed("settings") else file, None)
        own.upload.save()
    return forms.done("That was taken out.", url_for(".look", kind=kind, name=name))


def _require_unchanged(own: PriceSettings) -> None:
    if forms.typed("_state") != own.upload.state:
        message = "These files or settings were changed in another tab. This page now shows them."
        abort(forms.done(message, url_for(".look", kind=own.kind.name, name=own.upload.name)))


@pages.post(RUN)
@needs(ANYONE)
def compute(kind: str, name: str) -> Response:
    _require_unchanged(own := _settings(kind, name))
    own.take_form()
    if forms.typed("only_save"):
        return forms.done("The settings are saved.", url_for(".look", kind=kind, name=name))
    if own.fault and (own := _settings(kind, name)).fault:
        raise ReconError("The file of settings cannot be read. Fill in the form, or give another.")
    files = {file: own.upload.file(file).content for file in own.upload.files}
    offer = "Send the tables to Files", url_for(".send")
    rates = book().hourly_rates() if forms.typed("from_book") else None

    def work(_: Progress) -> Outcome:
        with own.in_the_forms_words():
            outcome = _bills(files, rates) if kind == "hourly" else _prices(kind, files)
        tables = [
            NamedBytes(*each) for each in outcome.files.items() if each[0].endswith(FOR_IMPORT)
        ]
        return replace(
            outcome, files={**outcome.files, "inputs.zip": zipped(files)}, value=tables,
            offer=offer if tables else None, is_of_the_book=False,
            blocks=[
                replace(block, text=own.said(block.text)) if isinstance(block, Prose) else block
                for block in outcome.blocks
            ],
        )  # fmt: skip

    return start_job(own.kind.title, work)


def _prices(kind: str, files: dict[str, bytes]) -> Outcome:
    from recon import repricing
    from reports.price_sheets.common import findings
    from reports.price_sheets.kinds import documents_of

    price = getattr(repricing, f"price_{kind}")
    priced = price(files, None) if kind == "index" else price(files)
    written: dict[str, bytes] = {}
    reports.prices(priced, written)
    failed, differences = sum(not check.holds for check in priced.checks), len(priced.differences)
    note = f"Checks that fail: {failed} of {len(priced.checks)}. " if failed else ""
    note = note or "Every check holds. " * bool(priced.checks)
    if priced.filed is None:
        note += "No prices as filed were given, so none was compared."
    elif differences:
        note += (
            f"{counted(differences, 'price')} {'is' if differences == 1 else 'are'} not as filed."
        )
    else:
        note += f"All {len(priced.prices):,} prices equal those filed."
    if priced.days_late:
        note += f" The sheet was filed {counted(priced.days_late, 'day')} late."
    found, screen = findings(priced), documents_of(priced).screen(priced)
    if priced.has_findings:
        return Outcome(note, files=written, blocks=[*found, *screen], tone="bad")
    tone: Tone = "warn" if priced.filed is None else "good"
    return Outcome(note, files=written, blocks=[*screen, *found], tone=tone)


def _bills(files: dict[str, bytes], rates: BookRates | None) -> Outcome:
    from recon.billing.hourly.folder import price_folder
    from reports.bills.hourly_bills import bill_schedule, summary

    priced = price_folder(files, rates)
    written: dict[str, bytes] = {}
    reports.hourly(priced, written)
    compared, differing = (
        sum(bool(getattr(b, n)) for b in priced.bills) for n in ("compared", "differs")
    )
    note = f"Priced {counted(len(priced.bills), 'bill')}. " + (
        f"Compared with amounts billed: {compared}. Differing: {differing or 'none'}."
        if compared
        else "No amount billed was given, so none was compared."
    )
    if barred := sum(bill.single_bill_barred for bill in priced.bills):
        note += f" Not eligible for the Single Bill Option: {barred}."
    tone: Tone = "good" if compared == len(priced.bills) else "warn"
    if priced.has_findings:
        tone = "bad"
    blocks = [*summary(priced), *map(bill_schedule, priced.bills)]
    return Outcome(note, files=written, blocks=blocks, tone=tone)


@pages.post("/send")
@needs(IMPORTERS)
def send() -> Response:
    book()
    job = jobs().get(forms.typed("job"))
    outcome = jobs().outcomes.get(job.name) if job and job.book == g.book_name else None
    if not outcome or not outcome.offer or outcome.offer[1] != url_for(".send"):
        raise ReconError("Those tables are no longer held. Compute the prices again.")
    return forms.done("", url_for("files_waiting.look", name=Upload.of(outcome.value).name))
