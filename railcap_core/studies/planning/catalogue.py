"""Reads the measures that a section can take up."""

import math
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.line import Station, Stretch
from railcap_core.model.tables.planning import (
    STRETCH_KINDS,
    FixedStretchRow,
    MeasureRow,
)
from railcap_core.studies.capacity.crossing import PACKET_TRACKS
from railcap_core.studies.capacity.limit_reasons import some_names
from railcap_core.studies.planning.measures import (
    FACILITY,
    STATION,
    STRETCH,
    TRAINS,
    Measure,
    Place,
    stations_of,
)
from railcap_core.studies.planning.rows import (
    ends,
    given,
    measure_key,
    required_names,
    unused_columns,
)
from railcap_core.studies.planning.trains import heaviest_t, shortest_track_m, with_trains
from railcap_core.studies.study import Study

TOPIC = "planning"


def read_measures(study: Study) -> list[Measure]:
    """Prerequisites come first. A measure that cannot be used is left out with a warning."""
    return _Catalogue(study).measures()


def _tracks_after(row: MeasureRow, station: Station) -> int:
    """As stated; else a loop where there is none, and a third track where there is."""
    return row.tracks or (PACKET_TRACKS if station.has_loop else 2)


class _Catalogue:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.today = study.current_line()
        self.fixed = {ends(row) for row in study.inputs.rows(FixedStretchRow)}
        self.rows = {(measure_key(row), ends(row)): row for row in study.inputs.resolve(MeasureRow)}
        self.kinds = {key: row.kind for (key, _), row in self.rows.items()}
        self.lengths_m = [
            given(row.track_length_m) for row in self.rows.values() if row.kind == "longer_tracks"
        ]
        self.made: dict[tuple[str, Place | None], Measure | None] = {}

    def measures(self) -> list[Measure]:
        self._record_rows()
        for key in sorted(self.kinds):
            for place in self._places(key):
                self._measure(key, place)
        measures = [measure for measure in self.made.values() if measure]
        if shortest_track_m(self.today) is None and any(
            measure.line and heaviest_t(measure.line) > heaviest_t(self.today)
            for measure in measures
        ):
            message = Message(
                "{@stations} gives no {@stations.track_length_m}, so the plan takes heavier trains "
                "to fit the station tracks."
            )
            self.study.warn(TOPIC, message)
        return measures

    def _record_rows(self) -> None:
        for (key, named), row in sorted(
            self.rows.items(), key=lambda item: (item[0][0], sorted(item[0][1]))
        ):
            self.study.record_used(row, without=unused_columns(row))
            places = self._places(key)
            if row.kind == FACILITY and not places:
                self._leave_out(row, Message("Today's line has no such facility."))
            elif named and named not in map(self._ends, places):
                self._leave_out(row, Message("Its stations are not neighbours on today's line."))

    def _places(self, key: str) -> list[Place | None]:
        """Where a measure of this name could be taken."""
        kind = self.kinds.get(key)
        if kind in STRETCH_KINDS:
            return [Place(STRETCH, at) for at in range(len(self.today.stretches))]
        if kind == STATION:
            return [Place(STATION, at) for at in range(len(self.today.stations))]
        if kind == FACILITY:
            row = self._row(key, None)
            wanted = name_key(given(row.facility)) if row else None
            names = (each.name for each in self.today.facilities)
            return [Place(FACILITY, name) for name in names if name_key(name) == wanted]
        return [None]

    def _measure(self, key: str, place: Place | None) -> Measure | None:
        if (key, place) not in self.made:
            row = self._row(key, place)
            self.made[key, place] = self._make(row, place) if row else None
        return self.made[key, place]

    def _row(self, key: str, place: Place | None) -> MeasureRow | None:
        return self.rows.get((key, self._ends(place))) or self.rows.get((key, frozenset()))

    def _ends(self, place: Place | None) -> frozenset[str]:
        return frozenset(filter(None, stations_of(self.today, place)))

    def _make(self, row: MeasureRow, place: Place | None) -> Measure | None:
        if self._is_there(row, place):
            return None
        stretch = self.today.stretches[place.number] if place and place.kind == STRETCH else None
        try:
            if stretch and row.kind != "block_post":
                self._require_rebuildable(stretch)
            measure = Measure(
                row.measure,
                row.kind,
                place,
                self._cost(row, stretch),
                math.ceil(row.lead_years),
                self._prerequisites(row, place),
            )
            return self._with_effect(measure, row)
        except MissingInputError as cause:
            # A measure for every stretch or station is expected to pass some of them by.
            if ends(row) or not self._ends(place):
                self._leave_out(row, cause.message)
            return None

    def _is_there(self, row: MeasureRow, place: Place | None) -> bool:
        """Whether the place has today all that the measure would give it."""
        if place is None or place.kind == FACILITY:
            return False
        if place.kind == STATION:
            station = self.today.stations[place.number]
            wanted = min(_tracks_after(row, station), PACKET_TRACKS)
            return station.has_loop and (station.tracks or PACKET_TRACKS) >= wanted
        stretch = self.today.stretches[place.number]
        if row.kind == "block_post":
            has_it = stretch.blocks >= given(row.blocks) and stretch.packet_share >= given(
                row.packet_share
            )
            return has_it or self.today.norms.signalling == "automatic"
        return stretch.tracks > 1

    def _require_rebuildable(self, stretch: Stretch) -> None:
        start, end = stretch.ends("even")
        if {start, end} in self.fixed:
            raise MissingInputError(
                Message("{start} – {end} cannot be rebuilt.", start=start, end=end)
            )

    def _prerequisites(self, row: MeasureRow, own: Place | None) -> tuple[Measure, ...]:
        found: list[Measure] = []
        for name in required_names(row):
            key = name_key(name)
            places = self._places(key)
            place = own if own in places else next(iter(places), None)
            other = self._row(key, place)
            if measure := self._measure(key, place) if places else None:
                found += [*measure.requires, measure]
            elif not (other and self._is_there(other, place)):
                raise MissingInputError(
                    Message('It requires "{name}", which is not on offer.', name=name)
                )
        return tuple(dict.fromkeys(found))

    def _cost(self, row: MeasureRow, stretch: Stretch | None) -> float:
        stations = list(self.today.stations)
        if row.kind == "longer_tracks":
            length_m = given(row.track_length_m)
            stations = [
                s for s in stations if s.has_loop and (s.track_length_m or math.inf) < length_m
            ]
        length_km = (stretch or self.today).length_km
        prices = (
            (row.cost, 1),
            (row.cost_per_km, length_km),
            (row.cost_per_station, len(stations)),
        )
        return math.fsum((price or 0) * amount for price, amount in prices)

    def _with_effect(self, measure: Measure, row: MeasureRow) -> Measure:
        if measure.slot == TRAINS:
            measure = with_trains(measure, row, self.study, self.lengths_m)
            adopted = measure.line.stretches if measure.line else ()
            for before, after in zip(self.today.stretches, adopted, strict=True):
                if after.tracks > before.tracks:
                    self._require_rebuildable(before)
        elif measure.kind == "longer_tracks":
            length_m = given(row.track_length_m)
            measure = replace(
                measure, strength=(length_m,), track_length_m=length_m, caveat=self._uncounted(row)
            )
        elif measure.kind == "automatic_block":
            headway_min, share = given(row.headway_min), given(row.packet_share)
            strength = (-headway_min, share)
            measure = replace(
                measure, strength=strength, packet_share=share, headway_min=headway_min
            )
        elif measure.kind == "block_post":
            blocks, share = given(row.blocks), given(row.packet_share)
            measure = replace(measure, strength=(blocks, share), packet_share=share, blocks=blocks)
        elif measure.place and measure.kind == STATION:
            tracks = _tracks_after(row, self.today.stations[measure.place.number])
            measure = replace(measure, strength=(tracks,), tracks=tracks)
        elif measure.kind == FACILITY:
            measure = replace(measure, units=row.units or 0, minutes_per_pair=row.minutes_per_pair)
        return measure

    def _uncounted(self, row: MeasureRow) -> Message | None:
        names = [s.name for s in self.today.stations if s.has_loop and not s.track_length_m]
        if not (names and row.cost_per_station):
            return None
        return Message(
            'The cost of "{measure}" does not count {stations}, where the length of the tracks is '
            "not given.",
            measure=row.measure,
            stations=some_names(names),
        )

    def _leave_out(self, row: MeasureRow, cause: Message) -> None:
        message = Message(
            'The measure "{measure}" is left out of the plan. {cause}',
            measure=row.measure,
            cause=cause,
        )
        self.study.warn(TOPIC, message)
