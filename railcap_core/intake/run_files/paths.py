"""Reads a railtoolkit running path, or a TTOBench track."""

from itertools import pairwise
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.intake.run_files.document import Node, choose_entry, read_root
from railcap_core.intake.run_files.tracks import limit_kmh, permille, position_m, read_track
from railcap_core.studies.traction.journey import REFERENCE_POINTS, Point, RunningPath
from railcap_core.studies.traction.route import Route, Segment

_Row = tuple[float, Node, Node | None, Node | None]


def read_path(file: Path, path_id: str | None, notes: list[Message]) -> RunningPath:
    """What was assumed is added to ``notes``."""
    document = read_root(file)
    if document.get("speed limits"):
        return read_track(document, file.name)
    if document.get("trains", "train", "vehicles") and not document.get("paths", "path"):
        document.refuse(Message("this is rolling stock. Give the train first and the path second."))
    entry = choose_entry(document.need("paths", "path"), path_id, "--path", notes)
    sections = entry.need("characteristic_sections")
    rows = [_row(row) for row in sections.rows(at_least=2)]
    sign = _order(rows, sections, notes)
    start_m, end_m = sign * rows[0][0], sign * rows[-1][0]
    if end_m - start_m < 1:
        sections.refuse(Message("the path is shorter than a metre. Positions are in metres."))
    points = entry.get("points_of_interest")
    return RunningPath(
        entry.label(file.name),
        Route(_segments(rows, sign), sign),
        (start_m, end_m),
        tuple(_point(row, sign) for row in points.rows()) if points else (),
    )


def _row(row: Node) -> _Row:
    """Version 2022.05 has lists. 2024.07 names the values, and leaves out those that stay."""
    if not isinstance(row.value, dict):
        position, speed, resistance = row.cells("position", "speed", "resistance")
        return position_m(position), row, speed, resistance
    for key in row.names():
        if key not in ("position", "speed", "resistance"):
            row.refuse(Message('"{key}" is not position, speed or resistance.', key=key))
    return position_m(row.need("position")), row, row.get("speed"), row.get("resistance")


def _order(rows: list[_Row], sections: Node, notes: list[Message]) -> int:
    """Puts the rows in the order of travel. Returns -1 for a run towards lower km."""
    steps_m = [after[0] - row[0] for row, after in pairwise(rows)]
    if min(steps_m) >= 0:
        return 1
    if max(steps_m) <= 0:
        notes.append(
            sections.remark(Message("positions fall, so the train runs towards lower km."))
        )
        return -1
    notes.append(sections.remark(Message("the rows are out of order, and are sorted by position.")))
    rows.sort(key=lambda row: row[0])
    return 1


def _segments(rows: list[_Row], sign: int) -> tuple[Segment, ...]:
    """Of rows at one position the last holds. The row at the end only marks it."""
    segments: list[Segment] = []
    limit, resistance = None, None
    for (position, row, speed_cell, resistance_cell), after in pairwise(rows):
        limit = limit_kmh(speed_cell) if speed_cell else limit
        resistance = permille(resistance_cell) if resistance_cell else resistance
        if after[0] == position:
            continue
        if limit is None or resistance is None:
            row.refuse(Message("the first row needs both a speed and a resistance."))
        segments.append(Segment(sign * position, limit, resistance))
    return tuple(segments)


def _point(row: Node, sign: int) -> Point:
    if isinstance(row.value, dict):
        position, name = row.need("position"), row.need("id", "label", "name")
        measure = row.need("measure")
    else:
        position, name, measure = row.cells("position", "label", "measure")
    if measure.text() not in REFERENCE_POINTS:
        measure.refuse(Message('"{text}" is not front, middle or rear.', text=measure.text()))
    return Point(name.text(), sign * position_m(position), measure.text())
