"""What measures do to a line. What the line then carries is for the capacity package to say."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

from railcap_core.model.line import Facility, Line, Station, Stretch
from railcap_core.studies.capacity import crossing, cutting
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.planning.measures import (
    AUTOMATIC_BLOCK,
    BLOCK_POST,
    FACILITY,
    LONGER_TRACKS,
    PASSING_LOOP,
    SECOND_TRACK,
    STATION,
    STRETCH,
    TRAINS,
    Measure,
    Place,
    measures_in_effect,
)


def upgraded_line(today: Line, measures: Collection[Measure]) -> tuple[Line, list[int]]:
    """The line with these measures in service, and for each stretch the index of today's."""
    line = with_section_measures(today, measures_in_effect(measures, None)) if measures else today
    return with_local_measures(line, measures)


def with_section_measures(today: Line, in_effect: Mapping[str, Measure]) -> Line:
    line = (in_effect[TRAINS].line if TRAINS in in_effect else None) or today
    if longer := in_effect.get(LONGER_TRACKS):
        stations = (_lengthened(each, longer.track_length_m) for each in line.stations)
        line = replace(line, stations=tuple(stations))
    if block := in_effect.get(AUTOMATIC_BLOCK):
        line = replace(
            line,
            norms=replace(line.norms, signalling="automatic", headway_min=block.headway_min),
            stretches=tuple(_with_packets(stretch, block) for stretch in line.stretches),
        )
    return _still_standing(today, line)


def _still_standing(today: Line, line: Line) -> Line:
    """Trains that fit the end stations only because they are cut today stay cut to fit them."""
    hauled = cutting.within_haulage(line)
    if not (crossing.overrun(hauled) and (new := crossing.newly_overrun(_running(today), hauled))):
        return line
    return cutting.within_tracks(line, min(line.stations[at].track_length_m or 0.0 for at in new))


@lru_cache(maxsize=4)
def _running(today: Line) -> Line:
    return ResultingCapacity(today).line


def with_local_measures(line: Line, measures: Collection[Measure]) -> tuple[Line, list[int]]:
    """Those of stretches, stations and facilities. A new loop holds any train and any packet."""
    rebuilt = [
        _with_tracks(station, measures_in_effect(measures, Place(STATION, index)).values())
        for index, station in enumerate(line.stations)
    ]
    stations, stretches, origins = rebuilt[:1], [], []
    for index, stretch in enumerate(line.stretches):
        start, end = rebuilt[index : index + 2]
        in_effect = measures_in_effect(measures, Place(STRETCH, index))
        pieces = with_stretch_measures(line, stretch, in_effect)
        if len(pieces) > 1:
            stations.append(Station(pieces[0].to_station, (start.km + end.km) / 2))
        stations.append(end)
        stretches += pieces
        origins += [index] * len(pieces)
    facilities = tuple(_enlarged(each, measures) for each in line.facilities)
    return (
        replace(line, stations=tuple(stations), stretches=tuple(stretches), facilities=facilities),
        origins,
    )


def with_stretch_measures(
    line: Line, stretch: Stretch, in_effect: Mapping[str, Measure]
) -> list[Stretch]:
    """The stretch once it is rebuilt: two of them where a loop divides it."""
    automatic = line.norms.signalling == "automatic"
    if BLOCK_POST in in_effect and not automatic:
        post = in_effect[BLOCK_POST]
        stretch = _with_packets(stretch, post)
        if post.blocks > stretch.blocks:
            stretch = replace(stretch, blocks=post.blocks, longest_block_min=None)
    if SECOND_TRACK in in_effect:
        stretch = replace(stretch, tracks=2)
    return halves(stretch, automatic) if PASSING_LOOP in in_effect else [stretch]


def _lengthened(station: Station, length_m: float) -> Station:
    """Tracks of unknown length stay so, for they are taken to hold any train."""
    known_m = station.track_length_m
    return replace(station, track_length_m=max(known_m, length_m)) if known_m else station


def _with_tracks(station: Station, measures: Iterable[Measure]) -> Station:
    for measure in measures:
        station = replace(station, tracks=max(station.tracks or 0, measure.tracks), kind=None)
    return station


def _enlarged(facility: Facility, measures: Iterable[Measure]) -> Facility:
    for measure in measures:
        if measure.place == Place(FACILITY, facility.name):
            minutes = filter(None, (facility.minutes_per_pair, measure.minutes_per_pair))
            facility = replace(
                facility,
                units=max(facility.units, measure.units),
                minutes_per_pair=min(minutes, default=None),
            )
    return facility


def _with_packets(stretch: Stretch, measure: Measure) -> Stretch:
    return replace(stretch, packet_share=max(stretch.packet_share, measure.packet_share))


def halves(stretch: Stretch, automatic: bool) -> list[Stretch]:
    """A loop halves the running times. It takes the place of a post in the middle."""
    blocks = max(1, stretch.blocks // 2)
    half = replace(
        stretch,
        length_km=stretch.length_km / 2,
        running_times=tuple(replace(t, minutes=t.minutes / 2) for t in stretch.running_times),
        blocks=blocks,
        longest_block_min=None,
        packet_share=stretch.packet_share if automatic or blocks > 1 else 0.0,
    )
    loop = f"{stretch.from_station} / {stretch.to_station}"
    return [replace(half, to_station=loop), replace(half, from_station=loop)]
