"""Checks that locomotives, wagons and profiles exist, fit together and are in the right units."""

from collections.abc import Iterator, Sequence
from datetime import date

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.model.inputs import Resolved, SectionInputs
from railcap_core.model.tables.spec import Row
from railcap_core.studies.traction.catalogue import effort_curve
from railcap_core.studies.traction.formulas import weight_kn
from railcap_core.studies.traction.profile import JOINT_KM

# Table, column, and the catalogue that must list its value.
_REFERENCES = (
    ("haulage", "locomotive", "locomotives"),
    ("haulage", "heavy_locomotive", "locomotives"),
    ("tractive_effort", "locomotive", "locomotives"),
    ("wagon_mix", "wagon_type", "wagon_types"),
)
_NAME_COLUMNS = {"locomotives": "locomotive", "wagon_types": "wagon_type"}
# Effort as a share of the locomotive's weight. Tonnes-force for kN give less than the first.
_LIKELY_ADHESION = (0.05, 0.5)
_CURVE_AGREEMENT = 0.15
_TIGHTEST_RADIUS_M = 30
_PROFILE_CELLS = ("gradient_permille", "curve_radius_m", "tunnel_permille", "speed_limit_kmh")


def check(inputs: SectionInputs) -> Iterator[Problem]:
    for table, column in _NAME_COLUMNS.items():
        yield from _named_twice(inputs.rows(table), column)
    for table, column, catalogue in _REFERENCES:
        yield from _unlisted(inputs, table, column, catalogue)
    for row in inputs.rows("locomotives"):
        yield from _forces(row)
        yield from _curve(inputs, row)
    yield from _overloads(inputs)
    profile = inputs.rows("profiles")
    for row in profile:
        yield from _profile_row(row)
    for scenario, day in sorted({(r["scenario"], r["valid_from"] or date.min) for r in profile}):
        rows = inputs.resolve("profiles", scenario, day)
        yield from _empty_rows(rows, inputs.section)
        yield from _joints(rows, inputs.section)


def _named_twice(rows: Sequence[Row], column: str) -> Iterator[Problem]:
    first: dict[str, Row] = {}
    for row in rows:
        other = first.setdefault(name_key(row[column]), row)
        if other[column] != row[column]:
            message = Message(
                '"{name}" is another spelling of "{other}" ({place}). Keep one of the rows.',
                name=row[column],
                other=other[column],
                place=str(Place.of(other)),
            )
            yield Problem(Place.of(row, column), message, value=row[column])


def _unlisted(inputs: SectionInputs, table: str, column: str, catalogue: str) -> Iterator[Problem]:
    names = [row[_NAME_COLUMNS[catalogue]] for row in inputs.rows(catalogue)]
    seen = {name_key(name) for name in names}
    for row in inputs.rows(table):
        if (name := row[column]) is None or name_key(name) in seen:
            continue
        seen.add(name_key(name))
        message = Message(
            '"{name}" is not in {table}. Correct the cell, or add a row there.',
            name=name,
            table=catalogue,
        )
        if close := nearest(name, names):
            message = Message('{cause} Did you mean "{close}"?', cause=message, close=close)
        yield Problem(Place.of(row, column), message, value=name)


def _forces(row: Row) -> Iterator[Problem]:
    for column in ("rated_force_kn", "starting_force_kn"):
        if row[column] is not None and not _suits(row[column], row["mass_t"]):
            yield _wrong_unit(row, column, row["mass_t"])


def _suits(force_kn: float, mass_t: float) -> bool:
    return _LIKELY_ADHESION[0] <= force_kn / weight_kn(mass_t) <= _LIKELY_ADHESION[1]


def _wrong_unit(row: Row, column: str, mass_t: float) -> Problem:
    message = Message(
        "{force:g} kN does not suit a locomotive of {mass:g} t. Give the force in kN (1000 kgf is "
        "9.81 kN), and both figures for all its sections together.",
        force=row[column],
        mass=mass_t,
    )
    return Problem(Place.of(row, column), message, value=f"{row[column]:g}")


