"""Rate periods, sharing bands, whole dollars, monthly rates and plain deferral accounts."""

import json
import tomllib
from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recon import Book, Month, NamedBytes, ReconError
from recon.core.derivation import evaluate
from recon.core.money import from_cents, from_scaled
from recon.core.rows import InterestRate
from recon.riders.loader import read_rider
from recon.trueup.determination import all_figures
from recon.trueup.monthly import CannotDetermineError
from recon.trueup.proof import proofs
from recon.trueup.variance import split_change
from tests.books import ENTRIES, add
from tests.trueup.builder import SmallBook, amounts

PLAIN = """name = "x"\ntitle = "Rider X"\ncategories = ["All"]\n{top}
[[components]]\nname = "X"\ntitle = "X"\n{more}"""
BANDS = """[[sharing]]\nup_to = 2000000\npercent = 0
[[sharing]]\nup_to = 6000000\npercent = 50\nrefund_percent = 75\n[[sharing]]\npercent = 90\n"""
INTEREST = "[interest]\non_balance = true\n"


def clause(factor="", top="", more="", lag=1):
    """With no `factor`, not even a blank one, it is a plain account."""
    if factor is not None:
        top += f"\nlag = {lag}\nfiling_day = 15"
        more += f'\n[factor]\nname = "X"\ntitle = "X"\n{factor}'
    return NamedBytes("x.toml", PLAIN.format(top=top, more=more).encode())


def small(file, first="2007-01", **settings):
    return SmallBook(read_rider(file), first, ("All",), **settings)


def series(book, name):
    return [month.value("All", "X", name) for month in book.months]


def test_a_quarters_factor_is_all_that_waits_over_the_quarters_forecast():
    book = small(clause("period_months = 3"))
    for month, cost in (("2007-01", 100), ("2007-02", 200), ("2007-03", 700), ("2007-04", 50)):
        book.enter(month, "All", cost=cost)
    book.use("2007-06", "All", forecast=4_000_000).enter("2007-04", "All", factor_revenue=160)
    book.close("2007-04")
    # $1,000 over 1 + 1 + 4 million kWh is 0.017 cents. April's and May's shares are a sixth each.
    assert series(book, "cents_per_kwh") == amounts("0 0 0.017 0.017")
    assert series(book, "to_recover") == amounts("0 0 166.67 166.67")
    assert book.value("2007-03", "share for 2007-06", "X", "All") == Decimal("666.66")
    assert series(book, "waiting") == amounts("100 300 0 56.67")  # 50 + 166.67 - 160
    assert series(book, "deferred") == amounts("100 300 833.33 723.33")


def test_a_filed_factor_holds_for_its_rate_period_and_a_book_can_start_within_one():
    book = small(clause("period_months = 12"), "2007-10").file("2007-01", "0.250", "X", "All")
    book.open("X", 2400, "2007-10", "All").open("X", 2600, "2007-11", "All")
    book.open("X", 2500, "2007-12", "All").open("X", 120_100, None, "All").close("2007-12")
    assert series(book, "factor_revenue") == amounts("2500 2500 2500")  # 0.25 cents x 1,000,000
    assert series(book, "remaining_balance") == amounts("-100 100 0")
    # 120,100 over 12,000,000 kWh.
    assert series(book, "cents_per_kwh") == amounts("0.250 0.250 1.001")


def test_each_forecast_of_the_rate_period_is_needed_and_no_other():
    book = (
        small(clause("period_months = 2")).use("2007-01", "All", billed=1).close("2007-01", False)
    )
    book.use("2007-02", "All", billed=1).use("2007-03", "All", forecast=1)
    with pytest.raises(CannotDetermineError, match="forecast_kwh for 2007-04"):
        book.close("2007-02", fill=False)


def test_sharing_is_on_the_year_to_date_and_starts_again_each_year():
    book = small(clause(top="dollar_places = 0", more=BANDS), "2007-11").open(
        "year_to_date", 0, None, "All"
    )
    for month, cost in (("2007-11", "2289152.40"), ("2007-12", -9_289_152), ("2008-01", 3_000_000)):
        book.enter(month, "All", cost=cost, factor_revenue=0)
    book.close("2008-01")
    # Half of 289,152.40. Then 75% of 4,000,000 and 90% of 999,999.60, refunded, less November's.
    assert series(book, "deferral") == amounts("144576 -4044576 500000")
    assert series(book, "absorbed") == amounts("2144576.40 -5244576 2500000")
    assert book.statement(2007).total.absorbed == Decimal("-3099999.60")


