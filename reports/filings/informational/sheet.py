"""The informational sheet's tables: the factors, and the form of Rider MV's Appendix A."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from recon.core.periods import MONTH_NAMES
from recon.core.rows import ADDERS, SupplyCharge
from recon.core.wording import listed
from recon.riders.definition import Rider
from recon.riders.forms import Letterhead
from recon.tables.rates import Blocks, Rates, adder_order
from reports.filings.informational.billed import Billed
from reports.render.document import Amount, Block, Cell, Column, Prose, Row, Schedule
from reports.schedules.factors import factor_columns
from reports.schedules.price_form import BLOCK_ORDER, SEASON_TITLES, Service

# A class may have been added to the rider after the month was closed.
UNASSIGNED = "classes that had no category at the close"


def factors(billed: Billed) -> list[Block]:
    rider = billed.terms.rider
    factor, parts = rider.factor, rider.components if len(rider.components) > 1 else ()
    rows = []
    for category in billed.terms.categories:
        months = billed.determined_from(category)
        cells = [
            "" if category in c.excluded_categories else billed.factor(category, c.name)
            for c in parts
        ]
        cells = cells if months else [""] * len(parts)
        rows.append(Row((category, months, *cells, billed.factor(category))))
    notes = [f"{c.name} is the {c.title}." for c in parts]
    for part in parts:
        without = [c for c in billed.terms.categories if c in part.excluded_categories]
        notes += [f"{category} has no {part.name}." for category in without]
    notes.append("Parentheses mark a credit.")
    schedule = Schedule(
        f"{factor.title} ({factor.name})",
        (Column("Category"), Column("Determined from"), *factor_columns(rider)),
        tuple(rows),
        (" ".join(notes),),
    )
    return [schedule, *_zone_totals(billed)]


def _zone_totals(billed: Billed) -> Iterator[Schedule]:
    factor = billed.terms.rider.factor
    for common in billed.terms.categories:
        rows = tuple(
            Row(
                (zone, billed.factor(common), billed.factor(zone), billed.on_the_bill(common, zone))
            )
            for zone in billed.terms.zones_of(common)
        )
        prices = (
            *(Column(title, factor.unit, "add") for title in (common, "Zone's own")),
            Column("On the bill", factor.unit, "total"),
        )
        if rows:
            yield Schedule(f"{factor.name} billed in each zone", (Column("Zone"), *prices), rows)


def trued_up_charges(billed: Billed) -> list[Block]:
    """Appendix B's, where they are in use."""
    rows = []
    for charge in billed.terms.rider.charges:
        for month in billed.months_of(charge.category):
            if figure := month.figure(charge.category, charge.name, "charge"):
                usage = month.period if charge.method == "settlement" else billed.effective
                name = f"{charge.title} ({charge.name})"
                rows.append(
                    Row((name, charge.category, usage.label, charge.unit, Amount.of(figure)))
                )
    columns = tuple(map(Column, ("Charge", "Category", "On usage in", "Unit", "Amount")))
    return [Schedule("Charges billed beside the factor", columns, tuple(rows))] if rows else []


def supply_charges(billed: Billed, rates: Rates, letterhead: Letterhead) -> list[Block]:
    """A table for each category, and each zone that differs. Hourly classes have their own."""
    rider, blocks = billed.terms.rider, list[Block]()
    rows = [first for first, *_ in rates.charges] + list(rates.adders)
    names = dict.fromkeys([*rider.classes, *(row.service_class for row in rows)])
    for category in (*billed.terms.categories, UNASSIGNED):
        classes = [name for name in names if rider.classes.get(name, UNASSIGNED) == category]
        named = {row.zone for row in rows if row.service_class in classes and row.zone}
        zones = rider.zones.names if rider.zones and named else billed.terms.zones_of(category)
        for zone in zones or [""]:
            services = _services(rates, classes, zone)
            hourly = [s for s in services if s.service_class in letterhead.sheet.hourly_classes]
            for group in filter(None, ([s for s in services if s not in hourly], hourly)):
                blocks.append(_form(billed, rates, category, zone, group, letterhead))
    if blocks:
        summer = listed(MONTH_NAMES[number - 1] for number in rider.summer_months)
        text = (
            f"Summer is the billing months of {summer}. Supply charges and adjustments are as the "
            "company recorded them."
        )
        blocks.append(Prose(text, style="note"))
    return blocks


def _services(rates: Rates, classes: Sequence[str], zone: str) -> list[Service]:
    services = []
    for name in classes:
        priced = {
            (row.voltage.casefold(), row.pricing_category.casefold()): Service(
                name, row.voltage, row.pricing_category
            )
            for row, *_ in rates.charges
            if row.service_class == name and row.zone in (zone, "")
        }
        services += list(priced.values()) or [Service(name)] * bool(rates.adders_for(name, zone))
    return services


