"""The rows of a programme, against a case that is planned by hand."""

import pytest

from railcap_core.model.tables.planning import UpgradeMeasureRow, UpgradePlanRow, UpgradeYearRow
from railcap_core.studies.planning import section
from railcap_core.studies.planning.catalogue import read_measures
from railcap_core.studies.planning.outcome import find_outcome
from railcap_core.studies.planning.programme import Planner
from railcap_core.studies.section import start_study
from railcap_core.studies.study import Study
from tests.studies.planning.cases import two_steps
from tests.studies.timetable.lines import inputs_of, plain_line

PAIR_MT = 365 * 6000 * 0.68 / 1.1 / 1e6


@pytest.fixture(scope="module")
def results():
    study = Study(two_steps())
    section.calculate(study)
    return study.results


def test_work_starts_a_whole_number_of_years_before_service(results):
    found = [(row.measure, row.start_year, row.year) for row in results.rows(UpgradeMeasureRow)]
    assert found == [("Track", 2027, 2029), ("Norms", 2026, 2031)]


def test_a_stretch_is_priced_by_its_own_length_and_paid_for_when_work_starts(results):
    plan = results.row(UpgradePlanRow)
    assert (plan.outcome, plan.cost) == ("met", 10 * 2e6 + 5e6)
    assert plan.discounted_cost == pytest.approx(20e6 / 1.1 + 5e6)


def test_each_step_is_credited_with_its_own_gain(results):
    steps = [row for row in results.rows(UpgradeYearRow) if row.cost is not None]
    track_mt, norms_mt = (25 - 18) * PAIR_MT, 25 * PAIR_MT * (3600 / 3000 - 1)
    assert [row.added_mt for row in steps] == pytest.approx([track_mt, norms_mt])
    assert [row.cost_per_added_t for row in steps] == pytest.approx([20 / track_mt, 5 / norms_mt])


@pytest.mark.parametrize(("even_mt", "odd_mt", "worse"), [(10, 6, "even"), (6, 10, "odd")])
def test_where_both_directions_fall_short_the_worse_is_named(even_mt, odd_mt, worse):
    year = UpgradeYearRow(
        forecast="Plan",
        variant="base",
        year=2030,
        demand_mt=16,
        demand_even_mt=even_mt,
        demand_odd_mt=odd_mt,
        stated=True,
        carrying_mt=10,
        carrying_even_mt=5,
        carrying_odd_mt=5,
        freight_pairs=10,
        limiting_from="A",
        limiting_to="B",
    )
    _, message = find_outcome([year], {2030: None})
    assert f"5.00 Mt in the {worse} direction, against a demand of 10.00 Mt" in str(message)


def test_a_measures_heavy_trains_take_their_own_paths_and_not_those_of_the_timetables():
    """The stretch passes 1283.4 / 71 = 18 pairs. Each of 6 heavy pairs takes one more path."""
    line = plain_line([(30, 30)], window_min=60, reliability=0.93, scheme="3")
    one_heavy_pair = [
        {"train": train, "station": station, "departure": time, "train_class": "heavy"}
        for train, station, time in (
            ("2", "S0", 100),
            ("2", "S1", 130),
            ("1", "S1", 200),
            ("1", "S0", 230),
        )
    ]
    measure = {"measure": "Heavy", "kind": "heavier_norms", "pairs": 6, "removal": 2}
    measure |= {"weight_even_t": 4000, "cost": 1, "currency": "USD", "lead_years": 0}
    study = start_study(inputs_of(line, one_heavy_pair, measures=[measure]))
    planner = Planner(study.current_line(), read_measures(study))
    assert planner.upgraded(planner.measures).resulting.capacity.freight_pairs == 18 - 6
