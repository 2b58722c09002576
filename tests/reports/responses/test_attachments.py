"""Files attached to a response, and the papers of a set."""

import csv
import hashlib
import io
import json
import shutil
import subprocess
import zipfile
from datetime import date

import docx
import pytest
import xlsxwriter
from PIL import Image, ImageChops
from pypdf import PdfReader
from pypdf.annotations import Rectangle, Text
from pypdf.generic import RectangleObject
from reportlab.lib.utils import ImageReader

import reports
from recon import Book
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.discovery.attachments import OF_THE_LOG
from reports.render.document import Stamp
from reports.render.pdf.stamping import stamped
from tests.books import ENTRIES, USAGE, add, new_book, write
from tests.reports.files import pdf_of, word_of, workbook_of

HEAD = 'docket = "09-1"\nbates_prefix = "TC"\nprepared_by = "Controller"\ndue = 2009-05-15\n'
SUPPLIER = "Zephyrine Power"
LOGGED = (
    'designation = "privileged", privilege = "Attorney-client", dated = 2007-03-05, '
    'author = "General Counsel", recipients = "Controller"'
)


def text_of(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def requests(*attachments, answer="See the attachments.", number=1):
    listed = ", ".join(f'{{type = "document", title = "Paper", {keys}}}' for keys in attachments)
    request = f'[[request]]\nnumber = {number}\ntext = "Produce them."\nanswer = "{answer}"\n'
    return NamedBytes("set.toml", f"{HEAD}{request}attachment = [{listed}]".encode())


def produce(book, asked, files, **options):
    out = {}
    given = [NamedBytes(*file) for file in files.items()]
    return reports.respond(book, asked, out, files=given, **options), out


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    book = new_book(tmp_path_factory.mktemp("closed"))
    lines = (f"2007-01,BGS-FP,{kind},900,,,,{SUPPLIER}" for kind in ("cost", "revenue"))
    add(book, f"{ENTRIES},supplier", *lines)
    add(book, USAGE, "2007-01,BGS-FP,,1000", "2007-03,BGS-FP,1000,")
    book.close("2007-01")
    with (book.folder / "book.toml").open("a") as settings:
        settings.write('\n[documents]\nservice_list = ["Consumer Office, 1 Main Street"]\n')
    return Book(book.folder, user="preparer")


@pytest.fixture
def book(closed, tmp_path):
    return Book(shutil.copytree(closed.folder, tmp_path / "book"), user="preparer")


FILES = {
    "deal.pdf": pdf_of(f"{SUPPLIER} sells at 71.83", "Signed"),
    "deal-public.pdf": pdf_of("The seller sells at", "Signed"),
    "prices.xlsx": workbook_of("71.83"),
    "advice.pdf": pdf_of("Settle at once"),
    "notice.txt": b"A public notice.",
}
SET = requests(
    'file = "papers/deal.pdf", redacted = "papers/deal-public.pdf", reason = "Prices"',
    'file = "papers/prices.xlsx", designation = "Restricted"',
    f'file = "papers/advice.pdf", {LOGGED}',
    'file = "papers/notice.txt", designation = "public"',
    answer=f"{SUPPLIER} was paid [[a premium]].",
)


@pytest.fixture(scope="module")
def produced(closed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("produced")
    book = Book(shutil.copytree(closed.folder, folder / "book"), user="preparer")
    (folder / "papers").mkdir()
    for name, content in FILES.items():
        (folder / "papers" / name).write_bytes(content)
    reports.respond(book, write(folder / "set.toml", SET.content.decode()), folder / "out")
    shutil.rmtree(folder / "papers")
    out = folder / "out"
    files = {p.relative_to(out).as_posix(): p.read_bytes() for p in out.glob("*/*")}
    return book, files


def test_each_version_gets_its_own_copy_under_the_same_numbers(produced):
    """The answer is page 1, and the four attachments have a page each. Files start at 6."""
    _, files = produced
    whole, twin = (
        text_of(files[f"{v}/TC-000006-attachment-A.pdf"]) for v in ("confidential", "public")
    )
    assert whole == [
        f"CONFIDENTIAL TC-000006 {SUPPLIER} sells at 71.83",
        "CONFIDENTIAL TC-000007 Signed",
    ]
    assert twin[0] == "PUBLIC VERSION, REDACTED TC-000006 The seller sells at"
    assert files["confidential/TC-000008-attachment-B.xlsx"] == FILES["prices.xlsx"]
    (response,) = (n for n in files if n.startswith("confidential/TC-000001-response"))
    slip = text_of(files[response])[2]
    assert "CONFIDENTIAL AND RESTRICTED" in slip
    assert "TC-000008-attachment-B.xlsx" in slip
    assert [(r["bates_first"][-1], r["file"]) for r in rows_of(files["public/index.csv"])[5:]] == [
        ("6", "TC-000006-attachment-A.pdf"),
        ("8", "Withheld"),
        ("9", "TC-000009-attachment-D.txt"),
    ]


def test_it_is_produced_again_without_the_files_and_verifies(produced):
    book, files = produced
    again = {}
    reports.respond_again(book, again)
    assert again == files
    assert [check.faults for check in reports.verify(again, book=book).packages] == [[], []]
    assert book.verify().verified
    assert not reports.stale_responses(book).stale


def test_a_privileged_document_is_only_on_the_log(produced):
    book, files = produced
    for version in ("confidential", "public"):
        (line,) = rows_of(files[f"{version}/privilege-log.csv"])
        assert (line["attachment"], line["bates"], line["dated"]) == (
            "C",
            "TC-000004",
            "2007-03-05",
        )
    with book.ledger.reading() as ledger:
        assert ledger.attached(hashlib.sha256(FILES["advice.pdf"]).hexdigest()) is None


@pytest.mark.parametrize(
    "name", ["privilege-log.csv", "privilege-log.pdf", "TC-000006-attachment-A.pdf"]
)
def test_a_changed_log_or_attachment_does_not_verify(produced, name):
    book, files = produced
    forged, manifest = dict(files), json.loads(files["public/manifest.json"])
    forged[f"public/{name}"] = files["public/index.pdf"]
    manifest["files"][name] = hashlib.sha256(files["public/index.pdf"]).hexdigest()
    forged["public/manifest.json"] = json.dumps(manifest).encode()
    assert name in reports.verify(forged, book=book).packages[1].faults[0]


def test_counsel_gets_each_redaction_with_its_reason(produced):
    lines = rows_of(produced[1]["counsel-only/redactions.csv"])
    assert [(line["bates"][:9], line["removed"], line["reason"]) for line in lines] == [
        ("TC-000001", "a premium", "Marked as a confidential passage"),
        ("TC-000001", SUPPLIER, "A supplier's or bidder's name"),
        ("TC-000002", "What papers/deal-public.pdf leaves out of attachment A, Paper", "Prices"),
        ("TC-000003", "All of attachment B, Paper", "Designated restricted; no reason was given"),
        ("TC-000004", "All of attachment C, from both versions", "Privileged: Attorney-client"),
    ]


def test_the_papers_are_left_to_sign_and_a_finished_one_is_kept(produced):
    book, files = produced
    assert "TC-000001 to TC-000009" in text_of(files["to-sign/cover-letter.pdf"])[0]
    certificate = docx.Document(io.BytesIO(files["to-sign/certificate-of-service.docx"]))
    text = " ".join(paragraph.text for paragraph in certificate.paragraphs)
    assert "Consumer Office, 1 Main Street" in text
    assert "[Date of service]" in text
    out = {"to-sign/cover-letter.docx": b"finished"}
    assert "cover-letter-2.docx" in reports.respond_again(book, out).warnings[0]
    assert out["to-sign/cover-letter.docx"] == b"finished"


def test_a_changed_file_revises_the_response(book):
    asked, first = requests('file = "a.txt"'), {"a.txt": b"one"}
    made = [produce(book, asked, files)[0] for files in (first, first, {"a.txt": b"two"})]
    assert [m.responses[0].status for m in made] == ["recorded", "produced again", "revised"]


def test_a_workbook_of_requests_attaches_and_withholds(book):
    sheets = {
        "requests": [
            ("number", "text", "answer", "docket", "bates_prefix", "prepared_by", "due"),
            (1, "Produce them.", "Attached.", "09-1", "TC", "Controller", date(2009, 5, 15)),
        ],
        "attachments": [
            ("number", "type", "title", "file", "designation", *OF_THE_LOG),
            (1, "document", "Deal", "papers\\Deal.pdf"),
            (1, "document", "Memo", "", "Privileged", "Work product", date(2007, 3, 5), "A", "B"),
        ],
    }
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "m/d/yyyy"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    _, out = produce(book, NamedBytes("set.xlsx", content.getvalue()), FILES)
    assert len(text_of(out["confidential/TC-000004-attachment-A.pdf"])) == 2
    assert rows_of(out["public/privilege-log.csv"])[0]["dated"] == "2007-03-05"


def test_a_supplement_finds_its_documents_in_the_ledger(book):
    keys = 'file = "deal.pdf", redacted = "deal-public.pdf"', f'file = "advice.pdf", {LOGGED}'
    produce(book, requests(*keys, answer="It was {2007-01 BGS-FP C}."), FILES)
    book.reopen("2007-01", reason="A late invoice", on="2007-02-10")
    add(book, ENTRIES, "2007-01,BGS-FP,cost,5", name="late.csv")
    book.close("2007-01")
    drafted = {}
    reports.stale_responses(book, drafted)
    (text,) = drafted.values()
    assert b"advice.pdf" not in text
    _, out = produce(book, NamedBytes("supplement.toml", text), {}, draft=True)
    assert "The seller" in text_of(out["draft/public/DRAFT-000005-attachment-A.pdf"])[0]


def test_a_document_that_is_called_back_is_not_sent_again(book):
    files = {"advice.pdf": FILES["advice.pdf"]}
    produce(book, requests('file = "advice.pdf"'), files)
    produce(book, requests(f'file = "advice.pdf", {LOGGED}'), files)
    out = {}
    assert "TC-000001 to TC-000003 is left out" in reports.respond_again(book, out).warnings[0]
    assert not [name for name in out if "attachment" in name]
    with pytest.raises(ReconError, match="the same file is privileged"):
        produce(book, requests('file = "advice.pdf"', number=2), files)


def box(canvas):
    canvas.rect(70, 695, 200, 16, fill=1)


def scan(canvas):
    canvas.drawImage(ImageReader(Image.new("L", (8, 8), 200)), 0, 0, 612, 792)


def black_note(writer):
    writer.add_annotation(0, Rectangle((70, 695, 270, 711), interior_color="000000"))


def zipped(name, content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return out.getvalue()


NAMED, HIDDEN, UNREAD = "supplier's or bidder's name", "still in the file", "cannot be searched"
TWINS = {
    "boxed.pdf": (pdf_of(SUPPLIER, draw=box), NAMED),
    "price.pdf": (pdf_of("71.83", draw=box), '"71.83" is out of sight'),
    "square.pdf": (pdf_of("71.83", edit=black_note), HIDDEN),
    "author.pdf": (pdf_of("x", edit=lambda w: w.add_metadata({"/Author": SUPPLIER})), NAMED),
    "xmp.pdf": (pdf_of("x", edit=lambda w: setattr(w, "xmp_metadata", b"<a>Zephyrine</a>")), NAMED),
    "note.pdf": (
        pdf_of("x", edit=lambda w: w.add_annotation(0, Text(rect=(1, 1, 9, 9), text=SUPPLIER))),
        NAMED,
    ),
    "field.pdf": (
        pdf_of("x", draw=lambda c: c.acroForm.textfield(name="f", value=SUPPLIER)),
        NAMED,
    ),
    "inner.pdf": (pdf_of("x", edit=lambda w: w.add_attachment("a", workbook_of(SUPPLIER))), NAMED),
    "cropped.pdf": (pdf_of("x", draw=lambda c: c.drawString(72, -90, SUPPLIER)), NAMED),
    "passage.pdf": (pdf_of("It was a premium."), "marks as confidential"),
    "scan.pdf": (pdf_of("", draw=scan), UNREAD),
    "rows.xlsx": (workbook_of("71.83", hidden=True), HIDDEN),
    "black.docx": (word_of("71.83", black=True), HIDDEN),
    "named.docx": (word_of(SUPPLIER), NAMED),
    "bundle.zip": (zipped("a.csv", SUPPLIER.encode("utf-16")), NAMED),
    "sound.wav": (b"RIFF\0\0", UNREAD),
}


@pytest.mark.parametrize("name", TWINS)
def test_a_twin_that_is_not_clean_is_refused_by_name(closed, name):
    content, why = TWINS[name]
    asked = requests(f'file = "a.txt", redacted = "{name}"', answer="Paid [[a premium]].")
    with pytest.raises(ReconError, match=f"{name}.*{why}"):
        produce(closed, asked, {"a.txt": b"whole", name: content}, draft=True)


def test_clean_twins_pass_and_a_scan_passes_on_a_readers_word(closed):
    def banner(canvas):
        canvas.rect(70, 595, 200, 16, fill=1)
        canvas.setFillGray(1)
        canvas.drawString(72, 600, "A white heading on black")

    twins = {"b.pdf": pdf_of("x", draw=banner), "b.docx": word_of("x"), "b.xlsx": workbook_of("x")}
    keys = [f'file = "a.txt", redacted = "{name}"' for name in twins]
    asked = requests(*keys, 'file = "scan.pdf", designation = "public", read_by = "Paralegal"')
    files = {"a.txt": b"whole", "scan.pdf": TWINS["scan.pdf"][0], **twins}
    warning = produce(closed, asked, files, draft=True)[0].warnings[-1]
    assert "page 1 is a picture. It is public on the word of Paralegal" in warning


LOCKED_OFFICE = b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")
BAD = {
    "locked.pdf": (pdf_of("x", edit=lambda w: w.encrypt("word")), "is encrypted"),
    "no-copying.pdf": (pdf_of("x", edit=lambda w: w.encrypt("", "owner")), "is encrypted"),
    "cut.pdf": (pdf_of("x")[:-200], "is damaged"),
    "text.pdf": (b"Not found", "is damaged"),
    "locked.docx": (LOCKED_OFFICE, "is encrypted"),
    "cut.xlsx": (workbook_of("x")[:-200], "is damaged"),
    "nothing.txt": (b"", "is empty"),
}


@pytest.mark.parametrize("name", BAD)
def test_an_encrypted_or_damaged_file_is_refused_by_name(closed, name):
    with pytest.raises(ReconError, match=f"attachment A: {name}.*{BAD[name][1]}"):
        produce(closed, requests(f'file = "{name}"'), {name: BAD[name][0]})
    assert not reports.recorded_responses(closed)


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ('file = "gone.pdf"', "there is no file gone.pdf"),
        ('file = "deal.pdf", redacted = "deal.pdf"', "nothing in it is redacted"),
        ('file = "deal.pdf", redacted = "advice.pdf"', "has 1 page and deal.pdf has 2"),
        ('file = "deal.pdf", designation = "public"', NAMED),
        ('file = "advice.pdf", privilege = "Work product"', "change designation"),
        ('designation = "privileged"', "needs privilege, dated, author, recipients"),
    ],
)
def test_a_mistaken_attachment_is_explained(closed, keys, why):
    with pytest.raises(ReconError, match=why):
        produce(closed, requests(keys), FILES)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler")
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_the_stamp_lies_below_the_page_and_changes_none_of_it(tmp_path, rotation):
    def full(canvas):
        canvas.setFillGray(0.5)
        canvas.rect(0, 0, 612, 792, fill=1)
        canvas.acroForm.textfield(name="f", value="Filled in", x=100, y=100)
        canvas.scale(3, 3)

    def turned(writer):
        writer.pages[0].rotate(rotation).cropbox = RectangleObject((50, 60, 450, 720))

    def picture(content):
        command = ["pdftoppm", "-r", "72", "-gray", "-cropbox", "-"]
        return Image.open(io.BytesIO(subprocess.check_output(command, input=content)))

    original = pdf_of("Words", draw=full, edit=turned)
    before, after = picture(original), picture(stamped(original, Stamp("TC", 7, "SECRET")))
    assert not ImageChops.difference(before, after.crop((0, 0, *before.size))).getbbox()
    strip = ImageChops.invert(after.crop((0, before.height + 1, *after.size)))
    left, _, right, bottom = strip.getbbox()
    # The legend starts and the number ends 14 points from the sides, on a clear strip.
    assert (left // 4, (strip.width - right) // 4, bottom < strip.height - 9) == (3, 3, True)
