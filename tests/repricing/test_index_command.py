"""`recon price index`, from files to the workbook."""

import json
import shutil
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from pypdf import PdfReader

import reports
import samples
from recon.core.errors import InputError, Place
from recon.core.hours import CENTRAL, HOUR, hours_of
from recon.core.periods import Month
from recon.pricing.index.rider import ApplicablePeriod
from recon.repricing import price_index
from recon.repricing.index import load_rider
from recon.repricing.index.matching import match_hours
from recon.repricing.index.series import Reading, read_pjm, read_profiles
from samples import index_pricing
from tests.spreadsheets import formula_cells, opened, recalculated

SAMPLE, PRICES = samples.ROOT / "price-index", "hourly-prices.csv"
PERIOD = ApplicablePeriod("A", 2003, load_rider())
JANUARY = Month(2002, 1)


def edit(file, old, new):
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLE, tmp_path / "index")


def test_the_reference_case_equals_its_expected_values(recon, shared):
    case, prices = shared / "cases/index-2022", shared / "public/western_hub_rt_hrl_lmps_2022.csv"
    ran = recon("price", "index", case, "--prices", prices, "--format", "json")
    expected = json.loads((case / "expected.json").read_text())
    assert ran.status == 0
    assert {key: ran.json[key] for key in expected} == expected
    assert (ran.json["filing_due"], ran.json["hours_left_out"]) == ("2023-02-10", 24)
    assert "superseded were not used: 336" in ran.text


def test_the_gaps_in_pjms_own_files_are_listed(recon, shared, tmp_path):
    for file in (shared / "cases/index-2022").glob("*.csv"):
        shutil.copyfile(file, tmp_path / file.name)
    settings = 'applicable_period = "B"\nyears = [2022, 2023]\ncapacity_charge = 9000\n'
    (tmp_path / "pricing.toml").write_text(settings)
    files = sorted((shared / "public").glob("western_hub*"))
    ran = recon("price", "index", tmp_path, "--prices", files[0], "--prices", files[1])
    assert ran.status == 2
    assert "23 hours are missing from 2022-12-31 00:00 CST" in ran.text
    assert "set allow_gaps = true" in ran.text
    assert "2023-07" not in ran.text


def test_the_sample_is_as_generated_and_has_its_planted_difference(recon):
    assert {n: (SAMPLE / n).read_text() for n in index_pricing.files()} == index_pricing.files()
    ran = recon("price", "index", SAMPLE, "--prices", SAMPLE / PRICES, "--format", "json")
    (found,) = ran.json["differences"]
    assert ran.status == 1
    assert [found[n] for n in ("class", "voltage", "block", "difference")] == [
        "DS-2", "primary", "summer_peak", "0.090",
    ]  # fmt: skip
    assert ran.json["window"] == {"first": "2002-12-26", "last": "2003-01-24"}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """One year of the sample, with an energy peak that cuts across the 5x16."""
    folder = shutil.copytree(SAMPLE, tmp_path_factory.mktemp("written") / "index")
    edit(folder / "pricing.toml", "2001, ", "")
    with (folder / "pricing.toml").open("a") as settings:
        settings.write("[energy_peak]\nstart_hour = 10\nend_hour = 23\nholidays_count = false\n")
    priced = price_index(folder, folder / PRICES)
    return folder, priced, reports.prices(priced, folder.parent / "out")


def market_values(workbook):
    rows = workbook["Market values"].iter_rows(min_row=5, max_row=7, min_col=2, max_col=8)
    return [Decimal(str(cell.value)) for row in rows for cell in row]


def test_the_sheet_has_the_values_and_the_dates(written):
    _, priced, paths = written
    text = " ".join(PdfReader(paths[0]).pages[0].extract_text().split())
    assert all(str(each.figure.value) in text for each in priced.prices)
    assert all(day in text for day in ("June 1, 2003", "February 10, 2003"))
    assert [path.suffix for path in paths] == [".pdf", ".pdf", ".xlsx"]


def test_the_workbook_recalculated_equals_the_engine(written, tmp_path):
    content = written[2][2].read_bytes()
    workbook, shown = opened(content), opened(content, values=True)
    cells, found = formula_cells(workbook), recalculated(workbook, tmp_path)
    assert len(cells) > 2 * 8760
    for cell in cells:
        ours, theirs = (book[cell.parent.title][cell.coordinate].value for book in (shown, found))
        places = len(cell.number_format.split("_")[0].partition(".")[2])
        assert abs(ours - theirs) <= 0.501 * 10**-places, (cell.parent.title, cell.coordinate)
    assert market_values(found) == [each.figure.value for each in written[1].prices]


