"""A text file, chunk by chunk, in the form that blocks are cut from."""

import codecs
from collections.abc import Iterator
from itertools import chain

import numpy as np

from recon.billing.registers.cells import NEWLINE, RETURN
from recon.intake.delimited import NOT_UTF8, UTF8_LETTER

UTF8_FIRST_BYTES = (b"\xc2", b"\xc3", b"\xe2")


def in_one_encoding(chunks: Iterator[bytes], encoding: str, notes: list[str]) -> Iterator[bytes]:
    """`encoding` is that of the first lines, and the first accent may come long after them."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    has_utf8, has_other = encoding == "utf-8-sig", encoding == "cp1252"
    for chunk in chunks:
        if not chunk.isascii():
            if not has_utf8 and any(first in chunk for first in UTF8_FIRST_BYTES):
                has_utf8 = bool(UTF8_LETTER.search(chunk))
            if not has_other:
                try:
                    decoder.decode(chunk)
                except UnicodeError:
                    has_other = True
                    notes.append(NOT_UTF8)
            if has_utf8 and has_other:
                raise UnicodeError
        yield chunk


def with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A carriage return that ends a chunk waits to see what follows it."""
    held = b""
    for chunk in chunks:
        chunk = held + chunk
        chunk, held = (chunk[:-1], b"\r") if chunk.endswith(b"\r") else (chunk, b"")
        yield line_feeds_for_returns(chunk)
    if held:
        yield b"\n"


def line_feeds_for_returns(content: bytes) -> bytes:
    """The one reader takes a lone carriage return for a line's end. Blocks count line feeds."""
    if b"\r" not in content:
        return content
    text = np.frombuffer(content, np.uint8)
    returns = np.flatnonzero(text == RETURN)
    lone = returns[text.take(returns + 1, mode="clip") != NEWLINE]
    if not len(lone):
        return content
    text = text.copy()
    text[lone] = NEWLINE
    return text.tobytes()


def below(lines: int, chunks: Iterator[bytes]) -> tuple[int, Iterator[bytes]]:
    """The size of the first lines, and all that follows them."""
    start = b""
    for chunk in chunks:
        start += chunk
        *above, rest = start.split(b"\n", lines)
        if len(above) == lines:
            return len(start) - len(rest), chain([rest], chunks)
    return len(start), chunks
