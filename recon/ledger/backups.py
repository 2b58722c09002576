"""A whole book as one ZIP file of plain text. docs/backup.md describes the format."""

import io
import json
import re
import tomllib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from recon import __version__
from recon.core.errors import LedgerError, ReconError
from recon.core.paths import File
from recon.ledger.chain import Head
from recon.ledger.copying import Record, fill, records_of
from recon.ledger.database import Ledger, require_known_format, vacant_ledger
from recon.ledger.location import LEDGER_NAME, with_database, without_database
from recon.ledger.reader import Reader
from recon.ledger.triggers import stored_format
from recon.riders.book_settings import CONFIG_NAME, read_config, with_rider
from recon.riders.forms import FILE_KINDS
from recon.riders.loader import BUNDLED, bundled_riders, rider_path
from recon.system.files import write_together, written_whole
from recon.system.toml_files import read_text
from recon.system.word_files import content_of

KIND, VERSION = "rider-recon backup", 1
MANIFEST, RECORDS = "manifest.json", "records.jsonl"
SETTINGS_NAME = re.compile(r"settings/([^/\\:]+\.toml)")
STATIONERY_NAME = re.compile(r"stationery/([^/\\:]+)")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, OverflowError)


@dataclass(frozen=True)
class Backup:
    path: Path
    head: str
    records: int


def write_backup(ledger: Ledger, folder: Path, path: Path) -> Backup:
    """Of the ledger as it stands at one moment, whoever is writing to it."""
    if path.exists():
        raise ReconError(
            f"{path} already exists. Give the backup a new name.", code="already_exists"
        )
    head = _back_up(ledger, folder, written_whole(path))
    return Backup(path, head.hash, head.record)


def backup_bytes(ledger: Ledger, folder: Path) -> bytes:
    _back_up(ledger, folder, nullcontext(content := io.BytesIO()))
    return content.getvalue()


def _back_up(ledger: Ledger, folder: Path, target: AbstractContextManager[BinaryIO]) -> Head:
    with ledger.reading() as reading:
        if faults := reading.chain_faults():
            raise LedgerError(
                f"The ledger is damaged, so no backup was made. {faults[0].message} "
                "Keep your earlier backups, and run «Verify».",
                code="damaged",
            )
        head = reading.head()
        manifest = {
            "kind": KIND, "version": VERSION, "release": __version__,
            "ledger_format": stored_format(reading.connection),
            "records": head.record, "head": head.hash,
        }  # fmt: skip
        with (
            target as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped,
        ):
            zipped.writestr(MANIFEST, json.dumps(manifest, indent=2) + "\n")
            for name, text in _settings(folder).items():
                zipped.writestr(f"settings/{name}", without_database(text))
            for name in read_config(folder / CONFIG_NAME).documents.files.values():
                # A lost logo must not keep the ledger from being backed up.
                if (folder / name).is_file():
                    zipped.writestr(f"stationery/{name}", content_of(folder / name))
            _write_ledger(zipped, reading)
    return head


def _settings(folder: Path) -> dict[str, str]:
    found = {path.name: read_text(path) for path in sorted(folder.glob("*.toml"))}
    rider = rider_path(read_config(folder / CONFIG_NAME).rider, folder)
    if rider.parent != BUNDLED and rider.parent.resolve() != folder.resolve():
        name = f"rider-{rider.stem}.toml"
        found |= {name: read_text(rider), CONFIG_NAME: with_rider(found[CONFIG_NAME], name)}
    elif rider.parent != BUNDLED and read_config(folder / CONFIG_NAME).rider != rider.name:
        found[CONFIG_NAME] = with_rider(found[CONFIG_NAME], rider.name)
    return found


def _write_ledger(zipped: zipfile.ZipFile, ledger: Reader) -> None:
    for sha256, number in ledger.stored_contents().items():
        zipped.writestr(f"sources/{sha256}", ledger.source_content(number))
    with zipped.open(RECORDS, "w", force_zip64=True) as lines:
        for record in records_of(ledger):
            lines.write(json.dumps(record._asdict(), separators=(",", ":")).encode() + b"\n")


def restore_backup(path: File, folder: Path, location: Path | str) -> None:
    """Into a folder and a database that hold no book. On any failure they are left as they were."""
    ledger = vacant_ledger(location)
    if isinstance(path, Path) and not path.is_file():
        raise ReconError(
            f"{path} is not a file. Give the one that «Back up» wrote.", code="not_found"
        )
    source = path if isinstance(path, Path) else io.BytesIO(path.content)
    try:
        with zipfile.ZipFile(source) as zipped, ExitStack() as undo:
            manifest = _manifest(zipped, path)
            new = _new_settings(zipped, folder, location)
            if not isinstance(path, Path):
                _require_own_rider(zipped)
            for written in new:
                undo.callback(written.unlink, missing_ok=True)
            undo.callback(_remove_if_empty, folder / LEDGER_NAME)
            write_together(new)
            fill(ledger, _read_records(zipped), manifest["ledger_format"], manifest["head"])
            undo.pop_all()
    except DAMAGE as error:
        raise ReconError(
            f"{path} is damaged, or is not a backup. Give a file that «Back up» wrote.",
            code="damaged",
        ) from error


def _require_own_rider(zipped: zipfile.ZipFile) -> None:
    """Every backup holds its rider. One that was sent must name no file on this computer."""
    rider = str(tomllib.loads(zipped.read(f"settings/{CONFIG_NAME}").decode())["rider"])
    if rider.casefold() not in bundled_riders():
        held = f"settings/{rider.removeprefix('./')}"
        if not (SETTINGS_NAME.fullmatch(held) and held in zipped.namelist()):
            raise ValueError(rider)


def _remove_if_empty(path: Path) -> None:
    if path.is_file() and not path.stat().st_size:
        path.unlink()


def _manifest(zipped: zipfile.ZipFile, path: File) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(zipped.read(MANIFEST))
    if manifest["kind"] != KIND:
        raise ValueError(manifest["kind"])
    if manifest["version"] > VERSION:
        raise ReconError(
            f"{path} is from a newer release. Upgrade rider-recon to restore it.",
            code="newer_release",
        )
    require_known_format(manifest["ledger_format"], str(path))
    return manifest


def _new_settings(zipped: zipfile.ZipFile, folder: Path, location: Path | str) -> dict[Path, bytes]:
    names = filter(None, map(SETTINGS_NAME.fullmatch, zipped.namelist()))
    texts = {folder / name[1]: zipped.read(name[0]).decode() for name in names}
    config = texts[folder / CONFIG_NAME]
    if isinstance(location, str):
        texts[folder / CONFIG_NAME] = with_database(config, location)
    files = {
        folder / name[1]: zipped.read(name[0])
        for name in filter(None, map(STATIONERY_NAME.fullmatch, zipped.namelist()))
        if name[1].lower().endswith(sum(FILE_KINDS.values(), ()))
    }
    taken = [target for target in texts if target.exists() and read_text(target) != texts[target]]
    taken += [target for target in files if target.exists() and content_of(target) != files[target]]
    if taken:
        raise ReconError(
            f"{taken[0]} already exists. Restore into a new folder.", code="already_exists"
        )
    files |= {target: text.encode() for target, text in texts.items()}
    return {target: content for target, content in files.items() if not target.exists()}


def _read_records(zipped: zipfile.ZipFile) -> Iterator[Record]:
    with zipped.open(RECORDS) as lines:
        for line in lines:
            record = Record(**json.loads(line))
            if record.table == "source_file":
                record.row["content"] = zipped.read(f"sources/{record.row['sha256']}")
            yield record
