"""The samples of entries, told as audit procedures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from recon.audit.procedure import Adjustment, AuditException, Procedure
from recon.audit.sample_evaluation import Evaluation, SampleItem, evaluate_sample
from recon.audit.sampling import COSTS, Draw, draws
from recon.core.errors import ReconError
from recon.core.money import accounting, round_half_away
from recon.core.names import reference_key
from recon.core.rows import raised_by_credit
from recon.ledger.reader import Reader

VOUCHING = Procedure(
    id="vouching",
    title="Cost entries agree with their invoices",
    determination="reasonableness",
    objective="Estimate, from a monetary-unit sample, by how much recorded costs may be misstated.",
)
OTHER_VOUCHING = Procedure(
    id="vouching-other",
    title="Other entries agree with their documents",
    determination="accounts",
    objective="Estimate, from a monetary-unit sample of a kind, by how much it may be misstated.",
)


def vouching_procedure(ledger: Reader, year: int) -> Procedure:
    found = evaluate_sample(ledger, year)
    if found is None:
        return replace(VOUCHING, to_supply=f"A vouched sample. {how_to_draw(year)}")
    return _told(VOUCHING, [found])


def other_vouching(ledger: Reader, year: int) -> Procedure | None:
    """Only where the auditor chose to sample another kind of entry."""
    kinds = dict.fromkeys(d.design.kind for d in draws(ledger, year) if d.design.kind != COSTS)
    samples = [latest_sample(ledger, year, kind) for kind in kinds]
    return _told(OTHER_VOUCHING, samples) if samples else None


def _told(procedure: Procedure, samples: Sequence[Evaluation]) -> Procedure:
    done = ([selection_of(found), *redraws_of(found), *_results(found)] for found in samples)
    return replace(
        procedure,
        population=" ".join(population_of(found.draw) for found in samples),
        work_done=" ".join(sentence for sentences in done for sentence in sentences),
        exceptions=tuple(each for found in samples for each in exceptions_of(found)),
        to_supply=" ".join(each for found in samples for each in still_needed(found)),
    )


def how_to_draw(year: int, kind: str = COSTS) -> str:
    own = f" and the «Kind» {kind}" * (kind != COSTS)
    return f"Use «Sample» for {year}, with a «Tolerable misstatement»{own}, and vouch each item."


def latest_sample(ledger: Reader, year: int, kind: str | None = None) -> Evaluation:
    """With no kind, of the kind that was drawn last."""
    last = next((draw.design.kind for draw in reversed(draws(ledger, year))), COSTS)
    if (found := evaluate_sample(ledger, year, kind or last)) is None:
        raise ReconError(
            f"No sample of {year}{f' ({kind})' * bool(kind)} has been drawn. Draw one with "
            "«Sample» and «Tolerable misstatement», fill in the worksheet, and import it.",
            code="not_found",
        )
    return found


def needs_attention(found: Evaluation) -> bool:
    return any([*still_needed(found), *exceptions_of(found)])


def population_of(draw: Draw) -> str:
    whole = draw.population
    return (
        f"{draw.design.subject.capitalize()} booked from {draw.months[0]} to {draw.months[-1]}: "
        f"{whole.entries:,}, for "
        f"{_dollars(whole.debits + whole.credits)} net. Credits among them, sampled by their "
        f"size: {whole.credit_entries:,}, for {_dollars(abs(whole.credits))}. Entries of zero, "
        f"which cannot be selected: {whole.zero_entries:,}. "
        f"{'Costs' if draw.design.kind == COSTS else 'Amounts'} never recorded are not tested."
    )


def selection_of(found: Evaluation) -> str:
    draw, in_full = found.draw, sum(item.in_full for item in found.items)
    return (
        f"{_terms_of(draw)} The interval is {_dollars(draw.interval)} and the start "
        f"{_dollars(draw.start)}. Entries selected: {len(found.items):,}, of which {in_full:,} "
        f"at or above the interval. Vouched: {len(found.items) - len(found.unvouched):,}."
    )


def redraws_of(found: Evaluation) -> list[str]:
    return [f"Set aside by a later draw: {_terms_of(draw)}" for draw in found.earlier_draws]


def still_needed(found: Evaluation) -> Iterator[str]:
    if found.is_stale:
        now = found.population_now
        yield (
            f"A new draw: the year's {found.draw.design.subject} have changed since this one, "
            "and now number "
            f"{now.entries:,}, for {_dollars(now.debits + now.credits)} net. "
            f"{how_to_draw(found.draw.year, found.draw.design.kind)} "
            "Vouching already imported carries over."
        )
    elif found.unvouched:
        yield (
            f"Vouching for {len(found.unvouched):,} of the {len(found.items):,} selected. "
            "Nothing is projected until each is vouched."
        )


def exceptions_of(found: Evaluation) -> Iterator[AuditException]:
    yield from (_misstated(item) for item in found.items if item.misstatement)
    for item in found.found_outside:
        yield _misstated(item, " It was found under an earlier draw, and is not projected.")
    tolerable = found.draw.design.tolerable
    for direction, bound in found.bounds.items():
        if bound.upper > tolerable and not found.is_stale:
            yield AuditException(
                f"The upper limit of {direction}, {_dollars(bound.upper)}, is above the "
                f"tolerable misstatement of {_dollars(tolerable)}.",
                key=(direction, found.draw.design.kind),
            )


def _misstated(item: SampleItem, remark: str = "") -> AuditException:
    assert item.audited is not None
    note = f' Note: "{item.note}"' if item.note else ""
    return AuditException(
        f"Item {item.item} is recorded at {_dollars(item.recorded)}; {item.vouched_by} vouched "
        f"{_dollars(item.audited)}.{remark}{note}",
        # Revenue that is overstated leaves customers less to pay.
        item.audited - item.recorded if raised_by_credit(item.entry.kind) else item.misstatement,
        item.entry.booked,
        item.entry.category,
        (item.source,),
        (item.entry.kind, item.entry.period, reference_key(item.reference), item.recorded),
        (Adjustment.of(item.entry, item.audited - item.recorded),),
    )


def _results(found: Evaluation) -> Iterator[str]:
    for direction, bound in found.bounds.items():
        yield (
            f"Projected {direction} is {_dollars(bound.projected)}, with an upper limit of "
            f"{_dollars(bound.upper)}."
        )


def _terms_of(draw: Draw) -> str:
    design = draw.design
    return (
        f"Draw {draw.number}, by {draw.drawn_by} on {draw.drawn_at[:10]} (ledger record "
        f"{draw.record}), with seed {draw.seed}, {design.confidence:f}% confidence, "
        f"{_dollars(design.tolerable)} tolerable and {_dollars(design.expected)} expected."
    )


def _dollars(amount: Decimal) -> str:
    return f"{'-' if amount < 0 else ''}${accounting(round_half_away(abs(amount)))}"
