"""The parameters in which one rider's true-up differs from another's."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from recon.core.periods import Month
from recon.core.rows import CONTINGENCY_KINDS, HSS_COST, SUPPLY_KINDS, TRACKED_KINDS
from recon.riders.clauses import PERIOD_MONTHS, Band, as_plain_account, band_faults, contradictions
from recon.riders.forms import WORDS_OF_0_1_0, AuditReport, SheetForm, Words
from recon.riders.parameters import MonthKey
from recon.riders.parameters import Name as Name
from recon.riders.parameters import Parameters as Parameters
from recon.riders.provisions import (
    Charge,
    EventDeadline,
    HourlySupply,
    Procurement,
    Successor,
    Zones,
)

TermName = Literal["cost", "revenue", "remaining_balance", "ordered", "forecast"]
InterestBase = Literal["opening", "average", "remaining_balance"]

RESERVED_NAMES = (
    "damages",
    "entries",
    "hss",
    "inputs",
    "procurement",
    "unbilled",
    "year_to_date",
    "zones",
)
"""Figures and opening rows that belong to no component go by these."""

CITES_RULES = {"mv-2005": r"Rider MV \(2005\)", "mv": r"Rider MV\b(?! \()", "per": r"Rider PER\b"}

DEFAULT_LABELS: dict[TermName, str] = {
    "cost": "Cost",
    "revenue": "Revenue",
    "remaining_balance": "Remaining balance",
    "ordered": "Ordered amount",
    "forecast": "Forecast usage",
}


class Factor(Parameters):
    """The line on the bill: the sum of the components' rounded factors."""

    name: Name
    title: Name
    citation: str = ""
    unit: Name = "¢/kWh"
    quantity: Name = "kWh"
    per_dollar: int = Field(default=100, ge=1, le=1000, strict=True)
    places: int = Field(default=3, ge=0, le=6, strict=True)
    period_months: int = Field(default=1, strict=True)
    """How long a factor stays in force. That is a rate period."""
    first_month: int = Field(default=1, ge=1, le=12, strict=True)
    """A calendar month in which a rate period starts."""
    is_billed: bool = True
    """False in a plain deferral account, whose file has no [factor]."""

    @field_validator("period_months")
    @classmethod
    def _divides_the_year(cls, months: int) -> int:
        if months not in PERIOD_MONTHS:
            raise ValueError("must divide the year. Give 1, 2, 3, 4, 6 or 12")
        return months

    @property
    def is_monthly(self) -> bool:
        return self.is_billed and self.period_months == 1

    def changes_in(self, effective: Month) -> bool:
        return self.is_billed and self.period_of(effective)[0] == effective

    def next_change(self, effective: Month) -> Month:
        """That month, if a rate period starts in it."""
        return self.period_of(effective - 1)[-1] + 1

    def period_of(self, effective: Month) -> list[Month]:
        """The months of the rate period that it is in."""
        start = effective - (effective.number - self.first_month) % self.period_months
        return list(start.through(start + (self.period_months - 1)))

    def usage_column(self, measure: str) -> str:
        """What users call a column of usage: a gas rider's billed_kwh is billed_therms."""
        return measure.replace("_kwh", f"_{self.quantity.casefold()}")


class Component(Parameters):
    name: Name
    title: Name
    basis: Literal["supply", "contingency"] = "supply"
    citation: str = ""
    symbols: dict[TermName, str] = Field(default_factory=dict)
    labels: dict[TermName, str] = Field(default_factory=dict)
    excluded_categories: tuple[Name, ...] = ()
    exclusion_reason: str = ""
    carrying_charge: bool = False

    def label(self, term: TermName) -> str:
        label = self.labels.get(term, DEFAULT_LABELS[term])
        return f"{label} ({self.symbols[term]})" if term in self.symbols else label

    def symbol(self, term: TermName) -> str:
        return self.symbols.get(term, DEFAULT_LABELS[term])


