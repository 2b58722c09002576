"""Verifying packages offline: hashes, figures, sources, and then what the documents print."""

import csv
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from xml.etree.ElementTree import ParseError

from pypdf.errors import PyPdfError

from recon.book import Book
from recon.book.roles import CLEARED
from recon.core.errors import LedgerError, ReconError
from recon.core.paths import File, Out
from recon.core.progress import Progress, counted
from recon.ledger.chain import Head
from recon.ledger.reader import Reader
from recon.monthly.verification import parse_head
from recon.system.folders import Folder
from recon.trueup.proof import proofs
from recon.trueup.statement import REVENUE_PARTS
from reports.packages import inputs, sources
from reports.packages.book_checks import BookCheck
from reports.packages.brought_forward import check_brought_forward
from reports.packages.detail_checks import breakdown_faults, note_what_needs_the_book
from reports.packages.document_checks import check_documents
from reports.packages.documents import figures_of
from reports.packages.figures import differences
from reports.packages.first_format import check_first_format
from reports.packages.folders import read_listed_files
from reports.packages.manifest import (
    SUFFIX,
    AlteredManifestError,
    Manifest,
    packages_at,
    read_manifest,
)
from reports.packages.opened import Opened
from reports.packages.results import PackageCheck, PackageVerification
from reports.packages.signing import check_signature

__all__ = ["PackageCheck", "PackageVerification", "verify_packages"]

# What a damaged file can raise, from the parsers that read it.
UNREADABLE = (
    ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, csv.Error,
    PyPdfError, zipfile.BadZipFile, zlib.error, ParseError, ReconError,
)  # fmt: skip


def verify_packages(
    given: Out,
    book: Book | None = None,
    trust_roots: Sequence[File] = (),
    head: str | None = None,
    progress: Progress | None = None,
) -> list[PackageCheck]:
    """Every package in the folder, or the one whose manifest or PDF is given."""
    folder, found = packages_at(given)
    checks, sound = [], []
    with book.ledger.reading() if book else nullcontext() as ledger:
        against = BookCheck(ledger, book.folder, book.may(CLEARED)) if ledger and book else None
        for name in counted(found, progress, 0, 90):
            checks.append(check := PackageCheck(name.removesuffix(SUFFIX)))
            if opened := _verify(folder, name, against, trust_roots, check):
                sound.append((opened, check))
            check_head(head, ledger, check)
    for opened, check in sound if book is None else ():
        check_brought_forward(opened, [other for other, _ in sound], check)
    return checks


def check_head(kept: str | None, ledger: Reader | None, check: PackageCheck) -> None:
    """A head that was kept elsewhere must be in the book or, without one, be the package's."""
    if kept is None:
        return
    head = parse_head(kept)
    if ledger:
        lost = [f"The ledger does not contain the head {head}."]
        check.judge(
            lost * (not ledger.record_with_hash(head)), "The ledger contains the head given."
        )
    else:
        other = [f"It was written at another ledger head than {head}."]
        check.judge(other * (check.head != head), "It was written at the head given.")


def _verify(
    folder: Folder,
    name: str,
    against: BookCheck | None,
    trust_roots: Sequence[File],
    check: PackageCheck,
) -> Opened | None:
    """The package, if it has no fault."""
    try:
        manifest = read_manifest(folder.file(name))
    except AlteredManifestError as error:
        check.faults.append(str(error))
        return None
    check.head = manifest.ledger_head
    around = [*folder.all_names(manifest.inputs), manifest.signed_pdf]
    files = read_listed_files(folder, manifest.files, around, check)
    if check.faults:
        check.not_checked.append("The figures were not computed again.")
        return None
    try:
        opened = _check_contents(manifest, files, against, check)
    except LedgerError:
        raise
    except UNREADABLE as error:
        check.faults.append(f"Its figures cannot be computed again: {error!r}.")
        return None
    _check_signed_copy(manifest, files, trust_roots, check)
    if not against:
        check.not_checked.append(
            "The ledger behind it was not looked at, so it may have been superseded. For that, "
            "give «Book folder»."
        )
        note_what_needs_the_book(opened.snapshot, check)
    if manifest.draft:
        why = "not all of its months were closed" if opened.snapshot.open_periods else "it says why"
        check.not_checked.append(f"It is marked as a draft: {why}.")
    return None if check.faults else opened


def _check_contents(
    manifest: Manifest, files: Mapping[str, bytes], against: BookCheck | None, check: PackageCheck
) -> Opened:
    given = {path.removeprefix(f"{manifest.inputs}/"): content for path, content in files.items()}
    head = Head(manifest.ledger_record, manifest.ledger_head)
    snapshot = inputs.computed_again(given, head, manifest.public)
    opened = Opened(manifest, given, snapshot, figures_of(snapshot, manifest.year))
    source = "monthly totals" if manifest.public else "entries"
    shown = f"All {len(opened.figures):,} figures come out the same from the {source}."
    check.judge(_figure_faults(opened), shown)
    is_first_format = manifest.format == 1
    if not manifest.public:
        tie = (
            sources.check_sources_of_the_first_format if is_first_format else sources.check_sources
        )
        tie(given, snapshot, manifest.release, check)
    then = against.check(opened, check) if against else None
    if not {manifest.ledger_head, manifest.contents_digest} <= set(opened.pdf.words):
        check.faults.append(f"{manifest.pdf} was written for other files, or another ledger head.")
    if check.faults:
        check.not_checked.append("The lines of the PDF and the workbook's cells were not tied.")
    elif is_first_format:
        check_first_format(opened, check)
    else:
        check_documents(opened, then, check)
    return opened


def _figure_faults(opened: Opened) -> Iterator[str]:
    snapshot = opened.snapshot
    stated = {key: value for key, value, _ in inputs.read_figures(opened.files[inputs.FIGURES])}
    if not snapshot.public and inputs.totals_of(snapshot.entries) != snapshot.totals:
        yield f"The lines of {inputs.ENTRIES} do not add up to {inputs.TOTALS}."
    yield from breakdown_faults(snapshot)
    # The first format's statement did not divide revenue into billed and unbilled.
    unstated = REVENUE_PARTS if opened.manifest.format == 1 else ()
    yield from differences(
        stated,
        {key: f for key, f in opened.figures.items() if key in stated or key.name not in unstated},
    )
    for proof in (proof for month in snapshot.months for proof in proofs(month) if proof.gap):
        yield f"The proof of {proof.period} {proof.category} fails."


def _check_signed_copy(
    manifest: Manifest, files: Mapping[str, bytes], roots: Sequence[File], check: PackageCheck
) -> None:
    signed = files.get(manifest.signed_pdf)
    if signed is None:
        (check.faults if roots else check.not_checked).append("It has no digital signature.")
    elif not signed.startswith(files[manifest.pdf]):
        check.faults.append(f"{manifest.signed_pdf} is not a signed copy of {manifest.pdf}.")
    elif not roots:
        check.could_not_tie(
            "Its signature was not checked, nor its signed copy. For that, give «Trust root»."
        )
    else:
        signature = check_signature(signed, roots)
        (check.shown if signature.holds else check.faults).append(signature.message)
        check.not_checked.append("Whether the certificate has been revoked was not checked.")
