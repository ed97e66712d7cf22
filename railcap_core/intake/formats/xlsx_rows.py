"""The plain rows of a long xlsx sheet, read a block at a time instead of a cell at a time.

A row is plain if its markup fits ``_ROW``, as that of Excel and the usual libraries does. Every
other row is left in the sheet for openpyxl, which also has the last word on what a cell means.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
from openpyxl.utils.cell import column_index_from_string

from railcap_core.intake import limits
from railcap_core.intake.grid import HEAD_ROWS, LAID_OUT_ROWS, Grid, Merged, clean

_BLOCK_BYTES = 2**22
_MOST_THREADS = 4

_ATTRIBUTES = r'(?: [A-Za-z0-9:]+="[^"<>&]*")*'
_FORMULA = rf"<f{_ATTRIBUTES}(?: ?/>|>[^<]*</f>)"
_VALUE = "<v>[^<]+</v>"
_NO_VALUE = "(?:<v ?/>|<v></v>)"
_TEXT = '<is><t(?: xml:space="preserve")?>[^<]*</t></is>'
# A formula is plain if it has a value, or gives an empty text.
_CELL = (
    r'<c r="[A-Z]{1,3}[0-9]+"(?: s="[0-9]+"| t="[A-Za-z]+")*'
    rf"(?: ?/>|>(?:(?:{_FORMULA})?{_VALUE}|{_NO_VALUE}|{_TEXT})?</c>"
    rf'| t="str">{_FORMULA}{_NO_VALUE}</c>)'
)
_ROW = rf'^r="[0-9]+"{_ATTRIBUTES}(?: ?/>|>(?:{_CELL})*</row>)$'
# Markup such as a comment could hide the rows that follow it.
_MISLEADING = "<[!?]|xmlns|</sheetData|<row[^ ]"
_OPENING = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:<\?xml version=.1\.0.(?: encoding=.(?i:utf-8).)?"
    rb"(?: standalone=.\w+.)? ?\?>)?"
    rb'\s*<worksheet[^>]* xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"[^>]*>'
    rb"(?:[^<]|<(?![!?]|sheetData))*+<sheetData>\s*"
)

# From what follows the address in each cell's markup to its text; null for a blank.
_TextsOf = Callable[[pl.Series], pl.Series]


class NotPlainError(Exception):
    """The sheet must be read cell by cell, which also names the row that breaks a limit."""


@dataclass(frozen=True)
class PlainRows:
    """``frame`` has ``source_row``, and "0", "1" and so on as far as they are used."""

    frame: pl.DataFrame
    cell_count: int
    other_xml: bytes

    def added_to(self, grid: Grid) -> Grid:
        """``grid`` has the sheet's other rows."""
        head = list(grid.head)
        for row in self.frame.head(HEAD_ROWS).iter_rows(named=True):
            number = row.pop("source_row")
            width = 1 + max(int(name) for name, text in row.items() if text)
            head.append((number, [row.get(str(index)) or "" for index in range(width)]))

        def chunks(width: int) -> Iterator[pl.DataFrame]:
            rows = pl.concat([*grid.chunks(width), self._cut_to(width)])
            yield (rows if rows["source_row"].is_sorted() else rows.sort("source_row")).rechunk()

        return replace(grid, head=sorted(head)[:HEAD_ROWS], chunks=chunks)

    def _cut_to(self, width: int) -> pl.DataFrame:
        blank = pl.lit(None, pl.String)
        used = sorted(int(name) for name in self.frame.columns if name != "source_row")
        beyond = []
        for name in (str(index) for index in used if index >= width):
            doubtful = self.frame[name].filter(~self.frame[name].str.contains("[0-9A-Za-zА-я]"))
            unseen = [text for text in doubtful.unique() if not clean(text)]
            beyond.append(pl.when(~pl.col(name).is_in(unseen)).then(name))
        return self.frame.select(
            *((pl.col(str(i)) if i in used else blank).alias(str(i)) for i in range(width)),
            pl.coalesce(*beyond, blank).alias(str(width)),
            "source_row",
        )


