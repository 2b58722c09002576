import io
import zipfile

import pytest
from pypdf import PdfReader

import reports
from recon import Book
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.switching import PROCEDURES, switches_allowed
from recon.core.errors import InputError
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book

SWITCHES = "account,switched_on,from_supply,to_supply,unscheduled,notice_on,second_read_on"
CLASSES = "account,period,service_class,peak_kw"
ENROLLMENT = "contract_period,charges_filed_on"
ACCOUNT = "0077123456"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The rows come before the close, so that every month's inputs hold them."""
    book = ordinary_book(tmp_path_factory.mktemp("switching"))
    rows = (
        f"{ACCOUNT},2007-04-10,BGS,RES",
        f"{ACCOUNT},2007-02-09,RES,BGS",
        "8,2007-03-01,BGS,RES",
    )
    add(book, SWITCHES, *rows, name=f"switches-{ACCOUNT}.csv")
    bought = ("2007-03,BGS-FP,contingency_cost,50.00,H", "2007-03,BGS-FP,contingency_base,40.00,SC")
    add(book, ENTRIES, *bought, name="contingency.csv")
    add(book, CLASSES, f"{ACCOUNT},2007-02,BGS-2,150", name="classes.csv")
    pairs = ("BGS-5,DS-6,", "BGS-1,DS-2,", "RTP-2,DS-2,", "RTP-4,DS-3,yes", "RTP-4,DS-3,")
    header = "account,period,class,delivery_rate,partial_service"
    add(book, header, *(f"{n},2007-02,{pair}" for n, pair in enumerate(pairs, 1)), name="rates.csv")
    assert not Book(book.folder, user="reviewer").close("2007-04").blocked
    return book


def test_exceptions_name_the_account_the_rule_and_both_lines(book):
    with book.ledger.reading() as ledger:
        switching, classes, delivery = (perform(Fieldwork(ledger, 2007)) for perform in PROCEDURES)
    (early,) = switching.exceptions
    assert early.message == (
        f"Account {ACCOUNT} left BGS for RES on 2007-04-10, but came to it on 2007-02-09 and had "
        "to stay until 2008-02-09 (Rider MV 6.A.2)."
    )
    assert [place.line for place in early.where] == [2, 3]
    assert switching.to_supply.endswith("of account: 8.")
    assert "150 kW belongs in BGS-3 (" in classes.exceptions[0].message
    assert [found.message for found in delivery.exceptions] == [
        "Account 2 is in BGS-1, which is for DS-1, but takes delivery under DS-2 (Rider MV 3.B).",
        "Account 5 is in RTP-4, which is for DS-4, but takes delivery under DS-3 (Rider MV 3.B).",
    ]


@pytest.mark.parametrize(("notice", "is_late"), [("2008-03-06", False), ("2008-03-07", True)])
def test_staying_on_bgs_l_needed_a_new_enrollment_in_2005(tmp_path, notice, is_late):
    # Filed on Monday, February 4. Enrollment opens on the 5th, and runs 30 days more.
    book = new_book(tmp_path, "mv-2005", first_period="2008-06")
    add(book, ENTRIES, "2008-06,BGS-FP,cost,1000.00,I", "2008-06,BGS-FP,revenue,900.00,R")
    add(book, USAGE, *(f"2008-{month:02},BGS-FP,100000,100000" for month in (6, 7, 8)))
    add(book, ENROLLMENT, "2008-06,2008-02-04")
    add(book, SWITCHES, f"1,2008-06-01,BGS-L,BGS-L,,{notice},")
    assert not book.close("2008-06").blocked
    with book.ledger.reading() as ledger:
        found = switches_allowed(Fieldwork(ledger, 2008))
    assert found.result == ("exceptions" if is_late else "passed")


def holds_the_account(name, content):
    if name.endswith((".zip", ".xlsx")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return any(holds_the_account(n, archive.read(n)) for n in archive.namelist())
    if name.endswith(".pdf"):
        content += " ".join(p.extract_text() for p in PdfReader(io.BytesIO(content)).pages).encode()
    return ACCOUNT in name or ACCOUNT.encode() in content


@pytest.mark.parametrize(
    "write",
    [
        lambda book, out, public: reports.annual(book, 2007, out, public=public),
        lambda book, out, public: reports.monthly(book, "2007-06", out, public=public),
        lambda book, out, public: reports.purchases(
            book, "2007-01", "2007-04", "None.", out, public=public
        ),
    ],
    ids=["annual", "monthly", "purchases"],
)
def test_account_numbers_are_in_no_filing_package(book, tmp_path, write):
    for public in (False, True):
        out = tmp_path / str(public)
        write(book, out, public)
        files = [path for path in out.rglob("*") if path.is_file()]
        assert files
        assert not any(holds_the_account(f.name, f.read_bytes()) for f in files)
        assert reports.verify(out).verified


def test_account_numbers_are_in_the_audits_package(book, tmp_path):
    reports.audit(book, 2007, tmp_path)
    assert any(holds_the_account(f.name, f.read_bytes()) for f in tmp_path.rglob("sources/*"))


@pytest.mark.parametrize(
    ("header", "line", "column"),
    [
        (SWITCHES, "1,2006-12-01,RES,BGS", "switched_on"),
        (SWITCHES, "1,2007-03-01,assigned,BGS", "from_supply"),
        (SWITCHES, "1,2007-03-01,BGS,BGS", "to_supply"),
        (SWITCHES, "1,2007-03-01,RTP,BGS,yes", "unscheduled"),
        (SWITCHES, "1,2007-03-01,RES,BGS,,2007-03-02", "notice_on"),
        (SWITCHES, "1,2007-03-01,RES,BGS,yes,,2007-09-01", "second_read_on"),
        (ENROLLMENT, "2007-06,2007-02-01", "contract_period"),
        (ENROLLMENT, "2008-06,2008-06-01", "charges_filed_on"),
        (CLASSES, "1,2007-02,BGS-1,5", "service_class"),
        (CLASSES, "1,2007-02,BGS-2,-5", "peak_kw"),
    ],
)
def test_bad_rows_are_refused_at_their_column(book, header, line, column):
    with pytest.raises(InputError) as refused:
        add(book, header, line)
    assert [problem.place.column for problem in refused.value.problems] == [column]


def test_a_rider_with_no_switching_rules_takes_no_switches(tmp_path):
    with pytest.raises(InputError):
        add(new_book(tmp_path, "per", "2008-06", ("BGS",)), SWITCHES, "1,2008-07-01,RES,BGS")
