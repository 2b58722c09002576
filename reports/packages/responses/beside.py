"""What lies beside the folders that are sent: papers to finish and sign, and counsel's list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from recon.discovery.book_secrets import secrets_of
from recon.ledger.reader import Reader
from recon.riders.forms import Letterhead
from recon.system.folders import Folder
from reports.packages.responses.folders import Produced
from reports.packages.responses.leaks import not_searched
from reports.packages.responses.redactions import counsel_files
from reports.render import docx, pdf
from reports.responses.papers import papers, with_lines

PAPERS, COUNSEL = "to-sign", "counsel-only"


@dataclass(frozen=True)
class Beside:
    files: Mapping[str, bytes]
    warnings: tuple[str, ...]
    draft: bool

    def write(self, out: Folder) -> tuple[str, ...]:
        """Returns the warnings. A paper may have been finished, so none is written over."""
        files, warnings = {}, list(self.warnings)
        for name, content in self.files.items():
            stem, _, kind = name.rpartition(".")
            names = (name if n == 1 else f"{stem}-{n}.{kind}" for n in count(1))
            if self.draft or name.startswith(COUNSEL):
                files[name] = content
                continue
            free = next(n for n in names if not out.has(n) or out.read(n) == content)
            files[free] = content
            if free != name and kind == "docx":
                warnings.append(f"{name} differs and was kept. The one for this set is {free}.")
        out.write(files)
        return tuple(warnings)


def beside(
    ledger: Reader, responses: Sequence[Produced], letterhead: Letterhead, draft: bool
) -> Beside:
    files = {f"{COUNSEL}/{name}": file for name, file in counsel_files(responses, draft).items()}
    records, askers = [r.record for r in responses], [r.requested_by for r in responses]
    for name, paper in papers(records, askers, letterhead, draft).items():
        files[f"{PAPERS}/{name}.pdf"] = pdf.render(with_lines(paper))
        files[f"{PAPERS}/{name}.docx"] = docx.render(paper)
    warnings = [warning for response in responses for warning in not_searched(response)]
    # A supplier may be a party, and then it must be served under its name.
    if parties := letterhead.documents.service_list:
        secrets = secrets_of(ledger, ledger.last_terms(), removed=False)
        for term in (term for record in records for term in record.request.confidential_terms):
            secrets.add_term(term, "a confidential term", removed=False)
        warnings += [
            f'The service list has "{party}", which holds {found[0].secret.what}. '
            "The certificate of service prints it."
            for party in parties
            if (found := secrets.found_in(party, finished=True))
        ]
    return Beside(files, tuple(warnings), draft)