def test_a_book_that_starts_within_a_year_needs_what_was_shared_before_it():
    book = small(clause(more=BANDS), "2007-06").enter("2007-06", "All", cost=1_000_000)
    with pytest.raises(CannotDetermineError, match="year_to_date"):
        book.close("2007-06")
    book.open("year_to_date", 1_500_000, None, "All").close("2007-06")
    assert series(book, "deferral") == [250_000]


@pytest.mark.parametrize(("compounding", "third"), [("none", "31.00"), ("annual", "31.16")])
def test_an_orders_interest_is_cut_at_each_new_rate(compounding, third):
    book = small(
        clause(more="[orders]"), "2008-02", rates={2007: 10, 2008: 1}, compounding=compounding
    )
    book.add(InterestRate(year=2007, period=Month(2007, 12), annual_percent=Decimal(5)))
    book.order(36_500, "2007-11-28", "2008-02-01", "2008-03", component="X", category="All")
    pieces = [
        f for k, f in book.close("2008-02").months[0].figures.items() if "interest from" in k.name
    ]
    # $100 a day at 100%: 3 days at 10%, 31 at 5%, and 31 at 1%, on 36,500 or on 36,685.
    assert [piece.value for piece in pieces] == amounts(f"30 155 {third}")


def plain_book(folder, more=INTEREST, first="2010-03"):
    config = f'company = "A"\nrider = "x.toml"\nfirst_period = "{first}"'
    return Book.create(
        folder / "b", NamedBytes("book.toml", config.encode()), rider_file=clause(None, more=more)
    )


def test_the_filed_gas_schedule_comes_out_of_a_plain_account_with_no_usage(shared, tmp_path):
    case = shared / "cases" / "filed-gas-schedule"
    book = plain_book(tmp_path, INTEREST + 'base = "average"')
    lines = (case / "entries.csv").read_text().replace("BGS", "All").splitlines()
    add(book, lines[0], *(line for line in lines if ",factor_revenue," in line))
    opening = (case / "opening.csv").read_text().strip().rpartition(",")[2]
    add(book, "category,item,amount", f"All,X,{opening}")
    book.import_files(case / "interest_rates.csv")
    assert book.close("2010-04").findings.findings == ()
    expected = json.loads((case / "expected.json").read_text())
    for line, filed in zip(book.factors(), expected["factors"], strict=True):
        for name in ("factor_revenue", "interest", "closing_balance"):
            assert str(getattr(line.components["X"], name)) == filed["components"]["PEA"][name]
    total, filed = book.statement(2010).total, expected["statements"]["2010"]["categories"]["BGS"]
    for name in ("opening_balance", "interest", "factor_revenue", "closing_balance"):
        assert str(getattr(total, name)) == filed[name]
    assert (total.deferred, total.in_flight) == (total.closing_balance, 0)
    assert book.verify().verified


def test_monthly_rates_are_imported_by_run_and_none_is_carried_forward(tmp_path):
    book = plain_book(tmp_path)
    add(book, ENTRIES, "2010-03,All,cost,1200.00")
    add(book, "period,through,annual_percent", "Apr 2010,May 2010,12", "2010-07,,6")
    closing = book.close("2010-07")
    assert [line.components["X"].interest for line in closing.factors] == amounts("0 12 12.12")
    assert "no interest rate for 2010-06" in closing.findings.errors[0].message
    add(book, "year,annual_percent", "2010,1")
    book.close("2010-06")
    with pytest.raises(ReconError, match="has used the rate for all of 2010"):
        add(book, "period,annual_percent", "2010-06,3")
    with pytest.raises(ReconError, match="has not ended"):
        book.close("2099-12")
    assert book.verify().verified


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (clause("period_months = 5"), "factor.period_months.*must divide the year"),
        (clause("first_month = 4"), "factor.first_month.*changes every month"),
        (clause(lag=0), '"lag" must be at least 1'),
        (clause(top="dollar_places = 1"), "dollar_places"),
        (
            clause("period_months = 3", "settlement_days = 70"),
            "factor.period_months.*settlement_days",
        ),
        (clause(more='[interest]\nbase = "average"'), "interest.base.*on_balance"),
        (clause(more="[[sharing]]\nup_to = 5\npercent = 1"), r"sharing\[1\].up_to.*last band"),
        (clause(more="[[sharing]]\npercent = 1\n" * 2), r"sharing\[1\].up_to. is missing"),
        (clause(more=BANDS.replace("6000000", "10")), r"sharing\[2\].up_to. is not above"),
        (clause(more="[[sharing]]\npercent = 101"), "percent"),
        (clause(None, "lag = 2"), r'"lag" is for a clause with a factor'),
        (
            clause(None, more='[[deadlines]]\ntitle = "A"\nafter = "last_effective"'),
            "deadlines.after",
        ),
    ],
)
def test_a_rider_file_that_contradicts_itself_is_refused_with_its_key(file, words):
    with pytest.raises(ReconError, match=words):
        read_rider(file)


