"""An audit that several signed-in people share: who reads what, and nobody overwrites another."""

import io

import openpyxl
import pytest

import reports
from recon import Book, NamedBytes
from recon.book.roles import NotAllowedError, Person
from recon.core.errors import BookChangedError, ReconError
from reports.packages.previewing import audit_preview
from tests.audit.audits import PARTS, SECRET, conclude, repeats
from tests.books import ENTRIES, USAGE, add

WORDS = dict.fromkeys(PARTS, "So")
ANSWER = {"owner": "Controller", "due": "2008-06-30"}


def signed_in(book, role, which="First"):
    return Book(book.folder, person=Person(f"{which} {role.title()}", [role]))


def names_note(book):
    texts = (getattr(block, "text", "") for block in audit_preview(book, 2007).blocks)
    return next(text for text in texts if "uthenticated" in text)


def test_management_reads_and_answers_only_what_was_sent_as_it_is_worded(auditor):
    own, manager = signed_in(auditor, "auditor"), signed_in(auditor, "preparer")
    own.record_finding(2007, "Sent", **WORDS)
    own.record_finding(2007, SECRET, **WORDS)
    for key in ("F1", "F9"):  # One that is not there cannot be told from one that was not sent.
        with pytest.raises(ReconError, match=r"^That finding is not with management"):
            manager.respond_to_finding(2007, key, "Agreed", **ANSWER)
    own.send_finding(2007, "F1")
    assert [(s.finding.title, s.is_answered) for s in manager.sent_findings()] == [("Sent", False)]
    seen = manager.head()
    own.record_finding(2007, "Reworded", number="F1", **WORDS)
    assert manager.sent_findings() == []
    own.send_finding(2007, "F1")
    with pytest.raises(BookChangedError, match="Title is now: Reworded"):
        manager.respond_to_finding(2007, "F1", "Agreed", seen=seen, **ANSWER)
    manager.respond_to_finding(2007, "F1", "Agreed", **ANSWER)
    assert manager.sent_findings()[0].is_answered
    for refused in (
        lambda: own.respond_to_finding(2007, "F1", "Mine", **ANSWER),
        lambda: own.withdraw_response(2007, "F1"),
        lambda: manager.send_finding(2007, "F2"),
        signed_in(auditor, "reader").sent_findings,
    ):
        with pytest.raises(NotAllowedError):
            refused()
    assert names_note(own) == (
        "Authenticated, since they had signed in: First Auditor (auditor) and "
        "First Preparer (for management)."
    )
    Book(auditor.folder, user="First Auditor").scope_audit(2007, "Under a typed name")
    assert names_note(own) == (
        "Authenticated, since they had signed in: First Preparer (for management). "
        "Not authenticated, but as the ledger recorded them: First Auditor (auditor)."
    )


@pytest.mark.parametrize("cells", [("Mine", "Me", "2008-01-01"), (None, None, None)])
def test_an_auditor_cannot_respond_by_worksheet(auditor, cells):
    own, written = signed_in(auditor, "auditor"), {}
    own.record_finding(2007, "Sent", **WORDS)
    own.send_finding(2007, "F1")
    signed_in(auditor, "approver").respond_to_finding(2007, "F1", "Agreed", **ANSWER)
    reports.audit_worksheet(own, 2007, written)
    workbook = openpyxl.load_workbook(io.BytesIO(written.popitem()[1]))
    row = next(row for row in workbook["Responses"] if row[0].value == "F1")
    for cell, value in zip(row[3:], cells, strict=True):
        cell.value = value
    workbook.save(content := io.BytesIO())
    with pytest.raises(ReconError, match="Only management can give or withdraw"):
        own.import_audit_worksheet(2007, NamedBytes("back.xlsx", content.getvalue()))
    assert own.engagement(2007).response_to("F1").response == "Agreed"


def test_nothing_of_the_audit_reaches_management(auditor):
    conclude(auditor)
    manager, package, page = signed_in(auditor, "preparer"), {}, {}
    for refused in (
        lambda: manager.audit(2007),
        lambda: manager.engagement(2007),
        lambda: manager.sample(2007),
        lambda: manager.restate(audit=2007),
        lambda: audit_preview(manager, 2007),
        lambda: reports.audit(manager, 2007, {}),
        lambda: reports.sample(manager, 2007, {}, tolerable=3000),
        lambda: reports.audit_worksheet(manager, 2007, {}),
        lambda: reports.rerating(manager, None, {}),
        lambda: signed_in(auditor, "counsel").scope_audit(2007, "Mine"),
    ):
        with pytest.raises(NotAllowedError):
            refused()
    reports.review(manager, 2007, page)
    assert b"Only for auditors and counsel" in page["review-2007.html"]
    assert repeats(auditor)[0].encode() not in page["review-2007.html"]
    reports.audit(signed_in(auditor, "counsel"), 2007, package)
    (check,) = reports.verify(package, manager).packages
    assert "Only an auditor or counsel can compare" in " ".join(check.not_checked)
    assert not any("Made again" in line for line in check.shown)


def test_only_a_change_to_the_same_paper_refuses_an_edit(auditor):
    other, seen = Book(auditor.folder, user="colleague"), auditor.head()
    other.record_conclusions(2007, {"billing": "Theirs", "overall": "Theirs too"})
    add(auditor, USAGE, "2008-04,BGS-FP,100000,")
    auditor.scope_audit(2007, "Mine", seen=seen)
    auditor.dispose(2007, repeats(auditor), "explained", reason="Seen", seen=seen)
    with pytest.raises(
        BookChangedError, match=r"(?s)colleague changed.*is now: Theirs\n.*Theirs too"
    ):
        auditor.record_conclusions(
            2007, dict.fromkeys(("accounts", "billing", "overall"), "Mine"), seen=seen
        )
    with pytest.raises(BookChangedError):
        auditor.withdraw_from_audit(2007, "conclusion", "billing", seen=seen)
    audit = auditor.engagement(2007)
    assert (audit.conclusion_on("billing").conclusion, audit.conclusion_on("accounts")) == (
        "Theirs",
        None,
    )


def test_a_disposition_is_of_the_amount_that_was_shown(auditor):
    header = "invoice,delivered_in,invoiced"
    add(auditor, header, "INV-5,2007-05,990.00")
    (item,) = (i for i in auditor.engagement(2007).items if i.procedure.id == "mark-up")
    seen = auditor.head()
    add(auditor, header, "INV-5,2007-05,100.00", replace=True)
    with pytest.raises(BookChangedError, match=r"now \$900.00"):  # $1,000 booked, less $100.
        auditor.dispose(2007, item.exception.id, "explained", reason="Only $10", seen=seen)


def test_a_review_is_of_what_was_shown(auditor):
    assert auditor.audits_to_review() == []
    conclude(auditor)
    assert [papers.year for papers in auditor.audits_to_review()] == [2007]
    reviewer, seen = signed_in(auditor, "auditor", "Second"), auditor.head()
    auditor.conclude_audit(2007, "billing", "Slipped in")
    with pytest.raises(BookChangedError, match="workpapers have changed"):
        reviewer.review_audit(2007, seen=seen)
    seen = auditor.head()
    add(auditor, ENTRIES, "2008-02,BGS-FP,cost,1234.00,K")
    assert reviewer.review_audit(2007, seen=seen).authenticated
    assert auditor.audits_to_review() == []
