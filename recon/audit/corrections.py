"""What a restatement's files and settings would change, had they been right from the start."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from recon.core.errors import InputError, Place, Problem, ReconError, Spot, line_and_cell
from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import Entry, EntryTotal, Fact, InterestRate, Opening, Order, Usage
from recon.intake.results import FileRead
from recon.ledger.reader import Reader
from recon.ledger.writer import NewEntry, NewFact
from recon.monthly.importing.entries import NO_LINE, has_own_true_up, held_for, plan_entries
from recon.monthly.importing.facts import plan_facts
from recon.monthly.importing.imports import ImportName, imports_in, superseded
from recon.monthly.importing.plan import Cutoff, Plan
from recon.monthly.importing.remedies import can_be_restated
from recon.monthly.importing.settled_by_orders import FURTHER, marks_of, marks_of_fact, settled_by
from recon.riders.terms import Settings
from recon.system.toml_files import validated

ABOUT_INTEREST = (InterestRate, Order)
RESTATED_FACTS = (*ABOUT_INTEREST, Opening, Usage)
STRUCTURAL_SETTINGS = ("lag", "rate_zones")


@dataclass
class Corrections:
    entries: list[tuple[Place, NewEntry]] = field(default_factory=list)
    """A changed entry is here as a reversal and its replacement."""
    facts: list[tuple[Place, NewFact]] = field(default_factory=list)
    fact_marks: list[str] = field(default_factory=list)
    """Of the rows that change a closed month. The others may still be imported."""
    left_out: list[Place] = field(default_factory=list)
    """New or changed rows that are to be imported in the ordinary way."""

    def rerated(self, inputs: Inputs) -> Inputs:
        """With only the corrected interest rates and orders."""
        return replace(inputs, facts=self._facts(inputs, ABOUT_INTEREST))

    def applied(self, inputs: Inputs) -> Inputs:
        sums: dict[tuple[Month, Month, str, str], Decimal] = defaultdict(Decimal)
        for total in inputs.totals:
            sums[total.booked, total.period, total.category, total.kind] += total.amount
        for _, (entry, booked, _, _) in self.entries:
            sums[booked, entry.period, entry.category, entry.kind] += entry.amount
        totals = tuple(EntryTotal(*key, amount) for key, amount in sums.items())
        return Inputs(totals, self._facts(inputs, RESTATED_FACTS))

    def _facts(self, inputs: Inputs, kinds: tuple[type[Fact], ...]) -> tuple[Fact, ...]:
        facts = {fact.record: fact for fact in inputs.facts}
        for number, (_, new) in enumerate(self.facts, max(facts, default=0) + 1):
            if isinstance(new.fact, kinds):
                facts[new.replaces or number] = replace(new.fact, record=new.replaces or number)
        return tuple(facts.values())


def corrections_in(
    files: Sequence[FileRead], ledger: Reader, cutoff: Cutoff, supersedes: Collection[ImportName]
) -> Corrections:
    """Rows are matched as `import --replace` matches them, but as if no month were closed."""
    terms = cutoff.terms
    plans = _plans(files, ledger, Cutoff(terms, ()), supersedes)
    problems = [problem for plan in plans for problem in plan.problems]
    found, marked = Corrections(), list[tuple[Place, tuple[str, ...]]]()
    for plan in plans:
        ordinary = _for_an_open_month(plan, cutoff)
        ordinary |= {n.line for n in plan.facts if not can_be_restated(n.fact, cutoff)}
        found.left_out += map(plan.place, sorted(ordinary, key=line_and_cell))
        withdrawn = {old.record: old.place for line, old in plan.reversed if not line}
        for new in plan.entries:
            place = withdrawn.get(new.reverses or 0) or plan.place(new.line)
            if new.line in ordinary:
                continue
            if _is_ordinary(new, cutoff):
                found.left_out.append(place)
                continue
            found.entries.append((place, new))
            marked.append((place, marks_of(new.entry, new.reverses)))
        for row in (new for new in plan.facts if new.line not in ordinary):
            found.facts.append((place := plan.place(row.line), row))
            is_added = not row.replaces and (row.fact.repeats or _is_for_closed(row.fact, cutoff))
            if row.replaces in cutoff.used or is_added:
                marked.append((place, marks := marks_of_fact(row.fact, row.replaces)))
                found.fact_marks.append(marks[0])
    settled = settled_by(fact for fact in ledger.facts() if isinstance(fact, Order))
    problems += [
        Problem(place, f"the order in {settled[each].docket} has settled this.", FURTHER)
        for place, marks in marked
        for each in marks
        if each in settled
    ]
    if problems:
        raise InputError(dict.fromkeys(problems))
    return found


def _is_for_closed(fact: Fact, cutoff: Cutoff) -> bool:
    """A month's own rate takes the place of its year's, though it replaces no row."""
    return isinstance(fact, InterestRate) and bool(fact.period and fact.period < cutoff.first_open)


def _is_ordinary(new: NewEntry, cutoff: Cutoff) -> bool:
    return new.booked >= cutoff.first_open or has_own_true_up(new.entry.kind, cutoff.terms)


def _for_an_open_month(plan: Plan, cutoff: Cutoff) -> set[Spot]:
    """The lines that an ordinary import will settle, as either half of their change is ordinary."""
    ordinary = [new for new in plan.entries if _is_ordinary(new, cutoff)]
    # A new row may be the other half of a withdrawal.
    withdrawn = {new.entry[:3] for new in ordinary if not new.line}
    lines = {new.line for new in plan.entries if withdrawn and new.entry[:3] in withdrawn}
    return ((lines - plan.replaced_lines) | {new.line for new in ordinary}) - {NO_LINE}


def _plans(
    files: Sequence[FileRead], ledger: Reader, cutoff: Cutoff, supersedes: Collection[ImportName]
) -> list[Plan]:
    reads = [
        (Plan(str(file.path), read.sheet, read.replaces, read.is_crossed), read)
        for file in files
        for read in file.tables
    ]
    rows = [(plan, line, row) for plan, read in reads for line, row in read.located]
    entries = [(plan, line, row) for plan, line, row in rows if isinstance(row, Entry)]
    facts = [(plan, line, row) for plan, line, row in rows if isinstance(row, Fact)]
    _, gone = superseded(imports_in(ledger), supersedes, files)
    plan_entries(entries, held_for(entries, ledger, True, gone, ledger.head().record), cutoff)
    plan_facts(facts, ledger.facts(), ledger.fact_places(), cutoff, may_replace=True)
    return [plan for plan, _ in reads]


def with_changes(settings: Settings, changes: Mapping[str, object]) -> Settings:
    if fixed := [name for name in STRUCTURAL_SETTINGS if name in changes]:
        raise ReconError(
            f"{fixed[0]} cannot be restated: it decides which bills a factor went on. "
            "To see its effect, run the same files in a new book."
        )
    values = {name: getattr(settings, name) for name in Settings.model_fields}
    return validated(Settings, {**values, **changes}, "«Change a setting»")
