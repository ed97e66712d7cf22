"""Reads a train from a railtoolkit rolling-stock file."""

from pathlib import Path

from railcap_core.common.choosing import with_hint
from railcap_core.common.messages import Message
from railcap_core.common.names import nearest
from railcap_core.intake.run_files.document import Node, choose_entry, read_root
from railcap_core.studies.traction.formulas import weight_kn
from railcap_core.studies.traction.train import TractiveEffort, TrainDynamics
from railcap_core.studies.traction.vehicles import (
    ADHESION,
    KINDS,
    POWERED_KINDS,
    Vehicle,
    form_train,
)

_KEYS = (
    *("id", "name", "description", "UUID", "picture", "vehicle_type", "power_type", "length"),
    *("mass", "load_limit", "mass_traction", "speed_limit", "rotation_mass", "a_braking"),
    *("base_resistance", "rolling_resistance", "air_resistance", "tractive_effort"),
)
# Later drafts of the schema nest these. Passing over them would give a wrong time.
_DRAFT_KEYS = (
    *("resistance", "traction", "brakes"),
    *("simplified_characteristics", "loading_factor"),
)
# A top effort outside this share of the weight on the driven axles is in another unit.
_LIKELY_ADHESION = (0.005, 1.0)


def read_train(file: Path, train_id: str | None, notes: list[Message]) -> tuple[str, TrainDynamics]:
    """The train's name and the train. What was assumed is added to ``notes``."""
    document = read_root(file)
    if document.get("paths", "path", "stops") and not document.get("trains", "train"):
        document.refuse(Message("this is a path. Give the train first and the path second."))
    entry = choose_entry(document.need("trains", "train"), train_id, "--train", notes)
    _refuse_draft(entry)
    described = _by_id(document.need("vehicles", "vehicle"))
    formation = entry.need("formation")
    vehicles: dict[str, Vehicle] = {}
    for member in formation.rows(at_least=1):
        name = member.text()
        if name not in described:
            cause = Message('"{name}" is not among the vehicles.', name=name)
            member.refuse(with_hint(cause, nearest(name, described)))
        if name not in vehicles:
            vehicles[name] = _vehicle(described[name], notes)
    formed = [vehicles[member.text()] for member in formation.rows()]
    powered = sum(vehicle.is_powered for vehicle in formed)
    if not powered:
        formation.refuse(Message("there is no traction unit or multiple unit."))
    if powered > 1:
        notes.append(
            formation.remark(
                Message("all {count} powered vehicles are taken to pull.", count=powered)
            )
        )
    return entry.label(file.name), form_train(formed)


def _by_id(listed: Node) -> dict[str, Node]:
    described: dict[str, Node] = {}
    for entry in [listed] if isinstance(listed.value, dict) else listed.rows(at_least=1):
        name = entry.need("id").text()
        if name in described:
            entry.refuse(Message('the id "{name}" is used twice.', name=name))
        described[name] = listed.inner(entry.value, f'"{name}"')
    return described


def _refuse_draft(entry: Node) -> None:
    if node := entry.get(*_DRAFT_KEYS):
        node.refuse(
            Message("this is not part of rolling-stock schema 2022.05, the one that railcap reads.")
        )


def _vehicle(entry: Node, notes: list[Message]) -> Vehicle:
    _refuse_draft(entry)
    kind = entry.need("vehicle_type").text().replace("_", " ")
    if kind not in KINDS:
        entry.need("vehicle_type").refuse(
            Message('"{text}" is not one of: {names}.', text=kind, names=", ".join(KINDS))
        )
    empty_t = entry.need("mass").number(0.1, 20_000, "t")
    driven_t = entry.optional_number("mass_traction", 0, empty_t, "t") or empty_t
    braking = entry.optional_number("a_braking", -10, 10, "m/s²")
    if braking is not None and abs(braking) < 0.01:
        entry.need("a_braking").refuse(Message("a train that cannot brake cannot stop."))
    curve = entry.get("tractive_effort") if kind in POWERED_KINDS else None
    notes += _doubts(entry, powered=kind in POWERED_KINDS)
    return Vehicle(
        kind=kind,
        length_m=entry.need("length").number(0.1, 10_000, "m"),
        empty_t=empty_t,
        load_t=entry.optional_number("load_limit", 0, 20_000, "t") or 0.0,
        driven_t=driven_t,
        base=entry.optional_number("base_resistance", 0, 100, "‰") or 0.0,
        rolling=entry.optional_number("rolling_resistance", 0, 100, "‰") or 0.0,
        air=entry.optional_number("air_resistance", 0, 100, "‰") or 0.0,
        speed_limit_kmh=entry.optional_number("speed_limit", 1, 1000, "km/h"),
        rotating_mass_factor=entry.optional_number("rotation_mass", 1, 3),
        braking_m_s2=None if braking is None else abs(braking),
        effort=_effort(curve, driven_t) if curve else None,
    )


def _doubts(entry: Node, powered: bool) -> list[Message]:
    doubts = []
    for key in entry.names():
        if key not in _KEYS:
            close = nearest(str(key), _KEYS)
            doubts.append(with_hint(Message('"{name}" is not used.', name=str(key)), close))
    if powered and not entry.get("tractive_effort"):
        doubts.append(
            Message(
                "there is no tractive_effort, so {share:.0%} of the weight on the driven axles is "
                "taken at every speed. The time will be too short.",
                share=ADHESION,
            )
        )
    doubts += [
        Message("there is no {name}, so it is left out.", name=key)
        for key in ("base_resistance", "air_resistance")
        if not entry.get(key)
    ]
    return [entry.remark(doubt) for doubt in doubts]


def _effort(curve: Node, driven_t: float) -> TractiveEffort:
    forces_n: dict[float, float] = {}
    for row in curve.rows(at_least=1):
        speed, force = row.cells("speed", "force")
        speed_kmh, force_n = speed.number(0, 1000, "km/h"), force.number(0, 1e8, "N")
        if forces_n.setdefault(speed_kmh, force_n) != force_n:
            row.refuse(Message("{speed_kmh:g} km/h has two different forces.", speed_kmh=speed_kmh))
    top_n = max(forces_n.values())
    if not _LIKELY_ADHESION[0] <= top_n / (1000 * weight_kn(driven_t)) <= _LIKELY_ADHESION[1]:
        curve.refuse(
            Message(
                "a top effort of {top_n:,.0f} N does not suit {driven_t:,.0f} t on the driven "
                "axles. Forces are in newtons and masses in tonnes.",
                top_n=top_n,
                driven_t=driven_t,
            )
        )
    speeds_kmh = tuple(sorted(forces_n))
    return TractiveEffort(speeds_kmh, tuple(forces_n[speed] for speed in speeds_kmh))
