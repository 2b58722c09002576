"""A register file as blocks of whole lines, so that its size never matters to memory."""

import codecs
import glob
import gzip
import hashlib
import io
import zlib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby
from pathlib import Path
from typing import BinaryIO

import duckdb
import numpy as np

from recon.billing.registers.cells import NEWLINE
from recon.billing.registers.database import connect, literal
from recon.billing.registers.layout import Layout, layouts_of
from recon.errors import Place
from recon.intake.delimited import SAMPLE_BYTES, detect_dialect, text_grid
from recon.intake.grid import Grid
from recon.intake.limits import refusal
from recon.intake.opening import open_file
from recon.intake.workbooks import XLS_MARK, ZIP_MARK

BLOCK_BYTES = 30_000_000
SLICE_BYTES = 524_288
PARQUET_ROWS = 245_760
GZIP_MARK, PARQUET_MARK = b"\x1f\x8b", b"PAR1"


@dataclass(frozen=True)
class Block:
    """Lines of delimited text in UTF-8; with no `content`, a whole sheet of a workbook."""

    layout: Layout
    first_line: int = 0
    lines: int = 0
    content: bytes | None = None
    numbered: bool = False
    """Whether each line starts with its own number in the file."""
    slice_lines: Sequence[int] = ()
    """The line in which each slice of the content starts."""

    def pieces(self, size: int) -> Iterator["Block"]:
        stream = io.BytesIO(self.content or b"")
        pieces = _blocks(self.layout, iter(lambda: stream.read(size), b""), self.first_line)
        return (replace(piece, numbered=self.numbered) for piece in pieces)

    def contents(self, size: int) -> Iterator[bytes]:
        """Cut at line breaks, whether or not those end a row."""
        content, start = self.content or b"", 0
        while start < len(content):
            end = content.find(b"\n", start + size) + 1 or len(content)
            yield content[start:end]
            start = end

    def write(self, file: Path) -> None:
        """Over the last block, since a file's pages cost more to get than to fill."""
        with file.open("r+b" if file.exists() else "wb") as scratch:
            scratch.write(self.content or b"")
            scratch.truncate()

    def only(self, lines: Sequence[int]) -> "Block":
        """Those lines alone, each after its number. For a block with one row on each line."""
        delimiter = self.layout.header.grid.delimiter.encode()
        picked = (b"%d%b%b" % (n, delimiter, line) for n, line in self._numbered(lines))
        return replace(self, lines=len(lines), content=b"".join(picked), numbered=True)

    def _numbered(self, lines: Sequence[int]) -> Iterator[tuple[int, bytes]]:
        """`lines` are in order. Only the slices that hold one are searched."""
        every = np.frombuffer(self.content or b"", np.uint8)
        for part, wanted in groupby(lines, lambda line: bisect_right(self.slice_lines, line) - 1):
            start = part * SLICE_BYTES
            ends = np.flatnonzero(every[start : start + SLICE_BYTES] == NEWLINE)
            for line in wanted:
                yield line, self._line_around(start + int(ends[line - self.slice_lines[part]]))

    def _line_around(self, at: int) -> bytes:
        content = self.content or b""
        return content[content.rfind(b"\n", 0, at) + 1 : content.find(b"\n", at) + 1]


class Hashed(io.RawIOBase):
    """The hash is of the very bytes that were rated."""

    def __init__(self, file: BinaryIO, hashing: bool) -> None:
        self._file, self._hashing, self.sha256, self.done = file, hashing, hashlib.sha256(), 0

    def read_lines(self, size: int) -> bytes:
        """On to a line break, if one is near, so that a block need not be pieced together."""
        start = self._file.tell()
        self._file.seek(start + size)
        size += len(self._file.readline(SLICE_BYTES))
        self._file.seek(start)
        return self.read(size)

    def read(self, size: int = -1) -> bytes:
        content = self._file.read(size)
        if self._hashing:
            self.sha256.update(content)
        self.done += len(content)
        return content