class Orders(Parameters):
    name: Name = "Ordered amount"
    citation: str = ""
    interest_until: Literal["decided_on", "first_effective"] = "decided_on"
    after_discussion: bool = False
    """Whether the company may set one itself, after a discussion with the regulator's staff."""


class Interest(Parameters):
    on_balance: bool = False
    base: InterestBase = "opening"
    """For a book that does not set its own `interest_base`."""
    citation: str = ""
    """The rule under which the regulator sets the yearly rate."""


class AmortizationLimits(Parameters):
    usual_months: int = Field(ge=1, le=120, strict=True)
    most_months: int = Field(ge=1, le=120, strict=True)
    citation: str = ""


class Deadline(Parameters):
    """A yearly date: the last day of a month, or its `day`, plus `days`.

    The month is `months` after the year's last month, or after that month's effective month.
    """

    title: Name
    after: Literal["year_end", "last_effective"] = "year_end"
    months: int = Field(default=0, ge=0, le=24, strict=True)
    day: int = Field(default=31, ge=1, le=31, strict=True)
    days: int = Field(default=0, ge=0, le=366, strict=True)
    owed: bool = True
    """False for a date on which nothing is due from the company, so that it cannot be missed."""
    looks_ahead: bool = False
    """True for a duty, such as a forecast, that needs no year of books behind it."""
    citation: str = ""


class Retention(Parameters):
    records: Name
    period: Name
    """In words, since it may run from a date that the book does not hold."""
    citation: str = ""


class AnnualReport(Parameters):
    title: Name = "Annual Reconciliation Report"
    citation: str = ""
    addressees: tuple[str, ...] = ()


