import random
from decimal import Decimal

import pytest

from recon import Book, NamedBytes, ReconError
from tests.books import ENTRIES, USAGE, add, ordinary_book, with_approval, write

ON = "2007-02-10"


@pytest.fixture
def book(tmp_path):
    return with_approval(ordinary_book(tmp_path))


def person(book, name="approver"):
    return Book(book.folder, user=name)


def refused(code, words, call, *arguments, **options):
    with pytest.raises(ReconError, match=words) as error:
        call(*arguments, **options)
    assert error.value.code == code


def edit(book, old, new):
    config = book.folder / "book.toml"
    assert old in config.read_text()
    config.write_text(config.read_text().replace(old, new))


def waiting(book):
    return {row["subject"]: (row["state"], row["waits_for"]) for row in book.status().waiting}


def test_a_month_is_closed_by_a_second_person_with_comments_and_files(book):
    assert waiting(book)["2007-01"] == ("to prepare", "a preparer")
    refused("approval_needed", "no month was closed", book.close, "2007-01")
    book.prepare("2007-01", comment="Tied out.", attach=NamedBytes("tb.csv", b"a,b\n"))
    assert waiting(book)["2007-01"] == ("prepared", "anyone but preparer")
    person(book).reject("2007-01", reason="Attach the invoice.")
    assert waiting(book)["2007-01"] == ("rejected", "preparer")
    refused("not_found", "rejected it: Attach the invoice", person(book).approve, "2007-01")
    book.prepare("2007-01")
    closing = person(book).approve("2007-01", comment="Agreed.")
    assert closing.factors[0].cents_per_kwh == Decimal("0.100")
    assert "2007-01" not in waiting(book)

    steps = book.approvals("2007-01")[0].steps
    assert [s.comment for s in steps] == ["Tied out.", "Attach the invoice.", "", "Agreed."]
    assert book.attachment(steps[0].attached[0]) == NamedBytes("tb.csv", b"a,b\n")
    assert [file.name for file in book.source_files()] == ["entries.csv", "usage.csv"]
    assert "Prepared 2007-01, attaching tb.csv." in [deed.what for deed in book.history()]
    assert book.verify().verified


def test_neither_the_preparer_nor_an_importer_may_approve(book):
    add(person(book, "clerk"), ENTRIES, "2007-01,BGS-FP,cost,5.00,X", name="more.csv")
    person(book, "analyst").prepare("2007-01")
    for name, words in (("ANALYST ", "prepared"), ("clerk", "imported"), ("preparer", "imported")):
        refused("approval_needed", words, person(book, name).approve, "2007-01")
    assert not book.months()


def test_an_approvers_own_undo_bars_them_and_their_own_forecast_is_reported(book):
    add(book, ENTRIES, "2007-01,BGS-FP,cost,5.00,X", name="more.csv")
    person(book, "clerk").undo(3, reason="I prefer the old figure.")
    add(person(book), USAGE, "2007-03,BGS-FP,50000,", name="mine.csv", replace=True)
    book.prepare("2007-01")
    refused("approval_needed", "undid", person(book, "clerk").approve, "2007-01")
    person(book).approve("2007-01")
    duties = next(each for each in book.audit(2007).procedures if each.id == "duties")
    (found,) = duties.exceptions
    assert "rows that they had imported from mine.csv" in found.message


