"""Each of the hourly tariff's terms, against arithmetic worked out in the comments."""

import io
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest

from recon.billing.hourly.capacity_days import capacity_obligation
from recon.billing.hourly.pricing import price_bills
from recon.billing.hourly.results import HourlyBills
from recon.billing.hourly.settings import Settings
from recon.core.errors import InputError, Place
from recon.core.hours import central, hours_of
from recon.intake.hourly.intervals import HourlyPrice, Interval
from recon.system.toml_files import validated
from reports.bills.hourly_workbook import render

TUESDAY, HOLIDAY = date(2007, 7, 3), date(2007, 7, 4)
RATES = {
    "auction_price_per_mw_day": 60, "expansion_factor": Decimal("1.05"), "reserve_percent": 15,
    "capacity_per_kw_day": Decimal("0.1"), "ancillary_per_kw_day": Decimal("0.012"),
    "ancillary_per_kwh": Decimal("0.00042"), "settlement_cents_per_kwh": Decimal("0.115"),
    "procurement_cents_per_kwh": Decimal("0.02"), "working_capital_percent": Decimal("0.5"),
    "uncollectibles_percent": 1, "mva_cents_per_kwh": Decimal("-0.05"),
    "supply_cost_cents_per_kwh": Decimal("0.03"), "rider_d_cents_per_kwh": Decimal("0.015"),
}  # fmt: skip
CUSTOMER = {
    "account": "A", "loss_factor": Decimal("1.02"), "coincident_peak_kw": 900,
    "settlement_kwh": 10000, "billing_kw": 1000, "peak_contribution_kw": 800,
}  # fmt: skip
GENERATOR = {"generator_kw": 5000, "supplemental_on_bgs_l": True}


def readings(kw=1000, days=(TUESDAY,), minutes=15, spikes=None):
    hours = [hour for day in days for hour in hours_of(day)]
    starts = [hour + timedelta(minutes=m) for hour in hours for m in range(0, 60, minutes)]
    loads = [(spikes or {}).get(f"{central(start):%d %H:%M}", kw) for start in starts]
    return [
        Interval(start, minutes, Decimal(load) * minutes / 60, Place("usage.csv", line=line))
        for line, (start, load) in enumerate(zip(starts, loads, strict=True), 2)
    ]


def flat(price=50, days=(TUESDAY,)):
    return [
        HourlyPrice(h, Decimal(price), Place("miso.csv")) for day in days for h in hours_of(day)
    ]


def bill(rider="mv-appendix-b", usage=None, prices=None, days=(TUESDAY,), made=(), **customer):
    values = {"rider": rider, "node": "N", "first_day": days[0], "last_day": days[-1]}
    values |= {"rates": RATES, "customers": [CUSTOMER | customer]}
    meters = {"A": usage or readings(days=days), "G": made}
    settings = validated(Settings, values, "hourly.toml")
    return price_bills(settings, meters, prices or flat(days=days)).bills[0]


def amounts(priced):
    return {line.amount.key.name: str(line.amount.value) for line in priced.lines}


def test_a_whole_bill_under_appendix_b():
    assert amounts(bill()) == {
        "energy": "1224.00",  # 24,000 kWh x $0.05 x 1.02
        "capacity": "117.30",  # 1,000 kW x 1.15 x 1 day x 1.02 x 0.10
        "ancillary_demand": "11.02",  # 900 x 1.02 x 0.012 = 11.016
        "ancillary_energy": "10.28",  # 24,480 x 0.00042 = 10.2816
        "settlement": "11.73",  # 10,200 x 0.00115
        "procurement": "4.80",  # 24,000 x 0.0002
        "working_capital": "6.90",  # 0.5% of 1,379.13 = 6.89565
        "uncollectibles": "13.86",  # 1% of 1,386.03
        "mva": "-12.00",  # 24,000 x -0.0005
        "total": "1387.89",
    }


def test_a_small_customer_has_no_settlement_or_percentage_adders():
    # 1,224.00 + 117.30 + 11.02 + 10.28 + 7.20 (24,000 x 0.0003) - 12.00
    assert amounts(bill(service="RTP"))["total"] == "1357.80"


