"""What measures do to a line. What the line then carries is for the capacity package to say."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from railcap_core.model.line import Line, Station, Stretch
from railcap_core.studies.planning.measures import (
    AUTOMATIC_BLOCK,
    BLOCK_POST,
    TRAINS,
    Measure,
    measures_in_effect,
)


def upgraded_line(today: Line, measures: Collection[Measure]) -> tuple[Line, list[int]]:
    """The line with these measures in service, and for each stretch the index of today's."""
    line = with_section_measures(today, measures_in_effect(measures, None))
    stations, stretches, origins = [line.stations[0]], [], []
    for index, stretch in enumerate(line.stretches):
        start, end = line.stations[index : index + 2]
        pieces = with_stretch_measures(line, stretch, measures_in_effect(measures, index))
        if len(pieces) > 1:
            stations.append(Station(pieces[0].to_station, (start.km + end.km) / 2))
        stations.append(end)
        stretches += pieces
        origins += [index] * len(pieces)
    return replace(line, stations=tuple(stations), stretches=tuple(stretches)), origins


def with_section_measures(today: Line, in_effect: Mapping[str, Measure]) -> Line:
    """Longer tracks add no capacity themselves: they let longer trains run."""
    line = (in_effect[TRAINS].line if TRAINS in in_effect else None) or today
    if block := in_effect.get(AUTOMATIC_BLOCK):
        line = replace(
            line,
            norms=replace(line.norms, signalling="automatic", headway_min=block.headway_min),
            stretches=tuple(_with_packets(stretch, block) for stretch in line.stretches),
        )
    return line


def with_stretch_measures(
    line: Line, stretch: Stretch, in_effect: Mapping[str, Measure]
) -> list[Stretch]:
    """The stretch once it is rebuilt: two of them where a loop divides it."""
    automatic = line.norms.signalling == "automatic"
    if BLOCK_POST in in_effect and not automatic:
        post = in_effect[BLOCK_POST]
        stretch = replace(_with_packets(stretch, post), blocks=max(stretch.blocks, post.blocks))
    if "second_track" in in_effect:
        stretch = replace(stretch, tracks=2)
    return _halves(stretch, automatic) if "passing_loop" in in_effect else [stretch]


def _with_packets(stretch: Stretch, measure: Measure) -> Stretch:
    return replace(stretch, packet_share=max(stretch.packet_share, measure.packet_share))


def _halves(stretch: Stretch, automatic: bool) -> list[Stretch]:
    """A loop halves the running times. It takes the place of a post in the middle."""
    blocks = max(1, stretch.blocks // 2)
    half = replace(
        stretch,
        length_km=stretch.length_km / 2,
        running_times=tuple(replace(t, minutes=t.minutes / 2) for t in stretch.running_times),
        blocks=blocks,
        packet_share=stretch.packet_share if automatic or blocks > 1 else 0.0,
    )
    loop = f"{stretch.from_station} / {stretch.to_station}"
    return [replace(half, to_station=loop), replace(half, from_station=loop)]
