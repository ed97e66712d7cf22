"""Finds a scenario's locomotives and wagons among the input rows."""

from collections.abc import Callable

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.directions import Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.infrastructure import HEAVY
from railcap_core.model.tables.rows import AnyInputRow
from railcap_core.model.tables.traction import HaulageRow, WagonMixRow
from railcap_core.model.tables.traction_stock import LocomotiveRow, TractiveEffortRow, WagonTypeRow
from railcap_core.studies.traction.stock import Locomotive, RollingStock, WagonGroup, WagonMix
from railcap_core.studies.traction.train import TractiveEffort


def locomotive_row(inputs: SectionInputs, name: str) -> LocomotiveRow:
    return _named(inputs, LocomotiveRow, lambda row: row.locomotive, name)


def wagon_type_row(inputs: SectionInputs, name: str) -> WagonTypeRow:
    return _named(inputs, WagonTypeRow, lambda row: row.wagon_type, name)


def _named(
    inputs: SectionInputs,
    table: type[AnyInputRow],
    name_of: Callable[[AnyInputRow], str],
    name: str,
) -> AnyInputRow:
    """The catalogue's row with this name, in any spelling."""
    for row in inputs.resolve(table):
        if name_key(name_of(row)) == name_key(name):
            return row
    raise MissingInputError(
        Message('{table} has no row for "{name}".', table=table.TABLE.name, name=name)
    )


def effort_curve(inputs: SectionInputs, name: str) -> TractiveEffort | None:
    forces_n = {
        row.speed_kmh: 1000 * row.force_kn
        for row in inputs.rows(TractiveEffortRow)
        if name_key(row.locomotive) == name_key(name)
    }
    speeds_kmh = tuple(sorted(forces_n))
    return (
        TractiveEffort(speeds_kmh, tuple(forces_n[each] for each in speeds_kmh))
        if forces_n
        else None
    )


def find_locomotive(inputs: SectionInputs, name: str) -> Locomotive:
    row = locomotive_row(inputs, name)
    return Locomotive(
        name=row.locomotive,
        mass_t=row.mass_t,
        length_m=row.length_m,
        rated_force_kn=row.rated_force_kn,
        rated_speed_kmh=row.rated_speed_kmh,
        starting_force_kn=row.starting_force_kn,
        max_speed_kmh=row.max_speed_kmh,
        efficiency=row.efficiency,
        curve=effort_curve(inputs, name),
        source=row.provenance.source,
    )


def mix_rows(inputs: SectionInputs, scenario: str, direction: Direction) -> list[WagonMixRow]:
    """One row for each type: a later scenario's wins, and then one that names the direction."""
    chain = inputs.chain(scenario)
    rows = sorted(
        (r for r in inputs.resolve(WagonMixRow, scenario) if r.direction in (None, direction)),
        key=lambda row: (chain.index(row.provenance.scenario), bool(row.direction)),
    )
    by_type = {name_key(row.wagon_type): row for row in rows}
    return [by_type[key] for key in sorted(by_type)]


def find_mix(inputs: SectionInputs, scenario: str, direction: Direction) -> WagonMix:
    groups = []
    for row in mix_rows(inputs, scenario, direction):
        kind = wagon_type_row(inputs, row.wagon_type)
        loaded_and_empty = (
            (row.loaded_wagons, row.load_t or kind.capacity_t),
            (row.empty_wagons, 0.0),
        )
        groups += [
            WagonGroup(count, kind.tare_t, load_t, kind.length_m, kind.axles)
            for count, load_t in loaded_and_empty
            if count
        ]
    if not groups:
        raise MissingInputError(
            Message("{@wagon_mix} gives no wagons for {direction} trains.", direction=direction)
        )
    return WagonMix(tuple(groups))


def find_locomotives(
    inputs: SectionInputs, scenario: str, train_class: str
) -> tuple[Locomotive, int]:
    """The locomotive of a class of train, and how many of them haul it."""
    row = inputs.resolve_one(HaulageRow, scenario)
    if not row.locomotive:
        raise MissingInputError(Message("{@haulage} names no locomotive for this section."))
    name, count = row.locomotive, row.locomotive_count or 1
    if train_class == HEAVY:
        if row.heavy_locomotive:
            name, count = row.heavy_locomotive, 1
        count = row.heavy_locomotive_count or count
    return find_locomotive(inputs, name), count


def find_rolling_stock(
    inputs: SectionInputs, scenario: str, direction: Direction, train_class: str
) -> RollingStock:
    row = inputs.resolve_one(HaulageRow, scenario)
    return RollingStock(
        *find_locomotives(inputs, scenario, train_class),
        find_mix(inputs, scenario, direction),
        welded=row.rail == "welded",
        line_speed_kmh=row.line_speed_kmh,
        braking_m_s2=row.braking_m_s2,
    )
