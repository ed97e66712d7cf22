"""Applies each method to a line, and converts it to trains a day in both directions."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line, Stretch
from railcap_core.model.tables.infrastructure import FREIGHT
from railcap_core.model.tables.methods import MethodCapacityRow, MethodNormsRow
from railcap_core.studies.capacity.formulas import DAY_MIN, usable_min
from railcap_core.studies.capacity.separation import following_gap_min
from railcap_core.studies.capacity.throughput import (
    StretchCapacity,
    headway_min,
    limiting,
    line_capacity,
)
from railcap_core.studies.methods import formulas

THEORETICAL, PRACTICAL = "theoretical", "practical"


@dataclass(frozen=True)
class _TrainGroup:
    """The trains of one class and direction on a stretch."""

    trains: float
    direction: Direction
    running_min: float
    is_freight: bool


class Methods:
    """The traffic mix is the passenger services, and as much freight as the CIS formula leaves.

    The line is that between crossing points.
    """

    def __init__(self, line: Line, norms: MethodNormsRow, unpaired_ratio: float | None) -> None:
        self._line, self._norms, self._ratio = (
            line,
            norms,
            norms.unpaired_ratio or unpaired_ratio,
        )
        self._stretches = line_capacity(line)
        self._passenger = {
            each.train_class: each.pairs
            for each in line.services
            if each.carries_passengers and each.pairs
        }
        self._freight_pairs = limiting(self._stretches).freight_pairs or (
            0 if self._passenger else 1
        )
        self._tracks = [
            (each, groups)
            for each in self._stretches
            for groups in self._groups_by_track(each.stretch)
        ]

    def capacities(self) -> list[MethodCapacityRow]:
        same_speed = None
        if any(
            each.running_min(way, name) is None
            for each in self._line.stretches
            for way in DIRECTIONS
            for name in self._passenger
        ):
            same_speed = Message(
                "Passenger trains without running times are taken at the freight times."
            )
        methods: list[tuple[str, str, Callable[[], float], Message | None]] = [
            (
                "cis_period",
                THEORETICAL,
                lambda: 2 * min(each.pairs for each in self._stretches),
                None,
            ),
            ("cis_speed", THEORETICAL, self._by_speed, None),
            ("cis_unpaired", THEORETICAL, self._unpaired, None),
            ("poole", THEORETICAL, self._poole, None),
            ("burdett_kozan", THEORETICAL, self._burdett_kozan, same_speed),
            ("bianchi", THEORETICAL, lambda: self._bianchi(0), same_speed),
            (
                "bianchi_overtaking",
                THEORETICAL,
                lambda: self._bianchi(self._norms.overtaking_min),
                same_speed,
            ),
            ("fs_theoretical", THEORETICAL, lambda: self._fs(1), same_speed),
            ("fs", PRACTICAL, lambda: self._fs(self._norms.fs_factor), same_speed),
            (
                "db",
                PRACTICAL,
                lambda: self._on_double_track(
                    lambda gap: formulas.db_trains(gap, self._norms.db_buffer_ratio)
                ),
                same_speed,
            ),
            (
                "db_simplified",
                PRACTICAL,
                lambda: self._on_double_track(formulas.db_simplified_trains),
                same_speed,
            ),
            ("uic_405r", PRACTICAL, lambda: self._uic_405r(formulas.uic_405_trains), same_speed),
            (
                "uic_405_2",
                PRACTICAL,
                lambda: self._on_double_track(formulas.uic_405_trains),
                same_speed,
            ),
        ]
        found = []
        for method, kind, formula, remark in methods:
            reason = remark
            try:
                trains_per_day = formula()
            except MissingInputError as missing:
                trains_per_day, reason = None, missing.message
            found.append(
                MethodCapacityRow(
                    scenario=self._line.scenario,
                    method=method,
                    kind=kind,
                    trains_per_day=trains_per_day,
                    reason=reason,
                    peak_trains_per_hour=self._uic_405r(formulas.uic_405_peak_trains)
                    if method == "uic_405r" and trains_per_day
                    else None,
                )
            )
        return found

    def _groups_by_track(self, stretch: Stretch) -> list[list[_TrainGroup]]:
        mix = {**self._passenger, FREIGHT: self._freight_pairs}
        even, odd = (
            [
                _TrainGroup(
                    pairs,
                    way,
                    stretch.running_min(way, name) or stretch.freight_min(way),
                    name == FREIGHT,
                )
                for name, pairs in mix.items()
            ]
            for way in DIRECTIONS
        )
        return [even + odd] if stretch.tracks == 1 else [even, odd]

    def _least(self, on_track: Callable[[StretchCapacity, list[_TrainGroup]], float]) -> float:
        """A track of a double-track stretch carries half the trains."""
        return min(each.stretch.tracks * on_track(each, groups) for each, groups in self._tracks)

    def _single(self) -> list[StretchCapacity]:
        single = [each for each in self._stretches if each.stretch.tracks == 1]
        if not single:
            raise MissingInputError(Message("The method is for single track."))
        return single

    def _require_double(self) -> None:
        if any(each.tracks == 1 for each in self._line.stretches):
            raise MissingInputError(Message("The method is for double track."))

    def _gap_min(
        self, capacity: StretchCapacity, leader: _TrainGroup, follower: _TrainGroup
    ) -> float:
        if leader.direction != follower.direction:
            return leader.running_min + (capacity.intervals_min or 0) / 2
        return following_gap_min(
            self._line.norms, capacity.stretch, leader.running_min, follower.running_min
        )

    def _occupation_min(self, capacity: StretchCapacity, group: _TrainGroup) -> float:
        """How long a train keeps the next one out: an opposing one on single track."""
        if capacity.intervals_min is None:
            return self._gap_min(capacity, group, group)
        return group.running_min + capacity.intervals_min / 2

    def _mean_headway_min(self, capacity: StretchCapacity, groups: list[_TrainGroup]) -> float:
        gaps = [
            [self._gap_min(capacity, leader, follower) for follower in groups] for leader in groups
        ]
        return formulas.mean_headway_min([each.trains for each in groups], gaps)

    def _by_speed(self) -> float:
        line, longest = self._line, max(self._single(), key=lambda each: each.stretch.length_km)
        if not longest.stretch.length_km:
            raise MissingInputError(Message("The stations' km give the stretches no length."))
        hours = (
            math.fsum(each.freight_min(way) for each in line.stretches for way in DIRECTIONS) / 60
        )
        return 2 * formulas.pairs_by_speed(
            2 * line.length_km / hours,
            longest.stretch.length_km,
            longest.intervals_min or 0,
            line.norms.on(longest.stretch.tracks).reliability,
        )

    def _unpaired(self) -> float:
        single, norms = self._single(), self._line.norms.on(1)
        if self._ratio is None:
            raise MissingInputError(
                Message(
                    "It needs {@freight_stats} by direction, or an {@method_norms.unpaired_ratio} "
                    "in {@method_norms}."
                )
            )
        minutes = usable_min(norms.window_min, norms.reliability)
        return min(
            formulas.unpaired_trains(
                minutes,
                each.period_min,
                max(headway_min(norms, each.stretch, way) for way in DIRECTIONS),
                self._ratio,
            )
            for each in single
        )

    def _poole(self) -> float:
        norms = self._line.norms
        longest_min = max(
            sum(map(each.stretch.freight_min, DIRECTIONS)) / 2 for each in self._single()
        )
        return formulas.poole_trains(longest_min, norms.acceleration_min + norms.deceleration_min)

    def _burdett_kozan(self) -> float:
        def on_track(capacity: StretchCapacity, groups: list[_TrainGroup]) -> float:
            single = capacity.stretch.tracks == 1
            return formulas.burdett_kozan_trains(
                [
                    (
                        each.trains,
                        each.running_min if single else self._occupation_min(capacity, each),
                    )
                    for each in groups
                ]
            )

        return self._least(on_track)

    def _bianchi(self, overtaking_min: float) -> float:
        self._require_double()
        fast_trains = math.fsum(self._passenger.values())
        if overtaking_min and not 0 < fast_trains * overtaking_min < DAY_MIN:
            raise MissingInputError(
                Message("It needs passenger trains in {@services}, with time left between them.")
            )

        def on_track(capacity: StretchCapacity, groups: list[_TrainGroup]) -> float:
            norms = self._line.norms.on(capacity.stretch.tracks)
            *fast, slow = groups
            fast = fast or [slow]
            trains = math.fsum(each.trains for each in fast)
            fast_min = (
                math.fsum(each.trains * self._occupation_min(capacity, each) for each in fast)
                / trains
            )
            spacing = self._occupation_min(capacity, slow) / fast_min
            slowness = max(
                1.0,
                slow.running_min
                * trains
                / math.fsum(each.trains * each.running_min for each in fast),
            )
            spacing *= 1 + formulas.overtaking_delay(fast_trains, overtaking_min, slowness)
            return formulas.bianchi_trains(
                norms.reliability,
                norms.window_min / DAY_MIN,
                fast_min,
                slow.trains / trains,
                spacing,
            )

        return self._least(on_track)

    def _fs(self, factor: float) -> float:
        def on_track(capacity: StretchCapacity, groups: list[_TrainGroup]) -> float:
            freight = [self._occupation_min(capacity, each) for each in groups if each.is_freight]
            present = [
                (each.trains, self._occupation_min(capacity, each))
                for each in groups
                if not each.is_freight
            ]
            return formulas.fs_trains(factor, present, math.fsum(freight) / len(freight))

        return self._least(on_track)

    def _uic_405r(self, formula: Callable[[float, int], float]) -> float:
        blocks = sum(each.blocks for each in self._line.stretches)
        return self._least(
            lambda each, groups: formula(self._mean_headway_min(each, groups), blocks)
        )

    def _on_double_track(self, formula: Callable[[float], float]) -> float:
        self._require_double()
        return self._least(lambda each, groups: formula(self._mean_headway_min(each, groups)))
