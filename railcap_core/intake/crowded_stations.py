"""Refuses a timetable with more trains than a line can carry, before its conflicts are sought."""

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.model.limits import MOST_PAIRS_A_DAY


def crowded_stations(rows: pl.DataFrame) -> list[tuple[int, Message]]:
    """For each section's fullest station that is past the limit, its last row and the fault."""
    fullest = (
        rows.group_by("section", "station")
        .agg(trains=pl.col("train").n_unique(), row=pl.col("source_row").max())
        .filter(pl.col("trains") > 2 * MOST_PAIRS_A_DAY)
        .sort("trains", "row", descending=[True, False])
        .unique("section", keep="first", maintain_order=True)
    )
    return [
        (
            row,
            Message(
                "{count} trains pass {station}, and the limit is {most} a day. A timetable holds "
                "the trains of one day.",
                count=trains,
                station=station,
                most=2 * MOST_PAIRS_A_DAY,
            ),
        )
        for _, station, trains, row in fullest.iter_rows()
    ]
