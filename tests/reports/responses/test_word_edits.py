import io

import docx
import pytest
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml

import reports
from recon.core.errors import InputError
from recon.core.paths import NamedBytes
from recon.discovery.request_files import read_requests, workbook_of
from tests.reports.responses.sets import SET, add_february, closed_book, copy_of, printed, toml
from tests.word_files import saved

COST, PASSAGE = "{1: $1,234.50}", "[[We paid the Nightjar index less a rebate.]]"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return closed_book(tmp_path_factory.mktemp("closed"))


def drafted(book, requests):
    reports.respond(book, requests, out := {}, draft=True)
    return out["draft/answers-1.docx"]


@pytest.fixture(scope="module")
def draft(book):
    return drafted(book, toml())


def edited(draft, *changes, also=lambda word: None):
    word = docx.Document(io.BytesIO(draft))
    cells = (p for t in word.tables for row in t.rows for c in row.cells for p in c.paragraphs)
    paragraphs = [*word.paragraphs[7:], *cells]
    for old, new in changes:
        found = next(p for p in paragraphs if old in p.text)
        found.text = found.text.replace(old, new)
    also(word)
    return NamedBytes("back.docx", saved(word))


def paragraph(word, start):
    return next(p for p in word.paragraphs if p.text.startswith(start))


def test_an_untouched_file_changes_nothing(book, draft):
    found = reports.edited_responses(book, toml(), edited(draft), out := {})
    assert (found.edits, found.warnings, out) == ((), (), {})


def test_edits_come_back_and_their_figures_still_go_stale(book, draft, tmp_path):
    def comment(word):
        word.add_comment(paragraph(word, "That is").runs, "Do not concede", "Counsel")

    word = edited(
        draft, (f"Cost was {COST} in all.", f'The "total" is {COST}, and only {COST}.'),
        ("[None]", "It is burdensome."), ("Zephyrine Power.", "time."), ("Revenue", "Billed"),
        ("every instruction", "each definition"), also=comment,
    )  # fmt: skip
    found = reports.edited_responses(book, toml(), word, out := {})
    assert "Do not concede" in found.warnings[0]
    text = out["set-edited-1.toml"].decode()
    assert "# As Staff wrote it." in text
    assert "concede" not in text
    assert tuple(r for _, r in read_requests(toml(text))) == found.requests
    own = copy_of(book, tmp_path)
    reports.respond(own, toml(text), sent := {})
    one = printed(sent, "public", "1.01")
    assert 'burdensome. Answer: The "total" is $1,234.50, and only $1,234.50. [confidential]' in one
    assert "Billed 900.00 [confidential]" in one
    assert "each definition" in printed(sent, "public", "1.02")
    add_february(own)
    own.close("2007-02")
    assert reports.stale_responses(own).stale[0].changes[0].now == "1,244.50"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (COST, "{1: $1,234.05}", r'"Answer to 1.01", the figure \$1,234.50 .* to \$1,234.05'),
        ("{2: $900.00}", "{2: $990.00}", r'"Answer to 1.01", the figure \$900.00 '),
        (COST, "$1,300.00", r"\$1,300.00 is typed there"),
        (COST, "$1,234.50", "gone from its braces"),
        (COST, f"-{COST}", r'reads as "-\$1,234.50"'),
        (COST, f"{COST} million", "reads as"),
        (COST, "{7: $5.00}", "not one of the figures"),
        (COST, COST[:-1], "gone from its braces"),
        (PASSAGE, PASSAGE[2:-2], "was in a confidential passage"),
        (PASSAGE, "[[We paid the Nightjar index]] less a rebate.", '"less a rebate" was in'),
        (PASSAGE, PASSAGE[2:], "not marked properly"),
        ("It is privileged.", "Ask Nightjar.", r'"Objection to 1.02\(b\)", "nightjar" was in'),
        ("It is privileged.", "", r"sub-part \(b\) has no answer"),
        ("That is all.", "{2007 Total costs}", "cannot be filled"),
        ("Answer to 1.02(a)", "Answer", r'lacks the heading "Answer to 1.02\(a\)"'),
    ],
)
def test_an_edit_that_would_mislead_is_refused_by_place(book, draft, old, new, message):
    with pytest.raises(InputError, match=message):
        reports.edited_responses(book, toml(), edited(draft, (old, new)), out := {})
    assert not out


