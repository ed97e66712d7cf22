"""A section's capacity in every scenario, by the formula and within its limits, as result rows."""

from railcap_core.common.messages import Message
from railcap_core.model.build_line import norms_on
from railcap_core.model.line import Line
from railcap_core.model.tables.capacity import (
    SectionCapacityRow,
    SectionStationRow,
    ServiceRemovalRow,
    StretchCapacityRow,
)
from railcap_core.model.tables.infrastructure import LINE_TABLES, RunningTimeRow, SectionRow
from railcap_core.studies.capacity import formulas
from railcap_core.studies.capacity.resulting_rows import add_resulting
from railcap_core.studies.capacity.throughput import (
    following_headway_min,
    limiting,
    line_capacity,
    removal,
    removed_pairs,
)
from railcap_core.studies.study import Study


def calculate(study: Study) -> None:
    for line in study.lines.values():
        _add_line(study, line)
    for resulting in study.resulting.values():
        _add_capacity(study, resulting.stated)
        add_resulting(study, resulting)


def _add_line(study: Study, line: Line) -> None:
    for position, station in enumerate(line.stations, 1):
        study.add(
            SectionStationRow(
                scenario=line.scenario,
                position=position,
                station=station.name,
                code=station.code,
                km=station.km,
                tracks=station.tracks,
                track_length_m=station.track_length_m,
                kind=station.kind,
            )
        )
    for table in LINE_TABLES:
        for row in study.inputs.resolve(table, line.scenario):
            used = norms_on(row, line.norms.tracks) if isinstance(row, SectionRow) else row
            unused = [RunningTimeRow.stated_direction] if table is RunningTimeRow else []
            study.record_used(used, line.scenario, without=unused)
    for service in line.services:
        if service.pairs and service.removal is None and service.headway_min is None:
            message = Message(
                "Heavy trains have neither a removal nor a headway in {@services}, so each is "
                "taken to need one ordinary path."
            )
            study.warn("capacity", message, line.scenario)


def _add_capacity(study: Study, line: Line) -> None:
    capacities = line_capacity(line)
    limit = limiting(capacities)
    norms = line.norms.on(limit.stretch.tracks)
    by_headway = any(each.removal is None and each.headway_min for each in line.services)
    if (
        by_headway
        and limit.pairs > min(each.pairs for each in capacities) + formulas.ROUNDING_SLACK
    ):
        message = Message(
            "The heavy trains' one headway costs more paths on quicker stretches, so one of those "
            "limits the section. If they are quicker there too, give their removal instead."
        )
        study.warn("capacity", message, line.scenario)
    for position, capacity in enumerate(capacities, 1):
        stretch = capacity.stretch
        study.add(
            StretchCapacityRow(
                scenario=line.scenario,
                position=position,
                from_station=stretch.from_station,
                to_station=stretch.to_station,
                length_km=stretch.length_km,
                tracks=stretch.tracks,
                blocks=stretch.blocks,
                packet_share=stretch.packet_share,
                running_even_min=stretch.running_min("even"),
                running_odd_min=stretch.running_min("odd"),
                headway_even_min=following_headway_min(norms, stretch, "even"),
                headway_odd_min=following_headway_min(norms, stretch, "odd"),
                intervals_min=capacity.intervals_min,
                period_min=capacity.period_min,
                mean_period_min=capacity.mean_period_min,
                limiting=capacity is limit,
                pairs=capacity.pairs,
                freight_pairs=capacity.freight_pairs,
                removed_pairs=capacity.removed_pairs,
                weight_even_t=capacity.weight_even_t,
                weight_odd_t=capacity.weight_odd_t,
                carrying_mt=capacity.carrying_mt,
                carrying_even_mt=capacity.carrying_even_mt,
                carrying_odd_mt=capacity.carrying_odd_mt,
            )
        )
    study.add(
        SectionCapacityRow(
            scenario=line.scenario,
            limiting_from=limit.stretch.from_station,
            limiting_to=limit.stretch.to_station,
            usable_min=formulas.usable_min(norms.window_min, norms.reliability),
            net_gross_ratio=norms.net_gross_ratio,
            unevenness=norms.unevenness,
            fill_limit=norms.fill_limit,
            length_km=line.length_km,
            based_on=[None, *study.inputs.chain(line.scenario)][-2],
            own_rows=line.scenario in study.inputs.scenarios_with_rows,
            pairs=limit.pairs,
            freight_pairs=limit.freight_pairs,
            removed_pairs=limit.removed_pairs,
            weight_even_t=limit.weight_even_t,
            weight_odd_t=limit.weight_odd_t,
            carrying_mt=limit.carrying_mt,
            carrying_even_mt=limit.carrying_even_mt,
            carrying_odd_mt=limit.carrying_odd_mt,
        )
    )
    for service in line.services:
        study.add(
            ServiceRemovalRow(
                scenario=line.scenario,
                train_class=service.train_class,
                pairs=limit.stretch.pairs_of(service),
                removal=removal(norms, limit.stretch, service, limit.period_min),
                removed_pairs=removed_pairs(norms, limit.stretch, service, limit.period_min),
            )
        )