def plain_rows(
    xml: bytes,
    texts_of: _TextsOf,
    merged_in: Callable[[bytes], Sequence[Merged]],
    indented_styles: Sequence[int],
    zeros_are_unknown: bool,
) -> PlainRows:
    """A row is not plain if an indent, a cell merged downwards or an unknown zero bears on it."""
    opening, end = _OPENING.match(xml), xml.rfind(b"</sheetData>")
    if not opening or end < opening.end():
        raise NotPlainError
    is_merged = np.zeros(limits.MOST_SHEET_ROWS + 1, bool)
    for top, bottom, _, _ in merged_in(opening[0] + xml[end:]):
        is_merged[top : bottom + 1] |= bottom > top
    # A cell that names no style has the first.
    indented = "|".join(f' s="0*{style}"' if style else "<c " for style in indented_styles)

    def is_plain(numbers: pl.Series, rows: pl.Series) -> pl.Series:
        fits = rows.str.contains(_ROW) & pl.Series(~is_merged[numbers])
        if indented and numbers[0] <= LAID_OUT_ROWS:
            fits &= (numbers > LAID_OUT_ROWS) | ~rows.str.contains(indented)
        if zeros_are_unknown and _has_formulas(rows):
            fits &= ~rows.str.contains(f"{_FORMULA}<v>0</v>")
        return fits

    read = partial(_read_block, xml, texts_of, is_plain)
    with ThreadPoolExecutor(min(_MOST_THREADS, pl.thread_pool_size())) as pool:
        numbers, blocks = zip(*pool.map(read, _blocks(xml, opening.end(), end)), strict=True)
    if (pl.concat(numbers).diff() <= 0).any():
        raise NotPlainError
    return PlainRows(
        pl.concat([each.frame for each in blocks], how="diagonal"),
        sum(each.cell_count for each in blocks),
        b"".join([opening[0], *(each.other_xml for each in blocks), xml[end:]]),
    )


def _blocks(xml: bytes, start: int, end: int) -> Iterator[slice]:
    while start < end:
        cut = xml.find(b"<row ", start + _BLOCK_BYTES, end)
        yield slice(start, start := end if cut < 0 else cut)


def _read_block(
    xml: bytes,
    texts_of: _TextsOf,
    plain_among: Callable[[pl.Series, pl.Series], pl.Series],
    block: slice,
) -> tuple[pl.Series, PlainRows]:
    """The numbers of all the block's rows, and the plain ones."""
    pieces = pl.Series([xml[block]]).cast(pl.String).str.split("<row ").explode()
    marked = pieces[1:]
    numbers = marked.str.head(12).str.extract('^r="([0-9]+)"').cast(pl.Int64)
    if pieces[0] or numbers.has_nulls() or not numbers.is_between(1, limits.MOST_SHEET_ROWS).all():
        raise NotPlainError
    rows = marked.str.strip_chars_end(" \t\r\n")
    is_plain = plain_among(numbers, rows)
    others = marked.filter(~is_plain)
    if others.str.contains(_MISLEADING).any():
        raise NotPlainError
    frame, count = _read_rows(numbers.filter(is_plain), rows.filter(is_plain), texts_of)
    return numbers, PlainRows(frame, count, "".join("<row " + others).encode())


def _read_rows(numbers: pl.Series, rows: pl.Series, texts_of: _TextsOf) -> tuple[pl.DataFrame, int]:
    """The rows that are not empty, and the count of cells up to each row's last."""
    frame = numbers.to_frame("source_row")
    if _has_formulas(rows):
        rows = rows.str.replace_all(_FORMULA, "")
    lists = rows.str.strip_suffix("</row>").str.split('<c r="').list.slice(1)
    row = np.repeat(np.arange(len(rows)), lists.list.len().to_numpy())
    if not len(row):
        return frame.clear(), 0
    address, markup = lists.explode().drop_nulls().str.splitn('"', 2).struct.unnest()
    letters, place = _distinct(pc.ascii_rtrim(address.to_arrow(), "0123456789"))
    column = np.array([column_index_from_string(each) - 1 for each in letters])[place]
    is_last = np.diff(row, append=-1) != 0
    if (np.diff(column) <= 0)[~is_last[:-1]].any():
        raise NotPlainError
    markups, place = _distinct(markup.to_arrow())
    texts = texts_of(markups)
    is_filled = texts.is_not_null().to_numpy()[place]
    count = int((column[is_last] + 1).sum())
    row, column, place = row[is_filled], column[is_filled], place[is_filled]
    too_long = (texts.str.len_chars() > limits.MOST_CELL_CHARACTERS).any()
    if too_long or column.max(initial=0) >= limits.MOST_COLUMNS or count > limits.MOST_SHEET_CELLS:
        raise NotPlainError
    texts = texts.extend_constant(None, 1)
    for index in np.flatnonzero(np.bincount(column)):
        chosen, in_column = np.full(len(rows), len(texts) - 1), column == index
        chosen[row[in_column]] = place[in_column]
        frame = frame.with_columns(texts.gather(chosen).alias(str(index)))
    return frame.filter(np.bincount(row, minlength=len(rows)) > 0), count


def _has_formulas(rows: pl.Series) -> bool:
    return rows.str.contains("<f", literal=True).any()


def _distinct(texts: pa.Array) -> tuple[pl.Series, np.ndarray]:
    """The distinct texts, and the place of each text among them."""
    encoded = texts.dictionary_encode()
    return pl.Series(encoded.dictionary), encoded.indices.to_numpy()
