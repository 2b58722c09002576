"""Small files as users give them, and all that a written file holds."""

import io
import zipfile

import docx
import xlsxwriter
from pypdf import PdfReader, PdfWriter
from pypdf.generic import IndirectObject
from reportlab.pdfgen.canvas import Canvas


def pdf_of(*pages, draw=None, edit=None):
    out = io.BytesIO()
    canvas = Canvas(out, pagesize=(612, 792), invariant=True)
    for text in pages:
        canvas.drawString(72, 700, text)
        if draw:
            draw(canvas)
        canvas.showPage()
    canvas.save()
    if not edit:
        return out.getvalue()
    writer, edited = PdfWriter(clone_from=out), io.BytesIO()
    edit(writer)
    writer.write(edited)
    return edited.getvalue()


def workbook_of(text, hidden=False):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write(1, 0, text)
        sheet.set_row(1, options={"hidden": hidden})
    return out.getvalue()


def word_of(text, black=False):
    out, document = io.BytesIO(), docx.Document()
    run = document.add_paragraph().add_run(text)
    run.font.highlight_color = docx.enum.text.WD_COLOR_INDEX.BLACK if black else None
    document.save(out)
    return out.getvalue()


def unpacked(content):
    """The bytes, with all that a zip file or a PDF holds within them."""
    yield content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                yield from (name.encode(), *unpacked(archive.read(name)))
    if content.startswith(b"%PDF"):
        reader = PdfReader(io.BytesIO(content))
        for number in range(1, reader.trailer["/Size"]):
            found = reader.get_object(IndirectObject(number, 0, reader))
            yield repr(found).encode()
            if hasattr(found, "get_data"):
                yield found.get_data()
        yield from ("".join(page.extract_text().split()).encode() for page in reader.pages)
