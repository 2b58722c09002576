"""Counts each dollar once, where several procedures, or a corrected row, see the same error."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from recon.audit.engagement import Item
from recon.audit.procedure import Adjustment
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import raised_by_credit

NO_ENTRY = "The audit cannot tell which entry is wrong, if any is."
ROWS = "corrected rows"
RECORDED_LESS_DUE = ("factor-revenue", "charges")
"""The procedures whose amounts are positive where revenue is too high."""

Group = tuple[Month, str, str]
"""A month, a category and a kind."""


@dataclass
class Piece:
    """What one exception, or one corrected row, changes in one group."""

    name: str
    procedure: str
    adjustments: Sequence[Adjustment]
    seen_by: set[str] = field(default_factory=set)
    """A procedure reports an error once, so a second equal amount of its own is another error."""

    @property
    def last(self) -> Adjustment:
        return self.adjustments[-1]

    @property
    def change(self) -> Decimal:
        return sum((each.change for each in self.adjustments), ZERO)

    @property
    def overcharge(self) -> Decimal:
        return self.change if raised_by_credit(self.last.kind) else -self.change

    @property
    def records(self) -> set[int]:
        return {each.record for each in self.adjustments if each.record}


@dataclass
class Verdict:
    """What an exception adds to those before it. With a doubt, it adds nothing."""

    fresh: list[Piece] = field(default_factory=list)
    shared: list[Piece] = field(default_factory=list)
    doubt: str = ""


def group_of(each: Adjustment) -> Group:
    return each.period or each.booked, each.category, each.kind


def pieces_of(name: str, procedure: str, adjustments: Iterable[Adjustment]) -> list[Piece]:
    return [Piece(name, procedure, alike) for alike in grouped(adjustments, group_of).values()]


def narrowest_first(items: Iterable[Item]) -> list[Item]:
    """So that a total is left with only what the single entries within it do not explain."""

    def breadth(item: Item) -> tuple[int, ...]:
        own = item.exception.adjustments
        totals = {each.total_of for each in own}
        unnamed = not all(each.record for each in own)
        return not own, "group" in totals, "contract" in totals, unnamed, len(own)

    return sorted(items, key=breadth)


@dataclass
class Count:
    pieces: list[Piece] = field(default_factory=list)

    def weigh(self, item: Item) -> Verdict:
        exception, verdict = item.exception, Verdict()
        if not exception.adjustments:
            return self._echo(item)
        for piece in pieces_of(exception.id, item.procedure.id, exception.adjustments):
            rest, shared = self._rest_of(piece)
            verdict.shared += shared
            if rest is None:
                return _in_doubt(shared)
            if rest or not shared:
                last = piece.last._replace(change=piece.last.change + rest - piece.change)
                piece.adjustments = [*piece.adjustments[:-1], last]
                verdict.fresh.append(piece)
        # An entry that something else has taken out may not belong anywhere.
        is_moved = len(set(map(group_of, exception.adjustments))) > 1
        ours = {each.record for each in exception.adjustments}
        if is_moved and verdict.fresh and any(p.records & ours for p in verdict.shared):
            return _in_doubt(verdict.shared)
        return verdict

    def add(self, item: Item, verdict: Verdict) -> None:
        self.pieces += verdict.fresh
        for piece in verdict.shared:
            piece.seen_by.add(item.procedure.id)

    def _rest_of(self, piece: Piece) -> tuple[Decimal | None, list[Piece]]:
        """What is not counted yet, or None if that cannot be told; and what it overlaps."""
        others = [p for p in self.pieces if group_of(p.last) == group_of(piece.last)]
        inside = [p for p in others if _is_inside(p, piece)]
        is_given = any(p.procedure == ROWS and p.records == piece.records for p in inside)
        if is_given and piece.records and piece.last.total_of != "group":
            return ZERO, inside
        rest = piece.change - sum((p.change for p in inside), ZERO)
        if not rest:
            return rest, inside
        is_wider = piece.last.total_of or piece.records > {r for p in inside for r in p.records}
        if inside and not (is_wider and rest * piece.change > 0):
            return None, inside
        unsure = [p for p in others if p not in inside and _may_overlap(p, piece)]
        if equal := [p for p in unsure if p.change == rest]:
            return ZERO, [*inside, equal[0]]
        if unsure := [p for p in unsure if p.change * rest > 0]:
            return None, unsure
        return rest, inside

    def _echo(self, item: Item) -> Verdict:
        """One that names no entry is the same error as a change of its month and amount."""
        exception, procedure = item.exception, item.procedure.id
        sign = -1 if procedure in RECORDED_LESS_DUE else 1
        for piece in self.pieces:
            period, category, _ = group_of(piece.last)
            if (
                (exception.period, exception.amount) == (period, sign * piece.overcharge)
                and exception.category in (None, category)
                and procedure not in {piece.procedure, *piece.seen_by}
            ):
                return Verdict(shared=[piece])
        return Verdict(doubt=NO_ENTRY)


def _is_inside(other: Piece, piece: Piece) -> bool:
    if piece.last.total_of == "group" or other.records & piece.records:
        return True
    ours, theirs = (reference_key(p.last.contract) for p in (piece, other))
    return bool(piece.last.total_of and not other.records and ours and ours == theirs)


def _may_overlap(other: Piece, piece: Piece) -> bool:
    if piece.procedure in {other.procedure, *other.seen_by}:
        return False
    if other.records and (piece.records or piece.last.total_of):
        return False
    ours, theirs = (reference_key(p.last.contract) for p in (piece, other))
    return not (ours and theirs) or ours == theirs


def names_in(pieces: Iterable[Piece]) -> str:
    return " and ".join(dict.fromkeys(piece.name for piece in pieces))


def _in_doubt(shared: list[Piece]) -> Verdict:
    doubt = f"The audit cannot tell how much of it is the same error as {names_in(shared)}."
    return Verdict(shared=shared, doubt=doubt)


def counted_once(items: Sequence[Item]) -> tuple[Decimal | None, list[Item]]:
    """The net amount of these exceptions, if any can be counted, and those that are not in it."""
    items = [item for item in items if item.exception.amount]
    if len({item.procedure.id for item in items}) == 1:
        return sum((item.exception.amount or ZERO for item in items), ZERO), []
    count, apart = Count(), []
    for item in narrowest_first(items):
        if (verdict := count.weigh(item)).doubt:
            apart.append(item)
        else:
            count.add(item, verdict)
    return sum((p.overcharge for p in count.pieces), ZERO) if count.pieces else None, apart
