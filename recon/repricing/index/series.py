"""The two kinds of hourly series: PJM's prices, and the classes' load profiles."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import File
from recon.intake.files import open_file
from recon.intake.grid import quoted
from recon.intake.hourly.files import read_each
from recon.intake.hourly.time_columns import words_of
from recon.intake.hourly.timed_rows import DATE, TIME, ZONE, Found, TimedRow, read_timed_rows
from recon.intake.hourly.timestamps import MINUTE
from recon.intake.limits import MOST_PROBLEMS, refusal
from recon.pricing.index.inputs import MarketSpan
from recon.repricing.folder import is_table
from recon.system.folders import Folder
from recon.system.toml_files import nearest
from recon.tables.columns import Column, folded

_TOTAL_LMP = re.compile(r"(total )?(lmp|price)( rt| da)?( \$ mwh)?")
_MARKETS = {"real-time": r"\b(rt|real ?time)\b", "day-ahead": r"\b(da|day ?ahead)\b"}
UNNAMED = "unnamed-market"
_NODE = Column("pnode_name", "text")
_IS_CURRENT = Column("row_is_current", "code", codes=lambda _: ("True", "False"))
_CLASS, _KWH = Column("class", "text"), Column("kwh", "quantity")
_OWN_COLUMN = "kWh of "


class Reading(NamedTuple):
    start: datetime
    end: datetime
    value: Decimal
    place: Place
    market: str = ""
    """Of a price: the words for the PJM market that it is from."""


def read_pjm(paths: Sequence[File], hub: str, notes: list[str]) -> list[Reading]:
    """The hub's total LMP. A row that PJM has marked as superseded is no price."""
    if not paths:
        raise ReconError("No file of PJM's hourly prices was given. Give one for each year.")
    return read_each(paths, lambda path: _pjm_file(path, hub, notes))


def _pjm_file(path: File, hub: str, notes: list[str]) -> list[Reading]:
    rows = read_timed_rows(path, _find_price, '"total_lmp_rt"', series=[_NODE.name])
    nodes = {row.values.get(_NODE.name, hub) for row in rows}
    names = {node for node in nodes if folded(node) == folded(hub)}
    at_hub = [row for row in rows if row.values.get(_NODE.name, hub) in names]
    if not at_hub:
        message = f"has no prices of the {hub}, which the rider names."
        raise refusal(Place(str(path)), message, "Export that node's.")
    if any(row.minutes != 60 for row in at_hub):
        raise refusal(Place(str(path)), "is not hourly.", "Give PJM's hourly prices.")
    current = [row for row in at_hub if row.values.get(_IS_CURRENT.name) != "False"]
    if others := len(rows) - len(at_hub):
        notes.append(f"{path.name}: rows of other nodes were not used: {others:,}.")
    if superseded := len(at_hub) - len(current):
        notes.append(f"{path.name}: rows that PJM has superseded were not used: {superseded:,}.")
    market = cache(partial(_market, Path(path.name).stem))
    readings = []
    for row in current:
        [column] = row.values.keys() - {TIME, DATE, ZONE, _NODE.name, _IS_CURRENT.name}
        found = market(column, " ".join([row.place.sheet, *row.titles]))
        readings.append(_reading(row, column, path)._replace(market=found))
    return readings


def _market(file: str, column: str, titles: str) -> str:
    """By the column's name; failing that by the sheet's titles, or the file's name."""
    texts = [" ".join(words_of(text)) for text in (column, titles, file)]
    named = ([m for m, words in _MARKETS.items() if re.search(words, text)] for text in texts)
    market = next((found[0] for found in named if len(found) == 1), UNNAMED)
    # Data Miner gives the same columns before PJM has verified the prices.
    return f"unverified {market}" if "unverified" in " ".join(texts) else market


def markets_used(prices: Sequence[Reading], hours: Collection[datetime]) -> list[MarketSpan]:
    """Each run of these hours whose prices are of one market."""
    used = sorted((price for price in prices if price.start in hours), key=lambda p: p.start)
    runs = ((market, list(run)) for market, run in groupby(used, lambda price: price.market))
    return [MarketSpan(market, run[0].start, run[-1].end, len(run)) for market, run in runs]


