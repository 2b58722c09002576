"""What each role may do and see, through `Book` alone."""

import inspect

import pytest

from recon import Book, NamedBytes, Person, ReconError
from recon.book.roles import NotAllowedError
from recon.monthly.approval.trail import Attachment
from tests.books import ENTRIES, add, ordinary_book, with_approval

ROLES = ("reader", "preparer", "approver", "auditor", "counsel")
BIDS = NamedBytes("bids-of-zqbidder.csv", b"closed_on,holiday\n2007-01-02,Zqsecret\n")
LATE = NamedBytes("late.csv", f"{ENTRIES}\n2007-01,BGS-FP,cost,5.00,INV-9\n".encode())


@pytest.fixture
def book(tmp_path):
    return with_approval(ordinary_book(tmp_path, 2))


def as_(book, roles, name=None):
    return Book(book.folder, person=Person(name or f"First {roles}", roles.split()))


def allowed(book, act):
    """The roles that get past the check of roles, whatever else then stops them."""
    found = []
    for role in ROLES:
        try:
            act(as_(book, role))
        except NotAllowedError:
            continue
        except ReconError:
            pass
        found.append(role)
    return " ".join(found)


def test_a_reader_can_make_no_call_that_records_and_someone_with_no_role_no_call_at_all(book):
    calls = {n: c for n, c in inspect.getmembers(Book, inspect.isfunction) if n[0] != "_"}
    writing = [n for n, call in calls.items() if "expect" in inspect.signature(call).parameters]
    assert len(writing) > 35
    about_the_person = {"may", "may_import", "may_see", "require"}
    for roles, names in (("reader", writing), ("", calls.keys() - about_the_person)):
        for name in names:
            with pytest.raises(NotAllowedError):
                getattr(as_(book, roles), name)()


def test_the_books_are_the_preparers_and_the_evidence_the_auditors(book):
    assert allowed(book, lambda own: own.import_files(LATE)) == "preparer"
    assert allowed(book, lambda own: own.preview_import(LATE)) == "preparer"
    assert allowed(book, lambda own: own.import_files(BIDS)) == "auditor"
    assert allowed(book, lambda own: own.preview_import(BIDS)) == "auditor"
    assert allowed(book, lambda own: own.import_files([LATE, BIDS])) == ""
    assert [each.file for each in book.imports()][2:] == [LATE.name, BIDS.name]
    assert allowed(book, lambda own: own.undo(3, reason="Wrong")) == "preparer auditor"  # Undone.
    assert allowed(book, lambda own: own.undo(4, reason="Wrong")) == "auditor"
    assert [each.undone_by for each in book.imports()][2:] == ["First preparer", "First auditor"]
    with pytest.raises(NotAllowedError):
        as_(book, "auditor").undo(1, reason="Wrong")


def test_who_prepares_decides_and_changes_settings(book):
    assert allowed(book, lambda own: own.prepare("2007-01")) == "preparer"
    assert allowed(book, lambda own: own.reject("2007-01", reason="No")) == "approver"
    assert allowed(book, lambda own: own.approve("2007-01")) == "approver"
    assert allowed(book, lambda own: own.change_settings({("company",): "New"})) == "preparer"
    assert allowed(book, lambda own: own.scope_audit(2007, "All")) == "auditor"
    assert allowed(book, lambda own: own.backup_bytes()) == "auditor counsel"
    off = {("controls", "approval"): False}
    assert allowed(book, lambda own: own.change_settings(off, reason="Alone")) == "approver"


def test_an_auditor_does_not_keep_the_books_whatever_other_roles_are_given(book):
    with pytest.raises(NotAllowedError):
        as_(book, "auditor preparer approver").import_files(LATE)


def test_two_roles_do_not_make_two_people(book):
    both = as_(book, "preparer approver")
    both.prepare("2007-01")
    with pytest.raises(ReconError, match="cannot approve it"):
        both.approve("2007-01")


def test_the_second_person_who_reopens_is_an_approver(book):
    as_(book, "preparer").prepare("2007-01")
    as_(book, "approver").approve("2007-01")
    why = {"reason": "Wrong invoice", "on": "2007-02-10"}
    with pytest.raises(ReconError, match="request to reopen"):
        as_(book, "preparer").reopen("2007-01", **why)
    with pytest.raises(NotAllowedError):
        as_(book, "preparer", "Second preparer").reopen("2007-01", **why)
    assert len(book.months()) == 1
    as_(book, "approver").reopen("2007-01", **why)
    assert book.months() == []


def test_only_a_sign_off_by_two_who_had_signed_in_is_authenticated(book):
    as_(book, "preparer").prepare("2007-01")
    as_(book, "approver").approve("2007-01")
    Book(book.folder, user="First preparer").prepare("2007-02")
    as_(book, "approver").approve("2007-02")
    restored = Book.restore(NamedBytes("b.zip", book.backup_bytes()), book.folder.parent / "again")
    steps = [step for each in restored.approvals() for step in each.steps]
    assert [step.authenticated for step in steps] == [True, True, False, True]
    assert restored.verify().verified


