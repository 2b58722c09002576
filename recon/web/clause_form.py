"""A clause as a form's fields, and those fields as a rider file."""

import re
from decimal import Decimal
from typing import Any

import tomlkit

from recon.core.errors import InputError
from recon.core.paths import NamedBytes
from recon.core.periods import MONTH_NAMES
from recon.intake.typed_numbers import typed_number
from recon.riders.definition import Rider
from recon.riders.loader import read_rider
from recon.web import forms

FILE, MOST_BANDS, NO_FACTOR = "clause.toml", 5, "0"
PERIODS = {
    "1": "Every month", "2": "Every 2 months", "3": "Every quarter", "4": "Every 4 months",
    "6": "Twice a year", "12": "Once a year", NO_FACTOR: "There is no factor",
}  # fmt: skip
UNITS = {
    "¢/kWh": ("kWh", 100), "$/kWh": ("kWh", 1), "mills/kWh": ("kWh", 1000), "$/MWh": ("MWh", 1),
    "¢/therm": ("therms", 100), "$/therm": ("therms", 1), "$/Dth": ("Dth", 1), "$/Ccf": ("Ccf", 1),
    "$/Mcf": ("Mcf", 1),
}  # fmt: skip
INTEREST = {"": "None", "opening": "On the opening balance", "average": "On the average balance"}
MONTHS = {str(number): name for number, name in enumerate(MONTH_NAMES, 1)}
FIELD_OF = {"name": "name", "categories": "categories", "sheet": "sheet"}
"""By the end of a key, for what only the rider file's own checks find."""


def fields_of(rider: Rider) -> dict[str, str]:
    factor = rider.factor if rider.has_factor else None
    fields = {
        "title": rider.title, "regulator": rider.regulator,
        "categories": "\n".join(rider.categories),
        "name": rider.supply.name, "full_name": rider.supply.title, "sheet": rider.words.sheet,
        "period_months": factor.period_months if factor else NO_FACTOR,
        "first_month": rider.factor.first_month, "lag": rider.lag if factor else 2,
        "filing_day": rider.filing_day if factor else 15,
        "unit": factor.unit if factor else "¢/kWh",
        "places": factor.places if factor else 3, "year_end": rider.last_month_of_year,
        "interest": rider.interest.base * rider.interest.on_balance,
        "whole_dollars": "yes" * (not rider.dollar_places), "orders": "yes" * bool(rider.orders),
    }  # fmt: skip
    for number, band in enumerate(rider.sharing):
        for key, value in band:
            fields[f"{key}{number}"] = "" if value is None else f"{value:,f}"
    return {name: str(value) for name, value in fields.items()}


def rider_file() -> NamedBytes:
    """From the form that was sent, or from the address."""
    name, full_name, title = (forms.required(field) for field in ("name", "full_name", "title"))
    categories = [line.strip() for line in forms.required("categories").split("\n") if line.strip()]
    keys: dict[str, Any] = {
        "name": name.lower(), "title": title, "regulator": forms.typed("regulator"),
        "categories": categories, "last_month_of_year": int(_chosen("year_end", MONTHS)),
        "dollar_places": 0 if forms.typed("whole_dollars") else 2,
    }  # fmt: skip
    keys["components"], keys["words"] = [{"name": name, "title": full_name}], {}
    if (months := _chosen("period_months", PERIODS)) != NO_FACTOR:
        unit = _chosen("unit", UNITS)
        keys |= {"lag": _within("lag", 1, 12), "filing_day": _within("filing_day", 1, 31)}
        keys["factor"] = {
            "name": name, "title": full_name, "unit": unit, "quantity": UNITS[unit][0],
            "per_dollar": UNITS[unit][1], "places": _within("places", 0, 6),
            "period_months": int(months),
            "first_month": 1 if months == "1" else int(_chosen("first_month", MONTHS)),
        }  # fmt: skip
        keys["words"] = {"sheet": forms.required("sheet")}
    if base := _chosen("interest", INTEREST):
        keys["interest"] = {"on_balance": True, "base": base}
    keys |= {"orders": {}} if forms.typed("orders") else {}
    keys |= {"sharing": bands} if (bands := _bands()) else {}
    return NamedBytes(FILE, tomlkit.dumps(keys).encode("utf-8", "replace"))


def rider_in(file: NamedBytes) -> Rider:
    try:
        return read_rider(file)
    except InputError as error:
        problem = error.problems[0]
        key = re.search(r'the key "(?:\w+(?:\[\d+\])?\.)?(\w+)[^"]*":? ?', problem.message)
        words = problem.message.replace(key[0], "") if key else problem.message
        words = f"This {words}" if words[:1].islower() else words
        raise forms.FieldError(
            FIELD_OF.get(key[1] if key else "", "title"), f"{words} {problem.remedy}"
        ) from None


def _chosen(name: str, options: dict[str, Any]) -> str:
    if (choice := forms.typed(name)) not in options:
        raise forms.FieldError(name, "Choose one from the list.")
    return choice


def _within(name: str, least: int, most: int) -> int:
    if not least <= (number := forms.whole_number(name)) <= most:
        raise forms.FieldError(name, f"Give a number from {least} to {most}.")
    return number


def _bands() -> list[dict[str, Any]]:
    keys = ("up_to", "percent", "refund_percent")
    used = [n for n in range(MOST_BANDS) if any(forms.typed(f"{key}{n}") for key in keys)]
    bands, start = [], Decimal(0)
    for n in used:
        end, band = f"up_to{n}", {"percent": _number(f"percent{n}", "%", 100, 4)}
        if forms.typed(f"refund_percent{n}"):
            band["refund_percent"] = _number(f"refund_percent{n}", "%", 100, 4)
        if n == used[-1] and forms.typed(end):
            raise forms.FieldError(
                end, "The last band has no end. Clear this, or add a band for the rest."
            )
        if n != used[-1]:
            if (up_to := _number(end, "$", 10**12, 2)) <= start:
                raise forms.FieldError(end, f"Give more than {start:,f}, where this band starts.")
            start = band["up_to"] = up_to
        bands.append({key: tomlkit.value(f"{value:f}") for key, value in band.items()})
    return bands


def _number(name: str, unit: str, most: int, places: int) -> Decimal:
    remedy = f"Give a number from 0 to {most:,}, with at most {places} decimals."
    with forms.about(name):
        number, given = typed_number(forms.required(name), "This", remedy)
    if given not in ("", unit) or not 0 <= number <= most or number != round(number, places):
        raise forms.FieldError(name, remedy)
    return number
