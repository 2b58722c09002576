"""The privilege log: what is withheld from every version, described in the user's words."""

from collections.abc import Iterator, Mapping, Sequence

from recon.core.wording import listed
from recon.discovery.recorded import Recorded
from reports.packages.checking import UNREADABLE
from reports.render import pdf
from reports.render.csv_text import csv_bytes
from reports.render.document import Document, Heading, Prose
from reports.render.pdf.reading import read_pdf
from reports.responses.documents import LEGENDS, Bundle

LOG_CSV, LOG_PDF = "privilege-log.csv", "privilege-log.pdf"
DESCRIBED = {
    "title": "Document", "dated": "Date", "author": "Author", "recipients": "Recipients",
    "privilege": "Privilege claimed",
}  # fmt: skip
LOG = ("docket", "request", "attachment", "bates", *DESCRIBED)
NOTHING = "No attachment of these responses is designated privileged."
PREFACE = "The company withholds these documents from every version of its responses."


def log_lines(bundle: Bundle, pages: Sequence[int]) -> Iterator[dict[str, str]]:
    """`bates` is the page of the response that holds the document's place."""
    request, version = bundle.content.request, bundle.edition.version
    name = request.name + " (revised)" * bool(bundle.replaces)
    for position, (letter, wanted) in enumerate(request.lettered.items(), 1):
        if wanted.is_privileged:
            words = (version.written(getattr(wanted, key)) for key in DESCRIBED)
            bates = bundle.stamp.number(sum(pages[:position]))
            yield dict(zip(LOG, (request.docket, name, letter, bates, *words), strict=True))


def _lines(records: Sequence[Recorded], version: str) -> list[dict[str, str]]:
    return [line for record in records for line in record.privileged.get(version, ())]


def _blocks(lines: Sequence[Mapping[str, str]]) -> Iterator[Heading | Prose]:
    yield Prose(PREFACE if lines else NOTHING)
    for number, line in enumerate(lines, 1):
        which = f"Request {line['request']}, attachment {line['attachment']}"
        yield Heading(f"{number}. {which}, at {line['bates']}", 2)
        yield from (Prose(line[key], f"{caption}:") for key, caption in DESCRIBED.items())


def log_files(
    records: Sequence[Recorded], company: str, version: str, draft: bool
) -> dict[str, bytes]:
    lines = _lines(records, version)
    dockets = listed(dict.fromkeys(record.request.docket for record in records))
    subtitle, blocks = f"Docket {dockets}: {version} version", tuple(_blocks(lines))
    document = Document("Privilege log", subtitle, company, blocks, LEGENDS[version], draft)
    return {LOG_CSV: csv_bytes(LOG, lines), LOG_PDF: pdf.render(document)}


def log_faults(
    records: Sequence[Recorded], version: str, files: Mapping[str, bytes]
) -> Iterator[str]:
    """A set that withholds nothing may lack a log, as those of release 0.1.0 do."""
    lines = _lines(records, version)
    if not (lines or LOG_CSV in files or LOG_PDF in files):
        return
    if files.get(LOG_CSV) != csv_bytes(LOG, lines):
        yield f"{LOG_CSV} is not the privilege log that the ledger recorded."
    if not _prints(files.get(LOG_PDF, b""), lines):
        yield f"{LOG_PDF} is not the privilege log that the ledger recorded."


def _prints(content: bytes, lines: Sequence[Mapping[str, str]]) -> bool:
    """Its entries' words, in order. A page's header may come between any two."""
    try:
        words = read_pdf(content).words
    except UNREADABLE:
        return False
    printed, done = "".join(words), 0
    for block in _blocks(lines):
        for word in filter(str.isascii, block.text.split()):
            if (done := printed.find(word, done)) < 0:
                return False
            done += len(word)
    return printed.count("Privilegeclaimed:") == len(lines)
