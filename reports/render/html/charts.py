"""Where a chart's marks go. Floats here are positions; each printed number is a Decimal's."""

from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from textwrap import wrap
from typing import Literal

from recon.core.money import accounting
from reports.render.document import Amount, Chart, Column, Row, Schedule
from reports.render.pdf.charts import ticks

WIDTH, NARROW_WIDTH, HEIGHT = 880, 380, 280
TOP, BOTTOM = 12, 250
LETTER = 7
WIDEST_BAR = 28
WIDEST_STEP = 64
CAPTION_LINE = 14


@dataclass(frozen=True)
class Mark:
    """A point at (x, y), or a bar centred on x that runs from zero to y."""

    x: float
    y: float
    label: str
    amount: Amount


@dataclass(frozen=True)
class Step:
    """A bar of a bridge, centred on x. It runs from `start` to `end`, where the next begins."""

    x: float
    start: float
    end: float
    next_x: float | None
    kind: Literal["level", "rise", "fall"]
    label: str
    caption: list[str]
    amount: Amount


class Plot:
    height, bottom = HEIGHT, BOTTOM

    def __init__(self, chart: Chart, width: int = WIDTH) -> None:
        self.chart, self.width = chart, width
        self._ticks = ticks(chart.heights())
        self.left = LETTER * max(len(accounting(tick)) for tick in self._ticks) + 14
        self._slot = (width - self.left) / max(1, len(chart.labels))
        self.radius = round(min(max(self._slot / 4, 1.5), 4.5), 1)
        self.bar = round(min(self._slot * 0.76 / max(1, len(chart.series)), WIDEST_BAR), 1)
        # A bridge has an amount above each bar, and a name of several lines below it.
        self._top = TOP + CAPTION_LINE * (chart.kind == "bridge")
        self.zero = self._y(Decimal())
        if chart.kind == "bridge":
            self.bar = round(min(self._slot * 0.62, WIDEST_STEP), 1)
            self.height += CAPTION_LINE * (max(len(step.caption) for step in self.steps()) - 1)

    def narrow(self) -> "Plot":
        return Plot(self.chart, NARROW_WIDTH)

    def grid(self) -> list[tuple[float, str]]:
        return [(self._y(tick), accounting(tick)) for tick in self._ticks]

    def labels(self) -> list[tuple[float, str]]:
        """As many as fit side by side."""
        if self.chart.kind == "bridge":
            return []
        labels = self.chart.labels
        every = ceil((LETTER * max(map(len, labels), default=0) + 6) / self._slot)
        spaced = ((self._x(index), labels[index]) for index in range(0, len(labels), every))
        return [(min(x, self.width - LETTER * len(text) / 2), text) for x, text in spaced]

    def marks(self, number: int) -> list[Mark]:
        chart = self.chart
        shift = self.bar * (number - (len(chart.series) - 1) / 2) if chart.kind == "bar" else 0
        return [
            Mark(round(self._x(index) + shift, 1), self._y(point.value), chart.labels[index], point)
            for index, point in enumerate(chart.series[number].points)
            if point
        ]

    def steps(self) -> list[Step]:
        chart, found = self.chart, []
        for index, (start, end) in enumerate(chart.spans()):
            label, is_last = chart.labels[index], index == len(chart.labels) - 1
            found.append(
                Step(
                    self._x(index),
                    self._y(start),
                    self._y(end),
                    None if is_last else self._x(index + 1),
                    "level" if is_last or not index else "rise" if end > start else "fall",
                    label,
                    wrap(label, max(1, int(self._slot // LETTER)), break_long_words=False),
                    chart.series[0].points[index] or Amount(end - start, chart.unit),
                )
            )
        return found

    def path(self, number: int) -> str:
        """A gap lifts the pen."""
        moves, pen = [], "M"
        for index, point in enumerate(self.chart.series[number].points):
            if point:
                moves.append(f"{pen}{self._x(index)} {self._y(point.value)}")
            pen = "L" if point else "M"
        return " ".join(moves)

    def in_words(self) -> str:
        sentences = [f"{self.chart.kind.capitalize()} chart: {self.chart.title}."]
        if self.chart.kind == "bridge":
            steps = "; ".join(f"{step.label} {step.amount.value:,f}" for step in self.steps())
            return f"{sentences[0]} In {self.chart.unit}: {steps}."
        for number, series in enumerate(self.chart.series):
            if marks := self.marks(number):
                low, high = (pick(marks, key=lambda m: m.amount.value) for pick in (min, max))
                sentences.append(
                    f"{series.name}, in {self.chart.unit}: lowest {low.amount.value:,f} in "
                    f"{low.label}, highest {high.amount.value:,f} in {high.label}."
                )
        return " ".join(sentences)

    def as_schedule(self) -> Schedule:
        chart = self.chart
        rows = tuple(
            Row((label, *(series.points[index] or "" for series in chart.series)))
            for index, label in enumerate(chart.labels)
        )
        columns = (Column(""), *(Column(series.name, chart.unit) for series in chart.series))
        return Schedule(chart.title, columns, rows)

    def _x(self, index: int) -> float:
        return round(self.left + self._slot * (index + 0.5), 1)

    def _y(self, value: Decimal) -> float:
        low, high = self._ticks[0], self._ticks[-1]
        return round(BOTTOM - (BOTTOM - self._top) * float((value - low) / (high - low)), 1)
