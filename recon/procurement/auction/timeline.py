"""The auction's deadlines. Rider MV 4.F."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from recon.core.hours import DAY, business_days_from
from recon.core.periods import months_after
from recon.procurement.auction.rows import AuctionDate, Lapse
from recon.procurement.auction.terms import Step, Timeline

EARLIEST, COMMENCEMENT, COMPLETION = "earliest_commencement", "commencement", "completion"
ACTION, DECLARATION, SIGNED = "formal_action", "declaration", "contracts_signed"
ORDER = ((COMMENCEMENT, COMPLETION), (COMPLETION, ACTION), (DECLARATION, SIGNED))


def step_names(timeline: Timeline) -> list[str]:
    return list(dict.fromkeys(name for step in timeline.steps for name in (step.of, step.step)))


def reference_steps(timeline: Timeline) -> set[str]:
    """Those from which others are counted."""
    return {step.of for step in timeline.steps}


def due_on(step: Step, start: date, holidays: Collection[date] = ()) -> date:
    """A deadline in calendar days or months does not move for a weekend."""
    if step.unit == "business days":
        return business_days_from(start, step.count, holidays)
    if step.unit == "months":
        return months_after(start, step.count)
    return start + step.count * DAY


@dataclass(frozen=True)
class Calendar:
    """One auction's dates, as they apply to one of its sections."""

    timeline: Timeline
    dates: Sequence[AuctionDate]
    section: str
    holidays: Collection[date] = ()

    def rows(self, step: str) -> list[AuctionDate]:
        return [row for row in self.dates if row.step == step and row.section in ("", self.section)]

    def reference(self, step: str) -> AuctionDate | None:
        """The auction is complete when its last section closes. Otherwise a section's own date."""
        if step == COMPLETION:
            closes = (row for row in self.dates if row.step == step)
            return max(closes, key=lambda row: row.happened_on, default=None)
        return max(self.rows(step), key=lambda row: bool(row.section), default=None)

    @property
    def stopped_by(self) -> AuctionDate | None:
        """The Commission's formal action, unless it came too late to stop the section."""
        action, completion = self.reference(ACTION), self.reference(COMPLETION)
        if action and completion:
            days = self.timeline.action_days
            if action.happened_on > business_days_from(completion.happened_on, days, self.holidays):
                return None
        return action

    @property
    def is_initial(self) -> bool:
        start = self.reference(EARLIEST) or self.reference(COMMENCEMENT)
        return start is not None and start.happened_on.year == self.timeline.initial_from.year

    @property
    def steps(self) -> list[Step]:
        auctions = ("all", "initial" if self.is_initial else "later")
        outcomes = ("any", "stopped" if self.stopped_by else "successful")
        return [s for s in self.timeline.steps if s.auctions in auctions and s.outcome in outcomes]

    @property
    def missing(self) -> list[str]:
        needed = (name for s in self.steps if not s.optional for name in (s.of, s.step))
        return [name for name in dict.fromkeys(needed) if not self.rows(name)]

    @property
    def due_by_the_hour(self) -> list[AuctionDate]:
        """The rows that fall on their last day, where the rider sets an hour."""
        return [
            row
            for step in self.steps
            if step.hour is not None and (start := self.reference(step.of))
            for row in self.rows(step.step)
            if row.happened_on == due_on(step, start.happened_on, self.holidays)
        ]

    def lapses(self) -> Iterator[Lapse]:
        for step in self.steps:
            if start := self.reference(step.of):
                for row in self.rows(step.step):
                    yield from self._untimely(step, start, row)
        yield from self._out_of_order()
        yield from self._outside_initial_window()

    def _untimely(self, step: Step, start: AuctionDate, row: AuctionDate) -> Iterator[Lapse]:
        due = due_on(step, start.happened_on, self.holidays)
        happened, limit = f"{row.happened_on}", f"{due}"
        if step.hour is not None and row.happened_at and row.happened_on == due:
            happened += f" at {row.happened_at}"
            limit += f" at {step.hour:02}:00"
        late = happened > limit and step.bound != "no earlier than"
        early = happened < limit and step.bound != "no later than"
        if late or early:
            unit = step.unit.removesuffix("s") if abs(step.count) == 1 else step.unit
            span = f"{abs(step.count)} {unit} {'after' if step.count > 0 else 'before'} "
            yield Lapse(
                f"{step.title} ({_about(row)}) is dated {happened}. It was due "
                f"{'on' if step.bound == 'exactly' else step.bound} {limit}: "
                f"{span if step.count else ''}{_dated(start)}.",
                (row, start),
            )

    def _out_of_order(self) -> Iterator[Lapse]:
        if action := self.stopped_by:
            for row in (*self.rows(DECLARATION), *self.rows(SIGNED)):
                yield Lapse(
                    f"The Commission's action of {action.happened_on} stopped the {self.section} "
                    f"section, yet it has {_dated(row)} ({_about(row)}).",
                    (row, action),
                )
        for first, second in ORDER:
            start = self.reference(first)
            for row in self.rows(second):
                if start and row.happened_on < start.happened_on:
                    message = f"Out of order ({_about(row)}): {_dated(row)}, but {_dated(start)}."
                    yield Lapse(message, (row, start))

    def _outside_initial_window(self) -> Iterator[Lapse]:
        first, last = self.timeline.initial_from, self.timeline.initial_through
        start = self.reference(COMMENCEMENT)
        if start and self.is_initial and not first <= start.happened_on <= last:
            when = f"on {first}" if first == last else f"from {first} through {last}"
            message = f"The initial auction began on {start.happened_on}. It was to begin {when}."
            yield Lapse(message, (start,))


def _about(row: AuctionDate) -> str:
    parts = (f"auction {row.auction}", row.section and f"{row.section} section", row.party)
    return ", ".join(filter(None, parts))


def _dated(row: AuctionDate) -> str:
    return f"{row.step.replace('_', ' ')} on {row.happened_on}"
