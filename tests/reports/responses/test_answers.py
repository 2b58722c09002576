import pytest

import reports
from recon.core.errors import InputError
from recon.discovery.answer_tables import laid_out
from recon.discovery.request_files import read_requests, write_blank
from recon.discovery.requests import Request
from recon.system.folders import OnDisk
from reports.responses.answers import MID_SENTENCE
from tests.reports.responses.sets import SET, add_february, closed_book, copy_of, printed, toml


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    return closed_book(tmp_path_factory.mktemp("closed"))


@pytest.fixture
def book(closed, tmp_path):
    return copy_of(closed, tmp_path)


def test_parts_objections_tables_and_references_are_printed_and_redacted(book):
    first, _ = reports.respond(book, toml(), out := {}).responses
    one, two = (printed(out, "confidential", number) for number in ("1.01", "1.02"))
    assert "Cost 1,234.50 Zephyrine Power Revenue 900.00 [[Osprey customers]] That is all." in one
    assert "Witness: Manager of Supply" in two
    assert (
        "Response to (a) Objection: The request is vague as to Zephyrine Power. Answer: It was "
        f"$900.00. See the response to 1.01 ({first.bates}). Response to (b) Objection: It is "
        "privileged. General objections The Company objects"
    ) in two
    public = printed(out, "public", "1.01") + printed(out, "public", "1.02")
    assert "Cost 1,234.50 [confidential] Revenue 900.00 [confidential]" in public
    assert not [w for w in ("Zephyrine", "Osprey", "Merlin", "Kestrel", "Nightjar") if w in public]
    reports.respond_again(book, again := {})
    assert printed(again, "confidential", "1.02") == two


def test_a_supplement_keeps_the_parts_and_a_figure_in_one_goes_stale(book):
    text = SET.replace("It was {2007 Total revenue}", "It was {2007 Total cost}")
    reports.respond(book, toml(text), {})
    add_february(book)
    book.close("2007-02")
    found = reports.stale_responses(book, out := {})
    assert [(c.was, c.now) for c in found.stale[1].changes] == [("1,234.50", "1,244.50")]
    reports.respond(book, toml(out["supplement-1.toml"].decode()), draft := {}, draft=True)
    words = printed(draft, "confidential", "1.02")
    assert "It was $1,244.50" in words
    assert "supplemented at DRAFT-000001" in words


def test_revising_a_response_revises_one_that_refers_to_it(book):
    reports.respond(book, toml(), {})
    revised = toml(SET.replace("That is all", "No more"))
    first, second = reports.respond(book, revised, out := {}).responses
    assert second.status == "revised"
    assert f"the response to 1.01 ({first.bates})" in printed(out, "public", "1.02")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('objection = "It is privileged."', "", r"request 1.02.*sub-part \(b\) has no answer"),
        ('label = "b."', 'label = "A"', r"sub-part \(a\) is listed twice"),
        ("{response 1.01}", "{response 1.09}", "no earlier response to 1.09"),
        ("{response 1.01}", "{response 1.01(c)}", r"1.01 has no sub-part \(c\)"),
        ("That is all", "{response 1.02}", "no earlier response to 1.02"),
        ("| {2007 Total revenue}", "| {2007 Total revenu}", "revenu} cannot be filled"),
    ],
)
def test_a_fault_is_refused_by_name(book, old, new, message):
    with pytest.raises(InputError, match=message):
        reports.respond(book, toml(SET.replace(old, new)), {})
    assert not reports.recorded_responses(book)


def test_a_workbook_gives_parts_and_a_pasted_table(book, tmp_path):
    head = {"docket": "09-7", "bates_prefix": "TC", "prepared_by": "Me", "due": "2009-05-15"}
    table = "\tCost\tCount\nTotal\t{2007 Total cost}\t2"
    rows = {
        "requests": [
            {"number": "1", "text": "Total it.", "witness": "Analyst", **head},
            {"number": "2", "text": "Why?", "objection": "Too broad.", "witness": "none"},
        ],
        "parts": [{"number": "1", "label": "a", "text": "Total cost", "answer": table}],
    }
    path = write_blank(OnDisk(tmp_path), "requests.xlsx", rows)
    (_, one), (_, two) = read_requests(path)
    assert laid_out(one.part[0].answer)[0][0] == ("", "Cost", "Count")
    assert (one.witness, two.witness, two.answer) == ("Analyst", "", "")
    reports.respond(book, [one, two], out := {})
    assert "Total 1,234.50 2" in printed(out, "public", "1")
    del rows["parts"][0]["answer"]
    with pytest.raises(
        InputError, match=r"sheet parts, line 2: request 1: sub-part \(a\) has no answer"
    ):
        read_requests(write_blank(OnDisk(tmp_path), "unanswered.xlsx", rows))


