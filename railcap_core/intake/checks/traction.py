"""Checks that locomotives, wagons and profiles exist, fit together and are in the right units."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from railcap_core.common.choosing import with_hint
from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.common.names import name_key, nearest
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.tables.rows import InputRow, column_name
from railcap_core.model.tables.traction import HaulageRow, ProfileRow, WagonMixRow
from railcap_core.model.tables.traction_stock import LocomotiveRow, TractiveEffortRow, WagonTypeRow
from railcap_core.studies.traction.catalogue import effort_curve
from railcap_core.studies.traction.formulas import weight_kn
from railcap_core.studies.traction.profile import JOINT_KM

# Effort as a share of the locomotive's weight. Tonnes-force for kN give less than the first.
_LIKELY_ADHESION = (0.05, 0.5)
_CURVE_AGREEMENT = 0.15
_TIGHTEST_RADIUS_M = 30


class _Name(NamedTuple):
    """A cell that names a locomotive or a type of wagon."""

    text: str
    place: Place


def check(inputs: SectionInputs) -> Iterator[Problem]:
    locomotives = [
        _Name(row.locomotive, row.place_of(LocomotiveRow.locomotive))
        for row in inputs.rows(LocomotiveRow)
    ]
    wagon_types = [
        _Name(row.wagon_type, row.place_of(WagonTypeRow.wagon_type))
        for row in inputs.rows(WagonTypeRow)
    ]
    yield from _named_twice(locomotives)
    yield from _named_twice(wagon_types)
    haulage, efforts = inputs.rows(HaulageRow), inputs.rows(TractiveEffortRow)
    for cells in (
        [(row.locomotive, row.place_of(HaulageRow.locomotive)) for row in haulage],
        [(row.heavy_locomotive, row.place_of(HaulageRow.heavy_locomotive)) for row in haulage],
        [(row.locomotive, row.place_of(TractiveEffortRow.locomotive)) for row in efforts],
    ):
        yield from _unlisted(cells, locomotives, LocomotiveRow)
    mix = inputs.rows(WagonMixRow)
    wagons = [(row.wagon_type, row.place_of(WagonMixRow.wagon_type)) for row in mix]
    yield from _unlisted(wagons, wagon_types, WagonTypeRow)
    for locomotive in inputs.rows(LocomotiveRow):
        yield from _forces(locomotive)
        yield from _curve(inputs, locomotive)
    yield from _overloads(inputs)
    profile = inputs.rows(ProfileRow)
    for row in profile:
        yield from _profile_row(row)
    layers = {(row.provenance.scenario, row.provenance.valid_from or date.min) for row in profile}
    for scenario, day in sorted(layers):
        rows = inputs.resolve(ProfileRow, scenario, day)
        yield from _empty_rows(rows, inputs.section)
        yield from _joints(rows, inputs.section)


def _named_twice(names: Sequence[_Name]) -> Iterator[Problem]:
    first: dict[str, _Name] = {}
    for name in names:
        other = first.setdefault(name_key(name.text), name)
        if other.text != name.text:
            message = Message(
                '"{name}" is another spelling of "{other}" ({place}). Keep one of the rows.',
                name=name.text,
                other=other.text,
                place=replace(other.place, column=None).as_message(),
            )
            yield Problem(name.place, message, value=name.text)


def _unlisted(
    cells: Sequence[tuple[str | None, Place]], listed: Sequence[_Name], catalogue: type[InputRow]
) -> Iterator[Problem]:
    names = [each.text for each in listed]
    seen = {name_key(name) for name in names}
    for name, place in cells:
        if name is None or name_key(name) in seen:
            continue
        seen.add(name_key(name))
        message = Message(
            '"{name}" is not in {table}. Correct the cell, or add a row there.',
            name=name,
            table=catalogue.TABLE.name,
        )
        yield Problem(place, with_hint(message, nearest(name, names)), value=name)


def _forces(row: LocomotiveRow) -> Iterator[Problem]:
    for force_kn, column in (
        (row.rated_force_kn, LocomotiveRow.rated_force_kn),
        (row.starting_force_kn, LocomotiveRow.starting_force_kn),
    ):
        if force_kn is not None and not _suits(force_kn, row.mass_t):
            yield _wrong_unit(row.place_of(column), force_kn, row.mass_t)


def _suits(force_kn: float, mass_t: float) -> bool:
    return _LIKELY_ADHESION[0] <= force_kn / weight_kn(mass_t) <= _LIKELY_ADHESION[1]


def _wrong_unit(place: Place, force_kn: float, mass_t: float) -> Problem:
    message = Message(
        "{force:g} kN does not suit a locomotive of {mass:g} t. Give the force in kN (1000 kgf is "
        "9.81 kN), and both figures for all its sections together.",
        force=force_kn,
        mass=mass_t,
    )
    return Problem(place, message, value=f"{force_kn:g}")


def _curve(inputs: SectionInputs, locomotive: LocomotiveRow) -> Iterator[Problem]:
    name = locomotive.locomotive
    curve = effort_curve(inputs, name)
    if curve is None:
        return
    rows = [r for r in inputs.rows(TractiveEffortRow) if name_key(r.locomotive) == name_key(name)]
    top = max(rows, key=lambda row: row.force_kn)
    speed_kmh, rated_kn = locomotive.rated_speed_kmh, locomotive.rated_force_kn
    force_kn = curve.at(speed_kmh) / 1000
    if not _suits(top.force_kn, locomotive.mass_t):
        yield _wrong_unit(top.place_of(TractiveEffortRow.force_kn), top.force_kn, locomotive.mass_t)
    elif not curve.speeds_kmh[0] <= speed_kmh < curve.speeds_kmh[-1]:
        message = Message(
            "The curve of {locomotive} must begin at or below its rated speed of {speed:g} km/h "
            "and go on to its top speed.",
            locomotive=name,
            speed=speed_kmh,
        )
        yield Problem(top.place_of(TractiveEffortRow.speed_kmh), message)
    elif abs(force_kn / rated_kn - 1) > _CURVE_AGREEMENT:
        message = Message(
            "At {speed:g} km/h the curve of {locomotive} gives {force:.0f} kN, but its rated force "
            "is {rated:.0f} kN. Weight limits use the rating, and running times the curve.",
            speed=speed_kmh,
            locomotive=name,
            force=force_kn,
            rated=rated_kn,
        )
        yield Problem(top.place_of(TractiveEffortRow.force_kn), message, "warning")


def _overloads(inputs: SectionInputs) -> Iterator[Problem]:
    capacities_t = {name_key(r.wagon_type): r.capacity_t for r in inputs.rows(WagonTypeRow)}
    for row in inputs.rows(WagonMixRow):
        capacity_t = capacities_t.get(name_key(row.wagon_type))
        if capacity_t and row.load_t and row.load_t > capacity_t:
            message = Message(
                "{load:g} t is more than the {capacity:g} t that one {wagon} can take.",
                load=row.load_t,
                capacity=capacity_t,
                wagon=row.wagon_type,
            )
            yield Problem(row.place_of(WagonMixRow.load_t), message, value=f"{row.load_t:g}")


def _profile_row(row: ProfileRow) -> Iterator[Problem]:
    if row.to_km <= row.from_km:
        message = Message(
            "{@profiles.to_km} must be above {@profiles.from_km}. Give the profile once, towards "
            "higher km; the other direction follows from it."
        )
        yield Problem(row.place_of(ProfileRow.to_km), message, value=f"{row.to_km:g}")
    if 0 < (radius_m := row.curve_radius_m or 0) < _TIGHTEST_RADIUS_M:
        message = Message(
            "No curve has a radius of {radius:g} m. Give it in metres.", radius=radius_m
        )
        yield Problem(row.place_of(ProfileRow.curve_radius_m), message, value=f"{radius_m:g}")


def _empty_rows(rows: list[ProfileRow], section: str) -> Iterator[Problem]:
    for row in rows:
        cells = (
            row.gradient_permille,
            row.curve_radius_m,
            row.tunnel_permille,
            row.speed_limit_kmh,
        )
        if all(cell is None for cell in cells):
            message = Message("The row gives nothing. For level track, type a gradient of 0.")
            place = row.place_of(ProfileRow.gradient_permille)
            yield Problem(place, message, "warning", section=section)


def _joints(rows: list[ProfileRow], section: str) -> Iterator[Problem]:
    graded = [r for r in rows if r.gradient_permille is not None and r.from_km < r.to_km]
    graded.sort(key=lambda row: (row.from_km, row.to_km))
    furthest: ProfileRow | None = None
    for row in graded:
        place = row.provenance_of(ProfileRow.gradient_permille).place(
            column_name(ProfileRow.from_km)
        )
        if furthest and row.from_km < furthest.to_km - JOINT_KM:
            message = Message(
                "This gradient overlaps another ({place}). To change one in a scenario, repeat its "
                "{@profiles.from_km} and {@profiles.to_km}.",
                place=furthest.provenance_of(ProfileRow.gradient_permille).place().as_message(),
            )
            yield Problem(place, message, value=f"{row.from_km:g}")
        elif furthest and row.from_km > furthest.to_km + JOINT_KM:
            message = Message(
                "There is no gradient from km {start:.3f} to km {end:.3f}, so no running time is "
                "calculated for a stretch there.",
                start=furthest.to_km,
                end=row.from_km,
            )
            yield Problem(place, message, "warning", section=section)
        if furthest is None or row.to_km > furthest.to_km:
            furthest = row
