"""The folder of `recon price per`."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import product
from typing import Annotated

from pydantic import PlainValidator, StrictBool, model_validator

from recon.core.errors import Problem, refuse_any
from recon.core.paths import AnyFolder
from recon.core.periods import Month
from recon.core.rows import NON_SUMMER, SEASONS, SUMMER
from recon.pricing.per.inputs import (
    ALL,
    ENERGY,
    FIRST,
    JUNES,
    TAIL,
    TIMES,
    Cost,
    Delivery,
    Group,
    PerInputs,
    Present,
    Tariff,
    category_name,
    category_of,
    words,
)
from recon.pricing.results import Item
from recon.pricing.workings import Given
from recon.repricing import per_tables as tables
from recon.repricing.folder import Line, PricingFolder, file_of
from recon.riders.parameters import MonthKey, Name, Parameters
from recon.system.toml_files import nearest
from recon.tables.columns import folded

MONTHS_A_YEAR = 12
Groups = Mapping[Group, Line]


def _day(value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    raise ValueError("it is not a date. Write it like 2013-04-18, without quotes")


class Settings(Parameters):
    company: Name | None = None
    effective: MonthKey
    procurement_event: Annotated[date, PlainValidator(_day)]
    annual_event: StrictBool | None = None
    first_period: MonthKey | None = None

    @model_validator(mode="after")
    def _in_order(self) -> "Settings":
        if self.procurement_event > self.effective.last_day:
            raise ValueError("procurement_event is after the effective month. Correct one of them")
        first = self.first_period or self.effective
        if not 0 <= self.effective.months_since(first) < MONTHS_A_YEAR:
            raise ValueError("effective is not in the year from first_period. Correct one of them")
        return self


def read(path: AnyFolder) -> PerInputs:
    tariff, folder = tables.tariff(), PricingFolder(path, tables.SHAPES)
    settings = folder.settings(Settings)
    into_year = (settings.effective.number - tariff.planning_year_starts) % MONTHS_A_YEAR
    first = settings.first_period or settings.effective - into_year
    months = tuple(first.through(first + (MONTHS_A_YEAR - 1)))
    groups = _groups(folder)
    return PerInputs(
        tariff=tariff,
        company=settings.company or "",
        effective=settings.effective,
        procurement_event=settings.procurement_event,
        annual_event=into_year == 0 if settings.annual_event is None else settings.annual_event,
        months=months,
        loss_factors={group: line.given("loss_factor") for group, line in groups.items()},
        forecast_mwh=_forecast(folder, tariff, groups, months),
        costs=_costs(folder, months),
        present=_present(folder, tariff, groups),
        delivery=_delivery(folder, tariff),
        filed=folder.filed(),
        notes=tuple(folder.notes),
    )


def _groups(folder: PricingFolder) -> Groups:
    lines = folder.table(tables.GROUPS, ("class", "voltage"))
    refuse_any(
        Problem(line.at("loss_factor"), "must be from 0 to under 1.", "Write 7% as 0.07.")
        for line in lines
        if not 0 <= line["loss_factor"] < 1
    )
    return {Group(line["class"], line["voltage"]): line for line in lines}


def _group_of(line: Line, groups: Groups) -> Group:
    voltages = [group.voltage for group in groups if group.service_class == line["class"]]
    for voltage in voltages:
        if folded(voltage) == folded(line["voltage"]):
            return Group(line["class"], voltage)
    message = f"{line['class']} {line['voltage']} is not in the table groups."
    remedy = nearest(line["voltage"], voltages) if voltages else "Add it there."
    raise line.error("voltage", message, remedy)


def _forecast(
    folder: PricingFolder, tariff: Tariff, groups: Groups, months: Sequence[Month]
) -> dict[tuple[Group, Month, str], Given]:
    lines = folder.table(tables.FORECAST, ("period", "class", "voltage"))
    refuse_any([*_outside(lines, months), *_negative(lines, [f"{time}_mwh" for time in TIMES])])
    mwh = {
        (_group_of(line, groups), line["period"], time): line.given(f"{time}_mwh")
        for line, time in product(lines, TIMES)
    }
    place = file_of(lines)
    refuse_any(
        Problem(place, f"{group} has no forecast for {lacking}.", "Add a row for each month.")
        for group in groups
        if (lacking := ", ".join(str(m) for m in months if (group, m, TIMES[0]) not in mwh))
    )
    loaded = [key for key, given in mwh.items() if given.value]
    found = {
        name
        for group, month, time in loaded
        for season in [words(tariff.season_of(month))]
        for name in (f"{group} in {season}", str(month), f"{season} {words(time)} hours")
    }
    needed = [
        *(f"{group} in {words(season)}" for group, season in product(groups, SEASONS)),
        *map(str, months),
        *(f"{words(season)} {words(time)} hours" for season, time in product(SEASONS, TIMES)),
    ]
    refuse_any(
        Problem(place, f"there is no load for {name}, so it has no price.", "Fill in its MWh.")
        for name in needed
        if name not in found
    )
    return mwh


def _costs(folder: PricingFolder, months: Sequence[Month]) -> tuple[Cost, ...]:
    lines = folder.table(tables.COSTS, ("period", "component", "description"))
    refuse_any(_outside(lines, months))
    refuse_any(
        Problem(
            line.place,
            "a cost is either in $/MWh or in dollars.",
            "Fill in both peak and off_peak, or else dollars alone.",
        )
        for line in lines
        if [name for name in (*TIMES, "dollars") if name in line.values]
        not in (list(TIMES), ["dollars"])
    )
    given = {(line["component"], line["period"]) for line in lines}
    refuse_any(
        Problem(
            file_of(lines),
            f"there is no cost of {words(component)} for {lacking}.",
            "Add a row for each month, with 0 if there is none.",
        )
        for component in dict.fromkeys([ENERGY, *(line["component"] for line in lines)])
        if (lacking := ", ".join(str(m) for m in months if (component, m) not in given))
    )
    return tuple(
        Cost(
            line["period"],
            line["component"],
            words(line["component"])
            + (f" ({line['description']})" if "description" in line.values else ""),
            {time: line.given(time) for time in TIMES if time in line.values},
            line.optional("dollars"),
        )
        for line in lines
    )


def _present(folder: PricingFolder, tariff: Tariff, groups: Groups) -> dict[Item, Present]:
    lines = folder.table(tables.PRESENT, ("class", *Item._fields[1:]))
    refuse_any(_negative(lines, ["sales_kwh"]))
    spellings: dict[str, str] = {}
    rows: dict[Item, Line] = {}
    for line in lines:
        if line["class"] not in tariff.mitigation.classes:
            message = f"{line['class']} is not mitigated, so its present charges play no part."
            raise line.error("class", message, "Remove the row.")
        for column in ("present_cents", "prior_june_cents"):
            if line.values.get(column, 1) <= 0:
                raise line.error(column, "a charge must be above zero.", "Give it in ¢/kWh.")
        name = line.values.get("pricing_category", "")
        name, zone = spellings.setdefault(folded(name), name), line.values.get("zone", "")
        rows[Item(*_group_of(line, groups), line["season"], line["block"], zone, name)] = line
    refuse_any(_broken_sets(rows, tariff))
    refuse_any(_without_sales(rows, tariff, groups))
    categories = list(dict.fromkeys(map(category_of, rows)))
    in_order = sorted(
        rows, key=lambda i: (categories.index(category_of(i)), i.season != SUMMER, i.block)
    )
    return {
        item: Present(
            rows[item].given("present_cents"),
            rows[item].given("sales_kwh"),
            rows[item].optional("prior_june_cents"),
        )
        for item in in_order
    }


def _broken_sets(rows: Mapping[Item, Line], tariff: Tariff) -> Iterator[Problem]:
    for category in dict.fromkeys(map(category_of, rows)):
        own = [item for item in rows if category_of(item) == category]
        place, name = rows[own[0]].place, category_name(category)
        for season in SEASONS:
            has_blocks = (
                season == NON_SUMMER and category.service_class in tariff.redesign.block_kwh
            )
            blocks = sorted(item.block for item in own if item.season == season)
            if blocks != [ALL] and not (has_blocks and blocks == [FIRST, TAIL]):
                found = " and ".join(blocks) or "none"
                remedy = "Give all, or first and tail." if has_blocks else "Give one row: all."
                yield Problem(place, f"the {words(season)} blocks of {name} are: {found}.", remedy)
        if not any(rows[item]["sales_kwh"] for item in own):
            yield Problem(place, f"{name} has no sales.", "Fill them in, or remove its rows.")


def _without_sales(rows: Mapping[Item, Line], tariff: Tariff, groups: Groups) -> Iterator[Problem]:
    sold = {(Group.of(i), i.season) for i in rows if i.block != TAIL and rows[i]["sales_kwh"]}
    for group, season in product(groups, SEASONS):
        if group.service_class in tariff.mitigation.classes and (group, season) not in sold:
            yield Problem(
                file_of(list(rows.values())),
                f"{group} has no {words(season)} sales, apart from any tail block.",
                "Give its present charges, with their sales_kwh.",
            )


def _delivery(folder: PricingFolder, tariff: Tariff) -> dict[tuple[str, str], Delivery]:
    """A row with no zone serves each zone that has none of its own."""
    lines = folder.table(tables.DELIVERY, ("zone", "june"), required=False)
    refuse_any(_negative(lines, tables.DELIVERY_CHARGES))
    rows = {(line.values.get("zone", ""), line["june"]): line for line in lines}
    return {
        (zone, june): Delivery(*map(line.given, tables.DELIVERY_CHARGES))
        for zone, june in product(tariff.zones, JUNES)
        if (line := rows.get((zone, june)) or rows.get(("", june)))
    }


def _outside(lines: Sequence[Line], months: Sequence[Month]) -> Iterator[Problem]:
    for line in lines:
        if line["period"] not in months:
            message = f"{line['period']} is not in the year priced, {months[0]} to {months[-1]}."
            yield Problem(line.at("period"), message, "Remove the row, or set first_period.")


def _negative(lines: Sequence[Line], columns: Sequence[str]) -> Iterator[Problem]:
    for line, column in product(lines, columns):
        if line[column] < 0:
            yield Problem(line.at(column), "cannot be negative.", "Correct the sign.")
