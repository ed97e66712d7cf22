"""What must hold on any line, whatever its limits."""

from itertools import pairwise

import pytest

from railcap_core.model.tables.capacity import (
    ForecastReserveRow,
    SectionCapacityRow,
    UtilisationRow,
)
from railcap_core.model.tables.facilities import FacilityCapacityRow
from railcap_core.model.tables.resulting import (
    CapacityLimitRow,
    FreightTrainRow,
    ResultingCapacityRow,
    ResultingStretchRow,
)
from railcap_core.model.tables.traction_results import WeightLimitsRow
from railcap_core.model.tables.verdict import VerdictCheckRow, VerdictRow
from railcap_core.studies.capacity import section as capacity
from railcap_core.studies.section import calculate_section, start_study
from railcap_core.studies.traction import section as traction
from tests.studies.random_lines import random_line, traffic
from tests.support import section_inputs


def limits_of(tables):
    study = start_study(section_inputs(**tables))
    capacity.calculate(study)
    traction.calculate(study)
    return study.results


def test_the_resulting_capacity_never_exceeds_a_limit():
    bound_by = set()
    for seed in range(300):
        found = limits_of(random_line(seed))
        row = found.row(ResultingCapacityRow)
        limits = [each.carrying_mt for each in found.rows(CapacityLimitRow)]
        assert row.carrying_mt <= min(*limits, found.row(SectionCapacityRow).carrying_mt) + 1e-9, (
            seed
        )
        assert row.carrying_mt == pytest.approx(found.rows(CapacityLimitRow)[-1].remaining_mt), seed
        passing = [*found.rows(FacilityCapacityRow), *found.rows(ResultingStretchRow)]
        assert row.freight_pairs <= min(each.freight_pairs for each in passing), seed
        bound_by.add(row.limit_kind)
    assert len(bound_by) >= 8


def test_every_train_can_be_hauled_and_can_stand_where_it_must_cross():
    for seed in range(300):
        tables = random_line(seed)
        found = limits_of(tables)
        trains = {(row.train_class, row.direction): row for row in found.rows(FreightTrainRow)}
        for limit in found.rows(WeightLimitsRow):
            assert trains[limit.train_class, limit.direction].gross_t <= limit.gradient_limit_t, (
                seed
            )
        stations = {each["station"]: each for each in tables["stations"]}
        stretches = found.rows(ResultingStretchRow)
        for before, after in pairwise(stretches):
            if before.tracks == after.tracks == 1:
                station = stations[after.from_station]
                assert station["tracks"] != 1 and station["kind"] in (None, "loop"), seed
                assert (
                    max(each.length_m for each in trains.values()) + 10
                    <= (station["track_length_m"] or 1e9) + 1e-6
                ), seed
                assert station["tracks"] != 2 or not (before.packet_share or after.packet_share), (
                    seed
                )


@pytest.mark.parametrize("seed", range(12))
def test_fits_stands_beside_no_failed_check_and_a_roomy_line_fits(seed):
    tables = random_line(seed, most_stretches=3)
    for end in (0, -1):  # a roomy line has room at its ends too
        tables["stations"][end]["track_length_m"] = 5000.0
    can_mt = limits_of(tables).row(ResultingCapacityRow).carrying_mt
    share = (0.6, 0.8, 0.95, 1.05)[seed % 4]
    found = calculate_section(section_inputs(**tables, **traffic(0.15 * can_mt, share * can_mt)))
    later, today = sorted(found.rows(VerdictRow), key=lambda row: row.horizon)
    assert today.verdict == "fits"
    assert today.capacity_mt == found.row(UtilisationRow).carrying_mt == can_mt
    assert (later.verdict == "short") == (share > 1) == (not found.row(ForecastReserveRow).fits)
    failed = [
        row
        for row in found.rows(VerdictCheckRow)
        if row.horizon == "forecast" and row.holds is False
    ]
    assert (later.verdict == "fits") == (not failed)
