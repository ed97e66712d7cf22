"""What each number of waiting wagons will cost from here on, under the best policy.

This is dynamic programming for the least mean cost an hour, over the pickup and district wagons
waiting. A value is the cost of handling and waiting, later wagons' too, beyond an empty yard's.
"""

import math
from functools import cache

import numpy as np

from railcap_core.studies.dispatch.arrivals import Arrivals
from railcap_core.studies.dispatch.costs import Costs, Floats, Integers
from railcap_core.studies.dispatch.yard import DISTRICT, MIXED, PICKUP, TRAIN_KINDS, WAIT

_SWEEPS = 24
_MOST_BATCHES = 40


class ValueFunction:
    def __init__(self, costs: Costs, arrivals: Arrivals) -> None:
        self._costs, self.arrivals = costs, arrivals
        yard = costs.yard
        self.train = train = max(
            1, min(yard.most_wagons, math.floor(yard.most_gross_t / arrivals.wagon_gross_t + 1e-9))
        )
        by_weight = math.ceil(
            (yard.most_gross_t - yard.norms.short_t) / arrivals.wagon_gross_t - 1e-9
        )
        self._fewest = max(1, min(train, yard.fewest_wagons, by_weight))
        pickup, district = np.indices((train + 1, train + 1))
        self._sendings = {kind: self._sending(kind, pickup, district) for kind in TRAIN_KINDS}
        self._train_costs = [
            float(self.expected_handling(np.array(p), np.array(d)))
            for p, d in ((train, 0), (0, train))
        ]
        self._values, self._waiting = self._solve()
        # A replay asks for the same few states at every arrival.
        self.value, self.usual_handling = cache(self._value), cache(self._usual_handling)

    def _value(self, pickup: int, district: int) -> float:
        """With the best action still open."""
        if max(pickup, district) <= self.train:
            return float(self._values[pickup, district])
        return float(self._lookup(self._values, np.array(pickup), np.array(district)))

    def value_of_waiting(self, pickup: int, district: int) -> float:
        """Waiting for the next arrival. A whole train's wagons of one class gain nothing by it."""
        if max(pickup, district) < self.train:
            return float(self._waiting[pickup, district])
        extra = self._costs.rates.wagon_hour * self.train / self.arrivals.batches_per_h
        return self.value(pickup, district) + extra

    def actions(self) -> list[list[str]]:
        """The best action for each number of pickup wagons, and in that of district wagons."""
        options = [
            self._waiting,
            *(cost + self._values[rest] for cost, rest in self._sendings.values()),
        ]
        names = np.array([WAIT, *self._sendings])
        actions: list[list[str]] = names[np.argmin(options, axis=0)].tolist()
        return actions

    def _usual_handling(self, pickup: int, district: int) -> float:
        return float(self.expected_handling(np.array(pickup), np.array(district)))

    def expected_handling(self, pickup: Integers, district: Integers) -> Floats:
        shares = self.arrivals.station_shares
        if not shares.any():
            shares = np.full(len(shares), 1 / max(1, len(shares)))
        groups = np.maximum(pickup / self.arrivals.group_wagons, pickup > 0)[..., None]
        return self._costs.handling(
            pickup[..., None] * shares, district.astype(float), 1 - (1 - shares) ** groups
        )

    def _sending(
        self, kind: str, pickup: Integers, district: Integers
    ) -> tuple[Floats, tuple[Integers, Integers]]:
        """Such a train's cost from each state, infinite where it cannot go, and what it leaves."""
        taken = (pickup * (kind != DISTRICT), district * (kind != PICKUP))
        wagons = np.minimum(taken[0] + taken[1], self.train)
        pickups = np.rint(wagons * taken[0] / np.maximum(taken[0] + taken[1], 1)).astype(int)
        possible = (wagons >= self._fewest) & (
            (kind != MIXED) | ((pickups > 0) & (pickups < wagons))
        )
        cost = np.where(possible, self.expected_handling(pickups, wagons - pickups), np.inf)
        return cost, (pickup - pickups, district - wagons + pickups)

    def _lookup(self, values: Floats, pickup: Integers, district: Integers) -> Floats:
        rest_p, rest_d, cost = self._within_grid(pickup, district)
        found: Floats = values[rest_p, rest_d] + cost
        return found

    def _within_grid(
        self, pickup: Integers, district: Integers
    ) -> tuple[Integers, Integers, Floats]:
        """Whole trains of one class leave at once."""
        trains = [np.maximum(wagons - 1, 0) // self.train for wagons in (pickup, district)]
        cost = trains[0] * self._train_costs[0] + trains[1] * self._train_costs[1]
        return pickup - trains[0] * self.train, district - trains[1] * self.train, cost

    def _batches(self) -> tuple[Integers, Floats]:
        """The past batches and their chances; of very many kinds, an even sample by size."""
        batches = self.arrivals.batches.astype(int)
        kinds, counts = _counted(batches)
        if len(kinds) > _MOST_BATCHES:
            by_share = batches[
                np.lexsort((batches.sum(axis=1), np.round(batches[:, 0] / batches.sum(axis=1), 1)))
            ]
            sample = by_share[
                ((np.arange(2 * _MOST_BATCHES) + 0.5) * len(batches) / (2 * _MOST_BATCHES)).astype(
                    int
                )
            ]
            kinds, counts = _counted(sample)
        return kinds, counts / counts.sum()

    def _start(self) -> tuple[Floats, float]:
        """The exact values and mean cost of never mixing single wagons, to improve on."""
        train, wagon_hour = self.train, self._costs.rates.wagon_hour
        wagons = np.arange(train + 1)
        # A class that never comes would have its few wagons wait for ever: take a year instead.
        per_h = np.maximum(self.arrivals.per_h, train / 8760)
        pickup, district = (
            cost * wagons / train + wagon_hour * wagons * (train - wagons) / (2 * rate)
            for cost, rate in zip(self._train_costs, per_h, strict=True)
        )
        mean = wagon_hour * (train - 1) + float((per_h * self._train_costs).sum()) / train
        return pickup[:, None] + district, mean

    def _solve(self) -> tuple[Floats, Floats]:
        """Sweeps from the fullest yard to the emptiest, so each spans one train's collecting."""
        size = self.train + 1
        batches, chances = self._batches()
        wagons_per_h = float(self.arrivals.per_h.sum())
        gap_h = float((batches.sum(axis=1) * chances).sum()) / wagons_per_h
        pickup, district = (each.ravel() for each in np.indices((size, size)))
        next_p, next_d, overflow = self._within_grid(
            pickup[:, None] + batches[:, 0], district[:, None] + batches[:, 1]
        )
        after = next_p * size + next_d
        wait_cost = self._costs.rates.wagon_hour * (pickup + district) * gap_h + (
            overflow * chances
        ).sum(axis=1)
        wait_cost[(pickup == self.train) | (district == self.train)] = np.inf
        # The states are put in the order of the sweep, so that each diagonal is one slice.
        order = np.argsort(-(pickup + district), kind="stable")
        place = np.argsort(order)
        after, wait_cost = place[after[order]], wait_cost[order]
        ends = np.bincount(pickup + district)[::-1].cumsum()[:-1]
        values, waiting, sending, net_cost = np.empty((4, size * size))
        by_state = (after, net_cost, sending, waiting, values)
        diagonals = list(zip(*(np.split(each, ends) for each in by_state), strict=True))
        grid, mean = self._start()
        for _ in range(_SWEEPS):
            sendings = [cost + grid[rest] for cost, rest in self._sendings.values()]
            sending[:] = np.min(sendings, axis=0).ravel()[order]
            values[:] = grid.ravel()[order]
            net_cost[:] = wait_cost - mean * gap_h
            for following, cost, send, wait, value in diagonals:
                np.add(cost, np.add.reduce(values.take(following) * chances, 1), out=wait)
                np.minimum(wait, send, out=value)
            # An empty yard's value drifts by the error in the mean cost, over one train's time.
            drift = values[-1]
            mean += drift / max(self.train / wagons_per_h, gap_h) / 2
            waiting -= drift
            grid = (values - drift)[place].reshape(size, size)
        return grid, waiting[place].reshape(size, size)


def _counted(batches: Integers) -> tuple[Integers, Integers]:
    """The distinct batches and their counts. Numbers sort far sooner than rows do."""
    base = batches.max() + 1
    codes, counts = np.unique(batches[:, 0] * base + batches[:, 1], return_counts=True)
    return np.stack(np.divmod(codes, base), axis=1), counts
