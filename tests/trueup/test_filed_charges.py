"""The worked examples of docs/appendix-b.md, through a book."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import samples
from recon.billing.hourly.folder import price_folder
from recon.core.errors import ReconError
from recon.core.periods import Month
from reports.filings.final_statement import final_blocks
from reports.render.document import Schedule
from reports.screens.preview import preview_blocks
from tests.books import ENTRIES, USAGE, add, new_book

LRTP = "BGS-LRTP"
FILED = "period,charge,filed_price"
BILLED = "period,charge,billed_quantity"
PARTS = "period,charge,day_ahead_cost,real_time_cost,qf_cost,energy_revenue,qf_revenue"
JANUARY_PARTS = "2007-01,MSA,480000.00,26500.25,9100.00,509860.10,8800.15"


def enter(book, month, **amounts):
    add(
        book,
        ENTRIES,
        *(f"2007-0{month},{LRTP},{k},{a},{k}-{month}-{a}" for k, a in amounts.items()),
    )


def lrtp_book(folder):
    book = new_book(folder, categories=(LRTP,))
    add(book, USAGE, *(f"2007-0{m},{LRTP},1000000,1000000" for m in range(1, 8)))
    kinds = ("cost", "revenue")
    add(book, ENTRIES, *(f"2007-0{m},{LRTP},{k},50000,{k}{m}" for m in range(1, 5) for k in kinds))
    return book


@pytest.fixture
def capacity(tmp_path):
    """January is $10,000 short, so March's CCC is 110,000 / 400,000 = 0.275."""
    book = lrtp_book(tmp_path)
    rows = (f"2007-0{m},CCC,100000,400000" for m in range(3, 7))
    add(book, "period,charge,projected_cost,forecast_quantity", *rows)
    enter(book, 1, capacity_cost=100_000, capacity_revenue=90_000)
    enter(book, 2, capacity_cost=100_000, capacity_revenue=100_000)
    enter(book, 3, capacity_cost=100_000)
    return book


def line(book, month, charge):
    return book.factors(period=month)[0].charges[charge]


def messages(findings, rule):
    return " ".join(finding.message for finding in findings.findings if finding.rule == rule)


def exceptions(book, procedure):
    return next(p for p in book.audit(2007).procedures if p.id == procedure).exceptions


def test_a_misfiled_charge_is_in_force_and_is_found_to_the_cent(capacity):
    add(capacity, FILED, "2007-03,CCC,0.257")
    add(capacity, BILLED, "2007-03,CCC,390000")
    found = messages(capacity.close("2007-03").findings, "filed-factor-differs")
    assert "filed as 0.257 $/on-peak kW-day" in found
    assert "give 0.275" in found
    # 0.257 x 390,000 = 100,230, and 100,000 + 10,000 - 100,230 = 9,770.
    march = line(capacity, "2007-03", "CCC")
    assert (march.factor_revenue, march.adjustment) == (100_230, 9_770)
    # (0.257 - 0.275) x 390,000.
    assert [e.amount for e in exceptions(capacity, "factors")] == [Decimal("-7020.00")]
    rates = capacity.hourly_rates()
    assert rates(Month(2007, 3), "RTP-L")["capacity_per_kw_day"].value == Decimal("0.257")
    assert rates(Month(2007, 4), "RTP-L")["capacity_per_kw_day"].value == Decimal("0.250")
    assert capacity.verify().verified
    with pytest.raises(ReconError, match="close of 2007-03 has used it"):
        add(capacity, FILED, "2007-03,CCC,0.275", replace=True)


def test_revenue_that_comes_late_displaces_the_imputed_and_is_tied_out(capacity):
    add(capacity, BILLED, "2007-03,CCC,390000")
    capacity.close("2007-03")
    assert line(capacity, "2007-03", "CCC").factor_revenue == 107_250  # 0.275 x 390,000
    enter(capacity, 4, capacity_cost=100_000, capacity_revenue=100_000)
    add(capacity, FILED, "2007-03,CCC,0.257")
    assert "7,020.00" in messages(capacity.check(), "imputed-at-another-factor")
    enter(capacity, 3, capacity_revenue="105230.01")
    found = messages(capacity.close("2007-04").findings, "charge-revenue-differs")
    assert "comes to 100,230.00, a difference of 5,000.01" in found
    # 100,000 + 105,230.01 - 107,250.
    assert line(capacity, "2007-04", "CCC").factor_revenue == Decimal("97980.01")
    assert [e.amount for e in exceptions(capacity, "factor-revenue")] == [Decimal("5000.01")]


def test_a_recorded_sheet_files_its_charges_and_a_correction_replaces_them(capacity):
    capacity.close("2007-01")
    assert capacity.record_filing("2007-03", "2007-02-15").charges.startswith("CCC 0.275")
    with pytest.raises(ReconError, match=r"the book has 0\.275"):
        add(capacity, FILED, "2007-03,CCC,0.257")
    add(capacity, FILED, "2007-03,CCC,0.257", replace=True)
    assert capacity.filings()[0].charges.startswith("CCC 0.257")
    corrected = capacity.record_filing("2007-03", "2007-02-23")
    assert (corrected.timeliness, corrected.charges[:9]) == ("correction", "CCC 0.275")
    assert not exceptions(capacity, "factors")
    assert capacity.verify().verified


