"""The mappings that a book has used, and which of them a new file is meant for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from recon.core.errors import InputError, Place, Problem, ReconError, refuse_any
from recon.core.paths import File, NamedBytes
from recon.core.rows import Usage
from recon.intake.files import open_file
from recon.intake.grid import Grid, filled
from recon.intake.layout.plans import PLAN
from recon.intake.mapping.exports import Export
from recon.intake.mapping.likeness import are_of_one_series, beyond_ranges, headings_of
from recon.intake.mapping.loading import Mapped
from recon.intake.results import FileRead
from recon.ledger.reader import Reader
from recon.ledger.records import Event, SourceFile
from recon.monthly.importing.imports import IMPORT, imports_in, is_mapping

READ_THROUGH = "read_through"
"""In an import's event: each mapped file's record and headings, with its mapping's record."""
BY_AUDITOR = "by_auditor"
"""In the event of an import by an auditor who had signed in."""

Reading = Callable[[File], FileRead]


@dataclass
class Remembered:
    mapping: NamedBytes
    files: list[str] = field(default_factory=list)
    """The names of those that were read through it, newest first."""
    headings: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class Memory:
    """What reading a file may need from the book."""

    mappings: Sequence[Remembered] = ()
    usage: Sequence[Usage] = ()


NO_MEMORY = Memory()


def memory_of(ledger: Reader, *, mappings: bool = True, auditors: bool = False) -> Memory:
    """An auditor's mappings are kept apart, or one could change how the books' files are read."""
    facts = (row.fact for row in ledger.posted_facts([Usage.table]) if not row.replaced_by)
    usage = [fact for fact in facts if isinstance(fact, Usage)]
    return Memory(_remembered(ledger, auditors) if mappings else (), usage)


def _remembered(ledger: Reader, auditors: bool) -> list[Remembered]:
    """The newest of each name. One whose files were all undone is forgotten."""
    stored = {file.record: file for file in ledger.source_files()}
    if not any(map(is_mapping, stored.values())):
        return []
    standing = {each.source.record for each in imports_in(ledger).standing}
    found: dict[str, Remembered] = {}
    for event in reversed(ledger.events(IMPORT)):
        for use in mappings_used(event, list(stored.values())):
            if use["file"] in standing and (BY_AUDITOR in event.detail) == auditors:
                name = stored[use["mapping"]].name
                if name not in found:
                    content = ledger.source_content(use["mapping"])
                    found[name] = Remembered(NamedBytes(name, content))
                found[name].files.append(stored[use["file"]].name)
                found[name].headings.update(use["headings"])
    return list(found.values())


def mappings_used(event: Event, stored: Sequence[SourceFile]) -> Iterator[dict[str, Any]]:
    if READ_THROUGH in event.detail:
        yield from event.detail[READ_THROUGH]
        return
    # Release 0.1.0 named an import's files, and not which mapping was for which.
    names = event.detail["files"]
    files = {f.name: f for f in stored if f.name in names and f.record < event.record}.values()
    for mapping in filter(is_mapping, files):
        for file in (file for file in files if not is_mapping(file)):
            yield {"file": file.record, "mapping": mapping.record, "headings": []}


def recognizing(
    path: File,
    grids: list[Grid],
    remembered: Sequence[Remembered],
    opened: Callable[[File], Mapped],
) -> list[tuple[Remembered, Mapped]]:
    """The mappings whose files had these headings. Those of its own series rule out others."""
    alike = []
    for each in remembered:
        # The book's categories, or this release's reading, may have changed since.
        with suppress(ReconError):
            if _has_headings(each, mapped := opened(each.mapping), grids):
                alike.append((each, mapped))
    return [pair for pair in alike if is_next_of(path, *pair)] or alike


