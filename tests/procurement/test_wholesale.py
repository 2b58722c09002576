"""Settlements whose hours are counted by hand."""

from datetime import date
from decimal import Decimal

import pytest

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.procurement.invoices.payments import EvidenceLackingError
from recon.procurement.wholesale.rows import HubPrice, MeteredHour, WholesaleContract
from recon.procurement.wholesale.settlements import Settlements

PEAK = {"first_peak_hour": 7, "last_peak_hour": 22}
JANUARY = [(date(2023, 1, day), hour) for day in range(1, 32) for hour in range(1, 25)]


def due(period, product, facts=(), **terms):
    month = Month.parse(period)
    row = WholesaleContract(
        contract="C", supplier="S", category="BGS", product=product, term_from=month,
        term_through=month, mw=Decimal(1), price=Decimal(1), **terms,
    )  # fmt: skip
    return Settlements(Inputs(facts=tuple(facts))).due([row], month)[0].dollars


@pytest.mark.parametrize(
    ("month", "terms", "hours"),
    [
        ("2023-03", {"hours": "off_peak", **PEAK}, 743 - 23 * 16),
        ("2023-03", {"hours": "off_peak", "clock": "est", **PEAK}, 744 - 23 * 16),
        ("2022-12", {"hours": "on_peak", **PEAK}, 21 * 16),  # Sunday's Christmas moves.
        ("2021-12", {"hours": "on_peak", **PEAK}, 23 * 16),  # Saturday's does not.
        ("2022-12", {"hours": "on_peak", "peak_on_holidays": "yes", **PEAK}, 22 * 16),
        ("2023-02", {"hours": "on_peak", "first_peak_hour": 11, "last_peak_hour": 22}, 20 * 12),
    ],
)
def test_a_blocks_hours(month, terms, hours):
    assert due(month, "energy", **terms) == hours


def test_capacity_in_each_unit():
    units = ("MW-day", "MW-month", "kW-month")
    assert [due("2024-02", "capacity", price_per=unit) for unit in units] == [29, 1, 1000]


def test_prices_on_misos_clock_settle_a_central_contract():
    """Each price is its hour's number. In winter, Central hours 7 to 22 are EST's 8 to 23."""
    prices = [
        HubPrice(node="N", day=day, hour_ending=hour, clock="est", lmp=Decimal(hour))
        for day, hour in JANUARY
    ]
    on_peak = due("2023-01", "swap", prices, node="n", hours="on_peak", **PEAK)
    assert on_peak == 21 * (16 - sum(range(8, 24)))
    with pytest.raises(EvidenceLackingError, match="2023-01-31 hour 24"):
        due("2023-01", "swap", prices, node="n", hours="all")


def test_a_delivery_in_an_hour_with_no_price_is_not_left_out():
    metered = [
        MeteredHour(contract="C", day=d, hour_ending=h, clock="central", delivered_mwh=Decimal(2))
        for d, h in JANUARY
    ]
    assert due("2023-01", "qualifying_facility", metered, hours="all") == 2 * 744
    with pytest.raises(EvidenceLackingError, match="Exactly one price"):
        due("2023-01", "qualifying_facility", metered, hours="on_peak", **PEAK)
