"""What the names in a stations table say beyond themselves."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import polars as pl

from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.common.station_names import station_name
from railcap_core.model.tables.infrastructure import HALT


def settle_stations(frame: pl.DataFrame) -> tuple[pl.DataFrame, list[tuple[int, Message]]]:
    """Fills a blank kind or code from the name, and tells apart two points of one name."""
    rows = frame.to_dicts()
    stated = {(row["section"], row["station"]) for row in rows if row.get("kind")}
    for row in rows:
        name = station_name(row["station"])
        row["code"] = row.get("code") or name.code
        inherits = (row["section"], row["station"]) in stated
        row["kind"] = row.get("kind") or (None if inherits else name.kind)
    warnings = list(_tell_apart(rows))
    filled = (
        pl.Series(name, [row[name] for row in rows], pl.String)
        for name in ("station", "code", "kind")
        if any(row[name] for row in rows)
    )
    return frame.with_columns(filled), warnings


def _tell_apart(rows: list[dict[str, Any]]) -> Iterator[tuple[int, Message]]:
    namesakes: dict[tuple[object, ...], list[dict[str, Any]]] = defaultdict(list)
    for row in rows:
        layer = row.get("scenario"), row.get("valid_from")
        namesakes[name_key(row["section"]), name_key(row["station"]), *layer].append(row)
    for same in namesakes.values():
        if len(same) == 1 or len({row.get("km") for row in same} - {None}) < len(same):
            continue
        by_code = len({row["code"] for row in same} - {None}) == len(same)
        # A station that stands twice with nothing but another km is more likely a slip.
        if not by_code and sum(row["kind"] != HALT for row in same) > 1:
            continue
        for row in same:
            if not by_code and row["kind"] != HALT:
                continue
            written = row["station"]
            row["station"] += f" ({row['code']})" if by_code else f" ({row['km']:.12g} km)"
            message = Message(
                'The section has several points named "{name}", so this one is called "{called}".',
                name=written,
                called=row["station"],
            )
            yield row["source_row"], message
