"""A pull as a Parquet file: the query's columns as text, and a label that says what it is."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from railcap_core.common.messages import Message
from railcap_core.intake import limits
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.sources.values import as_mark, greatest, value_text

_LABEL_KEY = b"railcap"


@dataclass(frozen=True)
class PullLabel:
    """``asked`` is a hash of the settings that decide the rows. ``digest`` is one of the rows,
    whatever their order, and ``last`` is their greatest value of ``resume_by``."""

    source: str
    number: int
    table: str
    asked: str
    resume_by: str | None
    columns: Sequence[str] = ()
    rows: int = 0
    digest: str = ""
    last: str | None = None

    def has_rows_of(self, other: "PullLabel") -> bool:
        return (self.asked, self.columns, self.digest) == (other.asked, other.columns, other.digest)


def read_label(path: Path) -> PullLabel:
    return PullLabel(**json.loads(pq.read_metadata(path).metadata[_LABEL_KEY]))


def write_pull(
    path: Path,
    label: PullLabel,
    batches: Iterable[tuple[list[str], Sequence[Sequence[Any]]]],
    time_zone: str,
) -> PullLabel:
    """Holds one batch in memory at a time. Returns the label, completed."""
    zone, writer = ZoneInfo(time_zone), None
    count, digest, last = 0, 0, None
    try:
        for names, rows in batches:
            if writer is None:
                _check_columns(names, label.resume_by)
                label = replace(label, columns=names)
                writer = pq.ParquetWriter(
                    path, pa.schema([(name, pa.string()) for name in names]), compression="zstd"
                )
            if not rows:
                continue
            values = dict(zip(names, zip(*rows, strict=True), strict=True))
            texts = {
                name: [value_text(each, zone, name) for each in column]
                for name, column in values.items()
            }
            if label.resume_by:
                last = greatest([last, *values[label.resume_by]], label.resume_by)
            count += len(rows)
            digest += sum(map(_row_hash, zip(*texts.values(), strict=True)))
            writer.write_table(pa.table(texts, writer.schema))
            limits.check_file_size(path.stat().st_size)
        mark = None if last is None else as_mark(last)
        label = replace(label, rows=count, digest=f"{digest:x}", last=mark)
        if writer:
            writer.add_key_value_metadata({_LABEL_KEY: json.dumps(asdict(label))})
    finally:
        if writer:
            writer.close()
    return label


def adds_nothing(new: Path, old: Path) -> bool:
    """Whether the old pull has every row of the new one, as often."""
    after, before = read_label(new), read_label(old)
    if after.rows == 0:
        return True
    if after.rows > before.rows or after.columns != before.columns:
        return False

    def rows(path: Path) -> pl.LazyFrame:
        return pl.scan_parquet(path, glob=False).select(
            row=pl.struct(pl.all()).struct.json_encode()
        )

    counted = rows(new).group_by("row").len()
    known = rows(old).join(counted, on="row", how="semi").group_by("row").len("known")
    added = counted.join(known, on="row", how="left").filter(
        pl.col("len") > pl.col("known").fill_null(0)
    )
    return added.head(1).collect(engine="streaming").is_empty()


def _row_hash(cells: tuple[str | None, ...]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(cells).encode(), digest_size=16).digest())


def _check_columns(names: list[str], resume_by: str | None) -> None:
    limits.check_width(len(names))
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise UnreadableError(Message('The query gives the column "{column}" twice.', column=twice))
    if resume_by and resume_by not in names:
        raise UnreadableError(
            Message('The query gives no column "{column}" to resume by.', column=resume_by)
        )
