"""The fields of each kind of pricing's settings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from pydantic import BaseModel

from recon.intake.dates import parse_date, parse_month
from recon.tables.columns import CellError
from recon.web import forms
from recon.web.settings_fields import Setting

Holds = Literal["", "month", "day", "year"]
YES_OR_NO = {"true": "Yes", "false": "No"}
WORDS = YES_OR_NO | {"mv": "Rider MV (2006)"}


@dataclass(frozen=True)
class Field(Setting):
    holds: Holds = ""
    """What its text is, or each of its lines."""

    def shown(self, settings: Any) -> str:
        value = settings
        for key in self.path:
            value = value.get(key, "") if isinstance(value, dict) else ""
        return "\n".join(map(str, value)) if isinstance(value, list) else super().shown(settings)

    def choices_with(self, value: str) -> dict[str, str]:
        """An uploaded value that is not on offer must not turn into the first that is."""
        return {**self.choices} | (
            {} if value in self.choices else {value: WORDS.get(value, value)}
        )

    def read(self, text: str) -> object:
        is_money = self.kind == "number" and ("In dollars" in self.hint or "n $/" in self.hint)
        value = super().read(text.replace("$", "", is_money))
        if isinstance(value, list):
            return [self._one(line) for line in value]
        if isinstance(value, dict):
            months = {self._one(key): self._one(each) for key, each in value.items()}
            if len(months) < len(value):
                raise forms.FieldError(self.name, "Give each month one line only.")
            return months
        return self._one(value) if isinstance(value, str) else value

    def _one(self, text: str) -> object:
        if self.holds == "year" and text.isascii() and text.isdecimal() and len(text) < 5:
            return int(text)
        try:
            if self.holds == "month":
                return str(parse_month(text))
            return parse_date(text) if self.holds == "day" else text
        except CellError as error:
            raise forms.FieldError(self.name, f'"{text}" {error.message} {error.remedy}') from None


@dataclass(frozen=True)
class Group:
    title: str
    fields: Sequence[Field]
    is_folded: bool = False

    def is_used(self, settings: Any) -> bool:
        return any(field.shown(settings) for field in self.fields)


def _text(name: str, label: str, hint: str = "") -> Field:
    return Field(tuple(name.split(".")), label, hint)


def _number(name: str, label: str, hint: str = "") -> Field:
    return replace(_text(name, label, hint), kind="number")


def _whole(name: str, label: str, hint: str = "") -> Field:
    return replace(_text(name, label, hint), kind="whole")


def _month(name: str, label: str, hint: str = "Such as June 2008.") -> Field:
    return replace(_text(name, label, hint), holds="month")


def _day(name: str, label: str, hint: str = "Such as 2008-01-22.") -> Field:
    return replace(_text(name, label, hint), holds="day")


def _lines(name: str, label: str, hint: str, holds: Holds = "") -> Field:
    return replace(_text(name, label, f"One on each line. {hint}"), kind="lines", holds=holds)


def _choice(name: str, label: str, blank: str, choices: dict[str, str]) -> Field:
    return replace(_text(name, label), kind="choice", choices={"": blank} | choices)


COMPANY = _text("company", "Company", "The name on the documents.")
HOLIDAYS = _lines("holidays", "Holidays", "Days without trading, besides NERC's six.", "day")
AUCTION = (
    Group("", (
        COMPANY,
        _choice("rider", "Tariff", "Rider MV (2006)", {"mv-2005": "Rider MV (2005)"}),
        _month("first_period", "First month priced"),
        _month("last_period", "Last month priced", "The months must hold one whole summer."),
        _number("capacity_annual", "Capacity value", "In $/MW-day."),
        _number("capacity_summer", "Summer capacity value", "In $/MW-day, if it differs."),
        _number("ancillary", "Ancillary services", "The 12-month mean, in $/MWh; or give a table."),
        _number("composite_expansion", "Composite expansion factor", "With BGS-LRTP, as 1.04."),
        _number("first_block_cost", "Cost of the first block", "With BGS-1, in $/MWh."),
        _number("tail_block_cost", "Cost of the tail block", "With BGS-1, in $/MWh."),
        _number("first_block_share", "Share of the first block", "Of non-summer kWh, as 0.68."),
        _day("auction_date", "Auction date", "With quotes: its earliest possible first day."),
    )),
    Group("The window of quotes", (
        _day("window_ends", "Last day of the window", "By default, the latest allowed."),
        HOLIDAYS,
        Field(("comparable_months",), "Comparable months",
              "For a month with no price, a line such as: 2009-05 = 2009-04", "pairs", {}, "month"),
    ), is_folded=True),
)  # fmt: skip
PER = (
    Group("", (
        COMPANY,
        _month("effective", "Effective month", "The month in which the charges begin."),
        _day("procurement_event", "Procurement event", "The date of the latest one reflected."),
        _choice("annual_event", "It is the annual event", "If the month is a June", YES_OR_NO),
        _month("first_period", "First month priced", "By default, the planning year's June."),
    )),
)  # fmt: skip
INDEX = (
    Group("", (
        COMPANY,
        _choice("applicable_period", "Applicable period", "Choose", {"A": "A", "B": "B"}),
        _number("capacity_charge", "Capacity charge", "The rider's $CAP, in $/MW."),
        _whole("effective_year", "Year the period begins", "By default, that of the forwards."),
        _lines("years", "Years of hourly prices", "By default, 1999 to the year before.", "year"),
        _day("filed_on", "Day the sheet was filed", "To test it against the day due."),
        HOLIDAYS,
    )),
    Group("Gaps, polls and peak hours", (
        _choice("allow_gaps", "Leave missing hours out", "No", {"true": "Yes"}),
        _choice("both_polls_required", "A day needs both polls", "No", {"true": "Yes"}),
        _whole("energy_peak.start_hour", "Peak starts at", "By default 6, for 6 A.M."),
        _whole("energy_peak.end_hour", "Peak ends at", "By default 22, for 10 P.M."),
        _choice("energy_peak.holidays_count", "Holidays have peak hours", "Yes", {"false": "No"}),
    ), is_folded=True),
)  # fmt: skip
RIDERS = {
    "mv-2005": "Rider MV (2005)", "mv": "Rider MV (2006)", "mv-appendix-b": "With Appendix B",
}  # fmt: skip
CLOCKS = {
    "central": "Central", "cst": "Central Standard all year", "eastern": "Eastern",
    "est": "Eastern Standard all year", "utc": "UTC",
}  # fmt: skip
MARKS = {"beginning": "An interval's beginning", "ending": "An interval's end"}
SPLITS = ("generator_kw", "company_first_kw", "supplier_first_kw", "company_percent")


def groups_of(kind: str) -> Sequence[Group]:
    if kind != "hourly":
        return {"auction": AUCTION, "per": PER, "index": INDEX}[kind]
    from recon.billing.hourly.settings import Rates

    by_content = "By default, each is known by what it holds. A * stands for any text."
    return (
        Group("", (
            COMPANY, _choice("rider", "Tariff", "Choose", RIDERS),
            _text("node", "MISO node", "Of the delivery point, as the reports name it."),
            _day("first_day", "First day billed"), _day("last_day", "Last day billed"),
            _month("billing_month", "Billing month", "By default, that of the last day."),
        )),
        Group("Rates", list(_figures(Rates, "rates."))),
        Group("How the files are read", (
            _choice("clock", "Clock of the readings", "As each file says", CLOCKS),
            _choice("marks", "A reading's time marks", "As each file says", MARKS),
            _lines("intervals", "Files of readings", by_content),
            _lines("prices", "Files of prices", by_content),
        ), is_folded=True),
    )  # fmt: skip


def customer_groups(number: int) -> Sequence[Group]:
    from recon.billing.hourly.settings import Customer, LineName, Rates

    at = f"customers.{number}."
    figures = list(_figures(Customer, at))
    services = {"RTP": "RTP", "RES": "Another supplier: only Rider D"}
    billed = [
        _number(f"{at}billed.{line}", "Billed: " + _line_name(line), "In dollars.")
        for line in sorted(get_args(LineName), key=lambda line: line != "total")
    ]
    return (
        Group("", (
            _text(f"{at}account", "Account", "As the readings name it."),
            _choice(f"{at}service", "Service", "RTP-L", services),
            *(each for each in figures if each.path[-1] not in SPLITS),
        )),
        Group("Amounts billed, to compare", billed, is_folded=True),
        Group("A generator, or partial requirements", (
            *(each for each in figures if each.path[-1] in SPLITS),
            _text(f"{at}generator_account", "Generator's meter", "Under the 2005 tariff."),
            _choice(f"{at}supplemental_on_bgs_l", "Supplemental is on BGS-L", "", YES_OR_NO),
            _choice(f"{at}single_bill_option", "On the Single Bill Option", "", YES_OR_NO),
        ), is_folded=True),
        Group("Its own period, or a switch to other supply", (
            _day(f"{at}first_day", "Its first day billed"),
            _day(f"{at}last_day", "Its last day billed"),
            _day(f"{at}switch.switched_on", "First day on other supply"),
            _day(f"{at}switch.notice_given_on", "Notice given on"),
            _day(f"{at}switch.notified_date", "Date named in the notice"),
        ), is_folded=True),
        Group("Rates of its own", list(_figures(Rates, f"{at}rates.")), is_folded=True),
    )  # fmt: skip


def _line_name(line: str) -> str:
    return "Rider D" if line == "rider_d" else line.replace("_", " ").replace("mva", "MVA")


def _figures(model: type[BaseModel], at: str) -> Iterator[Field]:
    for name, field in model.model_fields.items():
        if field.title:
            unit = field.description
            yield _number(
                at + name, field.title, "Such as 1.025." if unit == "factor" else f"In {unit}."
            )
