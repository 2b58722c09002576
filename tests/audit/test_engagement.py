import hashlib
import io
import zipfile
from decimal import Decimal

import pytest
from pypdf import PdfReader

import reports
from recon import Book, InputError, NamedBytes, ReconError
from recon.audit.procedure import AuditException, Procedure, identified
from recon.discovery.drafts import Written
from tests.audit.audits import PARTS, SECRET, conclude, repeats
from tests.books import ENTRIES, USAGE, add, new_book

INVOICES = "invoice,delivered_in,invoiced"
RULING = {"docket": "08-1", "decided_on": "2008-03-03"}


def item(book, key):
    return next(each for each in book.engagement(2007).items if each.exception.id == key)


def marked_up(book):
    (found,) = (i.exception.id for i in book.engagement(2007).items if i.procedure.id == "mark-up")
    return found


def words_in(name, content):
    if name.endswith(".pdf"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if zipfile.is_zipfile(io.BytesIO(content)):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b" ".join(map(archive.read, archive.namelist()))
    return content.decode("utf-8", "ignore")


def test_an_id_is_a_hash_of_the_facts_and_like_exceptions_differ(auditor):
    def expected(reference):
        facts = (
            f'duplicates ["2007", "2007-03", "BGS-FP", "duplicate-entry", "cost", "{reference}"] 1'
        )
        return "X-" + hashlib.sha256(facts.encode()).hexdigest()[:10].upper()

    ids = [expected("ALPHA17"), expected("BRAVO52")]
    assert repeats(auditor) == ids
    add(auditor, ENTRIES, "2008-02,BGS-FP,cost,5.00,LATER")
    assert repeats(auditor) == ids
    twins = Procedure("p", "", "other", "", exceptions=(AuditException("Same"),) * 2)
    assert len({e.id for e in identified(twins, 2007).exceptions}) == 2


def test_a_disposition_lapses_when_the_amount_changes(auditor):
    add(auditor, INVOICES, "INV-5,2007-05,900.00")
    key = marked_up(auditor)
    auditor.dispose(2007, key, "explained", reason="Freight")
    assert item(auditor, key).outcome == "explained"
    add(auditor, INVOICES, "INV-5,2007-05,400.00", replace=True)
    # $1,000 is booked, so the mark-up goes from $100 to $600.
    assert item(auditor, key).disposition is None
    assert "was $100.00, and is now $600.00" in item(auditor, key).lapsed


def test_below_materiality_must_be_so_and_stay_so(auditor):
    key = repeats(auditor)[0]
    auditor.scope_audit(2007, "All", materiality="300.00")
    with pytest.raises(ReconError, match="is not below"):
        auditor.dispose(2007, key, "below_materiality", reason="Small")
    auditor.scope_audit(2007, "All", materiality="300.01")
    auditor.dispose(2007, key, "below_materiality", reason="Small")
    auditor.scope_audit(2007, "All", materiality="100")
    assert item(auditor, key).lapsed


def test_not_applicable_hides_no_exception(auditor):
    with pytest.raises(ReconError, match="found exceptions"):
        auditor.mark_not_applicable(2007, "duplicates", reason="No")
    auditor.mark_not_applicable(2007, "mark-up", reason="No invoices")

    def result():
        return next(p.result for p in auditor.engagement(2007).procedures if p.id == "mark-up")

    assert result() == "not_applicable"
    add(auditor, INVOICES, "INV-5,2007-05,900.00")
    assert result() == "exceptions"


def test_a_review_needs_a_concluded_audit_and_another_person_and_lapses(auditor):
    second = Book(auditor.folder, user="second")
    with pytest.raises(ReconError, match="without a disposition"):
        second.review_audit(2007)
    conclude(auditor)
    assert (auditor.engagement(2007).draft, auditor.engagement(2007).stage) == (False, "concluded")
    for user in ("AUDITOR", "manager"):
        with pytest.raises(ReconError, match="Another auditor"):
            Book(auditor.folder, user=user).review_audit(2007)
    second.review_audit(2007)
    add(auditor, ENTRIES, "2008-02,BGS-FP,cost,5.00,LATER")
    auditor.add_request("1", "State it.", docket="D", due="2008-05-15", requested_by="Staff")
    auditor.save_draft("D", "1", Written(answer="A draft answer"), version=0)
    assert auditor.engagement(2007).stage == "reviewed"
    auditor.conclude_audit(2007, "billing", "Other words")
    assert "workpapers were changed" in auditor.engagement(2007).review_lapsed
    second.review_audit(2007)
    add(auditor, INVOICES, "INV-5,2007-05,900.00")
    audit = auditor.engagement(2007)
    assert (audit.review, audit.draft) == (None, True)


def test_next_year_opens_with_the_open_actions(auditor):
    auditor.record_finding(2007, "Repeats", **dict.fromkeys(PARTS, "Words"))
    auditor.respond_to_finding(2007, "F1", "Agreed", owner="Controller", due="2008-06-30")
    (action,) = auditor.engagement(2008).actions
    assert (action.key, action.response.owner, action.follow_up) == ("2007-F1", "Controller", None)
    assert "1 action of earlier years not followed up: 2007-F1." in auditor.engagement(2008).to_do
    auditor.follow_up(2008, "2007-F1", "closed", note="Tested")
    assert auditor.engagement(2008).actions[0].follow_up.status == "closed"
    with pytest.raises(ReconError, match="has none"):
        auditor.follow_up(2007, "2007-F1", "closed", note="Too soon")


def test_confirmed_exceptions_draft_an_order_only_once(auditor):
    first, second = repeats(auditor)
    auditor.dispose(2007, first, "confirmed", reason="Twice")
    auditor.record_procedure(2007, "Revenue", work_done="Read", result="exceptions")
    where = {"period": "2007-04", "category": "BGS-FP"}
    auditor.record_exception(2007, "M1", "Not booked", amount="40.00", kind="revenue", **where)
    auditor.record_exception(2007, "M1", "Unknown", amount="7.00")
    auditor.dispose(2007, ["E1", "E2"], "confirmed", reason="Seen")
    add(auditor, "year,annual_percent", "2007,0", "2008,0")
    assert auditor.restate(audit=2007, **RULING).orders == ()
    found = auditor.restate(audit=2007, leave_out="E2", **RULING)
    # $300 of cost too much, and $40 of revenue too little, are both owed to customers.
    assert [order.amount for order in found.orders] == [Decimal("-300.00"), Decimal("-40.00")]
    assert [each.exception for each in found.not_restated] == ["E2"]
    with pytest.raises(ReconError, match="no confirmed exception"):
        auditor.restate(audit=2007, exceptions=second)
    out = {}
    reports.restatement(auditor, found, out)
    (name,) = (name for name in out if name.endswith(".csv"))
    auditor.import_files(NamedBytes(name, out[name]))
    assert auditor.restate(audit=2007, leave_out="E2").amount == 0
    with pytest.raises(InputError, match="count twice"):
        add(
            auditor,
            ENTRIES,
            "2007-03,BGS-FP,cost,-300.00,alpha 17",
            name="credit.csv",
            replace=True,
        )


def test_a_cost_in_an_adder_leaves_the_factor_and_no_category_is_guessed(tmp_path):
    book = new_book(tmp_path, categories=("BGS-FP", "BGS-LFP"))
    add(book, USAGE, *(f"2007-0{m},{c},1000,1000" for m in (1, 3) for c in book.terms.categories))
    add(
        book, ENTRIES, "2007-01,BGS-FP,cost,70.00,BOTH-1", "2007-01,BGS-FP,adder_cost,70.00,BOTH-1",
        "2007-01,BGS-FP,cost,90.00,TWO-2", "2007-01,BGS-LFP,cost,90.00,TWO-2",
        "2007-01,BGS-FP,revenue,150.00,R-1", "2007-01,BGS-LFP,revenue,85.00,S-2",
    )  # fmt: skip
    assert not book.close("2007-01").blocked
    both, two = (item.exception.id for item in book.engagement(2007).items[:2])
    book.dispose(2007, [both, two], "confirmed", reason="Twice")
    found = book.restate(audit=2007)
    assert (found.amount, found.exceptions) == (Decimal("-70.00"), (both,))
    assert [each.exception for each in found.not_restated] == [two]


def test_an_entry_that_was_credited_since_is_not_refunded_again(auditor):
    first, _ = repeats(auditor)
    auditor.dispose(2007, first, "confirmed", reason="Twice")
    add(auditor, ENTRIES, "2008-02,BGS-FP,cost,-300.00,ALPHA-17")
    with pytest.raises(ReconError, match="has changed that entry since"):
        auditor.restate(audit=2007, exceptions=first)


def test_the_auditors_words_are_only_in_the_audits_package(auditor):
    conclude(auditor)
    Book(auditor.folder, user="second").review_audit(2007, comment=SECRET)
    package, others = {}, {}
    reports.audit(auditor, 2007, package)
    assert package[f"audit-2007-inputs/evidence/WP-1-{SECRET}.txt"] == SECRET.encode()
    pages = [p.extract_text() for p in PdfReader(io.BytesIO(package["audit-2007.pdf"])).pages]
    assert all(w in pages[1] for w in ("Summary for the officer", f"{SECRET} on billing", "F1"))
    assert "DRAFT" not in "".join(pages)
    assert hashlib.sha256(SECRET.encode()).hexdigest() in words_in("", package["audit-2007.docx"])
    assert reports.verify(package, auditor).verified

    reports.annual(auditor, 2007, others, whole_files=True)
    reports.review(auditor, 2007, others)
    requests = """docket = "D"\ndue = 2008-05-01\nbates_prefix = "B"\nprepared_by = "Manager"
[[request]]\nnumber = "1"\ntext = "The audit?"\nanswer = "Attached."
[[request.attachment]]\ntype = "audit"\nyear = 2007\nprocedures = ["M1"]
[[request.attachment]]\ntype = "source_files"\nyear = 2007\n"""
    responses = {}
    reports.respond(auditor, NamedBytes("r.toml", requests.encode()), responses)
    others |= responses | {"history": f"{auditor.history()} {auditor.audit(2007)}".encode()}
    assert [name for name, file in others.items() if SECRET in name + words_in(name, file)] == []
    assert b"concluded and reviewed" in others["review-2007.html"]

    auditor.withdraw_from_audit(2007, "evidence", "WP-1")
    assert "recorded in the audit since" in str(reports.verify(package, auditor).to_json())
    reports.audit(auditor, 2007, package)
    assert not [name for name in package if "/evidence/" in name]
    assert auditor.verify().verified