def _curve(inputs: SectionInputs, locomotive: Row) -> Iterator[Problem]:
    name = locomotive["locomotive"]
    curve = effort_curve(inputs, name)
    if curve is None:
        return
    rows = [
        r for r in inputs.rows("tractive_effort") if name_key(r["locomotive"]) == name_key(name)
    ]
    top = max(rows, key=lambda row: row["force_kn"])
    speed_kmh, rated_kn = locomotive["rated_speed_kmh"], locomotive["rated_force_kn"]
    force_kn = curve.at(speed_kmh) / 1000
    if not _suits(top["force_kn"], locomotive["mass_t"]):
        yield _wrong_unit(top, "force_kn", locomotive["mass_t"])
    elif not curve.speeds_kmh[0] <= speed_kmh < curve.speeds_kmh[-1]:
        message = Message(
            "The curve of {locomotive} must begin at or below its rated speed of {speed:g} km/h "
            "and go on to its top speed.",
            locomotive=name,
            speed=speed_kmh,
        )
        yield Problem(Place.of(top, "speed_kmh"), message)
    elif abs(force_kn / rated_kn - 1) > _CURVE_AGREEMENT:
        message = Message(
            "At {speed:g} km/h the curve of {locomotive} gives {force:.0f} kN, but its rated force "
            "is {rated:.0f} kN. Weight limits use the rating, and running times the curve.",
            speed=speed_kmh,
            locomotive=name,
            force=force_kn,
            rated=rated_kn,
        )
        yield Problem(Place.of(top, "force_kn"), message, "warning")


def _overloads(inputs: SectionInputs) -> Iterator[Problem]:
    capacities_t = {name_key(r["wagon_type"]): r["capacity_t"] for r in inputs.rows("wagon_types")}
    for row in inputs.rows("wagon_mix"):
        capacity_t = capacities_t.get(name_key(row["wagon_type"]))
        if capacity_t and (row["load_t"] or 0) > capacity_t:
            message = Message(
                "{load:g} t is more than the {capacity:g} t that one {wagon} can take.",
                load=row["load_t"],
                capacity=capacity_t,
                wagon=row["wagon_type"],
            )
            yield Problem(Place.of(row, "load_t"), message, value=f"{row['load_t']:g}")


def _profile_row(row: Row) -> Iterator[Problem]:
    if row["to_km"] <= row["from_km"]:
        message = Message(
            "to_km must be above from_km. Give the profile once, towards higher km; the other "
            "direction follows from it."
        )
        yield Problem(Place.of(row, "to_km"), message, value=f"{row['to_km']:g}")
    if 0 < (radius_m := row["curve_radius_m"] or 0) < _TIGHTEST_RADIUS_M:
        message = Message(
            "No curve has a radius of {radius:g} m. Give it in metres.", radius=radius_m
        )
        yield Problem(Place.of(row, "curve_radius_m"), message, value=f"{radius_m:g}")


def _empty_rows(rows: list[Resolved], section: str) -> Iterator[Problem]:
    for row in rows:
        if all(row[column] is None for column in _PROFILE_CELLS):
            message = Message("The row gives nothing. For level track, type a gradient of 0.")
            place = Place.of(row.origins["from_km"], "gradient_permille")
            yield Problem(place, message, "warning", section=section)


def _joints(rows: list[Resolved], section: str) -> Iterator[Problem]:
    graded = [r for r in rows if r["gradient_permille"] is not None and r["from_km"] < r["to_km"]]
    graded.sort(key=lambda row: (row["from_km"], row["to_km"]))
    furthest = None
    for row in graded:
        place = Place.of(row.origins["gradient_permille"], "from_km")
        if furthest and row["from_km"] < furthest["to_km"] - JOINT_KM:
            message = Message(
                "This gradient overlaps another ({place}). To change one in a scenario, repeat its "
                "from_km and to_km.",
                place=str(Place.of(furthest.origins["gradient_permille"])),
            )
            yield Problem(place, message, value=f"{row['from_km']:g}")
        elif furthest and row["from_km"] > furthest["to_km"] + JOINT_KM:
            message = Message(
                "There is no gradient from km {start:.3f} to km {end:.3f}, so no running time is "
                "calculated for a stretch there.",
                start=furthest["to_km"],
                end=row["from_km"],
            )
            yield Problem(place, message, "warning", section=section)
        if furthest is None or row["to_km"] > furthest["to_km"]:
            furthest = row
