"""Draft answers: shared, never overwritten, and kept from those who may not read them."""

import io
import zipfile
from contextlib import suppress

import pytest

import reports
from recon import Book, NamedBytes, ReconError
from recon.book.roles import NotAllowedError, Person
from recon.discovery.attachments import Attachment
from recon.discovery.drafts import EditedMeanwhileError, Written
from recon.discovery.waiting_files import hash_of
from reports.packages.responses import drafted
from tests.books import add, ordinary_book, with_approval
from tests.reports.responses.sets import add_february, closed_book, copy_of, printed

DOCKET = "09-7"
MEMO = NamedBytes("zqname.txt", b"zqbytes of a memorandum")
LOG_ENTRY = {"privilege": "Attorney-client", "dated": "2007", "author": "Legal", "recipients": "Us"}
BIDS = "auction,round,product,bidder,tranches_bid"


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    book = closed_book(tmp_path_factory.mktemp("drafts"))
    for number in "12":
        book.add_request(number, "State it.", docket=DOCKET, due="2009-05-15", requested_by="Staff")
    book.save_draft(DOCKET, "", Written(bates_prefix="TC", prepared_by="Controller"), version=0)
    return book


@pytest.fixture
def book(logged, tmp_path):
    return copy_of(logged, tmp_path)


def as_(book, role):
    return Book(book.folder, person=Person(f"First {role.title()}", [role]))


def document(designation):
    entry = LOG_ENTRY if designation == "privileged" else {}
    return Attachment(
        type="document", title="A paper", file=MEMO.name, sha256=hash_of(MEMO.content),
        designation=designation, **entry,
    )  # fmt: skip


def write(book, number, answer, *attachments):
    old = next((d for d in book.drafts().values() if d.number == number), None)
    written = Written(answer=answer, attachment=attachments)
    return book.save_draft(DOCKET, number, written, version=old.version if old else 0, files=[MEMO])


def produce(book, *numbers):
    reports.respond(book, drafted.drafted(book, DOCKET, numbers), out := {})
    return out


def in_a_backup(book):
    with zipfile.ZipFile(io.BytesIO(book.backup_bytes())) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def test_only_a_save_of_the_same_answer_refuses_another(book):
    first = write(book, "1", "zqwords")
    write(as_(book, "counsel"), "2", "Other")
    add_february(book)
    second = book.save_draft(DOCKET, "1", Written(answer="Second"), version=first.version)
    with pytest.raises(EditedMeanwhileError, match="preparer has changed"):
        as_(book, "counsel").save_draft(DOCKET, "1", Written(answer="Late"), version=first.version)
    assert book.drafts()[first.key] == second
    assert "zqwords" not in str(book.history().rows())
    assert [each.state for each in book.requests()] == ["drafting", "drafting"]


def test_a_draft_survives_a_backup_and_its_file_is_asked_for_again(book, tmp_path):
    write(book, "1", "See it.", document("confidential"))
    restored = Book.restore(NamedBytes("b.zip", book.backup_bytes()), tmp_path / "restored")
    with pytest.raises(ReconError, match=r"zqname\.txt is no longer here"):
        produce(restored, "1")
    with pytest.raises(ReconError, match="not the very file"):
        restored.attach_again(NamedBytes(MEMO.name, b"Another"))
    restored.attach_again(MEMO)
    assert MEMO.content in produce(restored, "1").values()
    assert not restored.waiting_files()
    assert restored.attached_file(hash_of(MEMO.content)) == MEMO.content


def test_a_draft_lapses_no_approval_of_a_month(book):
    add_february(with_approval(book))
    book.prepare("2007-02")
    write(book, "1", "Words")
    Book(book.folder, user="second").approve("2007-02")
    assert len(book.closed_periods()) == 2


def test_a_draft_lapses_no_approval_of_a_year(tmp_path):
    book = ordinary_book(tmp_path, months=12)
    add(book, "period,category,forecast_kwh", "2008-01,BGS-FP,100000", "2008-02,BGS-FP,100000")
    book.close("2007-12")
    book.add_request("1", "State it.", docket=DOCKET, due="2009-05-15", requested_by="Staff")
    with_approval(book).prepare(2007)
    write(book, "1", "Words")
    assert Book(book.folder, user="second").approve(2007).approved_by == "second"


def test_a_privileged_file_enters_the_ledger_by_no_answer(book):
    preparer, counsel = as_(book, "preparer"), as_(book, "counsel")
    for number in "12":
        write(preparer, number, "See it.", document("confidential"))
    write(counsel, "1", "Withheld.", document("privileged"))
    with pytest.raises(ReconError, match="privileged in the draft answer to 1"):
        produce(counsel, "2")
    out = produce(counsel, "1")
    assert b"Attorney-client" in out["public/privilege-log.csv"]
    assert MEMO.content not in b"".join(out.values()) + in_a_backup(book)
    with book.ledger.reading() as ledger:
        assert ledger.attached(hash_of(MEMO.content)) is None