def read_from_memory(
    path: File,
    remembered: Sequence[Remembered],
    opened: Callable[[File], Mapped],
    plain: Reading,
    wants_plans: bool = False,
) -> tuple[FileRead, Mapped | None]:
    """Never a guess: where two ways of reading the file give different rows, the user chooses."""
    grids = open_file(path)[1]
    alike = recognizing(path, grids, remembered, opened)
    is_next = any(is_next_of(path, *pair) for pair in alike)
    reads: list[tuple[FileRead, Mapped | None]] = []
    refusals: list[InputError] = []
    ways: list[tuple[Reading, Mapped | None]] = [(mapped.read, mapped) for _, mapped in alike]
    for read, mapped in ways if is_next else [*ways, (plain, None)]:
        try:
            reads.append((read(path), mapped))
        except InputError as error:
            refusals.append(error)
    if not reads and not alike:
        reads = list(_by_labels_alone(path, remembered, opened))
    if not reads:
        raise _refusal(path, alike, refusals[0])
    is_by_itself = reads[-1][1] is None
    # A mapping that names its table would let a budget with the same headings through.
    is_like_others = wants_plans or not any(map(PLAN.search, _titles(path, grids)))
    is_sure = is_next or is_by_itself
    doubted = [m for _, m in reads if m and not (is_sure or (m.only_translates and is_like_others))]
    if doubted or any(_rows(read) != _rows(reads[0][0]) for read, _ in reads[1:]):
        names = " or ".join(mapped.path.name for _, mapped in reads if mapped)
        message = (
            f"has the headings of an earlier file that was read through {names}, but there is no "
            "telling whether it is meant to be read in the same way."
        )
        remedy = "Name its mapping with «Mapping», or read it as it stands with «No mapping»."
        raise InputError([Problem(Place(str(path)), message, remedy)])
    read_as, used = reads[-1] if is_by_itself else reads[0]
    for each, mapped in alike:
        if mapped is used:
            refuse_any(_outgrown(grids, each, mapped))
    return read_as, used


def _titles(path: File, grids: Sequence[Grid]) -> Iterator[str]:
    yield path.name
    for grid in grids:
        yield grid.place.sheet
        rows = (filled(cells) for _, cells in grid.top[:3])
        yield from (cells[0] for cells in rows if len(cells) == 1)


def _outgrown(grids: Sequence[Grid], each: Remembered, mapped: Mapped) -> Iterator[Problem]:
    for digest, place in beyond_ranges(grids, mapped.guides).items():
        if digest not in each.headings:
            message = f"has figures just outside the range of {mapped.path.name}, which are new."
            remedy = "«Draft a mapping» gives that mapping back. Correct its range."
            yield Problem(place, message, remedy)


def _by_labels_alone(
    path: File, remembered: Sequence[Remembered], opened: Callable[[File], Mapped]
) -> Iterator[tuple[FileRead, Mapped]]:
    """A department's labels mean the same in a sheet of another shape."""
    for each in remembered:
        with suppress(ReconError):
            mapped = opened(each.mapping)
            if not isinstance(mapped, Export) and mapped.only_translates:
                yield mapped.read(path), mapped


def _has_headings(each: Remembered, mapped: Mapped, grids: list[Grid]) -> bool:
    if isinstance(mapped, Export):
        return bool(mapped.headers_in(grids))
    return not each.headings.isdisjoint(headings_of(grids))


def is_next_of(path: File, each: Remembered, mapped: Mapped) -> bool:
    return mapped.lists(path) or any(are_of_one_series(path.name, name) for name in each.files)


def _rows(read: FileRead) -> list[object]:
    return [row for table in read.tables for _, row in table.rows]


def _refusal(
    path: File, alike: Sequence[tuple[Remembered, Mapped]], error: InputError
) -> InputError:
    if not alike:
        return error
    each = alike[0][0]
    message = (
        f"was read through {each.mapping.name}, which the book remembers from {each.files[0]}."
    )
    remedy = (
        "«Draft a mapping» gives that mapping back, with whatever is new in this file. «No "
        "mapping» reads the file without it."
    )
    return InputError([*error.problems, Problem(Place(str(path)), message, remedy)])
