"""Schedules for what only some books have: charges, hourly supply, procurement and rate zones."""

from collections.abc import Sequence
from dataclasses import replace

from recon.core import charge_measures
from recon.core.derivation import DOLLARS, INPUTS
from recon.core.rows import BILLED, HSS_COST, HSS_USAGE, RTP_USAGE
from recon.riders.provisions import ENERGY_COSTS, ENERGY_REVENUES, SETTLEMENT_PARTS, Charge
from recon.trueup.charge_revenue import IMPUTED
from recon.trueup.charges_in_force import ChargeInForce
from recon.trueup.determination import ENTRIES, HSS, PROCUREMENT, ZONES, Determination
from recon.trueup.in_force import InForceByMonth
from recon.trueup.procurement import CORRECTION
from recon.trueup.settlement_energy import DERIVED
from reports.render.document import Amount, Block, Column, Prose, Row, RowRole, Schedule
from reports.schedules.as_billed import CHARGE_FILED_STANDS, billed, charge_billed
from reports.schedules.monthly import cell
from reports.schedules.statement import less

Months = Sequence[Determination]

BALANCE = {
    "opening_balance": Column("Opening balance", DOLLARS, "opening"),
    "cost": Column("Cost", DOLLARS, "add"),
    "interest": Column("Interest", DOLLARS, "add"),
    "factor_revenue": Column("Less revenue", DOLLARS, "less"),
    "closing_balance": Column("Closing balance", DOLLARS, "closing"),
    "in_flight": Column("Of which not yet billed", DOLLARS, "part"),
    "deferred": Column("Of which deferred", DOLLARS, "part"),
}


def provision_sections(
    months: Months, in_force: InForceByMonth | None = None
) -> dict[str, list[Block]]:
    """By title, each that these months use. With `in_force`, what each zone was billed too."""
    sections = {
        "Charges with their own true-up": charge_schedules(months, in_force),
        "Hourly supply cost": hourly_supply(months),
        "Procurement costs": procurement(months),
        "Rate zones": zones(months, in_force),
    }
    return {title: blocks for title, blocks in sections.items() if blocks}


def charge_schedules(months: Months, in_force: InForceByMonth | None = None) -> list[Block]:
    blocks: list[Block] = []
    by_key = {c.computed.key: c for factor in (in_force or {}).values() for c in factor.charges}
    for charge in months[-1].terms.rider.charges if months else ():
        if used := [m for m in months if m.figure(charge.category, charge.name, "charge")]:
            figures = (month.figure(charge.category, charge.name, "charge") for month in used)
            own = [by_key.get(figure.key) for figure in figures if figure]
            blocks += [
                *_energy_cost(used, charge),
                _beside_the_filed(_charge(used, charge), own, charge),
                _charge_balance(used, charge),
            ]
    return blocks


def _energy_cost(months: Months, charge: Charge) -> list[Schedule]:
    name, category = charge.name, charge.category
    terms = {
        (INPUTS, f"{name} {part}"): Column(title, DOLLARS, "add")
        for part, title in ENERGY_COSTS.items()
    }
    for part, title in ENERGY_REVENUES.items():
        terms[INPUTS, f"{name} {part}"] = Column(less(title), DOLLARS, "less")
    terms[name, DERIVED] = Column("Settlement energy cost", DOLLARS, "total")
    rows = tuple(
        Row((str(month.period), *(cell(month, category, *key) for key in terms)))
        for month in months
        if month.figure(category, name, DERIVED)
    )
    title = f"{name}: the cost behind {SETTLEMENT_PARTS['energy']}, from its parts"
    return [Schedule(title, (Column("Month"), *terms.values()), rows)] if rows else []


