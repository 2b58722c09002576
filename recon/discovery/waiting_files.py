"""Attached files until their set is produced. They lie outside the ledger and every backup."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from recon.system.files import write_whole

FOLDER = ".waiting-attachments"


def hash_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class WaitingFiles:
    """The ledger forgets nothing, and counsel may yet find that a file is privileged."""

    def __init__(self, book_folder: Path) -> None:
        self._folder = book_folder / FOLDER

    def keep(self, content: bytes) -> None:
        self._folder.mkdir(exist_ok=True)
        write_whole(self._folder / hash_of(content), content)

    def get(self, sha256: str) -> bytes | None:
        """One that has been altered is as good as missing."""
        path = self._folder / sha256
        if not (re.fullmatch("[0-9a-f]{64}", sha256) and path.is_file()):
            return None
        return content if hash_of(content := path.read_bytes()) == sha256 else None

    def hashes(self) -> frozenset[str]:
        return frozenset(path.name for path in self._folder.glob("[0-9a-f]*"))

    def drop(self, hashes: Iterable[str]) -> None:
        for sha256 in hashes:
            with suppress(OSError):  # The change is recorded by now, and must not seem to fail.
                (self._folder / sha256).unlink()
