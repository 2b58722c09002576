"""Several files read as one, with the problems of all of them together."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import TypeVar

from recon.core.errors import Place, read_all
from recon.core.paths import AnyFiles, File, NamedBytes
from recon.intake.limits import refusal

Read = TypeVar("Read")
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsb", ".xls", ".ods", ".xml")


def read_each(paths: AnyFiles, read: Callable[[File], Iterable[Read]]) -> list[Read]:
    """A folder stands for its tables. A file that is named twice is read once."""
    files: dict[File, File] = {}
    for given in [paths] if isinstance(paths, str | PathLike | NamedBytes) else paths:
        if isinstance(given, NamedBytes):
            files[given] = given  # With its folder, which may tell two of one name apart.
        else:
            files |= {file.absolute(): file for file in _files_at(Path(given))}
    return [row for rows in read_all(files.values(), lambda f: list(read(f))) for row in rows]


def _files_at(path: Path) -> list[Path]:
    try:
        if not path.is_dir():
            return [path]
        files = sorted(filter(is_table, path.iterdir()))
    except OSError as error:
        message = f"cannot be read: {error.strerror}."
        raise refusal(Place(str(path)), message, "Check the path.", "file_access") from None
    if not files:
        message = "is a folder with no CSV, workbook or XML file in it."
        raise refusal(Place(str(path)), message, "Give the folder that holds the files.")
    return files


def is_table(path: Path) -> bool:
    # Excel keeps a ~$ file beside each workbook that is open.
    return path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~$"))
