"""In a small book 1,000,000 kWh are forecast, so $10 is 0.001 ¢/kWh."""

from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recon.trueup.variance import split_change
from tests.trueup.builder import FP, PER, SmallBook
from tests.trueup.random_books import KINDS_OF_BOOK, books


def moved(book, category=FP):
    """The last month's causes that are not zero."""
    split = split_change(book.months[-2:-1], book.months[-1:], category, book.inputs())
    return {c.cause: str(c.cents_per_kwh) for c in split.causes if c.cents_per_kwh}


def test_a_late_entry_is_not_taken_for_a_price():
    book = SmallBook().enter("2007-01", cost=1000, revenue=900).enter("2007-02", cost=1000)
    book.enter("2007-02", revenue=900).enter("2007-01", booked="2007-02", cost=500, revenue=200)
    assert moved(book.close("2007-02")) == {"prior_periods": "0.030"}


def test_contingency_supply_and_damages_have_their_own_names():
    book = SmallBook().enter(
        "2007-02", contingency_cost=5000, contingency_base=2000, default_damages=1000
    )
    assert moved(book.close("2007-02")) == {"contingency": "0.500", "damages": "-0.100"}


def test_the_remaining_balance_and_an_order():
    # January's $1,000 brings in only $700 in March. The order bears no interest.
    book = SmallBook().enter("2007-01", cost=1000).enter("2007-03", factor_revenue=700)
    book.order(-2000, "2007-03-01", "2007-03-01", "2007-05")
    assert moved(book.close("2007-03")) == {"remaining_balance": "0.030", "orders": "-0.200"}


def test_interest_and_amortization_under_rider_per():
    # June's $9,000 enters in thirds. July earns 1% on it, and has no cost of its own.
    book = SmallBook(PER, "2007-06", ("BGS",)).enter("2007-06", "BGS", cost=9000)
    book.amortize("2007-06", 3, "BGS").close("2007-07")
    expected = {"cost_price": "-0.900", "interest": "0.009", "amortization": "0.900"}
    assert moved(book, "BGS") == expected


def test_rounding_takes_what_the_rounded_causes_leave():
    # $4 more cost and $4 less revenue are 0.0004 each, and 0.0008 together.
    book = SmallBook().enter("2007-02", cost=4, revenue=-4).close("2007-02")
    assert moved(book) == {"rounding": "0.001"}


def test_a_zero_forecast_explains_the_whole_of_a_zero_factor():
    book = SmallBook().enter("2007-01", cost=1000).enter("2007-02", cost=7000)
    assert moved(book.use("2007-04", forecast=0).close("2007-02")) == {"forecast": "-0.100"}


def test_usage_that_begins_is_volume():
    book = SmallBook().use("2007-01", billed=0).enter("2007-02", cost=1000, revenue=600)
    assert moved(book.close("2007-02")) == {"volume": "0.040"}


@pytest.mark.parametrize("kind", KINDS_OF_BOOK)
@settings(max_examples=6)
@given(st.data())
def test_the_causes_add_up_and_rounding_hides_nothing(kind, data):
    book = data.draw(books(kind))
    inputs, rider = book.inputs(), book.terms.rider
    half = Fraction(1, 2 * 10**rider.factor.places)
    for before, after in pairwise(book.months):
        for category in book.terms.categories:
            causes = split_change([before], [after], category, inputs).causes

            def change(scope, name, category=category, before=before, after=after):
                return after.value(category, scope, name) - before.value(category, scope, name)

            assert sum(c.cents_per_kwh for c in causes) == change("", "cents_per_kwh")
            dollars = sum(change(c.name, "to_recover") for c in rider.components)
            assert sum(c.dollars or Decimal() for c in causes) == dollars
            # Each cause is rounded once, and each month's factors at most twice.
            assert causes[-1].cause == "rounding"
            assert abs(causes[-1].cents_per_kwh) <= half * (len(causes) + 4 * len(rider.components))
