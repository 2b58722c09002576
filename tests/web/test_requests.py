"""The Requests area, without JavaScript."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from recon import NamedBytes
from recon.web.answer_forms import TYPES
from tests.books import with_approval
from tests.reports.responses.sets import add_february, closed_book, copy_of
from tests.web.department import Department
from tests.web.surfing import opened
from tests.web.test_every_page import BAD, faults_of


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    book = closed_book(tmp_path_factory.mktemp("requests"))
    page = opened(book, "requests/")
    for number, text in [("1.01", "State the cost."), ("1.02", "State:\n(a) one\n(b) two")]:
        page = page.submit("add", number=number, text=text, docket="09-7", due="2009-05-15")
    page.surfer.get("/books/book/requests/sets/new/1").submit(
        "make", then="save", bates_prefix="TC", prepared_by="Controller"
    )
    return book


@pytest.fixture
def book(logged, tmp_path):
    return copy_of(logged, tmp_path)


def typed(page, name):
    return page.fields("answer")[1][name][0].strip()


def test_requests_are_assigned_together_and_corrected_singly(book):
    page = opened(book, "requests/").submit("assign", all="yes", owner="Rates")
    page.follow("1.02").submit("assign", witness="Controller").submit("words", text="State both.")
    found = [(each.owner, each.witness, each.whole_text) for each in book.requests()]
    assert found == [("Rates", "", "State the cost."), ("Rates", "Controller", "State both.")]


def test_the_second_of_two_editors_sees_both_texts(book):
    mine, theirs = opened(book, "requests/1"), opened(book, "requests/1")
    theirs.submit("answer", answer="Their words")
    # Another refusal first must not make the old form pass for a new one.
    mine = mine.submit("answer", answer="My words", due="never")
    mine = mine.submit("answer", due="")
    assert "Their words" in mine.text
    assert typed(mine, "answer") == "My words"
    assert "The draft is saved" in mine.submit("answer").text


def test_from_a_doubtful_word_to_a_supplement_with_approval_off(book):
    page = opened(book, "requests/1").submit(
        "answer", answer="Zephyrine billed", type="entries", then="attach"
    )
    page = page.submit("attachment", year="2007", kind="cost")
    page = page.submit("answer", other="A total", then="insert:other")
    assert typed(page, "answer") == "Zephyrine billed {A total}"
    page = page.submit("answer", then="preview")
    assert "Fill this in" in page.submit("word-1", ruling="allow").text
    page = page.submit("word-1", ruling="redact")
    assert "[confidential] billed $1,234.50" in page.text  # 1,000.00 + 234.50
    page = page.follow("Make a set").submit("make")
    first = page.follow("PUBLIC-version").content
    assert (
        opened(book, "requests/produced").submit("again-1").follow("PUBLIC-version").content
        == first
    )
    add_february(book)
    book.close("2007-02")
    page = opened(book, "requests/stale")
    assert ["1,234.50", "1,244.50"] in [row[1:] for row in page.rows()]
    page = page.submit("supplement-1").submit("answer", then="preview").follow("Make a set")
    assert "1.01, supplement 1" in page.submit("make").text
    assert "still agrees" in opened(book, "requests/stale").text


def test_a_name_typed_beside_the_set_is_confidential_without_saving_first(book):
    opened(book, "requests/1").submit("answer", answer="We asked Nightjar.")
    page = opened(book, "requests/sets/new/1").submit("make", bates_prefix="NEW", number=[])
    assert "Tick the answers" in page.text
    page = page.submit("make", number="1.01", confidential_terms="Nightjar")
    assert "NEW-000001" in page.text
    with ZipFile(BytesIO(page.follow("PUBLIC-version").content)) as public:
        (name,) = (name for name in public.namelist() if "-response-" in name)
        text = PdfReader(BytesIO(public.read(name))).pages[0].extract_text()
    assert "We asked [confidential]." in text


def test_a_set_is_not_made_over_a_colleagues_newer_names(book):
    opened(book, "requests/1").submit("answer", answer="We asked Nightjar.")
    mine = opened(book, "requests/sets/new/1")
    opened(book, "requests/sets/new/1").submit("make", then="save", confidential_terms="Nightjar")
    assert "As it is saved now" in mine.submit("make").text
    assert not book.requests()[0].answered_on


def test_the_list_of_a_months_figures_names_no_month_of_its_own(book):
    options = opened(book, "requests/1").tree.xpath("//select[@name='month-figure']/option")
    assert not [each.text for each in options if "2007" in each.text]
    # January's costs set the factor that is billed in March.
    (chosen,) = (each.text for each in options if each.get("selected") is not None)
    assert chosen == "Market Value Adjustment (MVA), 2 months later"


def test_a_passage_of_one_draft_is_found_bare_in_another(book):
    opened(book, "requests/1").submit("answer", answer="We used [[the Nightjar index]].")
    parts = {"answer-0": "By the Nightjar index.", "answer-1": "See {response 1.01}."}
    page = opened(book, "requests/2").submit("answer", parts, then="preview").follow("Make a set")
    assert "Nightjar" in page.submit("make").text
    page = page.follow("Read them all together").submit("word-1", ruling="redact")
    assert "PUBLIC-version" in page.follow("Make a set").submit("make").text


def test_a_set_is_sent_back_with_a_message_and_a_privileged_note(book):
    department = Department(with_approval(book).folder.parent)
    preparer, counsel = department.person("preparer"), department.person("counsel")
    page = preparer.get("/books/book/requests/2")
    page = page.submit("answer", {"answer-0": "One."}, then="preview")
    assert "1.02(b) needs an answer" in page.text
    page = page.follow("Change the answer").submit(
        "answer", {"objection-1": "Vague."}, then="preview"
    )
    url = page.follow("Make a set").submit("make").url
    assert ["Approve set" in each.get("/books/book/").text for each in (preparer, counsel)] == [
        False,
        True,
    ]
    counsel.get(url).submit("decide", decision="reject", note="zqnote", message="Say more.")
    book.update_requests("1.01", owner="First Preparer")
    home = preparer.get("/books/book/").text
    assert ("was sent back" in home, "Answer 1 data request" in home) == (True, True)
    page = preparer.get(url)
    assert "Say more." in page.text
    assert ("zqnote" in page.text, "zqnote" in counsel.get(url).text) == (False, True)
    page = counsel.get("/books/book/requests/2").submit("answer", type="privileged", then="attach")
    entry = dict.fromkeys(("title", "privilege", "dated", "author", "recipients"), "zqentry")
    page.submit("attachment", entry)
    page = preparer.get("/books/book/requests/2")
    assert "only counsel can open it" in page.text
    assert "zqentry" not in page.text
    assert preparer.get("/books/book/requests/2/versions").status == 403


@pytest.mark.parametrize("kind", [kind for kind in TYPES if kind != "changes"])
def test_each_attachment_can_be_chosen_and_no_input_gives_a_fault(book, kind):
    page = opened(book, "requests/1").submit("answer", answer="See.", type=kind, then="attach")
    inputs = [
        i for i in page.fields("attachment")[0].inputs if i.name and i.get("type") != "hidden"
    ]
    given = {
        i.name: "Paper"
        for i in inputs
        if kind in ("document", "privileged") and i.get("type") == "text"
    }
    given |= {"file": NamedBytes("a.txt", b"Words")} if kind == "document" else {}
    given |= {"against": "2007-01"} if kind == "variance" else {}
    look = page.submit("attachment", given).submit("answer", then="preview")
    assert "Attachment A" in look.text
    assert "found no confidential name" in look.text
    for bad in BAD:
        file = NamedBytes("bad.pdf", bad.encode())
        after = page.submit(
            "attachment", {i.name: file if i.get("type") == "file" else bad for i in inputs}
        )
        assert list(faults_of(after)) == []
