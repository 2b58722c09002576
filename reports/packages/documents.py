"""A package's PDF, workbook and Word files, made from its inputs to write or to verify it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from recon.core.derivation import Figure, Key
from recon.monthly.snapshot import Snapshot
from reports.filings import accompanying
from reports.packages.printed import NO_DIGEST, cells_file, lines_file
from reports.packages.subjects import Subject
from reports.render import docx, pdf, xlsx
from reports.render.document import Document
from reports.render.pdf.pages import Pagination
from reports.render.pdf.reading import ReadPdf, read_pdf


def figures_of(snapshot: Snapshot, year: int | None) -> dict[Key, Figure]:
    """The months', and those of the year's statement if the report shows one."""
    return snapshot.figures | dict(snapshot.statement(year).figures if year else {})


@dataclass(frozen=True)
class Documents:
    document: Document
    snapshot: Snapshot
    figures: Mapping[Key, Figure]
    subject: Subject

    def pdf(self, digest: str) -> bytes:
        """The footer names everything else, so a signature on the PDF covers the whole package."""
        return pdf.render(self._with_digest(digest), self._pages)

    @cached_property
    def read_back(self) -> ReadPdf:
        return read_pdf(self.pdf(NO_DIGEST))

    @property
    def lines(self) -> bytes:
        return lines_file(self.read_back, self._pages.amounts)

    @cached_property
    def workbook(self) -> tuple[bytes, bytes]:
        """With its list of cells."""
        snapshot = self.snapshot
        laid_out = xlsx.lay_out(self.document, self.figures, snapshot.entries, snapshot.places)
        return laid_out.content(), cells_file(laid_out)

    def word_files(self, name: str) -> dict[str, bytes]:
        """By file name. The contents digest covers them, so they cannot print it."""
        report, subject = self.document, self.subject
        if subject.kind == "annual" and subject.year:
            others = accompanying.with_the_annual_report(report, self.snapshot, subject.year)
        elif subject.sheet:
            others = accompanying.with_the_sheet(report, self.snapshot, subject.sheet)
        elif subject.kind == "audit":
            others = {}
        else:
            return {}
        named = {name: report} | {f"{name}-{ending}": each for ending, each in others.items()}
        return {f"{own}.docx": docx.render(document, own) for own, document in named.items()}

    @cached_property
    def _pages(self) -> Pagination:
        return pdf.paginate(self._with_digest(NO_DIGEST))

    def _with_digest(self, digest: str) -> Document:
        return replace(self.document, footer=f"{self.document.footer}\nContents {digest}")
