"""Monetary-unit sampling, from the factors to a worksheet that goes out and comes back."""

import random
from decimal import Decimal

import openpyxl
import pytest

from recon.audit import monetary_units as units
from recon.audit.sampling import draws
from recon.audit.sampling_procedure import vouching_procedure
from tests.books import ENTRIES, add, new_book

# The AICPA's confidence factors for evaluating a monetary-unit sample, for 0-5, 10 and 20 errors.
PUBLISHED = {
    95: "3.00 4.75 6.30 7.76 9.16 10.52 16.97 29.07",
    90: "2.31 3.89 5.33 6.69 8.00 9.28 15.41 27.05",
    80: "1.61 3.00 4.28 5.52 6.73 7.91 13.66 24.73",
    50: "0.70 1.68 2.68 3.68 4.68 5.68 10.67 20.67",
}


@pytest.mark.parametrize("confidence", PUBLISHED)
def test_factors_are_the_published_ones(confidence):
    factors = (units.confidence_factor(k, Decimal(confidence)) for k in (0, 1, 2, 3, 4, 5, 10, 20))
    assert " ".join(map(str, factors)) == PUBLISHED[confidence]


@pytest.mark.parametrize(
    ("expected", "size"), [(0, 300), (1000, 368), (2000, 463), (3000, 600), (5000, 1154)]
)
def test_sample_sizes_are_within_two_percent_of_the_published_ones(expected, size):
    # The AICPA's sizes at 95%, with 1% of the population tolerable. They use the gamma
    # distribution between whole errors, where we draw a straight line.
    interval = units.widest_interval(Decimal(95), Decimal(10_000), Decimal(expected))
    assert abs(1_000_000 / interval - size) < Decimal("0.02") * size


def test_finding_what_was_expected_gives_the_tolerable_amount():
    # (4,750 - 1,000 x 1.75) / 3.00 = 1,000. One whole error then gives 4.75 x 1,000.
    assert units.widest_interval(Decimal(95), Decimal(4750), Decimal(1000)) == 1000
    assert (
        units.stringer_bound([(Decimal(7), Decimal(7))], Decimal(1000), Decimal(95)).upper == 4750
    )


def test_the_upper_limit_covers_a_planted_misstatement_as_often_as_promised():
    # 2,000 entries, of which 100 are wholly false. At 90% the interval is chosen so that the
    # misstatement is 2.32 intervals: only a sample with no error (limit 2.31) falls short,
    # and that has a chance of about exp(-2.32) = 9.8%. One standard error in 600 is 1.2%.
    chance, covered = random.Random(6), 0
    entries = [(Decimal(chance.randint(50, 150)), number < 100) for number in range(2000)]
    planted = sum(amount for amount, false in entries if false)
    interval = round(planted / Decimal("2.32"), 2)
    for seed in range(600):
        chance.shuffle(entries)
        start = units.random_start(seed, interval)
        chosen = [entries[i] for i in units.selected((a for a, _ in entries), interval, start)]
        errors = [(amount, amount) for amount, false in chosen if false]
        covered += units.stringer_bound(errors, interval, Decimal(90)).upper >= planted
    assert 0.87 * 600 <= covered <= 0.94 * 600


# The interval is 3,000 / 3.00 = 1,000. SHA-256 of "1" is 6b86b273...b7875b4b, which leaves
# 22,315 in division by 100,000, so the start is 223.16.
COSTS = {
    "A": "900.00",  # running size 900: holds the start
    "B": "5000.00",  # in full
    "C": "100.00",  # 1,000
    "D": "0.00",
    "E": "-950.00",  # 1,950: holds the start + 1,000
    "F": "50.00",  # 2,000
    "G": "960.00",  # 2,960: holds the start + 2,000
    "H": "-1000.00",  # in full
}
AGREED = {reference: COSTS[reference] for reference in "ABEGH"}


@pytest.fixture
def book(tmp_path):
    book = new_book(tmp_path)
    descriptions = {"A": "=1+1", "B": "Total", "G": "Energy total"}
    costs = (f"2007-01,BGS-FP,cost,{a},{r},{descriptions.get(r, '')}" for r, a in COSTS.items())
    add(book, ENTRIES, *costs, "2007-01,BGS-FP,revenue,8000,R", "2008-01,BGS-FP,cost,7000,Z")
    return book


@pytest.fixture
def run(recon, book):
    return lambda *arguments: recon(*arguments, "--book", book.folder)


@pytest.fixture
def worksheet(run, book):
    assert run("sample", 2007, "--tolerable", "$3,000", "--seed", 1).status == 0
    return book.folder / "reports" / "vouching-2007-draw-1.xlsx"


def fill(path, audited, name="Auditor", column=8):
    workbook = openpyxl.load_workbook(path)
    for row in workbook.active.iter_rows(min_row=7):
        if row[5].value in audited:
            row[column].value, row[9].value = audited[row[5].value], name
    workbook.save(path)
    return path


def procedure(book):
    with book.ledger.reading() as ledger:
        return vouching_procedure(ledger, 2007)