def _find_price(cells: list[str], place: Place) -> Found:
    prices = [i for i, cell in enumerate(cells) if _TOTAL_LMP.fullmatch(" ".join(words_of(cell)))]
    if len(prices) > 1:
        names = " and ".join(quoted(cells[index]) for index in prices)
        raise refusal(place, f"more than one column could be the price: {names}.", "Keep one.")
    found = [(Column(cells[index].strip(), "price"), index) for index in prices]
    return found and [*found, *_named((_NODE, _IS_CURRENT), cells, place)]


def profile_files(folder: Folder) -> list[File]:
    return [folder.file(name) for name in folder.names() if is_table(name) and _is_profile(name)]


def _is_profile(name: str) -> bool:
    return name.lower().startswith("profile")


def pjm_files(folder: Folder) -> list[File]:
    """Those with a column of prices. The trades have one too, but beside a product and its MWh."""

    def is_header(cells: list[str]) -> bool:
        names = [" ".join(words_of(cell)) for cell in cells]
        return any(map(_TOTAL_LMP.fullmatch, names)) and not {"product", "mwh"} & {*names}

    names = (name for name in folder.all_names() if is_table(name) and not _is_profile(name))
    return [
        file
        for file in map(folder.file, names)
        if any(is_header(cells) for grid in open_file(file)[1] for _, cells in grid.top)
    ]


def read_profiles(
    folder: Folder, files: Sequence[File], classes: Sequence[str], notes: list[str]
) -> dict[str, list[Reading]]:
    """By class. A file has the columns class and kwh, or else a column of kWh for each class."""
    if not files:
        remedy = 'Add a file whose name begins with "profile", headed: start, class, kwh.'
        raise refusal(Place(str(folder)), "has no load profiles.", remedy)
    series: dict[str, list[Reading]] = defaultdict(list)
    for name, reading in read_each(files, lambda path: _profile_file(path, classes)):
        series[name].append(reading)
    known = {folded(name): name for name in classes}
    profiles: dict[str, list[Reading]] = {name: [] for name in classes}
    unknown = Counter[str]()
    for name, readings in series.items():
        if folded(name) in known:
            profiles[known[folded(name)]] += readings
        else:
            unknown[name] = len(readings)
    notes += [
        f"Profile rows of {quoted(name)}, which is not in the table of classes, were not used: "
        f"{count:,}."
        for name, count in unknown.items()
    ]
    problems = [
        Problem(
            Place(str(folder)),
            f"the class {quoted(name)} has no load profile.",
            nearest(name, unknown) if unknown else "Add its hours, or take the class out.",
        )
        for name, readings in profiles.items()
        if not readings
    ]
    problems += [
        Problem(each.place, f"{each.value} kWh is below zero.", "Give the energy delivered.")
        for readings in profiles.values()
        for each in readings
        if each.value < 0
    ]
    if problems:
        raise InputError(problems[:MOST_PROBLEMS])
    return profiles


def _profile_file(path: File, classes: Sequence[str]) -> Iterator[tuple[str, Reading]]:
    wanted = '"class" and one "kwh", or one for each class'
    for row in read_timed_rows(path, partial(_find_usage, classes), wanted, series=[_CLASS.name]):
        if _CLASS.name in row.values:
            yield row.values[_CLASS.name], _reading(row, _KWH.name, path)
        for column in row.values:
            if column.startswith(_OWN_COLUMN):
                yield column.removeprefix(_OWN_COLUMN), _reading(row, column, path)


def _find_usage(classes: Sequence[str], cells: list[str], place: Place) -> Found:
    if len(found := _named((_CLASS, _KWH), cells, place)) == 2:
        return found
    # A blank is a missing hour of that class, and is reported as one.
    own = _named([Column(name, "quantity") for name in classes], cells, place)
    return [(Column(_OWN_COLUMN + c.name, c.form, may_be_blank=True), i) for c, i in own]


def _named(columns: Sequence[Column], cells: list[str], place: Place) -> list[tuple[Column, int]]:
    names = [folded(cell[:200]) for cell in cells]
    for column in columns:
        if names.count(folded(column.name)) > 1:
            raise refusal(place, f"more than one column is {quoted(column.name)}.", "Keep one.")
    return [(c, names.index(folded(c.name))) for c in columns if folded(c.name) in names]


def _reading(row: TimedRow, column: str, path: File) -> Reading:
    # The workpapers name a file the same way, wherever it is kept.
    place = Place(path.name, row.place.sheet, row.place.line)
    return Reading(row.start, row.start + row.minutes * MINUTE, row.values[column], place)
