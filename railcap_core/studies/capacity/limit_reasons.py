"""Says where each limit lies and what it does, and which limits could not be judged."""

from collections.abc import Iterator, Sequence

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line
from railcap_core.model.tables.facilities import HUMP, LOCOMOTIVES, POWER, STATION_TRACKS, THROAT
from railcap_core.model.tables.resulting import (
    CROSSING,
    EMPTIES,
    HAULAGE,
    PACKETS,
    TRAIN_LENGTH,
    UnjudgedLimitRow,
)
from railcap_core.model.train import USUAL_LOAD_T_PER_M, Train
from railcap_core.studies.capacity import crossing
from railcap_core.studies.capacity.by_stretch import StretchLoad
from railcap_core.studies.capacity.facilities import FacilityCapacity
from railcap_core.studies.capacity.resulting import Limit, ResultingCapacity, WorkedLine

_MOST_NAMED = 3
_NO_FACILITY = {
    STATION_TRACKS: Message(
        "The receiving and departure tracks of the technical stations are not given."
    ),
    THROAT: Message("The throats of the stations are not given."),
    HUMP: Message("No hump is given."),
    POWER: Message("The traction power supply is not given."),
    LOCOMOTIVES: Message("The locomotive fleet is not given."),
}


def place_and_reason(stated: Line, limit: Limit) -> tuple[str, Message]:
    if limit.facility:
        return _facility(limit.facility)
    describe = {
        CROSSING: _crossing,
        PACKETS: _packets,
        HAULAGE: _haulage,
        TRAIN_LENGTH: _train_length,
        EMPTIES: _empties,
    }
    return describe.get(limit.kind, _stretch)(stated, limit.alone)


def running_empty(line: Line, direction: Direction | None) -> Message | None:
    """Said of a direction to which the wagon mix gives under half the other's net share."""
    if direction is None or line.makeup(direction).mix_net_gross_ratio != (
        ratio := line.norms.net_share(direction)
    ):
        return None
    if ratio >= max(map(line.norms.net_share, DIRECTIONS)) / 2:
        return None
    return Message(
        "By the wagon mix, most wagons run empty in the {direction} direction: freight is only "
        "{ratio:.2f} of the trains' weight.",
        direction=direction,
        ratio=ratio,
    )


def unjudged_limits(resulting: ResultingCapacity) -> Iterator[UnjudgedLimitRow]:
    line = resulting.line
    for kind, assumed, reason in _gaps(resulting):
        yield UnjudgedLimitRow(
            scenario=line.scenario, limit_kind=kind, assumed=assumed, reason=reason
        )
    given = {facility.kind for facility in line.facilities}
    for kind, reason in _NO_FACILITY.items():
        if kind not in given and (kind != POWER or line.norms.traction == "electric"):
            yield UnjudgedLimitRow(
                scenario=line.scenario, limit_kind=kind, assumed=False, reason=reason
            )


def _stretch(_: Line, worked: WorkedLine) -> tuple[str, Message]:
    capacity = worked.capacity
    return capacity.stretch.name, Message(
        "The stretch {stretch} passes {pairs:.1f} train pairs a day, and freight has {freight} of "
        "them.",
        stretch=capacity.stretch.name,
        pairs=capacity.pairs,
        freight=capacity.freight_pairs,
    )


def _crossing(stated: Line, worked: WorkedLine) -> tuple[str, Message]:
    stretch = worked.capacity.stretch
    if not (passed := _passed_on_limiting(stated, worked)):
        return stretch.name, Message(
            "Trains can cross at both ends of {stretch}, the slowest stretch.", stretch=stretch.name
        )
    return stretch.name, Message(
        "There is no crossing point at {stations}, so {stretch} is one stretch, with a period of "
        "{period:.0f} min.",
        stations=some_names(passed),
        stretch=stretch.name,
        period=worked.capacity.period_min,
    )


