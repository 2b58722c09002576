"""The calls that write, verify and sign a filing package. Programs find them in `reports`.

Imports wait until they are needed, because importing `reports` imports this module.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from recon.core.arithmetic import exact
from recon.core.errors import ReconError
from recon.core.paths import AnyFile, AnyPath, Out, file_of, files_of
from recon.core.periods import Month
from recon.core.progress import WHOLE, Progress, reached
from recon.system.folders import folder_of

if TYPE_CHECKING:
    from recon.book import Book
    from reports.packages.edited.results import EditedCopy
    from reports.packages.results import PackageVerification


@exact
def annual(
    book: "Book",
    year: int,
    out: Out,
    *,
    public: bool = False,
    whole_history: bool = False,
    whole_files: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """The annual report, as a filing package in the folder `out`.

    It starts from the balances brought forward, unless `whole_history`. A source file with rows
    outside it is given as an extract, unless `whole_files`.
    """
    from recon.monthly.snapshot import Reach
    from reports.packages.subjects import Subject
    from reports.packages.writing import audience_of, write_package

    snapshot = book.snapshot(Reach.of_year(book.closed_terms, year).with_history(whole_history))
    snapshot.statement(year)  # Refuses a year with no months before anything is built.
    subject = Subject("annual", year)
    return write_package(
        book, snapshot, subject, folder_of(out), audience_of(public), whole_files, progress
    )


@exact
def monthly(
    book: "Book",
    month: str | Month,
    out: Out,
    *,
    public: bool = False,
    whole_history: bool = False,
    whole_files: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """The informational sheet for an effective month, as a filing package."""
    from recon.monthly.filings import sheet_for
    from recon.monthly.snapshot import Reach
    from reports.packages.subjects import Subject
    from reports.packages.writing import audience_of, write_package

    effective = Month.parse(month)
    book.sheet(effective)  # Refuses a month in which nothing is filed.
    snapshot = book.snapshot(Reach.of_sheet(effective).with_history(whole_history))
    with book.ledger.reading() as ledger:
        sheet = sheet_for(ledger.as_of(snapshot.head.record), effective, book.open_terms(ledger))
    subject = Subject("monthly", sheet=sheet)
    return write_package(
        book, snapshot, subject, folder_of(out), audience_of(public), whole_files, progress
    )


@exact
def purchases(
    book: "Book",
    first: str | Month,
    last: str | Month,
    account: str,
    out: Out,
    *,
    public: bool = False,
    whole_history: bool = False,
    whole_files: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """The report on purchases outside supplier contracts. `account` is the user's own text."""
    from recon.monthly.snapshot import Reach
    from reports.filings.purchases_report import purchases_report
    from reports.packages.subjects import Subject
    from reports.packages.writing import audience_of, write_package

    first, last = Month.parse(first), Month.parse(last)
    subject = Subject("purchases", first=first, last=last, account=account)
    snapshot = book.snapshot(Reach(last, first).with_history(whole_history))
    try:
        purchases_report(snapshot, first, last, account)
    except ReconError:
        # From the whole book, the refusal can name the months that do have purchases.
        purchases_report(book.snapshot(last), first, last, account)
        raise
    return write_package(
        book, snapshot, subject, folder_of(out), audience_of(public), whole_files, progress
    )


