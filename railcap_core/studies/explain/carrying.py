"""How the resulting capacity follows from its limits, its pairs and its trains."""

import math

from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction, by_direction
from railcap_core.model.tables.capacity import (
    SectionCapacityRow,
    SectionStationRow,
    ServiceRemovalRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.facilities import FacilityCapacityRow
from railcap_core.model.tables.infrastructure import (
    FREIGHT,
    PASSENGER_CLASSES,
    SectionRow,
    ServiceRow,
    StationRow,
    StretchRow,
)
from railcap_core.model.tables.resulting import (
    HAULAGE,
    CapacityLimitRow,
    FreightTrainRow,
    ResultingCapacityRow,
    ResultingStretchRow,
)
from railcap_core.model.tables.traction import HaulageRow, WagonMixRow
from railcap_core.studies.capacity import formulas
from railcap_core.studies.explain.pairs import StretchPairs, facility_pairs
from railcap_core.studies.explain.steps import Published, Step, known, step
from railcap_core.studies.traction.formulas import STOPPING_ALLOWANCE_M, length_limit_t

OTHER_DIRECTION: dict[Direction | None, Direction] = {"even": "odd", "odd": "even"}


def capacity(published: Published, direction: Direction | None = None) -> Step:
    """A run of a release that knew no other limit has the formula's figure alone."""
    published.needed(SectionCapacityRow, "capacity")
    if not (rows := published.rows(ResultingCapacityRow)):
        return stretch_capacity(published, _formula_bottleneck(published))
    carrying = _Carrying(published, rows[0]).derive(_resulting_pairs(published, rows[0]), direction)
    text = Message(
        "Resulting capacity, within all the limits together = {value:.2f} Mt a year",
        value=known(carrying.value),
    )
    limits = sorted(
        published.rows(CapacityLimitRow), key=lambda row: (not row.binding, row.carrying_mt)
    )
    each_alone = Message("What each limit would allow alone, in both directions together")
    return step(text, step(each_alone, *map(_limit, limits)), carrying)


def stretch_capacity(published: Published, row: StretchCapacityRow) -> Step:
    """By the formula, with the trains as they are stated."""
    return _Carrying(published, row).derive(StretchPairs(published, row).freight_pairs())


def _formula_bottleneck(published: Published) -> StretchCapacityRow:
    return next(row for row in published.rows(StretchCapacityRow) if row.limiting)


def _limit(row: CapacityLimitRow) -> Step:
    values: dict[str, float | Message] = {"value": row.carrying_mt, "reason": row.reason}
    if row.binding:
        return step(Message("{value:.2f} Mt a year, which binds. {reason}", **values))
    return step(Message("{value:.2f} Mt a year. {reason}", **values))


def _resulting_pairs(published: Published, row: ResultingCapacityRow) -> Step:
    stretch = next(each for each in published.rows(ResultingStretchRow) if each.limiting)
    parts = [StretchPairs(published, stretch).freight_pairs()]
    parts += [facility_pairs(published, each) for each in published.rows(FacilityCapacityRow)]
    if all(each.value != row.freight_pairs for each in parts):  # a limit never adds pairs
        parts.append(StretchPairs(published, _formula_bottleneck(published)).freight_pairs())
    if len(parts) == 1:
        return parts[0]
    text = Message(
        "Freight pairs = the least of {pairs} = {value} a day",
        pairs="; ".join(str(each.value) for each in parts),
        value=row.freight_pairs,
    )
    return step(text, *parts)


class _Carrying:
    def __init__(self, published: Published, row: ResultingCapacityRow | StretchCapacityRow):
        self.published, self.row = published, row
        self.section = published.rows(SectionCapacityRow)[0]
        self.trains = {(t.train_class, t.direction): t for t in published.rows(FreightTrainRow)}
        self.weights_t = by_direction(row.weight_even_t, row.weight_odd_t)
        self.carrying_mt = by_direction(row.carrying_even_mt, row.carrying_odd_mt)

    def derive(self, pairs: Step, direction: Direction | None = None) -> Step:
        shares = {way: self._net_share(way) for way in DIRECTIONS}
        values: dict[str, float] = {
            "pairs": self.row.freight_pairs,
            "unevenness": self.section.unevenness,
            "value": self.carrying_mt[direction] if direction else self.row.carrying_mt,
        }
        if direction:
            text = Message(
                "Carrying capacity ({direction}) = 365 × {pairs} × {weight:g} t × {ratio:g} / "
                "{unevenness:g} = {value:.2f} Mt a year",
                direction=direction,
                weight=self.weights_t[direction],
                ratio=shares[direction],
                **values,
            )
        elif shares["even"] == shares["odd"]:
            text = Message(
                "Carrying capacity = 365 × {pairs} × ({even:g} + {odd:g}) t × {ratio:g} / "
                "{unevenness:g} = {value:.2f} Mt a year",
                even=self.row.weight_even_t,
                odd=self.row.weight_odd_t,
                ratio=shares["even"],
                **values,
            )
        else:
            text = Message(
                "Carrying capacity = 365 × {pairs} × ({even:g} t × {even_ratio:g} + {odd:g} t × "
                "{odd_ratio:g}) / {unevenness:g} = {value:.2f} Mt a year",
                even=self.row.weight_even_t,
                odd=self.row.weight_odd_t,
                even_ratio=shares["even"],
                odd_ratio=shares["odd"],
                **values,
            )
        ways = [direction] if direction else DIRECTIONS
        return step(
            text,
            pairs,
            *map(self._mean_weight, ways),
            *dict.fromkeys(self._net_share_step(way, shares[way]) for way in ways),
            self.published.norm(SectionRow.unevenness),
        )

    def _net_share(self, direction: Direction) -> float:
        """The stated ratio where the published figure has it, else the train's own."""
        stated, train = self.section.net_gross_ratio, self.trains.get((FREIGHT, direction))
        by_stated_mt = formulas.carrying_mt(
            self.row.freight_pairs, self.weights_t[direction], stated, self.section.unevenness
        )
        if train is None or math.isclose(by_stated_mt, self.carrying_mt[direction]):
            return stated
        return train.net_gross_ratio

    def _net_share_step(self, direction: Direction, share: float) -> Step | None:
        if share == self.section.net_gross_ratio:
            return self.published.norm(SectionRow.net_gross_ratio)
        text = Message(
            "Net share ({direction}), by the wagon mix = {value:g}",
            direction=direction,
            value=share,
        )
        return step(text, *self._mix(direction))

    def _mix(self, direction: Direction) -> list[Step]:
        return self.published.inputs(WagonMixRow, without=OTHER_DIRECTION[direction])

    def _mean_weight(self, direction: Direction) -> Step | None:
        published = self.published
        norm = by_direction(SectionRow.weight_even_t, SectionRow.weight_odd_t)[direction]
        column = by_direction(ServiceRow.weight_even_t, ServiceRow.weight_odd_t)[direction]
        ordinary = self._weight(FREIGHT, direction, published.norm(norm))
        special = [
            part
            for name in (row.train_class for row in published.rows(ServiceRemovalRow))
            if name not in PASSENGER_CLASSES
            and (weight := published.input(ServiceRow, name, column))
            for part in (
                published.input(ServiceRow, name, ServiceRow.pairs),
                self._weight(name, direction, weight),
            )
        ]
        if not special:
            return ordinary
        text = Message(
            "Mean weight of the {pairs} freight trains ({direction}) = {value:g} t",
            pairs=self.row.freight_pairs,
            direction=direction,
            value=self.weights_t[direction],
        )
        return step(text, ordinary, *special)

    def _weight(self, train_class: str, direction: Direction, stated: Step | None) -> Step | None:
        train = self.trains.get((train_class, direction))
        if isinstance(self.row, StretchCapacityRow) or not (train and train.cut_by):
            return stated
        if train.cut_by != HAULAGE:
            return self._cut_to_length(train, stated)
        text = Message(
            "Weight ({train_class}, {direction}), cut to what the locomotives can haul = "
            "{value:g} t",
            train_class=train_class,
            direction=direction,
            value=train.gross_t,
        )
        published = self.published
        gradients = [
            each
            for each in published.inputs(StretchRow)
            if each.place and "gradient" in (each.place.column or "")
        ]
        return step(text, stated, *published.inputs(HaulageRow), *gradients, *self._mix(direction))

    def _cut_to_length(self, train: FreightTrainRow, stated: Step | None) -> Step:
        # The two published lengths give the wagons' load and the locomotives' length.
        load = (train.stated_gross_t - train.gross_t) / (train.stated_length_m - train.length_m)
        locomotives_m = train.length_m - train.gross_t / load
        station = min(
            (row for row in self.published.rows(SectionStationRow)[1:-1] if row.track_length_m),
            key=lambda row: abs(
                length_limit_t(load, known(row.track_length_m), locomotives_m) - train.gross_t
            ),
        )
        text = Message(
            "Weight ({train_class}, {direction}), cut to fit the loop = {load:g} × ({track:g} − "
            "{locomotives:g} − {allowance:g}), rounded down = {value:g} t",
            train_class=train.train_class,
            direction=train.direction,
            load=load,
            track=known(station.track_length_m),
            locomotives=locomotives_m,
            allowance=STOPPING_ALLOWANCE_M,
            value=train.gross_t,
        )
        track = self.published.input(StationRow, station.station, StationRow.track_length_m)
        assumed = Message(
            "No input gives the trains' length, so {load:g} t a metre and a locomotive of "
            "{locomotives:g} m are assumed",
            load=load,
            locomotives=locomotives_m,
        )
        makeup = [step(assumed)] if train.length_assumed else self._mix(train.direction)
        return step(text, stated, track, *makeup)
