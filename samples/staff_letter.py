"""A made-up letter of data requests about the Rider MV sample, numbered by Word as Staff's are."""

import io

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

NAME = "requests/staff-letter.docx"
ANSWERS, NOTICE = "requests/staff-answers.toml", "requests/notice-of-default.pdf"
NOTICE_LINES = (
    "SAMPLE: this notice and its parties are made up.",
    "July 31, 2007",
    "To: Supplier D",
    "Re: Notice of default under contract SFC-FP-D",
    "You have stopped delivering your share of BGS-FP supply, which is an event of default.",
    "The Company will buy replacement supply, and claim its added cost from you.",
)
LIST = 90
OPENING = (
    "SAMPLE: this letter, its docket and its requests are made up.",
    "April 17, 2008",
    "Re: Docket No. SAMPLE-08-0142, reconciliation of Rider MV for 2007",
    "Enclosed are Staff data requests ENG 1.01 through ENG 1.04. Please provide your responses "
    "no later than May 15, 2008, and name the witness who is responsible for each.",
)
REQUESTS = (
    (0, "For the year ended December 31, 2007, state:"),
    (1, "the supply costs accrued, by category; and"),
    (1, "the balance that was over- or under-recovered at the end of the year."),
    (0, "Provide the notice of default that was sent to any supplier in 2007."),
    (0, "Provide all analyses of the Company's claims against any supplier in default."),
    (0, "Referring to the response to ENG 1.01, show how interest on that balance was computed."),
)
CLOSING = ("Sincerely,", "Staff of the Commission (sample)")
PATTERN = f"""<w:abstractNum {nsdecls("w")} w:abstractNumId="{LIST}">
<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimalZero"/><w:lvlText w:val="ENG 1.%1"/>
<w:pPr><w:ind w:left="1440" w:hanging="1440"/></w:pPr></w:lvl>
<w:lvl w:ilvl="1"><w:start w:val="1"/><w:numFmt w:val="lowerLetter"/><w:lvlText w:val="%2)"/>
<w:pPr><w:ind w:left="1920" w:hanging="480"/></w:pPr></w:lvl></w:abstractNum>"""


def letter() -> bytes:
    document = docx.Document()
    numbering = document.part.numbering_part.element
    numbering.insert(0, parse_xml(PATTERN))
    listed = numbering.add_num(LIST).numId
    for text in OPENING:
        document.add_paragraph(text)
    for depth, text in REQUESTS:
        number = document.add_paragraph(text)._p.get_or_add_pPr().get_or_add_numPr()
        number.get_or_add_ilvl().val, number.get_or_add_numId().val = depth, listed
    for text in CLOSING:
        document.add_paragraph(text)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def notice() -> bytes:
    """The document that the answer to ENG 1.02 attaches."""
    from reportlab.pdfgen.canvas import Canvas

    page = Canvas(content := io.BytesIO(), (612, 792), invariant=True, initialFontSize=11)
    for number, line in enumerate(NOTICE_LINES):
        page.drawString(72, 700 - 28 * number, line)
    page.save()
    return content.getvalue()
