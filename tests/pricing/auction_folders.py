"""A pricing folder small enough to work by hand.

Each group takes 1,000 MWh a month, half of it in MISO's peak hours and 40% in the retail ones.
Forwards are $60 and $40, so energy is $50/MWh. There are no losses, capacity or ancillary costs.
"""

from recon.core.periods import Month
from tests.books import write

PRICED = list(Month(2009, 6).through(Month(2010, 5)))
PAST = list(Month(2006, 6).through(Month(2008, 5)))
SETTINGS = {
    "first_period": '"2009-06"',
    "last_period": '"2010-05"',
    "capacity_annual": 0,
    "ancillary": 0,
}
HEADERS = {
    "groups": "class,voltage,loss_factor,capacity_mw",
    "history": "period,class,voltage,mwh,miso_peak_share,retail_peak_share",
    "products": "category,product,price,tranches,summer_factor,non_summer_factor",
    "forwards": "period,peak,off_peak",
    "quotes": "quoted_on,period,last_period,source,peak,off_peak",
    "actual": "period,peak_lmp,off_peak_lmp",
    "ancillary_costs": "period,ancillary_cost,mwh",
    "class_revenue": "class,sales_kwh,current_revenue,delivery_revenue",
    "adders": "class,adder,cents_per_kwh,percent,expense,kwh,year",
    "filed": "class,voltage,season,block,cents_per_kwh",
}


def history(*classes):
    return [f"{month},{name},secondary,1000,0.5,0.4" for name in classes for month in PAST]


def forwards(**changed):
    """`m2010_05="60,"` replaces that month's prices."""
    return [f"{m},{changed.get(f'm{m.year}_{m.number:02}', '60,40')}" for m in PRICED]


def small_folder(path, classes=("BGS-2",), losses=0, mw=0, **changes):
    """A change is a table's rows or a setting's value. None leaves it out."""
    tables = {
        "groups": [f"{name},secondary,{losses},{mw}" for name in classes],
        "history": history(*classes),
        "products": ["BGS-FP,A,75,10,,"],
        "forwards": forwards(),
    } | {name: changes.pop(name) for name in HEADERS if name in changes}
    for name, rows in tables.items():
        if rows is not None:
            write(path / f"{name}.csv", HEADERS[name], *rows)
    settings = (SETTINGS | changes).items()
    write(path / "pricing.toml", *(f"{k} = {v}" for k, v in settings if v is not None))
    return path
