"""Advice where the cheapest action is plain without dynamic programming."""

import numpy as np
import pytest

from railcap_core.studies.dispatch.advice import advise
from railcap_core.studies.dispatch.arrivals import estimate_arrivals
from railcap_core.studies.dispatch.consists import Sidings
from railcap_core.studies.dispatch.simulation import Advised, simulate
from tests.studies.dispatch.yards import costs_of, wagons


def history(yard, gap_h):
    """Twenty batches up to hour 0, each of 2 pickup and 3 district wagons."""
    hours = [-gap_h * back for back in range(20)]
    return wagons(yard, [(h, station, n, 70) for h in hours for station, n in ((0, 2), (4, 3))])


def test_arrivals_are_counted_over_the_gaps_between_them():
    yard = costs_of().yard
    found = estimate_arrivals(yard, history(yard, gap_h=4), 0)
    assert found.per_h.tolist() == pytest.approx([2 / 4, 3 / 4])


@pytest.mark.parametrize(
    ("gap_h", "cheapest"),
    [
        # At 5 wagons a day, the 35 district wagons alone wait 5 days for their train, which costs
        # 35 * 120 * 973 = 4.1 million. The stop that mixing adds costs 0.2 million.
        (24, "mixed"),
        # At 5 wagons a minute, both trains fill in 18 min. 50 wagons wait that long for 15,000.
        (1 / 60, "wait"),
    ],
)
def test_the_cheapest_action_is_advised_and_simulated(gap_h, cheapest):
    costs = costs_of()
    past = history(costs.yard, gap_h)
    waiting = wagons(costs.yard, [(0, 0, 15, 70), (0, 4, 35, 70)])
    advice = advise(costs.yard, waiting, 0, costs, estimate_arrivals(costs.yard, past, 0))
    assert advice.action == cheapest
    assert advice.saving == pytest.approx(np.ptp([each.cost for each in advice.options]))
    sidings = Sidings(costs.yard, waiting)
    sent = simulate(sidings, Advised(sidings, costs, past), 1)
    assert [each.consist.kind for each in sent] == ([] if cheapest == "wait" else [cheapest])
