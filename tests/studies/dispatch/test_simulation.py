import functools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.studies.dispatch.consists import Sidings
from railcap_core.studies.dispatch.hindsight import best_in_hindsight
from railcap_core.studies.dispatch.section import simulate_policies
from railcap_core.studies.dispatch.simulation import Advised, result_of, simulate
from tests.studies.dispatch.yards import costs_of, groups, wagons

END_H = 100
norms = st.fixed_dictionaries(
    {"norm_wagons": st.integers(3, 9), "norm_gross_t": st.sampled_from([300, 450, 4000])},
    optional={
        "picked_up_gross_t": st.just(80),
        "picked_up_share": st.just(0.5),
        "longest_wait_h": st.just(12),
        "pickup_times": st.just("06:00 18:30"),
    },
)


def heaviest_t(yard, stations, weights):
    """Walks the train from station to station."""
    loads = [sum(weights)]
    for stop in range(yard.stops):
        off = [t for station, t in zip(stations, weights, strict=True) if station == stop]
        loads.append(
            loads[-1]
            - sum(off)
            + len(off) * yard.norms.picked_up_share * yard.norms.picked_up_gross_t
        )
    return max(loads)


def test_a_mixed_trains_five_parts_by_hand():
    costs = costs_of()
    train = wagons(costs.yard, [(0, 0, 9, 70), (0, 3, 6, 70), (0, 4, 35, 70)])
    found = costs.of_train(train.station, train.gross_t, np.full(50, 2.0))
    held = 157_585 + 50 * 973
    tkm = 70 * (9 * 20 + 6 * 80 + 35 * 100) + 22 * (9 * 80 + 6 * 20) + 276 * 100
    assert found.costs._asdict() == pytest.approx(
        {
            "forming": 100 * 973 + 28 / 60 * (218_913 + 50 * 973) + 40 / 60 * held,
            "stations": 2 * (0.6 * held + 150 * 450),
            "running": 2.1 * held + 10 * tkm,
            "arrival": 0.5 * held,
            "sorting": (218_913 + 50 * 973) / 3,
        }
    )
    assert found.productivity_tkm == pytest.approx(
        (tkm - 27_600) * 16 / (2 / 3 + 1.2 + 2.1 + 0.5) / 1.1
    )


@given(groups(25, 6, heaviest_t=130), norms)
def test_every_wagon_leaves_once_within_the_norms_and_nothing_beats_hindsight(arrivals, norms):
    costs = costs_of(**norms)
    yard, arrived = costs.yard, wagons(costs.yard, arrivals)
    sidings = Sidings(yard, arrived)
    results = simulate_policies(sidings, costs, arrived, END_H)
    for policy, result in results.items():
        sent, total = [0, 0], 0.0
        for at_h, consist in ((each.at_h, each.consist) for each in result.departures):
            assert [consist.pickups_before, consist.districts_before] == sent
            sent = [sent[0] + consist.pickup, sent[1] + consist.district]
            train = sidings.members(consist)
            assert len(train) == consist.pickup + consist.district <= norms["norm_wagons"]
            assert heaviest_t(yard, train.station, train.gross_t) <= norms["norm_gross_t"] + 1e-5
            assert train.arrived_h.max() <= at_h < END_H
            assert (
                policy == "hindsight"
                or at_h - train.arrived_h.min() <= norms.get("longest_wait_h", END_H) + 1e-6
            )
            assert policy != "separate" or consist.kind != "mixed"
            total += costs.of_train(train.station, train.gross_t, at_h - train.arrived_h).total
        assert sum(sent) + result.wagons_left == len(arrived)
        assert result.wagons_left or result.cost == pytest.approx(total)
        assert result.cost >= results["hindsight"].cost * (1 - 1e-9)


@given(groups(20, 5), groups(10, 5), st.integers(20, 80))
def test_later_arrivals_never_change_earlier_advice(arrivals, others, cut_h):
    costs = costs_of(norm_wagons=8, norm_gross_t=500)

    def advice_before_the_cut(chosen):
        arrived = wagons(costs.yard, chosen)
        sidings = Sidings(costs.yard, arrived)
        return [
            each
            for each in simulate(sidings, Advised(sidings, costs, arrived), END_H)
            if each.at_h < cut_h
        ]

    changed = [each for each in arrivals if each[0] < cut_h] + [
        (max(cut_h, hour), *rest) for hour, *rest in others
    ]
    assert advice_before_the_cut(changed) == advice_before_the_cut(arrivals)


@given(groups(8, 2), st.integers(2, 5), st.sampled_from([200, 4000]), st.sampled_from([22, 80]))
def test_hindsight_equals_trying_every_train_at_every_moment(arrivals, most, most_t, picked_up_t):
    costs = costs_of(norm_wagons=most, norm_gross_t=most_t, picked_up_gross_t=picked_up_t)
    yard, arrived = costs.yard, wagons(costs.yard, arrivals)
    shares = costs.shares()

    @functools.cache
    def least(come, waiting):
        """``come`` wagons have arrived; ``waiting`` are the indexes of those still there."""
        pickups = tuple(index for index in waiting if arrived.station[index] < yard.stops)
        districts = tuple(index for index in waiting if index not in pickups)
        if come < len(arrived):
            best = least(come + 1, (*waiting, come))
        else:
            left = arrived[np.array(waiting, dtype=int)]
            best = (
                973 * (END_H - left.arrived_h).sum()
                + costs.carriage(left.station, left.gross_t).sum()
            )
            best += len(pickups) * shares[0] + len(districts) * shares[1]
            best = best if max(len(pickups), len(districts)) <= most else np.inf
        for chosen in {
            queue[:count]
            for queue in (pickups, districts, waiting)
            for count in range(1, most + 1)
            if queue
        }:
            train = arrived[np.array(chosen)]
            gross_t = heaviest_t(yard, train.station, train.gross_t)
            if gross_t <= most_t and (len(chosen) >= most - 1 or gross_t >= most_t - 90):
                cost = costs.of_train(
                    train.station, train.gross_t, arrived.arrived_h[come - 1] - train.arrived_h
                )
                best = min(
                    best,
                    cost.total + least(come, tuple(each for each in waiting if each not in chosen)),
                )
        return best

    sidings = Sidings(yard, arrived)
    found = result_of(sidings, best_in_hindsight(sidings, costs, END_H), END_H, costs)
    assert found.cost == pytest.approx(least(0, ()), rel=1e-9)


def test_pickup_wagons_leave_at_their_fixed_times():
    costs = costs_of(pickup_times="06:00 18:30")
    arrived = wagons(costs.yard, [(1, 0, 3, 70), (6, 1, 2, 70), (7, 2, 1, 70), (8, 4, 5, 70)])
    sent = simulate_policies(Sidings(costs.yard, arrived), costs, arrived, END_H)[
        "separate"
    ].departures
    assert [(round(each.at_h, 6), each.consist.pickup) for each in sent] == [(6, 5), (18.5, 1)]
