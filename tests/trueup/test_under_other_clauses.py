"""Restatement, projection, onboarding and the audit under rate periods, sharing and no factor."""

import shutil
import subprocess
from datetime import date
from decimal import Decimal

import pytest

import reports
from recon import Book, Month, NamedBytes, ReconError
from recon.trueup import rate_periods, sharing
from reports.packages.checking import verify_packages
from tests.books import ENTRIES, USAGE, add, write
from tests.conftest import require, run_recon
from tests.trueup.builder import amounts
from tests.trueup.test_clauses import INTEREST, clause

BANDS = "[[sharing]]\nup_to = 1000\npercent = 0\n[[sharing]]\npercent = 80\n"
EVEN = "[[sharing]]\npercent = 80\n"
RULING = {"docket": "D-2", "decided_on": "2022-03-01"}


def book_under(folder, factor, more, through="2021-12", first="2021-01", lag=1):
    """Cost is $500 above revenue in each month, on 100,000 kWh. Interest is 12% a year."""
    config = NamedBytes(
        "book.toml", f'company="A"\nrider="x.toml"\nfirst_period="{first}"'.encode()
    )
    book = Book.create(folder / "b", config, rider_file=clause(factor, more=more, lag=lag))
    if through:
        months = Month.parse(first).through(Month.parse(through))
        both = (("cost", 1500), ("revenue", 1000))
        add(book, ENTRIES, *(f"{m},All,{k},{a},{k}-{m}" for m in months for k, a in both))
        add(book, "year,annual_percent", "2021,12", "2022,12")
        if factor is not None:
            ahead = Month.parse(first).through(Month.parse(through) + 3)
            add(book, USAGE, *(f"{m},All,100000,100000" for m in ahead))
        assert not book.close(through).findings.errors
    return book


def given(book, *lines):
    return write(book.folder.parent / "given.csv", *lines)


def cost_of(book, month, amount):
    return given(book, ENTRIES, f"{month},All,cost,{amount},cost-{month}")


@pytest.fixture(scope="module")
def shared_year(tmp_path_factory):
    more = "[orders]\n" + BANDS
    return book_under(tmp_path_factory.mktemp("shared"), "period_months = 3", more)


@pytest.fixture
def copied(shared_year, tmp_path):
    return Book.open(shutil.copytree(shared_year.folder, tmp_path / "b"))


def test_customers_are_owed_only_their_part_from_the_factor_that_carried_it(copied):
    found = copied.restate(cost_of(copied, "2021-01", 1200), **RULING)
    # The year first passes $1,000 in March, whose close sets April's factor: 80% of $300.
    # Interest to the decision is 12% for 275 days, 21.70, and for 59 days, 4.66.
    [order] = found.orders
    assert (order.amount, order.flowed_on) == (-240, date(2021, 4, 1))
    assert (order.first_effective, order.interest) == (Month(2022, 4), Decimal("-26.36"))
    assert copied.restate(cost_of(copied, "2021-04", 1400)).orders[0].flowed_on == date(2021, 7, 1)
    copied.import_files(reports.restatement(copied, found, copied.folder / "out")[-1])
    with pytest.raises(ReconError, match="already corrected what All shared in 2021"):
        copied.restate(cost_of(copied, "2021-05", 1400))


def test_an_order_waits_for_the_years_end_unless_every_band_is_alike(tmp_path):
    book = book_under(tmp_path / "bands", "", "[orders]\n" + BANDS, "2021-04")
    with pytest.raises(ReconError, match="until 2021-12 is closed"):
        book.restate(cost_of(book, "2021-01", 1200))
    # An estimate reverses within the year, so it is nobody's loss.
    assert book.restate(given(book, ENTRIES, "2021-04,All,unbilled,700")).amount == 0
    book = book_under(tmp_path / "even", "", "[orders]\n" + EVEN, "2021-04")
    assert book.restate(cost_of(book, "2021-01", 1200)).amount == -240
    assert book.restate(given(book, ENTRIES, "2021-04,All,unbilled,700")).amount == 0


