"""One customer's settings and rates, read as figures that name their key."""

from datetime import date
from decimal import Decimal
from typing import NoReturn

from pydantic import BaseModel

from recon.billing.hourly.book_rates import BookRates
from recon.billing.hourly.capacity_days import days_from
from recon.billing.hourly.settings import FILE, Customer, Rates, Settings
from recon.billing.hourly.workings import Workings
from recon.core.derivation import Figure, Source
from recon.core.errors import InputError, Place, Problem
from recon.core.hours import DAY
from recon.core.periods import Month

LONGEST_PERIOD = 70


class Agreement:
    """Notes each key that is missing and goes on, so that one run names them all."""

    def __init__(self, settings: Settings, number: int, book: BookRates | None = None) -> None:
        self.settings, self.customer = settings, settings.customers[number - 1]
        self.work = Workings(self.customer.account)
        self.first_day = self.customer.first_day or settings.first_day
        self.last_day = self.customer.last_day or settings.last_day
        self.billing_month = settings.billing_month or Month.of(self.last_day)
        self._in_force = book(self.billing_month, self.customer.service) if book else {}
        self.notes: list[str] = []
        self._prefix = f"customers[{number}]"
        self._missing: dict[str, Problem] = {}
        if not 1 <= days_from(self.first_day, self.last_day) <= LONGEST_PERIOD:
            self.refuse(
                f'"first_day" and "last_day" give a period from {self.first_day} to '
                f"{self.last_day}.",
                f"Give one billing period, of 1 to {LONGEST_PERIOD} days.",
            )

    @property
    def last_served(self) -> date:
        switch = self.customer.switch
        return min(self.last_day, switch.switched_on - DAY) if switch else self.last_day

    def key(self, name: str) -> str:
        return f"{self._prefix}.{name}"

    def has(self, name: str) -> bool:
        return getattr(self._table(name)[0], name) is not None

    def is_own(self, name: str) -> bool:
        return getattr(self.customer.rates, name) is not None

    def __getitem__(self, name: str) -> Figure:
        table, key = self._table(name)
        field, value = type(table).model_fields[name], getattr(table, name)
        source = Source(FILE, column=key)
        if ours := self._in_force.get(name):
            if value not in (None, ours.value):
                self.refuse(
                    f'the key "{key}" is {value}, but the book has {ours.value} ({ours.origin}).',
                    "Take the key out, or correct the book.",
                )
            value, source = ours.value, Source("The book", column=ours.origin)
        if value is None:
            remedy = f"Add it; write {1 if field.description == 'factor' else 0} if none applies."
            message = f'the key "{key}" is missing: {field.title} ({field.description}).'
            self._missing[key] = Problem(Place(FILE), message, remedy)
            value = Decimal()  # Never billed: `require_complete` raises first.
        return self.work.given(name, str(field.title), value, str(field.description), source)

    def days(self, name: str, label: str, first: date, last: date) -> Figure:
        source = Source(FILE, column=f"{first} through {last}")
        return self.work.given(name, label, Decimal(days_from(first, last)), "days", source)

    def days_served(self) -> Figure:
        return self.days("days", "Days of service", self.first_day, self.last_served)

    def billed(self, line: str, label: str, value: Decimal) -> Figure:
        source = Source(FILE, column=self.key(f"billed.{line}"))
        return self.work.given(f"billed_{line}", f"Billed: {label}", value, "$", source)

    def unused(self) -> list[str]:
        """The customer's own figures that no line of its bill read."""
        read = {key.name for key in self.work.figures}
        tables = {"": self.customer, "rates.": self.customer.rates}
        return [
            f"{prefix}{name}"
            for prefix, table in tables.items()
            for name, value in table
            if isinstance(value, Decimal) and name not in read
        ]

    def require_complete(self) -> None:
        if self._missing:
            raise InputError(self._missing.values())

    def refuse(self, message: str, remedy: str) -> NoReturn:
        problem = Problem(Place(FILE), f'account "{self.customer.account}": {message}', remedy)
        raise InputError([*self._missing.values(), problem])

    def _table(self, name: str) -> tuple[BaseModel, str]:
        if name in Customer.model_fields:
            return self.customer, self.key(name)
        if name in Rates.model_fields and self.is_own(name):
            return self.customer.rates, self.key(f"rates.{name}")
        return self.settings.rates, f"rates.{name}"
