"""Assembling a package. The same ledger state gives the same bytes."""

import fnmatch
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from recon import __version__
from recon.audit.package_contents import evidence_files
from recon.book import Book
from recon.book.roles import CLEARED
from recon.core.errors import ReconError
from recon.core.progress import WHOLE, Progress, reached
from recon.discovery.book_secrets import secrets_of
from recon.discovery.rulings import rulings_in
from recon.ledger.confidentiality import ENTRIES, Audience, may_hold
from recon.ledger.reader import Reader
from recon.monthly.snapshot import Snapshot
from recon.riders.forms import Letterhead
from recon.riders.stationery_files import plain_logo
from recon.system.folders import Folder
from reports.packages import inputs
from reports.packages.authorship import with_authorship
from reports.packages.documents import Documents, figures_of
from reports.packages.figures import differences, values_of
from reports.packages.manifest import (
    SUFFIX,
    AlteredManifestError,
    Manifest,
    digest_of,
    manifests_in,
    read_manifest,
    sha256,
    this_build,
)
from reports.packages.printed import CELLS, LINES
from reports.packages.sources import source_files
from reports.packages.subjects import SUBJECT, Subject
from reports.public.redaction import Redactor
from reports.public.search import leaks_in, refuse_leaks, veiled
from reports.render.docx.template import plain_template
from reports.render.read_back import misprints, word_words

PUBLIC = "-public"


def audience_of(public: bool) -> Audience:
    return Audience.PUBLIC if public else Audience.CONFIDENTIAL