def test_a_corrected_forecast_changes_the_factor_but_not_what_was_billed(shared_year):
    found = shared_year.restate(given(shared_year, USAGE, "2021-05,All,200000,100000"))
    march = found.months[2]  # $400 over 300,000 kWh, and over 400,000.
    assert [march.factor_as_filed, march.factor_as_corrected] == amounts("0.133 0.100")
    assert not found.orders
    assert not any(month.difference for month in found.months)


def test_a_plain_account_is_restated_with_one_order_and_its_interest_once(tmp_path):
    book = book_under(tmp_path, None, "[orders]\n" + INTEREST, "2021-03")
    found = book.restate(cost_of(book, "2021-01", 1600))
    assert [(o.amount, o.interest) for o in found.orders] == [(Decimal("102.01"), 0)]
    assert found.to_json()["months"][0]["factor_as_filed"] is None
    # February's $500 bears 2% in place of 1%, and the extra $5 bears 1% in March.
    rate = given(book, "period,annual_percent", "2021-02,24")
    found = book.restate(rate, docket="D-2", decided_on="2021-04-20")
    assert (found.amount, found.orders[0].first_effective) == (Decimal("5.05"), Month(2021, 5))
    book.import_files(reports.restatement(book, found, tmp_path / "out")[-1])
    with pytest.raises(ReconError, match="has settled this"):
        book.restate(rate)


def test_a_late_correction_is_pointed_out_once_a_factor_has_billed_it(tmp_path):
    more = "[orders]\nafter_discussion = true\n" + EVEN
    book = book_under(tmp_path, "period_months = 3", more, "2021-04")
    add(book, ENTRIES, "2021-05,All,cost,1501", "2021-05,All,revenue,1001")
    late = (f"{m},All,cost,1400,cost-{m}" for m in ("2021-01", "2021-04"))
    add(book, ENTRIES, *late, replace=True, name="late.csv")
    [found] = (f for f in book.check().findings if f.rule == "correction-without-interest")
    assert all(words in found.message for words in ("(80.00)", "in 2021-04", "for 2021-07"))


def test_a_projection_reads_and_moves_the_forecasts_of_a_whole_rate_period(tmp_path):
    book = book_under(tmp_path, "period_months = 3", EVEN, "2021-02")
    ahead = given(book, ENTRIES, "2021-03,All,cost,1500", "2021-03,All,revenue,1000")
    with pytest.raises(ReconError, match="usage for 2021-06"):
        book.project(ahead, months=1)
    june = write(tmp_path / "june.csv", USAGE, "2021-06,All,200000,")
    lines = book.project([ahead, june], months=1, scenarios="forecast +100%").lines
    # 80% of $1,500 over 400,000 kWh, and over twice that.
    assert [line.cents_per_kwh for line in lines] == amounts("0.300 0.150")
    assert (lines[0].absorbed, lines[0].closing_balance) == (100, 1200)


def test_a_plain_account_is_projected_at_an_assumed_monthly_rate_and_has_no_factor(tmp_path):
    book = book_under(tmp_path, None, INTEREST, through="")
    add(book, ENTRIES, "2021-01,All,cost,1000")
    add(book, "period,annual_percent", "2021-02,12")
    book.close("2021-01")
    found = book.project(months=2, assume="rate=24%")
    assert [line.closing_balance for line in found.lines] == amounts("1010 1030.20")
    assert "As you chose, interest is 24% a year in 2021-03." in found.notes
    assert any("no entry for 2021-02" in note for note in found.notes)
    factors = book.factors()
    for row in (*found.rows(), *found.to_json()["lines"], *factors.rows(), *factors.to_json()):
        assert (row["effective"], row["cents_per_kwh"]) == (None, None)


