"""Paths and files, as callers of the Python API may give them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path, PureWindowsPath

from recon.core.errors import ReconError

AnyPath = str | PathLike[str]
AnyPaths = AnyPath | Iterable[AnyPath]


@dataclass(frozen=True)
class NamedBytes:
    """A file that is not on the disk, such as an upload, or one that the ledger keeps."""

    name: str
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name

    def read_bytes(self) -> bytes:
        return self.content


File = Path | NamedBytes
AnyFile = AnyPath | NamedBytes
AnyFiles = AnyFile | Iterable[AnyPath] | Iterable[AnyFile]
Out = AnyPath | dict[str, bytes]
"""Where documents go: a folder, or a dictionary that is filled with their names and bytes."""
AnyFolder = AnyPath | dict[str, bytes]
"""Files that are read together: a folder, or their names within it and their bytes."""


def file_of(given: AnyFile) -> File:
    """Named bytes lose any folder in their name, as a path does when the ledger records it."""
    if not isinstance(given, NamedBytes):
        return Path(given)
    name = PureWindowsPath(given.name).name
    if not name.strip(". ") or not name.isprintable():
        raise ReconError(f"{given.name!r} is not a file's name. Give one such as entries.csv.")
    if not isinstance(given.content, bytes):
        raise ReconError(f"The content of {name} must be bytes. Encode it, or read it as bytes.")
    return given if name == given.name else NamedBytes(name, given.content)


def files_of(files: AnyFiles) -> list[File]:
    if isinstance(files, str | PathLike | NamedBytes):
        return [file_of(files)]
    return [file_of(file) for file in files]


def paths_of(files: AnyPaths) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
