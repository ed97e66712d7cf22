"""Builds a line's stretches from its running times and its rows of stretches.

Offices give both from crossing point to crossing point, so a row may span halts and block posts.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import RunningTime, Station, Stretch
from railcap_core.model.tables.infrastructure import RunningTimeRow, StationRow, StretchRow

Ends = tuple[str, str]


def spans(inputs: SectionInputs, stations: Sequence[Station]) -> dict[Ends, range]:
    """The stations that a row may join, in the even direction, with the stretches between them.

    A point that is no crossing point in any scenario may be spanned in all of them.
    """
    passed = {row.station for row in inputs.rows(StationRow) if not Station.of(row).has_loop}
    return dict(_spans(stations, passed))


def build_stretches(
    inputs: SectionInputs, stations: Sequence[Station], tracks: int, scenario: str, on: date
) -> tuple[Stretch, ...]:
    joining = spans(inputs, stations)
    stretches = [
        Stretch(start.name, end.name, abs(end.km - start.km), tracks)
        for start, end in pairwise(stations)
    ]
    chain = inputs.chain(scenario)

    def place(row: RunningTimeRow | StretchRow) -> range:
        ends = (row.from_station, row.to_station)
        return joining.get(ends) or joining.get(ends[::-1]) or range(0)

    def layer(row: RunningTimeRow | StretchRow) -> tuple[int, date, int]:
        """A later layer wins, and within a layer the row for the shorter span."""
        origin = row.provenance
        return chain.index(origin.scenario), origin.valid_from or date.min, -len(place(row))

    minutes: list[dict[tuple[Direction, str], float]] = [{} for _ in stretches]
    for time in sorted(inputs.resolve_complete(RunningTimeRow, scenario, on), key=layer):
        direction: Direction = "even" if (time.from_station, time.to_station) in joining else "odd"
        lengths_km = [stretches[at].length_km for at in place(time)]
        for at, share in zip(place(time), _shares(lengths_km), strict=True):
            minutes[at][direction, time.train_class] = time.minutes * share
    for at, times in enumerate(minutes):
        running = (RunningTime(name, way, times[way, name]) for way, name in sorted(times))
        stretches[at] = replace(stretches[at], running_times=tuple(running))
    for row in sorted(inputs.resolve(StretchRow, scenario, on), key=layer):
        span = place(row)
        stretches[span.start : span.stop] = _described(stretches[span.start : span.stop], row)
    return tuple(stretches)


def _spans(stations: Sequence[Station], passed: Collection[str]) -> Iterator[tuple[Ends, range]]:
    for start, first in enumerate(stations):
        for end in range(start + 1, len(stations)):
            yield (first.name, stations[end].name), range(start, end)
            if stations[end].name not in passed:
                break


def _shares(lengths_km: Sequence[float]) -> list[float]:
    total_km = math.fsum(lengths_km)
    return [km / total_km if total_km else 1 / len(lengths_km) for km in lengths_km]


def _described(parts: Sequence[Stretch], row: StretchRow) -> list[Stretch]:
    """The blocks of a span are alike, wherever its halts lie."""
    described = [
        replace(
            part,
            tracks=row.tracks or part.tracks,
            packet_share=_given(row.packet_share, part.packet_share) or 0.0,
            gradient_even_permille=_given(row.gradient_even_permille, part.gradient_even_permille),
            gradient_odd_permille=_given(row.gradient_odd_permille, part.gradient_odd_permille),
        )
        for part in parts
    ]
    if not (row.blocks and parts):
        return described
    even_min, odd_min = (
        math.fsum(part.running_min(way) or 0.0 for part in parts) / row.blocks for way in DIRECTIONS
    )
    longest_min = (even_min, odd_min) if len(parts) > 1 and even_min and odd_min else None
    return [
        replace(part, blocks=1 if at else row.blocks, longest_block_min=longest_min)
        for at, part in enumerate(described)
    ]


def _given(value: float | None, otherwise: float | None) -> float | None:
    return otherwise if value is None else value
