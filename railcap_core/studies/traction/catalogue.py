"""Finds a scenario's locomotives and wagons among the input rows."""

from dataclasses import fields, replace

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key
from railcap_core.model.directions import Direction
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.studies.traction.stock import Consist, Locomotive, WagonMix, Wagons
from railcap_core.studies.traction.train import Effort

HEAVY = "heavy"


def haulage_row(inputs: SectionInputs, scenario: str) -> Resolved | None:
    return next(iter(inputs.resolve("haulage", scenario)), None)


def catalogue_row(inputs: SectionInputs, table: str, name: str) -> Resolved:
    """The row of locomotives or wagon_types with this name, in any spelling."""
    for row in inputs.resolve(table):
        if name_key(row[row.table.key[0]]) == name_key(name):
            return row
    raise MissingInputError(Message('{table} has no row for "{name}".', table=table, name=name))


def effort_curve(inputs: SectionInputs, name: str) -> Effort | None:
    forces_n = {
        row["speed_kmh"]: 1000 * row["force_kn"]
        for row in inputs.rows("tractive_effort")
        if name_key(row["locomotive"]) == name_key(name)
    }
    speeds_kmh = tuple(sorted(forces_n))
    return Effort(speeds_kmh, tuple(forces_n[each] for each in speeds_kmh)) if forces_n else None


def find_locomotive(inputs: SectionInputs, name: str) -> Locomotive:
    row = catalogue_row(inputs, "locomotives", name)
    cells = {each.name: row[each.name] for each in fields(Locomotive)[1:]}
    return replace(
        Locomotive(row["locomotive"], **cells),
        curve=effort_curve(inputs, name),
        source=row.origins["locomotive"].get("source"),
    )


def mix_rows(inputs: SectionInputs, scenario: str, direction: Direction) -> list[Resolved]:
    """One row for each type: a later scenario's wins, and then one that names the direction."""
    chain = inputs.chain(scenario)
    rows = sorted(
        (r for r in inputs.resolve("wagon_mix", scenario) if r["direction"] in (None, direction)),
        key=lambda row: (chain.index(row.origins["section"]["scenario"]), bool(row["direction"])),
    )
    by_type = {name_key(row["wagon_type"]): row for row in rows}
    return [by_type[key] for key in sorted(by_type)]


def find_mix(inputs: SectionInputs, scenario: str, direction: Direction) -> WagonMix:
    groups = []
    for row in mix_rows(inputs, scenario, direction):
        kind = catalogue_row(inputs, "wagon_types", row["wagon_type"])
        loads_t = {"loaded_wagons": row["load_t"] or kind["capacity_t"], "empty_wagons": 0.0}
        groups += [
            Wagons(row[column], kind["tare_t"], load_t, kind["length_m"], kind["axles"])
            for column, load_t in loads_t.items()
            if row[column]
        ]
    if not groups:
        raise MissingInputError(
            Message("wagon_mix gives no wagons for {direction} trains.", direction=direction)
        )
    return WagonMix(tuple(groups))


def find_consist(
    inputs: SectionInputs, scenario: str, direction: Direction, train_class: str
) -> Consist:
    row = haulage_row(inputs, scenario)
    if row is None or row["locomotive"] is None:
        raise MissingInputError(Message("haulage names no locomotive for this section."))
    name, count = row["locomotive"], row["locomotive_count"] or 1
    if train_class == HEAVY:
        if row["heavy_locomotive"]:
            name, count = row["heavy_locomotive"], 1
        count = row["heavy_locomotive_count"] or count
    return Consist(
        find_locomotive(inputs, name),
        count,
        find_mix(inputs, scenario, direction),
        welded=row["rail"] == "welded",
        line_speed_kmh=row["line_speed_kmh"],
        braking_m_s2=row["braking_m_s2"],
    )
