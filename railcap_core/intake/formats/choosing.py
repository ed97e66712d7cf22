"""Tells a file's format by its content, since the ending often misleads."""

import codecs
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from railcap_core.intake import limits
from railcap_core.intake.decoding import utf8_blocks
from railcap_core.intake.edition import is_first_edition
from railcap_core.intake.formats.dbf import dbf_grids
from railcap_core.intake.formats.excel_xml import NAMESPACE, excel_xml_grids
from railcap_core.intake.formats.ods import is_ods, ods_grids
from railcap_core.intake.formats.parquet import parquet_grid
from railcap_core.intake.formats.web_page import web_page_grids
from railcap_core.intake.formats.xls import xls_grids
from railcap_core.intake.grid import Grid

_START_BYTES = 4096
_MARKUP = re.compile(
    r"\s*<(\?xml|!doctype|!--|html|head|meta|body|table|style|div|h\d|p\b|(\w+:)?workbook)",
    re.IGNORECASE,
)


def reader_for(path: Path, name: str, encoding: str | None) -> Callable[[], list[Grid]] | None:
    """None for plain text."""
    with path.open("rb") as file:
        start = file.read(_START_BYTES)
    if start.startswith(b"PK\3\4"):
        return lambda: _packed_grids(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return lambda: xls_grids(path)
    if start.startswith(b"PAR1"):
        return lambda: [parquet_grid(path)]
    if name.lower().endswith(".dbf"):
        return lambda: dbf_grids(path, encoding)
    if is_first_edition():
        return None
    plain = start.replace(b"\0", b"").decode("ascii", "ignore")
    return (lambda: _markup_grids(path, plain, encoding)) if _MARKUP.match(plain) else None


def _packed_grids(path: Path) -> list[Grid]:
    if is_ods(path):
        return ods_grids(path)
    from railcap_core.intake.formats.xlsx import xlsx_grids  # openpyxl is slow to import

    return xlsx_grids(path)


def _markup_grids(path: Path, start: str, encoding: str | None) -> list[Grid]:
    limits.check_read_whole(path.stat().st_size)
    if named := re.search(r"(?:charset|encoding)=[\"']?([\w-]+)", start, re.IGNORECASE):
        with suppress(LookupError):
            page = codecs.lookup(named[1]).name
            encoding = encoding or (page if page in ("cp1251", "cp866", "koi8-r") else None)
    text = b"".join(utf8_blocks(path, encoding)).decode()
    is_workbook = NAMESPACE in start and re.search(r"<(\w+:)?Workbook\b", start)
    return excel_xml_grids(text) if is_workbook else web_page_grids(text)
