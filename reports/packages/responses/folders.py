"""The folder of each version: its responses, with an index and a manifest of hashes."""

import fnmatch
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from recon.core.errors import ReconError
from recon.core.wording import listed
from recon.discovery.attachments import Attachment
from recon.discovery.recorded import Recorded
from recon.discovery.requests import DRAFT_PREFIX
from recon.system.folders import Folder
from reports.packages.folders import is_left_by_the_system
from reports.packages.manifest import sha256
from reports.packages.responses.privilege import log_files
from reports.public.given_pdfs import Held
from reports.render import pdf
from reports.render.csv_text import csv_bytes
from reports.render.document import Column, Document, Row, Schedule
from reports.responses.documents import LEGENDS

MANIFEST, INDEX_CSV, INDEX_PDF = "manifest.json", "index.csv", "index.pdf"
INDEX = ("docket", "request", "due", "bates_first", "bates_last", "item", "file")


@dataclass(frozen=True)
class Given:
    """A file of the user's in the public version."""

    name: str
    wanted: Attachment
    held: Held


@dataclass(frozen=True)
class Produced:
    record: Recorded
    company: str
    files: Mapping[str, bytes]
    """By path, which starts with the version's folder."""
    given: Mapping[str, Given]
    """By path."""
    redactions: Sequence[Mapping[str, str]]
    requested_by: str
    """As the public may read it."""
    in_the_open: Sequence[str]
    """The typed words that its public version prints."""


def folder_files(responses: Sequence[Produced], draft: bool) -> dict[str, bytes]:
    """A version's index and manifest are made from that version alone."""
    files = {path: content for response in responses for path, content in response.files.items()}
    for version in LEGENDS:
        lines = [line for response in responses for line in response.record.index[version]]
        files[f"{version}/{INDEX_CSV}"] = csv_bytes(INDEX, lines)
        files[f"{version}/{INDEX_PDF}"] = _index(responses[0].company, version, lines, draft)
        log = log_files([r.record for r in responses], responses[0].company, version, draft)
        files |= {f"{version}/{name}": content for name, content in log.items()}
        hashes = {
            path.removeprefix(f"{version}/"): sha256(content)
            for path, content in sorted(files.items())
            if path.startswith(f"{version}/")
        }
        states = [state_used(response.record) for response in responses]
        manifest = {"version": version, "draft": draft, "responses": states, "files": hashes}
        files[f"{version}/{MANIFEST}"] = (json.dumps(manifest, indent=1) + "\n").encode()
    return files


def state_used(record: Recorded) -> dict[str, object]:
    request = record.request.model_dump(include={"docket", "number", "supplement"})
    return request | record.model_dump(
        include={"revision", "ledger_record", "ledger_head", "release"}
    )


def _index(company: str, version: str, lines: Sequence[Mapping[str, str]], draft: bool) -> bytes:
    rows, last = [], ""
    for line in lines:
        caption = f"Docket {line['docket']}, request {line['request']}, due {line['due']}"
        if caption != last:
            rows.append(Row((last := caption,), "section"))
        rows.append(Row((line["bates_first"], line["bates_last"], line["item"], line["file"])))
    schedule = Schedule("", tuple(map(Column, ("From", "To", "Item", "File"))), tuple(rows))
    dockets = listed(dict.fromkeys(line["docket"] for line in lines))
    title, legend = "Index of responses to data requests", LEGENDS[version]
    subtitle = f"Docket {dockets}: {version} version"
    return pdf.render(Document(title, subtitle, company, (schedule,), legend, draft))


def require_room(out: Folder, files: Mapping[str, bytes]) -> None:
    """A folder is sent whole, so it may hold nothing that its index does not list."""
    if not out.exists():
        return
    with out.turn():
        found = [name for version in LEGENDS for name in out.all_names(version)]
    for name in found:
        path = out.path / name
        if is_left_by_the_system(out, name) or path.name.startswith(f"{DRAFT_PREFIX}-"):
            continue
        if name not in files:
            raise ReconError(
                f"{path} is not part of these responses, and would be sent with them. "
                "Give «Output folder» a folder of its own. Nothing was recorded.",
                code="already_exists",
            )


def write_folders(out: Folder, files: Mapping[str, bytes]) -> None:
    """The manifests go last, so that a folder which has one is whole."""
    in_order = sorted(files, key=lambda path: path.endswith(f"/{MANIFEST}"))
    patterns = [f"{version}/{DRAFT_PREFIX}-[0-9]*" for version in LEGENDS]
    with out.turn():
        found = [name for version in LEGENDS for name in out.all_names(version)]
        drafts = [name for pattern in patterns for name in fnmatch.filter(found, pattern)]
        out.write({name: files[name] for name in in_order}, remove=drafts)
