"""Any table with a row for each hour or quarter hour, read with each row's start in UTC."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any

from recon.core.errors import InputError, Place, ReconError
from recon.core.hours import DAY, HOUR
from recon.core.paths import File
from recon.intake.dates import parse_date
from recon.intake.files import open_file
from recon.intake.grid import Grid, Row, filled, quoted
from recon.intake.headers import Header, Shape
from recon.intake.hourly.time_columns import TimeColumns, is_time_header, time_columns
from recon.intake.hourly.timestamps import (
    CLOCKS,
    MARKS,
    Stamp,
    WrittenTime,
    length_of,
    parse_time,
    parse_zone,
    starts_of,
)
from recon.intake.limits import refusal
from recon.intake.number_formats import Habits
from recon.intake.records import NOTHING_STATED
from recon.intake.sheets import SheetReading, file_habits
from recon.tables.columns import CellError, Column

Found = Sequence[tuple[Column, int]]
Finder = Callable[[list[str], Place], Found]
"""Given a row that may be the header: the wanted columns and their positions, or none."""
Record = tuple[int, dict[str, Any]]
TIME, DATE, ZONE = "time", "date", "time zone"
_DATED = re.compile(r"[0-9]+([-/.])[0-9]+\1[0-9]")
_NAMES_A_SERIES = re.compile(r"\b(account|acct|meter)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class TimedRow:
    start: datetime
    minutes: int
    values: dict[str, Any]
    place: Place
    titles: Sequence[str]
    """The rows above its header."""


def check_stated(clock: str | None, marks: str | None) -> None:
    for name, stated, known in (("clock", clock, CLOCKS), ("marks", marks, MARKS)):
        if stated is not None and stated not in known:
            raise ReconError(f"{name} cannot be {quoted(stated)}. Use one of: {', '.join(known)}.")


def read_timed_rows(
    path: File,
    find: Finder,
    wanted: str,
    *,
    series: Sequence[str] = (),
    clock: str | None = None,
    marks: str | None = None,
) -> list[TimedRow]:
    """Every sheet with a time and the columns that `find` gives and `wanted` describes.

    `series` names the columns that tell one meter or node from another.
    """
    check_stated(clock, marks)
    grids = open_file(path)[1]
    remedy = f'Head one column like "Hour Ending (CPT)" or "Start (UTC)", and one {wanted}.'
    sheets = [sheet for grid in grids if (sheet := _recognize(grid, find, remedy))]
    if not sheets:
        raise refusal(Place(str(path)), "has no header of a table of hours.", remedy)
    habits = file_habits([header for header, _ in sheets], NOTHING_STATED)
    rows, problems = [], []
    for header, columns in sheets:
        stated = replace(columns, clock=columns.clock or clock, marks=columns.marks or marks)
        reading = SheetReading(header, None, habits)
        rows += _TimedSheet(reading, stated).rows(series)
        problems += sorted(reading.problems, key=lambda problem: problem.place.line or 0)
    if problems:
        raise InputError(problems)
    if not rows:
        raise refusal(Place(str(path)), "has no rows under its header.", "Export it again.")
    return rows


def _recognize(grid: Grid, find: Finder, remedy: str) -> tuple[Header, TimeColumns] | None:
    for position, (line, cells) in enumerate(grid.top):
        place = replace(grid.place, line=line)
        if any(map(is_time_header, cells)) and (found := find(cells, place)):
            titles = (" ".join(above) for _, above in grid.top[:position])
            columns = time_columns(cells, titles, place)
            indexes = {TIME: columns.time, DATE: columns.date, ZONE: columns.zone}
            times = [(Column(name, "text"), i) for name, i in indexes.items() if i is not None]
            shape = Shape("", tuple(column for column, _ in (*times, *found)))
            return Header(
                _with_joined_titles(grid, line), shape, line, cells, (*times, *found), ()
            ), columns
    if sum(any(_DATED.match(cell) for cell in row) for _, row in grid.top) > 10:
        raise refusal(grid.place, "has rows of times, but no header that can be read.", remedy)
    return None


def _with_joined_titles(grid: Grid, header_line: int) -> Grid:
    """A label beside a number, such as an account's, would pass for a row above the header."""

    def rows() -> Iterator[Row]:
        for line, cells in grid.rows():
            is_title = line < header_line and not any(map(_DATED.match, cells))
            yield line, [_title(cells)] if is_title else cells

    return replace(grid, rows=rows)


def _title(cells: list[str]) -> str:
    return ": ".join(text.rstrip(":") for text in filled(cells))