MONTHS = list(Month(2007, 8).through(Month(2008, 11)))
dollars, months = st.integers(-(10**9), 10**9).map(from_cents), st.sampled_from(MONTHS)


@st.composite
def books(draw):
    period = draw(st.sampled_from([None, 1, 2, 3, 4, 6, 12]))
    first = draw(st.integers(1, 12)) if period != 1 else 1
    ends = sorted(draw(st.sets(st.integers(1, 10**7), max_size=3)))
    more = "[orders]\n" + draw(st.sampled_from(["", INTEREST, INTEREST + 'base = "average"\n']))
    more += "[amortization]\nusual_months = 3\nmost_months = 12\n" * bool(period)
    for end in [*ends, None] if draw(st.booleans()) else ():
        more += "[[sharing]]\npercent = {}\nrefund_percent = {}\n".format(
            *draw(st.tuples(*[st.integers(0, 100)] * 2))
        )
        more += f"up_to = {end}\n" * bool(end)
    top = f"dollar_places = {draw(st.sampled_from([0, 2]))}"
    factor = period and f"period_months = {period}\nfirst_month = {first}"
    file = clause(factor, top, more, draw(st.integers(1, 4)))
    base = tomllib.loads(file.content.decode()).get("interest", {}).get("base", "opening")
    book = small(file, MONTHS[0], rates={2006: 3, 2007: 12, 2008: 6, 2009: 1}, interest_base=base)
    book.open("year_to_date", draw(dollars), None, "All")
    for month in MONTHS:
        book.enter(month, "All", cost=draw(dollars), revenue=draw(dollars))
        book.use(month + 4, "All", forecast=draw(st.sampled_from([0, 700_001, 10**8])))
    for month in draw(st.sets(months, max_size=3)):
        book.enter(month, "All", factor_revenue=draw(dollars))
        rate = from_scaled(draw(st.integers(0, 1200)), 2)
        book.add(InterestRate(year=month.year, period=month, annual_percent=rate))
    for month in draw(st.lists(months, max_size=3)):
        flowed = month.first_day - timedelta(days=draw(st.integers(0, 500)))
        dates = flowed, month.day(15), month + book.terms.lag("All")
        book.order(draw(dollars), *dates, draw(st.integers(1, 7)), "X", "All")
    for month in draw(st.sets(months, max_size=2 * bool(period))):
        book.amortize(month, draw(st.integers(1, 5)), "All").open("X", draw(dollars), month, "All")
    if period != 1:
        book.open("X", draw(dollars), None, "All")
    return book.close(MONTHS[-1])


@settings(max_examples=60)
@given(books())
def test_the_balance_proves_under_any_clause(book):
    assert [proof.gap for month in book.months for proof in proofs(month)] == [0] * len(MONTHS)
    figures = all_figures(book.months)
    for figure in (figure for figure in figures.values() if figure.formula is not None):
        assert evaluate(figure.formula, figures) == figure.value
    total = book.statement(2008).total
    moved = total.cost + total.ordered + total.interest - total.revenue - total.factor_revenue
    assert total.closing_balance == total.opening_balance + moved - total.absorbed
    if not book.terms.rider.dollar_places:
        computed = ("interest", "accrued_interest", "deferral", "expected_revenue")
        assert all(f.value % 1 == 0 for key, f in figures.items() if key.name in computed)


def test_a_rate_periods_variance_sets_all_its_months_against_the_last_periods():
    book = small(clause("period_months = 2", more="[[sharing]]\npercent = 80"))
    for month, cost in (("2007-01", 1000), ("2007-02", 1000), ("2007-03", 2000), ("2007-04", 2500)):
        book.enter(month, "All", cost=cost)
    months = book.close("2007-04").months
    causes = split_change(months[:2], months[2:], "All", book.inputs()).causes
    # Cost rose by 2,500, and the company bears a fifth of it. Each forecast is 2,000,000 kWh.
    moved = {c.cause: (c.dollars, c.cents_per_kwh) for c in causes if c.cents_per_kwh}
    assert moved == {"cost_price": (2500, Decimal("0.125")), "absorbed": (-500, Decimal("-0.025"))}
