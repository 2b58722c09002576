"""For counsel: all that the public version leaves out, and why. It is never sent."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby

from recon.core.money import accounting
from recon.core.wording import listed
from recon.discovery.attachments import DOCUMENT, Attachment
from recon.discovery.bare_passages import MARKED
from reports.packages.responses.folders import Produced
from reports.packages.responses.leaks import not_searched
from reports.packages.responses.privilege import DESCRIBED
from reports.render import pdf
from reports.render.csv_text import csv_bytes
from reports.render.document import Block, Column, Document, Heading, Prose, Row, Schedule
from reports.render.pdf.reading import read_pdf
from reports.responses.content import is_withheld
from reports.responses.documents import Bundle

COLUMNS = ("docket", "request", "bates", "removed", "reason")
LEGEND = "CONFIDENTIAL. FOR COUNSEL. DO NOT SEND."
NOTICE = "It quotes what the public version removes. Bates numbers are the confidential version's."
Line = tuple[str, str, str]


def redactions_of(
    bundles: Sequence[Bundle], pages: Sequence[int], files: Mapping[str, bytes]
) -> list[dict[str, str]]:
    """Once both versions are rendered, by when every removal has been made."""
    whole, public = bundles
    request = whole.content.request
    printed = read_pdf(files[f"confidential/{whole.items(pages)[0].file}"]).lines
    texts = {
        whole.stamp.number(page - 1): " ".join(text for line in lines for text in line.texts)
        for page, lines in groupby(printed, lambda line: line.page)
    }
    found = [*_passages(texts), *_words(public, texts), *_attachments(whole, public, pages)]
    for quoted in whole.content.quoted.values():
        if not quoted.public:
            figure = f"{quoted.label}: {accounting(quoted.figure.value)}"
            found.append((whole.stamp.span(0, pages[0]), figure, "Quoted in a marked passage"))
    name = request.name + " (revised)" * bool(whole.replaces)
    return [dict(zip(COLUMNS, (request.docket, name, *line), strict=True)) for line in found]


def _passages(texts: Mapping[str, str]) -> Iterator[Line]:
    ends = list(zip(accumulate(len(text) + 1 for text in texts.values()), texts, strict=True))
    for passage in MARKED.finditer(" ".join(texts.values())):
        bates = next(number for end, number in ends if passage.start() < end)
        yield bates, passage[1], "Marked as a confidential passage"


def _words(public: Bundle, texts: Mapping[str, str]) -> Iterator[Line]:
    secrets = public.edition.version.secrets
    unmarked = {bates: "".join(MARKED.sub("", text).split()) for bates, text in texts.items()}
    for word, secret in secrets.taken_out.items() if secrets else ():
        squeezed = "".join(word.split())
        where = ", ".join(bates for bates, text in unmarked.items() if squeezed in text)
        # One that stands only within a marked passage is listed with that passage.
        if where or squeezed not in "".join("".join(texts.values()).split()):
            yield (
                where or "A workbook, table or log",
                word,
                secret.what[0].upper() + secret.what[1:],
            )


def _attachments(whole: Bundle, public: Bundle, pages: Sequence[int]) -> Iterator[Line]:
    request, items = whole.content.request, whole.items(pages)
    for letter, wanted in request.lettered.items():
        own = (item for item in items if item.title.startswith(f"Attachment {letter}:"))
        bates = ", ".join(dict.fromkeys(whole.stamp.span(i.offset, i.count) for i in own))
        which, exhibit = f"attachment {letter}", whole.edition.exhibits[letter]
        if wanted.type == DOCUMENT:
            yield from ((bates, *line) for line in _document(which, wanted))
        elif is_withheld(wanted):
            why = "Marked to be withheld" if wanted.withhold else "Source files are confidential"
            yield bates, f"All of {which}, {exhibit.title}", why
        elif exhibit.entries is not None:
            fields = listed([*request.confidential, "source file"])
            yield bates, f"Each entry's {fields}, in {which}", "Confidential fields"
        elif exhibit.has_workbook or exhibit != public.edition.exhibits[letter]:
            detail = f"Any single entries and confidential detail behind {which}"
            yield bates, detail, "Only totals and results are public"


def _document(which: str, wanted: Attachment) -> Iterator[tuple[str, str]]:
    why = wanted.reason or f"Designated {wanted.secrecy.name.lower()}; no reason was given"
    if wanted.is_privileged:
        yield f"All of {which}, from both versions", f"Privileged: {wanted.privilege}"
        for passage in MARKED.findall("\n".join(getattr(wanted, key) for key in DESCRIBED)):
            yield passage, "Marked as a confidential passage, in the privilege log"
    elif wanted.redacted:
        yield f"What {wanted.redacted} leaves out of {which}, {wanted.title}", why
    elif wanted.designation != "public":
        yield f"All of {which}, {wanted.title}", why


def counsel_files(responses: Sequence[Produced], draft: bool) -> dict[str, bytes]:
    blocks: list[Block] = [Prose(NOTICE, "Do not send this list.", "notice")]
    columns = tuple(map(Column, ("Bates numbers", "Removed", "Reason")))
    for response in responses:
        request = response.record.request
        rows = tuple(Row(tuple(line[key] for key in COLUMNS[2:])) for line in response.redactions)
        blocks.append(Heading(f"Docket {request.docket}, request {request.name}", 2))
        blocks.append(Schedule("", columns, rows) if rows else Prose("Nothing is removed."))
        blocks += [Prose(warning, "Not searched.") for warning in not_searched(response)]
    company, lines = responses[0].company, [n for r in responses for n in r.redactions]
    document = Document("List of redactions", "For counsel", company, tuple(blocks), LEGEND, draft)
    return {"redactions.pdf": pdf.render(document), "redactions.csv": csv_bytes(COLUMNS, lines)}
