"""A scenario's resulting capacity, its limits, trains and facilities, as result rows."""

from railcap_core.model.tables.facilities import FacilityCapacityRow, FacilityRow
from railcap_core.model.tables.resulting import (
    HAULAGE,
    TRAIN_LENGTH,
    CapacityLimitRow,
    FreightTrainRow,
    ResultingCapacityRow,
    ResultingStretchRow,
)
from railcap_core.studies.capacity.cutting import within_haulage
from railcap_core.studies.capacity.limit_reasons import place_and_reason, unjudged_limits
from railcap_core.studies.capacity.resulting import ResultingCapacity
from railcap_core.studies.capacity.throughput import following_headway_min, limiting
from railcap_core.studies.study import Study


def add_resulting(study: Study, resulting: ResultingCapacity) -> None:
    _add_limits(study, resulting)
    _add_stretches(study, resulting)
    _add_trains(study, resulting)
    _add_facilities(study, resulting)
    for row in unjudged_limits(resulting):
        study.add(row)


def _add_limits(study: Study, resulting: ResultingCapacity) -> None:
    scenario, capacity = resulting.stated.scenario, resulting.capacity
    for position, limit in enumerate(resulting.limits, 1):
        place, reason = place_and_reason(resulting.stated, limit)
        study.add(
            CapacityLimitRow(
                scenario=scenario,
                limit_kind=limit.kind,
                place=place,
                freight_pairs=limit.alone.capacity.freight_pairs,
                carrying_mt=limit.carrying_mt,
                facility=limit.facility.facility.name if limit.facility else None,
                position=position,
                remaining_mt=limit.remaining_mt,
                remaining_even_mt=limit.remaining.carrying_even_mt,
                remaining_odd_mt=limit.remaining.carrying_odd_mt,
                binding=limit is resulting.binding,
                reason=reason,
            )
        )
    place, reason = place_and_reason(resulting.stated, resulting.binding)
    study.add(
        ResultingCapacityRow(
            scenario=scenario,
            freight_pairs=capacity.freight_pairs,
            carrying_mt=capacity.carrying_mt,
            carrying_even_mt=capacity.carrying_even_mt,
            carrying_odd_mt=capacity.carrying_odd_mt,
            limit_kind=resulting.binding.kind,
            place=place,
            reason=reason,
            formula_mt=resulting.limits[0].carrying_mt,
            weight_even_t=capacity.weight_even_t,
            weight_odd_t=capacity.weight_odd_t,
        )
    )


def _add_stretches(study: Study, resulting: ResultingCapacity) -> None:
    worked = resulting.worked
    for position, capacity in enumerate(worked.stretches, 1):
        stretch = capacity.stretch
        norms = worked.line.norms.on(stretch.tracks)
        study.add(
            ResultingStretchRow(
                scenario=worked.line.scenario,
                position=position,
                from_station=stretch.from_station,
                to_station=stretch.to_station,
                length_km=stretch.length_km,
                tracks=stretch.tracks,
                blocks=stretch.blocks,
                packet_share=stretch.packet_share,
                running_even_min=stretch.running_min("even"),
                running_odd_min=stretch.running_min("odd"),
                intervals_min=capacity.intervals_min,
                headway_even_min=following_headway_min(norms, stretch, "even"),
                headway_odd_min=following_headway_min(norms, stretch, "odd"),
                period_min=capacity.period_min,
                mean_period_min=capacity.mean_period_min,
                window_min=norms.window_min,
                reliability=norms.reliability,
                fill_limit=norms.fill_limit,
                pairs=capacity.pairs,
                removed_pairs=capacity.removed_pairs,
                freight_pairs=capacity.freight_pairs,
                carrying_mt=capacity.carrying_mt,
                carrying_even_mt=capacity.carrying_even_mt,
                carrying_odd_mt=capacity.carrying_odd_mt,
                limiting=capacity is limiting(worked.stretches),
            )
        )


def _add_trains(study: Study, resulting: ResultingCapacity) -> None:
    lines = (resulting.stated, within_haulage(resulting.stated), resulting.line)
    for stated, hauled, train in zip(*(line.trains for line in lines), strict=True):
        cut_by = HAULAGE if hauled.gross_t < stated.gross_t else None
        study.add(
            FreightTrainRow(
                scenario=resulting.stated.scenario,
                train_class=train.train_class,
                direction=train.direction,
                stated_gross_t=stated.gross_t,
                gross_t=train.gross_t,
                cut_by=TRAIN_LENGTH if train.gross_t < hauled.gross_t else cut_by,
                length_m=train.length_m,
                stated_length_m=stated.length_m,
                length_assumed=train.makeup.length_assumed,
                net_gross_ratio=train.net_gross_ratio,
            )
        )


def _add_facilities(study: Study, resulting: ResultingCapacity) -> None:
    scenario = resulting.stated.scenario
    for row in study.inputs.resolve(FacilityRow, scenario):
        unused = (
            [FacilityRow.depot_min, FacilityRow.trains_per_pair] if row.minutes_per_pair else []
        )
        study.record_used(row, scenario, without=unused)
    for capacity in resulting.facilities:
        facility = capacity.facility
        study.add(
            FacilityCapacityRow(
                scenario=scenario,
                facility=facility.name,
                kind=facility.kind,
                station=facility.station,
                units=facility.units,
                fixed_min=facility.fixed_min,
                availability=facility.availability,
                minutes_per_pair=capacity.minutes_per_pair,
                removed_pairs=capacity.removed_pairs,
                freight_pairs=capacity.freight_pairs,
                wagons_per_day=capacity.wagons_per_day,
            )
        )
