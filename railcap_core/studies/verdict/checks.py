"""The checks that a flow of freight must pass, and the verdict that follows from them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from railcap_core.common.messages import Message
from railcap_core.model.directions import Direction
from railcap_core.model.line import Line
from railcap_core.model.routed import RoutedLoad
from railcap_core.model.tables.verdict import VERDICTS, CheckName, Verdict
from railcap_core.studies.capacity import crossing, formulas
from railcap_core.studies.capacity.formulas import ROUNDING_SLACK
from railcap_core.studies.capacity.limit_reasons import fullest_stretch, some_names
from railcap_core.studies.capacity.reserve import needed_freight_pairs, required_freight_pairs
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import StretchCapacity
from railcap_core.studies.capacity.traffic import Flow

_FAILURE: dict[CheckName, Verdict] = {"inputs": "unknown", "capacity": "short"}


@dataclass(frozen=True)
class VerdictCheck:
    """``holds`` is None where the check could not be made. ``place`` is where it fails.

    ``rules_out`` is set where a second check proves that the traffic cannot pass.
    """

    name: CheckName
    holds: bool | None
    reason: Message
    place: str = ""
    rules_out: bool = False


@dataclass(frozen=True)
class Usage:
    """A flow against a capacity: in the fuller direction where directions are known."""

    demand_mt: float
    capacity_mt: float
    direction: Direction | None = None

    @property
    def reserve_mt(self) -> float:
        return self.capacity_mt - self.demand_mt

    @property
    def used_pct(self) -> float | None:
        return formulas.utilisation_pct(self.demand_mt, self.capacity_mt)

    @property
    def share(self) -> float:
        """Traffic without any capacity is beyond every percentage."""
        if self.capacity_mt:
            return self.demand_mt / self.capacity_mt
        return math.inf if self.demand_mt else 0.0

    @property
    def fits(self) -> bool:
        return self.reserve_mt >= -ROUNDING_SLACK


@dataclass(frozen=True)
class TimetableRoom:
    """Freight pairs of the best timetable after failures, and the most that any has before them.

    It may lack the passenger trains that services list.
    """

    freight_pairs: float
    has_passenger_trains: bool
    most_pairs: float = math.inf


def usage(capacity: StretchCapacity, flow: Flow) -> Usage:
    found = []
    if flow.even_mt is not None:
        found.append(Usage(flow.even_mt, capacity.carrying_even_mt, "even"))
    if flow.odd_mt is not None:
        found.append(Usage(flow.odd_mt, capacity.carrying_odd_mt, "odd"))
    found.append(Usage(flow.total_mt, capacity.carrying_mt))
    return max(found, key=lambda each: round(each.share, 9))


def usage_of(resulting: ResultingCapacity, flow: Flow) -> Usage:
    return usage(resulting.capacity, resulting.counted(flow))


def check_flow(
    resulting: ResultingCapacity,
    flow: Flow,
    timetable: TimetableRoom | None = None,
    grown: Flow | None = None,
    load: RoutedLoad | None = None,
) -> list[VerdictCheck]:
    """``grown`` is an additional forecast on top of the baseline's traffic of its year, and
    ``load`` says which stretch the network's flows fill.
    """
    flow = resulting.counted(flow)
    used = usage(resulting.capacity, flow)
    checks = [
        (used.fits and overfull(resulting))
        or _capacity_elsewhere(resulting, flow, used.fits)
        or _capacity(used),
        track_length(resulting.line),
        _filled_by_flows(load.full, load.held_by) if load and load.full else None,
        _fill_limit(resulting, flow),
        (_timetable_in_parts if flow.parts else _timetable)(resulting, flow, timetable),
        _growth(usage_of(resulting, grown), used.fits) if grown else None,
    ]
    first, *others = filter(None, checks)
    return [first, *sorted(others, key=lambda check: not check.rules_out)]


def overfull(resulting: ResultingCapacity) -> VerdictCheck | None:
    """The failed check of a line whose listed trains alone need more paths than it has."""

    def paths(each: StretchCapacity) -> float:
        # A special freight train takes a freight path, besides those that it removes.
        own = (each.stretch.pairs_of(service) for service in resulting.line.freight_services)
        return each.removed_pairs + math.fsum(own)

    fullest = max(resulting.worked.stretches, key=lambda each: round(paths(each) - each.pairs, 9))
    if paths(fullest) <= fullest.pairs + ROUNDING_SLACK:
        return None
    reason = Message(
        "Passenger and special trains alone take the paths of {needed:.1f} pairs a day, and "
        "{stretch} passes {pairs:.1f}.",
        needed=paths(fullest),
        stretch=fullest.stretch.name,
        pairs=fullest.pairs,
    )
    return VerdictCheck("capacity", False, reason)


def track_length(line: Line) -> VerdictCheck | None:
    """Whether trains can stand where they must. None where no station's tracks are given."""
    length_m = line.longest_train.length_m
    if short := [line.stations[at] for at in crossing.overrun(line)]:
        reason = Message(
            "Trains of {length:,.0f} m do not fit the tracks of {stations}, the shortest of which "
            "are {track:,.0f} m long. Lengthen the tracks, cut the trains, or give the true "
            "length.",
            length=length_m,
            stations=some_names([each.name for each in short]),
            track=min(each.track_length_m or 0.0 for each in short),
        )
        return VerdictCheck("track_length", False, reason)
    if not any(each.track_length_m for each in line.stations):
        return None
    ends = line.stations[0], line.stations[-1]
    if unknown := [each.name for each in ends if not (each.has_loop and each.track_length_m)]:
        reason = Message(
            "The length of the tracks of {stations} is not given.", stations=some_names(unknown)
        )
        return VerdictCheck("track_length", None, reason)
    reason = Message("Trains of {length:,.0f} m fit the tracks of both ends.", length=length_m)
    return VerdictCheck("track_length", True, reason)


