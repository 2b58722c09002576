"""The Rider PER and gas samples, and whether each rider speaks only its own language."""

import csv
import re
import shutil
from decimal import ROUND_HALF_UP, Decimal

import pytest

import samples
from recon import Book
from recon.monthly.checks.listing import list_rules
from recon.riders.loader import load_rider

GAS = load_rider("pga.toml", samples.folder("gas"))
ELECTRIC = r"(?i)kwh|mwh|¢|MVA|Factor O\b|Rider MV|Rider PER|contingency|Ill\. Adm|\border"


@pytest.fixture(scope="module")
def demos(demo_of):
    return {name: demo_of(name) for name in ("per", "gas")}


@pytest.mark.parametrize(
    ("name", "months", "warnings"),
    [("per", 24, [("long-amortization", "2023-01")]), ("gas", 12, [])],
)
def test_a_sample_closes_with_only_the_warnings_it_is_built_to_show(demos, name, months, warnings):
    folder, ran = demos[name]
    assert ran.status == 0
    assert "made up" in ran.text
    found = Book.open(folder).stored_findings()
    assert len(found.months) == months
    assert [(f.rule, str(f.period)) for f in found.findings] == warnings


def test_an_unknown_demo_names_the_samples_and_writes_nothing(recon, tmp_path):
    ran = recon("demo", tmp_path / "book", "--rider", "water")
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert "gas, mv, per" in ran.text


def test_the_per_statement_has_its_own_symbols_and_year(recon, demos):
    text = recon("statement", 2023, "--book", demos["per"][0]).text
    for words in ("expenses (AE)", "revenues (AR)", "(in AB)", "Adjustment (A)", "PEA revenue"):
        assert words in text
    assert "2023 runs from June 2022 through May 2023" in text
    assert not re.search("MVA|Factor O|Rider MV", text)


def test_an_amortized_month_says_why_its_terms_exceed_what_it_recovers(recon, demos):
    assert "Amortization is the instalments" in recon("factors", "--book", demos["per"][0]).text
    assert "Amortization" not in recon("factors", "--book", demos["gas"][0]).text


def test_the_first_gas_factor_is_dollars_per_therm(demos):
    def rows(name):
        with (samples.folder("gas") / name).open(encoding="utf-8") as file:
            return [r for r in csv.DictReader(file) if r["category"] == "Residential"]

    signs = {"cost": 1, "revenue": -1, "unbilled": -1}
    first = [r for r in rows("entries.csv") if r["period"] == "2023-09"]
    owed = sum(signs[r["kind"]] * Decimal(r["amount"]) for r in first)
    (therms,) = (r["forecast_therms"] for r in rows("usage.csv") if r["period"] == "2023-11")
    line = next(iter(Book.open(demos["gas"][0]).factors()))
    assert line.cents_per_kwh == (owed / int(therms)).quantize(Decimal("0.0001"), ROUND_HALF_UP)


@pytest.mark.parametrize("command", [("statement", 2024), ("factors",)])
def test_gas_screens_have_no_electric_words(recon, demos, command):
    ran = recon(*command, "--book", demos["gas"][0])
    assert "PGA" in ran.text
    assert not re.search(ELECTRIC, ran.text)


def test_a_gas_finding_names_gas_columns(recon, tmp_path):
    copy = shutil.copytree(samples.folder("gas"), tmp_path / "copy")
    usage = (copy / "usage.csv").read_text()
    (copy / "usage.csv").write_text(re.sub(r"(2024-02,Residential,\d+,\d+)", r"\g<1>0", usage))
    recon("run", copy, "--out", tmp_path / "book")
    found = Book.open(tmp_path / "book").stored_findings().findings
    text = " ".join(f"{f.message} {f.remedy}" for f in found)
    assert "per billed therm;" in text
    assert "billed_therms" in text
    assert not re.search(ELECTRIC, text)


@pytest.mark.parametrize(
    ("rider", "foreign", "cited"),
    [
        (GAS, ELECTRIC, "Rider PGA, section 3, G"),
        (
            load_rider("mv-2005"),
            r"Rider MV 8|Rider PER|an order|by order",
            "Rider MV (2005) 7.I, C",
        ),
        (load_rider("per"), r"Rider MV|280\.70|contingency", "Adjustment Mechanism, AE"),
        (load_rider("mv"), "Rider PER", "Rider MV 8.B, Factor C"),
    ],
    ids=["gas", "mv-2005", "per", "mv"],
)
def test_rules_cite_the_books_own_rider(rider, foreign, cited):
    listed = {rule.id: rule for rule in list_rules(rider=rider)}
    assert listed["missing-cost"].citation.endswith(cited)
    for rule in listed.values():
        assert not re.search(foreign, f"{rule.reason} {rule.citation} {rule.remedy}"), rule.id
