"""A sample on the screen: how it was drawn, what was found, and what that projects to."""

from collections.abc import Iterator
from fractions import Fraction

from recon.audit.monetary_units import Bound
from recon.audit.sample_evaluation import Evaluation
from recon.audit.sampling_procedure import population_of, redraws_of, selection_of, still_needed
from recon.core.money import ZERO, round_half_away
from reports.render.document import Amount, Block, Column, Heading, Prose, Row, Schedule


def sample_blocks(found: Evaluation) -> Iterator[Block]:
    yield Heading(f"Sample of {found.draw.year}'s {found.draw.design.subject}")
    yield Prose(population_of(found.draw))
    yield Prose(selection_of(found))
    yield from map(Prose, redraws_of(found))
    if found.found_outside or any(item.misstatement for item in found.items):
        yield _misstatements(found)
    for direction, bound in found.bounds.items():
        if bound.ranked:
            yield _ranking(direction, bound)
    if found.bounds:
        yield _limits(found)
    for needed in still_needed(found):
        yield Prose(needed, "Still needed.", "notice")


def _misstatements(found: Evaluation) -> Schedule:
    def rows_of(*, outside: bool) -> Iterator[Row]:
        for item in found.found_outside if outside else found.items:
            if item.misstatement:
                how = "earlier draw" if outside else "in full" if item.in_full else "sampled"
                amounts = (item.recorded, round_half_away(item.audited or ZERO), item.misstatement)
                yield Row((item.item, str(item.source), how, *map(Amount, amounts)))

    titles = ("Item", "Source", "Selected", "Recorded", "Audited", "Overstated")
    notes = ("Those of an earlier draw are not in the limits.",) if found.found_outside else ()
    rows = (*rows_of(outside=False), *rows_of(outside=True))
    return Schedule("Misstatements found", tuple(map(Column, titles)), rows, notes)


def _ranking(direction: str, bound: Bound) -> Schedule:
    rows, notes = [], []
    for rank, error in enumerate(bound.ranked, 1):
        tainting = round_half_away(100 * Fraction(error.misstatement) / Fraction(error.recorded))
        cells = (
            Amount(error.misstatement), Amount(tainting, "%"), Amount(error.projected),
            Amount(error.factor_step, ""), Amount(error.allowance),
        )  # fmt: skip
        rows.append(Row((str(rank), *cells)))
    if any(error.misstatement > error.recorded for error in bound.ranked):
        notes.append("A tainting is above 100%. The method assumes none is: the limit may be low.")
    titles = ("Rank", "Misstated", "Tainting %", "Projected", "Factor step", "Allowance")
    return Schedule(f"Sampled {direction}s", tuple(map(Column, titles)), tuple(rows), tuple(notes))


def _limits(found: Evaluation) -> Schedule:
    bounds, design = list(found.bounds.values()), found.draw.design
    tolerable = round_half_away(design.tolerable)
    upper = f"Upper limit at {design.confidence:f}% confidence"
    rows = (
        Row(("Found in entries examined in full", *(Amount(b.in_full) for b in bounds))),
        Row(("Projected from sampled entries", *(Amount(b.projected - b.in_full) for b in bounds))),
        Row(("Projected misstatement", *(Amount(b.projected) for b in bounds)), "subtotal"),
        Row(("Basic precision", *(Amount(b.basic_precision) for b in bounds))),
        Row(("Incremental allowance", *(Amount(b.allowance) for b in bounds))),
        Row((upper, *(Amount(b.upper) for b in bounds)), "total"),
        Row(("Tolerable misstatement", *(Amount(tolerable) for _ in bounds))),
    )
    notes = tuple(
        f"The upper limit of {direction} is {'above' if bound.upper > tolerable else 'within'} "
        "the tolerable misstatement."
        for direction, bound in found.bounds.items()
    )
    columns = (Column(""), *(Column(direction.capitalize(), "$") for direction in found.bounds))
    title = "Evaluation, of the entries as they stood" if found.is_stale else "Evaluation"
    return Schedule(title, columns, rows, (*notes, "The conclusion is the auditor's to draw."))
