"""Changes to a section that a planner wants to try, as the input rows of a scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line, Station, Stretch
from railcap_core.model.tables.infrastructure import FREIGHT, RunningTimeRow
from railcap_core.model.tables.planning import FixedStretchRow
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.traction import ProfileRow
from railcap_core.studies.capacity.formulas import TONNES_PER_MT
from railcap_core.studies.planning.upgrading import halves

Rows = dict[str, list[dict[str, Any]]]  # by input table


class ExpectedTraffic(NamedTuple):
    year: int
    net_mt: float
    basis: str  # total or additional


@dataclass(frozen=True)
class Changes:
    """``norms`` has cells of the sections table. Stretches go by their place in ``spans_of``."""

    norms: Mapping[str, float] = field(default_factory=dict)
    pairs: Mapping[str, float] = field(default_factory=dict)
    loops: Sequence[int] = ()
    second_tracks: Sequence[int] = ()
    demand: ExpectedTraffic | None = None

    @property
    def of_line(self) -> bool:
        return bool(self.norms or self.pairs or self.loops or self.second_tracks)


@dataclass(frozen=True)
class Span:
    """The line between two crossing points. ``fixed`` says that it cannot be rebuilt."""

    stations: Sequence[Station]
    stretches: Sequence[Stretch]
    fixed: FixedStretchRow | None

    @property
    def is_single(self) -> bool:
        return any(each.tracks == 1 for each in self.stretches)

    @property
    def length_km(self) -> float:
        return abs(self.stations[-1].km - self.stations[0].km)


def spans_of(inputs: SectionInputs, line: Line) -> list[Span]:
    last = len(line.stretches)
    points = [at for at, each in enumerate(line.stations) if each.has_loop or at in (0, last)]
    spans = []
    for start, end in pairwise(points):
        stations = line.stations[start : end + 1]
        names = {each.name for each in stations}
        fixed = (row for row in inputs.rows(FixedStretchRow) if _pair(row) <= names)
        spans.append(Span(stations, line.stretches[start:end], next(fixed, None)))
    return spans


def scenario_rows(inputs: SectionInputs, line: Line, changes: Changes, name: str) -> Rows:
    """No scenario changes the traffic, so the demand is a forecast of the same name."""
    spans = spans_of(inputs, line)
    layers: list[tuple[str, dict[str, Any]]] = (
        [("sections", dict(changes.norms))] if changes.norms else []
    )
    layers += [("services", {"train_class": k, "pairs": n}) for k, n in changes.pairs.items()]
    for at in sorted({*changes.loops, *changes.second_tracks}):
        span, is_doubled = spans[at], at in changes.second_tracks
        if at in changes.loops and len(span.stretches) == 1:
            layers += _new_loop(inputs, line, span, changes, is_doubled)
            continue
        if at in changes.loops:
            layers.append(("stations", _point_made_loop(span)))
        if is_doubled:
            layers += [("stretches", {**_ends(each), "tracks": 2}) for each in span.stretches]
    rows: Rows = {"scenarios": [{"scenario": name, "based_on": CURRENT}]} if layers else {}
    for table, cells in layers:
        rows.setdefault(table, []).append({"section": inputs.section, "scenario": name, **cells})
    if changes.demand:
        rows["forecasts"] = [_forecast(inputs.section, inputs.month, changes.demand, name)]
    return rows


def _forecast(section: str, month: date, demand: ExpectedTraffic, name: str) -> dict[str, Any]:
    return {
        "forecast": name,
        "issued_on": month,
        "section": section,
        "year": demand.year,
        "net_t": float(round(demand.net_mt * TONNES_PER_MT)),
        "basis": demand.basis,
    }


def _point_made_loop(span: Span) -> dict[str, Any]:
    """Of the halts and posts on the way, the one nearest to the middle."""
    middle_km = (span.stations[0].km + span.stations[-1].km) / 2
    point = min(span.stations[1:-1], key=lambda each: abs(each.km - middle_km))
    cells = {"station": point.name, "kind": "loop"}
    return {**cells, "tracks": 2} if point.tracks == 1 else cells


def _new_loop(
    inputs: SectionInputs, line: Line, span: Span, changes: Changes, is_doubled: bool
) -> Iterator[tuple[str, dict[str, Any]]]:
    """In the middle, as in a programme of upgrades."""
    pieces = halves(span.stretches[0], line.norms.signalling == "automatic")
    km = round((span.stations[0].km + span.stations[-1].km) / 2, 6)
    yield "stations", {"station": pieces[0].to_station, "km": km, "kind": "loop"}
    # Where a profile gives the times, a typed half would hide the climb or the heavier train.
    typed = {_pair(row) for row in inputs.resolve(RunningTimeRow) if row.train_class == FREIGHT}
    is_reweighted = any(name.startswith("weight") for name in changes.norms)
    is_typed = frozenset(each.name for each in span.stations) in typed
    by_profile = inputs.has(ProfileRow) and (is_reweighted or not is_typed)
    for piece in pieces:
        described = {
            "tracks": 2 if is_doubled else piece.tracks,
            "blocks": piece.blocks,
            "packet_share": piece.packet_share,
            "gradient_even_permille": piece.gradient_even_permille,
            "gradient_odd_permille": piece.gradient_odd_permille,
        }
        yield "stretches", {**_ends(piece), **described}
        for time in piece.running_times:
            if not (by_profile and time.train_class == FREIGHT):
                start, end = piece.ends(time.direction)
                cells = {"train_class": time.train_class, "minutes": round(time.minutes, 6)}
                yield "running_times", {"from_station": start, "to_station": end, **cells}


def _ends(stretch: Stretch) -> dict[str, str]:
    return {"from_station": stretch.from_station, "to_station": stretch.to_station}


def _pair(row: RunningTimeRow | FixedStretchRow) -> frozenset[str]:
    return frozenset((row.from_station, row.to_station))