def test_the_2006_supplier_charge_is_per_kw_day():
    # 60 / 1,000 x 1.05 = 0.063; 800 x 1.15 x 2 days = 1,840 kW-days.
    assert amounts(bill("mv", days=(TUESDAY, HOLIDAY)))["supplier"] == "115.92"
    assert (
        amounts(bill("mv", rates={"supplier_per_kw_day": Decimal("0.07")}))["supplier"] == "64.40"
    )


@pytest.mark.parametrize(
    ("day", "amount"),
    [
        (date(2008, 5, 30), "1912.00"),  # 0.063 x 516 / 17 = 1.91224
        (date(2008, 6, 2), "1916.00"),  # 0.063 x 365 / 12 = 1.91625
        (date(2011, 6, 1), "1922.00"),  # 0.063 x 366 / 12 = 1.9215, a half
    ],
)
def test_the_2005_supplier_charge_is_per_kw_month(day, amount):
    assert amounts(bill("mv-2005", days=(day,)))["supplier"] == amount


def test_rider_d_is_on_everything_but_bgs_l():
    # 24,000 kWh x 0.00015, whoever supplies it.
    assert amounts(bill("mv-2005", service="RES")) == {"rider_d": "3.60", "total": "3.60"}
    assert amounts(bill("mv-2005", company_percent=10))["rider_d"] == "3.60"
    assert "rider_d" not in amounts(bill("mv-2005", service="RTP")) | amounts(bill("mv"))


def test_energy_is_rounded_once_and_a_negative_half_goes_away_from_zero():
    # 24 x 1 kWh x -$0.000625 = -0.015; each hour alone would round to nothing.
    priced = bill(usage=readings(1), prices=flat("-0.625"), loss_factor=1)
    assert amounts(priced)["energy"] == "-0.02"


@pytest.mark.parametrize(
    ("day", "energy"), [(date(2007, 3, 11), "1173.00"), (date(2007, 11, 4), "1275.00")]
)
def test_days_of_23_and_25_hours(day, energy):
    assert amounts(bill(days=(day,)))["energy"] == energy  # $51 an hour


def test_on_peak_demand_leaves_out_nights_and_holidays():
    days = (TUESDAY, HOLIDAY)
    spikes = {"03 09:45": 9000, "03 21:45": 2000, "03 22:00": 9000, "04 14:00": 9000}
    priced = bill(usage=readings(days=days, spikes=spikes), days=days)
    assert amounts(priced)["capacity"] == "469.20"  # 2,000 x 1.15 x 2 x 1.02 x 0.10


def test_a_self_generator_pays_on_each_days_peak_of_backup():
    days = (TUESDAY, HOLIDAY)
    usage = readings(days=days, spikes={"03 02:15": 3000, "04 14:00": 9000})
    # 3,000 + 5,000 (the rating) = 8,000 kW-days: x 1.02 x 0.10, or in 2006 x 0.063.
    assert amounts(bill(usage=usage, days=days, **GENERATOR))["capacity"] == "816.00"
    assert amounts(bill("mv", usage, days=days, **GENERATOR))["supplier"] == "504.00"
    unenrolled = GENERATOR | {"supplemental_on_bgs_l": False}
    assert amounts(bill("mv", usage, days=days, **unenrolled))["supplier"] == "756.00"  # 12,000


BGS_L = {
    "bgs_l_on_peak_cents_per_kwh": Decimal("9.412"),
    "bgs_l_off_peak_cents_per_kwh": Decimal("6.188"),
    "bgs_l_supply_cost_cents_per_kwh": Decimal("0.064"),
    "bgs_l_mva_cents_per_kwh": Decimal("0.031"),
}