def _beside_the_filed(
    schedule: Schedule, own: Sequence[ChargeInForce | None], charge: Charge
) -> Schedule:
    """If any month's charge was filed otherwise, the schedule gains a column for that."""
    if not any(each and each.differs for each in own):
        return schedule
    *before, last = schedule.columns
    pair = (
        replace(last, title=f"{last.title} computed"),
        Column(f"{last.title} billed", charge.unit),
    )
    rows = tuple(
        Row((*row.cells, charge_billed(each) if each else ""))
        for row, each in zip(schedule.rows, own, strict=True)
    )
    notes = (*schedule.notes, CHARGE_FILED_STANDS)
    return replace(schedule, columns=(*before, *pair), rows=rows, notes=notes)


def _charge(months: Months, charge: Charge) -> Schedule:
    name, unit = charge.name, charge.unit
    measure = charge_measures.ACTUAL if charge.method == "settlement" else charge_measures.FORECAST
    terms = {
        (name, "owed"): Column("Under-recovery to date", DOLLARS, "add"),
        (name, "held_back"): Column("Less held back", DOLLARS, "less"),
        (name, "adjustment"): Column(charge.adjustment, DOLLARS, "total"),
        (INPUTS, f"{name} {charge_measures.PROJECTED_COST}"): Column("Projected cost", DOLLARS),
        (INPUTS, f"{name} {measure}"): Column(measure.split("_")[0].capitalize(), charge.quantity),
        (name, "base_rate"): Column("Provider's rate", unit, "add"),
        **{
            (name, f"{part}_rate"): Column(title, unit, "add")
            for part, title in SETTLEMENT_PARTS.items()
        },
        (name, "adjustment_rate"): Column(charge.adjustment, unit, "add"),
        (name, "charge"): Column(name, unit, "" if charge.method == "projected_cost" else "total"),
    }
    terms = {
        key: c for key, c in terms.items() if any(m.figure(charge.category, *key) for m in months)
    }
    rows = tuple(
        Row(
            (
                str(month.period),
                str(month.effective[charge.category]),
                *(cell(month, charge.category, *key) for key in terms),
            )
        )
        for month in months
    )
    note = f"{charge.citation}." if charge.citation else ""
    if charge.method == "settlement":
        note += " It is charged on the usage of the month determined, in the later month's bill."
    return Schedule(
        f"{charge.category}: {charge.title} ({name})",
        (Column("Month"), Column("Billed in"), *terms.values()),
        rows,
        (note.strip(),) if note else (),
    )


def _charge_balance(months: Months, charge: Charge) -> Schedule:
    earned = any(month.value(charge.category, charge.name, "interest") for month in months)
    titles = dict(BALANCE)
    if not (earned or charge.interest_on_deferred):
        del titles["interest"]
    rows = tuple(
        Row((str(m.period), *(cell(m, charge.category, charge.name, name) for name in titles)))
        for m in months
    )
    imputed = [str(m.period) for m in months if m.figure(charge.category, charge.name, IMPUTED)]
    note = f" Revenue was imputed from the charge in force for {', '.join(imputed)}." * bool(
        imputed
    )
    return Schedule(
        f"{charge.name}: balance and proof",
        (Column("Month"), *titles.values()),
        rows,
        (f"These are included in the {charge.category} balance, cost and factor revenue.{note}",),
    )


def hourly_supply(months: Months) -> list[Block]:
    rows = []
    for month in months:
        for key, share in month.figures.items():
            if key.scope == HSS:
                period = key.name.removeprefix("share for ")
                suffix = "" if period == key.period else f" for {period}"
                read = ((ENTRIES, HSS_COST), (INPUTS, RTP_USAGE), (INPUTS, HSS_USAGE))
                cells = (cell(month, key.category, scope, name + suffix) for scope, name in read)
                rows.append(Row((key.period, period, *cells, Amount.of(share))))
    rider = months[-1].terms.rider
    if not rows or rider.hourly_supply is None:
        return []
    title, unit = rider.hourly_supply.title, rider.factor.quantity
    columns = (
        *map(Column, ("Month", "For")),
        Column(f"{title} cost", DOLLARS),
        Column("Real-time pricing customers", unit),
        Column(f"{title} customers", unit),
        Column(f"Added to {rider.supply.symbol('cost')}", DOLLARS),
    )
    return [Schedule(f"{title} cost allocated by usage", columns, tuple(rows))]


