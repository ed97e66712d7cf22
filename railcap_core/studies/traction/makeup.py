"""What a scenario's freight trains are formed of, and the most that their locomotives can haul."""

from contextlib import suppress
from dataclasses import replace

from railcap_core.common.errors import MissingInputError
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.inputs import SectionInputs
from railcap_core.model.line import Line
from railcap_core.model.tables.infrastructure import FREIGHT, HEAVY
from railcap_core.model.tables.timetable import TimetableNormsRow
from railcap_core.model.tables.traction import HaulageRow, WagonMixRow
from railcap_core.model.train import HaulageLimit, Makeup
from railcap_core.studies.traction.catalogue import find_locomotives, find_mix, find_rolling_stock
from railcap_core.studies.traction.limits import (
    RULING_GRADIENT,
    find_terrain,
    haulage_limits,
)
from railcap_core.studies.traction.working import FreightTrain, find_workings

# The heaviest train that the inputs admit.
_ANY_WEIGHT_T = 100_000.0


def find_makeups(inputs: SectionInputs, line: Line) -> tuple[Makeup, ...]:
    """Of ordinary and of heavy trains, as far as the inputs tell. The rest is the usual."""
    stated_m = inputs.resolve_one(TimetableNormsRow, line.scenario).train_length_m
    makeups = []
    for direction in DIRECTIONS:
        ordinary, heavy = (_makeup(inputs, line, direction, each) for each in (FREIGHT, HEAVY))
        if stated_m:
            ordinary = _of_length(ordinary, stated_m, line.norms.weight_t(direction))
            heavy = replace(heavy, load_t_per_m=ordinary.load_t_per_m, length_assumed=False)
        makeups += [ordinary, heavy]
    return tuple(makeups)


def _makeup(inputs: SectionInputs, line: Line, direction: Direction, train_class: str) -> Makeup:
    makeup = Makeup(train_class, direction)
    if not inputs.has(HaulageRow, WagonMixRow):
        return makeup
    # The traction study notes what is missing.
    with suppress(MissingInputError):
        locomotive, count = find_locomotives(inputs, line.scenario, train_class)
        makeup = replace(makeup, locomotive_count=count, locomotives_m=count * locomotive.length_m)
    with suppress(MissingInputError):
        mix = find_mix(inputs, line.scenario, direction)
        makeup = replace(
            makeup,
            load_t_per_m=mix.load_t_per_m,
            length_assumed=False,
            mix_net_gross_ratio=mix.net_gross_ratio,
        )
        makeup = replace(makeup, haulage=_haulage(inputs, line, direction, train_class))
    return makeup


def _haulage(
    inputs: SectionInputs, line: Line, direction: Direction, train_class: str
) -> HaulageLimit | None:
    stock = find_rolling_stock(inputs, line.scenario, direction, train_class)
    working = find_workings(inputs, line)[DIRECTIONS.index(direction)]
    terrain = find_terrain(working)
    heaviest_t = max(each.gross_t for each in working.loads)
    limits = haulage_limits(working, FreightTrain(train_class, stock, heaviest_t))
    limits_t = limits.by_cause_t
    locomotives = f"{stock.locomotive_count} × {stock.locomotive.name}"
    if stall := limits.stall:
        return HaulageLimit(
            min(limits_t.values()),
            locomotives,
            stall.resistance_permille,
            " – ".join(stall.ends),
            whole_line=not terrain.stretches_without_gradient,
        )
    if not limits_t and not terrain.ruling:
        return None
    # On a falling gradient the locomotives can haul any weight.
    cause = min(limits_t, key=limits_t.__getitem__, default=RULING_GRADIENT)
    ruling = terrain.ruling if cause == RULING_GRADIENT else None
    return HaulageLimit(
        limits_t.get(cause, _ANY_WEIGHT_T),
        locomotives,
        ruling.permille if ruling else terrain.restart_permille or 0.0,
        " – ".join(ruling.ends) if ruling and ruling.ends else None,
        whole_line=not terrain.stretches_without_gradient,
    )


def _of_length(makeup: Makeup, length_m: float, gross_t: float) -> Makeup:
    """A stated length holds for the stated weight. Lighter trains are shorter in proportion."""
    locomotives_m = min(makeup.locomotives_m, length_m / 2)
    return replace(
        makeup,
        locomotives_m=locomotives_m,
        load_t_per_m=gross_t / (length_m - locomotives_m),
        length_assumed=False,
    )