@pytest.mark.parametrize(
    ("rider", "day", "expected"),
    [
        # 2,000 kWh an hour: 12 hours x 9.412¢, 12 x 6.188¢, then 48,000 kWh x 0.064¢ and 0.031¢.
        ("mv", TUESDAY, "2258.88 1485.12 30.72 14.88"),
        ("mv-appendix-b", TUESDAY, "2258.88 1485.12 30.72 14.88"),
        ("mv", HOLIDAY, "0.00 2970.24 30.72 14.88"),
        # Backup is the 1,000 kWh not generated, which leaves 6,000: 16 hours on-peak, and 8 off.
        ("mv-2005", TUESDAY, "9035.52 2970.24 92.16 44.64"),
    ],
)
def test_supplemental_energy_is_priced_on_rider_bgs_l(rider, day, expected):
    given = {"days": (day,), "made": readings(4000, (day,)), "generator_account": "G"} | GENERATOR
    backup = bill(rider, readings(7000, (day,)), **given)
    whole = amounts(bill(rider, readings(7000, (day,)), rates=BGS_L, **given))
    assert [amount for name, amount in whole.items() if "supplemental" in name] == expected.split()
    # The percentage adders of Rider RTP-L do not reach it.
    assert Decimal(whole["total"]) - backup.total.amount.value == sum(
        map(Decimal, expected.split())
    )
    assert any("Supplemental energy is not in this total" in note for note in backup.notes)


def test_supplemental_energy_billed_on_the_wholesale_peak_is_found_to_the_cent():
    # 16 hours and 8, in place of 12 and 12: 8,000 kWh too many at 9.412¢, and too few at 6.188¢.
    billed = {
        "supplemental_on_peak": Decimal("3011.84"),
        "supplemental_off_peak": Decimal("990.08"),
    }
    priced = bill("mv", readings(7000), rates=BGS_L, billed=billed, **GENERATOR)
    found = [str(line.difference.value) for line in priced.lines if line.difference]
    assert found == ["752.96", "-495.04"]
    with pytest.raises(InputError, match=r"rates\.bgs_l_mva_cents_per_kwh"):
        bill("mv", readings(7000), billed=billed, **GENERATOR)


@pytest.mark.parametrize(
    ("rider", "taken", "made", "backup"),
    [
        ("mv-2005", 3000, 4000, 1000),
        ("mv-2005", 600, 4000, 600),
        ("mv-2005", 3000, 5200, 0),
        ("mv", 3000, 4000, 3000),
        ("mv", 7000, 4000, 5000),
    ],
)
def test_backup_and_supplemental(rider, taken, made, backup):
    priced = bill(rider, readings(taken), made=readings(made), generator_account="G", **GENERATOR)
    assert [kwh.value / 24 for kwh in priced.usage] == [taken, backup, taken - backup]
    assert Decimal(amounts(priced)["energy"]) == backup * Decimal("1.224")  # 24 x 0.05 x 1.02
    assert Decimal(amounts(priced).get("rider_d", 0)) == backup * Decimal("0.0036") * (
        rider == "mv-2005"
    )


@pytest.mark.parametrize(
    ("method", "kwh", "capacity"),
    [
        # 1,000 kW, but 200 at 03:00. Capacity is $0.1173 for each of the company's kW.
        ({"company_first_kw": 300}, 7100, "35.19"),  # 23 x 300 + 200
        ({"supplier_first_kw": 300}, 16100, "82.11"),  # 23 x 700 + 0
        ({"company_percent": 40}, 9280, "46.92"),  # 40% of 23,200
    ],
)
def test_partial_requirements(method, kwh, capacity):
    usage = readings(spikes={f"03 03:{minute:02}": 200 for minute in range(0, 60, 15)})
    priced = bill(usage=usage, **method)
    assert (priced.usage[1].value, amounts(priced)["capacity"]) == (kwh, capacity)


@pytest.mark.parametrize(
    ("dates", "through"),
    [
        (["07-10"], "09-30"),
        (["03-10"], "03-31"),
        (["06-01"], "05-31"),
        (["07-10", "05-01", "07-10"], "07-09"),
        (["07-10", "05-02", "07-10"], "09-30"),
        (["07-10", "05-01", "08-01"], "08-01"),
        (["07-10", "05-01", "07-09"], "09-30"),
        (["10-10", "04-01", "10-10"], "10-31"),
    ],
)
def test_the_may_1_notice_rules(dates, through):
    owed = capacity_obligation(*(date.fromisoformat(f"2007-{day}") for day in dates))
    assert str(owed.last_day) == f"2007-{through}"


