"""Keeps a bulk table's repeated texts once: compressing them in every row slows a large load.

packed.<table>          each row's other cells, and its label_id
packed.<table>_labels   each combination of texts in a file, with the first row that has it
input.<table>           a view that joins them, and reads like any other input table
"""

import polars as pl

from railcap_core.model.tables.spec import Column, InputTable, Kind


def is_label(column: Column) -> bool:
    is_text = column.kind.sql_type == "VARCHAR" and column.kind is not Kind.CODE
    return is_text or column.kind is Kind.BOOLEAN


def rows_table(table: InputTable) -> str:
    return f"packed.{table.name}" if table.bulk else f"input.{table.name}"


def labels_table(table: InputTable) -> str:
    """Where the table's names are stored, with file_id, source_sheet and source_row."""
    return f"packed.{table.name}_labels" if table.bulk else f"input.{table.name}"


def joined_view_sql(table: InputTable) -> str:
    cells = ", ".join(f'"{name}"' for name in table.by_name)
    return (
        f"CREATE OR REPLACE VIEW input.{table.name} AS "
        f"SELECT {cells}, file_id, source_sheet, cells.source_row "
        f"FROM {rows_table(table)} AS cells JOIN {labels_table(table)} USING (file_id, label_id)"
    )


class Labels:
    """Numbers the combinations in one sheet, from ``first_id`` on."""

    def __init__(self, table: InputTable, rows: pl.DataFrame, first_id: int) -> None:
        self._names = [c.name for c in table.columns if is_label(c) and c.name in rows.columns]
        self._first_id = first_id
        self.found = rows.clear().select(*self._names, "source_row", label_id=pl.col("source_row"))

    def packed(self, rows: pl.DataFrame) -> pl.DataFrame:
        ids = self._ids(rows)
        if ids.has_nulls():
            new = rows.filter(ids.is_null()).select(*self._names, "source_row")
            new = new.unique(self._names, keep="first", maintain_order=True)
            numbers = pl.int_range(pl.len()) + self._first_id + len(self.found)
            self.found = pl.concat([self.found, new.with_columns(label_id=numbers)])
            ids = self._ids(rows)
        return rows.drop(self._names).with_columns(ids)

    def _ids(self, rows: pl.DataFrame) -> pl.Series:
        known = self.found.drop("source_row")
        return rows.select(self._names).join(
            known, self._names, "left", nulls_equal=True, maintain_order="left"
        )["label_id"]
