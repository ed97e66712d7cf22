"""The least cost of a period's arrivals for someone who knows them all.

It is exact, by dynamic programming, over every way to send full trains that take the oldest wagons
of their class, or of both. No train gains by leaving after its last wagon has come, so trains can
be ordered by that wagon. A state is then that wagon, and the number of the other class's wagons
that came before it and still wait, which is never more than a train.

Where a yard sends short trains, or has wagons heavier than the tolerance, more trains are allowed
here than a policy could send. The cost is then a lower bound.
"""

import numpy as np

from railcap_core.studies.dispatch.consists import SLACK_T, Consist, Sidings
from railcap_core.studies.dispatch.costs import Costs, Floats
from railcap_core.studies.dispatch.simulation import Departure

# Cells of the arrays that are worked out at once, to bound the memory.
_BLOCK_CELLS = 100_000


def best_in_hindsight(sidings: Sidings, costs: Costs, end_h: float) -> list[Departure]:
    # numba takes a second to import, which advice alone does not need.
    from railcap_core.studies.dispatch.hindsight_search import UNREACHED, Norms, Queues, search

    yard, wagons = sidings.yard, sidings.wagons
    most = yard.most_wagons
    short_t = max(
        yard.norms.short_t,
        float(wagons.gross_t.max(initial=0)),
        yard.norms.picked_up_share * yard.norms.picked_up_gross_t,
    )
    lightest_t = float(wagons.gross_t.min(initial=np.inf))
    spare = max(most - yard.fewest_wagons, short_t // max(lightest_t, 1e-3))
    norms = Norms(
        most_wagons=most,
        fewest_wagons=1 if yard.sends_short_trains else yard.fewest_wagons,
        sizes=most if yard.sends_short_trains else int(min(most, spare + 1)),
        most_t=float(yard.most_gross_t + SLACK_T),
        least_t=float(yard.most_gross_t - short_t - SLACK_T),
    )
    queues = Queues(
        np.array(sidings.pickups_among_first),
        np.concatenate([[0], sidings.pickups + 1]),
        np.concatenate([[0], sidings.districts + 1]),
        sidings.district_t,
        *_pickup_groups(sidings, costs),
        costs.rates.wagon_hour * (end_h - np.concatenate([[end_h], wagons.arrived_h])),
        *costs.shares(),
    )
    least = np.full((len(wagons) + 1) * (most + 1), UNREACHED)
    before = np.zeros(len(least), np.int64)
    state = search(queues, norms, least, before)
    states = []
    while state:
        states.append(state)
        state = int(before[state])
    return _departures(sidings, states[::-1])


def _pickup_groups(sidings: Sidings, costs: Costs) -> tuple[Floats, Floats, Floats]:
    """By last pickup wagon and number taken: weight, handling, and that of each district wagon."""
    taken = np.arange(sidings.yard.most_wagons + 1)
    gross_t, alone, with_one = np.empty((3, len(sidings.pickups) + 1, len(taken)))
    block = max(1, _BLOCK_CELLS // (len(taken) * max(1, sidings.yard.stops)))
    for start in range(0, len(gross_t), block):
        rows = slice(start, start + block)
        lasts = np.arange(len(gross_t))[rows, None]
        firsts = np.maximum(lasts - taken, 0)
        gross_t[rows] = sidings.heaviest_t(firsts, lasts)
        alone[rows], with_one[rows] = costs.handling(
            sidings.set_down(firsts, lasts), np.array([0.0, 1.0])[:, None, None]
        )
    return gross_t, alone, with_one - alone


def _departures(sidings: Sidings, states: list[int]) -> list[Departure]:
    """The train that leads to each state from the one before."""
    departures, pickups, districts = [], 0, 0
    come = sidings.pickups_among_first
    for state in states:
        last, waiting = divmod(state, sidings.yard.most_wagons + 1)
        pickups_sent = come[last] - (0 if come[last] > come[last - 1] else waiting)
        pickup, district = pickups_sent - pickups, last - waiting - pickups_sent - districts
        gross_t = (
            sidings.heaviest_t(pickups, pickups + pickup)
            + sidings.district_t[districts + district]
            - sidings.district_t[districts]
        )
        consist = Consist(pickups, districts, pickup, district, float(gross_t), True)
        departures.append(Departure(float(sidings.wagons.arrived_h[last - 1]), consist))
        pickups, districts = pickups + pickup, districts + district
    return departures
