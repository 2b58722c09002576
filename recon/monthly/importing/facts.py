"""Which rows of the small tables are new, and which changes come too late."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace

from recon.core.charge_measures import LIMIT, MONTHS
from recon.core.errors import Place, Spot
from recon.core.results import jsonable
from recon.core.rows import (
    Amortization,
    ChargeInput,
    Fact,
    Filed,
    InterestRate,
    Opening,
    Order,
    SettlementParts,
)
from recon.core.wording import first_few_phrases
from recon.ledger.writer import NewFact
from recon.monthly.importing.matching import Fingerprint, pair
from recon.monthly.importing.plan import Cutoff, Plan
from recon.monthly.importing.remedies import for_a_settled_fact, in_turn, reopening, restating
from recon.monthly.importing.usage_by_class import settle_classes

Row = tuple[Plan, Spot, Fact]
Key = tuple[object, ...]


def plan_facts(
    rows: Sequence[Row],
    known: Sequence[Fact],
    places: Mapping[int, Place],
    cutoff: Cutoff,
    may_replace: bool,
) -> None:
    """`rows` are all of one file's facts, each with its sheet's plan and its line."""
    distinct = settle_classes(list(_without_repeats(rows)), known, places, cutoff, may_replace)
    apart = [row for row in distinct if _is_another_restatements(row[2], known)]
    distinct = [row for row in distinct if row not in apart]
    pairs = list(pair(distinct, known, lambda row: _fingerprint(row[2]), _fingerprint))
    pairs += [(row, None) for row in apart]
    left_over = _left_over(known, (old for _, old in pairs))
    for (plan, line, fact), old in pairs:
        if old and (old == fact or _adds_postmark(fact, old)):
            continue
        if old and (others := left_over.get(old.key)):
            where = first_few_phrases([places[each.record] for each in (old, *others)], 5)
            message = f"this row could correct any of several in the book: {where}."
            remedy = "Give all of those rows in one file, each as it should be, with any new one."
            plan.refuse(line, "amount", message, remedy)
            continue
        if old and not _adds_postmark(old, fact):
            column, was, now = _difference(old, fact)
            message = f"the book has {was} ({places[old.record]}); this file says {now}."
            if old.record in cutoff.used:
                message += f" The close of {cutoff.used[old.record]} has used it."
                again = reopening(cutoff, cutoff.used[old.record], replace=True)
                remedy = in_turn(for_a_settled_fact(fact, cutoff), again)
                plan.refuse(line, column, message, remedy, "already_closed")
                continue
            if not may_replace:
                beside = "If this is a second row, give both in one file." * fact.repeats
                remedy = in_turn("If this file is right, import it with «Replace».", beside)
                plan.refuse(line, column, message, remedy)
                continue
            plan.replaced_lines.add(line)
            plan.replaced_facts.append((line, old, fact))
        if too_late := _too_late(fact, cutoff) or _within_a_used_year(fact, known, cutoff):
            plan.refuse(line, *too_late, "already_closed")
        else:
            plan.facts.append(NewFact(fact, line, old.record if old else None))


def _fingerprint(fact: Fact) -> Fingerprint:
    return fact.key, fact


def _is_another_restatements(fact: Fact, known: Sequence[Fact]) -> bool:
    """One docket can settle several restatements, and one's order is no change to another's."""
    if not isinstance(fact, Order) or not (marks := set(fact.corrects.split()[1:])):
        return False
    return not any(
        marks.intersection(old.corrects.split()) if old.corrects else old.amount == fact.amount
        for old in known
        if isinstance(old, Order) and old.key == fact.key
    )


def _left_over(known: Sequence[Fact], paired: Iterable[Fact | None]) -> dict[Key, list[Fact]]:
    """By identity, the rows that share one with others and that the file has no row for."""
    taken, found = {old.record for old in paired if old}, defaultdict(list)
    for fact in known:
        if fact.repeats and fact.record not in taken:
            found[fact.key].append(fact)
    return found


def _without_repeats(rows: Sequence[Row]) -> Iterator[Row]:
    """A table with one row per key may say the same thing twice, but not two different things."""
    first: dict[object, Row] = {}
    for row in rows:
        plan, line, fact = row
        first_plan, first_line, earlier = first.setdefault(fact.key, row)
        if fact.repeats or earlier is fact:
            yield row
        elif earlier != fact:
            column, was, now = _difference(earlier, fact)
            where = first_plan.place(first_line)
            plan.refuse(line, column, f"says {now}, but {where} says {was}.", "Keep the right one.")


def _adds_postmark(bare: Fact, dated: Fact) -> bool:
    """A postmark comes after the factor is known, and changes no figure."""
    return isinstance(dated, Filed) and bare == replace(dated, postmarked_on=None)


def _difference(old: Fact, new: Fact) -> tuple[str, str, str]:
    name = next(
        f.name for f in fields(new) if f.compare and getattr(old, f.name) != getattr(new, f.name)
    )
    was, now = (jsonable(getattr(fact, name)) for fact in (old, new))
    return getattr(new, "measure", name), str(was), str(now)


def _too_late(fact: Fact, cutoff: Cutoff) -> tuple[str, str, str] | None:
    """A row that would have changed a month that is not open: its column, why, and the remedy."""
    if isinstance(fact, Order):
        earliest = cutoff.first_open_effective(fact.category)
        if fact.first_effective < earliest:
            message = f"the factor for {fact.first_effective} is not determined in an open month."
            return "first_effective", message, _for_a_late_order(fact, cutoff)
    if isinstance(fact, Amortization) and fact.period < cutoff.first_open:
        remedy = in_turn(f"Give {cutoff.first_open} or later.", reopening(cutoff, fact.period))
        return "period", f"{fact.period} is not an open month.", remedy
    if isinstance(fact, SettlementParts) and fact.period < cutoff.first_open:
        remedy = in_turn(for_a_settled_fact(fact, cutoff), reopening(cutoff, fact.period))
        return "period", f"{fact.period} is not an open month.", remedy
    if isinstance(fact, ChargeInput) and fact.measure in (LIMIT, MONTHS):
        charge = cutoff.terms.rider.charge(fact.charge)
        is_for_usage_month = charge.method == "settlement"
        first = (
            cutoff.first_open
            if is_for_usage_month
            else cutoff.first_open_effective(charge.category)
        )
        if fact.period < first:
            message = f"the {fact.charge} for {fact.period} is not determined in an open month."
            period = cutoff.determining(fact.period, charge.category)
            again = reopening(cutoff, fact.period if is_for_usage_month else period)
            return fact.measure, message, in_turn(f"Record the choice for {first} or later.", again)
    if isinstance(fact, Opening):
        # A category that was added later opens in its own first month.
        first_close = next((m.period for m in cutoff.closed if fact.category in m.effective), None)
        if first_close:
            message = "the opening balances were settled by the book's first close."
            again = reopening(cutoff, first_close)
            return "amount", message, in_turn(for_a_settled_fact(fact, cutoff), again)
    return None


def _within_a_used_year(
    fact: Fact, known: Sequence[Fact], cutoff: Cutoff
) -> tuple[str, str, str] | None:
    """A month's rate takes the place of its year's, which a close may have used."""
    if not (isinstance(fact, InterestRate) and fact.period and fact.period < cutoff.first_open):
        return None
    yearly = next((row for row in known if row.key == (fact.table, fact.year)), None)
    if yearly is None or yearly.record not in cutoff.used:
        return None
    message = f"{fact.period} is closed, and a close has used the rate for all of {fact.year}."
    return (
        "period",
        message,
        in_turn(f"Give {cutoff.first_open} or later.", restating(cutoff.terms)),
    )


def _for_a_late_order(order: Order, cutoff: Cutoff) -> str:
    later = f"Give {cutoff.first_open_effective(order.category)} or later."
    terms, category = cutoff.terms, order.category
    if order.first_effective < terms.first_period + terms.lag(category):
        return f"{later} An order from before the book belongs in opening."
    again = reopening(cutoff, cutoff.determining(order.first_effective, category))
    return in_turn(later, again, restating(terms))
