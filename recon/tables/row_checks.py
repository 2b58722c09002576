"""What makes one row of each input table sound under a book's terms."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import repeat
from typing import Any

from recon.core.charge_measures import ACTUAL, LIMIT, MONTHS, PROJECTED_COST, RATE
from recon.core.charge_measures import BILLED as BILLED_QUANTITY
from recon.core.charge_measures import FORECAST as FORECAST_QUANTITY
from recon.core.money import places_of, round_half_away
from recon.core.periods import Month
from recon.core.rows import (
    BILLED,
    CONTINGENCY_KINDS,
    DAMAGES,
    FORECAST,
    HSS_COST,
    HSS_USAGE,
    RTP_USAGE,
    UNBILLED,
    YEAR_TO_DATE,
    Amortization,
    BillingMonth,
    ChargeInput,
    DeferralBalance,
    Entry,
    Filed,
    FiledCharge,
    InterestRate,
    Opening,
    Order,
    Usage,
)
from recon.riders.terms import Terms
from recon.tables.classes import category_and_class
from recon.tables.table import NEW, REPLACES, RowError, Values

MOST_MONTHS = 120
CHARGE_MEASURES = {
    "projected_cost": (PROJECTED_COST, FORECAST_QUANTITY),
    "rate": (RATE, FORECAST_QUANTITY),
    "settlement": (ACTUAL,),
}


def components(terms: Terms) -> list[str]:
    return [component.name for component in terms.rider.components]


def balances(terms: Terms) -> list[str]:
    return components(terms) + ([DAMAGES] if terms.rider.contingency else [])


def _refuse_where_excluded(terms: Terms, category: str, item: str, column: str) -> None:
    """BGS-LRTP has no CSF. An amount given for it would otherwise count nowhere."""
    component = terms.rider.contingency
    if not component or category not in component.excluded_categories:
        return
    if item in (component.name, DAMAGES, *CONTINGENCY_KINDS):
        reason = f": {component.exclusion_reason}" if component.exclusion_reason else ""
        raise RowError(
            column,
            f'{category} has no {component.name}, so it takes no "{item}"{reason}.',
            "Correct the category, or take the row out.",
        )


def entry(values: Values, terms: Terms) -> list[Entry]:
    named = dict(values)
    if "class" in named or named["category"] not in terms.categories:
        given = named["category"], named.pop("class", "")
        named["category"], named["service_class"] = category_and_class(*given, terms)
    entry = Entry(**named)
    _check_entry(entry, terms)
    return [entry]


def replaced_record(cell: str) -> int:
    if cell.casefold() == "new":
        return NEW
    if not (found := re.fullmatch(r"(?i)(?:record *)?([1-9][0-9]{0,8})", cell)):
        remedy = "Give the record that «Entries» shows, or the word new, or leave it blank."
        raise RowError(REPLACES, "is not the number of a record.", remedy)
    return int(found[1])


def entries(columns: Mapping[str, Sequence[Any]], terms: Terms) -> list[Entry]:
    """What `entry` gives for each row, from whole columns in which None is a blank."""
    categories = columns["category"]
    if "class" in columns or not set(categories).issubset(terms.categories):
        given = list(zip(categories, columns.get("class", repeat(None)), strict=False))
        meant = {pair: category_and_class(pair[0], pair[1] or "", terms) for pair in set(given)}
        categories, classes = zip(*map(meant.__getitem__, given), strict=True)
        columns = {**columns, "category": categories, "service_class": classes}
    fields: list[Iterable[Any]] = []
    for name in Entry._fields:
        blank = Entry._field_defaults.get(name)
        if name not in columns:
            fields.append(repeat(blank))
        else:
            fields.append([blank if value is None else value for value in columns[name]])
    # Entry's own constructor is written in Python, and would take as long as all the rest.
    built: list[Entry] = list(map(tuple.__new__, repeat(Entry), zip(*fields, strict=False)))
    for entry in built:
        _check_entry(entry, terms)
    return built


def _check_entry(entry: Entry, terms: Terms) -> None:
    if entry.kind not in ("cost", "revenue"):
        _refuse_in_wrong_category(terms, entry.category, entry.kind, "kind")
    if entry.kind in CONTINGENCY_KINDS and entry.amount:
        _refuse_where_excluded(terms, entry.category, entry.kind, "kind")
    if entry.booked and entry.booked != entry.period:
        early_factor_revenue = entry.kind == "factor_revenue" and entry.booked < entry.period
        if entry.kind == UNBILLED or early_factor_revenue:
            message = f"{entry.kind} for {entry.period} cannot count in {entry.booked}."
            raise RowError("booked", message, "Leave booked blank, or correct the period.")


def usage(values: Values, terms: Terms) -> list[Usage]:
    period = values["period"]
    category, name = category_and_class(values["category"], values.get("class", ""), terms)
    measures = [name for name in (FORECAST, BILLED, HSS_USAGE, RTP_USAGE) if name in values]
    if not measures:
        message = f"the row has neither {FORECAST} nor {BILLED}."
        raise RowError(BILLED, message, "Fill one in (0 if there is none), or take the row out.")
    for measure in measures:
        _refuse_in_wrong_category(terms, category, measure, measure)
        if measure != BILLED and values[measure] < 0:
            what = "a forecast" if measure == FORECAST else measure
            raise RowError(measure, f"{what} cannot be negative.", "Correct the sign.")
    return [
        Usage(period=period, category=category, measure=m, quantity=values[m], service_class=name)
        for m in measures
    ]


def interest_rate(values: Values, terms: Terms) -> list[InterestRate]:
    """A run of months gives a row for each, so that one of them can be corrected alone."""
    rate = dict(values)
    year, first, last = (rate.pop(name, None) for name in ("year", "period", "through"))
    if not 0 <= rate["annual_percent"] <= 100:
        message = f"{rate['annual_percent']} is not a yearly rate from 0 to 100 percent."
        raise RowError("annual_percent", message, "Write five percent as 5.")
    if first is None:
        if last or year is None:
            column, remedy = "period" if last else "year", "Give a year, or the rate's first month."
            raise RowError(column, "the row does not say when its rate starts.", remedy)
        return [InterestRate(year=year, **rate)]
    if year not in (None, first.year):
        raise RowError("year", f"{first} is not in {year}.", "Leave the year blank.")
    if not first <= (last := last or first) < first + MOST_MONTHS:
        remedy = f"Give the rate's last month, within {MOST_MONTHS} months of its first."
        raise RowError("through", f"a rate cannot run from {first} through {last}.", remedy)
    return [InterestRate(year=month.year, period=month, **rate) for month in first.through(last)]


def last_day_of_flow(decided_on: date, first_effective: Month, terms: Terms) -> date:
    """Where interest runs past the decision, a wrong factor may reach bills after it."""
    rule = terms.rider.orders
    runs_on = rule and rule.interest_until == "first_effective"
    return max(decided_on, first_effective.last_day) if runs_on else decided_on


def order(values: Values, terms: Terms) -> list[Order]:
    order = Order(**values)
    if order.corrects and not re.fullmatch(r"r[0-9]{1,18}( [0-9a-f]{10})*", order.corrects):
        remedy = "Leave it as «Restate» wrote it, or blank for any other order."
        raise RowError("corrects", "is not a restatement's link.", remedy)
    _refuse_where_excluded(terms, order.category, order.component, "component")
    if order.flowed_on > last_day_of_flow(order.decided_on, order.first_effective, terms):
        message = f"{order.flowed_on} is after the decision on {order.decided_on}."
        raise RowError("flowed_on", message, "Give the day on which the error reached bills.")
    if order.decided_on >= order.first_effective.first_day:
        message = f"{order.first_effective} had begun by the decision on {order.decided_on}."
        raise RowError("first_effective", message, "Give a month that begins after the decision.")
    zones = terms.rider.zones if order.category in terms.zones else None
    _require_months(order.months, zones.most_months if zones else MOST_MONTHS)
    return [order]


def amortization(values: Values, terms: Terms) -> list[Amortization]:
    row = Amortization(**values)
    if _is_zone_adder(terms, row.category, row.period):
        remedy = "Set zone_amortization_months in book.toml instead."
        raise RowError("category", f"{row.category} has only its adder by {row.period}.", remedy)
    _require_months(
        row.months, terms.rider.amortization.most_months if terms.rider.amortization else 1
    )
    return [row]


def _require_months(months: int, most: int) -> None:
    if not 1 <= months <= most:
        message = f"an amount cannot be spread over {months} months."
        raise RowError("months", message, f"Give a number from 1 to {most}.")


def opening(values: Values, terms: Terms) -> list[Opening]:
    row = Opening(**values)
    _refuse_in_wrong_category(terms, row.category, row.item, "item")
    if row.amount:
        _refuse_where_excluded(terms, row.category, row.item, "item")
    if row.item in (UNBILLED, DAMAGES, YEAR_TO_DATE) or not terms.rider.has_factor:
        if row.effective:
            raise RowError("effective", f"{row.item} has no effective month.", "Leave it blank.")
        if row.item == DAMAGES and row.amount < 0:
            raise RowError("amount", "damages held cannot be negative.", "Correct the sign.")
        if (
            row.item == YEAR_TO_DATE
            and row.amount
            and terms.rider.starts_a_year(terms.first_period)
        ):
            message = f"{terms.first_period} starts a year, so nothing has been shared in it yet."
            raise RowError("amount", message, "Take the row out.")
    elif row.effective is None and not terms.rider.factor.is_monthly:
        pass  # It waits for the next rate period.
    elif row.effective is None or row.effective < terms.first_period:
        raise RowError(
            "effective",
            f"an opening {row.item} needs an effective month of {terms.first_period} or later.",
            "Give the month whose factor is to recover the amount.",
        )
    return [row]


def filed(values: Values, terms: Terms) -> list[Filed]:
    factor: Decimal = values["cents_per_kwh"]
    places = terms.rider.factor.places
    if places_of(factor.normalize()) > places:
        message = f"{factor} has more than the {places} decimal places of a filed factor."
        raise RowError("cents_per_kwh", message, f"Give it as filed, in {terms.rider.factor.unit}.")
    if factor:
        _refuse_where_excluded(terms, values["category"], values["component"], "component")
    return [Filed(**{**values, "cents_per_kwh": round_half_away(factor, places)})]


def deferral_balance(values: Values, terms: Terms) -> list[DeferralBalance]:
    period, category = values["period"], values.get("category", "")
    if period < terms.first_period:
        message = f"{period} is before the book's first month, {terms.first_period}."
        remedy = "Take the row out. To start the book from it, give it to «Work out the opening»."
        raise RowError("period", message, remedy)
    return [DeferralBalance(period=period, category=category, amount=values["balance"])]


def billing_month(values: Values, terms: Terms) -> list[BillingMonth]:
    row = BillingMonth(**values)
    if not (row.period - 1).first_day < row.starts_on <= row.period.last_day:
        message = f"billing month {row.period} cannot start on {row.starts_on}."
        raise RowError("starts_on", message, "Give a day in that month or the one before.")
    return [row]


def charge_input(values: Values, terms: Terms) -> list[ChargeInput]:
    charge = terms.rider.charge(values["charge"])
    given = {name: value for name, value in values.items() if name not in ("period", "charge")}
    taken = [*CHARGE_MEASURES[charge.method], MONTHS, *([LIMIT] if charge.limit_percent else [])]
    taken.append(BILLED_QUANTITY)
    if LIMIT in given:
        given[LIMIT] = given[LIMIT] == "yes"
    for measure, value in given.items():
        if measure not in taken:
            remedy = f"Leave it blank. It takes {', '.join(taken)}."
            raise RowError(measure, f"{charge.name} has no {measure}.", remedy)
        if value < 0 and measure != RATE:
            raise RowError(measure, "it cannot be negative.", "Correct the sign.")
    if not given:
        raise RowError(taken[0], "the row has no figure.", "Fill one in, or take the row out.")
    _require_months(given.get(MONTHS, 1), MOST_MONTHS)
    return [
        ChargeInput(period=values["period"], charge=charge.name, measure=name, value=Decimal(value))
        for name, value in given.items()
    ]


def filed_charge(values: Values, terms: Terms) -> list[FiledCharge]:
    charge, price = terms.rider.charge(values["charge"]), values["filed_price"]
    if places_of(price.normalize()) > charge.places:
        message = f"{price} has more than the {charge.places} decimal places of the {charge.name}."
        raise RowError("filed_price", message, f"Give it as filed, in {charge.unit}.")
    return [FiledCharge(**{**values, "filed_price": round_half_away(price, charge.places)})]


def _refuse_in_wrong_category(terms: Terms, category: str, item: str, column: str) -> None:
    """Nothing would read it there."""
    zones, home = terms.rider.zones, None
    for charge in terms.rider.charges:
        if item in (charge.name, *charge.kinds) and category != charge.category:
            home = charge.category
    if zones and category in terms.zones and item in (HSS_COST, HSS_USAGE, RTP_USAGE):
        home = zones.category
    if terms.zones_of(category) and item in ("factor_revenue", FORECAST, BILLED):
        home = "each zone"
    if home:
        raise RowError(column, f"{category} takes no {item}.", f"Give it under {home}.")


def _is_zone_adder(terms: Terms, category: str, period: Month) -> bool:
    zones = terms.rider.zones
    return bool(zones and category in terms.zones and period > zones.last_separate)
