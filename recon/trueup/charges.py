"""Rider MV Appendix B: the charges for BGS-LRTP's contingency supply, each with its own true-up.

A charge has a base, for the month that it applies to, and an adjustment that returns what earlier
months over- or under-recovered. `to_recover` is what it asks for beyond costs still to come.
"""

from dataclasses import dataclass

from recon.core.charge_measures import ACTUAL, BILLED, FORECAST, LIMIT, MONTHS, PROJECTED_COST, RATE
from recon.core.derivation import DOLLARS, NOTHING, Expr, larger, smaller, total
from recon.core.periods import Month
from recon.core.rows import ChargeInput, SettlementParts
from recon.riders.provisions import SETTLEMENT_PARTS, Charge
from recon.trueup.amortization import Spread, from_before_the_book
from recon.trueup.charge_revenue import charge_revenue, months_charged
from recon.trueup.in_flight import intended, waiting
from recon.trueup.interest import one_month_of_interest
from recon.trueup.settlement_energy import beyond_the_entries, energy_cost
from recon.trueup.step import Step


def determine_charges(step: Step) -> None:
    for charge in step.rider.charges:
        working = ChargeStep(step, charge)
        if charge.category == step.category and working.is_in_use:
            working.determine()


@dataclass(frozen=True)
class ChargeStep:
    step: Step
    charge: Charge

    @property
    def applies_to(self) -> Month:
        return self.charge.applies_to(self.step.period, self.step.effective)

    @property
    def is_in_use(self) -> bool:
        """From its first entry or input, and for as long as it has anything to settle."""
        step, scope = self.step, self.charge.name
        unbilled = [month for month in step.earlier if step.effective_of(month) >= step.period]
        return bool(
            any(map(step.has_entries, self.charge.kinds))
            or any(r.period == self.applies_to and r.measure != BILLED for r in self._rows())
            or self._has_parts
            or months_charged(step, self.charge)
            or any(step.then(m, scope, name) for m in unbilled for name in ("charge", "to_recover"))
            or step.last_month(scope, "closing_balance")
            or step.last_month(scope, "deferred")
            or any(
                row.effective and row.effective >= step.period for row in step.opening_rows(scope)
            )
        )

    @property
    def _has_parts(self) -> bool:
        return bool(self.step.inputs.find(SettlementParts, self.step.period, self.charge.name))

    def determine(self) -> None:
        step, charge, scope = self.step, self.charge, self.charge.name
        self._require_entries()
        opening = step.carried(scope, "closing_balance", scope)
        opening = self._named("opening_balance", "Opening balance", opening)
        cost = total(map(step.entries, charge.cost_kinds))
        own = self._own_settlement_costs()
        for change in beyond_the_entries(step, charge):
            cost += change
        if charge.transfer_kind:
            cost -= step.entries(charge.transfer_kind)
        cost = self._named("cost", "Cost", cost)
        revenue = self._named("factor_revenue", "Revenue", charge_revenue(step, charge))
        held = step.last_month(scope, "held_back")
        accrues = charge.interest_on_deferred and held
        interest = one_month_of_interest(step, held) if accrues else NOTHING
        interest = self._named("interest", "Interest on what was held back", interest)
        asked = self._named("intended", "Set to be recovered in this month", intended(step, scope))

        earlier = from_before_the_book(step, scope)
        arisen = cost - total(own.values()) - revenue + asked + earlier.due
        arisen = self._named("arisen", "Under-recovery that arose", arisen)
        due, left = self._adjustment(arisen, held + interest)
        to_recover = self._named("to_recover", "To recover", total([*own.values(), due]))
        self._named("closing_balance", "Closing balance", opening + cost + interest - revenue)
        self._named("in_flight", "Set in charges not yet billed", waiting(step, scope) + to_recover)
        self._named("deferred", "Deferred to later charges", left + earlier.left)

        if charge.method == "projected_cost":
            price = self._projected(due)
        else:
            price = self._at_a_rate(due) if charge.method == RATE else self._settled(own, due)
        self._price("charge", f"{charge.title} ({scope}) for {self.applies_to}", price)

    def _adjustment(self, arisen: Expr, held: Expr) -> Spread:
        """CCAF, ASDADJF, ASADJF or SADJ, in dollars: amortized, then limited, as recorded."""
        due = owed = self._named("owed", "Under-recovery to date", arisen + held)
        running = [
            row
            for row in self._rows()
            if row.measure == MONTHS and row.period <= self.applies_to < row.period + int(row.value)
        ]
        if running:
            first = max(row.period for row in running)
            months = self._input(first, MONTHS, "Months of amortization", "months")
            paid = self.applies_to.months_since(first)
            due = arisen + (held / (months - paid)).rounded() if paid else (owed / months).rounded()
        if self._is_limited():
            base = self._input(self.applies_to - 1, PROJECTED_COST, "Projected cost", DOLLARS)
            most = (base * (self.charge.limit_percent or 0) / 100).rounded()
            most = self._named(
                LIMIT, f"{self.charge.limit_percent}% of the filing month's cost", most
            )
            due = larger(most * -1, smaller(due, most))
        due = self._named("adjustment", self.charge.adjustment, due)
        return Spread(due, self._named("held_back", "Held back", owed - due))

    def _is_limited(self) -> bool:
        chosen = self.step.inputs.find(ChargeInput, self.applies_to, self.charge.name, LIMIT)
        label = "The company's choice to limit the adjustment (1 is yes)"
        return bool(chosen and self._input(self.applies_to, LIMIT, label, ""))

    def _projected(self, adjustment: Expr) -> Expr:
        """CCC = (CSCC + CCAF) / EOPD."""
        base = self._input(self.applies_to, PROJECTED_COST, "Projected cost", DOLLARS)
        return self._per_unit(base + adjustment, self._quantity(FORECAST, "Forecast"))

    def _at_a_rate(self, adjustment: Expr) -> Expr:
        """ASC = ASDC + ASDADJF, or ASEC + ASADJF. Each is rounded by itself."""
        label, unit = "Transmission provider's rate", self.charge.unit
        rate = self._input(self.applies_to, RATE, label, unit).rounded(self.charge.places)
        added = self._per_unit(adjustment, self._quantity(FORECAST, "Forecast"))
        base = self._price("base_rate", label, rate)
        return base + self._price("adjustment_rate", self.charge.adjustment, added)

    def _settled(self, own: dict[str, Expr], adjustment: Expr) -> Expr:
        """MSA = MSRSG + MSE + MSC + SADJ, each over the month's actual usage."""
        usage = self._quantity(ACTUAL, "Actual")
        parts = [
            self._price(f"{part}_rate", SETTLEMENT_PARTS[part], self._per_unit(cost, usage))
            for part, cost in own.items()
        ]
        added = self._per_unit(adjustment, usage)
        return total([*parts, self._price("adjustment_rate", self.charge.adjustment, added)])

    def _own_settlement_costs(self) -> dict[str, Expr]:
        """Those of the usage month itself. Resettlements of earlier months belong in SADJ."""
        if self.charge.method != "settlement":
            return {}
        kinds = zip(SETTLEMENT_PARTS, self.charge.cost_kinds, strict=True)
        own = {part: self.step.entries_for(kind, self.step.period) for part, kind in kinds}
        derived = energy_cost(self.step, self.charge)
        return own if derived is None else own | {"energy": derived}

    def _require_entries(self) -> None:
        """A month in which the charge was billed, or its costs arose, must say what it cost."""
        step, kinds = self.step, self.charge.cost_kinds
        is_needed = self.charge.method == "settlement" or months_charged(step, self.charge)
        is_entered = any(step.inputs.own(step.period, step.category, kind) for kind in kinds)
        if is_needed and not (is_entered or self._has_parts):
            step.cannot("input", f"an entry of kind {' or '.join(kinds)} for {step.period}")

    def _per_unit(self, dollars: Expr, quantity: Expr) -> Expr:
        """With no quantity the charge is zero, and the dollars come back in a later adjustment."""
        if not quantity:
            return NOTHING
        scaled = dollars * self.charge.per_dollar if self.charge.per_dollar > 1 else dollars
        return (scaled / quantity).rounded(self.charge.places)

    def _rows(self) -> list[ChargeInput]:
        return [row for row in self.step.inputs.rows(ChargeInput) if row.charge == self.charge.name]

    def _quantity(self, measure: str, label: str) -> Expr:
        unit = self.charge.quantity
        return self._input(self.applies_to, measure, f"{label} {unit}", unit)

    def _input(self, period: Month, measure: str, label: str, unit: str) -> Expr:
        name = self.charge.name
        row = self.step.inputs.find(ChargeInput, period, name, measure)
        if row is None:
            where = f"in the table {ChargeInput.table}"
            return self.step.cannot("input", f"{measure} of {name} for {period} {where}")
        suffix = "" if period == self.applies_to else f" for {period}"
        return self.step.read(row, "value", f"{name} {measure}{suffix}", f"{label}, {period}", unit)

    def _named(self, name: str, label: str, expr: Expr) -> Expr:
        return self.step.dollars(self.charge.name, name, label, expr, self.charge.citation)

    def _price(self, name: str, label: str, expr: Expr) -> Expr:
        charge, key = self.charge, self.step.key(self.charge.name, name)
        return self.step.sheet.derive(key, label, expr, charge.citation, charge.unit, charge.places)
