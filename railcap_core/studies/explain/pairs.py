"""How the freight pairs of a stretch or a facility follow from the inputs."""

import math
from itertools import pairwise

from railcap_core.common.messages import Message, joined
from railcap_core.model.directions import DIRECTIONS, Direction, by_direction
from railcap_core.model.tables.capacity import (
    SectionStationRow,
    ServiceRemovalRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.facilities import LOCOMOTIVES, FacilityCapacityRow, FacilityRow
from railcap_core.model.tables.infrastructure import (
    FREIGHT,
    PASSENGER_CLASSES,
    RunningTimeRow,
    SectionRow,
    ServiceRow,
    StationRow,
    StretchRow,
)
from railcap_core.model.tables.notes import SourceRow
from railcap_core.model.tables.resulting import ResultingStretchRow
from railcap_core.studies.capacity import formulas
from railcap_core.studies.explain.steps import Published, Step, known, step
from railcap_core.studies.study import item_name


def facility_pairs(published: Published, row: FacilityCapacityRow) -> Step:
    text = Message(
        "Freight pairs of {name} = (1440 × {units:g} − {fixed:g}) × {availability:g} / "
        "{minutes:g} − {removed:g}, rounded down = {value} a day",
        name=row.facility,
        units=row.units,
        fixed=row.fixed_min,
        availability=row.availability,
        minutes=row.minutes_per_pair,
        removed=round(row.removed_pairs, 2),
        value=row.freight_pairs,
    )
    parts = published.inputs(FacilityRow, row.facility)
    given = published.input(FacilityRow, row.facility, FacilityRow.minutes_per_pair)
    if row.kind == LOCOMOTIVES and not given:
        turnaround = Message(
            "Locomotive time for a pair, from the running times, crossings and standing = "
            "{value:g} min",
            value=row.minutes_per_pair,
        )
        stretches = (StretchPairs(published, each) for each in published.rows(StretchCapacityRow))
        running = (each.running(way) for each in stretches for way in DIRECTIONS)
        parts.append(step(turnaround, *running))
    return step(text, *parts)


class StretchPairs:
    """Of a stretch as it is listed, or of one from crossing point to crossing point."""

    def __init__(self, published: Published, row: StretchCapacityRow | ResultingStretchRow) -> None:
        self.published, self.row = published, row
        names = [each.station for each in published.rows(SectionStationRow)]
        self.stations = names[names.index(row.from_station) : names.index(row.to_station) + 1]

    def freight_pairs(self) -> Step:
        row = self.row
        text = Message(
            "Freight pairs = {pairs:.2f} − {removed:.2f}, rounded down = {value} a day",
            pairs=row.pairs,
            removed=row.removed_pairs,
            value=row.freight_pairs,
        )
        usable = self._usable()
        throughput = Message(
            "Throughput of {start} – {end} = {usable:.1f} / {period:g} = {value:.2f} pairs a day",
            start=row.from_station,
            end=row.to_station,
            usable=known(usable.value),
            period=row.mean_period_min,
            value=row.pairs,
        )
        passed = map(self._passed, self.stations[1:-1])
        return step(text, step(throughput, usable, self._mean_period(), *passed), *self._removals())

    def running(self, direction: Direction) -> Step | None:
        stations = self.stations[:: 1 if direction == "even" else -1]
        parts = [
            self.published.input(RunningTimeRow, item_name(*ends, FREIGHT), RunningTimeRow.minutes)
            for ends in pairwise(stations)
        ]
        minutes = self._running_min(direction)
        if len(parts) == 1 or minutes is None:
            return parts[0]
        text = Message(
            "Running time ({direction}) = {sum} = {value:g} min",
            direction=direction,
            sum=joined(
                " + ", (Message("{value:g}", value=each.value or 0) for each in parts if each)
            ),
            value=minutes,
        )
        return step(text, *parts)

    def _running_min(self, direction: Direction) -> float | None:
        return by_direction(self.row.running_even_min, self.row.running_odd_min)[direction]

    def _passed(self, station: str) -> Step:
        columns = (StationRow.kind, StationRow.tracks, StationRow.track_length_m)
        return step(
            Message("The trains cannot cross at {station}", station=station),
            *(self.published.input(StationRow, station, column) for column in columns),
        )

    def _usable(self) -> Step:
        published = self.published
        columns = (SectionRow.window_min, SectionRow.reliability)
        alike = (
            (each.window_min, each.reliability)
            for each in published.rows(ResultingStretchRow)
            if each.tracks == self.row.tracks
        )
        numbers = next(alike, None) or [float(published.value(column)) for column in columns]
        text = Message(
            "Usable time = (1440 − {window:g}) × {reliability:g} = {value:.1f} min a day",
            window=numbers[0],
            reliability=numbers[1],
            value=formulas.usable_min(*numbers),
        )
        return step(text, *map(published.norm, columns, numbers))

    def _mean_period(self) -> Step:
        row = self.row
        if row.tracks > 1:
            text = Message(
                "Period on double track = the longer headway = {value:g} min", value=row.period_min
            )
            return step(text, *self._headways())
        text = Message(
            "Period = {even:g} + {odd:g} + {intervals:g} = {value:g} min",
            even=known(row.running_even_min),
            odd=known(row.running_odd_min),
            intervals=known(row.intervals_min),
            value=row.period_min,
        )
        period = (*map(self.running, DIRECTIONS), self._ends())
        shares = self._stretch_inputs(StretchRow.packet_share)
        if not row.packet_share:
            return step(text, *period, self._without_packets(shares))
        with_packets = Message(
            "Period with packets = ((2 − {share:g}) × {period:g} + {share:g} × "
            "({even:g} + {odd:g})) / 2 = {value:g} min",
            share=row.packet_share,
            period=row.period_min,
            even=known(row.headway_even_min),
            odd=known(row.headway_odd_min),
            value=row.mean_period_min,
        )
        return step(with_packets, step(text, *period), *shares, *self._headways())

    def _without_packets(self, shares: list[Step]) -> Step | None:
        if not any(each.value for each in shares):
            return None
        ends = (self.row.from_station, self.row.to_station)
        tracks = (self.published.input(StationRow, name, StationRow.tracks) for name in ends)
        return step(Message("The packets that are stated cannot run here"), *shares, *tracks)

    def _ends(self) -> Step:
        scheme = self.published.value(SectionRow.scheme)
        stops, starts = (
            (SectionRow.non_simultaneous_min, SectionRow.deceleration_min),
            (SectionRow.crossing_min, SectionRow.acceleration_min),
        )
        names = {"1": stops, "2": starts}.get(str(scheme), (*starts, *stops))
        text = Message(
            "Station intervals, starts and stops at both ends = {value:g} min",
            value=known(self.row.intervals_min),
        )
        return step(text, *map(self.published.norm, (SectionRow.scheme, *names)))

    def _headways(self) -> list[Step | None]:
        published = self.published
        if published.value(SectionRow.signalling) == "automatic":
            return [published.norm(SectionRow.signalling), published.norm(SectionRow.headway_min)]
        return [self._block_headway(direction) for direction in DIRECTIONS]

    def _block_headway(self, direction: Direction) -> Step:
        row, following_min = self.row, float(self.published.value(SectionRow.following_min))
        headway_min = known(by_direction(row.headway_even_min, row.headway_odd_min)[direction])
        text = Message(
            "Headway ({direction}) = {running:g} / {blocks} + {following:g} = {value:g} min",
            direction=direction,
            running=known(self._running_min(direction)),
            blocks=row.blocks,
            following=following_min,
            value=headway_min,
        )
        if len(self.stations) > 2:
            text = Message(
                "Headway ({direction}), by the longest block = {block:g} + {following:g} = "
                "{value:g} min",
                direction=direction,
                block=headway_min - following_min,
                following=following_min,
                value=headway_min,
            )
        blocks = self._stretch_inputs(StretchRow.blocks)
        return step(
            text, self.running(direction), *blocks, self.published.norm(SectionRow.following_min)
        )

    def _removals(self) -> list[Step]:
        """service_removal is of the formula's bottleneck, and some classes differ elsewhere."""
        services = self.published.rows(ServiceRemovalRow)

        def rest(rows: list[ServiceRemovalRow]) -> float:
            return self.row.removed_pairs - math.fsum(each.removed_pairs for each in rows)

        if abs(rest(services)) < formulas.ROUNDING_SLACK:
            return list(map(self._removal, services))
        varying = [
            each
            for each in services
            if self._is_counted(each) or not self._service_input(each, ServiceRow.removal)
        ] or services
        fixed = [each for each in services if each not in varying]
        text = Message(
            "Paths taken by the other trains, as they run on this stretch = {value:.2f}",
            value=rest(fixed),
        )
        inputs = (part for each in varying for part in self._service_inputs(each))
        return [*map(self._removal, fixed), step(text, *inputs)]

    def _removal(self, row: ServiceRemovalRow) -> Step:
        values: dict[str, str | float] = {
            "train_class": row.train_class,
            "pairs": row.pairs,
            "removal": row.removal,
            "value": row.removed_pairs,
        }
        text = Message(
            "Paths taken ({train_class}) = {pairs:g} × ({removal:g} − 1) = {value:.2f}", **values
        )
        if row.train_class in PASSENGER_CLASSES:
            text = Message(
                "Paths taken ({train_class}) = {pairs:g} × {removal:g} = {value:.2f}", **values
            )
        return step(text, *self._service_inputs(row))

    def _service_inputs(self, row: ServiceRemovalRow) -> list[Step | None]:
        pairs = self._service_input(row, ServiceRow.pairs)
        if pairs and pairs.place and self._is_counted(row):
            text = Message(
                "Pairs ({train_class}) counted in {file}, on their busiest stretch = {value:g}",
                train_class=row.train_class,
                file=pairs.place.file,
                value=known(pairs.value),
            )
            pairs = Step(text, pairs.value, place=pairs.place)
        others = (ServiceRow.removal, ServiceRow.headway_min)
        return [pairs, *(self._service_input(row, column) for column in others)]

    def _is_counted(self, row: ServiceRemovalRow) -> bool:
        """Whether its pairs come from a timetable: their file holds no services."""
        pairs = self._service_input(row, ServiceRow.pairs)
        files = {
            each.source_file
            for each in self.published.rows(SourceRow)
            if each.input_table == ServiceRow.TABLE.name
        }
        return bool(pairs and pairs.place and pairs.place.file not in files)

    def _service_input(self, row: ServiceRemovalRow, column: object) -> Step | None:
        return self.published.input(ServiceRow, row.train_class, column)

    def _stretch_inputs(self, column: object) -> list[Step]:
        found = (
            self.published.input(StretchRow, item_name(*ends), column)
            or self.published.input(StretchRow, item_name(*ends[::-1]), column)
            for ends in pairwise(self.stations)
        )
        return list(filter(None, found))
