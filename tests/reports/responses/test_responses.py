import csv
import hashlib
import json
import re
import shutil

import openpyxl
import pytest
from pypdf import PdfReader

from recon import Book
from recon.discovery.request_files import read_requests
from recon.discovery.secret_words import Secrets
from reports.packages.responses.producing import respond
from reports.packages.responses.supplements import stale
from tests.books import USAGE, add, new_book, write
from tests.manual import ROOT
from tests.reports.files import unpacked

ENTRIES = "period,category,kind,amount,reference,description,supplier,account,contract"
SECRETS = (
    "Zephyrine", "Quillfeather", "QXR-77", "Moonlit", "98765.43", "KONTRAKT", "hushfile",
    "Nightjar", "Vexmoor",
)  # fmt: skip
HEAD = """
docket = "09-0001"
bates_prefix = "TC"
prepared_by = "Controller"
due = 2009-05-15
confidential_terms = ["Vexmoor"]
"""
FULL = """
[[request]]
number = 1.10
text = "What did ZEPHYRINE  power bill on QXR-771, in account 98765.43? And Vexmoor?"
answer = '''Zephyrine Power's {A count} invoices total {A total}. [[Nightjar terms: {2007-02 BGS-FP C}]]
Cost changed by {B change}: {B volume} and {B price}. See hushfile.csv. <b>Plain</b>'''
attachment = [
  {type = "entries", title = "Zephyrine Power, LLC", supplier = "zephyrine power, llc", description = "Moonlit"},
  {type = "variance", month = "2007-02", category = "BGS-FP"},
  {type = "derivation", month = "2007-02", category = "BGS-FP"},
  {type = "source_files", file = "hushfile.csv"},
  {type = "roll_forward", year = 2007},
  {type = "interest", year = 2007},
  {type = "audit", year = 2007},
  {type = "entries", withhold = true},
]
"""  # noqa: E501


def short(answer, number="2", more=""):
    return f'[[request]]\nnumber = "{number}"\ntext = "Why?"\nanswer = "{answer}"\n{more}\n'


def cost(month, amount, number, supplier='"Zephyrine Power, LLC"'):
    return f"{month},BGS-FP,cost,{amount},QXR-77{number},Moonlit block,{supplier},98765.43,KONTRAKT"


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    book = new_book(tmp_path_factory.mktemp("closed"))
    small = (cost("2007-02", f"{n}.00", 100 + n, "Quillfeather") for n in range(1, 41))  # $820
    add(
        book, ENTRIES, cost("2007-01", "1000.00", 1), cost("2007-02", "480.01", 2), *small,
        "2007-01,BGS-FP,revenue,900.00,REV-1,,,,", "2007-02,BGS-FP,revenue,1200.00,REV-2,,,,",
        name="hushfile.csv",
    )  # fmt: skip
    later = (f"2007-{m:02},BGS-FP,100000,100000" for m in range(3, 13))
    add(book, USAGE, "2007-01,BGS-FP,90000,90000", "2007-02,BGS-FP,100000,100000", *later)
    book.close("2007-02")
    assert len(book.months()) == 2
    return book


def copy_of(book, folder):
    return Book(shutil.copytree(book.folder, folder / "book"), user="preparer")


@pytest.fixture
def book(closed, tmp_path):
    return copy_of(closed, tmp_path)


