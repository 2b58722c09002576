"""A register's file, in any form, as blocks: hashed when first read, and read again in part."""

import codecs
import glob
import gzip
import hashlib
import io
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, count, islice
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import BinaryIO, NamedTuple

import duckdb

from recon.billing.registers.blocks import BLOCK_BYTES, SLICE_BYTES, Block, cut_into_blocks
from recon.billing.registers.database import connect, literal
from recon.billing.registers.layout import layouts_of
from recon.billing.registers.text import (
    below,
    in_one_encoding,
    line_feeds_for_returns,
    with_line_feeds,
)
from recon.core.errors import Place
from recon.core.paths import File, NamedBytes
from recon.intake.delimited import SAMPLE_BYTES, detect_dialect, text_grid
from recon.intake.files import open_file
from recon.intake.grid import Grid
from recon.intake.limits import refusal
from recon.intake.workbooks import XLS_MARK, ZIP_MARK

PARQUET_ROWS = 245_760
GZIP_MARK, PARQUET_MARK = b"\x1f\x8b", b"PAR1"
LARGEST_NAMED_WORKBOOK = 256 * 2**20
"""A workbook, unlike text or Parquet, is read whole."""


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


class Wanted(NamedTuple):
    """Some lines of a block that has been rated."""

    outline: Block
    """The block, without its content."""
    direct: bool
    """Whether each of its lines is a row."""
    lines: list[int]


class Register:
    def __init__(self, given: File, scratch: Path, name: str = "") -> None:
        self._given, self.name, self.place = given, name or given.name, Place(name or str(given))
        self._scratch = scratch
        self.notes: list[str] = []
        self.sha256, self.done = "", 0
        try:
            self.path = path = _on_disk(given, scratch)
            self._stamp = _stamp(path)
            self.size = self._stamp[0]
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
                why = str(error).splitlines()[0].replace(str(self.path.resolve()), self.name)
                message = f"is damaged or cut short ({why})."
                raise refusal(self.place, message, "Export it again.") from None
            except UnicodeError:
                message = "is not in one encoding throughout."
                raise refusal(self.place, message, "Export it again, as CSV UTF-8.") from None
            while hashing and source.read(BLOCK_BYTES):
                pass
        if hashing:
            self.sha256, self.done = source.sha256.hexdigest(), self.size

    def again(self, wanted: Mapping[int, Wanted]) -> Iterator[tuple[Block, list[int]]]:
        """The blocks at those positions, each with its lines. Those alone, where that is safe."""
        if _stamp(self.path) != self._stamp:
            raise refusal(self.place, "changed while it was being read.", "Try again.")
        if all(each.direct and each.outline.offset is not None for each in wanted.values()):
            for outline, _, lines in wanted.values():
                yield outline.only(lines, partial(self._read, outline.offset or 0)), lines
            return
        for position, block in enumerate(islice(self.blocks(hashing=False), max(wanted) + 1)):
            if each := wanted.get(position):
                yield block.only(each.lines) if each.direct else block, each.lines

    def _read(self, offset: int, start: int, end: int) -> bytes:
        with self.path.open("rb") as file:
            file.seek(offset + start)
            # The last line may lack its line break.
            return line_feeds_for_returns(file.read(end - start)).ljust(end - start, b"\n")

    def _blocks(self, source: Hashed) -> Iterator[Block]:
        if self._mark.startswith((ZIP_MARK, XLS_MARK)):
            layouts, self.notes = layouts_of(open_file(self._workbook())[1])
            return map(Block, layouts)
        if self._mark.startswith(PARQUET_MARK):
            return self._of_parquet()
        is_packed = self._mark.startswith(GZIP_MARK)
        read = gzip.GzipFile(fileobj=source).read if is_packed else source.read_lines
        return self._of_text(iter(lambda: read(BLOCK_BYTES), b""), is_verbatim=not is_packed)

    def _workbook(self) -> File:
        """Under the name that its places are to have."""
        if self.place.file == str(self._given):
            return self._given
        if self.size > LARGEST_NAMED_WORKBOOK:
            raise refusal(self.place, "is too large for a workbook.", "Export it as CSV.")
        return NamedBytes(self.name, self.path.read_bytes())

    def _of_text(self, chunks: Iterator[bytes], is_verbatim: bool) -> Iterator[Block]:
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
        if encoding.startswith("utf-8") or encoding == "cp1252":
            chunks = in_one_encoding(chunks, encoding, self.notes)
        if not encoding.startswith("utf-8"):
            chunks = (text.encode() for text in codecs.iterdecode(chunks, encoding))
            is_verbatim = False
        header = layout.header
        above = header.line + sum(len(re.findall(r"\r\n?|\n", cell)) for cell in header.cells)
        header_bytes, chunks = below(above, with_line_feeds(chunks))
        blocks = cut_into_blocks(layout, chunks, above + 1)
        return _with_offsets(blocks, header_bytes) if is_verbatim else blocks

    def _of_parquet(self) -> Iterator[Block]:
        """Through text, so that one set of checks serves both. A row's number is its line."""
        source = (
            f"read_parquet({literal(glob.escape(str(self.path.resolve())))}, file_row_number=true)"
        )
        part = self._scratch / "from-parquet.csv"
        with connect(self._scratch) as database:
            table = database.sql(f"SELECT * EXCLUDE (file_row_number) FROM {source}")
            names = table.columns
            cells = ", ".join(map(_on_one_line, count(1), map(str, table.types)))
            [(rows,)] = database.sql(f"SELECT count(*) FROM {source}").fetchall()
            [layout], self.notes = layouts_of([Grid(self.place, lambda: iter([(0, names)]), ",")])
            for first in range(0, rows, PARQUET_ROWS):
                database.execute(
                    f"COPY (SELECT {cells} FROM {source} WHERE file_row_number "
                    f"BETWEEN {first} AND {first + PARQUET_ROWS - 1}) "
                    f"TO {literal(str(part))} (FORMAT csv, HEADER false)"
                )
                self.done = self.size * first // rows
                yield from cut_into_blocks(layout, iter([part.read_bytes()]), first + 1)


def _on_one_line(position: int, sql_type: str) -> str:
    if not re.search("VARCHAR|JSON", sql_type):
        return f"#{position}"
    return f"replace(replace(#{position}::VARCHAR, chr(10), ' '), chr(13), ' ')"


def _on_disk(file: File, scratch: Path) -> Path:
    """DuckDB reads only from the disk."""
    if isinstance(file, Path):
        return file
    with NamedTemporaryFile(dir=scratch, prefix="register-", delete=False) as copy:
        copy.write(file.content)
    return Path(copy.name)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _with_offsets(blocks: Iterator[Block], offset: int) -> Iterator[Block]:
    for block in blocks:
        yield replace(block, offset=offset)
        offset += len(block.content or b"")
