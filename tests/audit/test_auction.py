import shutil
from pathlib import Path

import pytest

import reports
from recon import Book
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.auction import PROCEDURES
from recon.core.errors import InputError
from recon.core.periods import Month
from recon.procurement.auction.rounds import term_lapses
from recon.procurement.auction.rows import AuctionProduct
from recon.procurement.auction.tables import TABLES
from recon.procurement.auction.terms import AuctionTerms
from recon.riders.procurement_terms import terms_for
from samples import auction_evidence, invoices_evidence
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book, write
from tests.reports.responses.test_responses import unpacked

CONTRACTS = "contract,supplier,category,product,tranches,price,term_from,term_through"
PRODUCTS = "auction,product,category,tranches_announced,delivery_from,delivery_through"
ROUNDS = "auction,round,product,round_price,tranches_sought"
BIDS = "auction,round,product,bidder,tranches_bid"
LETTERS = "auction,section,bidder,tranches_at_maximum,letter_of_credit"
RATINGS = "supplier,rated_on,unsecured_credit,S&P,Moody's"
DATES = "auction,step,happened_on,party"
ENDED = "defaulted_contract,product,terminated_on,replaced_through"
OFFERS = "defaulted_contract,product,bidder,offer_price,tranches_offered,tranches_selected"
EXPOSURES = "contract,valued_on,exposure,due_to_supplier"
HELD = "supplier,valued_on,cash_held,letters_held,guaranty"
WINNERS, LOSER = ("North", "South", "East"), "Thistledown"
# All in time for an auction that begins on Tuesday, September 5, 2006.
STEPS = {
    "2006-01-24": "order_entered customer_data_ends market_data_ends",
    "2006-03-01": "contracts_filed part_1_available rules_posted translation_submitted "
    "translation_available part_2_available part_1_submitted bidders_qualified",
    "2006-07-03": "part_2_submitted bidders_registered fee_announced prices_announced",
    "2006-09-05": "earliest_commencement commencement",
    "2006-09-08": "completion manager_report staff_report",
    "2006-09-15": "declaration contracts_signed charges_filed",
    "2007-01-01": "supply_begins manager_public_report staff_public_report",
}
EVIDENCE = {
    CONTRACTS: [f"K-{name},{name},BGS-FP,P,1,69,2007-01,2008-05" for name in WINNERS],
    PRODUCTS: ["2006,P,BGS-FP,3,2007-01,2008-05"],
    ROUNDS: ["2006,1,P,7654.32,3", "2006,2,P,69.00,3"],
    BIDS: [f"2006,{n},P,{name},1" for n in (1, 2) for name in WINNERS] + [f"2006,1,P,{LOSER},1"],
    LETTERS: [f"2006,fixed,{name},1,250000" for name in (*WINNERS, LOSER)],
    RATINGS: [f"{name},2006-09-20,5000000,bbb–,Baa3" for name in WINNERS],
    DATES: [f"2006,{step},{on}," for on, steps in STEPS.items() for step in steps.split()],
    ENDED: ["K-East,P,2007-07-31,solicitation"],
    EXPOSURES: [f"K-{name},2007-01-31,6000000.00,1000000.00" for name in WINNERS],
    HELD: [f"{name},2007-01-31,0,0," for name in WINNERS],
    OFFERS: ["K-East,P,North,75.00,1,1", f"K-East,P,{LOSER},8765.43,1,0"],
}
FROM_THE_LOG = "auction-rounds auction-awards bidder-history load-cap letters-of-credit"


def supply(book, without=None):
    for number, (header, lines) in enumerate(EVIDENCE.items()):
        if header != without:
            add(book, header, *lines, name=f"sealed{number}.csv")


def audited(book):
    with book.ledger.reading() as ledger:
        work = Fieldwork(ledger, 2007)
        return {p.id: p for perform in PROCEDURES if (p := perform(work))}


