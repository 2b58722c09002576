"""Rider MV part 7, against arithmetic done by hand on `small_folder`."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from recon.core.derivation import Key
from recon.core.errors import InputError
from recon.core.periods import Month
from recon.pricing.auction import price
from recon.pricing.auction.inputs import ClassRevenue
from recon.repricing import price_auction
from recon.repricing.auction import read
from tests.pricing.auction_folders import PRICED, forwards, small_folder

BLOCKS = {"first_block_cost": 56, "tail_block_cost": 41}
HOURLY = {"products": ["BGS-FP,A,75,10,,", "BGS-LRTP,H,200,5,,"], "composite_expansion": 1.05}
# January 20, 2009, less 135 days, is Sunday, September 7, 2008. September 1 is Labor Day.
AUCTION = "2009-01-20"
WINDOW = [f"2008-08-{day}" for day in (22, 25, 26, 27, 28, 29)] + [
    f"2008-09-0{day}" for day in (2, 3, 4, 5)
]
YEAR_STRIP = [f"{day},2009-06,2010-05,X,60,40" for day in WINDOW]


@pytest.fixture
def priced(tmp_path):
    return lambda *classes, **changes: price_auction(
        small_folder(tmp_path, classes or ("BGS-2",), **changes)
    )


def charges(result):
    return {(p.item.season, p.item.block): str(p.figure.value) for p in result.prices}


def exact(result, *key):
    return result.figures[Key(*key)].unrounded


def forward(result, month):
    return [result.forward(Month.parse(month), hours).value for hours in ("peak", "off_peak")]


@pytest.mark.parametrize(("first", "days_late"), [("2007-09", 0), ("2007-10", 23)])
def test_the_ancillary_cost_is_twelve_months_dollars_over_their_mwh(priced, first, days_late):
    # 11 x $1,000 on 1,000 MWh, and $25,000 on 7,000: $36,000 / 18,000. The cut-off is September 7.
    start = Month.parse(first)
    rows = [f"{start},25000,7000", *(f"{start + n},1000,1000" for n in range(1, 12))]
    months = priced(ancillary=None, ancillary_costs=rows, auction_date=AUCTION)
    (check,) = (check for check in months.checks if check.name == "ancillary_in_time")
    assert check.found.value == days_late
    given = (priced(ancillary=each, ancillary_costs=[]) for each in (2, 1))
    assert [each.categories["BGS-FP"]["market_supply_cost"].value for each in given] == [
        months.categories["BGS-FP"]["market_supply_cost"].value - less for less in (0, 1)
    ]
    with pytest.raises(InputError, match="not 12 in a row"):
        priced(ancillary=None, ancillary_costs=rows[1:])
    with pytest.raises(InputError, match="Keep one of the two"):
        priced(ancillary=2, ancillary_costs=rows)


@pytest.mark.parametrize(("rider", "cents"), [("mv", "9.000"), ("mv-2005", "9.375")])
def test_losses_expand_the_auction_price(priced, rider, cents):
    # 7.5 x (1 + 0.2), or 7.5 / (1 - 0.2).
    assert set(charges(priced(losses=0.2, rider=f'"{rider}"')).values()) == {cents}


@pytest.mark.parametrize(
    ("rider", "on_peak", "off_peak"), [("mv", "9.375", "6.250"), ("mv-2005", "9.000", "6.000")]
)
def test_time_of_use(priced, rider, on_peak, off_peak):
    # PD = 50 x 100 MWh, so (30,000 - 5,000) / 400 = 62.50 and (20,000 + 5,000) / 600 = 41.67.
    # In 2005 they stay 60 and 40. The auction is 75 / 50 times the market.
    found = charges(priced("BGS-3", rider=f'"{rider}"'))
    assert (found["summer", "on_peak"], found["non_summer", "off_peak"]) == (on_peak, off_peak)


@pytest.mark.parametrize("rider", ["mv", "mv-2005"])
def test_capacity_and_seasonal_factors(priced, rider):
    result = priced(mw=2, capacity_annual=100, capacity_summer=200, rider=f'"{rider}"')
    # Summer: 2 x 200 x 122 / 4,000 = 12.20. The rest: 2 x (36,500 - 24,400) / 8,000 = 3.025.
    market = 50 + Fraction(2 * 36_500, 12_000)
    figures = result.categories["BGS-FP"]
    assert figures["summer_factor"].unrounded == Fraction("62.2") / market
    assert figures["non_summer_factor"].unrounded == Fraction("53.025") / market
    assert figures["auction_value"].unrounded == 75


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [("2007-01", "2008-05", 516), ("2011-06", "2012-05", 366), ("2008-06", "2009-05", 365)],
)
def test_days_priced_and_the_annual_value_standing_in(priced, first, last, days):
    months = list(Month.parse(first).through(Month.parse(last)))
    period = {"first_period": f'"{first}"', "last_period": f'"{last}"'}
    rows = [f"{month},60,40" for month in months]
    result = priced(forwards=rows, capacity_annual=10, rider='"mv-2005"', **period, **HOURLY)
    assert exact(result, "common", "All groups", "capacity", "non_summer") == 10 * (days - 122)
    monthly = Fraction(200, 1000) * days / len(months) * Fraction("1.05")
    assert abs(Fraction(result.hourly_supplier_charge.value) - monthly) <= Fraction(1, 2000)
    assert result.hourly_supplier_charge.unit == "$/kW-month"


def test_hourly_supplier_charge(priced):
    charge = priced(**HOURLY).hourly_supplier_charge
    assert (str(charge.value), charge.unit) == ("0.210", "$/kW-day")


def test_an_earlier_product_keeps_its_factors(priced):
    result = priced(products=["BGS-FP,Old,60,1,1.5,0.9", "BGS-FP,New,80,3,,"])
    # Old: 60 x (1.5 x 4 + 0.9 x 8) / 12 = 66. Then (66 + 3 x 80) / 4.
    assert result.categories["BGS-FP"]["auction_value"].unrounded == Fraction("76.5")


@pytest.mark.parametrize(("share", "dollars"), [(0.6, 0), (0.8, 24_000), (0.4, -24_000)])
def test_blocks(priced, share, dollars):
    # Kb is 6 and -9 $/MWh, on 8,000 MWh.
    result = priced("BGS-1", first_block_share=share, **BLOCKS)
    assert charges(result) == {
        ("summer", "all"): "7.500",
        ("non_summer", "first"): "8.100",
        ("non_summer", "tail"): "6.600",
    }
    assert result.block_over_collection.value == dollars


def test_real_time_load_counts_in_the_category_but_has_no_fixed_charge(priced):
    result = priced("BGS-2", "RTP-2")
    assert {p.item.service_class for p in result.prices} == {"BGS-2"}
    assert exact(result, "categories", "BGS-FP", "cost and value", "mwh") == 24_000


def test_mitigation_reallocates_twice(priced):
    # Supply is $750 a class. On $1,000 each, bills rise 30%, 18% and -18%: the limit is 20%.
    # The first $100 takes BGS-3 to 23%, so BGS-5 ends up with $80.
    delivery = {"BGS-2": 550, "BGS-3": 430, "BGS-5": 70}
    rows = [f"{name},10000,1000.00,{dollars}" for name, dollars in delivery.items()]
    result = priced(*delivery, class_revenue=rows)
    assert [str(f.value) for f in result.mitigation.values()] == ["-1.000", "0.200", "0.800"]
    assert result.prices[0].figure.value == Decimal("6.500")


def test_quotes_are_averaged_by_day_within_the_window(priced):
    quotes = [
        *YEAR_STRIP,
        *(f"{WINDOW[0]},2009-07,,X,90,", f"{WINDOW[0]},2009-07,,Y,100,"),
        f"{WINDOW[-1]},2009-07,,X,80,",
        *(f"{day},2009-07,,X,999,999" for day in ("2008-08-21", "2008-09-01", "2008-09-08")),
        f"{WINDOW[3]},2009-07,2009-08,X,70,45",
    ]
    result = priced(forwards=None, quotes=quotes, auction_date=AUCTION)
    assert forward(result, "2009-07") == [Decimal("87.5"), 45]
    assert forward(result, "2009-08") == [70, 45]
    assert forward(result, "2009-09") == [60, 40]
    assert "not used: 3" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("rider", "auction", "late"),
    [("mv", "2009-01-18", 0), ("mv", "2009-01-17", 1), ("mv-2005", "2008-12-04", 0),
     ("mv-2005", "2008-12-03", 1)],
)  # fmt: skip
def test_a_late_window_is_a_finding(priced, rider, auction, late):
    dates = {"auction_date": auction, "window_ends": WINDOW[-1], "rider": f'"{rider}"'}
    result = priced(forwards=None, quotes=YEAR_STRIP, **dates)
    assert [c.found.value for c in result.checks if c.name == "window_in_time"] == [late]
    assert result.has_findings == bool(late)


@pytest.mark.parametrize(("auction", "late"), [("2008-12-31", False), ("2008-12-30", True)])
def test_history_must_end_seven_months_before_the_auction(priced, auction, late):
    assert priced(auction_date=auction).has_findings == late


def test_missing_off_peak_takes_the_latest_actual_ratio_known_at_the_cutoff(priced):
    actual = ["2007-05,50,10", "2008-05,50,30", "2008-06,50,45", "2009-05,50,49"]
    result = priced(forwards=forwards(m2010_05="70,"), actual=actual, auction_date=AUCTION)
    assert forward(result, "2010-05") == [70, 42]


@pytest.mark.parametrize(("named", "peak"), [(None, 55), ('{"2010-05" = "2010-04"}', 60)])
def test_missing_peak_takes_a_comparable_month(priced, named, peak):
    rows = [*forwards(m2010_05=",35"), "2009-05,55,30", "2008-05,44,22"]
    result = priced(forwards=rows, comparable_months=named)
    assert forward(result, "2010-05") == [peak, 35]
    assert "comparable month" in " ".join(result.notes)


def test_adders(priced):
    years = [f"BGS-2,uncollectibles,,,{1000 * n},5000000,{2005 + n}" for n in (1, 2, 3)]
    rows = [",procurement,0.0125,,,,", ",uncollectibles,,1.5,,,", ",dssac,0.015,,,,", *years]
    adders = priced(adders=rows, rider='"mv-2005"').to_json()["adders"]
    found = {(a.pop("class"), a.pop("adder")): a for a in adders}
    assert found["BGS-2", "uncollectibles"] == {"cents_per_kwh": "0.040"}  # $2,000 on 5 GWh
    assert found["BGS-3", "uncollectibles"] == {"percent": "1.5"}
    assert found["RTP-1", "procurement"] == {"cents_per_kwh": "0.0125"}
    assert [name for name, adder in found if adder == "dssac"] == ["RTP-4"]


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    classes = ("BGS-1", "BGS-2", "BGS-3", "BGS-5")
    return read(small_folder(tmp_path_factory.mktemp("base"), classes, **BLOCKS))


@given(st.randoms(use_true_random=True))
def test_the_translation_recovers_exactly_the_auctions_cost(base, random):
    def drawn(old, low, high, places=0):
        return old._replace(value=Decimal(random.randint(low, high)).scaleb(-places))

    def usage(old):
        shares = drawn(old[1], 40, 70, 2), drawn(old[2], 10, 40, 2)
        return old._make((drawn(old.mwh, 1, 10**6), *shares))

    groups = [
        replace(
            group,
            loss_factor=drawn(group.loss_factor, 0, 999, 4),
            capacity_mw=drawn(group.capacity_mw, 0, 900),
            history={month: usage(old) for month, old in group.history.items()},
        )
        for group in base.groups
    ]
    monthly = {
        month: {hours: drawn(old, 100, 20_000, 2) for hours, old in prices.items()}
        for month, prices in base.market.monthly.items()
    }
    product = replace(base.products[0], price=drawn(base.products[0].price, 100, 20_000, 2))
    result = price(
        replace(
            base,
            groups=groups,
            products=[product],
            market=replace(base.market, monthly=monthly),
            capacity_annual=drawn(base.capacity_annual, 0, 200),
            ancillary=drawn(base.ancillary, 0, 300, 2),
        )
    )
    billed = cost = 0
    for group in groups:
        for month in PRICED:
            past = [row for m, row in group.history.items() if m.number == month.number]
            mwh, _, on_peak = (
                sum(Fraction(g.value) for g in pair) / 2 for pair in zip(*past, strict=True)
            )
            cost += Fraction(product.price.value) * mwh * (1 + Fraction(group.loss_factor.value))
            by_hours = group.service_class == "BGS-3"
            shares = {"on_peak": on_peak, "off_peak": 1 - on_peak} if by_hours else {"all": 1}
            season = "summer" if 6 <= month.number <= 9 else "non-summer"
            for hours, share in shares.items():
                billed += 10 * exact(result, season, group.name, "translation", hours) * mwh * share
    assert billed == cost
    assert not result.has_findings


@given(st.lists(st.tuples(*[st.integers(1, 4000)] * 3), min_size=4, max_size=4))
def test_mitigation_keeps_total_revenue_and_leaves_no_class_over_the_limit(base, drawn):
    rows = {
        group.service_class: (10 * sales, current, delivery)
        for group, (sales, current, delivery) in zip(base.groups, drawn, strict=True)
    }
    revenue = {
        name: ClassRevenue(*(base.ancillary._replace(value=Decimal(n)) for n in row))
        for name, row in rows.items()
    }
    result = price(replace(base, class_revenue=revenue))
    # Every class averages 7.5 ¢/kWh.
    proposed = {name: row[2] + Fraction(75, 1000) * row[0] for name, row in rows.items()}
    average = sum(proposed.values()) / sum(row[1] for row in rows.values()) - 1
    limit = max(Fraction(1, 5), average * 3 / 2)
    moved = {name: result.mitigation[name].unrounded * row[0] / 100 for name, row in rows.items()}
    change = {name: (proposed[name] + moved[name]) / row[1] - 1 for name, row in rows.items()}
    assert sum(moved.values()) == 0
    assert max(change.values()) <= limit
    under = {moved[name] / row[1] for name, row in rows.items() if change[name] < limit}
    assert len(under) == 1
    assert min(under) >= 0
    assert not result.has_findings
