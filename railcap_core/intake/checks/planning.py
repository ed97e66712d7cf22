"""Checks that each upgrade measure says all that its kind needs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from railcap_core.common.errors import MissingInputError, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.build_line import build_stations
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.facilities import FacilityRow
from railcap_core.model.tables.planning import (
    STRETCH_KINDS,
    TRAIN_KINDS,
    FixedStretchRow,
    MeasureRow,
)
from railcap_core.model.tables.rows import column_name
from railcap_core.studies.planning.rows import (
    ends,
    measure_key,
    required_names,
    unused_columns,
)

# A measure needs one column of each such group.
_COSTS = (MeasureRow.cost, MeasureRow.cost_per_km, MeasureRow.cost_per_station)
_NEEDS: dict[str, tuple[object, ...]] = {
    **dict.fromkeys(
        TRAIN_KINDS, (MeasureRow.adopts, MeasureRow.weight_even_t, MeasureRow.weight_odd_t)
    ),
    "longer_tracks": (MeasureRow.track_length_m,),
    "automatic_block": (MeasureRow.headway_min,),
    "facility": (MeasureRow.units, MeasureRow.minutes_per_pair),
}


def check(inputs: SectionInputs) -> Iterator[Problem]:
    measures = inputs.rows(MeasureRow)
    for row in measures:
        yield from _cells(row, measures)
        yield from _prerequisites(row, measures)
        yield from _facility(row, inputs)
    yield from _stretches(inputs, [*measures, *inputs.rows(FixedStretchRow)])


def _cells(row: MeasureRow, measures: Sequence[MeasureRow]) -> Iterator[Problem]:
    filled = {column.name: value for column, value in row.cells() if value is not None}
    for columns in (_COSTS, _NEEDS.get(row.kind, ())):
        names = [column_name(column) for column in columns]
        if names and filled.keys().isdisjoint(names):
            message = Message("This measure needs one of: {columns}.", columns=", ".join(names))
            yield Problem(row.place_of(columns[0]), message)
    for column in unused_columns(row):
        if column.name in filled:
            message = Message("This measure has no use for this cell. Leave it blank.")
            yield Problem(row.place_of(column), message, value=str(filled[column.name]))
    if row.currency != measures[0].currency:
        message = Message(
            "A section's measures need one currency, and {place} has another.",
            place=measures[0].provenance.place().as_message(),
        )
        yield Problem(row.place_of(MeasureRow.currency), message, value=row.currency)
    for other in measures:
        if (
            other is not row
            and measure_key(other) == measure_key(row)
            and (other.kind != row.kind or ends(other) == ends(row))
        ):
            message = Message(
                "Another measure has this name ({place}).",
                place=other.provenance.place().as_message(),
            )
            yield Problem(row.place_of(MeasureRow.measure), message, value=row.measure)


def _facility(row: MeasureRow, inputs: SectionInputs) -> Iterator[Problem]:
    known = {name_key(each.facility) for each in inputs.rows(FacilityRow)}
    if row.kind == "facility" and name_key(row.facility or "") not in known:
        message = Message("Name one of this section's rows of {@facilities}.")
        yield Problem(row.place_of(MeasureRow.facility), message, value=row.facility)


def _prerequisites(row: MeasureRow, measures: Sequence[MeasureRow]) -> Iterator[Problem]:
    kinds = {measure_key(each): each.kind for each in measures}
    place = row.place_of(MeasureRow.requires)
    for name in required_names(row):
        if name_key(name) not in kinds:
            yield Problem(
                place, Message('"{name}" is not a measure of this section.', name=name), value=name
            )
        elif kinds[name_key(name)] in STRETCH_KINDS and row.kind not in STRETCH_KINDS:
            message = Message(
                'Only a measure for a stretch can require "{name}".',
                name=name,
            )
            yield Problem(place, message, value=name)
        elif kinds[name_key(name)] == "station_track" != row.kind:
            message = Message('Only a measure for a station can require "{name}".', name=name)
            yield Problem(place, message, value=name)
    required: set[str] = set()
    new = set(map(name_key, required_names(row)))
    while new:
        required |= new
        new = {
            name_key(name)
            for each in measures
            if measure_key(each) in new
            for name in required_names(each)
        } - required
    if measure_key(row) in required:
        yield Problem(
            place, Message("The measures require each other in a cycle."), value=row.requires
        )


def _stretches(
    inputs: SectionInputs, rows: Sequence[MeasureRow | FixedStretchRow]
) -> Iterator[Problem]:
    try:
        stations = build_stations(inputs) if rows else ()
    except MissingInputError:
        return
    neighbours = {frozenset((a.name, b.name)) for a, b in pairwise(stations)}
    for row in rows:
        if isinstance(row, MeasureRow) and row.kind == "station_track":
            if row.from_station not in (None, *(each.name for each in stations)):
                message = Message("Name a station of today's line.")
                yield Problem(row.place_of(MeasureRow.from_station), message)
        elif ends(row) and ends(row) not in neighbours:
            yield Problem(
                row.place_of(MeasureRow.to_station),
                Message("Name two neighbouring stations of today's line."),
            )