def not_passed(book):
    return {name: p.result for name, p in audited(book).items() if p.result != "passed"}


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    book = ordinary_book(tmp_path_factory.mktemp("auction"), 2)
    assert not book.close("2007-02").blocked
    return book


@pytest.fixture
def book(closed, tmp_path):
    return Book(shutil.copytree(closed.folder, tmp_path / "book"), user="preparer")


def test_nothing_passes_without_evidence_and_everything_with_it(book):
    assert list(not_passed(book).values()) == ["not_performed"] * 10
    assert all(p.to_supply for p in audited(book).values())
    supply(book)
    assert not_passed(book) == {}


@pytest.mark.parametrize(
    ("without", "names"),
    [
        (CONTRACTS, "auction-awards bidder-history unsecured-credit collateral replacement-supply"),
        (BIDS, FROM_THE_LOG),
        (ROUNDS, FROM_THE_LOG),
        (PRODUCTS, f"{FROM_THE_LOG} product-terms auction-timeline"),
        (LETTERS, "letters-of-credit"),
        (RATINGS, "unsecured-credit collateral"),
        (EXPOSURES, "collateral"),
        (HELD, "collateral"),
        (DATES, "bidder-history auction-timeline"),
        (ENDED, "bidder-history replacement-supply"),
    ],
)
def test_a_missing_table_is_asked_for(book, without, names):
    supply(book, without)
    assert not_passed(book) == dict.fromkeys(names.split(), "not_performed")


def test_a_default_needs_its_sealed_bids_and_its_replacement_needs_no_auction(book):
    supply(book, ENDED)
    add(book, ENDED, "K-East,P,2007-01-31,solicitation", "K-South,P,2007-01-31,solicitation")
    add(book, CONTRACTS, "K-New,North,BGS-FP,P,1,75.01,2007-02,2008-05")
    assert not_passed(book) == {"replacement-supply": "not_performed"}
    add(book, OFFERS, "K-South,P,East,70.00,1,1")
    (found,) = audited(book)["replacement-supply"].exceptions
    assert "1 at $75.00 selected, but 1 at $75.01 under contract" in found.message


@pytest.mark.parametrize(
    ("rating", "held", "words"),
    [
        # 7,000,000.01 - 1,000,000.00 due to it, less 500,000.00 on its other contract.
        ("5000000,A,A2", "100000,400000.01,", None),
        ("5000000,A,A2", "100000,400000,", "$0.01 short: $5,500,000.01 of exposure"),
        ("5000000,A,A2", "100000,400000.01,4000000", "$1,000,000.00 short"),
        ("5000000,A,A2", "100000,400000.01,5000000.01", "above the guarantor's line"),
        ("5000000,A,Ba1", "100000,400000.01,", "$5,000,000.00 short"),
    ],
)
def test_collateral_covers_the_total_exposure_beyond_the_line(book, rating, held, words):
    supply(book)
    add(book, CONTRACTS, "K-2,North LLC,BGS-FP,Q,1,69,2007-02,2008-05", name="more.csv")
    add(book, RATINGS, f"North,2007-02-01,{rating}", "North,2007-02-16,0,B,B1", name="cut.csv")
    add(book, HELD, f"North,2007-02-15,{held}", name="held.csv")
    add(book, EXPOSURES, "k north,2007-02-15,7000000.01,1000000", name="one.csv")
    assert "K-2 on 2007-02-15" in audited(book)["collateral"].to_supply
    add(book, EXPOSURES, "K-2,2007-02-15,-500000,", name="other.csv")
    found = audited(book)["collateral"]
    assert not found.to_supply
    assert [words in each.message for each in found.exceptions] == [True] * bool(words)


