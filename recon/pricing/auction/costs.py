"""What each customer group would cost at market prices: Rider MV 7.B to 7.D."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from recon.core.derivation import DOLLARS, Expr, total
from recon.core.errors import InputError, Problem
from recon.core.periods import Month, months_after
from recon.core.rows import NON_SUMMER, SEASONS, SUMMER
from recon.pricing.auction.forwards import Forwards, cutoff
from recon.pricing.auction.inputs import OFF_PEAK, PEAK, AuctionInputs, Group
from recon.pricing.auction.workings import COMMON, GROUPS, USAGE, Papers, Section, words
from recon.pricing.results import PER_MWH

ALL, ON_PEAK = "all", "on_peak"
ONE = Expr.of(1)
MEASURES = {
    "mwh": ("MWh delivered", "MWh"),
    "miso_peak_share": ("MISO peak share", ""),
    "retail_peak_share": ("Retail peak share", ""),
}
PREFIXES = {ALL: "", ON_PEAK: "P", OFF_PEAK: "O"}


class Load(NamedTuple):
    """Energy in some hours of a month: its MWh, expanded for losses, and its cost in dollars."""

    mwh: Expr
    dollars: Expr


@dataclass(frozen=True)
class SeasonCost:
    """`delivered` and `cost` are for all hours, and by time of use where the class has it."""

    group: Group
    season: str
    expanded: Expr
    delivered: Mapping[str, Expr]
    cost: Mapping[str, Expr]


def days_priced(inputs: AuctionInputs, papers: Papers) -> Expr:
    """7.C. The first period began on January 2, so the tariff counts its days itself."""
    initial, months = inputs.terms.initial, inputs.months
    is_initial = (months[0], months[-1]) == (initial.first_period, initial.last_period)
    days = initial.days if is_initial else sum(month.days for month in months)
    section = papers.section(*COMMON, "capacity", "7.C")
    return section.carry("days", "Days priced", Expr.of(days), "days", 0)


def capacity_costs(inputs: AuctionInputs, days: Expr, papers: Papers) -> dict[str, Expr]:
    """GCC, 7.C. With no summer auction value, the annual one stands in."""
    section, unit = papers.section(*COMMON, "capacity", "7.C"), "$/MW-day"
    label = "Annual capacity auction value, GCAVa"
    annual = summer = section.given("annual_value", label, inputs.capacity_annual, unit)
    if inputs.capacity_summer:
        label = "Summer capacity auction value, GCAVs"
        summer = section.given("summer_value", label, inputs.capacity_summer, unit)
    else:
        papers.notes.append("No summer capacity value was given, so the annual one stands in.")
    whole = section.carry("annual", "Capacity cost of the period, GCCa", annual * days, "$/MW", 2)
    summer *= inputs.terms.summer_days
    summer = section.carry(SUMMER, "Summer capacity cost, GCCs", summer, "$/MW", 2)
    rest = section.carry(NON_SUMMER, "Non-summer capacity cost, GCCn", whole - summer, "$/MW", 2)
    if rest.exact < 0:
        papers.notes.append("Summer capacity costs more than the whole period's: GCCn is negative.")
    return {SUMMER: summer, NON_SUMMER: rest}


def check_history_date(inputs: AuctionInputs, papers: Papers) -> None:
    """7.B. The history must end some months before the auction can begin."""
    if day := inputs.auction_date:
        latest = months_after(day, -inputs.terms.history_lead_months)
        late = (max(inputs.groups[0].history).last_day - latest).days
        section = papers.section(*COMMON, "dates", "7.B")
        title = f"Usage history's overrun of {latest}"
        section.check("history_in_time", title, Expr.of(0), Expr.of(max(0, late)), "days", 0)


def ancillary_cost(inputs: AuctionInputs, papers: Papers) -> Expr:
    """ASC, 7.C: as given, or twelve months' dollars over their MWh."""
    section = papers.section(*COMMON, "ancillary services", "7.C")
    label = "Ancillary services cost, ASC"
    if inputs.ancillary:
        return section.given("ancillary", label, inputs.ancillary, PER_MWH)
    months = sorted(inputs.ancillary_months.items())
    dollars = [section.given(f"cost {m}", f"Cost, {m}", cost, DOLLARS) for m, (cost, _) in months]
    energy = [section.given(f"mwh {m}", f"Supply, {m}", mwh, "MWh") for m, (_, mwh) in months]
    if latest := cutoff(inputs):
        late = Expr.of(max(0, (max(inputs.ancillary_months).last_day - latest).days))
        title = f"Ancillary costs' overrun of {latest}"
        section.check("ancillary_in_time", title, Expr.of(0), late, "days", 0)
    return section.carry("ancillary", label, total(dollars) / total(energy), PER_MWH)


def expansion_factor(group: Group, inputs: AuctionInputs, papers: Papers) -> Expr:
    """EF, 7.B."""
    section = papers.section(GROUPS, group.name, "losses and capacity", "7.B")
    losses = section.given("loss_factor", "Distribution loss factor, DLF", group.loss_factor)
    added = inputs.terms.expansion == "one_plus_losses"
    factor = ONE + losses if added else ONE / (ONE - losses)
    return section.carry("expansion", "Expansion factor, EF", factor, places=6)


