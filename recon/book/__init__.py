"""The Python API. It opens transactions, and leaves all calculation to the floors below.

`Book` is built in three steps: `contents` gives what is stored, `trying` and `reading` what is
worked out from that, and `writing`, with its parts, the calls that record something.
"""

from recon.book.writing import Book

__all__ = ["Book"]
