"""The best weight, from the paper's trials and from a profile."""

from itertools import product
from math import floor

import pytest

from railcap_core.model.tables.capacity import SectionCapacityRow
from railcap_core.model.tables.traction_results import BestWeightRow, WeightCurveRow
from tests.studies.traction.lines import (
    NORMS,
    angren_pop,
    hill,
    notes,
    one,
    results_of,
    rows,
    weights,
)
from tests.support import CASES, read_csv

TRIALS = [
    {**row, "gross_t": float(row["gross_t"]), "speed_kmh": float(row["speed_kmh"])}
    for row in read_csv(CASES / "angren-pop" / "weight_speeds.csv")
]


def with_trials(trials=TRIALS, longest_km=23.7):
    stations = [
        {**row, "km": 36 + longest_km} if row["station"] == "Chodak" else row
        for row in angren_pop().tables["stations"]
    ]
    return results_of(angren_pop(weight_speeds=trials, stations=stations, haulage=[], wagon_mix=[]))


def best(results, criterion, **equal):
    row = one(results, BestWeightRow, criterion=criterion, **equal)
    return row.weight_even_t, row.weight_odd_t, row.freight_pairs


@pytest.mark.parametrize("longest_km", [23.7, 24.0])
def test_the_papers_trials(longest_km):
    results = with_trials(longest_km=longest_km)
    assert best(results, "weight_speed") == (2900, 2500, 11)
    assert best(results, "carrying_capacity") == (2900, 2400, 12)
    assert round(one(results, BestWeightRow, criterion="carrying_capacity").carrying_mt, 1) == 16.0
    assert one(results, WeightCurveRow, direction="odd", gross_t=2500).weight_speed_tkm_h == 121500


def test_2800_and_2500_tie_and_lose_on_spare_capacity():
    winner = one(with_trials(), BestWeightRow, criterion="carrying_capacity")
    others = with_trials(
        [row for row in TRIALS if (row["direction"], row["gross_t"]) != ("even", 2900)]
    )
    runner_up = one(others, BestWeightRow, criterion="carrying_capacity")
    assert (runner_up.weight_even_t, runner_up.weight_odd_t) == (2800, 2500)
    assert runner_up.carrying_mt == pytest.approx(winner.carrying_mt)
    assert runner_up.pairs < winner.pairs


def test_the_papers_throughput_from_speed():
    trials = [{"direction": way, "gross_t": 2800.0, "speed_kmh": 44.1} for way in ("even", "odd")]
    row = one(with_trials(trials), BestWeightRow, criterion="carrying_capacity")
    assert (round(row.pairs, 2), row.freight_pairs) == (17.74, 11)


def test_the_window_can_change_the_choice():
    def daily_t(pair):
        period_min = sum(60 * 23.7 / trial["speed_kmh"] for trial in pair) + 11
        return floor(1380 * 0.93 / period_min - 6.4) * sum(trial["gross_t"] for trial in pair)

    by_way = ([row for row in TRIALS if row["direction"] == way] for way in ("even", "odd"))
    expected = [trial["gross_t"] for trial in max(product(*by_way), key=daily_t)]
    assert (
        list(best(with_trials(), "carrying_capacity_with_window")[:2]) == expected != [2900, 2400]
    )


def test_a_trial_over_the_weight_limit_is_never_chosen():
    trials = [*TRIALS, {"direction": "odd", "gross_t": 3500.0, "speed_kmh": 55.0}]
    results = results_of(angren_pop(weight_speeds=trials))
    assert best(results, "weight_speed")[:2] == (2900, 2500)
    assert one(results, WeightCurveRow, gross_t=3500).within_limit is False


def test_trials_in_one_direction_give_only_weight_times_speed():
    results = with_trials([row for row in TRIALS if row["direction"] == "odd"])
    assert best(results, "weight_speed") == (None, 2500, None)
    assert len(results.rows(BestWeightRow)) == 1
    assert "in both directions" in notes(results, topic="traction")


def test_trials_do_not_pass_to_other_scenarios():
    assert {row.scenario for row in with_trials().rows(WeightCurveRow)} == {"current"}


def test_the_calculated_best_is_what_a_scenario_with_those_weights_carries():
    results = results_of(hill())
    chosen = one(results, BestWeightRow, criterion="carrying_capacity", basis="calculated")
    assert chosen.norm_carrying_mt == one(results, SectionCapacityRow).carrying_mt
    assert chosen.weight_even_t <= 3237 < chosen.weight_odd_t <= 80 / 14 * 1007
    speeds = [row.speed_kmh for row in rows(results, WeightCurveRow, direction="even")]
    assert speeds[0] == pytest.approx(60)
    assert speeds[-1] < 56
    tried = [NORMS, weights("best", chosen.weight_even_t, chosen.weight_odd_t)]
    capacity = one(results_of(hill(sections=tried)), SectionCapacityRow, scenario="best")
    assert capacity.carrying_mt == pytest.approx(chosen.carrying_mt)
