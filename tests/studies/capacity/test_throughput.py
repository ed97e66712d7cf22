"""Expected values are worked out from the formulas, or found by trying every choice."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.common.errors import MissingInputError
from railcap_core.model.build_line import build_line
from railcap_core.studies.capacity.throughput import limiting, line_capacity
from tests.support import case_inputs, section_inputs

minutes = st.integers(3, 60)
running_times = st.lists(st.tuples(minutes, minutes), min_size=1, max_size=7)


def line(times, stretches=(), services=(), **norms):
    names = [f"S{number}" for number in range(len(times) + 1)]
    rows = [
        {"from_station": start, "to_station": end, "minutes": time}
        for (a, b), (even, odd) in zip(itertools.pairwise(names), times, strict=True)
        for start, end, time in ((a, b, even), (b, a, odd))
    ]
    return build_line(
        section_inputs(
            sections=[{"tracks": 1, "weight_even_t": 3000, "weight_odd_t": 2000, **norms}],
            stations=[{"station": name, "km": 10 * km} for km, name in enumerate(names)],
            running_times=rows,
            stretches=[{"from_station": "S1", "to_station": "S0", **row} for row in stretches],
            services=services,
        )
    )


def limit(*arguments, **options):
    return limiting(line_capacity(line(*arguments, **options)))


@pytest.mark.parametrize(("scheme", "period"), [("1", 59), ("2", 55), ("3", 57), ("4", 57)])
def test_the_four_schemes_give_the_textbook_periods(scheme, period):
    intervals = {"crossing_min": 1, "non_simultaneous_min": 4}
    intervals |= {"acceleration_min": 2, "deceleration_min": 1}
    assert limit([(24, 25)], scheme=scheme, **intervals).period_min == period


def test_best_scheme_saves_a_minute_on_angren_pop():
    inputs = case_inputs("angren-pop")
    inputs.tables["sections"][0]["scheme"] = "best"
    assert limiting(line_capacity(build_line(inputs))).period_min == 71


@given(running_times, st.integers(0, 9), st.integers(0, 9))
def test_best_scheme_equals_trying_every_choice(times, crossing, arrival):
    charges = [(arrival + 3, crossing + 3), (crossing + 3, arrival + 3)]
    least = min(
        max(sum(pair) + choice[i][1] + choice[i + 1][0] for i, pair in enumerate(times))
        for choice in itertools.product(charges, repeat=len(times) + 1)
    )
    found = limit(times, scheme="best", crossing_min=crossing, non_simultaneous_min=arrival)
    assert found.period_min == least


@pytest.mark.parametrize(
    ("tracks", "traction", "usable"),
    [
        (1, "electric", 1269.45),
        (1, "diesel", 1255.8),
        (2, "electric", 1238.4),
        (2, "diesel", 1225.5),
    ],
)
def test_defaults_depend_on_tracks_and_traction(tracks, traction, usable):
    found = limit([(20, 20)], tracks=tracks, traction=traction)
    assert found.pairs * found.period_min == pytest.approx(usable)


def test_double_track_takes_the_longer_headway():
    assert limit([(18, 24)], [{"blocks": 2}], tracks=2).period_min == 24 / 2 + 4
    assert limit([(18, 24)], tracks=2, signalling="automatic", headway_min=8).period_min == 8


def test_a_second_track_on_one_stretch_moves_the_bottleneck():
    found = limit([(40, 40), (20, 20)], [{"tracks": 2}])
    assert (found.stretch.from_station, found.period_min) == ("S1", 51)


def test_automatic_block_without_a_headway_is_missing_not_guessed():
    with pytest.raises(MissingInputError, match="headway_min"):
        limit([(18, 24)], tracks=2, signalling="automatic")


def test_packets_shorten_the_mean_period():
    found = limit([(35, 31)], [{"blocks": 2, "packet_share": 0.7}], window_min=60)
    assert found.pairs == pytest.approx(2 * 1283.4 / (1.3 * 77 + 0.7 * (21.5 + 19.5)))


def test_freight_classes_keep_their_own_path_and_weight():
    services = [
        {"train_class": "high_speed", "pairs": 2, "removal": 2.5},
        {"train_class": "pickup", "pairs": 2, "removal": 1.5, "weight_even_t": 1000},
        {"train_class": "heavy", "pairs": 4, "headway_min": 15, "weight_even_t": 6000},
    ]
    norms = {"tracks": 2, "signalling": "automatic", "headway_min": 10}
    found = limit([(9, 9)], services=services, window_min=0, reliability=1, **norms)
    assert found.freight_pairs == 144 - 5 - 1 - 4
    even_t = 128 * 3000 + 2 * 1000 + 4 * 6000
    assert found.carrying_even_mt == pytest.approx(365 * even_t * 0.68 / 1.1 / 1e6)
    assert found.carrying_odd_mt == pytest.approx(365 * 134 * 2000 * 0.68 / 1.1 / 1e6)


def test_a_line_full_of_passenger_trains_carries_nothing():
    found = limit([(30, 30)], services=[{"train_class": "passenger", "pairs": 40, "removal": 1}])
    assert (found.freight_pairs, found.carrying_mt) == (0, 0)


def test_a_whole_number_of_pairs_survives_rounding():
    assert math.floor(1440 * 0.7 / 63) == 15  # 1008 / 63 is 16 on paper
    assert limit([(26, 26)], window_min=0, reliability=0.7).freight_pairs == 16


def test_even_from_turns_the_line_round():
    stretch = line([(10, 20), (30, 40)], even_from="S2").stretches[0]
    assert (stretch.from_station, stretch.to_station, stretch.freight_min("even")) == (
        "S2",
        "S1",
        40,
    )


layouts = st.fixed_dictionaries(
    {
        "tracks": st.sampled_from([1, 2]),
        "scheme": st.sampled_from(["1", "2", "3", "4", "best"]),
        "stretches": st.lists(
            st.fixed_dictionaries({"blocks": st.integers(1, 3), "packet_share": st.floats(0, 1)}),
            max_size=1,
        ),
    }
)


def services(passenger_pairs, heavy_pairs):
    return [
        {"train_class": "passenger", "pairs": passenger_pairs, "removal": 1.2},
        {"train_class": "heavy", "pairs": heavy_pairs, "removal": 1.4, "weight_even_t": 5000},
    ]


@given(running_times, layouts, st.integers(0, 12), st.integers(0, 12), st.data())
def test_longer_running_times_never_raise_capacity(times, layout, passenger, heavy, data):
    index = data.draw(st.integers(0, len(times) - 1))
    slower = list(times)
    slower[index] = (times[index][0] + data.draw(minutes), times[index][1])
    before, after = (
        limit(each, services=services(passenger, heavy), **layout) for each in (times, slower)
    )
    assert after.pairs <= before.pairs + 1e-9
    assert after.carrying_mt <= before.carrying_mt + 1e-9


@given(running_times, layouts, st.integers(0, 12), st.integers(1, 9), st.integers(0, 12))
def test_more_passenger_trains_never_raise_capacity(times, layout, passenger, more, heavy):
    before, after = (
        limit(times, services=services(pairs, heavy), **layout)
        for pairs in (passenger, passenger + more)
    )
    assert after.carrying_mt <= before.carrying_mt + 1e-9
