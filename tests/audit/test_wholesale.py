"""Rider PER's contracts. docs/wholesale-contracts.md works out every amount of the sample."""

from decimal import Decimal

import pytest

import samples
from recon import Book, InputError, NamedBytes
from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures.wholesale import PROCEDURES
from recon.riders.definition import Rider
from recon.riders.loader import load_rider
from tests.books import new_book
from tests.web.surfing import Surfer

SAMPLE = samples.folder("wholesale")
PLANTED = [
    ("block-invoices", "93200.00"),  # 100 MW * 16 hours * 58.25
    ("swap-settlements", "-1600.00"),  # 50 MW * (52 - 20)
    ("qf-purchases", "30.00"),  # 1.5 MWh * (10 - -10)
]
PUT_RIGHT = {"3162280.00": "3069080.00", "194250.00": "195850.00", "60472.50": "60442.50"}
CAPACITY = "2022-11,BGS,cost,1064970.00,CAP-B-2211,Supplier B,CAP-B\n"


def made(folder, right=PUT_RIGHT, more=(), **edits):
    """The sample, put right, and then with each old text of a table changed to the new."""
    book, files = Book.create(folder / "book", SAMPLE / "book.toml", user="preparer"), []
    for path in sorted(SAMPLE.glob("*.csv")):
        text = path.read_text(encoding="utf-8")
        for old, new in right.items():
            text = text.replace(old, new)
        for old, new in edits.get(path.stem, {}).items():
            assert old in text
            text = text.replace(old, new)
        files.append(NamedBytes(path.name, text.encode()))
    book.import_files([*files, *more])
    assert not Book(book.folder, user="reviewer").close("2022-11").blocked
    return book


def performed(book):
    with book.ledger.reading() as ledger:
        work = Fieldwork(ledger, 2023)
        return [perform(work) for perform in PROCEDURES]


def found(procedures):
    return [(p.id, e.amount and str(e.amount)) for p in procedures for e in p.exceptions]


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    return made(tmp_path_factory.mktemp("wholesale"), right={})


def test_each_planted_error_is_found_with_its_arithmetic(planted):
    procedures = performed(planted)
    assert found(procedures) == PLANTED
    assert not any(p.to_supply for p in procedures)
    assert "100 MW × 336 on-peak hours × $58.25, plus 80 MW × 385 off-peak hours × $36.10" in (
        procedures[0].exceptions[0].message
    )


def test_the_browser_lists_the_procedures_and_their_exceptions(planted):
    page = Surfer(planted.folder.parent).get("/books/book/audit/2023/").follow("Procedures")
    assert "721 hours × $52.00 − $33,575.00" in page.follow("Swap settlements follow").text


def test_a_clean_set_passes(tmp_path):
    assert [p.result for p in performed(made(tmp_path))] == ["passed"] * 4


def test_both_directions_are_restated_with_the_planted_errors(tmp_path):
    stray = "2022-11,BGS,cost,700.00,X-1,Supplier X,BLOCK-X\n"
    book = made(tmp_path, right={}, entries={CAPACITY: stray})
    assert set(found(performed(book))) == {
        *PLANTED, ("block-invoices", "-1064970.00"), ("contract-terms", "700.00"),
    }  # fmt: skip
    ids = [i.exception.id for i in book.engagement(2023).items if i.exception.amount]
    book.dispose(2023, ids, "confirmed", reason="Agreed")
    restated = book.restate(audit=2023)
    # The cut-off procedure sees the missing invoice too, and it is counted once.
    assert restated.amount == Decimal(1064970 - 700 - 93200 + 1600 - 30)
    assert not restated.partial


def test_what_is_missing_is_asked_for_and_never_passes(tmp_path):
    approved = "contract,term_from,term_through,approval\nBLOCK-X,2022-06,2023-05,Plan\n"
    book = made(
        tmp_path,
        more=[NamedBytes("contracts.csv", approved.encode())],
        hub_prices={"SAMPLE.HUB,2022-11-06,25,central,35.00\n": ""},
        metered_months={"2022-11": "2022-10"},
        metered_hours={"QF-E,2022-11-30,24,central,1.5\n": ""},
        invoices={"CAP-B-2211,Supplier B,2022-11,1064970.00\n": ""},
        entries={CAPACITY: CAPACITY + "2022-11,BGS,cost,7.00,X-1,,BLOCK-X\n"},
    )
    blocks, swaps, facilities, terms = procedures = performed(book)
    assert [p.result for p in procedures] == ["not_performed"] * 4
    assert "The invoice (table invoices) for: CAP-B (Supplier B) in 2022-11" in blocks.to_supply
    assert "SAMPLE.HUB for 2022-11-06 hour 25 (central)" in swaps.to_supply
    assert "QF-E for 2022-11-30 hour 24" in facilities.to_supply
    assert "QF-F in 2022-11" in facilities.to_supply
    assert "BLOCK-X in 2022-11" in terms.to_supply


