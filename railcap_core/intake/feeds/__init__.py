"""Reads timetables from GTFS feeds and railML 2 files."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from railcap_core.common.errors import Place, Problem
from railcap_core.intake.feeds import gtfs, railml
from railcap_core.intake.feeds.records import FeedError
from railcap_core.intake.limits import UnreadableError
from railcap_core.model.tables.spec import InputTable


def is_feed(name: str) -> bool:
    return name.lower().endswith(("/", ".zip", ".railml", ".xml"))


def read_feed(
    path: Path, name: str, sink: Callable[[InputTable, str | None, pl.DataFrame], None]
) -> list[Problem]:
    """A GTFS feed's own files count as its sheets."""
    try:
        parts = gtfs.read(path) if name.lower().endswith(("/", ".zip")) else railml.read(path)
    except UnreadableError as error:
        sheet, column = (
            (error.sheet, error.column) if isinstance(error, FeedError) else (None, None)
        )
        return [Problem(Place(name, sheet, error.row, column), error.message)]
    for table, sheet, rows in parts:
        sink(table, sheet, pl.DataFrame(rows, infer_schema_length=None))
    return []
