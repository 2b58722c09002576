"""A package against the book that it came from: as the book stood then, and as it stands now."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from recon.audit.package_contents import evidence_files
from recon.audit.workpapers import AUDIT
from recon.core.paths import NamedBytes
from recon.core.wording import listed
from recon.intake.extracts import Extract, extract_of
from recon.intake.files import open_file
from recon.ledger.confidentiality import Audience
from recon.ledger.encoding import encode_fact
from recon.ledger.reader import Reader
from recon.trueup.determination import Determination
from reports.packages import inputs
from reports.packages.authorship import authorship_differences
from reports.packages.detail_checks import detail_differences
from reports.packages.figures import differences, values_of
from reports.packages.opened import Opened
from reports.packages.results import PackageCheck
from reports.packages.sources import file_of, listed_sources
from reports.packages.subjects import SUBJECT, Subject
from reports.public.redaction import FREE_TEXT

CLOSED_AS = "the ledger closed it as"


class BookCheck:
    def __init__(self, ledger: Reader, folder: Path, is_cleared: bool = True) -> None:
        self.ledger, self.folder, self.is_cleared = ledger, folder, is_cleared

    @cached_property
    def chain_faults(self) -> list[str]:
        """One pass serves every package in a folder."""
        return [fault.message for fault in self.ledger.chain_faults()]

    def at(self, record: int, head: str, check: PackageCheck) -> Reader | None:
        """The book as it stood at a head, if it contains that head."""
        then = self.ledger.as_of(record)
        if then.head().hash == head:
            return then
        check.faults.append(f"The ledger in {self.folder} does not contain its head.")
        return None

    def check(self, opened: Opened, check: PackageCheck) -> Reader | None:
        # A difference quotes the book, so a made-up audit package would draw out the real one.
        if not self.is_cleared and _is_audit(opened):
            check.could_not_tie("Only an auditor or counsel can compare it with the book.")
            return None
        then = self.at(opened.manifest.ledger_record, opened.manifest.ledger_head, check)
        if then:
            check.judge(
                self.chain_faults or _differences(opened, then),
                f"The ledger in {self.folder.resolve()} is intact, still contains its head, and "
                "holds the same inputs and figures, those brought forward included.",
            )
            check.superseded += _since(opened, self.ledger)
        return then


def _is_audit(opened: Opened) -> bool:
    stated = json.loads(opened.files.get(SUBJECT, b"{}"))
    return opened.manifest.name.startswith("audit-") or dict(stated).get("kind") == "audit"


def _differences(opened: Opened, then: Reader) -> Iterator[str]:
    snapshot = opened.snapshot
    closes = {close.month.period: close for close in then.closes(on_demand=True)}
    for close in snapshot.closes:
        if (frozen := closes.get(close.month.period)) is None:
            yield f"It gives {close.month.period} as closed, but the ledger had not closed it."
        else:
            yield from _month_differences(close.month, frozen.month)
    for month in snapshot.earlier:
        figures = closes[month.period].month.figures if month.figures else {}
        given = {key: figures[key] for key in month.figures if key in figures}
        yield from differences(values_of(month.figures), given, CLOSED_AS)
    for period, end in snapshot.close_ends.items():
        if period not in closes or then.end_of_close(closes[period]) != end:
            yield f"The hash that it gives for the close of {period} is not the ledger's."
    first, last = snapshot.months[0].period, snapshot.months[-1].period
    if inputs.totals_of(then.entry_totals(first, last)) != snapshot.totals:
        yield f"{inputs.TOTALS} does not have the ledger's totals."
    yield from _row_differences(opened, then)
    yield from detail_differences(opened, then)
    yield from _source_differences(opened, then)
    yield from _subject_differences(opened, then)


def _month_differences(month: Determination, frozen: Determination) -> Iterator[str]:
    if month.terms != frozen.terms:
        yield f"It gives other terms for {month.period} than the ledger closed it under."
    yield from differences(values_of(month.figures), frozen.figures, CLOSED_AS)


def _row_differences(opened: Opened, then: Reader) -> Iterator[str]:
    snapshot = opened.snapshot
    tables = {row.fact.table for row in snapshot.facts}
    ours = {row.fact.record: encode_fact(row.fact) for row in then.posted_facts(tables)}
    redactable = dict.fromkeys(FREE_TEXT if snapshot.public else ())
    for fact in (row.fact for row in snapshot.facts):
        if ours.get(fact.record, {}) | redactable != encode_fact(fact) | redactable:
            yield f"Its row of {fact.table} is not the ledger's record {fact.record}."
    if snapshot.public:
        return
    # The package's CSV replaces characters that cannot be shown. The ledger's entries are written
    # and read the same way, so that the two compare equal.
    booked = then.entries(booked=[month.period for month in snapshot.months])
    written = inputs.input_files(replace(snapshot, entries=tuple(booked)))[inputs.ENTRIES]
    held = {entry.record: entry for entry in inputs.read_entries(written)}
    for entry in snapshot.entries:
        theirs = held.pop(entry.record, None)
        if theirs and opened.manifest.format == 1:
            theirs = replace(theirs, booked_as_stated=None, source_file=0)
        if entry != theirs:
            yield f"Its entry from {entry.place} is not the ledger's record {entry.record}."
    yield from (f"{inputs.ENTRIES} lacks the ledger's record {record}." for record in held)


def _source_differences(opened: Opened, then: Reader) -> Iterator[str]:
    stored = {file.record: file for file in then.source_files()}
    for item in listed_sources(opened.files):
        original = stored.get(item["record"])
        if original is None or original.sha256 != item["sha256"]:
            yield f"Its source file {item['name']} is not the one that the ledger keeps."
        elif "path" in item and isinstance(file := file_of(item, opened.files), Extract):
            whole = NamedBytes(original.name, then.source_content(original.record))
            again = extract_of(whole, open_file(whole)[1], file.lines, file.left_out)
            if again.content != file.content and opened.manifest.is_of_this_release:
                yield f"{item['path']} does not have those lines as the ledger's file has them."


def _subject_differences(opened: Opened, then: Reader) -> Iterator[str]:
    """Its approvals, and for a corrected sheet the figures of the closes that it supersedes."""
    if SUBJECT not in opened.files or not opened.manifest.is_of_this_release:
        return
    subject = Subject.from_bytes(opened.files[SUBJECT])
    headed = inputs.with_letterhead(opened.snapshot, opened.files)
    yield from authorship_differences(subject, headed, then)
    if subject.kind == "audit" and subject.year:
        kept = evidence_files(then, subject.year, Audience.AUDIT)
        held = {path: file for path, file in opened.files.items() if path.startswith("evidence/")}
        for path in (path for path in kept | held if kept.get(path) != held.get(path)):
            yield f"Its {path} is missing, or is not the evidence that the ledger keeps."
    sheet = subject.sheet
    set_aside = [values_of(close.month.figures) for close in then.superseded_closes()]
    for month in sheet.superseded if sheet else ():
        if values_of(month.figures) not in set_aside:
            yield f"The figures that it gives as filed for {month.period} were never the ledger's."


def _since(opened: Opened, now: Reader) -> Iterator[str]:
    snapshot, record = opened.snapshot, opened.manifest.ledger_record
    closed = {close.month.period for close in snapshot.closes}
    standing = {month.period: month for month in now.months(on_demand=True)}
    last = snapshot.months[-1].period
    for reopening in (r for r in now.reopenings() if r.record > record and r.period <= last):
        changed = any(
            month.period not in standing or _has_changed(month, standing[month.period])
            for month in snapshot.months
            if month.period in closed
        )
        outcome = (
            "The book no longer has these figures." if changed else "Its figures are the same."
        )
        yield (
            f"{reopening.period} was reopened on {reopening.reopened_on} "
            f"({reopening.reason.rstrip('.')}). {outcome} Write the report again."
        )
    year, is_audit = opened.manifest.year, opened.manifest.name.startswith("audit-")
    if is_audit and any(e.record > record and e.detail["year"] == year for e in now.events(AUDIT)):
        yield "More has been recorded in the audit since. Write the report again."
    if since := [str(period) for period in snapshot.open_periods if period in standing]:
        yield f"It is a draft, and the book has since closed {listed(since)}. Write it again."


def _has_changed(month: Determination, standing: Determination) -> bool:
    return any(differences(values_of(month.figures), standing.figures))