def write_package(
    book: Book,
    snapshot: Snapshot,
    subject: Subject,
    out: Folder,
    audience: Audience,
    whole_files: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """Returns the PDF, the workbook, the manifest and the inputs folder. Callers unpack those four,
    so the Word files are named only by the manifest.

    The documents are made from the inputs as they are packed, just as `verify` makes them again.
    """
    reached(progress, 10)
    public = not may_hold(audience, ENTRIES)
    snapshot = replace(snapshot, current_letterhead=letterhead_with_files(book))
    snapshot = snapshot.for_the_public() if public else snapshot
    name, secrets = subject.name + PUBLIC * public, None
    needs_approval = book.needs_approval
    with book.ledger.reading() as latest:
        ledger = latest.as_of(snapshot.head.record)
        subject = with_authorship(subject, snapshot, ledger, needs_approval)
        if public:
            secrets = secrets_of(ledger, snapshot.terms, removed=False)
            redact = Redactor(secrets)
            given = inputs.input_files(snapshot) | {SUBJECT: redact.document(subject).to_bytes()}
            given = redact.inputs(given)
        else:
            given = inputs.input_files(snapshot) | {SUBJECT: subject.to_bytes()}
            given |= source_files(snapshot, ledger, audience, whole_files)
            given |= evidence_files(ledger, subject.year, audience) if subject.year else {}
        reached(progress, 30)
        made = _made_from(given, snapshot, ledger)
        if subject.kind == "annual" and not public and _has_redacted_words(made, ledger):
            given[SUBJECT] = replace(subject, has_redacted_words=True).to_bytes()
            made = _made_from(given, snapshot, ledger)
    reached(progress, 50)
    files = _with_documents(name, given, made)
    reached(progress, 90)
    manifest = Manifest(
        release=__version__,
        build=this_build(),
        name=name,
        title=made.document.title,
        company=made.document.company,
        year=subject.year,
        draft=made.document.draft,
        public=public,
        ledger_head=snapshot.head.hash,
        ledger_record=snapshot.head.record,
        files=_hashes(files),
    )
    if secrets:
        leaks = leaks_in(files | {name + SUFFIX: manifest.to_bytes()}, secrets)
        refuse_leaks(veiled(leaks, book.may(CLEARED)))
    reached(progress, WHOLE)
    with out.turn():
        _keep_public_apart(out, public)
        _keep_edits(out, manifest)
        _replace_package(out, manifest, files)
    return [out.path / n for n in (manifest.pdf, manifest.workbook, name + SUFFIX, manifest.inputs)]


def letterhead_with_files(book: Book) -> Letterhead:
    """With its files, of which a package holds only what prints."""
    letterhead, plain = book.letterhead, {"logo": plain_logo, "template": plain_template}
    files = letterhead.documents.files
    return letterhead.model_copy(update={k: plain[k](book.folder / n) for k, n in files.items()})


def _made_from(given: inputs.Files, frozen: Snapshot, ledger: Reader) -> Documents:
    snapshot = inputs.computed_again(given, frozen.head, frozen.public)
    unequal = differences(values_of(frozen.figures), snapshot.figures)
    _refuse_any("the ledger's figures do not follow from its entries", unequal)
    subject = Subject.from_bytes(given[SUBJECT])
    snapshot = inputs.with_letterhead(snapshot, given)
    document = subject.document(snapshot, ledger)
    return Documents(document, snapshot, figures_of(snapshot, subject.year), subject)


def _has_redacted_words(made: Documents, ledger: Reader) -> bool:
    if not any(rulings_in(ledger)):
        return False
    redact = Redactor(secrets_of(ledger, made.snapshot.terms, removed=False))
    return redact.document(made.document.blocks) != made.document.blocks


def _with_documents(name: str, given: inputs.Files, made: Documents) -> dict[str, bytes]:
    wrong = misprints(made.document, made.read_back.words, made.figures)
    _refuse_any(f"{name}.pdf did not read back as it should", wrong)
    printed = {amount.key for amount in made.document.amounts() if amount.key}
    workbook, cells = made.workbook
    lists = {inputs.FIGURES: inputs.figures_file(made.figures, printed), LINES: made.lines}
    files = {f"{name}-inputs/{path}": f for path, f in {**given, **lists, CELLS: cells}.items()}
    files |= {f"{name}.xlsx": workbook} | made.word_files(name)
    if word := files.get(f"{name}.docx"):
        wrong = misprints(made.document, word_words(word), made.figures)
        _refuse_any(f"{name}.docx did not read back as it should", wrong)
    return files | {f"{name}.pdf": made.pdf(digest_of(_hashes(files)))}


def _refuse_any(reason: str, faults: Iterator[str]) -> None:
    if fault := next(faults, None):
        raise ReconError(
            f"Nothing was written, because {reason}: {fault.rstrip('.')}. "
            "Run «Verify»; if the book verifies, this is a fault in rider-recon.",
            code="inconsistent",
        )


def _hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {path: sha256(content) for path, content in files.items()}


def _keep_public_apart(out: Folder, public: bool) -> None:
    """A folder is sent whole, so it must not hold both versions."""
    for other in manifests_in(out):
        if other.endswith(PUBLIC + SUFFIX) != public:
            kind = "confidential" if public else "public"
            raise ReconError(
                f"{out} holds a {kind} package. Give «Output folder» a folder of its own.",
                code="already_exists",
            )


def _keep_edits(out: Folder, manifest: Manifest) -> None:
    """A Word file is there to be edited, and nothing could bring back someone's edits."""
    present = [name for name in manifest.word_files if out.has(name)]
    earlier = manifest.name + SUFFIX
    written = manifest.files.items() | set[tuple[str, str]]()
    if present and out.has(earlier):
        with suppress(AlteredManifestError):
            written |= read_manifest(out.file(earlier)).files.items()
    for name in present:
        if (name, sha256(out.read(name))) not in written:
            raise ReconError(
                f"{out.path / name} has been edited, or is not this package's, so nothing was "
                "written. Rename it or move it, or give «Output folder» another folder.",
                code="already_exists",
            )


def _replace_package(out: Folder, manifest: Manifest, files: Mapping[str, bytes]) -> None:
    """A signed package is never overwritten by a different one."""
    if out.has(manifest.signed_pdf):
        signed = out.read(manifest.signed_pdf)
        if not signed.startswith(files[manifest.pdf]):
            raise ReconError(
                f"{out} holds a signed {manifest.name}, and the book has changed since. "
                "Give «Output folder» another folder.",
                code="already_exists",
            )
        hashes = manifest.files | {manifest.signed_pdf: sha256(signed)}
        manifest = manifest.model_copy(update={"files": hashes})
    # The manifest goes first, so that recon verify sees a package that a kill has cut short, and
    # the PDF last, so that nobody has a report to file without the rest.
    written = {manifest.name + SUFFIX: manifest.to_bytes()}
    written |= {path: files[path] for path in sorted(files, key=manifest.pdf.__eq__)}
    found = out.all_names(manifest.inputs)
    optional = (
        "sources/[0-9]*-*",
        "evidence/WP-[0-9]*-*",
        inputs.BROUGHT_FORWARD,
        *inputs.STATIONERY.values(),
    )
    patterns = (f"{manifest.inputs}/{pattern}" for pattern in optional)
    out.write(written, remove=[name for each in patterns for name in fnmatch.filter(found, each)])