class Register:
    def __init__(self, path: Path, scratch: Path) -> None:
        self.path, self.place, self._scratch = path, Place(str(path)), scratch
        self.notes: list[str] = []
        self.sha256, self.done = "", 0
        try:
            self.size = path.stat().st_size
            with path.open("rb") as file:
                self._mark = file.read(8)
        except OSError as error:
            raise refusal(
                self.place, f"cannot be read: {error.strerror}.", "Check the path."
            ) from None

    def blocks(self, hashing: bool = True) -> Iterator[Block]:
        with self.path.open("rb") as file:
            source = Hashed(file, hashing)
            try:
                for block in self._blocks(source):
                    self.done = source.done or self.done
                    yield block
            except (EOFError, zlib.error, gzip.BadGzipFile, duckdb.Error) as error:
                message = f"is damaged or cut short ({str(error).splitlines()[0]})."
                raise refusal(self.place, message, "Export it again.") from None
            except UnicodeError:
                message = "is not in one encoding throughout."
                raise refusal(self.place, message, "Export it again, as CSV UTF-8.") from None
            while hashing and source.read(BLOCK_BYTES):
                pass
        if hashing:
            self.sha256, self.done = source.sha256.hexdigest(), self.size

    def _blocks(self, source: Hashed) -> Iterator[Block]:
        if self._mark.startswith((ZIP_MARK, XLS_MARK)):
            layouts, self.notes = layouts_of(open_file(self.path)[1])
            return map(Block, layouts)
        if self._mark.startswith(PARQUET_MARK):
            return self._of_parquet()
        is_packed = self._mark.startswith(GZIP_MARK)
        read = gzip.GzipFile(fileobj=source).read if is_packed else source.read_lines
        return self._of_text(iter(lambda: read(BLOCK_BYTES), b""))

    def _of_text(self, chunks: Iterator[bytes]) -> Iterator[Block]:
        start = b""
        while len(start) <= SAMPLE_BYTES and (more := next(chunks, b"")):
            start += more
        sample, whole = start[:SAMPLE_BYTES], len(start) <= SAMPLE_BYTES
        grid = text_grid(sample, self.place, whole=whole)
        if not grid.top:
            raise refusal(self.place, "is empty.", "Give a file with a header and its rows.")
        [layout], self.notes = layouts_of([grid])
        encoding = detect_dialect(sample, self.place, whole=whole).encoding
        chunks = chain([start], chunks)
        if not encoding.startswith("utf-8"):
            chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding))
        if b"\n" not in sample:
            chunks = (chunk.replace(b"\r", b"\n") for chunk in chunks)
        header = layout.header
        above = header.line + sum(cell.count("\n") for cell in header.cells)
        return _blocks(layout, _without_lines(chunks, above), above + 1)

    def _of_parquet(self) -> Iterator[Block]:
        """Through text, so that one set of checks serves both. A row's number is its line."""
        source = (
            f"read_parquet({literal(glob.escape(str(self.path.resolve())))}, file_row_number=true)"
        )
        part = self._scratch / "from-parquet.csv"
        with connect(self._scratch) as database:
            names = database.sql(f"SELECT * EXCLUDE (file_row_number) FROM {source}").columns
            [(rows,)] = database.sql(f"SELECT count(*) FROM {source}").fetchall()
            [layout], self.notes = layouts_of([Grid(self.place, lambda: iter([(0, names)]), ",")])
            for first in range(0, rows, PARQUET_ROWS):
                database.execute(
                    f"COPY (SELECT * EXCLUDE (file_row_number) FROM {source} WHERE file_row_number "
                    f"BETWEEN {first} AND {first + PARQUET_ROWS - 1}) "
                    f"TO {literal(str(part))} (FORMAT csv, HEADER false)"
                )
                self.done = self.size * first // rows
                yield from _blocks(layout, iter([part.read_bytes()]), first + 1)


def together(pairs: Sequence[tuple[Block, list[int]]]) -> tuple[Block, list[int]]:
    """Numbered blocks of one file, each with its lines' numbers, as one."""
    content = b"".join(block.content or b"" for block, _ in pairs)
    lines = [line for _, numbers in pairs for line in numbers]
    return replace(pairs[0][0], lines=len(lines), content=content), lines


def _block(layout: Layout, line: int, content: bytes) -> Block:
    every = np.frombuffer(content, np.uint8)
    slices = (every[at : at + SLICE_BYTES] for at in range(0, len(every), SLICE_BYTES))
    lines = list(accumulate((int(np.count_nonzero(s == NEWLINE)) for s in slices), initial=line))
    return Block(layout, line, lines[-1] - line, content, slice_lines=lines)


def _without_lines(chunks: Iterator[bytes], lines: int) -> Iterator[bytes]:
    for chunk in chunks:
        if lines:
            *dropped, chunk = chunk.split(b"\n", lines)
            lines -= len(dropped)
        if not lines:
            yield chunk


def _blocks(layout: Layout, chunks: Iterator[bytes], line: int) -> Iterator[Block]:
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
