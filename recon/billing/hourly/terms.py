"""One function for each term of the tariff. Each returns a figure with its formula and citation."""

import calendar
from collections.abc import Sequence
from typing import NamedTuple

from recon.billing.hourly.workings import KW, KW_DAYS, Workings
from recon.core.derivation import DOLLARS, Expr, Figure, total
from recon.core.periods import Month

SUPPLIER = "Rider MV 7.G, Hourly Price Section"
SUPPLIER_2005 = "Rider MV (2005) 7.G"
KW_DAY = "Rider MV 3, kW-Day and MW-Day"
ON_PEAK = "Appendix B, On-Peak kW-Day"
CAPACITY = "Appendix B, Contracted Capacity Charge"
REIMBURSEMENT = "Appendix B, Capacity Cost Reimbursement"
ANCILLARY = "Appendix B, Ancillary-related Costs"
SETTLEMENT = "Appendix B, Market Settlement Costs"
LOSSES = "Appendix B, Contingency Supply Provisions"
ADDERS = "Rider MV 7.H; Appendix A, sheet 2"
RIDER_D = "Rider D; Rider MV (2005) 7.H"
SUPPLEMENTAL = "Rider BGS-L, Charges; Rider MV 7.G, BGS-LFP Load"

RATE_PLACES = 3
LAST_INITIAL_MONTH = Month(2008, 5)

of = Expr.of


class Line(NamedTuple):
    """A line of a bill: `amount` is `quantity` at `rate`."""

    quantity: Figure
    rate: Figure
    amount: Figure


def _line(
    work: Workings,
    name: str,
    label: str,
    quantity: Figure,
    rate: Figure,
    citation: str,
    hundredths: bool = False,
) -> Line:
    """`hundredths` is for a rate in cents or in percent."""
    product = of(quantity) * of(rate)
    amount = work.charge(name, label, product / 100 if hundredths else product, citation)
    return Line(quantity, rate, amount)


def hour_at_market(work: Workings, hour: str, kwh: Figure, price: Figure) -> Figure:
    cost = of(kwh) * of(price) / 1000
    return work.exact("at_market", "At MISO prices", cost, DOLLARS, hour=hour, places=8)


def energy_charge(work: Workings, hours: Sequence[Figure], losses: Figure, citation: str) -> Line:
    """No hour is rounded: the period's sum is, after losses."""
    label, summed = "Energy at MISO real-time prices, before losses", total(map(of, hours))
    cost = work.exact("at_market", label, summed, DOLLARS, citation, places=8)
    return _line(work, "energy", "Hourly energy", cost, losses, citation)


def supplier_rate(work: Workings, auction_price: Figure, expansion: Figure) -> Figure:
    """HPSSC = CPAV / 1,000 x EF."""
    rate = (of(auction_price) / 1000 * of(expansion)).rounded(RATE_PLACES)
    return work.exact("supplier_rate", "Supplier charge (HPSSC)", rate, "$/kW-day", SUPPLIER)


def supplier_rate_2005(
    work: Workings, auction_price: Figure, expansion: Figure, month: Month
) -> Figure:
    """HASC = CPAV x days / months / 1,000 x EF, over the supply year from June to May."""
    ends_in = month.year + (month.number > 5)
    days, months = 365 + calendar.isleap(ends_in), 12
    if month <= LAST_INITIAL_MONTH:
        days, months = 516, 17
    rate = (of(auction_price) * days / months / 1000 * of(expansion)).rounded(RATE_PLACES)
    return work.exact("supplier_rate", "Supply charge (HASC)", rate, "$/kW-month", SUPPLIER_2005)


def supplier_charge(work: Workings, quantity: Figure, rate: Figure, citation: str) -> Line:
    return _line(work, "supplier", "Supplier charge", quantity, rate, citation)


def with_reserve(work: Workings, demand: Figure, percent: Figure, citation: str) -> Figure:
    expr = of(demand) + of(demand) * of(percent) / 100
    return work.exact("with_reserve", f"{demand.label}, with reserve", expr, KW, citation)