@pytest.mark.parametrize(("ended", "is_barred"), [("2001-02-28", False), ("2001-03-01", True)])
def test_a_bidder_that_defaulted_within_five_years_of_applying_is_found(book, ended, is_barred):
    supply(book)  # Part 1 was submitted on March 1, 2006.
    add(book, CONTRACTS, f"K-Old,{LOSER},BGS-FP,Old,1,40,2001-01,2001-12", name="old.csv")
    add(book, ENDED, f"K-Old,Old,{ended},solicitation", name="ended.csv")
    assert not_passed(book) == ({"bidder-history": "exceptions"} if is_barred else {})


@pytest.mark.parametrize(
    ("category", "start", "end", "is_allowed"),
    [
        ("BGS-FP", "2007-01", "2010-05", True),
        ("BGS-FP", "2007-01", "2007-12", False),
        ("BGS-LFP", "2007-01", "2009-05", False),
        ("BGS-FP", "2008-06", "2011-05", True),
        ("BGS-FP", "2008-07", "2011-06", False),
        ("BGS-LRTP", "2008-06", "2009-05", True),
        ("BGS-LRTP", "2008-06", "2010-05", False),
    ],
)
def test_a_product_runs_for_a_term_that_the_rider_names(closed, category, start, end, is_allowed):
    rule = terms_for("auction", closed.terms.rider, AuctionTerms).product_terms
    product = AuctionProduct(
        auction="A", product="P", category=category, tranches_announced=1,
        delivery_from=Month.parse(start), delivery_through=Month.parse(end),
    )  # fmt: skip
    assert len(list(term_lapses(product, rule))) == (not is_allowed)


def test_a_downgrade_counts_in_its_own_year_and_the_audit_gives_its_line(recon, book):
    supply(book)
    old, later = "South,2006-01-01,1,B,B1", "East,2008-01-01,1,B,B1"
    add(book, RATINGS, old, "North,2007-02-01,1,BB+,A1", later, name="ratings.csv")
    ran = recon("audit", 2007, "--book", book.folder, "--format", "csv")
    (line,) = (line for line in ran.out.splitlines() if line.startswith("unsecured-credit"))
    assert ran.status == 1
    assert all(part in line for part in ("BB+ governs", "Rider MV 4.E", "ratings.csv, line 3"))


@pytest.mark.parametrize(
    ("header", "line", "words"),
    [
        (ROUNDS, "2006,0,P,70,3", "Give 1 or more"),
        (ROUNDS, "2006,1,P,70.001,3", "whole cents"),
        (f"{BIDS},tranches_retained", "2006,1,P,A,1,1", "no exit price"),
        (PRODUCTS, "2006,P,BGS-FP,3,2007-01,2006-12", "is before"),
        (RATINGS, "A,2007-01-01,1,Baa3,", "not a long-term rating of S&P"),
        (LETTERS, "2006,fixed,A,1,-5", "negative"),
        (DATES, "2006,completion,2006-09-08,A", "one date for everyone"),
        (OFFERS, "K,P,A,70,1,2", "more than were offered"),
    ],
)
def test_bad_evidence_is_refused_with_its_place(book, header, line, words):
    with pytest.raises(InputError, match=f"line 2.*{words}"):
        add(book, header, line)


def test_each_rider_gets_only_its_own_tables(tmp_path):
    def names(rider, category):
        terms = new_book(tmp_path / rider, rider, categories=(category,)).terms
        return {table.name for table in TABLES if table.applies(terms)}

    assert names("mv", "BGS-FP") - names("mv-2005", "BGS-FP") == {"indicative_offers"}
    assert names("per", "BGS") == {"business_holidays"}