def _packets(stated: Line, worked: WorkedLine) -> tuple[str, Message]:
    place = worked.capacity.stretch.name
    lacking = [
        stated.stations[at].name
        for at in crossing.lacking_third_track(stated)
        if any(each.packet_share for each in stated.stretches_at(at))
    ]
    if not lacking:
        return place, Message("No station is known to lack the third track that packets need.")
    return place, Message(
        "Packets of two cannot cross at {stations}: there is no third track.",
        stations=some_names(lacking),
    )


def _haulage(stated: Line, worked: WorkedLine) -> tuple[str, Message]:
    train, limit = max(
        ((train, train.makeup.haulage) for train in stated.trains if train.makeup.haulage),
        key=lambda each: each[0].gross_t - each[1].gross_t,
    )
    values: dict[str, str | float] = {
        "locomotives": limit.locomotives,
        "limit": float(int(limit.gross_t)),
        "gradient": limit.gradient_permille,
        "weight": train.gross_t,
    }
    place = limit.place or stated.section
    if worked.line == stated:
        return place, Message(
            "On {gradient:.1f} ‰, {locomotives} can haul {limit:,.0f} t, which is enough for the "
            "trains of {weight:,.0f} t.",
            **values,
        )
    return place, Message(
        "On {gradient:.1f} ‰, {locomotives} can haul only {limit:,.0f} t, so the trains of "
        "{weight:,.0f} t are cut to that.",
        **values,
    )


def _train_length(stated: Line, worked: WorkedLine) -> tuple[str, Message]:
    longest = stated.longest_train
    loops = [
        stated.stations[at]
        for at in crossing.too_short(stated) or crossing.within_single_track(stated)
    ]
    length_m = worked.line.longest_train.length_m
    holding = [each for each in loops if each.track_length_m and crossing.holds(each, length_m)]
    shortest = min(holding or loops, key=lambda each: each.track_length_m or float("inf"))
    values: dict[str, str | float] = {
        "weight": longest.gross_t,
        "length": longest.length_m,
        "track": shortest.track_length_m or 0.0,
        "station": shortest.name,
    }
    if not crossing.too_short(stated):
        return shortest.name, Message(
            "The longest trains, of {length:,.0f} m, fit the shortest loop, which is {track:,.0f} "
            "m long.",
            length=longest.length_m,
            track=shortest.track_length_m or 0.0,
        )
    if worked.line != stated:
        return shortest.name, Message(
            "Trains of {weight:,.0f} t are {length:,.0f} m long and do not fit the {track:,.0f} m "
            "loop of {station}, so they are cut to {cut:,.0f} t.",
            cut=_same_train(worked.line, longest).gross_t,
            **values,
        )
    return shortest.name, Message(
        "Trains of {weight:,.0f} t are {length:,.0f} m long and do not fit the {track:,.0f} m loop "
        "of {station}. They cross only where they fit, which carries more than cutting them.",
        **values,
    )


def _empties(stated: Line, worked: WorkedLine) -> tuple[str, Message]:
    direction = min(
        DIRECTIONS, key=lambda way: worked.line.norms.net_share(way) - stated.norms.net_share(way)
    )
    if worked.line == stated:
        return stated.section, Message(
            "The wagon mix is within 15 % of the net share that is used, or above it."
        )
    return direction, Message(
        "By the wagon mix, freight is only {ratio:.2f} of the trains' weight in the {direction} "
        "direction, and not the stated {stated:.2f}.",
        ratio=worked.line.norms.net_share(direction),
        direction=direction,
        stated=stated.norms.net_share(direction),
    )


def _facility(capacity: FacilityCapacity) -> tuple[str, Message]:
    facility = capacity.facility
    return facility.station or facility.name, Message(
        '"{facility}" has {usable:,.0f} min a day, and a pair takes {minutes:,.1f} min. Freight '
        "pairs a day: {pairs}.",
        facility=facility.name,
        usable=capacity.usable_min,
        minutes=capacity.minutes_per_pair,
        pairs=capacity.freight_pairs,
    )


