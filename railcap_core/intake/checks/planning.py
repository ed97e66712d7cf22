"""Checks that each upgrade measure says all that its kind needs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from railcap_core.common.errors import MissingInputError, Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.build_line import build_stations
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.planning import STRETCH_KINDS, TRAIN_KINDS
from railcap_core.model.tables.spec import Row
from railcap_core.studies.planning.rows import (
    COST_COLUMNS,
    ends,
    measure_key,
    required_names,
    unused_columns,
)

# A measure needs one of these columns.
_NEEDS = {
    **dict.fromkeys(TRAIN_KINDS, ("adopts", "weight_even_t", "weight_odd_t")),
    "longer_tracks": ("track_length_m",),
    "automatic_block": ("headway_min",),
}


def check(inputs: SectionInputs) -> Iterator[Problem]:
    measures = inputs.rows("measures")
    for row in measures:
        yield from _cells(row, measures)
        yield from _prerequisites(row, measures)
    yield from _stretches(inputs, [*measures, *inputs.rows("fixed_stretches")])


def _cells(row: Row, measures: Sequence[Row]) -> Iterator[Problem]:
    for columns in filter(None, (COST_COLUMNS, _NEEDS.get(row["kind"]))):
        if all(row[name] is None for name in columns):
            message = Message("This measure needs one of: {columns}.", columns=", ".join(columns))
            yield Problem(Place.of(row, columns[0]), message)
    for name in sorted(unused_columns(row)):
        if row[name] is not None:
            message = Message("This measure has no use for this cell. Leave it blank.")
            yield Problem(Place.of(row, name), message, value=str(row[name]))
    if row["currency"] != measures[0]["currency"]:
        message = Message(
            "A section's measures need one currency, and {place} has another.",
            place=str(Place.of(measures[0])),
        )
        yield Problem(Place.of(row, "currency"), message, value=row["currency"])
    for other in measures:
        if (
            other is not row
            and measure_key(other) == measure_key(row)
            and (other["kind"] != row["kind"] or ends(other) == ends(row))
        ):
            message = Message(
                "Another measure has this name ({place}).", place=str(Place.of(other))
            )
            yield Problem(Place.of(row, "measure"), message, value=row["measure"])


def _prerequisites(row: Row, measures: Sequence[Row]) -> Iterator[Problem]:
    kinds = {measure_key(each): each["kind"] for each in measures}
    place = Place.of(row, "requires")
    for name in required_names(row):
        if name_key(name) not in kinds:
            yield Problem(
                place, Message('"{name}" is not a measure of this section.', name=name), value=name
            )
        elif kinds[name_key(name)] in STRETCH_KINDS and row["kind"] not in STRETCH_KINDS:
            message = Message(
                'A measure for the whole section cannot require "{name}", which is for a stretch.',
                name=name,
            )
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
            place, Message("The measures require each other in a cycle."), value=row["requires"]
        )


def _stretches(inputs: SectionInputs, rows: Sequence[Row]) -> Iterator[Problem]:
    try:
        stations = build_stations(inputs) if rows else ()
    except MissingInputError:
        return
    neighbours = {frozenset((a.name, b.name)) for a, b in pairwise(stations)}
    for row in rows:
        if ends(row) and ends(row) not in neighbours:
            yield Problem(
                Place.of(row, "to_station"),
                Message("Name two neighbouring stations of today's line."),
            )