@exact
def audit(
    book: "Book",
    year: int,
    out: Out,
    *,
    whole_history: bool = False,
    whole_files: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    """The internal audit report, as a confidential filing package with the auditor's evidence."""
    from recon.audit.package_contents import audit_snapshot
    from recon.book.roles import CLEARED
    from recon.ledger.confidentiality import Audience
    from reports.packages.subjects import Subject
    from reports.packages.writing import write_package

    book.require(CLEARED, "make the audit report")
    with book.ledger.reading() as ledger:
        snapshot = audit_snapshot(ledger, year, whole_history)
    subject = Subject("audit", year)
    return write_package(
        book, snapshot, subject, folder_of(out), Audience.AUDIT, whole_files, progress
    )


@exact
def verify(
    folder: Out,
    book: "Book | None" = None,
    trust_roots: Iterable[AnyPath] | Iterable[AnyFile] = (),
    *,
    head: str | None = None,
    progress: Progress | None = None,
) -> "PackageVerification":
    """Check each package, or set of responses, in a folder. With `book`, also against its ledger.

    `head` was kept elsewhere. The book must contain it; with no book, it must be the package's.
    """
    from reports.packages.checking import verify_packages
    from reports.packages.manifest import SUFFIX
    from reports.packages.responses.checking import verify_sets
    from reports.packages.responses.folders import MANIFEST
    from reports.packages.results import PackageVerification

    roots, sets = files_of(trust_roots), folder_of(folder)
    if sets.path.suffix.lower() == ".docx" and not sets.path.is_dir():
        raise ReconError(
            f"{sets} is a Word file, and only a package can be verified. Give the package's "
            "folder, or compare the file's amounts with reports.verify_word."
        )
    if not isinstance(folder, dict) and sets.path.name == MANIFEST:
        sets = folder_of(sets.path.parent)
    checks = (
        *verify_packages(folder, book, roots, head, progress),
        *verify_sets(sets, book, bool(roots), head),
    )
    reached(progress, WHOLE)
    if not checks:
        raise ReconError(
            f"{sets} holds no filing package and no set of responses: it has no file whose name "
            f"ends in {SUFFIX[1:]}. Give the folder that «Report» or «Respond» wrote.",
            code="not_found",
        )
    return PackageVerification(not any(check.faults for check in checks), checks)


@exact
def verify_word(
    file: AnyFile, book: "Book | None" = None, *, copy_of: str | None = None
) -> "EditedCopy":
    """Each amount in an edited Word file that is not the book's, as the book stands now.

    With no book, the package beside the file stands for it. `copy_of` names the document, such as
    annual-2007, for a file that no longer says.
    """
    from recon.system.word_files import open_word, refusal
    from reports.packages.edited.comparing import compare
    from reports.packages.edited.results import EditedCopy
    from reports.packages.word_originals import identified, made_from_package

    file = file_of(file)
    word = open_word(file)
    named, written = identified(word, file, copy_of), dict[str, bytes]()
    if book is None:
        written = made_from_package(file, named["package"])
        source = f"the inputs of the package {named['package']}, and not with a book"
    else:
        public = bool(named["public"])
        if named["year"]:
            annual(book, int(named["year"]), written, public=public)
        else:
            monthly(book, named["month"], written, public=public)
        written = {n: f for n, f in written.items() if n.endswith(".docx") and "/" not in n}
        source = f"the book in {book.folder.resolve()}, as it stands now"
    name = f"{named[0]}.docx"
    if name not in written:
        remedy = f"Give «Copy of» one of {', '.join(n.removesuffix('.docx') for n in written)}."
        raise refusal(file, f"cannot be a copy of {named[0]}.", remedy, "not_found")
    found = compare(word, name, written)
    return EditedCopy(
        file.name, named[0], source, found.compared, tuple(found.differences),
        tuple(found.to_read), tuple(found.notes),
    )  # fmt: skip


@exact
def sign(package: Out, key_file: AnyFile, password: str) -> Path:
    """Add a signed copy of a package's PDF. `package` is its folder, or the PDF."""
    from reports.packages.manifest import packages_at
    from reports.packages.signing import sign_package

    (folder, found), path = packages_at(package), folder_of(package)
    if len(found) != 1:
        what = "are several packages" if found else "is no filing package"
        raise ReconError(
            f"There {what} at {path}. Give the PDF of the report to sign.", code="not_found"
        )
    if faults := verify(package).packages[0].faults:
        raise ReconError(
            f"The package does not verify, so it was not signed. {faults[0]}", code="damaged"
        )
    return sign_package(folder, found[0], file_of(key_file), password)