class Rider(Parameters):
    name: Name
    title: Name
    subtitle: str = ""
    regulator: str = ""
    categories: tuple[Name, ...] = Field(min_length=1)
    first_period: MonthKey | None = None
    """The month in which the rider began. A book that starts then has nothing to bring forward."""
    lag: int = Field(ge=0, le=12, strict=True)
    adjustable_lag: tuple[Name, ...] = ()
    settlement_days: int | None = Field(default=None, ge=1, le=330, strict=True)
    """With a billing calendar: the days after month end before which a factor cannot start."""
    last_month_of_year: int = Field(default=12, ge=1, le=12, strict=True)
    filing_day: int = Field(ge=1, le=31, strict=True)
    factor: Factor
    components: tuple[Component, ...] = Field(min_length=1)
    dollar_places: Literal[0, 2] = 2
    sharing: tuple[Band, ...] = ()
    orders: Orders | None = None
    interest: Interest = Interest()
    amortization: AmortizationLimits | None = None
    classes: dict[Name, Name] = Field(default_factory=dict)
    """Each class of service, and its category."""
    summer_months: tuple[Annotated[int, Field(ge=1, le=12, strict=True)], ...] = (6, 7, 8, 9)
    charges: tuple[Charge, ...] = ()
    hourly_supply: HourlySupply | None = None
    procurement: Procurement | None = None
    procurement_rules: Literal["mv", "mv-2005", "per", "none"] | None = None
    """Which tariff's rules on supplier invoices, the auction and switching it follows."""
    zones: Zones | None = None
    successor: Successor | None = None
    words: Words = WORDS_OF_0_1_0
    sheet: SheetForm = SheetForm()
    annual_report: AnnualReport = AnnualReport()
    audit_report: AuditReport = AuditReport()
    deadlines: tuple[Deadline, ...] = ()
    event_deadlines: tuple[EventDeadline, ...] = ()
    retention: tuple[Retention, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _rules_as_cited(cls, values: Any) -> Any:
        """A file or a close without `procurement_rules` follows the tariff that it cites."""
        if not isinstance(values, dict) or values.get("procurement_rules"):
            return values
        factor = values.get("factor")
        for text in (
            factor.get("citation") if isinstance(factor, dict) else "",
            values.get("title"),
        ):
            for rules, cited in CITES_RULES.items():
                if re.match(cited, str(text)):
                    return values | {"procurement_rules": rules}
        return values

    @model_validator(mode="before")
    @classmethod
    def _with_no_factor(cls, values: Any) -> Any:
        # A misspelt [factor] is reported as that.
        is_plain = isinstance(values, dict) and "factor" not in values
        is_plain = is_plain and values.keys() <= cls.model_fields.keys()
        return as_plain_account(values) if is_plain else values

    @model_validator(mode="after")
    def _is_one_clause(self) -> Self:
        for fault in (*band_faults(self.sharing), *contradictions(self)):
            raise ValueError(fault)
        return self

    @model_validator(mode="after")
    def _components_fit_together(self) -> Self:
        if [c.basis for c in self.components] not in (["supply"], ["supply", "contingency"]):
            raise ValueError(
                'components: give one with basis "supply", then at most one "contingency"'
            )
        if len({c.name.casefold() for c in self.components}) < len(self.components):
            raise ValueError("components: each needs a name of its own")
        if self.supply.excluded_categories:
            raise ValueError("components: the supply component cannot have excluded_categories")
        return self

    @model_validator(mode="after")
    def _provisions_fit_the_rest(self) -> Self:
        named: dict[str, tuple[str, ...]] = {
            f"charges[{n}].category": (c.category,) for n, c in enumerate(self.charges, 1)
        }
        named["classes"] = tuple(self.classes.values())
        named["adjustable_lag"] = self.adjustable_lag
        named["zones.category"] = (self.zones.category,) if self.zones else ()
        named["successor.categories"] = (*self.successor.categories,) if self.successor else ()
        for number, component in enumerate(self.components, 1):
            named[f"components[{number}].excluded_categories"] = component.excluded_categories
        for key, categories in named.items():
            if unknown := [name for name in categories if name not in self.categories]:
                raise ValueError(f'the key "{key}": "{unknown[0]}" is not among the categories')
        distinct = {
            "categories": [*self.categories, *(self.zones.names if self.zones else ())],
            "name": [*RESERVED_NAMES, *self.balances],
            "charges.entries": list(self.kinds),
        }
        for key, names in distinct.items():
            folded = [name.casefold() for name in names]
            if twice := [name for name in names if folded.count(name.casefold()) > 1]:
                raise ValueError(f'the key "{key}": "{twice[-1]}" is already in use. Rename it')
        if "total" in (name.casefold() for name in distinct["categories"]):
            raise ValueError('the key "categories": "Total" is a column of the statement')
        if self.zones and self.contingency:
            raise ValueError('the key "zones" cannot be used with a contingency component')
        return self

    @property
    def balances(self) -> list[str]:
        """The name of each true-up that carries a balance."""
        return [c.name for c in self.components] + [c.name for c in self.charges]

    @property
    def has_factor(self) -> bool:
        return self.factor.is_billed

    @property
    def supply(self) -> Component:
        return self.components[0]

    @property
    def contingency(self) -> Component | None:
        return next((c for c in self.components if c.basis == "contingency"), None)

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of entry that a book under this rider takes."""
        return (
            *SUPPLY_KINDS,
            *TRACKED_KINDS,
            *(CONTINGENCY_KINDS if self.contingency else ()),
            *([HSS_COST] if self.hourly_supply else ()),
            *(kind for charge in self.charges for kind in charge.kinds),
        )

    def charge(self, name: str) -> Charge:
        return next(charge for charge in self.charges if charge.name == name)

    def year_of(self, month: Month) -> int:
        """A reconciliation year is named for the calendar year in which it ends."""
        return month.year + (month.number > self.last_month_of_year)

    def starts_a_year(self, month: Month) -> bool:
        return (month - 1).number == self.last_month_of_year

    def months_of(self, year: int) -> list[Month]:
        last = Month(year, self.last_month_of_year)
        return list((last - 11).through(last))
