"""The least cost of a period's arrivals for someone who knows them all.

It is exact, by dynamic programming, over every way to send full trains that take the oldest wagons
of their class, or of both. No train gains by leaving after its last wagon has come, so trains can
be ordered by that wagon. A state is then that wagon, and the number of the other class's wagons
that came before it and still wait, which is never more than a train.

Where a yard sends short trains, or has wagons heavier than the tolerance, more trains are allowed
here than a policy could send. The cost is then a lower bound.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from railcap_core.studies.dispatch.consists import SLACK_T, Consist, Sidings
from railcap_core.studies.dispatch.costs import Costs, Floats, Integers
from railcap_core.studies.dispatch.simulation import Departure

# Cells of the arrays that are worked out at once, to bound the memory.
_BLOCK_CELLS = 400_000


@dataclass(frozen=True)
class _Trains:
    """By last wagon and choice: the wagons of each class, and the cost (infinite if barred)."""

    pickup: Integers
    district: Integers
    cost: Floats


def best_in_hindsight(sidings: Sidings, costs: Costs, end_h: float) -> list[Departure]:
    return _Search(sidings, costs, end_h).departures()


class _Search:
    def __init__(self, sidings: Sidings, costs: Costs, end_h: float) -> None:
        self._sidings, self._costs = sidings, costs
        yard, wagons = sidings.yard, sidings.wagons
        self._most = yard.most_wagons
        self._pickups = np.array(sidings.pickups_among_first)  # by the number of wagons come
        self._districts = np.arange(len(wagons) + 1) - self._pickups
        self._places = [
            np.concatenate([[0], each + 1]) for each in (sidings.pickups, sidings.districts)
        ]
        # Costs count from leaving every wagon unsent, so sending one gains its share and its wait.
        self._gain = costs.rates.wagon_hour * (end_h - np.concatenate([[end_h], wagons.arrived_h]))
        self._shares = costs.shares()
        short_t = max(
            yard.norms.short_t,
            float(wagons.gross_t.max(initial=0)),
            yard.norms.picked_up_share * yard.norms.picked_up_gross_t,
        )
        self._least_t = (
            -np.inf if yard.sends_short_trains else yard.most_gross_t - short_t - SLACK_T
        )
        lightest_t = float(wagons.gross_t.min(initial=np.inf))
        spare = max(self._most - yard.fewest_wagons, short_t // max(lightest_t, 1e-3))
        self._sizes = self._most if yard.sends_short_trains else int(min(self._most, spare + 1))
        # One more cell, never reached, stands for every state that cannot be.
        self._least = np.full((len(wagons) + 1) * (self._most + 1) + 1, np.inf)
        self._least[0] = 0

    def departures(self) -> list[Departure]:
        count, width = len(self._sidings.wagons), self._most + 1
        block = max(1, _BLOCK_CELLS // (width * max(self._sizes, self._sidings.yard.stops)))
        for first in range(1, count + 1, block):
            lasts = np.arange(first, min(first + block, count + 1))
            pure, mixed = self._trains(lasts)
            before_pure, before_mixed = (
                self._before_pure(lasts, pure),
                self._before_mixed(lasts, mixed),
            )
            for row, last in enumerate(lasts.tolist()):
                least = (self._least[before_pure[row]] + pure.cost[row][:, None]).min(axis=0)
                least[0] = min(
                    least[0], (self._least[before_mixed[row]] + mixed.cost[row]).min(initial=np.inf)
                )
                self._least[last * width : (last + 1) * width] = least
        left = np.indices((width, width)).reshape(2, -1)
        ends = self._state(self._pickups[-1] - left[0], self._districts[-1] - left[1])
        return self._trace(int(ends[np.argmin(self._least[ends])]))

    def _trace(self, state: int) -> list[Departure]:
        departures = []
        while state:
            last, waiting = divmod(state, self._most + 1)
            lasts = np.array([last])
            pure, mixed = self._trains(lasts)
            options = [(pure, self._before_pure(lasts, pure)[0, :, waiting])]
            options += [] if waiting else [(mixed, self._before_mixed(lasts, mixed)[0])]
            _, state, pickup, district = min(
                (
                    self._least[before[best]] + trains.cost[0, best],
                    int(before[best]),
                    int(trains.pickup[0, best]),
                    int(trains.district[0, best]),
                )
                for trains, before in options
                if len(before)
                for best in [np.argmin(self._least[before] + trains.cost[0])]
            )
            departures.append((last, pickup, district))
        return self._in_order(departures[::-1])

    def _in_order(self, trains: list[tuple[int, int, int]]) -> list[Departure]:
        sidings, departures, pickups, districts = self._sidings, [], 0, 0
        for last, pickup, district in trains:
            gross_t = (
                sidings.heaviest_t(pickups, pickups + pickup)
                + sidings.district_t[districts + district]
                - sidings.district_t[districts]
            )
            consist = Consist(pickups, districts, pickup, district, float(gross_t), True)
            departures.append(Departure(float(sidings.wagons.arrived_h[last - 1]), consist))
            pickups, districts = pickups + pickup, districts + district
        return departures

    def _state(self, pickups_sent: Integers, districts_sent: Integers) -> Integers:
        last = np.maximum(
            self._places[0][np.maximum(pickups_sent, 0)],
            self._places[1][np.maximum(districts_sent, 0)],
        )
        waiting = last - pickups_sent - districts_sent
        possible = (pickups_sent >= 0) & (districts_sent >= 0) & (waiting <= self._most)
        return np.where(possible, last * (self._most + 1) + waiting, len(self._least) - 1)

    def _before_pure(self, lasts: Integers, trains: _Trains) -> Integers:
        """By last wagon, size of train, and wagons of the other class left waiting."""
        is_pickup = (self._pickups[lasts] > self._pickups[lasts - 1])[:, None, None]
        waiting = np.arange(self._most + 1)
        pickups = (self._pickups[lasts, None] - trains.pickup)[:, :, None] - waiting * ~is_pickup
        districts = (self._districts[lasts, None] - trains.district)[
            :, :, None
        ] - waiting * is_pickup
        return self._state(pickups, districts)

    def _before_mixed(self, lasts: Integers, trains: _Trains) -> Integers:
        return self._state(
            self._pickups[lasts, None] - trains.pickup,
            self._districts[lasts, None] - trains.district,
        )

    def _trains(self, lasts: Integers) -> tuple[_Trains, _Trains]:
        """The trains of one class, and the mixed ones, that end with each of these wagons."""
        sidings, yard = self._sidings, self._sidings.yard
        pickups, districts = self._pickups[lasts, None], self._districts[lasts, None]
        ends, end_of = np.unique(pickups, return_inverse=True)
        taken = np.arange(self._most + 1)
        firsts = np.maximum(ends[:, None] - taken, 0)
        set_down = sidings.set_down(firsts, ends[:, None])
        alone = self._costs.handling(set_down, 0)
        per_district = self._costs.handling(set_down, 1) - alone
        pickup_t = np.where(
            taken <= ends[:, None], sidings.heaviest_t(firsts, ends[:, None]), np.inf
        )
        alone, per_district, pickup_t = (
            each[end_of.ravel()] for each in (alone, per_district, pickup_t)
        )
        room_t = yard.most_gross_t + SLACK_T - pickup_t
        # The most district wagons that fit beside each number of pickup wagons; -1 if too heavy.
        most = districts - np.searchsorted(
            sidings.district_t, sidings.district_t[districts] - room_t
        )
        most = np.where(room_t < 0, -1, np.minimum(most, self._most - taken))

        def priced(pickup: Integers, district: Integers, allowed: NDArray[np.bool_]) -> _Trains:
            allowed = allowed & (pickup >= 0) & (district >= 0) & (pickup + district > 0)
            pickup, district = pickup * allowed, district * allowed
            own = [
                np.take_along_axis(each, pickup, axis=1) for each in (alone, per_district, pickup_t)
            ]
            gross_t = (
                own[2] + sidings.district_t[districts] - sidings.district_t[districts - district]
            )
            full = (pickup + district >= yard.fewest_wagons) | (gross_t >= self._least_t)
            gain = (
                pickup * self._shares[0]
                + district * self._shares[1]
                + (pickup + district) * self._gain[lasts, None]
            )
            return _Trains(
                pickup,
                district,
                np.where(allowed & full, own[0] + district * own[1] - gain, np.inf),
            )

        fewer = np.arange(self._sizes)
        is_pickup = pickups > self._pickups[lasts - 1, None]
        pure = priced(
            ((most >= 0).sum(axis=1)[:, None] - 1 - fewer) * is_pickup,
            (most[:, :1] - fewer) * ~is_pickup,
            np.array(True),
        )
        district = (most[:, 1:-1, None] - fewer).reshape(len(lasts), -1)
        pickup = np.broadcast_to(np.repeat(taken[1:-1], self._sizes), district.shape)
        return pure, priced(pickup, district, district > 0)
