"""Which of the inputs of a first report each section still lacks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from railcap_core.common.errors import MissingInputError
from railcap_core.model.build_line import build_stations
from railcap_core.model.build_stretches import build_stretches
from railcap_core.model.directions import DIRECTIONS
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.infrastructure import (
    RunningTimeRow,
    ScenarioRow,
    SectionRow,
    ServiceRow,
    StationRow,
)
from railcap_core.model.tables.spec import CURRENT
from railcap_core.model.tables.timetable import TimetableRow
from railcap_core.model.tables.traction import ProfileRow
from railcap_core.model.tables.traffic import FreightStatRow

_NEEDED = (SectionRow, StationRow, RunningTimeRow, ServiceRow, FreightStatRow)
TABLES_LOOKED_AT = [row.TABLE for row in (*_NEEDED, ProfileRow, TimetableRow, ScenarioRow)]


@dataclass(frozen=True)
class Gaps:
    """``lacking`` has, for each table, the sections or stretches that it says nothing of."""

    lacking: dict[str, list[str]] = field(default_factory=dict)
    is_empty: bool = False


def find_gaps(sections: Sequence[SectionInputs], *, has_flows: bool) -> Gaps:
    """``has_flows`` says that flows between stations can stand in for the statistics."""
    lacking: dict[str, list[str]] = {row.TABLE.name: [] for row in _NEEDED}
    if not sections:
        return Gaps(lacking, is_empty=True)
    for inputs in sections:
        described = (list(_gaps(inputs, name)) for name in inputs.added_by or [CURRENT])
        found = min(described, key=len)
        if not (has_flows or inputs.added_by or inputs.has(FreightStatRow)):
            found.append((FreightStatRow.TABLE.name, inputs.section))
        # A line may well have no other trains, so they are only asked for along with the rest.
        if found and not inputs.has(ServiceRow) and not inputs.has(TimetableRow):
            found.append((ServiceRow.TABLE.name, inputs.section))
        for table, name in found:
            lacking[table].append(name)
    return Gaps({table: names for table, names in lacking.items() if names})


def _gaps(inputs: SectionInputs, scenario: str) -> Iterator[tuple[str, str]]:
    if not inputs.resolve(SectionRow, scenario):
        yield SectionRow.TABLE.name, inputs.section
    if len(inputs.resolve(StationRow, scenario)) < 2:
        yield StationRow.TABLE.name, inputs.section
    if not inputs.has(ProfileRow):  # from which the running times are worked out
        yield from ((RunningTimeRow.TABLE.name, name) for name in _untimed(inputs, scenario))


def _untimed(inputs: SectionInputs, scenario: str) -> Iterator[str]:
    if not inputs.has(RunningTimeRow):
        yield inputs.section
        return
    with suppress(MissingInputError):  # the stations are asked for
        stations = build_stations(inputs, scenario)
        for stretch in build_stretches(inputs, stations, 1, scenario, date.max):
            if not all(stretch.running_min(way) for way in DIRECTIONS):
                yield stretch.name