@pytest.mark.parametrize("designation", ["restricted", "privileged"])
def test_no_call_gives_a_preparer_what_a_secret_answer_holds(book, designation):
    preparer, counsel = as_(with_approval(book), "preparer"), as_(book, "counsel")
    write(counsel, "1", "zqwords {2007 Total cost}", document(designation))
    requests = drafted.drafted(counsel, DOCKET, ["1"])
    number = drafted.prepare_drafts(preparer, requests)
    reports.approve_responses(counsel, number, comment="zqnote", message="Go ahead")

    def refused(*calls):
        for call in calls:
            with pytest.raises(NotAllowedError, match=r"Only .*counsel can"):
                call()

    refused(
        lambda: drafted.look_at(preparer, DOCKET, ["1"]),
        lambda: drafted.look_at_set(preparer, number),
        lambda: drafted.produce_set(preparer, number, {}),
        lambda: reports.prepared_draft(preparer, number, {}),
        lambda: reports.respond(preparer, requests, {}, draft=True),
        lambda: reports.prepare_responses(preparer, requests, {}),
        lambda: preparer.attached_file(hash_of(MEMO.content)),
        lambda: write(preparer, "1", "Mine"),
        lambda: write(preparer, "2", "Mine", document("public")),
    )
    seen = [preparer.drafts()]
    assert "zqwords $1,234.50" in printed(produced(counsel, number), "confidential", "1")
    refused(
        lambda: reports.respond_again(preparer, {}),
        lambda: reports.respond_again(as_(book, "reader"), {}),
        lambda: preparer.redraft(DOCKET, "1"),
    )
    add_february(book)
    book.prepare("2007-02")
    Book(book.folder, user="second").approve("2007-02")
    stale, sets = reports.stale_responses(preparer, out := {}), reports.prepared_responses(preparer)
    seen += [stale, out, list(sets), list(preparer.history()), preparer.source_files()]
    assert "zq" not in str(seen)
    assert (stale.stale[0].changes, sets[0].message) == ((), "Go ahead")
    own = reports.prepared_responses(counsel)[0]
    assert (own.reason, own.preparer_authenticated, own.decider_authenticated) == (
        "zqnote",
        True,
        True,
    )


def produced(book, number):
    drafted.produce_set(book, number, out := {})
    return out


def test_what_counsel_has_designated_or_redacted_stays_so(book):
    preparer, counsel = as_(book, "preparer"), as_(book, "counsel")
    schedule = Attachment(type="roll_forward", year=2007)
    withheld = schedule.model_copy(update={"withhold": True})
    write(counsel, "1", "See.", document("confidential"), withheld)
    write(preparer, "1", "Both are taken off.")
    for lower in (document("public"), schedule):
        with pytest.raises(NotAllowedError, match="Only counsel can lower"):
            write(preparer, "1", "See.", lower)
    counsel.redact("Kestrel")
    with pytest.raises(NotAllowedError):
        preparer.allow("the Kestrel deal", reason="Harmless")
    write(counsel, "1", "See.", document("public"))
    assert write(preparer, "2", "See.", document("public")).written


def test_a_preparer_learns_no_bidder_and_attaches_no_restricted_evidence(book):
    preparer, counsel = as_(book, "preparer"), as_(book, "counsel")
    add(book, BIDS, "2006,1,BGS-FP,Quillfeather Zqbidder LLC,6", name="bids.csv")
    for wanted in (
        {"type": "source_files", "file": "bids.csv"},
        {"type": "audit", "year": 2007, "procedures": ["vouching"]},
    ):
        with pytest.raises(NotAllowedError, match="Only counsel can attach"):
            write(preparer, "1", "See.", Attachment(**wanted))
    write(preparer, "1", "Quillfeather took part.")
    assert "Zqbidder" in drafted.look_at(counsel, DOCKET, ["1"]).doubts[0].why
    (doubt,) = drafted.look_at(preparer, DOCKET, ["1"]).doubts
    with pytest.raises(ReconError, match="Quillfeather") as refusal:
        produce(preparer, "1")
    counsel.redact("Zqbidder")
    seen = [doubt, str(refusal.value), list(preparer.rulings()), list(preparer.history())]
    assert "Zqbidder" not in str(seen)


def test_each_role_does_only_its_own_part(book):
    preparer = as_(with_approval(book), "preparer")
    write(preparer, "1", "Words")
    requests = drafted.drafted(preparer, DOCKET, ["1"])
    number = drafted.prepare_drafts(preparer, requests)
    calls = {
        "log": lambda own: own.requests(),
        "write": lambda own: write(own, "2", own.user),
        "look": lambda own: drafted.look_at(own, DOCKET, ["1"]),
        "draft": lambda own: reports.respond(own, requests, {}, draft=True),
        "approve": lambda own: reports.approve_responses(own, number),
        "reject": lambda own: own.reject_responses(number, message="No"),
    }
    could = {name: [] for name in calls}
    for role in ("reader", "preparer", "approver", "auditor", "counsel"):
        for name, call in calls.items():
            with suppress(NotAllowedError):
                call(as_(book, role))
                could[name].append(role)
    assert len(could.pop("log")) == 5
    assert could.pop("approve") == could.pop("reject") == ["counsel"]
    assert list(could.values()) == [["preparer", "counsel"]] * 3


def test_an_edit_after_approval_lapses_the_set(book):
    write(with_approval(book), "1", "First")
    number = drafted.prepare_drafts(book, drafted.drafted(book, DOCKET, ["1"]))
    reports.approve_responses(as_(book, "counsel"), number)
    write(book, "2", "Not in the set")
    assert reports.prepared_responses(book)[0].state == "approved"
    write(book, "1", "Second")
    with pytest.raises(ReconError, match="has lapsed"):
        produced(book, number)


def test_figures_follow_their_attachment_when_another_is_removed():
    three = tuple(Attachment(type="entries", year=year) for year in (2007, 2008, 2009))
    written = Written(answer="{A count} and {c total}, {2007 Total cost}", attachment=three)
    assert written.without("B").answer == "{A count} and {B total}, {2007 Total cost}"
    with pytest.raises(ReconError, match="Take that out first"):
        written.without("A")
