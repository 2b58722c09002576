"""Interest, performed again. It shares no arithmetic with the engine, so that it can disagree.

Days are counted one at a time, and amounts are whole cents or exact fractions of them.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedure import AuditException, Procedure
from recon.core.money import accounting, from_cents
from recon.core.periods import Month
from recon.core.rows import DAMAGES, BillingMonth, InterestRate, Order
from recon.trueup.determination import Determination


class Accrual(NamedTuple):
    label: str
    booked: Decimal
    cents: int
    """As performed again."""
    owed_to_customers: bool = False
    key: tuple[object, ...] = ()


def reperformed(work: Fieldwork) -> Procedure:
    exceptions, tested = [], 0
    for month, category in work.categories_by_month():
        for accrual in Reperformance(work, month, category).accruals():
            again = from_cents(accrual.cents)
            tested += bool(again or accrual.booked)
            if gap := accrual.booked - again:
                message = (
                    f"{accrual.label} was closed as {accounting(accrual.booked)}, but comes to "
                    f"{accounting(again)}."
                )
                effect = -gap if accrual.owed_to_customers else gap
                exceptions.append(
                    AuditException(message, effect, month.period, category, key=accrual.key)
                )
    return Procedure(
        "interest",
        "Interest follows the rates and orders in the book",
        "other",
        "Interest on orders, balances and amounts held is what the book's rates and settings give.",
        f"Amounts of interest that arose in the year: {tested:,}.",
        "Worked out the interest due in each month and category, with arithmetic written apart "
        "from the true-up's, and compared it to the cent. The rates and the orders' dates are "
        "those imported, and were not compared with the regulator's own documents.",
        tuple(exceptions),
    )


def _whole(cents: Fraction) -> int:
    size = int(abs(cents) + Fraction(1, 2))
    return -size if cents < 0 else size


class Reperformance:
    def __init__(self, work: Fieldwork, month: Determination, category: str) -> None:
        self.work, self.month, self.category = work, month, category
        self.rider, self.settings = month.terms.rider, month.terms.settings
        closed = work.evidence.closed
        self.earlier = [m for m in closed if m.period < month.period and category in m.effective]

    def accruals(self) -> Iterator[Accrual]:
        for name in (component.name for component in self.rider.components):
            base = self._balance(name) if self.rider.interest.on_balance else Fraction()
            yield self._monthly(f"Interest on the {name} balance", name, "interest", base)
        if self.rider.contingency and self.rider.contingency.carrying_charge:
            held = self._now(DAMAGES, "opening")
            accrual = self._monthly("The carrying charge", DAMAGES, "carrying_charge", held)
            yield accrual._replace(owed_to_customers=True)
        for charge in self.rider.charges:
            if charge.interest_on_deferred:
                held = self._before(charge.name, "held_back")
                yield self._monthly(f"Interest on {charge.name}", charge.name, "interest", held)
        for order in self.work.inputs.rows(Order):
            if order.category == self.category:
                yield from self._order(order)

    def _balance(self, name: str) -> Fraction:
        if self.settings.interest_base == "remaining_balance":
            return self._before(name, "remaining_balance")
        # An order bears its own interest until the factor that holds it is billed.
        waiting = (m for m in self.earlier if m.effective[self.category] > self.month.period)
        base = self._now(name, "opening_balance") - self._before(name, "orders_deferred")
        base -= sum(self._cents(month, name, "ordered") for month in waiting)
        if self.settings.interest_base == "average":
            received = self._now(name, "revenue") + self._now(name, "factor_revenue")
            received += self._now(name, "absorbed")
            base += (self._now(name, "cost") - received) / 2
        return base

    def _order(self, order: Order) -> Iterator[Accrual]:
        scope, label = f"order {order.record}", f"Interest on the order in {order.docket}"
        monthly = self._monthly(label, scope, "interest", self._before(scope, "left"))
        yield monthly._replace(key=order.key)
        begun = any(m.effective[self.category] >= order.first_effective for m in self.earlier)
        if not begun and self.month.effective[self.category] >= order.first_effective:
            booked = self.month.value(self.category, scope, "accrued_interest")
            cents = 0 if order.component == DAMAGES else self._daily(order)
            yield Accrual(label, booked, cents, key=("accrued", *order.key))

    def _daily(self, order: Order) -> int:
        count = (self._last_day(order) - order.flowed_on).days + 1
        days = (order.flowed_on + timedelta(days=n) for n in range(count))
        compounding, accrued = self.settings.compounding, 0
        for _, run in groupby(days, lambda day: (day.year, compounding == "monthly" and day.month)):
            base = Fraction(order.amount) * 100 + (0 if compounding == "none" else accrued)
            for _, piece in groupby(run, self._row):
                accrued += self._rounded(sum((self._one_day(base, d) for d in piece), Fraction()))
        return accrued

    def _rounded(self, cents: Fraction) -> int:
        step = 1 if self.rider.dollar_places else 100
        return _whole(cents / step) * step

    def _last_day(self, order: Order) -> date:
        end = order.decided_on
        if self.rider.orders and self.rider.orders.interest_until == "first_effective":
            billing = self.work.inputs.find(BillingMonth, order.first_effective)
            known = billing and billing.record < self.work.evidence.close_records[self.month.period]
            end = billing.starts_on if billing and known else order.first_effective.first_day
        return end - timedelta(days=1)

    def _one_day(self, cents: Fraction, day: date) -> Fraction:
        year = day.year
        actual = (date(year + 1, 1, 1) - date(year, 1, 1)).days
        days = actual if self.settings.day_count == "actual/actual" else 365
        return cents * self._rate(day) / days

    def _monthly(self, label: str, scope: str, name: str, cents: Fraction) -> Accrual:
        again = self._rounded(cents * self._rate(self.month.period.first_day) / 12)
        return Accrual(
            label, self.month.value(self.category, scope, name), again, key=(scope, name)
        )

    def _row(self, day: date) -> InterestRate | None:
        return self.work.inputs.rate_in(Month.of(day))

    def _rate(self, day: date) -> Fraction:
        """A month closes without its rate only if nothing bears interest."""
        row = self._row(day)
        return Fraction(row.annual_percent if row else 0) / 100

    def _cents(self, month: Determination, scope: str, name: str) -> Fraction:
        return Fraction(month.value(self.category, scope, name)) * 100

    def _now(self, scope: str, name: str) -> Fraction:
        return self._cents(self.month, scope, name)

    def _before(self, scope: str, name: str) -> Fraction:
        return self._cents(self.earlier[-1], scope, name) if self.earlier else Fraction()
