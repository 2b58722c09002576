"""One node's hourly prices from MISO's daily real-time report, such as 20230101_rt_lmp_final."""

import difflib
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, time
from pathlib import Path

from recon.core.errors import InputError, Place
from recon.core.hours import HOUR
from recon.core.paths import AnyFiles, File
from recon.intake.dates import parse_date
from recon.intake.files import open_file
from recon.intake.grid import Grid, Row, filled, quoted
from recon.intake.headers import Header, Shape, find_header
from recon.intake.hourly.files import read_each
from recon.intake.hourly.intervals import HourlyPrice, Standing
from recon.intake.hourly.timestamps import EST
from recon.intake.limits import refusal
from recon.intake.records import NOTHING_STATED
from recon.intake.sheets import SheetReading, file_habits
from recon.tables.columns import CellError, Column, folded

_HOURS = tuple(f"HE {hour}" for hour in range(1, 25))
_NODE, _VALUE = Column("Node", "text"), Column("Value", "code")
_REPORT = Shape("", (_NODE, _VALUE, *(Column(hour, "price") for hour in _HOURS)))
_DOWNLOAD = "Give MISO's daily real-time report as published, named like 20230101_rt_lmp_final.csv."


def read_miso_prices(paths: AnyFiles, node: str) -> list[HourlyPrice]:
    """In order of time, with any gaps and repeats as they are: `gaps_in` reports them."""
    return sorted(read_each(paths, lambda path: _read(path, node)), key=lambda price: price.start)


def is_miso_report(file: File) -> bool:
    """A damaged one counts too, so that it is refused as what it is."""
    headers = (find_header(grid, [_REPORT]) for grid in open_file(file)[1] if grid.top)
    return any(len(header.found) > len(header.lacking) for header in headers)


def _read(path: File, node: str) -> list[HourlyPrice]:
    headers = [find_header(grid, [_REPORT]) for grid in open_file(path)[1] if grid.top]
    reports = [header for header in headers if not header.lacking]
    if not reports:
        raise refusal(Place(str(path)), "has no header of Node, Value and HE 1 to 24.", _DOWNLOAD)
    return [price for header in reports for price in _prices(header, node)]


def _prices(header: Header, node: str) -> list[HourlyPrice]:
    # MISO keeps Eastern Standard Time all year, so each of its days has 24 hours.
    midnight = datetime.combine(_market_day(header), time(), EST).astimezone(UTC)
    rows = _rows_of(header, node)
    own = replace(header, grid=Grid(header.grid.place, lambda: iter(rows), header.grid.delimiter))
    reading = SheetReading(own, None, file_habits([header], NOTHING_STATED))
    records = list(reading.records())
    if reading.problems:
        raise InputError(reading.problems)
    place, standing = header.place, _standing(header)
    return [
        HourlyPrice(
            midnight + step * HOUR, values[hour], replace(place, line=line).at(hour), standing
        )
        for line, values in records
        for step, hour in enumerate(_HOURS)
    ]


def _titles(header: Header) -> list[str]:
    return [t for line, cells in header.grid.top if line < header.line for t in filled(cells)]


def _standing(header: Header) -> Standing:
    """The two reports have one title, so as published only their names tell them apart."""
    place = header.grid.place
    wording = folded(" ".join([Path(place.file).name, place.sheet, *_titles(header)]))
    if "prelim" in wording:
        return "preliminary"
    return "final" if "final" in wording else "unmarked"


def _market_day(header: Header) -> date:
    place, titles = header.grid.place, _titles(header)
    wording = folded(" ".join(titles))
    if "dayahead" in wording or re.match(r"[0-9]{8}_da_", Path(place.file).name.lower()):
        raise refusal(place, "is a day-ahead report, and real-time prices are needed.", _DOWNLOAD)
    if "realtime" not in wording:
        raise refusal(place, "has no title that says its prices are real-time.", _DOWNLOAD)
    days = set()
    for title in titles:
        with suppress(CellError):
            days.add(parse_date(title))
    if len(days) != 1:
        raise refusal(place, "does not give one date above its header.", _DOWNLOAD)
    day = days.pop()
    # A spreadsheet that puts the day first can turn the date around on saving.
    named = re.match(r"([0-9]{8})_rt", Path(place.file).name)
    if named and named[1] != f"{day:%Y%m%d}":
        raise refusal(
            place, f"is dated {day} inside, which is not the date in its name.", _DOWNLOAD
        )
    return day


def _rows_of(header: Header, node: str) -> list[Row]:
    """The node's LMP rows. MCC and MLC are parts of the LMP, and are already in it."""
    name_at, value_at = (dict(header.found)[column] for column in (_NODE, _VALUE))
    wanted, names, rows = node.strip().upper(), [], []
    for line, cells in header.grid.rows():
        if len(cells) > max(name_at, value_at) and cells[value_at].strip().upper() == "LMP":
            names.append(cells[name_at].strip().upper())
            rows += [(line, cells)] if names[-1] == wanted else []
    if rows:
        return rows
    close = difflib.get_close_matches(wanted, names, n=3)
    remedy = f"Did you mean {' or '.join(map(quoted, close))}?" if close else "See its Node column."
    raise refusal(header.grid.place, f"has no LMP row for the node {quoted(node)}.", remedy)
