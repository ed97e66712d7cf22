"""Where trains can cross, and the stretches that run between those points."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, RunningTime, Station, Stretch
from railcap_core.model.tables.infrastructure import HALT
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.traction.formulas import STOPPING_ALLOWANCE_M

# Two trains of a packet wait while a third passes.
PACKET_TRACKS = 3


def holds(station: Station, length_m: float) -> bool:
    """Whether a train can stand on the station's tracks. Tracks of unknown length hold any."""
    return (station.track_length_m or math.inf) + ROUNDING_SLACK >= length_m + STOPPING_ALLOWANCE_M


def within_single_track(line: Line) -> list[int]:
    """The positions of the stations that have single track on both sides."""
    pairs = enumerate(pairwise(line.stretches), 1)
    return [at for at, (before, after) in pairs if before.tracks == after.tracks == 1]


def too_short(line: Line) -> list[int]:
    """The positions of the crossing points that cannot hold the line's longest freight train."""
    length_m = line.longest_train.length_m
    return [
        at
        for at in within_single_track(line)
        if line.stations[at].has_loop and not holds(line.stations[at], length_m)
    ]


def overrun(line: Line) -> list[int]:
    """The positions of the stations where the longest train must stand, and cannot.

    Those are the two ends. On double track, some station must hold a train that is overtaken.
    """
    length_m = line.longest_train.length_m
    last = len(line.stations) - 1
    loops = {at: each for at, each in enumerate(line.stations) if each.has_loop}
    short = [at for at, each in loops.items() if not holds(each, length_m)]
    holds_nowhere = all(
        at in short or (at in (0, last) and not each.track_length_m) for at, each in loops.items()
    )
    if holds_nowhere and any(each.tracks > 1 for each in line.stretches):
        return short
    return [at for at in short if at in (0, last)]


def newly_overrun(today: Line, other: Line) -> list[int]:
    """The positions in ``overrun(other)`` that are new.

    Where today's trains overrun too, only an end station that holds them counts as new.
    """
    before, after = overrun(today), overrun(other)
    if not before:
        return after
    ends = {0: 0, len(other.stations) - 1: len(today.stations) - 1}
    return [at for at in after if at in ends and ends[at] not in before]


def without_loop(line: Line) -> list[int]:
    """The positions of the stations that end no stretch.

    On double track only a halt is one: any other station has signals, and so ends a block.
    """
    single = within_single_track(line)
    return [
        at
        for at, (before, after) in enumerate(pairwise(line.stretches), 1)
        if (at in single and not line.stations[at].has_loop)
        or (before.tracks == after.tracks and line.stations[at].kind == HALT)
    ]


def halts(line: Line) -> list[int]:
    """The positions of the stations that end no block."""
    return [at for at in without_loop(line) if line.stations[at].kind == HALT]


def is_on_single_track(line: Line, position: int) -> bool:
    return any(each.tracks == 1 for each in line.stretches_at(position))


def joined(line: Line, passed: Collection[int]) -> Line:
    """The line without the stations at these positions. Running times add up across them."""
    if not passed:
        return line
    kept = [at for at in range(len(line.stations)) if at not in passed]
    return replace(
        line,
        stations=tuple(line.stations[at] for at in kept),
        stretches=tuple(
            _as_one(line.stretches[start:end], line.stations[start + 1 : end])
            for start, end in pairwise(kept)
        ),
    )


def lacking_third_track(line: Line) -> list[int]:
    """The positions of the stations at which packets of two cannot cross."""

    def borders_double_track(at: int) -> bool:
        return any(each.tracks > 1 for each in line.stretches_at(at))

    return [
        at
        for at, station in enumerate(line.stations)
        if (station.tracks or PACKET_TRACKS) < PACKET_TRACKS and not borders_double_track(at)
    ]


def with_packets_that_cross(line: Line) -> Line:
    """A stretch keeps its packets only where the stations at both its ends have a third track."""
    lacking = set(lacking_third_track(line))
    stretches = tuple(
        replace(stretch, packet_share=0.0) if lacking & {at, at + 1} else stretch
        for at, stretch in enumerate(line.stretches)
    )
    return replace(line, stretches=stretches)


def _as_one(parts: Sequence[Stretch], between: Sequence[Station]) -> Stretch:
    if len(parts) == 1:
        return parts[0]
    times = []
    for time in parts[0].running_times:
        minutes = [part.running_min(time.direction, time.train_class) for part in parts]
        if None not in minutes:
            times.append(
                RunningTime(time.train_class, time.direction, math.fsum(filter(None, minutes)))
            )
    even, odd = (_blocks_min(parts, between, way) for way in DIRECTIONS)
    longest_min = (max(even), max(odd)) if max(even) and max(odd) else None
    if len(stated := {part.longest_block_min for part in parts}) == 1:
        longest_min = stated.pop() or longest_min  # one row gave the blocks of the whole span
    busiest: dict[str, float] = {}
    for train_class, pairs in (each for part in parts for each in part.service_pairs):
        busiest[train_class] = max(pairs, busiest.get(train_class, 0.0))
    return Stretch(
        parts[0].from_station,
        parts[-1].to_station,
        math.fsum(part.length_km for part in parts),
        parts[0].tracks,
        tuple(times),
        blocks=len(even),
        packet_share=min(part.packet_share for part in parts),
        longest_block_min=longest_min,
        service_pairs=tuple(sorted(busiest.items())),
    )


def _blocks_min(
    parts: Sequence[Stretch], between: Sequence[Station], direction: Direction
) -> list[float]:
    """The running time through each block. A halt has no signals, so a block runs on past it."""
    blocks_min: list[float] = []
    for part, before in zip(parts, [None, *between], strict=True):
        own_min = [(part.running_min(direction) or 0.0) / part.blocks] * part.blocks
        if before and before.kind == HALT:
            own_min[0] += blocks_min.pop()
        blocks_min += own_min
    return blocks_min
