"""Posting files to the ledger: all of them, or none."""

import dataclasses
import hashlib
from collections.abc import Callable, Collection, Sequence

from recon.core.errors import InputError, Problem, Spot
from recon.core.inputs import Inputs
from recon.core.paths import File
from recon.core.progress import WHOLE, Progress, counted
from recon.core.rows import BillingMonth, Entry, Fact, Filed, FiledCharge
from recon.intake.results import FileRead
from recon.ledger.confidentiality import Secrecy, class_of_file
from recon.ledger.reader import FILE, Reader
from recon.ledger.writer import Writer
from recon.monthly.importing.entries import held_for, plan_entries
from recon.monthly.importing.facts import plan_facts
from recon.monthly.importing.far_months import far_ahead
from recon.monthly.importing.imports import (
    IMPORT,
    RESTRICTED,
    SUPERSEDES,
    ImportName,
    as_first_imported,
    imports_in,
    superseded,
)
from recon.monthly.importing.plan import Cutoff, Plan
from recon.monthly.importing.remembered import BY_AUDITOR, READ_THROUGH
from recon.monthly.importing.second_readings import refuse_second_readings
from recon.monthly.importing.settled_by_orders import counted_twice
from recon.monthly.importing.summary import ImportSummary, summarize
from recon.riders.terms import Terms


def post_files(
    ledger: Writer,
    files: Sequence[FileRead],
    terms: Terms,
    replace: bool,
    dry_run: bool,
    supersedes: Collection[ImportName] = (),
    progress: Progress | None = None,
    planned: Callable[[FileRead, Sequence[Plan]], None] = lambda file, plans: None,
    by_auditor: bool = False,
) -> ImportSummary:
    """A dry run does all the same work and then leaves the transaction unfinished."""
    tables, start = [], ledger.head().record
    calendar = Inputs(facts=tuple(row for row, _ in ledger.fact_versions(BillingMonth.table)))
    cutoff, imports = Cutoff(terms, ledger.months(on_demand=True), calendar), imports_in(ledger)
    files = files if replace or supersedes else as_first_imported(files, ledger)
    successor, earlier = superseded(imports, supersedes, files)
    replace = replace or bool(earlier)
    detail: dict[str, object] = {"files": [file.path.name for file in files], "replace": replace}
    detail |= {BY_AUDITOR: True} if by_auditor else {}
    problems: list[Problem] = []
    stored: dict[File, int] = {}
    for file in counted(files, progress, WHOLE // 2):
        gone = earlier if file is successor else frozenset()
        plans = _plan(ledger, file, cutoff, replace, gone, start)
        planned(file, plans)
        source = stored[file.path] = _append(ledger, file, plans)
        if gone - {source} - imports.superseded_by(source):
            detail[SUPERSEDES] = (source, sorted(gone - {source}))
        for read, plan in zip(file.tables, plans, strict=True):
            problems += sorted(plan.problems, key=lambda problem: problem.place.line or 0)
            notes = _still_standing(ledger, gone, plan)
            tables.append((source, summarize(read, plan, cutoff, notes)))
    if problems := problems or list(dict.fromkeys(counted_twice(ledger, start))):
        raise InputError(problems)
    tables = [
        (s, dataclasses.replace(t, notes=(*t.notes, *far_ahead(ledger, t, cutoff.first_open))))
        for s, t in tables
    ]
    if uses := [(file, file.mapping) for file in files if file.mapping in stored]:
        detail[READ_THROUGH] = [
            {"file": stored[file.path], "mapping": stored[mapping], "headings": file.headings}
            for file, mapping in uses
            if mapping
        ]
    detail[RESTRICTED] = [
        stored[file.path]
        for file in files
        if class_of_file(read.table for read in file.tables) >= Secrecy.RESTRICTED
    ]
    if (ledger.has_appended or SUPERSEDES in detail) and not dry_run:
        ledger.finish(IMPORT, detail)
    imports = imports_in(ledger)
    return ImportSummary(tuple(t.numbered(imports.number_of(s)) for s, t in tables), dry_run)


def _plan(
    ledger: Writer, file: FileRead, cutoff: Cutoff, replace: bool, gone: frozenset[int], start: int
) -> list[Plan]:
    plans = [
        Plan(str(file.path), read.sheet, read.replaces, read.is_crossed) for read in file.tables
    ]
    entries: list[tuple[Plan, Spot, Entry]] = []
    facts: list[tuple[Plan, Spot, Fact]] = []
    for read, plan in zip(file.tables, plans, strict=True):
        rows = read.located
        entries += [(plan, line, row) for line, row in rows if isinstance(row, Entry)]
        facts += [(plan, line, row) for line, row in rows if isinstance(row, Fact)]
    if entries:
        held = held_for(entries, ledger, replace, gone, start)
        plan_entries(entries, held, cutoff)
        refuse_second_readings(file, plans, held)
    if facts:
        corrected = corrected_filings(ledger)
        facts = [row for row in facts if row[2] not in corrected]
        plan_facts(facts, ledger.facts(), ledger.fact_places(), cutoff, replace)
    return plans


def _still_standing(ledger: Writer, gone: frozenset[int], plan: Plan) -> list[str]:
    if not gone or plan.facts or gone.isdisjoint(ledger.tables_by_file()):
        return []
    return ["Only entries are superseded. The earlier file's other rows stand until replaced."]


def corrected_filings(ledger: Reader) -> set[Fact]:
    """Filed rows that a recorded filing has replaced. An old file must not bring them back."""
    details = [event.detail for event in ledger.events(FILE)]
    recorded = {record for d in details for record in (*d["rows"], *d.get("charge_rows", ()))}
    versions = [*ledger.fact_versions(Filed.table), *ledger.fact_versions(FiledCharge.table)]
    replaced = {old for row, old in versions if row.record in recorded}
    return {row for row, _ in versions if row.record in replaced}


def _append(ledger: Writer, file: FileRead, plans: Sequence[Plan]) -> int:
    source = _keep(ledger, file.path.name, file.content)
    for plan in plans:
        ledger.add_entries(source, plan.sheet, plan.entries)
        ledger.add_facts(source, plan.sheet, plan.facts)
    return source


def _keep(ledger: Writer, name: str, content: bytes) -> int:
    """The record that holds this file, stored now unless the ledger has it already."""
    sha256 = hashlib.sha256(content).hexdigest()
    for kept in ledger.source_files():
        if (kept.name, kept.sha256) == (name, sha256) and not kept.undone:
            return kept.record
    return ledger.add_source_file(name, content)