def test_a_book_opens_within_a_rate_period_and_a_shared_year(tmp_path):
    book = book_under(tmp_path, "period_months = 3", BANDS, through="", first="2021-05")
    files = [
        write(tmp_path / "1.csv", "category,balance,unbilled", "All,1000,0"),
        write(
            tmp_path / "2.csv", "effective,category,component,cents_per_kwh", "2021-04,All,X,0.1"
        ),
        write(tmp_path / "3.csv", USAGE, "2021-05,All,100000,", "2021-06,All,300000,"),
    ]
    with pytest.raises(ReconError, match=r"what waits for the next All factor.*year_to_date"):
        book.opening(files)
    rest = given(book, "category,item,amount", "All,X,600", "All,year_to_date,2250")
    table = book.opening([*files, rest])
    assert table.proved
    assert [row.amount for row in table.lines] == [100, 300, 0, 600, 2250]
    assert run_recon("opening", *files, rest, "--book", book.folder, "--out", tmp_path).status == 0
    book.import_files([tmp_path / "opening.csv", tmp_path / "opening-filed.csv"])
    add(book, ENTRIES, "2021-05,All,cost,1500", "2021-05,All,revenue,1000")
    add(book, USAGE, "2021-05,All,,100000")
    # 1,000, plus 80% of 500, less 100 billed.
    assert book.close("2021-05").factors[0].components["X"].closing_balance == 1300


def test_a_difference_is_carried_through_the_bands_and_the_rate_period(shared_year):
    # Their January cost is $600 higher. They defer 80, 400 and 400, and set 880 over 300,000 kWh.
    rows = (
        "01,2100,0,0,80",
        "02,1500,0,0,480",
        "03,1500,293.33,0.293,880",
        "04,1500,293.33,0.293,987",
    )
    header = "period,cost,to_recover,cents_per_kwh,closing_balance,forecast_kwh"
    found = shared_year.compare(given(shared_year, header, *(f"2021-{r},100000" for r in rows)))
    assert [(f.term, f.new) for f in found.figures if f.new] == [("cost", 600)]


def test_the_journal_carries_only_customers_part_in_hledger_too(shared_year, tmp_path):
    require(shutil.which("hledger"), "hledger")
    out = tmp_path / "all.journal"
    assert run_recon("export", "journal", "--out", out, "--book", shared_year.folder).status == 0
    printed = subprocess.check_output(["hledger", "-f", out, "bal", "Assets", "-N"], text=True)
    # 80% of $5,000, less three months each at 0.133, 0.400 and 0.400 cents on 100,000 kWh.
    assert "1201.00" in printed.replace(",", "")


def results(book):
    return {p.id: p for p in book.audit(2021).procedures}


def test_the_audit_asks_for_a_filing_only_when_the_factor_changes(tmp_path):
    book = book_under(tmp_path, "period_months = 3", INTEREST + BANDS, lag=2)
    for effective in ("2021-04", "2021-07", "2021-10", "2022-01"):
        day = (Month.parse(effective) - 1).day(10)
        assert run_recon("file", effective, "--postmarked", day, "--book", book.folder).status == 0
    found = results(book)
    for name in ("factors", "filings", "sharing", "rate-periods", "interest"):
        assert found[name].result == "passed", found[name]


def test_a_misfiled_factor_is_priced_on_its_whole_rate_period(copied):
    add(copied, "effective,category,component,cents_per_kwh", "2021-04,All,X,0.143")
    [found] = results(copied)["factors"].exceptions
    assert found.amount == 30  # 0.010 cents on 300,000 kWh.


def test_the_audit_gives_customers_part_of_an_error(copied):
    header = "period,category,supply_billed"
    add(copied, header, "2021-06,All,1250")
    found = results(copied)["billing-summary"]
    assert found.amount == 250
    assert "their part of these errors together is 200.00" in found.measure


