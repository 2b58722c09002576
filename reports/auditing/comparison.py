"""A parallel run as a schedule: the department's figures beside the book's."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from recon.core.derivation import DOLLARS
from recon.core.grouping import grouped
from recon.core.paths import Out
from recon.core.wording import counted, first_few
from recon.onboarding.comparison import ComparedFigure, Comparison
from recon.onboarding.terms_compared import LABELS
from recon.system.folders import folder_of
from reports.render.document import Amount, Block, Column, Document, Heading, Prose, Row, Schedule

MEANING = (
    "A difference is the workbook's figure less the book's. It is carried where it follows, "
    "through the tariff's formula, from differences in earlier months or earlier terms. What is "
    "left is new."
)
ONLY_SUGGESTIONS = (
    "A cause is what would give that difference. It does not show which side is right."
)


def write_comparison(comparison: Comparison, out: Out, address: str = "") -> list[Path]:
    from reports.render import pdf, xlsx

    by_category = grouped(comparison.figures, lambda figure: figure.category)
    detail = [
        block
        for category, figures in by_category.items()
        for block in (Heading(f"{category}, side by side"), _side_by_side(figures))
    ]
    document = Document(
        title="The workbook beside the book",
        subtitle=f"{comparison.file}, under {comparison.terms.rider.title}",
        company=comparison.terms.company,
        address=address,
        blocks=(Heading("Differences"), *comparison_blocks(comparison), *detail),
        footer=f"Ledger head {comparison.head}",
        draft=any(figure.provisional for figure in comparison.figures),
    )
    files = {"comparison.pdf": pdf.render(document), "comparison.xlsx": xlsx.render(document)}
    return folder_of(out).write(files)


def comparison_blocks(comparison: Comparison) -> list[Block]:
    new = [figure for figure in comparison.figures if figure.new]
    return [
        Prose(_conclusion(comparison, len(new))),
        _by_category(comparison),
        *([_new_differences(new)] if new else []),
        *_notices(comparison),
    ]


def _conclusion(comparison: Comparison, new: int) -> str:
    count, differing = len(comparison.figures), sum(f.differs for f in comparison.figures)
    if comparison.agrees:
        return f"The workbook agrees with the book in all {counted(count, 'figure')} compared."
    if differing == new:
        return f"Of {counted(count, 'figure')} compared, {new:,} differ{'s' * (new == 1)}."
    return (
        f"Of {counted(count, 'figure')} compared, {differing:,} differ. They come from "
        f"{counted(new, 'new difference')}; the rest are carried forward."
    )


def _by_category(comparison: Comparison) -> Schedule:
    first = {figure.category: figure for figure in comparison.first_differences}
    by_category = grouped(comparison.figures, lambda figure: figure.category)
    rows = []
    for category in comparison.terms.categories:
        figures, found = by_category[category], first.get(category)
        counts = (
            len(figures),
            sum(bool(f.new) for f in figures),
            sum(f.differs and not f.new for f in figures),
        )
        where = (
            f"{found.period}, {_term(found)}" if found else "None" if figures else "Not compared"
        )
        rows.append(Row((category, where, *(f"{count:,}" for count in counts))))
    titles = ("Category", "First difference", "Compared", "New", "Only carried")
    return Schedule("By category", tuple(map(Column, titles)), tuple(rows))


def _new_differences(figures: Sequence[ComparedFigure]) -> Schedule:
    rows = tuple(
        Row(
            (
                f"{figure.period} {figure.category}",
                _term(figure),
                *_amounts(figure),
                " ".join([*figure.causes, f"See {figure.place}."]),
            )
        )
        for figure in figures
    )
    titles = ("Month", "Term", "Workbook", "Book", "Carried", "New", "What would explain it")
    return Schedule(
        "New differences", tuple(map(Column, titles)), rows, (MEANING, ONLY_SUGGESTIONS)
    )


def _side_by_side(figures: Sequence[ComparedFigure]) -> Schedule:
    rows = []
    for period, of_month in grouped(figures, lambda figure: figure.period).items():
        rows.append(Row((period.label + " (open)" * of_month[0].provisional,), "section"))
        rows += (Row((_term(figure), *_amounts(figure))) for figure in of_month)
    titles = ("", "Workbook", "Book", "Carried", "New")
    return Schedule("", tuple(map(Column, titles)), tuple(rows), (MEANING,))


def _amounts(figure: ComparedFigure) -> Iterator[Amount | str]:
    yield Amount(figure.theirs, figure.unit)
    yield Amount.derived(figure.ours, figure.formula, figure.unit)
    yield from (Amount(v, figure.unit) if v else "" for v in (figure.carried, figure.new))


def _term(figure: ComparedFigure) -> str:
    unit = "" if figure.unit == DOLLARS else f" ({figure.unit})"
    return f"{figure.component} {LABELS[figure.term]}{unit}".strip()


def _notices(comparison: Comparison) -> Iterator[Prose]:
    if left := comparison.not_compared:
        months = sorted({month for figure in left if (month := figure.period or figure.effective)})
        text = f"The book has no figures for {first_few(months)}"
        yield Prose(f"{text}, where the workbook has {len(left):,}.", "Not compared.", "notice")
    if still_open := sorted({str(f.period) for f in comparison.figures if f.provisional}):
        yield Prose(
            f"Not yet closed in the book: {first_few(still_open)}.", "Provisional.", "notice"
        )
    yield from (Prose(note, style="note") for note in comparison.notes)