@pytest.mark.parametrize("text", ["1.\tOne\n2.\tTwo", "\tIndented\n\tToo", "Either | or"])
def test_lists_and_indents_are_not_tables(text):
    assert laid_out(text) == [text]


def test_a_passage_over_several_cells_marks_each():
    assert laid_out("[[| a | b |\n|---|---|\n| c]] | d |") == [(("[[a]]", "[[b]]"), ("[[c]]", "d"))]


HEAD = {"docket": "09-7", "bates_prefix": "TC", "prepared_by": "Me", "due": "2009-05-15"}
SECRET = "It was [[$1,250.50 for each block of the Nightjar swap, because 2007 was cold]]."


def answers(*texts, first=1, asked="Why?"):
    return [
        Request(number=f"AB {n}", text=asked, answer=t, **HEAD) for n, t in enumerate(texts, first)
    ]


@pytest.mark.parametrize("bare", ["We paid 1250.5 then.", "See the nightjar file."])
def test_a_passage_of_the_set_or_of_an_earlier_one_stops_a_bare_repeat(book, bare):
    with pytest.raises(InputError, match=r"of AB 2.* in a confidential passage of response AB 1"):
        reports.respond(book, answers(SECRET, bare), {}, draft=True)
    reports.respond(book, answers(SECRET), {})
    with pytest.raises(InputError, match="in a confidential passage of response AB 1"):
        reports.respond(book, answers(bare, first=2), {})


def test_redacted_allowed_and_ordinary_words_and_public_figures_do_not_stop_a_set(book):
    book.redact(["Nightjar"])
    book.allow(["1,250.50"], reason="It was published.")
    bare = "Nightjar cost $1,250.50, because each block in 2007 came to {2007 Total cost}."
    reports.respond(book, answers(SECRET + " [[$1,234.50]]", bare, "It is $1,234.50."), out := {})
    assert "[confidential] cost $1,250.50, because" in printed(out, "public", "AB_2")


def test_a_legend_says_that_something_is_removed_only_if_it_is(book):
    asked = "State the rate of\n3.5 percent for:\n(i) one; and\n(ii) two."
    found = reports.respond(book, answers("$5 or $5.", "Zephyrine Power.", asked=asked), out := {})
    assert len(found.warnings) == 1
    assert "has been removed" not in printed(out, "public", "AB_1")
    assert "CONFIDENTIAL" not in printed(out, "confidential", "AB_1")
    assert "has been removed" in printed(out, "public", "AB_2")
    assert "CONFIDENTIAL" in printed(out, "confidential", "AB_2")
    assert MID_SENTENCE.sub(r"\1 ", asked) == asked.replace("of\n", "of ")


def test_a_workbook_tells_each_fault_once_and_no_false_one(book, tmp_path):
    texts = ["Yes.", "[[Open] it.", "", "{response AB 2} {response AB 3(a)}", "{response 1}"]
    rows = [{"number": f"AB {n}", "text": "Why?", "answer": t} for n, t in enumerate(texts, 1)]
    rows[0] |= HEAD
    sheets = {"requests": rows, "parts": [{"number": "AB 3", "label": "a"}]}
    with pytest.raises(InputError) as error:
        reports.respond(book, write_blank(OnDisk(tmp_path), "r.xlsx", sheets), {}, draft=True)
    part, bracket, reference = (problem.message for problem in error.value.problems)
    assert part.startswith("request AB 3: sub-part (a) has no answer")
    assert bracket.startswith("request AB 2: A confidential passage is not marked")
    assert reference.endswith("Did you mean {response AB 1}?")
