"""The equation of motion, against cases that can be solved on paper."""

from dataclasses import replace
from itertools import accumulate
from math import atanh, log, sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railcap_core.studies.traction.formulas import Quadratic
from railcap_core.studies.traction.motion import StallError, drive
from railcap_core.studies.traction.route import Route, Segment
from railcap_core.studies.traction.train import TractiveEffort, TrainDynamics

G = 9.80665
# 0.25 m/s² under power, and 0.5 m/s² in braking.
STEADY = TrainDynamics(
    1000, 1.0, 500, 72, Quadratic(0, 0, 0), TractiveEffort((0,), (250_000,)), 0.5
)


def route(*segments):
    return Route(tuple(Segment(*each) for each in segments))


def test_constant_forces_give_the_trapezium():
    speed_profile = drive(STEADY, route((0, 100, 0)), (0, 10_000))
    assert speed_profile.times_s[-1] == pytest.approx(80 + (10_000 - 800 - 400) / 20 + 40)
    assert speed_profile.energies_kwh[-1] == pytest.approx(1e6 * 20**2 / 2 / 3.6e6)
    assert speed_profile.braking_kwh == pytest.approx(speed_profile.energies_kwh[-1])


def test_air_resistance_gives_the_hyperbolic_tangent():
    """The speed tends to 30 m/s."""
    train = replace(STEADY, max_speed_kmh=200, resistance_n=Quadratic(0, 0, 250_000 / 108**2))
    mark_m = -(30**2) / (2 * 0.25) * log(1 - (25 / 30) ** 2)
    speed_profile = drive(train, route((0, 200, 0)), (0, 20_000), marks_m=[mark_m])
    assert speed_profile.speeds_m_s[speed_profile.index(mark_m)] == pytest.approx(25, rel=1e-4)
    assert speed_profile.times_s[speed_profile.index(mark_m)] == pytest.approx(
        30 / 0.25 * atanh(25 / 30), rel=1e-4
    )


def test_a_limit_holds_until_the_rear_has_cleared():
    speed_profile = drive(
        STEADY, route((0, 72, 0), (3000, 36, 0), (3200, 72, 0)), (0, 9000), flying=True
    )
    braking_s, slow_s, gaining_s = 10 / 0.5, (200 + 500) / 10, 10 / 0.25
    fast_m = 9000 - 300 - 700 - 600
    assert speed_profile.times_s[-1] == pytest.approx(braking_s + slow_s + gaining_s + fast_m / 20)


def test_a_long_train_takes_a_short_hump_that_stops_a_point():
    hump = route((0, 10, 0), (2000, 10, 40), (2200, 10, 0))
    with pytest.raises(StallError) as stall:
        drive(STEADY, hump, (0, 4000))
    stop_m = (10 / 3.6) ** 2 / (2 * (0.040 * G - 0.25))
    assert stall.value.distance_m == pytest.approx(2000 + stop_m, abs=0.1)
    speed_profile = drive(replace(STEADY, spread=True), hump, (0, 4000), flying=True)
    assert speed_profile.times_s[-1] == pytest.approx(4000 / (10 / 3.6))
    assert speed_profile.energies_kwh[-1] == pytest.approx(1e6 * G * 8 / 3.6e6)


def test_a_flying_train_enters_at_the_speed_that_it_can_hold():
    train = replace(STEADY, effort=TractiveEffort((0, 72), (40_000 * G, 0)))
    speed_profile = drive(train, route((0, 100, 20)), (0, 5000), flying=True)
    assert speed_profile.times_s[-1] == pytest.approx(5000 / 10)


@settings(max_examples=60, deadline=None)
@given(
    st.lists(
        st.tuples(st.floats(1, 2500), st.floats(10, 140), st.floats(-25, 18)),
        min_size=1,
        max_size=8,
    ),
    st.booleans(),
)
def test_any_run_keeps_the_limits_and_balances_its_energy(rows, spread):
    *starts_m, end_m = accumulate((length for length, _, _ in rows), initial=0.0)
    track = route(*((start, *row[1:]) for start, row in zip(starts_m, rows, strict=True)))
    effort = TractiveEffort((0, 40, 120), (320_000, 280_000, 80_000))
    train = replace(STEADY, effort=effort, resistance_n=Quadratic(15_000, 0, 0), spread=spread)
    speed_profile = drive(train, track, (0, end_m))
    assert (speed_profile.distances_m[-1], speed_profile.speeds_m_s[-1]) == (end_m, 0)
    for at_m, speed in zip(speed_profile.distances_m, speed_profile.speeds_m_s, strict=True):
        under = [
            limit
            for start, (length, limit, _) in zip(starts_m, rows, strict=True)
            if start <= at_m and at_m - 500 < start + length - 1e-6
        ]
        assert speed <= min(72, *under) / 3.6 + 1e-6
        assert speed <= sqrt(2 * 0.5 * (end_m - at_m)) + 1e-6
    if not spread:
        rise_m = sum(length * permille for length, _, permille in rows) / 1000
        needed_kwh = (1e6 * G * rise_m + 15_000 * end_m) / 3.6e6
        assert speed_profile.energies_kwh[-1] - speed_profile.braking_kwh == pytest.approx(
            needed_kwh, abs=1e-3
        )
    fine = drive(train, track, (0, end_m), step_m=25)
    assert speed_profile.times_s[-1] == pytest.approx(fine.times_s[-1], rel=0.001)
