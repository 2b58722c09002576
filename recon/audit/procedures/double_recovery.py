"""The first determination: no cost is recovered twice. The suspects are the duplicate rules'."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import Adjustment, AuditException, Procedure
from recon.core.errors import Place
from recon.core.grouping import grouped
from recon.core.money import from_cents, to_cents
from recon.core.names import name_key, reference_key
from recon.core.rows import raised_by_credit
from recon.ledger.entry_lines import EntryLines, Line
from recon.monthly.checks.frames import duplicates
from recon.monthly.checks.near_repeats import MOST_MONTHS_APART
from rules.catalogue.duplicates import DUPLICATES

THROUGH_AN_ADDER = "double-recovery"
UNEQUAL = " The amounts differ, and no invoice shows that they are shares of one document."


class Repeat(NamedTuple):
    rule: str
    records: frozenset[int]
    """The entries that count a second time."""
    exception: AuditException


def recovered_elsewhere(work: Fieldwork) -> Procedure:
    costs = sum(entry.booked >= work.first for entry in work.costs_to_date)
    own = "factor" if work.rider.has_factor else "balance"
    return Procedure(
        "double-recovery",
        f"No cost is in both the {own} and an adder",
        "double_recovery",
        f"A cost that an adder recovers is not recovered through the {own} as well.",
        f"Cost entries booked in the year: {costs:,}.",
        f"Matched the references of costs in the {own} with those of adder and procurement costs, "
        "in this year and earlier ones. Costs in base rates or in other riders are not in the "
        "book, and were not compared.",
        tuple(r.exception for r in repeats(work) if r.rule == THROUGH_AN_ADDER),
        _to_supply(work),
    )


def entered_twice(work: Fieldwork) -> Procedure:
    return Procedure(
        "duplicates",
        "No document is entered twice",
        "double_recovery",
        "Each document counts once, in one month and one category.",
        "Every entry booked in the year that has a reference, and every cost that has none.",
        "Compared references, ignoring case, spaces and punctuation, with those of this year and "
        "earlier ones, and equal amounts within twelve months for a reference that was changed or "
        "left out. Set aside repeats that were reversed or credited by the year's end, and "
        "shares that add up to their invoice.",
        (
            *(r.exception for r in repeats(work) if r.rule != THROUGH_AN_ADDER),
            *(near := list(_possible_repeats(work))),
            *_without_an_invoice(work, {place for each in near for place in each.where}),
        ),
    )


def _to_supply(work: Fieldwork) -> str:
    bare = sum(e.booked >= work.first and not e.reference for e in work.costs_to_date)
    return f"A reference for each cost, to match it by. Costs with none: {bare:,}." if bare else ""


def repeats(work: Fieldwork) -> Iterator[Repeat]:
    for alike in work.sharing_a_reference:
        counted: set[int] = set()
        for rule, suspects in duplicates.suspects_among(duplicates.still_standing(alike)):
            lines = sorted(suspects, key=lambda line: (line.booked, line.record))
            if lines[-1].booked >= work.first and not _are_shares(work, lines):
                # An entry that breaks two rules was still recovered only one extra time, so its
                # amount is counted once.
                repeat = _repeat(work, rule, [x for x in lines if x.record not in counted], lines)
                counted |= repeat.records
                yield repeat


def _possible_repeats(work: Fieldwork) -> Iterator[AuditException]:
    for alike in EntryLines(work.ledger).sharing_an_amount(
        work.first, work.last, MOST_MONTHS_APART
    ):
        for earlier, later in duplicates.possible_repeats(alike):
            if later.booked >= work.first and not _are_shares(work, (earlier, later)):
                row = duplicates.near_row(earlier, later)
                amount = from_cents(-later.cents if raised_by_credit(later.kind) else later.cents)
                message = work.message(DUPLICATES, row)
                key = ("possible", *(reference_key(line.reference) for line in (earlier, later)))
                put_right = _taken_out(_surplus("", (earlier, later), [later]))
                yield AuditException(
                    message, amount, row.period, row.category, row.places, key, put_right
                )


def _without_an_invoice(work: Fieldwork, reported: set[Place]) -> Iterator[AuditException]:
    """A cost keyed again under an unrelated reference: its twin has an invoice, and it has none."""
    alike = grouped(
        (entry for entry in work.costs_to_date if entry.supplier and entry.amount),
        lambda e: (e.period, e.category, e.kind, e.amount, name_key(e.supplier)),
    )
    for entries in (entries for entries in alike.values() if len(entries) > 1):
        invoiced = [e for e in entries if work.invoices_for(e.reference, e.supplier)]
        for e in (e for e in entries if invoiced and e not in invoiced):
            if e.booked >= work.first and e.place not in reported:
                message = (
                    f'The cost "{e.reference}" has no invoice, and has the supplier, month and '
                    f'amount of "{invoiced[0].reference}", which has one.'
                )
                yield AuditException(
                    message, e.amount, e.booked, e.category, (invoiced[0].place, e.place),
                    ("no invoice", reference_key(e.reference)), (Adjustment.of(e, -e.amount),),
                )  # fmt: skip


def _taken_out(lines: Sequence[Line]) -> tuple[Adjustment, ...]:
    return tuple(Adjustment.of(line, from_cents(-line.cents)) for line in lines)


def _surplus(rule: str, lines: Sequence[Line], extra: Sequence[Line]) -> Sequence[Line]:
    """The entries to take out. None, if that takes a guess at whose customers were overcharged."""
    if rule == THROUGH_AN_ADDER:
        in_factor = [line for line in lines if line.kind in duplicates.RECOVERED_BY_FACTOR]
        return in_factor if len(in_factor) == len(extra) == 1 else []
    return extra if len({(line.category, line.kind) for line in lines}) == 1 else []


def _are_shares(work: Fieldwork, lines: Sequence[Line]) -> bool:
    """Whether together they are the invoice that one of them names."""
    booked = sum(line.cents for line in lines)
    named = {(line.reference, line.supplier) for line in lines}
    return any(
        invoices and sum(to_cents(row.amount) for row in invoices) == booked
        for invoices in (work.invoices_for(*each) for each in named)
    )


def _repeat(work: Fieldwork, rule: str, fresh: Sequence[Line], lines: Sequence[Line]) -> Repeat:
    row = duplicates.finding_row(rule, lines[-1].booked, lines)
    equal = len({line.cents for line in lines}) == 1
    extra = [line for line in fresh[1:] if equal and line.booked >= work.first]
    cents = sum(-x.cents if raised_by_credit(x.kind) else x.cents for x in extra)
    message = work.message(DUPLICATES, row) + ("" if equal else UNEQUAL)
    amount = from_cents(cents) if extra else None
    key = (rule, lines[0].kind, reference_key(lines[0].reference))
    exception = AuditException(
        message,
        amount,
        row.period,
        row.category,
        row.places,
        key,
        _taken_out(_surplus(rule, lines, extra)),
    )
    return Repeat(rule, frozenset(line.record for line in extra), exception)
