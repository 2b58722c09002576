"""One month's factor for one category, line by line, from its entries to its proof."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from recon.core.derivation import DOLLARS, INPUTS, Figure, Formula, Key, Operation, operands_of
from recon.core.rows import BILLED, FORECAST
from recon.riders.definition import Component, Rider, TermName
from recon.trueup.determination import CATEGORY, ENTRIES, ZONES, Determination
from recon.trueup.rate_periods import FOR_THE_PERIOD, PERIOD_FORECAST, WAITING
from recon.trueup.sharing import ABSORBED
from recon.trueup.statement import LABELS, lines_for
from reports.render.document import Amount, Block, Column, Prose, Row, RowRole, RowStyle, Schedule
from reports.schedules.clauses import sharing_blocks
from reports.schedules.statement import SIGNS, less, line_labels, taken_lines

COLUMNS = (Column(""), Column("Unit"), Column("Amount"))
KINDS = {
    "cost": "Supply cost accrued",
    "revenue": "Supply revenue billed",
    "contingency_cost": "Contingency supply bought",
    "contingency_base": "Contingency supply at the cost already in prices",
}
ACTIVITY = ("cost", "revenue", "factor_revenue", "intended", "ordered", "to_recover")


@dataclass(frozen=True)
class Workpaper:
    month: Determination
    category: str
    figures: Mapping[Key, Figure]
    """Of every month, since a formula may read an earlier one."""

    @property
    def rider(self) -> Rider:
        return self.month.terms.rider

    def blocks(self) -> Iterator[Block]:
        yield from sharing_blocks([self.month], self.category)
        if not self.rider.has_factor:
            yield from (self._factor_revenue([]), self._proof())
            return
        idle = [c for c in self.rider.components[1:] if not self._is_active(c)]
        active = [c for c in self.rider.components if c not in idle]
        yield from map(self._factor, active)
        yield from self._instalments()
        for component in idle:
            if self.category in component.excluded_categories:
                yield Prose(f"{self.category} has no {component.name}.", style="note")
            else:
                yield Prose(
                    f"Every term of the {self.category} {component.name} is zero.", style="note"
                )
        yield self._factor_revenue(active)
        yield self._proof()

    def _is_active(self, component: Component) -> bool:
        names = (*ACTIVITY, "cents_per_kwh")
        return any(self.month.value(self.category, component.name, name) for name in names)

    def _factor(self, component: Component) -> Schedule:
        scope = component.name
        rows = [
            *self._term(component, "cost"),
            *self._term(component, "revenue"),
            *self._remaining_balance(component),
        ]
        formula = " + ".join(
            [
                f"{component.symbol('cost')} - {component.symbol('revenue')}"
                + " - Absorbed" * bool(self.rider.sharing),
                component.symbol("remaining_balance"),
                *([component.symbol("ordered")] if self.rider.orders else []),
            ]
        )
        if self.rider.orders:
            rows += self._term(component, "ordered")
        if self.rider.sharing:
            rows.append(self._line(scope, ABSORBED, "Less absorbed by the company", role="less"))
        if not self.rider.factor.is_monthly:
            rows.append(self._line(scope, "bracket", f"Amount for the month: {formula}", "total"))
            rows += self._rate_period(scope)
        elif self._get(scope, "bracket").value != self._get(scope, "to_recover").value:
            rows.append(self._line(scope, "bracket", formula, "total"))
            rows += self._amortization(scope)
            rows.append(self._line(scope, "to_recover", "To recover in this factor", "subtotal"))
        else:
            rows.append(self._line(scope, "to_recover", f"To recover: {formula}", "total"))
        rows += self._division(scope) if self.rider.factor.is_monthly else ()
        notes = (f"{component.citation}.",) if component.citation else ()
        return Schedule(
            f"{self.category}: {component.title} ({scope})", COLUMNS, tuple(rows), notes
        )

    def _term(self, component: Component, name: TermName) -> list[Row]:
        figure = self._get(component.name, name)
        role: RowRole = "less" if name == "revenue" else "add"
        return [*self._parts(figure.formula), _row(figure, style="subtotal", role=role)]

    def _remaining_balance(self, component: Component) -> Iterator[Row]:
        scope, label = component.name, self.month.period.label
        yield self._line(
            scope, "intended", f"What the {scope} billed in {label} was set to recover"
        )
        yield self._line(scope, "factor_revenue", f"Less {scope} revenue in {label}", role="less")
        if self.rider.interest.on_balance:
            yield self._line(scope, "interest")
        yield self._line(scope, "remaining_balance", style="subtotal")

    def _amortization(self, scope: str) -> Iterator[Row]:
        to_recover = self._get(scope, "to_recover")
        for key in operands_of(to_recover.formula):
            if key.name == "instalment" and key.scope == ZONES:
                label = "To amortize, with what earlier months deferred"
                yield self._line(ZONES, "owed", label, role="memo")
        yield from self._parts(to_recover.formula)

    def _instalments(self) -> Iterator[Schedule]:
        rows = []
        for key, due in self.month.figures.items():
            ours = key.category == self.category and key.scope.startswith("amortization")
            if ours and key.name == "instalment":
                owed = self.figures[next(operands_of(due.formula))]
                left = self._get(key.scope, "left")
                rows.append(Row((due.label, *map(Amount.of, (owed, due, left)))))
        columns = (
            Column(""),
            Column("To amortize", DOLLARS, "add"),
            Column("In the factor", DOLLARS, "less"),
            Column("Left to amortize", DOLLARS, "total"),
        )
        note = "An instalment is what is still to amortize, over the months that remain."
        if rows:
            yield Schedule(f"{self.category}: amortization", columns, tuple(rows), (note,))

    def _rate_period(self, scope: str) -> Iterator[Row]:
        effective = self.month.effective[self.category]
        is_new = self.rider.factor.changes_in(effective)
        whole = self._get(scope, FOR_THE_PERIOD if is_new else WAITING)
        yield from self._parts(whole.formula)
        yield _row(whole, style="subtotal")
        if is_new:
            yield self._line(CATEGORY, PERIOD_FORECAST)
        label = f"{scope} from" if is_new else f"{scope}, set earlier, for"
        yield self._line(scope, "cents_per_kwh", f"{label} {effective.label}", "total", "result")

    def _division(self, scope: str) -> Iterator[Row]:
        """Where an earlier month has the same effective month, both are divided together."""
        factor = self._get(scope, "cents_per_kwh")
        read = dict.fromkeys(operands_of(factor.formula))
        earlier = [self.figures[key] for key in read if key.period != factor.key.period]
        for figure in earlier:
            if figure.unit == DOLLARS:
                yield _row(figure, f"To recover from {figure.key.period}, in the same factor")
        yield self._line(INPUTS, FORECAST)
        for figure in earlier:
            if figure.unit != DOLLARS:
                yield _row(figure, f"Less the part of the factor set from {figure.key.period}")
        label = f"{scope} for {self.month.effective[self.category].label}"
        yield _row(factor, f"Added to the {label}" if earlier else label, "total", "result")

    def _factor_revenue(self, components: list[Component]) -> Schedule:
        usage = self.month.figure(self.category, INPUTS, BILLED)
        rows = [_row(usage)] if usage else []  # A category with zones is billed in them.
        for component in components:
            rows.append(self._line(component.name, "in_force"))
            if self.month.figure(self.category, component.name, "expected_revenue"):
                rows.append(self._line(component.name, "expected_revenue"))
        rows = [replace(row, role="memo") for row in rows]
        name, notes = self.rider.factor.name, []
        if whole := self.month.figure(self.category, CATEGORY, "factor_revenue"):
            rows += self._parts(whole.formula)
            rows.append(
                _row(
                    whole,
                    line_labels(self.rider)["factor_revenue"]
                    if not self.rider.has_factor
                    else f"{name} revenue",
                    "subtotal",
                )
            )
            if passed_on := self.month.figure(self.category, ZONES, "factor_revenue"):
                rows.append(_row(passed_on, "Of which the common factor's"))
        else:
            collected = self._get(self.rider.supply.name, "factor_revenue")
            rows += [*self._parts(collected.formula), _row(collected, style="subtotal")]
        if len(components) > 1:
            rows += [self._line(c.name, "factor_revenue", f"Of which {c.name}") for c in components]
        if self.month.figure(self.category, CATEGORY, "imputed"):
            notes.append("No factor revenue was recorded for the month, so it is imputed.")
        if self.rider.interest.on_balance:
            rows.append(self._line(self.rider.supply.name, "interest_base"))
            if rate := self.month.rate(self.category):
                rows.append(_row(rate, f"{rate.label}, of which a month bears a twelfth"))
        subject = "revenue and interest" if self.rider.interest.on_balance else "revenue"
        if not self.rider.has_factor:
            name, subject = "recoveries", subject.removeprefix("revenue").strip()
        title = f"{self.category}: {f'{name} {subject}'.strip()} in {self.month.period.label}"
        return Schedule(title, COLUMNS, tuple(rows), tuple(notes))

    def _proof(self) -> Schedule:
        lines = {n: Amount.dollars(e) for n, e in lines_for(self.category, [self.month]).items()}
        labels = line_labels(self.rider)
        added = [name for name in ("ordered", "interest") if lines[name].value]
        taken, unbilled = taken_lines(self.rider), ("in_flight", "deferred")
        gap = Amount.net([lines["closing_balance"]], (lines[name] for name in unbilled))
        rows: tuple[Row, ...] = (
            *(Row((labels[name], lines[name])) for name in ("opening_balance", "cost", *added)),
            *(Row((less(labels[name]), lines[name]), role="less") for name in taken),
            Row((LABELS["closing_balance"], lines["closing_balance"]), "subtotal"),
            *(Row((less(labels[name]), lines[name]), role="less") for name in unbilled),
            Row(("Unexplained", gap), "total"),
        )
        rows = rows if self.rider.has_factor else rows[: -len(unbilled) - 1]
        title = f"Proof of the {self.category} balance, {self.month.period.label}"
        return Schedule(title, (Column(""), Column("Amount", DOLLARS)), rows, (SIGNS,))

    def _parts(self, formula: Formula | None, taken: bool = False) -> Iterator[Row]:
        """A row for each figure that a sum adds or takes away."""
        if isinstance(formula, Key):
            label = self._label(self.figures[formula])
            row = _row(self.figures[formula], less(label) if taken else label)
            yield replace(row, role="less") if taken else row
        elif isinstance(formula, Operation):
            for index, operand in enumerate(formula.operands):
                yield from self._parts(operand, taken != (formula.operator == "-" and index > 0))

    def _label(self, figure: Figure) -> str:
        label, source, key = figure.label, figure.source, figure.key
        if key.name == WAITING and key.period != str(self.month.period):
            label = "Waiting from earlier months"
        if key.scope == ENTRIES and source:
            label = KINDS.get(source.kind, f"{source.kind.replace('_', ' ').capitalize()} recorded")
            if source.kind == "factor_revenue" and not self.rider.has_factor:
                label = "Recoveries recorded"
            if source.period != key.period:
                label += f", for {source.period}"
        return label if key.category == self.category else f"{label}, {key.category}"

    def _get(self, scope: str, name: str) -> Figure:
        return self.month.figures[Key(str(self.month.period), self.category, scope, name)]

    def _line(
        self,
        scope: str,
        name: str,
        label: str = "",
        style: RowStyle = "plain",
        role: RowRole = "add",
    ) -> Row:
        return _row(self._get(scope, name), label, style, role)


def _row(figure: Figure, label: str = "", style: RowStyle = "plain", role: RowRole = "add") -> Row:
    return Row((label or figure.label, figure.unit, Amount.of(figure)), style, role)
