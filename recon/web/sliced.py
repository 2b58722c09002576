"""Large files, sent a slice at a time and never held in memory. Only a whole one is given out."""

import hashlib
import json
import re
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from flask import g, request

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes, file_of
from recon.system.files import write_whole
from recon.web.access import owner
from recon.web.jobs import jobs

SLICE_BYTES, MOST_BYTES, MOST_FILES = 4 * 2**20, 20 * 2**30, 400
KEPT_SECONDS = 24 * 3600
ROOM_TO_SPARE = 256 * 2**20
"""So that an upload cannot leave the ledger without room."""
SEND_AGAIN = "Choose the files again."


@dataclass(frozen=True)
class Part:
    """One file, as the browser announced it."""

    name: str
    size: int


@dataclass(frozen=True)
class Batch:
    """The files of one sending. A later sending clears one that was left for a day."""

    name: str
    folder: Path

    @classmethod
    def named(cls, name: str) -> "Batch":
        """The same name from another person, or for another book, is another batch."""
        if not re.fullmatch("[0-9a-f]{32}", name):
            raise ReconError(f"That upload is not known. {SEND_AGAIN}")
        whose = json.dumps([owner(), g.book_name, name]).encode()
        return cls(name, jobs().folder / "uploads" / f"sliced-{hashlib.sha256(whose).hexdigest()}")

    @classmethod
    def from_form(cls, field: str) -> "Batch | None":
        """Files that came whole in a plain form. The server has spooled them to the disk."""
        if not (sent := [each for each in request.files.getlist(field) if each.filename]):
            return None
        batch = cls.named(secrets.token_hex(16))
        parts = [Part(each.filename or "", each.stream.seek(0, 2)) for each in sent]
        batch.announce(parts)
        for number, each in enumerate(sent):
            batch.write(number, 0, each.stream)
        return batch

    @property
    def parts(self) -> list[Part]:
        try:
            return [Part(*each) for each in json.loads((self.folder / "parts.json").read_bytes())]
        except (OSError, ValueError):
            return []

    def announce(self, given: list[Part]) -> None:
        """It says what is to come, and so what whole will mean. Saying it again is harmless."""
        parts = [Part(file_of(NamedBytes(each.name, b"")).name, each.size) for each in given]
        total, names = sum(part.size for part in parts), [part.name for part in parts]
        if self.parts:
            if self.parts != parts:
                raise ReconError(
                    f"These are not the files that this upload began with. {SEND_AGAIN}"
                )
            return
        if not 0 < len(parts) <= MOST_FILES or total > MOST_BYTES:
            most = f"{MOST_FILES} files, of {MOST_BYTES // 2**30} GB in all"
            raise ReconError(f"Send up to {most}. Give fewer months at a time, or gzip them.")
        if empty := [part.name for part in parts if part.size <= 0]:
            raise ReconError(f"{empty[0]} is empty. Export it again.")
        if twice := [name for name in names if names.count(name) > 1]:
            raise ReconError(f"Two of these files are called {twice[0]}. Rename one.")
        for old in self.folder.parent.glob("sliced-*"):
            with suppress(OSError):  # Its own job may have just removed it.
                if time.time() - old.stat().st_mtime > KEPT_SECONDS:
                    shutil.rmtree(old)
        _require_room(total)
        listed = json.dumps([[part.name, part.size] for part in parts])
        write_whole(self.folder / "parts.json", listed.encode())

    def write(self, number: int, offset: int, content: IO[bytes]) -> None:
        """A slice goes at its own offset, so one that is sent twice is there once."""
        parts, path, length = self.parts, self._path(number), content.seek(0, 2)
        fits = number < len(parts) and offset + length <= parts[number].size
        if not fits or offset > self._held(number):
            raise ReconError(f"A part of the upload is missing or out of place. {SEND_AGAIN}")
        _require_room(length)
        path.touch(mode=0o600)
        with path.open("r+b") as file:
            file.seek(offset)
            content.seek(0)
            shutil.copyfileobj(content, file)

    @property
    def is_whole(self) -> bool:
        parts = self.parts
        return bool(parts) and all(self._held(n) == part.size for n, part in enumerate(parts))

    def whole_files(self) -> dict[str, Path]:
        """By the names that they were sent under."""
        if not self.is_whole:
            raise ReconError(f"The files did not arrive whole, so none was read. {SEND_AGAIN}")
        return {part.name: self._path(number) for number, part in enumerate(self.parts)}

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _path(self, number: int) -> Path:
        return self.folder / f"file-{number}"

    def _held(self, number: int) -> int:
        return path.stat().st_size if (path := self._path(number)).is_file() else 0


def _require_room(size: int) -> None:
    if size > shutil.disk_usage(jobs().folder).free - ROOM_TO_SPARE:
        raise ReconError("The server has no room for these files. Gzip them, or free some.")
