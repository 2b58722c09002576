"""Whether a file that is to be handed on can be opened by whoever gets it."""

import io
import zipfile
import zlib
from pathlib import PureWindowsPath
from typing import Any

from recon.core.paths import NamedBytes
from recon.system.word_files import DAMAGE, OLD_OR_LOCKED, refusal

OFFICE = (
    ".docx", ".docm", ".dotx", ".xlsx", ".xlsm", ".xlsb", ".xltx", ".pptx", ".pptm", ".ppsx",
)  # fmt: skip
ZIPPED = (*OFFICE, ".odt", ".ods", ".odp", ".zip")
OLD_OFFICE = (".doc", ".xls", ".ppt", ".msg")
MOST_MEGABYTES, MOST_UNPACKED = 200, 2**30
ENCRYPTED = "is encrypted.", "Open it with its password, and save a copy that has none."
DAMAGED = "is damaged, or is not what its name says.", "Open it, and save or export it again."
NOT_PAGES = (
    "is a PDF portfolio or a dynamic form, which has no pages to stamp.",
    "Print it to a new PDF, and attach that.",
)
Fault = tuple[str, str] | None


def suffix_of(name: str) -> str:
    return PureWindowsPath(name).suffix.lower()


def is_pdf(file: NamedBytes) -> bool:
    return suffix_of(file.name) == ".pdf" or file.content.startswith(b"%PDF-")


def require_whole(file: NamedBytes) -> None:
    """PDFs, Office files and archives are opened. Of any other kind, only the size is known."""
    content, suffix = file.content, suffix_of(file.name)
    fault: Fault = None
    if not content:
        fault = "is empty.", DAMAGED[1]
    elif len(content) > MOST_MEGABYTES * 2**20:
        fault = f"is larger than {MOST_MEGABYTES} MB.", "Attach it in parts."
    elif is_pdf(file):
        fault = _of_pdf(content)
    elif content.startswith(OLD_OR_LOCKED):
        fault = _of_old_office(content)
    elif suffix in ZIPPED:
        fault = _of_archive(content, suffix)
    # Many systems export text or a web page under the name of an old Office file.
    elif suffix in OLD_OFFICE and b"\0\0" in content and not content.startswith(b"PK"):
        fault = DAMAGED
    if fault:
        raise refusal(file, *fault)


def _of_pdf(content: bytes) -> Fault:
    from pypdf import PdfReader, PdfWriter

    if b"%%EOF" not in content[-2048:]:
        return DAMAGED
    try:
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted:
            return ENCRYPTED
        root: Any = reader.root_object
        if "/Collection" in root or getattr(root.get("/NeedsRendering"), "value", False):
            return NOT_PAGES
        if not 0 < len(reader.pages) == root["/Pages"]["/Count"]:
            return DAMAGED
        for page in reader.pages:
            _read_page(page)
        PdfWriter(clone_from=reader)
    # The library raises many kinds on a damaged file, and one for a cipher that it lacks.
    except Exception:
        return ENCRYPTED if b"/Encrypt" in content else DAMAGED
    return None


def _read_page(page: Any) -> None:
    """The library passes over a stream that is cut short, which would lose part of a page."""
    if not page.mediabox.width or not page.mediabox.height or page.rotation % 90:
        raise ValueError("it has no shape")
    contents = page.get("/Contents", [])
    contents = contents.get_object() if contents else []
    drawn = page.get("/Resources", {})
    drawn = drawn["/XObject"].values() if "/XObject" in drawn else ()
    for part in (*(contents if isinstance(contents, list) else [contents]), *drawn):
        stream = part.get_object()
        packed = stream._data
        if packed and stream.get("/Filter") in ("/FlateDecode", ["/FlateDecode"]):
            zlib.decompressobj().decompress(packed, MOST_UNPACKED)
        elif "/ASCII85Decode" in stream.get("/Filter", ()) and stream.get("/Subtype") != "/Image":
            stream.get_data()


def _of_archive(content: bytes, suffix: str) -> Fault:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members, names = archive.infolist(), archive.namelist()
            if any(member.flag_bits & 1 for member in members):
                return ENCRYPTED
            if sum(member.file_size for member in members) > MOST_UNPACKED:
                return "holds more than 1 GB.", "Attach it in parts."
            listing = "META-INF/manifest.xml"
            if listing in names and b"encryption-data" in archive.read(listing):
                return ENCRYPTED
            if archive.testzip() or (suffix in OFFICE and "[Content_Types].xml" not in names):
                return DAMAGED
            for name in names if suffix != ".zip" else ():
                if name.endswith((".xml", ".rels")) and (part := archive.read(name)):
                    _read_xml(part)
    except (*DAMAGE, OSError):
        return DAMAGED
    return None


def _read_xml(part: bytes) -> None:
    from lxml import etree

    for _, element in etree.iterparse(io.BytesIO(part), resolve_entities=False):
        element.clear()


def _of_old_office(content: bytes) -> Fault:
    """A new Office file with a password is wrapped in this old form."""
    import xlrd
    from xlrd.compdoc import CompDoc

    try:
        parts = CompDoc(content, logfile=io.StringIO())
        names = {entry.name for entry in parts.dirlist}
        if names & {"EncryptedPackage", "EncryptedSummary"}:
            return ENCRYPTED
        if "WordDocument" in names and parts.get_named_stream("WordDocument")[11] & 1:
            return ENCRYPTED
        if parts.get_named_stream("Workbook"):
            xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
    except Exception as error:
        is_locked = "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content
        return ENCRYPTED if is_locked else DAMAGED
    return None
