"""Counts a given timetable's trains, which take paths where the services table lists none."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.build_line import build_line
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import FREIGHT, PASSENGER_CLASSES, ServiceRow
from railcap_core.model.tables.spec import CURRENT, Row
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.studies.timetable.trains import trains_at_even_pace

# A train that runs on some days only makes half a pair of difference, and is no disagreement.
_NOTABLE_PAIRS = 0.5


def with_timetable_services(inputs: SectionInputs) -> tuple[SectionInputs, list[Message]]:
    """The inputs with a services row for each class that only the timetable has, and warnings."""
    if inputs.has(TimetableRow):
        with suppress(MissingInputError):  # noted with the lines
            line = build_line(inputs)
            counted = _pairs_by_stretch(inputs, line)
            rows = _service_rows(inputs, line, counted)
            return inputs.with_rows(ServiceRow, rows), list(_disagreements(line, counted))
    return inputs, []


def with_pairs_by_stretch(inputs: SectionInputs, line: Line) -> Line:
    """A train of the timetable takes paths only on the stretches that it runs over."""
    classes = sorted(
        row.train_class
        for row in inputs.resolve(ServiceRow, line.scenario)
        if row.provenance_of(ServiceRow.pairs).calculated
    )
    if not classes:
        return line
    stretches = tuple(
        replace(stretch, service_pairs=tuple((name, pairs.get(name, 0.0)) for name in classes))
        for stretch, pairs in zip(line.stretches, _pairs_by_stretch(inputs, line), strict=True)
    )
    return replace(line, stretches=stretches)


def _pairs_by_stretch(inputs: SectionInputs, line: Line) -> list[dict[str, float]]:
    """A train of no class is a passenger train."""
    counts: list[Counter[str]] = [Counter() for _ in line.stretches]
    for train in trains_at_even_pace(inputs.rows(TimetableRow), line)[0]:
        for index, *_ in train.legs():
            counts[index][train.train_class or "passenger"] += 1
    return [{name: trains / 2 for name, trains in each.items()} for each in counts]


def _service_rows(
    inputs: SectionInputs, line: Line, counted: list[dict[str, float]]
) -> Iterator[Row]:
    listed = {FREIGHT, *(service.train_class for service in line.services)}
    if listed.intersection(PASSENGER_CLASSES):  # the two tables may class one train differently
        listed.update(PASSENGER_CLASSES)
    origin = replace(
        inputs.rows(TimetableRow)[0].provenance,
        scenario=CURRENT,
        source="counted in the timetable",
        calculated=True,
    )
    for name in sorted({name for pairs in counted for name in pairs} - listed):
        most = max(pairs.get(name, 0.0) for pairs in counted)
        yield ServiceRow(section=inputs.section, train_class=name, pairs=most).as_layer(
            origin, ServiceRow.pairs
        )


def _disagreements(line: Line, counted: list[dict[str, float]]) -> Iterator[Message]:
    listed = [service.pairs for service in line.services if service.carries_passengers]
    timetabled = max(sum(pairs.get(name, 0.0) for name in PASSENGER_CLASSES) for pairs in counted)
    if listed and abs(sum(listed) - timetabled) > _NOTABLE_PAIRS:
        yield Message(
            "Passenger pairs a day: {listed:g} in {@services}, but {timetabled:g} in the "
            "timetable. The capacity counts those in {@services}. Correct whichever is out of "
            "date.",
            listed=sum(listed),
            timetabled=timetabled,
        )
