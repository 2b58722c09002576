"""The commands and procedures that docs/coverage.md names are the product's."""

import re

import samples
from recon import Book
from tests.audit.test_auction import CONTRACTS
from tests.books import add, ordinary_book
from tests.docs.test_manual import COMMANDS
from tests.manual import page

NAMED = set(re.findall(r"`([^`\n]+)`", page("coverage.md")))
GROUPS = {"recon price"}


def test_each_command_exists():
    commands = {name for name in NAMED if name.startswith("recon ")}
    assert "recon price index" in commands
    assert commands - GROUPS - set(COMMANDS) == set()


def test_each_procedure_is_in_an_audit(tmp_path):
    """Two procedures appear only with their evidence: a replacement, and a procurement event."""
    mv = ordinary_book(tmp_path / "mv", 2)
    terms = (
        "SFC-FP-D,D,BGS-FP,FP-17,5,64,2007-01,2008-05",
        "H,H,BGS-FP,FP-17,5,78,2007-02,2008-05",
    )
    add(mv, CONTRACTS, *terms)
    ended = "defaulted_contract,product,terminated_on,replaced_through"
    add(mv, ended, "SFC-FP-D,FP-17,2007-01-31,solicitation", name="ended.csv")
    assert not mv.close("2007-02").blocked
    source = samples.folder("per").with_name("wholesale")
    per = Book.create(tmp_path / "per", source / "book.toml", user="preparer")
    per.import_files(sorted(source.glob("*.csv")))
    add(per, "event,approved_on", "Autumn,2022-11-10")
    assert not per.close("2022-11").blocked
    performed = {p.id for book in (mv, per) for p in book.audit(book.years()[0]).procedures}
    procedures = {name for name in NAMED if not name.startswith("recon ")}
    assert "supplier-fee" in procedures
    assert procedures - performed == set()
