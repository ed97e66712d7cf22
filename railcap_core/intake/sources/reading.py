"""Reads a pull into its table, by the rules that hold for a file."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from railcap_core.intake.formats.parquet import parquet_grid
from railcap_core.intake.grid import EXACT, HEAD_ROWS, Grid
from railcap_core.intake.headers import vocabularies_of
from railcap_core.intake.plain import read_tidy
from railcap_core.intake.sources.pull_file import read_label
from railcap_core.intake.tracking.export import export_layout, read_export
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.model.settings import Settings
from railcap_core.model.tables.spec import Kind


def read_pull(path: Path, name: str, settings: Settings, sink: Sink) -> Outcome:
    label = read_label(path)
    vocabulary = vocabularies_of(settings).by_table[label.table]
    matches = [vocabulary.match(each) for each in label.columns]
    # A column that is there only to resume by is not the table's, and needs no warning.
    kept = [i for i, each in enumerate(label.columns) if matches[i] or each != label.resume_by]
    has_point = settings.intake.for_file(name).decimal != ","

    def cells(index: int) -> pl.Expr:
        """SQLite keeps exact decimals as text, and a point in them sets off no thousands."""
        found, column = matches[index], pl.col(str(index))
        is_number = has_point and found and found.column.kind is Kind.NUMBER
        return column.str.replace(r"^(-?\d+\.\d+)$", f"${{1}}{EXACT}") if is_number else column

    def chunks(width: int) -> Iterator[pl.DataFrame]:
        blank = pl.lit(None, pl.String)
        columns = [*map(cells, kept), *[blank] * (width + 1 - len(kept))]
        for chunk in parquet_grid(path).chunks(len(label.columns)):
            yield chunk.select(*(c.alias(str(i)) for i, c in enumerate(columns)), "source_row")

    first = pl.read_parquet(path, n_rows=HEAD_ROWS - 1, glob=False).rows()
    head = [(n, [row[i] or "" for i in kept]) for n, row in enumerate([label.columns, *first])]
    grid = Grid(None, head, chunks)
    if label.table == "wagon_flows" and (layout := export_layout(grid, settings.aliases.headers)):
        return read_export(name, grid, layout, settings, sink)
    return read_tidy(name, grid, vocabulary.table, settings, sink)
