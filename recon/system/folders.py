"""A folder of documents, on the disk or in a dictionary of names and bytes.

Whatever writes or verifies documents goes through `Folder`, so both kinds get the same checks.
Names are relative to the folder, with forward slashes.
"""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from itertools import count
from pathlib import Path

from recon.core.errors import ReconError
from recon.core.paths import AnyPath, File, NamedBytes
from recon.system.files import turn_in, write_together, written_whole


class Folder(ABC):
    path: Path
    """For a dictionary it is empty, so that paths within it are its keys."""

    @abstractmethod
    def has(self, name: str) -> bool: ...

    @abstractmethod
    def file(self, name: str) -> File: ...

    @abstractmethod
    def size(self, name: str) -> int: ...

    @abstractmethod
    def names(self) -> list[str]:
        """Of the files directly in it, sorted."""

    @abstractmethod
    def all_names(self, under: str = "") -> list[str]:
        """Of the files at any depth in it, or in its subfolder `under`, sorted."""

    @abstractmethod
    def within(self, name: str) -> "Folder": ...

    @abstractmethod
    def write(self, files: Mapping[str, bytes], remove: Iterable[str] = ()) -> list[Path]:
        """Write all of `files` and drop those in `remove`, or do neither."""

    def write_numbered(self, stem: str, suffix: str, content: bytes) -> Path:
        """For a file that people edit: an earlier one is never written over."""
        names = (f"{stem}-{number}{suffix}" for number in count(1))
        name = next(name for name in names if not self.has(name) or self.read(name) == content)
        return self.write({name: content})[0]

    def read(self, name: str) -> bytes:
        return self.file(name).read_bytes()

    def copy_in(self, name: str, source: Path) -> Path:
        return self.write({name: source.read_bytes()})[0]

    def turn(self) -> AbstractContextManager[None]:
        """Keeps other writers out, between a look at the folder and writing in it."""
        return nullcontext()

    def exists(self) -> bool:
        return True

    def require_writable(self) -> None:  # noqa: B027 (a dictionary always is)
        """For a caller that is about to record something which the files must follow."""


class OnDisk(Folder):
    def __init__(self, path: Path) -> None:
        self.path = path

    def __str__(self) -> str:
        return str(self.path)

    def has(self, name: str) -> bool:
        return (self.path / name).is_file()

    def file(self, name: str) -> File:
        return self.path / name

    def size(self, name: str) -> int:
        return (self.path / name).lstat().st_size

    def names(self) -> list[str]:
        return sorted(path.name for path in self.path.glob("*") if path.is_file())

    def all_names(self, under: str = "") -> list[str]:
        found = (p for p in (self.path / under).rglob("*") if p.is_symlink() or not p.is_dir())
        return sorted(path.relative_to(self.path).as_posix() for path in found)

    def within(self, name: str) -> Folder:
        return OnDisk(self.path / name)

    def write(self, files: Mapping[str, bytes], remove: Iterable[str] = ()) -> list[Path]:
        placed = {self.path / name: content for name, content in files.items()}
        write_together(placed, [self.path / name for name in remove])
        return list(placed)

    def copy_in(self, name: str, source: Path) -> Path:
        with source.open("rb") as original, written_whole(self.path / name) as copy:
            shutil.copyfileobj(original, copy)
        return self.path / name

    def turn(self) -> AbstractContextManager[None]:
        return turn_in(self.path)

    def exists(self) -> bool:
        return self.path.exists()

    def require_writable(self) -> None:
        with self.turn():
            if not os.access(self.path, os.W_OK):
                raise ReconError(
                    f"{self.path} cannot be written to. Choose another folder.", code="file_access"
                )


class InMemory(Folder):
    def __init__(self, files: dict[str, bytes], path: Path = Path()) -> None:
        self._files, self.path = files, path
        self._prefix = "".join(f"{part}/" for part in path.parts)

    def __str__(self) -> str:
        return self._prefix.rstrip("/") or "The set of files"

    def has(self, name: str) -> bool:
        return self._prefix + name in self._files

    def file(self, name: str) -> File:
        if not self.has(name):
            raise FileNotFoundError(name)
        return NamedBytes(name, self._files[self._prefix + name])

    def size(self, name: str) -> int:
        return len(self.read(name))

    def names(self) -> list[str]:
        return [name for name in self.all_names() if "/" not in name]

    def all_names(self, under: str = "") -> list[str]:
        start = self._prefix + f"{under}/" * bool(under)
        return sorted(
            key.removeprefix(self._prefix) for key in self._files if key.startswith(start)
        )

    def within(self, name: str) -> Folder:
        return InMemory(self._files, self.path / name)

    def write(self, files: Mapping[str, bytes], remove: Iterable[str] = ()) -> list[Path]:
        for name in list(remove):
            self._files.pop(self._prefix + name, None)
        self._files.update({self._prefix + name: content for name, content in files.items()})
        return [self.path / name for name in files]


def folder_of(given: AnyPath | dict[str, bytes] | Folder) -> Folder:
    if isinstance(given, Folder):
        return given
    return InMemory(given) if isinstance(given, dict) else OnDisk(Path(given))
