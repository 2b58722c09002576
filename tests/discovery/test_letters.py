"""Staff's letter, as it comes: no request is dropped, and what is doubtful is said."""

import io
from datetime import date

import docx
import pytest
from PIL import Image
from pypdf import PdfReader, PdfWriter
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import samples
from recon import InputError, NamedBytes
from recon.discovery.letters.reading import read_letter
from samples import staff_letter
from tests.word_files import saved

CAPTION = ("Staff requests in Docket No. 09-0123", "Responses are due by Friday, May 15, 2009.")


def word(*paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    return NamedBytes("letter.docx", saved(document))


def pdf(*pages):
    """A page is its lines, or None for a scan."""
    content = io.BytesIO()
    canvas = Canvas(content)
    for lines in pages:
        if lines is None:
            canvas.drawImage(ImageReader(Image.new("L", (60, 80))), 0, 0, 600, 800)
        for row, text in enumerate(lines or ()):
            canvas.drawString(72, 750 - 14 * row, text)
        canvas.showPage()
    canvas.save()
    return NamedBytes("letter.pdf", content.getvalue())


def numbers(letter):
    return [request.number for request in letter.requests]


def test_numbers_that_word_supplies_are_read():
    letter = read_letter(samples.ROOT / staff_letter.NAME)
    assert (letter.docket, letter.due) == ("SAMPLE-08-0142", date(2008, 5, 15))
    assert numbers(letter) == ["ENG 1.01", "ENG 1.02", "ENG 1.03", "ENG 1.04"]
    assert [part.label for part in letter.requests[0].parts] == ["a", "b"]
    assert letter.other_text == (*staff_letter.OPENING, *staff_letter.CLOSING)
    assert letter.cautions == ()


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("ENG 1.01\t", "ENG 1.02\t", ["ENG 1.01", "ENG 1.02"]),
        ("ACC-2.01: ", "ACC-2.02: ", ["ACC-2.01", "ACC-2.02"]),
        ("Request No. AG 1-1 ", "Request No. AG 1-2 ", ["AG 1-1", "AG 1-2"]),
        ("DATA REQUEST NO. 1: ", "DATA REQUEST NO. 2: ", ["1", "2"]),
        ("1.01 ", "1.02 ", ["1.01", "1.02"]),
        ("1. ", "2. ", ["1", "2"]),
    ],
)
def test_each_way_of_numbering(first, second, expected):
    letter = read_letter(word(*CAPTION, f"{first}State the costs.", f"{second}List the bills."))
    assert numbers(letter) == expected
    assert [request.text for request in letter.requests] == ["State the costs.", "List the bills."]
    assert (letter.docket, letter.due, letter.cautions) == ("09-0123", date(2009, 5, 15), ())


def test_requests_in_a_table_with_nested_parts():
    document = docx.Document()
    rows = [("ENG 1.01", "State:\n(a) costs, by\n(i) month\n(b) revenue"), ("ENG 1.02", "Why?")]
    for number, text in rows:
        cells = document.add_table(1, 2).rows[0].cells
        cells[0].text, cells[1].text = number, text
    first, second = read_letter(NamedBytes("t.docx", saved(document))).requests
    assert [(p.label, p.text) for p in first.parts] == [
        ("a", "costs, by\n(i) month"),
        ("b", "revenue"),
    ]
    assert (first.text, second.text) == ("State:", "Why?")


def test_a_request_runs_over_a_page_and_past_a_number_that_it_cites():
    letter = read_letter(
        pdf(
            ["Staff's First Set", *CAPTION, "", "ENG 1.01 State the costs.", "",
             "ENG 1.02 Referring to your response to", "ENG 1.01, list the", "", "Page 1 of 2"],
            ["Staff's First Set", "", "invoices by month.", "", "ENG 1.03 Why?", "", "Sincerely,",
             "", "Page 2 of 2"],
        )
    )  # fmt: skip
    assert [request.text for request in letter.requests] == [
        "State the costs.",
        "Referring to your response to ENG 1.01, list the invoices by month.",
        "Why?",
    ]


@pytest.mark.parametrize(
    ("paragraphs", "caution"),
    [
        (["ENG 1.01 A?", "ENG 1.03 B?"], "skip ENG 1.02"),
        (["ENG 1.01 A?", "ENG 1.02 B? ENG 1.03 C?"], "names ENG 1.03"),
        (["See ENG 1.01 to ENG 1.03.", "ENG 1.01 A?", "ENG 1.02 B?"], "names ENG 1.03"),
        (["ENG 1.01 A?", "ENG 1.01 B?"], "More than one request is numbered ENG 1.01"),
        (["1. Define terms.", "2. Be brief.", "1. A?", "2. B?"], "more than one list"),
        (["ENG 1.01 A?", "B. Interest and Audit", "ENG 1.02 B?"], "read as a heading"),
        (["Reply by June 1, 2009.", "ENG 1.01 A?"], "May 15, 2009; June 1, 2009"),
    ],
)
def test_what_may_hide_a_request_is_said_and_no_word_is_lost(paragraphs, caution):
    letter = read_letter(word(*CAPTION, *paragraphs))
    assert caution in " ".join(letter.cautions)
    read = " ".join([*letter.other_text, *(f"{r.number} {r.whole_text}" for r in letter.requests)])
    assert len(read.split()) == len(" ".join([*CAPTION, *paragraphs]).split())


def test_a_date_inside_a_request_is_not_the_due_date():
    letter = read_letter(word("Respond in 28 days.", "1. Provide bills due by May 1, 2009."))
    assert letter.due is None
    assert "No due date was found" in " ".join(letter.cautions)


def test_one_scanned_page_is_named():
    letter = read_letter(pdf([*CAPTION, "", "ENG 1.01 State the costs."], None))
    assert "page 2 may be a scan" in letter.cautions[0]


def locked():
    writer = PdfWriter(PdfReader(io.BytesIO(pdf(["ENG 1.01 A?"]).content)))
    writer.encrypt("secret")
    writer.write(content := io.BytesIO())
    return NamedBytes("letter.pdf", content.getvalue())


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: pdf(None, None), "letter.pdf: is a scanned letter"),
        (locked, "letter.pdf: has a password"),
        (lambda: NamedBytes("letter.pdf", b"%PDF-1.4 and no more"), "letter.pdf: is a damaged PDF"),
        (lambda: NamedBytes("letter.txt", b"ENG 1.01 A?"), "letter.txt: is neither"),
        (lambda: word("Thank you."), "letter.docx: has no numbered request"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(make, why):
    with pytest.raises(InputError, match=why):
        read_letter(make())
