"""The texts of many xlsx cells at once. Each is what ``cell_text`` makes of openpyxl's value."""

import io
from typing import Any

import numpy as np
import polars as pl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.strings import read_string_table
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring

from railcap_core.intake.formats.workbook import cell_text
from railcap_core.intake.grid import EXACT

# Text that XML neither changes nor refuses.
_LITERAL = r"[^<>&\x00-\x1f\x{fffe}\x{ffff}]"
_SHARED = rf'^<t(?: xml:space="preserve")?>({_LITERAL}*)</t></si>\s*$'
_TABLE = (
    r'^\x{feff}?(<\?xml version="1.0"( encoding="(?i:utf-8)")?( standalone="yes")? ?\?>)?\s*'
    rf'<sst( \w+="\d+")* xmlns="{SHEET_MAIN_NS}"( \w+="\d+")*>\s*$'
)
# Days that are neither a time of day, nor in 1900, nor near the calendar's end.
_FIRST_DAY, _LAST_DAY = 1000, 1_000_000


def shared_strings(xml: bytes) -> list[str] | None:
    """None where the table's markup is unusual. openpyxl reads the texts that are not literal."""
    body, end, rest = xml.rpartition(b"</sst>")
    pieces = pl.Series([body]).cast(pl.String).str.split("<si>").explode()
    if not pieces[:1].str.contains(_TABLE).all():
        return None
    texts = pieces[1:].str.extract(_SHARED).str.replace_all("x005F_", "", literal=True)
    others = pieces[1:].filter(texts.is_null())
    if others.str.contains("<[!?]|<si[ /]|xmlns").any():
        return None
    table = "".join([pieces[0], *("<si>" + others)]).encode() + end + rest
    read = pl.Series(read_string_table(io.BytesIO(table)), dtype=pl.String)
    return texts.scatter(texts.is_null().arg_true(), read).to_list()


class CellTexts:
    """Takes what follows the address in each cell's markup, such as `` s="1"><v>5</v></c>``."""

    def __init__(self, sheet: Any) -> None:
        self._sheet, self._book = sheet, sheet.parent
        self._shared = pl.Series(sheet._shared_strings, dtype=pl.String)

    def __call__(self, markups: pl.Series) -> pl.Series:
        attributes, content = markups.str.splitn(">", 2).struct.unnest()
        cells = pl.DataFrame({"attributes": attributes, "content": content}).with_row_index()
        texts = pl.Series(dtype=pl.String).extend_constant(None, len(cells))
        for (written,), alike in cells.group_by("attributes"):
            if not written.endswith("/"):
                texts.scatter(alike["index"], self._usual(written, alike["content"]))
        left = texts.is_null().arg_true()
        texts.scatter(left, self._one_by_one(markups.gather(left)))
        return texts.replace("", None)

    def _usual(self, attributes: str, content: pl.Series) -> pl.Series:
        """Cells of one type and style; null for those that need a closer look."""
        cell = fromstring(f"<c{attributes}/>")
        kind, style = cell.get("t", "n"), int(cell.get("s", 0))
        shown_as = ReadOnlyCell(self._sheet, 1, 1, None, style_id=style).number_format
        if kind == "inlineStr":
            text = content.str.strip_prefix("<is><t>").str.strip_suffix("</t></is></c>")
            return _where(text.str.contains(f"^{_LITERAL}+$"), text)
        value = content.str.strip_prefix("<v>").str.strip_suffix("</v></c>")
        if kind == "s":
            return self._shared.gather(value.cast(pl.UInt32, strict=False))
        if kind == "str":
            return _where(value.str.contains(f"^{_LITERAL}+$"), value)
        if kind != "n" or style in self._book._timedelta_formats:
            return value.clear(len(value))
        if style in self._book._date_formats:
            return self._moments(value)
        return _numbers(value, shown_as)

    def _moments(self, value: pl.Series) -> pl.Series:
        """openpyxl rounds to a millisecond, and ``cell_text`` then to a second."""
        days = value.cast(pl.Float64, strict=False)
        is_usual = days.is_between(_FIRST_DAY, _LAST_DAY).fill_null(False)
        day, fraction = np.divmod(np.where(is_usual, days, 0), 1)
        seconds = day * 86400 + (np.rint(fraction * 86400 * 1000) + 500) // 1000
        moments = np.datetime64(self._book.epoch, "ms") + seconds.astype("timedelta64[s]")
        return _where(is_usual, pl.Series(moments).dt.to_string("%F %T"))

    def _one_by_one(self, markups: pl.Series) -> pl.Series:
        book = self._book
        parser = WorkSheetParser(
            io.BytesIO(),
            self._sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        row = fromstring(f'<row xmlns="{SHEET_MAIN_NS}">{"".join("<c" + markups)}</row>')
        cells = (ReadOnlyCell(self._sheet, **parser.parse_cell(each)) for each in row)
        return pl.Series(
            [cell_text(cell.value, cell.number_format) for cell in cells], dtype=pl.String
        )


def _numbers(value: pl.Series, shown_as: str) -> pl.Series:
    """A number of up to 15 digits, written in the shortest way, is its own text."""
    if not (padded := cell_text(0, shown_as)).endswith(EXACT):
        return _where(value.str.contains("^[1-9][0-9]*$"), value.str.zfill(len(padded)))
    is_own = value.str.contains(r"^-?[1-9][0-9]*(\.[0-9]*[1-9])?$") & (value.str.len_bytes() <= 15)
    texts = _where(is_own, value + EXACT)
    longer = (~is_own & value.str.contains(r"^-?[0-9]+\.[0-9]+$")).arg_true()
    rounded = [cell_text(float(each)) for each in value.gather(longer)]
    return texts.scatter(longer, pl.Series(rounded, dtype=pl.String))


def _where(is_kept: pl.Series, texts: pl.Series) -> pl.Series:
    return texts.zip_with(is_kept, texts.clear(len(texts)))