def test_a_warning_is_accepted_in_ones_own_name(book):
    add(book, ENTRIES, *["2007-01,BGS-FP,cost,3.50,X-2"] * 2)
    warning = book.check().warnings[0]
    done = as_(book, "preparer").acknowledge(warning.id, name="The Controller", reason="Two bills")
    assert [each.sign_off.name for each in done] == ["First preparer"]


@pytest.mark.parametrize("is_undone", [False, True])
def test_a_restricted_file_is_kept_from_the_uncleared(book, is_undone):
    auditor = as_(book, "auditor")
    auditor.import_files(BIDS)
    auditor.import_files(NamedBytes("zqcopy.csv", BIDS.content))  # It adds no row.
    if is_undone:
        auditor.undo(3, reason="Zqreason")
    files = auditor.source_files()[2:]
    assert [file.name for file in files] == [BIDS.name, "zqcopy.csv"]
    for role in ROLES:
        own = as_(book, role)
        seen = [
            own.source_files(),
            own.imports(),
            own.import_sources(),
            own.history(),
            own.inputs(),
        ]
        assert ("zq" in repr(seen).lower()) == (role in ("auditor", "counsel"))
        assert len(own.imports()) == 4
    for file in files:
        assert allowed(book, lambda own, file=file: own.source_content(file)) == "auditor counsel"
    forged = Attachment(files[0].record, "any.csv", files[0].sha256)
    assert allowed(book, lambda own: own.attachment(forged)) == "auditor counsel"
    assert allowed(book, lambda own: own.table_rows("business_holidays")) == "auditor counsel"
    assert allowed(book, lambda own: own.restate(BIDS)) == "auditor counsel"


def test_an_approver_is_told_what_changed_since_the_rejection(book):
    preparer, approver = as_(book, "preparer"), as_(book, "approver")
    first = preparer.prepare("2007-01").record
    assert approver.approvals("2007-01")[0].since_rejection is None
    approver.reject("2007-01", reason="An invoice is missing", preparation=first)
    preparer.prepare("2007-01")
    assert approver.approvals("2007-01")[0].since_rejection == ()
    with pytest.raises(ReconError, match="not the one that waits"):
        approver.reject("2007-01", reason="Seen before", preparation=first)
    preparer.import_files(LATE)
    preparer.prepare("2007-01")
    changes = approver.approvals("2007-01")[0].since_rejection
    assert "2007-01 has gained 1 entry of late.csv, adding to 5.00." in changes
    assert "BGS-FP MVAF: Supply cost (C) was 1,000.00, and is now 1,005.00." in changes


def test_an_auditors_mapping_never_reads_a_preparers_file(book):
    def with_mapping(own, name, lines, labels):
        mapping = NamedBytes("ours.map.toml", f'files = ["*.csv"]\n{labels}\n'.encode())
        own.import_files([NamedBytes(name, lines.encode()), mapping])

    preparer, auditor = as_(book, "preparer"), as_(book, "auditor")
    lines = "period,category,kind,amount,reference\n2007-02,BGS-FP,Power,{0}.00,P-{0}\n"
    with_mapping(preparer, "gl-1.csv", lines.format(7), '[labels]\nPower = "cost"')
    with_mapping(auditor, BIDS.name, BIDS.content.decode(), '[labels]\nPower = "revenue"')
    preparer.import_files(NamedBytes("gl-2.csv", lines.format(8).encode()))
    assert [entry.kind for entry in book.entries() if entry.reference[:2] == "P-"] == ["cost"] * 2
    assert len([file for file in preparer.source_files() if file.name == "ours.map.toml"]) == 1


@pytest.mark.parametrize("earlier", [3, 99, "bids-of-zqbidde.csv"])
def test_superseding_names_no_restricted_file(book, earlier):
    as_(book, "auditor").import_files(BIDS)
    preparer = as_(book, "preparer")
    for act in (preparer.import_files, preparer.preview_import, preparer.restate):
        with pytest.raises(ReconError, match="not a file that was imported") as refused:
            act(LATE, supersedes=earlier)
        assert BIDS.name not in str(refused.value)


def test_a_preparer_restates_entries_and_alone_undoes_an_import_of_no_rows(book):
    preparer = as_(book, "preparer")
    preparer.prepare("2007-01")
    as_(book, "approver").approve("2007-01")
    assert allowed(book, lambda own: own.restate(LATE)) == " ".join(ROLES)
    preparer.import_files(NamedBytes("again.csv", book.source_content(book.source_files()[1])))
    with pytest.raises(NotAllowedError):
        as_(book, "auditor").undo(3, reason="Not mine")
    assert preparer.undo(3, reason="Twice").file == "again.csv"


def test_someone_who_prepares_cannot_turn_approval_off(book):
    with pytest.raises(NotAllowedError, match="not also a preparer"):
        as_(book, "preparer approver").change_settings(
            {("controls", "approval"): False}, reason="x"
        )
