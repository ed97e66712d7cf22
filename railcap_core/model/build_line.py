"""Builds the line of a scenario from a section's input rows."""

import math
from datetime import date

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.build_stretches import build_stretches
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import (
    Facility,
    Line,
    Norms,
    Service,
    Station,
    TrackNorms,
)
from railcap_core.model.tables.facilities import LOCOMOTIVES, FacilityRow
from railcap_core.model.tables.infrastructure import (
    SectionRow,
    ServiceRow,
    StationRow,
)
from railcap_core.model.tables.spec import CURRENT


def build_line(inputs: SectionInputs, scenario: str = CURRENT, on: date = date.max) -> Line:
    """The line as it stands on a day. Running times may be lacking; norms and stations not."""
    sections = inputs.resolve_complete(SectionRow, scenario, on)
    if inputs.added_by and not {*inputs.added_by} & {*inputs.chain(scenario)}:
        raise MissingInputError(
            Message(
                'The section exists only in the scenario "{scenario}".', scenario=inputs.added_by[0]
            )
        )
    if not sections:
        raise MissingInputError(Message("{@sections} has no row for this section."))
    stations = build_stations(inputs, scenario, on)
    stretches = build_stretches(inputs, stations, sections[0].tracks, scenario, on)
    services = [
        Service(
            row.train_class,
            row.pairs,
            row.removal,
            row.headway_min,
            row.weight_even_t,
            row.weight_odd_t,
        )
        for row in inputs.resolve_complete(ServiceRow, scenario, on)
    ]
    return Line(
        inputs.section,
        scenario,
        _norms(sections[0], min(each.tracks for each in stretches)),
        stations,
        stretches,
        tuple(sorted(services, key=lambda service: service.train_class)),
        tuple(map(build_facility, inputs.resolve_complete(FacilityRow, scenario, on))),
    )


def build_stations(
    inputs: SectionInputs, scenario: str = CURRENT, on: date = date.max
) -> tuple[Station, ...]:
    """The stations in the even direction."""
    stations = [Station.of(row) for row in inputs.resolve_complete(StationRow, scenario, on)]
    if len(stations) < 2:
        raise MissingInputError(Message("{@stations} has fewer than two stations of this section."))
    stations.sort(key=lambda station: (station.km, station.name))
    even_from = next((row.even_from for row in inputs.resolve(SectionRow, scenario, on)), None)
    if even_from not in (None, stations[0].name, stations[-1].name):
        raise MissingInputError(
            Message(
                "{@sections.even_from} is {station}, which is not an end station.",
                station=str(even_from),
            )
        )
    return tuple(reversed(stations) if even_from == stations[-1].name else stations)


def norms_on(row: SectionRow, tracks: int) -> SectionRow:
    """The section's row with the defaults of a stretch that has so many tracks."""
    given = {column.name: value for column, value in row.cells() if not row.is_default(column)}
    cells = SectionRow.TABLE.with_defaults({**given, "tracks": tracks})
    return SectionRow.from_cells(
        {**cells, "tracks": row.tracks}, row.provenance, row.cell_provenance
    )


def build_facility(row: FacilityRow) -> Facility:
    """Raises MissingInputError where nothing gives the minutes that a pair takes."""
    parts_min = (row.reception_min, row.servicing_min, row.waiting_min, row.departure_min)
    train_min = row.minutes_per_train or math.fsum(filter(None, parts_min))
    trains = row.trains_per_pair or 1.0
    pair_min = row.minutes_per_pair or train_min * trains or None
    if pair_min is None and row.kind != LOCOMOTIVES:
        raise MissingInputError(
            Message(
                "{@facilities} gives neither {@facilities.minutes_per_pair} nor the minutes of a "
                'train for "{facility}".',
                facility=row.facility,
            )
        )
    return Facility(
        row.facility,
        row.kind,
        pair_min,
        row.units,
        row.fixed_min,
        row.availability or 1.0,
        row.station,
        standing_min=(row.depot_min or 0.0) + (row.crew_change_min or 0.0),
        trains_per_pair=trains,
        wagons_per_train=row.wagons_per_train,
        resorted_wagons=row.resorted_wagons or 0.0,
    )


def _norms(section: SectionRow, tracks: int) -> Norms:
    row, double = norms_on(section, tracks), norms_on(section, 2)
    return Norms(
        tracks=tracks,
        weight_even_t=row.weight_even_t,
        weight_odd_t=row.weight_odd_t,
        traction=row.traction,
        signalling=row.signalling,
        window_min=row.window_min,
        reliability=row.reliability,
        crossing_min=row.crossing_min,
        non_simultaneous_min=row.non_simultaneous_min,
        following_min=row.following_min,
        acceleration_min=row.acceleration_min,
        deceleration_min=row.deceleration_min,
        headway_min=row.headway_min,
        scheme=row.scheme,
        net_gross_ratio=row.net_gross_ratio,
        unevenness=row.unevenness,
        fill_limit=row.fill_limit,
        on_double_track=TrackNorms(double.window_min, double.reliability, double.fill_limit)
        if double != row
        else None,
    )
