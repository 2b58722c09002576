"""Computing every bill again. Blocks are rated side by side, and added up in order."""

import os
import shutil
import tempfile
import threading
import uuid
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import chain, groupby
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import numpy as np

from recon.billing.rating import Duplicate, Rating, RegisterFile
from recon.billing.registers.block_rating import (
    ALL_EXCEPTIONS_HEADER,
    MOST_LISTED,
    BlockRater,
    Rated,
)
from recon.billing.registers.blocks import Block, together
from recon.billing.registers.duplicates import Kept, repeated
from recon.billing.registers.files import Register, Wanted
from recon.billing.registers.layout import Layout
from recon.billing.registers.pricing import PriceList
from recon.billing.registers.totals import SheetTally, Tally, kwh_of
from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.inputs import Inputs
from recon.core.money import ZERO, from_cents
from recon.core.paths import File
from recon.core.progress import Progress
from recon.core.rows import SupplyCharge
from recon.intake.headers import scale_problems
from recon.intake.limits import MOST_PROBLEMS
from recon.riders.terms import Terms
from recon.system.files import written_whole
from recon.trueup.determination import Determination

THREADS = min(3, os.cpu_count() or 1)


def rerate(
    paths: Sequence[File],
    terms: Terms,
    inputs: Inputs,
    closed: Sequence[Determination],
    *,
    tolerance: Decimal = ZERO,
    progress: Progress | None = None,
    all_exceptions: Path | None = None,
    names: Sequence[str] = (),
) -> Rating:
    """`tolerance` is the largest difference that passes. A row that cannot be read refuses all.

    If there are more exceptions than the result lists, all of them go to `all_exceptions`.
    """
    if not inputs.rows(SupplyCharge):
        raise ReconError(
            "The book has no charges to compute bills from. Import the table charges.",
            code="blocked",
        )
    prices = PriceList(terms, inputs, closed)
    with tempfile.TemporaryDirectory(prefix="recon-") as folder:
        named = zip(paths, names or [""] * len(paths), strict=True)
        registers = [Register(path, Path(folder), name) for path, name in named]
        run = Run(prices, int(tolerance * 100), Path(folder), all_exceptions is not None)
        try:
            files = run.rate(registers, progress or (lambda done, total: None))
            duplicate_count, duplicates = run.duplicates(registers)
        except (duckdb.IOException, duckdb.OutOfMemoryException) as error:
            reason = str(error).splitlines()[0].replace(folder, "the temporary folder")
            raise ReconError(
                f"The bills could not be rated: {reason}. Free some room.", code="file_access"
            ) from None
        finally:
            run.close()
        tally = run.tally
        exceptions = tuple(chain.from_iterable(tally.listed.values()))
        if all_exceptions and sum(cause.bills for cause in tally.causes()) > len(exceptions):
            _join(run.exception_files, all_exceptions)
    totals = tuple(tally.totals())
    has_adder_column = any(total.adder is not None for total in totals)
    layouts = [seen.outline.layout for seen in run.seen]
    notes = tuple(_notes(prices, terms, has_adder_column, layouts))
    return Rating(
        files, totals, tuple(tally.service()), tuple(tally.causes()), exceptions,
        duplicate_count, duplicates, tolerance, notes,
    )  # fmt: skip


class Seen(NamedTuple):
    """What is kept of a block, to find its bills again."""

    register: int
    position: int
    outline: Block
    direct: bool
    kept: Kept