CHANGES = {
    "an entry": (
        lambda book: add(book, ENTRIES, "2007-01,BGS-FP,cost,50.00,X", name="late.csv"),
        r"(?s)gained 1 entry of late\.csv, adding to 50\.00.*was 1,000\.00, and is now 1,050\.00",
    ),
    "entries that cancel": (
        lambda book: add(book, ENTRIES, "2007-01,BGS-FP,cost,7.00,X", "2007-01,BGS-FP,cost,-7,Y"),
        r"gained 2 entries of input\.csv, adding to 0\.00",
    ),
    "a forecast too small to move the factor": (
        lambda book: add(book, USAGE, "2007-03,BGS-FP,100001,", replace=True),
        r"This row is new\. Usage: month March 2007; category BGS-FP; forecast kWh 100,001\.",
    ),
    "a setting": (
        lambda book: edit(book, '# compounding = "none"', 'compounding = "annual"'),
        r'compounding was "none", and is now "annual"',
    ),
    "an undo": (lambda book: book.undo(1, reason="Wrong."), "can no longer be computed"),
    "a warning": (
        lambda book: add(book, "period,balance", "2007-01,999999.00"),
        "There is a new warning. The general ledger",
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_lapses_the_preparation_and_is_shown(book, change):
    book.prepare("2007-01")
    make, words = CHANGES[change]
    make(book)
    refused("lapsed", words, person(book).approve, "2007-01")
    assert not book.months()


def test_unrelated_work_does_not_lapse_it_and_months_go_in_order(book):
    first = book.prepare("2007-01")
    book.prepare("2007-02")
    add(person(book), ENTRIES, "2007-03,BGS-FP,cost,50.00,X", name="march.csv")
    add(book, USAGE, "2008-01,BGS-FP,100000,", name="next.csv")
    edit(book, "Test Company", "Test Company, Inc.")
    refused("not_closed", "in order", person(book).approve, "2007-02")
    refused("lapsed", "not the one that waits", person(book).approve, "2007-01", preparation=1)
    person(book).approve("2007-01", preparation=first.record)
    person(book).approve("2007-02")
    assert len(book.months()) == 2


def test_an_error_keeps_a_month_from_being_prepared(book):
    head = book.head()
    assert book.prepare("2007-05").blocked
    assert book.head() == head


def test_reopening_takes_two_people(book):
    book.prepare("2007-01")
    person(book).approve("2007-01")
    for _ in range(2):
        refused("approval_needed", "second person", book.reopen, "2007-01", reason="Slip", on=ON)
    assert waiting(book)["2007-01"] == ("asked to reopen", "anyone but preparer")
    person(book).reject("2007-01", reason="It is right.")
    refused("approval_needed", "second", person(book).reopen, "2007-01", reason="Slip", on=ON)
    book.reopen("2007-01", reason="Agreed", on=ON)
    assert not book.months()
    assert waiting(book)["2007-01"] == ("to prepare", "a preparer")
    refused("not_found", "not prepared", person(book).approve, "2007-01")


def test_approval_ends_only_by_a_recorded_event_which_the_audit_reports(book):
    book.prepare("2007-01")
    person(book).approve("2007-01")

    def duties():
        found = next(each for each in book.audit(2007).procedures if each.id == "duties")
        return [exception.message for exception in found.exceptions]

    assert duties() == []
    refused("conflict", "Change that to false", book.turn_approval_off, reason="Alone")
    edit(book, "approval = true", "approval = false")
    refused("approval_needed", "stays on until", person(book).close, "2007-02")
    book.turn_approval_off(reason="One accountant until June.")
    person(book).close("2007-02")
    turned_off, alone = duties()
    assert turned_off.endswith("One accountant until June.")
    assert "No second person approved" in alone
    assert "2007-02" in alone or "February" in alone


def test_a_refused_close_cannot_be_got_past_by_an_edit(book):
    refused("approval_needed", "no month was closed", book.close, "2007-01")
    edit(book, "approval = true", "")
    refused("approval_needed", "stays on until", book.close, "2007-01")


def test_a_book_without_controls_has_no_approval(tmp_path):
    book = ordinary_book(tmp_path)
    refused("conflict", "does not use approval", book.prepare, "2007-01")
    assert book.close("2007-01").closed
    assert (book.status().approval, book.status().waiting) == (False, ())
    assert {deed.action for deed in book.history()} == {"init", "import", "close"}


def test_the_commands_and_their_exit_status(book, recon, monkeypatch, tmp_path):
    def run(user, *words):
        monkeypatch.setenv("RECON_USER", user)
        return recon(*words, "--book", book.folder)

    proof = write(tmp_path / "proof.txt", "Agreed to the ledger.")
    assert run("preparer", "close", "--through", "2007-01").status == 1
    for month in ("2007-01", "2007-02"):
        assert run("preparer", "prepare", month, "--attach", proof).status == 0
    assert "anyone but preparer" in run("approver", "status").text
    assert run("preparer", "approve", "2007-01").status == 1
    assert run("approver", "approve", "2007-01").status == 0
    shown = run("approver", "approvals", "2007-02", "--out", tmp_path / "seen")
    assert "Remaining balance" in shown.text
    assert "recon approve 2007-02 --preparation" in shown.text
    assert [path.read_text() for path in (tmp_path / "seen").iterdir()] == [proof.read_text()]
    assert run("approver", "reject", "2007-02", "--reason", "No").status == 0


def test_run_imports_and_closes_nothing(book, recon, tmp_path):
    (tmp_path / "book.toml").write_text((book.folder / "book.toml").read_text())
    ran = recon("run", tmp_path, "--out", tmp_path / "out")
    assert ran.status == 1
    made = Book(tmp_path / "out")
    assert (len(made.entries()), made.months()) == (8, [])
    edit(made, "approval = true", "approval = false")
    assert made.needs_approval


@pytest.mark.parametrize("seed", range(3))
def test_no_order_of_calls_closes_a_month_alone_or_on_other_figures(book, seed):
    """The model: a month's cost as it was when prepared, and who had a hand in it."""
    rng, months = random.Random(seed), ["2007-01", "2007-02", "2007-03"]
    cost, hands = dict.fromkeys(months, 1000), {month: {"preparer"} for month in months}
    prepared, closed, approvals, config = {}, [], 0, book.folder / "book.toml"
    actions = ["approve"] * 5 + ["prepare"] * 4 + ["import", "reject", "close", "reopen", "edit"]
    for number in range(40):
        name, action = rng.choice(["preparer", "second", "third"]), rng.choice(actions)
        who = person(book, name)
        month = rng.choice([months[min(len(closed), 2)]] * 3 + months)
        try:
            if action == "import" and month not in closed:
                add(who, ENTRIES, f"{month},BGS-FP,cost,3.00,N-{number}x", name=f"{number}.csv")
                cost[month] += 3
                hands[month].add(name)
            elif action == "prepare":
                who.prepare(month)
                prepared[month] = (name, cost[month])
            elif action == "reject":
                who.reject(month, reason="No")
                prepared.pop(month, None)
            elif action == "reopen":
                who.reopen(month, reason="Slip", on=f"2007-0{int(month[-1]) + 1}-10")
            elif (
                action == "edit"
                and book.approvals("2007-01")[0].steps
                and "true" in config.read_text()
            ):
                edit(book, "approval = true", "approval = false")
            elif action in ("approve", "close"):
                getattr(who, action)(month)
        except ReconError:
            pass
        now = {str(each.period): each.value("BGS-FP", "MVAF", "cost") for each in book.months()}
        for month in now.keys() - set(closed):
            assert action == "approve"
            by, as_prepared = prepared.pop(month)
            assert name not in {by, *hands[month]}
            assert now[month] == as_prepared
            approvals += 1
        closed = list(now)
    assert approvals
