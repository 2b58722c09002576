"""Tying what a package's PDF and workbook print to the figures computed from its inputs.

The package's own lists say which figure each number is, under any layout. Then the report is made
again, since whoever changed a document could have changed those lists too.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from recon.core.errors import LedgerError, ReconError
from recon.core.money import accounting
from recon.core.wording import counted
from recon.ledger.reader import Reader
from reports.packages import printed
from reports.packages.documents import Documents
from reports.packages.inputs import with_letterhead
from reports.packages.manifest import this_build
from reports.packages.opened import Opened
from reports.packages.printed import CELLS, LINES, NO_DIGEST, cell_place, shown, value_of
from reports.packages.results import PackageCheck
from reports.packages.subjects import SUBJECT, Subject
from reports.packages.word_checks import check_word_files
from reports.render.document import Amount, Schedule
from reports.render.pdf.reading import Line
from reports.render.pdf.unprinted import has_other_scripts
from reports.render.xlsx.reading import Cell, read_workbook, same_parts

AMOUNT = re.compile(r"(?<![\w.,])\(?\$?(?:[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]+\.[0-9]+)\)?")
"""A number with a decimal point or a comma. Years, days and page numbers have neither."""
MOST_NAMED = 3

RowOfCells = Sequence[Decimal | str]


def check_documents(opened: Opened, ledger: Reader | None, check: PackageCheck) -> None:
    """`ledger` is the book as it stood at the package's head, if it was given."""
    manifest, files, figures = opened.manifest, opened.files, opened.figures
    count, digest = printed.count_of_figures(files[LINES]), manifest.contents_digest
    on_the_page = printed.pdf_faults(manifest.pdf, opened.pdf, files[LINES], digest, figures)
    in_cells = printed.workbook_faults(
        manifest.workbook, opened.sheets, files[CELLS], figures, opened.snapshot.entries
    )
    tied = f" On its lines, {counted(count, 'figure')} are the computed ones." * (count > 1)
    check.judge(on_the_page, f"The PDF is as it was written.{tied}")
    check.judge(in_cells, "The workbook holds the computed figures, and its formulas give them.")
    if check.faults:
        return
    is_same_build = manifest.is_of_this_release and manifest.build == this_build()
    try:
        subject = Subject.from_bytes(files[SUBJECT])
        if subject.needs_the_book and ledger is None:
            check.could_not_tie(
                "The audit's findings and their amounts come from the book, and were not worked "
                "out again. For that, give «Book folder»."
            )
            if names := subject.authorship.audit_names:
                check.not_checked.append(
                    f'It says: "{names}" That comes from the book too, and was not compared.'
                )
            return
        snapshot = with_letterhead(opened.snapshot, files)
        again = Documents(subject.document(snapshot, ledger), snapshot, figures, subject)
        word_files = again.word_files(manifest.name)
    except (ReconError, ValueError, LookupError, TypeError) as error:
        if is_same_build or isinstance(error, LedgerError):
            raise
        check.could_not_tie(
            f"This release cannot make release {manifest.release}'s report again, so its words, "
            "and which caption each figure stands under, were not checked."
        )
        return
    source = "book" if subject.needs_the_book else "inputs"
    if ledger is None:
        _note_authorship(subject, opened, check)
    if is_same_build and _needs_other_fonts(opened, again):
        _compare_loosely(opened, again, check, "A computer with other fonts wrote it")
    elif is_same_build:
        shown = f"Made again from the {source}, the PDF and the workbook are the same throughout."
        check.judge(_differences(opened, again, f"comes from the {source} as"), shown)
    else:
        whose = f"Another build of rider-recon wrote it (release {manifest.release})"
        _compare_loosely(opened, again, check, whose)
    check_word_files(
        opened, word_files, is_same_build and not _needs_other_fonts(opened, again), check
    )


def _note_authorship(subject: Subject, opened: Opened, check: PackageCheck) -> None:
    """They come from the book. An amount in the narrative must at least be a computed one."""
    authorship = subject.authorship
    if authorship.sign_offs or authorship.narrative:
        check.not_checked.append(
            "Its narrative and the names of its preparers and approvers come from the book. To "
            "compare them, give «Book folder»."
        )
    computed = {accounting(abs(figure.value)) for figure in opened.figures.values()}
    quoted = re.findall(r"\$\(?([0-9][0-9,]*\.[0-9]{2})", authorship.narrative)
    if others := [amount for amount in dict.fromkeys(quoted) if amount not in computed]:
        check.could_not_tie(
            f"Its narrative has amounts that are not its figures: {'; '.join(others[:MOST_NAMED])}."
        )


def _needs_other_fonts(opened: Opened, again: Documents) -> bool:
    """Letters outside our own typeface are set in whatever fonts a computer has."""
    return has_other_scripts(again.document) and opened.pdf.typefaces != again.read_back.typefaces