def test_a_deleted_figure_or_passage_and_a_new_amount_are_told(book, draft):
    word = edited(draft, (f"{COST} in all. {PASSAGE}", "high."), ("privileged.", "over $5.00."))
    told = " ".join(reports.edited_responses(book, toml(), word).warnings)
    for words in ("$1,234.50 (2007 Total", "passage is gone", "$5.00 was typed"):
        assert words in told


def track(word):
    added = f'<w:ins {nsdecls("w")} w:id="9" w:author="C"><w:r><w:t>New</w:t></w:r></w:ins>'
    paragraph(word, "That is")._p.append(parse_xml(added))


def strike(word):
    paragraph(word, "That is").runs[0].font.strike = True


def preface(word):
    paragraph(word, "All requests").insert_paragraph_before("We reserve all rights.")


@pytest.mark.parametrize(
    ("change", "message"),
    [(track, "tracked changes"), (strike, "struck through"), (preface, "would be lost")],
)
def test_words_whose_fate_is_unclear_are_refused(book, draft, change, message):
    with pytest.raises(InputError, match=message):
        reports.edited_responses(book, toml(), edited(draft, also=change))


def test_work_done_meanwhile_is_kept_or_named(book, draft):
    newer = toml(SET.replace("That is all", "No more"))
    found = reports.edited_responses(book, newer, edited(draft, ("privileged.", "advice.")))
    assert "No more" in found.requests[0].answer
    assert found.requests[1].part[1].objection == "It is advice."
    with pytest.raises(InputError, match=r'"Request 1.01" was edited here, but'):
        reports.edited_responses(book, newer, edited(draft, ("Cost was", "It was")))


def test_a_workbook_comes_back_as_one_with_its_wide_table_whole(book):
    head = {"docket": "09-7", "bates_prefix": "TC", "prepared_by": "Me", "due": "2009-05-15"}
    wide = "\n".join("\t".join(f"{row}{n}-00000000" for n in range(14)) for row in "HR")
    rows = {
        "requests": [
            {"number": "1.10", "text": "Why?", "witness": "Analyst", **head},
            {"number": "2", "text": "When?", "answer": "Then."},
        ],
        "parts": [{"number": "1.10", "label": "a", "answer": wide}],
        "attachments": [{"number": "2", "type": "entries", "month": "2007-01", "at_least": "5.10"}],
    }
    file = NamedBytes("set.xlsx", workbook_of(rows))
    word = edited(drafted(book, file), ("R13-", "Last-"), ("Analyst", "Officer"))
    found = reports.edited_responses(book, file, word, out := {})
    one, two = (r for _, r in read_requests(NamedBytes("new.xlsx", out["set-edited-1.xlsx"])))
    assert (one, two) == found.requests
    assert (one.witness, two.witness) == ("Officer", "")
    assert [line.count("|") for line in one.part[0].answer.splitlines()] == [15, 15]


def test_a_confidential_figure_cannot_be_typed_out_in_public(book):
    requests = toml(SET.replace("less a rebate", "of {2007 Total closing_balance}"))
    # The cost of 1,234.50, less the revenue of 900.00.
    word = edited(drafted(book, requests), ("It is privileged.", "It is about $334.50."))
    with pytest.raises(InputError, match=r'"334\.50" was in a confidential passage'):
        reports.edited_responses(book, requests, word)


def test_any_characters_survive_the_copy_of_the_file(book, draft):
    words = 'A “curly” \\ back\\slash, \'\'\' and """ café & <b> ends in "quotes"'
    word = edited(draft, ("That is all.", words), ("It is privileged.", words))
    reports.edited_responses(book, toml(), word, out := {})
    (_, one), (_, two) = read_requests(toml(out["set-edited-1.toml"].decode()))
    assert one.answer.splitlines()[-1] == two.part[1].objection == words
