"""A small closed book, and a set of requests with every kind of words."""

import io
import shutil

from pypdf import PdfReader

from recon import Book
from recon.core.paths import NamedBytes
from tests.books import USAGE, add, new_book

ENTRIES = "period,category,kind,amount,reference,supplier"
# January's cost is 1,000.00 + 234.50, and its revenue 900.00.
SET = """
docket = "09-7"
bates_prefix = "TC"
prepared_by = "Controller"
due = 2009-05-15
witness = "Manager of Supply"
general_objections = "The Company objects to every instruction. [[Kestrel order applies.]]"

[[request]]
number = "1.01"
text = "State the cost."  # As Staff wrote it.
answer = '''Cost was {2007 Total cost} in all. [[We paid the Nightjar index less a rebate.]]
| Line | Amount | From |
| Cost | {2007 Total cost} | Zephyrine Power |
| Revenue | {2007 Total revenue} | [[Osprey customers]] |
That is all.'''

[[request]]
number = "1.02"
text = "For the year:"

[[request.part]]
label = "(a)"
text = "State the revenue from [[Merlin]]."
objection = "The request is vague as to Zephyrine Power."
answer = "It was {2007 Total revenue}. See {response 1.01}."

[[request.part]]
label = "b."
text = "Produce counsel's advice."
objection = "It is privileged."
"""


def closed_book(folder):
    book = new_book(folder)
    add(
        book, ENTRIES, "2007-01,BGS-FP,cost,1000.00,QXR-771,Zephyrine Power",
        "2007-01,BGS-FP,cost,234.50,QXR-772,Zephyrine Power", "2007-01,BGS-FP,revenue,900.00,R-1,",
    )  # fmt: skip
    add(book, USAGE, *(f"2007-{m:02},BGS-FP,100000,100000" for m in range(1, 13)))
    book.close("2007-01")
    return book


def copy_of(book, folder):
    return Book(shutil.copytree(book.folder, folder / "book"), user="preparer")


def add_february(book):
    """It brings the year's cost to 1,244.50, once the month is closed."""
    add(book, ENTRIES, "2007-02,BGS-FP,cost,10.00,QXR-773,", "2007-02,BGS-FP,revenue,0.00,R-2,")


def toml(text=SET):
    return NamedBytes("set.toml", text.encode())


def printed(out, version, number):
    (name,) = (n for n in out if f"{version}/" in n and n.endswith(f"response-{number}.pdf"))
    pages = PdfReader(io.BytesIO(out[name])).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())
