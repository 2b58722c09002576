"""Text as blocks of whole lines, so that a register's size never matters to memory."""

import io
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recon.billing.registers.cells import NEWLINE
from recon.billing.registers.layout import Layout
from recon.intake.delimited import SAMPLE_BYTES
from recon.intake.limits import refusal

BLOCK_BYTES = 30_000_000
SLICE_BYTES = 262_144


class Slice(NamedTuple):
    """Whole lines of a block's content."""

    first_line: int
    start: int
    end: int


@dataclass(frozen=True)
class Block:
    """Lines of delimited text in UTF-8; with no `content`, a whole sheet of a workbook."""

    layout: Layout
    first_line: int = 0
    lines: int = 0
    content: bytes | None = None
    numbered: bool = False
    """Whether each line starts with its own number in the file."""
    slices: Sequence[Slice] = ()
    offset: int | None = None
    """Where the content starts in the file, if its length is the same there."""

    def pieces(self, size: int) -> Iterator["Block"]:
        stream = io.BytesIO(self.content or b"")
        pieces = cut_into_blocks(self.layout, iter(lambda: stream.read(size), b""), self.first_line)
        return (replace(piece, numbered=self.numbered) for piece in pieces)

    def contents(self, size: int) -> Iterator[bytes]:
        """Cut at line breaks, whether or not those end a row."""
        content = self.content or b""
        return (content[start:end] for start, end in _cuts(content, size))

    def write(self, file: Path) -> None:
        """Over the last block, since a file's pages cost more to get than to fill."""
        with file.open("r+b" if file.exists() else "wb") as scratch:
            scratch.write(self.content or b"")
            scratch.truncate()

    def only(
        self, lines: Sequence[int], read: Callable[[int, int], bytes] | None = None
    ) -> "Block":
        """Those lines alone, in order, each after its number. For one row on each line.

        Only the slices that hold one are searched, in the content or through `read`.
        """
        delimiter, picked = self.layout.header.grid.delimiter.encode(), []
        firsts, content = [part.first_line for part in self.slices], memoryview(self.content or b"")
        for index, wanted in groupby(lines, lambda line: bisect_right(firsts, line) - 1):
            first, start, end = self.slices[index]
            text = read(start, end) if read else content[start:end]
            ends = np.flatnonzero(np.frombuffer(text, np.uint8) == NEWLINE) + 1
            for line in wanted:
                row = text[ends[line - first - 1] if line > first else 0 : ends[line - first]]
                picked += [b"%d" % line, delimiter, bytes(row)]
        return replace(self, lines=len(lines), content=b"".join(picked), numbered=True)


def together(pairs: Sequence[tuple[Block, list[int]]]) -> tuple[Block, list[int]]:
    """Numbered blocks of one file, each with its lines' numbers, as one."""
    content = b"".join(block.content or b"" for block, _ in pairs)
    lines = [line for _, numbers in pairs for line in numbers]
    return replace(pairs[0][0], lines=len(lines), content=content), lines


def _cuts(content: bytes, size: int) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(content):
        end = content.find(b"\n", start + size) + 1 or len(content)
        yield start, end
        start = end


def _block(layout: Layout, first_line: int, content: bytes) -> Block:
    every, line, slices = np.frombuffer(content, np.uint8), first_line, []
    for start, end in _cuts(content, SLICE_BYTES):
        slices.append(Slice(line, start, end))
        line += int(np.count_nonzero(every[start:end] == NEWLINE))
    return Block(layout, first_line, line - first_line, content, slices=slices)


def cut_into_blocks(layout: Layout, chunks: Iterator[bytes], line: int) -> Iterator[Block]:
    rest = b""
    for chunk in chunks:
        cut = _last_row_end(rest, chunk)
        if not cut:
            rest += chunk
            if len(rest) > 4 * max(BLOCK_BYTES, SAMPLE_BYTES):
                message = "has a quotation mark that does not pair up, or a line with no end."
                raise refusal(replace(layout.header.place, line=line), message, "Export it again.")
            continue
        content = b"".join((rest, memoryview(chunk)[:cut])) if rest else chunk[:cut]
        rest = chunk[cut:]
        yield (block := _block(layout, line, content))
        line += block.lines
    if rest:
        yield _block(layout, line, rest.removesuffix(b"\n") + b"\n")


def _last_row_end(before: bytes, chunk: bytes) -> int:
    """Just past the last line break that is outside quotation marks, or 0."""
    cut = chunk.rfind(b"\n") + 1
    if b'"' not in chunk and b'"' not in before:
        return cut
    quotes, end = before.count(b'"') + chunk.count(b'"', 0, cut), cut
    for _ in range(100):
        if not end or not quotes % 2:
            return end
        previous = chunk.rfind(b"\n", 0, end - 1) + 1
        quotes, end = quotes - chunk.count(b'"', previous, end), previous
    return cut  # No cell has so many lines: the odd mark is an inch sign, or an error.
