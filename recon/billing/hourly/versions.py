"""How the three texts of Rider MV differ in what an hourly customer pays for supply."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from recon.billing.hourly import terms
from recon.billing.hourly.agreement import Agreement
from recon.billing.hourly.capacity_days import capacity_obligation, days_from
from recon.billing.hourly.load import Load
from recon.billing.hourly.terms import Line
from recon.core.derivation import Figure
from recon.core.hours import MISO_PEAK, RETAIL_PEAK, PeakPeriod
from recon.core.periods import long_date


def _is_filed(agreement: Agreement, name: str) -> bool:
    """A filed rate is used as it is, unless the customer has an auction price of its own."""
    own_price = agreement.is_own("auction_price_per_mw_day") and not agreement.is_own(name)
    return agreement.has(name) and not own_price


def _auction(agreement: Agreement) -> tuple[Figure, Figure]:
    return agreement["auction_price_per_mw_day"], agreement["expansion_factor"]


def _per_kw_month(agreement: Agreement, _: Load) -> list[Line]:
    work = agreement.work
    if _is_filed(agreement, "supplier_per_kw_month"):
        rate = agreement["supplier_per_kw_month"]
    else:
        rate = terms.supplier_rate_2005(work, *_auction(agreement), agreement.billing_month)
    return [terms.supplier_charge(work, agreement["billing_kw"], rate, terms.SUPPLIER_2005)]


def _per_kw_day(agreement: Agreement, load: Load) -> list[Line]:
    work, cited = agreement.work, terms.KW_DAY
    if _is_filed(agreement, "supplier_per_kw_day"):
        rate = agreement["supplier_per_kw_day"]
    else:
        rate = terms.supplier_rate(work, *_auction(agreement))
    if agreement.has("generator_kw"):
        quantity = terms.daily_peak_kw_days(work, load.daily_peaks(cited), cited)
    else:
        peak = agreement["peak_contribution_kw"]
        kw = terms.with_reserve(work, peak, agreement["reserve_percent"], cited)
        quantity = terms.kw_days(work, "kw_days", "kW-days", kw, agreement.days_served(), cited)
    return [terms.supplier_charge(work, quantity, rate, terms.SUPPLIER)]


class _Contingency:
    """Appendix B's lines, every quantity of which is adjusted for losses."""

    def __init__(self, agreement: Agreement, load: Load) -> None:
        self._agreement, self._load, self._work = agreement, load, agreement.work
        self._on_peak: Figure | None = None

    def lines(self) -> list[Line]:
        served = [self._capacity(), *self._ancillary()] if self._load.hours else []
        return [*served, *self._reimbursement(), *self._settlement()]

    def _capacity(self) -> Line:
        agreement, cited = self._agreement, terms.ON_PEAK
        if agreement.has("generator_kw"):
            quantity = terms.daily_peak_kw_days(self._work, self._load.daily_peaks(cited), cited)
        else:
            quantity = self._on_peak_kw_days("kw_days", "On-peak kW-days", agreement.days_served())
        rate = agreement["capacity_per_kw_day"]
        return terms.capacity_charge(self._work, self._with_losses(quantity), rate)

    def _ancillary(self) -> list[Line]:
        agreement, work = self._agreement, self._work
        peak, days = agreement["coincident_peak_kw"], agreement.days_served()
        demand = terms.kw_days(
            work, "coincident", "Coincident kW-days", peak, days, terms.ANCILLARY
        )
        demand, energy = self._with_losses(demand), self._with_losses(self._load.served_kwh)
        return [
            terms.ancillary_demand_charge(work, demand, agreement["ancillary_per_kw_day"]),
            terms.ancillary_energy_charge(work, energy, agreement["ancillary_per_kwh"]),
        ]

    def _reimbursement(self) -> list[Line]:
        agreement, switch = self._agreement, self._agreement.customer.switch
        if switch is None:
            return []
        left = switch.switched_on
        owed = capacity_obligation(left, switch.notice_given_on, switch.notified_date)
        outcome = "No Capacity Cost Reimbursement is due."
        if owed.last_day >= left:
            outcome = f"It owes for capacity through {long_date(owed.last_day)}."
        if owed.last_day >= left and owed.last_day > agreement.last_day:
            outcome += " The days after this period go on later bills."
        agreement.notes.append(f"Left Rider RTP-L on {long_date(left)}. {owed.reason} {outcome}")
        first, last = max(left, agreement.first_day), min(owed.last_day, agreement.last_day)
        if not days_from(first, last):
            return []
        days = agreement.days("days_owed", "Days owed after the switch", first, last)
        quantity = self._on_peak_kw_days("kw_days_owed", "On-peak kW-days after the switch", days)
        rate = agreement["capacity_per_kw_day"]
        return [terms.capacity_reimbursement(self._work, self._with_losses(quantity), rate)]

    def _settlement(self) -> list[Line]:
        agreement = self._agreement
        if agreement.customer.service != "RTP-L":
            return []
        kwh = self._with_losses(agreement["settlement_kwh"])
        return [terms.market_settlement(self._work, kwh, agreement["settlement_cents_per_kwh"])]

    def _on_peak_kw_days(self, name: str, label: str, days: Figure) -> Figure:
        if self._on_peak is None:
            kw, reserve = self._load.on_peak_kw, self._agreement["reserve_percent"]
            self._on_peak = terms.with_reserve(self._work, kw, reserve, terms.ON_PEAK)
        return terms.kw_days(self._work, name, label, self._on_peak, days, terms.ON_PEAK)

    def _with_losses(self, quantity: Figure) -> Figure:
        return terms.with_losses(self._work, quantity, self._agreement["loss_factor"])


@dataclass(frozen=True)
class Version:
    title: str
    supplier_lines: Callable[[Agreement, Load], list[Line]]
    energy_citation: str = "Rider MV 7.G, Hourly Energy Supply Charges"
    adjustment_citation: str = "Rider MV 7.H"
    mva_citation: str = "Rider MV 8.A"
    peak: PeakPeriod = RETAIL_PEAK
    """The hours of Rider BGS-L's on-peak charge."""
    meters_generator: bool = False
    has_rider_d: bool = False
    has_percentage_adders: bool = False


VERSIONS: Mapping[str, Version] = {
    "mv-2005": Version(
        "Rider MV (2005)",
        _per_kw_month,
        energy_citation="Rider MV (2005) 7.G",
        adjustment_citation="Rider MV (2005) 7.H",
        mva_citation="Rider MV (2005) 7.I and 7.J",
        peak=MISO_PEAK,
        meters_generator=True,
        has_rider_d=True,
    ),
    "mv": Version("Rider MV (2006)", _per_kw_day),
    "mv-appendix-b": Version(
        "Rider MV with Appendix B",
        lambda agreement, load: _Contingency(agreement, load).lines(),
        has_percentage_adders=True,
    ),
}
