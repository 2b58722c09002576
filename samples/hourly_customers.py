"""Three made-up hourly customers over July 3 to 5, 2007: two weekdays, and a holiday between."""

from datetime import datetime, timedelta
from decimal import Decimal

from samples.texts import text_of

NODE = "SAMPLE.ZONE"
DAYS = (3, 4, 5)
# Each hour's share of the day's peak, in percent, from midnight.
SHAPE = (
    52, 50, 49, 49, 51, 57, 66, 76, 84, 89, 93, 96, 98, 99, 100, 100, 97, 92, 85, 78, 72, 66, 60,
    55,
)  # fmt: skip
PEAK_KW = {"FOUNDRY": 2400, "MILL": 7200, "COLD-STORE": 1600}

SETTINGS = f"""\
# Everything here is made up. docs/hourly.md lists every key.
company = "Sample Power Company"
rider = "mv-appendix-b"
node = "{NODE}"
first_day = 2007-07-03
last_day = 2007-07-05
intervals = ["usage.csv"]
clock = "central"
prices = ["*_rt_lmp_final.csv"]

[rates]
reserve_percent = 15
capacity_per_kw_day = 0.085
ancillary_per_kw_day = 0.012
ancillary_per_kwh = 0.00042
settlement_cents_per_kwh = 0.115
procurement_cents_per_kwh = 0.021
working_capital_percent = 0.35
uncollectibles_percent = 0.12
mva_cents_per_kwh = -0.048
bgs_l_on_peak_cents_per_kwh = 9.412
bgs_l_off_peak_cents_per_kwh = 6.188
bgs_l_supply_cost_cents_per_kwh = 0.064
bgs_l_mva_cents_per_kwh = 0.031

[[customers]]
account = "FOUNDRY"
loss_factor = 1.025
coincident_peak_kw = 2300
settlement_kwh = 118000
billed = {{ capacity = 750.25, total = 7888.34 }}

# A self-generator: backup is at hourly prices, and supplemental energy is on Rider BGS-L.
[[customers]]
account = "MILL"
loss_factor = 1.012
coincident_peak_kw = 5000
settlement_kwh = 305000
generator_kw = 5000
supplemental_on_bgs_l = true

# Partial requirements, until it leaves without notice.
[[customers]]
account = "COLD-STORE"
loss_factor = 1.025
coincident_peak_kw = 600
settlement_kwh = 33000
company_percent = 40
switch = {{ switched_on = 2007-07-05 }}
"""


def files() -> dict[str, str]:
    reports = {f"200707{day:02}_rt_lmp_final.csv": _report(day) for day in DAYS}
    return {"hourly.toml": SETTINGS, "usage.csv": _usage()} | reports


def _usage() -> str:
    lines = ["account,start,kwh"]
    for account, peak in PEAK_KW.items():
        for step in range(len(DAYS) * 96):
            start = datetime(2007, 7, DAYS[0]) + timedelta(minutes=15 * step)
            percent = SHAPE[start.hour] * (60 if start.day == 4 else 100) // 100 + step * 7 % 5
            lines.append(f"{account},{start:%Y-%m-%d %H:%M},{peak * percent // 400}")
    return text_of(*lines)


def _report(day: int) -> str:
    """In the layout of MISO's daily report."""
    cents = (share**2 * (6 if day == 4 else 9) // 10 + 37 * day for share in SHAPE)
    lines = [
        "Realtime Market LMPs",
        f"7/{day}/2007",
        "",
        ",,,All Hours-Ending are Eastern Standard Time (EST)",
        "Node,Type,Value," + ",".join(f"HE {hour}" for hour in range(1, 25)),
        f"{NODE},Loadzone,LMP," + ",".join(str(Decimal(each).scaleb(-2)) for each in cents),
    ]
    return text_of(*lines)
