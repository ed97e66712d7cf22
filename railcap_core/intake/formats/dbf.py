"""dBase and FoxPro tables."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.decoding import guessed_encoding
from railcap_core.intake.formats.workbook import cell_text, limited
from railcap_core.intake.grid import Grid, grid_of
from railcap_core.intake.limits import UnreadableError

_SAMPLE_ROWS = 5000
_MEMO_TYPES = "MGP"


def dbf_grids(path: Path, setting: str | None) -> list[Grid]:
    """The field names count as row 0. Deleted records, and memos in another file, are not read."""
    from dbfread import DBF

    limits.check_read_whole(path.stat().st_size)
    options = {"ignorecase": False, "ignore_missing_memofile": True, "recfactory": list}
    raw = DBF(str(path), encoding="latin-1", raw=True, **options)
    header = raw.header
    if path.stat().st_size < header.headerlen + header.numrecords * header.recordlen:
        raise UnreadableError(Message("The file is cut short. Copy it again."))
    table = DBF(str(path), encoding=setting or _encoding(raw), **options)
    kept = [at for at, each in enumerate(table.fields) if each.type not in f"0{_MEMO_TYPES}"]

    def rows() -> Iterator[list[str]]:
        yield [table.field_names[at] for at in kept]
        for record in table:
            yield [_text(record[at][1]) for at in kept]

    return [grid_of(None, list(enumerate(limited(rows()))))]


def _text(value: Any) -> str:
    return cell_text(float(value) if hasattr(value, "as_tuple") else value)


def _encoding(raw: Any) -> str:
    """The text decides, since the header's mark of a code page is often absent or wrong."""
    texts = [name.encode("latin-1") for name in raw.field_names]
    for record in islice(raw, _SAMPLE_ROWS):
        cells = zip(raw.fields, record, strict=True)
        texts += [value.strip() for each, (_, value) in cells if each.type in "CV"]
    sample = b" ".join(text for text in texts if not text.isascii())
    marked = {0x26: "cp866", 0x65: "cp866", 0xC9: "cp1251"}.get(raw.header.language_driver)
    if not sample:
        return marked or "utf-8"
    try:
        return guessed_encoding(sample, None)
    except UnreadableError:
        if marked is None:
            raise
        return marked
