"""The acceptance cases, whose expected figures come from a separate implementation."""

import json

import pytest

from recon.book.run import run_folder

CASES = ["mv-small", "mv-2007", "mv-settings", "per-2022", "per-settings", "filed-gas-schedule"]
CASES += ["as-kept/two-row-heading", "clause-yearly", "clause-quarterly", "filed-power-deferral"]


def only_expected_keys(found, expected):
    """The output may hold more keys than the case does."""
    if isinstance(expected, dict):
        return {key: only_expected_keys(found[key], value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [only_expected_keys(f, e) for f, e in zip(found, expected, strict=True)]
    return found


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
    assert max(len(line) for line in ran.out.splitlines() if "Wrote" not in line) <= 100


@pytest.mark.parametrize("name", ["kinds-across", "months-across", "sheet-per-month"])
def test_each_other_layout_gives_the_same_figures(name, shared, tmp_path):
    expected = json.loads((shared / "cases" / "mv-2007" / "expected.json").read_text())
    job = run_folder(shared / "cases" / "as-kept" / name, tmp_path)
    found = json.loads(json.dumps(job.to_json()))
    for key in ("factors", "statements"):
        assert only_expected_keys(found[key], expected[key]) == expected[key]
    assert job.book.verify().verified
