"""The Audit area, without a screen. The journey in Chromium covers the plain path to a report."""

import io
import shutil
from decimal import Decimal

import openpyxl
import pytest

from recon import Book, NamedBytes
from recon.web import glossary, sliced
from recon.web.shelf import turned_to
from recon.web.views.audit import waiting_for_me
from tests.audit.audits import (
    PARTS,
    SECRET,
    book_with_errors,
    conclude,
    register,
    repeats,
    with_charges,
)
from tests.web.crawling import crawl
from tests.web.department import Department
from tests.web.surfing import ADDRESS, Surfer, opened
from tests.web.test_every_page import faults_of

YEAR, BATCH = "/books/book/audit/2007/", "ab" * 16


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return with_charges(book_with_errors(tmp_path_factory.mktemp("audit")))


@pytest.fixture
def book(made, tmp_path):
    return Book(shutil.copytree(made.folder, tmp_path / "book"))


@pytest.fixture
def visit(book):
    surfer = Surfer(book.folder.parent)
    return lambda path="": surfer.get(YEAR + path)


def edited(file, sheet, change):
    workbook = openpyxl.load_workbook(io.BytesIO(file.content))
    change(workbook[sheet])
    workbook.save(content := io.BytesIO())
    return NamedBytes("back.xlsx", content.getvalue())


def test_counsel_reads_every_page_and_management_only_what_was_sent(book):
    conclude(book)
    book.draw_sample(2007, tolerable=3000, seed=1)
    book.record_finding(2007, "For management", **dict.fromkeys(PARTS, "So"))
    book.send_finding(2007, "F2")
    department = Department(book.folder.parent)
    pages = list(crawl(department.person("counsel"), YEAR, "/books/book/audit/"))
    assert [(p.url, p.status) for p in pages if p.status != 200 and "/2008/" not in p.url] == []
    assert [fault for page in pages for fault in faults_of(page)] == []
    assert any(page.content == SECRET.encode() for page in pages)  # The evidence.
    manager = department.person("preparer")
    page = manager.get("/books/book/audit/")
    assert "For management" in page.text
    assert SECRET not in page.text
    assert "restricted" in department.person("reader").get("/books/book/audit/").text


def test_what_waits_for_a_person(book):
    app = Surfer(book.folder.parent).app

    def waiting():
        with app.test_request_context(), turned_to("book"):
            return [step.title for step in waiting_for_me()]

    conclude(Book(book.folder, user="someone else"))
    assert waiting() == ["Review the audit of 2007"]
    book.record_finding(2007, "Another", **dict.fromkeys(PARTS, "So"))
    assert waiting() == []
    book.send_finding(2007, "F2")
    assert waiting() == ["Respond to finding F2 of the audit of 2007"]
    book.respond_to_finding(2007, "F2", "Agreed", owner="Controller", due="2008-06-30")
    assert waiting() == []  # They have now worked on it.


def test_a_closed_year_waits_for_its_auditors_until_they_conclude(book):
    department = Department(book.folder.parent)
    auditor, step = department.person("auditor"), "Work on the audit of 2007"
    assert step in auditor.get("/waiting").text
    assert step not in department.person("preparer").get("/waiting").text
    conclude(book)
    assert step not in auditor.get("/waiting").text


def test_evidence_brought_from_the_audit_returns_to_it(book):
    auditor = Department(book.folder.parent).person("auditor")
    file = NamedBytes("accounts.csv", b"kind,proper_account\nadder_cost,557\n")
    page = auditor.get(YEAR + "to-supply").submit("bring", files=file).submit("import")
    assert page.url.endswith(YEAR + "to-supply")
    assert "1 row added" in page.text


def test_a_shared_server_says_how_approvers_are_known(book):
    page = Department(book.folder.parent).person("approver").get("/books/book/settings/approval")
    assert "the name of their account here" in page.text


def test_a_samples_factor_is_not_explained_as_the_riders(book):
    with Surfer(book.folder.parent).app.test_request_context():
        glossary.explained("Factor step")
        [(_, name, meaning)] = glossary.used()
    assert (name, "confidence" in meaning) == ("Factor step", True)


def test_two_people_at_one_text(book, visit):
    mine, theirs, conclusions = visit("scope"), visit("scope"), visit("conclusions")
    theirs.submit("scope", statement="Their words")
    # A refusal for another reason must not make the form forget what it was made from.
    page = mine.submit("scope", statement="My words", materiality="lots")
    page = page.submit("scope", materiality="500")
    assert "Statement is now: Their words" in page.text
    assert book.engagement(2007).scope.statement == "Their words"
    page.submit("scope")
    book.conclude_audit(2007, "billing", "Theirs")
    conclusions.submit("conclude", accounts="Mine")
    audit = book.engagement(2007)
    assert (audit.scope.statement, audit.scope.materiality) == ("My words", 500)
    assert [audit.conclusion_on(k).conclusion for k in ("billing", "accounts")] == [
        "Theirs",
        "Mine",
    ]


def test_all_that_match_and_a_lapse(book, visit):
    book.scope_audit(2007, "All", materiality=500)
    page = visit("exceptions").submit("filter", procedure="duplicates")
    assert len(page.rows()) == 2
    assert "Tick at least one" in page.submit("dispose", reason="Small").text
    page.submit("dispose", all="2", disposition="below_materiality", reason="Small")
    assert [i.exception.id for i in book.engagement(2007).items if i.disposition] == repeats(book)
    book.scope_audit(2007, "All", materiality=300)
    page = visit("exceptions?state=lapsed")
    assert page.text.count("$300.00 is not below the materiality of $300.00") == 2
    assert openpyxl.load_workbook(io.BytesIO(page.follow("Excel").content))
    one = visit(f"exceptions/{repeats(book)[0]}")
    assert "input.csv, line" in one.text
    one.submit("dispose", disposition="confirmed", reason="Twice")
    assert "300.00" in visit("exceptions").submit("restate").text