def test_changed_hours_and_inputs_flow_through_the_workbook(written, tmp_path):
    original, before, paths = written
    folder, workbook = shutil.copytree(original, tmp_path / "index"), opened(paths[2].read_bytes())

    def change(source, field, cell, value):
        """Change a cell, and the place in the file that the workbook gives as its source."""
        name, line, *_ = source.value.split(", ")
        rows = [row.split(",") for row in (folder / name).read_text().splitlines()]
        row = rows[int(line.removeprefix("line ")) - 1]
        assert Decimal(row[field]) == Decimal(str(cell.value))
        row[field], cell.value = str(value), value
        (folder / name).write_text("\n".join(map(",".join, rows)))

    hours = {row[0].value: row for row in workbook["Hours 2002"].iter_rows(min_row=3)}
    noon, night = hours["2002-07-09 12:00 CDT"], hours["2002-10-27 01:00 CST"]
    change(noon[4], 2, noon[3], -40)
    change(night[4], 2, night[3], 5000)
    change(noon[8], 2, noon[7], 60)
    trade = next(r for r in workbook["Inputs"].iter_rows(min_row=3) if ", price" in r[2].value)
    change(trade[5], 4, trade[3], 400)
    after = [each.figure.value for each in price_index(folder, folder / PRICES).prices]
    assert market_values(recalculated(workbook, tmp_path)) == after
    assert after != [each.figure.value for each in before.prices]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("pricing.toml", '"A"', '"C"', "Use one of: A, B."),
        ("pricing.toml", "effective_year = 2003", "", '"effective_year" is missing'),
        ("pricing.toml", "[2001, ", "[2002, ", "lists a year twice"),
        ("pricing.toml", "9000.00", "-1", '"capacity_charge" cannot be -1'),
        ("pricing.toml", "years = [2001, 2002]", "", "no price is of 1999."),
        ("pricing.toml", '"A"', '"B"', "no peak contract that covers 2003-09 has a Daily Value"),
        ("classes.csv", "0.078", "7.8", "line 2, column loss_factor: 7.8 is not a share"),
        ("classes.csv", "DS-1", "DS-9", 'the class "DS-9" has no load profile'),
        ("trades.csv", "mwh\n", "mwh\n2003-01-06,peak,2003-06,,40,0\n", "mwh: 0 is not above"),
        ("quotes.csv", "09:30", "early", '"early" is not a time of day'),
        ("quotes.csv", "15:00", "10:30", "line 3: repeats the contract, service, day and poll"),
        ("quotes.csv", "offer\n", "offer\n2003-01-06,7:00,peak,2003-06,,9,8\n", "above the offer"),
        ("basis.csv", "2003-07,2003-08", "2003-08,2003-07", "2003-07 is before 2003-08"),
    ],
)
def test_bad_input_is_refused_with_its_place(recon, folder, file, old, new, message):
    edit(folder / file, old, new)
    ran = recon("price", "index", folder, "--prices", folder / PRICES)
    assert ran.status == 2
    assert message in ran.text


def test_monthly_prices_must_be_whole_and_alone(recon, folder):
    (folder / "forwards.csv").write_text("period,peak,off_peak\n2003-06,40,20\n")
    command = ("price", "index", folder, "--prices", folder / PRICES)
    assert "Keep one or the other" in recon(*command).text
    for name in ("trades", "quotes", "basis"):
        (folder / f"{name}.csv").unlink()
    assert "has no prices for 2003-07, 2003-08" in recon(*command).text


def test_only_the_hubs_current_total_price_is_read(tmp_path):
    file, notes = tmp_path / "pjm.csv", []
    file.write_text(
        "datetime_beginning_utc,pnode_name,system_energy_price_rt,total_lmp_rt,row_is_current\n"
        "1/13/2022 5:00:00 AM,WESTERN HUB,1,2,False\n"
        "1/13/2022 5:00:00 AM,WESTERN HUB,3,4,True\n"
        "1/13/2022 5:00:00 AM,EASTERN HUB,5,6,True\n"
    )
    (found,) = read_pjm([file], "Western Hub", notes)
    assert (found.start, found.value) == (datetime(2022, 1, 13, 5, tzinfo=UTC), 4)
    assert (found.place, len(notes)) == (Place("pjm.csv", line=3), 2)
    with pytest.raises(InputError, match="has no prices of the Ohio Hub"):
        read_pjm([file], "Ohio Hub", notes)


@pytest.mark.parametrize(
    ("name", "column", "market"),
    [
        ("da_hrl_lmps", "total_lmp_rt", "real-time"),
        ("pjm", "Total LMP DA", "day-ahead"),
        ("Day-Ahead 2022", "LMP", "day-ahead"),
        ("rt_unverified_hrl_lmps", "total_lmp_rt", "unverified real-time"),
        ("data", "price", "unnamed-market"),
    ],
)
def test_a_price_knows_its_market(tmp_path, name, column, market):
    file = tmp_path / f"{name}.csv"
    file.write_text(f"datetime_beginning_utc,{column}\n1/13/2022 5:00:00 AM,2\n")
    assert [found.market for found in read_pjm([file], "Western Hub", [])] == [market]