def test_no_bid_reaches_a_filing_package_or_a_public_response(tmp_path):
    book = new_book(tmp_path)
    supply(book, LETTERS)
    add(book, LETTERS, f"2006,fixed,{LOSER},5,15433.00")  # $1,234,567.00 short
    add(book, ENTRIES, "2007-01,BGS-FP,cost,1000.00,I", "2007-01,BGS-FP,revenue,900.00,R")
    add(book, USAGE, *(f"2007-{m:02},BGS-FP,100000,100000" for m in (1, 2, 3)))
    assert not book.close("2007-01").blocked
    requests = write(
        tmp_path / "requests.toml",
        'docket = "1"\nbates_prefix = "T"\nprepared_by = "Controller"\ndue = 2009-05-15',
        f'[[request]]\nnumber = "1"\ntext = "Did {LOSER} bid?"\nanswer = "See A."',
        'attachment = [{type = "audit", year = 2007}, {type = "source_files"}]',
    )
    reports.respond(book, requests, tmp_path / "response")
    reports.annual(book, 2007, tmp_path / "annual", public=True)
    reports.monthly(book, "2007-03", tmp_path / "monthly")
    reports.audit(book, 2007, tmp_path / "audit")
    secrets = {LOSER, "7654.32", "8765.43", "1,234,567", "sealed3"}

    def told(folder):
        files = [path for path in folder.rglob("*") if path.is_file()]
        assert files
        content = b"".join(part for path in files for part in unpacked(path.read_bytes()))
        return {secret for secret in secrets if secret.encode() in content}

    assert told(tmp_path / "audit") == secrets
    for public in ("annual", "monthly", "response/public"):
        assert not told(tmp_path / public)


def test_the_sample_shows_its_planted_errors_and_no_others(tmp_path):
    folder = Path(auction_evidence.__file__).parent / "auction-evidence"
    assert {p.name: p.read_text("utf-8") for p in folder.glob("*.csv")} == auction_evidence.files()
    categories = ("BGS-FP", "BGS-LFP", "BGS-LRTP")
    book = new_book(tmp_path, categories=categories)
    kinds = ("cost,1000.00,I", "revenue,900.00,R")
    add(book, ENTRIES, *(f"2007-{m:02},{c},{kind}{c}{m}"
        for m in range(1, 9) for c in categories for kind in kinds))  # fmt: skip
    add(book, USAGE, *(f"2007-{m:02},{c},100000,100000" for m in range(1, 11) for c in categories))
    assert not book.close("2007-08").blocked
    add(book, invoices_evidence.files()["supplier_contracts.csv"])
    book.import_files(sorted(folder.glob("*.csv")))
    procedures = audited(book).values()
    planted = [
        "fell from $85.00 to $84.00", "SFC-LRTP-C is priced", "SFC-LRTP-F is priced",
        "Supplier A bid 97", "$250,000.00 short", "Supplier E had", "$4,450,000.00 short",
        "no later than 2006-08-24", "Bidder X's of $77.40",
    ]  # fmt: skip
    messages = [found.message for p in procedures for found in p.exceptions]
    assert all(words in message for words, message in zip(planted, messages, strict=True))
    assert not any(p.to_supply for p in procedures)
    whole = {p.id: p for p in book.audit(2007).procedures}
    assert [str(found.amount) for found in whole["supplier-fee"].exceptions] == ["-6000.00"]
    assert "leaves $886,000.00 under-recovered" in whole["supplier-fee"].work_done
    assert ["Supplier D" in found.message for found in whole["timed-duties"].exceptions] == [True]


def test_a_winner_is_one_company_however_each_table_spells_it(tmp_path, monkeypatch):
    def results(folder):
        book = ordinary_book(folder)
        supply(book)
        book.close("2007-04")
        with book.ledger.reading() as ledger:
            found = filter(None, (perform(Fieldwork(ledger, 2007)) for perform in PROCEDURES))
            return [(p.id, len(p.exceptions), p.to_supply) for p in found]

    alike = results(tmp_path / "alike")
    for table, spelling in ((CONTRACTS, '"South, L.L.C."'), (LETTERS, "SOUTH LLC")):
        rows = [row.replace(",South,", f",{spelling},") for row in EVIDENCE[table]]
        monkeypatch.setitem(EVIDENCE, table, rows)
    assert results(tmp_path / "varied") == alike
    assert ("auction-awards", 0, "") in alike
