"""Files that wait outside the ledger until a person has looked them over."""

import hashlib
import json
import re
import secrets
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from flask import g

from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.intake.mapping.choices import Choices
from recon.system import clock
from recon.system.files import write_whole
from recon.web.access import is_mine, owner, roles_in
from recon.web.jobs import jobs

RECORD = "upload.json"


@dataclass
class Mapped:
    choices: Choices
    files: list[str]
    """The names of those that are read through it."""


@dataclass
class Upload:
    name: str
    book: str
    began: str
    files: dict[str, str] = field(default_factory=dict)
    """Each file's name, with its digest, which is its name on the disk."""
    mapped: list[Mapped] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    """As `Book.import_files` takes them."""
    to_compare: bool = False
    """It is an old workbook, which is set beside the book and never imported."""
    pricing: str = ""
    """The kind of pricing that these are the inputs of. They are never imported either."""
    owner: int = 0
    audit_year: int = 0
    """The audit from whose pages they were brought, and to which their import returns."""
    roles: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        files: Sequence[NamedBytes],
        to_compare: bool = False,
        pricing: str = "",
        **options: Any,
    ) -> "Upload":
        upload = cls(secrets.token_hex(8), g.book_name, clock.now(), {}, [], options, to_compare)
        upload.pricing, upload.owner = pricing, owner()
        upload.roles = sorted(roles_in(upload.book) or ())
        upload.add(files)
        return upload

    @property
    def folder(self) -> Path:
        return _root() / self.name

    @property
    def size(self) -> int:
        return sum((self.folder / digest).stat().st_size for digest in self.files.values())

    @property
    def state(self) -> str:
        """It differs whenever anything about these files does."""
        return hashlib.sha256(self._record()).hexdigest()

    def add(self, files: Sequence[NamedBytes]) -> None:
        """One that has the name of a waiting file takes its place."""
        given: dict[str, bytes] = {}
        for file in files:
            if given.setdefault(file.name, file.content) != file.content:
                raise ReconError(f"Two of these files are called {file.name}. Rename one.")
        for name, content in given.items():
            self.files[name] = hashlib.sha256(content).hexdigest()
            write_whole(self.folder / self.files[name], content)
        self.save()

    def file(self, name: str) -> NamedBytes:
        return NamedBytes(name, (self.folder / self.files[name]).read_bytes())

    def mapping_of(self, name: str) -> Mapped | None:
        return next((each for each in self.mapped if name in each.files), None)

    def unmap(self, names: Sequence[str]) -> None:
        for each in self.mapped:
            each.files = [name for name in each.files if name not in names]
        self.mapped = [each for each in self.mapped if each.files]

    def to_import(self) -> list[NamedBytes]:
        """With their mappings beside them. It raises while a mapping is unfinished."""
        mappings = [each.choices.as_file(each.files) for each in self.mapped]
        taken = {mapping.name for mapping in mappings}
        return [*(self.file(name) for name in self.files if name not in taken), *mappings]

    def save(self) -> None:
        write_whole(self.folder / RECORD, self._record())

    def _record(self) -> bytes:
        return json.dumps(asdict(self)).encode()


def discard(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


def _root() -> Path:
    """`Jobs` clears what has lain here for a week."""
    return jobs().folder / "uploads"


def upload_named(name: str, to_compare: bool = False, pricing: str = "") -> Upload | None:
    """Only one of this request's book and person."""
    if not re.fullmatch("[0-9a-f]{16}", name):
        return None
    try:
        upload = Upload(**(values := json.loads((_root() / name / RECORD).read_bytes())))
        upload.mapped = [Mapped(Choices(**m["choices"]), m["files"]) for m in values["mapped"]]
    except (OSError, ValueError, TypeError, KeyError):
        return None
    if upload.pricing != pricing or not is_mine(upload.owner, upload.roles, upload.book):
        return None
    return upload if (upload.book, upload.to_compare) == (g.book_name, to_compare) else None


def waiting(pricing: str = "") -> Iterator[Upload]:
    return filter(None, (upload_named(path.name, pricing=pricing) for path in _root().glob("*")))
