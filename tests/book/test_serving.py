"""What a front end without a disk needs of Book: bytes in, history, progress, expected state."""

import inspect
from decimal import Decimal

import pytest

import samples
from recon import Book, BookChangedError, InputError, NamedBytes, ReconError
from recon.book.reading import BookReading
from recon.riders.loader import BUNDLED
from tests.books import ENTRIES, new_book, ordinary_book, write

LETTER = samples.ROOT / "requests" / "staff-letter.docx"
CONFIG = 'company = "Test Company"\nfirst_period = "2007-01"\n'
LATE = NamedBytes("late.csv", f"{ENTRIES}\n2007-04,BGS-FP,cost,50.00,INV-9\n".encode())
EXPORT = NamedBytes("gl.csv", b"Period,Acct,Amt\n2007-01,555,12.34\n")
MAPPING = b"""
positive = "debit"

[columns]
period = "Period"
account = "Acct"
amount = "Amt"

[[accounts]]
account = "555"
category = "BGS-FP"
kind = "cost"
"""


@pytest.fixture
def book(tmp_path):
    return ordinary_book(tmp_path)


def test_named_bytes_are_imported_under_their_bare_name(book):
    book.import_files(NamedBytes("C:\\fakepath\\..\\late.csv", LATE.content))
    entry = book.entries()[-1]
    assert (entry.amount, entry.file, entry.line) == (Decimal("50.00"), "late.csv", 2)
    assert book.source_content(book.source_files()[-1]) == LATE.content


@pytest.mark.parametrize("file", [NamedBytes("..", b"x"), NamedBytes("a.csv", "text")])
def test_bad_named_bytes_are_refused(book, file):
    with pytest.raises(ReconError, match=r"not a file's name|must be bytes"):
        book.import_files(file)


@pytest.mark.parametrize(
    "mapping",
    [NamedBytes("gl.map.toml", MAPPING), NamedBytes("x.map.toml", b'files = "g*.csv"' + MAPPING)],
)
def test_a_mapping_given_with_an_export_lies_beside_it(tmp_path, mapping):
    book = new_book(tmp_path)
    book.import_files([mapping, EXPORT])
    assert [(e.kind, e.amount) for e in book.entries()] == [("cost", Decimal("12.34"))]
    assert [file.name for file in book.source_files()] == ["gl.csv", mapping.name]
    assert book.verify().verified


def test_named_bytes_use_no_mapping_on_the_disk_and_leave_none_unused(book, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "gl.map.toml", MAPPING.decode())
    with pytest.raises(InputError):
        book.import_files(EXPORT)
    with pytest.raises(InputError, match="for none of the files"):
        book.import_files([LATE, NamedBytes("gl.map.toml", MAPPING)])


def test_settings_as_bytes_reach_no_other_file_or_database(tmp_path):
    rider = NamedBytes("own.toml", (BUNDLED / "mv.toml").read_bytes())

    def config(line):
        return NamedBytes("book.toml", (CONFIG + line).encode())

    with pytest.raises(ReconError, match="Give that rider file too"):
        Book.create(tmp_path / "a", config(f"rider = '{BUNDLED / 'mv.toml'}'"))
    with pytest.raises(ReconError, match="would not be used"):
        Book.create(tmp_path / "a", config('rider = "mv"'), rider_file=rider)
    with pytest.raises(ReconError, match="names a database"):
        Book.create(
            tmp_path / "a", config(f"rider = 'mv'\ndatabase = 'postgresql:///x?host={tmp_path}'")
        )
    assert not (tmp_path / "a").exists()
    book = Book.create(tmp_path / "a", config('rider = "own.toml"'), rider_file=rider)
    assert book.terms.company == "Test Company"
    assert (tmp_path / "a" / "own.toml").is_file()