def test_reimbursement_covers_the_days_of_this_period_after_the_switch():
    week, switch = (TUESDAY, date(2007, 7, 9)), {"switched_on": HOLIDAY}
    lines = amounts(bill(usage=readings(), days=week, switch=switch))
    assert (lines["capacity"], lines["reimbursement"]) == ("117.30", "703.80")  # 1 day, and 6
    later = (date(2007, 9, 21), date(2007, 10, 20))
    assert amounts(bill(days=later, switch=switch, on_peak_kw=1000))["reimbursement"] == "1173.00"
    noticed = switch | {"notice_given_on": date(2007, 5, 1), "notified_date": HOLIDAY}
    assert "reimbursement" not in amounts(bill(usage=readings(), days=week, switch=noticed))


def test_hourly_readings_need_a_demand_from_the_register():
    assert amounts(bill(usage=readings(minutes=60), on_peak_kw=2000))["capacity"] == "234.60"


def test_a_line_billed_but_not_due_is_a_difference():
    priced = bill(billed={"energy": 1224, "rider_d": Decimal("3.6")})
    assert [line.difference.value for line in priced.lines if line.billed] == [0, Decimal("3.60")]
    assert priced.differs


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"usage": readings()[1:]}, "missing readings from 2007-07-03 00:00 CDT to"),
        ({"usage": readings()[1:] + readings()[1:2]}, "line 3: the reading at .* overlaps"),
        ({"usage": [replace(readings()[0], minutes=1440)]}, "runs past the end of its hour"),
        ({"usage": readings(-4)}, "is negative"),
        ({"prices": flat()[:-1]}, "N has no price from 2007-07-03 23:00 CDT"),
        ({"prices": flat() + flat(51)}, "has another price"),
        ({"usage": readings(minutes=60)}, r"15-minute demand.*customers\[1\].on_peak_kw"),
        ({"usage": readings(minutes=30), **GENERATOR}, "daily peaks"),
        ({"rider": "mv-2005", **GENERATOR}, r'customers\[1\].generator_account" is missing'),
        ({"loss_factor": None}, r'customers\[1\].loss_factor" is missing'),
        ({"loss_factor": Decimal("0.02")}, r"customers\[1\].loss_factor"),
        ({"billed": {"enrgy": 1}}, 'Did you mean "energy"'),
        ({"company_percent": 5, "company_first_kw": 5}, "one way only"),
        ({"account": "B"}, "no interval file has readings"),
        ({"service": "RES"}, "pays only Rider D"),
        ({"last_day": date(2007, 7, 1)}, "Give one billing period"),
    ],
)
def test_what_cannot_be_priced_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        bill(**given)


@pytest.mark.parametrize(
    "given",
    [
        {"days": [date(2007, 7, day) for day in range(1, 32)]},
        {"days": (HOLIDAY,), "billed": {"rider_d": 1}},
        {"switch": {"switched_on": date(2007, 6, 10)}, "on_peak_kw": 5},
        {"rider": "mv-2005", "made": readings(4500), "generator_account": "G", **GENERATOR},
        {"rider": "mv-2005", "service": "RES", "usage": readings(minutes=60)},
        {"rider": "mv", "supplier_first_kw": 300},
    ],
)
def test_every_kind_of_bill_has_a_workbook_of_short_formulas(given):
    content = render(HourlyBills("", "Rider", "N", (bill(**given),)))
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    cells = [cell for row in workbook["Bill A"].rows for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "f"}
    assert max(len(str(row[1])) for row in workbook["Calc A"].values) < 1000


@pytest.mark.parametrize(
    ("customer", "note"),
    [
        ({"company_percent": 40, "single_bill_option": True}, ["NOT ELIGIBLE"]),
        ({"supplier_first_kw": 0, "single_bill_option": True}, ["NOT ELIGIBLE"]),
        ({"company_percent": 40, "single_bill_option": False}, []),
        ({"company_percent": 40}, ["Not tested, "]),
        ({"single_bill_option": True}, []),
    ],
)
def test_partial_requirements_bar_the_single_bill_option(customer, note):
    priced = bill(**customer)
    assert [each[:12] for each in priced.notes if "Single Bill" in each] == note
    assert HourlyBills("", "", "N", (priced,)).has_findings == (note == ["NOT ELIGIBLE"])