def _filled_by_flows(stretch: str, held_by: str | None) -> VerdictCheck:
    """Routing never overfills a link, so a full one would otherwise pass for one that fits."""
    if held_by:
        reason = Message(
            "Some of the network's flows cannot pass {stretch}, because {other} describes the "
            "same track with a lower capacity.",
            stretch=stretch,
            other=held_by,
        )
        return VerdictCheck("network", False, reason, stretch, rules_out=True)
    reason = Message(
        "The network's flows fill {stretch}, so any more must go round or stay behind.",
        stretch=stretch,
    )
    return VerdictCheck("network", False, reason, stretch)


def verdict_of(checks: Sequence[VerdictCheck]) -> tuple[Verdict, Message]:
    """The first check that fails decides, so the gravest go first."""
    for check in checks:
        if check.holds is False:
            return "short" if check.rules_out else _FAILURE.get(check.name, "tight"), check.reason
    return "fits", next(check.reason for check in checks if check.name == "capacity")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=VERDICTS.index)


def _capacity(used: Usage) -> VerdictCheck:
    values = {"demand": used.demand_mt, "capacity": used.capacity_mt}
    if used.fits and used.direction:
        reason = Message(
            "Traffic of {demand:.1f} Mt a year in the {direction} direction is within its "
            "capacity of {capacity:.1f} Mt.",
            direction=used.direction,
            **values,
        )
    elif used.fits:
        reason = Message(
            "Traffic of {demand:.1f} Mt a year is within the capacity of {capacity:.1f} Mt.",
            **values,
        )
    elif used.direction:
        reason = Message(
            "Traffic of {demand:.2f} Mt a year in the {direction} direction is more than its "
            "capacity of {capacity:.2f} Mt.",
            direction=used.direction,
            **values,
        )
    else:
        reason = Message(
            "Traffic of {demand:.2f} Mt a year is more than the capacity of {capacity:.2f} Mt.",
            **values,
        )
    return VerdictCheck("capacity", used.fits, reason)


def _capacity_elsewhere(
    resulting: ResultingCapacity, flow: Flow, fits: bool
) -> VerdictCheck | None:
    """In the stretch's true tonnes, where the fullest stretch is not the weakest."""
    if (load := resulting.fullest_elsewhere(flow)) is None:
        return None
    line = resulting.stated
    return VerdictCheck("capacity", fits, fullest_stretch(line, load), line.stretches[load.at].name)