def test_a_backup_goes_out_and_comes_back_as_bytes(book, tmp_path):
    content = book.backup_bytes()
    assert Book.restore(NamedBytes("b.zip", content), tmp_path / "copy").head() == book.head()
    with pytest.raises(ReconError, match=r"b\.zip is damaged"):
        Book.restore(NamedBytes("b.zip", content[:200]), tmp_path / "other")


def test_a_restatement_reads_bytes(book):
    book.close("2007-04")
    assert (
        book.restate(LATE).rows()
        == book.restate(
            write(book.folder.parent / "late.csv", LATE.content.decode().strip())
        ).rows()
    )


def test_history_tells_who_did_what_and_why(book):
    reviewer = Book(book.folder, user="reviewer")
    reviewer.close("2007-02")
    book.record_filing("2007-03", "2007-02-15")
    reviewer.reopen("2007-02", reason="An invoice was late", on="2007-03-05")
    book.redact("Acme", reason="A bidder")
    book.draw_sample(2007, tolerable="100", seed=1)
    assert [(deed.done_by, deed.what, deed.why) for deed in book.history()] == [
        ("preparer", "Started the book.", ""),
        ("preparer", "Imported entries.csv.", ""),
        ("preparer", "Imported usage.csv.", ""),
        ("reviewer", "Closed 2007-01 through 2007-02.", ""),
        ("preparer", "Recorded the sheet for 2007-03 as filed, postmarked 2007-02-15.", ""),
        ("reviewer", "Reopened 2007-02, on 2007-03-05.", "An invoice was late"),
        ("preparer", 'Redacted "Acme" in public versions.', "A bidder"),
        # Each of the four costs of $1,000 is above the tolerable $100, so all are examined.
        (
            "preparer",
            "Drew a sample of 4 items from the costs of 2007, at 95% confidence, for a tolerable "
            "misstatement of $100.00.",
            "",
        ),
    ]


WRITES = {
    "import_files": lambda book, **k: book.import_files(LATE, **k),
    "preview_import": lambda book, **k: book.preview_import(LATE, **k),
    "post": lambda book, **k: book.post([], **k),
    "undo": lambda book, **k: book.undo(1, reason="Wrong", **k),
    "close": lambda book, **k: book.close("2007-01", **k),
    "record_filing": lambda book, **k: book.record_filing("2007-03", "2007-02-15", **k),
    "record_submission": lambda book, **k: book.record_submission("audit", 2007, **k),
    "reopen": lambda book, **k: book.reopen("2007-01", reason="Wrong", **k),
    "bills": lambda book, **k: book.bills(LATE, **k),
    "draw_sample": lambda book, **k: book.draw_sample(2007, tolerable=100, **k),
    "record_responses": lambda book, **k: book.record_responses([], **k),
    "record_preparation": lambda book, **k: book.record_preparation([], **k),
    "record_approval": lambda book, **k: book.record_approval(1, **k),
    "reject_responses": lambda book, **k: book.reject_responses(1, reason="Wrong", **k),
    "prepare": lambda book, **k: book.prepare("2007-01", **k),
    "approve": lambda book, **k: book.approve("2007-01", **k),
    "reject": lambda book, **k: book.reject("2007-01", reason="Wrong", **k),
    "turn_approval_off": lambda book, **k: book.turn_approval_off(reason="Alone", **k),
    "store_narrative": lambda book, **k: book.store_narrative(2007, "Words", **k),
    "log_requests": lambda book, **k: book.log_requests(LETTER, **k),
    "add_request": lambda book, **k: book.add_request(
        "1", "Q", docket="D", due="2008-01-01", requested_by="Staff", **k
    ),
    "save_draft": lambda book, **k: book.save_draft("D", "1", None, version=0, **k),
    "redraft": lambda book, **k: book.redraft("D", "1", **k),
    "update_requests": lambda book, **k: book.update_requests(owner="Legal", **k),
    "change_settings": lambda book, **k: book.change_settings({("address",): "Here"}, **k),
    "change_journal_accounts": lambda book, **k: book.change_journal_accounts({}, **k),
    "redact": lambda book, **k: book.redact("Zenith", **k),
    "allow": lambda book, **k: book.allow("Zenith", reason="Public", **k),
    "scope_audit": lambda book, **k: book.scope_audit(2007, "All", **k),
    "mark_not_applicable": lambda book, **k: book.mark_not_applicable(2007, "x", reason="No", **k),
    "record_procedure": lambda book, **k: book.record_procedure(2007, "Walk through", **k),
    "record_exception": lambda book, **k: book.record_exception(2007, "M1", "Wrong", **k),
    "dispose": lambda book, **k: book.dispose(2007, "E1", "explained", reason="Seen", **k),
    "add_evidence": lambda book, **k: book.add_evidence(2007, LATE, description="Late", **k),
    "record_finding": lambda book, **k: book.record_finding(
        2007, "A", condition="B", criterion="C", cause="D", effect="E", recommendation="F", **k
    ),
    "send_finding": lambda book, **k: book.send_finding(2007, "F1", **k),
    "respond_to_finding": lambda book, **k: book.respond_to_finding(
        2007, "F1", "Agreed", owner="Controller", due="2008-06-30", **k
    ),
    "conclude_audit": lambda book, **k: book.conclude_audit(2007, "overall", "Sound", **k),
    "record_conclusions": lambda book, **k: book.record_conclusions(2007, {"overall": "So"}, **k),
    "follow_up": lambda book, **k: book.follow_up(2008, "2007-F1", "closed", note="Done", **k),
    "review_audit": lambda book, **k: book.review_audit(2007, **k),
    "withdraw_from_audit": lambda book, **k: book.withdraw_from_audit(2007, "scope", **k),
    "withdraw_response": lambda book, **k: book.withdraw_response(2007, "F1", **k),
    "import_audit_worksheet": lambda book, **k: book.import_audit_worksheet(2007, LATE, **k),
    "acknowledge": lambda book, **k: book.acknowledge("x", name="A", reason="Seen", **k),
}


