"""A section's wagon mix, weight limits, calculated running times and best weights."""

from railcap_core.common.errors import MissingInputError
from railcap_core.common.messages import Message
from railcap_core.model.directions import DIRECTIONS, Direction
from railcap_core.model.line import Line
from railcap_core.model.tables.traction import HaulageRow, ProfileRow, WagonMixRow, WeightSpeedRow
from railcap_core.model.tables.traction_results import TrainMakeupRow
from railcap_core.studies.capacity.cutting import within_haulage
from railcap_core.studies.lines import stated_line
from railcap_core.studies.study import Study
from railcap_core.studies.traction import weight_rows
from railcap_core.studies.traction.catalogue import (
    find_mix,
    locomotive_row,
    mix_rows,
    wagon_type_row,
)
from railcap_core.studies.traction.limit_rows import add_limits
from railcap_core.studies.traction.limits import WeightLimits
from railcap_core.studies.traction.running_times import freight_time_rows
from railcap_core.studies.traction.time_rows import add_running_times
from railcap_core.studies.traction.working import Working, find_workings

# Their defaults are listed in the report only where running times are calculated.
_RUNNING_TERMS = (HaulageRow.line_speed_kmh, HaulageRow.braking_m_s2, HaulageRow.margin_pct)
_NOTABLE_RATIO_GAP = 0.05


def calculate(study: Study) -> None:
    inputs = study.inputs
    if not inputs.has(WagonMixRow, HaulageRow, ProfileRow, WeightSpeedRow):
        return
    for scenario in inputs.scenarios:
        if scenario not in inputs.scenarios_with_rows:
            continue
        try:
            # A scenario whose trains stall has no line in the study, but its limits say why.
            line = study.lines.get(scenario) or stated_line(inputs, scenario)
        except MissingInputError:
            continue  # noted with the lines
        _add_scenario(study, line)


def _add_scenario(study: Study, line: Line) -> None:
    inputs, scenario = study.inputs, line.scenario
    limits: dict[Direction, WeightLimits] = {}
    with study.noting_missing("traction", scenario):
        if inputs.resolve(WagonMixRow, scenario):
            _add_makeup(study, line)
        has_haulage = bool(inputs.resolve(HaulageRow, scenario))
        if has_haulage or inputs.resolve(ProfileRow, scenario):
            workings = find_workings(inputs, line)
            limits = {working.direction: add_limits(study, working) for working in workings}
            _add_workings(study, line, limits)
    weight_rows.add_trials(study, line, limits)


def _add_workings(study: Study, line: Line, limits: dict[Direction, WeightLimits]) -> None:
    workings = find_workings(study.inputs, within_haulage(line))
    for working in workings:
        _record_used(study, working)
        if working.legs:
            add_running_times(study, working)
    if study.inputs.resolve(ProfileRow, line.scenario):
        weight_rows.add_calculated(study, line, workings, limits)
    elif not study.inputs.has(ProfileRow):
        _warn_of_inherited_times(study, line)


def _add_makeup(study: Study, line: Line) -> None:
    inputs, scenario, running = study.inputs, line.scenario, study.running_line(line)
    ratios, used = [], []
    for direction in DIRECTIONS:
        mix, train = find_mix(inputs, scenario, direction), running.train(direction)
        used.append(train.net_gross_ratio)
        ratios.append(mix.net_gross_ratio)
        study.add(
            TrainMakeupRow(
                scenario=scenario,
                direction=direction,
                net_gross_ratio=mix.net_gross_ratio,
                used_net_gross_ratio=train.net_gross_ratio,
                load_t_per_m=mix.load_t_per_m,
                axle_load_t=mix.axle_load_t,
                wagons=train.gross_t / mix.wagon_t,
                wagons_length_m=train.length_m - train.makeup.locomotives_m,
            )
        )
        for row in mix_rows(inputs, scenario, direction):
            study.record_used(row, scenario)
            study.record_used(wagon_type_row(inputs, row.wagon_type), scenario)
    if max(abs(a - b) for a, b in zip(ratios, used, strict=True)) > _NOTABLE_RATIO_GAP:
        message = Message(
            "The wagon mix gives {even:.2f} for even trains and {odd:.2f} for odd ones as the net "
            "share, and the resulting capacity counts {even_used:.2f} and {odd_used:.2f}. A stated "
            "share stands unless the mix is over 15 % below it.",
            even_used=used[0],
            odd_used=used[1],
            even=ratios[0],
            odd=ratios[1],
        )
        study.warn("traction", message, scenario)


def _record_used(study: Study, working: Working) -> None:
    scenario, haulage = working.line.scenario, working.haulage
    study.record_used(haulage, scenario, without=() if working.legs else _RUNNING_TERMS)
    for load in working.loads:
        name = load.stock.locomotive.name
        study.record_used(locomotive_row(study.inputs, name), scenario)


def _warn_of_inherited_times(study: Study, line: Line) -> None:
    """Heavier trains are slower, so times that were typed for lighter ones overstate capacity."""
    rows, running = freight_time_rows(study.inputs, line.scenario), study.running_line(line)
    for direction in DIRECTIONS:
        used = [rows[ends] for each in line.stretches if (ends := each.ends(direction)) in rows]
        for owner in sorted({row.provenance.scenario for row in used}):
            other = study.lines.get(owner)
            if other and other.norms.weight_t(direction) < running.norms.weight_t(direction):
                message = Message(
                    "The trains are heavier than in {scenario}, but keep its running times. Type "
                    "in their own, or give a profile to calculate them from.",
                    scenario=owner,
                )
                study.warn("traction", message, line.scenario)