def test_the_draw_is_the_one_worked_by_hand(run, worksheet):
    found = run("sample", 2007, "--format", "json").json
    assert (found["draw"]["interval"], found["draw"]["start"]) == ("1000.00", "223.16")
    population = found["draw"]["population"]
    assert (population["debits"], population["credits"]) == ("7010.00", "-1950.00")
    assert (population["entries"], population["zero_entries"]) == (8, 1)
    rows = list(openpyxl.load_workbook(worksheet).active.iter_rows(min_row=7))
    assert [row[5].value for row in rows] == list(AGREED)
    assert [row[1].value == "in full" for row in rows] == [False, True, False, False, True]
    assert rows[0][2].value == "input.csv, line 2"
    assert (rows[0][6].value, rows[0][6].data_type) == ("=1+1", "s")


def test_the_limits_are_those_worked_by_hand(run, book, worksheet):
    # Overstated: G by 50% (500, allowance 500 x 0.75 = 375); A by 10% (100, 100 x 0.55 = 55);
    # B by 200, in full. Projected 800; upper 800 + 3,000 + 430 = 4,230.
    # Understated: the credit E is 190 too large, 20% (200, 150). Upper 200 + 3,000 + 150.
    fill(worksheet, AGREED | {"A": 810, "B": 4800, "E": -760, "G": 480})
    assert run("import", worksheet).status == 0
    found = run("sample", 2007, "--evaluate", "--format", "json").json
    over, under = found["overstatement"], found["understatement"]
    assert (over["projected"], over["upper"]) == ("800.00", "4230.00")
    assert (under["projected"], under["upper"]) == ("200.00", "3350.00")
    assert [e.amount for e in procedure(book).exceptions] == [90, 200, -190, 480, None, None]
    shown = run("sample", 2007)
    assert shown.status == 1
    assert "4,230.00" in shown.text
    assert "overstatement is above the tolerable" in shown.text


def test_it_passes_only_when_all_is_vouched_and_the_population_stands(run, book, worksheet):
    assert run("import", worksheet).status == 0
    assert "5 of the 5" in procedure(book).to_supply
    assert run("import", fill(worksheet, {"A": 900, "B": None})).status == 0
    assert procedure(book).result == "not_performed"
    assert "4 of the 5" in procedure(book).to_supply
    assert run("sample", 2007, "--format", "json").json["overstatement"] is None
    assert run("import", fill(worksheet, AGREED)).status == 0
    assert (procedure(book).result, run("sample", 2007).status) == ("passed", 0)
    assert run("verify").status == 0
    add(book, ENTRIES, "2007-02,BGS-FP,cost,1.00,LATE", name="late.csv")
    assert procedure(book).result == "not_performed"
    assert "have changed" in procedure(book).to_supply


def test_a_redraw_shows_and_keeps_the_errors_found(run, book, worksheet):
    run("import", fill(worksheet, AGREED | {"G": 0}))
    filled = worksheet.read_bytes()
    assert "left as it is" in run("sample", 2007, "--tolerable", 3000).text
    assert worksheet.read_bytes() == filled
    # An interval of 5,000: B in full, and a start of 1,598.62 selects E and not G.
    assert "Set aside" in run("sample", 2007, "--tolerable", 15000, "--seed", 2).text
    with book.ledger.reading() as ledger:
        assert len(draws(ledger, 2007)) == 2
    (exception,) = procedure(book).exceptions
    assert exception.amount == 960
    assert "earlier draw" in exception.message


def test_examining_everything_leaves_no_sampling_risk(run, book):
    run("sample", 2007, "--tolerable", 150)
    run("import", fill(book.folder / "reports" / "vouching-2007-draw-1.xlsx", COSTS | {"F": 40}))
    assert run("sample", 2007, "--format", "json").json["overstatement"]["upper"] == "10.00"


def test_a_replaced_entry_and_its_reversal_are_left_out(run, book):
    add(book, ENTRIES, "2008-01,BGS-FP,cost,6000,Z", name="again.csv", replace=True)
    found = run("sample", 2008, "--tolerable", 3000, "--format", "json").json
    assert [item["recorded"] for item in found["items"]] == ["6000.00"]


@pytest.mark.parametrize(
    ("change", "message"),
    [({"name": None}, "Say who vouched"), ({"column": 7}, "not as recon sample wrote")],
)
def test_a_worksheet_filled_wrongly_is_refused(run, worksheet, change, message):
    ran = run("import", fill(worksheet, {"A": 1}, **change))
    assert ran.status == 2
    assert message in ran.text
    assert "line 7" in ran.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("2007", "No sample"),
        ("2007 --seed 1", "--tolerable"),
        ("2007 --tolerable 0", "above zero"),
        ("2007 --tolerable NaN", "not a number"),
        ("2007 --tolerable 5%", "another unit"),
        ("2007 --tolerable 100 --confidence 0.95", "from 50"),
        ("2007 --tolerable 100 --expected 100", "under --tolerable"),
        ("2007 --tolerable 100 --expected 99", "too near"),
        ("2007 --tolerable 100 --evaluate", "alone"),
        ("2011 --tolerable 100", "no cost entries"),
        ("99999 --tolerable 100", "99999"),
    ],
)
def test_bad_parameters_draw_nothing(run, book, arguments, message):
    ran = run("sample", *arguments.split())
    assert ran.status == 2
    assert message in ran.text
    assert procedure(book).to_supply.startswith("A vouched sample")


def test_nothing_is_drawn_if_the_worksheet_cannot_be_written(run, book):
    assert run("sample", 2007, "--tolerable", 3000, "--out", book.folder / "book.toml").status == 2
    assert procedure(book).to_supply.startswith("A vouched sample")
