"""Requests and responses of release 0.1.0. README.md describes the files."""

import zipfile

import pytest

import reports
from recon import Book
from recon.core.paths import NamedBytes
from recon.discovery.recorded import RESPOND
from tests.books import ENTRIES, USAGE, add
from tests.compat.freeze import RELEASES


@pytest.fixture
def files():
    with zipfile.ZipFile(RELEASES.parent / "responses-0.1.0.zip") as archive:
        return {name: NamedBytes(name, archive.read(name)) for name in archive.namelist()}


@pytest.fixture
def book(files, tmp_path):
    (backup := tmp_path / "backup.zip").write_bytes(files["backup.zip"].content)
    return Book.restore(backup, tmp_path / "book")


def test_its_responses_are_listed_and_go_stale_only_when_their_figures_change(book):
    listed = reports.recorded_responses(book)
    assert [(each.request, each.status) for each in listed] == [("1", "latest"), ("2", "latest")]
    assert not reports.stale_responses(book).stale
    add(book, ENTRIES, "2012-01,BGS-FP,cost,10.00,C-13", "2012-01,BGS-FP,revenue,0.00,R-13")
    add(book, ENTRIES, "2011-02,BGS-FP,cost,25.00,LATE-13")
    add(book, USAGE, "2012-01,BGS-FP,,7500000", "2012-03,BGS-FP,7500000,")
    assert not book.close("2012-01").blocked
    (stale,) = reports.stale_responses(book, out := {}).stale
    # Request 2 lists February's costs: 460,000.00 and 750.00, and now 25.00 more.
    assert stale.request == "2"
    assert ("460,750.00", "460,775.00") in [(change.was, change.now) for change in stale.changes]
    supplement = NamedBytes("s.toml", out["supplement-1.toml"])
    assert reports.respond(book, supplement, {}, draft=True).responses[0].status == "draft"


def test_its_request_files_still_work_and_are_recorded_as_they_were(book, files):
    for name in ("requests.toml", "requests.xlsx"):
        reports.respond(book, files[name], {})
    with book.ledger.reading() as ledger:
        recorded = [event.detail for event in ledger.events(RESPOND)]
    assert len(recorded) == 4
    for then, now in zip(recorded[:2], recorded[2:], strict=True):
        assert now["figures"] == then["figures"]
        assert not {"cited", "approval", "drawn"} & now.keys()
        assert now["request"].keys() == then["request"].keys()
        for key, value in then["request"].items():
            if key != "attachment":
                assert now["request"][key] == value
        for old, new in zip(
            then["request"]["attachment"], now["request"]["attachment"], strict=True
        ):
            assert old.items() <= new.items()
