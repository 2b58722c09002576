"""Verifying what was sent or received: a package, a set of responses or an edited Word report."""

from pathlib import Path

from werkzeug import Response

import reports
from recon.book import Book
from recon.book.roles import ANYONE
from recon.core.progress import Progress
from recon.monthly.verification import parse_head
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import area, book

pages = area("ledger_packages", "/ledger")


@pages.get("/package")
@needs(ANYONE)
def package() -> Response:
    book()
    return page("ledger/package.html")


@pages.post("/package")
@needs(ANYONE)
def verify_package() -> Response:
    opened = book()
    return start_verifying(opened if forms.typed("against") else None)


def start_verifying(against: Book | None) -> Response:
    file, roots = forms.uploads("package")[0], forms.uploads("roots", needed=False)
    with forms.about("head"):
        kept = parse_head(forms.typed("head")) if forms.typed("head") else None
    if Path(file.name).suffix.lower() in (".docx", ".xlsx", ".pdf"):
        raise forms.FieldError(
            "package", f"{file.name} is one document. Choose the whole zip file."
        )

    def work(progress: Progress) -> Outcome:
        from reports.packages.zipped import unzipped
        from reports.screens.packages import package_blocks

        with forms.about("package"):
            files = unzipped(file)
        if not any(name.endswith("manifest.json") for name in files):
            remedy = "Choose the zip file of a report or of responses, as it was downloaded."
            raise forms.FieldError("package", f"{file.name} holds no package. {remedy}")
        result = reports.verify(files, against, roots, head=kept, progress=progress)
        blocks, how = package_blocks(result), "against this book" if against else "on its own"
        if not result.verified:
            return Outcome(f"{file.name} does not verify {how}.", blocks=blocks, tone="bad")
        if any(each.superseded for each in result.packages):
            note = f"{file.name} is as it was written, but it has been superseded."
            return Outcome(note, blocks=blocks, tone="warn")
        if any(each.in_part for each in result.packages):
            return Outcome(f"{file.name} verifies only in part.", blocks=blocks, tone="warn")
        return Outcome(f"{file.name} verifies {how}.", blocks=blocks)

    return start_job("Verifying a package", work)


@pages.get("/word")
@needs(ANYONE)
def word() -> Response:
    book()
    return page("ledger/word.html")


@pages.post("/word")
@needs(ANYONE)
def compare_word() -> Response:
    opened, file, copy_of = book(), forms.uploads("report")[0], forms.typed("copy_of") or None

    def work(_: Progress) -> Outcome:
        from reports.screens.packages import edited_copy_blocks

        found = reports.verify_word(file, opened, copy_of=copy_of)
        blocks = edited_copy_blocks(found)
        if found.differences:
            return Outcome("It has amounts that are not the book's.", blocks=blocks, tone="bad")
        if found.to_read or not found.compared:
            return Outcome("Read what could not be compared.", blocks=blocks, tone="warn")
        return Outcome("No amount differs from the book's.", blocks=blocks)

    return start_job("Checking a Word report", work)
