import pytest

import reports
from recon import Book
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from tests.reports.responses.sets import SET, add_february, closed_book, copy_of, printed, toml

SET += """
[[request.attachment]]
type = "document"
title = "Notes"
file = "notes.txt"
[[request.attachment]]
type = "entries"
kind = "cost"
year = 2007
"""
NOTES = NamedBytes("notes.txt", b"Agreed.")


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    book = closed_book(tmp_path_factory.mktemp("closed"))
    with (book.folder / "book.toml").open("a") as config:
        config.write("\n[controls]\napproval = true\n")
    with pytest.raises(ReconError, match="nobody has approved") as refused:
        reports.respond(book, toml(SET), out := {}, files=NOTES)
    assert (refused.value.code, out) == ("approval_needed", {})
    return book, reports.prepare_responses(book, toml(SET), {}, files=NOTES).preparation


@pytest.fixture
def book(prepared, tmp_path):
    return copy_of(prepared[0], tmp_path)


@pytest.fixture
def number(prepared):
    return prepared[1]


@pytest.fixture
def counsel(book):
    return Book(book.folder, user="counsel")


def refusal(book, text=SET, notes=NOTES):
    with pytest.raises(ReconError) as refused:
        reports.respond(book, toml(text), out := {}, files=notes)
    assert not out
    assert not reports.recorded_responses(book)
    return refused.value.code, str(refused.value)


def states(book):
    return [each.state for each in reports.prepared_responses(book)]


def test_a_second_person_approves_and_the_set_is_produced_once(book, counsel, number):
    assert refusal(book)[0] == "approval_needed"
    with pytest.raises(ReconError, match="cannot approve it"):
        reports.approve_responses(book, number)
    reports.prepared_draft(counsel, number, kept := {})
    assert len(kept) == 4
    signed = reports.approve_responses(counsel, number, toml(SET), files=NOTES)
    assert (signed.prepared_by, signed.approved_by) == ("preparer", "counsel")
    book.redact("Unrelated")
    assert states(book) == ["approved"]
    reports.respond(book, toml(SET), out := {}, files=NOTES)
    assert "$900.00" in printed(out, "public", "1.02")
    assert states(book) == ["produced"]
    again = reports.respond(book, toml(SET), {}, files=NOTES)
    assert {each.status for each in again.responses} == {"produced again"}
    revised = toml(SET.replace("It is privileged", "It is advice"))
    with pytest.raises(ReconError, match=r"nobody has approved the response to 1\.02"):
        reports.respond(book, revised, {}, files=NOTES)
    second = reports.prepare_responses(book, revised, {}, files=NOTES).preparation
    reports.approve_responses(counsel, second)
    done = reports.respond(book, revised, {}, files=NOTES)
    assert [each.status for each in done.responses] == ["produced again", "revised"]
    assert f"Approved set {number} of responses." in [deed.what for deed in book.history()]
    assert not book.verify().faults


def test_other_words_requests_or_bytes_lapse_it(book, counsel, number):
    with pytest.raises(ReconError, match="an attachment has changed"):
        reports.approve_responses(counsel, number, toml(SET), files=NamedBytes("notes.txt", b"No."))
    reports.approve_responses(counsel, number)
    for (code, message), words in [
        (refusal(book, SET.replace("is all", "is it")), '1.01: "answer" has changed'),
        (refusal(book, SET.partition('[[request]]\nnumber = "1.02"')[0]), "1.02 has been left out"),
        (refusal(book, notes=NamedBytes("notes.txt", b"Agreed!")), "an attachment has changed"),
    ]:
        assert (code, words in message) == ("lapsed", True), message


def test_a_change_in_the_book_lapses_it(book, counsel, number):
    reports.approve_responses(counsel, number)
    book.redact("instruction")
    assert "what its public version shows has changed" in refusal(book)[1]
    add_february(book)
    book.prepare("2007-02")
    counsel.approve("2007-02")
    assert "was 1,234.50, now 1,244.50" in refusal(book)[1]
    assert states(book) == ["lapsed"]


def test_a_rejection_gives_its_reason_and_a_later_preparation_takes_over(book, counsel, number):
    reports.approve_responses(counsel, number)
    counsel.reject_responses(number, reason="Object to (a).")
    assert "counsel rejected set" in refusal(book)[1]
    assert reports.prepared_responses(book)[0].reason == "Object to (a)."
    second = reports.prepare_responses(book, toml(SET), {}, files=NOTES).preparation
    with pytest.raises(ReconError, match=f"set {second} took its place"):
        reports.approve_responses(counsel, number)
    assert states(book) == ["rejected", "prepared"]
