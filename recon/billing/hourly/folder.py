"""Pricing a folder: `hourly.toml`, and the interval files and MISO reports that it names."""

import glob
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import TypeVar

from recon.billing.hourly.book_rates import BookRates
from recon.billing.hourly.pricing import price_bills
from recon.billing.hourly.results import HourlyBills
from recon.billing.hourly.settings import FILE, Settings
from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import AnyFolder, File
from recon.intake.hourly import read_intervals, read_miso_prices
from recon.intake.hourly.files import is_table
from recon.intake.hourly.intervals import HourlyPrice, Interval
from recon.intake.hourly.miso import is_miso_report
from recon.system.folders import Folder, OnDisk, folder_of
from recon.system.toml_files import read_toml, validated

Timed = TypeVar("Timed", Interval, HourlyPrice)


def price_folder(folder: AnyFolder, book: BookRates | None = None) -> HourlyBills:
    """Among named bytes, files that the settings do not list are known by what they hold."""
    given = folder_of(folder)
    if not given.has(FILE):
        raise ReconError(f"{given} has no {FILE}. Give the folder that holds it.", code="not_found")
    settings = validated(Settings, read_toml(given.file(FILE)), FILE)
    if isinstance(given, OnDisk):
        meters = _files(given, "intervals", settings.intervals)
        return _priced(settings, given, meters, _files(given, "prices", settings.prices), book)
    meters, reports = _sorted(given, settings)
    priced, read = (
        _priced(settings, given, meters, reports, book),
        {f.name for f in meters + reports},
    )
    unread = [name for name in _tables(given) if name not in read]
    note = f"Not read, as the settings do not name them: {', '.join(unread)}."
    return replace(priced, notes=(*priced.notes, note)) if unread else priced


def _tables(folder: Folder) -> list[str]:
    return [name for name in folder.all_names() if is_table(Path(name))]


def _sorted(folder: Folder, settings: Settings) -> tuple[list[File], list[File]]:
    meters = _files(folder, "intervals", settings.intervals)
    reports = _files(folder, "prices", settings.prices)
    if meters and reports:
        return meters, reports
    rest = [file for file in map(folder.file, _tables(folder)) if file not in meters + reports]
    found = [file for file in rest if is_miso_report(file)]
    return meters or [file for file in rest if file not in found], reports or found


def _priced(
    settings: Settings,
    folder: Folder,
    meters: list[File],
    reports: list[File],
    book: BookRates | None,
) -> HourlyBills:
    usage = read_intervals(meters, clock=settings.clock, marks=settings.marks) if meters else {}
    prices = read_miso_prices(reports, settings.node) if reports else []
    names = {
        str(path): path.relative_to(folder.path).as_posix()
        for path in meters + reports
        if isinstance(path, Path) and path.is_relative_to(folder.path)
    }
    usage = {_owner(key, usage, settings): _named(found, names) for key, found in usage.items()}
    return price_bills(settings, usage, _named(prices, names), book)


def _owner(account: str, accounts: Collection[str], settings: Settings) -> str:
    """Readings that name no account can only be those of a folder's one customer."""
    first, *others = (customer.account for customer in settings.customers)
    if not account and (others or first in accounts):
        message = 'a file in "intervals" has readings that name no account.'
        raise InputError([Problem(Place(FILE), message, "Give it a column headed account.")])
    return account or first


def _named(rows: Sequence[Timed], names: Mapping[str, str]) -> list[Timed]:
    """The workbook names a file as the folder does, wherever the folder is kept."""
    places = (replace(row.place, file=names.get(row.place.file, row.place.file)) for row in rows)
    return [replace(row, place=place) for row, place in zip(rows, places, strict=True)]


def _files(folder: Folder, key: str, patterns: Sequence[str]) -> list[File]:
    """A name may have a * in it. Excel's lock files are passed over."""
    found: list[File] = []
    for pattern in (text.replace("\\", "/") for text in patterns):
        names = sorted(_matching(folder, pattern))
        paths = [folder.file(name) for name in names if not Path(name).name.startswith("~$")]
        if not paths:
            where = folder if isinstance(folder, OnDisk) else "the set of files"
            message = f'the key "{key}" names "{pattern}", and {where} has no such file.'
            raise InputError([Problem(Place(FILE), message, "Correct the name, or add the file.")])
        found += paths
    return list(dict.fromkeys(found))


def _matching(folder: Folder, pattern: str) -> list[str]:
    escaped = "*".join(map(glob.escape, pattern.split("*")))
    if isinstance(folder, OnDisk):
        # Path.glob takes no absolute pattern.
        return list(filter(folder.has, glob.glob(escaped, root_dir=folder.path)))  # noqa: PTH207
    # Settings that came as bytes are someone else's, so they never lead to this disk.
    wanted = PurePosixPath(escaped).parts
    parts = {name: name.split("/") for name in folder.all_names()}
    return [
        name
        for name, own in parts.items()
        if len(own) == len(wanted) and all(map(fnmatchcase, own, wanted))
    ]
