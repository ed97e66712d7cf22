"""Reads the measures that a section can take up."""

import math
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.line import Stretch
from railcap_core.model.tables.planning import (
    STRETCH_KINDS,
    FixedStretchRow,
    MeasureRow,
)
from railcap_core.studies.planning.measures import TRAINS, Measure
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
        self.made: dict[tuple[str, int | None], Measure | None] = {}

    def measures(self) -> list[Measure]:
        self._record_rows()
        for key in sorted(self.kinds):
            on_stretches = self.kinds[key] in STRETCH_KINDS
            for index in range(len(self.today.stretches)) if on_stretches else [None]:
                self._measure(key, index)
        measures = [measure for measure in self.made.values() if measure]
        if shortest_track_m(self.today) is None and any(
            measure.line and heaviest_t(measure.line) > heaviest_t(self.today)
            for measure in measures
        ):
            message = Message(
                "stations gives no track_length_m, so the plan takes heavier trains to fit the "
                "station tracks."
            )
            self.study.warn(TOPIC, message)
        return measures

    def _record_rows(self) -> None:
        known = {frozenset(stretch.ends("even")) for stretch in self.today.stretches}
        for key, row in sorted(
            self.rows.items(), key=lambda item: (item[0][0], sorted(item[0][1]))
        ):
            self.study.record_used(row, without=unused_columns(row))
            if key[1] and key[1] not in known:
                self._leave_out(row, Message("Its stations are not neighbours on today's line."))

    def _measure(self, key: str, index: int | None) -> Measure | None:
        if (key, index) not in self.made:
            row = self._row(key, index)
            self.made[key, index] = self._make(row, index) if row else None
        return self.made[key, index]

    def _row(self, key: str, index: int | None) -> MeasureRow | None:
        own = None if index is None else self.rows.get((key, self._ends(index)))
        return own or self.rows.get((key, frozenset()))

    def _ends(self, index: int) -> frozenset[str]:
        return frozenset(self.today.stretches[index].ends("even"))

    def _make(self, row: MeasureRow, index: int | None) -> Measure | None:
        stretch = None if index is None else self.today.stretches[index]
        if stretch and self._is_there(row, stretch):
            return None
        try:
            if stretch and row.kind != "block_post":
                self._require_rebuildable(stretch)
            measure = Measure(
                row.measure,
                row.kind,
                index,
                self._cost(row, stretch),
                math.ceil(row.lead_years),
                self._prerequisites(row, index),
            )
            return self._with_effect(measure, row)
        except MissingInputError as cause:
            # A measure for every stretch is expected to pass some of them by.
            if stretch is None or ends(row):
                self._leave_out(row, cause.message)
            return None

    def _is_there(self, row: MeasureRow, stretch: Stretch) -> bool:
        """Whether the stretch has today all that the measure would give it."""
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

    def _prerequisites(self, row: MeasureRow, index: int | None) -> tuple[Measure, ...]:
        found: list[Measure] = []
        for name in required_names(row):
            key = name_key(name)
            place = index if self.kinds.get(key) in STRETCH_KINDS else None
            other = self._row(key, place)
            if measure := self._measure(key, place):
                found += [*measure.requires, measure]
            elif place is None or not (
                other and self._is_there(other, self.today.stretches[place])
            ):
                raise MissingInputError(
                    Message('It requires "{name}", which is not on offer.', name=name)
                )
        return tuple(dict.fromkeys(found))

    def _cost(self, row: MeasureRow, stretch: Stretch | None) -> float:
        stations = list(self.today.stations)
        if row.kind == "longer_tracks":
            stations = [s for s in stations if (s.track_length_m or 0) < given(row.track_length_m)]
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
            measure = replace(measure, strength=(length_m,), track_length_m=length_m)
        elif measure.kind == "automatic_block":
            headway_min, share = given(row.headway_min), given(row.packet_share)
            strength = (-headway_min, share)
            measure = replace(
                measure, strength=strength, packet_share=share, headway_min=headway_min
            )
        elif measure.kind == "block_post":
            blocks, share = given(row.blocks), given(row.packet_share)
            measure = replace(measure, strength=(blocks, share), packet_share=share, blocks=blocks)
        return measure

    def _leave_out(self, row: MeasureRow, cause: Message) -> None:
        message = Message(
            'The measure "{measure}" is left out of the plan. {cause}',
            measure=row.measure,
            cause=cause,
        )
        self.study.warn(TOPIC, message)