def test_a_cost_that_names_nobody_is_not_taken_for_a_missing_one(tmp_path):
    procedures = performed(made(tmp_path, entries={"Supplier B,CAP-B": ","}))
    assert found(procedures) == []
    assert procedures[0].to_supply == "The contract or supplier of: CAP-B-2211."


def test_one_invoice_for_two_contracts_is_wrong_by_a_cent(tmp_path):
    book = made(
        tmp_path,
        right=PUT_RIGHT | {"Supplier D": "Supplier C"},
        entries={"SWAP-D-2211": "SWAP-C-2211", "Supplier A,BLOCK-A": "Supplier A,"},
        invoices={"195850.00": "153850.01", "SWAP-D-2211,Supplier C,2022-11,-42000.00\n": ""},
    )
    procedures = performed(book)
    assert found(procedures) == [("swap-settlements", None)]
    assert "but $153,850.00 is due" in procedures[1].exceptions[0].message


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("58.25,,,7,22", "58.25,,,,", "first_peak_hour"),
        ("58.25,,,7,22", "58.25,,,22,7", "last_peak_hour"),
        ("MW-day", "", "price_per"),
        ("52.00,,SAMPLE.HUB", "52.00,,", "node"),
        ("all,,41.20,,", "all,,41.20,,SAMPLE.HUB", "price"),
        ("2022-06,2023-05,off_peak", "2022-07,2023-05,on_peak", "term_from"),
        ("2022-11-07,24,", "2022-11-07,25,", "hour_ending"),
    ],
)
def test_bad_rows_are_refused_at_their_column(planted, old, new, column):
    name = "hub_prices.csv" if column == "hour_ending" else "wholesale_contracts.csv"
    text = (SAMPLE / name).read_text(encoding="utf-8").replace(old, new)
    with pytest.raises(InputError) as refused:
        planted.import_files(NamedBytes(name, text.encode()))
    assert [problem.place.column for problem in refused.value.problems] == [column]


def test_only_a_rider_that_asks_has_them_and_older_closes_do(tmp_path):
    per = load_rider("per")
    assert Rider.model_validate(per.model_dump() | {"procurement_rules": None}) == per
    with pytest.raises(InputError, match="has no wholesale_contracts"):
        new_book(tmp_path).import_files(SAMPLE / "wholesale_contracts.csv")


SWAP_C = "swap,2022-06,2023-05,all,50,52.00,,SAMPLE.HUB,,\n"


def limits_passed(folder, edit):
    swaps = performed(made(folder, wholesale_contracts=edit))[1]
    assert "5 years, and all of them together to 3,000 MW" in swaps.work_done
    return [e.message for e in swaps.exceptions if e.key[0] in ("term", "mw")]


@pytest.mark.parametrize(("first", "count"), [("2018-06", 0), ("2018-05", 1)])
def test_a_swap_may_run_sixty_months_over_all_of_its_rows(tmp_path, first, count):
    earlier = f"SWAP-C,Supplier C,BGS,swap,{first},2022-05,all,40,50.00,,SAMPLE.HUB,,\n"
    messages = limits_passed(tmp_path, {SWAP_C: SWAP_C + earlier})
    assert ["SWAP-C runs 61 months" in each for each in messages] == [True] * count


@pytest.mark.parametrize(
    ("hours", "count"),
    [
        ("all,2975,52.00,,SAMPLE.HUB,,", 0),  # With SWAP-D's 25 MW on-peak, exactly 3,000.
        ("all,2975.1,52.00,,SAMPLE.HUB,,", 1),
        ("off_peak,3000,52.00,,SAMPLE.HUB,7,22", 0),  # It shares no hour with SWAP-D.
    ],
)
def test_swaps_are_added_up_hour_by_hour(tmp_path, hours, count):
    messages = limits_passed(tmp_path, {"all,50,52.00,,SAMPLE.HUB,,": hours})
    words = "in 336 of the month's hours. They reach 3,000.1 MW"  # 21 working days * 16
    assert [words in each for each in messages] == [True] * count