def _gaps(resulting: ResultingCapacity) -> Iterator[tuple[str, bool, Message]]:
    line, between = resulting.line, resulting.worked.between_crossings
    loops = [between.stations[at] for at in crossing.within_single_track(between)]
    makeups = [train.makeup for train in line.trains]
    if unknown := [each.name for each in loops if each.tracks is None and each.kind is None]:
        yield (
            CROSSING,
            True,
            Message(
                "The tracks of {stations} are not given. Trains are taken to be able to cross "
                "there.",
                stations=some_names(unknown),
            ),
        )
    packeted = [each for each in between.stretches if each.packet_share and each.tracks == 1]
    ends = {name for each in packeted for name in each.ends("even")}
    if unknown := [
        each.name for each in between.stations if each.name in ends and each.tracks is None
    ]:
        yield (
            PACKETS,
            True,
            Message(
                "The tracks of {stations} are not given. The third track that packets need is "
                "taken to be there.",
                stations=some_names(unknown),
            ),
        )
    if not all(each.haulage for each in makeups):
        yield (
            HAULAGE,
            False,
            Message("The locomotive, the wagon mix or the ruling gradient is not given."),
        )
    elif not all(each.haulage and each.haulage.whole_line for each in makeups):
        yield (
            HAULAGE,
            True,
            Message(
                "Some stretches have no gradient. They are taken to be no steeper than the others."
            ),
        )
    yield from _length_gap(line, [each.name for each in loops if each.track_length_m is None])
    if any(each.mix_net_gross_ratio is None for each in makeups):
        yield (
            EMPTIES,
            False,
            Message(
                "The wagon mix is not given, so the trains of both directions are taken to be "
                "loaded alike."
            ),
        )


def _length_gap(line: Line, unmeasured: Sequence[str]) -> Iterator[tuple[str, bool, Message]]:
    longest = line.longest_train
    judged = {*crossing.within_single_track(line), *crossing.overrun(line)}
    exceeded = [
        each.name
        for at, each in enumerate(line.stations)
        if at not in judged and each.has_loop and not crossing.holds(each, longest.length_m)
    ]
    if not any(each.track_length_m for each in line.stations):
        yield TRAIN_LENGTH, False, Message("The length of the stations' tracks is not given.")
    elif exceeded:
        yield (
            TRAIN_LENGTH,
            True,
            Message(
                "Trains of {length:,.0f} m are longer than the tracks of {stations}. They are "
                "taken not to need to stand there.",
                length=longest.length_m,
                stations=some_names(exceeded),
            ),
        )
    elif unmeasured:
        yield (
            TRAIN_LENGTH,
            True,
            Message(
                "The length of the loops of {stations} is not given. The trains are taken to fit "
                "them.",
                stations=some_names(unmeasured),
            ),
        )
    elif longest.makeup.length_assumed:
        yield (
            TRAIN_LENGTH,
            True,
            Message(
                "Neither the wagon mix nor the trains' length is given. The wagons are taken to "
                "weigh {load:.1f} t a metre.",
                load=USUAL_LOAD_T_PER_M,
            ),
        )


def _passed_on_limiting(stated: Line, worked: WorkedLine) -> list[str]:
    names = [each.name for each in stated.stations]
    start, end = map(names.index, worked.capacity.stretch.ends("even"))
    return names[start + 1 : end]


def _same_train(line: Line, train: Train) -> Train:
    return next(
        each
        for each in line.trains
        if (each.train_class, each.direction) == (train.train_class, train.direction)
    )


def some_names(names: Sequence[str]) -> str:
    return ", ".join([*names[:_MOST_NAMED], *["…"] * (len(names) > _MOST_NAMED)])


def fullest_stretch(line: Line, load: StretchLoad) -> Message:
    return Message(
        "The fullest stretch is {stretch}, with {demand:.2f} Mt a year in the {direction} "
        "direction, any empties counted, against its own capacity of {capacity:.2f} Mt.",
        stretch=line.stretches[load.at].name,
        direction=load.direction,
        demand=load.net_mt,
        capacity=load.capacity_mt,
    )
