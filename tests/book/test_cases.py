"""The acceptance cases, whose expected figures come from a separate implementation."""

import json
from decimal import Decimal

import pytest

from recon.book.run import run_folder
from tests.spreadsheets import formula_cells, number, opened, recalculated

CASES = ["mv-small", "mv-2007", "mv-settings", "per-2022", "per-settings", "filed-gas-schedule"]
OTHER_CLAUSES = ["clause-yearly", "clause-quarterly", "filed-power-deferral"]
CASES += ["as-kept/two-row-heading", *OTHER_CLAUSES]


def only_expected_keys(found, expected):
    """The output may hold more keys than the case does."""
    if isinstance(expected, dict):
        return {key: only_expected_keys(found[key], value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [only_expected_keys(f, e) for f, e in zip(found, expected, strict=True)]
    return found


def _recalculates(folder, expected):
    """LibreOffice, from the formulas alone, gets every stored value and the case's own figures."""
    content = (folder / "reports" / "annual-2025.xlsx").read_bytes()
    computed, stored = recalculated(opened(content), folder), opened(content, values=True)
    places = [(cell.parent.title, cell.coordinate) for cell in formula_cells(opened(content))]
    found = [number(computed[sheet][at]) for sheet, at in places]
    assert found == [number(stored[sheet][at]) for sheet, at in places]
    lines = [line for line in expected["factors"] if line["period"].startswith("2025")]
    wanted = [
        each for line in lines for part in line["components"].values() for each in part.values()
    ]
    wanted += [line.get("cents_per_kwh", 0) for line in lines]
    assert set(map(Decimal, wanted)) - {0} <= set(found)


@pytest.mark.parametrize("name", CASES)
def test_run_gives_the_expected_factors_and_statements(name, shared, recon, tmp_path):
    case = shared / "cases" / name
    answers = shared / "cases" / "mv-2007" if name.startswith("as-kept") else case
    expected = json.loads((answers / "expected.json").read_text())
    ran = recon("run", case, "--out", tmp_path)
    assert ran.status == 0, ran.text

    def read(*command):
        return recon(*command, "--book", tmp_path, "--format", "json").json

    assert read("status")["closed_through"] == expected["through"]
    assert only_expected_keys(read("factors"), expected["factors"]) == expected["factors"]
    for year, statement in expected["statements"].items():
        assert only_expected_keys(read("statement", year), statement) == statement
        assert (tmp_path / "reports" / f"annual-{year}.pdf").read_bytes().startswith(b"%PDF")
    assert read("verify")["verified"]
    packages = read("verify", tmp_path / "reports")["packages"]
    assert {(tuple(p["faults"]), p["in_part"]) for p in packages} == {((), False)}
    if name in OTHER_CLAUSES:
        _recalculates(tmp_path, expected)
    assert max(len(line) for line in ran.out.splitlines() if "Wrote" not in line) <= 100


@pytest.mark.parametrize("name", ["kinds-across", "months-across", "sheet-per-month"])
def test_each_other_layout_gives_the_same_figures(name, shared, tmp_path):
    expected = json.loads((shared / "cases" / "mv-2007" / "expected.json").read_text())
    job = run_folder(shared / "cases" / "as-kept" / name, tmp_path)
    found = json.loads(json.dumps(job.to_json()))
    for key in ("factors", "statements"):
        assert only_expected_keys(found[key], expected[key]) == expected[key]
    assert job.book.verify().verified