@dataclass
class Run:
    prices: PriceList
    tolerance_cents: int
    scratch: Path
    keep_all: bool
    tally: Tally = field(default_factory=Tally)
    seen: list[Seen] = field(default_factory=list)
    exception_files: list[Path] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    raters: dict[int, BlockRater] = field(default_factory=dict)

    def rate(self, registers: Sequence[Register], progress: Progress) -> tuple[RegisterFile, ...]:
        files: dict[str, RegisterFile] = {}
        for number, register in enumerate(registers):
            sheets: dict[str, SheetTally] = {}
            for position, (block, future) in enumerate(self._in_order(register.blocks())):
                sheet = sheets.setdefault(block.layout.header.place.sheet, SheetTally(block.layout))
                self._take(future, sheet, number, position, block)
                progress(sum(r.done for r in registers), sum(r.size for r in registers))
            file = self._finish(register, list(sheets.values()))
            if (first := files.setdefault(file.sha256, file)) is not file:
                message = f"is the same file as {first.name}."
                self.problems.append(Problem(register.place, message, "Give it only once."))
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))
        return tuple(files.values())

    def _in_order(self, blocks: Iterable[Block]) -> Iterator[tuple[Block, Future[Any]]]:
        """Only a few blocks are ever in memory."""
        with ThreadPoolExecutor(THREADS) as pool:
            waiting: deque[tuple[Block, Future[Any]]] = deque()
            for block in blocks:
                waiting.append((block, pool.submit(self._rate_block, block)))
                if len(waiting) > THREADS + 1:
                    yield waiting.popleft()
            while waiting:
                yield waiting.popleft()

    def _rater(self) -> BlockRater:
        thread = threading.get_ident()
        if thread not in self.raters:
            rater = BlockRater(self.prices, self.tolerance_cents, self.scratch, self.keep_all)
            self.raters[thread] = rater
        return self.raters[thread]

    def _rate_block(self, block: Block) -> tuple[list[Rated], Kept]:
        parts = self._rater().rate(block)
        marks, lines = (np.concatenate([getattr(p, n) for p in parts]) for n in ("marks", "lines"))
        return parts, Kept.of(self.scratch / uuid.uuid4().hex, marks, lines)

    def _take(
        self, future: Future[Any], sheet: SheetTally, register: int, position: int, block: Block
    ) -> None:
        try:
            parts, kept = future.result()
        except InputError as error:
            self.problems += error.problems
            if len(self.problems) >= MOST_PROBLEMS:
                raise InputError(dict.fromkeys(self.problems)) from None
            return
        outline = replace(block, content=None)
        self.seen.append(Seen(register, position, outline, parts[-1].loaded.direct, kept))
        for rated in parts:
            sheet.add(rated)
            self.tally.add(rated, sheet.layout.header.place)
            self.exception_files += filter(None, [rated.all_exceptions])

    def _finish(self, register: Register, sheets: Sequence[SheetTally]) -> RegisterFile:
        for header in (sheet.layout.header for sheet in sheets):
            self.problems += [*header.faults, *scale_problems(header)]
        bills = sum(sheet.bills for sheet in sheets)
        # With a row unread, a total that disagrees would be a false alarm.
        if not self.problems:
            self.problems += [problem for sheet in sheets for problem in sheet.problems()]
            if not bills:
                self.problems.append(Problem(register.place, "holds no bills.", "Export it again."))
        notes = (*register.notes, *(note for sheet in sheets for note in sheet.all_notes()))
        return RegisterFile(register.name, register.sha256, register.size, bills, notes)

    def duplicates(self, registers: Sequence[Register]) -> tuple[int, tuple[Duplicate, ...]]:
        """The first marks that repeat are confirmed from the bills; any others are only counted."""
        wanted: list[int] = []
        count = 0
        with ThreadPoolExecutor(THREADS) as pool:
            for marks, excess in repeated([seen.kept for seen in self.seen], pool):
                room = MOST_LISTED - len(wanted)
                wanted += marks[:room].tolist()
                count += int(excess[room:].sum())
        alike: dict[tuple[Any, ...], list[tuple[Place, Any, Any, int, int]]] = defaultdict(list)
        for place, kind, sign, account, bill_id, days, kwh, supply, factor, adder in (
            self._look_up(registers, sorted(wanted)) if wanted else ()
        ):
            content = (*kind[:3], days, abs(kwh), abs(supply))
            bill = (place, kind, kwh, supply + factor + (adder or 0), sign)
            alike[account, bill_id or content].append(bill)
        found = []
        for (account, _), bills in alike.items():
            net = sum(bill[-1] for bill in bills)
            same_way = [bill for bill in bills if bill[-1] * net > 0]
            for place, kind, kwh, cents, _ in same_way[len(same_way) - abs(net) + 1 :]:
                figures = (kwh_of(kwh), from_cents(cents))
                found.append(
                    Duplicate(
                        place, same_way[0][0], account, kind.period, kind.service_class, *figures
                    )
                )
        return count + len(found), tuple(found[:MOST_LISTED])

    def _look_up(
        self, registers: Sequence[Register], marks: list[int]
    ) -> Iterator[tuple[Any, ...]]:
        sought = np.array(marks, np.uint64)
        for number, register in enumerate(registers):
            ours = [seen for seen in self.seen if seen.register == number]
            with ThreadPoolExecutor(THREADS) as pool:
                found = pool.map(lambda seen: seen.kept.lines_with(sought), ours)
                wanted = {
                    seen.position: Wanted(seen.outline, seen.direct, lines)
                    for seen, lines in zip(ours, found, strict=True)
                    if lines
                }
            for numbered, run in groupby(register.again(wanted), lambda pair: pair[0].numbered):
                for block, there in [together(list(run))] if numbered else run:
                    at, rows = block.layout.header.place, self._rater().look_up(block, there)
                    for line, *bill in sorted(rows, key=lambda row: row[0]):
                        yield Place(at.file, at.sheet, line), *bill

    def close(self) -> None:
        for rater in self.raters.values():
            rater.database.close()


def _join(parts: Sequence[Path], target: Path) -> None:
    with written_whole(target) as file:
        file.write(f"{ALL_EXCEPTIONS_HEADER}\n".encode("utf-8-sig"))
        for part in parts:
            with part.open("rb") as rows:
                shutil.copyfileobj(rows, file)


def _notes(
    prices: PriceList, terms: Terms, has_adder_column: bool, layouts: Sequence[Layout]
) -> Iterator[str]:
    for category in terms.categories:
        if months := sorted(month for month, name in prices.without_factor if name == category):
            yield (
                f"The book has no {terms.rider.factor.name} for {category} in "
                f"{', '.join(map(str, months))}, so none was expected. If one was in force, "
                "import it in the table filed."
            )
    if has_adder_column and not prices.has_adders:
        yield "The register's adders were not checked, because the book has no table of adders."
    if len({"bill_id" in layout.positions for layout in layouts}) > 1:
        yield (
            "Only some of the registers have a bill_id. A bill with one was not compared with a "
            "bill without one, so a duplicate between them would be missed."
        )
