"""The audit finds each planted error at its amount, and nothing in the clean samples."""

import pytest
from pypdf import PdfReader

import samples
from recon import Book
from recon.audit.annual import audit_year


@pytest.fixture(scope="module")
def planted(recon, tmp_path_factory):
    book = tmp_path_factory.mktemp("planted") / "book"
    assert recon("run", samples.folder("audit"), "--out", book).status == 0
    return book


def listed_in_the_readme():
    lines = (samples.folder("audit") / "README.md").read_text(encoding="utf-8").splitlines()
    rows = ([cell.strip(" `") for cell in line.split("|")] for line in lines if line[:3] == "| `")
    return [(row[1], row[2] or None, row[4].replace(",", "") or None) for row in rows]


def test_each_planted_error_is_found_at_its_amount_and_nothing_else(recon, planted):
    ran = recon("audit", 2007, "--book", planted, "--format", "json")
    procedures = ran.json["procedures"]
    found = [(p["id"], e["period"], e["amount"]) for p in procedures for e in p["exceptions"]]
    assert ran.status == 1
    found = [each for each in found if each[0] != "warnings"]
    assert len(found) == 15
    assert found == listed_in_the_readme()


def test_the_report_gives_findings_and_no_opinion_and_its_package_verifies(
    recon, planted, tmp_path
):
    reason = "<b>Permission</b> is being sought"
    Book(planted).acknowledge(rule="late-postmark", name="Sample reviewer", reason=reason)
    assert recon("report", "audit", 2007, "--book", planted, "--out", tmp_path).status == 0
    pages = PdfReader(tmp_path / "audit-2007.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (reason, "No opinion has been given", "Unsigned", "Accounting Department"):
        assert words in text
    assert "79,650.00" in text  # The two duplicates: 48,250.00 + 31,400.00.
    assert recon("verify", tmp_path).status == 0


# These have samples of their own.
OWN_EVIDENCE = {
    "mv": (
        "supplier-invoices", "contingency-base", "auction-rounds", "auction-awards", "load-cap",
        "letters-of-credit", "unsecured-credit", "auction-timeline", "replacement-supply",
        "switching", "customer-classes", "product-terms", "bidder-history", "collateral",
        "supplier-fee", "timed-duties", "delivery-rates",
    ),
    "per": (
        "charges", "block-invoices", "swap-settlements", "qf-purchases", "contract-terms",
        "timed-duties",
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", ["mv", "per"])
def test_a_clean_sample_has_no_exception(name, tmp_path):
    source = samples.folder(name)
    book = Book.create(tmp_path / "book", source / "book.toml", user="sample preparer")
    book.import_files(sorted(source.glob("*.csv")))
    Book(book.folder, user="sample reviewer").close(book.inputs().last_month)
    if name == "per":
        book.acknowledge(rule="long-amortization", name="Sample reviewer", reason="As ordered")
    assert len(book.years()) == 2
    for year in book.years():
        with book.ledger.reading() as ledger:
            audit = audit_year(ledger, year)
        assert not audit.has_exceptions
        unpassed = {p.id for p in audit.procedures if p.result != "passed"}
        assert unpassed - {"yearly-reports"} == {"bills", "vouching", *OWN_EVIDENCE[name]}