def _fill_limit(resulting: ResultingCapacity, flow: Flow) -> VerdictCheck:
    """The paths of all trains count, on the stretch that is nearest to its own limit."""
    needed = needed_freight_pairs(resulting.line, flow)
    if needed is None:
        return VerdictCheck(
            "fill_limit", None, Message("No number of these trains carries the traffic.")
        )

    posts_km = {each.name: each.km for each in resulting.line.stations}

    def fill(each: StretchCapacity) -> tuple[float, float]:
        limit = resulting.line.norms.on(each.stretch.tracks).fill_limit
        ends_km = sorted(posts_km[name] for name in each.stretch.ends("even"))
        pairs = needed_freight_pairs(resulting.line, flow.between(*ends_km)) if flow.parts else None
        return ((needed if pairs is None else pairs) + each.removed_pairs) / each.pairs, limit

    fullest = max(
        resulting.worked.stretches, key=lambda each: round(fill(each)[0] / fill(each)[1], 9)
    )
    share, limit = fill(fullest)
    values: dict[str, str | float] = {
        "share": share,
        "limit": limit,
        "stretch": fullest.stretch.name,
    }
    if share <= limit + ROUNDING_SLACK:
        return VerdictCheck(
            "fill_limit",
            True,
            Message(
                "All trains together take {share:.1%} of the paths on {stretch}, which is within "
                "the fill limit of {limit:.0%}.",
                **values,
            ),
        )
    return VerdictCheck(
        "fill_limit",
        False,
        Message(
            "All trains together take {share:.1%} of the paths on {stretch}, which is above the "
            "fill limit of {limit:.0%}.",
            **values,
        ),
        fullest.stretch.name,
    )


def _timetable(
    resulting: ResultingCapacity, flow: Flow, room: TimetableRoom | None
) -> VerdictCheck:
    needed = required_freight_pairs(resulting.line, flow)
    if room is None or needed is None:
        return VerdictCheck(
            "timetable", None, Message("No timetable was worked out for this traffic.")
        )
    if room.most_pairs < needed:
        reason = Message(
            "The traffic needs more freight pairs a day than any timetable has while the given "
            "trains keep their times: {needed}, against at most {pairs:g}.",
            needed=needed,
            pairs=room.most_pairs,
        )
        return VerdictCheck("timetable", False, reason, rules_out=True)
    values = {"pairs": room.freight_pairs, "needed": needed}
    if room.freight_pairs < needed:
        return VerdictCheck(
            "timetable",
            False,
            Message(
                "Allowing for failures, the best timetable has too few freight pairs a day: "
                "{pairs:g}, where the traffic needs {needed}.",
                **values,
            ),
        )
    if not room.has_passenger_trains:
        return VerdictCheck(
            "timetable",
            None,
            Message(
                "The passenger trains' timetable is not given, so no freight paths could be laid "
                "around it."
            ),
        )
    return VerdictCheck(
        "timetable",
        True,
        Message(
            "Allowing for failures, the best timetable has enough freight pairs a day: {pairs:g}, "
            "where the traffic needs {needed}.",
            **values,
        ),
    )


def _timetable_in_parts(
    resulting: ResultingCapacity, flow: Flow, room: TimetableRoom | None
) -> VerdictCheck:
    """A timetable's trains run the whole section. So it can fail only what passes every stretch,
    and bear out only what the busiest one has."""
    flows = [each.flow for each in flow.parts]
    even_mt, odd_mt = min(f.even_mt or 0 for f in flows), min(f.odd_mt or 0 for f in flows)
    through = _timetable(resulting, Flow(even_mt + odd_mt, even_mt, odd_mt), room)
    if not through.holds:
        return through
    busiest = _timetable(resulting, flow.between(-math.inf, math.inf), room)
    reason = Message("No timetable is laid for trains that run over a part of the section.")
    return busiest if busiest.holds else VerdictCheck("timetable", None, reason)


def _growth(used: Usage, fits_without: bool) -> VerdictCheck:
    values = {"demand": used.demand_mt, "capacity": used.capacity_mt}
    if used.fits:
        reason = Message(
            "It still fits if the line's own traffic grows as the baseline expects: {demand:.1f} "
            "Mt against {capacity:.1f} Mt.",
            **values,
        )
    elif not fits_without:
        reason = Message(
            "Nor does it fit if the line's own traffic changes as the baseline expects: "
            "{demand:.1f} Mt against {capacity:.1f} Mt.",
            **values,
        )
    else:
        reason = Message(
            "It no longer fits if the line's own traffic grows as the baseline expects: "
            "{demand:.1f} Mt against {capacity:.1f} Mt.",
            **values,
        )
    return VerdictCheck("growth", used.fits, reason)