def _differences(opened: Opened, again: Documents, verb: str) -> Iterator[str]:
    manifest, digest = opened.manifest, opened.manifest.contents_digest
    expected = [(line.page, line.texts) for line in again.read_back.lines]
    lines = list(printed.line_differences(manifest.pdf, opened.pdf, expected, digest, verb))
    yield from lines
    if not lines and opened.pdf.drawing_hash(digest) != again.read_back.drawing_hash(NO_DIGEST):
        yield f"{manifest.pdf} draws something that the report, made again, does not."
    stated = manifest.title, manifest.company, manifest.draft
    if stated != (again.document.title, again.document.company, again.document.draft):
        yield "Its manifest gives another title, company or draft mark than its report has."
    if same_parts(opened.files[manifest.workbook], again.workbook[0]):
        return
    name, ours, theirs = manifest.workbook, opened.sheets, read_workbook(again.workbook[0])
    cells = [
        f"{cell_place(name, sheet, address)} holds {_cell(was)}, but {verb} {_cell(now)}."
        for sheet in {**ours, **theirs}
        for address in {**ours.get(sheet, {}), **theirs.get(sheet, {})}
        if (was := ours.get(sheet, {}).get(address)) != (now := theirs.get(sheet, {}).get(address))
    ]
    yield from cells or [f"{manifest.workbook} has other formats than it has when made again."]


def _cell(cell: Cell | None) -> str:
    if cell is None:
        return "nothing"
    return shown(cell.value) + (f" (={cell.formula})" if cell.formula else "")


def _compare_loosely(opened: Opened, again: Documents, check: PackageCheck, whose: str) -> None:
    """Wording and layout may differ. What this release would not print is named, as no fault."""
    schedules = (block for block in again.document.blocks if isinstance(block, Schedule))
    rows = Rows(
        [cell.value if isinstance(cell, Amount) else cell for cell in row.cells]
        for schedule in schedules
        for row in schedule.rows
    )
    known, wording = set(amounts_in(again.read_back.words)), _letters(again.read_back.words)
    lines = [
        f'page {line.page}, "{"  ".join(line.texts)}"'
        for line in opened.pdf.lines
        if not (rows.has(line) and known.issuperset(amounts_in(line.texts)))
        or any(_letters([text]) not in wording for text in line.texts if _has_an_amount(text))
    ]
    values = {amount.value for amount in again.document.amounts()}
    lines += [
        f"{shown(value)} in sheet {sheet}, cell {address}"
        for sheet, address, value in printed.unlisted_numbers(opened.sheets, opened.files[CELLS])
        if value not in values
    ]
    if lines:
        check.could_not_tie(
            f"{whose}. Made again, the report does not confirm {counted(len(lines), 'line')}, so "
            f"read the captions and any amount in a sentence: {'; '.join(lines[:MOST_NAMED])}."
        )
    else:
        check.shown.append("Made again, the report has each amount with the same caption or words.")
        check.not_checked.append(f"{whose}, so its other words were not compared.")


def _has_an_amount(text: str) -> bool:
    """Among words. Only those say which figure it is, and who owes it."""
    return bool(AMOUNT.search(text)) and not AMOUNT.fullmatch(text)


def amounts_in(texts: Iterable[str]) -> Iterator[str]:
    return (found[0].replace("$", "") for text in texts for found in AMOUNT.finditer(text))


class Rows:
    """Rows of schedules, to look for a printed line in, however the columns were broken up."""

    def __init__(self, rows: Iterable[RowOfCells]) -> None:
        self._holding: dict[Decimal, list[tuple[str, list[Decimal]]]] = defaultdict(list)
        for row in rows:
            cells = [value_of(cell) if isinstance(cell, str) else cell for cell in row]
            values = [cell for cell in cells if isinstance(cell, Decimal)]
            words = _letters(cell for cell in cells if isinstance(cell, str))
            for value in set(values):
                self._holding[value].append((words, values))

    def has(self, line: Line) -> bool:
        """True too of a line that is no row of amounts, such as a sentence or a chart's scale."""
        amounts = [value_of(text) for text in line.texts if AMOUNT.fullmatch(text)]
        values = [value for value in amounts if isinstance(value, Decimal)]
        if len(line.runs) < 2 or not values:
            return True
        captions = [_letters([t]) for t in line.texts if isinstance(value_of(t), str)]
        return any(
            all(caption in words for caption in captions) and _in_order(values, theirs)
            for words, theirs in self._holding.get(values[0], ())
        )


def _letters(texts: Iterable[str]) -> str:
    """A page breaks lines, and has stand-ins for the letters that its font lacks."""
    return re.sub(r"\[U\+\w*\]?|[^A-Za-z0-9]", "", "".join(texts))


def _in_order(some: Sequence[Decimal], among: Sequence[Decimal]) -> bool:
    remaining = iter(among)
    return all(value in remaining for value in some)