class _TimedSheet:
    def __init__(self, reading: SheetReading, columns: TimeColumns) -> None:
        self.reading, self.header, self.columns = reading, reading.header, columns
        self.titles = [_title(row) for line, row in self.header.grid.top if line < self.header.line]
        self.records = list(reading.records())
        self.habits = Habits(NOTHING_STATED, lambda _: self._dates(), comma_separated=True)
        self._day = cache(self._parse_day)

    def rows(self, series: Sequence[str]) -> list[TimedRow]:
        self._check_skipped()
        groups: dict[tuple[Any, ...], list[tuple[Record, Stamp]]] = defaultdict(list)
        for line, values in self.records:
            group = groups[tuple(values.get(name) for name in series)]
            try:
                group.append(((line, values), self._stamp(values, group[-1][1] if group else None)))
            except CellError as error:
                self._report(line, values, error.message, error.remedy)
        if self.reading.problems:
            return []
        return [row for group in groups.values() for row in self._placed(group)]

    def _placed(self, group: list[tuple[Record, Stamp]]) -> Iterator[TimedRow]:
        stamps, marks = [stamp for _, stamp in group], self._marks()
        if not (minutes := length_of(stamps)):
            message = "begins rows that are neither hourly nor 15 minutes apart."
            self._report(*group[0][0], message, "Export hourly or 15-minute rows, with times.")
            return
        file, sheet = self.header.place.file, self.header.place.sheet
        starts = starts_of(stamps, minutes, marks)
        for ((line, values), _), start in zip(group, starts, strict=True):
            if start:
                yield TimedRow(start, minutes, values, Place(file, sheet, line), self.titles)
            else:
                remedy = "Check the file's clock, and whether its times begin or end an interval."
                self._report(line, values, f"is no interval's {marks} on that day.", remedy)

    def _stamp(self, values: dict[str, Any], before: Stamp | None) -> Stamp:
        text = values[TIME]
        # A workbook's midnight is a date alone.
        written = parse_time(text) or WrittenTime(text, timedelta())
        if not written.day and DATE not in values:
            raise CellError("has no date.", 'Add a column headed "Date".')
        day, since_midnight = self._day(written.day or values[DATE]), written.since_midnight
        zone = written.zone or (parse_zone(values[ZONE]) if ZONE in values else None)
        closes_the_day = (
            self.columns.marks == "ending"
            and not (since_midnight or written.is_hour_number)
            and before is not None
            and (before.day == day and before.since_midnight >= 23 * HOUR)
        )
        since_midnight = DAY if closes_the_day else since_midnight
        return Stamp(day, since_midnight, zone or CLOCKS[self._clock()], written.is_hour_number)

    def _parse_day(self, text: str) -> date:
        day_first = bool(self.habits.is_day_first(text))
        try:
            return parse_date(text, day_first)
        except CellError:
            raise CellError("is not a date and time.", "Write it like 2007-01-31 13:00.") from None

    def _dates(self) -> Iterator[tuple[str, int, str]]:
        for line, values in self.records:
            text = values.get(DATE) or values[TIME]
            yield self.header.place.sheet, line, text.split()[0].rstrip(",")

    def _clock(self) -> str:
        if self.columns.clock:
            return self.columns.clock
        remedy = "Add (CPT), (EST) or (UTC) to its header, or give the clock: central, est or utc."
        raise self._unsaid("which clock its times are on", remedy)

    def _marks(self) -> str:
        if self.columns.marks:
            return self.columns.marks
        remedy = 'Add "Beginning" or "Ending" to its header, or give marks: beginning or ending.'
        raise self._unsaid("whether its times begin or end each interval", remedy)

    def _unsaid(self, what: str, remedy: str) -> InputError:
        name = quoted(self.header.cells[self.columns.time])
        return refusal(self.header.place, f"{name} does not say {what}.", remedy)

    def _check_skipped(self) -> None:
        """To the table reader, a lone time or a second account's title looks like a remark."""
        skipped = (each for each in self.reading.skipped if each.reason in ("remark", "title"))
        lines = {line for each in skipped for line in each.lines if line > self.header.line}
        last_record = self.records[-1][0] if self.records else 0
        for line, cells in self.header.grid.rows() if lines else ():
            if line not in lines or (text := _title(cells)) in self.titles:
                continue
            if _is_time(text):
                self.reading.report(line, "", f"{quoted(text)} has no figure.", "Fill it in.")
            elif line < last_record and _NAMES_A_SERIES.search(text):
                remedy = 'Give each its own sheet, or add a column headed "Account".'
                self.reading.report(line, "", f"{quoted(text)} may begin another account.", remedy)

    def _report(self, line: int, values: dict[str, Any], message: str, remedy: str) -> None:
        text = " ".join(values[name] for name in (DATE, TIME, ZONE) if name in values)
        column = self.header.cells[self.columns.time].strip()
        self.reading.report(line, column, f"{quoted(text)} {message}", remedy)


def _is_time(text: str) -> bool:
    try:
        return bool(parse_time(text) or parse_date(text))
    except CellError:
        return False
