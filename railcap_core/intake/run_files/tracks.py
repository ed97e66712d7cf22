"""Reads a TTOBench track: stops, speed limits, gradients and curves, each in its own list."""

from bisect import bisect_right
from itertools import pairwise

from railcap_core.common.messages import Message
from railcap_core.intake.run_files.document import Node
from railcap_core.studies.traction.formulas import curve_resistance
from railcap_core.studies.traction.journey import RunningPath
from railcap_core.studies.traction.route import Route, Segment

_UNITS = ("m", "km/h", "permil")

_Steps = list[tuple[float, float]]


def position_m(node: Node) -> float:
    return node.number(-2e7, 2e7, "m")


def limit_kmh(node: Node) -> float:
    return node.number(1, 1e6, "km/h")


def permille(node: Node) -> float:
    return node.number(-300, 300, "‰")


def read_track(document: Node, file_name: str) -> RunningPath:
    stop_rows = _values(document.need("stops"), at_least=2)
    stops_m = _rising([(position_m(row), row) for row in stop_rows])
    limits = _steps(document.need("speed limits"), "speed", stops_m[0])
    gradients, curvatures = document.get("gradients"), document.get("curvatures")
    level = [(stops_m[0], 0.0)]
    slopes = _steps(gradients, "gradient", stops_m[0]) if gradients else level
    curves = _curves(curvatures, stops_m[0]) if curvatures else level
    starts_m = {max(start, stops_m[0]) for start, _ in (*limits, *slopes, *curves)}
    segments = tuple(
        Segment(start, _at(limits, start), _at(slopes, start) + _at(curves, start))
        for start in sorted(starts_m)
    )
    metadata = document.get("metadata")
    name = metadata.get("id") if metadata else None
    return RunningPath(name.text() if name else file_name, Route(segments), tuple(stops_m))


def _values(listed: Node, at_least: int = 1) -> list[Node]:
    unit, units = listed.get("unit"), listed.get("units")
    for node in [units.need(key) for key in units.names()] if units else [unit] if unit else []:
        if node.text() not in _UNITS:
            node.refuse(
                Message(
                    '"{text}" is not one of {names}.', text=node.text(), names=", ".join(_UNITS)
                )
            )
    return listed.need("values").rows(at_least)


def _rising(placed: list[tuple[float, Node]], from_m: float | None = None) -> list[float]:
    if from_m is not None and placed[0][0] > from_m:
        placed[0][1].refuse(Message("the list must begin at the first stop."))
    for (before_m, _), (at_m, node) in pairwise(placed):
        if at_m <= before_m:
            node.refuse(Message("positions must rise."))
    return [at_m for at_m, _ in placed]


def _steps(listed: Node, name: str, from_m: float) -> _Steps:
    rows = [row.cells("position", name) for row in _values(listed)]
    starts_m = _rising([(position_m(position), position) for position, _ in rows], from_m)
    read = limit_kmh if name == "speed" else permille
    return [(start_m, read(value)) for start_m, (_, value) in zip(starts_m, rows, strict=True)]


def _curves(listed: Node, from_m: float) -> _Steps:
    """A transition curve gets its mean resistance."""
    rows = [row.cells("position", "radius at start", "radius at end") for row in _values(listed)]
    starts_m = _rising([(position_m(row[0]), row[0]) for row in rows], from_m)
    curves = []
    for start_m, (_, *radii) in zip(starts_m, rows, strict=True):
        first, last = (_signed_resistance(radius) for radius in radii)
        total = abs(first) + abs(last)
        # Through an S-bend the curvature passes zero, so its mean size is less.
        mean = total / 2 if first * last >= 0 else (first**2 + last**2) / (2 * total)
        curves.append((start_m, mean))
    return curves


def _signed_resistance(radius: Node) -> float:
    radius_m = radius.number(float("-inf"), float("inf"))
    if abs(radius_m) < 10:
        radius.refuse(Message('a radius is 10 m or more; straight track has "infinity".'))
    return curve_resistance(radius_m)


def _at(steps: _Steps, at_m: float) -> float:
    return steps[bisect_right(steps, at_m, key=lambda step: step[0]) - 1][1]
