"""A Word file's archive, written and compared so that no clock or compressor shows in it."""

import io
import zipfile
from collections.abc import Mapping

from PIL import Image

from recon.system import archives

TYPES = "[Content_Types].xml"


def zipped(parts: Mapping[str, bytes]) -> bytes:
    names = sorted(parts, key=lambda name: (name != TYPES, name))
    return archives.zipped({name: parts[name] for name in names})


def unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def same_contents(first: bytes, second: bytes) -> bool:
    """But for how they, and the pictures in them, are compressed."""
    ours, theirs = unzipped(first), unzipped(second)
    return ours.keys() == theirs.keys() and all(
        part == theirs[name] or (name.endswith(".png") and _pixels(part) == _pixels(theirs[name]))
        for name, part in ours.items()
    )


def _pixels(content: bytes) -> object:
    try:
        picture = Image.open(io.BytesIO(content), formats=("PNG",))
        return picture.size, picture.convert("RGBA").tobytes()
    except (OSError, Image.DecompressionBombError):
        return content