@pytest.fixture(scope="module")
def answered(closed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("answered")
    book = copy_of(closed, folder)
    return book, respond(book, write(folder / "set.toml", HEAD, FULL), folder / "out")


def secrets_in(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    parts = [part for p in files for part in (p.name.encode(), *unpacked(p.read_bytes()))]
    everything = b"\n".join(parts).lower()
    encodings = ("utf-8", "utf-16-le", "utf-16-be")
    return {s for s in SECRETS if any(s.lower().encode(e) in everything for e in encodings)}


def pages_of(folder):
    [path] = folder.glob("*-response-*.pdf")
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_no_byte_of_the_public_version_is_confidential(answered):
    assert secrets_in(answered[1].confidential) == set(SECRETS)
    assert secrets_in(answered[1].public) == set()


def test_placeholders_are_filled_and_the_variance_adds_up(answered):
    # 1,000.00 to 1,300.01. Volume is 10,000 kWh x 1,000.00 / 90,000 kWh = 111.11.
    first, public = pages_of(answered[1].confidential)[0], pages_of(answered[1].public)[0]
    for page in (first, public):
        assert "2 invoices total $1,480.01" in page
        assert "Cost changed by $300.01: $111.11 and $188.90" in page
        assert "Data Request 1.10" in page
        assert "<b>Plain</b>" in page
    assert "Nightjar terms: $1,300.01" in first
    assert "1,300.01" not in public


def test_both_versions_have_the_same_unbroken_bates_numbers(answered):
    spans = []
    for folder in (answered[1].confidential, answered[1].public):
        pages = pages_of(folder)
        assert all(f"TC-{n:06}" in page for n, page in enumerate(pages, 1))
        lines = list(csv.DictReader((folder / "index.csv").read_text("utf-8-sig").splitlines()))
        spans.append([(int(x["bates_first"][3:]), int(x["bates_last"][3:])) for x in lines])
        for line, (first, _) in zip(lines, spans[-1], strict=True):
            if line["file"].endswith(".pdf") and first > 1:
                assert line["item"] in pages[first - 1]
        listed = json.loads((folder / "manifest.json").read_text())["files"]
        found = {str(p): hashlib.sha256(c).hexdigest() for p, c in contents(folder).items()}
        assert listed == {name: sha for name, sha in found.items() if name != "manifest.json"}
    assert spans[0] == spans[1]
    numbers = [n for first, last in spans[0] for n in range(first, last + 1)]
    assert numbers == list(range(1, len(numbers) + 1))
    assert any("left blank" in page for page in pages_of(answered[1].public))


@pytest.mark.parametrize(("letter", "label"), [("A", "Total"), ("B", "Change due to price")])
def test_workbooks_are_live(answered, letter, label):
    [path] = answered[1].public.glob(f"*attachment-{letter}.xlsx")
    rows = openpyxl.load_workbook(path)[f"Attachment {letter}"].iter_rows(values_only=True)
    [row] = [row for row in rows if row[0] == label]
    assert any(str(cell).startswith("='Calc") for cell in row)


def test_a_response_outlasts_later_months_and_is_supplemented(answered, tmp_path, recon):
    book, first = copy_of(answered[0], tmp_path), answered[1]
    assert recon("respond", "--stale", "--book", book.folder).status == 0
    march = (cost("2007-03", "1100.00", 3), "2007-03,BGS-FP,revenue,1000.00,REV-3,,,,")
    add(book, ENTRIES, *march, name="hushfile.csv")
    book.close("2007-03")
    head = book.head()
    again = recon("respond", "--again", "--book", book.folder, "--out", tmp_path / "again")
    assert again.status == 0, again.text
    assert contents(tmp_path / "again") == contents(first.public.parent)

    found = stale(book, tmp_path)
    changes = {c.figure: (c.was, c.now) for c in found.stale[0].changes}
    assert changes["Answer, Attachment A: Total of the entries"] == ("1,480.01", "2,580.01")
    refused = recon("respond", found.draft, "--book", book.folder)
    assert (refused.status, book.head()) == (2, head)
    assert "marked as a draft" in refused.text

    text = found.draft.read_text("utf-8").replace("\ndraft = true", "")
    found.draft.write_text(text.replace('by = ""', 'by = "Controller"'), "utf-8")
    second = respond(book, found.draft, tmp_path / "supplement")
    assert "1,480.01 2,580.01" in " ".join(pages_of(second.public))
    assert secrets_in(second.public) == set()
    assert int(second.responses[0].bates[3:9]) == int(first.responses[0].bates[-6:]) + 1
    assert stale(book).stale == ()
    assert book.verify().verified


def test_numbers_are_never_used_twice(book, tmp_path):
    def run(out, *requests, **options):
        path = write(tmp_path / "r.toml", HEAD, *requests)
        found = respond(book, path, tmp_path / out, **options).responses
        return [(response.bates, response.status) for response in found]

    assert run("a", short("One."), draft=True) == [("DRAFT-000001", "draft")]
    assert run("a", short("One.")) == [("TC-000001", "recorded")]
    both = [("TC-000001", "produced again"), ("TC-000002", "recorded")]
    assert run("a", short("One."), short("Two.", "3")) == both
    assert run("b", short("Other words.")) == [("TC-000003", "revised")]
    assert "Replaces: TC-000001" in pages_of(tmp_path / "b/public")[0]


@pytest.mark.parametrize(
    ("request_text", "message"),
    [
        (short("{2007 Total closing_balanse}"), "{2007 Total closing_balanse} cannot be filled"),
        (short("{2007-03 BGS-FP factor}"), "2007-03 is not closed"),
        (short("{A total}"), "has no attachment A"),
        (short("{2007 Total cost"), "has no partner"),
        (short("[[open"), "not marked properly"),
        (short("x", "Quillfeather 1"), "holds a confidential name"),
        (short("x", more="supplement = 1"), "Only a supplement to a recorded response"),
        (short("x", more='attachment = [{type = "entrys"}]'), 'Did you mean "entries"'),
        (short("x", more='attachment = [{type = "audit"}]'), "audit needs year"),
        (short("x", more='attachment = [{type = "entries", supplier = "Q"}]'), 'no supplier "Q"'),
        (short("x", "1"), "listed twice"),
    ],
)
def test_a_bad_request_stops_the_whole_file(book, tmp_path, recon, request_text, message):
    head, path = book.head(), write(tmp_path / "r.toml", HEAD, short("Fine.", "1"), request_text)
    ran = recon("respond", path, "--book", book.folder, "--out", tmp_path / "out")
    assert (ran.status, book.head(), (tmp_path / "out").exists()) == (2, head, False)
    assert message in ran.text


def test_a_folder_with_other_files_is_refused(book, tmp_path, recon):
    write(tmp_path / "out/public/notes.txt", "Zephyrine")
    head, path = book.head(), write(tmp_path / "r.toml", HEAD, short("Fine."))
    ran = recon("respond", path, "--book", book.folder, "--out", tmp_path / "out")
    assert (ran.status, book.head()) == (2, head)


def test_the_workbook_template_filled_in(book, tmp_path, recon):
    path = tmp_path / "requests.xlsx"
    assert recon("respond", path, "--template").status == 0
    workbook = openpyxl.load_workbook(path)
    workbook["requests"].append(
        ["1.10", "Why?", "It is $5.00.", "09-1", "TC", "Clerk", "5/15/2009"]
    )
    workbook.save(path)
    assert "$5.00 typed" in respond(book, path, tmp_path, draft=True).warnings[0]
    workbook["requests"].append(["2", "Total", "{A total}"])
    workbook["attachments"].append(["2", "entries", None, "yes", 2007])
    workbook.save(path)
    second = read_requests(path)[1][1]
    assert (second.docket, str(second.due)) == ("09-1", "2009-05-15")
    assert (second.attachment[0].withhold, second.attachment[0].year) == (True, 2007)
    assert recon("respond", path, "--template").status == 2


@pytest.mark.parametrize("typed", ["Énergie Nord", "ENERGIE-nord", "energie\nnord", "EnergieNord"])
def test_a_name_is_removed_however_it_is_typed(typed):
    secrets = Secrets(["Énergie Nord", "7"])
    assert secrets.removed_from(f"7 of {typed}'s") == "7 of [confidential]'s"


@pytest.mark.parametrize("name", ["mv", "per", "gas"])
def test_the_sample_requests_can_be_read(name):
    path = ROOT / f"samples/requests/{name}.toml"
    assert all(re.match("SAMPLE-", request.docket) for _, request in read_requests(path))
