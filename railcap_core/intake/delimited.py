"""CSV and its kin, with any separator, as a grid. Large files stream through in chunks."""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.cut_short import check_last_row
from railcap_core.intake.decoding import utf8_blocks
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.grid import HEAD_ROWS, Grid, Record, frame_of
from railcap_core.intake.limits import UnreadableError

_SEPARATORS = ",;\t|:~^ "
_HEAD_BYTES = 2**18
# Below this, the standard library's forgiving parser is quick enough.
_LARGE_BYTES = 2**18
_MOST_ROW_BYTES = 4 * limits.MOST_COLUMNS * limits.MOST_CELL_CHARACTERS


def delimited_grid(
    path: Path, encoding: str | None, is_header: Callable[[str], bool], chosen: str | None = None
) -> Grid:
    start = next(utf8_blocks(path, encoding, _HEAD_BYTES), b"").decode(errors="ignore")
    separator = chosen or _separator(start, is_header)

    def text_of(block: bytes) -> str:
        try:
            return block.decode()
        except UnicodeDecodeError:
            deque(utf8_blocks(path, encoding), 0)  # which refuses the file, and names the row
            raise

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        first_row = 1
        for block in _whole_rows(utf8_blocks(path, encoding, trusting=True)):
            frame = _split_quickly(block, separator, width, first_row)
            if frame is None:
                records = list(_records(text_of(block), separator, first_row, strict=True))
                frame = frame_of(records, width)
            first_row += len(frame)
            yield frame

    head = _head(start, separator)
    warning = None if is_first_edition() else check_last_row(path, separator)
    return Grid(None, head, chunks, separator, warning=warning)


def _head(start: str, separator: str) -> list[Record]:
    filled = (record for record in _records(start, separator) if any(record[1]))
    return list(islice(filled, HEAD_ROWS))


def _separator(start: str, is_header: Callable[[str], bool]) -> str:
    """The one that Excel's "sep=" names, else the one that sets the most known headers apart."""
    if named := re.match(r'"?sep=(.)"?\s*$', start.partition("\n")[0]):
        return named[1]

    def known(cells: list[str]) -> int:
        """Looking a header up is slow, so what is past the limits is not looked at."""
        if len(cells) > limits.MOST_COLUMNS:
            return 0
        return sum(is_header(each) for each in cells if len(each) <= limits.MOST_CELL_CHARACTERS)

    def headers_found(separator: str) -> int:
        try:
            head = _head(start, separator) if separator in start else []
        except UnreadableError:
            return 0
        return max((known(cells) for _, cells in head), default=0)

    best = max(_SEPARATORS[:4], key=lambda each: (headers_found(each), start.count(each)))
    if best == "," and not is_first_edition():
        # Commas also stand in "Объём, т" and "12,5", while these two only ever separate.
        lines = [
            each for each in re.sub('"[^"]*"', "", start).splitlines()[:HEAD_ROWS] if each.strip()
        ]
        header = max(
            lines,
            key=lambda each: (known(each.rstrip(",").split(",")), ";" in each or "\t" in each),
            default="",
        )
        for other in ";\t":
            if other in header and sum(other in each for each in lines) > 0.7 * len(lines):
                return other
    if headers_found(best):
        return best
    other = max((best, *_SEPARATORS[4:]), key=headers_found)
    # Unknown headers often hold a known word, which must not make the space a separator.
    is_plain = headers_found(other) < 2 or (best != "," and start.count(best) >= start.count("\n"))
    return best if is_plain and best in start and not is_first_edition() else other


def _records(
    text: str, separator: str, first_row: int = 1, strict: bool = False
) -> Iterator[Record]:
    if strict:  # padding after a closing quote is harmless, but a strict reader refuses it
        text = (
            re.sub(
                f'(?<=[^"{re.escape(separator)}\n]") +(?=[{re.escape(separator)}\r\n]|$)', "", text
            )
            if separator != " "
            else text
        )
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = first_row - 1
    try:
        for number, cells in enumerate(reader, first_row):
            while cells and not cells[-1]:
                cells.pop()
            limits.check_width(len(cells), number)
            if strict and max(map(len, cells), default=0) > limits.MOST_CELL_CHARACTERS:
                raise limits.too_long(number)
            yield number, cells
    except csv.Error as error:
        if "field limit" in str(error):
            raise limits.too_long(number + 1) from None
        message = Message("A quotation mark is not closed, or stands in the middle of a cell.")
        raise UnreadableError(message, number + 1) from None


def _whole_rows(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Cuts the blocks anew at ends of lines that lie outside quotes."""
    block = next(blocks, b"")
    for following in blocks:
        end = (block.rfind(b"\n") if b"\n" in block else block.rfind(b"\r", 0, -1)) + 1
        if b'"' in block and _count(block[:end], '"') % 2:
            end = block.rfind(b"\n", 0, block.rfind(b'"', 0, end)) + 1
        if len(block) - end > _MOST_ROW_BYTES:
            raise limits.too_long()
        yield block[:end]
        block = block[end:] + following
    yield block.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def _count(block: bytes, character: str) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(character)))


def _split_quickly(block: bytes, separator: str, width: int, first_row: int) -> pl.DataFrame | None:
    """None unless every line is plainly one row of at most ``width`` cells."""
    if (
        len(block) < _LARGE_BYTES
        or separator == " "
        or f'{separator} "'.encode() in block[:_HEAD_BYTES]
    ):
        return None
    names = [str(index) for index in range(width)]
    # A first line of the full width, so that a short title does not set the number of columns.
    # Adding one copies the block, so it is done only where the block lacks one.
    is_full = block.count(separator.encode(), 0, block.find(b"\n")) == width - 1
    header = b"" if is_full and first_row > 1 else separator.join(names).encode() + b"\n"
    try:
        frame = pl.read_csv(
            header + block,
            has_header=bool(header),
            separator=separator,
            schema=dict.fromkeys(names, pl.String),
        )
    except pl.exceptions.PolarsError:
        return None
    if len(frame) != _count(block, "\n") + (not block.endswith(b"\n")):
        return None
    rows = pl.int_range(first_row, first_row + len(frame), dtype=pl.Int64)
    return frame.with_columns(pl.lit(None, pl.String).alias(str(width)), source_row=rows)