def procurement(months: Months) -> list[Block]:
    rider, blocks = months[-1].terms.rider, list[Block]()
    for category in months[-1].terms.categories:
        monthly = {
            str(m.period): [cell(m, category, PROCUREMENT, name) for name in ("cost", "revenue")]
            for m in months
        }
        if not any(any(cells) for cells in monthly.values()):
            continue
        sums = (
            Amount.net(c for c in cs if isinstance(c, Amount))
            for cs in zip(*monthly.values(), strict=True)
        )
        rows = (*(Row((p, *cells)) for p, cells in monthly.items()), Row(("Total", *sums), "total"))
        columns = (Column("Month"), Column("Cost", DOLLARS), Column("Revenue", DOLLARS))
        note = "These stand beside the balance. Only a calendar year's true-up enters it."
        blocks.append(Schedule(f"{category}: procurement cost and revenue", columns, rows, (note,)))
    for month in months:
        for key in month.figures:
            if key.scope.startswith(PROCUREMENT) and key.name == "true_up":
                blocks.append(
                    _true_up(month, key.category, key.scope, rider.supply.symbol("ordered"))
                )
    return blocks


def _true_up(month: Determination, category: str, scope: str, symbol: str) -> Schedule:
    roles: dict[str, RowRole] = dict.fromkeys(("cost", BILLED, HSS_USAGE), "memo")
    roles |= {"share": "add", "revenue": "less", "true_up": "add"}
    rows = tuple(
        Row(
            (less(f.label) if role == "less" else f.label, f.unit, Amount.of(f)),
            "total" if name == "true_up" else "plain",
            role,
        )
        for name, role in roles.items()
        if (f := month.figure(category, scope, name))
    )
    note = f"It is part of {symbol} in the factor for {month.effective[category].label}."
    title = f"{category}: true-up of {scope}"
    if scope.endswith(CORRECTION):
        title = f"{category}: correction of the true-up of {scope.removesuffix(CORRECTION)}"
        note += " It is shared by the usage of the year that it corrects."
    if (whole := month.figure(category, scope, "true_up")) and whole.citation:
        note += f" {whole.citation}."
    return Schedule(title, (Column(""), Column("Unit"), Column("Amount")), rows, (note,))


def zones(months: Months, in_force: InForceByMonth | None) -> list[Block]:
    terms = months[-1].terms
    if not terms.zones or terms.rider.zones is None:
        return []
    common = terms.rider.zones.category
    shared = tuple(
        Row(
            (
                key.period + key.name.removeprefix("cost"),
                *(cell(m, name, ZONES, key.name) for name in (*terms.zones, common)),
            )
        )
        for m in months
        for key in m.figures
        if (key.category, key.scope) == (common, ZONES) and key.name.startswith("cost")
    )
    notes = ["Each cost is shared by the usage of the month that it is for."]
    notes += [f"{terms.rider.zones.citation}."] * bool(terms.rider.zones.citation)
    shares = (Column(zone, DOLLARS, "add") for zone in terms.zones)
    columns = (Column("Month"), *shares, Column("Total", DOLLARS, "total"))
    return [
        Prose(f"A zone's customers pay the sum of the {common} factor and the zone's own."),
        *([Schedule("Cost shared by billed usage", columns, shared, (*notes,))] if shared else []),
        *([_billed_in_zones(months, common, in_force)] if in_force else []),
    ]


def _billed_in_zones(months: Months, common: str, in_force: InForceByMonth) -> Schedule:
    terms, rows = months[-1].terms, []
    for effective in dict.fromkeys(month.effective[common] for month in months):
        own = ([in_force[effective, name] for name in (common, zone)] for zone in terms.zones)
        rows.append(Row((str(effective), *(Amount.summed([*map(billed, parts)]) for parts in own))))
    factor = terms.rider.factor
    columns = (Column("Billed in"), *(Column(zone, factor.unit) for zone in terms.zones))
    return Schedule(f"{factor.name} billed in each zone", columns, tuple(rows))