def test_a_filed_price_has_the_charges_own_places(capacity):
    add(capacity, FILED, "2007-03,ASC-kWh,0.00042")
    with pytest.raises(ReconError, match="3 decimal places of the CCC"):
        add(capacity, FILED, "2007-03,CCC,0.2751")


@pytest.fixture
def settlement(tmp_path):
    book = lrtp_book(tmp_path)
    add(book, "period,charge,actual_quantity", *(f"2007-0{m},MSA,10000000" for m in (1, 2, 3)))
    add(book, PARTS, JANUARY_PARTS)
    for month in (2, 3):
        enter(book, month, settlement_rsg_cost=0)
    return book


@pytest.mark.parametrize("total", [{}, {"settlement_energy_cost": -3060}])
def test_the_energy_cost_follows_from_its_parts_and_counts_once(settlement, total):
    enter(settlement, 1, settlement_rsg_cost=12_340, **total)
    add(settlement, FILED, "2007-01,MSA,0.029")
    add(settlement, BILLED, "2007-01,MSA,10000000")
    settlement.close("2007-03")
    # 515,600.25 - 518,660.25 = -3,060. So 0.123 - 0.031 = 0.092, on a cost of 9,280.
    january = line(settlement, "2007-01", "MSA")
    assert (january.charge, january.cost) == (Decimal("0.092"), 9_280)
    # March's bills carry January's 0.029 cents, as filed, on January's 10,000,000 kWh.
    assert line(settlement, "2007-03", "MSA").factor_revenue == 2_900
    assert [e.amount for e in exceptions(settlement, "factors")] == [Decimal("-6300.00")]
    assert settlement.verify().verified


def test_a_total_that_disagrees_with_its_parts_is_refused(settlement):
    enter(settlement, 1, settlement_energy_cost="-3060.90")
    closing = settlement.close("2007-01")
    assert not closing.closed
    assert "0.90 apart" in " ".join(error.message for error in closing.findings.errors)


@pytest.mark.parametrize(("late", "closes"), [("-3060.00", True), ("-3060.01", False)])
def test_a_total_that_comes_late_must_agree_and_is_not_counted_again(settlement, late, closes):
    settlement.close("2007-01")
    enter(settlement, 1, settlement_energy_cost=late)
    assert bool(settlement.close("2007-02").closed) == closes
    if closes:
        assert line(settlement, "2007-02", "MSA").cost == 0


def test_parts_are_refused_for_a_closed_month(settlement):
    settlement.close("2007-02")
    with pytest.raises(ReconError, match="2007-02 is not an open month"):
        add(settlement, PARTS, "2007-02,MSA,1,1,1,1,1")


def test_an_hourly_bill_takes_the_charge_as_filed_and_refuses_another(capacity, tmp_path):
    folder = shutil.copytree(Path(samples.__file__).parent / "hourly", tmp_path / "hourly")
    add(capacity, FILED, "2007-07,CCC,0.170")
    with pytest.raises(ReconError, match=r"is 0\.085, but the book has 0\.170"):
        price_folder(folder, capacity.hourly_rates())
    settings = folder / "hourly.toml"
    text = settings.read_text()
    settings.write_text(text.replace("capacity_per_kw_day = 0.085", "capacity_per_kw_day = 0.170"))
    typed = price_folder(folder).rows()
    settings.write_text(text.replace("capacity_per_kw_day = 0.085", ""))
    assert price_folder(folder, capacity.hourly_rates()).rows() == typed


def test_the_preview_the_projection_and_the_final_statement_list_the_charge_filed(capacity):
    add(capacity, FILED, "2007-03,CCC,0.257")
    add(capacity, "effective,category,component,cents_per_kwh", f"2007-03,{LRTP},MVAF,0.101")
    enter(capacity, 1, cost=1_100)  # Over 1,000,000 kWh, that is 0.110 cents.
    filed = "CCC 0.257 $/on-peak kW-day"
    difference = "was filed as 0.257 $/on-peak kW-day, and computed as 0.275"
    preview = capacity.preview()
    assert preview.lines[0].charges == filed
    assert difference in preview_blocks(preview, capacity.terms)[1].notes[-1]
    # Nothing is filed for April, and February came out even.
    projected = capacity.project(months=2, assume=["unbilled-unchanged"]).lines
    assert [each.charges for each in projected] == [filed, "CCC 0.250 $/on-peak kW-day"]
    capacity.close("2007-01")
    final = capacity.final_statement()
    assert "a filed charge" in {each.what for each in final.after_cut_off}
    tables = {b.title: b for b in final_blocks(final, "Example") if isinstance(b, Schedule)}
    charges = tables["Charges set, and taken as never billed"]
    assert charges.rows[0].cells[-1].value == Decimal("0.257")
    assert difference in charges.notes[0]
    (note,) = tables["Factors set, and taken as never billed"].notes
    assert "filed as 0.101 ¢/kWh, and computed as 0.110" in note
