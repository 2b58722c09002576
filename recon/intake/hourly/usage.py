"""Interval usage by account or meter, from tables and Green Button files."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from recon.core.errors import Place
from recon.core.paths import AnyFiles, File
from recon.intake.files import file_content, is_marked_up_table
from recon.intake.grid import column_letters, quoted
from recon.intake.hourly.files import read_each
from recon.intake.hourly.green_button import is_xml, read_green_button
from recon.intake.hourly.intervals import Interval
from recon.intake.hourly.time_columns import words_of
from recon.intake.hourly.timed_rows import Found, TimedRow, check_stated, read_timed_rows
from recon.intake.limits import refusal
from recon.tables.columns import Column

Metered = tuple[str, str, Interval]
"""The account and the meter, either of which may be blank, and a reading."""

_NUMBERED = r"( ?(number|no|num|nbr|id))?"
_OWNERS = {
    "account": re.compile(rf"((customer|service) )?(account|acct){_NUMBERED}"),
    "meter": re.compile(rf"meter{_NUMBERED}"),
}
_USAGE_WORDS = {
    "usage", "use", "used", "energy", "consumption", "delivered", "del", "metered", "interval",
    "hourly", "load", "demand", "average", "avg", "total", "value", "quantity", "import", "in",
}  # fmt: skip
_UNIT = Column("unit", "code", codes=lambda _: ("kWh", "kW"))


def read_intervals(
    paths: AnyFiles, *, clock: str | None = None, marks: str | None = None
) -> dict[str, list[Interval]]:
    """In order of time, with any gaps and repeats as they are: `gaps_in` reports them.

    The key is the account, or else the meter, or else "". An account with several meters has a
    key "account/meter" for each. `clock` and `marks` count where a file does not say.
    """
    check_stated(clock, marks)
    readings = read_each(paths, lambda path: _read(path, clock, marks))
    meters: dict[str, set[str]] = defaultdict(set)
    for account, meter, _ in readings:
        meters[account].update([meter] if meter else [])
    intervals: dict[str, list[Interval]] = defaultdict(list)
    for account, meter, interval in readings:
        is_one_of_several = account and meter and len(meters[account]) > 1
        intervals[f"{account}/{meter}" if is_one_of_several else account or meter].append(interval)
    return {key: sorted(found, key=lambda each: each.start) for key, found in intervals.items()}


def _read(path: File, clock: str | None, marks: str | None) -> Iterator[Metered]:
    if is_xml(content := file_content(path)) and not is_marked_up_table(content):
        yield from (("", meter, each) for meter, each in read_green_button(content, str(path)))
        return
    wanted = '"kWh" or "kW"'
    for row in read_timed_rows(path, _find, wanted, series=[*_OWNERS], clock=clock, marks=marks):
        interval = Interval(row.start, row.minutes, _kwh(row), row.place)
        yield _owner(row, "account"), _owner(row, "meter"), interval


def _kwh(row: TimedRow) -> Decimal:
    unit = next(name for name in ("kWh", "kW", "usage") if name in row.values)
    figure: Decimal = row.values[unit]
    return figure * row.minutes / 60 if row.values.get("unit", unit) == "kW" else figure


def _owner(row: TimedRow, name: str) -> str:
    """From its column, or else from a title such as "Account Number: 0042"."""
    if name in row.values:
        return str(row.values[name])
    for title in row.titles:
        label, *rest = title.split(":")
        if rest and _OWNERS[name].fullmatch(" ".join(words_of(label))):
            return rest[0].strip()
    return ""


def _find(cells: list[str], place: Place) -> Found:
    names = [" ".join(words_of(cell)) for cell in cells]
    units = [(_UNIT, i) for i, name in enumerate(names) if name in ("unit", "units", "uom")][:1]
    for name, unit in (("kWh", {"kwh"}), ("kW", {"kw"}), *([("usage", set())] if units else [])):
        figures = [i for i, n in enumerate(names) if n and set(n.split()) - _USAGE_WORDS == unit]
        # Beside the usage, a column headed only "Interval" gives each reading's length.
        figures = [i for i in figures if names[i] != "interval"] or figures
        if len(figures) > 1 and names.count("interval") > 1:
            columns = " and ".join(map(column_letters, figures[:5]))
            message = f"has two series of usage side by side, in columns {columns}."
            remedy = (
                "Keep the series that has a figure in every row, and delete the other's columns."
            )
            raise refusal(place, message, remedy)
        if figures:
            indexes = {name: figures} | {
                owner: [i for i, n in enumerate(names) if pattern.fullmatch(n)]
                for owner, pattern in _OWNERS.items()
            }
            return [
                (Column(key, "quantity" if key == name else "text"), _only(key, at, cells, place))
                for key, at in indexes.items()
                if at
            ] + ([] if unit else units)
    return []


def _only(name: str, indexes: list[int], cells: list[str], place: Place) -> int:
    if len(indexes) > 1:
        names = " and ".join(quoted(cells[index]) for index in indexes[:5])
        remedy = "Keep only one. If each is a part of the whole, add them into one column first."
        raise refusal(place, f"more than one column could be {name}: {names}.", remedy)
    return indexes[0]