def supply_costs(
    group: Group,
    inputs: AuctionInputs,
    forwards: Forwards,
    capacity: Mapping[str, Expr],
    ancillary: Expr,
    papers: Papers,
) -> list[SeasonCost]:
    """MSC, PMSC and OMSC, 7.D: energy, capacity and ancillary services, per MWh delivered."""
    expansion = expansion_factor(group, inputs, papers)
    obligation = papers.section(GROUPS, group.name, "losses and capacity", "7.B").given(
        "capacity_mw", "Capacity obligation, GO", group.capacity_mw, "MW"
    )
    costs = []
    for season in SEASONS:
        section = papers.section(words(season), group.name, "market cost", "7.D")
        months = [
            _loads(group, month, expansion, inputs, forwards, papers)
            for month in inputs.months_of(season)
        ]
        expanded = total(loads[ALL].mwh for loads in months)
        expanded = section.carry("expanded", "MWh, expanded for losses", expanded, "MWh", 0)
        delivered, energy = {}, {}
        for hours in months[0]:
            mwh = expanded if hours == ALL else total(loads[hours].mwh for loads in months)
            _require_load(mwh, group, season, hours)
            delivered[hours] = _by_hours(section, "delivered", hours, mwh / expansion)
            dollars = total(loads[hours].dollars for loads in months)
            energy[hours] = _by_hours(section, "energy", hours, dollars / delivered[hours])
        per_mwh = obligation * capacity[season] / delivered[ALL]
        others = [
            section.carry("capacity", "Capacity cost, MGCC", per_mwh, PER_MWH),
            section.carry("ancillary", "Ancillary cost, ASC x EF", ancillary * expansion, PER_MWH),
        ]
        cost = {h: _by_hours(section, "cost", h, total([e, *others])) for h, e in energy.items()}
        costs.append(SeasonCost(group, season, expanded, delivered, cost))
    return costs


def _by_hours(section: Section, name: str, hours: str, expr: Expr) -> Expr:
    label, unit, places = {
        "delivered": ("MWh delivered", "MWh", 0),
        "energy": (f"Energy cost, {PREFIXES[hours]}MESC", PER_MWH, 4),
        "cost": (f"Market supply cost, {PREFIXES[hours]}MSC", PER_MWH, 4),
    }[name]
    label += "" if hours == ALL else f", {words(hours)}"
    return section.carry(f"{name} {hours}", label, expr, unit, places)


def _require_load(mwh: Expr, group: Group, season: str, hours: str) -> None:
    if not mwh:
        when = words(season) + ("" if hours == ALL else f" {words(hours)}")
        message = f"{group.name} has no {when} usage, so it has no cost per MWh."
        remedy = "Correct its history, or take the group out of both tables."
        raise InputError([Problem(group.loss_factor.place.at(""), message, remedy)])


def _two_year_mean(group: Group, month: Month, measure: str, papers: Papers) -> Expr:
    """7.B. A priced month takes the mean of the two months of its name in the history."""
    label, unit = MEASURES[measure]
    both = (
        papers.section(past, "history", group.name, "7.B").given(
            measure, f"{label}, {group.name}", getattr(usage, measure), unit
        )
        for past, usage in group.history.items()
        if past.number == month.number
    )
    return total(both) / 2


def _loads(
    group: Group,
    month: Month,
    expansion: Expr,
    inputs: AuctionInputs,
    forwards: Forwards,
    papers: Papers,
) -> dict[str, Load]:
    usage, costs = (papers.section(month, USAGE, group.name, part) for part in ("7.B", "7.D"))

    def share(measure: str) -> Expr:
        mean = _two_year_mean(group, month, measure, papers)
        return usage.carry(measure, MEASURES[measure][0], mean, places=5)

    mwh = expansion * _two_year_mean(group, month, "mwh", papers)
    mwh = usage.carry("mwh", "MWh, expanded for losses", mwh, "MWh", 0)
    on_peak = miso = share("miso_peak_share")
    peak_price, off_price = forwards[month, PEAK].price, forwards[month, OFF_PEAK].price
    peak = costs.carry(PEAK, "Energy in MISO peak hours", mwh * miso * peak_price, DOLLARS, 2)
    off = mwh * (ONE - miso) * off_price
    off = costs.carry(OFF_PEAK, "Energy in MISO off-peak hours", off, DOLLARS, 2)
    loads = {ALL: Load(mwh, peak + off)}
    if inputs.terms.forms.get(group.service_class) != "time_of_use":
        return loads
    if inputs.terms.retail_peak:
        on_peak = share("retail_peak_share")
        moved = (peak_price + off_price) / 2 * mwh * (miso - on_peak)
        moved = costs.carry("differential", "Peak period differential, PD", moved, DOLLARS, 2)
        peak, off = peak - moved, off + moved
    return loads | {ON_PEAK: Load(mwh * on_peak, peak), OFF_PEAK: Load(mwh * (ONE - on_peak), off)}