def test_manual_work_its_evidence_and_withdrawing(book, visit):
    page = visit("procedures").submit(
        "procedure", title="Read", work_done="Read", result="exceptions"
    )
    page = page.submit("exception", message="A fee", amount="1,250.00", period="2007-06")
    page = page.follow("E1").submit(
        "attach-E1", file=NamedBytes("fee.txt", b"fee"), description="It"
    )
    assert page.follow("fee.txt").content == b"fee"
    assert "while it is named by WP-1" in page.submit("withdraw-exception-E1").text
    page.follow("WP-1").submit("describe", supports="M1").submit("withdraw-evidence-WP-1")
    assert book.engagement(2007).items[-1].exception.amount == Decimal("1250.00")
    visit("exceptions/E1").submit("withdraw-exception-E1")
    visit("procedures/M1").submit("withdraw-procedure-M1")
    assert not any(p.manual for p in book.engagement(2007).procedures)


def test_the_worksheet_and_next_years_follow_up(book, visit):
    def scope(sheet):
        next(
            row for row in sheet if row[0].value == "Scope" and not row[1].value and row[0].row > 1
        )[1].value = "In Excel"

    back = edited(visit().submit("worksheet").follow("audit-worksheet-2007.xlsx"), "Scope", scope)
    assert "Recorded 1 change" in visit().submit("worksheet-back", file=back).text
    book.record_finding(2007, "Last year's", **dict.fromkeys(PARTS, "So"))
    opened(book, "audit/2008/follow-up").submit("follow-2007-F1", status="closed", note="Seen")
    assert book.engagement(2008).actions[0].follow_up.status == "closed"
    assert "DRAFT" in visit("report").text


def test_vouching_on_the_page_and_by_worksheet(book, visit):
    page = visit("samples").submit("draw", tolerable="9,000", seed="1")
    first, second, *_ = book.sample(2007).items
    assert str(first.entry.reference) in page.follow(str(first.source)).text
    assert "is no amount" in page.submit("vouch", {f"amount-{first.item}": "1.005"}).text
    page.submit("vouch", {f"amount-{first.item}": str(first.recorded - 40)})
    assert "changed the vouching" in page.submit("vouch", {f"amount-{first.item}": "1"}).text
    page.submit("vouch", {f"amount-{second.item}": str(second.recorded)})

    def the_rest(sheet):
        for row in (row for row in sheet.iter_rows(min_row=7) if row[8].value is None):
            row[8].value, row[9].value = row[7].value, "Clerk"

    back = edited(page.submit("worksheet").follow("vouching-2007"), "vouching", the_rest)
    assert "Upper limit at 95%" in page.submit("worksheet-back", file=back).text
    assert [i.misstatement for i in book.sample(2007).items if i.misstatement] == [40]


def send(page, **fields):
    fields |= {"_token": page.fields("bills")[1]["_token"], "batch": BATCH}
    return page.surfer.client.post(f"{YEAR}bills/slices", data=fields, base_url=ADDRESS).json[
        "error"
    ]


def test_a_register_in_slices_is_rated_once_and_only_whole(book, visit, tmp_path):
    page, file = visit("bills"), register(20)
    half = file.content.index(b"0000000011")  # Half of it would be a sound register.

    def part(start, end):
        return send(page, number=0, offset=start, slice=(io.BytesIO(file.content[start:end]), "s"))

    assert "out of place" in part(0, half)
    assert "20 GB" in send(page, name=file.name, size=sliced.MOST_BYTES + 1)
    assert send(page, name=file.name, size=len(file.content)) == ""
    assert "out of place" in part(half, None)
    assert part(0, half) == part(0, half) == ""
    assert "did not arrive whole" in page.submit("bills", batch=BATCH).text
    assert book.rated_months() == []
    assert part(half, None) == part(0, half) == ""
    refused = page.submit("bills", batch=BATCH, tolerance="some")
    assert "still has January bills.csv" in refused.text
    done = refused.submit("bills", tolerance="0")
    assert "20 bills of 2007-01: 1 exception and 0 duplicates" in done.text
    assert "does not tie to the book" in done.text  # $142.50 billed, and $900 booked.
    workbook = openpyxl.load_workbook(io.BytesIO(done.follow("bills-2007-01.xlsx").content))
    cells = str([list(sheet.values) for sheet in workbook])
    assert "January bills.csv" in cells
    assert "recon-work" not in cells + done.text
    assert list(tmp_path.rglob("sliced-*")) == []


@pytest.mark.parametrize("content", [b"account\n1\n", b"PK\3\4 cut", b"PAR1 cut", b"\x1f\x8b cut"])
def test_a_bad_register_is_named_as_it_was_sent(visit, content):
    page = visit("bills").submit("bills", files=NamedBytes("mine.dat", content))
    assert "mine.dat" in page.text
    assert "recon-work" not in page.text
    assert "file-0" not in page.text


def test_a_register_without_javascript(visit):
    assert "3 bills" in visit("bills").submit("bills", files=register(3)).text
    assert visit("bills").rows() == [["January 2007", "January bills.csv", "3", "1", "0"]]