def test_every_writing_call_is_refused_once_the_book_has_moved(book):
    own = {name for name, value in vars(Book).items() if inspect.isfunction(value)}
    own -= {*dir(BookReading), "read_letter", "requests"}
    own -= {"drafts", "attached_file", "waiting_files", "attach_again"}  # They record nothing.
    assert {name for name in own if not name.startswith("_")} == set(WRITES)
    seen = book.head()
    Book(book.folder, user="other").redact("Acme")
    moved = book.head()
    for call in WRITES.values():
        with pytest.raises(BookChangedError, match='by other: Redacted "Acme"'):
            call(book, expect=seen)
    assert book.head() == moved
    book.import_files(LATE, expect=moved)
    assert book.head() != moved


def test_a_change_while_the_files_are_read_is_seen_under_the_lock(book):
    def meanwhile(done, whole):
        if done == 0:
            book.redact("Acme")

    with pytest.raises(BookChangedError):
        book.import_files(LATE, expect=book.head(), progress=meanwhile)
    assert len(book.entries()) == 8


def test_long_jobs_report_progress_up_to_the_whole(book):
    jobs = [
        lambda report: book.import_files(LATE, progress=report),
        lambda report: book.close("2007-04", progress=report),
        lambda report: book.verify(progress=report),
        lambda report: book.audit(2007, progress=report),
    ]
    for job in jobs:
        calls = []
        job(lambda *call, calls=calls: calls.append(call))
        assert calls == sorted(calls)
        assert (calls[0], calls[-1]) == ((0, 100), (100, 100))
        assert len(set(calls)) > 2


def test_a_job_stopped_by_its_last_progress_call_records_nothing(book):
    def stop(done, whole):
        if done == whole:
            raise InterruptedError

    head = book.head()
    with pytest.raises(InterruptedError):
        book.import_files(LATE, progress=stop)
    with pytest.raises(InterruptedError):
        book.close("2007-01", progress=stop)
    assert book.head() == head