def test_mixed_markets_are_named_with_their_hours_wherever_the_values_are(recon, folder, tmp_path):
    header, *lines = (folder / PRICES).read_text().splitlines(keepends=True)
    (folder / PRICES).write_text("".join([header, *lines[48:]]))
    (tmp_path / "early.csv").write_text("".join([header.replace("_rt", "_da"), *lines[:48]]))
    prices = ("--prices", folder / PRICES, "--prices", tmp_path / "early.csv")
    texts = [recon("price", "index", folder, *prices, "--out", tmp_path / "out").text]
    for pdf in (tmp_path / "out").glob("*.pdf"):
        texts.append(" ".join(w for p in PdfReader(pdf).pages for w in p.extract_text().split()))
    assert len(texts) == 3
    for text in texts:
        assert "day-ahead prices for 48 hours from 2001-01-01 00:00 CST to 2001-01-03 00:00" in text
        assert "real-time prices for 17,472 hours" in text  # Two years of 8,760, less 48.


def test_negative_usage_is_refused(tmp_path):
    file = tmp_path / "profiles.csv"
    file.write_text("start,class,kwh\n2022-01-01T06:00Z,C,-1\n")
    with pytest.raises(InputError, match="line 2: -1 kWh is below zero"):
        read_profiles(tmp_path, [file], ["C"], [])


def series(first=JANUARY, months=12):
    """Each hour's value is its Central date and hour, like 2002070913."""
    starts = [start for step in range(months) for start in hours_of(first + step)]
    return [
        Reading(s, s + HOUR, Decimal(f"{s.astimezone(CENTRAL):%Y%m%d%H}"), Place("f", line=n))
        for n, s in enumerate(starts, 2)
    ]


def usage_at(matched, *when):
    start = datetime(*when, tzinfo=CENTRAL).astimezone(UTC)
    return next(h.kwh["C"].value for h in matched.hours[Month(*when[:2])] if h.start == start)


def test_the_latest_twelve_months_stand_in_weekday_for_weekday():
    matched = match_hours(series(), {"C": series(Month(2002, 3), 18)}, PERIOD, [2002], False)
    # They are September 2002 to August 2003. Tuesday, July 9 takes Tuesday, July 8.
    assert usage_at(matched, 2002, 7, 9, 13) == 2003070813
    assert usage_at(matched, 2002, 10, 9, 13) == 2002100913
    assert sum(map(len, matched.hours.values())) == 8760
    with pytest.raises(InputError, match="runs only from 2002-01-01 to 2002-11-30"):
        match_hours(series(), {"C": series(months=11)}, PERIOD, [2002], True)


def test_a_missing_hour_is_an_error_or_is_left_out_and_a_repeat_is_always_an_error():
    whole = series()
    usage = {"C": whole[:30] + whole[32:]}
    with pytest.raises(InputError, match='"C", 2 hours are missing from 2002-01-02 06:00 CST'):
        match_hours(whole, usage, PERIOD, [2002], False)
    matched = match_hours(whole[1:], usage, PERIOD, [2002], True)
    assert (matched.left_out, len(matched.hours[Month(2002, 1)])) == (3, 744 - 3)
    with pytest.raises(InputError, match="2002-01-01 00:00 CST is also at line 2"):
        match_hours([*whole, whole[0]], usage, PERIOD, [2002], True)


def test_quarter_hours_are_added_up_if_all_four_are_there():
    (first, *rest), step = series(), timedelta(minutes=15)
    quarters = [
        Reading(first.start + n * step, first.start + (n + 1) * step, Decimal(n), first.place)
        for n in range(4)
    ]
    matched = match_hours(series(), {"C": quarters + rest}, PERIOD, [2002], False)
    assert usage_at(matched, 2002, 1, 1, 0) == 6
    with pytest.raises(InputError, match="15 minutes are missing"):
        match_hours(series(), {"C": quarters[:3] + rest}, PERIOD, [2002], False)


@pytest.mark.parametrize(
    ("day", "status", "words"),
    [
        ("", 0, "day of filing was not given"),
        ("2003-02-10", 0, "filed in time"),
        ("2003-02-11", 1, "1 day late"),
        ("2002-02-10", 2, "is before 2003"),
    ],
)
def test_the_sheet_of_period_a_is_due_on_february_10(recon, folder, day, status, words):
    (folder / "filed.csv").unlink()
    if day:
        edit(folder / "pricing.toml", "years =", f"filed_on = {day}\nyears =")
    ran = recon("price", "index", folder, "--prices", folder / PRICES)
    assert ran.status == status
    assert words in ran.text
