"""A whole run's results as frames, from which only the rows that are asked for become objects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl

from railcap_core.model.results import Results
from railcap_core.model.tables import ALL_RESULT_TABLES, NETWORK_TABLES
from railcap_core.model.tables.spec import Row
from railcap_core.warehouse.connection import Connection, fetch
from railcap_core.warehouse.results import NETWORK, stored_tables
from railcap_core.warehouse.runs import Run

# The column that names a row's section, or NETWORK. Some network tables have `section` too.
OWNER = "_owner"

Frames = Mapping[str, pl.DataFrame]


def read_frames(con: Connection, run: Run) -> Frames:
    """The tables that have rows, each in the order of its sections and its key."""
    frames = {}
    has_network = "run_networks" in stored_tables(con, "ledger")
    for name in sorted(stored_tables(con, "result").intersection(ALL_RESULT_TABLES)):
        of_network = name in NETWORK_TABLES
        if of_network and not has_network:
            continue
        ledger, owner = (
            ("run_networks", f"'{NETWORK}'") if of_network else ("run_sections", "o.section")
        )
        order = "".join(f'r."{column}", ' for column in ALL_RESULT_TABLES[name].key)
        frame = con.sql(
            f"SELECT {owner} AS {OWNER}, r.* EXCLUDE (calculation_id) FROM result.{name} r "
            f"JOIN ledger.{ledger} o USING (calculation_id) WHERE o.run_id = {run.run_id:d} "
            f"ORDER BY {OWNER}, {order}r.rowid"
        ).pl()
        if frame.height:
            frames[name] = frame
    return frames


def read_hashes(con: Connection, run: Run) -> dict[str, str]:
    """The hash of each section's results, in the order of the sections."""
    rows = fetch(con, f"FROM ledger.run_sections WHERE run_id = {run.run_id:d} ORDER BY section")
    return {row["section"]: row["results_sha256"] for row in rows}


def results_by_owner(frames: Frames) -> dict[str, Results]:
    tables: dict[str, dict[str, _Slice]] = {}
    for name, frame in frames.items():
        first, cells = 0, frame.drop(OWNER)
        for length, owner in frame[OWNER].rle().struct.unnest().iter_rows():
            tables.setdefault(owner, {})[name] = _Slice(cells, first, length)
            first += length
    return {owner: Results.from_stored(own) for owner, own in tables.items()}


@dataclass(frozen=True)
class _Columns:
    cells: dict[str, list[Any]]

    def __iter__(self) -> Iterator[Row]:
        rows = zip(*self.cells.values(), strict=True)
        return (dict(zip(self.cells, row, strict=True)) for row in rows)


@dataclass(frozen=True, eq=False)
class _Slice:
    frame: pl.DataFrame
    first: int
    length: int

    def __iter__(self) -> Iterator[Row]:
        return iter(self.frame.slice(self.first, self.length).rows(named=True))

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker is sent these rows alone, and not the frame of all sections."""
        return _Columns, (self.frame.slice(self.first, self.length).to_dict(as_series=False),)
