import hashlib
import json
import zipfile

import pytest

from recon import Book, LedgerError, NamedBytes, ReconError
from tests.books import ENTRIES, add, ordinary_book, with_approval, write
from tests.ledger.direct import sql

ODD_TEXT = "Müller’s 💡 \\N 100% :name \u2028"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    book = ordinary_book(folder)
    add(book, ENTRIES, f"2007-01,BGS-FP,cost,30000000000.01,BIG,{ODD_TEXT}.")
    add(book, ENTRIES, "2007-02,BGS-FP,cost,1200.00,INV-2", replace=True)
    book.close("2007-02")
    write(book.folder / "gl-map.toml", "# my mapping")
    return book, book.backup(folder / "backup.zip").path


def altered(backup, target, change):
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return target


def test_a_book_goes_to_postgresql_and_back_with_its_head(made, postgres, tmp_path, recon):
    book, backup = made
    shared = Book.restore(backup, tmp_path / "shared", database=postgres.new_database())
    assert not (shared.folder / "ledger.db").exists()
    shared.backup(tmp_path / "again.zip")
    ran = recon("restore", tmp_path / "again.zip", tmp_path / "back")
    assert (ran.status, book.head() in ran.out) == (0, True)
    for copy in (shared, Book(tmp_path / "back")):
        assert copy.verify().to_json() == book.verify().to_json()
        assert (copy.verify().verified, copy.head()) == (True, book.head())
        assert copy.entries().to_json() == book.entries().to_json()
        assert (copy.folder / "gl-map.toml").read_text() == "# my mapping\n"
        assert copy.close("2007-03").closed
    assert (tmp_path / "back/book.toml").read_text() == (book.folder / "book.toml").read_text()


def test_the_chain_can_be_computed_from_the_documented_format_alone(made):
    book, backup = made
    head = "0" * 64
    with zipfile.ZipFile(backup) as zipped:
        for line in zipped.read("records.jsonl").splitlines():
            table, row = json.loads(line).values()
            fields = {k: v for k, v in row.items() if v is not None and k != "hash"}
            text = json.dumps(fields, sort_keys=True, separators=(",", ":"))
            head = hashlib.sha256(f"{head}\n{table}\n{text}".encode()).hexdigest()
            if table == "source_file":
                content = zipped.read(f"sources/{row['sha256']}")
                assert hashlib.sha256(content).hexdigest() == row["sha256"]
        assert head == json.loads(zipped.read("manifest.json"))["head"] == book.head()


@pytest.mark.parametrize(
    ("member", "change", "said"),
    [
        ("records", lambda b: b.replace(b":90000,", b":90001,", 1), "does not match its hash"),
        ("records", lambda b: b.replace(b":90000,", b":[],", 1), "damaged"),
        ("records", lambda b: b.replace(b'"kind"', b'"sort"', 1), "damaged"),
        ("records", lambda b: b.splitlines(keepends=True)[0], "last records are missing"),
        ("records", lambda b: b + b.splitlines(keepends=True)[0], "damaged"),
        ("records", lambda b: b[:-40], "damaged"),
        ("sources", lambda b: b + b" ", "no longer has its SHA-256"),
        ("manifest", lambda b: b.replace(b'"version": 1', b'"version": 2'), "newer release"),
        ("manifest", lambda b: b.replace(b'format": "2"', b'format": "99"'), "newer release"),
    ],
)
def test_a_bad_backup_leaves_nothing(made, tmp_path, either_database, member, change, said):
    _, backup = made
    bad = altered(
        backup, tmp_path / "bad.zip", lambda n, b: change(b) if n.startswith(member) else b
    )
    with pytest.raises(ReconError, match=said):
        Book.restore(bad, tmp_path / "new")
    assert not list(tmp_path.glob("new/*"))
    assert Book.restore(backup, tmp_path / "new").verify().verified


def test_nothing_is_overwritten(made, tmp_path, recon):
    book, backup = made
    before, notes = backup.read_bytes(), write(tmp_path / "notes.txt", "not a backup")
    write(tmp_path / "other/book.toml", "# another book's")
    for arguments, said in (
        (("backup", backup, "--book", book.folder), "already exists"),
        (("restore", backup, book.folder), "already holds a book"),
        (("restore", backup, tmp_path / "other"), "already exists"),
        (("restore", notes, tmp_path / "new"), "is not a backup"),
        (("restore", tmp_path / "absent.zip", tmp_path / "new"), "is not a file"),
    ):
        ran = recon(*arguments)
        assert (ran.status, said in ran.text) == (2, True), ran.text
    assert (backup.read_bytes(), book.verify().verified) == (before, True)


def test_a_damaged_ledger_is_not_backed_up(tmp_path):
    book = ordinary_book(tmp_path)
    sql(book, "UPDATE entry SET amount_cents = 1 WHERE reference = 'INV-1'", unguarded=True)
    with pytest.raises(LedgerError, match="does not match its hash"):
        book.backup(tmp_path / "backup.zip")
    assert not (tmp_path / "backup.zip").exists()


def test_attached_files_come_back_too(tmp_path):
    book = with_approval(ordinary_book(tmp_path, 1))
    book.prepare("2007-01", attach=NamedBytes("tie-out.txt", b"agreed"))
    Book(book.folder, user="approver").approve("2007-01")
    evidence = book.add_evidence(2007, NamedBytes("memo.txt", b"seen"), description="A memo")
    again = Book.restore(NamedBytes("b.zip", book.backup_bytes()), tmp_path / "again")
    (attached,) = again.approvals("2007-01")[0].steps[0].attached
    assert again.attachment(attached).content == b"agreed"
    assert again.evidence_file(evidence).content == b"seen"