def _form(
    billed: Billed,
    rates: Rates,
    category: str,
    zone: str,
    services: Sequence[Service],
    letterhead: Letterhead,
) -> Schedule:
    rider, form, filled_in = billed.terms.rider, letterhead.sheet, letterhead.filing.filled_in
    seasons = {}
    for season, title in SEASON_TITLES.items():
        sets = [rates.blocks_for(name, voltage, season, zone, p) for name, voltage, p in services]
        if any(sets):
            seasons[title] = list(_block_rows(sets, rider))
    rows = [row for title, own in seasons.items() for row in (Row((title,), "section"), *own)]
    if is_hourly := services[0].service_class in form.hourly_classes:
        instead = "See the charges above" if trued_up_charges(billed) else "Not recorded"
        unpriced = Row((form.hourly_supplier_charge, *[instead] * len(services)))
        rows = _supplier_rows(seasons, form.hourly_supplier_charge, rider) or [unpriced]
        rows += [Row((filled_in(form.hourly_energy),), "section")] * bool(form.hourly_energy)
    rows.append(Row((f"Applicable to all {rider.factor.quantity}",), "section"))
    rows += _adder_rows(rates, services, zone, rider, form.adders)
    if category != UNASSIGNED:
        rows.append(
            Row(
                (
                    f"{rider.factor.title} ({rider.factor.name})",
                    *[billed.on_the_bill(category, zone)] * len(services),
                )
            )
        )
    columns = (
        Column(" ".join(filter(None, (name, _capital(voltage), pricing))), rider.factor.unit)
        for name, voltage, pricing in services
    )
    title = f"Retail supply charges: {category}" + (f", {zone}" if zone else "")
    notes = [filled_in(form.hourly_note)] if is_hourly and form.hourly_note else []
    return Schedule(
        title + ", hourly" * is_hourly, (Column(""), *columns), tuple(rows), tuple(notes)
    )


def _supplier_rows(seasons: Mapping[str, Sequence[Row]], charge: str, rider: Rider) -> list[Row]:
    """One line, as the form has it, unless the company's charge has seasons or blocks."""
    lines = list(seasons.values())
    alike = len(lines) == len(SEASON_TITLES) and lines[0] == lines[1]
    rows = []
    for season, own in ({"": lines[0]} if alike else seasons).items():
        for row in own:
            block = str(row.cell(0)).removeprefix(f"All {rider.factor.quantity}")
            label = ", ".join(filter(None, [charge, season.lower(), block]))
            rows.append(replace(row, cells=(label, *row.cells[1:])))
    return rows


def _block_rows(sets: Sequence[Blocks], rider: Rider) -> Iterator[Row]:
    lines: dict[tuple[int, str], list[Cell]] = {}
    for index, blocks in enumerate(sets):
        for row in blocks:
            line = (BLOCK_ORDER.index(row.block), _block_title(row, blocks[0], rider))
            cells = lines.setdefault(line, [""] * len(sets))
            cells[index] = Amount(row.cents_per_kwh, rider.factor.unit)
    return (Row((title, *cells), role="memo") for (_, title), cells in sorted(lines.items()))


def _block_title(row: SupplyCharge, first: SupplyCharge, rider: Rider) -> str:
    unit = rider.factor.quantity
    if first.block_kwh is not None:
        return f"{'First' if row is first else 'Over'} {first.block_kwh:,f} {unit}"
    return f"All {unit}" if row.block == "all" else _capital(row.block.replace("_", "-"))


def _adder_rows(
    rates: Rates, services: Sequence[Service], zone: str, rider: Rider, together: str
) -> list[Row]:
    """`together` names their sum, which a class with a percentage among them does not have."""
    lines: dict[tuple[int, str], list[Cell]] = {}
    for index, service in enumerate(services):
        for row in rates.adders_for(service.service_class, zone):
            title = _capital(row.adder.replace("_", " ")) if row.adder in ADDERS else row.adder
            for value, unit in ((row.cents_per_kwh, rider.factor.unit), (row.percent, "%")):
                if value is not None:
                    line = (adder_order(row), f"{title}, in percent" if unit == "%" else title)
                    lines.setdefault(line, [""] * len(services))[index] = Amount(value, unit)
    rows = [Row((title, *cells)) for (_, title), cells in sorted(lines.items())]
    if not together:
        return rows
    sums = (_sum_of([cells[index] for cells in lines.values()]) for index in range(len(services)))
    return [*rows, Row((together, *sums), "subtotal")]


def _sum_of(adders: Sequence[Cell]) -> Cell:
    amounts = [cell for cell in adders if isinstance(cell, Amount)]
    if any(amount.unit == "%" for amount in amounts):
        return "As listed"
    return Amount.summed(amounts) if amounts else "Not recorded"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
