"""A folder of documents as one zip file, and back."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import PurePosixPath

from recon.core.paths import NamedBytes
from recon.system.archives import zipped
from recon.system.word_files import DAMAGE, refusal

MOST_MEGABYTES, MOST_FILES = 1000, 20_000
NOT_THE_SENDERS = ("__MACOSX", ".DS_Store", "Thumbs.db")


def downloads_of(package: Mapping[str, bytes], name: str) -> dict[str, bytes]:
    """A package's own documents, the report first in each form, and then all of it as one zip."""
    report = {name + ending: package[name + ending] for ending in (".pdf", ".docx", ".xlsx")}
    beside = {n: held for n, held in package.items() if "/" not in n and n.endswith(".docx")}
    return report | beside | {f"{name}-package.zip": zipped(package)}


def unzipped(file: NamedBytes) -> dict[str, bytes]:
    """Without the one folder that holds it all, if someone zipped the folder itself."""
    remedy = "Give the zip file as it was sent, or zip the package's folder again."
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            items = [item for item in archive.infolist() if not item.is_dir()]
            size = sum(item.file_size for item in items)
            if size > MOST_MEGABYTES * 2**20 or len(items) > MOST_FILES:
                why = f"holds more than {MOST_MEGABYTES:,} MB, or {MOST_FILES:,} files."
                raise refusal(file, why, "Zip one package at a time.")
            found = {
                PurePosixPath(item.filename.replace("\\", "/")).parts: archive.read(item)
                for item in items
            }
    except DAMAGE:
        raise refusal(file, "is damaged, has a password, or is not a zip file.", remedy) from None
    # Another program could unpack the twin that was not checked.
    if len(found) < len(items) or any(not parts or {"..", "/"} & {*parts} for parts in found):
        raise refusal(file, "holds one name twice, or a name outside its own folder.", remedy)
    found = {parts: held for parts, held in found.items() if not {*parts} & {*NOT_THE_SENDERS}}
    while len({parts[0] for parts in found}) == 1 and all(len(parts) > 1 for parts in found):
        found = {parts[1:]: held for parts, held in found.items()}
    return {"/".join(parts): held for parts, held in found.items()}
