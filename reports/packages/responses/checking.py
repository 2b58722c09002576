"""Verifying a set of responses: its files against its manifest, and that against the ledger."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext

from pydantic import BaseModel, field_validator

from recon.book import Book
from recon.discovery.recorded import Recorded, latest, recorded_responses
from recon.ledger.reader import Reader
from recon.system.folders import Folder, OnDisk
from reports.packages.book_checks import BookCheck
from reports.packages.checking import UNREADABLE, check_head
from reports.packages.folders import read_listed_files
from reports.packages.manifest import within_the_folder
from reports.packages.responses.folders import INDEX, INDEX_CSV, INDEX_PDF, MANIFEST, state_used
from reports.packages.responses.privilege import LOG_CSV, LOG_PDF, log_faults
from reports.packages.responses.supplements import stale
from reports.packages.results import PackageCheck
from reports.render.csv_text import csv_bytes
from reports.render.pdf.reading import read_pdf
from reports.responses.content import bates_of
from reports.responses.documents import LEGENDS


class StateUsed(BaseModel):
    docket: str
    number: str
    supplement: int
    revision: int
    ledger_record: int
    ledger_head: str
    release: str


class SetManifest(BaseModel):
    version: str
    draft: bool
    responses: list[StateUsed]
    files: dict[str, str]

    _stay_in_the_folder = field_validator("files")(within_the_folder)


def verify_sets(
    folder: Folder, book: Book | None, wants_a_signature: bool, head: str | None
) -> list[PackageCheck]:
    """`folder` is one version's, or the one that holds both."""
    folders = [each for each in (folder, *(folder.within(v) for v in LEGENDS)) if _is_a_set(each)]
    checks = [PackageCheck(f"responses in {_name_of(each)}") for each in folders]
    changed = {each.bates for each in stale(book).stale} if book and folders else set()
    with book.ledger.reading() if book else nullcontext() as ledger:
        against = BookCheck(ledger, book.folder) if ledger and book else None
        for each, check in zip(folders, checks, strict=True):
            _verify(each, against, changed, check)
            check.faults += ["It has no digital signature."] * wants_a_signature
            check_head(head, ledger, check)
    return checks


def _name_of(folder: Folder) -> str:
    path = folder.path.resolve() if isinstance(folder, OnDisk) else folder.path
    return path.name or "the files given"


def _is_a_set(folder: Folder) -> bool:
    """One that has lost its manifest is still known by its index."""
    names = (MANIFEST, INDEX_CSV, INDEX_PDF)
    return sum(folder.has(name) for name in names) >= 2


def _verify(
    folder: Folder, against: BookCheck | None, changed: set[str], check: PackageCheck
) -> None:
    try:
        manifest = SetManifest.model_validate(json.loads(folder.read(MANIFEST)))
        check.head = max(manifest.responses, key=lambda state: state.ledger_record).ledger_head
    except (OSError, *UNREADABLE):
        check.faults.append(f"{MANIFEST} is missing, or has been changed since it was written.")
        return
    around = (name for name in folder.all_names() if name != MANIFEST)
    files = read_listed_files(folder, manifest.files, around, check)
    if manifest.draft:
        check.could_not_tie("It is a draft. The ledger has no record of one.")
    elif against is None:
        check.could_not_tie(
            "Whoever changes a file can change the manifest too. To compare the files with the "
            "hashes that the ledger recorded, and to see whether any is superseded, "
            "give «Book folder»."
        )
    elif not check.faults:
        _check_against(manifest, files, against, changed, check)


def _check_against(
    manifest: SetManifest,
    files: Mapping[str, bytes],
    against: BookCheck,
    changed: set[str],
    check: PackageCheck,
) -> None:
    known, records = recorded_responses(against.ledger), []
    for state in manifest.responses:
        found = [record for record in known if state_used(record) == state.model_dump()]
        records += found[:1]
        if not found:
            check.faults.append(
                f"The ledger in {against.folder} has no record of its response to {state.number}."
            )
    if check.faults:
        return
    check.judge(
        against.chain_faults or _differences(manifest, files, records),
        f"The ledger in {against.folder.resolve()} is intact, and recorded these very files.",
    )
    if not all(record.index for record in records):
        check.could_not_tie("The ledger has no record of its index, which was not checked.")
    check.superseded += _since(records, against.ledger, changed)


def _differences(
    manifest: SetManifest, files: Mapping[str, bytes], records: Sequence[Recorded]
) -> Iterator[str]:
    prefix = f"{manifest.version}/"
    recorded = {
        path.removeprefix(prefix): digest
        for record in records
        for path, digest in record.files.items()
        if path.startswith(prefix)
    }
    for name in sorted({*recorded, *manifest.files} - {INDEX_CSV, INDEX_PDF, LOG_CSV, LOG_PDF}):
        if name not in manifest.files:
            yield f"{name} is missing: the ledger recorded it."
        elif name not in recorded:
            yield f"{name} has been added: the ledger did not record it."
        elif recorded[name] != manifest.files[name]:
            yield f"{name} has been changed: it does not have the hash that the ledger recorded."
    yield from log_faults(records, manifest.version, files)
    if all(record.index for record in records):
        lines = [line for record in records for line in record.index.get(manifest.version, ())]
        if files.get(INDEX_CSV) != csv_bytes(INDEX, lines):
            yield f"{INDEX_CSV} is not the index that the ledger recorded."
        if _numbers_in(files.get(INDEX_PDF, b""), records) != _numbers_listed(lines):
            yield f"{INDEX_PDF} does not list the Bates numbers that the ledger recorded."


def _numbers_in(index: bytes, records: Sequence[Recorded]) -> list[str] | None:
    prefixes = tuple(f"{record.request.bates_prefix}-" for record in records)
    try:
        words = read_pdf(index).words
    except UNREADABLE:
        return None
    return [word for word in words if word.startswith(prefixes) and word[-6:].isdigit()]


def _numbers_listed(lines: Sequence[Mapping[str, str]]) -> list[str]:
    return [line[end] for line in lines for end in ("bates_first", "bates_last")]


def _since(records: Sequence[Recorded], ledger: Reader, changed: set[str]) -> Iterator[str]:
    last_words = latest(recorded_responses(ledger))
    for record in records:
        request, last = record.request, last_words[record.request.subject]
        if last not in records:
            yield f"The response to {request.name} has been followed by {bates_of(last)}."
        elif bates_of(record) in changed:
            yield (
                f"Figures in the response to {request.name} have changed since. "
                "«Stale responses» shows them, and drafts a supplement."
            )