def kw_days(work: Workings, name: str, label: str, kw: Figure, days: Figure, cited: str) -> Figure:
    return work.exact(name, label, of(kw) * of(days), KW_DAYS, cited)


def daily_peak_kw_days(work: Workings, peaks: Sequence[Figure], citation: str) -> Figure:
    """A self-generator pays on each calendar day's own peak, at any hour and with no reserve."""
    label = "Sum of the daily 15-minute peaks"
    return work.exact("daily_peaks", label, total(map(of, peaks)), KW_DAYS, citation)


def with_losses(work: Workings, quantity: Figure, losses: Figure) -> Figure:
    name, label = f"{quantity.key.name}_with_losses", f"{quantity.label}, with losses"
    return work.exact(name, label, of(quantity) * of(losses), quantity.unit, LOSSES)


def capacity_charge(work: Workings, quantity: Figure, rate: Figure) -> Line:
    return _line(work, "capacity", "Contracted capacity", quantity, rate, CAPACITY)


def capacity_reimbursement(work: Workings, quantity: Figure, rate: Figure) -> Line:
    label = "Capacity Cost Reimbursement"
    return _line(work, "reimbursement", label, quantity, rate, REIMBURSEMENT)


def ancillary_demand_charge(work: Workings, quantity: Figure, rate: Figure) -> Line:
    return _line(work, "ancillary_demand", "Ancillary services, demand", quantity, rate, ANCILLARY)


def ancillary_energy_charge(work: Workings, kwh: Figure, rate: Figure) -> Line:
    return _line(work, "ancillary_energy", "Ancillary services, energy", kwh, rate, ANCILLARY)


def market_settlement(work: Workings, earlier_kwh: Figure, cents: Figure) -> Line:
    """It is billed on the usage of the month that it settles, not on this bill's."""
    label = "Market Settlement Adjustment"
    return _line(work, "settlement", label, earlier_kwh, cents, SETTLEMENT, hundredths=True)


def procurement_charge(work: Workings, kwh: Figure, cents: Figure) -> Line:
    return _line(work, "procurement", "Procurement charge", kwh, cents, ADDERS, hundredths=True)


def working_capital(work: Workings, lines: Sequence[Line], percent: Figure) -> Line:
    """`lines` are the supplier, energy and procurement charges."""
    return _percentage(work, "working_capital", "Working capital", lines, percent)


def uncollectibles(work: Workings, lines: Sequence[Line], percent: Figure) -> Line:
    """`lines` are those that bear working capital, and working capital itself."""
    return _percentage(work, "uncollectibles", "Uncollectibles", lines, percent)


def _percentage(
    work: Workings, name: str, label: str, lines: Sequence[Line], percent: Figure
) -> Line:
    summed, title = total(of(line.amount) for line in lines), f"Charges that bear {label.lower()}"
    base = work.exact(f"{name}_base", title, summed, DOLLARS, ADDERS, places=2)
    return _line(work, name, label, base, percent, ADDERS, hundredths=True)


def supply_cost_adjustment(work: Workings, kwh: Figure, cents: Figure, citation: str) -> Line:
    label = "Supply Cost Adjustment"
    return _line(work, "supply_cost_adjustment", label, kwh, cents, citation, hundredths=True)


def market_value_adjustment(work: Workings, kwh: Figure, cents: Figure, citation: str) -> Line:
    return _line(work, "mva", "Market Value Adjustment", kwh, cents, citation, hundredths=True)


def supplemental_charge(
    work: Workings, name: str, label: str, kwh: Figure, cents: Figure, citation: str
) -> Line:
    """Rider BGS-L's charges are by delivery voltage, so they already hold losses."""
    return _line(work, name, label, kwh, cents, citation, hundredths=True)


def rider_d_charge(work: Workings, kwh: Figure, cents: Figure) -> Line:
    return _line(work, "rider_d", "Rider D (DSSAC)", kwh, cents, RIDER_D, hundredths=True)
