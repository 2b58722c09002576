"""Usage that is given by class, and how it is kept from counting beside its category's total."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from recon.core.errors import Place, Spot
from recon.core.grouping import grouped
from recon.core.money import plain
from recon.core.rows import Fact, Usage
from recon.core.wording import listed
from recon.ledger.writer import NewFact
from recon.monthly.importing.plan import Cutoff, Plan
from recon.monthly.importing.remedies import for_a_settled_fact, in_turn, reopening

Row = tuple[Plan, Spot, Fact]
UsageRow = tuple[Plan, Spot, Usage]


def settle_classes(
    rows: Sequence[Row],
    known: Sequence[Fact],
    places: Mapping[int, Place],
    cutoff: Cutoff,
    may_replace: bool,
) -> list[Row]:
    """The rows that are left to be paired with the book's, one by one."""
    usage = ((plan, line, row) for plan, line, row in rows if isinstance(row, Usage))
    held = grouped((row for row in known if isinstance(row, Usage)), lambda row: row.whole_key)
    settled: set[int] = set()
    for key, given in grouped(usage, lambda row: row[2].whole_key).items():
        figure = Figure(given, held.get(key, []), places, cutoff, may_replace)
        settled.update(id(row) for _, _, row in figure.settle())
    return [row for row in rows if id(row[2]) not in settled]


def added_up(rows: Iterable[Usage]) -> Decimal:
    return sum((row.quantity for row in rows), Decimal())


@dataclass(frozen=True)
class Figure:
    """One measure of one category's month, as a file gives it and as the book holds it."""

    given: Sequence[UsageRow]
    held: Sequence[Usage]
    places: Mapping[int, Place]
    cutoff: Cutoff
    may_replace: bool

    def settle(self) -> Iterator[UsageRow]:
        """The rows that are skipped, refused or planned here."""
        classes = [row for row in self.given if row[2].service_class]
        wholes = [row for row in self.given if not row[2].service_class]
        is_held_by_class = any(old.service_class for old in self.held)
        if not classes:
            if is_held_by_class:
                self._whole_against_classes(wholes[0])
                yield from wholes
            return
        yield from wholes
        if self._disagree(classes, wholes):
            yield from classes
        elif self.held and not is_held_by_class:
            self._classes_against_whole(classes)
            yield from classes
        elif self.held:
            yield from self._further_classes(classes)

    def _disagree(self, classes: Sequence[UsageRow], wholes: Sequence[UsageRow]) -> bool:
        """A row for the whole category, beside its classes, is a control total."""
        total, ours = added_up(row for _, _, row in classes), self.cutoff.terms.rider.classes
        if wholes and (row := wholes[0])[2].quantity != total:
            message = (
                f"gives {plain(row[2].quantity)} for all of {row[2].category}, but its classes in "
                f"this file add up to {plain(total)}."
            )
            self._refuse(row, message, "Correct the figures, or give this row its class.")
            return True
        others = [row for row in classes if row[2].service_class not in ours]
        if (
            len(others) == 1 < len(classes)
            and others[0][2].quantity * 2 == total != 0
            and not wholes
        ):
            message = f'"{others[0][2].service_class}" equals the sum of the other classes.'
            remedy = "If it is their total, leave its class blank. If not, add their total."
            self._refuse(others[0], message, remedy)
            return True
        return False

    def _whole_against_classes(self, row: UsageRow) -> None:
        if row[2].quantity != added_up(self.held):
            message = f"{self._book_has()}; this file says {plain(row[2].quantity)}."
            remedy = "Give the corrected classes with «Replace», or run «Undo» on that file first."
            if not self._refuse_if_used(row, message):
                self._refuse(row, message, remedy)

    def _classes_against_whole(self, classes: Sequence[UsageRow]) -> None:
        [old], total = self.held, added_up(row for _, _, row in classes)
        may_break_down = (
            self.may_replace and len(classes) > 1 and old.record not in self.cutoff.used
        )
        if total == old.quantity and not may_break_down:
            return
        message = f"{self._book_has()}; this file's classes add up to {plain(total)}."
        if self._refuse_if_used(classes[0], message):
            return
        if not self.may_replace:
            remedy = "If this file is right, and has every class, import it with «Replace»."
            self._refuse(classes[0], message, remedy)
            return
        first, line, _ = classes[0]
        first.replaced_facts.append((line, old, replace(old, quantity=total)))
        for number, (plan, line, row) in enumerate(classes):
            plan.facts.append(NewFact(row, line, None if number else old.record))
            plan.replaced_lines.add(line)

    def _further_classes(self, classes: Sequence[UsageRow]) -> Iterator[UsageRow]:
        keys, ours = {old.key for old in self.held}, self.cutoff.terms.rider.classes
        lacking = keys - {row.key for _, _, row in classes}
        for row in (row for row in classes if row[2].key not in keys):
            message = f"{self._book_has()}; this file adds {row[2].service_class}."
            if row[2].quantity and self._refuse_if_used(row, message):
                yield row
            elif lacking and any(r.service_class not in ours for r in (row[2], *self.held)):
                remedy = (
                    "Two names may mean one class. Give all of that month's classes in one file, "
                    "with 0 for any that should not count."
                )
                self._refuse(row, message, remedy)
                yield row

    def _book_has(self) -> str:
        names = listed(old.service_class or f"all of {old.category}" for old in self.held)
        where = self.places[self.held[0].record]
        return f"the book has {plain(added_up(self.held))} for {names} ({where})"

    def _refuse_if_used(self, row: UsageRow, message: str) -> bool:
        used = [self.cutoff.used[old.record] for old in self.held if old.record in self.cutoff.used]
        if used:
            plan, line, usage = row
            again = reopening(self.cutoff, min(used), replace=True)
            remedy = in_turn(for_a_settled_fact(usage, self.cutoff), again)
            message += f" The close of {min(used)} has used it."
            plan.refuse(line, usage.measure, message, remedy, "already_closed")
        return bool(used)

    def _refuse(self, row: UsageRow, message: str, remedy: str) -> None:
        plan, line, usage = row
        plan.refuse(line, usage.measure, message, remedy)