def test_the_audit_finds_sharing_and_shares_that_the_engine_got_wrong(tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "total", lambda parts: parts[-1] + 700 if parts else 0)
    shares = rate_periods._shares
    monkeypatch.setattr(rate_periods, "_shares", lambda s, c, whole: shares(s, c, whole + 30))
    monkeypatch.setattr("recon.trueup.proof.Proof.gap", Decimal(0))
    found = results(book_under(tmp_path, "period_months = 3", EVEN, "2021-03"))
    assert [e.amount for e in found["sharing"].exceptions] == [7]
    assert [e.amount for e in found["rate-periods"].exceptions] == [10]


def test_a_plain_account_has_no_procedure_about_bills(tmp_path):
    found = results(book_under(tmp_path, None, INTEREST))
    assert all(p.determination != "billing" for p in found.values())
    assert "filings" not in found
    assert found["balances"].result == found["interest"].result == "passed"


@pytest.fixture(scope="module")
def begun_midway(tmp_path_factory):
    """It starts in March, in a half year whose factor of 0.100 was filed for January."""
    folder = tmp_path_factory.mktemp("midway")
    book = book_under(folder, "period_months = 6", "", through=None, first="2021-03")
    shares = (f"All,X,2021-0{month},100" for month in (3, 4, 5, 6))
    add(book, "category,item,effective,amount", *shares, "All,X,,1000")
    add(book, "effective,category,component,cents_per_kwh", "2021-01,All,X,0.100")
    months = list(Month(2021, 3).through(Month(2022, 6)))
    both = (("cost", 1500), ("revenue", 1000))
    add(book, ENTRIES, *(f"{m},All,{k},{a},{k}-{m}" for m in months[:10] for k, a in both))
    add(book, USAGE, *(f"{m},All,100000,100000" for m in months))
    assert not book.close("2021-12").findings.errors
    return book


@pytest.mark.parametrize("public", [False, True])
def test_a_year_that_begins_within_a_rate_period_is_reported(begun_midway, tmp_path, public):
    require(shutil.which("pdftotext"), "pdftotext")
    written = reports.annual(begun_midway, 2021, tmp_path, public=public)
    [pdf] = (path for path in written if path.suffix == ".pdf")
    read = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, check=True)
    text = " ".join(read.stdout.decode().split())
    # The book did not compute the factor that it began under, so it is not compared with itself.
    assert "2021-04 0.100 Imputed" in text
    # $1,000 + 4 x $500, and then 6 x $500, each over 600,000 kWh.
    assert "The X was a charge of 0.500" in text
    assert "for the bills of July 2021 through June 2022" in text
    # Of the $3,000 in the new factor, a sixth is January's. The rest is set too, but for later.
    assert "$500.00 owed by customers is set for the bills through January 2022." in text
    assert "to later factors" not in text
    [check] = verify_packages(tmp_path, begun_midway)
    assert check.shown
    assert check.faults == []


def test_what_waited_before_the_book_is_not_called_amortization(begun_midway):
    causes = {c.label: c.dollars for c in begun_midway.variance("2021-12", "All").split.causes}
    assert causes["Brought forward or amortized"] == -1000


@pytest.mark.parametrize(
    ("forecasts", "doubted"),
    [((90_000, 45_000, 20_000), 0), ((90_000, 45, 20_000), 2), ((90, 45, 20), 3)],
)
def test_a_forecast_may_follow_the_seasons_but_not_change_its_unit(tmp_path, forecasts, doubted):
    """20,000 is a fifth of the usage so far, but within 2.5 times of a sound 45,000 before it."""
    book = book_under(tmp_path, "period_months = 3", "", through=None, first="2021-03")
    add(book, ENTRIES, "2021-03,All,cost,1500", "2021-03,All,revenue,1000")
    ahead = (f"2021-0{month},All,{usage}," for month, usage in enumerate(forecasts, 4))
    add(book, USAGE, "2021-03,All,,100000", *ahead)
    findings = book.check("2021-03")
    assert sum(found.rule == "forecast-out-of-line" for found in findings.warnings) == doubted
