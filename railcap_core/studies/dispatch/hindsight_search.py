"""The compiled loops of ``hindsight.py``, which says what a state is."""

from typing import NamedTuple

from railcap_core.studies.dispatch.costs import Floats, Integers
from railcap_core.studies.timetable.search.compiled import compiled, compiled_part

UNREACHED = 1e300  # compiled code takes no infinity


class Norms(NamedTuple):
    """A train is full by its wagons or its weight. ``sizes`` counts the lengths that are tried."""

    most_wagons: int
    fewest_wagons: int
    sizes: int
    most_t: float
    least_t: float


class Queues(NamedTuple):
    """Wagons count from 1. Costs count from leaving every wagon unsent, so sending one gains."""

    pickups_come: Integers  # by the number of wagons come
    pickup_places: Integers  # of each pickup wagon among all
    district_places: Integers
    district_t: Floats  # the running total
    pickup_t: Floats  # this and the next two by last pickup wagon and number taken
    handling: Floats
    per_district: Floats
    wait_saved: Floats  # by a wagon that leaves when this one has come
    pickup_share: float
    district_share: float


@compiled_part
def _state(queues: Queues, most: int, pickups_sent: int, districts_sent: int) -> int:
    """Negative where there is none."""
    if pickups_sent < 0 or districts_sent < 0:
        return -1
    last: int = queues.pickup_places[pickups_sent]
    if queues.district_places[districts_sent] > last:
        last = queues.district_places[districts_sent]
    waiting = last - pickups_sent - districts_sent
    return last * (most + 1) + waiting if waiting <= most else -1


@compiled
def search(queues: Queues, norms: Norms, least: Floats, before: Integers) -> int:
    """Fills in each state's least cost and the state before it, and gives the best last state."""
    most, district_t = norms.most_wagons, queues.district_t
    least[0] = 0
    pickups = districts = 0
    for last in range(1, len(queues.pickups_come)):
        is_pickup = queues.pickups_come[last] > pickups
        pickups = queues.pickups_come[last]
        districts = last - pickups
        most_pickups = -1
        for taken in range(most + 1):
            if taken <= pickups and queues.pickup_t[pickups, taken] <= norms.most_t:
                most_pickups += 1
        mixed_cost, mixed_before = UNREACHED, 0
        # With no pickup wagon taken, the train is one of the last wagon's class.
        for taken in range(most):
            if taken > pickups or queues.pickup_t[pickups, taken] > norms.most_t:
                continue
            room_t = norms.most_t - queues.pickup_t[pickups, taken]
            beside = most - taken if most - taken < districts else districts
            while district_t[districts - beside] < district_t[districts] - room_t:
                beside -= 1
            for fewer in range(norms.sizes):
                pickup, district = taken, beside - fewer
                if is_pickup and taken == 0:
                    pickup, district = most_pickups - fewer, 0
                if pickup + district <= taken:
                    break
                gross_t = (
                    queues.pickup_t[pickups, pickup]
                    + district_t[districts]
                    - district_t[districts - district]
                )
                if pickup + district < norms.fewest_wagons and gross_t < norms.least_t:
                    continue
                gain = (
                    pickup * queues.pickup_share
                    + district * queues.district_share
                    + (pickup + district) * queues.wait_saved[last]
                )
                cost = (
                    queues.handling[pickups, pickup]
                    + district * queues.per_district[pickups, pickup]
                    - gain
                )
                for waiting in range(most + 1 if taken == 0 else 1):
                    earlier = _state(
                        queues,
                        most,
                        pickups - pickup - (0 if is_pickup else waiting),
                        districts - district - (waiting if is_pickup else 0),
                    )
                    if earlier < 0 or least[earlier] == UNREACHED:
                        continue
                    total, state = least[earlier] + cost, last * (most + 1) + waiting
                    if taken == 0 and total < least[state]:
                        least[state], before[state] = total, earlier
                    elif taken > 0 and total < mixed_cost:
                        mixed_cost, mixed_before = total, earlier
        state = last * (most + 1)
        is_level = mixed_cost == least[state] and mixed_before < before[state]
        if mixed_cost < least[state] or is_level:
            least[state], before[state] = mixed_cost, mixed_before
    best, best_cost = 0, UNREACHED
    for pickups_left in range(most + 1):
        for districts_left in range(most + 1):
            state = _state(queues, most, pickups - pickups_left, districts - districts_left)
            if state >= 0 and least[state] < best_cost:
                best, best_cost = state, least[state]
    return best
