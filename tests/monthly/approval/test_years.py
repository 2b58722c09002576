"""The annual report's approval and its narrative."""

import io
import json
import shutil

import docx
import pytest
from pypdf import PdfReader

import reports
from recon import Book, InputError, NamedBytes, ReconError
from recon.intake.prose import read_prose
from recon.monthly.snapshot import Reach
from reports.packages.authorship import authorship_differences
from reports.packages.subjects import Subject
from tests.books import ENTRIES, USAGE, add, ordinary_book, with_approval


@pytest.fixture(scope="module")
def closed_year(tmp_path_factory):
    book = ordinary_book(tmp_path_factory.mktemp("year"), months=12)
    add(book, USAGE, *(f"2008-0{m},BGS-FP,100000," for m in "123"), name="next.csv")
    add(book, f"{ENTRIES},supplier", "2007-01,BGS-FP,cost,0.00,Z-1,,,Zenith Power", name="z.csv")
    Book(book.folder, user="approver").close("2007-11")
    with_approval(book).prepare("2007-12")
    Book(book.folder, user="approver").approve("2007-12")
    return book.folder


@pytest.fixture
def book(closed_year, tmp_path):
    return Book(shutil.copytree(closed_year, tmp_path / "book"), user="preparer")


def report(book, **options):
    files = {}
    reports.annual(book, 2007, files, **options)
    (name,) = (name for name in files if name.startswith("annual-2007") and name.endswith(".pdf"))
    pages = PdfReader(io.BytesIO(files[name])).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split()), files


def state(book):
    return book.approvals(2007)[0].state


def approved(book):
    book.prepare(2007)
    Book(book.folder, user="approver").approve("2007")


def test_the_report_is_a_draft_until_a_second_person_approves_it(book):
    book.store_narrative(2007, "Cost was {2007 Total cost}. [[We bought badly]] from Zenith Power.")
    assert book.status().waiting[-1]["subject"] == "2007"
    text, files = report(book)
    assert "DRAFT" in text
    assert "has not approved this report" in text
    assert "This report Not approved" in text
    book.prepare(2007)
    with pytest.raises(ReconError, match="cannot approve"):
        book.approve(2007)
    Book(book.folder, user="approver").approve(2007)

    text, files = report(book)
    assert "DRAFT" not in text
    assert "Cost was $12,000.00." in text  # Twelve months of 1,000.
    assert "This report preparer" in text
    assert "were not authenticated" in text
    assert reports.verify(files, book).verified

    with pytest.raises(ReconError, match="is a supplier's"):
        report(book, public=True)
    book.redact("Zenith Power")
    public, files = report(book, public=True)
    assert "Cost was $12,000.00." in public
    assert not any(word in content for word in (b"badly", b"Zenith") for content in files.values())
    assert reports.verify(files, book).verified


def test_without_the_book_verify_says_that_it_cannot_tell_who_approved(book, recon, tmp_path):
    reports.annual(book, 2007, tmp_path / "package")
    ran = recon("verify", tmp_path / "package")
    assert ran.status == 0
    assert "preparers and approvers come from the book. To compare them, give --book" in ran.text


def test_a_package_cannot_claim_an_approval_or_words_that_the_ledger_lacks(book):
    names = {"prepared_by": "a", "prepared_at": "", "approved_by": "b", "approved_at": ""}
    claimed = {"sign_offs": [{"subject": "2007", **names}], "narrative": "All was well."}
    subject = Subject.from_bytes(
        json.dumps({"kind": "annual", "year": 2007, "authorship": claimed})
    )
    snapshot = book.snapshot(Reach.of_year(book.terms, 2007))
    with book.ledger.reading() as ledger:
        faults = " ".join(authorship_differences(subject, snapshot, ledger))
    for words in ("preparers and approvers", "not marked as a draft", "Its narrative"):
        assert words in faults


def test_the_next_years_work_leaves_it_approved(book):
    approved(book)
    add(book, ENTRIES, "2008-01,BGS-FP,cost,1.00,A", "2007-06,BGS-FP,cost,1.00,B", name="later.csv")
    add(book, USAGE, "2008-01,BGS-FP,,100000", name="billed.csv")
    book.record_filing("2008-02", "2008-01-15")
    assert state(book) == "approved"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: book.store_narrative(2007, "Other words."), "narrative has changed"),
        (
            lambda book: add(book, "period,balance", "2007-12,1.00"),
            "Deferral balances: month December 2007; amount 1.00 dollars.",
        ),
        (
            lambda book: (book.folder / "book.toml").write_text(
                (book.folder / "book.toml").read_text().replace("Test Company", "Other Company")
            ),
            'is now "Other Company"',
        ),
    ],
)
def test_a_change_to_what_it_prints_makes_it_a_draft_again(book, change, words):
    approved(book)
    change(book)
    assert state(book) == "lapsed"
    assert words in " ".join(book.approvals(2007)[0].changes)


def test_a_year_that_is_not_all_closed_cannot_be_prepared(book):
    with pytest.raises(ReconError, match="once 2008-12 is closed"):
        book.prepare(2008)


def test_the_draft_says_what_moved_with_placeholders_and_comes_back_from_word(book):
    draft = book.narrative(2007)
    assert "$" not in draft.text
    # Twelve months of 1,000 and 900. The last two months' 100 are not yet billed.
    assert "cost was $12,000.00 and supply revenue was $10,800.00" in draft.filled
    assert "from $0.00 to $200.00" in draft.filled
    for name in ("words.docx", "words.txt"):
        files = {}
        reports.narrative(draft, files, name)
        stored = book.store_narrative(2007, read_prose(NamedBytes(name, files[name])))
        assert (stored.filled.strip(), stored.stored_by) == (draft.filled.strip(), "preparer")
    assert [deed.action for deed in book.history()].count("narrative") == 1


def test_a_bad_narrative_is_refused_and_typed_dollars_draw_a_warning(book):
    for text, words in (("{2007 Total cots}", 'mean "cost"'), ("{2008 Total cost}", "later year")):
        with pytest.raises(ReconError, match=words):
            book.store_narrative(2007, text)
    assert "$5.00 typed" in book.store_narrative(2007, "It was $5.00.").warnings[0]
    with_a_table, content = docx.Document(), io.BytesIO()
    with_a_table.add_table(1, 1)
    with_a_table.save(content)
    for file, words in ((content.getvalue(), "has a table"), (b"PK broken", "is damaged")):
        with pytest.raises(InputError, match=words):
            read_prose(NamedBytes("words.docx", file))


@pytest.mark.parametrize("agrees", [True, False])
def test_a_late_entry_lapses_the_approval_only_if_it_could_change_the_ledgers_tie(book, agrees):
    add(book, "period,balance", f"2007-01,{'100.00' if agrees else '140.00'}", name="ledger.csv")
    approved(book)
    add(book, ENTRIES, "2007-01,BGS-FP,cost,40.00,LATE", name="late.csv")
    assert ("DRAFT" not in report(book)[0]) is agrees
